/* The video signal and the monitor that shows it. They part only when the test bit makes the raster
 * counter skip lines. */
#include "chips/vicii/vicii_units.h"

#include <string.h>

enum { BLACK, WHITE, BLANK_LINES = 11 };

/* The 16 colours as Philip "Pepto" Timmermann derived them from the signal, then the same with V
 * negated, as a PAL decoder shows them when it is out of step. */
static const uint32_t palette[2 * SIGNAL_INVERTED] = {
    0x000000, 0xFFFFFF, 0x68372B, 0x70A4B2, 0x6F3D86, 0x588D43, 0x352879, 0xB8C76F,
    0x6F4F25, 0x433900, 0x9A6759, 0x444444, 0x6C6C6C, 0x9AD284, 0x6C5EB5, 0x959595,
    0x000000, 0xFFFFFF, 0x215B2B, 0xBC7DB2, 0x3A5886, 0x917043, 0x352879, 0xB9C76F,
    0x396B25, 0x284700, 0x4F8D59, 0x444444, 0x6C6C6C, 0xD7B384, 0x6C5EB5, 0x959595,
};

ab_frame vicii_frame(const Vicii *vic) {
    return (ab_frame){
        .pixels = &vic->screen.frames[!vic->screen.drawn][0][(size_t)CYCLE_FIRST_SHOWN * 8],
        .width = VICII_WIDTH,
        .height = (unsigned)vic->spec.shown_lines,
        .stride = VICII_STRIDE,
        .palette = palette,
        .palette_size = COUNT_OF(palette),
        .pixel_aspect = vic->spec.pixel_aspect,
    };
}

void vicii_show_unfinished_frame(Vicii *vic) {
    ViciiScreen *screen = &vic->screen;
    int rows = MIN(vicii_shown_row(vic), vic->spec.shown_lines);
    memcpy(screen->frames[!screen->drawn], screen->frames[screen->drawn],
           (size_t)MAX(rows, 0) * VICII_STRIDE);
}

Cycle vicii_pen_time(const Vicii *vic, int x, int y, Cycle time) {
    const ViciiSpec *spec = &vic->spec;
    if (!span_has(0, VICII_WIDTH, x) || !span_has(0, spec->shown_lines, y)) {
        return CYCLE_NEVER;
    }
    Cycle frame = (Cycle)spec->lines * spec->line_cycles;
    Cycle row_start = vic->line_start + (Cycle)(y - vicii_shown_row(vic)) * spec->line_cycles;
    /* The latch comes a cycle later, and holds the X of the cycle after that. */
    Cycle wait = (row_start + CYCLE_FIRST_SHOWN + x / 8 - 2 - (time + 1)) % frame;
    return time + 1 + (wait < 0 ? wait + frame : wait);
}

static bool is_out_of_step(const Vicii *vic) {
    return vic->spec.pal && ((vic->line & 1) != vic->phase_slips) != vic->screen.odd_row;
}

static uint8_t present_signal(const Vicii *vic) {
    bool blank = (unsigned)(vic->line - vic->spec.first_blank_line) < BLANK_LINES;
    return (blank ? SIGNAL_BLANK : 0) | (is_out_of_step(vic) ? SIGNAL_INVERTED : 0);
}

void vicii_next_row(Vicii *vic) {
    ViciiScreen *screen = &vic->screen;
    screen->odd_row = !screen->odd_row;
    screen->rows_out_of_step = is_out_of_step(vic) ? screen->rows_out_of_step + 1 : 0;
    if (screen->rows_out_of_step == FEWEST_ROWS) {
        screen->odd_row = !screen->odd_row;
        screen->rows_out_of_step = 0;
    }
    /* A sync that the counter races through is too short to count. */
    bool syncs = vic->line == vic->spec.sync_line && !(vic->speed & SPEED_TEST);
    if (++screen->row == MOST_ROWS || (syncs && screen->row >= FEWEST_ROWS)) {
        screen->row = 0;
        screen->drawn ^= 1;
        screen->frame_ended = true;
    }
    screen->signal = present_signal(vic);
}

static void alter(uint8_t *row, int start, int end, uint8_t signal) {
    for (int place = start; signal && place < end; place++) {
        row[place] = signal & SIGNAL_BLANK ? BLACK : row[place] | SIGNAL_INVERTED;
    }
}

void vicii_run_signal(const Vicii *vic, int from, int to, uint8_t *row) {
    if (span_has(0, vic->spec.shown_lines, vicii_shown_row(vic))) {
        alter(row, 8 * from, 8 * to, vic->screen.signal);
    }
}

void vicii_step_signal(Vicii *vic, uint8_t *row) {
    enum { BLANKING_FOLLOWS = 1, PHASE_FOLLOWS = 4 }; /* pixels */
    uint8_t before = vic->screen.signal;
    uint8_t signal = vic->screen.signal = present_signal(vic);
    int start = 8 * vic->cycle;
    if (LIKELY(!(before | signal))) {
        return;
    }
    if (before & ~signal & SIGNAL_BLANK) {
        row[start + BLANKING_FOLLOWS] = WHITE;
    }
    alter(row, start, start + BLANKING_FOLLOWS, before);
    alter(row, start + BLANKING_FOLLOWS, start + PHASE_FOLLOWS,
          (signal & SIGNAL_BLANK) | (before & SIGNAL_INVERTED));
    alter(row, start + PHASE_FOLLOWS, start + 8, signal);
}
