/* Powers, logarithms, angles and random numbers. The last digits depend on the original's constants
 * and on the order of its operations. */
#include "basic/numbers/locomotive_float_steps.h"

#include <stdlib.h>

#define LOCOMOTIVE_NEGATIVE(biased_exponent, bits)                                                 \
    { .mantissa = (bits), .exponent = (biased_exponent), .negative = true }

/* What the original takes besides its arithmetic. */
enum {
    COPY_US = 70,
    TERM_US = 50,
    TEST_US = 40,
    REDUCE_US = 90,
    LOGARITHM_US = 250,
    EXPONENTIAL_US = 170,
    POWER_US = 220,
    POWER_BIT_US = 30,
    SINE_US = 110,
    ARCTANGENT_US = 70,
    SEED_US = 128,
    RANDOM_US = 910,
    LAST_RANDOM_US = 33,
};

const Number locomotive_float_pi = LOCOMOTIVE_FLOAT(0x82, 0xC90FDAA2);

static const Number one = LOCOMOTIVE_FLOAT(0x81, 0x80000000);
static const Number half = LOCOMOTIVE_FLOAT(0x80, 0x80000000);
static const Number logarithm_of_two = LOCOMOTIVE_FLOAT(0x80, 0xB17217F8);

/* Zero, or below two to the power of `exponent`. */
static bool is_tiny(Number value, int exponent, NumberWork *work) {
    locomotive_spend(work, TEST_US);
    return value.exponent <= LOCOMOTIVE_BIAS + exponent;
}

static Number minus(Number target, Number other, NumberWork *work) {
    return locomotive_plus(target, locomotive_negated(other), work);
}

static Number squared(Number value, NumberWork *work) {
    locomotive_spend(work, COPY_US);
    return locomotive_times(value, value, work);
}

static Number reciprocal(Number value, NumberWork *work) {
    locomotive_spend(work, 2 * COPY_US);
    return locomotive_over(one, value, work);
}

static Number magnitude_of(Number value) {
    return locomotive_sign_of(value) < 0 ? locomotive_negated(value) : value;
}

static Number improper(Number value, NumberWork *work) {
    number_fail(work, NUMBER_ILLEGAL_QUANTITY);
    return value;
}

/* The coefficients run from the highest power down. */
static Number polynomial(Number x, const Number *series, size_t count, NumberWork *work) {
    Number sum = series[0];
    locomotive_spend(work, 2 * COPY_US + (unsigned)(count - 1) * TERM_US);
    for (size_t i = 1; i < count; i++) {
        sum = locomotive_plus(locomotive_times(sum, x, work), series[i], work);
    }
    return sum;
}

/* x times the series in x squared. */
static Number odd_polynomial(Number x, const Number *series, size_t count, NumberWork *work) {
    return locomotive_times(polynomial(squared(x, work), series, count, work), x, work);
}

/* Takes the nearest whole number off `*value`, if it fits in a word. */
static LocomotiveWhole reduce(Number *value, NumberWork *work) {
    LocomotiveWhole whole = locomotive_word(*value, work);
    locomotive_spend(work, REDUCE_US);
    if (whole.fits) {
        Number taken = locomotive_from_word((uint16_t)whole.magnitude, whole.negative, work);
        *value = minus(*value, taken, work);
    }
    return whole;
}

/* The binary logarithm of a positive number, times `factor`. */
static Number logarithm(Number value, Number factor, NumberWork *work) {
    static const Number root_of_half = LOCOMOTIVE_FLOAT(0x80, 0xB504F334);
    static const Number series[] = {
        LOCOMOTIVE_FLOAT(0x7F, 0xDE574B4C),
        LOCOMOTIVE_FLOAT(0x80, 0x939B080D),
        LOCOMOTIVE_FLOAT(0x80, 0xF6389323),
        LOCOMOTIVE_FLOAT(0x82, 0xB8AA3B20),
    };
    int exponent = value.exponent - LOCOMOTIVE_BIAS;
    value.exponent = LOCOMOTIVE_BIAS;
    if (locomotive_order(value, root_of_half, work) < 0) {
        value.exponent++;
        exponent--;
    }
    locomotive_spend(work, LOGARITHM_US);
    Number above = locomotive_plus(value, one, work);
    Number ratio = locomotive_over(minus(value, one, work), above, work);
    Number fraction = odd_polynomial(ratio, series, COUNT_OF(series), work);
    Number whole = locomotive_from_word((uint16_t)abs(exponent), exponent < 0, work);
    return locomotive_times(locomotive_plus(fraction, whole, work), factor, work);
}

