/* MOS 6510 and 8502: a 6502 with a port at addresses 0 and 1, in a machine that switches banks and
 * pulls RDY.
 *
 * Its Bus has an empty page table, so m6502_step and m6502_take_interrupt bring every cycle to the
 * owner, who can hold a read up. m6510_run is for the stretches in which RDY stays high: it takes
 * plain memory from `cpu->map`, which is swapped in one store.
 *
 * The Bus's clock counts only the cycles that the processor makes. The owner relates it to the
 * machine's time, and so accounts for stalls and for the 8502's two speeds. */
#ifndef CPU_M6510_H
#define CPU_M6510_H

#include "cpu/m6502.h"

enum { M6510_DIRECTION, M6510_DATA, M6510_PORT_SIZE };

/* No instruction has more cycles than these after its first. */
enum { M6510_LAST_CYCLE = 7 };

void m6510_init(M6502 *cpu, Bus *bus);
/* As m6502_run. The first two pages of every map must be readable. */
bool m6510_run(M6502 *cpu);
/* RDY has held up the read under way for as long as `length` of the processor's cycles. */
void m6510_stall(M6502 *cpu, Cycle length);
/* When the processor notices a change of IRQ or NMI that is reported late for `time`. */
static inline Cycle m6510_line_time(const M6502 *cpu, Cycle time) {
    return MAX(time, cpu->stalled_at - 1);
}
void m6510_state(M6502 *cpu, StateIo *io);

/* The port. A bit with no pin keeps the charge of its last output for a while. Times are the
 * machine's. */
typedef struct M6510Port {
    uint8_t direction; /* 1 for output */
    uint8_t data;
    uint8_t charge; /* the last output of each bit */
    Cycle fades_at[8];
} M6510Port;

/* What the board does with the bits that are inputs. */
typedef struct M6510Pins {
    uint8_t high;
    uint8_t floating;
} M6510Pins;

uint8_t m6510_port_read(const M6510Port *port, unsigned address, M6510Pins pins, Cycle time);
/* A bit that stops being an output here keeps its charge until `fade_time`. */
void m6510_port_write(M6510Port *port, unsigned address, uint8_t value, Cycle fade_time);
void m6510_port_state(M6510Port *port, StateIo *io);

/* The levels of pins that have pull-up resistors. */
static inline uint8_t m6510_port_levels(const M6510Port *port) {
    return (uint8_t)(port->data | ~port->direction);
}

#endif
