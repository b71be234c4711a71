/* The contracts of the CPC's graphics VDU, on every model and both firmwares. */
#include "support/cpc_checks.h"

enum { SCREEN = 0xC000, BLOCK = 0x800, CODE = 0x8000, DATA = 0x9000, TABLE = 0x9800, TOP = 399 };
enum { CALL = 0xCD, JP = 0xC3, RET = 0xC9, FIRM_JUMP_RESTART = 0xEF };

#define AT(entry, x, y) ENTRY(entry, .de = (uint16_t)(x), .hl = (uint16_t)(y))

/* The screen's top left in mode 2. Each line of the picture ends with a bar. */
static void assert_picture(ab_machine *machine, const char *expected) {
    char picture[200] = "";
    size_t at = 0;
    for (size_t line = 0; expected[at]; line++) {
        const uint8_t *bytes = cpc_rig_ram(machine) + SCREEN + line * BLOCK;
        for (size_t x = 0; expected[at] != '|'; x++) {
            picture[at++] = bytes[x / 8] << x % 8 & 0x80 ? '#' : '.';
        }
        picture[at++] = '|';
    }
    assert_string_equal(picture, expected);
}

static void assert_pair(CpcRegisters got, int de, int hl) {
    assert_int_equal(got.de, (uint16_t)de);
    assert_int_equal(got.hl, (uint16_t)hl);
}

/* In mode 2's pixels, from the top left. */
static void draw(ab_machine *machine, int x1, int y1, int x2, int y2) {
    AT(GRA_MOVE_ABSOLUTE, x1, TOP - 1 - 2 * y1);
    AT(GRA_LINE_ABSOLUTE, x2, TOP - 1 - 2 * y2);
}

ON_EACH_MODEL(the_cursor_moves_about_the_origin, "") {
    AT(GRA_MOVE_ABSOLUTE, 5, 5);
    AT(GRA_SET_ORIGIN, 100, -50);
    assert_pair(AT(GRA_GET_ORIGIN, 0, 0), 100, -50);
    AT(GRA_MOVE_RELATIVE, -3, 4);
    AT(GRA_PLOT_RELATIVE, 1, 1);
    AT(GRA_TEST_RELATIVE, 10, 10);
    AT(GRA_LINE_RELATIVE, 100, 100);
    assert_pair(AT(GRA_ASK_CURSOR, 0, 0), 108, 115);
    if (cpc_of(machine)->model != CPC_464) {
        assert_pair(AT(GRA_FROM_USER, -3, 55), 49, 2);
    }
    ENTRY(GRA_INITIALISE, .a = 0);
    assert_pair(AT(GRA_GET_ORIGIN, 1, 1), 0, 0);
}

ON_EACH_MODEL(the_window_has_whole_bytes_and_clips, "") {
    ENTRY(SCR_SET_MODE, .a = 2);
    AT(GRA_WIN_WIDTH, 13, 9);
    AT(GRA_WIN_HEIGHT, TOP - 2, TOP - 4);
    assert_pair(AT(GRA_GET_W_WIDTH, 0, 0), 8, 15);
    assert_pair(AT(GRA_GET_W_HEIGHT, 0, 0), TOP - 3, TOP - 4);
    ENTRY(GRA_SET_PAPER, .a = 1);
    ENTRY(GRA_SET_PEN, .a = 0);
    ENTRY(GRA_CLEAR_WINDOW, .a = 0);
    draw(machine, 10, -9000, 10, 9000);
    assert_picture(machine,
                   ".................|........##.#####.|........##.#####.|.................|");
    assert_int_equal(AT(GRA_TEST_ABSOLUTE, 0, 0).a, 1);
    AT(GRA_WIN_WIDTH, -30000, 30000);
    assert_pair(AT(GRA_GET_W_WIDTH, 0, 0), 0, 639);
}

ON_EACH_MODEL(points_are_plotted_and_tested, "") {
    ENTRY(SCR_SET_MODE, .a = 0);
    ENTRY(GRA_SET_PEN, .a = 13);
    ENTRY(GRA_SET_PAPER, .a = 6);
    assert_true(ENTRY(GRA_GET_PEN, .a = 0).a == 13 && ENTRY(GRA_GET_PAPER, .a = 0).a == 6);
    AT(GRA_PLOT_ABSOLUTE, 7, TOP);
    assert_int_equal(cpc_rig_ram(machine)[SCREEN], 0x51);
    assert_int_equal(AT(GRA_TEST_ABSOLUTE, 4, TOP - 1).a, 13);
    ENTRY(SCR_ACCESS, .a = 1);
    AT(GRA_PLOT, 7, TOP);
    assert_int_equal(AT(GRA_TEST, 7, TOP).a, 0);
}

