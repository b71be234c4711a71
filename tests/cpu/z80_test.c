/* The Z80's instructions, interrupts, shortcuts and saved state. */
#include "cpu/z80_rig.h"

enum { START = 0x2800, STACK = 0x8000, DATA = 0x4000 };
enum { NOP = 0x00, HALT = 0x76, EI = 0xFB, DI = 0xF3, SCF = 0x37 };

static Rig rig;
static Z80 *const cpu = &rig.cpu;

static void start(const uint8_t *code, size_t size) {
    memset(&rig, 0, sizeof rig);
    memcpy(rig.ram + START, code, size);
    rig_start(&rig, START);
    cpu->af = 0;
    cpu->hl = DATA;
    cpu->sp = STACK;
    cpu->interrupt_mode = 1;
}

#define START_WITH(...) start((uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

static void steps(unsigned count) {
    while (count-- > 0) {
        rig_step(&rig);
    }
}

static void enable_interrupts(void) {
    cpu->iff1 = cpu->iff2 = true;
}

static void assert_interrupted_at(uint16_t address) {
    assert_int_equal(cpu->sp, STACK - 2);
    assert_int_equal(read_le16(rig.ram + STACK - 2), address);
}

TEST(arithmetic_sets_every_flag) {
    static const struct {
        uint8_t code[2];
        uint16_t before, after; /* AF */
    } cases[] = {
        {{0xC6, 0x01}, 0x7F00, 0x8094}, /* ADD overflows */
        {{0xCE, 0x00}, 0xFF01, 0x0051}, /* ADC */
        {{0xD6, 0x01}, 0x8000, 0x7F3E}, /* SUB overflows */
        {{0xDE, 0x00}, 0x0001, 0xFFBB}, /* SBC */
        {{0xFE, 0x28}, 0x3000, 0x303A}, /* CP takes bits 5 and 3 from the operand */
        {{0xE6, 0x0F}, 0xF301, 0x0314}, /* AND */
        {{0xEE, 0xFF}, 0xFF01, 0x0044}, /* XOR */
        {{0x3C}, 0x7F01, 0x8095},       /* INC keeps the carry */
        {{0x3D}, 0x8000, 0x7F3E},       /* DEC */
        {{0x27}, 0x9A00, 0x0055},       /* DAA after an addition */
        {{0x27}, 0x0F12, 0x090E},       /* DAA after a subtraction */
        {{0x2F}, 0x5500, 0xAA3A},       /* CPL */
        {{0x17}, 0x94C4, 0x28ED},       /* RLA keeps sign, zero and parity */
        {{0xED, 0x44}, 0x8000, 0x8087}, /* NEG */
        {{0xED, 0x7C}, 0x0100, 0xFFBB}, /* another NEG */
        {{0xCB, 0x37}, 0x8000, 0x0101}, /* SLL */
        {{0xCB, 0x2F}, 0x8100, 0xC085}, /* SRA */
        {{0xCB, 0x7F}, 0x8801, 0x8899}, /* BIT 7 */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i].code, 2);
        cpu->af = cases[i].before;
        steps(1);
        assert_int_equal(cpu->af, cases[i].after);
    }
}

TEST(sixteen_bit_arithmetic_takes_its_flags_from_the_high_byte) {
    START_WITH(0xED, 0x42, 0x09); /* SBC HL,BC; ADD HL,BC */
    cpu->hl = 0x8000;
    cpu->bc = 0x0001;
    steps(1);
    assert_int_equal(cpu->hl, 0x7FFF);
    assert_int_equal(cpu->f, 0x3E);
    steps(1);
    assert_int_equal(cpu->hl, 0x8000);
    assert_int_equal(cpu->f, Z80_HALF_CARRY | Z80_PARITY);
}

TEST(a_prefix_replaces_h_and_l_unless_memory_is_an_operand) {
    /* LD IXH,$41; LD H,(IX-1); SET 0,(IX-1),L; EX DE,HL behind a prefix */
    START_WITH(0xDD, 0x26, 0x41, 0xDD, 0x66, 0xFF, 0xDD, 0xCB, 0xFF, 0xC5, 0xDD, 0xEB);
    rig.ram[0x40FF] = 0x12;
    steps(4);
    assert_int_equal(cpu->ix, 0x4100);
    assert_int_equal(cpu->de, 0x1213);
    assert_int_equal(rig.ram[0x40FF], 0x13);
    assert_int_equal(cpu->r, 8);
}

