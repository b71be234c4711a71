/* The Z80's block instructions. Private to z80.c. Each moves one byte, in the direction of `step`;
 * one that repeats goes back to its own prefix, so interrupts are taken between bytes. */
#ifndef CPU_Z80_BLOCKS_H
#define CPU_Z80_BLOCKS_H

#include "cpu/z80_arithmetic.h"

/* The subtraction from PC shows in flag bits 5 and 3. */
static ALWAYS_INLINE void repeat_instruction(Core *core) {
    idle(core, 5);
    core->pc -= 2;
    core->cpu->memptr = (uint16_t)(core->pc + 1);
    set_bits_5_3(core, core->pc >> 8);
}

/* Returns the register's value before the step. */
static ALWAYS_INLINE uint16_t advance(uint16_t *pointer, int step) {
    uint16_t before = *pointer;
    *pointer = (uint16_t)(before + step);
    return before;
}

/* Counts BC down. Flag bits 5 and 3 come from bits 1 and 3 of `leaked`. */
static ALWAYS_INLINE unsigned count_flags(Core *core, unsigned leaked) {
    return flag_if(--core->cpu->bc != 0, Z80_PARITY) | (leaked & Z80_BIT3) |
           (leaked << 4 & Z80_BIT5);
}

static ALWAYS_INLINE void block_load(Core *core, int step, bool repeats) {
    uint8_t value = read_cycle(core, advance(&core->cpu->hl, step));
    write_cycle(core, advance(&core->cpu->de, step), value);
    idle(core, 2);
    set_flags(core, (core->f & (Z80_SIGN | Z80_ZERO | Z80_CARRY)) |
                        count_flags(core, (unsigned)core->a + value));
    if (repeats && core->f & Z80_PARITY) {
        repeat_instruction(core);
    }
}

static ALWAYS_INLINE void block_compare(Core *core, int step, bool repeats) {
    unsigned kept_carry = carry(core);
    unsigned result = difference(core, core->a, read_cycle(core, advance(&core->cpu->hl, step)), 0);
    idle(core, 5);
    advance(&core->cpu->memptr, step);
    set_flags(core, (core->f & (Z80_SIGN | Z80_ZERO | Z80_HALF_CARRY | Z80_SUBTRACT)) | kept_carry |
                        count_flags(core, result - flag_if(core->f & Z80_HALF_CARRY, 1)));
    if (repeats && core->f & Z80_PARITY && result != 0) {
        repeat_instruction(core);
    }
}

/* While a port instruction repeats, B passes through the adder once more: stepped if there was a
 * carry, and downwards if the byte was negative. That changes half carry and parity. */
static ALWAYS_INLINE void repeat_port_instruction(Core *core) {
    unsigned b = core->cpu->b;
    unsigned result = core->f & Z80_SUBTRACT ? b - carry(core) : b + carry(core);
    unsigned flags = (core->f & ~(unsigned)Z80_HALF_CARRY) | ((b ^ result) & Z80_HALF_CARRY);
    set_flags(core, flags ^ parity_flag(result & 7) ^ Z80_PARITY);
    repeat_instruction(core);
}

/* The flags come from B, and from the sum of the byte moved and the low byte of `address`. */
static ALWAYS_INLINE void end_port_block(Core *core, uint8_t value, unsigned address,
                                         bool repeats) {
    unsigned b = core->cpu->b;
    unsigned total = value + (address & 0xFF);
    set_flags(core, result_flags(b) | flag_if(value & 0x80, Z80_SUBTRACT) |
                        flag_if(total > 0xFF, Z80_HALF_CARRY | Z80_CARRY) |
                        parity_flag((total & 7) ^ b));
    if (repeats && b != 0) {
        repeat_port_instruction(core);
    }
}

static ALWAYS_INLINE void block_in(Core *core, int step, bool repeats) {
    Z80 *cpu = core->cpu;
    idle(core, 1);
    uint8_t value = in_cycle(core, cpu->bc);
    cpu->memptr = (uint16_t)(cpu->bc + step);
    cpu->b--;
    write_cycle(core, advance(&cpu->hl, step), value);
    end_port_block(core, value, cpu->memptr, repeats);
}

static ALWAYS_INLINE void block_out(Core *core, int step, bool repeats) {
    Z80 *cpu = core->cpu;
    idle(core, 1);
    uint8_t value = read_cycle(core, advance(&cpu->hl, step));
    cpu->b--;
    cpu->memptr = (uint16_t)(cpu->bc + step);
    out_cycle(core, cpu->bc, value);
    end_port_block(core, value, cpu->l, repeats);
}

#endif
