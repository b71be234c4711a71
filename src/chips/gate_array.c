#include "chips/gate_array.h"

#include <string.h>

enum { BYTE_PIXELS = GATE_ARRAY_PIXELS / 2, LATE_PIXELS = 4 };
enum { PEN_BITS = 0x0F, COLOUR_BITS = 0x1F, MODE_BITS = 0x03 };
/* Set in the interrupt counter, the next interrupt is near. */
enum { LATE_IN_COUNT = 0x20 };
/* Filling the table costs about as much as painting this many bytes without it. */
enum { TABLE_COST = 256 };

#define EACH_PIXEL UINT64_C(0x0101010101010101)

static const GateArrayTiming timings[CRTC_TYPES] = {
    /* HSYNC, VSYNC, late edge, mode, ink, lead of mode 2 */
    [CRTC_HD6845S] = {3, 3, 3, 4, 7, 4, 8, 1}, [CRTC_UM6845R] = {4, 4, 4, 5, 7, 4, 8, 1},
    [CRTC_MC6845] = {2, 3, 3, 3, 6, 4, 8, 1},  [CRTC_40489] = {0, 0, 0, 0, 0, 2, 12, 0},
    [CRTC_40226] = {1, 1, 1, 1, 1, 2, 12, 1},
};

void gate_array_init(GateArray *array, CrtcType crtc_type, bool plain) {
    *array = (GateArray){.timing = timings[crtc_type],
                         .is_asic = crtc_type >= CRTC_40489,
                         .plain = plain,
                         .hsync_age = GATE_ARRAY_PULSE_END,
                         .vsync_lines = GATE_ARRAY_VSYNC_LINES,
                         .bytes_until_table = TABLE_COST};
    memset(array->inks, GATE_ARRAY_BLACK, sizeof array->inks);
}

void gate_array_reset(GateArray *array) {
    gate_array_write(array, GATE_ARRAY_SET_MODE | GATE_ARRAY_CLEAR_INTERRUPT);
}

unsigned gate_array_colour_levels(unsigned colour) {
    static const uint8_t levels[GATE_ARRAY_COLOURS] = {13, 13, 19, 25, 1,  7,  10, 16, 7,  25, 24,
                                                       26, 6,  8,  15, 17, 1,  19, 18, 20, 0,  2,
                                                       9,  11, 4,  22, 21, 23, 3,  5,  12, 14};
    return levels[colour];
}

/* Registers */

void gate_array_settle_ink(GateArray *array) {
    if (array->ink_changes && array->changing_pen != GATE_ARRAY_BORDER) {
        array->bytes_until_table = TABLE_COST;
    }
    array->inks[array->changing_pen] = gate_array_ink(array, array->changing_pen);
    array->ink_changes = false;
}

void gate_array_write(GateArray *array, uint8_t value) {
    switch (value & GATE_ARRAY_COMMAND) {
    case GATE_ARRAY_SELECT_PEN:
        array->pen = value & GATE_ARRAY_BORDER ? GATE_ARRAY_BORDER : value & PEN_BITS;
        break;
    case GATE_ARRAY_SET_INK:
        gate_array_settle_ink(array);
        array->changing_pen = array->pen;
        array->coming_ink = value & COLOUR_BITS;
        array->ink_changes = array->coming_ink != array->inks[array->pen];
        break;
    case GATE_ARRAY_SET_MODE:
        array->next_mode = value & MODE_BITS;
        if (value & GATE_ARRAY_CLEAR_INTERRUPT) {
            array->interrupt_lines = 0;
            array->interrupt = false;
        }
        break;
    default: break;
    }
}

static void take_mode(GateArray *array) {
    if (array->mode != array->next_mode) {
        array->mode = array->next_mode;
        array->bytes_until_table = TABLE_COST;
    }
}

void gate_array_force_mode(GateArray *array, unsigned mode) {
    array->next_mode = mode & MODE_BITS;
    take_mode(array);
}

void gate_array_acknowledge(GateArray *array) {
    array->interrupt = false;
    array->interrupt_lines &= (uint8_t)~LATE_IN_COUNT;
}

/* Sync */

static uint16_t with_edge(uint16_t pixels, bool level, unsigned edge) {
    unsigned after = (unsigned)UINT16_MAX << edge;
    return (uint16_t)(level ? pixels | after : pixels & ~after);
}