TEST(bit_shows_memptr) {
    START_WITH(0x3A, 0xFF, 0x27, 0xCB, 0x46); /* LD A,($27FF); BIT 0,(HL) */
    steps(2);
    assert_int_equal(cpu->f & (Z80_BIT5 | Z80_BIT3), 0x28);
}

TEST(scf_shows_whether_the_flags_were_just_computed) {
    START_WITH(0xFE, 0x28, SCF); /* CP $28 */
    steps(2);
    assert_int_equal(cpu->f, Z80_SIGN | Z80_CARRY);
    START_WITH(0xFE, 0x28, NOP, SCF);
    steps(3);
    assert_int_equal(cpu->f, Z80_SIGN | Z80_BIT5 | Z80_BIT3 | Z80_CARRY);
}

TEST(r_counts_fetches_in_seven_bits) {
    START_WITH(NOP, 0xED, 0x4F, NOP, 0xED, 0x5F, HALT); /* LD R,A; NOP; LD A,R */
    cpu->a = 0xFE;
    rig_run_to(&rig, 26);
    assert_int_equal(cpu->a, 0x81);
}

TEST(an_interrupted_block_instruction_shows_pc_in_its_flags_and_resumes) {
    START_WITH(0xED, 0xB0); /* LDIR */
    memcpy(rig.ram + DATA, (uint8_t[]){0x10, 0x20}, 2);
    rig.ram[Z80_MODE1_ADDRESS] = 0xC9;
    cpu->de = 0x5000;
    cpu->bc = 2;
    enable_interrupts();
    z80_set_irq(cpu, true, 5);
    steps(2);
    assert_interrupted_at(START);
    assert_int_equal(cpu->f, Z80_BIT5 | Z80_BIT3 | Z80_PARITY);
    steps(2);
    assert_int_equal(read_le16(rig.ram + 0x5000), 0x2010);
    assert_int_equal(cpu->f, 0);
}

TEST(int_is_sampled_as_the_last_t_state_begins) {
    for (Cycle fall = 3; fall <= 4; fall++) {
        START_WITH(NOP);
        enable_interrupts();
        z80_set_irq(cpu, true, fall);
        rig_run_to(&rig, 20);
        assert_interrupted_at(fall == 3 ? START + 1 : START + 2);
    }
    START_WITH(NOP);
    enable_interrupts();
    z80_set_irq(cpu, true, 0);
    z80_set_irq(cpu, false, 3);
    rig_run_to(&rig, 20);
    assert_int_equal(cpu->sp, STACK);
}

TEST(each_interrupt_mode_finds_its_handler) {
    static const struct {
        uint8_t mode, data;
        uint16_t handler;
        Cycle t_states;
    } cases[] = {{0, 0xD7, 0x0010, 13}, {1, 0xD7, 0x0038, 13}, {2, 0xFF, 0x1234, 19}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        START_WITH(NOP);
        write_le16(rig.ram + 0x60FF, 0x1234);
        cpu->i = 0x60;
        cpu->interrupt_mode = cases[i].mode;
        rig.data = cases[i].data;
        enable_interrupts();
        z80_set_irq(cpu, true, 0);
        steps(1);
        assert_int_equal(rig_step(&rig), cases[i].t_states);
        assert_interrupted_at(START + 1);
        assert_int_equal(cpu->pc, cases[i].handler);
        assert_int_equal(rig.log[1].kind, ACKNOWLEDGE);
        assert_int_equal(rig.log[1].time, 6);
        assert_int_equal(cpu->r, 2);
        assert_false(cpu->iff1 || cpu->iff2);
    }
}

TEST(ei_acts_after_the_next_instruction) {
    START_WITH(EI, DI, EI, EI, NOP, NOP);
    z80_set_irq(cpu, true, 0);
    rig_run_to(&rig, 100);
    assert_interrupted_at(START + 5);
}

