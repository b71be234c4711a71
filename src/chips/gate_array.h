/* The picture and interrupt side of the CPC's Gate Array (40010), and of the two ASICs.
 *
 *   00.b pppp  select a pen, or the border     01.c cccc  give it a colour
 *   10.i ..mm  clear the interrupt and its counter; the mode, from the next HSYNC on
 *
 * Each microsecond it shows the two bytes fetched in the one before, as 16 pixels. From the CRTC's
 * HSYNC it makes a pulse for the monitor, from the second to the sixth microsecond at most, and it
 * interrupts after 52 of them. The second HSYNC of a VSYNC restarts that count and starts the
 * monitor's vertical pulse, the sixth ends it, and the picture is black until the 26th.
 *
 * The positions within a microsecond are from "The Amstrad CPC CRTC Compendium" 1.11 by Longshot
 * (CC BY-NC-ND), chapters 9, 14 and 16. They depend on the CRTC, so the chip is told its type.
 * The pixel at which an ink changes is an estimate, not checked against a real machine.
 *
 * Not emulated: the 40007's and 40008's pixels after a change of mode in mid-byte. */
#ifndef CHIPS_GATE_ARRAY_H
#define CHIPS_GATE_ARRAY_H

#include "chips/crtc/crtc.h"

enum {
    GATE_ARRAY_PIXELS = 16, /* in a microsecond */
    GATE_ARRAY_COLOURS = 32,
    GATE_ARRAY_BLACK = 20,
    GATE_ARRAY_BORDER = 16, /* its place among the inks */
    GATE_ARRAY_INKS = 17,
    GATE_ARRAY_MODES = 4,
    GATE_ARRAY_INTERRUPT_LINES = 52,
};

enum {
    GATE_ARRAY_COMMAND = 0xC0,
    GATE_ARRAY_SELECT_PEN = 0x00,
    GATE_ARRAY_SET_INK = 0x40,
    GATE_ARRAY_SET_MODE = 0x80,
    GATE_ARRAY_CLEAR_INTERRUPT = 0x10,
};

/* The monitor's pulses: in microseconds of an HSYNC, and in HSYNCs of a VSYNC. */
enum { GATE_ARRAY_PULSE_START = 2, GATE_ARRAY_PULSE_END = 6, GATE_ARRAY_VSYNC_LINES = 26 };

/* The pixels of a microsecond at which things take effect. */
typedef struct GateArrayTiming {
    uint8_t hsync_start, hsync_end;
    uint8_t vsync_start, vsync_end;
    uint8_t late_edge; /* any of those, when a write in that microsecond causes it */
    uint8_t mode_change;
    uint8_t ink_change;
    uint8_t mode2_lead; /* mode 2 comes this much before the others */
} GateArrayTiming;

typedef struct GateArray {
    GateArrayTiming timing;
    bool is_asic;
    bool plain; /* never paint from the table */

    uint8_t pen;
    uint8_t inks[GATE_ARRAY_INKS];
    uint8_t mode;
    uint8_t next_mode;
    uint8_t interrupt_lines;
    bool interrupt;

    bool hsync; /* the inputs */
    bool vsync;
    uint8_t hsync_age;   /* microseconds, up to GATE_ARRAY_PULSE_END */
    uint8_t vsync_lines; /* HSYNCs, up to GATE_ARRAY_VSYNC_LINES */

    /* The present microsecond. */
    uint8_t bytes[2];
    uint8_t bytes_shown;  /* a bit for each; the border takes the place of the others */
    uint16_t hsync_black; /* a bit for each pixel */
    uint16_t vsync_black;
    uint8_t earlier_mode;
    bool ink_changes;
    uint8_t changing_pen;
    uint8_t coming_ink;

    /* Each byte's pixels. It is filled only when inks and mode have lasted for a while. */
    unsigned bytes_until_table;
    uint64_t table[256];
} GateArray;