GateArrayPulse gate_array_end_pulse(GateArray *array, unsigned late_pixels) {
    unsigned age = array->hsync_age;
    array->hsync_age = GATE_ARRAY_PULSE_END;
    if (age < GATE_ARRAY_PULSE_START) {
        return (GateArrayPulse){0};
    }
    take_mode(array);
    return (GateArrayPulse){(age - GATE_ARRAY_PULSE_START) * GATE_ARRAY_PIXELS + late_pixels,
                            late_pixels};
}

void gate_array_run_past_pulse(GateArray *array) {
    array->hsync = true;
    take_mode(array);
    gate_array_advance(array, 0);
    array->bytes[0] = array->bytes[1] = array->bytes_shown = 0;
}

static void count_line(GateArray *array) {
    if (++array->interrupt_lines == GATE_ARRAY_INTERRUPT_LINES) {
        array->interrupt_lines = 0;
        array->interrupt = true;
    }
    if (array->vsync_lines == GATE_ARRAY_VSYNC_LINES) {
        return;
    }
    array->vsync_lines++;
    if (array->vsync_lines == GATE_ARRAY_PULSE_START) {
        array->interrupt |= array->interrupt_lines >= LATE_IN_COUNT;
        array->interrupt_lines = 0;
    } else if (array->vsync_lines == GATE_ARRAY_VSYNC_LINES) {
        array->vsync_black = with_edge(array->vsync_black, false, array->timing.vsync_end);
    }
}

GateArrayPulse gate_array_set_hsync(GateArray *array, bool level, bool late) {
    const GateArrayTiming *timing = &array->timing;
    unsigned edge = late ? timing->late_edge : level ? timing->hsync_start : timing->hsync_end;
    array->hsync = level;
    array->hsync_black = with_edge(array->hsync_black, level, edge);
    if (level) {
        array->hsync_age = 0;
        return (GateArrayPulse){0};
    }
    count_line(array);
    return array->hsync_age < GATE_ARRAY_PULSE_END
               ? gate_array_end_pulse(array, late ? LATE_PIXELS : 0)
               : (GateArrayPulse){0};
}

void gate_array_set_vsync(GateArray *array, bool level, bool late) {
    array->vsync = level;
    if (level) {
        array->vsync_lines = 0;
        array->vsync_black = with_edge(array->vsync_black, true,
                                       late ? array->timing.late_edge : array->timing.vsync_start);
    }
}

unsigned gate_array_hsyncs_to_pulse(const GateArray *array, unsigned hsyncs_before_vsync) {
    return array->vsync_lines < GATE_ARRAY_PULSE_START
               ? GATE_ARRAY_PULSE_START - (unsigned)array->vsync_lines
               : hsyncs_before_vsync + GATE_ARRAY_PULSE_START;
}

unsigned gate_array_hsyncs_to_interrupt(const GateArray *array, unsigned hsyncs_before_vsync) {
    unsigned lines = array->interrupt_lines;
    unsigned to_late = lines < LATE_IN_COUNT ? LATE_IN_COUNT - lines : 0;
    unsigned to_pulse = gate_array_hsyncs_to_pulse(array, hsyncs_before_vsync);
    return MIN(GATE_ARRAY_INTERRUPT_LINES - lines, MAX(to_late, to_pulse));
}

/* Pixels */

/* The chip shifts a byte to the left, and takes the pen from its bits 7, 3, 5 and 1. */
static unsigned leftmost_pen(unsigned byte, unsigned mode) {
    static const uint8_t pen_bits[GATE_ARRAY_MODES] = {0x0F, 0x03, 0x01, 0x03};
    return ((byte >> 7 & 1) | (byte >> 2 & 2) | (byte >> 3 & 4) | (byte << 2 & 8)) & pen_bits[mode];
}

static unsigned pixel_width(unsigned mode) {
    return mode == 2 ? 1 : mode == 1 ? 2 : 4;
}

static unsigned lead_of(const GateArray *array, unsigned mode) {
    return mode == 2 ? array->timing.mode2_lead : 0;
}

