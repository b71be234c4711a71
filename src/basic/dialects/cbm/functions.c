/* The built-in functions, and those of DEF FN. */
#include "basic/control.h"
#include "basic/dialects/cbm/routines.h"
#include "basic/expression.h"
#include "basic/numbers/cbm_float.h"
#include "basic/strings.h"

/* A function of one argument. One with no row is called at its address in the ROM's table. */
typedef struct Function {
    NumberFunction *arithmetic;
    BasicAction *action;
} Function;

#define ROW(token) [CBM_TOKEN_##token - CBM_TOKEN_SGN]

static const Function functions[] = {
    ROW(SGN) = {.arithmetic = cbm_float_sign},
    ROW(INT) = {.arithmetic = cbm_float_floor},
    ROW(ABS) = {.arithmetic = cbm_float_absolute},
    ROW(SQR) = {.arithmetic = cbm_float_square_root},
    ROW(LOG) = {.arithmetic = cbm_float_logarithm},
    ROW(EXP) = {.arithmetic = cbm_float_exponential},
    ROW(COS) = {.arithmetic = cbm_float_cosine},
    ROW(SIN) = {.arithmetic = cbm_float_sine},
    ROW(TAN) = {.arithmetic = cbm_float_tangent},
    ROW(ATN) = {.arithmetic = cbm_float_arctangent},
    ROW(FRE) = {.action = cbm_fre},
    ROW(LEN) = {.action = basic_len},
    ROW(STR) = {.action = basic_str},
    ROW(VAL) = {.action = basic_val},
    ROW(ASC) = {.action = basic_asc},
    ROW(CHR) = {.action = basic_chr},
};

/* Local: the function's token. */
void cbm_function(Basic *basic) {
    uint8_t token = basic_current(basic);
    basic_spend(basic, 90);
    if (token > CBM_TOKEN_MID) {
        basic_fail(basic, CBM_SYNTAX);
        return;
    }
    basic_advance(basic);
    basic_push8(basic, token);
    if (token < CBM_TOKEN_LEFT) {
        basic_call(basic, cbm_bracket, STEP_ARGUMENT_READ);
    } else {
        basic_expect(basic, '(');
        basic_call(basic, basic_evaluate, STEP_PART_STRING_READ);
    }
}

/* Only afterwards is the result checked to be a number, so USR may take a string, and can give one
 * by dropping its return address. */
static void apply_function(Basic *basic) {
    unsigned row = (unsigned)basic_pop8(basic) - CBM_TOKEN_SGN;
    if (row >= COUNT_OF(functions)) {
        basic_fail(basic, CBM_SYNTAX);
    } else if (functions[row].arithmetic) {
        basic_spend(basic, 22);
        basic_require(basic, BASIC_NUMBER);
        basic->value.number = functions[row].arithmetic(basic->value.number, &basic->work);
        basic_return(basic);
    } else if (functions[row].action) {
        basic_spend(basic, 60);
        functions[row].action(basic);
        basic_return(basic);
    } else {
        uint16_t address = basic_read16(basic, cbm_rom(basic, ROM_FUNCTIONS) + 2 * row);
        basic_call_address(basic, address, BASIC_STEP_CHECK_NUMBER);
    }
}

/* LEFT$, RIGHT$ and MID$ have the string's descriptor above the token, and MID$ then its start. */
static void read_count_of_part(Basic *basic) {
    basic_expect(basic, ',');
    basic_require(basic, BASIC_STRING);
    basic_push16(basic, basic->value.string);
    basic_call(basic, cbm_evaluate_byte, STEP_PART_COUNT_READ);
}

static void return_part(Basic *basic, uint8_t number, uint8_t mid_length) {
    uint16_t string = basic_pop16(basic);
    uint8_t token = basic_pop8(basic);
    basic_expect(basic, ')');
    if (token == CBM_TOKEN_LEFT) {
        basic_left(basic, string, number);
    } else if (token == CBM_TOKEN_RIGHT) {
        basic_right(basic, string, number);
    } else {
        basic_spend(basic, 55);
        basic_mid(basic, string, number, mid_length);
    }
    basic_return(basic);
}

static void after_count_of_part(Basic *basic) {
    enum { TOKEN_OFFSET = 2 };
    bool is_mid = basic_top(basic, TOKEN_OFFSET + 1)[TOKEN_OFFSET] == CBM_TOKEN_MID;
    if (is_mid && basic_current(basic) != ')') {
        basic_push8(basic, cbm_cpu(basic)->x);
        basic_call(basic, cbm_evaluate_comma_byte, STEP_MID_LENGTH_READ);
    } else {
        return_part(basic, cbm_cpu(basic)->x, UINT8_MAX);
    }
}