/* A pulse for the monitor, in pixels; it ends `end` pixels into this microsecond. */
typedef struct GateArrayPulse {
    unsigned width; /* 0 if there is none */
    unsigned end;
} GateArrayPulse;

void gate_array_init(GateArray *array, CrtcType crtc_type, bool plain);
void gate_array_reset(GateArray *array);
void gate_array_write(GateArray *array, uint8_t value);
void gate_array_acknowledge(GateArray *array);
/* Takes the mode now, without an HSYNC. */
void gate_array_force_mode(GateArray *array, unsigned mode);

/* The red, green and blue of a colour, each from 0 to 2, as the digits of a number in base 3:
 * green, red, blue. That is the firmware's number for it, and its rank on a green monitor. */
unsigned gate_array_colour_levels(unsigned colour);

/* The ink as last written, even if the picture does not show it yet. */
static inline uint8_t gate_array_ink(const GateArray *array, unsigned pen) {
    return array->ink_changes && array->changing_pen == pen ? array->coming_ink : array->inks[pen];
}

/* The inputs have changed in this microsecond; `late` if a write did that in mid-microsecond. */
GateArrayPulse gate_array_set_hsync(GateArray *array, bool level, bool late);
void gate_array_set_vsync(GateArray *array, bool level, bool late);

static inline bool gate_array_vertical_pulse(const GateArray *array) {
    return array->vsync_lines >= GATE_ARRAY_PULSE_START &&
           array->vsync_lines < GATE_ARRAY_PULSE_END && (array->vsync || !array->is_asic);
}

/* How many ends of HSYNC it takes at least until the vertical pulse starts, and until an interrupt,
 * if VSYNC does not rise before `hsyncs_before_vsync` of them. */
unsigned gate_array_hsyncs_to_pulse(const GateArray *array, unsigned hsyncs_before_vsync);
unsigned gate_array_hsyncs_to_interrupt(const GateArray *array, unsigned hsyncs_before_vsync);

/* How many of the coming microseconds bring no change by themselves. */
static inline unsigned gate_array_quiet_ticks(const GateArray *array) {
    return array->hsync_age < GATE_ARRAY_PULSE_END ? GATE_ARRAY_PULSE_END - 1U - array->hsync_age
                                                   : UINT8_MAX;
}

/* These two may paint the pixel before `pixels`, and leave their last one to the next call. */

/* Paints the present microsecond. */
void gate_array_paint(GateArray *array, uint8_t *pixels);
/* Paints quiet microseconds after it: two of `bytes` for each, or the border if that is NULL. */
void gate_array_paint_quiet(GateArray *array, uint8_t *pixels, const uint8_t *bytes, size_t ticks);

void gate_array_settle_ink(GateArray *array);
GateArrayPulse gate_array_end_pulse(GateArray *array, unsigned late_pixels);

/* Ends the present microsecond and `quiet` more. The owner then sets `bytes` and `bytes_shown`. */
static inline GateArrayPulse gate_array_advance(GateArray *array, unsigned quiet) {
    if (UNLIKELY(array->ink_changes)) {
        gate_array_settle_ink(array);
    }
    array->earlier_mode = array->mode;
    array->hsync_black = array->hsync ? UINT16_MAX : 0;
    array->vsync_black = array->vsync_lines < GATE_ARRAY_VSYNC_LINES ? UINT16_MAX : 0;
    if (array->hsync_age < GATE_ARRAY_PULSE_END) {
        array->hsync_age = (uint8_t)(array->hsync_age + quiet + 1);
        if (array->hsync_age == GATE_ARRAY_PULSE_END) {
            return gate_array_end_pulse(array, 0);
        }
    }
    return (GateArrayPulse){0};
}

/* The same as running through the border and into an HSYNC, to some time after its pulse. */
void gate_array_run_past_pulse(GateArray *array);

void gate_array_state(GateArray *array, StateIo *io);

#endif
