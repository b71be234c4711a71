/* The 6502's registers, bus cycles and addressing modes while it runs. Private to m6502.c.
 * Everything is inlined into one loop, so that the compiler keeps a Core in host registers. */
#ifndef CPU_M6502_CORE_H
#define CPU_M6502_CORE_H

#include "cpu/m6502_opcodes.h"
#include "cpu/m6510.h"

typedef struct Core {
    M6502 *cpu; /* holds the rarely used flags: V, D and I */
    Bus *bus;
    Cycle now;
    uint16_t pc;
    uint8_t a, x, y, s;
    uint8_t carry;
    uint16_t result; /* Z is set if the low byte is 0, N if bit 7 or bit 15 is */
    uint8_t last_data;
    bool at_jam;

    /* On the direct path the instruction, the zero page and the stack are known to be plain memory,
     * and are read through these pointers. `direct` is a constant in each copy of the code. */
    bool direct;
    bool is_6510;        /* a constant too: the pages are those of `cpu->map`, less the port */
    const uint8_t *code; /* the byte at `pc` */
    int code_left; /* an instruction that starts within this many bytes of it fits in the page */
    const uint8_t *zero_page;
    const uint8_t *stack;
} Core;

static ALWAYS_INLINE bool is_zero(const Core *core) {
    return (core->result & 0xFF) == 0;
}

static ALWAYS_INLINE bool is_negative(const Core *core) {
    return (core->result & 0x8080) != 0;
}

static ALWAYS_INLINE void set_zero_and_negative(Core *core, bool zero, bool negative) {
    core->result = (uint16_t)((zero ? 0 : 1) | (negative ? 0x8000 : 0));
}

static ALWAYS_INLINE uint8_t tested(Core *core, unsigned value) {
    core->result = (uint8_t)value;
    return (uint8_t)value;
}

static ALWAYS_INLINE bool has_flag(const Core *core, uint8_t flag) {
    return (core->cpu->p & flag) != 0;
}

static ALWAYS_INLINE void set_flag(Core *core, uint8_t flag, bool set) {
    core->cpu->p = (uint8_t)((core->cpu->p & ~flag) | (set ? flag : 0));
}

static ALWAYS_INLINE uint8_t status(const Core *core) {
    return (uint8_t)((core->cpu->p & (M6502_OVERFLOW | M6502_DECIMAL | M6502_NO_IRQ)) |
                     M6502_ALWAYS | core->carry | (is_zero(core) ? M6502_ZERO : 0) |
                     (is_negative(core) ? M6502_NEGATIVE : 0));
}

static ALWAYS_INLINE void set_status(Core *core, uint8_t value) {
    core->cpu->p = value;
    core->carry = value & M6502_CARRY;
    set_zero_and_negative(core, value & M6502_ZERO, value & M6502_NEGATIVE);
}

static ALWAYS_INLINE Core load_core(M6502 *cpu) {
    Core core = {.cpu = cpu,
                 .bus = cpu->bus,
                 .now = cpu->bus->clock.now,
                 .pc = cpu->pc,
                 .a = cpu->a,
                 .x = cpu->x,
                 .y = cpu->y,
                 .s = cpu->s,
                 .last_data = cpu->bus->last_data};
    set_status(&core, cpu->p);
    return core;
}

static ALWAYS_INLINE void publish_cycle(const Core *core) {
    core->bus->clock.now = core->now;
    core->bus->last_data = core->last_data;
}

static ALWAYS_INLINE void store_core(const Core *core) {
    M6502 *cpu = core->cpu;
    cpu->pc = core->pc;
    cpu->a = core->a;
    cpu->x = core->x;
    cpu->y = core->y;
    cpu->s = core->s;
    cpu->p = status(core);
    publish_cycle(core);
}

static ALWAYS_INLINE bool is_port(const Core *core, uint16_t address) {
    return core->is_6510 && UNLIKELY(address < M6510_PORT_SIZE);
}

static ALWAYS_INLINE const uint8_t *readable_page(const Core *core, uint16_t address) {
    if (is_port(core, address)) {
        return NULL;
    }
    return (core->is_6510 ? core->cpu->map->read_pages : core->bus->read_pages)[address >> 8];
}

static ALWAYS_INLINE uint8_t *writable_page(const Core *core, uint16_t address) {
    if (is_port(core, address)) {
        return NULL;
    }
    return (core->is_6510 ? core->cpu->map->write_pages : core->bus->write_pages)[address >> 8];
}

static ALWAYS_INLINE void find_first_pages(Core *core) {
    core->zero_page = readable_page(core, M6502_STACK - 1);
    core->stack = readable_page(core, M6502_STACK);
}

/* Whether RDY held up the cycle that has just ended. The direct path keeps clear of RDY. */
static ALWAYS_INLINE bool was_stalled(const Core *core) {
    return !core->direct && core->cpu->stalled_at == core->now - 1;
}

static ALWAYS_INLINE uint8_t read_cycle(Core *core, uint16_t address) {
    const uint8_t *page = readable_page(core, address);
    if (LIKELY(page)) {
        core->last_data = page[address & 0xFF];
    } else {
        publish_cycle(core);
        core->last_data = core->bus->read(core->bus->machine, address);
    }
    core->now++;
    return core->last_data;
}

