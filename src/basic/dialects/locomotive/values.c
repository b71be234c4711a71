/* The accumulator: its types, and its ways to and from memory. */
#include "basic/dialects/locomotive/core.h"

enum { TAG_SHIFT = 4, TYPE_BITS = 0x0F };

void loco_set_unsigned(Basic *basic, unsigned value) {
    if (value <= INT16_MAX) {
        loco_set_integer(basic, (int)value);
    } else {
        basic_set_number(basic, locomotive_float_from_integer((int32_t)value, &basic->work));
    }
}

void loco_set_numeric(Basic *basic, LocomotiveNumber number) {
    if (number.is_real) {
        basic_set_number(basic, number.real);
    } else {
        loco_set_integer(basic, number.integer);
    }
}

LocomotiveNumber loco_numeric(Basic *basic) {
    basic_require(basic, BASIC_NUMBER);
    if (basic->value.type == BASIC_NUMBER) {
        return (LocomotiveNumber){.real = basic->value.number, .is_real = true};
    }
    return (LocomotiveNumber){.integer = basic->value.integer};
}

Number loco_real_of(Basic *basic, const BasicValue *value) {
    if (value->type == BASIC_NUMBER) {
        return value->number;
    }
    if (value->type == BASIC_STRING) {
        basic_fail(basic, LOCO_TYPE_MISMATCH);
        return (Number){0};
    }
    loco_spend(basic, 40);
    return locomotive_float_from_integer(value->integer, &basic->work);
}

/* The error of a conversion is never a mere warning. */
static void end_conversion(Basic *basic, NumberWork work) {
    basic_spend(basic, work.cycles);
    loco_spend(basic, 25);
    if (work.error != NUMBER_OK) {
        basic_fail(basic, LOCO_OVERFLOW);
    }
}

int16_t loco_integer_of(Basic *basic, const BasicValue *value) {
    loco_spend(basic, 25);
    if (value->type == BASIC_INTEGER) {
        return value->integer;
    }
    NumberWork work = {0};
    int16_t integer = locomotive_float_to_int16(loco_real_of(basic, value), &work);
    end_conversion(basic, work);
    return integer;
}

Number loco_real(Basic *basic) {
    return loco_real_of(basic, &basic->value);
}

int16_t loco_integer(Basic *basic) {
    return loco_integer_of(basic, &basic->value);
}

uint16_t loco_address(Basic *basic) {
    if (basic->value.type == BASIC_INTEGER) {
        return (uint16_t)loco_integer(basic);
    }
    NumberWork work = {0};
    uint16_t address = locomotive_float_to_address(loco_real(basic), &work);
    end_conversion(basic, work);
    return address;
}

uint16_t loco_integer_in(Basic *basic, int lowest, int highest) {
    int integer = loco_integer(basic);
    loco_spend(basic, 15);
    if (integer < lowest || integer > highest) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
        return (uint16_t)lowest;
    }
    return (uint16_t)integer;
}

void loco_convert(Basic *basic, LocoType type) {
    if (type == LOCO_STRING) {
        basic_require(basic, BASIC_STRING);
    } else if (type == LOCO_INTEGER && basic->value.type != BASIC_INTEGER) {
        loco_set_integer(basic, loco_integer(basic));
    } else if (type == LOCO_REAL && basic->value.type != BASIC_NUMBER) {
        basic_set_number(basic, loco_real(basic));
    }
}

int loco_sign(Basic *basic) {
    loco_spend(basic, 30);
    if (basic->value.type == BASIC_INTEGER) {
        return (basic->value.integer > 0) - (basic->value.integer < 0);
    }
    return locomotive_float_sign(loco_real(basic), &basic->work);
}

void loco_soften_error(Basic *basic) {
    NumberError error = basic->work.error;
    if ((error == NUMBER_OVERFLOW || error == NUMBER_DIVISION_BY_ZERO) &&
        loco_get16(basic, CELL_ERROR_HANDLER) == 0) {
        basic->work.error = NUMBER_OK;
        basic_warn(basic, error == NUMBER_OVERFLOW ? LOCO_OVERFLOW : LOCO_DIVISION_BY_ZERO);
    }
}

void loco_store_real(Basic *basic, uint16_t address, Number value) {
    uint8_t bytes[LOCOMOTIVE_FLOAT_SIZE];
    uint8_t *page = basic->bus->write_pages[address >> 8];
    if (LIKELY(page && basic_within_page(address, sizeof bytes) && !basic_failed(basic))) {
        locomotive_float_pack(value, page + (address & 0xFF));
    } else {
        locomotive_float_pack(value, bytes);
        basic_write_bytes(basic, address, bytes, sizeof bytes);
    }
}

void loco_store_number(Basic *basic, LocoVariable variable) {
    if (variable.type == LOCO_REAL) {
        loco_spend(basic, 60);
        loco_store_real(basic, variable.address, loco_real(basic));
    } else {
        loco_spend(basic, 42);
        loco_convert(basic, LOCO_INTEGER);
        basic_write16(basic, variable.address, (uint16_t)basic->value.integer);
    }
}

void loco_push_value(Basic *basic, unsigned tag) {
    const BasicValue *value = &basic->value;
    if (value->type == BASIC_NUMBER) {
        locomotive_float_pack(value->number, basic_push(basic, LOCOMOTIVE_FLOAT_SIZE));
    } else {
        basic_push16(basic, value->type == BASIC_STRING ? value->string : (uint16_t)value->integer);
    }
    basic_push8(basic, tag << TAG_SHIFT | value->type);
}

unsigned loco_pop_value(Basic *basic, BasicValue *value) {
    unsigned head = basic_pop8(basic);
    if ((head & TYPE_BITS) == BASIC_NUMBER) {
        Number number = locomotive_float_unpack(basic_pop(basic, LOCOMOTIVE_FLOAT_SIZE));
        *value = (BasicValue){.type = BASIC_NUMBER, .number = number};
    } else {
        uint16_t word = basic_pop16(basic);
        BasicType type = (head & TYPE_BITS) == BASIC_STRING ? BASIC_STRING : BASIC_INTEGER;
        *value = (BasicValue){.type = type, .string = word, .integer = (int16_t)word};
    }
    return head >> TAG_SHIFT;
}
