/* RDY, the 8502's two speeds and the Z80's turn on the bus, without the original ROMs. */
#include "support/c128_rig.h"

#include <string.h>

enum { LINE = 63, BAD_LINE = 0x33 * LINE, BA_LOW = BAD_LINE + 11, BA_HIGH = BA_LOW + 43 };
enum { NOP = 0xEA, CLI = 0x58, HANDLER = 0x0900 };

/* Stops between two instructions in exactly that cycle. */
static void idle_until(C128 *c128, Cycle time) {
    start_c128_code(c128, CODE(NOP));
    run_c128_to(c128, time - 8);
    while (c128_now(c128) < time) {
        run_c128_code(c128, (time - c128_now(c128)) % 2 ? CODE(0x24, 0x02) : CODE(NOP));
    }
    assert_int_equal(c128_now(c128), time);
}

static C128 *c64_with_display_at(Cycle time) {
    C128 *c128 = create_bare_c128("c64", "", false);
    run_c128_code(c128, CODE(STORE(0xD011, 0x1B), STORE(0, 7), STORE(1, 5), STORE(0xFFFE, 0),
                             STORE(0xFFFF, HANDLER / 256)));
    poke_bytes(&c128->machine, HANDLER, CODE(0x4C, WORD(HANDLER)).data, 3);
    idle_until(c128, time);
    return c128;
}

TEST(a_bad_line_halts_the_first_read_and_lets_writes_pass) {
    /* INC absolute: four reads and two writes. */
    for (int start = -7; start <= 0; start++) {
        C128 *c128 = c64_with_display_at(BA_LOW + start);
        assert_int_equal(run_c128_code(c128, CODE(0xEE, WORD(0x2000))), start <= -4 ? 6 : 6 + 43);
        run_c128_code(c128, CODE(NOP));
        assert_int_equal(c128_now(c128), BA_HIGH + (start == -7 ? 1 : start <= -4 ? 2 : 8 + start));
        ab_machine_destroy(&c128->machine);
    }
}

TEST(a_stall_before_the_write_of_shx_spares_the_value) {
    for (int start = -4; start <= -2; start++) {
        C128 *c128 = c64_with_display_at(BA_LOW + start);
        c128->processors.cpu.x = 0xFF;
        run_c128_code(c128, CODE(0x9E, WORD(0x2000)));
        assert_int_equal(c128_byte(c128, 0x2000), start == -3 ? 0xFF : 0x21);
        ab_machine_destroy(&c128->machine);
    }
}

TEST(a_stall_changes_the_constant_of_ane) {
    for (int start = -2; start <= -1; start++) {
        C128 *c128 = c64_with_display_at(BA_LOW + start);
        c128->processors.cpu.a = 0;
        c128->processors.cpu.x = 0xFF;
        run_c128_code(c128, CODE(0x8B, 0xFF));
        assert_int_equal(c128->processors.cpu.a, start == -1 ? 0xEE : 0xEF);
        ab_machine_destroy(&c128->machine);
    }
}

/* Returns the offset in `code` of the instruction that the interrupt came before. */
static unsigned interrupted_at(C128 *c128, ab_bytes code) {
    c128->processors.cpu.s = 0xFF;
    start_c128_code(c128, code);
    run_c128_to(c128, BA_HIGH + 30);
    assert_int_equal(c128->processors.cpu.pc, HANDLER);
    unsigned offset = c128_byte(c128, 0x01FE);
    ab_machine_destroy(&c128->machine);
    return offset;
}

TEST(an_interrupt_in_a_stall_follows_the_stalled_instruction) {
    for (int start = -2; start <= -1; start++) {
        C128 *c128 = c64_with_display_at(BA_LOW + start);
        c128->processors.cpu.p &= (uint8_t)~M6502_NO_IRQ;
        c128_set_irq(c128, C128_FROM_EXPANSION, true, BA_HIGH - 1);
        assert_int_equal(interrupted_at(c128, CODE(NOP, NOP, NOP)), start == -1 ? 1 : 2);
    }
}

TEST(a_stalled_cli_acts_at_once) {
    for (int start = -1; start <= 0; start++) {
        C128 *c128 = c64_with_display_at(BA_LOW + start);
        c128_set_irq(c128, C128_FROM_EXPANSION, true, BAD_LINE);
        assert_int_equal(interrupted_at(c128, CODE(CLI, NOP, NOP)), start == -1 ? 1 : 2);
    }
}

/* How often a loop of INX, `middle` and JMP runs in 100 lines at 2 MHz, with the display on. */
static unsigned fast_rounds(const char *options, Cycle line, ab_bytes middle) {
    C128 *c128 = create_bare_c128("c128", options, false);
    run_c128_code(c128, CODE(STORE(0xD011, 0x1B), STORE(0xD030, 1)));
    run_c128_to(c128, 40 * line);
    ab_buffer loop = {0};
    buffer_append_byte(&loop, 0xE8);
    ab_buffer_append(&loop, middle.data, middle.size);
    ab_buffer_append(&loop, CODE(0x4C, WORD(RIG_CODE)).data, 3);
    start_c128_code(c128, ab_buffer_bytes(&loop));
    unsigned rounds = 0;
    for (int lines = 41; lines <= 140; lines++) {
        c128->processors.cpu.x = 0;
        run_c128_to(c128, lines * line);
        rounds += c128->processors.cpu.x;
    }
    ab_buffer_free(&loop);
    ab_machine_destroy(&c128->machine);
    return rounds;
}

