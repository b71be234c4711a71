#include "cpu/z80.h"

#include "cpu/z80_operations.h"

enum { LONG_AGO = -8, FETCH_T_STATES = 4, FROM_MEMORY = -1 };

void z80_init(Z80 *cpu, Bus *bus) {
    *cpu = (Z80){.irq_from = CYCLE_NEVER,
                 .irq_until = LONG_AGO,
                 .bus = bus,
                 .fetch_wait_period = 1,
                 .other_wait_period = 1};
    z80_reset(cpu);
}

void z80_reset(Z80 *cpu) {
    cpu->af = cpu->sp = 0xFFFF;
    cpu->pc = cpu->memptr = 0;
    cpu->i = cpu->r = cpu->q = cpu->interrupt_mode = 0;
    cpu->iff1 = cpu->iff2 = cpu->halted = false;
    cpu->after = Z80_AFTER_OTHER;
    cpu->nmi_at = CYCLE_NEVER;
}

void z80_set_irq(Z80 *cpu, bool asserted, Cycle time) {
    if (asserted == (cpu->irq_until == CYCLE_NEVER)) {
        return;
    }
    if (asserted) {
        cpu->irq_from = time;
        clock_return_by(&cpu->bus->clock, time + 1);
    }
    cpu->irq_until = asserted ? CYCLE_NEVER : time;
}

void z80_trigger_nmi(Z80 *cpu, Cycle time) {
    cpu->nmi_at = MIN(cpu->nmi_at, time);
    clock_return_by(&cpu->bus->clock, time + 1);
}

bool z80_poll(Z80 *cpu) {
    Clock *clock = &cpu->bus->clock;
    Cycle sampled = clock->now - 1;
    bool enabled = cpu->iff1 && cpu->after != Z80_AFTER_EI && cpu->after != Z80_AFTER_RETN;
    bool irq_seen = enabled && cpu->irq_from <= sampled && sampled < cpu->irq_until;
    if ((irq_seen || cpu->nmi_at <= sampled) && !z80_follows_prefix(cpu)) {
        return true;
    }
    Cycle next = cpu->nmi_at;
    if (cpu->iff1 && cpu->irq_until > clock->now) {
        next = MIN(next, cpu->irq_from);
    }
    clock_return_by(clock, MAX(next, clock->now) + 1);
    return false;
}

static ALWAYS_INLINE bool at_trap(const Core *core) {
    const Z80 *cpu = core->cpu;
    return cpu->is_trap && !is_indexed(core) &&
           cpu->is_trap(cpu->trap_context, (uint16_t)(core->pc - 1));
}

/* Runs from `first_opcode`, which has been fetched unless it is FROM_MEMORY, to the deadline. Each
 * opcode has its own jump to the next, which the host predicts much better than the one jump of a
 * switch. An endless chain of prefixes ends the run like any other code. */
// NOLINTNEXTLINE(readability-function-size): one short expansion for each opcode
static NEVER_INLINE bool run_instructions(Z80 *cpu, int first_opcode) {
#define TARGET(code, mnemonic, first, second) &&do_##code,
    static const void *const targets[] = {Z80_OPCODES(TARGET)};
    Core registers = load_core(cpu);
    Core *core = &registers;
    const Clock *clock = &cpu->bus->clock;
    goto *targets[first_opcode == FROM_MEMORY ? fetch_opcode(core) : first_opcode];

#define HANDLER(code, mnemonic, first, second)                                                     \
    do_##code                                                                                      \
        : if (OPERAND_##first == OPERAND_##second && z80_opcode_may_trap(code) && at_trap(core)) { \
        goto trapped;                                                                              \
    }                                                                                              \
    EXECUTE(mnemonic, first, second);                                                              \
    if ((code) == Z80_IX_PREFIX || (code) == Z80_IY_PREFIX) {                                      \
        goto prefixed;                                                                             \
    }                                                                                              \
    if ((code) == Z80_HALT || UNLIKELY(core->now >= clock->deadline)) {                            \
        goto done;                                                                                 \
    }                                                                                              \
    core->hl = &cpu->hl;                                                                           \
    goto *targets[fetch_opcode(core)];
    Z80_OPCODES(HANDLER)

prefixed:;
    uint8_t opcode = fetch_opcode(core);
    if (LIKELY((opcode != Z80_IX_PREFIX && opcode != Z80_IY_PREFIX) ||
               core->now < clock->deadline)) {
        goto *targets[opcode];
    }
    set_after(core, opcode == Z80_IX_PREFIX ? Z80_AFTER_IX_PREFIX : Z80_AFTER_IY_PREFIX);
done:
    store_core(core);
    return true;

trapped:
    unfetch_opcode(core);
    set_after(core, Z80_AFTER_OTHER); /* the trap's routine stands in for the next instruction */
    store_core(core);
    return false;
}

