/* Direct mode: reading a line, tokenising it, and obeying or storing it. */
#include "basic/dialects/cbm/routines.h"

enum { BUFFER_PAGE_SIZE = 256, MOVED_BYTE_CYCLES = 16 };

/* Local: the number of characters read. */
static void read_character(Basic *basic, unsigned count) {
    basic_spend(basic, 20);
    basic_push8(basic, count);
    basic_push_return(basic, STEP_TYPED_CHARACTER_READ);
    cbm_call_kernal(basic, CALL_CHRIN);
}

void cbm_read_line(Basic *basic) {
    read_character(basic, 0);
}

static void return_line(Basic *basic) {
    cbm_set_xy(basic, RAM_BEFORE_BUFFER);
    basic_return(basic);
}

static void store_character(Basic *basic) {
    unsigned count = basic_pop8(basic);
    uint8_t character = cbm_cpu(basic)->a;
    if (character != CBM_RETURN_KEY) {
        basic_write(basic, RAM_BUFFER + count, character);
        if (count + 1 >= RAM_BUFFER_SIZE) {
            basic_fail(basic, CBM_STRING_TOO_LONG);
        } else {
            read_character(basic, count + 1);
        }
        return;
    }
    basic_write(basic, RAM_BUFFER + count, 0);
    if (basic_read(basic, ZP_CHANNEL) == 0) {
        basic_call(basic, cbm_print_line_end, STEP_TYPED_LINE_ENDED);
    } else {
        return_line(basic);
    }
}

void cbm_crunch_vector(Basic *basic) {
    cbm_jump_through(basic, RAM_CRUNCH_VECTOR);
}

/* A direct line looks like a program's last: the link behind it has a high byte of 0. */
void cbm_finish_tokens(Basic *basic, size_t size) {
    unsigned end = RAM_BUFFER + (unsigned)size;
    basic_write(basic, end, 0);
    basic_write(basic, end + 1 + LINE_LINK_PAGE, 0);
    basic->text = RAM_BEFORE_BUFFER;
    cbm_cpu(basic)->y = (uint8_t)(LINE_TEXT + size + 1);
}

void cbm_crunch(Basic *basic) {
    uint8_t line[BUFFER_PAGE_SIZE];
    unsigned start = basic->text % BUFFER_PAGE_SIZE;
    basic_read_bytes(basic, RAM_BUFFER + start, line, BUFFER_PAGE_SIZE - start);
    size_t size =
        cbm_tokenize((ab_bytes){line, BUFFER_PAGE_SIZE - start}, line, &basic->work.cycles);
    basic_write_bytes(basic, RAM_BUFFER, line, size);
    cbm_finish_tokens(basic, size);
}

void cbm_main_vector(Basic *basic) {
    cbm_jump_through(basic, RAM_MAIN_VECTOR);
}

void cbm_main(Basic *basic) {
    basic_call(basic, cbm_read_line, STEP_TYPED_LINE_READ);
}

void cbm_typed_line_read(Basic *basic) {
    basic->text = cbm_xy(basic);
    if (cbm_chrget(basic, STEP_TYPED_LINE_STARTED)) {
        cbm_typed_line_started(basic);
    }
}

void cbm_typed_line_started(Basic *basic) {
    if (cbm_cpu(basic)->a == 0) {
        cbm_main_vector(basic);
    } else {
        cbm_obey_typed_line(basic);
    }
}

void cbm_obey_typed_line(Basic *basic) {
    basic_write(basic, ZP_LINE + 1, CBM_DIRECT_MODE);
    if (cbm_flag(basic, M6502_CARRY)) {
        basic_call(basic, cbm_crunch_vector, STEP_STATEMENT_VECTOR);
    } else {
        cbm_edit_line(basic);
    }
}

void cbm_edit_line(Basic *basic) {
    cbm_take_line_number(basic);
    basic_call(basic, cbm_crunch_vector, STEP_STORE_LINE);
}

/* Moves the end of the program, from `from` on, to `to`. */
static void shift_program(Basic *basic, unsigned to, unsigned from) {
    uint16_t size = (uint16_t)(basic_read16(basic, ZP_VARIABLES) - from);
    basic_move(basic, (uint16_t)to, (uint16_t)from, size);
    basic_write16(basic, ZP_VARIABLES, to + size);
    basic_spend(basic, 100U + MOVED_BYTE_CYCLES * size);
}

void cbm_store_line(Basic *basic) {
    basic_write(basic, ZP_COUNT, cbm_cpu(basic)->y);
    if (cbm_find_line(basic, basic_read16(basic, ZP_PROGRAM))) {
        uint16_t line = basic_read16(basic, ZP_FOUND);
        shift_program(basic, line, basic_read16(basic, line));
    }
    basic_call(basic, cbm_rewind_and_clear, STEP_OLD_LINE_CLEARED);
}

static void insert_line(Basic *basic) {
    cbm_link_lines(basic);
    if (basic_read(basic, RAM_BUFFER) == 0) {
        cbm_main_vector(basic);
        return;
    }
    uint16_t line = basic_read16(basic, ZP_FOUND);
    uint8_t size = basic_read(basic, ZP_COUNT);
    cbm_require_memory(basic, (unsigned)basic_read16(basic, ZP_VARIABLES) + size);
    shift_program(basic, (unsigned)line + size, line);
    cbm_copy_word(basic, RAM_NEW_LINE_LINK + LINE_NUMBER, ZP_INTEGER);
    basic_move(basic, line, RAM_NEW_LINE_LINK, size);
    basic_goto(basic, STEP_RESTART_EDITING);
}

void cbm_restart_editing(Basic *basic) {
    basic_call(basic, cbm_rewind_and_clear, STEP_NEW_LINE_CLEARED);
}

static void link_and_wait(Basic *basic) {
    cbm_link_lines(basic);
    cbm_main_vector(basic);
}

void cbm_install_editing(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_OLD_LINE_CLEARED, insert_line, false},
        {STEP_NEW_LINE_CLEARED, link_and_wait, false},
        {STEP_TYPED_CHARACTER_READ, store_character, false},
        {STEP_TYPED_LINE_ENDED, return_line, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
