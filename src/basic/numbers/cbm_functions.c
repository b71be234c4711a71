/* Powers, logarithms, trigonometry and RND. Each rounds exactly where the original does, since the
 * printed digits depend on it. */
#include "basic/numbers/cbm_float_steps.h"

#include <string.h>

/* What the original spends between the steps that count their own time. */
enum {
    STEP_CYCLES = 16,
    TERM_CYCLES = 34,
    LOGARITHM_CYCLES = 50,
    EXPONENTIAL_CYCLES = 290,
    POWER_CYCLES = 50,
    SINE_CYCLES = 70,
    ARCTANGENT_CYCLES = 50,
    RANDOM_CYCLES = 60,
    RANDOM_FRACTION_CYCLES = 30,
};

static const CbmFloatConstants *const constants = &cbm_float_constants;

/* The operation with a number in memory on its left. */
static Number apply(const uint8_t *left, NumberOperator *operation, Number right,
                    NumberWork *work) {
    work->cycles += STEP_CYCLES;
    return operation(cbm_float_fetch(left, work), right, work);
}

/* Stores as cbm_float_store does, but leaves defined bytes after an error too. */
static Number keep(Number value, CbmPacked bytes, NumberWork *work) {
    memset(bytes, 0, CBM_FLOAT_SIZE);
    work->cycles += STEP_CYCLES;
    return cbm_float_store(value, bytes, work);
}

Number cbm_float_polynomial(Number x, const uint8_t *series, NumberWork *work) {
    CbmPacked kept;
    Number sum = keep(x, kept, work);
    const uint8_t *coefficient = series + 1;
    const uint8_t *factor = coefficient;
    /* A degree of 0 counts as 256. */
    for (unsigned terms = (series[0] - 1U) % 0x100 + 1; terms > 0; terms--) {
        coefficient += CBM_FLOAT_SIZE;
        sum = apply(coefficient, cbm_float_add, apply(factor, cbm_float_multiply, sum, work), work);
        factor = kept;
        work->cycles += TERM_CYCLES;
    }
    return sum;
}

Number cbm_float_odd_polynomial(Number x, const uint8_t *series, NumberWork *work) {
    CbmPacked kept;
    x = keep(x, kept, work);
    Number sum = cbm_float_polynomial(apply(kept, cbm_float_multiply, x, work), series, work);
    return apply(kept, cbm_float_multiply, sum, work);
}

Number cbm_float_logarithm(Number value, NumberWork *work) {
    if (number_is_zero(value) || value.negative) {
        number_fail(work, NUMBER_ILLEGAL_QUANTITY);
        return value;
    }
    work->cycles += LOGARITHM_CYCLES;
    int8_t power_of_two = (int8_t)(value.exponent - CBM_FLOAT_BIAS);
    value.exponent = CBM_FLOAT_BIAS;
    /* The series is in (m - r) / (m + r), for the mantissa m and the root r of one half. */
    value = apply(constants->logarithm.root_of_half, cbm_float_add, value, work);
    value = apply(constants->logarithm.root_of_two, cbm_float_divide, value, work);
    value = apply(constants->logarithm.one, cbm_float_subtract, value, work);
    value = cbm_float_odd_polynomial(value, constants->logarithm.series, work);
    value = apply(constants->logarithm.minus_half, cbm_float_add, value, work);
    value = cbm_float_add_integer(value, power_of_two, work);
    return apply(constants->logarithm.of_two, cbm_float_multiply, value, work);
}

/* The low byte of a whole number's two's complement. */
static uint8_t low_byte(Number whole) {
    NumberWork free_of_charge = {0};
    bool fits = whole.exponent < CBM_FLOAT_EXPONENT_OF_INTEGERS;
    return fits ? (uint8_t)cbm_float_to_integer(whole, &free_of_charge) : 0;
}

/* For a power of two beyond the exponent's range. */
static Number out_of_range(Number power, NumberWork *work) {
    if (!power.negative) {
        number_fail(work, NUMBER_OVERFLOW);
    }
    return cbm_float_zeroed(power);
}

Number cbm_float_exponential(Number value, NumberWork *work) {
    enum { ROUNDING_NUDGE = 0x50 };
    Number power =
        apply(constants->exponential.binary_logarithm_of_e, cbm_float_multiply, value, work);
    unsigned extension = power.extension + (unsigned)ROUNDING_NUDGE;
    if (extension > UINT8_MAX) {
        power = cbm_float_increment(power, work);
    }
    power.extension = 0;
    if (power.exponent >= CBM_FLOAT_BIAS + 8) {
        work->cycles += EXPONENTIAL_CYCLES / 2;
        return out_of_range(power, work);
    }
    work->cycles += EXPONENTIAL_CYCLES;
    Number whole = cbm_float_floor(power, work);
    uint8_t scale = (uint8_t)(low_byte(whole) + CBM_FLOAT_BIAS);
    if (scale == UINT8_MAX) {
        return out_of_range(whole, work);
    }
    power.extension = (uint8_t)extension;
    Number fraction = cbm_float_negate(cbm_float_subtract(whole, power, work), work);
    Number result = cbm_float_polynomial(fraction, constants->exponential.series, work);
    cbm_float_add_exponent(&result, scale, false, work);
    return result;
}

