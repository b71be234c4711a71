/* Floating-point numbers as a BASIC dialect computes them, behind one table of operations.
 *
 * Every operation is a pure function on values, in integer arithmetic. It adds the time that the
 * original takes for those operands to a NumberWork, and records an error there. */
#ifndef BASIC_NUMBERS_NUMBER_H
#define BASIC_NUMBERS_NUMBER_H

#include "core/base.h"

/* A number as the original holds it while computing. Only its format interprets the fields, but in
 * every format all zeros is 0, and so is anything else with an exponent of 0. */
typedef struct Number {
    uint32_t mantissa;
    uint8_t extension; /* the eight bits below the mantissa */
    uint8_t exponent;
    bool negative;
} Number;

typedef enum NumberError {
    NUMBER_OK,
    NUMBER_OVERFLOW,
    NUMBER_DIVISION_BY_ZERO,
    NUMBER_ILLEGAL_QUANTITY,
} NumberError;

/* Start from all zeros. The first error stays, and results that follow it mean nothing. */
typedef struct NumberWork {
    uint32_t cycles;
    NumberError error;
} NumberWork;

enum { NUMBER_MAX_SIZE = 6, NUMBER_TEXT_SIZE = 20 };

typedef Number NumberFunction(Number value, NumberWork *work);
/* `left` has waited while `right` was computed, so it has been through `round` or `load`. */
typedef Number NumberOperator(Number left, Number right, NumberWork *work);

typedef struct NumberFormat {
    size_t size; /* bytes in a variable */
    Number (*load)(const uint8_t *bytes, NumberWork *work);
    /* Returns the value as it was rounded to fit. */
    Number (*store)(Number value, uint8_t *bytes, NumberWork *work);
    NumberFunction *round; /* to the precision of a variable */

    Number (*from_integer)(int32_t value, NumberWork *work);
    /* Beyond 32 bits, the nearest limit. */
    int32_t (*to_integer)(Number value, NumberWork *work);
    /* Reads as much of `text` as makes a number, which may be nothing, and says how much. */
    Number (*parse)(ab_bytes text, size_t *used, NumberWork *work);
    /* Writes a C string as STR$ gives it, and returns its length. */
    size_t (*print)(Number value, char text[NUMBER_TEXT_SIZE], NumberWork *work);

    NumberOperator *add, *subtract, *multiply, *divide, *power;
    /* -1, 0 or 1 as `left` is below, equal to or above `right`. */
    int (*compare)(Number left, Number right, NumberWork *work);

    NumberFunction *negate, *absolute, *sign, *floor;
    NumberFunction *square_root, *logarithm, *exponential;
    NumberFunction *sine, *cosine, *tangent, *arctangent;
} NumberFormat;

static inline bool number_is_zero(Number value) {
    return value.exponent == 0;
}

static inline void number_fail(NumberWork *work, NumberError error) {
    if (work->error == NUMBER_OK) {
        work->error = error;
    }
}

#endif
