/* Between floats, integers and decimal digits. */
#include "basic/numbers/locomotive_float_steps.h"

/* What the original's steps take. */
enum {
    FROM_WORD_US = 53,
    FROM_WORD_BIT_US = 7,
    ZERO_US = 40,
    TOO_LARGE_US = 30,
    WORD_US = 98,
    WHOLE_US = 152,
    SHIFT_US = 14, /* for a byte or a bit */
    ROUNDING_US = 15,
    BASIC_WORD_US = 75, /* BASIC's own share */
    BASIC_WHOLE_US = 110,
    DECIMAL_US = 220,
};

Number locomotive_from_word(uint16_t magnitude, bool negative, NumberWork *work) {
    if (magnitude == 0) {
        locomotive_spend(work, FROM_WORD_US);
        return (Number){.mantissa = LOCOMOTIVE_TOP_BIT};
    }
    unsigned shift = (unsigned)__builtin_clz(magnitude);
    locomotive_spend(work, FROM_WORD_US + shift % 8 * FROM_WORD_BIT_US);
    return (Number){.mantissa = (uint32_t)magnitude << shift,
                    .exponent = (uint8_t)(LOCOMOTIVE_EXPONENT_OF_INTEGERS - shift),
                    .negative = negative};
}

static Number from_long(uint32_t magnitude, bool negative, NumberWork *work) {
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + LOCOMOTIVE_FROM_BYTES_US);
    return locomotive_normalize((uint64_t)magnitude << 8, LOCOMOTIVE_EXPONENT_OF_INTEGERS, negative,
                                work);
}

Number locomotive_float_from_integer(int32_t value, NumberWork *work) {
    uint32_t magnitude = value < 0 ? -(uint32_t)value : (uint32_t)value;
    if (magnitude > UINT16_MAX) {
        return from_long(magnitude, value < 0, work);
    }
    locomotive_spend(work, LOCOMOTIVE_JUMP_US);
    return locomotive_from_word((uint16_t)magnitude, value < 0, work);
}

/* For a number that is not zero and fits. */
static ALWAYS_INLINE LocomotiveWhole cut(Number value, NumberWork *work) {
    enum { LONGEST_SHIFT = 33 };
    unsigned shift =
        MIN((unsigned)(LOCOMOTIVE_EXPONENT_OF_INTEGERS - value.exponent), LONGEST_SHIFT);
    uint64_t bits = (uint64_t)value.mantissa << 8 >> shift;
    bool bytes_lost = (value.mantissa & ((UINT64_C(1) << shift / 8 * 8) - 1)) != 0;
    locomotive_spend(work, (shift / 8 + shift % 8) * SHIFT_US);
    return (LocomotiveWhole){.magnitude = (uint32_t)(bits >> 8),
                             .fraction = (uint8_t)(bits | bytes_lost),
                             .negative = value.negative,
                             .fits = true};
}

static bool is_half_or_more(LocomotiveWhole whole) {
    return whole.fraction >= 0x80;
}

LocomotiveWhole locomotive_whole(Number value, LocomotiveRounding rounding, NumberWork *work) {
    if (number_is_zero(value) || value.exponent > LOCOMOTIVE_EXPONENT_OF_INTEGERS) {
        locomotive_spend(work, TOO_LARGE_US + ZERO_US);
        return (LocomotiveWhole){.fits = number_is_zero(value)};
    }
    LocomotiveWhole whole = cut(value, work);
    locomotive_spend(work, WHOLE_US + (rounding == LOCOMOTIVE_TOWARDS_ZERO ? 0 : ROUNDING_US));
    if (rounding == LOCOMOTIVE_TO_NEAREST) {
        whole.magnitude += is_half_or_more(whole);
    } else if (rounding == LOCOMOTIVE_DOWN) {
        whole.magnitude += whole.negative && whole.fraction != 0;
    }
    return whole;
}

LocomotiveWhole locomotive_word(Number value, NumberWork *work) {
    if (number_is_zero(value) || value.exponent > LOCOMOTIVE_BIAS + 16) {
        locomotive_spend(work, TOO_LARGE_US);
        return (LocomotiveWhole){.fits = number_is_zero(value)};
    }
    LocomotiveWhole whole = cut(value, work);
    locomotive_spend(work, WORD_US);
    whole.magnitude += is_half_or_more(whole);
    whole.fits = whole.magnitude <= UINT16_MAX;
    return whole;
}

