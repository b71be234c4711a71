/* The dialect's tables, and the cells that the engine holds while it runs. */
#include "basic/control.h"
#include "basic/dialects/cbm/routines.h"
#include "basic/expression.h"
#include "basic/numbers/cbm_float.h"

#include <assert.h>

/* Wedges patch these instructions and jump into them, so their places are an interface. */
// clang-format off
const uint8_t cbm_chrget_code[CBM_CHRGET_SIZE] = {
    0xE6, ZP_TEXT, 0xD0, 0x02, 0xE6, ZP_TEXT + 1, /* advance the cursor */
    0xAD, 0x60, 0xEA,                             /* CHRGOT: load from it */
    0xC9, ':', 0xB0, 0x0A,                        /* from the colon up, return with carry set */
    0xC9, ' ', 0xF0, 0xEF,                        /* pass over spaces */
    0x38, 0xE9, '0', 0x38, 0xE9, 0x100 - '0',     /* clear carry for a digit */
    0x60,
};
// clang-format on

bool cbm_chrget_is_patched(Basic *basic) {
    CbmBasic *cbm = cbm_of(basic);
    if (UNLIKELY(cbm->chrget == CBM_CHRGET_UNKNOWN)) {
        cbm->chrget = CBM_CHRGET_PLAIN;
        for (unsigned cell = ZP_CHRGET; cell < ZP_CHRGET_END; cell++) {
            if (cell != ZP_TEXT && cell != ZP_TEXT + 1 &&
                basic_read(basic, cell) != cbm_chrget_code[cell - ZP_CHRGET]) {
                cbm->chrget = CBM_CHRGET_PATCHED;
            }
        }
    }
    return cbm->chrget == CBM_CHRGET_PATCHED;
}

void cbm_chrgot(Basic *basic) {
    uint8_t character = basic_current(basic);
    cbm_cpu(basic)->a = character;
    guest6502_test(basic->guest, character >= ':' ? (uint8_t)(character - ':') : character);
    cbm_set_carry(basic, !basic_is_digit(character));
}

bool cbm_chrget(Basic *basic, unsigned resume) {
    if (UNLIKELY(cbm_chrget_is_patched(basic))) {
        basic_call_address(basic, ZP_CHRGET, resume);
        return false;
    }
    basic_advance(basic);
    cbm_chrgot(basic);
    return true;
}

void cbm_refuse_direct_mode(Basic *basic) {
    if (cbm_in_direct_mode(basic)) {
        basic_fail(basic, CBM_ILLEGAL_DIRECT);
    }
}

/* A string's descriptor is addressed by the accumulator's last two bytes of mantissa. */
static void enter(Basic *basic) {
    CbmBasic *cbm = cbm_of(basic);
    Number number = cbm->layout->read_accumulator(basic->guest);
    basic->text = basic_read16(basic, ZP_TEXT);
    basic->value = (BasicValue){
        .type = basic_read(basic, ZP_IS_STRING) & CBM_FLAG_SET ? BASIC_STRING : BASIC_NUMBER,
        .number = number,
        .string = cbm_swap_bytes(number.mantissa),
    };
    cbm->value_in_guest = basic->value;
    cbm->chrget = CBM_CHRGET_UNKNOWN;
}

/* Machine code may keep other things in the accumulator's cells, so only a change is written. */
static void leave(Basic *basic) {
    CbmBasic *cbm = cbm_of(basic);
    Number now = basic->value.number;
    Number before = cbm->value_in_guest.number;
    basic_write16(basic, ZP_TEXT, basic->text);
    if (basic->value.type != cbm->value_in_guest.type) {
        basic_write(basic, ZP_IS_STRING, basic->value.type == BASIC_STRING ? 0xFF : 0);
    }
    if (now.mantissa != before.mantissa || now.extension != before.extension ||
        now.exponent != before.exponent || now.negative != before.negative) {
        cbm->layout->write_accumulator(basic->guest, now);
    }
}

