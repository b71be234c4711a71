#include "devices/monitor.h"

#include <stdlib.h>
#include <string.h>

enum { LEFT_EDGE = 3 * MONITOR_TICK_PIXELS, PULSE_TICK = 56, COPY_PIECE = 64 };
/* Keeps a locked line's ticks in the same places, from whichever side it has settled. */
enum { BIAS = MONITOR_PIXEL_STEPS / 4 };
/* A vertical pulse must last this long to be noticed. */
enum { VERTICAL_PULSE_TICKS = 12 };
enum { SHORTEST_PULSE = MONITOR_TICK_PIXELS / 2 };

/* The pull of a pulse grows with its distance during the flyback, and fades beyond. */
enum {
    FLYBACK_REACH = 6 * MONITOR_TICK_STEPS,
    FADE_END = MONITOR_LINE_STEPS * 5 / 8,

    MOST_PULL = 24 * MONITOR_PIXEL_STEPS,
    SHORTEST_LINE_TICKS = (MONITOR_LINE_STEPS - MOST_PULL) / MONITOR_TICK_STEPS,
};

void monitor_init(Monitor *monitor, uint8_t black, unsigned pulse_delay) {
    monitor->black = black;
    monitor->pulse_position = (int32_t)(PULSE_TICK + pulse_delay) * MONITOR_TICK_STEPS + BIAS;
    monitor->line_end = MONITOR_LINE_STEPS;
    monitor->pen_line = -1;
    memset(monitor->beam, black, sizeof monitor->beam);
    memset(monitor->frames, black, sizeof monitor->frames);
}

ab_frame monitor_frame(const Monitor *monitor) {
    return (ab_frame){.pixels = monitor->frames[!monitor->current],
                      .width = MONITOR_WIDTH,
                      .height = MONITOR_HEIGHT,
                      .stride = MONITOR_WIDTH,
                      .palette = monitor->palette,
                      .palette_size = MONITOR_COLOURS,
                      .pixel_aspect = 0.5};
}

void monitor_horizontal_pulse(Monitor *monitor, unsigned width, unsigned end) {
    if (width < SHORTEST_PULSE) {
        return;
    }
    int32_t centre =
        monitor->position + (2 * (int32_t)end - (int32_t)width) * MONITOR_PIXEL_STEPS / 2;
    int32_t error = centre - monitor->pulse_position;
    if (error < -MONITOR_LINE_STEPS / 2) {
        error += MONITOR_LINE_STEPS;
    }
    if (abs(error) > FLYBACK_REACH) {
        int32_t faded = FLYBACK_REACH * (FADE_END - abs(error)) / (FADE_END - FLYBACK_REACH);
        error = error < 0 ? -faded : faded;
    }
    int32_t pull =
        monitor->line_end - MONITOR_LINE_STEPS + error * MONITOR_GAIN / MONITOR_GAIN_UNIT;
    monitor->line_end = MONITOR_LINE_STEPS + MAX(-MOST_PULL, MIN(pull, MOST_PULL));
}

void monitor_lock(Monitor *monitor, unsigned ticks, unsigned pulses) {
    unsigned tick = (unsigned)monitor->pulse_position / MONITOR_TICK_STEPS + ticks;
    unsigned line = pulses + tick / MONITOR_LINE_TICKS;
    monitor->position = (int32_t)(tick % MONITOR_LINE_TICKS) * MONITOR_TICK_STEPS + BIAS;
    monitor->line_end = MONITOR_LINE_STEPS;
    monitor->vertical_ticks = 0;
    /* The vertical pulse is noticed as the second line after its start ends. */
    monitor->line = line < 2 ? MONITOR_FEWEST_LINES - 2 + (int32_t)line
                             : (int32_t)MIN(line - 2, MONITOR_MOST_LINES - 1);
}

void monitor_set_pen(Monitor *monitor, int x, int y) {
    bool inside = x >= 0 && x < MONITOR_WIDTH && y >= 0 && y < MONITOR_HEIGHT;
    monitor->pen_line = inside ? y + MONITOR_FIRST_LINE : -1;
    monitor->pen_tick = inside ? (x + LEFT_EDGE) / MONITOR_TICK_PIXELS : 0;
}

