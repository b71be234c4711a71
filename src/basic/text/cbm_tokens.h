/* The keywords of Commodore BASIC 2.0 and 7.0, and the tokeniser for typed lines and listings
 * alike. */
#ifndef BASIC_TEXT_CBM_TOKENS_H
#define BASIC_TEXT_CBM_TOKENS_H

#include "core/base.h"

typedef enum CbmToken {
    CBM_TOKEN_END = 0x80,
    CBM_TOKEN_FOR,
    CBM_TOKEN_NEXT,
    CBM_TOKEN_DATA,
    CBM_TOKEN_INPUT_FILE,
    CBM_TOKEN_INPUT,
    CBM_TOKEN_DIM,
    CBM_TOKEN_READ,
    CBM_TOKEN_LET,
    CBM_TOKEN_GOTO,
    CBM_TOKEN_RUN,
    CBM_TOKEN_IF,
    CBM_TOKEN_RESTORE,
    CBM_TOKEN_GOSUB,
    CBM_TOKEN_RETURN,
    CBM_TOKEN_REM,
    CBM_TOKEN_STOP,
    CBM_TOKEN_ON,
    CBM_TOKEN_WAIT,
    CBM_TOKEN_LOAD,
    CBM_TOKEN_SAVE,
    CBM_TOKEN_VERIFY,
    CBM_TOKEN_DEF,
    CBM_TOKEN_POKE,
    CBM_TOKEN_PRINT_FILE,
    CBM_TOKEN_PRINT,
    CBM_TOKEN_CONT,
    CBM_TOKEN_LIST,
    CBM_TOKEN_CLR,
    CBM_TOKEN_CMD,
    CBM_TOKEN_SYS,
    CBM_TOKEN_OPEN,
    CBM_TOKEN_CLOSE,
    CBM_TOKEN_GET,
    CBM_TOKEN_NEW,
    CBM_TOKEN_TAB,
    CBM_TOKEN_TO,
    CBM_TOKEN_FN,
    CBM_TOKEN_SPC,
    CBM_TOKEN_THEN,
    CBM_TOKEN_NOT,
    CBM_TOKEN_STEP,
    CBM_TOKEN_PLUS,
    CBM_TOKEN_MINUS,
    CBM_TOKEN_TIMES,
    CBM_TOKEN_DIVIDE,
    CBM_TOKEN_POWER,
    CBM_TOKEN_AND,
    CBM_TOKEN_OR,
    CBM_TOKEN_GREATER,
    CBM_TOKEN_EQUAL,
    CBM_TOKEN_LESS,
    CBM_TOKEN_SGN,
    CBM_TOKEN_INT,
    CBM_TOKEN_ABS,
    CBM_TOKEN_USR,
    CBM_TOKEN_FRE,
    CBM_TOKEN_POS,
    CBM_TOKEN_SQR,
    CBM_TOKEN_RND,
    CBM_TOKEN_LOG,
    CBM_TOKEN_EXP,
    CBM_TOKEN_COS,
    CBM_TOKEN_SIN,
    CBM_TOKEN_TAN,
    CBM_TOKEN_ATN,
    CBM_TOKEN_PEEK,
    CBM_TOKEN_LEN,
    CBM_TOKEN_STR,
    CBM_TOKEN_VAL,
    CBM_TOKEN_ASC,
    CBM_TOKEN_CHR,
    CBM_TOKEN_LEFT,
    CBM_TOKEN_RIGHT,
    CBM_TOKEN_MID,
    CBM_TOKEN_GO,
    CBM_TOKEN_PI = 0xFF,
} CbmToken;

enum { CBM_KEYWORD_TABLE_SIZE = 256, CBM_MAX_LINE_NUMBER = 63999 };

/* As programs find it in ROM: the keywords in token order, each with bit 7 set in its last
 * character, then a zero. */
extern const uint8_t cbm_keyword_table[CBM_KEYWORD_TABLE_SIZE];

/* A token's part of that table; empty for any other byte, and for pi. */
ab_bytes cbm_keyword(uint8_t token);
/* The next token's part; empty after the last. */
ab_bytes cbm_keyword_after(ab_bytes keyword);

/* Tokenises the PETSCII that follows a line number, up to its end or a zero, and returns the size
 * of the result, which is never longer and gets no terminator. `tokens` may be the line's own
 * memory, or start below it. `cycles`, unless NULL, is increased by about the original's time.
 *
 * As in the original: keywords are found inside names, but not in quotes, DATA or remarks; a
 * shifted letter ends a keyword early; ? is PRINT; other shifted characters are dropped. */
size_t cbm_tokenize(ab_bytes line, uint8_t *tokens, uint32_t *cycles);

typedef enum CbmDialect { CBM_BASIC_2, CBM_BASIC_7 } CbmDialect;

/* BASIC 7.0 goes on after GO. Two of its tokens only announce a second byte. */
enum { CBM7_TOKEN_FUNCTION = 0xCE, CBM7_TOKEN_STATEMENT = 0xFE };

size_t cbm7_tokenize(ab_bytes line, uint8_t *tokens);
/* The token of the keyword that `text` starts with, and its length there; 0 if there is none. One
 * of two bytes has the announcing byte on top. */
uint16_t cbm7_match_keyword(ab_bytes text, size_t *length);

#endif
