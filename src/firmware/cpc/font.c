#include "firmware/cpc/font.h"

#include "firmware/cpc/parts.h"

void os_install_font(CpcOs *os) {
    for (unsigned code = 0; code < CPC_FONT_GLYPHS; code++) {
        uint8_t rows[FONT_GLYPH_SIZE];
        font_draw_glyph(cpc_font, code, rows);
        guest_place(os->guest, (uint16_t)(OS_FONT + code * FONT_GLYPH_SIZE), rows, sizeof rows);
    }
}
