/* The VIC's pixels. A frame is one run of them, four a cycle, blanking included.
 *
 * A character is painted as soon as its pattern is fetched, a little ahead of the beam, and the
 * border only when something follows it. A change of colour paints again what lies ahead. */
#ifndef CHIPS_VIC_VIC_BEAM_H
#define CHIPS_VIC_VIC_BEAM_H

#include "core/state.h"

enum {
    VIC_PIXELS_PER_CYCLE = 4,
    VIC_CELL_WIDTH = 8,
    VIC_FRAME_PIXELS = (312 + 1) * 71 * VIC_PIXELS_PER_CYCLE,
    VIC_CELLS_AHEAD = 2,
    VIC_BANK_SIZE = 0x400,
};

typedef struct VicCell {
    uint8_t pattern;
    uint8_t colour; /* bit 3 selects multicolour */
} VicCell;

/* One line of characters that stand side by side. */
typedef struct VicRun {
    const uint8_t *codes;
    const uint8_t *colours;
    int count;
    const uint8_t *const *glyph_banks;
    unsigned glyph_height;
    unsigned glyph_line;
} VicRun;

typedef struct VicBeam {
    uint8_t colours; /* as in the register: background, no reverse, border */
    uint8_t auxiliary;
    int32_t painted; /* pixels of this frame so far */
    VicCell last_cells[VIC_CELLS_AHEAD];
    int32_t last_positions[VIC_CELLS_AHEAD];

    uint64_t masks[256]; /* for each pattern, its eight pixels as $00 or $FF */
    bool current;
    uint8_t frames[2][VIC_FRAME_PIXELS];
} VicBeam;

void vic_beam_init(VicBeam *beam);
/* These paint from `position` on, and the border up to there. A run returns its last cell. */
void vic_beam_paint_cell(VicBeam *beam, int position, VicCell cell);
VicCell vic_beam_paint_run(VicBeam *beam, int position, const VicRun *run);
/* `position` is the first pixel after the cycle of the write. */
void vic_beam_set_colours(VicBeam *beam, int position, uint8_t colours, uint8_t auxiliary);
void vic_beam_end_frame(VicBeam *beam, int position);

static inline const uint8_t *vic_beam_finished_frame(const VicBeam *beam) {
    return beam->frames[!beam->current];
}

void vic_beam_state(VicBeam *beam, StateIo *io);

#endif
