#include "support/c128_rig.h"

enum { VDC_WIDTH = 720 };

static ab_machine *boot(const char *options) {
    ab_config config = test_config("c128", AB_FIRMWARE_ORIGINAL, options);
    assert_true(ab_config_set(&config, "drive8", "none", NULL));
    ab_machine *machine = create_machine(&config);
    run_until_ready(machine, 5);
    return machine;
}

static void set_vdc(C128 *c128, VdcRegister index, uint8_t value) {
    c128_poke(c128, 0xD600, (uint8_t)index);
    c128_poke(c128, 0xD601, value);
}

TEST(what_appears_on_the_vdc_brings_it_to_the_front) {
    C128 *c128 = create_bare_c128("c128", "", false);
    start_c128_code(c128, CODE(0xEA));
    set_vdc(c128, VDC_COLUMNS, 2);
    set_vdc(c128, VDC_ROWS, 1);
    run_seconds(&c128->machine, 3);
    set_vdc(c128, VDC_DATA, ' ');
    run_seconds(&c128->machine, 0.1);
    assert_int_equal(ab_machine_frame(&c128->machine).width, VICII_WIDTH);
    set_vdc(c128, VDC_DATA, 1);
    run_seconds(&c128->machine, 0.1);
    assert_ptr_equal(ab_machine_frame(&c128->machine).palette, vdc_palette);
    ab_text_screen screen;
    ab_machine_text_screen(&c128->machine, &screen);
    assert_int_equal(screen.columns, 2);
    assert_int_equal(screen.rows, 1);
    ab_machine_destroy(&c128->machine);
}

TEST(the_prompt_of_cpm_is_found_above_its_status_line) {
    static const uint8_t screen_codes[] = {1, '>', ' ', ' ', ' ', ' ', ' ', ' ', 18, ' ', 1, '0'};
    C128 *c128 = create_bare_c128("c128", "", false);
    set_vdc(c128, VDC_COLUMNS, 4);
    set_vdc(c128, VDC_ROWS, 3);
    set_vdc(c128, VDC_FONT, 0x20);
    assert_false(c128_shows_cpm_prompt(c128));
    for (size_t i = 0; i < sizeof screen_codes; i++) {
        set_vdc(c128, VDC_DATA, screen_codes[i]);
    }
    assert_true(c128_shows_cpm_prompt(c128));
    set_vdc(c128, VDC_UPDATE_ADDRESS + 1, 2);
    set_vdc(c128, VDC_DATA, 4);
    assert_false(c128_shows_cpm_prompt(c128));
    ab_machine_destroy(&c128->machine);
}

TEST(the_live_screen_follows_the_editor) {
    ab_machine *machine = boot("");
    type_text(machine, "graphic5:print\"wide\"\n");
    run_until_text(machine, "wide\n", 2);
    assert_int_equal(ab_machine_frame(machine).width, VDC_WIDTH);
    machine = save_and_restore(machine);
    assert_int_equal(ab_machine_frame(machine).width, VDC_WIDTH);
    type_text(machine, "graphic0:print\"narrow\"\n");
    run_until_text(machine, "\nnarrow\n", 2);
    assert_int_equal(ab_machine_frame(machine).width, VICII_WIDTH);
    ab_machine_destroy(machine);
}

TEST(a_screen_that_is_asked_for_stays) {
    ab_machine *machine = boot("columns=80 screen=40");
    run_seconds(machine, 2);
    assert_false(ab_machine_screen_shows(machine, "ready"));
    ab_machine_destroy(machine);
}

TEST(both_screens_share_a_frame_and_a_text) {
    ab_machine *machine = boot("screen=both");
    type_text(machine, "graphic5:print chr$(14)\"a\"chr$(194)chr$(18)\"c\"\n");
    run_until_text(machine, "abc", 1);
    machine = save_and_restore(machine);
    ab_frame frame = ab_machine_frame(machine);
    assert_int_equal(frame.width, 2 * VICII_WIDTH + VDC_WIDTH);
    ab_text_screen screen;
    ab_machine_text_screen(machine, &screen);
    assert_int_equal(screen.rows, 50);
    assert_screen_shows(machine, "basic v7.0");
    assert_int_equal(frame.palette[screen.cells[0][0].paper],
                     frame.palette[frame.pixels[40 * frame.stride + 70]]);
    const ab_text_cell *row = screen.cells[25];
    assert_int_equal(row[0].character, 'a');
    assert_int_equal(row[1].character, 'B');
    assert_int_equal(row[2].paper, row[1].ink);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_appears_on_the_vdc_brings_it_to_the_front),
        cmocka_unit_test(the_prompt_of_cpm_is_found_above_its_status_line),
        cmocka_unit_test(the_live_screen_follows_the_editor),
        cmocka_unit_test(a_screen_that_is_asked_for_stays),
        cmocka_unit_test(both_screens_share_a_frame_and_a_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
