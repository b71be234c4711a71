/* NEW and CLEAR, and the lesser ways of starting afresh. */
#include "basic/dialects/locomotive/core.h"

enum { LETTERS = 26, EMPTY_PROGRAM_SIZE = 3 };

void loco_unwind(Basic *basic) {
    basic->stack_top = BASIC_STACK_CACHE_SIZE;
    loco_cpu(basic)->sp = LOCO_Z80_STACK_TOP;
}

static void fill(Basic *basic, unsigned start, unsigned end, uint8_t value) {
    for (unsigned at = start; at < end; at++) {
        basic_write(basic, at, value);
        loco_spend(basic, 6);
    }
}

void loco_forget_functions(Basic *basic) {
    basic_write16(basic, loco_cell(basic, CELL_VARIABLE_CHAINS) + LETTERS * LOCO_LINK_SIZE, 0);
    if (loco_get(basic, CELL_HAS_OFFSETS)) {
        loco_forget_offsets(basic);
    }
}

void loco_clear_variables(Basic *basic) {
    uint16_t end = loco_get16(basic, CELL_PROGRAM_END);
    uint16_t types = loco_cell(basic, CELL_LETTER_TYPES);
    fill(basic, loco_cell(basic, CELL_VARIABLE_CHAINS), types, 0);
    fill(basic, types, types + LETTERS, LOCO_REAL);
    loco_set16(basic, CELL_VARIABLES, end);
    loco_set16(basic, CELL_ARRAYS, end);
    loco_set16(basic, CELL_ARRAYS_END, end);
    loco_set16(basic, CELL_FREE_END, loco_get16(basic, CELL_STRINGS_END));
    loco_set16(basic, CELL_LAST_PARAMETER, 0);
    loco_set16(basic, CELL_VISIBLE_PARAMETER, 0);
    loco_reset_temporaries(basic);
    loco_forget_offsets(basic);
}

void loco_erase_program(Basic *basic) {
    uint16_t start = loco_get16(basic, CELL_PROGRAM_START);
    fill(basic, start, start + EMPTY_PROGRAM_SIZE, 0);
    loco_set16(basic, CELL_PROGRAM_END, start + EMPTY_PROGRAM_SIZE);
    loco_set(basic, CELL_HAS_LINE_ADDRESSES, 0);
    loco_clear_variables(basic);
}

void loco_reset_control(Basic *basic) {
    loco_set16(basic, CELL_ERROR_HANDLER, 0);
    loco_set(basic, CELL_IN_ERROR_HANDLER, 0);
    loco_set16(basic, CELL_CONT_POSITION, 0);
    loco_set16(basic, CELL_DATA_POSITION, loco_get16(basic, CELL_PROGRAM_START));
    loco_reset_stack(basic);
    loco_forget_functions(basic);
    loco_reset_events(basic);
}

void loco_reset_run(Basic *basic) {
    basic_write(basic, loco_of(basic)->layout.degrees, 0);
    loco_clear_variables(basic);
    loco_reset_control(basic);
}

static void clear(Basic *basic) {
    basic_call(basic, loco_abandon_files, STEP_RESET_RUN);
}

static void clear_statement(Basic *basic) {
    if (basic_accept(basic, LOCO_TOKEN_INPUT)) {
        loco_jump_to_entry(basic, KM_FLUSH);
    } else {
        clear(basic);
    }
}

/* Wipes the memory too, so that nothing of a protected program can be read. Returns. */
static void erase_all(Basic *basic) {
    fill(basic, loco_get16(basic, CELL_TOKEN_BUFFER), loco_get16(basic, CELL_HIMEM) + 1U, 0);
    loco_erase_program(basic);
    loco_set16(basic, CELL_LINE, 0);
    loco_set(basic, CELL_PROTECTED, 0);
    loco_set(basic, CELL_TRACING, 0);
    loco_set(basic, CELL_AUTO_ON, 0);
    loco_set(basic, CELL_ZONE, LOCO_USUAL_ZONE);
    clear(basic);
}

static void new_statement(Basic *basic) {
    basic_call(basic, erase_all, STEP_READY);
}

void loco_install_resets(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_CLEAR, NULL, clear_statement, 0},
        {LOCO_TOKEN_NEW, ".", new_statement, 0},
    };
    static const BasicStep steps[] = {
        {STEP_NEW, erase_all, false},
        {STEP_CLEAR, clear, false},
        {STEP_RESET_RUN, loco_reset_run, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
