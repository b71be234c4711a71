/* The four operations, rounding, comparing and converting. */
#include "basic/numbers/cbm_float_steps.h"

#define TOP_BIT UINT32_C(0x80000000)
#define ALL_40_BITS ((UINT64_C(1) << 40) - 1)

/* What the original's steps take. It shifts by bytes where it can, and then by bits. */
enum {
    LOAD_CYCLES = 70,
    FETCH_CYCLES = 79,
    STORE_CYCLES = 84,
    COPY_CYCLES = 100,
    ROUND_CYCLES = 19,
    ROUND_ZERO_CYCLES = 12,
    INCREMENT_CYCLES = 22,
    CARRY_CYCLES = 32,
    NEGATE_MANTISSA_CYCLES = 62,
    NORMALIZE_CYCLES = 38,
    NORMALIZE_BYTE_CYCLES = 37,
    NORMALIZE_BIT_CYCLES = 30,
    ALIGN_CYCLES = 22,
    ALIGN_BYTE_CYCLES = 48,
    ALIGN_BIT_CYCLES = 46,
    ADD_TO_ZERO_CYCLES = 92,
    ADD_ZERO_CYCLES = 24,
    ADD_CYCLES = 79,
    ADD_SIGNS_DIFFER_CYCLES = 13,
    ADD_SWAP_CYCLES = 20,
    ADD_UNEQUAL_CYCLES = 14,
    SUBTRACT_CYCLES = 20,
    EXPONENT_CYCLES = 41,
    MULTIPLY_ZERO_CYCLES = 11,
    MULTIPLY_CYCLES = 90,
    MULTIPLY_BYTE_CYCLES = 308,
    MULTIPLY_ONE_BIT_CYCLES = 37,
    MULTIPLY_ZERO_BYTE_CYCLES = 68,
    DIVIDE_CYCLES = 1615,
    DIVIDE_ONE_BIT_CYCLES = 38,
    DIVIDE_PREPARE_CYCLES = 19,
    COMPARE_SIGNS_CYCLES = 46,
    COMPARE_BYTE_CYCLES = 13,
    TO_INTEGER_CYCLES = 20,
    FROM_INTEGER_CYCLES = 50,
    TRIVIAL_CYCLES = 14,
};

static unsigned count_ones(uint64_t bits) {
    return (unsigned)__builtin_popcountll(bits);
}

static Number overflow(Number value, NumberWork *work) {
    number_fail(work, NUMBER_OVERFLOW);
    return cbm_float_zeroed(value);
}

static Number doubled(Number value, NumberWork *work) {
    return ++value.exponent == 0 ? overflow(value, work) : value;
}

Number cbm_float_load(const uint8_t *bytes, NumberWork *work) {
    work->cycles += LOAD_CYCLES;
    return cbm_float_unpack(bytes);
}

Number cbm_float_fetch(const uint8_t *bytes, NumberWork *work) {
    work->cycles += FETCH_CYCLES;
    return cbm_float_unpack(bytes);
}

Number cbm_float_increment(Number value, NumberWork *work) {
    work->cycles += INCREMENT_CYCLES;
    if (++value.mantissa != 0) {
        return value;
    }
    value.mantissa = TOP_BIT;
    return doubled(value, work);
}

Number cbm_float_round(Number value, NumberWork *work) {
    work->cycles += number_is_zero(value) ? ROUND_ZERO_CYCLES : ROUND_CYCLES;
    if (!number_is_zero(value) && value.extension >= 0x80) {
        value = cbm_float_increment(value, work);
    }
    value.extension = 0;
    return value;
}

Number cbm_float_store(Number value, uint8_t *bytes, NumberWork *work) {
    work->cycles += STORE_CYCLES;
    value = cbm_float_round(value, work);
    if (work->error == NUMBER_OK) {
        cbm_float_pack(value, bytes);
    }
    return value;
}

Number cbm_float_copy(Number value, NumberWork *work) {
    work->cycles += COPY_CYCLES;
    return cbm_float_round(value, work);
}

