#include "desktop/host_keys.h"

#include "host/live.h"
#include "host/text.h"

#include <stdio.h>

enum {
    UP = AB_JOYSTICK_UP,
    DOWN = AB_JOYSTICK_DOWN,
    LEFT = AB_JOYSTICK_LEFT,
    RIGHT = AB_JOYSTICK_RIGHT,
    FIRE = AB_JOYSTICK_FIRE,
    SECOND_FIRE = AB_JOYSTICK_SECOND_FIRE,
};

typedef struct KeyFacts {
    const char *position; /* its W3C code; those of letters, digits and F keys are computed */
    const char *meaning;  /* the guest's name for what its label says */
    const char *own_key;  /* a better match than that, where the guest has such a key */
    uint8_t keypad_switches;
    uint8_t cursor_switches;
} KeyFacts;

static const KeyFacts facts[SDL_NUM_SCANCODES] = {
    [SDL_SCANCODE_RETURN] = {.position = "Enter", .meaning = "return"},
    [SDL_SCANCODE_KP_ENTER] = {.position = "NumpadEnter", .meaning = "return", .own_key = "enter"},
    [SDL_SCANCODE_ESCAPE] = {.position = "Escape"},
    [SDL_SCANCODE_BACKSPACE] = {.position = "Backspace", .meaning = "delete"},
    [SDL_SCANCODE_TAB] = {.position = "Tab"},
    [SDL_SCANCODE_SPACE] = {.position = "Space"},
    [SDL_SCANCODE_MINUS] = {.position = "Minus"},
    [SDL_SCANCODE_EQUALS] = {.position = "Equal"},
    [SDL_SCANCODE_LEFTBRACKET] = {.position = "BracketLeft"},
    [SDL_SCANCODE_RIGHTBRACKET] = {.position = "BracketRight"},
    [SDL_SCANCODE_BACKSLASH] = {.position = "Backslash"},
    [SDL_SCANCODE_NONUSHASH] = {.position = "Backslash"},
    [SDL_SCANCODE_NONUSBACKSLASH] = {.position = "IntlBackslash"},
    [SDL_SCANCODE_SEMICOLON] = {.position = "Semicolon"},
    [SDL_SCANCODE_APOSTROPHE] = {.position = "Quote"},
    [SDL_SCANCODE_GRAVE] = {.position = "Backquote"},
    [SDL_SCANCODE_COMMA] = {.position = "Comma"},
    [SDL_SCANCODE_PERIOD] = {.position = "Period"},
    [SDL_SCANCODE_SLASH] = {.position = "Slash"},
    [SDL_SCANCODE_CAPSLOCK] = {.position = "CapsLock"},
    [SDL_SCANCODE_INSERT] = {.position = "Insert", .meaning = "insert", .own_key = "copy"},
    [SDL_SCANCODE_DELETE] = {.position = "Delete", .meaning = "delete", .own_key = "clr"},
    [SDL_SCANCODE_HOME] = {.position = "Home"},
    [SDL_SCANCODE_END] = {.position = "End"},
    [SDL_SCANCODE_PAGEUP] = {.position = "PageUp"},
    [SDL_SCANCODE_PAGEDOWN] = {.position = "PageDown"},
    [SDL_SCANCODE_LSHIFT] = {.position = "ShiftLeft"},
    [SDL_SCANCODE_RSHIFT] = {.position = "ShiftRight", .meaning = "left-shift"},
    [SDL_SCANCODE_RALT] = {.cursor_switches = SECOND_FIRE},
    [SDL_SCANCODE_LALT] = {.position = "AltLeft", .meaning = "commodore"},
    [SDL_SCANCODE_LCTRL] = {.position = "ControlLeft", .meaning = "ctrl", .cursor_switches = FIRE},
    [SDL_SCANCODE_RCTRL] = {.position = "ControlRight", .meaning = "ctrl", .cursor_switches = FIRE},
    [SDL_SCANCODE_UP] = {.position = "ArrowUp", .meaning = "up", .cursor_switches = UP},
    [SDL_SCANCODE_DOWN] = {.position = "ArrowDown", .meaning = "down", .cursor_switches = DOWN},
    [SDL_SCANCODE_LEFT] = {.position = "ArrowLeft", .meaning = "left", .cursor_switches = LEFT},
    [SDL_SCANCODE_RIGHT] = {.position = "ArrowRight", .meaning = "right", .cursor_switches = RIGHT},
    [SDL_SCANCODE_F1] = {.meaning = "f1"},
    [SDL_SCANCODE_F2] = {.meaning = "f2"},
    [SDL_SCANCODE_F3] = {.meaning = "f3"},
    [SDL_SCANCODE_F4] = {.meaning = "f4"},
    [SDL_SCANCODE_F5] = {.meaning = "f5"},
    [SDL_SCANCODE_F6] = {.meaning = "f6"},
    [SDL_SCANCODE_F7] = {.meaning = "f7"},
    [SDL_SCANCODE_F8] = {.meaning = "f8"},
    [SDL_SCANCODE_KP_PERIOD] = {.position = "NumpadDecimal", .keypad_switches = SECOND_FIRE},
    [SDL_SCANCODE_KP_PLUS] = {.position = "NumpadAdd"},
    [SDL_SCANCODE_KP_MINUS] = {.position = "NumpadSubtract"},
    [SDL_SCANCODE_KP_0] = {.position = "Numpad0", .keypad_switches = FIRE},
    [SDL_SCANCODE_KP_1] = {.position = "Numpad1", .keypad_switches = DOWN | LEFT},
    [SDL_SCANCODE_KP_2] = {.position = "Numpad2", .keypad_switches = DOWN},
    [SDL_SCANCODE_KP_3] = {.position = "Numpad3", .keypad_switches = DOWN | RIGHT},
    [SDL_SCANCODE_KP_4] = {.position = "Numpad4", .keypad_switches = LEFT},
    [SDL_SCANCODE_KP_5] = {.position = "Numpad5", .keypad_switches = DOWN},
    [SDL_SCANCODE_KP_6] = {.position = "Numpad6", .keypad_switches = RIGHT},
    [SDL_SCANCODE_KP_7] = {.position = "Numpad7", .keypad_switches = UP | LEFT},
    [SDL_SCANCODE_KP_8] = {.position = "Numpad8", .keypad_switches = UP},
    [SDL_SCANCODE_KP_9] = {.position = "Numpad9", .keypad_switches = UP | RIGHT},
};

