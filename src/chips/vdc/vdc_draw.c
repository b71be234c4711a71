/* The VDC's pixels, and the part of them that a monitor shows. */
#include "chips/vdc/vdc_parts.h"

#include <string.h>

enum { BLACK = 0, GLYPH_WIDTH = 8, WIDEST_CELL = 32, LOW_HALF = 0x0F };
/* The display lags the column counter that the enable registers are compared with, by a
 * cell more with double pixels. */
enum { ENABLE_LEAD = 6 };
enum { MONITOR_LEFT = 160, MONITOR_RIGHT = 880, PAL_LINES_FROM = 288 };
/* At the top and at the bottom. */
enum {
    NTSC_HIDDEN_ABOVE = 24,
    NTSC_HIDDEN_BELOW = 8,
    PAL_HIDDEN_ABOVE = 40,
    PAL_HIDDEN_BELOW = 24
};

/* RGBI. Monitors make brown of dark yellow. */
const uint32_t vdc_palette[VDC_COLOUR_COUNT] = {
    0x000000, 0x555555, 0x0000AA, 0x5555FF, 0x00AA00, 0x55FF55, 0x00AAAA, 0x55FFFF,
    0xAA0000, 0xFF5555, 0xAA00AA, 0xFF55FF, 0xAA5500, 0xFFFF55, 0xAAAAAA, 0xFFFFFF,
};

/* What all cells of a line have in common. A cell's pixels run down from bit 15. */
typedef struct LineStyle {
    bool is_bitmap;
    bool has_attributes;
    uint8_t plain_attribute;
    uint8_t paper;
    unsigned attributes;
    unsigned glyphs; /* the address of this line of the first */
    unsigned glyph_size;
    unsigned shown_pixels;
    unsigned last_pixel; /* the one that semigraphics repeat, else 0 */
    unsigned reverse;
    uint8_t underlining; /* the attribute bits that have an effect in this line */
    uint8_t hiding;
    unsigned cursor_column;
} LineStyle;

typedef struct Cell {
    unsigned pixels;
    uint8_t ink;
    uint8_t paper;
} Cell;

enum { ALL_PIXELS = 0xFFFF, FIRST_PIXEL = 0x8000, NO_CURSOR = 0x10000 };

static bool blink_is_on(const Vdc *vdc, bool slow) {
    return !(vdc->beam.fields & (slow ? 16 : 8));
}

static bool cursor_is_on(const Vdc *vdc) {
    VdcCursorMode mode = vdc_cursor_mode(vdc->registers[VDC_CURSOR_START]);
    unsigned start = vdc->registers[VDC_CURSOR_START] & VDC_LINE_BITS;
    unsigned end = vdc->registers[VDC_CURSOR_END] & VDC_LINE_BITS;
    unsigned line = vdc->beam.glyph_line;
    bool covers =
        line == start || ((line - start) & VDC_LINE_BITS) < ((end - start) & VDC_LINE_BITS);
    return covers && (mode == VDC_CURSOR_STEADY ||
                      (mode != VDC_CURSOR_OFF && blink_is_on(vdc, mode == VDC_CURSOR_SLOW)));
}

static void style_widths(const Vdc *vdc, const VdcLayout *layout, LineStyle *style) {
    unsigned stop = vdc->registers[VDC_CELL_WIDTHS] & LOW_HALF;
    unsigned last = layout->pixel == 2 ? (stop - 1) & LOW_HALF : stop;
    bool has_gap = last + 1 < layout->cell / layout->pixel;
    style->shown_pixels = ALL_PIXELS & ~((FIRST_PIXEL >> last) - 1U);
    if (has_gap && (vdc->registers[VDC_HORIZONTAL] & VDC_SEMIGRAPHICS)) {
        style->last_pixel = FIRST_PIXEL >> last;
    }
}

static LineStyle style_of_line(const Vdc *vdc, const VdcLayout *layout) {
    const uint8_t *registers = vdc->registers;
    const VdcBeam *beam = &vdc->beam;
    LineStyle style = {
        .is_bitmap = registers[VDC_HORIZONTAL] & VDC_BITMAP,
        .has_attributes = registers[VDC_HORIZONTAL] & VDC_ATTRIBUTES,
        .plain_attribute = registers[VDC_COLOURS] >> 4,
        .paper = registers[VDC_COLOURS] & LOW_HALF,
        /* A row of one line is over before its attributes have been fetched. */
        .attributes = beam->attributes - (vdc_row_height(vdc) == 1 ? vdc_row_stride(vdc) : 0),
        .glyph_size = vdc_glyph_size(vdc),
        .reverse = registers[VDC_VERTICAL] & VDC_REVERSE ? ALL_PIXELS : 0,
        .underlining =
            beam->glyph_line == (registers[VDC_UNDERLINE] & VDC_LINE_BITS) ? VDC_UNDERLINED : 0,
        .hiding = blink_is_on(vdc, registers[VDC_VERTICAL] & VDC_SLOW_BLINK) ? 0 : VDC_BLINKING,
        .cursor_column = cursor_is_on(vdc)
                             ? (uint16_t)(vdc_address(vdc, VDC_CURSOR_ADDRESS) - beam->screen)
                             : (unsigned)NO_CURSOR,
    };
    style.glyphs = vdc_font_address(vdc) + beam->glyph_line % style.glyph_size;
    style_widths(vdc, layout, &style);
    if (!style.is_bitmap && beam->glyph_line > (registers[VDC_LAST_GLYPH_LINE] & VDC_LINE_BITS)) {
        style.shown_pixels = 0;
    }
    return style;
}

