/* The RAM expansion units in a C64 and a C128, without the original ROMs. */
#include "support/c128_rig.h"

enum { REU = 0xDF00, DATA = 0x1000, NOW = REU_EXECUTE | REU_AT_ONCE, LINE = 63 };

static C128 *with_reu(const char *model, const char *options) {
    C128 *c128 = create_bare_c128(model, options, false);
    for (unsigned i = 0; i < 0x3000; i++) {
        c128->memory.ram[DATA + i] = (uint8_t)(i + 1);
    }
    return c128;
}

static void aim(C128 *c128, uint16_t host, uint32_t address, uint16_t length) {
    const uint8_t values[] = {WORD(host), WORD(address), (uint8_t)(address >> 16), WORD(length)};
    poke_bytes(&c128->machine, REU + REU_HOST_LOW, values, sizeof values);
}

/* Returns the cycles for which the processor was halted. */
static Cycle finish_code(C128 *c128, ab_bytes code) {
    run_c128_code(c128, code);
    Cycle start = c128_now(c128);
    while (c128->processors.dma_runs) {
        run_c128_to(c128, c128_now(c128) + 1);
    }
    return c128_now(c128) - start;
}

static Cycle command(C128 *c128, unsigned value) {
    return finish_code(c128, CODE(STORE(REU + REU_COMMAND, (uint8_t)value)));
}

static uint8_t take_status(C128 *c128) {
    run_c128_code(c128, CODE(0xAD, WORD(REU)));
    return c128->processors.cpu.a;
}

static uint8_t byte_in_reu(C128 *c128, uint32_t address) {
    aim(c128, 0x0400, address, 1);
    command(c128, NOW | REU_FETCH);
    return c128->memory.ram[0x0400];
}

static void assert_counters(const C128 *c128, uint16_t host, uint32_t address, uint16_t length) {
    const uint8_t expected[] = {WORD(host), WORD(address), (uint8_t)(address >> 16 | 0xF8),
                                WORD(length)};
    for (unsigned i = 0; i < sizeof expected; i++) {
        assert_int_equal(c128_byte(c128, (uint16_t)(REU + REU_HOST_LOW + i)), expected[i]);
    }
}

TEST(a_byte_takes_one_cycle_and_two_to_swap) {
    static const char *const models[] = {"c64", "c128"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        C128 *c128 = with_reu(models[i], "reu=512k");
        aim(c128, DATA, 0x1FFF0, 100);
        assert_int_equal(command(c128, NOW | REU_STASH), 100);
        assert_counters(c128, DATA + 100, 0x1FFF0 + 100, 1);
        assert_int_equal(take_status(c128), REU_END_OF_BLOCK | REU_LARGE_CHIPS);
        assert_int_equal(take_status(c128), REU_LARGE_CHIPS);

        aim(c128, DATA + 100, 0x1FFF0, 100);
        assert_int_equal(command(c128, NOW | REU_SWAP | REU_AUTOLOAD), 200);
        assert_counters(c128, DATA + 100, 0x1FFF0, 100);
        assert_memory_equal(c128->memory.ram + DATA, c128->memory.ram + DATA + 100, 100);
        assert_int_equal(byte_in_reu(c128, 0x1FFF0 + 99), 200);
        ab_machine_destroy(&c128->machine);
    }
}

TEST(a_verify_stops_after_the_difference_and_interrupts) {
    C128 *c128 = with_reu("c64", "reu=128k");
    aim(c128, DATA, 0, 50);
    command(c128, NOW | REU_STASH | REU_AUTOLOAD);
    take_status(c128);
    c128->memory.ram[DATA + 9] = 0;
    c128_poke(c128, REU + REU_INTERRUPT_MASK, REU_INTERRUPT | REU_FAULT);
    assert_int_equal(command(c128, NOW | REU_VERIFY), 11);
    assert_counters(c128, DATA + 10, 10, 40);
    assert_int_equal(c128->processors.irq_sources, C128_FROM_REU);
    assert_int_equal(take_status(c128), REU_INTERRUPT | REU_FAULT);
    assert_int_equal(c128->processors.irq_sources, 0);
    ab_machine_destroy(&c128->machine);
}

TEST(each_size_has_its_own_mirrors) {
    static const struct {
        const char *option;
        uint32_t mirror;
    } units[] = {{"reu=128k", 0x20000},
                 {"reu=256k", 0x80000},
                 {"reu=512k", 0x80000},
                 {"reu=2m", 0x200000},
                 {"reu=16m", 0x1000000}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        C128 *c128 = with_reu("c64", units[i].option);
        aim(c128, DATA + 41, 0, 1);
        command(c128, NOW | REU_STASH);
        assert_int_equal(byte_in_reu(c128, units[i].mirror), 42);
        assert_int_not_equal(byte_in_reu(c128, units[i].mirror / 2), 42);
        ab_machine_destroy(&c128->machine);
    }
}

