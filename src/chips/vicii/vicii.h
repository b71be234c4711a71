/* MOS VIC-II and VIC-IIe video chips, exact to the cycle and the pixel.
 *
 * Forty columns of text or bitmap come from a 16K address space and the colour RAM. Eight sprites
 * lie before or behind them, and the border over all. The chip takes the bus for 40 cycles in the
 * first line of each row (a bad line) and for two cycles a line for each sprite, and pulls BA low
 * three cycles before. The registers are listed below.
 *
 * The chip is lazy, and counts 1 MHz cycles since power-on. In each cycle it has the bus before the
 * processor. It runs a cycle at a time just after a write, and the rest in spans. Its owner
 *   - books vicii_next_event, calls vicii_serve then, and books again;
 *   - books again after vicii_write, vicii_set_pen and a vicii_read of a collision register;
 *   - takes the interrupt line from `irq_from` after any of these;
 *   - asks vicii_next_steal when BA is low, again at its `until` and if vicii_write_moves_steals;
 *   - calls vicii_before_write for writes to vicii_pages_in_use, and asks for these again if
 *     vicii_write_moves_pages or vicii_moves_sprite.
 *
 * Not emulated: the 6569R1 and the 6572; the RAM damage that a late bad line can cause; spoilt
 * sprite fetches at 2 MHz; the VIC-IIe's interlace; artefacts of the composite signal. */
#ifndef CHIPS_VICII_VICII_H
#define CHIPS_VICII_VICII_H

#include "achtbit/machine.h"
#include "core/state.h"

enum { VICII_REGISTERS = 64, VICII_BANKS = 4, VICII_BANK_SIZE = 0x1000, VICII_COLOUR_SIZE = 0x400 };
enum { VICII_SPRITES = 8, VICII_COLUMNS = 40, VICII_MAX_LINE_CYCLES = 65 };
enum {
    VICII_WIDTH = 384,
    VICII_MAX_SHOWN_LINES = 272,
    VICII_STRIDE = 8 * VICII_MAX_LINE_CYCLES + 8
};

enum {
    VICII_SPRITE_X = 0x00, /* X and Y of each sprite in turn */
    VICII_SPRITE_Y = 0x01,
    VICII_SPRITE_X_HIGH = 0x10,
    VICII_CONTROL_Y, /* raster bit 8, ECM, BMM, DEN, 25 rows, Y scroll */
    VICII_RASTER,
    VICII_PEN_X,
    VICII_PEN_Y,
    VICII_SPRITE_ENABLE,
    VICII_CONTROL_X, /* MCM, 40 columns, X scroll */
    VICII_SPRITE_TALL,
    VICII_ADDRESSES,
    VICII_IRQ_FLAGS, /* light pen, sprite with sprite, sprite with graphics, raster */
    VICII_IRQ_MASK,
    VICII_SPRITE_BEHIND,
    VICII_SPRITE_MULTICOLOUR,
    VICII_SPRITE_WIDE,
    VICII_SPRITE_COLLISIONS,
    VICII_GRAPHICS_COLLISIONS,
    VICII_BORDER_COLOUR,
    VICII_BACKGROUND,           /* four */
    VICII_SHARED_COLOUR = 0x25, /* two, of multicolour sprites */
    VICII_SPRITE_COLOUR = 0x27,
    VICII_KEYBOARD = 0x2F, /* these two on the VIC-IIe only */
    VICII_SPEED,           /* test bit, 2 MHz */
};

typedef enum ViciiModel {
    VICII_6569,     /* PAL */
    VICII_6567,     /* NTSC */
    VICII_6567_OLD, /* NTSC with 64 cycles a line */
    VICII_8565,     /* PAL, HMOS */
    VICII_8562,     /* NTSC, HMOS */
    VICII_8566,     /* PAL VIC-IIe */
    VICII_8564,     /* NTSC VIC-IIe */
    VICII_MODELS,
} ViciiModel;

/* What the chip sees. */
typedef struct ViciiMemory {
    const uint8_t *banks[VICII_BANKS]; /* RAM, character ROM or a cartridge; never NULL */
    const uint8_t *colours;            /* VICII_COLOUR_SIZE nibbles; the high bits are ignored */
    const uint8_t *character_rom;      /* if it is one of the banks; else NULL */
} ViciiMemory;

/* BA is low in the cycles from `from` to before `until`: reads wait, writes go on. If the two are
 * equal, BA is high until then and no more is known. */
typedef struct ViciiSteal {
    Cycle from;
    Cycle until;
} ViciiSteal;

typedef struct ViciiSpec {
    uint32_t cycles_per_second;
    int line_cycles;
    int lines;
    int first_shown_line;
    int shown_lines;
    int first_blank_line;
    int sync_line;     /* where the monitor starts a frame */
    int sprite_fetch;  /* the cycle in which the pointer of sprite 0 is fetched */
    int display_check; /* the cycle in which sprites are switched on and off */
    int x_count;       /* the X counter's period */
    bool pal;
    bool hmos;     /* has other delays, and on the C64 the grey dot */
    bool enhanced; /* VIC-IIe */
    double pixel_aspect;
} ViciiSpec;

