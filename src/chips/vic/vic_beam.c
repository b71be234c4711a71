#include "chips/vic/vic_beam.h"

#include <string.h>

enum { BORDER_BITS = 0x07, NOT_REVERSED = 0x08, INK_BITS = 0x07, MULTICOLOUR = 0x08 };

/* How many pixels late a write shows. */
enum { COLOUR_DELAY = 1, REVERSE_DELAY = 3 };

void vic_beam_init(VicBeam *beam) {
    for (unsigned pattern = 0; pattern < 256; pattern++) {
        uint8_t pixels[VIC_CELL_WIDTH];
        for (unsigned x = 0; x < VIC_CELL_WIDTH; x++) {
            pixels[x] = pattern << x & 0x80 ? 0xFF : 0x00;
        }
        memcpy(&beam->masks[pattern], pixels, sizeof pixels);
    }
    beam->last_positions[0] = beam->last_positions[1] = -VIC_CELL_WIDTH;
}

static uint64_t solid(unsigned colour) {
    return colour * UINT64_C(0x0101010101010101);
}

static uint64_t select_pixels(uint64_t mask, uint64_t if_clear, uint64_t if_set) {
    return if_clear ^ (mask & (if_clear ^ if_set));
}

static ALWAYS_INLINE uint64_t cell_pixels(const VicBeam *beam, uint8_t colours, VicCell cell) {
    uint64_t paper = solid(colours >> 4U);
    if (LIKELY(cell.colour < MULTICOLOUR)) {
        unsigned pattern = cell.pattern ^ (colours & NOT_REVERSED ? 0x00U : 0xFFU);
        return select_pixels(beam->masks[pattern], paper, solid(cell.colour));
    }
    uint64_t high = beam->masks[(cell.pattern >> 1 & 0x55) * 3];
    uint64_t low = beam->masks[(cell.pattern & 0x55) * 3];
    return select_pixels(high, select_pixels(low, paper, solid(colours & BORDER_BITS)),
                         select_pixels(low, solid(cell.colour & INK_BITS), solid(beam->auxiliary)));
}

static void fill_border(VicBeam *beam, int from, int to) {
    if (from < to) {
        memset(beam->frames[beam->current] + from, beam->colours & BORDER_BITS,
               (size_t)(to - from));
    }
}

static void remember(VicBeam *beam, int position, VicCell cell) {
    beam->last_cells[0] = beam->last_cells[1];
    beam->last_positions[0] = beam->last_positions[1];
    beam->last_cells[1] = cell;
    beam->last_positions[1] = position;
    beam->painted = position + VIC_CELL_WIDTH;
}

void vic_beam_paint_cell(VicBeam *beam, int position, VicCell cell) {
    fill_border(beam, beam->painted, position);
    uint64_t pixels = cell_pixels(beam, beam->colours, cell);
    memcpy(beam->frames[beam->current] + position, &pixels, sizeof pixels);
    remember(beam, position, cell);
}

static ALWAYS_INLINE VicCell cell_of(const VicRun *run, size_t index) {
    size_t glyph = run->codes[index] * run->glyph_height + run->glyph_line;
    return (VicCell){run->glyph_banks[glyph / VIC_BANK_SIZE][glyph % VIC_BANK_SIZE],
                     run->colours[index]};
}

VicCell vic_beam_paint_run(VicBeam *beam, int position, const VicRun *run) {
    fill_border(beam, beam->painted, position);
    uint8_t *target = beam->frames[beam->current] + position;
    /* Copies, as the compiler must assume that painting changes any memory. */
    const VicRun cells = *run;
    const uint8_t colours = beam->colours;
    for (size_t i = 0; i < (size_t)cells.count; i++) {
        uint64_t pixels = cell_pixels(beam, colours, cell_of(&cells, i));
        memcpy(target + i * VIC_CELL_WIDTH, &pixels, sizeof pixels);
    }
    for (int i = MAX(cells.count - VIC_CELLS_AHEAD, 0); i < cells.count; i++) {
        remember(beam, position + i * VIC_CELL_WIDTH, cell_of(&cells, (size_t)i));
    }
    return beam->last_cells[1];
}

static void change_colours(VicBeam *beam, int position, uint8_t colours, uint8_t auxiliary) {
    fill_border(beam, beam->painted, position);
    beam->painted = MAX(beam->painted, position);
    beam->colours = colours;
    beam->auxiliary = auxiliary;
    fill_border(beam, position, beam->painted);
    for (unsigned i = 0; i < VIC_CELLS_AHEAD; i++) {
        int shown = MAX(position - beam->last_positions[i], 0);
        if (shown < VIC_CELL_WIDTH) {
            uint64_t pixels = cell_pixels(beam, colours, beam->last_cells[i]);
            memcpy(beam->frames[beam->current] + beam->last_positions[i] + shown,
                   (const uint8_t *)&pixels + shown, (size_t)(VIC_CELL_WIDTH - shown));
        }
    }
}

void vic_beam_set_colours(VicBeam *beam, int position, uint8_t colours, uint8_t auxiliary) {
    uint8_t reverse_change = (colours ^ beam->colours) & NOT_REVERSED;
    change_colours(beam, position + COLOUR_DELAY, colours ^ reverse_change, auxiliary);
    if (reverse_change) {
        change_colours(beam, position + REVERSE_DELAY, colours, auxiliary);
    }
}

void vic_beam_end_frame(VicBeam *beam, int position) {
    fill_border(beam, beam->painted, position);
    beam->current = !beam->current;
    beam->painted = 0;
    beam->last_positions[0] = beam->last_positions[1] = -VIC_CELL_WIDTH;
}

static bool holds_colours(const uint8_t *pixels, size_t count) {
    uint8_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        bits |= pixels[i];
    }
    return bits < 16;
}

void vic_beam_state(VicBeam *beam, StateIo *io) {
    state_begin(io, "BEAM");
    state_u8(io, &beam->colours);
    beam->auxiliary = (uint8_t)state_choice(io, beam->auxiliary, 16);
    beam->painted = (int32_t)state_choice(io, (size_t)beam->painted, VIC_FRAME_PIXELS);
    for (unsigned i = 0; i < VIC_CELLS_AHEAD; i++) {
        state_u8(io, &beam->last_cells[i].pattern);
        state_u8(io, &beam->last_cells[i].colour);
        state_i32(io, &beam->last_positions[i]);
        state_require(io,
                      beam->last_positions[i] >= -VIC_CELL_WIDTH &&
                          beam->last_positions[i] <= beam->painted - VIC_CELL_WIDTH,
                      "beam position");
    }
    state_packed_bytes(io, beam->frames[beam->current], (size_t)beam->painted);
    state_packed_bytes(io, beam->frames[!beam->current], VIC_FRAME_PIXELS);
    state_require(io, holds_colours((const uint8_t *)beam->frames, sizeof beam->frames), "picture");
    state_end(io);
}
