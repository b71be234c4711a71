/* The keyboard, the control ports and the Datasette of the C64 and the C128. */
#include "support/c128_rig.h"

enum { PORT_A = 0xDC00, PORT_B, DIRECTION_A, DIRECTION_B, POT_X = 0xD419, POT_Y };
enum { PEN_X = 0xD013, PEN_Y, FRAME = 63 * 312 };

static uint8_t load(C128 *c128, uint16_t address) {
    run_c128_code(c128, CODE(0xAD, WORD(address)));
    return c128->processors.cpu.a;
}

static void set_key(C128 *c128, const char *name, bool down) {
    assert_true(ab_machine_key(&c128->machine, name, down));
    run_c128_to(c128, c128_now(c128) + 100000);
}

static void tap(C128 *c128, const char *name) {
    set_key(c128, name, true);
    set_key(c128, name, false);
}

static uint8_t rows_for(C128 *c128, uint8_t columns) {
    run_c128_code(c128, CODE(STORE(DIRECTION_A, 0xFF), STORE(PORT_A, columns)));
    return load(c128, PORT_B);
}

TEST(three_keys_make_a_ghost_and_the_matrix_reads_both_ways) {
    C128 *c128 = create_bare_c128("c64", "", false);
    set_key(c128, "a", true); /* column 1, row 2 */
    set_key(c128, "w", true); /* column 1, row 1 */
    assert_int_equal(rows_for(c128, 0xFD), 0xF9);
    assert_int_equal(rows_for(c128, 0xFB), 0xFF);
    set_key(c128, "d", true); /* column 2, row 2 */
    assert_int_equal(rows_for(c128, 0xFB), 0xF9);
    run_c128_code(c128, CODE(STORE(DIRECTION_A, 0), STORE(DIRECTION_B, 0x02), STORE(PORT_B, 0)));
    assert_int_equal(load(c128, PORT_A), 0xF9);
    ab_machine_destroy(&c128->machine);
}

TEST(only_shift_lock_pulls_down_a_row_that_is_driven_high) {
    C128 *c128 = create_bare_c128("c64", "", false);
    run_c128_code(c128, CODE(STORE(DIRECTION_B, 0xFF), STORE(PORT_B, 0xFF)));
    set_key(c128, "left-shift", true);
    assert_int_equal(rows_for(c128, 0xFD), 0xFF);
    set_key(c128, "left-shift", false);
    tap(c128, "shift-lock");
    assert_int_equal(rows_for(c128, 0xFD), 0x7F);
    tap(c128, "shift-lock");
    assert_int_equal(rows_for(c128, 0xFD), 0xFF);
    ab_machine_destroy(&c128->machine);
}

TEST(the_c128_has_three_more_columns_and_two_more_latching_keys) {
    C128 *c128 = create_bare_c128("c128", "columns=80", false);
    set_key(c128, "enter", true);
    c128_poke(c128, 0xD02F, 0xFD);
    assert_int_equal(rows_for(c128, 0xFF), 0xEF);
    c128_poke(c128, 0xD02F, 0xFA);
    assert_int_equal(rows_for(c128, 0xFF), 0xFF);
    c128_poke(c128, 0xD505, 0xB1);
    assert_int_equal(load(c128, 0xD505) & 0x80, 0);
    assert_int_equal(load(c128, 1) & 0x40, 0x40);
    tap(c128, "40-80");
    tap(c128, "caps-lock");
    assert_int_equal(load(c128, 0xD505) & 0x80, 0x80);
    assert_int_equal(load(c128, 1) & 0x40, 0);
    ab_machine_destroy(&c128->machine);
}

TEST(restore_gives_one_nmi_for_each_press) {
    C128 *c128 = create_bare_c128("c64", "", false);
    poke_bytes(&c128->machine, 0x0900, CODE(0xE6, 0x02, 0x40).data, 3); /* INC 2, RTI */
    run_c128_code(c128,
                  CODE(STORE(2, 0), STORE(0, 7), STORE(1, 5), STORE(0xFFFA, 0), STORE(0xFFFB, 9)));
    tap(c128, "restore");
    set_key(c128, "restore", true);
    set_key(c128, "stop", true);
    assert_int_equal(c128_byte(c128, 2), 2);
    ab_machine_destroy(&c128->machine);
}

