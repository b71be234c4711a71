/* The VIC-20's wiring, as programs see it. */
#include "core/base.h"
#include "support/machine.h"

#include <string.h>

enum { CODE = 0x033C };

static ab_machine *boot(const char *options) {
    return boot_vic20(AB_FIRMWARE_BUILTIN, options);
}

/* A read by the processor, with its side effects. */
static unsigned guest_peek(ab_machine *machine, uint16_t address) {
    const uint8_t code[] = {0xAD, (uint8_t)address, (uint8_t)(address >> 8), 0x85, 0xFB, 0x60};
    poke_bytes(machine, CODE, code, sizeof code);
    type_text(machine, "sys828\n");
    run_until_ready(machine, 1);
    return ab_machine_peek(machine, 0xFB);
}

TEST(each_expansion_fills_its_blocks) {
    static const uint16_t probes[] = {0x0400, 0x2000, 0x4000, 0x7FFF, 0xA000};
    static const char *const expansions[][2] = {{"ram=0", "-----"},   {"ram=3k", "r----"},
                                                {"ram=8k", "-r---"},  {"ram=16k", "-rr--"},
                                                {"ram=24k", "-rrr-"}, {"ram=all", "rrrrr"}};
    for (size_t i = 0; i < COUNT_OF(expansions); i++) {
        ab_machine *machine = boot(expansions[i][0]);
        char found[COUNT_OF(probes) + 1] = "";
        for (size_t probe = 0; probe < COUNT_OF(probes); probe++) {
            ab_machine_poke(machine, probes[probe], 0x5A);
            found[probe] = ab_machine_peek(machine, probes[probe]) == 0x5A ? 'r' : '-';
        }
        assert_string_equal(found, expansions[i][1]);
        ab_machine_destroy(machine);
    }
}

TEST(empty_space_floats_and_colour_ram_holds_four_bits) {
    ab_machine *machine = boot("");
    assert_int_equal(guest_peek(machine, 0x4567), 0x45);
    ab_machine_poke(machine, 0x9400, 0xFA);
    assert_int_equal(ab_machine_peek(machine, 0x9400), 0x0A);
    ab_machine_destroy(machine);
}

TEST(georam_shows_one_page_at_a_time) {
    ab_machine *machine = boot("georam=512k");
    ab_machine_poke(machine, 0x9810, 1);
    ab_machine_poke(machine, 0x9FFF, 31);
    ab_machine_poke(machine, 0x9810, 2);
    machine = save_and_restore(machine);
    assert_int_equal(ab_machine_peek(machine, 0x9810), 2);
    ab_machine_poke(machine, 0x9FFF, 32);
    assert_int_equal(ab_machine_peek(machine, 0x9810), 1);
    ab_machine_destroy(machine);
}

TEST(the_first_joystick_is_spread_over_both_vias) {
    ab_machine *machine = boot("");
    ab_machine_joystick(machine, 0, AB_JOYSTICK_UP | AB_JOYSTICK_LEFT | AB_JOYSTICK_FIRE);
    assert_int_equal(guest_peek(machine, 0x911F) & 0x3C, 0x08);
    ab_machine_joystick(machine, 0, 0);
    type_text(machine, "10 poke 37154,127:print peek(37152) and 128;:if peek(37152)>127 then 10\n");
    type_text(machine, "run\n");
    run_until_text(machine, " 128  128", 1);
    ab_machine_joystick(machine, 0, AB_JOYSTICK_RIGHT);
    run_until_ready(machine, 1);
    ab_machine_destroy(machine);
}

TEST(the_second_joystick_is_on_the_user_port) {
    ab_machine *machine = boot("");
    ab_machine_joystick(machine, 1, AB_JOYSTICK_DOWN | AB_JOYSTICK_RIGHT | AB_JOYSTICK_FIRE);
    assert_int_equal(guest_peek(machine, 0x9110), 0xFF & ~(0x08 | 0x80 | 0x20));
    ab_machine_destroy(machine);
}

TEST(paddles_and_the_light_pen_are_read_through_the_vic) {
    ab_machine *machine = boot("");
    assert_int_equal(guest_peek(machine, 0x9008), 255);
    ab_machine_paddle(machine, 0, 17, true);
    ab_machine_paddle(machine, 1, 99, false);
    ab_machine_light_pen(machine, 48 + 80, 48 + 100, false);
    assert_int_equal(guest_peek(machine, 0x9008), 17);
    assert_int_equal(guest_peek(machine, 0x9009), 99);
    assert_int_equal(guest_peek(machine, 0x9111) & 0x10, 0);
    assert_int_equal(guest_peek(machine, 0x9006), 47 + 40);
    assert_int_equal(guest_peek(machine, 0x9007), 38 + 50);
    ab_machine_destroy(machine);
}

