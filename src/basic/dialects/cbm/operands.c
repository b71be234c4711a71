/* The operands of an expression, and expressions that have to give an integer. */
#include "basic/dialects/cbm/routines.h"
#include "basic/expression.h"
#include "basic/numbers/cbm_float.h"
#include "basic/strings.h"

static bool may_be_in_number(uint8_t character) {
    return basic_is_digit(character) || character == '.' || character == ' ' || character == 'E';
}

static bool is_sign(uint8_t character) {
    return character == '+' || character == '-' || character == CBM_TOKEN_PLUS ||
           character == CBM_TOKEN_MINUS;
}

void cbm_take_number(Basic *basic) {
    uint8_t text[UINT8_MAX];
    size_t size = 0;
    for (bool sign_may_follow = true; size < sizeof text; size++) {
        uint8_t character = basic_read(basic, basic->text + (unsigned)size);
        if (!may_be_in_number(character) && !(sign_may_follow && is_sign(character))) {
            break;
        }
        sign_may_follow = character == 'E' || (sign_may_follow && character == ' ');
        text[size] = character;
    }
    size_t used = 0;
    basic_set_number(basic, cbm_float_parse((ab_bytes){text, size}, &used, &basic->work));
    basic->text += (uint16_t)used;
}

void cbm_bracket(Basic *basic) {
    basic_expect(basic, '(');
    basic_call(basic, basic_evaluate, STEP_BRACKET_READ);
}

static void close_bracket(Basic *basic) {
    basic_expect(basic, ')');
    cbm_chrgot(basic);
    basic_return(basic);
}

static void read_other_operand(Basic *basic, uint8_t first) {
    basic_spend(basic, 45);
    if (first == '"') {
        cbm_take_quoted_text(basic);
        basic_return(basic);
    } else if (first == CBM_TOKEN_PI) {
        basic_set_number(basic, cbm_float_load(cbm_float_pi, &basic->work));
        basic_advance(basic);
        basic_return(basic);
    } else if (first == CBM_TOKEN_PLUS) {
        basic_goto(basic, STEP_OPERAND);
    } else if (first == CBM_TOKEN_MINUS || first == CBM_TOKEN_NOT) {
        basic_advance(basic);
        basic_prefix_operator(basic, cbm_prefix_operator(first));
    } else if (first == CBM_TOKEN_FN) {
        cbm_user_function(basic);
    } else if (first >= CBM_TOKEN_SGN) {
        cbm_function(basic);
    } else {
        basic_spend(basic, 70);
        cbm_bracket(basic);
    }
}

static void read_operand(Basic *basic, uint8_t first) {
    basic->value.type = BASIC_NUMBER;
    if (basic_is_letter(first)) {
        cbm_variable_value(basic);
    } else if (basic_is_digit(first) || first == '.') {
        cbm_take_number(basic);
        basic_return(basic);
    } else {
        read_other_operand(basic, first);
    }
}

void cbm_operand_started(Basic *basic) {
    read_operand(basic, cbm_cpu(basic)->a);
}

void cbm_next_operand(Basic *basic) {
    basic->value.type = BASIC_NUMBER;
    if (cbm_chrget(basic, STEP_OPERAND_STARTED)) {
        cbm_operand_started(basic);
    }
}

void cbm_operand_vector(Basic *basic) {
    cbm_jump_through(basic, RAM_OPERAND_VECTOR);
}

void cbm_operand(Basic *basic) {
    if (LIKELY(basic_read16(basic, RAM_OPERAND_VECTOR) == basic->addresses[STEP_OPERAND] &&
               !cbm_chrget_is_patched(basic))) {
        read_operand(basic, basic_current(basic));
    } else {
        basic->text--;
        cbm_operand_vector(basic);
    }
}

void cbm_variable_value(Basic *basic) {
    basic_call(basic, cbm_look_up_variable, STEP_VARIABLE_FOUND);
}

/* TI, TI$ and ST never exist as variables. False for any other name. */
static bool ask_kernal_for_variable(Basic *basic) {
    switch (basic_read16(basic, ZP_NAME)) {
    case CBM_NAME_TI: basic_call_address(basic, CALL_RDTIM, STEP_CLOCK_READ); return true;
    case CBM_NAME_TI_STRING:
        basic_call_address(basic, CALL_RDTIM, STEP_CLOCK_READ_FOR_TEXT);
        return true;
    case CBM_NAME_ST: basic_call_address(basic, CALL_READST, STEP_STATUS_READ); return true;
    default: return false;
    }
}

