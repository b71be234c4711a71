/* Reading and printing decimal numbers. Both scale by one power of ten at a time, which is where
 * the original's last digits come from. */
#include "basic/numbers/cbm_float_steps.h"

#include <stdio.h>

#include "basic/text/cbm_tokens.h"

enum { DIGITS = 9 };

enum {
    PARSE_CYCLES = 155,
    CHARACTER_CYCLES = 44,
    SPACE_CYCLES = 20,
    DIGIT_CYCLES = 36,
    SCALE_CYCLES = 14,
    PRINT_ZERO_CYCLES = 56,
    PRINT_CYCLES = 520,
    PRINT_COUNT_CYCLES = 58,
    PRINT_EXPONENT_CYCLES = 70,
};

typedef struct Reader {
    ab_bytes text;
    size_t at;
    NumberWork *work;
} Reader;

/* The next character other than a space, or 0 at the end. */
static uint8_t peek(Reader *reader) {
    for (; reader->at < reader->text.size; reader->at++) {
        if (reader->text.data[reader->at] != ' ') {
            return reader->text.data[reader->at];
        }
        reader->work->cycles += SPACE_CYCLES;
    }
    return 0;
}

static bool accept(Reader *reader, uint8_t character) {
    if (peek(reader) != character) {
        return false;
    }
    reader->at++;
    reader->work->cycles += CHARACTER_CYCLES;
    return true;
}

static bool accept_digit(Reader *reader, int8_t *digit) {
    uint8_t character = peek(reader);
    *digit = (int8_t)(character & 0x0F);
    return character >= '0' && character <= '9' && accept(reader, character);
}

static int read_exponent(Reader *reader) {
    enum { BEYOND_TWO_DIGITS = 100 };
    bool negative = accept(reader, '-') || accept(reader, CBM_TOKEN_MINUS);
    if (!negative && !accept(reader, '+')) {
        accept(reader, CBM_TOKEN_PLUS);
    }
    int exponent = 0;
    for (int8_t digit = 0; accept_digit(reader, &digit);) {
        reader->work->cycles += DIGIT_CYCLES;
        exponent = exponent < 10 ? exponent * 10 + digit : BEYOND_TWO_DIGITS;
        if (exponent == BEYOND_TWO_DIGITS && !negative) {
            number_fail(reader->work, NUMBER_OVERFLOW);
        }
    }
    return negative ? -exponent : exponent;
}

static Number read_digits(Reader *reader, Number value, int *count) {
    for (int8_t digit = 0; accept_digit(reader, &digit); ++*count) {
        reader->work->cycles += DIGIT_CYCLES;
        value =
            cbm_float_add_integer(cbm_float_times_ten(value, reader->work), digit, reader->work);
    }
    return value;
}

Number cbm_float_parse(ab_bytes text, size_t *used, NumberWork *work) {
    Reader reader = {text, 0, work};
    work->cycles += PARSE_CYCLES;
    bool negative = accept(&reader, '-');
    if (!negative) {
        accept(&reader, '+');
    }
    int whole_digits = 0;
    int decimals = 0;
    Number value = read_digits(&reader, (Number){0}, &whole_digits);
    if (accept(&reader, '.')) {
        value = read_digits(&reader, value, &decimals);
    }
    int exponent = accept(&reader, 'E') ? read_exponent(&reader) : 0;
    *used = reader.at;

    /* The original keeps the power of ten in a signed byte. */
    int power = (int)((unsigned)(exponent - decimals + 0x80) % 0x100) - 0x80;
    for (; power != 0; power += power < 0 ? 1 : -1) {
        work->cycles += SCALE_CYCLES;
        value = power < 0 ? cbm_float_tenth(value, work) : cbm_float_times_ten(value, work);
    }
    return negative ? cbm_float_negate(value, work) : value;
}

static int compare_limit(const uint8_t *limit, Number value, NumberWork *work) {
    work->cycles += SCALE_CYCLES;
    return cbm_float_compare(cbm_float_unpack(limit), value, work);
}

/* The nine digits of a positive number, and the power of ten that they must be multiplied by. */
static uint32_t scale_to_digits(Number value, int *power, NumberWork *work) {
    enum { WIDEST_SCALING = 64 };
    const CbmFloatConstants *constants = &cbm_float_constants;
    *power = 0;
    if (value.exponent <= CBM_FLOAT_BIAS) {
        value = cbm_float_multiply(cbm_float_fetch(constants->printing.billion, work), value, work);
        *power = -DIGITS;
    }
    int order = 0;
    while ((order = compare_limit(constants->printing.highest_of_nine_digits, value, work)) < 0 &&
           *power < WIDEST_SCALING) {
        value = cbm_float_tenth(value, work);
        ++*power;
    }
    if (order != 0) {
        while (compare_limit(constants->printing.highest_of_eight_digits, value, work) >= 0 &&
               *power > -WIDEST_SCALING) {
            value = cbm_float_times_ten(value, work);
            --*power;
        }
        value = cbm_float_add(cbm_float_fetch(constants->half, work), value, work);
    }
    return (uint32_t)cbm_float_to_integer(value, work);
}

/* `whole` digits go before the point; -1 puts a zero after it. */
static size_t write_digits(uint32_t digits, int whole, char *text) {
    size_t length = 0;
    if (whole < 0) {
        text[length++] = '.';
        text[length++] = '0';
    }
    uint32_t unit = 100000000;
    for (int place = 0; place < DIGITS && (digits > 0 || place < whole); place++, unit /= 10) {
        if (place == whole) {
            text[length++] = '.';
        }
        text[length++] = (char)('0' + digits / unit);
        digits %= unit;
    }
    return length;
}

/* The original finds the digits by counting, down in one place and up in the next. */
static uint32_t counting_cycles(uint32_t digits) {
    uint32_t counts = 0;
    for (unsigned place = 0; place < DIGITS; place++, digits /= 10) {
        counts += place % 2 == 0 ? digits % 10 + 1 : 10 - digits % 10;
    }
    return counts * PRINT_COUNT_CYCLES;
}

size_t cbm_float_print(Number value, char text[NUMBER_TEXT_SIZE], NumberWork *work) {
    size_t length = 0;
    text[length++] = value.negative ? '-' : ' ';
    value.negative = false;
    if (number_is_zero(value)) {
        work->cycles += PRINT_ZERO_CYCLES;
        text[length++] = '0';
        text[length] = 0;
        return length;
    }
    int power = 0;
    uint32_t digits = scale_to_digits(value, &power, work);
    work->cycles += PRINT_CYCLES + counting_cycles(digits);
    int whole = power + DIGITS;
    bool is_plain = whole >= -1 && whole <= DIGITS;
    length += write_digits(digits, is_plain ? whole : 1, text + length);
    text[length] = 0;
    if (!is_plain) {
        work->cycles += PRINT_EXPONENT_CYCLES;
        length += (size_t)snprintf(text + length, NUMBER_TEXT_SIZE - length, "E%+03d", whole - 1);
    }
    return length;
}
