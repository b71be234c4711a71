/* The tape deck, as a program finds it at the 8255. No original ROM is needed. */
#include "machines/cpc/cpc.h"
#include "support/stand_in_roms.h"

enum { PORT_B = 0xF500, PORT_C = 0xF600, CONTROL = 0xF700, MOTOR = 0x10, TAPE_OUT = 0x20 };

static ab_machine *create_with(ab_bytes tape) {
    static const uint8_t halt[] = {0xF3, 0x76};
    ab_machine *machine = create_stand_in_cpc("cpc464", "", (ab_bytes){halt, sizeof halt});
    assert_true(ab_machine_insert(machine, "tape", "a.cdt", tape, false, NULL));
    cpc_out(machine, CONTROL, 0x82);
    return machine;
}

static void run_cycles(ab_machine *machine, uint64_t cycles) {
    for (uint64_t end = ab_machine_cycle(machine) + cycles; ab_machine_cycle(machine) < end;) {
        ab_machine_run(machine, end);
    }
}

static bool level_after(ab_machine *machine, uint64_t milliseconds) {
    run_cycles(machine, milliseconds * (CPC_CYCLES_PER_SECOND / 1000));
    return cpc_in(machine, PORT_B) & 0x80;
}

TEST(the_tape_moves_unheard_once_the_relay_has_closed) {
    static const uint8_t tone[] = "ZXTape!\x1A\1\0\x12\xB8\x88\4\0"; /* pulses of 10 ms */
    ab_machine *machine = create_with((ab_bytes){tone, sizeof tone - 1});
    cpc_out(machine, PORT_C, MOTOR);
    level_after(machine, 5);
    cpc_out(machine, PORT_C, 0);
    level_after(machine, 20);
    assert_false(ab_machine_is_loading(machine));
    cpc_out(machine, PORT_C, MOTOR);
    level_after(machine, 1000);
    cpc_out(machine, PORT_C, 0);
    level_after(machine, 5);
    cpc_out(machine, PORT_C, MOTOR);
    assert_false(level_after(machine, 2003));
    assert_true(level_after(machine, 4));
    assert_false(level_after(machine, 10));
    assert_true(level_after(machine, 10));
    assert_true(ab_machine_is_loading(machine));
    level_after(machine, 1100);
    assert_false(ab_machine_is_loading(machine));
    ab_machine_destroy(machine);
}

TEST(a_tone_is_recorded_when_the_motor_stops) {
    ab_machine *machine = create_with((ab_bytes){0});
    cpc_out(machine, PORT_C, MOTOR);
    level_after(machine, 20);
    for (unsigned edge = 0; edge < 600; edge++) {
        cpc_out(machine, PORT_C, edge % 2 ? MOTOR : MOTOR | TAPE_OUT);
        run_cycles(machine, 800);
    }
    assert_int_equal(ab_machine_media_revision(machine, "tape"), 0);
    cpc_out(machine, PORT_C, 0);
    level_after(machine, 20);
    assert_int_equal(ab_machine_media_revision(machine, "tape"), 1);
    ab_buffer image = {0};
    assert_true(ab_machine_export(machine, "tape", &image, NULL));
    assert_memory_equal(image.data + 10, "\x20\xB8\x0B\x2B\1\0\0\0\1\x13\xFF\xBC\2\xBC\2", 15);
    ab_buffer_free(&image);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tape_moves_unheard_once_the_relay_has_closed),
        cmocka_unit_test(a_tone_is_recorded_when_the_motor_stops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
