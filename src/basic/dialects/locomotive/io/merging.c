/* Adding a file's lines to the program, from text or from tokens. */
#include "basic/dialects/locomotive/io/parts.h"
#include "basic/text/locomotive_keywords.h"

enum { SOFT_END = 0x1A, WORD_SIZE = 2 };

/* Reads bytes into memory, and returns. */
static void read_bytes(Basic *basic, uint16_t address, uint16_t count) {
    if (count == 0) {
        basic_return(basic);
        return;
    }
    basic_push16(basic, address);
    basic_push16(basic, count);
    basic_call(basic, loco_read_byte, STEP_MERGE_BYTE_READ);
}

/* AMSDOS takes every Ctrl-Z for the file's end, but among tokens it is a byte like any other. */
static void byte_read(Basic *basic) {
    uint16_t count = basic_pop16(basic);
    uint16_t address = basic_pop16(basic);
    if (!loco_carry(basic) && loco_cpu(basic)->a != SOFT_END) {
        basic_fail(basic, LOCO_EOF_MET);
    }
    basic_write(basic, address, loco_cpu(basic)->a);
    read_bytes(basic, address + 1, count - 1);
}

/* A line's length and number are gathered in the input buffer. */
static void read_header_word(Basic *basic, unsigned offset, unsigned resume) {
    basic_push_return(basic, resume);
    read_bytes(basic, (uint16_t)(loco_cell(basic, CELL_INPUT_BUFFER) + offset), WORD_SIZE);
}

void loco_merge_file(Basic *basic) {
    if (loco_get(basic, CELL_FILE_TYPE) == FILE_TEXT) {
        basic_push_return(basic, STEP_TEXT_LINE_READ);
        loco_read_file_item(basic, ITEM_PROGRAM);
    } else {
        read_header_word(basic, 0, STEP_MERGE_LENGTH_READ);
    }
}

static void length_read(Basic *basic) {
    uint16_t length = loco_get16(basic, CELL_INPUT_BUFFER);
    if (length == 0) {
        loco_close_input(basic);
    } else if (length <= LOCO_LINE_HEADER_SIZE) {
        basic_fail(basic, LOCO_FILE_TYPE_ERROR);
    } else {
        read_header_word(basic, LOCO_LINE_NUMBER_OFFSET, STEP_MERGE_NUMBER_READ);
    }
}

/* The new line is blank until its tokens have come, in case they never do. */
static void number_read(Basic *basic) {
    uint16_t header = loco_cell(basic, CELL_INPUT_BUFFER);
    uint16_t length = basic_read16(basic, header);
    uint16_t line = 0;
    bool exists = loco_find_line(basic, loco_number_of_line(basic, header), &line);
    loco_resize_program(basic, line, exists ? basic_read16(basic, line) : 0, length);
    basic_move(basic, line, header, LOCO_LINE_HEADER_SIZE);
    for (unsigned offset = LOCO_LINE_HEADER_SIZE; offset < length; offset++) {
        basic_write(basic, line + offset, offset + 1 < length ? ' ' : LOCO_TOKEN_LINE_END);
    }
    basic_push_return(basic, STEP_MERGE_NEXT);
    read_bytes(basic, line + LOCO_LINE_HEADER_SIZE, length - LOCO_LINE_HEADER_SIZE);
}

/* A last line that has no end is dropped. */
static void text_line_read(Basic *basic) {
    if (!loco_carry(basic)) {
        loco_close_input(basic);
        return;
    }
    uint8_t characters[LOCO_MAX_LINE_TEXT];
    ab_bytes text = loco_input_text(basic, characters);
    uint32_t number = 0;
    if (loco_take_line_number(text, &number) == 0) {
        if (loco_skip_white(text, 0) < text.size) {
            basic_fail(basic, LOCO_DIRECT_COMMAND_FOUND);
        }
    } else if (number == 0 || number > LOCO_MAX_LINE_NUMBER) {
        basic_fail(basic, LOCO_OVERFLOW);
    } else {
        loco_store_typed_line(basic);
    }
    basic_goto(basic, STEP_MERGE_NEXT);
}

void loco_install_merging(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_MERGE_NEXT, loco_merge_file, false},    {STEP_MERGE_LENGTH_READ, length_read, false},
        {STEP_MERGE_NUMBER_READ, number_read, false}, {STEP_MERGE_BYTE_READ, byte_read, false},
        {STEP_TEXT_LINE_READ, text_line_read, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
