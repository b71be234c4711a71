/* What each 6502 mnemonic does, after its opcode has been fetched. Private to m6502.c. */
#ifndef CPU_M6502_OPERATIONS_H
#define CPU_M6502_OPERATIONS_H

#include "cpu/m6502_core.h"

/* The bits of A that ANE and LXA see as set. They differ from chip to chip. */
enum { UNSTABLE_BITS = 0xEE };

static ALWAYS_INLINE void add_binary(Core *core, uint8_t value) {
    unsigned sum = (unsigned)core->a + value + core->carry;
    set_flag(core, M6502_OVERFLOW, (core->a ^ sum) & (value ^ sum) & 0x80);
    core->carry = (uint8_t)(sum >> 8);
    core->a = tested(core, sum);
}

/* In decimal mode Z comes from the binary sum, and N and V from the half-corrected one. */
static ALWAYS_INLINE void add(Core *core, uint8_t value) {
    if (LIKELY(!has_flag(core, M6502_DECIMAL))) {
        add_binary(core, value);
        return;
    }
    unsigned low = (core->a & 0x0FU) + (value & 0x0FU) + core->carry;
    if (low > 9) {
        low = ((low + 6) & 0x0F) + 0x10;
    }
    unsigned sum = (core->a & 0xF0U) + (value & 0xF0U) + low;
    set_zero_and_negative(core, (uint8_t)(core->a + value + core->carry) == 0, sum & 0x80);
    set_flag(core, M6502_OVERFLOW, (core->a ^ sum) & (value ^ sum) & 0x80);
    core->carry = sum >= 0xA0;
    core->a = (uint8_t)(core->carry ? sum + 0x60 : sum);
}

/* In decimal mode all flags are those of the binary difference. */
static ALWAYS_INLINE void subtract(Core *core, uint8_t value) {
    bool low_borrows = (core->a & 0x0F) + core->carry <= (value & 0x0F);
    add_binary(core, (uint8_t)~value);
    if (UNLIKELY(has_flag(core, M6502_DECIMAL))) {
        unsigned low = (core->a - (low_borrows ? 6U : 0U)) & 0x0F;
        core->a = (uint8_t)((core->a & 0xF0U) + low - (core->carry ? 0 : 0x60));
    }
}

static ALWAYS_INLINE void compare(Core *core, uint8_t left, uint8_t right) {
    core->carry = left >= right;
    tested(core, (unsigned)left - right);
}

typedef enum Change {
    SHIFT_LEFT,
    SHIFT_RIGHT,
    ROTATE_LEFT,
    ROTATE_RIGHT,
    INCREMENT,
    DECREMENT,
} Change;

static ALWAYS_INLINE uint8_t changed(Core *core, Change change, uint8_t value) {
    unsigned carry_in = change == ROTATE_LEFT || change == ROTATE_RIGHT ? core->carry : 0;
    switch (change) {
    case SHIFT_LEFT:
    case ROTATE_LEFT: core->carry = value >> 7; return tested(core, value * 2U | carry_in);
    case SHIFT_RIGHT:
    case ROTATE_RIGHT: core->carry = value & 1; return tested(core, value / 2U | carry_in << 7);
    case INCREMENT: return tested(core, value + 1U);
    default: return tested(core, value - 1U);
    }
}

/* The old value is written back while the new one is worked out. */
static ALWAYS_INLINE uint8_t modify(Core *core, M6502Mode mode, Change change) {
    if (mode == MODE_ACCUMULATOR) {
        idle_cycle(core);
        core->a = changed(core, change, core->a);
        return core->a;
    }
    uint16_t address = operand_address(core, mode, true);
    uint8_t value = read_operand(core, mode, address);
    write_cycle(core, address, value);
    value = changed(core, change, value);
    write_cycle(core, address, value);
    return value;
}

static ALWAYS_INLINE void branch(Core *core, bool taken) {
    int8_t offset = (int8_t)fetch(core);
    if (!taken) {
        return;
    }
    idle_cycle(core);
    uint16_t target = (uint16_t)(core->pc + offset);
    if (UNLIKELY((target ^ core->pc) & 0xFF00)) {
        read_cycle(core, (uint16_t)((core->pc & 0xFF00) | (target & 0xFF)));
    } else {
        core->cpu->early_poll_at = core->now;
    }
    jump(core, target);
}

/* A masked IRQ does not hold the deadline down, so unmasking has to look for one. */
static ALWAYS_INLINE void notice_waiting_irq(Core *core) {
    if (core->cpu->irq_until > core->now - 2 && !has_flag(core, M6502_NO_IRQ)) {
        clock_return_by(&core->bus->clock, core->now);
    }
}

static ALWAYS_INLINE void set_status_after_poll(Core *core, uint8_t value) {
    if ((core->cpu->p ^ value) & M6502_NO_IRQ) {
        core->cpu->mask_flipped_at = core->now;
    }
    set_status(core, value);
    notice_waiting_irq(core);
}

