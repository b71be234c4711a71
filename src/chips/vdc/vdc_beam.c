/* The VDC's counters: lines, rows, fields and the addresses that follow them. */
#include "chips/vdc/vdc_parts.h"

enum { PEN_ROW_OFFSET = 1, PEN_COLUMN_OFFSET = 8 };

/* The start addresses are taken over in the rows below the display. */
static bool lacks_time_to_reload(const Vdc *vdc) {
    return vdc->registers[VDC_ROWS] >= vdc->registers[VDC_TOTAL_ROWS];
}

static void latch_addresses(const Vdc *vdc, VdcBeam *beam) {
    beam->next_screen = vdc_address(vdc, VDC_SCREEN_ADDRESS);
    beam->next_attributes = vdc_address(vdc, VDC_ATTRIBUTE_ADDRESS);
}

/* Interlaced bitmaps rely on a late reload: the odd field starts at the start addresses, the even
 * one goes on from where that ended, and the attributes come a row late. */
static void begin_field(const Vdc *vdc, VdcBeam *beam) {
    if (!beam->in_border) {
        latch_addresses(vdc, beam);
    }
    beam->odd_field = vdc_is_interlaced(vdc) && !beam->odd_field;
    bool is_late = (vdc->registers[VDC_HORIZONTAL] & VDC_BITMAP) && lacks_time_to_reload(vdc);
    if (!is_late || beam->odd_field || !vdc_is_interlaced(vdc)) {
        beam->screen = beam->next_screen;
        beam->attributes = (uint16_t)(beam->next_attributes - (is_late ? vdc_row_stride(vdc) : 0));
    }
    beam->row = 0;
    beam->glyph_line = vdc->registers[VDC_VERTICAL] & VDC_LINE_BITS;
    beam->in_extra_lines = false;
    beam->in_border = false;
    beam->odd_line = false;
}

static void step_glyph_line(const Vdc *vdc, VdcBeam *beam) {
    beam->glyph_line = beam->ends_glyph ? 0 : (beam->glyph_line + 1) & VDC_LINE_BITS;
    if (beam->ends_glyph && !beam->in_border) {
        uint16_t stride = (uint16_t)vdc_row_stride(vdc);
        beam->attributes += stride;
        if (!(vdc->registers[VDC_HORIZONTAL] & VDC_BITMAP)) {
            beam->screen += stride;
        }
    }
}

/* True if the vertical sync begins. */
static bool begin_row(const Vdc *vdc, VdcBeam *beam) {
    const uint8_t *registers = vdc->registers;
    bool was_last = beam->row == registers[VDC_TOTAL_ROWS];
    beam->row_line = 0;
    if (beam->in_extra_lines || (was_last && !(registers[VDC_EXTRA_LINES] & VDC_LINE_BITS))) {
        begin_field(vdc, beam);
    } else {
        beam->in_extra_lines = was_last;
        beam->row++;
    }
    if (beam->row == registers[VDC_ROWS] && !beam->in_border) {
        beam->in_border = true;
        latch_addresses(vdc, beam);
    }
    return (uint8_t)(beam->row + 1) == registers[VDC_SYNC_ROW];
}

/* The counters are compared for equality, so one that is past its limit goes all the way round. */
static void compare_lines(const Vdc *vdc, VdcBeam *beam) {
    unsigned last = vdc->registers[VDC_LAST_ROW_LINE] & VDC_LINE_BITS;
    unsigned last_extra = (vdc->registers[VDC_EXTRA_LINES] - 1U) & VDC_LINE_BITS;
    beam->ends_row = beam->row_line == (beam->in_extra_lines ? last_extra : last);
    beam->ends_glyph = beam->glyph_line == last;
}

/* Moves to the next line of this field. Returns the height of a picture that has ended, else 0. */
static unsigned next_line(const Vdc *vdc, VdcBeam *beam) {
    enum { MOST_STEPS = 3 };
    if (!beam->in_border && (vdc->registers[VDC_HORIZONTAL] & VDC_BITMAP)) {
        beam->screen += (uint16_t)vdc_row_stride(vdc);
    }
    unsigned height = 0;
    unsigned steps = 0;
    do {
        beam->odd_line = !beam->odd_line;
        beam->row_line = (beam->row_line + 1) & VDC_LINE_BITS;
        beam->y++;
        step_glyph_line(vdc, beam);
        if ((beam->ends_row && begin_row(vdc, beam)) || beam->y == VDC_MAX_HEIGHT) {
            height = beam->y;
            beam->y = 0;
            beam->fields++;
        }
        compare_lines(vdc, beam);
    } while (vdc_is_interlaced(vdc) && beam->odd_line != beam->odd_field && ++steps < MOST_STEPS);
    beam->line_start = beam->line_end;
    beam->drawn = 0;
    return height;
}

