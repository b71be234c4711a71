/* The names that listings put between braces. */
#include "media/petscii.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NAME = 24, MAX_SPELLINGS = 6 };

/* A control code's first spelling is petcat's. */
static const struct {
    uint8_t code;
    const char *spellings[MAX_SPELLINGS];
} names[] = {
    {0x03, {"stop", "runstop"}},
    {0x05, {"wht", "white"}},
    {0x08, {"dish"}},
    {0x09, {"ensh"}},
    {0x0D, {"return", "ret", "cr"}},
    {0x0E, {"swlc", "lowercase", "lower"}},
    {0x11, {"down", "dn", "crsrdown", "cursordown", "cd"}},
    {0x12, {"rvon", "rvson", "reverseon", "rvs", "revon", "reverse"}},
    {0x13, {"home", "hom"}},
    {0x14, {"del", "delete"}},
    {0x1B, {"esc", "escape"}},
    {0x1C, {"red"}},
    {0x1D, {"rght", "right", "rt", "crsrright", "cursorright"}},
    {0x1E, {"grn", "green"}},
    {0x1F, {"blu", "blue"}},
    {0x20, {"space", "spaces", "spc"}},
    {0x5C, {"pound"}},
    {0x5E, {"arrowup", "uparrow"}},
    {0x5F, {"arrowleft", "leftarrow", "backarrow"}},
    {0x81, {"orng", "orange"}},
    {0x85, {"f1"}},
    {0x86, {"f3"}},
    {0x87, {"f5"}},
    {0x88, {"f7"}},
    {0x89, {"f2"}},
    {0x8A, {"f4"}},
    {0x8B, {"f6"}},
    {0x8C, {"f8"}},
    {0x8D, {"sret"}},
    {0x8E, {"swuc", "uppercase", "upper"}},
    {0x90, {"blk", "black"}},
    {0x91, {"up", "crsrup", "cursorup", "cu"}},
    {0x92, {"rvof", "rvsoff", "reverseoff", "off", "revoff", "rvoff"}},
    {0x93, {"clr", "clear", "cls", "clrhome", "clearscreen"}},
    {0x94, {"inst", "insert", "ins"}},
    {0x95, {"brn", "brown"}},
    {0x96, {"lred", "lightred", "ltred", "pink"}},
    {0x97, {"gry1", "darkgray", "darkgrey", "gray1", "grey1"}},
    {0x98, {"gry2", "gray", "grey", "gray2", "grey2"}},
    {0x99, {"lgrn", "lightgreen", "ltgreen"}},
    {0x9A, {"lblu", "lightblue", "ltblue"}},
    {0x9B, {"gry3", "lightgray", "lightgrey", "gray3", "grey3"}},
    {0x9C, {"pur", "purple"}},
    {0x9D, {"left", "lft", "crsrleft", "cursorleft"}},
    {0x9E, {"yel", "yellow"}},
    {0x9F, {"cyn", "cyan"}},
    {0xFF, {"pi"}},
};

typedef enum Modifier { SHIFT, COMMODORE, CONTROL } Modifier;

/* A longer word comes before its own beginning. */
static const struct {
    const char *word;
    Modifier modifier;
} modifiers[] = {
    {"shift", SHIFT},  {"sh", SHIFT},        {"cbm", COMMODORE}, {"cm", COMMODORE},
    {"c=", COMMODORE}, {"control", CONTROL}, {"ctrl", CONTROL},  {"ct", CONTROL},
};

const char *petscii_control_name(uint8_t code) {
    for (size_t i = 0; i < COUNT_OF(names) && petscii_is_control(code); i++) {
        if (names[i].code == code) {
            return names[i].spellings[0];
        }
    }
    return NULL;
}

static int find_word(const char *word) {
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        for (size_t j = 0; j < MAX_SPELLINGS && names[i].spellings[j]; j++) {
            if (strcmp(word, names[i].spellings[j]) == 0) {
                return names[i].code;
            }
        }
    }
    return PETSCII_NONE;
}

static int read_code(const char *digits, bool hexadecimal) {
    size_t length = strspn(digits, hexadecimal ? "0123456789abcdef" : "0123456789");
    if (length == 0 || length > 3 || digits[length] != 0) {
        return PETSCII_NONE;
    }
    long code = strtol(digits, NULL, hexadecimal ? 16 : 10);
    return code <= UINT8_MAX ? (int)code : PETSCII_NONE;
}

/* `key` is the code that the key gives by itself. */
static int modified_key(Modifier modifier, int key) {
    static const uint8_t commodore_letters[] = {
        0xB0, 0xBF, 0xBC, 0xAC, 0xB1, 0xBB, 0xA5, 0xB4, 0xA2, 0xB5, 0xA1, 0xB6, 0xA7,
        0xAA, 0xB9, 0xAF, 0xAB, 0xB2, 0xAE, 0xA3, 0xB8, 0xBE, 0xB3, 0xBD, 0xB7, 0xAD};
    /* The key, with SHIFT, and with the Commodore key. */
    static const uint8_t others[][3] = {
        {'*', 0xC0, 0xDF}, {'+', 0xDB, 0xA6}, {'-', 0xDD, 0xDC}, {'\\', 0xA9, 0xA8},
        {'@', 0xBA, 0xA4}, {'^', 0xFF, 0xFF}, {' ', 0xA0, 0xA0}, {PETSCII_RETURN, 0x8D, 0x8D}};
    if (modifier == CONTROL) {
        return key >= 'A' && key <= '_' ? key - '@' : PETSCII_NONE;
    }
    if (key >= 'A' && key <= 'Z') {
        return modifier == SHIFT ? key + PETSCII_SHIFT : commodore_letters[key - 'A'];
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (others[i][0] == key) {
            return others[i][modifier == SHIFT ? 1 : 2];
        }
    }
    return PETSCII_NONE;
}

static int find_chord(const char *word) {
    for (size_t i = 0; i < COUNT_OF(modifiers); i++) {
        size_t length = strlen(modifiers[i].word);
        if (strncmp(word, modifiers[i].word, length) == 0) {
            const char *key = word + length;
            return modified_key(modifiers[i].modifier,
                                strlen(key) == 1
                                    ? petscii_from_unicode((uint8_t)*key, PETSCII_UPPER_GRAPHICS)
                                    : find_word(key));
        }
    }
    return PETSCII_NONE;
}

int petscii_from_name(const char *name, size_t length) {
    char word[MAX_NAME + 1] = "";
    size_t size = 0;
    for (size_t i = 0; i < length; i++) {
        char c = name[i];
        /* At the very end, a hyphen is the minus key. */
        if (c == ' ' || ((c == '-' || c == '_') && i + 1 < length)) {
            continue;
        }
        if (size == MAX_NAME || c == 0) {
            return PETSCII_NONE;
        }
        word[size++] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
    }
    int code = word[0] == '$' ? read_code(word + 1, true) : read_code(word, false);
    if (code == PETSCII_NONE) {
        code = find_word(word);
    }
    return code == PETSCII_NONE ? find_chord(word) : code;
}