static ALWAYS_INLINE uint16_t to_word(Number value, bool is_signed, NumberWork *work) {
    LocomotiveWhole whole = locomotive_word(value, work);
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + BASIC_WORD_US);
    if (!whole.fits || ((is_signed || whole.negative) &&
                        !locomotive_fits_int16(whole.magnitude, whole.negative))) {
        number_fail(work, NUMBER_OVERFLOW);
        return 0;
    }
    return (uint16_t)(whole.negative ? -whole.magnitude : whole.magnitude);
}

int16_t locomotive_float_to_int16(Number value, NumberWork *work) {
    return (int16_t)to_word(value, true, work);
}

uint16_t locomotive_float_to_address(Number value, NumberWork *work) {
    return to_word(value, false, work);
}

static LocomotiveNumber real(Number value) {
    return (LocomotiveNumber){.real = value, .is_real = true};
}

static LocomotiveNumber to_whole_number(Number value, LocomotiveRounding rounding,
                                        NumberWork *work) {
    LocomotiveWhole whole = locomotive_whole(value, rounding, work);
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + BASIC_WHOLE_US);
    if (!whole.fits) {
        return real(value);
    }
    if (locomotive_fits_int16(whole.magnitude, whole.negative)) {
        return (LocomotiveNumber){.integer = locomotive_int16(whole.magnitude, whole.negative)};
    }
    return real(from_long(whole.magnitude, whole.negative, work));
}

LocomotiveNumber locomotive_float_int(Number value, NumberWork *work) {
    return to_whole_number(value, LOCOMOTIVE_DOWN, work);
}

LocomotiveNumber locomotive_float_fix(Number value, NumberWork *work) {
    return to_whole_number(value, LOCOMOTIVE_TOWARDS_ZERO, work);
}

LocomotiveNumber locomotive_float_round(Number value, int places, NumberWork *work) {
    if (places == 0) {
        return to_whole_number(value, LOCOMOTIVE_TO_NEAREST, work);
    }
    /* An overflow is not reported. On the way up it means that there is nothing to round. */
    NumberWork quiet = {0};
    Number scaled = locomotive_float_scale(value, places, &quiet);
    LocomotiveWhole whole = locomotive_whole(scaled, LOCOMOTIVE_TO_NEAREST, &quiet);
    if (whole.fits) {
        value = locomotive_float_scale(from_long(whole.magnitude, whole.negative, &quiet), -places,
                                       &quiet);
    }
    locomotive_take_over(work, quiet);
    locomotive_spend(work, LOCOMOTIVE_JUMP_US + BASIC_WHOLE_US);
    return real(value);
}

LocomotiveDecimal locomotive_decimal(Number value, NumberWork *work) {
    enum { DIGITS = 9, LOG10_OF_TWO = 77 /* in 256ths */ };
    static const Number ten = LOCOMOTIVE_FLOAT(0x84, 0xA0000000);
    static const Number ten_digits = LOCOMOTIVE_FLOAT(0x9E, 0xEE6B27FE); /* 999999999.5 */
    if (number_is_zero(value)) {
        locomotive_spend(work, ZERO_US);
        return (LocomotiveDecimal){0};
    }
    LocomotiveDecimal decimal = {.negative = value.negative};
    /* The guess rounds down, so it leaves nine digits or more. */
    decimal.exponent =
        (value.exponent + LOCOMOTIVE_BIAS) * LOG10_OF_TWO / 256 - LOG10_OF_TWO - DIGITS;
    value.negative = false;
    value = locomotive_times_power_of_ten(value, -decimal.exponent, work);
    while (locomotive_order(value, ten_digits, work) >= 0) {
        value = locomotive_over(value, ten, work);
        decimal.exponent++;
    }
    locomotive_spend(work, DECIMAL_US);
    decimal.digits = locomotive_whole(value, LOCOMOTIVE_TO_NEAREST, work).magnitude;
    return decimal;
}