static bool is_digit_key(SDL_Scancode scancode) {
    return scancode >= SDL_SCANCODE_1 && scancode <= SDL_SCANCODE_0;
}

static char digit_of(SDL_Scancode scancode) {
    return "1234567890"[scancode - SDL_SCANCODE_1];
}

static bool is_shift_key(SDL_Scancode scancode) {
    return scancode == SDL_SCANCODE_LSHIFT || scancode == SDL_SCANCODE_RSHIFT;
}

static bool gives_text(SDL_Scancode scancode) {
    return scancode <= SDL_SCANCODE_0 || scancode == SDL_SCANCODE_NONUSBACKSLASH ||
           (scancode >= SDL_SCANCODE_SPACE && scancode <= SDL_SCANCODE_SLASH);
}

/* The name of the guest's key in the place of a host key, or NULL. */
static const char *key_in_place(const ab_machine *machine, SDL_Scancode scancode) {
    char position[32] = "";
    if (facts[scancode].position) {
        snprintf(position, sizeof position, "%s", facts[scancode].position);
    } else if (scancode >= SDL_SCANCODE_A && scancode <= SDL_SCANCODE_Z) {
        snprintf(position, sizeof position, "Key%c", 'A' + (scancode - SDL_SCANCODE_A));
    } else if (is_digit_key(scancode)) {
        snprintf(position, sizeof position, "Digit%c", digit_of(scancode));
    } else if (scancode >= SDL_SCANCODE_F1 && scancode <= SDL_SCANCODE_F12) {
        snprintf(position, sizeof position, "F%u", scancode - SDL_SCANCODE_F1 + 1);
    }
    return live_key_in_place(machine, position);
}

static void release(HeldKey *held, ab_machine *machine) {
    if (held->chord[0]) {
        ab_machine_key(machine, held->chord, false);
    }
    if (held->character) {
        ab_machine_character_key(machine, held->character, false);
    }
    *held = (HeldKey){0};
}

static bool hold(HeldKey *held, ab_machine *machine, const char *name, bool shifted) {
    if (name) {
        snprintf(held->chord, sizeof held->chord, "%s%s", shifted ? "shift+" : "", name);
    }
    if (!name || !ab_machine_key(machine, held->chord, true)) {
        held->chord[0] = '\0';
    }
    return held->chord[0] != '\0';
}

/* With CTRL or the Commodore key down, the host sends no useful text. The digit row counts as
 * digits on the layouts that shift them too. */
static void hold_chord_key(HeldKey *held, ab_machine *machine, const SDL_Keysym *key) {
    if (is_digit_key(key->scancode)) {
        hold(held, machine, (char[]){digit_of(key->scancode), '\0'}, false);
    } else if (key->sym >= ' ' && key->sym <= '~') {
        hold(held, machine, (char[]){(char)key->sym, '\0'}, false);
    } else {
        hold(held, machine, key_in_place(machine, key->scancode), false);
    }
}

