/* The tokens of Locomotive BASIC 1.1, and its tokeniser and lister, which work on bytes.
 *
 * A program line is its length and its number, 16 bits each, then its tokens and a zero. */
#ifndef BASIC_TEXT_LOCOMOTIVE_TOKENS_H
#define BASIC_TEXT_LOCOMOTIVE_TOKENS_H

#include "core/base.h"

typedef enum LocoToken {
    LOCO_TOKEN_LINE_END,
    LOCO_TOKEN_COLON, /* also put in front of ELSE and the apostrophe */

    /* Followed by a 16-bit offset, 0 until the variable is found, and the name with bit 7 set in
     * its last character. The first three have a suffix; the others take their letter's type. */
    LOCO_TOKEN_INTEGER_SUFFIX,
    LOCO_TOKEN_STRING_SUFFIX,
    LOCO_TOKEN_REAL_SUFFIX,
    LOCO_TOKEN_INTEGER_VARIABLE = 0x0B,
    LOCO_TOKEN_STRING_VARIABLE,
    LOCO_TOKEN_VARIABLE, /* as typed, and a real one later */

    LOCO_TOKEN_ZERO, /* and so on to 9; 10 is understood but never made */
    LOCO_TOKEN_BYTE = 0x19,
    LOCO_TOKEN_DECIMAL, /* these five are followed by 16 bits */
    LOCO_TOKEN_BINARY,
    LOCO_TOKEN_HEX,
    LOCO_TOKEN_LINE_ADDRESS, /* of the byte in front of the line */
    LOCO_TOKEN_LINE_NUMBER,
    LOCO_TOKEN_REAL,

    LOCO_TOKEN_BAR = '|', /* followed by a zero and a name like a variable's */

    LOCO_TOKEN_AFTER = 0x80,
    LOCO_TOKEN_AUTO,
    LOCO_TOKEN_BORDER,
    LOCO_TOKEN_CALL,
    LOCO_TOKEN_CAT,
    LOCO_TOKEN_CHAIN,
    LOCO_TOKEN_CLEAR,
    LOCO_TOKEN_CLG,
    LOCO_TOKEN_CLOSEIN,
    LOCO_TOKEN_CLOSEOUT,
    LOCO_TOKEN_CLS,
    LOCO_TOKEN_CONT,
    LOCO_TOKEN_DATA,
    LOCO_TOKEN_DEF,
    LOCO_TOKEN_DEFINT,
    LOCO_TOKEN_DEFREAL,
    LOCO_TOKEN_DEFSTR,
    LOCO_TOKEN_DEG,
    LOCO_TOKEN_DELETE,
    LOCO_TOKEN_DIM,
    LOCO_TOKEN_DRAW,
    LOCO_TOKEN_DRAWR,
    LOCO_TOKEN_EDIT,
    LOCO_TOKEN_ELSE,
    LOCO_TOKEN_END,
    LOCO_TOKEN_ENT,
    LOCO_TOKEN_ENV,
    LOCO_TOKEN_ERASE,
    LOCO_TOKEN_ERROR,
    LOCO_TOKEN_EVERY,
    LOCO_TOKEN_FOR,
    LOCO_TOKEN_GOSUB,
    LOCO_TOKEN_GOTO,
    LOCO_TOKEN_IF,
    LOCO_TOKEN_INK,
    LOCO_TOKEN_INPUT,
    LOCO_TOKEN_KEY,
    LOCO_TOKEN_LET,
    LOCO_TOKEN_LINE,
    LOCO_TOKEN_LIST,
    LOCO_TOKEN_LOAD,
    LOCO_TOKEN_LOCATE,
    LOCO_TOKEN_MEMORY,
    LOCO_TOKEN_MERGE,
    LOCO_TOKEN_MID,
    LOCO_TOKEN_MODE,
    LOCO_TOKEN_MOVE,
    LOCO_TOKEN_MOVER,
    LOCO_TOKEN_NEXT,
    LOCO_TOKEN_NEW,
    LOCO_TOKEN_ON,
    LOCO_TOKEN_ON_BREAK,
    LOCO_TOKEN_ON_ERROR_GOTO_0,
    LOCO_TOKEN_ON_SQ,
    LOCO_TOKEN_OPENIN,
    LOCO_TOKEN_OPENOUT,
    LOCO_TOKEN_ORIGIN,
    LOCO_TOKEN_OUT,
    LOCO_TOKEN_PAPER,
    LOCO_TOKEN_PEN,
    LOCO_TOKEN_PLOT,
    LOCO_TOKEN_PLOTR,
    LOCO_TOKEN_POKE,
    LOCO_TOKEN_PRINT,
    LOCO_TOKEN_APOSTROPHE,
    LOCO_TOKEN_RAD,
    LOCO_TOKEN_RANDOMIZE,
    LOCO_TOKEN_READ,
    LOCO_TOKEN_RELEASE,
    LOCO_TOKEN_REM,
    LOCO_TOKEN_RENUM,
    LOCO_TOKEN_RESTORE,
    LOCO_TOKEN_RESUME,
    LOCO_TOKEN_RETURN,
    LOCO_TOKEN_RUN,
    LOCO_TOKEN_SAVE,
    LOCO_TOKEN_SOUND,
    LOCO_TOKEN_SPEED,
    LOCO_TOKEN_STOP,
    LOCO_TOKEN_SYMBOL,
    LOCO_TOKEN_TAG,
    LOCO_TOKEN_TAGOFF,
    LOCO_TOKEN_TROFF,
    LOCO_TOKEN_TRON,
    LOCO_TOKEN_WAIT,
    LOCO_TOKEN_WEND,
    LOCO_TOKEN_WHILE,
    LOCO_TOKEN_WIDTH,
    LOCO_TOKEN_WINDOW,
    LOCO_TOKEN_WRITE,
    LOCO_TOKEN_ZONE,
    LOCO_TOKEN_DI,
    LOCO_TOKEN_EI,
    LOCO_TOKEN_FILL,
    LOCO_TOKEN_GRAPHICS,
    LOCO_TOKEN_MASK,
    LOCO_TOKEN_FRAME,
    LOCO_TOKEN_CURSOR,

    LOCO_TOKEN_ERL = 0xE3,
    LOCO_TOKEN_FN,
    LOCO_TOKEN_SPC,
    LOCO_TOKEN_STEP,
    LOCO_TOKEN_SWAP,
    LOCO_TOKEN_TAB = 0xEA,
    LOCO_TOKEN_THEN,
    LOCO_TOKEN_TO,
    LOCO_TOKEN_USING,
    LOCO_TOKEN_GREATER,
    LOCO_TOKEN_EQUAL,
    LOCO_TOKEN_GREATER_EQUAL,
    LOCO_TOKEN_LESS,
    LOCO_TOKEN_NOT_EQUAL,
    LOCO_TOKEN_LESS_EQUAL,
    LOCO_TOKEN_PLUS,
    LOCO_TOKEN_MINUS,
    LOCO_TOKEN_TIMES,
    LOCO_TOKEN_DIVIDE,
    LOCO_TOKEN_POWER,
    LOCO_TOKEN_INTEGER_DIVIDE,
    LOCO_TOKEN_AND,
    LOCO_TOKEN_MOD,
    LOCO_TOKEN_OR,
    LOCO_TOKEN_XOR,
    LOCO_TOKEN_NOT,
    LOCO_TOKEN_FUNCTION, /* followed by a LocoFunction */
} LocoToken;

