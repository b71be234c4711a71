/* The dialect's tables, and the cells that the engine holds while it runs. */
#include "basic/dialects/locomotive/core.h"

/* Below this lie the variables of AMSDOS, and room for an interrupt. */
enum { Z80_STACK_FLOOR = 0xBEB0 };

void loco_set16_slowly(Basic *basic, LocoCell cell, unsigned value) {
    basic_write16(basic, loco_cell(basic, cell), value);
}

static void find_system_block(Basic *basic) {
    loco_of(basic)->system_block = basic_plain_bytes(basic, LOCO_SYSTEM_BLOCK);
    loco_of(basic)->writable_system_block = basic->bus->write_pages[LOCO_SYSTEM_BLOCK >> 8];
}

static void enter(Basic *basic) {
    find_system_block(basic);
    uint16_t accumulator = loco_cell(basic, CELL_ACCUMULATOR);
    uint8_t type = loco_get(basic, CELL_ACCUMULATOR_TYPE);
    uint16_t word = basic_read16(basic, accumulator);
    basic->text = loco_get16(basic, CELL_CURSOR);
    basic->value = (BasicValue){
        .type = type == LOCO_STRING ? BASIC_STRING : BASIC_INTEGER,
        .string = word,
        .integer = (int16_t)word,
    };
    if (type == LOCO_REAL) {
        basic_set_number(basic, loco_load_real(basic, accumulator));
    }
}

static void leave(Basic *basic) {
    const BasicValue *value = &basic->value;
    loco_set16(basic, CELL_CURSOR, basic->text);
    if (value->type == BASIC_NUMBER) {
        loco_set(basic, CELL_ACCUMULATOR_TYPE, LOCO_REAL);
        loco_store_real(basic, loco_cell(basic, CELL_ACCUMULATOR), value->number);
    } else {
        bool is_string = value->type == BASIC_STRING;
        loco_set(basic, CELL_ACCUMULATOR_TYPE, is_string ? LOCO_STRING : LOCO_INTEGER);
        loco_set16(basic, CELL_ACCUMULATOR, is_string ? value->string : (uint16_t)value->integer);
    }
}

static void check_depth(Basic *basic) {
    if (UNLIKELY(loco_cpu(basic)->sp < Z80_STACK_FLOOR + basic_unflushed_size(basic))) {
        basic_fail(basic, LOCO_MEMORY_FULL);
    }
}

/* The original keeps numbers on BASIC's stack, so they need the room there. */
static void push_operand(Basic *basic, const BasicOperator *row, uint8_t relations) {
    if (row == &loco_operators[LOCO_NEGATION] || row == &loco_operators[LOCO_NOT]) {
        loco_set_integer(basic, 0);
    } else if (basic->value.type != BASIC_STRING) {
        loco_check_stack(basic, basic->value.type == BASIC_NUMBER ? LOCO_REAL : LOCO_INTEGER);
    }
    loco_push_value(basic, relations);
}

static void pop_operand(Basic *basic, const BasicOperator *row, BasicOperation *operation) {
    (void)row;
    operation->relations = (uint8_t)loco_pop_value(basic, &operation->left);
}

static uint8_t to_byte(Basic *basic) {
    return (uint8_t)loco_integer_in(basic, 0, UINT8_MAX);
}

static const BasicDialect dialect = {
    .has_integers = true,
    .tokens = {.join = LOCO_TOKEN_PLUS},
    .errors =
        {
            .syntax = LOCO_SYNTAX_ERROR,
            .type_mismatch = LOCO_TYPE_MISMATCH,
            .string_too_long = LOCO_STRING_TOO_LONG,
            .illegal_quantity = LOCO_IMPROPER_ARGUMENT,
            .overflow = LOCO_OVERFLOW,
            .division_by_zero = LOCO_DIVISION_BY_ZERO,
        },
    .costs =
        {
            .character = 72,
            .space = 36,
            .expected_character = 60,
            .expression = 452,
            .operand = 100,
            .operation = 600,
            .comparison = 100,
            .join = 1080,
            .substring = 400,
            .string_comparison = 60,
            .new_string = 380,
            .copied_character = 24,
            .compared_character = 64,
        },
    .enter = enter,
    .leave = leave,
    .raise = loco_raise_error,
    .push_warning = loco_push_warning,
    .expressions =
        {
            .operators = loco_operators,
            .operator_count = LOCO_OPERATOR_COUNT,
            .operand = loco_operand,
            .plain_operand = loco_plain_operand,
            .take_operator = loco_take_operator,
            .push_operand = push_operand,
            .pop_operand = pop_operand,
            .check_depth = check_depth,
            .to_byte = to_byte,
        },
    .heap =
        {
            .look = loco_look_at_string,
            .release = loco_release_string,
            .allocate = loco_allocate_string,
            .deliver = loco_deliver_string,
        },
};

void loco_basic_init(LocoBasic *loco, Guest *guest, const LocoLayout *layout, bool turbo) {
#define ADDRESSES(name, on_464, later) {later, on_464},
    static const uint16_t cells[][2] = {LOCO_CELLS(ADDRESSES)};
    static BasicAction *const parts[] = {
        basic_install_expressions,
        loco_install_prompt,
        loco_install_interpreter,
        loco_install_arguments,
        loco_install_calls,
        loco_install_resets,
        loco_install_operands,
        loco_install_assignments,
        loco_install_arrays,
        loco_install_user_functions,
        loco_install_number_functions,
        loco_install_string_functions,
        loco_install_branches,
        loco_install_loops,
        loco_install_data,
        loco_install_errors,
        loco_install_events,
        loco_install_breaks,
        loco_install_system,
        loco_install_rom_entries,
        loco_install_patched_maths,
        loco_install_io,
    };
    *loco = (LocoBasic){.layout = *layout};
    for (size_t cell = 0; cell < LOCO_CELL_COUNT; cell++) {
        loco->cells[cell] = cells[cell][layout->is_464];
    }
    basic_init(&loco->engine, guest, &dialect, layout->private_steps, turbo);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i](&loco->engine);
    }
}
