/* Commodore's character codes: PETSCII, screen codes, their Unicode shapes, and the names that
 * listings give to control codes.
 *
 * A graphic maps to Symbols for Legacy Computing (U+1FB00) only where no older character has its
 * shape. Codes $60-$7F and $E0-$FF repeat others; conversions to PETSCII never give them, except
 * $FF for pi. */
#ifndef MEDIA_PETSCII_H
#define MEDIA_PETSCII_H

#include "core/base.h"

typedef enum PetsciiSet {
    PETSCII_UPPER_GRAPHICS, /* $41 is A, $C1 a spade */
    PETSCII_LOWER_UPPER,    /* $41 is a, $C1 is A */
} PetsciiSet;

enum {
    PETSCII_RETURN = 0x0D,
    PETSCII_LOWER_CASE = 0x0E,
    PETSCII_DOWN = 0x11,
    PETSCII_REVERSE_ON = 0x12,
    PETSCII_HOME = 0x13,
    PETSCII_DELETE = 0x14,
    PETSCII_RIGHT = 0x1D,
    PETSCII_SHIFT_RETURN = 0x8D,
    PETSCII_UPPER_CASE = 0x8E,
    PETSCII_UP = 0x91,
    PETSCII_REVERSE_OFF = 0x92,
    PETSCII_CLEAR = 0x93,
    PETSCII_INSERT = 0x94,
    PETSCII_LEFT = 0x9D,
    PETSCII_SHIFT_SPACE = 0xA0,
    PETSCII_PI = 0xFF,

    PETSCII_SHIFT = 0x80,          /* added to a letter */
    PETSCII_SCREEN_REVERSE = 0x80, /* added to a screen code */
    PETSCII_NONE = -1,
};

static inline bool petscii_is_control(uint8_t code) {
    return (code & 0x7F) < 0x20;
}

/* 0 for a control code. A shifted space is U+00A0. */
uint32_t petscii_to_unicode(uint8_t code, PetsciiSet set);
/* The code that shows the character, or PETSCII_NONE; never a control code. With upper case and
 * graphics, letters of either case are the unshifted ones. A graphic that only the other set has
 * gives its code there. ASCII's \ ^ _ stand for the pound sign and the two arrows, whose codes they
 * share, | for the vertical line and ~ for pi. */
int petscii_from_unicode(uint32_t character, PetsciiSet set);
/* Appends the codes as UTF-8, leaving out control codes. */
void petscii_append_text(ab_buffer *text, ab_bytes codes, PetsciiSet set);

/* A control code gives the reversed character that stands for it between quotes. */
uint8_t petscii_to_screen_code(uint8_t code);
/* These two ignore the reverse bit. */
uint8_t petscii_from_screen_code(uint8_t screen_code);
uint32_t petscii_screen_code_to_unicode(uint8_t screen_code, PetsciiSet set);

/* petcat's name for a control code, without braces ("clr"), or NULL if it has none. */
const char *petscii_control_name(uint8_t code);
/* The code for what stands between braces, or PETSCII_NONE. Letter case, spaces, hyphens and
 * underscores do not count. Takes petcat's names and their common other spellings ("clr", "CLEAR",
 * "rvs on"), keys ("shift-a", "cbm-t", "ctrl-f") and numbers ("$93", "147"). */
int petscii_from_name(const char *name, size_t length);

#endif
