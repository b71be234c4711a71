#include "cpu/m6502_rig.h"

enum { START = 0x0200, IRQ_HANDLER = 0x3000, NMI_HANDLER = 0x4000, NOP = 0xEA };

static Rig rig;

static void load(const char *code, size_t size) {
    memset(&rig, 0, sizeof rig);
    memset(rig.ram, NOP, sizeof rig.ram);
    memcpy(rig.ram + START, code, size);
    write_le16(rig.ram + M6502_IRQ_VECTOR, IRQ_HANDLER);
    write_le16(rig.ram + M6502_NMI_VECTOR, NMI_HANDLER);
    rig_start(&rig, START);
}

#define LOAD(code) load(code, sizeof(code) - 1)

static void step(unsigned count) {
    while (count-- > 0) {
        assert_true(rig_step(&rig));
    }
}

/* Runs into a handler, and returns how far the interrupted program had come. */
static unsigned interrupted_at(uint16_t handler) {
    while (rig.cpu.pc < IRQ_HANDLER && rig.bus.clock.now < 100) {
        step(1);
    }
    assert_int_equal(rig.cpu.pc, handler);
    return read_le16(rig.ram + M6502_STACK + rig.cpu.s + 2) - (unsigned)START;
}

TEST(every_opcode_takes_its_documented_cycles) {
    /* No page is crossed, and the flags are clear. 0 marks an opcode that jams. */
    static const char cycles[] = "7608335532224466350844662427447766083355422244662508446624274477"
                                 "6608335532223466350844662427447766083355422254662508446624274477"
                                 "2626333322224444360644442525555526263333222244442505444424244444"
                                 "2628335522224466350844662427447726283355222244662508446624274477";
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        load((const char[]){(char)opcode, 0x10, 0x10}, 3);
        assert_int_equal(rig_step(&rig), cycles[opcode] != '0');
        assert_int_equal(m6502_opcode_jams((uint8_t)opcode), cycles[opcode] == '0');
        assert_int_equal(rig.bus.clock.now, cycles[opcode] - '0');
    }
}

TEST(an_indexed_increment_makes_its_dummy_accesses) {
    LOAD("\xFE\xFF\x12"); /* INC $12FF,X */
    rig.cpu.x = 2;
    rig.ram[0x1301] = 5;
    step(1);
    const BusCycle expected[] = {
        {0x1201, NOP, false}, {0x1301, 5, false}, {0x1301, 5, true}, {0x1301, 6, true}};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_int_equal(rig.log[3 + i].address, expected[i].address);
        assert_int_equal(rig.log[3 + i].value, expected[i].value);
        assert_int_equal(rig.log[3 + i].write, expected[i].write);
    }
}

TEST(an_indirect_jump_wraps_within_its_page) {
    LOAD("\x6C\xFF\x12");
    rig.ram[0x12FF] = 0x34;
    rig.ram[0x1200] = 0x56;
    step(1);
    assert_int_equal(rig.cpu.pc, 0x5634);
}

static uint8_t to_bcd(unsigned number) {
    return (uint8_t)(number / 10 % 10 << 4 | number % 10);
}

TEST(decimal_mode_adds_and_subtracts) {
    LOAD("\xF8\x18\x65\x00\x08\x38\xE5\x00"); /* SED CLC ADC 0 PHP SEC SBC 0 */
    for (unsigned pair = 0; pair < 10000; pair++) {
        rig_start(&rig, START);
        rig.cpu.a = to_bcd(pair / 100);
        rig.ram[0] = to_bcd(pair % 100);
        step(4);
        assert_int_equal(rig.cpu.a, to_bcd(pair / 100 + pair % 100));
        assert_int_equal(rig.cpu.p & M6502_CARRY, pair / 100 + pair % 100 >= 100);
        step(2);
        assert_int_equal(rig.cpu.a, to_bcd(pair / 100));
    }
}

TEST(undocumented_opcodes_combine_two_operations) {
    LOAD("\xA7\x10\x07\x10\x87\x11\xCB\x01"); /* LAX $10, SLO $10, SAX $11, SBX #1 */
    rig.ram[0x10] = 0x41;
    step(4);
    assert_int_equal(rig.ram[0x10], 0x82);
    assert_int_equal(rig.cpu.a, 0xC3);
    assert_int_equal(rig.ram[0x11], 0x41);
    assert_int_equal(rig.cpu.x, 0x40);
}