/* CLI and SEI change the mask while RDY holds up their last cycle, and so in time for the poll.
 * An IRQ that was seen in the cycle before is still taken. */
static ALWAYS_INLINE void set_mask(Core *core, bool masked) {
    if (was_stalled(core) && !(masked && core->cpu->irq_came_before_stall)) {
        set_flag(core, M6502_NO_IRQ, masked);
    }
    set_status_after_poll(core,
                          (uint8_t)((status(core) & ~M6502_NO_IRQ) | (masked ? M6502_NO_IRQ : 0)));
}

/* The last five cycles of BRK, IRQ and NMI. The vector is chosen only after the pushes. */
static ALWAYS_INLINE void enter_interrupt(Core *core, uint8_t break_flag) {
    push(core, core->pc >> 8);
    push(core, core->pc);
    push(core, status(core) | break_flag);
    set_flag(core, M6502_NO_IRQ, true);
    if (core->now >= core->bus->clock.deadline) {
        publish_cycle(core);
        core->bus->catch_up(core->bus->machine);
    }
    bool nmi = core->cpu->nmi_at <= core->now - 2;
    if (nmi) {
        core->cpu->nmi_at = CYCLE_NEVER;
    }
    jump(core, read_pointer(core, nmi ? M6502_NMI_VECTOR : M6502_IRQ_VECTOR));
    core->cpu->no_poll_at = core->now;
}

/* SHA, SHX, SHY and TAS: the value collides with the address's high byte plus one, and on a page
 * crossing the result is the high byte too. A stall just before the write spares the value. */
static ALWAYS_INLINE void store_with_high_byte(Core *core, M6502Mode mode, uint8_t value) {
    uint16_t address = operand_address(core, mode, true);
    uint16_t base = (uint16_t)(address - (mode == MODE_ABSOLUTE_X ? core->x : core->y));
    uint8_t collided = value & (uint8_t)((base >> 8) + 1);
    if ((address ^ base) & 0xFF00) {
        address = (uint16_t)(collided << 8 | (address & 0xFF));
    }
    write_cycle(core, address, was_stalled(core) ? value : collided);
}

static ALWAYS_INLINE void and_unstably(Core *core, uint8_t value) {
    unsigned set_bits = UNSTABLE_BITS | (was_stalled(core) ? 0U : core->cpu->ane_bits);
    core->a = tested(core, (core->a | set_bits) & core->x & value);
}

/* ARR: an AND and a rotation that go through the adder, decimal correction included. */
static ALWAYS_INLINE void and_rotate(Core *core, uint8_t value) {
    value &= core->a;
    core->a = changed(core, ROTATE_RIGHT, value);
    set_flag(core, M6502_OVERFLOW, (core->a ^ value) & 0x40);
    if (!has_flag(core, M6502_DECIMAL)) {
        core->carry = core->a >> 6 & 1;
        return;
    }
    if ((value & 0x0F) >= 5) {
        core->a = (uint8_t)((core->a & 0xF0) | ((core->a + 6) & 0x0F));
    }
    core->carry = value >= 0x50;
    core->a = (uint8_t)(core->a + (core->carry ? 0x60 : 0));
}

static ALWAYS_INLINE void test_bits(Core *core, uint8_t value) {
    set_zero_and_negative(core, (core->a & value) == 0, value & 0x80);
    set_flag(core, M6502_OVERFLOW, value & 0x40);
}

/* The high byte of the target is fetched after the pushes. */
static ALWAYS_INLINE void call(Core *core) {
    uint8_t low = fetch(core);
    read_stack(core);
    push(core, core->pc >> 8);
    push(core, core->pc);
    jump(core, (uint16_t)(low | idle_cycle(core) << 8));
}

static ALWAYS_INLINE void stop_before_jam(Core *core) {
    core->pc--;
    core->now--;
    core->at_jam = true;
}

#define OPERATION(mnemonic, ...)                                                                   \
    static ALWAYS_INLINE void execute_##mnemonic(Core *core, M6502Mode mode) {                     \
        (void)mode;                                                                                \
        __VA_ARGS__;                                                                               \
    }
#define IMPLIED(mnemonic, ...) OPERATION(mnemonic, idle_cycle(core); __VA_ARGS__)
#define PULLING(mnemonic, ...) IMPLIED(mnemonic, read_stack(core); __VA_ARGS__)

// clang-format off
OPERATION(LDA, core->a = tested(core, load(core, mode)))
OPERATION(LDX, core->x = tested(core, load(core, mode)))
OPERATION(LDY, core->y = tested(core, load(core, mode)))
OPERATION(STA, store(core, mode, core->a))
OPERATION(STX, store(core, mode, core->x))
OPERATION(STY, store(core, mode, core->y))
OPERATION(NOP, load(core, mode))