ON_EACH_MODEL(lines_look_the_same_from_either_end, "") {
    for (int turn = 0; turn < 2; turn++) {
        ENTRY(SCR_SET_MODE, .a = 2);
        draw(machine, turn * 11, turn * 2, 11 - turn * 11, 2 - turn * 2);
        assert_picture(machine, cpc_of(machine)->model == CPC_464
                                    ? "####.........|....####.....|........####.|"
                                    : "###..........|...######....|.........###.|");
    }
}

ON_MODELS_FROM(CPC_664, lines_follow_the_mask_and_may_lack_their_first_pixel, "") {
    ENTRY(SCR_SET_MODE, .a = 2);
    draw(machine, 0, 1, 11, 1);
    ENTRY(GRA_SET_LINE_MASK, .a = 0xD0);
    draw(machine, 0, 0, 11, 0);
    ENTRY(GRA_SET_BACK, .a = 1);
    draw(machine, 0, 1, 7, 1);
    draw(machine, 0, 2, 7, 2);
    ENTRY(GRA_DEFAULT, .a = 0);
    ENTRY(GRA_SET_FIRST, .a = 0);
    draw(machine, 0, 3, 3, 3);
    draw(machine, 11, 3, 8, 3);
    assert_picture(machine, "##.#....##.#|############|....##.#....|.###....###.|");
}

ON_EACH_MODEL(characters_are_clipped_and_move_the_cursor, "") {
    ENTRY(SCR_SET_MODE, .a = 2);
    ENTRY(TXT_SET_M_TABLE, .de = 255, .hl = TABLE);
    POKE(TABLE, 0xFF, 0x93, 0x0C, 0);
    AT(GRA_MOVE_ABSOLUTE, -2, TOP + 2);
    ENTRY(GRA_WR_CHAR, .a = 255);
    ENTRY(GRA_WR_CHAR, .a = 255);
    assert_picture(machine, ".#..###..#..##.|..##......##...|...............|");
    assert_pair(AT(GRA_ASK_CURSOR, 0, 0), 14, TOP + 2);
}

static void draw_pockets(ab_machine *machine) {
    ENTRY(SCR_SET_MODE, .a = 2);
    AT(GRA_WIN_WIDTH, 0, 7);
    AT(GRA_WIN_HEIGHT, TOP, TOP - 9);
    draw(machine, 7, 2, 5, 0);
    draw(machine, 2, 1, 2, 3);
    AT(GRA_MOVE_ABSOLUTE, 0, TOP);
}

static const char filled_pockets[] = "######...|#######..|########.|########.|########.|.........|";

ON_MODELS_FROM(CPC_664, a_fill_stops_at_the_pen_and_the_window, "") {
    draw_pockets(machine);
    assert_true(carry(ENTRY(GRA_FILL, .a = 1, .hl = 0x1000, .de = 100)));
    assert_picture(machine, filled_pockets);
    assert_false(carry(ENTRY(GRA_FILL, .a = 1, .hl = DATA, .de = 100)));
}

ON_MODELS_FROM(CPC_664, only_a_ragged_fill_needs_its_buffer, "") {
    ENTRY(SCR_SET_MODE, .a = 1);
    AT(GRA_WIN_WIDTH, 0, 15);
    AT(GRA_MOVE_ABSOLUTE, 8, 0);
    assert_true(carry(ENTRY(GRA_FILL, .a = 2, .hl = DATA, .de = 1)));
    for (int y = 0; y < TOP; y += 8) {
        AT(GRA_PLOT_ABSOLUTE, 6, y);
        AT(GRA_PLOT_ABSOLUTE, 8, y + 2);
        AT(GRA_PLOT_ABSOLUTE, 8, y + 6);
    }
    AT(GRA_MOVE_ABSOLUTE, 4, 0);
    POKE(DATA + 1, WORD(0x5555));
    assert_false(carry(ENTRY(GRA_FILL, .a = 3, .hl = DATA, .de = 1)));
    assert_int_equal(read_le16(cpc_rig_ram(machine) + DATA + 1), 0x5555);
}

/* It has no place for them in its jump block. */
TEST(the_464_has_the_later_entries_for_basic) {
    ab_machine *machine = cpc_rig_start("cpc464", AB_FIRMWARE_BUILTIN, "");
    POKE(CODE, FIRM_JUMP_RESTART, WORD(os_address(CPC_464, GRA_FILL)));
    POKE(CODE + 3, FIRM_JUMP_RESTART, WORD(os_address(CPC_464, GRA_SET_LINE_MASK)));
    draw_pockets(machine);
    ADDRESS(CODE + 3, .a = 0xA0);
    assert_true(carry(ADDRESS(CODE, .a = 1, .hl = DATA, .de = 100)));
    assert_picture(machine, filled_pockets);
    draw(machine, 0, 0, 7, 0);
    assert_picture(machine, "#.#.....|");
    ab_machine_destroy(machine);
}