static void after_length_of_mid(Basic *basic) {
    return_part(basic, basic_pop8(basic), cbm_cpu(basic)->x);
}

void cbm_peek(Basic *basic) {
    basic_spend(basic, 45);
    basic_require(basic, BASIC_NUMBER);
    basic_push16(basic, cbm_to_address(basic));
    basic_goto(basic, STEP_PEEK_DUE);
}

static void read_memory(Basic *basic) {
    basic_set_integer(basic, basic_read(basic, basic_pop16(basic)));
    basic_return(basic);
}

void cbm_pos(Basic *basic) {
    cbm_set_carry(basic, true);
    basic_call_address(basic, CALL_PLOT, STEP_POSITION_READ);
}

static void return_column(Basic *basic) {
    basic_set_integer(basic, cbm_cpu(basic)->y);
    basic_return(basic);
}

void cbm_fre(Basic *basic) {
    if (basic->value.type == BASIC_STRING) {
        basic_take_string(basic);
    }
    cbm_collect_garbage(basic);
    uint16_t strings = basic_read16(basic, ZP_STRINGS);
    basic_set_integer(basic, (int16_t)(strings - basic_read16(basic, ZP_ARRAYS_END)));
}

/* A function is a variable that holds the address of its expression, the address of its
 * parameter's value, and the expression's first character. */
enum { FUNCTION_PARAMETER = 2, FUNCTION_FIRST_CHARACTER = 4 };

static uint16_t take_function_name(Basic *basic) {
    basic_expect(basic, CBM_TOKEN_FN);
    uint16_t function = cbm_take_simple_variable(basic, NAME_FIRST_MARK);
    basic_require(basic, BASIC_NUMBER);
    return function;
}

void cbm_def_statement(Basic *basic) {
    unsigned function = take_function_name(basic);
    cbm_refuse_direct_mode(basic);
    basic_expect(basic, '(');
    uint16_t parameter = cbm_take_simple_variable(basic, 0);
    basic_require(basic, BASIC_NUMBER);
    basic_expect(basic, ')');
    basic_expect(basic, CBM_TOKEN_EQUAL);
    basic_write16(basic, function, basic->text);
    basic_write16(basic, function + FUNCTION_PARAMETER, parameter);
    basic_write(basic, function + FUNCTION_FIRST_CHARACTER, basic_current(basic));
    basic_spend(basic, 190);
    basic_data_statement(basic);
}

void cbm_user_function(Basic *basic) {
    basic_push16(basic, take_function_name(basic));
    basic_call(basic, cbm_bracket, STEP_FN_ARGUMENT_READ);
}

/* Locals: the parameter's address, the caller's cursor, and the parameter's value outside. */
static void enter_function(Basic *basic) {
    unsigned function = basic_pop16(basic);
    uint16_t parameter = basic_read16(basic, function + FUNCTION_PARAMETER);
    basic_require(basic, BASIC_NUMBER);
    if (parameter >> 8 == 0) {
        basic_fail(basic, CBM_UNDEFINED_FUNCTION);
        return;
    }
    basic_spend(basic, 350);
    basic_read_bytes(basic, parameter, basic_push(basic, CBM_FLOAT_SIZE), CBM_FLOAT_SIZE);
    basic_store_number(basic, parameter, basic->value.number);
    basic_push16(basic, basic->text);
    basic_push16(basic, parameter);
    basic->text = basic_read16(basic, function);
    basic_call(basic, basic_evaluate_number, STEP_FN_EVALUATED);
}

static void leave_function(Basic *basic) {
    if (!basic_at_statement_end(basic)) {
        basic_fail(basic, CBM_SYNTAX);
        return;
    }
    uint16_t parameter = basic_pop16(basic);
    basic->text = basic_pop16(basic);
    basic_write_bytes(basic, parameter, basic_pop(basic, CBM_FLOAT_SIZE), CBM_FLOAT_SIZE);
    basic_return(basic);
}

void cbm_install_functions(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_ARGUMENT_READ, apply_function, false},
        {STEP_PART_STRING_READ, read_count_of_part, false},
        {STEP_PART_COUNT_READ, after_count_of_part, false},
        {STEP_MID_LENGTH_READ, after_length_of_mid, false},
        {STEP_PEEK_DUE, read_memory, true},
        {STEP_POSITION_READ, return_column, false},
        {STEP_FN_ARGUMENT_READ, enter_function, false},
        {STEP_FN_EVALUATED, leave_function, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
