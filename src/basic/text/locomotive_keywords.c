#include "basic/text/locomotive_keywords.h"

#define T(name, spelling)                                                                          \
    { spelling, LOCO_TOKEN_##name }
#define F(name, spelling)                                                                          \
    { spelling, LOCO_FUNCTION_##name }
#define TOKEN(name)                                                                                \
    { #name, LOCO_TOKEN_##name }
#define FUNCTION(name)                                                                             \
    { #name, LOCO_FUNCTION_##name }

// clang-format off
const LocoKeyword loco_keywords[] = {
    TOKEN(AFTER), TOKEN(AUTO), TOKEN(BORDER), TOKEN(CALL), TOKEN(CAT), TOKEN(CHAIN), TOKEN(CLEAR),
    TOKEN(CLG), TOKEN(CLOSEIN), TOKEN(CLOSEOUT), TOKEN(CLS), TOKEN(CONT), TOKEN(DATA), TOKEN(DEF),
    TOKEN(DEFINT), TOKEN(DEFREAL), TOKEN(DEFSTR), TOKEN(DEG), TOKEN(DELETE), TOKEN(DIM),
    TOKEN(DRAW), TOKEN(DRAWR), TOKEN(EDIT), TOKEN(ELSE), TOKEN(END), TOKEN(ENT), TOKEN(ENV),
    TOKEN(ERASE), TOKEN(ERROR), TOKEN(EVERY), TOKEN(FOR), T(GOSUB, "GO\tSUB"), T(GOTO, "GO\tTO"),
    TOKEN(IF), TOKEN(INK), TOKEN(INPUT), TOKEN(KEY), TOKEN(LET), TOKEN(LINE), TOKEN(LIST),
    TOKEN(LOAD), TOKEN(LOCATE), TOKEN(MEMORY), TOKEN(MERGE), T(MID, "MID$"), TOKEN(MODE),
    TOKEN(MOVE), TOKEN(MOVER), TOKEN(NEXT), TOKEN(NEW), TOKEN(ON), T(ON_BREAK, "ON BREAK"),
    T(ON_ERROR_GOTO_0, "ON ERROR GO\tTO 0"), T(ON_SQ, "ON SQ"), TOKEN(OPENIN), TOKEN(OPENOUT),
    TOKEN(ORIGIN), TOKEN(OUT), TOKEN(PAPER), TOKEN(PEN), TOKEN(PLOT), TOKEN(PLOTR), TOKEN(POKE),
    TOKEN(PRINT), T(APOSTROPHE, "'"), TOKEN(RAD), TOKEN(RANDOMIZE), TOKEN(READ), TOKEN(RELEASE),
    TOKEN(REM), TOKEN(RENUM), TOKEN(RESTORE), TOKEN(RESUME), TOKEN(RETURN), TOKEN(RUN), TOKEN(SAVE),
    TOKEN(SOUND), TOKEN(SPEED), TOKEN(STOP), TOKEN(SYMBOL), TOKEN(TAG), TOKEN(TAGOFF), TOKEN(TROFF),
    TOKEN(TRON), TOKEN(WAIT), TOKEN(WEND), TOKEN(WHILE), TOKEN(WIDTH), TOKEN(WINDOW), TOKEN(WRITE),
    TOKEN(ZONE), TOKEN(DI), TOKEN(EI), TOKEN(FILL), TOKEN(GRAPHICS), TOKEN(MASK), TOKEN(FRAME),
    TOKEN(CURSOR), TOKEN(ERL), TOKEN(FN), TOKEN(SPC), TOKEN(STEP), TOKEN(SWAP), TOKEN(TAB),
    TOKEN(THEN), TOKEN(TO), TOKEN(USING), T(GREATER, ">"), T(EQUAL, "="), T(GREATER_EQUAL, ">\t="),
    T(LESS, "<"), T(NOT_EQUAL, "<\t>"), T(LESS_EQUAL, "<\t="), T(PLUS, "+"), T(MINUS, "-"),
    T(TIMES, "*"), T(DIVIDE, "/"), T(POWER, "^"), T(INTEGER_DIVIDE, "\\"), TOKEN(AND), TOKEN(MOD),
    TOKEN(OR), TOKEN(XOR), TOKEN(NOT), T(GREATER_EQUAL, "=\t>"),
    T(LESS_EQUAL, "=\t<"), FUNCTION(ABS), FUNCTION(ASC), FUNCTION(ATN), F(CHR, "CHR$"),
    FUNCTION(CINT), FUNCTION(COS), FUNCTION(CREAL), FUNCTION(EXP), FUNCTION(FIX), FUNCTION(FRE),
    FUNCTION(INKEY), FUNCTION(INP), FUNCTION(INT), FUNCTION(JOY), FUNCTION(LEN), FUNCTION(LOG),
    FUNCTION(LOG10), F(LOWER, "LOWER$"), FUNCTION(PEEK), FUNCTION(REMAIN), FUNCTION(SGN),
    FUNCTION(SIN), F(SPACE, "SPACE$"), FUNCTION(SQ), FUNCTION(SQR), F(STR, "STR$"), FUNCTION(TAN),
    FUNCTION(UNT), F(UPPER, "UPPER$"), FUNCTION(VAL), FUNCTION(EOF), FUNCTION(ERR), FUNCTION(HIMEM),
    F(INKEY_STRING, "INKEY$"), FUNCTION(PI), FUNCTION(RND), FUNCTION(TIME), FUNCTION(XPOS),
    FUNCTION(YPOS), FUNCTION(DERR), F(BIN, "BIN$"), F(DEC, "DEC$"), F(HEX, "HEX$"), FUNCTION(INSTR),
    F(LEFT, "LEFT$"), FUNCTION(MAX), FUNCTION(MIN), FUNCTION(POS), F(RIGHT, "RIGHT$"),
    FUNCTION(ROUND), F(STRING, "STRING$"), FUNCTION(TEST), FUNCTION(TESTR), F(COPYCHR, "COPYCHR$"),
    FUNCTION(VPOS),
};
// clang-format on

const size_t loco_keyword_count = COUNT_OF(loco_keywords);

/* How much of `text` spells the keyword; 0 if it does not. */
static size_t match(const char *spelling, ab_bytes text) {
    size_t used = 0;
    for (; *spelling; spelling++) {
        if (loco_is_white(*spelling)) {
            used = loco_skip_white(text, used);
        } else if (used == text.size || loco_upper(text.data[used++]) != (uint8_t)*spelling) {
            return 0;
        }
    }
    return used;
}

const LocoKeyword *loco_match_keyword(ab_bytes text, size_t *used) {
    const LocoKeyword *best = NULL;
    *used = 0;
    for (size_t i = 0; i < loco_keyword_count; i++) {
        size_t size = match(loco_keywords[i].spelling, text);
        if (size > *used) {
            *used = size;
            best = &loco_keywords[i];
        }
    }
    return best;
}

const LocoKeyword *loco_find_keyword(uint8_t code) {
    for (size_t i = 0; i < loco_keyword_count; i++) {
        if (loco_keywords[i].code == code) {
            return &loco_keywords[i];
        }
    }
    return NULL;
}
