/* The Z80's arithmetic and its flags. Private to z80.c. */
#ifndef CPU_Z80_ARITHMETIC_H
#define CPU_Z80_ARITHMETIC_H

#include "cpu/z80_core.h"

enum {
    BITS_5_3 = Z80_BIT5 | Z80_BIT3,
    SIGN_ZERO_PARITY = Z80_SIGN | Z80_ZERO | Z80_PARITY,
};

static ALWAYS_INLINE unsigned flag_if(bool condition, unsigned flag) {
    return condition ? flag : 0;
}

static ALWAYS_INLINE unsigned carry(const Core *core) {
    return core->f & Z80_CARRY;
}

/* Sign, zero, and bits 5 and 3, from the low byte. */
static ALWAYS_INLINE unsigned result_flags(unsigned value) {
    return (value & (Z80_SIGN | BITS_5_3)) | flag_if((value & 0xFF) == 0, Z80_ZERO);
}

static ALWAYS_INLINE unsigned parity_flag(unsigned value) {
    return flag_if(!__builtin_parity(value & 0xFF), Z80_PARITY);
}

static ALWAYS_INLINE unsigned logic_flags(unsigned value) {
    return result_flags(value) | parity_flag(value);
}

/* Half carry, overflow and carry. Bit n of `carries` is the carry or borrow into bit n, which is
 * the exclusive or of both operands and the result. */
static ALWAYS_INLINE unsigned carry_flags(unsigned carries) {
    return (carries & Z80_HALF_CARRY) | ((carries >> 5 ^ carries >> 6) & Z80_PARITY) |
           (carries >> 8 & Z80_CARRY);
}

static ALWAYS_INLINE uint8_t sum(Core *core, unsigned value, unsigned carry_in) {
    unsigned result = core->a + value + carry_in;
    set_flags(core, result_flags(result) | carry_flags(core->a ^ value ^ result));
    return (uint8_t)result;
}

static ALWAYS_INLINE uint8_t difference(Core *core, unsigned from, unsigned value,
                                        unsigned borrow) {
    unsigned result = from - value - borrow;
    set_flags(core, result_flags(result) | carry_flags(from ^ value ^ result) | Z80_SUBTRACT);
    return (uint8_t)result;
}

static ALWAYS_INLINE void set_bits_5_3(Core *core, unsigned source) {
    set_flags(core, (core->f & ~(unsigned)BITS_5_3) | (source & BITS_5_3));
}

static ALWAYS_INLINE void set_logic_result(Core *core, unsigned result, unsigned half_carry) {
    core->a = (uint8_t)result;
    set_flags(core, logic_flags(result) | half_carry);
}

/* INC or DEC: `step` is 1 or -1. */
static ALWAYS_INLINE uint8_t stepped(Core *core, uint8_t value, int step) {
    uint8_t result = (uint8_t)(value + step);
    set_flags(core, carry(core) | result_flags(result) | ((value ^ result) & Z80_HALF_CARRY) |
                        flag_if(result == (step > 0 ? 0x80 : 0x7F), Z80_PARITY) |
                        flag_if(step < 0, Z80_SUBTRACT));
    return result;
}

/* Adds to HL or subtracts from it. Returns the flags of ADC and SBC; ADD takes only some. */
static ALWAYS_INLINE unsigned add_to_hl(Core *core, unsigned value, unsigned carry_in,
                                        bool subtract) {
    unsigned hl = *core->hl;
    unsigned result = subtract ? hl - value - carry_in : hl + value + carry_in;
    core->cpu->memptr = (uint16_t)(hl + 1);
    *core->hl = (uint16_t)result;
    idle(core, 7);
    return (result >> 8 & (Z80_SIGN | BITS_5_3)) | flag_if((result & 0xFFFF) == 0, Z80_ZERO) |
           carry_flags((hl ^ value ^ result) >> 8) | flag_if(subtract, Z80_SUBTRACT);
}

/* The result, with the new carry in bit 8. */
static ALWAYS_INLINE unsigned shifted(const Core *core, Z80Shift shift, unsigned value) {
    unsigned right = value >> 1 | (value & 1) << 8;
    switch (shift) {
    case SHIFT_RLC: return value << 1 | value >> 7;
    case SHIFT_RRC: return right | (value & 1) << 7;
    case SHIFT_RL: return value << 1 | carry(core);
    case SHIFT_RR: return right | carry(core) << 7;
    case SHIFT_SLA: return value << 1;
    case SHIFT_SRA: return right | (value & 0x80);
    case SHIFT_SLL: return value << 1 | 1;
    default: return right;
    }
}

/* For the instructions that leave sign, zero and parity alone. */
static ALWAYS_INLINE void set_minor_flags(Core *core, unsigned bits_5_3, unsigned others) {
    set_flags(core, (core->f & SIGN_ZERO_PARITY) | (bits_5_3 & BITS_5_3) | others);
}

static ALWAYS_INLINE void rotate_a(Core *core, Z80Shift shift) {
    unsigned result = shifted(core, shift, core->a);
    core->a = (uint8_t)result;
    set_minor_flags(core, result, result >> 8);
}

/* SCF and CCF add A's bits 5 and 3 to F's, unless the instruction before computed the flags. */
static ALWAYS_INLINE void set_carry_flags(Core *core, unsigned flags) {
    bool follows_computation =
        core->flags_computed_at == core->fetches - (is_indexed(core) ? 2 : 1);
    set_minor_flags(core, core->a | (follows_computation ? 0U : core->f), flags);
}

static ALWAYS_INLINE void adjust_decimal(Core *core) {
    unsigned a = core->a;
    bool carries = carry(core) || a > 0x99;
    unsigned correction =
        flag_if(core->f & Z80_HALF_CARRY || (a & 0x0F) > 9, 0x06) | flag_if(carries, 0x60);
    unsigned result = core->f & Z80_SUBTRACT ? a - correction : a + correction;
    core->a = (uint8_t)result;
    set_flags(core, logic_flags(result) | ((a ^ result) & Z80_HALF_CARRY) |
                        (core->f & Z80_SUBTRACT) | flag_if(carries, Z80_CARRY));
}

/* Does what an opcode after CB does to `value`. BIT takes bits 5 and 3 from `leaked`. */
static ALWAYS_INLINE uint8_t bit_operation(Core *core, uint8_t opcode, uint8_t value,
                                           unsigned leaked) {
    unsigned number = opcode >> 3 & 7;
    unsigned bit = 1U << number;
    switch ((Z80BitGroup)(opcode >> 6)) {
    case GROUP_SHIFT: {
        unsigned result = shifted(core, (Z80Shift)number, value);
        set_flags(core, logic_flags(result) | result >> 8);
        return (uint8_t)result;
    }
    case GROUP_BIT:
        set_flags(core, (value & bit & Z80_SIGN) | flag_if(!(value & bit), Z80_ZERO | Z80_PARITY) |
                            (leaked & BITS_5_3) | Z80_HALF_CARRY | carry(core));
        return value;
    case GROUP_RES: return (uint8_t)(value & ~bit);
    default: return (uint8_t)(value | bit);
    }
}

#endif
