/* The four operations, comparing and scaling. */
#include "basic/numbers/locomotive_float_steps.h"

#define TOP_OF_40_BITS (UINT64_C(1) << 39)

/* What the original's steps take. It shifts by bytes where it can, and then by bits. */
enum {
    ROUND_US = 36,
    NORMALIZE_US = 26,
    SHIFT_BYTE_US = 15,
    SHIFT_BIT_US = 15,
    ADD_NOTHING_US = 70,
    ADD_US = 172,
    ADD_CARRY_US = 19,
    ADD_TURN_ROUND_US = 21,
    ZERO_OPERAND_US = 75,
    MULTIPLY_US = 320,
    MULTIPLY_BYTE_US = 136,
    MULTIPLY_ONE_BIT_US = 27,
    DIVIDE_US = 950,
    DIVIDE_ONE_BIT_US = 23,
    COMPARE_US = 45,
    COMPARE_MANTISSAS_US = 27,
    COMPARE_BYTE_US = 12,
    SIGN_US = 31,
    SCALE_US = 10,
    SCALE_STEP_US = 32,
};

/* Rounds by the highest of the eight bits below the mantissa. */
static ALWAYS_INLINE Number rounded(uint64_t bits, unsigned exponent, bool negative,
                                    NumberWork *work) {
    uint64_t mantissa = (bits + 0x80) >> 8;
    locomotive_spend(work, ROUND_US);
    if (UNLIKELY(mantissa > UINT32_MAX)) {
        mantissa >>= 1;
        exponent++;
    }
    if (UNLIKELY(exponent > UINT8_MAX)) {
        return locomotive_largest(negative, NUMBER_OVERFLOW, work);
    }
    return (Number){
        .mantissa = (uint32_t)mantissa, .exponent = (uint8_t)exponent, .negative = negative};
}

static unsigned shift_time(unsigned shift) {
    return shift / 8 * SHIFT_BYTE_US + shift % 8 * SHIFT_BIT_US;
}

/* What a zero leaves in the mantissa, as in a program's constant 0.0. The original stops shifting
 * when the exponent runs out, and before its first shift by a byte has the exponent on top. */
static Number underflowed(uint64_t bits, unsigned shift, unsigned exponent, bool negative,
                          NumberWork *work) {
    if (bits == 0 || (shift >= 8 && exponent <= 8)) {
        bits |= (uint64_t)exponent << 32;
    } else {
        bits <<= exponent <= shift / 8 * 8 ? (exponent - 1) / 8 * 8 : exponent - 1;
    }
    Number value = rounded(bits, 0, negative, work);
    value.negative = negative && value.mantissa >= LOCOMOTIVE_TOP_BIT;
    value.mantissa |= LOCOMOTIVE_TOP_BIT;
    return value;
}

Number locomotive_normalize(uint64_t bits, unsigned exponent, bool negative, NumberWork *work) {
    unsigned shift = bits == 0 ? 0 : (unsigned)__builtin_clzll(bits) - 24;
    locomotive_spend(work, NORMALIZE_US + shift_time(shift));
    if (bits == 0 || UNLIKELY(shift >= exponent)) {
        return underflowed(bits, shift, exponent, negative, work);
    }
    return rounded(bits << shift, exponent - shift, negative, work);
}

static ALWAYS_INLINE Number add_to_larger(Number larger, Number smaller, NumberWork *work) {
    enum { LONGEST_SHIFT = 32 };
    unsigned shift = larger.exponent - smaller.exponent;
    if (number_is_zero(smaller) || shift > LONGEST_SHIFT) {
        locomotive_spend(work, ADD_NOTHING_US);
        return larger;
    }
    locomotive_spend(work, ADD_US + shift_time(shift));
    uint64_t bits = (uint64_t)larger.mantissa << 8;
    uint64_t aligned = (uint64_t)smaller.mantissa << 8 >> shift;
    if (larger.negative == smaller.negative) {
        unsigned carry = (unsigned)((bits + aligned) >> 40);
        locomotive_spend(work, carry * ADD_CARRY_US);
        return rounded((bits + aligned) >> carry, larger.exponent + carry, larger.negative, work);
    }
    if (bits < aligned) {
        locomotive_spend(work, ADD_TURN_ROUND_US);
        return locomotive_normalize(aligned - bits, larger.exponent, smaller.negative, work);
    }
    return locomotive_normalize(bits - aligned, larger.exponent, larger.negative, work);
}

Number locomotive_plus(Number target, Number other, NumberWork *work) {
    bool swapped = target.exponent < other.exponent;
    return add_to_larger(swapped ? other : target, swapped ? target : other, work);
}

