/* What each Z80 mnemonic does, after its opcode has been fetched. Private to z80.c. The operands
 * are constants from the opcode tables, so each expansion keeps only its own branch. */
#ifndef CPU_Z80_OPERATIONS_H
#define CPU_Z80_OPERATIONS_H

#include "cpu/z80_blocks.h"

#define OPERATION(mnemonic)                                                                        \
    static ALWAYS_INLINE void execute_##mnemonic(Core *core __attribute__((unused)),               \
                                                 Z80Operand first __attribute__((unused)),         \
                                                 Z80Operand second __attribute__((unused)))

/* Loads and exchanges. */

static ALWAYS_INLINE void load_pair(Core *core, Z80Operand target, Z80Operand source) {
    if (source == OPERAND_HL) {
        idle(core, 2);
        *pair(core, target) = *core->hl;
        return;
    }
    uint16_t word = fetch_word(core);
    if (source == OPERAND_AT_WORD) {
        core->cpu->memptr = (uint16_t)(word + 1);
        word = read_word(core, word);
    }
    *pair(core, target) = word;
}

static ALWAYS_INLINE void store_pair(Core *core, uint16_t value) {
    uint16_t address = fetch_word(core);
    write_cycle(core, address++, (uint8_t)value);
    write_cycle(core, address, (uint8_t)(value >> 8));
    core->cpu->memptr = address;
}

static ALWAYS_INLINE bool is_pointer(Z80Operand operand) {
    return operand == OPERAND_AT_BC || operand == OPERAND_AT_DE || operand == OPERAND_AT_WORD;
}

static ALWAYS_INLINE void move_a_by_pointer(Core *core, Z80Operand pointer, bool stores) {
    uint16_t address = pointer == OPERAND_AT_BC   ? core->cpu->bc
                       : pointer == OPERAND_AT_DE ? core->cpu->de
                                                  : fetch_word(core);
    if (stores) {
        write_cycle(core, address, core->a);
    } else {
        core->a = read_cycle(core, address);
    }
    core->cpu->memptr = stores ? word_of(core->a, address + 1U) : (uint16_t)(address + 1);
}

static ALWAYS_INLINE void store_at_hl(Core *core, Z80Operand source) {
    bool adds = is_indexed(core);
    uint16_t address = hl_address(core);
    uint8_t value = source == OPERAND_BYTE ? fetch_byte(core) : get_register(core, source);
    idle(core, !adds ? 0 : source == OPERAND_BYTE ? 2 : 5);
    write_cycle(core, address, value);
}

static ALWAYS_INLINE bool is_special(Z80Operand operand) {
    return operand == OPERAND_I || operand == OPERAND_R;
}

static ALWAYS_INLINE void move_special(Core *core, Z80Operand target, Z80Operand source) {
    Z80 *cpu = core->cpu;
    idle(core, 1);
    if (target == OPERAND_I) {
        cpu->i = core->a;
    } else if (target == OPERAND_R) {
        cpu->r = (uint8_t)((core->a & ~Z80_REFRESH_BITS) |
                           ((core->a - core->fetches) & Z80_REFRESH_BITS));
    } else {
        core->a = source == OPERAND_I ? cpu->i : refresh_register(core);
        set_flags(core, result_flags(core->a) | flag_if(cpu->iff2, Z80_PARITY) | carry(core));
        set_after(core, Z80_AFTER_IFF2_READ);
    }
}

OPERATION(LD) {
    if (is_pair(first)) {
        load_pair(core, first, second);
    } else if (is_pair(second)) {
        store_pair(core, *pair(core, second));
    } else if (is_pointer(first) || is_pointer(second)) {
        move_a_by_pointer(core, is_pointer(first) ? first : second, is_pointer(first));
    } else if (is_special(first) || is_special(second)) {
        move_special(core, first, second);
    } else if (first == OPERAND_AT_HL) {
        store_at_hl(core, second);
    } else {
        set_register(core, first, get_byte(core, second));
    }
}

static ALWAYS_INLINE void set_af(Core *core, uint16_t value) {
    core->a = (uint8_t)(value >> 8);
    core->f = (uint8_t)value;
}

