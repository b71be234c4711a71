/* MOS VIC-II and VIC-IIe video chips.
 *
 * The chip is lazy, and counts 1 MHz cycles since power-on. In each cycle it has the bus before the
 * processor. Its owner
 *   - books vicii_next_event, calls vicii_serve then, and books again;
 *   - books again after vicii_write, and after a vicii_read of $1E or $1F;
 *   - takes the interrupt line from `irq_from` after any of these;
 *   - asks vicii_next_steal when BA is low, again at its `until` and after vicii_write;
 *   - calls vicii_before_write for writes to colour RAM and to vicii_pages_in_use, and asks for
 *     these again after vicii_write and after a write that vicii_moves_sprite. */
#ifndef CHIPS_VICII_VICII_H
#define CHIPS_VICII_VICII_H

#include "achtbit/machine.h"
#include "core/state.h"

enum { VICII_REGISTERS = 64, VICII_BANKS = 4, VICII_BANK_SIZE = 0x1000, VICII_COLOUR_SIZE = 0x400 };
enum { VICII_KEYBOARD = 0x2F, VICII_SPEED = 0x30 };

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
} ViciiMemory;

/* BA is low in the cycles from `from` to before `until`: reads wait, writes go on. If the two are
 * equal, BA is high until then and no more is known. */
typedef struct ViciiSteal {
    Cycle from;
    Cycle until;
} ViciiSteal;

typedef struct Vicii {
    ViciiModel model;
    ViciiMemory memory;
    uint8_t registers[VICII_REGISTERS];
    Cycle irq_from; /* the first cycle in which IRQ is low; CYCLE_NEVER while it is high */
    Cycle frame_end;
    uint8_t pixels[384 * 272];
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

/* `index` is the address's low six bits. */
uint8_t vicii_peek(const Vicii *vic, unsigned index, Cycle time);
uint8_t vicii_read(Vicii *vic, unsigned index, Cycle time);
void vicii_write(Vicii *vic, unsigned index, uint8_t value, Cycle time);
/* The byte fetched in the first half of the cycle, which a read from nothing finds. */
uint8_t vicii_floating_bus(Vicii *vic, Cycle time);

/* The first stretch of low BA that ends after `time`. Its `from` may lie before `time`. */
ViciiSteal vicii_next_steal(Vicii *vic, Cycle time);
/* The processor is halted from `time` on, in a read that finds `data`. A late bad line takes its
 * first colours from that byte. */
void vicii_note_halt(Vicii *vic, uint8_t data, Cycle time);

/* One bit for each 256 bytes of the chip's 16K that it may fetch from, as it is set up. */
uint64_t vicii_pages_in_use(const Vicii *vic);
/* Catches up as far as a write to that address in the chip's 16K makes necessary. */
void vicii_before_write(Vicii *vic, unsigned address, Cycle time);
void vicii_before_colour_write(Vicii *vic, Cycle time);
/* Whether the address holds the pointer of a sprite in use. */
bool vicii_moves_sprite(const Vicii *vic, unsigned address);

/* The LP input, from cycle `time` on. */
void vicii_set_pen(Vicii *vic, bool low, Cycle time);

static inline bool vicii_is_2mhz(const Vicii *vic) {
    return vic->registers[VICII_SPEED] & 1;
}

/* The three extra keyboard columns, a 0 for each that is driven. */
static inline uint8_t vicii_keyboard_lines(const Vicii *vic) {
    return vic->registers[VICII_KEYBOARD] & 7;
}

static inline unsigned vicii_matrix_address(const Vicii *vic) {
    return (vic->registers[0x18] & 0xF0U) << 6;
}

static inline unsigned vicii_character_address(const Vicii *vic) {
    return (vic->registers[0x18] & 0x0EU) << 10;
}

/* `now` is the machine's time, against which the chip's is checked. */
void vicii_state(Vicii *vic, StateIo *io, Cycle now);

#endif
