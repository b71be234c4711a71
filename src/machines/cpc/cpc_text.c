/* The CPC's screen as text, read from the bitmap by comparing each cell with the font. */
#include "machines/cpc/cpc.h"

#include "media/cpc_charset.h"

#include <string.h>

enum { FONT_ADDRESS = 0x3800, GLYPH_LINES = 8, GLYPHS = 256, PENS = 16 };
enum { TABLE_BITS = 10, TABLE_SIZE = 1 << TABLE_BITS, UNKNOWN_SHAPE = 0x2592 };

/* Where the firmware notes the characters that a program has redefined: the first code, a flag
 * that there are any, and the address of their glyphs. */
enum { OWN_GLYPHS_464 = 0xB294, OWN_GLYPHS = 0xB734 };

/* A hash table from a glyph, its top line in the highest byte, to its character. */
typedef struct Font {
    uint64_t shapes[TABLE_SIZE];
    uint32_t characters[TABLE_SIZE];
} Font;

static size_t place_of(const Font *font, uint64_t shape) {
    size_t place = (size_t)(shape * UINT64_C(0x9E3779B97F4A7C15) >> (64 - TABLE_BITS));
    while (font->characters[place] && font->shapes[place] != shape) {
        place = (place + 1) % TABLE_SIZE;
    }
    return place;
}

/* The first character with a shape keeps it. */
static void add_glyph(Font *font, const uint8_t *glyph, unsigned code) {
    uint64_t shape = (uint64_t)read_be32(glyph) << 32 | read_be32(glyph + 4);
    size_t place = place_of(font, shape);
    if (!font->characters[place]) {
        font->shapes[place] = shape;
        font->characters[place] = cpc_to_unicode((uint8_t)code);
    }
}

static void gather_font(const Cpc *cpc, Font *font) {
    memset(font->characters, 0, sizeof font->characters);
    const uint8_t *rom = cpc_rom(cpc, CPC_LOWER_ROM) + FONT_ADDRESS;
    for (unsigned i = 0; i < GLYPHS; i++) {
        unsigned code = (i + ' ') % GLYPHS;
        add_glyph(font, rom + code * GLYPH_LINES, code);
    }
    /* A program in place of the lower ROM still prints in the machine's letters, as a rule. */
    for (unsigned code = ' '; code <= '~'; code++) {
        add_glyph(font, cpc->memory.lower_rom + FONT_ADDRESS + code * GLYPH_LINES, code);
    }
    const uint8_t *own = cpc->memory.ram + (cpc->model == CPC_464 ? OWN_GLYPHS_464 : OWN_GLYPHS);
    unsigned address = read_le16(own + 2);
    for (unsigned code = own[0]; own[1] && code < GLYPHS && address <= CPC_BANK_SIZE - GLYPH_LINES;
         code++, address += GLYPH_LINES) {
        add_glyph(font, cpc->memory.ram + address, code);
    }
}

static unsigned bytes_per_cell(unsigned mode) {
    return mode == 2 ? 1 : mode == 1 ? 2 : 4;
}

/* The bits of a pen lie apart in the byte; shifting it brings the next pixel to their places. */
static unsigned first_pen(unsigned mode, unsigned byte) {
    unsigned pen = (byte >> 7 & 1) | (byte >> 2 & 2) | (byte >> 3 & 4) | (byte << 2 & 8);
    return pen & (mode == 2 ? 1 : mode == 0 ? 15 : 3);
}

/* For each pen, the pixels of the cell that have it. `offset` counts bytes from the screen's start.
 */
static void separate_pens(const Cpc *cpc, const CpcScreen *view, unsigned offset,
                          uint64_t shapes[PENS]) {
    unsigned width = bytes_per_cell(view->mode);
    uint64_t pixel = UINT64_C(1) << 63;
    for (unsigned line = 0; line < GLYPH_LINES; line++) {
        for (unsigned i = 0; i < width; i++) {
            unsigned address = cpc_video_address(view->start + (offset + i) / 2, line);
            unsigned byte = cpc->memory.ram[address + (offset + i) % 2];
            for (unsigned x = 0; x < 8 / width; x++, pixel >>= 1) {
                shapes[first_pen(view->mode, byte << x)] |= pixel;
            }
        }
    }
}

static unsigned commonest_pen(const uint64_t shapes[PENS], unsigned except) {
    unsigned commonest = except == 0;
    for (unsigned pen = commonest + 1; pen < PENS; pen++) {
        if (shapes[pen] && pen != except &&
            __builtin_popcountll(shapes[pen]) > __builtin_popcountll(shapes[commonest])) {
            commonest = pen;
        }
    }
    return commonest;
}

/* Any pen may be the ink. Of several readings a letter wins, and else the one with the higher pen.
 */
static ab_text_cell read_cell(const Font *font, const CpcScreen *view,
                              const uint64_t shapes[PENS]) {
    uint32_t character = 0;
    unsigned ink = 0;
    for (unsigned pen = 0; pen < PENS; pen++) {
        if (shapes[pen] == UINT64_MAX) {
            return (ab_text_cell){' ', view->inks[pen == 1 ? 0 : 1], view->inks[pen]};
        }
        uint32_t found = shapes[pen] ? font->characters[place_of(font, shapes[pen])] : 0;
        if (found && (character == 0 || character > '~')) {
            character = found;
            ink = pen;
        }
    }
    if (!character) {
        character = UNKNOWN_SHAPE;
        ink = commonest_pen(shapes, commonest_pen(shapes, PENS));
    }
    return (ab_text_cell){character, view->inks[ink], view->inks[commonest_pen(shapes, ink)]};
}

void cpc_text_screen(const ab_machine *machine, ab_text_screen *screen) {
    const Cpc *cpc = cpc_of_const(machine);
    CpcScreen view = cpc_video_screen(&cpc->video);
    Font font;
    gather_font(cpc, &font);
    unsigned width = bytes_per_cell(view.mode);
    screen->columns = MIN(2 * view.columns / width, AB_TEXT_MAX_COLUMNS);
    screen->rows = MIN(view.rows, AB_TEXT_MAX_ROWS);
    screen->border = view.border;
    for (unsigned row = 0; row < screen->rows; row++) {
        for (unsigned column = 0; column < screen->columns; column++) {
            uint64_t shapes[PENS] = {0};
            separate_pens(cpc, &view, 2 * view.columns * row + column * width, shapes);
            screen->cells[row][column] = read_cell(&font, &view, shapes);
        }
    }
}