TEST(an_interrupt_after_ld_a_i_clears_the_parity_flag) {
    for (Cycle fall = 8; fall <= 9; fall++) {
        START_WITH(0xED, 0x57);
        enable_interrupts();
        z80_set_irq(cpu, true, fall);
        rig_run_to(&rig, 100);
        assert_int_equal(cpu->f & Z80_PARITY, fall == 8 ? 0 : Z80_PARITY);
    }
}

TEST(nmi_comes_first_and_retn_enables_interrupts_late) {
    START_WITH(EI, NOP, NOP);
    memcpy(rig.ram + Z80_NMI_ADDRESS, (uint8_t[]){0xED, 0x45}, 2);
    z80_set_irq(cpu, true, 0);
    z80_trigger_nmi(cpu, 3);
    steps(1);
    assert_int_equal(rig_step(&rig), 11);
    assert_int_equal(cpu->pc, Z80_NMI_ADDRESS);
    assert_interrupted_at(START + 1);
    assert_true(!cpu->iff1 && cpu->iff2);
    rig_run_to(&rig, 100);
    assert_interrupted_at(START + 2);
}

TEST(a_chain_of_prefixes_holds_off_interrupts_and_the_last_one_counts) {
    START_WITH(0xDD, 0xDD, 0xFD, 0xDD, 0xFD, 0x23, NOP); /* INC IY */
    enable_interrupts();
    z80_set_irq(cpu, true, 0);
    z80_trigger_nmi(cpu, 0);
    rig_run_to(&rig, 30);
    assert_interrupted_at(START + 6);
    assert_int_equal(cpu->ix, 0);
    assert_int_equal(cpu->iy, 1);
}

TEST(memory_full_of_prefixes_ends_the_run_on_time) {
    START_WITH(NOP);
    memset(rig.ram, 0xFD, sizeof rig.ram);
    rig_run_to(&rig, 1000000);
    assert_int_equal(rig.bus.clock.now, 1000000);
}

TEST(halt_counts_its_fetches_until_an_interrupt) {
    for (int plain = 0; plain <= 1; plain++) {
        START_WITH(0x23, HALT); /* INC HL takes 6, so the fetches end at 10, 14, ... 1002, 1006 */
        rig_map_ram(&rig);
        cpu->plain = plain;
        enable_interrupts();
        z80_set_irq(cpu, true, 1002);
        rig_run_to(&rig, 1007);
        assert_int_equal(rig.bus.clock.now, 1006 + 13);
        assert_int_equal(cpu->r, (2 + 249 + 1) % 128);
        assert_interrupted_at(START + 2);
        assert_false(cpu->halted);
    }
}

static void record_undefined(void *machine, uint16_t address, uint8_t opcode) {
    rig_record(machine, PORT_WRITE, address, opcode);
}

TEST(only_undefined_ed_opcodes_reach_the_hook) {
    START_WITH(0xED, 0x44, 0xED, 0xFE, 0xED, 0x4C);
    rig_map_ram(&rig);
    cpu->undefined_opcode = record_undefined;
    steps(3);
    assert_int_equal(rig.access_count, 1);
    assert_int_equal(rig.log[0].address, START + 2);
    assert_int_equal(rig.log[0].value, 0xFE);
    assert_int_equal(rig.log[0].time, 16);
}

static ab_buffer saved_state(void) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    z80_state(cpu, &io);
    state_cycle(&io, &rig.bus.clock.now);
    return saved;
}

static void restart_from_saved_state(void) {
    ab_buffer saved = saved_state();
    rig_start(&rig, 0);
    ab_error error;
    StateIo io = state_for_loading((ab_bytes){saved.data, saved.size}, &error);
    z80_state(cpu, &io);
    state_cycle(&io, &rig.bus.clock.now);
    assert_false(io.failed);
    ab_buffer_free(&saved);
}

