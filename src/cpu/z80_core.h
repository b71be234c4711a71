/* The Z80's registers, machine cycles and operands while it runs. Private to z80.c. Everything is
 * inlined into one loop, so that the compiler keeps a Core in host registers. */
#ifndef CPU_Z80_CORE_H
#define CPU_Z80_CORE_H

#include "cpu/z80.h"
#include "cpu/z80_opcodes.h"

typedef struct Core {
    Z80 *cpu; /* holds the other registers; its R lags by `fetches` */
    Bus *bus;
    Cycle now;
    Cycle fetch_mask, other_mask; /* the wait periods, less one */
    uint16_t pc;
    uint8_t a, f;
    uint16_t *hl; /* IX or IY after a prefix */

    /* What holds only until the next instruction is dated by the count of opcode fetches, so that
     * no instruction has to clear it. */
    int64_t fetches;
    int64_t flags_computed_at;
    int64_t after_set_at;
} Core;

static ALWAYS_INLINE Core load_core(Z80 *cpu) {
    return (Core){.cpu = cpu,
                  .bus = cpu->bus,
                  .now = cpu->bus->clock.now,
                  .fetch_mask = cpu->fetch_wait_period - 1,
                  .other_mask = cpu->other_wait_period - 1,
                  .pc = cpu->pc,
                  .a = cpu->a,
                  .f = cpu->f,
                  .hl = &cpu->hl,
                  .flags_computed_at = cpu->q ? 0 : INT64_MIN};
}

static ALWAYS_INLINE uint8_t refresh_register(const Core *core) {
    uint8_t r = core->cpu->r;
    return (uint8_t)((r & ~Z80_REFRESH_BITS) | ((r + core->fetches) & Z80_REFRESH_BITS));
}

static ALWAYS_INLINE void store_core(const Core *core) {
    Z80 *cpu = core->cpu;
    cpu->pc = core->pc;
    cpu->a = core->a;
    cpu->f = core->f;
    cpu->r = refresh_register(core);
    cpu->q = core->flags_computed_at == core->fetches ? core->f : 0;
    if (core->after_set_at != core->fetches) {
        cpu->after = Z80_AFTER_OTHER;
    }
    core->bus->clock.now = core->now;
}

static ALWAYS_INLINE void set_after(Core *core, Z80After after) {
    core->cpu->after = after;
    core->after_set_at = core->fetches;
}

static ALWAYS_INLINE void set_flags(Core *core, unsigned flags) {
    core->f = (uint8_t)flags;
    core->flags_computed_at = core->fetches;
}

static ALWAYS_INLINE uint16_t word_of(unsigned high, unsigned low) {
    return (uint16_t)(high << 8 | (low & 0xFF));
}

/* Machine cycles. */

/* The first T-state from `time` in which WAIT is released. */
static ALWAYS_INLINE Cycle wait_released(Cycle time, Cycle mask) {
    return ((time - 2) | mask) + 2;
}

static ALWAYS_INLINE uint8_t read_at(const Core *core, uint16_t address, Cycle time) {
    Bus *bus = core->bus;
    const uint8_t *page = bus->read_pages[address >> 8];
    if (LIKELY(page)) {
        return page[address & 0xFF];
    }
    bus->clock.now = time;
    return bus->read(bus->machine, address);
}

static ALWAYS_INLINE uint8_t fetch_cycle(Core *core, uint16_t address) {
    Cycle time = wait_released(core->now + 1, core->fetch_mask);
    core->now = time + 3;
    core->fetches++;
    return read_at(core, address, time);
}

static ALWAYS_INLINE uint8_t read_cycle(Core *core, uint16_t address) {
    Cycle time = wait_released(core->now + 1, core->other_mask);
    core->now = time + 2;
    return read_at(core, address, time);
}

static ALWAYS_INLINE void write_cycle(Core *core, uint16_t address, uint8_t value) {
    Bus *bus = core->bus;
    Cycle time = wait_released(core->now + 1, core->other_mask);
    core->now = time + 2;
    uint8_t *page = bus->write_pages[address >> 8];
    if (LIKELY(page)) {
        page[address & 0xFF] = value;
    } else {
        bus->clock.now = time;
        bus->write(bus->machine, address, value);
    }
}

static ALWAYS_INLINE uint8_t in_cycle(Core *core, uint16_t port) {
    core->now = wait_released(core->now + 2, core->other_mask) + 2;
    core->bus->clock.now = core->now - 1;
    return core->cpu->in(core->bus->machine, port);
}

static ALWAYS_INLINE void out_cycle(Core *core, uint16_t port, uint8_t value) {
    core->bus->clock.now = core->now + 1;
    core->now = wait_released(core->now + 2, core->other_mask) + 2;
    core->cpu->out(core->bus->machine, port, value);
}

static ALWAYS_INLINE uint8_t acknowledge_cycle(Core *core) {
    core->bus->clock.now = core->now + 2;
    core->now = wait_released(core->now + 3, core->other_mask) + 3;
    core->fetches++;
    return core->cpu->acknowledge(core->bus->machine);
}

/* T-states with no bus cycle, which never wait. */
static ALWAYS_INLINE void idle(Core *core, int t_states) {
    core->now += t_states;
}