unsigned monitor_ticks_to_frame_end(const Monitor *monitor, unsigned ticks_to_pulse) {
    int32_t line_rest = MAX(SHORTEST_LINE_TICKS - (int32_t)monitor_tick(monitor), 1);
    int32_t soonest =
        line_rest + MAX(MONITOR_FEWEST_LINES - 1 - monitor->line, 0) * SHORTEST_LINE_TICKS;
    int32_t latest = line_rest + (MONITOR_MOST_LINES - 1 - monitor->line) * SHORTEST_LINE_TICKS;
    if (monitor->vertical_pulse || monitor->vertical_ticks > 0) {
        return (unsigned)soonest;
    }
    return MAX((unsigned)soonest, MIN(ticks_to_pulse, (unsigned)latest));
}

static uint8_t *frame_row(Monitor *monitor, int32_t line) {
    return &monitor->frames[monitor->current][(size_t)(line - MONITOR_FIRST_LINE) * MONITOR_WIDTH];
}

bool monitor_end_line(Monitor *monitor) {
    if (monitor_line_shows(monitor)) {
        unsigned steps = (unsigned)monitor->position % MONITOR_TICK_STEPS;
        unsigned shift = (steps + MONITOR_PIXEL_STEPS / 2) / MONITOR_PIXEL_STEPS;
        /* In pieces, or compilers pick a string instruction that is slow to start. */
        uint8_t *row = frame_row(monitor, monitor->line);
        const uint8_t *shown = &monitor->beam[LEFT_EDGE - shift];
        for (size_t x = 0; x < MONITOR_WIDTH; x += COPY_PIECE) {
            memcpy(row + x, shown + x, COPY_PIECE);
        }
    }
    monitor->position -= monitor->line_end;
    monitor->line_end = MONITOR_LINE_STEPS;
    monitor->line++;

    bool noticed = monitor->vertical_ticks >= VERTICAL_PULSE_TICKS;
    monitor->vertical_ticks =
        monitor->vertical_pulse ? MIN(monitor->vertical_ticks, VERTICAL_PULSE_TICKS) : 0;
    if (monitor->line < (noticed ? MONITOR_FEWEST_LINES : MONITOR_MOST_LINES)) {
        return false;
    }
    for (; monitor_line_shows(monitor); monitor->line++) {
        memset(frame_row(monitor, monitor->line), monitor->black, MONITOR_WIDTH);
    }
    monitor->line = 0;
    monitor->current = !monitor->current;
    return true;
}

static void pixels_state(StateIo *io, uint8_t *pixels, size_t size) {
    state_packed_bytes(io, pixels, size);
    uint8_t all_bits = 0;
    for (size_t i = 0; i < size; i++) {
        all_bits |= pixels[i];
    }
    state_require(io, all_bits < MONITOR_COLOURS, "the picture's colours");
}

void monitor_state(Monitor *monitor, StateIo *io) {
    state_begin(io, "MONI");
    monitor->position =
        (int32_t)state_choice(io, (size_t)monitor->position, MONITOR_LINE_STEPS + MOST_PULL);
    state_i32(io, &monitor->line_end);
    state_require(io,
                  monitor->line_end >= MONITOR_LINE_STEPS - MOST_PULL &&
                      monitor->line_end <= MONITOR_LINE_STEPS + MOST_PULL,
                  "the monitor's line length");
    monitor->line = (int32_t)state_choice(io, (size_t)monitor->line, MONITOR_MOST_LINES);
    state_bool(io, &monitor->vertical_pulse);
    state_u32(io, &monitor->vertical_ticks);
    pixels_state(io, monitor->beam, sizeof monitor->beam);
    pixels_state(io, monitor->frames[monitor->current], sizeof monitor->frames[0]);
    pixels_state(io, monitor->frames[!monitor->current], sizeof monitor->frames[0]);
    state_end(io);
}
