#include "core/base.h"
#include "support/machine.h"

#include <string.h>

static void every_printable_character_arrives(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    type_text(machine, "{clr}aabb !\"#$%&'()*+,-./0123456789:;<=>?@[£]↑←π♠♥\"xyz");
    run_seconds(machine, 0.1);
    assert_screen_shows(machine, "AABB !\"#$%&'()*+,-./0123456789:;<=>?@[£]↑←π♠♥\"XYZ");
    ab_machine_destroy(machine);
}

static void letter_case_follows_the_character_set(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    type_text(machine, "PRINT chr$(14)\r\n");
    run_until_ready(machine, 1);
    type_text(machine, "{shift+home}Mixed");
    run_seconds(machine, 0.1);
    ab_buffer text = {0};
    ab_machine_screen_text(machine, &text);
    assert_memory_equal(text.data, "Mixed\n\n", 7);
    ab_buffer_free(&text);
    ab_machine_destroy(machine);
}

static void nothing_is_lost_while_the_guest_is_busy(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    type_text(machine, "for i=1 to 4000:next\nprint 111111+222222+333333\n");
    run_until_text(machine, " 666666", 3);
    ab_machine_destroy(machine);
}

static void nothing_is_lost_behind_a_tape_operation(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    assert_true(ab_machine_insert(machine, "tape", "blank", (ab_bytes){0}, false, NULL));
    type_text(machine, "1 print 6*7\nsave\nnew\nload\nrun\n");
    run_until_text(machine, "run\n 42", 60);
    ab_machine_destroy(machine);
}

static void a_long_paste_loses_nothing(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "ram=8k");
    ab_buffer text = {0};
    for (unsigned line = 200; line > 0; line--) {
        buffer_append_format(&text, "%u s=s+%u\n", line, line);
    }
    buffer_append_text(&text, "999 print s\nrun\n");
    type_text(machine, ab_buffer_text(&text));
    run_until_text(machine, " 20100", 3);
    ab_buffer_free(&text);
    ab_machine_destroy(machine);
}

static void instant_taps_of_live_keys_are_seen_in_order(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    for (const char *key = "?\"aab\""; *key; key++) {
        assert_true(ab_machine_character_key(machine, (uint32_t)*key, true));
        assert_true(ab_machine_character_key(machine, (uint32_t)*key, false));
    }
    run_until_text(machine, "?\"aab\"", 1);
    ab_machine_destroy(machine);
}

TEST(a_held_character_does_not_shift_the_next) {
    ab_machine *machine = boot_vic20(AB_FIRMWARE_BUILTIN, "");
    assert_true(ab_machine_character_key(machine, '!', true));
    assert_true(ab_machine_character_key(machine, '5', true));
    run_until_text(machine, "!5", 1);
    ab_machine_release_keys(machine);
    run_seconds(machine, 0.1);
    assert_int_equal(ab_machine_peek(machine, 203), 64);
    ab_machine_destroy(machine);
}

TEST(text_with_a_fault_is_refused_whole) {
    static const char *const cases[][2] = {
        {"abc€", "U+20AC"}, {"a{f9}", "{f9}"}, {"a{f1", "}"}, {"a\xFF", "UTF-8"}};
    ab_machine *machine = boot_vic20(AB_FIRMWARE_BUILTIN, "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ab_error error;
        assert_false(ab_machine_type(machine, cases[i][0], &error));
        assert_non_null(strstr(error.message, cases[i][1]));
        assert_false(ab_machine_is_typing(machine));
    }
    ab_machine_destroy(machine);
}

static void a_program_moves_to_the_start_of_basic(void **state) {
    static const uint8_t program[] = {0x01, 0x10, 0x08, 0x10, 10, 0, 0x99, '7', 0, 0, 0};
    ab_config config = test_config("vic20", firmware_of(state), "ram=8k");
    ab_machine *machine = create_machine(&config);
    assert_true(ab_machine_queue_program(machine, (ab_bytes){program, sizeof program}, NULL));
    type_text(machine, "list\n");
    run_until_text(machine, "10 print7\nready.", 1);
    ab_error error;
    assert_false(
        ab_machine_queue_program(machine, (ab_bytes){(const uint8_t *)"\0\x60x", 3}, &error));
    assert_non_null(strstr(error.message, "no RAM at $6000"));
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(every_printable_character_arrives),
        ON_BOTH_FIRMWARES(letter_case_follows_the_character_set),
        ON_BOTH_FIRMWARES(nothing_is_lost_while_the_guest_is_busy),
        ON_BOTH_FIRMWARES(nothing_is_lost_behind_a_tape_operation),
        ON_BOTH_FIRMWARES(a_long_paste_loses_nothing),
        ON_BOTH_FIRMWARES(instant_taps_of_live_keys_are_seen_in_order),
        cmocka_unit_test(a_held_character_does_not_shift_the_next),
        cmocka_unit_test(text_with_a_fault_is_refused_whole),
        ON_BOTH_FIRMWARES(a_program_moves_to_the_start_of_basic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