TEST(an_interrupt_is_polled_before_the_last_cycle) {
    static const unsigned expected[] = {3, 3, 3, 4, 4, 5};
    for (unsigned time = 0; time < COUNT_OF(expected); time++) {
        LOAD("\xAD\x00\x10"); /* LDA $1000 takes cycles 0 to 3 */
        m6502_set_irq(&rig.cpu, true, time);
        assert_int_equal(interrupted_at(IRQ_HANDLER), expected[time]);
        LOAD("\xAD\x00\x10");
        m6502_trigger_nmi(&rig.cpu, time);
        assert_int_equal(interrupted_at(NMI_HANDLER), expected[time]);
    }
}

TEST(a_taken_branch_polls_a_cycle_early) {
    LOAD("\xD0\x00");
    m6502_set_irq(&rig.cpu, true, 1);
    assert_int_equal(interrupted_at(IRQ_HANDLER), 3);
    LOAD("\xA5\x00"); /* three cycles as well */
    m6502_set_irq(&rig.cpu, true, 1);
    assert_int_equal(interrupted_at(IRQ_HANDLER), 2);
}

TEST(the_mask_changes_after_the_poll) {
    LOAD("\x58");
    rig.cpu.p |= M6502_NO_IRQ;
    m6502_set_irq(&rig.cpu, true, 0);
    assert_int_equal(interrupted_at(IRQ_HANDLER), 2);
    LOAD("\x78");
    m6502_set_irq(&rig.cpu, true, 0);
    assert_int_equal(interrupted_at(IRQ_HANDLER), 1);
    assert_true(rig.ram[M6502_STACK + rig.cpu.s + 1] & M6502_NO_IRQ);
}

TEST(an_nmi_takes_over_the_vector_of_a_break) {
    LOAD("\x00");
    m6502_trigger_nmi(&rig.cpu, 3);
    assert_int_equal(interrupted_at(NMI_HANDLER), 2);
    assert_true(rig.ram[M6502_STACK + rig.cpu.s + 1] & M6502_BREAK);
    LOAD("\x00");
    m6502_trigger_nmi(&rig.cpu, 4);
    step(2);
    assert_int_equal(rig.cpu.pc, IRQ_HANDLER + 1);
    step(1);
    assert_int_equal(rig.cpu.pc, NMI_HANDLER);
}

/* Most pages are plain memory; the rest log their accesses. */
static void run_random_code(Rig *subject, uint32_t seed, bool plain) {
    memset(subject, 0, sizeof *subject);
    for (size_t address = 0; address < sizeof subject->ram; address++) {
        subject->ram[address] = (uint8_t)next_random(&seed);
    }
    for (unsigned page = 0; page < BUS_PAGES; page++) {
        if (page % 8 != 7) {
            subject->bus.read_pages[page] = subject->ram + page * BUS_PAGE_SIZE;
            subject->bus.write_pages[page] = subject->ram + page * BUS_PAGE_SIZE;
        }
    }
    rig_start(subject, START);
    subject->cpu.plain = plain;
    while (subject->bus.clock.now < 100000) {
        subject->bus.clock.deadline = subject->bus.clock.now + 200;
        m6502_run(&subject->cpu);
        subject->cpu.pc = (uint16_t)next_random(&seed);
    }
}

TEST(the_direct_path_equals_the_plain_one) {
    static Rig plain;
    for (uint32_t seed = 1; seed <= 20; seed++) {
        run_random_code(&plain, seed, true);
        run_random_code(&rig, seed, false);
        assert_int_equal(rig.bus.clock.now, plain.bus.clock.now);
        assert_int_equal(rig.bus.last_data, plain.bus.last_data);
        assert_memory_equal(&rig.cpu, &plain.cpu, offsetof(M6502, jammed));
        assert_memory_equal(rig.ram, plain.ram, sizeof rig.ram);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_opcode_takes_its_documented_cycles),
        cmocka_unit_test(an_indexed_increment_makes_its_dummy_accesses),
        cmocka_unit_test(an_indirect_jump_wraps_within_its_page),
        cmocka_unit_test(decimal_mode_adds_and_subtracts),
        cmocka_unit_test(undocumented_opcodes_combine_two_operations),
        cmocka_unit_test(an_interrupt_is_polled_before_the_last_cycle),
        cmocka_unit_test(a_taken_branch_polls_a_cycle_early),
        cmocka_unit_test(the_mask_changes_after_the_poll),
        cmocka_unit_test(an_nmi_takes_over_the_vector_of_a_break),
        cmocka_unit_test(the_direct_path_equals_the_plain_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
