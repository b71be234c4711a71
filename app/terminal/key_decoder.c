#include "terminal/key_decoder.h"

#include "host/text.h"

enum { ESCAPE = 0x1B, DELETE = 0x7F, MAX_SEQUENCE = 32, MAX_PARAMETERS = 3 };
enum { ALL_MODIFIERS = MODIFIER_SHIFT | MODIFIER_ALT | MODIFIER_CONTROL };
enum { NUMBER_OF_OTHER_KEY = 27 }; /* CSI 27 ; modifiers ; character ~ */

static TerminalKey plain_key(TerminalKeyKind kind) {
    return (TerminalKey){.kind = kind};
}

static TerminalKey function_key(size_t number) {
    return (TerminalKey){.kind = TERMINAL_KEY_FUNCTION, .code = (uint32_t)number};
}

static TerminalKey key_of_character(uint32_t character) {
    switch (character) {
    case '\r':
    case '\n': return (TerminalKey){.kind = TERMINAL_KEY_RETURN, .code = character};
    case '\t': return plain_key(TERMINAL_KEY_TAB);
    case ESCAPE: return plain_key(TERMINAL_KEY_ESCAPE);
    case '\b':
    case DELETE: return plain_key(TERMINAL_KEY_DELETE);
    default: break;
    }
    if (character >= 1 && character <= 'z' - 'a' + 1) {
        return (TerminalKey){TERMINAL_KEY_CHARACTER, 'a' + character - 1, MODIFIER_CONTROL};
    }
    return character < ' ' || character >= TEXT_MALFORMED
               ? plain_key(TERMINAL_KEY_NONE)
               : (TerminalKey){.kind = TERMINAL_KEY_CHARACTER, .code = character};
}

static TerminalKey key_of_number(uint32_t number) {
    static const uint8_t function_keys[] = {11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24};
    for (size_t i = 0; i < COUNT_OF(function_keys); i++) {
        if (function_keys[i] == number) {
            return function_key(i + 1);
        }
    }
    switch (number) {
    case 1:
    case 7: return plain_key(TERMINAL_KEY_HOME);
    case 2: return plain_key(TERMINAL_KEY_INSERT);
    case 3: return plain_key(TERMINAL_KEY_DELETE);
    case 5: return plain_key(TERMINAL_KEY_PAGE_UP);
    case 6: return plain_key(TERMINAL_KEY_PAGE_DOWN);
    case 200: return plain_key(TERMINAL_KEY_PASTE_START);
    case 201: return plain_key(TERMINAL_KEY_PASTE_END);
    default: return plain_key(TERMINAL_KEY_NONE);
    }
}

static TerminalKey key_of_sequence(uint8_t last, const uint32_t parameters[MAX_PARAMETERS]) {
    if (last >= 'P' && last <= 'S') {
        return function_key((size_t)(last - 'P') + 1);
    }
    switch (last) {
    case 'A': return plain_key(TERMINAL_KEY_UP);
    case 'B': return plain_key(TERMINAL_KEY_DOWN);
    case 'C': return plain_key(TERMINAL_KEY_RIGHT);
    case 'D': return plain_key(TERMINAL_KEY_LEFT);
    case 'H': return plain_key(TERMINAL_KEY_HOME);
    case 'u': return key_of_character(parameters[0]);
    case '~':
        return parameters[0] == NUMBER_OF_OTHER_KEY ? key_of_character(parameters[2])
                                                    : key_of_number(parameters[0]);
    case '$':
    case '^': {
        TerminalKey key = key_of_number(parameters[0]);
        key.modifiers = last == '$' ? MODIFIER_SHIFT : MODIFIER_CONTROL;
        return key;
    }
    default: return plain_key(TERMINAL_KEY_NONE);
    }
}

/* `input` starts with ESC [ or ESC O. Returns 0 if it is cut off. */
static size_t decode_sequence(ab_bytes input, TerminalKey *key) {
    if (input.size > 2 && input.data[2] == '[') { /* the Linux console's F1 to F5 */
        if (input.size > 3 && input.data[3] >= 'A' && input.data[3] <= 'E') {
            *key = function_key((size_t)(input.data[3] - 'A') + 1);
        }
        return input.size > 3 ? 4 : 0;
    }
    uint32_t parameters[MAX_PARAMETERS] = {0};
    size_t count = 0;
    for (size_t i = 2; i < MIN(input.size, (size_t)MAX_SEQUENCE); i++) {
        uint8_t byte = input.data[i];
        if (byte < ' ' || byte >= DELETE) {
            return i;
        }
        if (byte >= '@' || byte == '$') {
            *key = key_of_sequence(byte, parameters);
            key->modifiers |= parameters[1] ? (parameters[1] - 1) & ALL_MODIFIERS : 0;
            return i + 1;
        }
        if (byte == ';') {
            count++;
        } else if (byte >= '0' && byte <= '9' && count < MAX_PARAMETERS) {
            parameters[count] = MIN(parameters[count] * 10 + (byte - '0'), TEXT_MALFORMED);
        }
    }
    return input.size < MAX_SEQUENCE ? 0 : MAX_SEQUENCE;
}

static size_t decode_character(ab_bytes input, bool complete, TerminalKey *key) {
    uint32_t character;
    size_t length = text_decode(input, &character);
    *key = key_of_character(character);
    return character == TEXT_CUT_OFF && !complete ? 0 : length;
}

size_t terminal_decode_key(ab_bytes input, bool complete, TerminalKey *key) {
    *key = plain_key(TERMINAL_KEY_NONE);
    if (input.data[0] != ESCAPE) {
        return decode_character(input, complete, key);
    }
    if (input.size == 1 || input.data[1] < ' ') {
        *key = plain_key(TERMINAL_KEY_ESCAPE);
        return input.size > 1 || complete;
    }
    if (input.data[1] == '[' || input.data[1] == 'O') {
        size_t length = decode_sequence(input, key);
        if (length > 0 || !complete) {
            return length;
        }
        if (input.size > 2) {
            return input.size;
        }
    }
    size_t length = decode_character((ab_bytes){input.data + 1, input.size - 1}, complete, key);
    key->modifiers |= MODIFIER_ALT;
    return length ? length + 1 : 0;
}