/* A pattern byte with the matrix byte and the colour that go with it. */
typedef uint32_t ViciiCell;

typedef struct ViciiGraphics {
    bool bad_lines_allowed;
    bool bad_line;
    bool idle;
    uint8_t bus_cycle;    /* the first cycle of this bad line in which the chip has the bus */
    uint16_t counter;     /* VC */
    uint16_t row_start;   /* VCBASE */
    uint8_t row_line;     /* RC */
    uint8_t column;       /* VMLI */
    uint8_t control;      /* $D011 as it was a cycle ago */
    uint8_t last_pattern; /* the last byte fetched */
    uint8_t codes[VICII_COLUMNS];
    uint8_t colours[VICII_COLUMNS];

    uint8_t unsettled;  /* cycles for which a change of mode or scroll is on its way */
    ViciiCell queue[2]; /* loaded in the next cycle and the one after */
    ViciiCell shown;
    uint8_t scroll;
    uint8_t mode;      /* the ECM, BMM and MCM bits that choose colours */
    bool shifts_pairs; /* MCM, as the shifter sees it */
    bool pair_starts;
    uint8_t shifter;
    uint8_t pixel;
} ViciiGraphics;

typedef struct ViciiBorder {
    bool main;
    bool vertical;
    bool vertical_next; /* taken over at the start of a line and at the left edge */
} ViciiBorder;

typedef struct ViciiSprite {
    uint8_t counter;   /* MC */
    uint8_t row_start; /* MCBASE */
    uint8_t pointer;
    uint32_t fetched;
    uint32_t shifter;
    uint16_t x;
    uint8_t pixel;
    bool shifts;      /* false for the second half of a wide pixel */
    bool pair_starts; /* the next shift begins a multicolour pixel */
} ViciiSprite;

/* The bytes hold one bit a sprite. */
typedef struct ViciiSprites {
    ViciiSprite each[VICII_SPRITES];
    uint8_t dma;
    uint8_t advancing; /* the Y expansion flip-flops */
    uint8_t displayed;
    uint8_t armed;  /* waiting for their X */
    uint8_t active; /* being shifted out */
    uint8_t behind; /* these three follow their registers by some pixels */
    uint8_t wide;
    uint8_t multicolour;
    bool x_written;
    bool first_is_late; /* sprite 0 began its DMA too late to get the bus for its first byte */
    uint32_t resting;   /* if not 0, what every `fetched` and `shifter` holds */
} ViciiSprites;

/* The monitor. Its rows follow the raster counter unless the test bit makes that skip. */
typedef struct ViciiScreen {
    int row;      /* lines since the vertical sync */
    bool odd_row; /* the phase that the PAL decoder expects */
    int rows_out_of_step;
    uint8_t signal; /* whether the picture is blanked, or its colours inverted */
    bool frame_ended;
    uint8_t drawn;                                              /* the frame under way */
    uint8_t frames[2][VICII_MAX_SHOWN_LINES + 1][VICII_STRIDE]; /* the last row takes the unseen */
    uint8_t foreground[VICII_STRIDE]; /* of this line; kept only while sprites show */
} ViciiScreen;

typedef struct Vicii {
    ViciiModel model;
    ViciiSpec spec;
    bool plain; /* run one cycle and one pixel at a time */
    ViciiMemory memory;
    uint8_t registers[VICII_REGISTERS];

    Cycle line_start;
    int cycle; /* the next to run in this line; the line's length once it is complete */
    int line;
    bool wraps;       /* `line` is 0, but the counter shows the last line for this cycle still */
    bool phase_slips; /* the colour phase is not that of the line's number */
    uint8_t speed;    /* $D030 as it acts in the last cycle run, and in the next */
    uint8_t next_speed;
    uint8_t unsettled; /* cycles for which a write is still on its way through the chip */

    Cycle irq_from; /* the first cycle in which IRQ is low; CYCLE_NEVER while it is high */
    bool raster_matches;
    uint8_t collision_read;     /* the register read in the previous cycle, or 0 */
    uint8_t collision_clearing; /* the same a cycle later: it stays clear for four more pixels */
    uint8_t changed_colour;     /* the register written in the previous cycle, or 0 */
    uint8_t passing_colour;     /* what it shows for one more pixel */
    /* What the processor had on the data lines in each half of this line's cycles, as far as the
     * owner has reported it. */
    uint8_t processor_data[VICII_MAX_LINE_CYCLES][2];

    bool pen_low;
    bool pen_falls;
    bool pen_latched;

    ViciiGraphics graphics;
    ViciiBorder border;
    ViciiSprites sprites;
    ViciiScreen screen;
} Vicii;

