/* The CPC's keys, and the chords that give characters on an English keyboard. */
#include "machines/cpc/cpc.h"

#include "media/cpc_charset.h"

/* In matrix order, eight a line. */
const ab_key_info cpc_keys[CPC_KEYS] = {
    {"up", "ArrowUp"},
    {"right", "ArrowRight"},
    {"down", "ArrowDown"},
    {"f9", "Numpad9"},
    {"f6", "Numpad6"},
    {"f3", "Numpad3"},
    {"enter", "NumpadEnter"},
    {"f-period", "NumpadDecimal"},
    {"left", "ArrowLeft"},
    {"copy", "AltLeft"},
    {"f7", "Numpad7"},
    {"f8", "Numpad8"},
    {"f5", "Numpad5"},
    {"f1", "Numpad1"},
    {"f2", "Numpad2"},
    {"f0", "Numpad0"},
    {"clr", "Delete"},
    {"left-bracket", "BracketRight"},
    {"return", "Enter"},
    {"right-bracket", "Backslash"},
    {"f4", "Numpad4"},
    {"left-shift", "ShiftLeft"},
    {"backslash", "Backquote"},
    {"ctrl", "ControlLeft"},
    {"up-arrow", "Equal"},
    {"minus", "Minus"},
    {"at", "BracketLeft"},
    {"p", "KeyP"},
    {"semicolon", "Quote"},
    {"colon", "Semicolon"},
    {"slash", "Slash"},
    {"period", "Period"},
    {"0", "Digit0"},
    {"9", "Digit9"},
    {"o", "KeyO"},
    {"i", "KeyI"},
    {"l", "KeyL"},
    {"k", "KeyK"},
    {"m", "KeyM"},
    {"comma", "Comma"},
    {"8", "Digit8"},
    {"7", "Digit7"},
    {"u", "KeyU"},
    {"y", "KeyY"},
    {"h", "KeyH"},
    {"j", "KeyJ"},
    {"n", "KeyN"},
    {"space", "Space"},
    {"6", "Digit6"},
    {"5", "Digit5"},
    {"r", "KeyR"},
    {"t", "KeyT"},
    {"g", "KeyG"},
    {"f", "KeyF"},
    {"b", "KeyB"},
    {"v", "KeyV"},
    {"4", "Digit4"},
    {"3", "Digit3"},
    {"e", "KeyE"},
    {"w", "KeyW"},
    {"s", "KeyS"},
    {"d", "KeyD"},
    {"c", "KeyC"},
    {"x", "KeyX"},
    {"1", "Digit1"},
    {"2", "Digit2"},
    {"esc", "Escape"},
    {"q", "KeyQ"},
    {"tab", "Tab"},
    {"a", "KeyA"},
    {"caps-lock", "CapsLock"},
    {"z", "KeyZ"},
    {"joy-up", ""},
    {"joy-down", ""},
    {"joy-left", ""},
    {"joy-right", ""},
    {"joy-fire", ""},
    {"joy-fire2", ""},
    {"joy-fire3", ""},
    {"delete", "Backspace"},
};

enum { FIRST_CHARACTER_KEY = 16, KEY_SHIFT = 21, KEY_CTRL = 23, KEY_2 = 65 };

/* From that key on: alone, and with SHIFT. A tab marks a key that gives no character. */
static const char characters[2][CPC_KEYS - FIRST_CHARACTER_KEY] = {
    "\t[\n]\t\t\\\t^-@p;:/.09oilkm,87uyhjn 65rtgfbv43ewsdcx12\tq\ta\tz",
    "\t{\t}\t\t`\t\xA3=|P+*?>_)OILKM<('UYHJN\t&%RTGFBV$#EWSDCX!\"\tQ\tA\tZ",
};

Chord cpc_character_chord(const ab_machine *machine, uint32_t character) {
    (void)machine;
    int code = character == '\n' ? '\n' : cpc_from_unicode(character);
    if (code == '~') {
        return chord_with(chord_with(0, KEY_CTRL), KEY_2);
    }
    for (unsigned shifted = 0; shifted < 2; shifted++) {
        for (unsigned key = FIRST_CHARACTER_KEY; key < CPC_KEYS; key++) {
            if ((uint8_t)characters[shifted][key - FIRST_CHARACTER_KEY] == code) {
                return chord_with(shifted ? chord_with(0, KEY_SHIFT) : 0, key);
            }
        }
    }
    return 0;
}