static ALWAYS_INLINE void write_cycle(Core *core, uint16_t address, uint8_t value) {
    uint8_t *page = writable_page(core, address);
    core->last_data = value;
    if (LIKELY(page)) {
        page[address & 0xFF] = value;
    } else {
        publish_cycle(core);
        core->bus->write(core->bus->machine, address, value);
        core->code_left = -1; /* the memory map may have changed */
        if (core->is_6510) {
            find_first_pages(core);
        }
    }
    core->now++;
}

static ALWAYS_INLINE uint8_t direct_cycle(Core *core, const uint8_t *byte) {
    core->now++;
    core->last_data = *byte;
    return core->last_data;
}

static ALWAYS_INLINE uint8_t fetch(Core *core) {
    uint16_t address = core->pc++;
    core->code_left--;
    return core->direct ? direct_cycle(core, core->code++) : read_cycle(core, address);
}

static ALWAYS_INLINE uint8_t read_zero_page(Core *core, uint8_t address) {
    return core->direct && !is_port(core, address) ? direct_cycle(core, core->zero_page + address)
                                                   : read_cycle(core, address);
}

static ALWAYS_INLINE uint8_t read_stack(Core *core) {
    return core->direct ? direct_cycle(core, core->stack + core->s)
                        : read_cycle(core, M6502_STACK | core->s);
}

static ALWAYS_INLINE void jump(Core *core, uint16_t address) {
    core->pc = address;
    core->code_left = -1;
}

static ALWAYS_INLINE uint16_t fetch_word(Core *core) {
    uint8_t low = fetch(core);
    return (uint16_t)(low | fetch(core) << 8);
}

/* A cycle with nothing to do reads the next instruction byte and discards it. */
static ALWAYS_INLINE uint8_t idle_cycle(Core *core) {
    return core->direct ? direct_cycle(core, core->code) : read_cycle(core, core->pc);
}

/* The low byte wraps within its page: there is no carry into the high one. */
static ALWAYS_INLINE uint16_t read_pointer(Core *core, uint16_t address) {
    uint8_t low = read_cycle(core, address);
    uint16_t next = (uint16_t)((address & 0xFF00) | ((address + 1) & 0xFF));
    return (uint16_t)(low | read_cycle(core, next) << 8);
}

static ALWAYS_INLINE uint16_t read_zero_page_pointer(Core *core, uint8_t address) {
    uint8_t low = read_zero_page(core, address);
    return (uint16_t)(low | read_zero_page(core, (uint8_t)(address + 1)) << 8);
}

static ALWAYS_INLINE void push(Core *core, unsigned value) {
    write_cycle(core, M6502_STACK | core->s--, (uint8_t)value);
}

static ALWAYS_INLINE uint8_t pull(Core *core) {
    core->s++;
    return read_stack(core);
}

static ALWAYS_INLINE uint16_t pull_word(Core *core) {
    uint8_t low = pull(core);
    return (uint16_t)(low | pull(core) << 8);
}

static ALWAYS_INLINE uint8_t zero_page_indexed(Core *core, uint8_t index) {
    uint8_t base = fetch(core);
    if (core->direct) {
        direct_cycle(core, core->zero_page + base); /* discarded, so the port need not answer */
    } else {
        read_cycle(core, base);
    }
    return (uint8_t)(base + index);
}

/* The chip reads before the carry reaches the high byte. Only a load can use that read. */
static ALWAYS_INLINE uint16_t indexed(Core *core, uint16_t base, uint8_t index, bool writes) {
    uint16_t address = (uint16_t)(base + index);
    if (writes || UNLIKELY((address ^ base) & 0xFF00)) {
        read_cycle(core, (uint16_t)((base & 0xFF00) | (address & 0xFF)));
    }
    return address;
}

static ALWAYS_INLINE uint16_t operand_address(Core *core, M6502Mode mode, bool writes) {
    switch (mode) {
    case MODE_ZERO_PAGE: return fetch(core);
    case MODE_ZERO_PAGE_X: return zero_page_indexed(core, core->x);
    case MODE_ZERO_PAGE_Y: return zero_page_indexed(core, core->y);
    case MODE_ABSOLUTE: return fetch_word(core);
    case MODE_ABSOLUTE_X: return indexed(core, fetch_word(core), core->x, writes);
    case MODE_ABSOLUTE_Y: return indexed(core, fetch_word(core), core->y, writes);
    case MODE_INDIRECT: return read_pointer(core, fetch_word(core));
    case MODE_INDIRECT_X: return read_zero_page_pointer(core, zero_page_indexed(core, core->x));
    default: return indexed(core, read_zero_page_pointer(core, fetch(core)), core->y, writes);
    }
}

static ALWAYS_INLINE uint8_t read_operand(Core *core, M6502Mode mode, uint16_t address) {
    bool in_zero_page = mode >= MODE_ZERO_PAGE && mode <= MODE_ZERO_PAGE_Y;
    return in_zero_page ? read_zero_page(core, (uint8_t)address) : read_cycle(core, address);
}

static ALWAYS_INLINE uint8_t load(Core *core, M6502Mode mode) {
    switch (mode) {
    case MODE_IMPLIED: return idle_cycle(core);
    case MODE_IMMEDIATE: return fetch(core);
    default: return read_operand(core, mode, operand_address(core, mode, false));
    }
}

static ALWAYS_INLINE void store(Core *core, M6502Mode mode, uint8_t value) {
    write_cycle(core, operand_address(core, mode, true), value);
}

#endif
