#include "firmware/font_strip.h"

void font_draw_glyph(const FontStrip *strips, unsigned index, uint8_t rows[FONT_GLYPH_SIZE]) {
    for (unsigned y = 0; y < FONT_GLYPH_SIZE; y++) {
        const char *art = strips[index / FONT_STRIP_GLYPHS][y];
        art += index % FONT_STRIP_GLYPHS * (FONT_GLYPH_SIZE + 1);
        unsigned bits = 0;
        for (unsigned x = 0; x < FONT_GLYPH_SIZE; x++) {
            bits = bits << 1 | (art[x] == '#');
        }
        rows[y] = (uint8_t)bits;
    }
}