static Number checked_logarithm(Number value, Number factor, NumberWork *work) {
    if (locomotive_float_sign(value, work) <= 0) {
        number_fail(work, NUMBER_OVERFLOW);
        return value;
    }
    return logarithm(value, factor, work);
}

Number locomotive_float_logarithm(Number value, NumberWork *work) {
    return checked_logarithm(value, logarithm_of_two, work);
}

Number locomotive_float_logarithm10(Number value, NumberWork *work) {
    static const Number common_logarithm_of_two = LOCOMOTIVE_FLOAT(0x7F, 0x9A209A85);
    return checked_logarithm(value, common_logarithm_of_two, work);
}

/* Two to the power of a fraction f is 2 * (1/2 + P / (Q - P)), with P odd and Q even in f. */
static Number exponential(Number value, NumberWork *work) {
    static const Number highest = LOCOMOTIVE_FLOAT(0x87, 0xB00F33C7);
    static const Number lowest = LOCOMOTIVE_NEGATIVE(0x87, 0xB17217F8);
    static const Number binary_logarithm_of_e = LOCOMOTIVE_FLOAT(0x81, 0xB8AA3B29);
    static const Number even_series[] = {
        LOCOMOTIVE_FLOAT(0x73, 0x8FEB32F4),
        LOCOMOTIVE_FLOAT(0x7B, 0xD2D5B808),
        LOCOMOTIVE_FLOAT(0x80, 0x80000000),
    };
    static const Number odd_series[] = {
        LOCOMOTIVE_FLOAT(0x78, 0x81DE6009),
        LOCOMOTIVE_FLOAT(0x7E, 0xB17217F8),
    };
    if (is_tiny(value, -31, work)) {
        locomotive_spend(work, COPY_US);
        return one;
    }
    if (locomotive_order(value, highest, work) >= 0) {
        return locomotive_largest(false, NUMBER_OVERFLOW, work);
    }
    if (locomotive_order(value, lowest, work) < 0) {
        return locomotive_zeroed(value);
    }
    locomotive_spend(work, EXPONENTIAL_US);
    Number fraction = locomotive_times(value, binary_logarithm_of_e, work);
    LocomotiveWhole whole = reduce(&fraction, work);
    Number square = squared(fraction, work);
    Number even = polynomial(square, even_series, COUNT_OF(even_series), work);
    Number odd = polynomial(square, odd_series, COUNT_OF(odd_series), work);
    odd = locomotive_times(odd, fraction, work);
    value = locomotive_plus(locomotive_over(odd, minus(even, odd, work), work), half, work);
    value.exponent =
        (uint8_t)(value.exponent + 1 + locomotive_int16(whole.magnitude, whole.negative));
    return value;
}

Number locomotive_float_exponential(Number value, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return exponential(value, work);
}

static Number power_by_logarithm(Number base, Number exponent, bool negative, NumberWork *work) {
    NumberWork part = {0};
    Number value = locomotive_times(logarithm(base, logarithm_of_two, &part), exponent, &part);
    if (part.error == NUMBER_OK) {
        value = exponential(value, &part);
    }
    number_fail(work, locomotive_take_over(work, part));
    return negative && part.error == NUMBER_OK ? locomotive_negated(value) : value;
}