/* Rich in the opcodes whose effects reach into the next instruction. */
static void start_random_code(uint32_t seed) {
    static const uint8_t favoured[] = {0xDD, 0xFD, 0xED, 0xED, 0x57, 0x45, SCF, EI};
    START_WITH(NOP);
    for (size_t i = 0; i < sizeof rig.ram; i++) {
        uint32_t random = next_random(&seed) >> 8;
        rig.ram[i] = random & 0x100 ? favoured[random % COUNT_OF(favoured)] : (uint8_t)random;
    }
    rig.data = (uint8_t)next_random(&seed);
}

static ab_buffer run_random_code(uint32_t seed, bool in_pieces) {
    enum { ROUNDS = 40, ROUND_T_STATES = 211 };
    start_random_code(seed);
    for (Cycle round = 0; round < ROUNDS; round++) {
        Cycle end = (round + 1) * ROUND_T_STATES;
        z80_set_irq(cpu, true, end - 100);
        if (round % 8 == 7) {
            z80_trigger_nmi(cpu, end - 150);
        }
        while (rig.bus.clock.now < end) {
            if (in_pieces) {
                restart_from_saved_state();
            } else {
                rig_map_ram(&rig);
            }
            cpu->plain = in_pieces;
            cpu->fetch_wait_period = (uint8_t)(1 << seed % 3);
            cpu->other_wait_period = seed % 3 == 2 ? 4 : 1;
            rig_run_to(&rig, in_pieces ? rig.bus.clock.now + 1 : end);
        }
    }
    ab_buffer result = saved_state();
    ab_buffer_append(&result, rig.ram, sizeof rig.ram);
    return result;
}

TEST(long_runs_equal_plain_single_steps_through_saved_states) {
    for (uint32_t seed = 1; seed <= 90; seed++) {
        ab_buffer whole = run_random_code(seed, false);
        ab_buffer pieces = run_random_code(seed, true);
        assert_int_equal(whole.size, pieces.size);
        assert_memory_equal(whole.data, pieces.data, whole.size);
        ab_buffer_free(&whole);
        ab_buffer_free(&pieces);
    }
}

TEST(a_state_with_an_unknown_interrupt_mode_is_refused) {
    START_WITH(NOP);
    cpu->interrupt_mode = 1;
    ab_buffer one = saved_state();
    cpu->interrupt_mode = 2;
    ab_buffer damaged = saved_state();
    for (size_t i = 0; i < damaged.size; i++) {
        damaged.data[i] = (uint8_t)(2 * damaged.data[i] - one.data[i]);
    }
    ab_error error;
    StateIo io = state_for_loading((ab_bytes){damaged.data, damaged.size}, &error);
    z80_state(cpu, &io);
    assert_true(io.failed);
    ab_buffer_free(&one);
    ab_buffer_free(&damaged);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arithmetic_sets_every_flag),
        cmocka_unit_test(sixteen_bit_arithmetic_takes_its_flags_from_the_high_byte),
        cmocka_unit_test(a_prefix_replaces_h_and_l_unless_memory_is_an_operand),
        cmocka_unit_test(bit_shows_memptr),
        cmocka_unit_test(scf_shows_whether_the_flags_were_just_computed),
        cmocka_unit_test(r_counts_fetches_in_seven_bits),
        cmocka_unit_test(an_interrupted_block_instruction_shows_pc_in_its_flags_and_resumes),
        cmocka_unit_test(int_is_sampled_as_the_last_t_state_begins),
        cmocka_unit_test(each_interrupt_mode_finds_its_handler),
        cmocka_unit_test(ei_acts_after_the_next_instruction),
        cmocka_unit_test(an_interrupt_after_ld_a_i_clears_the_parity_flag),
        cmocka_unit_test(nmi_comes_first_and_retn_enables_interrupts_late),
        cmocka_unit_test(a_chain_of_prefixes_holds_off_interrupts_and_the_last_one_counts),
        cmocka_unit_test(memory_full_of_prefixes_ends_the_run_on_time),
        cmocka_unit_test(halt_counts_its_fetches_until_an_interrupt),
        cmocka_unit_test(only_undefined_ed_opcodes_reach_the_hook),
        cmocka_unit_test(long_runs_equal_plain_single_steps_through_saved_states),
        cmocka_unit_test(a_state_with_an_unknown_interrupt_mode_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