TEST(at_2_mhz_only_the_refresh_takes_time) {
    assert_in_range(fast_rounds("", 63, CODE(0xEE, WORD(0x2000))), 12100 / 11 - 1, 12100 / 11 + 1);
    assert_in_range(fast_rounds("video=ntsc", 65, CODE(0xEE, WORD(0x2000))), 12500 / 11 - 1,
                    12500 / 11 + 1);
}

/* The loop's 11 cycles take 14 halves, less what the stretching hides of the refresh. */
TEST(at_2_mhz_an_access_to_a_chip_lasts_to_the_end_of_the_slow_cycle) {
    assert_in_range(fast_rounds("", 63, CODE(0xEE, WORD(0xD020))), 12100 / 14, 12600 / 14);
}

/* Runs `code` on the Z80, which then gives the bus back. Returns the system cycles for it all. */
static Cycle run_z80_code(C128 *c128, ab_bytes code) {
    enum { Z80_CODE = 0x2000 };
    memcpy(c128->memory.ram + Z80_CODE, code.data, code.size);
    memcpy(c128->memory.ram + Z80_CODE + code.size,
           CODE(0x01, WORD(0xD505), 0x3E, 0xB1, 0xED, 0x79).data, 7);
    c128->processors.z80.pc = Z80_CODE;
    return run_c128_code(c128, CODE(STORE(0xFF00, 0x3E), STORE(0xD505, 0xB0)));
}

TEST(the_z80_starts_the_c128_from_its_rom) {
    C128 *c128 = create_bare_c128("c128", "", false);
    /* LD BC,$D505  LD A,$B1  OUT (C),A */
    memcpy(c128->memory.roms.system + 0x9000, CODE(0x01, WORD(0xD505), 0x3E, 0xB1, 0xED, 0x79).data,
           7);
    write_le16(c128->memory.roms.system + 0xBFFC, RIG_CODE);
    start_c128_code(c128, CODE(STORE(0x2000, 0x42)));
    c128->processors.cpu.pc = 0;
    ab_machine_reset(&c128->machine);
    assert_true(c128->processors.z80_runs);
    run_c128_to(c128, c128_now(c128) + 30);
    assert_int_equal(c128->processors.z80.pc, 7);
    assert_int_equal(c128_byte(c128, 0x2000), 0x42);
    ab_machine_destroy(&c128->machine);
}

TEST(the_z80_makes_two_t_states_a_cycle_and_yields_to_the_vic) {
    const ab_bytes loop = CODE(0x06, 100, 0x10, 0xFE); /* 7 + 100 * 13 - 5 T-states */
    C128 *c128 = create_bare_c128("c128", "", false);
    Cycle overhead = run_z80_code(c128, CODE(0x00)) - 2;
    assert_int_equal(run_z80_code(c128, loop) - overhead, 651);
    run_c128_code(c128, CODE(STORE(0xD011, 0x1B)));
    idle_until(c128, BAD_LINE - LINE);
    assert_int_equal(run_z80_code(c128, loop) - overhead, 651 + 2 * 43);
    ab_machine_destroy(&c128->machine);
}

TEST(the_z80_has_its_own_map) {
    C128 *c128 = create_bare_c128("c128", "", false);
    c128->memory.roms.system[0x9123] = 7;
    /* Reads $0123; writes that to $0124, $1001 and $D020, and to the port $D021. */
    run_z80_code(c128, CODE(0x3A, WORD(0x0123), 0x32, WORD(0x0124), 0x32, WORD(0x1001), 0x32,
                            WORD(0xD020), 0x01, WORD(0xD021), 0xED, 0x79));
    assert_int_equal(c128->memory.ram[0xD124], 7);
    assert_int_equal(c128_byte(c128, 0xD801), 7);
    assert_int_not_equal(c128->memory.ram[0x1001], 7);
    assert_int_equal(c128->memory.ram[0xD020], 7);
    assert_int_equal(c128_byte(c128, 0xD020), 0xF0);
    assert_int_equal(c128_byte(c128, 0xD021), 0xF7);
    ab_machine_destroy(&c128->machine);
}

TEST(a_raster_interrupt_wakes_the_z80) {
    C128 *c128 = create_bare_c128("c128", "", false);
    c128->memory.roms.system[0x9000 + Z80_MODE1_ADDRESS] = 0xC9;
    run_c128_code(c128, CODE(STORE(0xD012, 20), STORE(0xD019, 0xFF), STORE(0xD01A, 1)));
    run_z80_code(c128, CODE(0x31, WORD(0x3000), 0xED, 0x56, 0xFB, 0x76)); /* IM 1, EI, HALT */
    assert_in_range(c128_now(c128), 20 * LINE + 26, 20 * LINE + 30);
    ab_machine_destroy(&c128->machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_line_halts_the_first_read_and_lets_writes_pass),
        cmocka_unit_test(a_stall_before_the_write_of_shx_spares_the_value),
        cmocka_unit_test(a_stall_changes_the_constant_of_ane),
        cmocka_unit_test(an_interrupt_in_a_stall_follows_the_stalled_instruction),
        cmocka_unit_test(a_stalled_cli_acts_at_once),
        cmocka_unit_test(at_2_mhz_only_the_refresh_takes_time),
        cmocka_unit_test(at_2_mhz_an_access_to_a_chip_lasts_to_the_end_of_the_slow_cycle),
        cmocka_unit_test(the_z80_starts_the_c128_from_its_rom),
        cmocka_unit_test(the_z80_makes_two_t_states_a_cycle_and_yields_to_the_vic),
        cmocka_unit_test(the_z80_has_its_own_map),
        cmocka_unit_test(a_raster_interrupt_wakes_the_z80),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
