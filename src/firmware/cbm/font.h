/* The Commodore character sets: upper case with graphics, and lower case with upper case. */
#ifndef FIRMWARE_CBM_FONT_H
#define FIRMWARE_CBM_FONT_H

#include "firmware/font_strip.h"

enum { CBM_FONT_GLYPHS = 128, CBM_GLYPH_SIZE = FONT_GLYPH_SIZE, CBM_CHARACTER_ROM_SIZE = 4096 };

/* By screen code. */
extern const FontStrip cbm_font_upper_case[CBM_FONT_GLYPHS / FONT_STRIP_GLYPHS];
/* The glyphs that only the second set has. */
extern const FontStrip cbm_font_lower_case[];

/* Both sets, each followed by its reverse. */
void cbm_font_draw(uint8_t rom[CBM_CHARACTER_ROM_SIZE]);

#endif
