/* From the bytes that a terminal sends to keys. Knows the sequences of xterm, rxvt and the Linux
 * console, and the two common ways to report a character with modifiers. */
#ifndef TERMINAL_KEY_DECODER_H
#define TERMINAL_KEY_DECODER_H

#include "host/live.h"

typedef enum TerminalKeyKind {
    TERMINAL_KEY_NONE, /* bytes without meaning */
    TERMINAL_KEY_CHARACTER,
    TERMINAL_KEY_FUNCTION,
    TERMINAL_KEY_RETURN,
    TERMINAL_KEY_TAB,
    TERMINAL_KEY_ESCAPE,
    TERMINAL_KEY_DELETE, /* and Backspace */
    TERMINAL_KEY_INSERT,
    TERMINAL_KEY_HOME,
    TERMINAL_KEY_PAGE_UP,
    TERMINAL_KEY_PAGE_DOWN,
    TERMINAL_KEY_UP,
    TERMINAL_KEY_DOWN,
    TERMINAL_KEY_RIGHT,
    TERMINAL_KEY_LEFT,
    TERMINAL_KEY_PASTE_START,
    TERMINAL_KEY_PASTE_END,
    TERMINAL_KEY_KINDS,
} TerminalKeyKind;

typedef struct TerminalKey {
    TerminalKeyKind kind;
    uint32_t code; /* the character, or the number of the function key */
    unsigned modifiers;
} TerminalKey;

/* Decodes the first key of `input`, which must not be empty, and returns how many bytes it took.
 * Returns 0 if more bytes could follow, unless `complete` says that none will. */
size_t terminal_decode_key(ab_bytes input, bool complete, TerminalKey *key);

#endif
