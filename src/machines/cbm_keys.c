#include "machines/cbm_keys.h"

#include "firmware/cbm/vic20/layout.h"

const ab_key_info cbm_keys[C128_KEYS] = {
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
    {"shift-lock", "CapsLock"},
    {"caps-lock", "ControlRight"},
    {"40-80", "PageDown"},
    {"help", "End"},
    {"keypad-8", "Numpad8"},
    {"keypad-5", "Numpad5"},
    {"tab", "F2"},
    {"keypad-2", "Numpad2"},
    {"keypad-4", "Numpad4"},
    {"keypad-7", "Numpad7"},
    {"keypad-1", "Numpad1"},
    {"esc", "F4"},
    {"keypad-plus", "NumpadAdd"},
    {"keypad-minus", "NumpadSubtract"},
    {"line-feed", "F6"},
    {"enter", "NumpadEnter"},
    {"keypad-6", "Numpad6"},
    {"keypad-9", "Numpad9"},
    {"keypad-3", "Numpad3"},
    {"alt", "AltLeft"},
    {"keypad-0", "Numpad0"},
    {"keypad-period", "NumpadDecimal"},
    {"top-up", ""},
    {"top-down", ""},
    {"top-left", ""},
    {"top-right", ""},
    {"no-scroll", "F8"},
};

enum { KEY_CODE_PI = 0xDE, CONTROL_CODE_BITS = 0x1F };

static bool is_modifier(unsigned key) {
    return key == CBM_KEY_CTRL || key == CBM_KEY_LEFT_SHIFT || key == CBM_KEY_RIGHT_SHIFT ||
           key == CBM_KEY_COMMODORE;
}

int cbm_code_of_character(uint32_t character, bool shows_lower_case) {
    PetsciiSet set = shows_lower_case ? PETSCII_LOWER_UPPER : PETSCII_UPPER_GRAPHICS;
    return character == '\n' ? PETSCII_RETURN : petscii_from_unicode(character, set);
}

/* Both firmwares decode keys by the same tables. */
Chord vic20_chord_of_code(int code) {
    const Chord modifiers[KEY_TABLE_COUNT] = {0, chord_with(0, CBM_KEY_LEFT_SHIFT),
                                              chord_with(0, CBM_KEY_COMMODORE),
                                              chord_with(0, CBM_KEY_CTRL)};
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

static Chord modified(unsigned modifier, int plain_code) {
    return chord_with(chord_with(0, modifier), chord_key(vic20_chord_of_code(plain_code)));
}

Chord c64_chord_of_code(int code) {
    /* Orange to light grey, on the keys 1 to 8. */
    static const uint8_t colours[] = {0x81, 0x95, 0x96, 0x97, 0x98, 0x99, 0x9A, 0x9B};
    for (int digit = 0; digit < (int)sizeof colours; digit++) {
        if (code == colours[digit]) {
            return modified(CBM_KEY_COMMODORE, '1' + digit);
        }
    }
    Chord chord = vic20_chord_of_code(code);
    bool is_control_letter = code >= ('A' & CONTROL_CODE_BITS) && code <= ('Z' & CONTROL_CODE_BITS);
    return !chord && is_control_letter ? modified(CBM_KEY_CTRL, '@' + code) : chord;
}