static Number power_by_squaring(Number base, LocomotiveWhole exponent, bool negative,
                                NumberWork *work) {
    NumberWork part = {0};
    Number value = base;
    for (uint32_t bit = LOCOMOTIVE_TOP_BIT >> __builtin_clz(exponent.magnitude) >> 1;
         bit != 0 && part.error == NUMBER_OK; bit >>= 1) {
        locomotive_spend(work, POWER_BIT_US);
        value = squared(value, &part);
        if (exponent.magnitude & bit) {
            value = locomotive_times(value, base, &part);
        }
    }
    if (locomotive_take_over(work, part) == NUMBER_OVERFLOW) {
        return exponent.negative ? locomotive_zeroed(value)
                                 : locomotive_largest(negative, NUMBER_OVERFLOW, work);
    }
    if (exponent.negative) {
        part = (NumberWork){0};
        value = reciprocal(value, &part);
        number_fail(work, locomotive_take_over(work, part));
    }
    return negative && part.error == NUMBER_OK ? locomotive_negated(value) : value;
}

Number locomotive_float_power(Number left, Number right, NumberWork *work) {
    enum { HIGHEST_BY_SQUARING = 38 };
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + TEST_US + COPY_US);
    if (number_is_zero(right)) {
        return one;
    }
    if (number_is_zero(left)) {
        return right.negative ? locomotive_largest(false, NUMBER_DIVISION_BY_ZERO, work) : left;
    }
    locomotive_spend(work, POWER_US);
    Number base = magnitude_of(left);
    LocomotiveWhole whole = locomotive_whole(right, LOCOMOTIVE_TOWARDS_ZERO, work);
    if (!whole.fits || whole.fraction != 0) {
        return left.negative ? improper(base, work) : power_by_logarithm(base, right, false, work);
    }
    bool negative = left.negative && whole.magnitude % 2 == 1;
    return whole.magnitude <= HIGHEST_BY_SQUARING ? power_by_squaring(base, whole, negative, work)
                                                  : power_by_logarithm(base, right, negative, work);
}

Number locomotive_float_square_root(Number value, NumberWork *work) {
    return locomotive_float_power(value, half, work);
}

/* The angle is counted in half turns, and a cosine is the sine of a quarter turn more. */
static Number sine(Number angle, bool degrees, bool is_cosine, NumberWork *work) {
    static const Number half_turns_per_radian = LOCOMOTIVE_FLOAT(0x7F, 0xA2F9836E);
    static const Number half_turns_per_degree = LOCOMOTIVE_FLOAT(0x79, 0xB60B60B6);
    static const Number radians_per_degree = LOCOMOTIVE_FLOAT(0x7B, 0x8EFA3513);
    static const Number series[] = {
        LOCOMOTIVE_NEGATIVE(0x6E, 0xE61A2D1B), LOCOMOTIVE_FLOAT(0x74, 0xA807FBF8),
        LOCOMOTIVE_NEGATIVE(0x79, 0x99688901), LOCOMOTIVE_FLOAT(0x7D, 0xA335DFE1),
        LOCOMOTIVE_NEGATIVE(0x80, 0xA55DE728), LOCOMOTIVE_FLOAT(0x81, 0xC90FDAA2),
    };
    if (is_tiny(angle, degrees ? -10 : -16, work)) {
        locomotive_spend(work, TEST_US);
        return is_cosine ? one
               : degrees ? locomotive_times(angle, radians_per_degree, work)
                         : angle;
    }
    locomotive_spend(work, SINE_US);
    angle = locomotive_times(angle, degrees ? half_turns_per_degree : half_turns_per_radian, work);
    if (is_cosine) {
        angle = locomotive_plus(angle, half, work);
    }
    LocomotiveWhole half_turns = reduce(&angle, work);
    if (!half_turns.fits) {
        return improper(angle, work);
    }
    if (half_turns.magnitude % 2 == 1) {
        angle = locomotive_negated(angle);
    }
    if (is_tiny(angle, -24, work)) {
        return locomotive_zeroed(angle);
    }
    angle.exponent++;
    return odd_polynomial(angle, series, COUNT_OF(series), work);
}