static ALWAYS_INLINE unsigned shape(const LineStyle *style, uint8_t byte) {
    unsigned pixels = (unsigned)byte << 8 & style->shown_pixels;
    return pixels & style->last_pixel ? pixels | (style->last_pixel - 1) : pixels;
}

static ALWAYS_INLINE Cell cell_at(const Vdc *vdc, const LineStyle *style, unsigned column) {
    uint8_t byte = vdc_byte_at(vdc, vdc->beam.screen + column);
    uint8_t attribute = style->has_attributes ? vdc_byte_at(vdc, style->attributes + column)
                                              : style->plain_attribute;
    Cell cell = {.ink = attribute & LOW_HALF, .paper = style->paper};
    if (style->is_bitmap) {
        cell.pixels = shape(style, byte) ^ style->reverse;
        cell.paper = style->has_attributes ? attribute >> 4 : style->paper;
        return cell;
    }
    unsigned glyph = attribute & VDC_SECOND_FONT ? 256U + byte : byte;
    cell.pixels = shape(style, vdc_byte_at(vdc, style->glyphs + glyph * style->glyph_size));
    if (UNLIKELY(attribute & (VDC_UNDERLINED | VDC_BLINKING | VDC_REVERSED))) {
        cell.pixels = attribute & style->underlining ? ALL_PIXELS : cell.pixels;
        cell.pixels = attribute & style->hiding ? 0 : cell.pixels;
        cell.pixels ^= attribute & VDC_REVERSED ? ALL_PIXELS : 0;
    }
    cell.pixels ^= column == style->cursor_column ? ~style->reverse : style->reverse;
    return cell;
}

static void draw_any_cell(uint8_t *dots, Cell cell, const VdcLayout *layout) {
    for (unsigned dot = 0; dot < layout->cell; dot++) {
        dots[dot] =
            cell.pixels << (dot >> (layout->pixel - 1)) & FIRST_PIXEL ? cell.ink : cell.paper;
    }
}

#define MASK_OF(n)                                                                                 \
    { -((n) >> 3 & 1) & 0xFF, -((n) >> 2 & 1) & 0xFF, -((n) >> 1 & 1) & 0xFF, -((n)&1) & 0xFF }
#define FOUR_MASKS(n) MASK_OF(n), MASK_OF((n) + 1), MASK_OF((n) + 2), MASK_OF((n) + 3)

static ALWAYS_INLINE void draw_usual_cell(uint8_t *dots, Cell cell) {
    static const uint8_t masks[16][4] = {FOUR_MASKS(0), FOUR_MASKS(4), FOUR_MASKS(8),
                                         FOUR_MASKS(12)};
    const uint32_t each_byte = 0x01010101;
    uint32_t halves[2];
    memcpy(&halves[0], masks[cell.pixels >> 12 & LOW_HALF], sizeof *halves);
    memcpy(&halves[1], masks[cell.pixels >> 8 & LOW_HALF], sizeof *halves);
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        uint32_t four = (halves[i] & (cell.ink ^ cell.paper) * each_byte) ^ cell.paper * each_byte;
        memcpy(dots + i * sizeof four, &four, sizeof four);
    }
}

/* Scrolling moves the cells under the left border, and takes the right one along. `line` has room
 * for a cell before and after it. */
static void draw_cells(const Vdc *vdc, const VdcLayout *layout, uint8_t *line) {
    LineStyle style = style_of_line(vdc, layout);
    unsigned scroll = (vdc->registers[VDC_HORIZONTAL] & LOW_HALF) + 1U;
    unsigned shift = layout->cell - MIN(scroll * layout->pixel, layout->cell);
    unsigned right = MIN(layout->right, (unsigned)VDC_MAX_WIDTH);
    unsigned columns = (right - layout->left + layout->cell - 1) / layout->cell;
    uint8_t *first = line + layout->left - shift;
    if (layout->cell == GLYPH_WIDTH && layout->pixel == 1 && !vdc->plain) {
        for (unsigned column = 0; column < columns; column++) {
            draw_usual_cell(first + (size_t)column * GLYPH_WIDTH, cell_at(vdc, &style, column));
        }
    } else {
        for (unsigned column = 0; column < columns; column++) {
            draw_any_cell(first + (size_t)column * layout->cell, cell_at(vdc, &style, column),
                          layout);
        }
    }
    memset(first, style.paper, shift);
}

static void blacken(uint8_t *line, int from, int until) {
    from = MAX(from, 0);
    until = MIN(until, VDC_MAX_WIDTH);
    if (from < until) {
        memset(line + from, BLACK, (size_t)(until - from));
    }
}