TEST(a_joystick_pulls_its_lines_down_whatever_drives_them) {
    C128 *c128 = create_bare_c128("c64", "", false);
    ab_machine_joystick(&c128->machine, 0, AB_JOYSTICK_UP | AB_JOYSTICK_RIGHT);
    ab_machine_joystick(&c128->machine, 1, AB_JOYSTICK_FIRE | AB_JOYSTICK_SECOND_FIRE);
    assert_int_equal(rows_for(c128, 0xFF), 0xF6);
    assert_int_equal(load(c128, PORT_A), 0xEF);
    set_key(c128, "m", true); /* in the column of port 2's button */
    assert_int_equal(rows_for(c128, 0xFF), 0xE6);
    ab_machine_destroy(&c128->machine);
}

TEST(port_a_chooses_the_paddles) {
    C128 *c128 = create_bare_c128("c64", "", false);
    ab_machine_paddle(&c128->machine, 0, 60, true);
    ab_machine_paddle(&c128->machine, 2, 120, false);
    ab_machine_paddle(&c128->machine, 3, 7, true);
    static const uint8_t readings[][2] = {{255, 255}, {60, 255}, {120, 7}, {40, 7}};
    for (unsigned choice = 0; choice < COUNT_OF(readings); choice++) {
        assert_int_equal(rows_for(c128, (uint8_t)(choice << 6 | 0x3F)), 0xFB);
        assert_int_equal(load(c128, PORT_A) & 0x3F, 0x37);
        assert_int_equal(load(c128, POT_X), readings[choice][0]);
        assert_int_equal(load(c128, POT_Y), readings[choice][1]);
    }
    ab_machine_destroy(&c128->machine);
}

/* As a driver takes it. */
static int steps_between(unsigned before, unsigned after) {
    return (int)((after / 2 - before / 2 + 32) % 64) - 32;
}

TEST(a_driver_that_looks_once_a_frame_gets_all_of_a_fast_move) {
    C128 *c128 = create_bare_c128("c64", "", false);
    ab_machine_mouse(&c128->machine, 0, 0, true, true);
    assert_int_equal(rows_for(c128, 0x7F), 0xEE);
    uint8_t last[2] = {load(c128, POT_X), load(c128, POT_Y)};
    int moved[2] = {0};
    ab_machine_mouse(&c128->machine, 200, 75, false, false);
    for (unsigned look = 0; look < 20; look++) {
        unsigned axis = look % 2;
        run_c128_to(c128, c128_now(c128) + FRAME / 2);
        uint8_t reading = load(c128, (uint16_t)(POT_X + axis));
        moved[axis] += steps_between(last[axis], reading);
        last[axis] = reading;
    }
    assert_int_equal(moved[0], 200);
    assert_int_equal(moved[1], -75);
    ab_machine_destroy(&c128->machine);
}

TEST(the_light_pen_gives_the_sprite_position_of_its_pixel) {
    static const struct {
        const char *option;
        int first_text_row;
    } standards[] = {{"video=pal", 35}, {"video=ntsc", 23}};
    for (size_t i = 0; i < COUNT_OF(standards); i++) {
        C128 *c128 = create_bare_c128("c64", standards[i].option, false);
        start_c128_code(c128, CODE(0xEA));
        ab_machine_light_pen(&c128->machine, 32 + 100, standards[i].first_text_row + 60, false);
        run_c128_to(c128, (Cycle)3 * FRAME);
        assert_in_range(2 * load(c128, PEN_X), 24 + 100 - 8, 24 + 100 + 8);
        assert_int_equal(load(c128, PEN_Y), 51 + 60);
        ab_machine_destroy(&c128->machine);
    }
}

