/* MOS 6560 (NTSC) and 6561 (PAL) video interface chip.
 *
 *   0 interlace, left edge     1 top edge             2 matrix bit 9, columns
 *   3 raster bit 0, rows, tall characters             4 raster bits 8-1
 *   5 matrix and character addresses                  6, 7 light pen     8, 9 paddles
 *   A-C tones    D noise       E auxiliary colour, volume                F background, border
 *
 * In a line whose left edge is E, the chip fetches a character code in cycle E + 4 and its pattern
 * in the next, and so on in turn. The pattern's eight pixels show two and three cycles after it.
 * The number of columns is latched in each line, that of the rows in each frame.
 *
 * The chip is lazy: its owner calls vic_run_through before it changes memory that the chip may
 * fetch, and vic_end_frame at `frame_end`. Register accesses catch up by themselves.
 *
 * Not emulated: the half-line offset between interlaced fields, which are shown one after the other
 * in the same place; colour artefacts of the composite signal; the paddles' charging time. */
#ifndef CHIPS_VIC_VIC_H
#define CHIPS_VIC_VIC_H

#include "achtbit/machine.h"
#include "chips/vic/vic_beam.h"
#include "chips/vic/vic_sound.h"

enum {
    VIC_LEFT_EDGE,
    VIC_TOP_EDGE,
    VIC_COLUMNS,
    VIC_ROWS,
    VIC_RASTER,
    VIC_ADDRESSES,
    VIC_PEN_X,
    VIC_PEN_Y,
    VIC_PADDLE_X,
    VIC_PADDLE_Y,
    VIC_FIRST_VOICE,
    VIC_VOLUME = VIC_FIRST_VOICE + VIC_VOICES,
    VIC_COLOURS,
    VIC_REGISTERS,
};

enum { VIC_ADDRESS_SPACE = 0x4000, VIC_BANKS = 16, VIC_MAX_COLUMNS = 32 };

typedef struct VicStandard {
    uint32_t cycles_per_second;
    int line_cycles;
    int lines;
    bool can_interlace;
    int max_columns;
    int raster_lead;      /* the raster register steps this many cycles before a line starts */
    int raster_zero_lead; /* and returns to 0 this many before a frame does */
    int pen_blind_cycles; /* the light pen is ignored for this long before that */
    int first_shown_line;
    double pixel_aspect;
    uint32_t palette[16];
} VicStandard;

extern const VicStandard vic_pal;
extern const VicStandard vic_ntsc;

typedef enum VicWindow { VIC_ABOVE, VIC_OPENING, VIC_OPEN, VIC_BELOW, VIC_WINDOW_STATES } VicWindow;

typedef struct Vic {
    const VicStandard *standard;
    bool plain;                          /* run one cycle at a time */
    const uint8_t *banks[VIC_BANKS + 3]; /* the first again at the end, where glyphs wrap round */
    const uint8_t *colour_ram;           /* VIC_BANK_SIZE nibbles */
    uint8_t registers[VIC_REGISTERS];

    Cycle frame_start;
    Cycle frame_end;
    bool long_field;
    int line; /* the next cycle to run */
    int cycle;

    VicWindow window;
    int rows_left;
    int row_line;       /* the line within the row of characters */
    uint16_t row_start; /* in the matrix */
    int row_advance;    /* added to it at the end of this line */
    int columns;
    int first_fetch; /* the cycle of this line's first fetch, or -1 before its left edge */
    int fetches;     /* made in this line, two a column */
    uint8_t code;
    uint8_t colour;
    uint8_t data; /* the last byte fetched */

    Cycle pen_low_from; /* CYCLE_NEVER while the line is high */
    Cycle pen_armed_from;

    VicBeam beam;
    VicSound sound;
} Vic;

/* `vic` starts as all zeros. The owner then connects the banks and sets `colour_ram`. */
void vic_init(Vic *vic, const VicStandard *standard, Audio *audio, bool plain);
void vic_connect(Vic *vic, unsigned bank, const uint8_t *memory);

/* Does all that the chip does up to and including cycle `time`, which lies in the current frame.
 * In each cycle the chip has the bus before the processor. */
void vic_run_through(Vic *vic, Cycle time);
void vic_end_frame(Vic *vic);
ab_frame vic_frame(const Vic *vic);

uint8_t vic_peek(const Vic *vic, unsigned index, Cycle time);
uint8_t vic_read(Vic *vic, unsigned index, Cycle time);
void vic_write(Vic *vic, unsigned index, uint8_t value, Cycle time);
/* What a read from nothing finds on the chip's side of the bus: the byte fetched in that cycle, or
 * else `previous`. */
uint8_t vic_floating_bus(Vic *vic, Cycle time, uint8_t previous);

/* The pen is latched once a frame, as soon as its line is low. */
void vic_set_pen(Vic *vic, bool low, Cycle time);
/* The cycle of this frame in which a pen at that pixel responds, or CYCLE_NEVER. */
Cycle vic_pen_time(const Vic *vic, int x, int y);

/* One bit for each 256 bytes of the address space that the chip may fetch from, as it is set up. */
uint64_t vic_pages_in_use(const Vic *vic);

static inline uint16_t vic_matrix_address(const Vic *vic) {
    return (uint16_t)((vic->registers[VIC_ADDRESSES] & 0xF0) << 6 |
                      (vic->registers[VIC_COLUMNS] & 0x80) << 2);
}

static inline uint16_t vic_character_address(const Vic *vic) {
    return (uint16_t)((vic->registers[VIC_ADDRESSES] & 0x0F) << 10);
}

static inline int vic_columns(const Vic *vic) {
    return MIN(vic->registers[VIC_COLUMNS] & 0x7F, vic->standard->max_columns);
}

static inline int vic_rows(const Vic *vic) {
    return vic->registers[VIC_ROWS] >> 1 & 0x3F;
}

static inline int vic_character_height(const Vic *vic) {
    return vic->registers[VIC_ROWS] & 1 ? 16 : 8;
}

static inline uint8_t vic_byte_at(const Vic *vic, unsigned address, uint8_t floating) {
    const uint8_t *bank = vic->banks[address / VIC_BANK_SIZE % VIC_BANKS];
    return LIKELY(bank) ? bank[address % VIC_BANK_SIZE] : floating;
}

/* `now` is the machine's time, against which the chip's is checked. */
void vic_state(Vic *vic, StateIo *io, Cycle now);

#endif
