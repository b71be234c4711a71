/* The lesser steps of the CPC's float, which its functions, its text and the ROM's entries share.
 * The steps in this file leave out the time of the way through the jump block.
 *
 * The original works in place, on the operand that is called `target` here. A zero result keeps
 * most of that operand's bytes, and its sign shows when it is divided by zero. */
#ifndef BASIC_NUMBERS_LOCOMOTIVE_FLOAT_STEPS_H
#define BASIC_NUMBERS_LOCOMOTIVE_FLOAT_STEPS_H

#include "basic/numbers/locomotive_float.h"

#define LOCOMOTIVE_TOP_BIT UINT32_C(0x80000000)
/* A positive constant. */
#define LOCOMOTIVE_FLOAT(biased_exponent, bits)                                                    \
    { .mantissa = (bits), .exponent = (biased_exponent) }

enum {
    LOCOMOTIVE_BIAS = 0x80,
    LOCOMOTIVE_EXPONENT_OF_INTEGERS = LOCOMOTIVE_BIAS + 32, /* where the mantissa has no fraction */
    LOCOMOTIVE_CYCLES_PER_US = 4,
    LOCOMOTIVE_FROM_BYTES_US = 62, /* before normalising */
    LOCOMOTIVE_JUMP_US = 55,       /* a CALL of the jump block, and the way back */
};

static inline void locomotive_spend(NumberWork *work, unsigned microseconds) {
    work->cycles += microseconds * LOCOMOTIVE_CYCLES_PER_US;
}

/* Adds the time of a part that was worked out on its own, to tell its error from earlier ones. */
static inline NumberError locomotive_take_over(NumberWork *work, NumberWork part) {
    work->cycles += part.cycles;
    return part.error;
}

static inline Number locomotive_negated(Number value) {
    value.negative = !value.negative;
    return value;
}

static inline Number locomotive_zeroed(Number value) {
    value.exponent = 0;
    return value;
}

static inline int locomotive_sign_of(Number value) {
    return number_is_zero(value) ? 0 : value.negative ? -1 : 1;
}

/* Records the error, and gives the largest number. */
static inline Number locomotive_largest(bool negative, NumberError error, NumberWork *work) {
    number_fail(work, error);
    return (Number){.mantissa = UINT32_MAX, .exponent = UINT8_MAX, .negative = negative};
}

/* Rounds 40 bits, of which the highest has the weight of a mantissa's top bit at `exponent`. */
Number locomotive_normalize(uint64_t bits, unsigned exponent, bool negative, NumberWork *work);
Number locomotive_from_word(uint16_t magnitude, bool negative, NumberWork *work);

Number locomotive_plus(Number target, Number other, NumberWork *work);
Number locomotive_times(Number target, Number other, NumberWork *work);
Number locomotive_over(Number target, Number divisor, NumberWork *work);
int locomotive_order(Number left, Number right, NumberWork *work);
Number locomotive_times_power_of_ten(Number value, int exponent, NumberWork *work);

/* A number's magnitude, cut at the point. */
typedef struct LocomotiveWhole {
    uint32_t magnitude;
    uint8_t fraction; /* its first eight bits; the lowest also stands for bytes further down */
    bool negative;
    bool fits; /* in 32 bits; if not, nothing else is set */
} LocomotiveWhole;

typedef enum LocomotiveRounding {
    LOCOMOTIVE_TOWARDS_ZERO,
    LOCOMOTIVE_DOWN,
    LOCOMOTIVE_TO_NEAREST,
} LocomotiveRounding;

LocomotiveWhole locomotive_whole(Number value, LocomotiveRounding rounding, NumberWork *work);
/* The nearest whole number, which `fits` only up to 65535. */
LocomotiveWhole locomotive_word(Number value, NumberWork *work);

static inline bool locomotive_fits_int16(uint64_t magnitude, bool negative) {
    return magnitude <= (uint64_t)INT16_MAX + negative;
}

static inline int16_t locomotive_int16(uint64_t magnitude, bool negative) {
    return (int16_t)(negative ? -(int32_t)magnitude : (int32_t)magnitude);
}

/* A number as `digits` times ten to the power of `exponent`. */
typedef struct LocomotiveDecimal {
    uint32_t digits; /* nine of them, unless the number is zero */
    int exponent;
    bool negative;
} LocomotiveDecimal;

LocomotiveDecimal locomotive_decimal(Number value, NumberWork *work);

#endif
