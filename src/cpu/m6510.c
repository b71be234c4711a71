#include "cpu/m6510.h"

#include "cpu/m6502_direct.h"

/* Tape loaders need ANE's constant to be $EF. */
enum { ANE_BITS = 0x01 };

void m6510_init(M6502 *cpu, Bus *bus) {
    m6502_init(cpu, bus);
    cpu->ane_bits = ANE_BITS;
}

static ALWAYS_INLINE Core load_direct_core(M6502 *cpu) {
    Core core = load_core(cpu);
    core.is_6510 = true;
    return core;
}

bool m6510_run(M6502 *cpu) {
    const Clock *clock = &cpu->bus->clock;
    if (cpu->plain || clock->now >= clock->deadline) {
        return m6502_step(cpu);
    }
    do {
        run_directly(cpu);
        if (clock->now < clock->deadline && !m6502_step(cpu)) {
            return false;
        }
    } while (clock->now < clock->deadline);
    return true;
}

/* The lines are sampled during a stall too, so a change in it counts as one in the cycle before. */
static void move_before_stall(const M6502 *cpu, Cycle *time, Cycle length) {
    if (*time != CYCLE_NEVER && *time >= cpu->stalled_at) {
        *time = m6510_line_time(cpu, *time - length);
    }
}

void m6510_stall(M6502 *cpu, Cycle length) {
    if (cpu->stalled_at != cpu->bus->clock.now) {
        cpu->stalled_at = cpu->bus->clock.now;
        cpu->irq_came_before_stall =
            cpu->irq_from < cpu->stalled_at && cpu->irq_until >= cpu->stalled_at;
    }
    move_before_stall(cpu, &cpu->irq_from, length);
    move_before_stall(cpu, &cpu->irq_until, length);
    move_before_stall(cpu, &cpu->nmi_at, length);
}

void m6510_state(M6502 *cpu, StateIo *io) {
    state_begin(io, "6510");
    m6502_state(cpu, io);
    state_cycle(io, &cpu->stalled_at);
    state_end(io);
}

uint8_t m6510_port_read(const M6510Port *port, unsigned address, M6510Pins pins, Cycle time) {
    if (address == M6510_DIRECTION) {
        return port->direction;
    }
    unsigned inputs = pins.high;
    for (unsigned held = port->charge & pins.floating & ~(unsigned)port->direction; held;
         held &= held - 1) {
        int bit = __builtin_ctz(held);
        inputs |= time < port->fades_at[bit] ? 1U << bit : 0;
    }
    return (uint8_t)((port->data & port->direction) | (inputs & ~(unsigned)port->direction));
}

void m6510_port_write(M6510Port *port, unsigned address, uint8_t value, Cycle fade_time) {
    if (address == M6510_DIRECTION) {
        for (unsigned released = port->direction & ~(unsigned)value; released;
             released &= released - 1) {
            port->fades_at[__builtin_ctz(released)] = fade_time;
        }
        port->direction = value;
    } else {
        port->data = value;
    }
    port->charge = (uint8_t)((port->data & port->direction) | (port->charge & ~port->direction));
}

void m6510_port_state(M6510Port *port, StateIo *io) {
    state_begin(io, "PORT");
    state_u8(io, &port->direction);
    state_u8(io, &port->data);
    state_u8(io, &port->charge);
    for (size_t bit = 0; bit < COUNT_OF(port->fades_at); bit++) {
        state_cycle(io, &port->fades_at[bit]);
    }
    state_end(io);
}
