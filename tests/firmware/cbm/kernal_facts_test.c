/* What the books say of the firmware, as someone at the keyboard sees it. */
#include "support/kernal_rig.h"

#include <stdio.h>

#include "machines/machine.h"

enum { BASIC_START_PAGE = 44, BASIC_END_PAGE = 56 };

static void enter(ab_machine *machine, const char *line) {
    type_text(machine, line);
    run_until_ready(machine, 10);
}

static void hold(ab_machine *machine, const unsigned *keys, size_t count) {
    rig_hold_keys(machine, keys, count);
    run_seconds(machine, 0.1);
}

static void each_expansion_has_its_bounds(void **state) {
    static const struct {
        const char *option;
        uint8_t start, end, screen;
    } layouts[] = {
        {"ram=0", 16, 30, 30},   {"ram=3k", 4, 30, 30},    {"ram=8k", 18, 64, 16},
        {"ram=16k", 18, 96, 16}, {"ram=24k", 18, 128, 16}, {"ram=all", 18, 128, 16},
    };
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        ab_machine *machine = boot_vic20(firmware_of(state), layouts[i].option);
        assert_int_equal(ab_machine_peek(machine, BASIC_START_PAGE), layouts[i].start);
        assert_int_equal(ab_machine_peek(machine, BASIC_END_PAGE), layouts[i].end);
        assert_int_equal(ab_machine_peek(machine, CELL_SCREEN_PAGE), layouts[i].screen);
        ab_machine_destroy(machine);
    }
}

static void one_line_switches_the_memory_size(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "ram=all");
    enter(machine, "poke 642,16:poke 781,0:sys 64970:sys 64818\n");
    run_until_text(machine, "3583 BYTES FREE", 2);
    enter(machine, "poke 781,0:poke 782,4:sys 65162:sys 64970:sys 64818\n");
    run_until_text(machine, "6655 BYTES FREE", 2);
    enter(machine, "poke 781,0:poke 782,64:sys 64978:sys 64818\n");
    run_until_text(machine, "11775 BYTES FREE", 2);
    ab_machine_destroy(machine);
}

static void sys_60045_clears_a_row(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    enter(machine, "{clr}for i=176 to 241:poke 7680+i,1:next:poke 781,9:sys 60045\n");
    for (unsigned i = 8 * RIG_COLUMNS; i < 11 * RIG_COLUMNS; i++) {
        assert_int_equal(ab_machine_peek(machine, RIG_SCREEN + i), i / RIG_COLUMNS == 9 ? ' ' : 1);
    }
    ab_machine_destroy(machine);
}

static void keys_have_their_numbers(void **state) {
    enum { F1 = 39, RETURN = 15 };
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    assert_int_equal(ab_machine_peek(machine, 203), 64);
    assert_true(ab_machine_key(machine, "f1", true));
    run_seconds(machine, 0.1);
    assert_int_equal(ab_machine_peek(machine, 203), F1);
    ab_machine_release_keys(machine);
    assert_true(ab_machine_key(machine, "return", true));
    run_seconds(machine, 0.2);
    assert_int_equal(ab_machine_peek(machine, 203), RETURN);
    ab_machine_release_keys(machine);
    hold(machine, (const unsigned[]){RIG_KEY_COMMODORE, RIG_KEY_CTRL}, 2);
    assert_int_equal(ab_machine_peek(machine, 653), 6);
    ab_machine_destroy(machine);
}

static void function_keys_have_their_codes(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    enter(machine, "1 for i=0 to 7:wait 198,15:get a$:poke 828+i,asc(a$):next\n");
    enter(machine, "run\n{f1}{f3}{f5}{f7}{shift+f1}{shift+f3}{shift+f5}{shift+f7}");
    for (unsigned i = 0; i < 8; i++) {
        assert_int_equal(ab_machine_peek(machine, 828 + i), 133 + i);
    }
    ab_machine_destroy(machine);
}

static void poke_37154_locks_the_keyboard(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    enter(machine, "poke 37154,0\n");
    hold(machine, (const unsigned[]){RIG_KEY_A}, 1);
    assert_int_equal(ab_machine_peek(machine, 203), 64);
    ab_machine_poke(machine, 37154, 255);
    run_seconds(machine, 0.1);
    assert_int_equal(ab_machine_peek(machine, 203), RIG_KEY_A);
    ab_machine_destroy(machine);
}

static void pokes_to_808_disable_run_stop(void **state) {
    static const unsigned values[] = {100, 109, 114, 127, 112};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        char program[40];
        ab_machine *machine = boot_vic20(firmware_of(state), "");
        snprintf(program, sizeof program, "1 poke 808,%u\n2 goto 2\nrun\n", values[i]);
        type_text(machine, program);
        run_seconds(machine, 0.1);
        hold(machine, (const unsigned[]){RIG_KEY_STOP}, 1);
        assert_int_equal(ab_machine_screen_shows(machine, "BREAK"), values[i] == 112);
        ab_machine_destroy(machine);
    }
}

static void run_stop_and_restore_bring_basic_back(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    enter(machine, "1 rem kept\n");
    type_text(machine, "poke 36879,8:poke 788,194:wait 1,0\n");
    hold(machine, (const unsigned[]){RIG_KEY_RESTORE}, 1);
    assert_int_equal(ab_machine_peek(machine, 36879), 8);
    hold(machine, (const unsigned[]){RIG_KEY_STOP}, 1);
    hold(machine, (const unsigned[]){RIG_KEY_STOP, RIG_KEY_RESTORE}, 2);
    hold(machine, NULL, 0);
    assert_int_equal(ab_machine_peek(machine, 36879), 27);
    assert_int_equal(rig_peek16(machine, VECTOR_IRQ), 0xEABF);
    assert_false(ab_machine_screen_shows(machine, "KEPT"));
    enter(machine, "list\n");
    assert_screen_shows(machine, "1 REM KEPT");
    ab_machine_destroy(machine);
}