Number cbm_float_normalize(Number value, NumberWork *work) {
    if (value.mantissa == 0) {
        /* The original gives up after four bytes, whatever the rounding byte held. */
        work->cycles += 4 * NORMALIZE_BYTE_CYCLES + NORMALIZE_CYCLES / 2;
        return (Number){.mantissa = (uint32_t)value.extension << 24};
    }
    unsigned shift = (unsigned)__builtin_clz(value.mantissa);
    work->cycles +=
        NORMALIZE_CYCLES + shift / 8 * NORMALIZE_BYTE_CYCLES + shift % 8 * NORMALIZE_BIT_CYCLES;
    value = cbm_float_with_bits(value, cbm_float_bits(value) << shift);
    if (shift >= value.exponent) {
        return cbm_float_zeroed(value);
    }
    value.exponent = (uint8_t)(value.exponent - shift);
    return value;
}

static uint64_t align(uint64_t bits, unsigned shift, NumberWork *work) {
    enum { LONGEST_SHIFT_BY_BYTES = 135 };
    if (shift >= 8 && shift <= LONGEST_SHIFT_BY_BYTES) {
        work->cycles += ALIGN_CYCLES + shift / 8 * ALIGN_BYTE_CYCLES + shift % 8 * ALIGN_BIT_CYCLES;
    } else {
        work->cycles += shift * ALIGN_BIT_CYCLES;
    }
    return shift < 40 ? bits >> shift : 0;
}

static Number add_magnitudes(Number larger, uint64_t smaller, NumberWork *work) {
    uint64_t sum = cbm_float_bits(larger) + smaller;
    if (sum <= ALL_40_BITS) {
        return cbm_float_with_bits(larger, sum);
    }
    work->cycles += CARRY_CYCLES;
    return doubled(cbm_float_with_bits(larger, sum >> 1), work);
}

static Number subtract_magnitudes(Number from, uint64_t bits, NumberWork *work) {
    uint64_t difference = cbm_float_bits(from) - bits;
    work->cycles += ADD_SIGNS_DIFFER_CYCLES;
    if (difference > ALL_40_BITS) {
        work->cycles += NEGATE_MANTISSA_CYCLES;
        difference = -difference;
        from.negative = !from.negative;
    }
    return cbm_float_normalize(cbm_float_with_bits(from, difference), work);
}

Number cbm_float_add(Number left, Number right, NumberWork *work) {
    left.extension = 0;
    if (number_is_zero(right)) {
        work->cycles += ADD_TO_ZERO_CYCLES;
        return left;
    }
    if (number_is_zero(left)) {
        work->cycles += ADD_ZERO_CYCLES;
        return right;
    }
    bool swapped = left.exponent > right.exponent;
    Number larger = swapped ? left : right;
    Number smaller = swapped ? right : left;
    unsigned shift = (unsigned)(larger.exponent - smaller.exponent);
    work->cycles +=
        ADD_CYCLES + (shift ? ADD_UNEQUAL_CYCLES : 0U) + (swapped ? ADD_SWAP_CYCLES : 0U);
    uint64_t aligned = align(cbm_float_bits(smaller), shift, work);
    if (left.negative != right.negative) {
        return subtract_magnitudes(larger, aligned, work);
    }
    /* With equal exponents, a stray carry goes into the rounding byte. */
    return add_magnitudes(larger, aligned + (shift == 0), work);
}

Number cbm_float_subtract(Number left, Number right, NumberWork *work) {
    work->cycles += SUBTRACT_CYCLES;
    right.negative = !right.negative;
    return cbm_float_add(left, right, work);
}

bool cbm_float_add_exponent(Number *value, uint8_t exponent, bool negative, NumberWork *work) {
    work->cycles += EXPONENT_CYCLES;
    int sum = value->exponent + exponent - CBM_FLOAT_BIAS;
    if (exponent == 0 || sum < 0 || sum > UINT8_MAX) {
        *value = sum > UINT8_MAX ? overflow(*value, work) : cbm_float_zeroed(*value);
        return false;
    }
    value->exponent = (uint8_t)sum;
    value->negative = negative && sum != 0;
    return true;
}

