/* The keyboard that the VIC-20, the C64 and the C128 share, and the chords that give characters.
 *
 * Each machine has the keys of the one before it and some more. The first 64 are numbered as in the
 * VIC-20's matrix, eight a column; the C64 has the same matrix with its lines in another order. */
#ifndef MACHINES_CBM_KEYS_H
#define MACHINES_CBM_KEYS_H

#include "achtbit/model.h"
#include "devices/keyboard.h"
#include "media/petscii.h"

enum {
    CBM_KEY_CTRL = 16,
    CBM_KEY_LEFT_SHIFT = 25,
    CBM_KEY_RIGHT_SHIFT = 38,
    CBM_KEY_COMMODORE = 40,
    CBM_KEY_RESTORE = 64,
    VIC20_KEYS,

    CBM_KEY_SHIFT_LOCK = VIC20_KEYS,
    C64_KEYS,

    CBM_KEY_CAPS_LOCK = C64_KEYS, /* ASCII/DIN on national models */
    CBM_KEY_40_80,
    CBM_KEY_FIRST_EXTRA, /* eight for each of the lines K0 to K2 */
    C128_KEYS = CBM_KEY_FIRST_EXTRA + 24,
};

extern const ab_key_info cbm_keys[C128_KEYS];

/* The PETSCII code that typing a Unicode character should give, or PETSCII_NONE. */
int cbm_code_of_character(uint32_t character, bool shows_lower_case);
/* The chord that gives a code, or 0. */
Chord vic20_chord_of_code(int code);
/* The C64 and C128 add eight colours and CTRL with the letters. */
Chord c64_chord_of_code(int code);

#endif
