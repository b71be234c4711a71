/* Reading bytes, items and lines from the open file. */
#include "basic/dialects/locomotive/io/parts.h"
#include "basic/text/locomotive_keywords.h"

enum { NOT_OPEN = 0x0E, CHARACTER_TIME = 130 };

static void return_with_carry(Basic *basic, bool carry) {
    loco_cpu(basic)->f = carry ? Z80_CARRY : 0;
    basic_return(basic);
}

void loco_read_byte(Basic *basic) {
    loco_spend(basic, CHARACTER_TIME);
    loco_call_entry(basic, CAS_IN_CHAR, STEP_BYTE_READ);
}

static void byte_read(Basic *basic) {
    if (!loco_carry(basic) && !loco_fail_if_broken(basic) && loco_cpu(basic)->a == NOT_OPEN) {
        basic_fail(basic, LOCO_FILE_NOT_OPEN);
    }
    basic_return(basic);
}

/* Like a byte, but CR and LF in either order count as the first of the two. */
static void read_character(Basic *basic, unsigned resume) {
    basic_push_return(basic, resume);
    basic_call(basic, loco_read_byte, STEP_CHARACTER_READ);
}

static void character_read(Basic *basic) {
    uint8_t character = loco_cpu(basic)->a;
    if (loco_carry(basic) && (character == '\r' || character == '\n')) {
        basic_push8(basic, character);
        basic_call(basic, loco_read_byte, STEP_PAIR_READ);
    } else {
        basic_return(basic);
    }
}

static void pair_read(Basic *basic) {
    uint8_t partner = *basic_top(basic, 1) == '\r' ? '\n' : '\r';
    if (loco_carry(basic) && loco_cpu(basic)->a != partner) {
        loco_call_entry(basic, CAS_RETURN, STEP_PAIR_DONE);
    } else {
        basic_goto(basic, STEP_PAIR_DONE);
    }
}

static void pair_done(Basic *basic) {
    loco_cpu(basic)->a = basic_pop8(basic);
    return_with_carry(basic, true);
}

/* An item's kind and its length so far wait on the stack. */
static void read_on(Basic *basic, LocoItem item, uint8_t length, unsigned resume) {
    basic_push8(basic, item);
    basic_push8(basic, length);
    if (item == ITEM_PROGRAM) {
        basic_call(basic, loco_read_byte, resume);
    } else {
        read_character(basic, resume);
    }
}

void loco_read_file_item(Basic *basic, LocoItem item) {
    read_on(basic, item, 0, item == ITEM_PROGRAM ? STEP_ITEM_CHARACTER : STEP_ITEM_START);
}

static bool ends_item(LocoItem item, uint8_t character) {
    switch (item) {
    case ITEM_QUOTED: return character == '"';
    case ITEM_NUMBER: return character == '\r' || character == ',' || loco_is_white(character);
    case ITEM_STRING: return character == '\r' || character == ',';
    default: return character == '\r';
    }
}

/* An item ends by itself when the buffer is full; only for a program's line is that an error. */
static void take_character(Basic *basic, LocoItem item, uint8_t length) {
    uint16_t buffer = loco_cell(basic, CELL_INPUT_BUFFER);
    uint8_t character = loco_cpu(basic)->a;
    basic_write(basic, buffer + length, 0);
    if (!loco_carry(basic) ||
        (ends_item(item, character) && (character == '\r' || character == ','))) {
        basic_return(basic);
    } else if (ends_item(item, character)) {
        read_character(basic, STEP_ITEM_END);
    } else if (length == LOCO_MAX_LINE_TEXT) {
        basic_fail(basic, LOCO_LINE_TOO_LONG);
    } else {
        basic_write16(basic, buffer + length++, character);
        if (length < LOCO_MAX_LINE_TEXT || item == ITEM_PROGRAM) {
            read_on(basic, item, length, STEP_ITEM_CHARACTER);
        } else {
            basic_return(basic);
        }
    }
}

/* A program is read with no look ahead, which could pass over the Ctrl-Z at its end. So the second
 * half of a line's end is dropped here. */
static bool completes_pair(Basic *basic, uint8_t length) {
    uint8_t character = loco_cpu(basic)->a;
    uint16_t end = loco_cell(basic, CELL_INPUT_BUFFER) + length;
    return length == 0 ? character == '\n'
                       : character == '\r' && basic_read(basic, end - 1U) == '\n';
}

static void item_character(Basic *basic) {
    uint8_t length = basic_pop8(basic);
    LocoItem item = basic_pop8(basic);
    if (item == ITEM_PROGRAM && loco_carry(basic) && completes_pair(basic, length)) {
        read_on(basic, item, length, STEP_ITEM_CHARACTER);
    } else {
        take_character(basic, item, length);
    }
}

static void item_start(Basic *basic) {
    basic_pop8(basic);
    LocoItem item = basic_pop8(basic);
    uint8_t character = loco_cpu(basic)->a;
    if (!loco_carry(basic)) {
        basic_fail(basic, LOCO_EOF_MET);
    } else if (item != ITEM_LINE && loco_is_white(character)) {
        read_on(basic, item, 0, STEP_ITEM_START);
    } else if (item == ITEM_STRING && character == '"') {
        read_on(basic, ITEM_QUOTED, 0, STEP_ITEM_CHARACTER);
    } else {
        take_character(basic, item, 0);
    }
}

/* Behind a closing quote or a blank, takes more blanks and one separator. */
static void item_end(Basic *basic) {
    uint8_t character = loco_cpu(basic)->a;
    if (!loco_carry(basic) || character == ',' || character == '\r') {
        basic_return(basic);
    } else if (loco_is_white(character)) {
        read_character(basic, STEP_ITEM_END);
    } else {
        loco_jump_to_entry(basic, CAS_RETURN);
    }
}

ab_bytes loco_input_text(Basic *basic, uint8_t characters[LOCO_MAX_LINE_TEXT]) {
    uint16_t buffer = loco_cell(basic, CELL_INPUT_BUFFER);
    unsigned length = 0;
    while (length < LOCO_MAX_LINE_TEXT &&
           (characters[length] = basic_read(basic, buffer + length)) != 0) {
        length++;
    }
    return (ab_bytes){characters, length};
}

void loco_install_file_reading(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_BYTE_READ, byte_read, false},   {STEP_CHARACTER_READ, character_read, false},
        {STEP_PAIR_READ, pair_read, false},   {STEP_PAIR_DONE, pair_done, false},
        {STEP_ITEM_START, item_start, false}, {STEP_ITEM_CHARACTER, item_character, false},
        {STEP_ITEM_END, item_end, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