Number cbm_float_multiply(Number left, Number right, NumberWork *work) {
    if (number_is_zero(right)) {
        work->cycles += MULTIPLY_ZERO_CYCLES;
        return right;
    }
    if (!cbm_float_add_exponent(&right, left.exponent, left.negative != right.negative, work)) {
        return right;
    }
    uint64_t multiplier = cbm_float_bits(right);
    work->cycles += MULTIPLY_CYCLES + count_ones(multiplier) * MULTIPLY_ONE_BIT_CYCLES;
    uint64_t product = 0;
    bool after_zero = false;
    for (unsigned step = 0; step < 5; step++, multiplier >>= 8) {
        uint64_t byte = multiplier & 0xFF;
        product = (product >> 8) + byte * left.mantissa;
        work->cycles += byte ? MULTIPLY_BYTE_CYCLES : MULTIPLY_ZERO_BYTE_CYCLES;
        if (byte == 0 && after_zero) {
            /* The multiply bug: the second of two zero bytes shifts the product one bit too far. */
            product >>= 1;
            work->cycles += ALIGN_BIT_CYCLES;
        }
        after_zero = byte == 0;
    }
    return cbm_float_normalize(cbm_float_with_bits(right, product), work);
}

Number cbm_float_divide(Number left, Number right, NumberWork *work) {
    if (number_is_zero(right)) {
        number_fail(work, NUMBER_DIVISION_BY_ZERO);
        return right;
    }
    Number result = cbm_float_round(right, work);
    /* Rounding shifts the rounding byte up, and back if it carries. That shows in a zero result. */
    unsigned shifted_extension =
        (right.extension * 2U & 0xFF) >> (result.exponent != right.exponent);
    work->cycles += DIVIDE_PREPARE_CYCLES;
    result.exponent = (uint8_t)-result.exponent;
    if (!cbm_float_add_exponent(&result, left.exponent, left.negative != right.negative, work)) {
        result.extension = (uint8_t)shifted_extension;
        return result;
    }
    /* The quotient has 34 bits. Only bytes poked into the accumulator can lack the top bit. */
    uint64_t divisor = result.mantissa | TOP_BIT;
    uint64_t dividend = (uint64_t)left.mantissa << 31;
    uint64_t quotient = (dividend / divisor) << 2 | ((dividend % divisor) << 2) / divisor;
    work->cycles += DIVIDE_CYCLES + count_ones(quotient) * DIVIDE_ONE_BIT_CYCLES;
    return cbm_float_normalize(cbm_float_with_bits(doubled(result, work), quotient << 6), work);
}

Number cbm_float_times_ten(Number value, NumberWork *work) {
    value = cbm_float_copy(value, work);
    work->cycles += 2 * TRIVIAL_CYCLES;
    if (number_is_zero(value)) {
        return value;
    }
    Number fourfold = doubled(doubled(value, work), work);
    return doubled(cbm_float_add(fourfold, value, work), work);
}

Number cbm_float_tenth(Number value, NumberWork *work) {
    value = cbm_float_copy(value, work);
    value.negative = false;
    work->cycles += TRIVIAL_CYCLES + CBM_FLOAT_CALL_CYCLES;
    return cbm_float_divide(value, cbm_float_load(cbm_float_constants.ten, work), work);
}

int cbm_float_compare(Number left, Number right, NumberWork *work) {
    int if_right_is_larger = right.negative ? 1 : -1;
    work->cycles += COMPARE_SIGNS_CYCLES;
    if (number_is_zero(left)) {
        return number_is_zero(right) ? 0 : if_right_is_larger;
    }
    if (left.negative != right.negative) {
        return if_right_is_larger;
    }
    /* All bytes but the last are compared as they are, and the last one as if it were rounded. A
     * carry out of it is lost. */
    uint32_t left_high = (uint32_t)left.exponent << 24 | (left.mantissa | TOP_BIT) >> 8;
    uint32_t right_high = (uint32_t)right.exponent << 24 | right.mantissa >> 8;
    if (left_high != right_high) {
        work->cycles +=
            (1 + (unsigned)__builtin_clz(left_high ^ right_high) / 8) * COMPARE_BYTE_CYCLES;
        return right_high > left_high ? if_right_is_larger : -if_right_is_larger;
    }
    work->cycles += 4 * COMPARE_BYTE_CYCLES;
    int excess =
        (int)(right.mantissa & 0xFF) + (right.extension >> 7) - (int)(left.mantissa & 0xFF);
    if (excess % 0x100 == 0) {
        return 0;
    }
    return excess > 0 ? if_right_is_larger : -if_right_is_larger;
}

