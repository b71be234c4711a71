/* The constants and lesser steps of Commodore's float, which its functions share with the ROM's
 * entries. */
#ifndef BASIC_NUMBERS_CBM_FLOAT_STEPS_H
#define BASIC_NUMBERS_CBM_FLOAT_STEPS_H

#include "basic/numbers/cbm_float.h"

enum {
    CBM_FLOAT_BIAS = 0x80,
    CBM_FLOAT_EXPONENT_OF_ONE = CBM_FLOAT_BIAS + 1,
    CBM_FLOAT_EXPONENT_OF_INTEGERS = CBM_FLOAT_BIAS + 32, /* where the mantissa has no fraction */
    CBM_FLOAT_CALL_CYCLES = 6,
};

typedef uint8_t CbmPacked[CBM_FLOAT_SIZE];

/* Each group lies in the ROM in this order. A series is its degree, then its coefficients from the
 * highest power down. */
typedef struct CbmFloatConstants {
    CbmPacked lowest_int16;
    struct {
        CbmPacked one;
        uint8_t series[1 + 4 * CBM_FLOAT_SIZE];
        CbmPacked root_of_half, root_of_two, minus_half, of_two;
    } logarithm;
    CbmPacked ten;
    struct {
        CbmPacked highest_of_eight_digits, highest_of_nine_digits, billion;
    } printing;
    CbmPacked half;
    struct {
        CbmPacked binary_logarithm_of_e;
        uint8_t series[1 + 8 * CBM_FLOAT_SIZE];
    } exponential;
    struct {
        CbmPacked factor, increment;
    } random;
    struct {
        CbmPacked half_pi, two_pi, quarter;
        uint8_t series[1 + 6 * CBM_FLOAT_SIZE];
    } sine;
    uint8_t arctangent_series[1 + 12 * CBM_FLOAT_SIZE];
} CbmFloatConstants;

extern const CbmFloatConstants cbm_float_constants;

/* The mantissa and the rounding byte as one integer of 40 bits. */
static inline uint64_t cbm_float_bits(Number value) {
    return (uint64_t)value.mantissa << 8 | value.extension;
}

static inline Number cbm_float_with_bits(Number value, uint64_t bits) {
    value.mantissa = (uint32_t)(bits >> 8);
    value.extension = (uint8_t)bits;
    return value;
}

/* What becomes of the accumulator on underflow: the mantissa stays, and shows in a variable. */
static inline Number cbm_float_zeroed(Number value) {
    value.exponent = 0;
    value.negative = false;
    return value;
}

/* Unpacks an operator's left operand. */
Number cbm_float_fetch(const uint8_t *bytes, NumberWork *work);
/* Rounds the accumulator and copies it to the second register. */
Number cbm_float_copy(Number value, NumberWork *work);
/* Shifts the mantissa up until its top bit is set. */
NumberFunction cbm_float_normalize;
/* Adds one to the mantissa. */
NumberFunction cbm_float_increment;
/* The exponent and sign of a product go into `*value`. False if that settles it as zero or as an
 * overflow. */
bool cbm_float_add_exponent(Number *value, uint8_t exponent, bool negative, NumberWork *work);

NumberFunction cbm_float_times_ten;
/* The result is positive. */
NumberFunction cbm_float_tenth;
Number cbm_float_add_integer(Number value, int8_t integer, NumberWork *work);

/* RND's last step: the mantissa, with the exponent below it, as a fraction. */
NumberFunction cbm_float_random_fraction;

Number cbm_float_polynomial(Number x, const uint8_t *series, NumberWork *work);
/* x times the series in x squared. */
Number cbm_float_odd_polynomial(Number x, const uint8_t *series, NumberWork *work);

#endif