/* Eight pixels, each $FF if the byte has the bit that `bits` names for it. */
static inline uint64_t spread(unsigned byte, const uint8_t bits[BYTE_PIXELS]) {
    uint64_t selection;
    memcpy(&selection, bits, sizeof selection);
    return (((byte * EACH_PIXEL & selection) + 0x7F * EACH_PIXEL) >> 7 & EACH_PIXEL) * 0xFF;
}

static inline uint64_t choose(uint64_t mask, uint64_t if_clear, uint64_t if_set) {
    return if_clear ^ (mask & (if_clear ^ if_set));
}

static ALWAYS_INLINE uint64_t pixels_of(const uint8_t *inks, unsigned mode, unsigned byte) {
    static const uint8_t single[] = {0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02, 0x01};
    static const uint8_t doubled[] = {0x80, 0x80, 0x40, 0x40, 0x20, 0x20, 0x10, 0x10};
    static const uint8_t right_half[] = {0, 0, 0, 0, 1, 1, 1, 1};
    if (mode == 2) {
        return choose(spread(byte, single), inks[0] * EACH_PIXEL, inks[1] * EACH_PIXEL);
    }
    if (mode == 1) {
        uint64_t odd = spread(byte, doubled);
        return choose(spread(byte << 4 & 0xFF, doubled),
                      choose(odd, inks[0] * EACH_PIXEL, inks[1] * EACH_PIXEL),
                      choose(odd, inks[2] * EACH_PIXEL, inks[3] * EACH_PIXEL));
    }
    return choose(spread(1, right_half), inks[leftmost_pen(byte, mode)] * EACH_PIXEL,
                  inks[leftmost_pen(byte << 1, mode)] * EACH_PIXEL);
}

static ALWAYS_INLINE void paint_in_mode(const GateArray *array, unsigned mode,
                                        uint8_t *restrict pixels, const uint8_t *bytes,
                                        size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t eight = pixels_of(array->inks, mode, bytes[i]);
        memcpy(pixels + i * BYTE_PIXELS, &eight, sizeof eight);
    }
}

static void paint_directly(const GateArray *array, unsigned mode, uint8_t *pixels,
                           const uint8_t *bytes, size_t count) {
    switch (mode) {
    case 0: paint_in_mode(array, 0, pixels, bytes, count); break;
    case 1: paint_in_mode(array, 1, pixels, bytes, count); break;
    case 2: paint_in_mode(array, 2, pixels, bytes, count); break;
    default: paint_in_mode(array, 3, pixels, bytes, count); break;
    }
}

static NEVER_INLINE void fill_table(GateArray *array) {
    uint8_t bytes[COUNT_OF(array->table)];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)i;
    }
    paint_directly(array, array->mode, (uint8_t *)array->table, bytes, sizeof bytes);
    array->bytes_until_table = 0;
}

static inline void paint_pairs(GateArray *array, uint8_t *restrict pixels, const uint8_t *bytes,
                               size_t pairs) {
    if (UNLIKELY(array->bytes_until_table > 0)) {
        if (array->plain || array->bytes_until_table > 2 * pairs) {
            array->bytes_until_table -= array->plain ? 0 : 2 * (unsigned)pairs;
            paint_directly(array, array->mode, pixels, bytes, 2 * pairs);
            return;
        }
        fill_table(array);
    }
    for (size_t i = 0; i < pairs; i++, bytes += 2, pixels += GATE_ARRAY_PIXELS) {
        memcpy(pixels, &array->table[bytes[0]], BYTE_PIXELS);
        memcpy(pixels + BYTE_PIXELS, &array->table[bytes[1]], BYTE_PIXELS);
    }
}

static inline void paint_bytes_or_border(GateArray *array, uint8_t *pixels) {
    if (array->bytes_shown) {
        paint_pairs(array, pixels, array->bytes, 1);
    }
    for (size_t half = 0; half < 2; half++) {
        if (!(array->bytes_shown >> half & 1)) {
            memset(pixels + half * BYTE_PIXELS, array->inks[GATE_ARRAY_BORDER], BYTE_PIXELS);
        }
    }
}