TEST(port_b_can_trigger_the_light_pen) {
    C128 *c128 = create_bare_c128("c64", "", false);
    start_c128_code(c128, CODE(0xEA));
    run_c128_to(c128, FRAME + 100 * 63);
    run_c128_code(c128, CODE(STORE(DIRECTION_B, 0x10)));
    assert_int_equal(load(c128, PEN_Y), 100);
    ab_machine_destroy(&c128->machine);
}

/* The rest need the original ROMs. */

static ab_machine *boot(const char *model, const char *options) {
    ab_config config = test_config(model, AB_FIRMWARE_ORIGINAL, options);
    ab_machine *machine = create_machine(&config);
    run_until_ready(machine, 6);
    return machine;
}

static const char *const setups[][2] = {
    {"c64", "drive8=none"}, {"c128", "drive8=none columns=80"}, {"c128", "drive8=none mode=64"}};

TEST(typing_gives_each_character_and_named_code) {
    for (size_t i = 0; i < COUNT_OF(setups); i++) {
        ab_machine *machine = boot(setups[i][0], setups[i][1]);
        type_text(machine, "?asc(\"{orange}\")asc(\"{lblu}\")asc(\"{red}\")asc(\"{ctrl-d}\")\n");
        run_until_text(machine, " 129  154  28  4", 1);
        type_text(machine, "?chr$(14)\n");
        run_until_ready(machine, 1);
        type_text(machine, "?\"aa!#$%&'()*+,-./09:;<=>?@[]\"asc(\"Q\")\n");
        run_until_text(machine, "\naa!#$%&'()*+,-./09:;<=>?@[] 209", 1);
        ab_machine_destroy(machine);
    }
}

TEST(the_c128s_own_keys_reach_its_editor) {
    ab_machine *machine = boot("c128", "drive8=none");
    type_text(machine, "?{keypad-7}{keypad-period}{keypad-5}{keypad-minus}{keypad-1}"
                       "{keypad-plus}{keypad-9}{keypad-0}x{top-left}{esc}q{enter}");
    run_until_text(machine, " 96.5", 1);
    ab_machine_destroy(machine);
}

TEST(a_program_comes_back_from_tape_through_a_saved_state) {
    for (size_t i = 0; i < 2; i++) {
        ab_machine *machine = boot(setups[i][0], setups[i][1]);
        assert_true(ab_machine_insert(machine, "tape", "blank", (ab_bytes){0}, false, NULL));
        type_text(machine, "1 print 6*7\nsave\"six\"\nnew\nload\n");
        run_seconds(machine, 3);
        assert_true(ab_machine_is_loading(machine));
        assert_int_not_equal(ab_machine_media_revision(machine, "tape"), 0);
        machine = save_and_restore(machine);
        type_text(machine, "run\n");
        run_until_text(machine, "run\n 42", 60);
        assert_screen_shows(machine, "found six");
        ab_machine_destroy(machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_keys_make_a_ghost_and_the_matrix_reads_both_ways),
        cmocka_unit_test(only_shift_lock_pulls_down_a_row_that_is_driven_high),
        cmocka_unit_test(the_c128_has_three_more_columns_and_two_more_latching_keys),
        cmocka_unit_test(restore_gives_one_nmi_for_each_press),
        cmocka_unit_test(a_joystick_pulls_its_lines_down_whatever_drives_them),
        cmocka_unit_test(port_a_chooses_the_paddles),
        cmocka_unit_test(a_driver_that_looks_once_a_frame_gets_all_of_a_fast_move),
        cmocka_unit_test(the_light_pen_gives_the_sprite_position_of_its_pixel),
        cmocka_unit_test(port_b_can_trigger_the_light_pen),
        cmocka_unit_test(typing_gives_each_character_and_named_code),
        cmocka_unit_test(the_c128s_own_keys_reach_its_editor),
        cmocka_unit_test(a_program_comes_back_from_tape_through_a_saved_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