static ALWAYS_INLINE uint8_t fetch_opcode(Core *core) {
    return fetch_cycle(core, core->pc++);
}

/* Takes back the fetch, but not its wait: to fetch again then ends at the same time. */
static ALWAYS_INLINE void unfetch_opcode(Core *core) {
    core->pc--;
    core->fetches--;
    core->now -= 4;
}

static ALWAYS_INLINE uint8_t fetch_byte(Core *core) {
    return read_cycle(core, core->pc++);
}

static ALWAYS_INLINE uint16_t read_word(Core *core, uint16_t address) {
    uint8_t low = read_cycle(core, address);
    return word_of(read_cycle(core, (uint16_t)(address + 1)), low);
}

static ALWAYS_INLINE uint16_t fetch_word(Core *core) {
    core->pc += 2;
    return read_word(core, (uint16_t)(core->pc - 2));
}

/* Every push follows a T-state in which SP is decremented. */
static ALWAYS_INLINE void push(Core *core, uint16_t value) {
    uint16_t sp = core->cpu->sp -= 2;
    idle(core, 1);
    write_cycle(core, (uint16_t)(sp + 1), (uint8_t)(value >> 8));
    write_cycle(core, sp, (uint8_t)value);
}

static ALWAYS_INLINE uint16_t pop(Core *core) {
    core->cpu->sp += 2;
    return read_word(core, (uint16_t)(core->cpu->sp - 2));
}

static ALWAYS_INLINE void jump(Core *core, unsigned address) {
    core->pc = core->cpu->memptr = (uint16_t)address;
}

static ALWAYS_INLINE void call(Core *core, unsigned address) {
    push(core, core->pc);
    jump(core, address);
}

/* Operands. */

static ALWAYS_INLINE bool is_indexed(const Core *core) {
    return UNLIKELY(core->hl != &core->cpu->hl);
}

/* The address of (HL), (IX+d) or (IY+d). For the rest of the instruction H and L are themselves. */
static ALWAYS_INLINE uint16_t hl_address(Core *core) {
    uint16_t address = *core->hl;
    if (is_indexed(core)) {
        address = core->cpu->memptr = (uint16_t)(address + (int8_t)fetch_byte(core));
        core->hl = &core->cpu->hl;
    }
    return address;
}

/* The same where no other cycle hides the time that the addition takes. */
static ALWAYS_INLINE uint16_t hl_address_added(Core *core) {
    bool adds = is_indexed(core);
    uint16_t address = hl_address(core);
    idle(core, adds ? 5 : 0);
    return address;
}

static ALWAYS_INLINE uint8_t get_register(const Core *core, Z80Operand operand) {
    switch (operand) {
    case OPERAND_B: return core->cpu->b;
    case OPERAND_C: return core->cpu->c;
    case OPERAND_D: return core->cpu->d;
    case OPERAND_E: return core->cpu->e;
    case OPERAND_H: return (uint8_t)(*core->hl >> 8);
    case OPERAND_L: return (uint8_t)*core->hl;
    case OPERAND_A: return core->a;
    default: return 0; /* OUT (C),0 */
    }
}

static ALWAYS_INLINE void set_register(Core *core, Z80Operand operand, uint8_t value) {
    switch (operand) {
    case OPERAND_B: core->cpu->b = value; break;
    case OPERAND_C: core->cpu->c = value; break;
    case OPERAND_D: core->cpu->d = value; break;
    case OPERAND_E: core->cpu->e = value; break;
    case OPERAND_H: *core->hl = word_of(value, *core->hl); break;
    case OPERAND_L: *core->hl = word_of(*core->hl >> 8, value); break;
    case OPERAND_A: core->a = value; break;
    default: break; /* IN F,(C) */
    }
}

/* A register, (HL) or the next byte. */
static ALWAYS_INLINE uint8_t get_byte(Core *core, Z80Operand operand) {
    if (operand == OPERAND_AT_HL || operand == OPERAND_BYTE) {
        return read_cycle(core, operand == OPERAND_BYTE ? core->pc++ : hl_address_added(core));
    }
    return get_register(core, operand);
}

static ALWAYS_INLINE bool is_pair(Z80Operand operand) {
    return operand >= OPERAND_BC && operand <= OPERAND_AF;
}

/* Any pair but AF. */
static ALWAYS_INLINE uint16_t *pair(const Core *core, Z80Operand operand) {
    switch (operand) {
    case OPERAND_BC: return &core->cpu->bc;
    case OPERAND_DE: return &core->cpu->de;
    case OPERAND_SP: return &core->cpu->sp;
    default: return core->hl;
    }
}

static ALWAYS_INLINE bool holds(const Core *core, Z80Operand condition) {
    switch (condition) {
    case OPERAND_IF_NZ: return !(core->f & Z80_ZERO);
    case OPERAND_IF_Z: return core->f & Z80_ZERO;
    case OPERAND_IF_NC: return !(core->f & Z80_CARRY);
    case OPERAND_IF_C: return core->f & Z80_CARRY;
    case OPERAND_IF_PO: return !(core->f & Z80_PARITY);
    case OPERAND_IF_PE: return core->f & Z80_PARITY;
    case OPERAND_IF_P: return !(core->f & Z80_SIGN);
    case OPERAND_IF_M: return core->f & Z80_SIGN;
    default: return true;
    }
}

#endif
