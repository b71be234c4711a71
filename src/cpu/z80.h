/* Zilog Z80, NMOS.
 *
 * All opcodes and flags, documented or not, the hidden registers MEMPTR and Q, the flags that a
 * repeating block instruction shows to an interrupt, the three interrupt modes and NMI. The clock
 * counts T-states. The owner's loop is
 *
 *     serve the clock's bookings;
 *     if (z80_poll(cpu)) z80_take_interrupt(cpu); else if (!z80_run(cpu)) serve the trap;
 *
 * WAIT is a pattern, not a line: with a period of N, it is released only in the T-states that are
 * 1 modulo N. So a memory cycle that starts at a multiple of N does not wait. A cycle samples WAIT,
 * and calls the machine with `clock.now` at, these of its T-states:
 *
 *     cycle          T-states             samples WAIT    calls the machine
 *     opcode fetch   T1 T2 T3 T4          T2              when WAIT is found released
 *     read, write    T1 T2 T3             T2              when WAIT is found released
 *     port write     T1 T2 TW T3          TW              T2, as IORQ falls, before any wait
 *     port read      T1 T2 TW T3          TW              T3, as the byte is latched
 *     acknowledge    T1 T2 TW TW T3 T4    the second TW   the first TW, as IORQ falls
 *
 * With a period of 4, counted from a multiple of 4 at which the instruction starts:
 *
 *     OUT (n),A writes in T-state 8       IN A,(n) reads in T-state 10
 *     OUT (C),r writes in T-state 9       IN r,(C) reads in T-state 14
 *     OUTI      writes in T-state 16      INI      reads in T-state 14
 *
 * A port write lasts until the T-state after the next one that is 1 modulo 4. An instruction ends
 * with its own last T-state; the wait that rounds it up belongs to the cycle that follows. INT and
 * NMI are sampled as that last T-state begins.
 *
 * Not emulated: BUSRQ, the refresh address, and RETI as a signal to peripherals. In mode 0 the
 * device gives the first byte of the instruction only; any others come from memory. */
#ifndef CPU_Z80_H
#define CPU_Z80_H

#include "core/bus.h"
#include "core/state.h"

enum {
    Z80_CARRY = 0x01,
    Z80_SUBTRACT = 0x02,
    Z80_PARITY = 0x04, /* or overflow */
    Z80_BIT3 = 0x08,
    Z80_HALF_CARRY = 0x10,
    Z80_BIT5 = 0x20,
    Z80_ZERO = 0x40,
    Z80_SIGN = 0x80,
};

enum { Z80_MODE1_ADDRESS = 0x0038, Z80_NMI_ADDRESS = 0x0066, Z80_INTERRUPT_MODES = 3 };
enum { Z80_REFRESH_BITS = 0x7F }; /* those of R that count opcode fetches */

/* What has just run, where that matters to an interrupt. */
typedef enum Z80After {
    Z80_AFTER_OTHER,
    Z80_AFTER_EI,        /* INT is not taken yet */
    Z80_AFTER_RETN,      /* the same, if it or a RETI enabled interrupts */
    Z80_AFTER_IFF2_READ, /* LD A,I or LD A,R: taking INT now clears the parity flag */
    Z80_AFTER_IX_PREFIX, /* within a chain of prefixes: nothing is taken */
    Z80_AFTER_IY_PREFIX,
    Z80_AFTER_COUNT,
} Z80After;

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define Z80_HALVES(high, low) high, low
#else
#define Z80_HALVES(high, low) low, high
#endif
#define Z80_PAIR(high, low)                                                                        \
    union {                                                                                        \
        uint16_t high##low;                                                                        \
        struct {                                                                                   \
            uint8_t Z80_HALVES(high, low);                                                         \
        };                                                                                         \
    }

/* The registers are valid between runs, and not in the functions that a run calls. */
typedef struct Z80 {
    Z80_PAIR(a, f); /* af, a and f */
    Z80_PAIR(b, c);
    Z80_PAIR(d, e);
    Z80_PAIR(h, l);
    uint16_t ix, iy, sp, pc;
    uint16_t other_af, other_bc, other_de, other_hl;
    uint16_t memptr;
    uint8_t i, r;
    uint8_t q; /* F if the last instruction computed flags, else 0 */
    uint8_t interrupt_mode;
    bool iff1, iff2;
    bool halted; /* `pc` is past the HALT */
    Z80After after;

    Cycle irq_from;  /* the first T-state of the latest time that INT was low */
    Cycle irq_until; /* the first T-state with it high again; CYCLE_NEVER while it is low */
    Cycle nmi_at;    /* the T-state of an NMI edge not yet served, or CYCLE_NEVER */

    /* Wiring, which the owner sets after z80_init. The functions get `bus->machine`. */
    Bus *bus;
    uint8_t fetch_wait_period; /* for opcode fetches: a power of two; 1, the default, never waits */
    uint8_t other_wait_period; /* for all other cycles */
    uint8_t (*in)(void *machine, uint16_t port);
    void (*out)(void *machine, uint16_t port, uint8_t value);
    /* Returns the byte on the data bus. INT stays low until z80_set_irq says otherwise. */
    uint8_t (*acknowledge)(void *machine);
    /* Optional: an ED opcode that does nothing has just run. `address` is that of its prefix. */
    void (*undefined_opcode)(void *machine, uint16_t address, uint8_t opcode);
    bool plain; /* a halted processor makes every fetch */

    /* Optional: asked at each opcode for which z80_opcode_may_trap holds. */
    bool (*is_trap)(void *context, uint16_t address);
    void *trap_context;
} Z80;

void z80_init(Z80 *cpu, Bus *bus);
void z80_reset(Z80 *cpu);

/* The input lines. `time` is the first T-state that begins with the new level, and may lie in the
 * past. An instruction whose last T-state is `time` or later sees it. */
void z80_set_irq(Z80 *cpu, bool asserted, Cycle time);
void z80_trigger_nmi(Z80 *cpu, Cycle time);

/* Whether the instruction that just ended saw an interrupt. If one is on its way instead, the
 * clock's deadline is drawn in to meet it. */
bool z80_poll(Z80 *cpu);
void z80_take_interrupt(Z80 *cpu);

/* Runs at least one instruction, and on to the clock's deadline or a HALT, without polling. False
 * if it stopped in front of a trap. */
bool z80_run(Z80 *cpu);

static inline bool z80_follows_prefix(const Z80 *cpu) {
    return cpu->after == Z80_AFTER_IX_PREFIX || cpu->after == Z80_AFTER_IY_PREFIX;
}

/* LD B,B and its six like, which do nothing. */
static inline bool z80_opcode_may_trap(uint8_t opcode) {
    return opcode >> 6 == 1 && (opcode >> 3 & 7) == (opcode & 7) && (opcode & 7) != 6;
}

void z80_state(Z80 *cpu, StateIo *io);

#endif
