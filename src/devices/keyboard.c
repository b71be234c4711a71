#include "devices/keyboard.h"

#include <string.h>

enum {
    SCAN_MS = 2,              /* enough to finish one */
    LIVE_PATIENCE_MS = 50,    /* with a guest that is not looking */
    TYPED_PATIENCE_MS = 1000, /* with one that scans, but never that key */
    BUSY_SCAN_MS = 20,        /* with one that never stops scanning */
};

void keyboard_init(Keyboard *keyboard, uint32_t cycles_per_second, unsigned release_ms) {
    *keyboard = (Keyboard){.cycles_per_ms = cycles_per_second / 1000, .release_ms = release_ms};
}

static void add_chord(KeySet *set, Chord chord) {
    for (; chord != 0; chord >>= 8) {
        key_set_add(set, chord_key(chord));
    }
}

KeySet keyboard_keys(const Keyboard *keyboard) {
    KeySet set = {0};
    add_chord(&set, keyboard->typed);
    for (size_t i = 0; i < keyboard->held_count; i++) {
        add_chord(&set, keyboard->held[i].chord);
    }
    return set;
}

static bool is_between_scans(const Keyboard *keyboard, Cycle now) {
    return now > keyboard->last_scan_at + keyboard->cycles_per_ms / 2;
}

void keyboard_note_scan(Keyboard *keyboard, const KeySet *selected, Cycle now) {
    if (is_between_scans(keyboard, now)) {
        keyboard->scanning_since = now;
    }
    keyboard->last_scan_at = now;
    if (keyboard->seen_at == CYCLE_NEVER && key_set_has(selected, keyboard->changed_key)) {
        keyboard->seen_at = now;
    }
}

static void note_change(Keyboard *keyboard, Chord chord, unsigned hold_ms, Cycle now) {
    keyboard->changed_key = chord_key(chord);
    keyboard->hold_cycles = MAX(hold_ms, SCAN_MS) * keyboard->cycles_per_ms;
    keyboard->changed_at = now;
    keyboard->seen_at = CYCLE_NEVER;
}

/* A change in the middle of a scan could show a key without its modifier. */
bool keyboard_has_settled(const Keyboard *keyboard, Cycle now) {
    Cycle ms = keyboard->cycles_per_ms;
    if (keyboard->seen_at == CYCLE_NEVER) {
        return keyboard->last_scan_at > keyboard->changed_at + TYPED_PATIENCE_MS * ms;
    }
    return now >= keyboard->seen_at + keyboard->hold_cycles &&
           (is_between_scans(keyboard, now) || now > keyboard->scanning_since + BUSY_SCAN_MS * ms);
}

void keyboard_type(Keyboard *keyboard, Chord chord, unsigned hold_ms, Cycle now) {
    note_change(keyboard, chord ? chord : keyboard->typed,
                MAX(hold_ms, chord ? 0 : keyboard->release_ms), now);
    keyboard->typed = chord;
}

static void apply(Keyboard *keyboard, KeyChange change, Cycle now) {
    size_t kept = 0;
    for (size_t i = 0; i < keyboard->held_count; i++) {
        KeyChange held = keyboard->held[i];
        bool clashes = change.down && change.is_character && held.is_character &&
                       held.chord >> 8 != change.chord >> 8;
        if (held.source != change.source && !clashes) {
            keyboard->held[kept++] = held;
        }
    }
    if (change.down && kept < KEYBOARD_MAX_HELD) {
        keyboard->held[kept++] = change;
    }
    keyboard->held_count = kept;
    note_change(keyboard, change.chord, change.down ? 0 : keyboard->release_ms, now);
}

static void apply_first(Keyboard *keyboard, Cycle now) {
    apply(keyboard, keyboard->changes[0], now);
    memmove(keyboard->changes, keyboard->changes + 1, --keyboard->change_count * sizeof(KeyChange));
}

void keyboard_queue_change(Keyboard *keyboard, KeyChange change) {
    if (keyboard->change_count == KEYBOARD_MAX_CHANGES) {
        apply_first(keyboard, keyboard->changed_at);
    }
    keyboard->changes[keyboard->change_count++] = change;
}

bool keyboard_apply_change(Keyboard *keyboard, Cycle now) {
    bool ignored = keyboard->seen_at == CYCLE_NEVER &&
                   now > keyboard->changed_at + LIVE_PATIENCE_MS * (Cycle)keyboard->cycles_per_ms;
    if (keyboard->change_count == 0 || !(ignored || keyboard_has_settled(keyboard, now))) {
        return false;
    }
    apply_first(keyboard, now);
    return true;
}

void keyboard_release_held(Keyboard *keyboard) {
    keyboard->held_count = keyboard->change_count = 0;
}

void keyboard_state(Keyboard *keyboard, StateIo *io) {
    state_begin(io, "KEYS");
    state_u32(io, &keyboard->typed);
    keyboard->changed_key = state_choice(io, keyboard->changed_key, KEYBOARD_MAX_KEYS);
    state_u32(io, &keyboard->hold_cycles);
    state_cycle(io, &keyboard->changed_at);
    state_cycle(io, &keyboard->seen_at);
    state_cycle(io, &keyboard->scanning_since);
    state_cycle(io, &keyboard->last_scan_at);
    state_end(io);
}