ON_EACH_MODEL(a_patched_write_gets_each_byte_of_a_line, "") {
    /* PUSH HL: LD HL,(DATA): LD (HL),C: INC HL: LD (DATA),HL: POP HL: RET */
    POKE(CODE, 0xE5, 0x2A, WORD(DATA), 0x71, 0x23, 0x22, WORD(DATA), 0xE1, RET);
    POKE(DATA, WORD(DATA + 2));
    ENTRY(SCR_SET_MODE, .a = 2);
    POKE(os_vector(cpc_of(machine)->model, SCR_WRITE), JP, WORD(CODE));
    draw(machine, 6, 0, 18, 0);
    assert_memory_equal(cpc_rig_ram(machine) + DATA + 2, "\x03\xFF\xE0\0", 4);
    assert_picture(machine, "........|");
}

ON_EACH_MODEL(a_reset_unpatches_the_indirections, "") {
    ENTRY(SCR_SET_MODE, .a = 2);
    POKE(os_vector(cpc_of(machine)->model, GRA_LINE), RET);
    POKE(os_vector(cpc_of(machine)->model, GRA_PLOT), RET);
    draw(machine, 0, 0, 1, 0);
    AT(GRA_PLOT_ABSOLUTE, 2, TOP);
    ENTRY(GRA_RESET, .a = 0);
    draw(machine, 3, 0, 4, 0);
    assert_picture(machine, "...##.|");
}

TEST(a_state_can_be_saved_in_the_middle_of_a_fill) {
    ab_machine *machine = cpc_rig_start("cpc6128", AB_FIRMWARE_BUILTIN, "");
    draw_pockets(machine);
    cpc_rig_begin_call(machine, os_vector(CPC_6128, GRA_FILL),
                       (CpcRegisters){.a = 1, .hl = DATA, .de = 100});
    run_seconds(machine, 0.003);
    assert_picture(machine, "##...#..|");
    machine = save_and_restore(machine);
    assert_true(carry(cpc_rig_finish_call(machine)));
    assert_picture(machine, filled_pockets);
    ab_machine_destroy(machine);
}

/* One band of seven lines, as a printer's needles take it. */
ON_EACH_MODEL(a_hardcopy_prints_the_screens_pixels, "printer=raw") {
    /* clang-format off */
    POKE(CODE,
         0xE5, 0x01, 0, 7,                     /* column: PUSH HL: LD BC,&0700 */
         0xC5, 0xD5, 0xE5, CALL, WORD(0xBBF0), /* needle: PUSH BC, DE, HL: GRA TEST ABSOLUTE */
         0xE1, 0xD1, 0xC1, 0xC6, 255,          /* POP HL, DE, BC: ADD A,255 */
         0xCB, 0x11, 0x2B, 0x2B,               /* RL C: DEC HL: DEC HL */
         0x10, 256 - 17,                       /* DJNZ needle */
         0xE1, 0x79, CALL, WORD(0xBD2B),       /* POP HL: LD A,C: MC PRINT CHAR */
         0x13, 0x7B, 0xFE, 9, 0x20, 256 - 32,  /* INC DE: LD A,E: CP 9: JR NZ,column */
         RET);
    /* clang-format on */
    ENTRY(SCR_SET_MODE, .a = 2);
    draw(machine, 0, 0, 6, 6);
    draw(machine, 8, 0, 8, 6);
    ADDRESS(CODE, .de = 0, .hl = TOP);
    ab_buffer printed = {0};
    ab_machine_read_port(machine, AB_PORT_PRINTER, &printed);
    assert_int_equal(printed.size, 9);
    assert_memory_equal(printed.data, "\x40\x20\x10\x08\x04\x02\x01\x00\x7F", 9);
    ab_buffer_free(&printed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(the_cursor_moves_about_the_origin),
        ON_BOTH_FIRMWARES(the_window_has_whole_bytes_and_clips),
        ON_BOTH_FIRMWARES(points_are_plotted_and_tested),
        ON_BOTH_FIRMWARES(lines_look_the_same_from_either_end),
        ON_BOTH_FIRMWARES(lines_follow_the_mask_and_may_lack_their_first_pixel),
        ON_BOTH_FIRMWARES(characters_are_clipped_and_move_the_cursor),
        ON_BOTH_FIRMWARES(a_fill_stops_at_the_pen_and_the_window),
        ON_BOTH_FIRMWARES(only_a_ragged_fill_needs_its_buffer),
        cmocka_unit_test(the_464_has_the_later_entries_for_basic),
        ON_BOTH_FIRMWARES(a_patched_write_gets_each_byte_of_a_line),
        ON_BOTH_FIRMWARES(a_reset_unpatches_the_indirections),
        cmocka_unit_test(a_state_can_be_saved_in_the_middle_of_a_fill),
        ON_BOTH_FIRMWARES(a_hardcopy_prints_the_screens_pixels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
