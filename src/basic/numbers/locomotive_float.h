/* The CPC's five-byte float, bit for bit as the 6128's firmware and BASIC compute it.
 *
 * In memory: a mantissa of 32 bits in [0.5, 1), low byte first, with the sign in place of its top
 * bit, then an exponent with a bias of 128 (0 makes the number zero, whatever comes before). Every
 * result is rounded to that, so a Number's `extension` is always 0.
 *
 * Unlike in other formats, a result still counts after an overflow or a division by zero: it is the
 * largest number with the right sign, with which BASIC goes on after a warning. An illegal quantity
 * is BASIC's "Improper argument".
 *
 * Cycles are the Z80's, four to the microsecond, from a CALL of the jump block to its return. */
#ifndef BASIC_NUMBERS_LOCOMOTIVE_FLOAT_H
#define BASIC_NUMBERS_LOCOMOTIVE_FLOAT_H

#include "basic/numbers/number.h"

enum { LOCOMOTIVE_FLOAT_SIZE = 5 };

extern const Number locomotive_float_pi;

/* Between the two forms, in no time. */
static inline Number locomotive_float_unpack(const uint8_t *bytes) {
    return (Number){.mantissa = read_le32(bytes) | 0x80000000U,
                    .exponent = bytes[4],
                    .negative = bytes[3] >= 0x80};
}

static inline void locomotive_float_pack(Number value, uint8_t *bytes) {
    write_le32(bytes, (value.mantissa & 0x7FFFFFFFU) | (uint32_t)value.negative << 31);
    bytes[4] = value.exponent;
}

/* Arithmetic. */

NumberOperator locomotive_float_add, locomotive_float_subtract;
NumberOperator locomotive_float_multiply, locomotive_float_divide, locomotive_float_power;
/* -1, 0 or 1 as `left` is below, equal to or above `right`. */
int locomotive_float_compare(Number left, Number right, NumberWork *work);
/* SGN: -1, 0 or 1. */
int locomotive_float_sign(Number value, NumberWork *work);
NumberFunction locomotive_float_negate, locomotive_float_absolute;
/* Multiplies by ten to the power of `exponent`, from -128 to 127. */
Number locomotive_float_scale(Number value, int exponent, NumberWork *work);

/* Conversions. Those to integers round to the nearest, and their overflow is an error in BASIC. */

Number locomotive_float_from_integer(int32_t value, NumberWork *work);
/* CINT, or a value for an integer variable: -32768 to 32767. */
int16_t locomotive_float_to_int16(Number value, NumberWork *work);
/* UNT, or an address: -32768 to 65535. */
uint16_t locomotive_float_to_address(Number value, NumberWork *work);

/* The result of an operation that gives an integer where it can. */
typedef struct LocomotiveNumber {
    Number real;
    int16_t integer;
    bool is_real;
} LocomotiveNumber;

/* INT, FIX and ROUND of a real. BASIC allows ROUND from -39 to 39 `places`, by default 0. It
 * leaves an integer as it is, or for negative places rounds it as a real and applies CINT. */
LocomotiveNumber locomotive_float_int(Number value, NumberWork *work);
LocomotiveNumber locomotive_float_fix(Number value, NumberWork *work);
LocomotiveNumber locomotive_float_round(Number value, int places, NumberWork *work);

/* Functions. */

NumberFunction locomotive_float_square_root, locomotive_float_exponential;
/* Of a number that is not positive, an overflow that leaves it as it is. */
NumberFunction locomotive_float_logarithm, locomotive_float_logarithm10;
Number locomotive_float_sine(Number angle, bool degrees, NumberWork *work);
Number locomotive_float_cosine(Number angle, bool degrees, NumberWork *work);
Number locomotive_float_tangent(Number angle, bool degrees, NumberWork *work);
Number locomotive_float_arctangent(Number value, bool degrees, NumberWork *work);

/* Random numbers. The firmware keeps the seed, and whether angles are in degrees: see
 * firmware/cpc/maths.h. RND of a negative number is RANDOMIZE with it, and then RND. */

#define LOCOMOTIVE_FLOAT_FIRST_SEED UINT32_C(0x89656C07)
/* The seed after RANDOMIZE. */
uint32_t locomotive_float_seed(Number value, NumberWork *work);
/* RND, which moves the seed on. */
Number locomotive_float_random(uint32_t *seed, NumberWork *work);
/* RND(0). */
Number locomotive_float_last_random(uint32_t seed, NumberWork *work);

#endif