TEST(a_write_to_ff00_starts_a_command_and_cuts_off_the_second_write_of_inc) {
    C128 *c128 = with_reu("c64", "reu=512k");
    aim(c128, DATA, 0, 20);
    c128_poke(c128, REU + REU_ADDRESS_CONTROL, REU_FIXED_HOST);
    assert_int_equal(command(c128, REU_EXECUTE | REU_STASH), 0);
    uint8_t in_rom = c128_byte(c128, 0xFF00);
    assert_int_equal(finish_code(c128, CODE(0xEE, WORD(0xFF00))), 20);
    assert_int_equal(c128->memory.ram[0xFF00], in_rom);
    assert_int_equal(byte_in_reu(c128, 19), 1);
    ab_machine_destroy(&c128->machine);
}

static C128 *with_bad_lines(void) {
    C128 *c128 = with_reu("c64", "reu=512k");
    run_c128_code(c128, CODE(STORE(0xD011, 0x1B)));
    run_c128_to(c128, (Cycle)0x35 * LINE);
    return c128;
}

TEST(a_bad_line_holds_a_stash_for_43_cycles_and_a_fetch_for_42) {
    for (unsigned operation = REU_STASH; operation <= REU_FETCH; operation++) {
        C128 *c128 = with_bad_lines();
        aim(c128, DATA, 0, 600);
        assert_int_equal(command(c128, NOW | operation), 600 + (operation == REU_STASH ? 43 : 42));
        ab_machine_destroy(&c128->machine);
    }
}

TEST(a_swap_loses_nothing_to_bad_lines_or_to_a_saved_state) {
    C128 *c128 = with_bad_lines();
    aim(c128, DATA, 0, 0x1000);
    command(c128, NOW | REU_STASH);
    aim(c128, DATA + 0x1001, 0, 0x1000);
    run_c128_code(c128, CODE(STORE(REU + REU_COMMAND, NOW | REU_SWAP)));
    for (unsigned i = 0; i < 4; i++) {
        run_c128_to(c128, c128_now(c128) + 1001);
        assert_true(reu_is_busy(&c128->reu));
        ab_buffer saved = {0};
        StateIo io = state_for_saving(&saved);
        reu_state(&c128->reu, &io);
        reu_free(&c128->reu);
        assert_true(reu_init(&c128->reu, 512 * 1024));
        io = state_for_loading((ab_bytes){saved.data, saved.size}, NULL);
        reu_state(&c128->reu, &io);
        ab_buffer_free(&saved);
    }
    run_c128_to(c128, c128_now(c128) + 10000);
    assert_memory_equal(c128->memory.ram + DATA, c128->memory.ram + DATA + 0x1001, 0x1000);
    aim(c128, DATA + 1, 0, 0x0FFF);
    take_status(c128);
    command(c128, NOW | REU_VERIFY);
    assert_int_equal(take_status(c128), REU_END_OF_BLOCK | REU_LARGE_CHIPS);
    ab_machine_destroy(&c128->machine);
}

TEST(a_transfer_over_all_the_chips_ends) {
    for (unsigned operation = REU_STASH; operation <= REU_VERIFY; operation++) {
        C128 *c128 = with_reu("c64", "reu=256k");
        aim(c128, 0xD000, 0x3F000, 0);
        assert_in_range(command(c128, NOW | operation), 1, 200000);
        ab_machine_destroy(&c128->machine);
    }
}

TEST(the_georam_shows_the_page_that_its_registers_choose) {
    C128 *c128 = create_bare_c128("c64", "georam=512k", false);
    run_c128_code(c128, CODE(STORE(0xDE10, 42), STORE(0xDFFF, 1), STORE(0xDE10, 7)));
    assert_int_equal(c128_byte(c128, 0xDE10), 7);
    c128_poke(c128, 0xDFFF, 32);
    assert_int_equal(c128_byte(c128, 0xDE10), 42);
    ab_machine_destroy(&c128->machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_byte_takes_one_cycle_and_two_to_swap),
        cmocka_unit_test(a_verify_stops_after_the_difference_and_interrupts),
        cmocka_unit_test(each_size_has_its_own_mirrors),
        cmocka_unit_test(a_write_to_ff00_starts_a_command_and_cuts_off_the_second_write_of_inc),
        cmocka_unit_test(a_bad_line_holds_a_stash_for_43_cycles_and_a_fetch_for_42),
        cmocka_unit_test(a_swap_loses_nothing_to_bad_lines_or_to_a_saved_state),
        cmocka_unit_test(a_transfer_over_all_the_chips_ends),
        cmocka_unit_test(the_georam_shows_the_page_that_its_registers_choose),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
