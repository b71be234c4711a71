/* From text to numbers, and to the numeric fields of a template. */
#include "basic/numbers/locomotive_float_steps.h"
#include "basic/numbers/locomotive_text.h"

/* What the original's steps take. */
enum {
    START_US = 110,
    DECIMAL_US = 250,
    DIGIT_US = 75,
    DIGIT_BYTE_US = 55, /* for each digit, and each byte that the digits so far fill */
    FRACTION_US = 100,
    REAL_US = 260,
    EXPONENT_US = 200,
    WORD_DIGIT_US = 130,
    FIELD_US = 80,
    FIELD_CHARACTER_US = 16,
};

enum { POUND_SIGN = 0xA3 };

typedef struct Reader {
    ab_bytes text;
    size_t at;
} Reader;

static uint8_t peek_ahead(const Reader *reader, size_t ahead) {
    return reader->at + ahead < reader->text.size ? reader->text.data[reader->at + ahead] : 0;
}

static uint8_t peek(const Reader *reader) {
    return peek_ahead(reader, 0);
}

static uint8_t peek_upper(const Reader *reader) {
    uint8_t character = peek(reader);
    return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
}

static bool take(Reader *reader, uint8_t character) {
    bool found = peek_upper(reader) == character;
    reader->at += found;
    return found;
}

static void skip_blanks(Reader *reader) {
    while (peek(reader) == ' ' || peek(reader) == '\t' || peek(reader) == '\n') {
        reader->at++;
    }
}

/* Blanks that lead to something else stay. */
static bool take_after_blanks(Reader *reader, uint8_t character) {
    Reader ahead = *reader;
    skip_blanks(&ahead);
    if (!take(&ahead, character)) {
        return false;
    }
    *reader = ahead;
    return true;
}

static bool is_digit(uint8_t character) {
    return character >= '0' && character <= '9';
}

static bool digit_follows_blanks(Reader *reader) {
    Reader ahead = *reader;
    skip_blanks(&ahead);
    if (!is_digit(peek(&ahead))) {
        return false;
    }
    *reader = ahead;
    return true;
}

/* Digits with no blanks among them. The result is above 65535 if they are. */
static uint32_t read_word(Reader *reader, unsigned base, NumberWork *work) {
    uint32_t value = 0;
    for (;; reader->at++) {
        uint8_t character = peek_upper(reader);
        unsigned digit = is_digit(character) ? character - '0' + 0U
                         : character >= 'A'  ? character - 'A' + 10U
                                             : base;
        if (digit >= base) {
            return value;
        }
        locomotive_spend(work, WORD_DIGIT_US);
        value = MIN(value * base + digit, UINT16_MAX + 1U);
    }
}

static LocomotiveParsed parse_ampersand(Reader *reader, NumberWork *work) {
    skip_blanks(reader);
    uint8_t base = take(reader, 'X') ? 2 : 16;
    if (base == 16) {
        take(reader, 'H');
    }
    skip_blanks(reader);
    size_t first = reader->at;
    uint32_t value = read_word(reader, base, work);
    if (value > UINT16_MAX) {
        number_fail(work, NUMBER_OVERFLOW);
    }
    return (LocomotiveParsed){.number.integer = (int16_t)value,
                              .used = reader->at,
                              .base = base,
                              .valid = reader->at > first && value <= UINT16_MAX};
}

/* `value` times ten to the power of `exponent`. */
typedef struct Digits {
    uint64_t value;
    unsigned count; /* from the first that is not 0 */
    int exponent;
} Digits;

static void read_digits(Reader *reader, Digits *digits, bool in_fraction, NumberWork *work) {
    enum { MOST_DIGITS = 12 };
    for (; digit_follows_blanks(reader); reader->at++) {
        locomotive_spend(work, DIGIT_US);
        digits->exponent -= in_fraction;
        if (digits->count == MOST_DIGITS) {
            digits->exponent++;
            continue;
        }
        if (digits->value != 0) {
            locomotive_spend(work,
                             (unsigned)(71 - __builtin_clzll(digits->value)) / 8 * DIGIT_BYTE_US);
        }
        digits->value = digits->value * 10 + (peek(reader) - '0');
        digits->count += digits->value != 0;
    }
}

/* Takes an E only with its digits. */
static bool read_exponent(Reader *reader, int *exponent, NumberWork *work) {
    enum { HIGHEST = 99 };
    Reader ahead = *reader;
    if (!take_after_blanks(&ahead, 'E')) {
        return false;
    }
    bool negative = take_after_blanks(&ahead, '-');
    if (!negative) {
        take_after_blanks(&ahead, '+');
    }
    if (!digit_follows_blanks(&ahead)) {
        return false;
    }
    locomotive_spend(work, EXPONENT_US);
    uint32_t written = read_word(&ahead, 10, work);
    int magnitude = written > HIGHEST ? INT8_MAX : (int)written;
    *exponent += negative ? -magnitude : magnitude;
    *reader = ahead;
    return true;
}