OPERATION(PUSH) {
    push(core, first == OPERAND_AF ? word_of(core->a, core->f) : *pair(core, first));
}

OPERATION(POP) {
    uint16_t value = pop(core);
    if (first == OPERAND_AF) {
        set_af(core, value);
    } else {
        *pair(core, first) = value;
    }
}

static ALWAYS_INLINE void swap(uint16_t *left, uint16_t *right) {
    uint16_t kept = *left;
    *left = *right;
    *right = kept;
}

OPERATION(EX) {
    Z80 *cpu = core->cpu;
    if (first == OPERAND_AF) {
        uint16_t af = word_of(core->a, core->f);
        set_af(core, cpu->other_af);
        cpu->other_af = af;
    } else if (first == OPERAND_DE) {
        swap(&cpu->de, &cpu->hl);
    } else {
        cpu->memptr = pop(core);
        push(core, *core->hl);
        idle(core, 2);
        *core->hl = cpu->memptr;
    }
}

OPERATION(EXX) {
    Z80 *cpu = core->cpu;
    swap(&cpu->bc, &cpu->other_bc);
    swap(&cpu->de, &cpu->other_de);
    swap(&cpu->hl, &cpu->other_hl);
}

/* Arithmetic and logic. */

OPERATION(ADD) {
    if (is_pair(first)) {
        unsigned flags = add_to_hl(core, *pair(core, second), 0, false);
        set_minor_flags(core, flags, flags & (Z80_HALF_CARRY | Z80_CARRY));
    } else {
        core->a = sum(core, get_byte(core, second), 0);
    }
}

OPERATION(ADC) {
    if (is_pair(first)) {
        set_flags(core, add_to_hl(core, *pair(core, second), carry(core), false));
    } else {
        core->a = sum(core, get_byte(core, second), carry(core));
    }
}

OPERATION(SBC) {
    if (is_pair(first)) {
        set_flags(core, add_to_hl(core, *pair(core, second), carry(core), true));
    } else {
        core->a = difference(core, core->a, get_byte(core, second), carry(core));
    }
}

OPERATION(CP) {
    uint8_t value = get_byte(core, second);
    difference(core, core->a, value, 0);
    set_bits_5_3(core, value);
}

static ALWAYS_INLINE void step_operand(Core *core, Z80Operand operand, int step) {
    if (is_pair(operand)) {
        advance(pair(core, operand), step);
        idle(core, 2);
    } else if (operand == OPERAND_AT_HL) {
        uint16_t address = hl_address_added(core);
        uint8_t value = read_cycle(core, address);
        idle(core, 1);
        write_cycle(core, address, stepped(core, value, step));
    } else {
        set_register(core, operand, stepped(core, get_register(core, operand), step));
    }
}

OPERATION(CPL) {
    core->a = (uint8_t)~core->a;
    set_minor_flags(core, core->a, Z80_HALF_CARRY | Z80_SUBTRACT | carry(core));
}

static ALWAYS_INLINE void rotate_digits(Core *core, bool left) {
    uint16_t address = core->cpu->hl;
    unsigned value = read_cycle(core, address);
    unsigned digit = core->a & 0x0FU;
    idle(core, 4);
    write_cycle(core, address, (uint8_t)(left ? value << 4 | digit : digit << 4 | value >> 4));
    core->a = (uint8_t)((core->a & 0xF0U) | (left ? value >> 4 : value & 0x0F));
    core->cpu->memptr = (uint16_t)(address + 1);
    set_flags(core, logic_flags(core->a) | carry(core));
}

/* For a register that is no constant: a table costs the host less than a jump that it mispredicts.
 */
static ALWAYS_INLINE uint8_t *register_in(Z80 *cpu, Z80Operand operand) {
    static const uint8_t offsets[] = {
        [OPERAND_B] = offsetof(Z80, b), [OPERAND_C] = offsetof(Z80, c),
        [OPERAND_D] = offsetof(Z80, d), [OPERAND_E] = offsetof(Z80, e),
        [OPERAND_H] = offsetof(Z80, h), [OPERAND_L] = offsetof(Z80, l),
        [OPERAND_A] = offsetof(Z80, a)};
    return (uint8_t *)cpu + offsets[operand];
}