static void fetch_variable(Basic *basic) {
    uint16_t address = basic_read16(basic, ZP_VARIABLE);
    basic_spend(basic, 85);
    if (address == cbm_rom(basic, ROM_ZERO) && ask_kernal_for_variable(basic)) {
        return;
    }
    if (basic->value.type == BASIC_STRING) {
        cbm_set_descriptor(basic, address);
    } else if (basic_read(basic, ZP_IS_INTEGER) & CBM_FLAG_SET) {
        basic_set_integer(basic, (int16_t)cbm_read_high_first(basic, address));
    } else {
        basic->value.number = basic_load_number(basic, address);
    }
    basic_return(basic);
}

void cbm_clock_to_mantissa(Basic *basic) {
    basic->value.number.mantissa = (uint32_t)cbm_xy(basic) << 8 | cbm_cpu(basic)->a;
    cbm_cpu(basic)->y = guest6502_test(basic->guest, 0);
    basic_spend(basic, 20);
}

static void return_clock(Basic *basic) {
    cbm_clock_to_mantissa(basic);
    basic_set_integer(basic, (int32_t)basic->value.number.mantissa);
    basic_return(basic);
}

void cbm_mantissa_to_time_text(Basic *basic) {
    static const uint32_t seconds_per_digit[CBM_TIME_DIGITS] = {36000, 3600, 600, 60, 10, 1};
    uint32_t seconds = basic->value.number.mantissa / CBM_JIFFIES_PER_SECOND;
    uint8_t text[CBM_TIME_DIGITS];
    for (size_t i = 0; i < CBM_TIME_DIGITS; i++) {
        text[i] = (uint8_t)('0' + seconds / seconds_per_digit[i]);
        seconds %= seconds_per_digit[i];
    }
    basic_spend(basic, 2300);
    basic_set_text(basic, text, CBM_TIME_DIGITS);
}

static void return_time_text(Basic *basic) {
    cbm_clock_to_mantissa(basic);
    cbm_mantissa_to_time_text(basic);
    basic_return(basic);
}

static void return_status(Basic *basic) {
    basic_set_integer(basic, (int8_t)cbm_cpu(basic)->a);
    basic_return(basic);
}

int16_t cbm_to_integer(Basic *basic) {
    int16_t integer = cbm_float_to_int16(basic->value.number, &basic->work);
    basic->value.number.mantissa = (uint32_t)(int32_t)integer;
    return integer;
}

uint16_t cbm_to_index(Basic *basic) {
    basic_spend(basic, 33);
    basic_require(basic, BASIC_NUMBER);
    if (basic->value.number.negative) {
        basic_fail(basic, CBM_ILLEGAL_QUANTITY);
    }
    return (uint16_t)cbm_to_integer(basic);
}

uint8_t cbm_to_byte(Basic *basic) {
    uint16_t index = cbm_to_index(basic);
    basic_spend(basic, 40);
    if (index > UINT8_MAX) {
        basic_fail(basic, CBM_ILLEGAL_QUANTITY);
    }
    return (uint8_t)index;
}

uint16_t cbm_to_address(Basic *basic) {
    uint16_t address = cbm_float_to_address(basic->value.number, &basic->work);
    basic->value.number.mantissa = address;
    return address;
}

void cbm_evaluate_byte(Basic *basic) {
    basic_call(basic, basic_evaluate_number, STEP_BYTE_EVALUATED);
}

static void return_byte(Basic *basic) {
    cbm_cpu(basic)->x = cbm_to_byte(basic);
    cbm_chrgot(basic);
    basic_return(basic);
}

void cbm_evaluate_comma_byte(Basic *basic) {
    basic_expect(basic, ',');
    cbm_evaluate_byte(basic);
}

void cbm_evaluate_address_and_byte(Basic *basic) {
    basic_call(basic, basic_evaluate_number, STEP_ADDRESS_EVALUATED);
}

static void keep_address(Basic *basic) {
    basic_spend(basic, 24);
    basic_write16(basic, ZP_INTEGER, cbm_to_address(basic));
    cbm_evaluate_comma_byte(basic);
}

void cbm_evaluate_subscript(Basic *basic) {
    basic_advance(basic);
    basic_call(basic, basic_evaluate, STEP_SUBSCRIPT_EVALUATED);
}

static void return_subscript(Basic *basic) {
    cbm_to_index(basic);
    basic_return(basic);
}

void cbm_install_operands(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_BRACKET_READ, close_bracket, false},
        {STEP_VARIABLE_FOUND, fetch_variable, false},
        {STEP_CLOCK_READ, return_clock, false},
        {STEP_CLOCK_READ_FOR_TEXT, return_time_text, false},
        {STEP_STATUS_READ, return_status, false},
        {STEP_BYTE_EVALUATED, return_byte, false},
        {STEP_SUBSCRIPT_EVALUATED, return_subscript, false},
        {STEP_ADDRESS_EVALUATED, keep_address, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
