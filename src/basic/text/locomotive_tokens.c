#include "basic/numbers/locomotive_text.h"
#include "basic/text/locomotive_keywords.h"

#include <string.h>

enum { CYCLES_PER_MICROSECOND = 4, LINE_TIME = 60, ITEM_TIME = 90, BYTE_TIME = 35 };
enum { WORD_TIME = 1150, SYMBOL_TIME = 1150 };
enum { MANTISSA_OF_ZERO = 0x28000000 }; /* means nothing, but is what the original leaves */

/* What a digit starts at this point of the line. */
typedef enum Digits { DIGITS_NUMBER, DIGITS_LINE_NUMBER, DIGITS_PLAIN } Digits;

typedef struct Tokenizer {
    ab_bytes text;
    size_t at;
    Digits digits;
    bool drop_spaces;
    LocoTokens *tokens; /* whose size counts on beyond the room */
} Tokenizer;

static uint8_t peek(const Tokenizer *tokenizer, size_t ahead) {
    size_t at = tokenizer->at + ahead;
    return at < tokenizer->text.size ? tokenizer->text.data[at] : 0;
}

static uint8_t take(Tokenizer *tokenizer) {
    return tokenizer->text.data[tokenizer->at++];
}

static ab_bytes rest(const Tokenizer *tokenizer) {
    return (ab_bytes){tokenizer->text.data + tokenizer->at, tokenizer->text.size - tokenizer->at};
}

static void put(Tokenizer *tokenizer, unsigned byte) {
    LocoTokens *tokens = tokenizer->tokens;
    if (tokens->size < LOCO_MAX_LINE_TOKENS) {
        tokens->bytes[tokens->size] = (uint8_t)byte;
    }
    tokens->size++;
    tokens->microseconds += BYTE_TIME;
}

static void put_word(Tokenizer *tokenizer, uint8_t token, unsigned value) {
    put(tokenizer, token);
    put(tokenizer, value);
    put(tokenizer, value >> 8);
}

static void copy(Tokenizer *tokenizer, size_t count) {
    while (count-- > 0) {
        put(tokenizer, take(tokenizer));
    }
}

/* The size of the quoted string that `text` starts with. The closing quote may be missing. */
static size_t string_size(ab_bytes text) {
    size_t size = 1;
    while (size < text.size && text.data[size] != 0 && text.data[size++] != '"') {
    }
    return size;
}

static size_t name_size(const Tokenizer *tokenizer) {
    size_t size = 0;
    while (loco_is_name_character(peek(tokenizer, size))) {
        size++;
    }
    return size;
}

/* An empty name's mark goes to the byte in front of it. */
static void copy_name(Tokenizer *tokenizer, bool in_capitals) {
    LocoTokens *tokens = tokenizer->tokens;
    for (size_t count = name_size(tokenizer); count > 0; count--) {
        put(tokenizer, in_capitals ? loco_upper(take(tokenizer)) : take(tokenizer));
    }
    if (tokens->size <= LOCO_MAX_LINE_TOKENS) {
        tokens->bytes[tokens->size - 1] |= LOCO_LAST_IN_NAME;
    }
}

static void take_variable(Tokenizer *tokenizer) {
    uint8_t suffix = peek(tokenizer, name_size(tokenizer));
    uint8_t token = suffix == '%'   ? LOCO_TOKEN_INTEGER_SUFFIX
                    : suffix == '$' ? LOCO_TOKEN_STRING_SUFFIX
                    : suffix == '!' ? LOCO_TOKEN_REAL_SUFFIX
                                    : LOCO_TOKEN_VARIABLE;
    put_word(tokenizer, token, 0);
    copy_name(tokenizer, false);
    tokenizer->at += token != LOCO_TOKEN_VARIABLE;
    tokenizer->digits = DIGITS_PLAIN;
}

/* What follows DATA or DEFINT stays text, up to a colon outside quotes. */
static void copy_statement(Tokenizer *tokenizer) {
    for (uint8_t next; (next = peek(tokenizer, 0)) != 0 && next != ':';) {
        if (next == '"') {
            copy(tokenizer, string_size(rest(tokenizer)));
        } else if (take(tokenizer) < LOCO_FIRST_KEYWORD) {
            put(tokenizer, MAX(next, ' '));
        }
    }
}

static bool takes_line_numbers(uint8_t token) {
    static const uint8_t tokens[] = {
        LOCO_TOKEN_AUTO,   LOCO_TOKEN_DELETE, LOCO_TOKEN_EDIT, LOCO_TOKEN_ELSE,  LOCO_TOKEN_ERL,
        LOCO_TOKEN_GOSUB,  LOCO_TOKEN_GOTO,   LOCO_TOKEN_LIST, LOCO_TOKEN_RENUM, LOCO_TOKEN_RESTORE,
        LOCO_TOKEN_RESUME, LOCO_TOKEN_RUN,    LOCO_TOKEN_THEN,
    };
    return memchr(tokens, token, sizeof tokens) != NULL;
}