typedef enum LocoFunction {
    /* With one argument. */
    LOCO_FUNCTION_ABS = 0x00,
    LOCO_FUNCTION_ASC,
    LOCO_FUNCTION_ATN,
    LOCO_FUNCTION_CHR,
    LOCO_FUNCTION_CINT,
    LOCO_FUNCTION_COS,
    LOCO_FUNCTION_CREAL,
    LOCO_FUNCTION_EXP,
    LOCO_FUNCTION_FIX,
    LOCO_FUNCTION_FRE,
    LOCO_FUNCTION_INKEY,
    LOCO_FUNCTION_INP,
    LOCO_FUNCTION_INT,
    LOCO_FUNCTION_JOY,
    LOCO_FUNCTION_LEN,
    LOCO_FUNCTION_LOG,
    LOCO_FUNCTION_LOG10,
    LOCO_FUNCTION_LOWER,
    LOCO_FUNCTION_PEEK,
    LOCO_FUNCTION_REMAIN,
    LOCO_FUNCTION_SGN,
    LOCO_FUNCTION_SIN,
    LOCO_FUNCTION_SPACE,
    LOCO_FUNCTION_SQ,
    LOCO_FUNCTION_SQR,
    LOCO_FUNCTION_STR,
    LOCO_FUNCTION_TAN,
    LOCO_FUNCTION_UNT,
    LOCO_FUNCTION_UPPER,
    LOCO_FUNCTION_VAL,
    /* With none, or in the case of RND perhaps one. */
    LOCO_FUNCTION_EOF = 0x40,
    LOCO_FUNCTION_ERR,
    LOCO_FUNCTION_HIMEM,
    LOCO_FUNCTION_INKEY_STRING,
    LOCO_FUNCTION_PI,
    LOCO_FUNCTION_RND,
    LOCO_FUNCTION_TIME,
    LOCO_FUNCTION_XPOS,
    LOCO_FUNCTION_YPOS,
    LOCO_FUNCTION_DERR,
    /* With a list of their own. */
    LOCO_FUNCTION_BIN = 0x71,
    LOCO_FUNCTION_DEC,
    LOCO_FUNCTION_HEX,
    LOCO_FUNCTION_INSTR,
    LOCO_FUNCTION_LEFT,
    LOCO_FUNCTION_MAX,
    LOCO_FUNCTION_MIN,
    LOCO_FUNCTION_POS,
    LOCO_FUNCTION_RIGHT,
    LOCO_FUNCTION_ROUND,
    LOCO_FUNCTION_STRING,
    LOCO_FUNCTION_TEST,
    LOCO_FUNCTION_TESTR,
    LOCO_FUNCTION_COPYCHR,
    LOCO_FUNCTION_VPOS,
} LocoFunction;