uint32_t vicii_cycles_per_second(ViciiModel model);

/* `vic` starts as all zeros. vicii_connect must follow. The chip has no reset pin. */
void vicii_init(Vicii *vic, ViciiModel model, bool plain);
/* The fetches after cycle `time` see this memory. */
void vicii_connect(Vicii *vic, const ViciiMemory *memory, Cycle time);

/* Does all that the chip does up to and including the first half of cycle `time`. */
void vicii_run_through(Vicii *vic, Cycle time);
/* The next cycle in which a frame ends or the interrupt line may fall. */
Cycle vicii_next_event(const Vicii *vic);
/* True if a frame has ended since the last call. */
bool vicii_serve(Vicii *vic, Cycle time);
ab_frame vicii_frame(const Vicii *vic);
/* Puts the lines drawn since over those of the last frame, as a screen would show them. */
void vicii_show_unfinished_frame(Vicii *vic);

/* `index` is the address's low six bits. */
uint8_t vicii_peek(const Vicii *vic, unsigned index, Cycle time);
uint8_t vicii_read(Vicii *vic, unsigned index, Cycle time);
void vicii_write(Vicii *vic, unsigned index, uint8_t value, Cycle time);
/* The byte fetched in the first half of the cycle, which a read from nothing finds. */
uint8_t vicii_floating_bus(Vicii *vic, Cycle time);

/* The first stretch of low BA that ends after `time`. Its `from` may lie before `time`. */
ViciiSteal vicii_next_steal(Vicii *vic, Cycle time);
/* Whether BA fell late within cycle `from`, as it does when sprite 0 starts its DMA there. */
bool vicii_steal_falls_late(Vicii *vic, Cycle from, Cycle time);
/* The processor is halted from `time` on, in a read that finds `data`. A late bad line takes its
 * first colours from that byte. */
void vicii_note_halt(Vicii *vic, uint8_t data, Cycle time);

/* At 2 MHz the processor keeps the bus, and the chip takes its bytes for those it meant to fetch.
 * This is the first stretch ending after `time` in which that can show, and in which the owner
 * reports every access. It is asked for as vicii_next_steal is. */
ViciiSteal vicii_next_overhearing(Vicii *vic, Cycle time);
/* `half` is 0 or 1. A write is reported before it is made. */
void vicii_overhear(Vicii *vic, uint8_t data, Cycle time, unsigned half);

/* One bit for each 256 bytes of the chip's 16K that it may fetch from, as it is set up. */
uint64_t vicii_pages_in_use(const Vicii *vic);
/* Catches up as far as a write to that address in the chip's 16K makes necessary. */
void vicii_before_write(Vicii *vic, unsigned address, Cycle time);
void vicii_before_colour_write(Vicii *vic, Cycle time);
/* Whether the address holds the pointer of a sprite in use. */
bool vicii_moves_sprite(const Vicii *vic, unsigned address);

/* Whether a write to the register can change the pages in use, and whether the stolen cycles. */
static inline bool vicii_write_moves_pages(unsigned index) {
    return index == VICII_CONTROL_Y || index == VICII_SPRITE_ENABLE || index == VICII_ADDRESSES;
}

static inline bool vicii_write_moves_steals(unsigned index) {
    return index == VICII_CONTROL_Y || index == VICII_SPRITE_ENABLE || index == VICII_SPRITE_TALL ||
           index == VICII_SPEED || (index < VICII_SPRITE_X_HIGH && index % 2 == VICII_SPRITE_Y);
}

/* The LP input changes in cycle `time`. The chip notices in the next. */
void vicii_set_pen(Vicii *vic, bool low, Cycle time);
/* The first cycle after `time` in which a pen at that pixel of the frame responds, or CYCLE_NEVER.
 */
Cycle vicii_pen_time(const Vicii *vic, int x, int y, Cycle time);

/* A write changes the speed from the second cycle after it on. No stretch that the chip forecasts
 * reaches across a change. */
static inline bool vicii_is_2mhz(const Vicii *vic, Cycle time) {
    Cycle ahead = time - vic->line_start - vic->cycle;
    return (ahead > 0    ? vic->registers[VICII_SPEED]
            : ahead == 0 ? vic->next_speed
                         : vic->speed) &
           1;
}

/* The three extra keyboard columns, a 0 for each that is driven. */
static inline uint8_t vicii_keyboard_lines(const Vicii *vic) {
    return vic->registers[VICII_KEYBOARD] & 7;
}

static inline unsigned vicii_matrix_address(const Vicii *vic) {
    return (vic->registers[VICII_ADDRESSES] & 0xF0U) << 6;
}

static inline unsigned vicii_character_address(const Vicii *vic) {
    return (vic->registers[VICII_ADDRESSES] & 0x0EU) << 10;
}

/* `now` is the machine's time, against which the chip's is checked. */
void vicii_state(Vicii *vic, StateIo *io, Cycle now);

#endif