static void put_keyword(Tokenizer *tokenizer, uint8_t token) {
    if (token == LOCO_TOKEN_ELSE || token == LOCO_TOKEN_APOSTROPHE) {
        put(tokenizer, LOCO_TOKEN_COLON);
    } else if (token < LOCO_FIRST_KEYWORD) {
        put(tokenizer, LOCO_TOKEN_FUNCTION);
    }
    put(tokenizer, token);
    if (token == LOCO_TOKEN_REM || token == LOCO_TOKEN_APOSTROPHE) {
        copy(tokenizer, rest(tokenizer).size);
    } else if (token == LOCO_TOKEN_DATA ||
               (token >= LOCO_TOKEN_DEFINT && token <= LOCO_TOKEN_DEFSTR)) {
        copy_statement(tokenizer);
    }
}

/* A keyword that runs on into a name is none, except for FN. */
static void take_word(Tokenizer *tokenizer) {
    size_t used = 0;
    const LocoKeyword *keyword = loco_match_keyword(rest(tokenizer), &used);
    tokenizer->tokens->microseconds += WORD_TIME;
    if (!keyword ||
        (keyword->code != LOCO_TOKEN_FN && loco_is_name_character(peek(tokenizer, used - 1)) &&
         loco_is_name_character(peek(tokenizer, used)))) {
        take_variable(tokenizer);
        return;
    }
    tokenizer->at += used;
    tokenizer->digits = takes_line_numbers(keyword->code) ? DIGITS_LINE_NUMBER : DIGITS_NUMBER;
    put_keyword(tokenizer, keyword->code);
}

static void put_number(Tokenizer *tokenizer, const LocomotiveParsed *parsed) {
    uint16_t integer = (uint16_t)parsed->number.integer;
    if (parsed->number.is_real) {
        uint8_t bytes[LOCOMOTIVE_FLOAT_SIZE];
        locomotive_float_pack(parsed->number.real, bytes);
        if (number_is_zero(parsed->number.real) && read_le32(bytes) == 0) {
            write_le32(bytes, MANTISSA_OF_ZERO);
        }
        put(tokenizer, LOCO_TOKEN_REAL);
        for (size_t i = 0; i < sizeof bytes; i++) {
            put(tokenizer, bytes[i]);
        }
    } else if (parsed->base != 10) {
        put_word(tokenizer, parsed->base == 2 ? LOCO_TOKEN_BINARY : LOCO_TOKEN_HEX, integer);
    } else if (integer > UINT8_MAX) {
        put_word(tokenizer, LOCO_TOKEN_DECIMAL, integer);
    } else if (integer >= 10) {
        put(tokenizer, LOCO_TOKEN_BYTE);
        put(tokenizer, integer);
    } else {
        put(tokenizer, LOCO_TOKEN_ZERO + integer);
    }
}

/* A number that is too large stays text, and is an error when it is reached. */
static void take_number(Tokenizer *tokenizer) {
    NumberWork work = {0};
    LocomotiveParsed parsed = locomotive_parse_constant(rest(tokenizer), &work);
    tokenizer->tokens->microseconds += work.cycles / CYCLES_PER_MICROSECOND;
    if (parsed.valid) {
        put_number(tokenizer, &parsed);
        tokenizer->at += parsed.used;
    } else {
        copy(tokenizer, MAX(parsed.used, 1));
    }
}

/* Returns where the digits from `offset` on end. A value that is too large stays so. */
static size_t read_digits(ab_bytes text, size_t offset, uint32_t *value) {
    for (*value = 0; offset < text.size && loco_is_digit(text.data[offset]); offset++) {
        *value = MIN(*value * 10 + (text.data[offset] - '0'), LOCO_MAX_LINE_NUMBER + 1U);
    }
    return offset;
}

static void take_line_reference(Tokenizer *tokenizer) {
    uint32_t number = 0;
    size_t used = read_digits(rest(tokenizer), 0, &number);
    if (number == 0 || number > LOCO_MAX_LINE_NUMBER) {
        copy(tokenizer, used);
        return;
    }
    put_word(tokenizer, LOCO_TOKEN_LINE_NUMBER, number);
    tokenizer->at += used;
}

static void take_digits(Tokenizer *tokenizer) {
    if (tokenizer->digits == DIGITS_PLAIN) {
        copy(tokenizer, 1);
    } else if (tokenizer->digits == DIGITS_NUMBER) {
        take_number(tokenizer);
    } else if (peek(tokenizer, 0) == '.') {
        tokenizer->tokens->size = LOCO_MAX_LINE_TOKENS; /* the original never gets past it */
    } else {
        take_line_reference(tokenizer);
    }
}