Number locomotive_float_sine(Number angle, bool degrees, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return sine(angle, degrees, false, work);
}

Number locomotive_float_cosine(Number angle, bool degrees, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + TEST_US);
    return sine(magnitude_of(angle), degrees, true, work);
}

Number locomotive_float_tangent(Number angle, bool degrees, NumberWork *work) {
    NumberWork part = {0};
    Number cosine = locomotive_float_cosine(angle, degrees, &part);
    locomotive_spend(work, COPY_US + TEST_US);
    if (locomotive_take_over(work, part) != NUMBER_OK) {
        return improper(angle, work);
    }
    return locomotive_over(sine(angle, degrees, false, work), cosine, work);
}

Number locomotive_float_arctangent(Number value, bool degrees, NumberWork *work) {
    static const Number half_pi = LOCOMOTIVE_FLOAT(0x81, 0xC90FDAA2);
    static const Number degrees_per_radian = LOCOMOTIVE_FLOAT(0x86, 0xE52EE0D3);
    static const Number series[] = {
        LOCOMOTIVE_FLOAT(0x77, 0x8F03C1FF), LOCOMOTIVE_NEGATIVE(0x79, 0xEBE8FC83),
        LOCOMOTIVE_FLOAT(0x7B, 0xB678CA6F), LOCOMOTIVE_NEGATIVE(0x7C, 0xB5B03ED5),
        LOCOMOTIVE_FLOAT(0x7D, 0x898BC1B0), LOCOMOTIVE_NEGATIVE(0x7D, 0xB432E8AF),
        LOCOMOTIVE_FLOAT(0x7D, 0xE2656C74), LOCOMOTIVE_NEGATIVE(0x7E, 0x9237F5D1),
        LOCOMOTIVE_FLOAT(0x7E, 0xCCCBC37A), LOCOMOTIVE_NEGATIVE(0x7F, 0xAAAAA783),
        LOCOMOTIVE_FLOAT(0x80, 0xFFFFFFFE),
    };
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + ARCTANGENT_US);
    Number angle = magnitude_of(value);
    if (angle.exponent > LOCOMOTIVE_BIAS) {
        angle = odd_polynomial(reciprocal(angle, work), series, COUNT_OF(series), work);
        angle = locomotive_plus(locomotive_negated(angle), half_pi, work);
    } else if (!is_tiny(angle, -16, work)) {
        angle = odd_polynomial(angle, series, COUNT_OF(series), work);
    }
    if (degrees) {
        angle = locomotive_times(angle, degrees_per_radian, work);
    }
    return locomotive_sign_of(value) < 0 ? locomotive_negated(angle) : angle;
}

uint32_t locomotive_float_seed(Number value, NumberWork *work) {
    uint8_t bytes[LOCOMOTIVE_FLOAT_SIZE];
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + SEED_US);
    locomotive_float_pack(value, bytes);
    return LOCOMOTIVE_FLOAT_FIRST_SEED ^ (number_is_zero(value) ? 0 : read_le32(bytes));
}

/* Nearly a linear congruence, with the halves of the first seed as its constants. */
Number locomotive_float_random(uint32_t *seed, NumberWork *work) {
    enum {
        FIRST_HIGH = LOCOMOTIVE_FLOAT_FIRST_SEED >> 16,
        FIRST_LOW = LOCOMOTIVE_FLOAT_FIRST_SEED & UINT16_MAX,
    };
    *seed = (*seed + 1) * FIRST_HIGH + (((*seed >> 16) + 1) * FIRST_LOW << 16);
    locomotive_spend(work, RANDOM_US);
    return locomotive_float_last_random(*seed, work);
}

Number locomotive_float_last_random(uint32_t seed, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + LAST_RANDOM_US);
    return locomotive_normalize((uint64_t)seed << 8, LOCOMOTIVE_BIAS, false, work);
}
