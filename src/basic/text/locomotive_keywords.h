/* How Locomotive BASIC's keywords and operators are spelt, and its classes of characters. */
#ifndef BASIC_TEXT_LOCOMOTIVE_KEYWORDS_H
#define BASIC_TEXT_LOCOMOTIVE_KEYWORDS_H

#include "basic/text/locomotive_tokens.h"

enum { LOCO_LAST_IN_NAME = 0x80, LOCO_FIRST_KEYWORD = 0x80 };

typedef struct LocoKeyword {
    /* A space or a tab stands for any amount of white space, or none. Only the space is listed. */
    const char *spelling;
    uint8_t code; /* a LocoToken, or below LOCO_FIRST_KEYWORD a LocoFunction */
} LocoKeyword;

extern const LocoKeyword loco_keywords[];
extern const size_t loco_keyword_count;

/* The longest keyword that `text` starts with, in either letter case, or NULL. */
const LocoKeyword *loco_match_keyword(ab_bytes text, size_t *used);
/* The spelling that is listed, or NULL. */
const LocoKeyword *loco_find_keyword(uint8_t code);

static inline uint8_t loco_upper(uint8_t character) {
    return character >= 'a' && character <= 'z' ? (uint8_t)(character - 'a' + 'A') : character;
}

static inline bool loco_is_letter(uint8_t character) {
    return loco_upper(character) >= 'A' && loco_upper(character) <= 'Z';
}

static inline bool loco_is_digit(uint8_t character) {
    return character >= '0' && character <= '9';
}

static inline bool loco_is_name_character(uint8_t character) {
    return loco_is_letter(character) || loco_is_digit(character) || character == '.';
}

static inline bool loco_is_white(int character) {
    return character == ' ' || character == '\t' || character == '\n';
}

static inline size_t loco_skip_white(ab_bytes text, size_t offset) {
    while (offset < text.size && loco_is_white(text.data[offset])) {
        offset++;
    }
    return offset;
}

#endif
