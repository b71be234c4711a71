/* From tokens to the text that LIST and EDIT show. */
#include "basic/numbers/locomotive_text.h"
#include "basic/text/locomotive_keywords.h"

#include <stdio.h>
#include <string.h>

enum { CYCLES_PER_MICROSECOND = 4, LINE_TIME = 900, ITEM_TIME = 45, CHARACTER_TIME = 25 };
enum { KEYWORD_TIME = 6900 };

typedef struct Lister {
    LocoLineText *text;
    NumberWork work;
    bool in_word; /* so another word needs a space first */
    LocoLineLookup *lookup;
    void *context;
} Lister;

static void put(Lister *lister, uint8_t character) {
    LocoLineText *text = lister->text;
    if (text->length < LOCO_MAX_LINE_TEXT) {
        text->characters[text->length++] = character;
    }
    text->microseconds += CHARACTER_TIME;
}

static void put_text(Lister *lister, const char *text) {
    while (*text) {
        put(lister, (uint8_t)*text++);
    }
}

static void put_bytes(Lister *lister, ab_bytes bytes, size_t from, uint8_t mask) {
    for (size_t i = from; i < bytes.size; i++) {
        put(lister, bytes.data[i] & mask);
    }
}

static void start_word(Lister *lister) {
    if (lister->in_word) {
        put(lister, ' ');
    }
    lister->in_word = true;
}

static void put_formatted(Lister *lister, const char *format, unsigned value) {
    char digits[NUMBER_TEXT_SIZE];
    snprintf(digits, sizeof digits, format, value);
    put_text(lister, digits);
}

static void put_binary(Lister *lister, unsigned value) {
    put_text(lister, "&X");
    for (int bit = 15; bit >= 0; bit--) {
        if (value >> bit != 0 || bit == 0) {
            put(lister, '0' + (value >> bit & 1));
        }
    }
}

static void put_decimal(Lister *lister, LocomotiveNumber number) {
    char digits[NUMBER_TEXT_SIZE];
    locomotive_print_in_full(number, digits, &lister->work);
    put_text(lister, digits);
}

static void list_constant(Lister *lister, ab_bytes item) {
    uint8_t operand[LOCOMOTIVE_FLOAT_SIZE] = {0};
    memcpy(operand, item.data + 1, item.size - 1);
    uint16_t word = read_le16(operand);
    start_word(lister);
    switch (item.data[0]) {
    case LOCO_TOKEN_BINARY: put_binary(lister, word); break;
    case LOCO_TOKEN_HEX: put_formatted(lister, "&%X", word); break;
    case LOCO_TOKEN_LINE_NUMBER: put_formatted(lister, "%u", word); break;
    case LOCO_TOKEN_LINE_ADDRESS:
        put_formatted(lister, "%u", lister->lookup(lister->context, word));
        break;
    case LOCO_TOKEN_REAL:
        put_decimal(lister,
                    (LocomotiveNumber){.real = locomotive_float_unpack(operand), .is_real = true});
        break;
    default:
        word = item.data[0] < LOCO_TOKEN_BYTE ? item.data[0] - LOCO_TOKEN_ZERO : word;
        put_decimal(lister, (LocomotiveNumber){.integer = (int16_t)word});
    }
}

static void list_variable(Lister *lister, ab_bytes item) {
    start_word(lister);
    put_bytes(lister, item, 3, LOCO_LAST_IN_NAME - 1);
    if (item.data[0] <= LOCO_TOKEN_REAL_SUFFIX) {
        put(lister, (uint8_t) "%$!"[item.data[0] - LOCO_TOKEN_INTEGER_SUFFIX]);
        lister->in_word = false;
    }
}

static bool list_keyword(Lister *lister, ab_bytes item) {
    bool is_function = item.data[0] == LOCO_TOKEN_FUNCTION;
    const LocoKeyword *keyword = loco_find_keyword(item.data[is_function ? item.size - 1 : 0]);
    if (!keyword) {
        return false;
    }
    lister->text->microseconds += KEYWORD_TIME;
    if (loco_is_letter((uint8_t)keyword->spelling[0])) {
        start_word(lister);
    }
    for (const char *next = keyword->spelling; *next; next++) {
        if (*next != '\t') {
            put(lister, (uint8_t)*next);
        }
        lister->in_word = loco_is_name_character((uint8_t)*next) && keyword->code != LOCO_TOKEN_FN;
    }
    if (!is_function) {
        put_bytes(lister, item, 1, UINT8_MAX);
    }
    return true;
}

static void list_characters(Lister *lister, ab_bytes item) {
    uint8_t first = item.data[0];
    if (loco_is_name_character(first) || strchr("!$%", first)) {
        start_word(lister);
    }
    put_bytes(lister, item, 0, UINT8_MAX);
    lister->in_word = false;
}

/* `next` is the byte after the item. */
static bool list_item(Lister *lister, ab_bytes item, uint8_t next) {
    uint8_t token = item.data[0];
    lister->text->microseconds += ITEM_TIME;
    if (token >= LOCO_FIRST_KEYWORD) {
        return list_keyword(lister, item);
    }
    if (token == LOCO_TOKEN_COLON) {
        if (next != LOCO_TOKEN_ELSE && next != LOCO_TOKEN_APOSTROPHE) {
            put(lister, ':');
            lister->in_word = false;
        }
    } else if (token < LOCO_TOKEN_ZERO) {
        list_variable(lister, item);
    } else if (token < ' ') {
        list_constant(lister, item);
    } else if (token == LOCO_TOKEN_BAR) {
        put(lister, token);
        put_bytes(lister, item, 2, LOCO_LAST_IN_NAME - 1);
        lister->in_word = true;
    } else {
        list_characters(lister, item);
    }
    return true;
}

bool loco_list_line(uint16_t number, ab_bytes tokens, LocoLineLookup *lookup, void *context,
                    LocoLineText *text) {
    Lister lister = {.text = text, .lookup = lookup, .context = context};
    *text = (LocoLineText){.microseconds = LINE_TIME};
    put_formatted(&lister, "%u ", number);
    bool known = true;
    while (known && tokens.size > 0 && tokens.data[0] != LOCO_TOKEN_LINE_END) {
        ab_bytes item = {tokens.data, loco_token_size(tokens)};
        tokens = (ab_bytes){tokens.data + item.size, tokens.size - item.size};
        known = list_item(&lister, item, tokens.size > 0 ? tokens.data[0] : 0);
    }
    text->microseconds += lister.work.cycles / CYCLES_PER_MICROSECOND;
    return known;
}