static LocomotiveParsed parse_decimal(Reader *reader, bool negative, NumberWork *work) {
    Reader ahead = *reader;
    bool begins_with_point = take(&ahead, '.');
    if (begins_with_point ? !digit_follows_blanks(&ahead) : !is_digit(peek(reader))) {
        return (LocomotiveParsed){.used = reader->at + begins_with_point, .base = 10};
    }
    Digits digits = {0};
    locomotive_spend(work, DECIMAL_US);
    read_digits(reader, &digits, false, work);
    bool has_point = take_after_blanks(reader, '.');
    if (has_point) {
        locomotive_spend(work, FRACTION_US);
        read_digits(reader, &digits, true, work);
    }
    bool has_exponent = read_exponent(reader, &digits.exponent, work);

    LocomotiveParsed parsed = {.used = reader->at, .base = 10, .valid = true};
    if (!has_point && !has_exponent && locomotive_fits_int16(digits.value, negative)) {
        parsed.number.integer = locomotive_int16(digits.value, negative);
        return parsed;
    }
    NumberWork part = {0};
    Number whole = locomotive_normalize(digits.value, LOCOMOTIVE_BIAS + 40, negative, &part);
    int exponent = MAX(-INT8_MAX, MIN(digits.exponent, INT8_MAX));
    parsed.number.real = locomotive_float_scale(whole, exponent, &part);
    parsed.number.is_real = true;
    parsed.valid = locomotive_take_over(work, part) == NUMBER_OK;
    number_fail(work, part.error);
    locomotive_spend(work, REAL_US);
    return parsed;
}

LocomotiveParsed locomotive_parse_constant(ab_bytes text, NumberWork *work) {
    Reader reader = {text, 0};
    locomotive_spend(work, START_US);
    return take(&reader, '&') ? parse_ampersand(&reader, work)
                              : parse_decimal(&reader, false, work);
}

LocomotiveParsed locomotive_parse(ab_bytes text, NumberWork *work) {
    Reader reader = {text, 0};
    locomotive_spend(work, START_US);
    skip_blanks(&reader);
    bool negative = take(&reader, '-');
    if (negative || take(&reader, '+')) {
        skip_blanks(&reader);
        return parse_decimal(&reader, negative, work);
    }
    if (take(&reader, '&')) {
        return parse_ampersand(&reader, work);
    }
    if (is_digit(peek(&reader)) || peek(&reader) == '.') {
        return parse_decimal(&reader, false, work);
    }
    return (LocomotiveParsed){.used = reader.at, .base = 10, .valid = true};
}

static bool is_currency(uint8_t character) {
    return character == '$' || character == POUND_SIGN;
}

static bool take_run(Reader *reader, uint8_t character, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (peek_ahead(reader, i) != character) {
            return false;
        }
    }
    reader->at += count;
    return true;
}

/* Takes what comes before the first '#' or point. False if no field begins here. */
static bool read_field_start(Reader *reader, LocomotiveField *field) {
    field->shows_plus = take(reader, '+');
    uint8_t first = peek(reader);
    if (take_run(reader, '*', 2)) {
        field->fills_with_stars = true;
        if (is_currency(peek(reader))) {
            field->currency = (char)peek(reader);
            reader->at++;
        }
        return true;
    }
    if (is_currency(first) && take_run(reader, first, 2)) {
        field->currency = (char)first;
        return true;
    }
    return first == '#' || (first == '.' && peek_ahead(reader, 1) == '#');
}

size_t locomotive_parse_field(ab_bytes format, LocomotiveField *field, NumberWork *work) {
    Reader reader = {format, 0};
    *field = (LocomotiveField){0};
    locomotive_spend(work, FIELD_US);
    if (!read_field_start(&reader, field)) {
        return 0;
    }
    for (; peek(&reader) == '#' || peek(&reader) == ','; reader.at++) {
        field->has_commas |= peek(&reader) == ',';
    }
    field->width = (uint8_t)reader.at;
    field->has_point = take(&reader, '.');
    while (field->has_point && take(&reader, '#')) {
        field->decimals++;
    }
    if (reader.at > LOCOMOTIVE_MOST_PLACES) {
        number_fail(work, NUMBER_ILLEGAL_QUANTITY);
    }
    field->has_exponent = take_run(&reader, '^', 4);
    if (!field->shows_plus) {
        field->shows_plus = take(&reader, '+');
        field->sign_follows = field->shows_plus || take(&reader, '-');
    }
    locomotive_spend(work, (unsigned)reader.at * FIELD_CHARACTER_US);
    return reader.at;
}
