/* The tables and messages at the start of the ROM, and the statements that they lead to. */
#include "basic/control.h"
#include "firmware/cbm/basic/parts.h"

#include <string.h>

static void restore_statement(Basic *basic) {
    cbm_restore(basic);
    basic_return(basic);
}

/* In the order of their tokens. */
static const BasicRomEntry statements[CBM_TOKEN_NEW - CBM_TOKEN_END + 1] = {
    {0xC831, .routine = cbm_end_statement},
    {0xC742, .routine = basic_for_statement},
    {0xCD1E, .routine = basic_next_statement},
    {0xC8F8, .routine = basic_data_statement},
    {0xCBA5, .routine = cbm_input_file_statement},
    {0xCBBF, .routine = cbm_input_statement},
    {0xD081, .routine = cbm_dim_statement},
    {0xCC06, .routine = cbm_read_statement},
    {0xC9A5, .routine = cbm_let_statement},
    {0xC8A0, .routine = basic_goto_statement},
    {0xC871, .routine = cbm_run_command},
    {0xC928, .routine = basic_if_statement},
    {0xC81D, .routine = restore_statement},
    {0xC883, .routine = basic_gosub_statement},
    {0xC8D2, .routine = basic_return_statement},
    {0xC93B, .routine = basic_rem_statement},
    {0xC82F, .routine = cbm_stop_statement, .step = STEP_STOP},
    {0xC94B, .routine = basic_on_statement},
    {0xD82D, .routine = cbm_wait_statement},
    {0xE165, .routine = cbm_load_statement},
    {0xE153, .routine = cbm_save_statement},
    {0xE162, .routine = cbm_verify_statement},
    {0xD3B3, .routine = cbm_def_statement},
    {0xD824, .routine = cbm_poke_statement},
    {0xCA80, .routine = cbm_print_file_statement},
    {0xCAA0, .routine = cbm_print_statement},
    {0xC857, .routine = cbm_cont_statement},
    {0xC69C, .routine = cbm_list_statement},
    {0xC65E, .routine = cbm_clr_statement},
    {0xCA86, .routine = cbm_cmd_statement},
    {0xE127, .routine = cbm_sys_statement},
    {0xE1BB, .routine = cbm_open_statement},
    {0xE1C4, .routine = cbm_close_statement},
    {0xCB7B, .routine = cbm_get_statement},
    {0xC642, .routine = cbm_new_statement},
};

static void place_statements(BasicRom *rom) {
    basic_rom_install(rom, statements, COUNT_OF(statements));
    for (unsigned i = 0; i < COUNT_OF(statements); i++) {
        basic_rom_place_address(rom, ROM_STATEMENTS + 2 * i, statements[i].address, -1);
    }
}

static void place_functions(BasicRom *rom) {
    /* From SGN to MID$. */
    static const uint16_t functions[] = {
        0xDC39, 0xDCCC, 0xDC58, 0,      0xD37D, 0xD39E, 0xDF71, 0xE094,
        0xD9EA, 0xDFED, 0xE261, 0xE268, 0xE2B1, 0xE30B, 0xD80D, 0xD77C,
        0xD465, 0xD7AD, 0xD78B, 0xD6EC, 0xD700, 0xD72C, 0xD737,
    };
    for (unsigned i = 0; i < COUNT_OF(functions); i++) {
        uint8_t bytes[2];
        bool is_usr = i == CBM_TOKEN_USR - CBM_TOKEN_SGN;
        write_le16(bytes,
                   is_usr ? rom->basic.layout->usr_jump : basic_rom_address(rom, functions[i]));
        basic_rom_place(rom, (uint16_t)(ROM_FUNCTIONS + 2 * i), bytes, sizeof bytes);
    }
}