/* Line numbers go on through signs, as in LIST 10-20 and ON N GOTO 10,20, but not LIST #8. */
static void take_symbol(Tokenizer *tokenizer) {
    size_t used = 0;
    const LocoKeyword *keyword = loco_match_keyword(rest(tokenizer), &used);
    tokenizer->tokens->microseconds += SYMBOL_TIME;
    if (tokenizer->digits == DIGITS_PLAIN || peek(tokenizer, 0) == '#') {
        tokenizer->digits = DIGITS_NUMBER;
    }
    if (keyword) {
        tokenizer->at += used;
        put_keyword(tokenizer, keyword->code);
    } else {
        copy(tokenizer, 1);
    }
}

static void take_item(Tokenizer *tokenizer) {
    uint8_t next = peek(tokenizer, 0);
    tokenizer->tokens->microseconds += ITEM_TIME;
    if (loco_is_letter(next)) {
        take_word(tokenizer);
    } else if (loco_is_name_character(next)) {
        take_digits(tokenizer);
    } else if (next == '&') {
        take_number(tokenizer);
    } else if (next <= ' ' || next >= LOCO_FIRST_KEYWORD) {
        if (take(tokenizer) <= ' ' && !tokenizer->drop_spaces) {
            put(tokenizer, ' ');
        }
    } else if (next == '"') {
        copy(tokenizer, string_size(rest(tokenizer)));
    } else if (next == LOCO_TOKEN_BAR) {
        put(tokenizer, take(tokenizer));
        put(tokenizer, 0);
        copy_name(tokenizer, true);
        tokenizer->digits = DIGITS_NUMBER;
    } else if (next == '?' || next == ':') {
        put(tokenizer, take(tokenizer) == '?' ? LOCO_TOKEN_PRINT : LOCO_TOKEN_COLON);
        tokenizer->digits = DIGITS_NUMBER;
    } else {
        take_symbol(tokenizer);
    }
}

size_t loco_take_line_number(ab_bytes text, uint32_t *number) {
    size_t start = loco_skip_white(text, 0);
    size_t end = read_digits(text, start, number);
    if (end == start) {
        return 0;
    }
    return end + (end < text.size && text.data[end] == ' ');
}

bool loco_tokenize(ab_bytes text, bool drop_spaces, LocoTokens *tokens) {
    const uint8_t *zero = text.size > 0 ? memchr(text.data, 0, text.size) : NULL;
    Tokenizer tokenizer = {.text = {text.data, zero ? (size_t)(zero - text.data) : text.size},
                           .drop_spaces = drop_spaces,
                           .tokens = tokens};
    tokens->size = 0;
    tokens->microseconds = LINE_TIME;
    while (tokenizer.at < tokenizer.text.size && tokens->size < LOCO_MAX_LINE_TOKENS) {
        take_item(&tokenizer);
    }
    put(&tokenizer, LOCO_TOKEN_LINE_END);
    bool fits = tokens->size <= LOCO_MAX_LINE_TOKENS;
    tokens->size = MIN(tokens->size, LOCO_MAX_LINE_TOKENS);
    return fits;
}

/* The offset after the name that starts at `offset`. */
static size_t skip_name(ab_bytes tokens, size_t offset) {
    while (offset < tokens.size && !(tokens.data[offset++] & LOCO_LAST_IN_NAME)) {
    }
    return offset;
}

static size_t unlimited_token_size(ab_bytes tokens) {
    uint8_t token = tokens.data[0];
    switch (token) {
    case LOCO_TOKEN_BYTE:
    case LOCO_TOKEN_FUNCTION: return 2;
    case LOCO_TOKEN_REAL: return 1 + LOCOMOTIVE_FLOAT_SIZE;
    case '"': return string_size(tokens);
    case LOCO_TOKEN_BAR: /* in DATA it has no zero, and LIST loses the character behind it */
        return tokens.size > 1 && tokens.data[1] % LOCO_LAST_IN_NAME == 0 ? skip_name(tokens, 1)
                                                                          : 2;
    case LOCO_TOKEN_REM:
    case LOCO_TOKEN_APOSTROPHE: {
        const uint8_t *end = memchr(tokens.data, 0, tokens.size);
        return end ? (size_t)(end - tokens.data) : tokens.size;
    }
    default:
        if (token >= LOCO_TOKEN_INTEGER_SUFFIX && token <= LOCO_TOKEN_VARIABLE) {
            return skip_name(tokens, 3);
        }
        return token >= LOCO_TOKEN_DECIMAL && token <= LOCO_TOKEN_LINE_NUMBER ? 3 : 1;
    }
}

size_t loco_token_size(ab_bytes tokens) {
    return tokens.size == 0 ? 0 : MIN(unlimited_token_size(tokens), tokens.size);
}