static void raise_error(Basic *basic, uint8_t code) {
    cbm_cpu(basic)->x = code;
    basic_goto(basic, STEP_RAISE);
}

/* In the order of the ROM's table, whose first seven rows follow their tokens. */
enum { NEGATION = CBM_TOKEN_OR - CBM_TOKEN_PLUS + 1, NOT, NUMBER_COMPARISON, STRING_COMPARISON };

static const BasicOperator operators[] = {
    {0x79, BASIC_NUMBER, basic_add},
    {0x79, BASIC_NUMBER, basic_subtract},
    {0x7B, BASIC_NUMBER, basic_multiply},
    {0x7B, BASIC_NUMBER, basic_divide},
    {0x7F, BASIC_NUMBER, basic_power},
    {0x50, BASIC_NUMBER, basic_and},
    {0x46, BASIC_NUMBER, basic_or},
    [NEGATION] = {0x7D, BASIC_NUMBER, basic_negate},
    [NOT] = {0x5A, BASIC_NUMBER, basic_not},
    [NUMBER_COMPARISON] = {0x64, BASIC_NUMBER, basic_compare_numbers},
    [STRING_COMPARISON] = {0x64, BASIC_STRING, basic_compare_strings},
};

const BasicOperator *cbm_prefix_operator(uint8_t token) {
    return &operators[token == CBM_TOKEN_NOT ? NOT : NEGATION];
}

/* A comparison is any of its three signs, in any order, each at most once. */
static const BasicOperator *take_operator(Basic *basic, uint8_t *relations) {
    uint8_t token = basic_current(basic);
    if (token >= CBM_TOKEN_PLUS && token <= CBM_TOKEN_OR) {
        basic_advance(basic);
        return &operators[token - CBM_TOKEN_PLUS];
    }
    for (; token >= CBM_TOKEN_GREATER && token <= CBM_TOKEN_LESS; token = basic_advance(basic)) {
        uint8_t relation = (uint8_t)(BASIC_GREATER << (token - CBM_TOKEN_GREATER));
        if (*relations & relation) {
            basic_fail(basic, CBM_SYNTAX);
            return NULL;
        }
        *relations |= relation;
        basic_spend(basic, 33);
    }
    if (*relations == 0) {
        return NULL;
    }
    return &operators[basic->value.type == BASIC_STRING ? STRING_COMPARISON : NUMBER_COMPARISON];
}

/* With the operator's byte, frames are as large as the original's, and so run out of stack alike.
 */
enum {
    FRAME_RELATIONS,
    FRAME_STRING,
    FRAME_NUMBER = FRAME_STRING + 2,
    FRAME_SPARE = FRAME_NUMBER + BASIC_SAVED_NUMBER_SIZE,
    FRAME_SIZE,
};

static void push_operand(Basic *basic, const BasicOperator *row, uint8_t relations) {
    bool is_prefix = row == &operators[NEGATION] || row == &operators[NOT];
    BasicValue left = is_prefix ? (BasicValue){0} : basic->value;
    if (!is_prefix && row->operands == BASIC_NUMBER) {
        left.number = cbm_float_format.round(left.number, &basic->work);
    }
    uint8_t *frame = basic_push(basic, FRAME_SIZE);
    frame[FRAME_RELATIONS] = relations;
    write_le16(frame + FRAME_STRING, left.string);
    basic_save_number(frame + FRAME_NUMBER, left.number);
    frame[FRAME_SPARE] = 0;
}

static void pop_operand(Basic *basic, const BasicOperator *row, BasicOperation *operation) {
    const uint8_t *frame = basic_pop(basic, FRAME_SIZE);
    *operation = (BasicOperation){
        .left = {.type = row->operands,
                 .number = basic_saved_number(frame + FRAME_NUMBER),
                 .string = read_le16(frame + FRAME_STRING)},
        .relations = frame[FRAME_RELATIONS],
    };
}

static void check_depth(Basic *basic) {
    cbm_check_stack(basic, 1);
}

