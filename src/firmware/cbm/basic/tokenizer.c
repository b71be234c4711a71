/* The tokeniser's entry, in a form that extensions can copy.
 *
 * To get more keywords, an extension copies this part of the ROM into RAM and replaces the four
 * instructions that start a search and read the table. So the search is machine code here, free of
 * absolute jumps, with those instructions where extensions expect them; it calls steps for the
 * rest. In the ROM itself the first of those steps does the whole job. */
#include "firmware/cbm/basic/parts.h"

enum {
    BCC = 0x90,
    BCS = 0xB0,
    BEQ = 0xF0,
    BNE = 0xD0,
    BPL = 0x10,
    CMP_IMMEDIATE = 0xC9,
    DEX = 0xCA,
    INX = 0xE8,
    INY = 0xC8,
    JSR = 0x20,
    LDA_INDEXED_X = 0xBD,
    LDA_INDEXED_Y = 0xB9,
    RTS = 0x60,
    SBC_INDEXED_Y = 0xF9,
    SEC = 0x38,
    STX_ZERO_PAGE = 0x86,
};

/* Offsets into the code. */
enum {
    SCAN = 0x03,
    SEARCH = 0x37,
    NEXT_LETTER = 0x3A,
    LOAD_LETTER = 0x3C,
    BACK_TO_SCAN = 0x4C,
    SKIP = 0x7D,
};

/* X is the offset of the next character in the buffer, and ZP_BUFFER_INDEX that of the next token.
 * ZP_COUNT is the number of the keyword being tried. */

static void begin(Basic *basic) {
    uint16_t caller = (uint16_t)(read_le16(basic_top(basic, BASIC_RETURN_SIZE)) + 1);
    if (caller == cbm_rom(basic, ROM_CRUNCH + SCAN)) {
        basic_drop_return(basic);
        cbm_crunch(basic);
    } else {
        cbm_cpu(basic)->x = (uint8_t)basic->text;
        basic_write(basic, ZP_BUFFER_INDEX, 0);
        basic_write(basic, ZP_VERBATIM, 0);
    }
    basic_return(basic);
}

static uint8_t next_character(Basic *basic) {
    uint8_t offset = cbm_cpu(basic)->x;
    return offset == UINT8_MAX ? 0 : basic_read(basic, (unsigned)RAM_BUFFER + offset);
}

/* Stands for the next character. */
static void emit(Basic *basic, uint8_t byte) {
    unsigned size = basic_read(basic, ZP_BUFFER_INDEX);
    basic_write(basic, RAM_BUFFER + size, byte);
    basic_write(basic, ZP_BUFFER_INDEX, size + 1);
    basic_spend(basic, 50);
    cbm_cpu(basic)->x++;
}

static void copy_up_to(Basic *basic, uint8_t last) {
    for (uint8_t character = next_character(basic); character != 0;
         character = next_character(basic)) {
        emit(basic, character);
        if (character == last) {
            break;
        }
    }
}

/* Copies up to the next character that may start a keyword. Sets carry at the end of the line. */
static void scan(Basic *basic) {
    uint8_t character = next_character(basic);
    for (; character != 0; character = next_character(basic)) {
        bool in_data = basic_read(basic, ZP_VERBATIM) != 0;
        if (character >= CBM_TOKEN_END && character != CBM_TOKEN_PI) {
            cbm_cpu(basic)->x++;
        } else if (character == '"') {
            emit(basic, character);
            copy_up_to(basic, '"');
        } else if (in_data || character == ' ' || character == CBM_TOKEN_PI ||
                   (character >= '0' && character <= ';')) {
            emit(basic, character);
            basic_write(basic, ZP_VERBATIM, in_data && character != ':');
        } else if (character == '?') {
            emit(basic, CBM_TOKEN_PRINT);
        } else {
            break;
        }
    }
    basic_write(basic, ZP_COUNT, 0);
    cbm_cpu(basic)->y = UINT8_MAX;
    if (character == 0) {
        cbm_finish_tokens(basic, basic_read(basic, ZP_BUFFER_INDEX));
    }
    cbm_set_carry(basic, character == 0);
    basic_return(basic);
}

static void matched(Basic *basic) {
    uint8_t token = CBM_TOKEN_END | basic_read(basic, ZP_COUNT);
    emit(basic, token);
    basic_write(basic, ZP_VERBATIM, token == CBM_TOKEN_DATA);
    if (token == CBM_TOKEN_REM) {
        copy_up_to(basic, 0);
    }
    cbm_set_carry(basic, false);
    basic_return(basic);
}

/* A is the next keyword's first letter, or 0 after the last. Sets carry if there is one to try. */
static void mismatched(Basic *basic) {
    bool more = cbm_cpu(basic)->a != 0;
    cbm_cpu(basic)->x = (uint8_t)basic->text;
    if (more) {
        basic_write(basic, ZP_COUNT, basic_read(basic, ZP_COUNT) + 1U);
    } else {
        emit(basic, next_character(basic));
    }
    cbm_set_carry(basic, more);
    basic_return(basic);
}

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)
/* For a branch at offset `from`. */
#define TO(target, from) (uint8_t)((target) - ((from) + 2))

void basic_rom_install_tokenizer(BasicRom *rom) {
    static const BasicStep steps[] = {
        {STEP_COPY_BEGIN, begin, false},
        {STEP_COPY_SCAN, scan, false},
        {STEP_COPY_MATCHED, matched, false},
        {STEP_COPY_MISMATCHED, mismatched, false},
    };
    basic_install_private_steps(&rom->basic.engine, steps, COUNT_OF(steps));

    const uint16_t *addresses = rom->basic.engine.addresses;
    uint16_t keywords = basic_rom_address(rom, ROM_KEYWORDS);
    // clang-format off
    const uint8_t start[] = {
        JSR, WORD(addresses[STEP_COPY_BEGIN]),
        JSR, WORD(addresses[STEP_COPY_SCAN]),
        BCC, TO(SEARCH, 0x06),
        RTS,
    };
    const uint8_t search[] = {
        STX_ZERO_PAGE, ZP_TEXT, DEX,   /* patched: start with the first table */
        INY, INX,
        LDA_INDEXED_X, WORD(RAM_BUFFER),
        SEC,
        SBC_INDEXED_Y, WORD(keywords), /* patched */
        BEQ, TO(NEXT_LETTER, 0x43),
        CMP_IMMEDIATE, 0x80,
        BNE, TO(SKIP, 0x47),
        JSR, WORD(addresses[STEP_COPY_MATCHED]),
        BCC, TO(SCAN, BACK_TO_SCAN),
    };
    const uint8_t skip[] = {
        INY,
        LDA_INDEXED_Y, WORD(keywords - 1), /* patched */
        BPL, TO(SKIP, 0x81),
        LDA_INDEXED_Y, WORD(keywords),     /* patched: go on to the next table */
        JSR, WORD(addresses[STEP_COPY_MISMATCHED]),
        BCS, TO(LOAD_LETTER, 0x89),
        BCC, TO(BACK_TO_SCAN, 0x8B),
    };
    // clang-format on
    basic_rom_place(rom, ROM_CRUNCH, start, sizeof start);
    basic_rom_place(rom, ROM_CRUNCH + SEARCH, search, sizeof search);
    basic_rom_place(rom, ROM_CRUNCH + SKIP, skip, sizeof skip);
}
