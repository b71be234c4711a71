/* The operands of expressions: constants, variables, brackets and the way into functions. */
#include "basic/dialects/locomotive/shortcuts.h"

enum { FIRST_STATEMENT_TOKEN = LOCO_TOKEN_AFTER };

static void pass_constant(Basic *basic, unsigned size) {
    basic->text = (uint16_t)(basic->text + size);
    loco_spend(basic, 25 + 9 * MIN(size, 2));
    basic_advance(basic);
}

/* The constant stays where it is in the text. */
static void read_string_constant(Basic *basic) {
    BasicString string = {++basic->text, 0};
    uint8_t character = basic_read(basic, basic->text);
    for (; character != 0 && character != '"' && string.length < UINT8_MAX; string.length++) {
        character = basic_read(basic, ++basic->text);
    }
    basic->text = (uint16_t)(basic->text + (character == '"'));
    /* One that the line's end closes loses its last spaces. */
    while (character == 0 && string.length > 0 &&
           basic_read(basic, string.address + string.length - 1U) == ' ') {
        string.length--;
    }
    loco_spend(basic, 100 + 15U * string.length);
    loco_deliver_string(basic, string);
}

/* Reading makes no variable. */
static void read_variable(Basic *basic, LocoName name) {
    uint16_t address = loco_find_variable(basic, name);
    loco_spend(basic, LOCO_VARIABLE_TIME);
    if (LIKELY(address != 0)) {
        loco_load(basic, (LocoVariable){address, name.type});
    } else if (name.type == LOCO_STRING) {
        loco_deliver_string(basic, (BasicString){0});
    } else if (name.type == LOCO_INTEGER) {
        loco_set_integer(basic, 0);
    } else {
        basic_set_number(basic, locomotive_float_unpack((uint8_t[LOCOMOTIVE_FLOAT_SIZE]){0}));
    }
}

static bool read_constant(Basic *basic, uint8_t token) {
    if (token >= LOCO_TOKEN_ZERO && token < LOCO_TOKEN_BYTE) {
        loco_set_integer(basic, token - LOCO_TOKEN_ZERO);
        pass_constant(basic, 0);
    } else if (token == LOCO_TOKEN_BYTE) {
        loco_set_integer(basic, basic_read(basic, basic->text + 1U));
        pass_constant(basic, 1);
    } else if (token >= LOCO_TOKEN_DECIMAL && token <= LOCO_TOKEN_HEX) {
        loco_set_integer(basic, (int16_t)basic_read16(basic, basic->text + 1U));
        pass_constant(basic, 2);
    } else if (token == LOCO_TOKEN_REAL) {
        loco_load(basic, (LocoVariable){(uint16_t)(basic->text + 1), LOCO_REAL});
        pass_constant(basic, LOCOMOTIVE_FLOAT_SIZE);
    } else if (token == '"') {
        read_string_constant(basic);
    } else {
        return false;
    }
    return true;
}

bool loco_plain_operand(Basic *basic) {
    LocoGlance glance = loco_glance_at_name(basic);
    if (loco_is_simple(glance)) {
        loco_read_known_variable(basic, glance);
        return true;
    }
    return read_constant(basic, basic_current(basic));
}

static bool read_lone_constant(Basic *basic) {
    if (!basic_within_page(basic->text, LOCO_GLANCE_SIZE)) {
        return false;
    }
    const uint8_t *bytes = basic_plain_bytes(basic, basic->text);
    if (bytes[0] < LOCO_TOKEN_ZERO || bytes[0] > LOCO_TOKEN_HEX) {
        return false;
    }
    unsigned size = 1U + (bytes[0] >= LOCO_TOKEN_BYTE) + (bytes[0] >= LOCO_TOKEN_DECIMAL);
    LocoGlance glance = loco_end_glance(basic, bytes, (LocoGlance){.size = size});
    return glance.size > 0 && !loco_is_infix(glance.follower) && read_constant(basic, bytes[0]);
}

bool loco_evaluate_at_once(Basic *basic) {
    LocoGlance glance = loco_glance_at_name(basic);
    if (loco_is_simple(glance) && !loco_is_infix(glance.follower)) {
        loco_read_known_variable(basic, glance);
    } else if (!read_lone_constant(basic)) {
        return false;
    }
    basic_spend(basic, (uint32_t)basic->dialect->costs.expression + basic->dialect->costs.operand);
    return true;
}

static void close_bracket(Basic *basic) {
    basic_expect(basic, ')');
    basic_return(basic);
}

static void give_pointer(Basic *basic) {
    loco_set_unsigned(basic, loco_pop_variable(basic).address);
    basic_return(basic);
}

static void read_pointer(Basic *basic) {
    LocoName name = loco_take_name(basic);
    if (loco_at_subscripts(basic)) {
        basic_push_return(basic, STEP_POINTER_READ);
        loco_take_element(basic, name);
        return;
    }
    uint16_t address = loco_find_variable(basic, name);
    if (address == 0) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    loco_set_unsigned(basic, address);
    basic_return(basic);
}

static void call_function(Basic *basic) {
    uint8_t function = basic_read(basic, ++basic->text);
    loco_spend(basic, 70);
    basic_advance(basic);
    if (function < FIRST_STATEMENT_TOKEN) {
        loco_begin_form(basic, function);
    } else {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
}

static void read_compound_operand(Basic *basic, uint8_t token) {
    loco_spend(basic, 40);
    basic_advance(basic);
    switch (token) {
    case '(': basic_call(basic, basic_evaluate, STEP_CLOSE_BRACKET); break;
    case '@': read_pointer(basic); break;
    case LOCO_TOKEN_MINUS: basic_prefix_operator(basic, &loco_operators[LOCO_NEGATION]); break;
    case LOCO_TOKEN_NOT: basic_prefix_operator(basic, &loco_operators[LOCO_NOT]); break;
    case LOCO_TOKEN_PLUS: basic_goto(basic, STEP_SIGNED_OPERAND); break;
    case LOCO_TOKEN_FN: loco_call_function(basic); break;
    case LOCO_TOKEN_MID: loco_begin_form(basic, FORM_MID_FUNCTION); break;
    case LOCO_TOKEN_ERL: {
        uint16_t line = loco_get16(basic, CELL_ERROR_LINE);
        loco_set_unsigned(basic, line ? basic_read16(basic, line) : 0);
        basic_return(basic);
        break;
    }
    default: basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
}

void loco_operand(Basic *basic) {
    uint8_t token = basic_current(basic);
    if (loco_is_variable_token(token)) {
        LocoName name = loco_take_name(basic);
        if (loco_at_subscripts(basic)) {
            loco_read_element(basic, name);
            return;
        }
        read_variable(basic, name);
        basic_return(basic);
    } else if (read_constant(basic, token)) {
        basic_return(basic);
    } else if (token == LOCO_TOKEN_LINE_NUMBER || token == LOCO_TOKEN_LINE_ADDRESS) {
        loco_set_unsigned(basic, loco_take_line(basic)); /* to compare ERL with */
        basic_return(basic);
    } else if (token == LOCO_TOKEN_FUNCTION) {
        call_function(basic);
    } else if (loco_at_end(basic)) {
        basic_fail(basic, LOCO_OPERAND_MISSING);
    } else {
        read_compound_operand(basic, token);
    }
}

void loco_install_operands(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_CLOSE_BRACKET, close_bracket, false},
        {STEP_POINTER_READ, give_pointer, false},
        {STEP_SIGNED_OPERAND, loco_operand, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