static int32_t to_bits(Basic *basic, Number value) {
    return cbm_float_to_int16(value, &basic->work);
}

static const BasicDialect dialect = {
    .numbers = &cbm_float_format,
    .tokens =
        {
            .to = CBM_TOKEN_TO,
            .step = CBM_TOKEN_STEP,
            .then = CBM_TOKEN_THEN,
            .go_to = CBM_TOKEN_GOTO,
            .go_sub = CBM_TOKEN_GOSUB,
            .join = CBM_TOKEN_PLUS,
        },
    .errors =
        {
            .syntax = CBM_SYNTAX,
            .type_mismatch = CBM_TYPE_MISMATCH,
            .string_too_long = CBM_STRING_TOO_LONG,
            .next_without_for = CBM_NEXT_WITHOUT_FOR,
            .return_without_gosub = CBM_RETURN_WITHOUT_GOSUB,
            .illegal_quantity = CBM_ILLEGAL_QUANTITY,
            .overflow = CBM_OVERFLOW,
            .division_by_zero = CBM_DIVISION_BY_ZERO,
        },
    .costs =
        {
            .character = 33,
            .space = 21,
            .expected_character = 14,
            .expression = 75,
            .number_check = 22,
            .operand = 75,
            .operation = 285,
            .bitwise = 55,
            .comparison = 80,
            .join = 220,
            .substring = 200,
            .string_comparison = 60,
            .new_string = 40,
            .copied_character = 18,
            .compared_character = 19,
            .for_statement = 330,
            .next_statement = 228,
            .if_statement = 50,
            .on_statement = 40,
        },
    .enter = enter,
    .leave = leave,
    .raise = raise_error,
    .expressions =
        {
            .operators = operators,
            .operator_count = COUNT_OF(operators),
            .operand = cbm_operand,
            .take_operator = take_operator,
            .push_operand = push_operand,
            .pop_operand = pop_operand,
            .check_depth = check_depth,
            .to_bits = to_bits,
            .to_byte = cbm_to_byte,
        },
    .heap =
        {
            .look = cbm_look_at_string,
            .release = cbm_release_string,
            .allocate = cbm_allocate_string,
            .deliver = cbm_deliver_string,
        },
    .program =
        {
            .line_cell = ZP_LINE,
            .next_statement = cbm_next_statement,
            .run_statement = cbm_run_statement,
            .skip_statement = cbm_skip_statement,
            .skip_line = cbm_skip_line,
            .take_line_number = cbm_take_line_number,
            .go_to_line = cbm_go_to_line,
        },
    .frames =
        {
            .assign_counter = cbm_assign_counter,
            .make_room_for_loop = cbm_make_room_for_loop,
            .push_loop = cbm_push_loop,
            .take_counter = cbm_find_variable,
            .find_loop = cbm_find_loop,
            .drop_loop = cbm_drop_loop,
            .push_call = cbm_push_call,
            .pop_call = cbm_pop_call,
        },
};

static_assert(ROM_PRIVATE_STEPS + STEP_PRIVATE_END <= ROM_PRIVATE_STEPS_END,
              "the private steps have outgrown their part of the ROM");

void cbm_basic_init(CbmBasic *cbm, Guest *guest, const CbmBasicLayout *layout, bool turbo) {
    Basic *basic = &cbm->engine;
    cbm->layout = layout;
    basic_init(basic, guest, &dialect, cbm_rom(basic, ROM_PRIVATE_STEPS), turbo);
    basic_install_expressions(basic);
    basic_install_control(basic);
    cbm_install_interpreter(basic);
    cbm_install_editing(basic);
    cbm_install_listing(basic);
    cbm_install_operands(basic);
    cbm_install_functions(basic);
    cbm_install_variables(basic);
    cbm_install_arrays(basic);
    cbm_install_printing(basic);
    cbm_install_input(basic);
    cbm_install_files(basic);
    cbm_install_system(basic);
}
