/* The VIC-20's keys, and the chords that give characters. */
#include "machines/vic20/vic20.h"

#include "media/petscii.h"

/* In matrix order, eight a column: the name, the host key in its place, and the PETSCII code that
 * the key gives alone, with SHIFT, with the Commodore key and with CTRL, where that is a new one.
 */
// clang-format off
#define KEYS(X) \
    X("1",           "Digit1",       0x31, 0x21,    0, 0x90) \
    X("3",           "Digit3",       0x33, 0x23,    0, 0x1C) \
    X("5",           "Digit5",       0x35, 0x25,    0, 0x9C) \
    X("7",           "Digit7",       0x37, 0x27,    0, 0x1F) \
    X("9",           "Digit9",       0x39, 0x29,    0, 0x12) \
    X("plus",        "Minus",        0x2B, 0xDB, 0xA6,    0) \
    X("pound",       "Insert",       0x5C, 0xA9, 0xA8,    0) \
    X("delete",      "Backspace",    0x14, 0x94,    0,    0) \
    X("left-arrow",  "Backquote",    0x5F,    0,    0,    0) \
    X("w",           "KeyW",         0x57, 0xD7, 0xB3,    0) \
    X("r",           "KeyR",         0x52, 0xD2, 0xB2,    0) \
    X("y",           "KeyY",         0x59, 0xD9, 0xB7,    0) \
    X("i",           "KeyI",         0x49, 0xC9, 0xA2,    0) \
    X("p",           "KeyP",         0x50, 0xD0, 0xAF,    0) \
    X("asterisk",    "BracketRight", 0x2A, 0xC0, 0xDF,    0) \
    X("return",      "Enter",        0x0D, 0x8D,    0,    0) \
    X("ctrl",        "Tab",             0,    0,    0,    0) \
    X("a",           "KeyA",         0x41, 0xC1, 0xB0,    0) \
    X("d",           "KeyD",         0x44, 0xC4, 0xAC,    0) \
    X("g",           "KeyG",         0x47, 0xC7, 0xA5,    0) \
    X("j",           "KeyJ",         0x4A, 0xCA, 0xB5,    0) \
    X("l",           "KeyL",         0x4C, 0xCC, 0xB6,    0) \
    X("semicolon",   "Quote",        0x3B, 0x5D,    0,    0) \
    X("right",       "ArrowRight",   0x1D, 0x9D,    0,    0) \
    X("stop",        "Escape",       0x03, 0x83,    0,    0) \
    X("left-shift",  "ShiftLeft",       0,    0,    0,    0) \
    X("x",           "KeyX",         0x58, 0xD8, 0xBD,    0) \
    X("v",           "KeyV",         0x56, 0xD6, 0xBE,    0) \
    X("n",           "KeyN",         0x4E, 0xCE, 0xAA,    0) \
    X("comma",       "Comma",        0x2C, 0x3C,    0,    0) \
    X("slash",       "Slash",        0x2F, 0x3F,    0,    0) \
    X("down",        "ArrowDown",    0x11, 0x91,    0,    0) \
    X("space",       "Space",        0x20, 0xA0,    0,    0) \
    X("z",           "KeyZ",         0x5A, 0xDA, 0xAD,    0) \
    X("c",           "KeyC",         0x43, 0xC3, 0xBC,    0) \
    X("b",           "KeyB",         0x42, 0xC2, 0xBF,    0) \
    X("m",           "KeyM",         0x4D, 0xCD, 0xA7,    0) \
    X("period",      "Period",       0x2E, 0x3E,    0,    0) \
    X("right-shift", "ShiftRight",      0,    0,    0,    0) \
    X("f1",          "F1",           0x85, 0x89,    0,    0) \
    X("commodore",   "ControlLeft",     0,    0,    0,    0) \
    X("s",           "KeyS",         0x53, 0xD3, 0xAE,    0) \
    X("f",           "KeyF",         0x46, 0xC6, 0xBB,    0) \
    X("h",           "KeyH",         0x48, 0xC8, 0xB4,    0) \
    X("k",           "KeyK",         0x4B, 0xCB, 0xA1,    0) \
    X("colon",       "Semicolon",    0x3A, 0x5B,    0,    0) \
    X("equals",      "Backslash",    0x3D,    0,    0,    0) \
    X("f3",          "F3",           0x86, 0x8A,    0,    0) \
    X("q",           "KeyQ",         0x51, 0xD1, 0xAB,    0) \
    X("e",           "KeyE",         0x45, 0xC5, 0xB1,    0) \
    X("t",           "KeyT",         0x54, 0xD4, 0xA3,    0) \
    X("u",           "KeyU",         0x55, 0xD5, 0xB8,    0) \
    X("o",           "KeyO",         0x4F, 0xCF, 0xB9,    0) \
    X("at",          "BracketLeft",  0x40, 0xBA, 0xA4,    0) \
    X("up-arrow",    "Delete",       0x5E, 0xDE,    0,    0) \
    X("f5",          "F5",           0x87, 0x8B,    0,    0) \
    X("2",           "Digit2",       0x32, 0x22,    0, 0x05) \
    X("4",           "Digit4",       0x34, 0x24,    0, 0x9F) \
    X("6",           "Digit6",       0x36, 0x26,    0, 0x1E) \
    X("8",           "Digit8",       0x38, 0x28,    0, 0x9E) \
    X("0",           "Digit0",       0x30,    0,    0, 0x92) \
    X("minus",       "Equal",        0x2D, 0xDD, 0xDC,    0) \
    X("home",        "Home",         0x13, 0x93,    0,    0) \
    X("f7",          "F7",           0x88, 0x8C,    0,    0) \
    X("restore",     "PageUp",          0,    0,    0,    0)
// clang-format on

#define KEY_INFO(name, position, ...) {name, position},
const ab_key_info vic20_keys[VIC20_KEYS] = {KEYS(KEY_INFO)};

enum { KEY_CTRL = 16, KEY_LEFT_SHIFT = 25, KEY_COMMODORE = 40, LEVELS = 4, KEY_CODE_PI = 0xDE };

#define KEY_CODES(name, position, ...) {__VA_ARGS__},
static const uint8_t key_codes[VIC20_KEYS][LEVELS] = {KEYS(KEY_CODES)};

static Chord chord_of_code(int code) {
    const Chord modifiers[LEVELS] = {0, chord_with(0, KEY_LEFT_SHIFT), chord_with(0, KEY_COMMODORE),
                                     chord_with(0, KEY_CTRL)};
    code = code == PETSCII_PI ? KEY_CODE_PI : code;
    for (unsigned key = 0; code > 0 && key < VIC20_KEYS; key++) {
        for (unsigned level = 0; level < LEVELS; level++) {
            if (key_codes[key][level] == code) {
                return chord_with(modifiers[level], key);
            }
        }
    }
    return 0;
}

Chord vic20_character_chord(const ab_machine *machine, uint32_t character) {
    PetsciiSet set = vic20_shows_lower_case(vic20_of_const(machine)) ? PETSCII_LOWER_UPPER
                                                                     : PETSCII_UPPER_GRAPHICS;
    return chord_of_code(character == '\n' ? PETSCII_RETURN : petscii_from_unicode(character, set));
}

Chord vic20_named_chord(const char *name, size_t length) {
    return chord_of_code(petscii_from_name(name, length));
}
