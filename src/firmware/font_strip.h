/* Fonts of 8 by 8 pixels, kept as text art. */
#ifndef FIRMWARE_FONT_STRIP_H
#define FIRMWARE_FONT_STRIP_H

#include "core/base.h"

enum { FONT_GLYPH_SIZE = 8, FONT_STRIP_GLYPHS = 8 };

/* Glyphs side by side with a space between them; '#' is ink. */
typedef const char *FontStrip[FONT_GLYPH_SIZE];

/* Gives a byte for each row, with the leftmost pixel in its highest bit. */
void font_draw_glyph(const FontStrip *strips, unsigned index, uint8_t rows[FONT_GLYPH_SIZE]);

#endif
