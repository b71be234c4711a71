/* The VIC-20's keys, and the chords that give characters. */
#include "machines/vic20/vic20.h"

#include "firmware/cbm/vic20/layout.h"
#include "media/petscii.h"

/* In matrix order, eight a column. */
const ab_key_info vic20_keys[VIC20_KEYS] = {
    {"1", "Digit1"},
    {"3", "Digit3"},
    {"5", "Digit5"},
    {"7", "Digit7"},
    {"9", "Digit9"},
    {"plus", "Minus"},
    {"pound", "Insert"},
    {"delete", "Backspace"},
    {"left-arrow", "Backquote"},
    {"w", "KeyW"},
    {"r", "KeyR"},
    {"y", "KeyY"},
    {"i", "KeyI"},
    {"p", "KeyP"},
    {"asterisk", "BracketRight"},
    {"return", "Enter"},
    {"ctrl", "Tab"},
    {"a", "KeyA"},
    {"d", "KeyD"},
    {"g", "KeyG"},
    {"j", "KeyJ"},
    {"l", "KeyL"},
    {"semicolon", "Quote"},
    {"right", "ArrowRight"},
    {"stop", "Escape"},
    {"left-shift", "ShiftLeft"},
    {"x", "KeyX"},
    {"v", "KeyV"},
    {"n", "KeyN"},
    {"comma", "Comma"},
    {"slash", "Slash"},
    {"down", "ArrowDown"},
    {"space", "Space"},
    {"z", "KeyZ"},
    {"c", "KeyC"},
    {"b", "KeyB"},
    {"m", "KeyM"},
    {"period", "Period"},
    {"right-shift", "ShiftRight"},
    {"f1", "F1"},
    {"commodore", "ControlLeft"},
    {"s", "KeyS"},
    {"f", "KeyF"},
    {"h", "KeyH"},
    {"k", "KeyK"},
    {"colon", "Semicolon"},
    {"equals", "Backslash"},
    {"f3", "F3"},
    {"q", "KeyQ"},
    {"e", "KeyE"},
    {"t", "KeyT"},
    {"u", "KeyU"},
    {"o", "KeyO"},
    {"at", "BracketLeft"},
    {"up-arrow", "Delete"},
    {"f5", "F5"},
    {"2", "Digit2"},
    {"4", "Digit4"},
    {"6", "Digit6"},
    {"8", "Digit8"},
    {"0", "Digit0"},
    {"minus", "Equal"},
    {"home", "Home"},
    {"f7", "F7"},
    {"restore", "PageUp"},
};

enum { KEY_CTRL = 16, KEY_LEFT_SHIFT = 25, KEY_RIGHT_SHIFT = 38, KEY_COMMODORE = 40 };
enum { KEY_CODE_PI = 0xDE };

static bool is_modifier(unsigned key) {
    return key == KEY_CTRL || key == KEY_LEFT_SHIFT || key == KEY_RIGHT_SHIFT ||
           key == KEY_COMMODORE;
}

/* Both firmwares decode keys by the same tables. */
static Chord chord_of_code(int code) {
    const Chord modifiers[KEY_TABLE_COUNT] = {
        0, chord_with(0, KEY_LEFT_SHIFT), chord_with(0, KEY_COMMODORE), chord_with(0, KEY_CTRL)};
    code = code == PETSCII_PI ? KEY_CODE_PI : code;
    for (unsigned table = 0; table < KEY_TABLE_COUNT; table++) {
        for (unsigned key = 0; key < KEY_NONE; key++) {
            if (kernal_vic20_keyboard.tables[table].codes[key] == code && !is_modifier(key)) {
                return chord_with(modifiers[table], key);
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