/* True if the key is to be served by the text that it gives. */
static bool press_by_character(HostKeys *keys, ab_machine *machine, const SDL_Keysym *key) {
    HeldKey *held = &keys->held[key->scancode];
    if (key->scancode == SDL_SCANCODE_CAPSLOCK && live_has_key(machine, "shift-lock")) {
        return false; /* it would turn the host's capitals into graphics */
    }
    if (!gives_text(key->scancode)) {
        bool shifted = key->mod & KMOD_SHIFT && !is_shift_key(key->scancode);
        const KeyFacts *known = &facts[key->scancode];
        const char *meaning =
            live_has_key(machine, known->own_key) ? known->own_key : known->meaning;
        return !hold(held, machine, is_shift_key(key->scancode) ? NULL : meaning, shifted) &&
               !hold(held, machine, key_in_place(machine, key->scancode), shifted);
    }
    if (key->mod & (KMOD_CTRL | KMOD_LALT) || keys->held[SDL_SCANCODE_TAB].chord[0]) {
        hold_chord_key(held, machine, key);
        return false;
    }
    return true;
}

bool host_keys_has_second_fire(const ab_machine *machine) {
    return live_has_key(machine, "joy-fire2");
}

/* A guest with a keypad gets the host's, unless that is the only joystick of keys by character. */
static unsigned switches_of(const HostKeys *keys, const ab_machine *machine,
                            SDL_Scancode scancode) {
    const KeyFacts *known = &facts[scancode];
    bool is_guests = (keys->positional || keys->cursor_joystick) && key_in_place(machine, scancode);
    unsigned switches = (is_guests ? 0U : known->keypad_switches) |
                        (keys->cursor_joystick ? known->cursor_switches : 0U);
    return switches == SECOND_FIRE && !host_keys_has_second_fire(machine) ? 0 : switches;
}

static void press(HostKeys *keys, ab_machine *machine, const SDL_Keysym *key) {
    HeldKey *held = &keys->held[key->scancode];
    const KeyFacts *known = &facts[key->scancode];
    release(held, machine);
    held->switches = switches_of(keys, machine, key->scancode);
    keys->tapped_switches |= held->switches;
    if (held->switches) {
        return;
    }
    if (keys->positional) {
        if (!hold(held, machine, key_in_place(machine, key->scancode), false)) {
            hold(held, machine, known->meaning, false);
        }
    } else if (press_by_character(keys, machine, key)) {
        keys->awaits_text = key->scancode;
        keys->ignores_text = false;
    }
}

static void take_text(HostKeys *keys, ab_machine *machine, const char *text) {
    /* The character brings its own shift, or none: the host's may be another. */
    release(&keys->held[SDL_SCANCODE_LSHIFT], machine);
    release(&keys->held[SDL_SCANCODE_RSHIFT], machine);
    for (ab_bytes rest = text_bytes(text); rest.size > 0;) {
        uint32_t character;
        size_t length = text_decode(rest, &character);
        rest = (ab_bytes){rest.data + length, rest.size - length};
        if (!ab_machine_character_key(machine, character, true)) {
            continue;
        }
        if (keys->awaits_text != SDL_SCANCODE_UNKNOWN && rest.size == 0) {
            keys->held[keys->awaits_text].character = character;
        } else {
            ab_machine_character_key(machine, character, false);
        }
    }
    keys->awaits_text = SDL_SCANCODE_UNKNOWN;
}

void host_keys_handle(HostKeys *keys, ab_machine *machine, const SDL_Event *event) {
    if (event->type == SDL_TEXTINPUT) {
        if (!keys->positional && !keys->ignores_text) {
            take_text(keys, machine, event->text.text);
        }
    } else if (event->type == SDL_KEYDOWN) {
        keys->awaits_text = SDL_SCANCODE_UNKNOWN;
        keys->ignores_text = true;
        if (!event->key.repeat) {
            press(keys, machine, &event->key.keysym);
        }
    } else if (event->type == SDL_KEYUP) {
        release(&keys->held[event->key.keysym.scancode], machine);
        /* An input method may yet send text, which is then a tap. */
        keys->ignores_text = false;
        if (keys->awaits_text == event->key.keysym.scancode) {
            keys->awaits_text = SDL_SCANCODE_UNKNOWN;
        }
    }
}

void host_keys_release_all(HostKeys *keys, ab_machine *machine) {
    for (size_t i = 0; i < COUNT_OF(keys->held); i++) {
        release(&keys->held[i], machine);
    }
    keys->awaits_text = SDL_SCANCODE_UNKNOWN;
}

unsigned host_keys_take_switches(HostKeys *keys) {
    unsigned switches = keys->tapped_switches;
    keys->tapped_switches = 0;
    for (size_t i = 0; i < COUNT_OF(keys->held); i++) {
        switches |= keys->held[i].switches;
    }
    return switches;
}