static void latch_pen(Vdc *vdc, unsigned x) {
    VdcLayout layout = vdc_layout(vdc);
    unsigned from_left = (x + layout.total - layout.left % layout.total) % layout.total;
    vdc->registers[VDC_PEN_ROW] = (uint8_t)(vdc->beam.row + PEN_ROW_OFFSET);
    vdc->registers[VDC_PEN_COLUMN] = (uint8_t)(from_left / layout.cell + PEN_COLUMN_OFFSET);
    vdc->pen_seen = true;
}

static void end_field(Vdc *vdc, unsigned height) {
    VdcBeam *beam = &vdc->beam;
    beam->holds_one_field = vdc_is_interlaced(vdc) && !beam->holds_one_field;
    if (vdc->shown && !beam->holds_one_field) {
        vdc_finish_picture(vdc, height);
    }
}

/* True if a field has ended. */
static bool finish_line(Vdc *vdc, unsigned total) {
    if (vdc->shown) {
        vdc_measure_line(vdc);
        vdc_draw_line(vdc, VDC_MAX_WIDTH);
    }
    if (vdc->beam.y == vdc->pen_y) {
        latch_pen(vdc, (unsigned)vdc->pen_x);
    }
    unsigned height = next_line(vdc, &vdc->beam);
    vdc->beam.line_end += total;
    if (height > 0) {
        end_field(vdc, height);
    }
    return height > 0;
}

void vdc_start_beam(Vdc *vdc) {
    vdc->beam.line_end = VDC_SHORTEST_LINE;
    compare_lines(vdc, &vdc->beam);
}

void vdc_run_lines(Vdc *vdc, Dots now) {
    if (now >= vdc->beam.line_end) {
        for (unsigned total = vdc_layout(vdc).total; now >= vdc->beam.line_end;) {
            finish_line(vdc, total);
        }
    }
}

VdcBeam vdc_beam_at(const Vdc *vdc, Dots now) {
    VdcBeam beam = vdc->beam;
    for (unsigned total = vdc_layout(vdc).total; now >= beam.line_end; beam.line_end += total) {
        next_line(vdc, &beam);
    }
    return beam;
}

void vdc_run_to(Vdc *vdc, Cycle time) {
    vdc_run_lines(vdc, vdc_dots(vdc, time));
}

/* Runs ahead until both pictures are whole, and then puts the beam back. */
static void draw_at_once(Vdc *vdc) {
    unsigned fields = vdc_is_interlaced(vdc) ? 6 : 3;
    VdcBeam beam = vdc->beam;
    int pen_y = vdc->pen_y;
    vdc->pen_y = -1;
    while (fields > 0) {
        fields -= finish_line(vdc, 0);
    }
    vdc->pen_y = pen_y;
    vdc->beam = beam;
    vdc->pictures[!vdc->front].window = vdc->pictures[vdc->front].window;
}

void vdc_show(Vdc *vdc, bool shown, Cycle time) {
    if (shown != vdc->shown) {
        vdc_run_to(vdc, time);
        vdc->shown = shown;
        if (shown) {
            draw_at_once(vdc);
        }
    }
}

void vdc_trigger_pen(Vdc *vdc, Cycle time) {
    vdc_run_to(vdc, time);
    latch_pen(vdc, (unsigned)(vdc_dots(vdc, time) - vdc->beam.line_start));
}

void vdc_point_pen(Vdc *vdc, int x, int y, Cycle time) {
    vdc_run_to(vdc, time);
    const VdcWindow *window = &vdc->pictures[vdc->front].window;
    bool inside =
        x >= 0 && x < window->right - window->left && y >= 0 && y < window->bottom - window->top;
    vdc->pen_x = inside ? x + window->left : 0;
    vdc->pen_y = inside ? y + window->top : -1;
}
