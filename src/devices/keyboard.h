/* The keys that are down, and the pacing that lets a guest see every one of them.
 *
 * A guest finds a key only when it next scans the keyboard. So each change of the keys stands until
 * the guest has looked, and the next change waits its turn. The keyboard knows no machine: keys are
 * numbers, and the owner reports the guest's scans. */
#ifndef DEVICES_KEYBOARD_H
#define DEVICES_KEYBOARD_H

#include "core/state.h"

enum { KEYBOARD_MAX_KEYS = 128, KEYBOARD_MAX_HELD = 16, KEYBOARD_MAX_CHANGES = 128 };

typedef struct KeySet {
    uint8_t bits[KEYBOARD_MAX_KEYS / 8];
} KeySet;

static inline bool key_set_has(const KeySet *set, unsigned key) {
    return set->bits[key / 8] >> key % 8 & 1;
}

static inline void key_set_add(KeySet *set, unsigned key) {
    set->bits[key / 8] |= (uint8_t)(1 << key % 8);
}

/* Up to four keys pressed together, a byte each as its number plus one. The lowest byte is the key
 * proper and the others are its modifiers. 0 is no key. */
typedef uint32_t Chord;

/* The key that was added last. */
static inline unsigned chord_key(Chord chord) {
    return (chord - 1) % KEYBOARD_MAX_KEYS;
}

static inline Chord chord_with(Chord modifiers, unsigned key) {
    return modifiers << 8 | (key + 1);
}

typedef struct KeyChange {
    Chord chord;
    uint32_t source; /* pairs a release with its press */
    bool down;
    bool is_character; /* its modifiers are not the user's, and must not affect other characters */
} KeyChange;

typedef struct Keyboard {
    uint32_t cycles_per_ms;
    unsigned release_ms;

    Chord typed;
    KeyChange held[KEYBOARD_MAX_HELD];
    size_t held_count;
    KeyChange changes[KEYBOARD_MAX_CHANGES];
    size_t change_count;

    /* The last change. */
    unsigned changed_key;
    uint32_t hold_cycles;
    Cycle changed_at;
    Cycle seen_at; /* or CYCLE_NEVER */

    Cycle scanning_since; /* reads in quick succession are one scan */
    Cycle last_scan_at;
} Keyboard;

/* A release stands for at least `release_ms` after the guest first saw it. */
void keyboard_init(Keyboard *keyboard, uint32_t cycles_per_second, unsigned release_ms);
KeySet keyboard_keys(const Keyboard *keyboard);
/* The guest has read the keyboard, and would have found any of the `selected` keys. */
void keyboard_note_scan(Keyboard *keyboard, const KeySet *selected, Cycle now);

/* Typed text: the owner presses a chord, and later 0, each once the change before has settled. */
bool keyboard_has_settled(const Keyboard *keyboard, Cycle now);
/* `hold_ms` is how long the change stands after the guest first saw it; 0 is one scan. */
void keyboard_type(Keyboard *keyboard, Chord chord, unsigned hold_ms, Cycle now);

/* Live keys. They belong to the host, and are no part of a state. */
void keyboard_queue_change(Keyboard *keyboard, KeyChange change);
/* Applies the next change if it is time. True if it did. */
bool keyboard_apply_change(Keyboard *keyboard, Cycle now);
void keyboard_release_held(Keyboard *keyboard);

void keyboard_state(Keyboard *keyboard, StateIo *io);

#endif