OPERATION(ORA, core->a = tested(core, core->a | load(core, mode)))
OPERATION(AND, core->a = tested(core, core->a & load(core, mode)))
OPERATION(EOR, core->a = tested(core, core->a ^ load(core, mode)))
OPERATION(ADC, add(core, load(core, mode)))
OPERATION(SBC, subtract(core, load(core, mode)))
OPERATION(CMP, compare(core, core->a, load(core, mode)))
OPERATION(CPX, compare(core, core->x, load(core, mode)))
OPERATION(CPY, compare(core, core->y, load(core, mode)))
OPERATION(BIT, test_bits(core, load(core, mode)))

OPERATION(ASL, modify(core, mode, SHIFT_LEFT))
OPERATION(LSR, modify(core, mode, SHIFT_RIGHT))
OPERATION(ROL, modify(core, mode, ROTATE_LEFT))
OPERATION(ROR, modify(core, mode, ROTATE_RIGHT))
OPERATION(INC, modify(core, mode, INCREMENT))
OPERATION(DEC, modify(core, mode, DECREMENT))

IMPLIED(TAX, core->x = tested(core, core->a))
IMPLIED(TAY, core->y = tested(core, core->a))
IMPLIED(TXA, core->a = tested(core, core->x))
IMPLIED(TYA, core->a = tested(core, core->y))
IMPLIED(TSX, core->x = tested(core, core->s))
IMPLIED(TXS, core->s = core->x)
IMPLIED(INX, core->x = changed(core, INCREMENT, core->x))
IMPLIED(INY, core->y = changed(core, INCREMENT, core->y))
IMPLIED(DEX, core->x = changed(core, DECREMENT, core->x))
IMPLIED(DEY, core->y = changed(core, DECREMENT, core->y))

IMPLIED(CLC, core->carry = 0)
IMPLIED(SEC, core->carry = 1)
IMPLIED(CLV, set_flag(core, M6502_OVERFLOW, false))
IMPLIED(CLD, set_flag(core, M6502_DECIMAL, false))
IMPLIED(SED, set_flag(core, M6502_DECIMAL, true))
IMPLIED(CLI, set_mask(core, false))
IMPLIED(SEI, set_mask(core, true))

IMPLIED(PHA, push(core, core->a))
IMPLIED(PHP, push(core, status(core) | M6502_BREAK))
PULLING(PLA, core->a = tested(core, pull(core)))
PULLING(PLP, set_status_after_poll(core, pull(core)))

OPERATION(BPL, branch(core, !is_negative(core)))
OPERATION(BMI, branch(core, is_negative(core)))
OPERATION(BVC, branch(core, !has_flag(core, M6502_OVERFLOW)))
OPERATION(BVS, branch(core, has_flag(core, M6502_OVERFLOW)))
OPERATION(BCC, branch(core, !core->carry))
OPERATION(BCS, branch(core, core->carry))
OPERATION(BNE, branch(core, !is_zero(core)))
OPERATION(BEQ, branch(core, is_zero(core)))

OPERATION(JMP, jump(core, operand_address(core, mode, false)))
OPERATION(JSR, call(core))
PULLING(RTS, jump(core, pull_word(core)); read_cycle(core, core->pc++))
OPERATION(BRK, fetch(core); enter_interrupt(core, M6502_BREAK))
PULLING(RTI, set_status(core, pull(core)); jump(core, pull_word(core)); notice_waiting_irq(core))

/* Undocumented. */
OPERATION(SLO, core->a = tested(core, core->a | modify(core, mode, SHIFT_LEFT)))
OPERATION(RLA, core->a = tested(core, core->a & modify(core, mode, ROTATE_LEFT)))
OPERATION(SRE, core->a = tested(core, core->a ^ modify(core, mode, SHIFT_RIGHT)))
OPERATION(RRA, add(core, modify(core, mode, ROTATE_RIGHT)))
OPERATION(DCP, compare(core, core->a, modify(core, mode, DECREMENT)))
OPERATION(ISC, subtract(core, modify(core, mode, INCREMENT)))
OPERATION(SAX, store(core, mode, core->a & core->x))
OPERATION(LAX, core->a = core->x = tested(core, load(core, mode)))
OPERATION(LAS, core->a = core->x = core->s = tested(core, core->s & load(core, mode)))
OPERATION(ANC, core->a = tested(core, core->a & load(core, mode)); core->carry = core->a >> 7)
OPERATION(ALR, core->a = changed(core, SHIFT_RIGHT, core->a & load(core, mode)))
OPERATION(ARR, and_rotate(core, load(core, mode)))
OPERATION(ANE, and_unstably(core, load(core, mode)))
OPERATION(LXA, core->a = core->x = tested(core, (core->a | UNSTABLE_BITS) & load(core, mode)))
OPERATION(SBX, compare(core, core->a & core->x, load(core, mode)); core->x = (uint8_t)core->result)
OPERATION(SHA, store_with_high_byte(core, mode, core->a & core->x))
OPERATION(SHX, store_with_high_byte(core, mode, core->x))
OPERATION(SHY, store_with_high_byte(core, mode, core->y))
OPERATION(TAS, core->s = core->a & core->x; store_with_high_byte(core, mode, core->s))
OPERATION(JAM, stop_before_jam(core))
// clang-format on

#endif