static bool is_in_vertical_sync(const Vdc *vdc) {
    unsigned lines = vdc->registers[VDC_SYNC_WIDTHS] >> 4;
    return vdc->beam.y < (vdc_is_interlaced(vdc) ? 2 * lines : lines);
}

/* One column switches the output off and one on; a column that is never reached does neither. */
static void blank(const Vdc *vdc, const VdcLayout *layout, uint8_t *line) {
    int columns = vdc->registers[VDC_TOTAL_COLUMNS] + 1;
    int on = vdc->registers[VDC_ENABLE_BEGIN];
    int off = vdc->registers[VDC_ENABLE_END];
    if (is_in_vertical_sync(vdc)) {
        blacken(line, 0, VDC_MAX_WIDTH);
    }
    if (off >= columns) {
        return;
    }
    int cell = (int)layout->cell;
    int length = (on < columns ? (on - off + columns) % columns : columns) * cell;
    int from = (int)layout->left + (off - ENABLE_LEAD - (layout->pixel == 2)) * cell;
    for (int turn = -2; turn <= 1; turn++) {
        blacken(line, from + turn * columns * cell, from + turn * columns * cell + length);
    }
}

static bool shows_cells(const Vdc *vdc, const VdcLayout *layout) {
    return !vdc->beam.in_border && layout->left < MIN(layout->right, (unsigned)VDC_MAX_WIDTH);
}

void vdc_draw_line(Vdc *vdc, unsigned end) {
    VdcBeam *beam = &vdc->beam;
    VdcLayout layout = vdc_layout(vdc);
    uint8_t room[WIDEST_CELL + VDC_MAX_WIDTH + WIDEST_CELL];
    uint8_t *line = room + WIDEST_CELL;
    memset(line, vdc->registers[VDC_COLOURS] & LOW_HALF, VDC_MAX_WIDTH);
    if (shows_cells(vdc, &layout)) {
        draw_cells(vdc, &layout, line);
    }
    blank(vdc, &layout, line);
    uint8_t *pixels = vdc->pictures[!vdc->front].pixels[beam->y];
    memcpy(pixels + beam->drawn, line + beam->drawn, end - beam->drawn);
}

void vdc_measure_line(Vdc *vdc) {
    VdcLayout layout = vdc_layout(vdc);
    if (shows_cells(vdc, &layout)) {
        VdcWindow *window = &vdc->pictures[!vdc->front].window;
        window->left = (uint16_t)MIN(window->left, layout.left);
        window->right = (uint16_t)MAX(window->right, MIN(layout.right, (unsigned)VDC_MAX_WIDTH));
        window->top = MIN(window->top, vdc->beam.y);
        window->bottom = (uint16_t)MAX(window->bottom, vdc->beam.y + 1);
    }
}

/* The monitor hides the edges of the signal, but is adjusted to show all of the display. */
void vdc_finish_picture(Vdc *vdc, unsigned lines) {
    vdc->front = !vdc->front;
    VdcPicture *picture = &vdc->pictures[vdc->front];
    VdcWindow *window = &picture->window;
    picture->interlaced = vdc_is_interlaced(vdc);
    unsigned fields = picture->interlaced ? 2 : 1;
    bool is_pal = lines >= fields * PAL_LINES_FROM;
    unsigned above = fields * (is_pal ? PAL_HIDDEN_ABOVE : NTSC_HIDDEN_ABOVE);
    unsigned below = fields * (is_pal ? PAL_HIDDEN_BELOW : NTSC_HIDDEN_BELOW);
    window->top = (uint16_t)MIN(window->top, MIN(above, lines / 4));
    window->bottom = (uint16_t)MAX(window->bottom, lines - MIN(below, lines / 4));
    vdc->pictures[!vdc->front].window = (VdcWindow){MONITOR_LEFT, MONITOR_RIGHT, VDC_MAX_HEIGHT, 0};
}

ab_frame vdc_frame(const Vdc *vdc) {
    const double pal_pixel_aspect = 7.375 / 16; /* square pixels take 7.375 MHz */
    const VdcPicture *picture = &vdc->pictures[vdc->front];
    const VdcWindow *window = &picture->window;
    return (ab_frame){.pixels = &picture->pixels[window->top][window->left],
                      .width = (unsigned)(window->right - window->left),
                      .height = (unsigned)(window->bottom - window->top),
                      .stride = VDC_MAX_WIDTH,
                      .palette = vdc_palette,
                      .palette_size = VDC_COLOUR_COUNT,
                      .pixel_aspect =
                          picture->interlaced ? 2 * pal_pixel_aspect : pal_pixel_aspect};
}

void vdc_start_pictures(Vdc *vdc) {
    enum { PAL_LINES = 312 };
    for (size_t i = 0; i < COUNT_OF(vdc->pictures); i++) {
        vdc->pictures[i].window = (VdcWindow){MONITOR_LEFT, MONITOR_RIGHT, PAL_HIDDEN_ABOVE,
                                              PAL_LINES - PAL_HIDDEN_BELOW};
    }
}
