/* Subscripts, DIM, and finding an array's element. */
#include "basic/dialects/cbm/routines.h"
#include "basic/numbers/cbm_float.h"

enum { DEFAULT_LENGTH = 11, INTEGER_SIZE = 2, MAX_ARRAYS = 0x10000 / ARRAY_LENGTHS };

/* A subscript may name other variables, so what is known of the array waits on the stack, above
 * the subscripts read so far. */
enum {
    SAVED_COUNT,
    SAVED_NAME,
    SAVED_DIMENSIONING = SAVED_NAME + NAME_SIZE,
    SAVED_IS_INTEGER,
    SAVED_SIZE,
};

/* The cursor is on the bracket or comma before the subscript. */
static void read_subscript(Basic *basic, unsigned count) {
    uint8_t *saved = basic_push(basic, SAVED_SIZE);
    saved[SAVED_COUNT] = (uint8_t)count;
    write_le16(saved + SAVED_NAME, basic_read16(basic, ZP_NAME));
    saved[SAVED_DIMENSIONING] = basic_read(basic, ZP_DIMENSIONING);
    saved[SAVED_IS_INTEGER] = basic_read(basic, ZP_IS_INTEGER);
    basic_spend(basic, 185);
    basic_call(basic, cbm_evaluate_subscript, STEP_SUBSCRIPT_READ);
}

void cbm_read_subscripts(Basic *basic) {
    read_subscript(basic, 0);
}

static void keep_subscript(Basic *basic) {
    const uint8_t *saved = basic_pop(basic, SAVED_SIZE);
    unsigned count = saved[SAVED_COUNT] + 1U;
    uint16_t name = read_le16(saved + SAVED_NAME);
    basic_write16(basic, ZP_NAME, name);
    basic_write(basic, ZP_DIMENSIONING, saved[SAVED_DIMENSIONING]);
    basic_write(basic, ZP_IS_INTEGER, saved[SAVED_IS_INTEGER]);
    basic_push16(basic, basic->value.number.mantissa);
    if (basic_current(basic) == ',') {
        read_subscript(basic, count);
        return;
    }
    basic_expect(basic, ')');
    basic_write(basic, ZP_COUNT, count);
    basic->value.type = cbm_names_string(name) ? BASIC_STRING : BASIC_NUMBER;
    if (!basic_failed(basic)) {
        cbm_find_element(basic);
    }
}

static unsigned element_size(uint16_t name) {
    if (cbm_names_string(name)) {
        return DESCRIPTOR_SIZE;
    }
    return name & NAME_FIRST_MARK ? INTEGER_SIZE : CBM_FLOAT_SIZE;
}

/* Beyond 16 bits, memory has run out. */
static unsigned multiply(Basic *basic, unsigned value, unsigned factor) {
    basic_spend(basic, 500U + 17U * (unsigned)__builtin_popcount(value));
    if ((uint64_t)value * factor > UINT16_MAX) {
        basic_fail(basic, CBM_OUT_OF_MEMORY);
        return 0;
    }
    return value * factor;
}

/* The end of the arrays if there is none of that name. */
static uint16_t find_array(Basic *basic, uint16_t name) {
    uint16_t end = basic_read16(basic, ZP_ARRAYS_END);
    uint16_t array = basic_read16(basic, ZP_ARRAYS);
    for (unsigned count = 0; count < MAX_ARRAYS; count++) {
        basic_spend(basic, 55);
        if (array == end || basic_read16(basic, array) == name) {
            return array;
        }
        array += basic_read16(basic, array + (unsigned)ARRAY_SIZE);
    }
    return end;
}

/* DIM takes the lengths from the stack. Otherwise the subscripts stay there. */
static void create_array(Basic *basic, unsigned array, uint16_t name, bool dimensioning) {
    unsigned count = basic_read(basic, ZP_COUNT);
    unsigned elements = array + ARRAY_LENGTHS + 2 * count;
    cbm_require_memory(basic, elements);
    basic_write16(basic, array, name);
    basic_write(basic, array + ARRAY_DIMENSIONS, count);
    unsigned size = element_size(name);
    for (unsigned i = 0; i < count; i++) {
        unsigned length = dimensioning ? basic_pop16(basic) + 1U : DEFAULT_LENGTH;
        basic_write16(basic, array + ARRAY_LENGTHS + 2 * i, cbm_swap_bytes(length));
        size = multiply(basic, size, length);
    }
    cbm_require_memory(basic, elements + size);
    if (basic_failed(basic)) {
        return;
    }
    for (unsigned offset = 0; offset < size; offset++) {
        basic_write(basic, elements + offset, 0);
    }
    basic_write16(basic, array + ARRAY_SIZE, elements + size - array);
    basic_write16(basic, ZP_ARRAYS_END, elements + size);
    basic_spend(basic, 200 + 11 * size);
}

static void return_element(Basic *basic, unsigned array, uint16_t name) {
    unsigned count = basic_read(basic, array + ARRAY_DIMENSIONS);
    unsigned index = 0;
    for (unsigned i = 0; i < count; i++) {
        unsigned length = cbm_read_high_first(basic, array + ARRAY_LENGTHS + 2 * i);
        unsigned subscript = basic_pop16(basic);
        if (subscript >= length) {
            basic_fail(basic, CBM_BAD_SUBSCRIPT);
            return;
        }
        basic_spend(basic, 75);
        index = (index == 0 ? 0 : multiply(basic, index, length)) + subscript;
    }
    unsigned offset = ARRAY_LENGTHS + 2 * count + multiply(basic, index, element_size(name));
    basic_spend(basic, 160);
    basic_write(basic, ZP_COUNT, 0);
    cbm_return_variable(basic, (uint16_t)(array + offset));
}

void cbm_find_element(Basic *basic) {
    uint16_t name = basic_read16(basic, ZP_NAME);
    bool dimensioning = basic_read(basic, ZP_DIMENSIONING) != 0;
    unsigned array = find_array(basic, name);
    basic_write16(basic, ZP_FOUND, array);
    if (array == basic_read16(basic, ZP_ARRAYS_END)) {
        create_array(basic, array, name, dimensioning);
    } else if (dimensioning) {
        basic_fail(basic, CBM_REDIMENSIONED_ARRAY);
    } else if (basic_read(basic, array + ARRAY_DIMENSIONS) != basic_read(basic, ZP_COUNT)) {
        basic_fail(basic, CBM_BAD_SUBSCRIPT);
    }
    if (basic_failed(basic)) {
        return;
    }
    if (dimensioning) {
        basic_return(basic);
    } else {
        return_element(basic, array, name);
    }
}

void cbm_dim_statement(Basic *basic) {
    basic_write(basic, ZP_DIMENSIONING, basic_current(basic));
    basic_call(basic, cbm_find_or_dimension, STEP_ARRAY_DIMENSIONED);
}

static void continue_dim(Basic *basic) {
    if (basic_at_statement_end(basic)) {
        basic_return(basic);
    } else {
        basic_expect(basic, ',');
        cbm_dim_statement(basic);
    }
}

void cbm_install_arrays(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_SUBSCRIPT_READ, keep_subscript, false},
        {STEP_ARRAY_DIMENSIONED, continue_dim, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
