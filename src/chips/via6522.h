/* MOS 6522 versatile interface adapter: two ports with handshake lines, two timers and a shift
 * register.
 *
 *   0 port B      1 port A      2 B direction   3 A direction
 *   4 timer 1 low 5 high        6 its latch low 7 high
 *   8 timer 2 low 9 high        A shift         B auxiliary control
 *   C line control              D interrupt flags   E interrupt enable   F port A, no handshake
 *
 * The chip is lazy. Its owner calls via_run_to before anything else, and again no later than
 * via_next_interrupt. Stretches in which the timers only count are skipped.
 *
 * Not emulated: the shift clock as an output on CB1, and the bit that real chips can lose under an
 * external shift clock. */
#ifndef CHIPS_VIA6522_H
#define CHIPS_VIA6522_H

#include "core/state.h"

enum {
    VIA_PORT_B,
    VIA_PORT_A,
    VIA_DIRECTION_B,
    VIA_DIRECTION_A,
    VIA_TIMER1_LOW,
    VIA_TIMER1_HIGH,
    VIA_LATCH1_LOW,
    VIA_LATCH1_HIGH,
    VIA_TIMER2_LOW,
    VIA_TIMER2_HIGH,
    VIA_SHIFT,
    VIA_AUXILIARY_CONTROL,
    VIA_LINE_CONTROL,
    VIA_FLAGS,
    VIA_ENABLE,
    VIA_PORT_A_QUIET,
};

enum {
    VIA_FLAG_CA2 = 0x01,
    VIA_FLAG_CA1 = 0x02,
    VIA_FLAG_SHIFT = 0x04,
    VIA_FLAG_CB2 = 0x08,
    VIA_FLAG_CB1 = 0x10,
    VIA_FLAG_TIMER2 = 0x20,
    VIA_FLAG_TIMER1 = 0x40,
};

typedef enum ViaSide { VIA_A, VIA_B } ViaSide;

typedef struct ViaPort {
    uint8_t output;
    uint8_t direction;
    uint8_t input;   /* what the outside lets the pins be: 0 bits are pulled low */
    uint8_t latched; /* the pins at the last active edge of line 1 */
    bool line1;      /* CA1 or CB1, as driven from outside */
    bool line2;      /* CA2 or CB2, as driven from outside */
    bool handshake;  /* line 2 in the handshake and pulse modes */
    uint8_t pulse_left;
} ViaPort;

typedef struct Via {
    Cycle time; /* the cycle that the fields below describe */
    bool plain; /* tick every cycle */
    ViaPort ports[2];
    uint8_t auxiliary_control;
    uint8_t line_control;
    uint8_t flags;
    uint8_t enabled;
    Cycle interrupt_since;

    uint16_t timer1;
    uint16_t latch1;
    bool timer1_loads; /* from the latch, in the next cycle */
    bool timer1_armed;
    bool timer1_output; /* PB7 */

    uint16_t timer2;
    uint8_t latch2;
    bool timer2_rests; /* for the cycle after a write */
    bool timer2_loads; /* its low byte, while it clocks the shift register */
    bool timer2_armed;
    bool timer2_counts_pulses; /* follows the control register a cycle late */

    uint8_t shift;
    uint8_t shift_edges_left;
    uint8_t shift_delay; /* cycles until the next edge of the internal shift clock, or 0 */
    bool shift_output;
} Via;

void via_init(Via *via, bool plain);
/* The timers, their latches and the shift register keep their contents. */
void via_reset(Via *via);
void via_run_to(Via *via, Cycle time);
/* No later than the cycle in which the chip next asks for an interrupt by itself. */
Cycle via_next_interrupt(const Via *via);

static inline bool via_interrupts(const Via *via) {
    return (via->flags & via->enabled) != 0;
}

uint8_t via_peek(const Via *via, unsigned index);
uint8_t via_read(Via *via, unsigned index);
void via_write(Via *via, unsigned index, uint8_t value);

/* What the chip puts on its pins; an input counts as high. */
uint8_t via_port_output(const Via *via, ViaSide side);
bool via_line2_output(const Via *via, ViaSide side);

void via_set_port_input(Via *via, ViaSide side, uint8_t levels);
void via_set_line1(Via *via, ViaSide side, bool level);
void via_set_line2(Via *via, ViaSide side, bool level);

void via_state(Via *via, StateIo *io);

#endif
