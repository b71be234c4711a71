#include "cpu/m6502.h"

#include "cpu/m6502_direct.h"

enum { LONG_AGO = -8 };

void m6502_init(M6502 *cpu, Bus *bus) {
    *cpu = (M6502){.p = M6502_ALWAYS,
                   .irq_from = CYCLE_NEVER,
                   .irq_until = LONG_AGO,
                   .nmi_at = CYCLE_NEVER,
                   .early_poll_at = CYCLE_NEVER,
                   .mask_flipped_at = CYCLE_NEVER,
                   .no_poll_at = CYCLE_NEVER,
                   .stalled_at = LONG_AGO,
                   .bus = bus};
}

/* An interrupt sequence whose three pushes do not write. */
void m6502_reset(M6502 *cpu) {
    cpu->jammed = false;
    cpu->nmi_at = CYCLE_NEVER;
    cpu->s = (uint8_t)(cpu->s - 3);
    cpu->p |= M6502_NO_IRQ;
    cpu->pc = (uint16_t)(bus_peek(cpu->bus, M6502_RESET_VECTOR) |
                         bus_peek(cpu->bus, M6502_RESET_VECTOR + 1) << 8);
}

void m6502_jam(M6502 *cpu) {
    cpu->jammed = true;
}

void m6502_set_irq(M6502 *cpu, bool asserted, Cycle time) {
    if (asserted == (cpu->irq_until == CYCLE_NEVER)) {
        return;
    }
    if (asserted) {
        cpu->irq_from = time;
        clock_return_by(&cpu->bus->clock, time);
    }
    cpu->irq_until = asserted ? CYCLE_NEVER : time;
}

void m6502_trigger_nmi(M6502 *cpu, Cycle time) {
    cpu->nmi_at = MIN(cpu->nmi_at, time);
    clock_return_by(&cpu->bus->clock, time);
}

bool m6502_poll(M6502 *cpu) {
    Clock *clock = &cpu->bus->clock;
    Cycle polled = clock->now - (cpu->early_poll_at == clock->now ? 3 : 2);
    bool masked = cpu->p & M6502_NO_IRQ;
    bool was_masked = masked != (cpu->mask_flipped_at == clock->now);
    bool irq_seen = cpu->irq_from <= polled && polled < cpu->irq_until && !was_masked;
    if ((irq_seen || cpu->nmi_at <= polled) && cpu->no_poll_at != clock->now) {
        return true;
    }
    if (cpu->nmi_at != CYCLE_NEVER || (cpu->irq_until > clock->now && !masked)) {
        clock_return_by(clock, clock->now + 1);
    }
    return false;
}

void m6502_take_interrupt(M6502 *cpu) {
    Core core = load_core(cpu);
    idle_cycle(&core);
    idle_cycle(&core);
    enter_interrupt(&core, 0);
    store_core(&core);
}

NEVER_INLINE bool m6502_step(M6502 *cpu) {
    Core core = load_core(cpu);
    switch (fetch(&core)) {
#define CASE(opcode, mnemonic, mode)                                                               \
    case opcode: execute_##mnemonic(&core, MODE_##mode); break;
        M6502_OPCODES(CASE) // NOLINT(bugprone-branch-clone): some opcodes are synonyms
    }
    store_core(&core);
    return !core.at_jam;
}

static ALWAYS_INLINE Core load_direct_core(M6502 *cpu) {
    return load_core(cpu);
}

bool m6502_run(M6502 *cpu) {
    const Bus *bus = cpu->bus;
    do {
        if (!cpu->plain && bus->read_pages[0] && bus->read_pages[1] &&
            bus->clock.now < bus->clock.deadline) {
            run_directly(cpu);
            if (bus->clock.now >= bus->clock.deadline) {
                break;
            }
        }
        if (!m6502_step(cpu)) {
            return false;
        }
    } while (bus->clock.now < bus->clock.deadline);
    return true;
}

void m6502_state(M6502 *cpu, StateIo *io) {
    state_begin(io, "6502");
    state_u16(io, &cpu->pc);
    state_u8(io, &cpu->a);
    state_u8(io, &cpu->x);
    state_u8(io, &cpu->y);
    state_u8(io, &cpu->s);
    state_u8(io, &cpu->p);
    state_bool(io, &cpu->jammed);
    state_cycle(io, &cpu->irq_from);
    state_cycle(io, &cpu->irq_until);
    state_cycle(io, &cpu->nmi_at);
    state_cycle(io, &cpu->early_poll_at);
    state_cycle(io, &cpu->mask_flipped_at);
    state_cycle(io, &cpu->no_poll_at);
    state_u8(io, &cpu->bus->last_data);
    state_end(io);
}