TEST(three_keys_on_a_rectangle_show_the_fourth) {
    ab_machine *machine = boot("");
    /* Selects the column of 1 and 3, and keeps reading the rows. */
    const uint8_t code[] = {0x78, 0xA9, 0xFE, 0x8D, 0x20, 0x91, 0xAD,
                            0x21, 0x91, 0x85, 0xFB, 0x4C, 0x42, 0x03};
    poke_bytes(machine, CODE, code, sizeof code);
    type_text(machine, "sys828\n");
    static const char *const keys[] = {"1", "left-arrow", "w"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        assert_true(ab_machine_key(machine, keys[i], true));
        run_seconds(machine, 1.2);
        assert_int_equal(ab_machine_peek(machine, 0xFB), i < 2 ? 0xFE : 0xFC);
    }
    ab_machine_destroy(machine);
}

static void stop_and_restore_end_a_program(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    type_text(machine, "poke 36879,8:wait 0,0\n{restore}");
    run_seconds(machine, 0.2);
    assert_int_equal(ab_machine_peek(machine, 0x900F), 8);
    type_text(machine, "{stop+restore}");
    run_until_ready(machine, 1);
    assert_int_equal(ab_machine_peek(machine, 0x900F), 27);
    ab_machine_destroy(machine);
}

static ab_stop run_to_next_stop(ab_machine *machine) {
    ab_stop stop = AB_STOP_FRAME;
    for (int frame = 0; frame < 200 && stop == AB_STOP_FRAME; frame++) {
        stop = ab_machine_run(machine, AB_FOREVER);
    }
    return stop;
}

TEST(a_jam_is_reported_once_and_reset_ends_it) {
    ab_machine *machine = boot("");
    assert_true(ab_machine_type(machine, "poke 828,2:sys 828\n", NULL));
    assert_int_equal(run_to_next_stop(machine), AB_STOP_JAMMED);
    assert_non_null(strstr(ab_machine_stop_message(machine), "$033C"));
    assert_int_equal(run_to_next_stop(machine), AB_STOP_FRAME);
    ab_machine_reset(machine);
    run_until_ready(machine, 3);
    ab_machine_destroy(machine);
}

TEST(a_call_into_the_middle_of_the_rom_names_the_address) {
    ab_machine *machine = boot("");
    assert_true(ab_machine_type(machine, "sys 59000\n", NULL));
    assert_int_equal(run_to_next_stop(machine), AB_STOP_UNSUPPORTED);
    assert_non_null(strstr(ab_machine_stop_message(machine), "$E678"));
    assert_non_null(strstr(ab_machine_stop_message(machine), "roms import"));
    ab_machine_destroy(machine);
}

TEST(the_debug_register_stops_the_run_only_when_asked_to) {
    for (int enabled = 0; enabled < 2; enabled++) {
        ab_config config = test_config("vic20", AB_FIRMWARE_BUILTIN, "");
        config.debug_cart = enabled;
        ab_machine *machine = create_machine(&config);
        assert_true(ab_machine_type(machine, "poke 37135,42\n", NULL));
        assert_int_equal(run_to_next_stop(machine), enabled ? AB_STOP_DEBUG_CART : AB_STOP_FRAME);
        assert_int_equal(ab_machine_debug_code(machine), enabled ? 42 : 0);
        ab_machine_destroy(machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_expansion_fills_its_blocks),
        cmocka_unit_test(empty_space_floats_and_colour_ram_holds_four_bits),
        cmocka_unit_test(georam_shows_one_page_at_a_time),
        cmocka_unit_test(the_first_joystick_is_spread_over_both_vias),
        cmocka_unit_test(the_second_joystick_is_on_the_user_port),
        cmocka_unit_test(paddles_and_the_light_pen_are_read_through_the_vic),
        cmocka_unit_test(three_keys_on_a_rectangle_show_the_fourth),
        ON_BOTH_FIRMWARES(stop_and_restore_end_a_program),
        cmocka_unit_test(a_jam_is_reported_once_and_reset_ends_it),
        cmocka_unit_test(a_call_into_the_middle_of_the_rom_names_the_address),
        cmocka_unit_test(the_debug_register_stops_the_run_only_when_asked_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