/* After DD or FD the displacement comes first, the opcode is read as data, and the operand is in
 * memory whatever the opcode says: a register that it names gets a copy of the result. */
OPERATION(CB) {
    Z80 *cpu = core->cpu;
    bool indexed = is_indexed(core);
    uint16_t address = hl_address(core);
    uint8_t opcode = indexed ? fetch_byte(core) : fetch_opcode(core);
    Z80Operand operand = (Z80Operand)(opcode & 7);
    uint8_t *target = register_in(cpu, operand);
    cpu->a = core->a;
    if (!indexed && operand != OPERAND_AT_HL) {
        *target = bit_operation(core, opcode, *target, *target);
    } else {
        idle(core, indexed ? 2 : 0);
        uint8_t result = bit_operation(core, opcode, read_cycle(core, address), cpu->memptr >> 8);
        idle(core, 1);
        if (opcode >> 6 != GROUP_BIT) {
            write_cycle(core, address, result);
            if (operand != OPERAND_AT_HL) {
                *target = result;
            }
        }
    }
    core->a = cpu->a;
}

/* Jumps. */

OPERATION(JP) {
    if (second == OPERAND_HL) {
        core->pc = *core->hl;
        return;
    }
    uint16_t address = core->cpu->memptr = fetch_word(core);
    if (holds(core, first)) {
        core->pc = address;
    }
}

static ALWAYS_INLINE void jump_relative(Core *core, bool taken) {
    int8_t distance = (int8_t)fetch_byte(core);
    if (taken) {
        idle(core, 5);
        jump(core, (uint16_t)(core->pc + distance));
    }
}

OPERATION(DJNZ) {
    idle(core, 1);
    jump_relative(core, --core->cpu->b != 0);
}

OPERATION(CALL) {
    uint16_t address = core->cpu->memptr = fetch_word(core);
    if (holds(core, first)) {
        call(core, address);
    }
}

OPERATION(RET) {
    idle(core, first == OPERAND_NONE ? 0 : 1);
    if (holds(core, first)) {
        jump(core, pop(core));
    }
}

/* Ports. */

OPERATION(IN) {
    uint16_t port = second == OPERAND_PORT_C ? core->cpu->bc : word_of(core->a, fetch_byte(core));
    uint8_t value = in_cycle(core, port);
    core->cpu->memptr = (uint16_t)(port + 1);
    set_register(core, first, value);
    if (second == OPERAND_PORT_C) {
        set_flags(core, logic_flags(value) | carry(core));
    }
}

OPERATION(OUT) {
    uint16_t port = first == OPERAND_PORT_C ? core->cpu->bc : word_of(core->a, fetch_byte(core));
    out_cycle(core, port, get_register(core, second));
    core->cpu->memptr =
        first == OPERAND_PORT_C ? (uint16_t)(port + 1) : word_of(core->a, port + 1U);
}

/* Interrupts. */

/* A run does not poll, so it has to end if INT is already low. */
static ALWAYS_INLINE void enable_interrupts_late(Core *core, Z80After after) {
    core->cpu->iff1 = true;
    set_after(core, after);
    if (core->cpu->irq_until > core->now) {
        clock_return_by(&core->bus->clock, core->now);
    }
}

OPERATION(EI) {
    core->cpu->iff2 = true;
    enable_interrupts_late(core, Z80_AFTER_EI);
}

OPERATION(RETN) {
    jump(core, pop(core));
    if (!core->cpu->iff2) {
        core->cpu->iff1 = false;
    } else if (!core->cpu->iff1) {
        enable_interrupts_late(core, Z80_AFTER_RETN);
    }
}

/* The rest take one statement each. */
#define SHORT_OPERATION(mnemonic, statement)                                                       \
    OPERATION(mnemonic) {                                                                          \
        statement;                                                                                 \
    }