/* A row is a precedence and a routine's address less one. */
static void place_operators(BasicRom *rom) {
    /* From plus to OR, then negation, NOT and comparison. */
    static const uint16_t routines[] = {0xD86A, 0xD853, 0xDA2B, 0xDB12, 0xDF7B,
                                        0xCFE9, 0xCFE6, 0xDFB4, 0xCED4, 0xD016};
    const BasicOperator *operators = rom->basic.engine.dialect->expressions.operators;
    for (unsigned i = 0; i < COUNT_OF(routines); i++) {
        unsigned row = ROM_OPERATORS + 3 * i;
        basic_rom_place(rom, (uint16_t)row, &operators[i].precedence, 1);
        basic_rom_place_address(rom, row + 1, routines[i], -1);
    }
}

/* The texts follow one another, each with bit 7 set in its last character. BREAK, the last error,
 * shares the message of STOP. */
static void place_errors(BasicRom *rom) {
    static const char *const texts[CBM_BREAK - 1] = {
        "TOO MANY FILES",
        "FILE OPEN",
        "FILE NOT OPEN",
        "FILE NOT FOUND",
        "DEVICE NOT PRESENT",
        "NOT INPUT FILE",
        "NOT OUTPUT FILE",
        "MISSING FILE NAME",
        "ILLEGAL DEVICE NUMBER",
        "NEXT WITHOUT FOR",
        "SYNTAX",
        "RETURN WITHOUT GOSUB",
        "OUT OF DATA",
        "ILLEGAL QUANTITY",
        "OVERFLOW",
        "OUT OF MEMORY",
        "UNDEF'D STATEMENT",
        "BAD SUBSCRIPT",
        "REDIM'D ARRAY",
        "DIVISION BY ZERO",
        "ILLEGAL DIRECT",
        "TYPE MISMATCH",
        "STRING TOO LONG",
        "FILE DATA",
        "FORMULA TOO COMPLEX",
        "CAN'T CONTINUE",
        "UNDEF'D FUNCTION",
        "VERIFY",
        "LOAD",
    };
    uint16_t address = ROM_ERROR_TEXTS;
    for (unsigned i = 0; i < COUNT_OF(texts); i++) {
        size_t last = strlen(texts[i]) - 1;
        uint8_t marked = (uint8_t)texts[i][last] | 0x80;
        basic_rom_place_address(rom, ROM_ERROR_TABLE + 2 * i, address, 0);
        basic_rom_place(rom, address, texts[i], last);
        basic_rom_place(rom, (uint16_t)(address + last), &marked, 1);
        address += (uint16_t)(last + 1);
    }
    basic_rom_place_address(rom, ROM_ERROR_TABLE + 2 * (CBM_BREAK - 1), ROM_BREAK_TEXT, 2);
}

static void place_messages(BasicRom *rom) {
    static const struct {
        uint16_t address;
        const char *text;
    } messages[] = {
        {ROM_OK_TEXT, "\rOK\r"},
        {ROM_ERROR_TEXT, "\r ERROR"},
        {ROM_IN_TEXT, " IN "},
        {ROM_READY_TEXT, "\r\nREADY.\r\n"},
        {ROM_BREAK_TEXT, "\r\nBREAK"},
        {ROM_EXTRA_IGNORED_TEXT, "?EXTRA IGNORED\r"},
        {ROM_REDO_TEXT, "?REDO FROM START\r"},
    };
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        basic_rom_place(rom, messages[i].address, messages[i].text, strlen(messages[i].text) + 1);
    }
    /* As an error's text, BREAK runs on past its zero to this marked space. */
    basic_rom_place(rom, ROM_BREAK_TEXT + sizeof "\r\nBREAK", "\xA0", 1);
}

void basic_rom_install_tables(BasicRom *rom) {
    enum { SIGNATURE = ROM_START + 4, KNOWN_BRK = 0xCB84 };
    basic_rom_place(rom, SIGNATURE, "CBMBASIC", ROM_STATEMENTS - SIGNATURE);
    place_statements(rom);
    place_functions(rom);
    place_operators(rom);
    basic_rom_place(rom, ROM_KEYWORDS, cbm_keyword_table, CBM_KEYWORD_TABLE_SIZE);
    place_errors(rom);
    place_messages(rom);
    /* Programs end with SYS 52100 to have BRK put the screen back. */
    basic_rom_place(rom, KNOWN_BRK, "", 1);
}