/* A halted processor fetches the byte after the HALT again and again, and ignores it. */
static void run_halted(Z80 *cpu) {
    Core core = load_core(cpu);
    const Clock *clock = &cpu->bus->clock;
    do {
        fetch_cycle(&core, core.pc);
        if (!cpu->plain && cpu->bus->read_pages[core.pc >> 8] && core.now < clock->deadline) {
            Cycle period = MAX(FETCH_T_STATES, cpu->fetch_wait_period);
            Cycle skipped = (clock->deadline - core.now + period - 1) / period;
            core.fetches += skipped;
            core.now += skipped * period;
        }
    } while (core.now < clock->deadline);
    store_core(&core);
}

bool z80_run(Z80 *cpu) {
    if (cpu->halted) {
        run_halted(cpu);
        return true;
    }
    if (!z80_follows_prefix(cpu)) {
        return run_instructions(cpu, FROM_MEMORY);
    }
    return run_instructions(cpu, cpu->after == Z80_AFTER_IX_PREFIX ? Z80_IX_PREFIX : Z80_IY_PREFIX);
}

void z80_take_interrupt(Z80 *cpu) {
    Core core = load_core(cpu);
    cpu->halted = false;
    cpu->iff1 = false;
    if (cpu->nmi_at < core.now) {
        cpu->nmi_at = CYCLE_NEVER;
        fetch_cycle(&core, core.pc);
        call(&core, Z80_NMI_ADDRESS);
        store_core(&core);
        return;
    }
    cpu->iff2 = false;
    if (cpu->after == Z80_AFTER_IFF2_READ) {
        core.f &= (uint8_t)~Z80_PARITY;
    }
    uint8_t data = acknowledge_cycle(&core);
    if (cpu->interrupt_mode == 1) {
        call(&core, Z80_MODE1_ADDRESS);
    } else if (cpu->interrupt_mode == 2) {
        push(&core, core.pc);
        jump(&core, read_word(&core, word_of(cpu->i, data)));
    }
    store_core(&core);
    if (cpu->interrupt_mode == 0 && !z80_opcode_may_trap(data)) {
        clock_return_by(&cpu->bus->clock, core.now);
        run_instructions(cpu, data);
    }
}

void z80_state(Z80 *cpu, StateIo *io) {
    state_begin(io, "Z80 ");
    uint16_t *const words[] = {&cpu->af,       &cpu->bc,       &cpu->de,       &cpu->hl,
                               &cpu->ix,       &cpu->iy,       &cpu->sp,       &cpu->pc,
                               &cpu->other_af, &cpu->other_bc, &cpu->other_de, &cpu->other_hl,
                               &cpu->memptr};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        state_u16(io, words[i]);
    }
    state_u8(io, &cpu->i);
    state_u8(io, &cpu->r);
    state_u8(io, &cpu->q);
    cpu->interrupt_mode = (uint8_t)state_choice(io, cpu->interrupt_mode, Z80_INTERRUPT_MODES);
    state_bool(io, &cpu->iff1);
    state_bool(io, &cpu->iff2);
    state_bool(io, &cpu->halted);
    cpu->after = state_choice(io, cpu->after, Z80_AFTER_COUNT);
    state_cycle(io, &cpu->irq_from);
    state_cycle(io, &cpu->irq_until);
    state_cycle(io, &cpu->nmi_at);
    state_end(io);
}