/* `exponent` says how many bits the original takes the integer to have. */
static Number from_integer(int32_t value, uint8_t exponent, NumberWork *work) {
    uint32_t magnitude = value < 0 ? 0U - (uint32_t)value : (uint32_t)value;
    work->cycles += FROM_INTEGER_CYCLES + (value < 0 ? NEGATE_MANTISSA_CYCLES : 0U);
    Number number = {.mantissa = magnitude << (CBM_FLOAT_EXPONENT_OF_INTEGERS - exponent),
                     .exponent = exponent,
                     .negative = value < 0};
    return cbm_float_normalize(number, work);
}

Number cbm_float_from_integer(int32_t value, NumberWork *work) {
    bool is_short = value >= INT16_MIN && value <= INT16_MAX;
    return from_integer(value, CBM_FLOAT_BIAS + (is_short ? 16 : 32), work);
}

Number cbm_float_add_integer(Number value, int8_t integer, NumberWork *work) {
    value = cbm_float_copy(value, work);
    work->cycles += 2 * TRIVIAL_CYCLES + CBM_FLOAT_CALL_CYCLES;
    return cbm_float_add(value, from_integer(integer, CBM_FLOAT_BIAS + 8, work), work);
}

int32_t cbm_float_to_integer(Number value, NumberWork *work) {
    work->cycles += TO_INTEGER_CYCLES;
    if (number_is_zero(value)) {
        return 0;
    }
    if (value.exponent >= CBM_FLOAT_EXPONENT_OF_INTEGERS) {
        return value.negative ? INT32_MIN : INT32_MAX;
    }
    unsigned shift = CBM_FLOAT_EXPONENT_OF_INTEGERS - (unsigned)value.exponent;
    uint64_t bits = cbm_float_bits(value);
    work->cycles += TRIVIAL_CYCLES + (value.negative ? NEGATE_MANTISSA_CYCLES : 0U);
    if (value.negative && bits != 0) {
        return -1 - (int32_t)(align(bits - 1, shift, work) >> 8);
    }
    return (int32_t)(align(bits, shift, work) >> 8);
}

int16_t cbm_float_to_int16(Number value, NumberWork *work) {
    work->cycles += TRIVIAL_CYCLES;
    if (value.exponent >= CBM_FLOAT_BIAS + 16 &&
        cbm_float_compare(cbm_float_unpack(cbm_float_constants.lowest_int16), value, work) != 0) {
        number_fail(work, NUMBER_ILLEGAL_QUANTITY);
        return 0;
    }
    return (int16_t)(uint16_t)cbm_float_to_integer(value, work);
}

uint16_t cbm_float_to_address(Number value, NumberWork *work) {
    work->cycles += 2 * TRIVIAL_CYCLES + CBM_FLOAT_CALL_CYCLES;
    if (value.negative || value.exponent > CBM_FLOAT_BIAS + 16) {
        number_fail(work, NUMBER_ILLEGAL_QUANTITY);
        return 0;
    }
    return (uint16_t)cbm_float_to_integer(value, work);
}

Number cbm_float_floor(Number value, NumberWork *work) {
    if (value.exponent >= CBM_FLOAT_EXPONENT_OF_INTEGERS) {
        work->cycles += TRIVIAL_CYCLES;
        return value;
    }
    return from_integer(cbm_float_to_integer(value, work), CBM_FLOAT_EXPONENT_OF_INTEGERS, work);
}

Number cbm_float_negate(Number value, NumberWork *work) {
    work->cycles += TRIVIAL_CYCLES + CBM_FLOAT_CALL_CYCLES;
    value.negative ^= !number_is_zero(value);
    return value;
}

Number cbm_float_absolute(Number value, NumberWork *work) {
    work->cycles += TRIVIAL_CYCLES;
    value.negative = false;
    return value;
}

Number cbm_float_sign(Number value, NumberWork *work) {
    work->cycles += 2 * TRIVIAL_CYCLES;
    int sign = value.negative ? -1 : 1;
    return from_integer(number_is_zero(value) ? 0 : sign, CBM_FLOAT_BIAS + 8, work);
}