static void brk_brings_basic_back(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    enter(machine, "poke 36879,8:poke 828,0:sys 828\n");
    assert_int_equal(ab_machine_peek(machine, 36879), 27);
    assert_screen_shows(machine, "READY.");
    ab_machine_destroy(machine);
}

static void shift_run_types_load(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    type_text(machine, "{shift+stop}");
    run_until_text(machine, "PRESS PLAY ON TAPE", 2);
    assert_int_equal(ab_machine_peek(machine, CELL_KEY_COUNT), sizeof "RUN\r" - 1);
    ab_machine_destroy(machine);
}

static void the_clock_keeps_time(void **state) {
    for (unsigned ntsc = 0; ntsc < 2; ntsc++) {
        ab_machine *machine = boot_vic20(firmware_of(state), ntsc ? "video=ntsc" : "video=pal");
        uint8_t start = ab_machine_peek(machine, CELL_JIFFIES + 2);
        run_seconds(machine, 2);
        assert_in_range((uint8_t)(ab_machine_peek(machine, CELL_JIFFIES + 2) - start), 120, 121);
        ab_machine_destroy(machine);
    }
}

static void a_state_may_be_saved_in_mid_line(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    type_text(machine, "print 111");
    machine = save_and_restore(machine);
    enter(machine, "*7\n");
    assert_screen_shows(machine, " 777");
    ab_machine_destroy(machine);
}

static void a_remark_with_shift_l_runs_but_does_not_list(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    enter(machine, "10 rem:{shift+l}\n20 print 6*7\n{clr}run\n");
    assert_screen_shows(machine, " 42");
    enter(machine, "list\n");
    assert_screen_shows(machine, "?SYNTAX");
    assert_false(ab_machine_screen_shows(machine, "PRINT"));
    ab_machine_destroy(machine);
}

/* Those in the appendix of "Das VC-20 Buch", and those that its programs call. */
TEST(every_published_routine_is_an_entry) {
    enum { JMP = 0x4C, JMP_INDIRECT = 0x6C };
    static const uint16_t routines[] = {
        0xC38A, 0xC3FB, 0xC435, 0xC437, 0xC43A, 0xC474, 0xC480, 0xC483, 0xC49C, 0xC560, 0xC579,
        0xC613, 0xC68E, 0xC69C, 0xC7AE, 0xC7E1, 0xC7E4, 0xC7E7, 0xC7F3, 0xC82C, 0xC8A3, 0xC906,
        0xC96B, 0xC9A5, 0xCB1E, 0xCB3F, 0xCB42, 0xCB45, 0xCB47, 0xCD8A, 0xCD8D, 0xCD8F, 0xCD9E,
        0xCEF7, 0xCEFA, 0xCEFD, 0xCEFF, 0xCF08, 0xCF4B, 0xCF87, 0xD113, 0xD218, 0xD245, 0xD248,
        0xD6A6, 0xD7F7, 0xDC49, 0xDDCD, 0xDDDD, 0xE251, 0xE254, 0xE3A4, 0xE404, 0xE45B, 0xE50C,
        0xE513, 0xE518, 0xE55F, 0xE581, 0xE5CF, 0xE975, 0xEA8D, 0xEA8F, 0xEAB2, 0xEABF, 0xEB1E,
        0xEBDC, 0xF1E2, 0xF1F5, 0xF27A, 0xF2BA, 0xF604, 0xF659, 0xF7AF, 0xF894, 0xF8B7, 0xFD22,
        0xFD2F, 0xFD32, 0xFD52, 0xFD8D, 0xFDCA, 0xFDD2, 0xFDF9, 0xFE49, 0xFE50, 0xFE8A, 0xFE91,
        0xFEA9, 0xFEC7, 0xFED2, 0xFF72, 0xFFBA, 0xFFBD, 0xFFD2, 0xFFE4, 0xFFE7, 0xFFF0,
    };
    ab_machine *machine = boot_vic20(AB_FIRMWARE_BUILTIN, "");
    for (size_t i = 0; i < COUNT_OF(routines); i++) {
        uint8_t opcode = ab_machine_peek(machine, routines[i]);
        if (!machine_guest(machine)->entry_at[routines[i]] && opcode != JMP &&
            opcode != JMP_INDIRECT) {
            fail_msg("$%04X is no entry", routines[i]);
        }
    }
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(each_expansion_has_its_bounds),
        ON_BOTH_FIRMWARES(one_line_switches_the_memory_size),
        ON_BOTH_FIRMWARES(sys_60045_clears_a_row),
        ON_BOTH_FIRMWARES(keys_have_their_numbers),
        ON_BOTH_FIRMWARES(function_keys_have_their_codes),
        ON_BOTH_FIRMWARES(poke_37154_locks_the_keyboard),
        ON_BOTH_FIRMWARES(pokes_to_808_disable_run_stop),
        ON_BOTH_FIRMWARES(run_stop_and_restore_bring_basic_back),
        ON_BOTH_FIRMWARES(brk_brings_basic_back),
        ON_BOTH_FIRMWARES(shift_run_types_load),
        ON_BOTH_FIRMWARES(the_clock_keeps_time),
        ON_BOTH_FIRMWARES(a_state_may_be_saved_in_mid_line),
        ON_BOTH_FIRMWARES(a_remark_with_shift_l_runs_but_does_not_list),
        cmocka_unit_test(every_published_routine_is_an_entry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