enum {
    LOCO_MAX_LINE_NUMBER = 65535,
    LOCO_LINE_HEADER_SIZE = 4,
    LOCO_MAX_LINE_TEXT = 255,
    LOCO_MAX_LINE_TOKENS = 300, /* with the zero at the end */
};

typedef struct LocoTokens {
    uint8_t bytes[LOCO_MAX_LINE_TOKENS];
    size_t size;           /* with the zero at the end */
    uint32_t microseconds; /* about the original's time */
} LocoTokens;

/* Takes the line number that `text` starts with, after any white space, and one space that follows
 * it. Returns how many characters that is; 0 if there is no number. `number` may come out as 0 or
 * above LOCO_MAX_LINE_NUMBER, neither of which a line can have. */
size_t loco_take_line_number(ab_bytes text, uint32_t *number);

/* Tokenises what follows a line number, or a direct command, up to its end or a zero. False for
 * "Line too long". `drop_spaces` is the flag that programs poke at &AC00. */
bool loco_tokenize(ab_bytes text, bool drop_spaces, LocoTokens *tokens);

/* The size of the token that `tokens` starts with, with all that belongs to it: a name, a constant,
 * a quoted string, or a remark up to the line's end. From 1 to tokens.size, unless that is 0. */
size_t loco_token_size(ab_bytes tokens);

typedef struct LocoLineText {
    uint8_t characters[LOCO_MAX_LINE_TEXT + 1]; /* cut there, and ended by a zero */
    size_t length;
    uint32_t microseconds;
} LocoLineText;

/* Gives the number of the line that a LOCO_TOKEN_LINE_ADDRESS refers to. */
typedef uint16_t LocoLineLookup(void *context, uint16_t address);

/* A line as LIST shows it, with its number. False at a token that has no keyword, which is a syntax
 * error; the text up to there is valid. */
bool loco_list_line(uint16_t number, ab_bytes tokens, LocoLineLookup *lookup, void *context,
                    LocoLineText *text);

#endif
