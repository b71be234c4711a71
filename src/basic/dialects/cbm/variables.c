/* Names, simple variables and assignment. */
#include "basic/dialects/cbm/routines.h"
#include "basic/expression.h"
#include "basic/numbers/cbm_float.h"
#include "basic/strings.h"

static bool continues_name(uint8_t character) {
    return basic_is_letter(character) || basic_is_digit(character);
}

/* Only two characters count. Sets the name's cell and the type. */
static void take_name(Basic *basic, unsigned mark, bool may_be_integer) {
    unsigned name = basic_current(basic);
    if (!basic_is_letter((uint8_t)name)) {
        basic_fail(basic, CBM_SYNTAX);
        return;
    }
    uint8_t character = basic_advance(basic);
    if (continues_name(character)) {
        name |= (unsigned)character << 8;
    }
    for (unsigned count = 0; continues_name(character) && count < UINT8_MAX; count++) {
        basic_spend(basic, 22);
        character = basic_advance(basic);
    }
    if (character == '%' && !may_be_integer) {
        basic_fail(basic, CBM_SYNTAX);
    } else if (character == '%' || character == '$') {
        name |= character == '%' ? NAME_FIRST_MARK | NAME_SECOND_MARK : NAME_SECOND_MARK;
        basic_spend(basic, 17);
        basic_advance(basic);
    }
    basic->value.type = character == '$' ? BASIC_STRING : BASIC_NUMBER;
    basic_write(basic, ZP_IS_INTEGER, character == '%' ? CBM_FLAG_SET : 0);
    basic_write16(basic, ZP_NAME, name | mark);
    basic_spend(basic, 135);
}

/* The arrays move up to make room. */
static uint16_t create_variable(Basic *basic, uint16_t name) {
    uint16_t variable = basic_read16(basic, ZP_ARRAYS);
    uint16_t arrays_end = basic_read16(basic, ZP_ARRAYS_END);
    uint16_t arrays_size = (uint16_t)(arrays_end - variable);
    cbm_require_memory(basic, (unsigned)arrays_end + VARIABLE_SIZE);
    if (basic_failed(basic)) {
        return variable;
    }
    basic_move(basic, (uint16_t)(variable + VARIABLE_SIZE), variable, arrays_size);
    basic_write16(basic, ZP_ARRAYS, (unsigned)variable + VARIABLE_SIZE);
    basic_write16(basic, ZP_ARRAYS_END, (unsigned)arrays_end + VARIABLE_SIZE);
    uint8_t bytes[VARIABLE_SIZE] = {0};
    write_le16(bytes, name);
    basic_write_bytes(basic, variable, bytes, VARIABLE_SIZE);
    basic_spend(basic, 230 + 16U * arrays_size);
    return variable;
}

uint16_t cbm_find_named_variable(Basic *basic, bool create) {
    uint16_t name = basic_read16(basic, ZP_NAME);
    unsigned end = basic_read16(basic, ZP_ARRAYS);
    unsigned first = basic_read16(basic, ZP_VARIABLES);
    unsigned variable = first;
    while (variable < end && basic_read16(basic, variable) != name) {
        variable += VARIABLE_SIZE;
    }
    /* Within the last page the original's test for the end takes longer. */
    unsigned slow_from = MAX(first, end & 0xFF00);
    basic_spend(basic, 80 + (variable - first) / VARIABLE_SIZE * 33 +
                           (variable - MIN(variable, slow_from)) / VARIABLE_SIZE * 4);
    if (variable >= end) {
        if (!create || name == CBM_NAME_TI_STRING) {
            return cbm_rom(basic, ROM_ZERO);
        }
        if (name == CBM_NAME_TI || name == CBM_NAME_ST) {
            basic_fail(basic, CBM_SYNTAX);
        }
        variable = create_variable(basic, name);
    }
    basic_write16(basic, ZP_FOUND, variable);
    return (uint16_t)(variable + NAME_SIZE);
}

uint16_t cbm_take_simple_variable(Basic *basic, uint16_t mark) {
    take_name(basic, mark, false);
    return cbm_find_named_variable(basic, true);
}

void cbm_return_variable(Basic *basic, uint16_t address) {
    basic_write16(basic, ZP_VARIABLE, address);
    cbm_set_ay(basic, address);
    basic_return(basic);
}

static void take_variable(Basic *basic, bool create) {
    bool only_simple = basic_read(basic, ZP_ONLY_SIMPLE) != 0;
    take_name(basic, 0, !only_simple);
    if (only_simple) {
        basic_write(basic, ZP_ONLY_SIMPLE, 0);
    } else if (basic_current(basic) == '(') {
        cbm_read_subscripts(basic);
        return;
    }
    cbm_return_variable(basic, cbm_find_named_variable(basic, create));
}