SHORT_OPERATION(NOP, (void)0)
SHORT_OPERATION(HALT, core->cpu->halted = true)
SHORT_OPERATION(DI, core->cpu->iff1 = core->cpu->iff2 = false)
SHORT_OPERATION(IM, core->cpu->interrupt_mode = (uint8_t)(first - OPERAND_0))
SHORT_OPERATION(RETI, execute_RETN(core, first, second))
SHORT_OPERATION(JR, jump_relative(core, holds(core, first)))
SHORT_OPERATION(RST, call(core, (first - OPERAND_TO_00) * 8U))

SHORT_OPERATION(SUB, core->a = difference(core, core->a, get_byte(core, second), 0))
SHORT_OPERATION(NEG, core->a = difference(core, 0, core->a, 0))
SHORT_OPERATION(AND, set_logic_result(core, core->a &get_byte(core, second), Z80_HALF_CARRY))
SHORT_OPERATION(XOR, set_logic_result(core, core->a ^ get_byte(core, second), 0))
SHORT_OPERATION(OR, set_logic_result(core, core->a | get_byte(core, second), 0))
SHORT_OPERATION(INC, step_operand(core, first, 1))
SHORT_OPERATION(DEC, step_operand(core, first, -1))
SHORT_OPERATION(DAA, adjust_decimal(core))
SHORT_OPERATION(SCF, set_carry_flags(core, Z80_CARRY))
SHORT_OPERATION(CCF, set_carry_flags(core, carry(core) ? Z80_HALF_CARRY : Z80_CARRY))
SHORT_OPERATION(RLCA, rotate_a(core, SHIFT_RLC))
SHORT_OPERATION(RRCA, rotate_a(core, SHIFT_RRC))
SHORT_OPERATION(RLA, rotate_a(core, SHIFT_RL))
SHORT_OPERATION(RRA, rotate_a(core, SHIFT_RR))
SHORT_OPERATION(RLD, rotate_digits(core, true))
SHORT_OPERATION(RRD, rotate_digits(core, false))

SHORT_OPERATION(LDI, block_load(core, 1, false))
SHORT_OPERATION(LDD, block_load(core, -1, false))
SHORT_OPERATION(LDIR, block_load(core, 1, true))
SHORT_OPERATION(LDDR, block_load(core, -1, true))
SHORT_OPERATION(CPI, block_compare(core, 1, false))
SHORT_OPERATION(CPD, block_compare(core, -1, false))
SHORT_OPERATION(CPIR, block_compare(core, 1, true))
SHORT_OPERATION(CPDR, block_compare(core, -1, true))
SHORT_OPERATION(INI, block_in(core, 1, false))
SHORT_OPERATION(IND, block_in(core, -1, false))
SHORT_OPERATION(INIR, block_in(core, 1, true))
SHORT_OPERATION(INDR, block_in(core, -1, true))
SHORT_OPERATION(OUTI, block_out(core, 1, false))
SHORT_OPERATION(OUTD, block_out(core, -1, false))
SHORT_OPERATION(OTIR, block_out(core, 1, true))
SHORT_OPERATION(OTDR, block_out(core, -1, true))

/* Prefixes. After DD and FD the run loop goes on to the opcode. */

SHORT_OPERATION(DD, core->hl = &core->cpu->ix)
SHORT_OPERATION(FD, core->hl = &core->cpu->iy)

#define EXECUTE(mnemonic, first, second) execute_##mnemonic(core, OPERAND_##first, OPERAND_##second)

OPERATION(ED) {
    Z80 *cpu = core->cpu;
    core->hl = &cpu->hl;
    uint8_t opcode = fetch_opcode(core);
    switch (opcode) {
#define ED_CASE(code, mnemonic, first, second)                                                     \
    case code: EXECUTE(mnemonic, first, second); break;
        Z80_ED_OPCODES(ED_CASE) // NOLINT(bugprone-branch-clone): some opcodes are synonyms
    default:
        if (cpu->undefined_opcode) {
            core->bus->clock.now = core->now;
            cpu->undefined_opcode(core->bus->machine, (uint16_t)(core->pc - 2), opcode);
        }
    }
}

#endif