static unsigned count_ones(uint32_t bits) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return ((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

/* The original skips each zero byte of the multiplier. */
static unsigned multiplying_time(uint32_t multiplier) {
    unsigned bytes = (unsigned)(((multiplier & 0xFF) != 0) + ((multiplier & 0xFF00) != 0) +
                                ((multiplier & 0xFF0000) != 0));
    return MULTIPLY_US + bytes * MULTIPLY_BYTE_US + count_ones(multiplier) * MULTIPLY_ONE_BIT_US;
}

Number locomotive_times(Number target, Number other, NumberWork *work) {
    int exponent = target.exponent + other.exponent - LOCOMOTIVE_BIAS;
    bool negative = target.negative != other.negative;
    if (number_is_zero(target) || number_is_zero(other) || exponent <= 0) {
        locomotive_spend(work, ZERO_OPERAND_US);
        return locomotive_zeroed(target);
    }
    if (UNLIKELY(exponent > UINT8_MAX + 1)) {
        locomotive_spend(work, ZERO_OPERAND_US + ROUND_US);
        return locomotive_largest(negative, NUMBER_OVERFLOW, work);
    }
    locomotive_spend(work, multiplying_time(other.mantissa));
    uint64_t bits = (uint64_t)target.mantissa * other.mantissa >> 24;
    unsigned shift = bits < TOP_OF_40_BITS;
    if (UNLIKELY(exponent == (int)shift)) {
        /* By now the original has put the mantissa's top bit in place of the sign. */
        target.negative = true;
        return locomotive_zeroed(target);
    }
    return rounded(bits << shift, (unsigned)exponent - shift, negative, work);
}

Number locomotive_over(Number target, Number divisor, NumberWork *work) {
    int exponent = target.exponent - divisor.exponent + LOCOMOTIVE_BIAS + 1;
    if (UNLIKELY(number_is_zero(divisor))) {
        locomotive_spend(work, ZERO_OPERAND_US);
        return locomotive_largest(target.negative, NUMBER_DIVISION_BY_ZERO, work);
    }
    if (number_is_zero(target) || exponent <= 0) {
        locomotive_spend(work, ZERO_OPERAND_US);
        return locomotive_zeroed(target);
    }
    unsigned shift = target.mantissa < divisor.mantissa;
    uint64_t dividend = (uint64_t)target.mantissa << (31 + shift);
    uint64_t quotient = dividend / divisor.mantissa;
    bool half = dividend % divisor.mantissa * 2 >= divisor.mantissa;
    locomotive_spend(work, DIVIDE_US + count_ones((uint32_t)quotient) * DIVIDE_ONE_BIT_US);
    return rounded(quotient << 8 | (unsigned)half << 7, (unsigned)exponent - shift,
                   target.negative != divisor.negative, work);
}

int locomotive_order(Number left, Number right, NumberWork *work) {
    locomotive_spend(work, COMPARE_US);
    if (left.exponent != right.exponent) {
        return left.exponent > right.exponent ? locomotive_sign_of(left)
                                              : -locomotive_sign_of(right);
    }
    if (number_is_zero(left) || left.negative != right.negative) {
        return locomotive_sign_of(left);
    }
    unsigned equal_bytes = (unsigned)__builtin_clz((left.mantissa ^ right.mantissa) | 1) / 8;
    locomotive_spend(work, COMPARE_MANTISSAS_US + equal_bytes * COMPARE_BYTE_US);
    int order = (left.mantissa > right.mantissa) - (left.mantissa < right.mantissa);
    return left.negative ? -order : order;
}

Number locomotive_times_power_of_ten(Number value, int exponent, NumberWork *work) {
    /* Every power of ten that a mantissa holds exactly. */
    static const Number powers[] = {
        LOCOMOTIVE_FLOAT(0x84, 0xA0000000), LOCOMOTIVE_FLOAT(0x87, 0xC8000000),
        LOCOMOTIVE_FLOAT(0x8A, 0xFA000000), LOCOMOTIVE_FLOAT(0x8E, 0x9C400000),
        LOCOMOTIVE_FLOAT(0x91, 0xC3500000), LOCOMOTIVE_FLOAT(0x94, 0xF4240000),
        LOCOMOTIVE_FLOAT(0x98, 0x98968000), LOCOMOTIVE_FLOAT(0x9B, 0xBEBC2000),
        LOCOMOTIVE_FLOAT(0x9E, 0xEE6B2800), LOCOMOTIVE_FLOAT(0xA2, 0x9502F900),
        LOCOMOTIVE_FLOAT(0xA5, 0xBA43B740), LOCOMOTIVE_FLOAT(0xA8, 0xE8D4A510),
        LOCOMOTIVE_FLOAT(0xAC, 0x9184E72A),
    };
    locomotive_spend(work, SCALE_US);
    for (size_t left = (size_t)(exponent < 0 ? -exponent : exponent); left > 0;) {
        size_t step = MIN(left, COUNT_OF(powers));
        locomotive_spend(work, SCALE_STEP_US);
        value = exponent < 0 ? locomotive_over(value, powers[step - 1], work)
                             : locomotive_times(value, powers[step - 1], work);
        left -= step;
    }
    return value;
}

/* Except in a division, BASIC makes the right operand the target. */

Number locomotive_float_add(Number left, Number right, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return locomotive_plus(right, left, work);
}

Number locomotive_float_subtract(Number left, Number right, NumberWork *work) {
    return locomotive_float_add(left, locomotive_negated(right), work);
}

Number locomotive_float_multiply(Number left, Number right, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return locomotive_times(right, left, work);
}

Number locomotive_float_divide(Number left, Number right, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return locomotive_over(left, right, work);
}

int locomotive_float_compare(Number left, Number right, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return locomotive_order(left, right, work);
}

int locomotive_float_sign(Number value, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + SIGN_US);
    return locomotive_sign_of(value);
}

Number locomotive_float_negate(Number value, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + SIGN_US);
    return locomotive_negated(value);
}

Number locomotive_float_absolute(Number value, NumberWork *work) {
    return locomotive_float_sign(value, work) < 0 ? locomotive_float_negate(value, work) : value;
}

Number locomotive_float_scale(Number value, int exponent, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return locomotive_times_power_of_ten(value, exponent, work);
}