void cbm_find_or_dimension(Basic *basic) {
    take_variable(basic, true);
}

void cbm_find_variable(Basic *basic) {
    basic_write(basic, ZP_DIMENSIONING, 0);
    take_variable(basic, true);
}

void cbm_look_up_variable(Basic *basic) {
    basic_write(basic, ZP_DIMENSIONING, 0);
    take_variable(basic, false);
}

void cbm_let_statement(Basic *basic) {
    basic_call(basic, cbm_find_variable, STEP_TARGET_FOUND);
}

/* Locals: whether the variable is a string, and whether it is an integer. */
static void read_assigned_value(Basic *basic) {
    basic_spend(basic, 70);
    cbm_copy_word(basic, ZP_TARGET, ZP_VARIABLE);
    basic_expect(basic, CBM_TOKEN_EQUAL);
    basic_push8(basic, basic_read(basic, ZP_IS_INTEGER));
    basic_push8(basic, basic->value.type == BASIC_STRING);
    basic_call(basic, basic_evaluate, STEP_ASSIGNED_VALUE_READ);
}

static void assign(Basic *basic) {
    bool is_string = basic_pop8(basic) != 0;
    bool is_integer = basic_pop8(basic) & CBM_FLAG_SET;
    basic_require(basic, is_string ? BASIC_STRING : BASIC_NUMBER);
    if (is_string) {
        cbm_assign_string(basic);
    } else if (is_integer) {
        cbm_assign_integer(basic);
    } else {
        cbm_assign_float(basic);
    }
}

void cbm_assign_float(Basic *basic) {
    uint16_t target = basic_read16(basic, ZP_TARGET);
    basic->value.number = basic_store_number(basic, target, basic->value.number);
    basic_return(basic);
}

void cbm_assign_integer(Basic *basic) {
    basic_spend(basic, 35);
    basic->value.number = cbm_float_round(basic->value.number, &basic->work);
    uint16_t integer = (uint16_t)cbm_to_integer(basic);
    basic_write16(basic, basic_read16(basic, ZP_TARGET), cbm_swap_bytes(integer));
    basic_return(basic);
}

/* Minutes and seconds above 59 carry over, and any character from 0 up passes for a digit. */
static void set_clock(Basic *basic) {
    static const uint8_t digit_bases[CBM_TIME_DIGITS] = {10, 10, 6, 10, 6, 10};
    BasicString text = basic_take_string(basic);
    int32_t seconds = 0;
    bool valid = text.length == CBM_TIME_DIGITS;
    for (unsigned i = 0; valid && i < CBM_TIME_DIGITS; i++) {
        uint8_t digit = basic_read(basic, text.address + i);
        valid = digit >= '0';
        seconds = seconds * digit_bases[i] + (int8_t)(digit - '0');
    }
    if (!valid) {
        basic_fail(basic, CBM_ILLEGAL_QUANTITY);
        return;
    }
    uint32_t jiffies = (uint32_t)seconds * CBM_JIFFIES_PER_SECOND;
    cbm_cpu(basic)->a = (uint8_t)jiffies;
    cbm_set_xy(basic, jiffies >> 8);
    basic_spend(basic, 3850);
    basic_jump(basic, CALL_SETTIM);
}

/* Text in the program is shared, and a temporary string changes hands. Only another variable's
 * string on the heap is copied, so that each string there has one owner. */
void cbm_assign_string(Basic *basic) {
    unsigned target = basic_read16(basic, ZP_TARGET);
    if (target == cbm_rom(basic, ROM_ZERO)) {
        set_clock(basic);
        return;
    }
    uint16_t source = basic->value.string;
    BasicString string = cbm_look_at_string(basic, source);
    if (string.address >= basic_read16(basic, ZP_STRINGS) &&
        source >= basic_read16(basic, ZP_VARIABLES)) {
        string = cbm_allocate_string(basic, string.length);
        basic_copy_string(basic, string.address, cbm_look_at_string(basic, source));
        cbm_note_string(basic, string);
        basic_spend(basic, 130);
    }
    cbm_release_descriptor(basic, source);
    basic_write(basic, target, string.length);
    basic_write16(basic, target + DESCRIPTOR_ADDRESS, string.address);
    basic_spend(basic, 95);
    basic_return(basic);
}

void cbm_install_variables(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_TARGET_FOUND, read_assigned_value, false},
        {STEP_ASSIGNED_VALUE_READ, assign, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
