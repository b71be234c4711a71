#include "firmware/cbm/font.h"

enum { LETTERS = 26, FIRST_LETTER = 0x01, FIRST_SHIFTED_LETTER = 0x41 };
enum { HALF_SET_SIZE = CBM_FONT_GLYPHS * CBM_GLYPH_SIZE };

/* The screen codes of the glyphs that follow the lower-case letters in their strips. */
static const uint8_t lower_case_graphics[] = {0x5E, 0x5F, 0x69, 0x7A};

static void draw_glyph(uint8_t *set, unsigned code, const FontStrip *strips, unsigned index) {
    uint8_t *rows = set + code * CBM_GLYPH_SIZE;
    font_draw_glyph(strips, index, rows);
    for (unsigned y = 0; y < CBM_GLYPH_SIZE; y++) {
        rows[y + HALF_SET_SIZE] = (uint8_t)~rows[y];
    }
}

void cbm_font_draw(uint8_t rom[CBM_CHARACTER_ROM_SIZE]) {
    uint8_t *second_set = rom + CBM_CHARACTER_ROM_SIZE / 2;
    for (unsigned code = 0; code < CBM_FONT_GLYPHS; code++) {
        draw_glyph(rom, code, cbm_font_upper_case, code);
        draw_glyph(second_set, code, cbm_font_upper_case, code);
    }
    for (unsigned i = 0; i < LETTERS; i++) {
        draw_glyph(second_set, FIRST_LETTER + i, cbm_font_lower_case, i);
        draw_glyph(second_set, FIRST_SHIFTED_LETTER + i, cbm_font_upper_case, FIRST_LETTER + i);
    }
    for (unsigned i = 0; i < COUNT_OF(lower_case_graphics); i++) {
        draw_glyph(second_set, lower_case_graphics[i], cbm_font_lower_case, LETTERS + i);
    }
}
