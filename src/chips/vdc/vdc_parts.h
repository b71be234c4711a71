/* What the VDC's files share. */
#ifndef CHIPS_VDC_VDC_PARTS_H
#define CHIPS_VDC_VDC_PARTS_H

#include "chips/vdc/vdc.h"

enum { VDC_FRACTION_BITS = 16 };
/* Shorter lines are stretched: no monitor shows them, and they would cost the host dearly. */
enum { VDC_SHORTEST_LINE = 512, VDC_LONGEST_LINE = 256 * 32 };

/* A line's layout, in dots from its horizontal sync. */
typedef struct VdcLayout {
    unsigned pixel; /* the width of one */
    unsigned cell;
    unsigned total;
    unsigned left; /* of the display */
    unsigned right;
} VdcLayout;

static inline VdcLayout vdc_layout(const Vdc *vdc) {
    enum { LEFT_WITHOUT_SYNC = 200 };
    const uint8_t *registers = vdc->registers;
    unsigned last_pixel = registers[VDC_CELL_WIDTHS] >> 4;
    bool doubled = registers[VDC_HORIZONTAL] & VDC_DOUBLE;
    unsigned cell = doubled ? 2 * MAX(last_pixel, 1U) : last_pixel + 1;
    unsigned columns = registers[VDC_TOTAL_COLUMNS] + 1U;
    unsigned sync = registers[VDC_SYNC_COLUMN];
    unsigned left = sync < columns ? (columns - sync) * cell : (unsigned)LEFT_WITHOUT_SYNC;
    return (VdcLayout){.pixel = doubled ? 2 : 1,
                       .cell = cell,
                       .total = MAX(columns * cell, (unsigned)VDC_SHORTEST_LINE),
                       .left = left,
                       .right = left + MIN(registers[VDC_COLUMNS], columns) * cell};
}

static inline Dots vdc_dots(const Vdc *vdc, Cycle time) {
    Cycle low = time & ((1 << VDC_FRACTION_BITS) - 1);
    return (time >> VDC_FRACTION_BITS) * vdc->dots_per_cycle +
           (low * vdc->dots_per_cycle >> VDC_FRACTION_BITS);
}

/* Mode 1 only shifts every other field by half a line, and shows the same lines in both. */
static inline bool vdc_is_interlaced(const Vdc *vdc) {
    return (vdc->registers[VDC_INTERLACE] & 3) == 3;
}

static inline void vdc_note_change(Vdc *vdc) {
    vdc->all_changed_at = ++vdc->changes;
}

static inline bool vdc_shows_cells(const Vdc *vdc, const VdcLayout *layout) {
    return !vdc->beam.in_border && layout->left < MIN(layout->right, (unsigned)VDC_MAX_WIDTH);
}

/* vdc_beam.c */
void vdc_start_beam(Vdc *vdc);
/* Finishes the lines that end by then. */
void vdc_run_lines(Vdc *vdc, Dots now);
/* Where the beam will be if nothing is written meanwhile. */
VdcBeam vdc_beam_at(const Vdc *vdc, Dots now);

/* vdc_draw.c */
/* Draws the present line from beam.drawn up to `end`, if it is shown and may have changed. */
void vdc_draw_line(Vdc *vdc, unsigned end);

/* vdc_monitor.c */
void vdc_start_pictures(Vdc *vdc);
/* Widens the window to hold the present line's display. */
void vdc_measure_line(Vdc *vdc);
void vdc_finish_picture(Vdc *vdc, unsigned lines);

#endif
