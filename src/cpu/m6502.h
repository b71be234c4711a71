/* MOS 6502, NMOS.
 *
 * All 256 opcodes, decimal mode with its undefined flags, and every bus cycle including the dummy
 * ones. Interrupts are polled in the cycle in which the chip polls them: CLI, SEI and PLP act one
 * instruction late, a taken branch within a page polls early, and an NMI can take over the vector
 * of a BRK or an IRQ.
 *
 * The twelve opcodes that lock the chip up are not executed: the run ends in front of them, and the
 * owner either treats them as firmware traps or calls m6502_jam.
 *
 * Not emulated: SO. For RDY see m6510.h. The unstable ANE and LXA use the common constant $EE. */
#ifndef CPU_M6502_H
#define CPU_M6502_H

#include "core/bus.h"
#include "core/state.h"

enum {
    M6502_CARRY = 0x01,
    M6502_ZERO = 0x02,
    M6502_NO_IRQ = 0x04,
    M6502_DECIMAL = 0x08,
    M6502_BREAK = 0x10, /* exists only in pushed copies */
    M6502_ALWAYS = 0x20,
    M6502_OVERFLOW = 0x40,
    M6502_NEGATIVE = 0x80,
};

enum {
    M6502_STACK = 0x0100,
    M6502_NMI_VECTOR = 0xFFFA,
    M6502_RESET_VECTOR = 0xFFFC,
    M6502_IRQ_VECTOR = 0xFFFE,
};

/* A page table like a Bus's, of which a 6510's owner keeps one for each memory layout. */
typedef struct PageMap {
    const uint8_t *read_pages[BUS_PAGES];
    uint8_t *write_pages[BUS_PAGES];
} PageMap;

typedef struct M6502 {
    uint16_t pc;
    uint8_t a, x, y, s, p;
    bool jammed;

    Cycle irq_from;  /* the first cycle of the latest time that IRQ was low */
    Cycle irq_until; /* the first cycle with it high again; CYCLE_NEVER while it is low */
    Cycle nmi_at;    /* the cycle of an NMI edge not yet served, or CYCLE_NEVER */

    /* The ends of the last instructions that polled in an unusual way. */
    Cycle early_poll_at;   /* a taken branch within a page */
    Cycle mask_flipped_at; /* CLI, SEI or PLP that changed the mask after polling */
    Cycle no_poll_at;      /* the interrupt sequence itself */

    /* Only a 6510 has these. */
    Cycle stalled_at;           /* the latest read that RDY held up */
    bool irq_came_before_stall; /* matters only within that instruction */
    uint8_t ane_bits;   /* that ANE sees as set besides the common ones, unless it is held up */
    const PageMap *map; /* may change in any write that goes to the Bus */

    Bus *bus;   /* whoever remaps its first two pages must also end the run */
    bool plain; /* take no shortcut past the page table */
} M6502;

void m6502_init(M6502 *cpu, Bus *bus);
void m6502_reset(M6502 *cpu);
void m6502_jam(M6502 *cpu);

/* The input lines. `time` is the first cycle with the new level, and may lie in the past. */
void m6502_set_irq(M6502 *cpu, bool asserted, Cycle time);
void m6502_trigger_nmi(M6502 *cpu, Cycle time);

/* Whether the instruction that just ended saw an interrupt. If one is on its way instead, the
 * clock's deadline is drawn in to meet it. */
bool m6502_poll(M6502 *cpu);
void m6502_take_interrupt(M6502 *cpu);

/* Runs at least one instruction, and on to the clock's deadline, without polling. False if it
 * stopped in front of an opcode that would jam. */
bool m6502_run(M6502 *cpu);

/* The same for exactly one instruction, with every cycle through the Bus. */
bool m6502_step(M6502 *cpu);

static inline bool m6502_opcode_jams(uint8_t opcode) {
    return (opcode & 0x0F) == 0x02 && (opcode & 0x90) != 0x80;
}

void m6502_state(M6502 *cpu, StateIo *io);

#endif