/* The new mode takes over the first byte as far as the old one has shifted it. */
static void paint_mode_change(const GateArray *array, uint8_t *pixels) {
    unsigned change = array->timing.mode_change;
    unsigned before = array->earlier_mode;
    unsigned old_lead = lead_of(array, before);
    unsigned width = pixel_width(array->mode);
    unsigned byte = array->bytes[0];
    for (unsigned x = 0; x < BYTE_PIXELS - lead_of(array, array->mode); x++) {
        unsigned shift = (MIN(x, change) + old_lead) / pixel_width(before);
        shift += x < change ? 0 : x / width - change / width;
        pixels[x] = array->inks[leftmost_pen(byte << shift, x < change ? before : array->mode)];
    }
}

static NEVER_INLINE void paint_changes(GateArray *array, uint8_t *pixels, unsigned black) {
    unsigned lead = lead_of(array, array->mode);
    if (array->earlier_mode != array->mode && array->bytes_shown & 1) {
        paint_mode_change(array, pixels);
    }
    if (array->ink_changes) {
        uint8_t repainted[GATE_ARRAY_PIXELS];
        unsigned from = array->timing.ink_change + (array->is_asic ? 0 : lead);
        gate_array_settle_ink(array);
        paint_bytes_or_border(array, repainted);
        memcpy(pixels - lead + from, repainted + from, GATE_ARRAY_PIXELS - from);
    }
    if (black & lead) {
        pixels[-1] = GATE_ARRAY_BLACK;
    }
    for (; black; black &= black - 1) {
        pixels[__builtin_ctz(black)] = GATE_ARRAY_BLACK;
    }
}

void gate_array_paint(GateArray *array, uint8_t *pixels) {
    unsigned black = array->hsync_black | array->vsync_black;
    if (black == UINT16_MAX) {
        memset(pixels, GATE_ARRAY_BLACK, GATE_ARRAY_PIXELS);
        return;
    }
    paint_bytes_or_border(array, pixels - lead_of(array, array->mode));
    if (UNLIKELY(black || array->ink_changes || array->earlier_mode != array->mode)) {
        paint_changes(array, pixels, black);
    }
}

void gate_array_paint_quiet(GateArray *array, uint8_t *pixels, const uint8_t *bytes, size_t ticks) {
    if (UNLIKELY(array->ink_changes)) {
        gate_array_settle_ink(array);
    }
    if (array->hsync || array->vsync_lines < GATE_ARRAY_VSYNC_LINES) {
        memset(pixels, GATE_ARRAY_BLACK, ticks * GATE_ARRAY_PIXELS);
        return;
    }
    pixels -= lead_of(array, array->mode);
    if (bytes) {
        paint_pairs(array, pixels, bytes, ticks);
    } else {
        memset(pixels, array->inks[GATE_ARRAY_BORDER], ticks * GATE_ARRAY_PIXELS);
    }
}

static void byte_state(StateIo *io, uint8_t *field, unsigned count) {
    *field = (uint8_t)state_choice(io, *field, count);
}

void gate_array_state(GateArray *array, StateIo *io) {
    state_begin(io, "GATE");
    byte_state(io, &array->pen, GATE_ARRAY_INKS);
    for (unsigned pen = 0; pen < GATE_ARRAY_INKS; pen++) {
        byte_state(io, &array->inks[pen], GATE_ARRAY_COLOURS);
    }
    byte_state(io, &array->mode, GATE_ARRAY_MODES);
    byte_state(io, &array->next_mode, GATE_ARRAY_MODES);
    byte_state(io, &array->interrupt_lines, GATE_ARRAY_INTERRUPT_LINES);
    state_bool(io, &array->interrupt);
    state_bool(io, &array->hsync);
    state_bool(io, &array->vsync);
    byte_state(io, &array->hsync_age, GATE_ARRAY_PULSE_END + 1);
    byte_state(io, &array->vsync_lines, GATE_ARRAY_VSYNC_LINES + 1);
    state_bytes(io, array->bytes, sizeof array->bytes);
    byte_state(io, &array->bytes_shown, 4);
    state_u16(io, &array->hsync_black);
    state_u16(io, &array->vsync_black);
    byte_state(io, &array->earlier_mode, GATE_ARRAY_MODES);
    state_bool(io, &array->ink_changes);
    byte_state(io, &array->changing_pen, GATE_ARRAY_INKS);
    byte_state(io, &array->coming_ink, GATE_ARRAY_COLOURS);
    state_end(io);
    if (state_is_loading(io)) {
        array->bytes_until_table = TABLE_COST;
    }
}
