/* Commodore's five-byte float, bit for bit as BASIC 2.0 computes it, faults included.
 *
 * In memory: an exponent with a bias of 128 (0 makes the number zero, whatever follows), then a
 * mantissa of 32 bits in [0.5, 1), high byte first, with the sign in place of its top bit. A Number
 * is the original's accumulator, and its `extension` the rounding byte. An operator's `right` is
 * the accumulator; its `left` is the second register, which has no rounding byte.
 *
 * Cycles are those of the original's routine from its entry to its return. For an operator they
 * leave out fetching `left`. */
#ifndef BASIC_NUMBERS_CBM_FLOAT_H
#define BASIC_NUMBERS_CBM_FLOAT_H

#include "basic/numbers/number.h"

enum { CBM_FLOAT_SIZE = 5 };

extern const NumberFormat cbm_float_format;

/* The token for pi, and the seed of RND after a cold start. */
extern const uint8_t cbm_float_pi[CBM_FLOAT_SIZE];
extern const uint8_t cbm_float_first_seed[CBM_FLOAT_SIZE];

/* Between the two forms, in no time. Packing drops the rounding byte. */
static inline Number cbm_float_unpack(const uint8_t *bytes) {
    return (Number){.mantissa = read_be32(bytes + 1) | 0x80000000U,
                    .exponent = bytes[0],
                    .negative = bytes[1] >= 0x80};
}

static inline void cbm_float_pack(Number value, uint8_t *bytes) {
    bytes[0] = value.exponent;
    bytes[1] = (uint8_t)(value.mantissa >> 24 & (value.negative ? 0xFF : 0x7F));
    bytes[2] = (uint8_t)(value.mantissa >> 16);
    bytes[3] = (uint8_t)(value.mantissa >> 8);
    bytes[4] = (uint8_t)value.mantissa;
}

Number cbm_float_load(const uint8_t *bytes, NumberWork *work);
/* Rounds and packs, and returns what is left in the accumulator. After an overflow it writes
 * nothing. */
Number cbm_float_store(Number value, uint8_t *bytes, NumberWork *work);
/* The result has a rounding byte of 0. */
Number cbm_float_round(Number value, NumberWork *work);

Number cbm_float_from_integer(int32_t value, NumberWork *work);
/* Rounds down. Beyond 32 bits, the nearest limit. */
int32_t cbm_float_to_integer(Number value, NumberWork *work);
/* The same for an integer variable, a subscript or an operand of AND; else an illegal quantity. */
int16_t cbm_float_to_int16(Number value, NumberWork *work);
/* The same for an address, 0 to 65535. */
uint16_t cbm_float_to_address(Number value, NumberWork *work);

/* Reads a sign, digits, a point and an exponent, whose sign may be a token. Spaces are skipped
 * anywhere, so `*used` is the offset of the first other byte that is no part of the number. The
 * cycles include fetching each character after the first through CHRGET. */
Number cbm_float_parse(ab_bytes text, size_t *used, NumberWork *work);
/* The text starts with a space or a minus sign. */
size_t cbm_float_print(Number value, char text[NUMBER_TEXT_SIZE], NumberWork *work);

NumberOperator cbm_float_add, cbm_float_subtract, cbm_float_multiply, cbm_float_divide;
NumberOperator cbm_float_power;
/* -1, 0 or 1 as `left` is below, equal to or above `right`. */
int cbm_float_compare(Number left, Number right, NumberWork *work);

NumberFunction cbm_float_negate, cbm_float_absolute, cbm_float_sign, cbm_float_floor;
NumberFunction cbm_float_square_root, cbm_float_logarithm, cbm_float_exponential;
NumberFunction cbm_float_sine, cbm_float_cosine, cbm_float_tangent, cbm_float_arctangent;

/* RND, which replaces `seed` by its result. `timers` counts only if `argument` is zero: it holds
 * the bytes at offsets 4, 5, 8 and 9 from the KERNAL's I/O base, the first one highest. */
Number cbm_float_random(Number argument, uint8_t seed[CBM_FLOAT_SIZE], uint32_t timers,
                        NumberWork *work);

#endif