Number cbm_float_power(Number left, Number right, NumberWork *work) {
    if (number_is_zero(right)) {
        return cbm_float_exponential(right, work);
    }
    if (number_is_zero(left)) {
        work->cycles += 2 * STEP_CYCLES;
        return cbm_float_zeroed(right);
    }
    work->cycles += POWER_CYCLES;
    CbmPacked exponent;
    right = keep(right, exponent, work);
    bool is_odd = false;
    if (left.negative) {
        Number whole = cbm_float_floor(right, work);
        /* A base that stays negative is the logarithm's illegal quantity. */
        left.negative = cbm_float_compare(right, whole, work) != 0;
        is_odd = low_byte(whole) & 1;
    }
    /* Moving the base to the accumulator is as adding zero to it. */
    Number logarithm = cbm_float_logarithm(cbm_float_add(left, (Number){0}, work), work);
    Number result =
        cbm_float_exponential(apply(exponent, cbm_float_multiply, logarithm, work), work);
    return is_odd ? cbm_float_negate(result, work) : result;
}

Number cbm_float_square_root(Number value, NumberWork *work) {
    value = cbm_float_copy(value, work);
    work->cycles += STEP_CYCLES + CBM_FLOAT_CALL_CYCLES;
    return cbm_float_power(value, cbm_float_load(constants->half, work), work);
}

/* An angle in turns, brought to within a quarter turn of zero with the same sine. */
typedef struct Folded {
    Number turns;
    bool cosine_is_negative;
} Folded;

/* A quarter turn less `turns`, whose sine is their cosine. */
static Number complement(Number turns, bool negated, NumberWork *work) {
    turns = apply(constants->sine.quarter, cbm_float_add, cbm_float_negate(turns, work), work);
    return negated ? cbm_float_negate(turns, work) : turns;
}

static Folded fold(Number radians, NumberWork *work) {
    work->cycles += SINE_CYCLES;
    radians = cbm_float_copy(radians, work);
    Number turns = cbm_float_divide(radians, cbm_float_load(constants->sine.two_pi, work), work);
    turns = cbm_float_copy(turns, work);
    Number fraction = cbm_float_subtract(turns, cbm_float_floor(turns, work), work);
    Number rest = apply(constants->sine.quarter, cbm_float_subtract, fraction, work);
    if (!rest.negative) {
        return (Folded){complement(rest, false, work), false};
    }
    rest = apply(constants->half, cbm_float_add, rest, work);
    bool in_last_quarter = rest.negative;
    rest.negative = false;
    return (Folded){complement(rest, true, work), !in_last_quarter};
}

Number cbm_float_sine(Number value, NumberWork *work) {
    return cbm_float_odd_polynomial(fold(value, work).turns, constants->sine.series, work);
}

Number cbm_float_cosine(Number value, NumberWork *work) {
    return cbm_float_sine(apply(constants->sine.half_pi, cbm_float_add, value, work), work);
}

Number cbm_float_tangent(Number value, NumberWork *work) {
    CbmPacked kept;
    Folded angle = fold(keep(value, kept, work), work);
    keep(cbm_float_odd_polynomial(angle.turns, constants->sine.series, work), kept, work);
    Number turns = cbm_float_copy(angle.turns, work);
    turns.negative = false;
    turns = complement(turns, angle.cosine_is_negative, work);
    Number cosine = cbm_float_odd_polynomial(turns, constants->sine.series, work);
    return apply(kept, cbm_float_divide, cosine, work);
}

Number cbm_float_arctangent(Number value, NumberWork *work) {
    work->cycles += ARCTANGENT_CYCLES;
    bool negative = value.negative;
    bool inverted = value.exponent >= CBM_FLOAT_EXPONENT_OF_ONE;
    if (negative) {
        value = cbm_float_negate(value, work);
    }
    if (inverted) {
        value = apply(constants->logarithm.one, cbm_float_divide, value, work);
    }
    value = cbm_float_odd_polynomial(value, constants->arctangent_series, work);
    if (inverted) {
        value = apply(constants->sine.half_pi, cbm_float_subtract, value, work);
    }
    return negative ? cbm_float_negate(value, work) : value;
}

Number cbm_float_random_fraction(Number value, NumberWork *work) {
    work->cycles += RANDOM_FRACTION_CYCLES;
    Number fraction = {
        .mantissa = value.mantissa, .extension = value.exponent, .exponent = CBM_FLOAT_BIAS};
    return cbm_float_normalize(fraction, work);
}

Number cbm_float_random(Number argument, uint8_t seed[CBM_FLOAT_SIZE], uint32_t timers,
                        NumberWork *work) {
    work->cycles += RANDOM_CYCLES;
    Number value = argument;
    if (number_is_zero(argument)) {
        value.mantissa = (timers & 0xFF0000FF) | (timers >> 8 & 0xFF00) | (timers << 8 & 0xFF0000);
    } else {
        if (!argument.negative) {
            value = cbm_float_load(seed, work);
            value = apply(constants->random.factor, cbm_float_multiply, value, work);
            value = apply(constants->random.increment, cbm_float_add, value, work);
        }
        value.mantissa = __builtin_bswap32(value.mantissa);
    }
    return cbm_float_store(cbm_float_random_fraction(value, work), seed, work);
}
