/* The VDC's pixels. */
#include "chips/vdc/vdc_parts.h"

#include <string.h>

enum { BLACK = 0, GLYPH_WIDTH = 8, WIDEST_CELL = 32, LOW_HALF = 0x0F };
/* The display lags the column counter that the enable registers are compared with, by a
 * cell more with double pixels. */
enum { ENABLE_LEAD = 6 };

#define EACH_BYTE (UINT64_MAX / 0xFF)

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

enum { FAST_BLINK = 8, SLOW_BLINK = 16 }; /* bits of the field counter */

static bool blink_is_on(const Vdc *vdc, bool slow) {
    return !(vdc->beam.fields & (slow ? SLOW_BLINK : FAST_BLINK));
}

static uint16_t cursor_column(const Vdc *vdc) {
    return (uint16_t)(vdc_address(vdc, VDC_CURSOR_ADDRESS) - vdc->beam.screen);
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

/* A row of one line is over before its attributes have been fetched. */
static uint16_t attribute_address(const Vdc *vdc) {
    return (uint16_t)(vdc->beam.attributes - (vdc_row_height(vdc) == 1 ? vdc_row_stride(vdc) : 0));
}

static LineStyle style_of_line(const Vdc *vdc, const VdcLayout *layout) {
    const uint8_t *registers = vdc->registers;
    const VdcBeam *beam = &vdc->beam;
    LineStyle style = {
        .is_bitmap = registers[VDC_HORIZONTAL] & VDC_BITMAP,
        .has_attributes = registers[VDC_HORIZONTAL] & VDC_ATTRIBUTES,
        .plain_attribute = registers[VDC_COLOURS] >> 4,
        .paper = registers[VDC_COLOURS] & LOW_HALF,
        .attributes = attribute_address(vdc),
        .glyph_size = vdc_glyph_size(vdc),
        .reverse = registers[VDC_VERTICAL] & VDC_REVERSE ? ALL_PIXELS : 0,
        .underlining =
            beam->glyph_line == (registers[VDC_UNDERLINE] & VDC_LINE_BITS) ? VDC_UNDERLINED : 0,
        .hiding = blink_is_on(vdc, registers[VDC_VERTICAL] & VDC_SLOW_BLINK) ? 0 : VDC_BLINKING,
        .cursor_column = cursor_is_on(vdc) ? cursor_column(vdc) : (unsigned)NO_CURSOR,
    };
    style.glyphs = vdc_font_address(vdc) + (beam->glyph_line & (style.glyph_size - 1));
    style_widths(vdc, layout, &style);
    if (!style.is_bitmap && beam->glyph_line > (registers[VDC_LAST_GLYPH_LINE] & VDC_LINE_BITS)) {
        style.shown_pixels = 0;
    }
    return style;
}

static unsigned shape(const LineStyle *style, uint8_t byte) {
    unsigned pixels = (unsigned)byte << 8 & style->shown_pixels;
    return pixels & style->last_pixel ? pixels | (style->last_pixel - 1) : pixels;
}

static Cell cell_at(const Vdc *vdc, const LineStyle *style, unsigned column) {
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
    cell.pixels = attribute & style->underlining ? ALL_PIXELS : cell.pixels;
    cell.pixels = attribute & style->hiding ? 0 : cell.pixels;
    cell.pixels ^= attribute & VDC_REVERSED ? ALL_PIXELS : 0;
    cell.pixels ^= column == style->cursor_column ? ~style->reverse : style->reverse;
    return cell;
}

static void draw_any_cell(uint8_t *dots, Cell cell, const VdcLayout *layout) {
    for (unsigned dot = 0; dot < layout->cell; dot++) {
        dots[dot] =
            cell.pixels << (dot >> (layout->pixel - 1)) & FIRST_PIXEL ? cell.ink : cell.paper;
    }
}

// clang-format off
#define DOT(byte, bit) ((byte) >> (bit) & 1 ? 0xFF : 0)
#define MASK_1(n) {DOT(n, 7), DOT(n, 6), DOT(n, 5), DOT(n, 4), DOT(n, 3), DOT(n, 2), DOT(n, 1), DOT(n, 0)}
#define MASK_4(n) MASK_1(n), MASK_1((n) + 1), MASK_1((n) + 2), MASK_1((n) + 3)
#define MASK_16(n) MASK_4(n), MASK_4((n) + 4), MASK_4((n) + 8), MASK_4((n) + 12)
#define MASK_64(n) MASK_16(n), MASK_16((n) + 16), MASK_16((n) + 32), MASK_16((n) + 48)
// clang-format on

static ALWAYS_INLINE void draw_byte(uint8_t *dots, uint8_t byte, unsigned ink, unsigned paper) {
    static const uint8_t masks[256][GLYPH_WIDTH] = {MASK_64(0), MASK_64(64), MASK_64(128),
                                                    MASK_64(192)};
    uint64_t eight;
    memcpy(&eight, masks[byte], sizeof eight);
    eight = (eight & (ink ^ paper) * EACH_BYTE) ^ paper * EACH_BYTE;
    memcpy(dots, &eight, sizeof eight);
}

/* `count` is at most a page. The bytes are copied to `spare` only if they lie in two. */
static const uint8_t *fetch_row(const Vdc *vdc, unsigned address, unsigned count, uint8_t *spare) {
    unsigned offset = address % VDC_PAGES;
    const uint8_t *first = vdc_page_at(vdc, address) + offset;
    if (offset + count <= VDC_PAGES) {
        return first;
    }
    memcpy(spare, first, VDC_PAGES - offset);
    memcpy(spare + VDC_PAGES - offset, vdc_page_at(vdc, address + count),
           offset + count - VDC_PAGES);
    return spare;
}

/* Returns the attributes' bits that call for more. */
static NEVER_INLINE unsigned draw_plain_text(const Vdc *vdc, const LineStyle *style,
                                             const uint8_t *codes, const uint8_t *attributes,
                                             unsigned columns, uint8_t *dots) {
    unsigned glyphs = style->glyphs;
    unsigned glyph_size = style->glyph_size;
    unsigned paper = style->paper;
    uint8_t reverse = (uint8_t)style->reverse;
    unsigned seen = 0;
    for (size_t column = 0; column < columns; column++) {
        unsigned attribute = attributes[column];
        unsigned glyph = codes[column] | (attribute & VDC_SECOND_FONT) << 1;
        seen |= attribute;
        draw_byte(dots + column * GLYPH_WIDTH,
                  vdc_byte_at(vdc, glyphs + glyph * glyph_size) ^ reverse, attribute & LOW_HALF,
                  paper);
    }
    return seen & (style->underlining | style->hiding | VDC_REVERSED);
}

static void redraw_cell(const Vdc *vdc, const LineStyle *style, unsigned column, uint8_t *dots) {
    Cell cell = cell_at(vdc, style, column);
    draw_byte(dots + (size_t)column * GLYPH_WIDTH, (uint8_t)(cell.pixels >> 8), cell.ink,
              cell.paper);
}

/* The shortcut for cells of eight single pixels, all of them shown. */
static void draw_usual_cells(const Vdc *vdc, const LineStyle *style, unsigned columns,
                             uint8_t *dots) {
    uint8_t spare[2][VDC_PAGES];
    const uint8_t *bytes = fetch_row(vdc, vdc->beam.screen, columns, spare[0]);
    int paper_on_top = style->is_bitmap ? style->paper << 4 : 0;
    const uint8_t *attributes =
        style->has_attributes ? fetch_row(vdc, style->attributes, columns, spare[1])
                              : memset(spare[1], paper_on_top | style->plain_attribute, columns);
    if (style->is_bitmap) {
        uint8_t reverse = (uint8_t)style->reverse;
        for (size_t column = 0; column < columns; column++) {
            draw_byte(dots + column * GLYPH_WIDTH, bytes[column] ^ reverse,
                      attributes[column] & LOW_HALF, attributes[column] >> 4U);
        }
        return;
    }
    unsigned effects = draw_plain_text(vdc, style, bytes, attributes, columns, dots);
    for (unsigned column = 0; effects && column < columns; column++) {
        if (attributes[column] & effects) {
            redraw_cell(vdc, style, column, dots);
        }
    }
    if (style->cursor_column < columns) {
        redraw_cell(vdc, style, style->cursor_column, dots);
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
    if (layout->cell == GLYPH_WIDTH && layout->pixel == 1 && style.shown_pixels >> 8 == UINT8_MAX &&
        !vdc->plain) {
        draw_usual_cells(vdc, &style, columns, first);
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
    int length = (on >= columns ? columns : on < off ? on - off + columns : on - off) * cell;
    int from = (int)layout->left + (off - ENABLE_LEAD - (layout->pixel == 2)) * cell;
    for (int turn = -2; turn <= 1; turn++) {
        blacken(line, from + turn * columns * cell, from + turn * columns * cell + length);
    }
}

static uint64_t row_changed_at(const Vdc *vdc, unsigned address) {
    unsigned end = address + vdc->registers[VDC_COLUMNS];
    return MAX(vdc->page_changed_at[vdc->pages[address / VDC_PAGES] / VDC_PAGES],
               vdc->page_changed_at[vdc->pages[end / VDC_PAGES % VDC_PAGES] / VDC_PAGES]);
}

static uint64_t counters_of(const VdcBeam *beam, uint8_t blink_bits) {
    return beam->in_border
               ? UINT64_MAX
               : (uint64_t)(beam->fields & blink_bits) << 40 | (uint64_t)beam->glyph_line << 32 |
                     (uint64_t)beam->attributes << 16 | beam->screen;
}

static bool is_up_to_date(const Vdc *vdc, const VdcLineSource *source) {
    const VdcBeam *beam = &vdc->beam;
    return source->changes >= vdc->all_changed_at &&
           source->counters == counters_of(beam, source->blink_bits) &&
           (beam->in_border || (source->changes >= row_changed_at(vdc, beam->screen) &&
                                source->changes >= row_changed_at(vdc, attribute_address(vdc))));
}

static bool row_has_blinking_attribute(const Vdc *vdc) {
    uint8_t spare[VDC_PAGES];
    unsigned columns = vdc->registers[VDC_COLUMNS];
    const uint8_t *attributes = fetch_row(vdc, attribute_address(vdc), columns, spare);
    uint64_t seen = 0;
    for (unsigned column = 0; column < columns; column += sizeof seen) {
        uint64_t eight = 0;
        if (column + sizeof eight <= columns) {
            memcpy(&eight, attributes + column, sizeof eight);
        } else {
            memcpy(&eight, attributes + column, columns - column);
        }
        seen |= eight;
    }
    return seen & VDC_BLINKING * EACH_BYTE;
}

static bool row_blinks(const Vdc *vdc) {
    const uint8_t *registers = vdc->registers;
    bool has_cursor = cursor_column(vdc) < registers[VDC_COLUMNS];
    return !vdc->beam.in_border && !(registers[VDC_HORIZONTAL] & VDC_BITMAP) &&
           (has_cursor ||
            ((registers[VDC_HORIZONTAL] & VDC_ATTRIBUTES) && row_has_blinking_attribute(vdc)));
}

void vdc_draw_line(Vdc *vdc, unsigned end) {
    VdcBeam *beam = &vdc->beam;
    VdcLineSource *source = &vdc->pictures[!vdc->front].sources[beam->y];
    if (!vdc->shown || (is_up_to_date(vdc, source) && !vdc->plain)) {
        return;
    }
    bool is_whole = end - beam->drawn == VDC_MAX_WIDTH;
    uint8_t blink_bits = row_blinks(vdc) ? FAST_BLINK | SLOW_BLINK : 0;
    *source =
        (VdcLineSource){is_whole ? vdc->changes : 0, counters_of(beam, blink_bits), blink_bits};
    VdcLayout layout = vdc_layout(vdc);
    uint8_t *pixels = vdc->pictures[!vdc->front].pixels[beam->y];
    uint8_t room[WIDEST_CELL + VDC_MAX_WIDTH + WIDEST_CELL];
    bool fits = layout.left >= layout.cell && layout.right <= VDC_MAX_WIDTH;
    uint8_t *line = fits && is_whole ? pixels : room + WIDEST_CELL;
    memset(line, vdc->registers[VDC_COLOURS] & LOW_HALF, VDC_MAX_WIDTH);
    if (vdc_shows_cells(vdc, &layout)) {
        draw_cells(vdc, &layout, line);
    }
    blank(vdc, &layout, line);
    if (line != pixels) {
        memcpy(pixels + beam->drawn, line + beam->drawn, end - beam->drawn);
    }
}
