/* A monitor for 50 or 60 Hz that is fed 16 pixels a microsecond (a tick), and sync pulses.
 *
 * Its line oscillator runs at 64 microseconds. Each horizontal pulse pulls it a fraction of the way
 * towards the pulse's centre, so a pulse that moves or shrinks bends the picture over some lines.
 * Its field oscillator is slower than any proper signal; a vertical pulse that comes late enough
 * starts the next frame early. So frames keep coming without sync, and the picture rolls.
 *
 * Not emulated: positions finer than a pixel or a line, so interlaced fields fall on each other;
 * the afterglow; the hold controls. A light pen sees the beam whatever its colour. */
#ifndef DEVICES_MONITOR_H
#define DEVICES_MONITOR_H

#include "achtbit/machine.h"
#include "core/state.h"

enum { MONITOR_WIDTH = 768, MONITOR_HEIGHT = 272, MONITOR_COLOURS = 32, MONITOR_TICK_PIXELS = 16 };

/* The beam's position is kept in steps of a 64th of a pixel. */
enum {
    MONITOR_PIXEL_STEPS = 64,
    MONITOR_TICK_STEPS = MONITOR_TICK_PIXELS * MONITOR_PIXEL_STEPS,
    MONITOR_LINE_TICKS = 64,
    MONITOR_LINE_STEPS = MONITOR_LINE_TICKS * MONITOR_TICK_STEPS,
};

/* The share of its distance that a pulse makes up for. */
enum { MONITOR_GAIN = 3, MONITOR_GAIN_UNIT = 16 };

/* The ticks of a line that may show, with one to spare on either side. */
enum { MONITOR_FIRST_TICK = 2, MONITOR_END_TICK = 52 };

/* Lines of a frame, counted from the one after the vertical pulse was noticed. */
enum { MONITOR_FIRST_LINE = 29, MONITOR_FEWEST_LINES = 260, MONITOR_MOST_LINES = 352 };

typedef struct Monitor {
    uint32_t palette[MONITOR_COLOURS];
    uint8_t black;
    int32_t pulse_position; /* where it wants the centre of a horizontal pulse */

    int32_t position; /* at the start of the present tick */
    int32_t line_end; /* as the pulses have moved it */
    int32_t line;
    bool vertical_pulse;
    uint32_t vertical_ticks; /* how long that has lasted */
    int32_t pen_tick;
    int32_t pen_line; /* -1 without a pen */

    uint8_t beam[MONITOR_END_TICK * MONITOR_TICK_PIXELS]; /* this line, tick by tick */
    bool current;
    uint8_t frames[2][MONITOR_WIDTH * MONITOR_HEIGHT];
} Monitor;

/* The picture starts 11 microseconds after the centre of the pulse, less `pulse_delay`, for which
 * the monitor is adjusted. The owner fills the palette. */
void monitor_init(Monitor *monitor, uint8_t black, unsigned pulse_delay);
ab_frame monitor_frame(const Monitor *monitor);

/* A pulse of `width` pixels, which ends `end` pixels into this tick. */
void monitor_horizontal_pulse(Monitor *monitor, unsigned width, unsigned end);
/* Puts the beam where it would be if locked: so many ticks after the centre of a horizontal pulse,
 * and so many such pulses after the one with which the vertical pulse began. */
void monitor_lock(Monitor *monitor, unsigned ticks, unsigned pulses);
void monitor_set_pen(Monitor *monitor, int x, int y);

static inline unsigned monitor_tick(const Monitor *monitor) {
    return (unsigned)monitor->position / MONITOR_TICK_STEPS;
}

static inline bool monitor_line_shows(const Monitor *monitor) {
    return (unsigned)(monitor->line - MONITOR_FIRST_LINE) < MONITOR_HEIGHT;
}

static inline bool monitor_pen_is_lit(const Monitor *monitor) {
    return monitor->line == monitor->pen_line && (int)monitor_tick(monitor) == monitor->pen_tick;
}

/* How many of the coming ticks neither start a line nor light the pen. */
static inline unsigned monitor_quiet_ticks(const Monitor *monitor) {
    if (UNLIKELY(monitor->line == monitor->pen_line)) {
        return 0;
    }
    int32_t steps = monitor->line_end - monitor->position - 1;
    return (unsigned)MAX(steps, 0) / MONITOR_TICK_STEPS;
}

/* Whether nothing but a horizontal pulse is going on, and one with its centre so many ticks from
 * now would change nothing. */
static inline bool monitor_is_at_rest(const Monitor *monitor, unsigned ticks) {
    int32_t error =
        monitor->position + (int32_t)ticks * MONITOR_TICK_STEPS - monitor->pulse_position;
    return error * MONITOR_GAIN / MONITOR_GAIN_UNIT == 0 &&
           monitor->line_end == MONITOR_LINE_STEPS && !monitor->vertical_pulse &&
           monitor->vertical_ticks == 0 && monitor->pen_line < 0;
}

/* The frame does not end in fewer ticks, if no vertical pulse starts in fewer than those given. */
unsigned monitor_ticks_to_frame_end(const Monitor *monitor, unsigned ticks_to_pulse);

bool monitor_end_line(Monitor *monitor);

/* Ends the present tick and `quiet` more. True if that ends a frame. */
static inline bool monitor_advance(Monitor *monitor, unsigned quiet) {
    if (monitor->vertical_pulse) {
        monitor->vertical_ticks += quiet + 1;
    }
    monitor->position += (int32_t)(quiet + 1) * MONITOR_TICK_STEPS;
    return monitor->position >= monitor->line_end && monitor_end_line(monitor);
}

void monitor_state(Monitor *monitor, StateIo *io);

#endif
