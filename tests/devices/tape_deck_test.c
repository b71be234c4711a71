#include "devices/tape_deck.h"

#include "support/tape.h"

enum { SECOND = 1000000, WAVE = 400, WAVES = 1000 };

typedef struct Rig {
    TapeDeck deck;
    Cycle now;
} Rig;

static void watch_sense(Rig *rig, Cycle duration, Cycle period) {
    for (Cycle end = rig->now + duration; rig->now < end; rig->now += period) {
        tape_deck_sense(&rig->deck, rig->now);
    }
}

/* A tape of one tone, with the key down and the motor on. */
static void set_up(Rig *rig, bool write_protected) {
    Tape tape = {0};
    for (unsigned i = 0; i < WAVES; i++) {
        tape_append_wave(&tape, WAVE);
    }
    ab_buffer image = finish_tap(&tape);
    rig->now = 0;
    tape_deck_init(&rig->deck, cbm_tape_format(TAP_VIC20, false), SECOND);
    assert_true(tape_deck_insert(&rig->deck, ab_buffer_bytes(&image), write_protected, NULL));
    ab_buffer_free(&image);
    watch_sense(rig, SECOND, 16000);
    assert_false(rig->deck.key_down);
    watch_sense(rig, SECOND / 10, 60);
    assert_true(rig->deck.key_down);
    tape_deck_set_motor(&rig->deck, true, rig->now);
}

static unsigned play_out(Rig *rig) {
    unsigned edges = 0;
    for (; tape_deck_next_event(&rig->deck) != CYCLE_NEVER; edges++) {
        rig->now = tape_deck_next_event(&rig->deck);
        tape_deck_advance(&rig->deck, rig->now);
    }
    return edges;
}

static void write_waves(Rig *rig, unsigned count, Cycle high, Cycle low) {
    for (unsigned i = 0; i < count; i++) {
        tape_deck_write(&rig->deck, true, rig->now);
        tape_deck_write(&rig->deck, false, rig->now + high);
        rig->now += high + low;
    }
}

static void restart_motor(Rig *rig) {
    tape_deck_set_motor(&rig->deck, false, rig->now);
    tape_deck_set_motor(&rig->deck, true, rig->now);
}

static void pass_through_state(Rig *rig) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    tape_deck_state(&rig->deck, &io);
    tape_deck_free(&rig->deck);
    tape_deck_init(&rig->deck, cbm_tape_format(TAP_VIC20, false), SECOND);
    io = state_for_loading(ab_buffer_bytes(&saved), NULL);
    tape_deck_state(&rig->deck, &io);
    assert_false(io.failed);
    ab_buffer_free(&saved);
}

TEST(the_tape_moves_only_while_the_guest_listens) {
    Rig rig;
    set_up(&rig, false);
    assert_false(tape_deck_is_busy(&rig.deck));
    tape_deck_poll(&rig.deck, rig.now);
    assert_true(tape_deck_is_busy(&rig.deck));
    assert_int_equal(tape_deck_next_event(&rig.deck), rig.now + WAVE / 2);
    assert_int_equal(play_out(&rig), SECOND / 10 / (WAVE / 2));
    tape_deck_free(&rig.deck);
}

TEST(the_motor_stops_within_a_span) {
    Rig rig;
    set_up(&rig, false);
    tape_deck_set_interrupt_enabled(&rig.deck, true, rig.now);
    tape_deck_set_motor(&rig.deck, false, rig.now + 250);
    assert_int_equal(tape_deck_next_event(&rig.deck), CYCLE_NEVER);
    pass_through_state(&rig);
    tape_deck_set_motor(&rig.deck, true, rig.now + 9000);
    assert_false(tape_deck_advance(&rig.deck, rig.now + 9149));
    assert_true(tape_deck_advance(&rig.deck, rig.now + 9150));
    tape_deck_free(&rig.deck);
}

TEST(the_tape_is_wound_back_once_a_start) {
    Rig rig;
    set_up(&rig, false);
    tape_deck_set_interrupt_enabled(&rig.deck, true, rig.now);
    assert_int_equal(play_out(&rig), 4 * WAVES);
    restart_motor(&rig);
    assert_int_equal(play_out(&rig), 2 * WAVES);
    tape_deck_free(&rig.deck);
}

TEST(the_key_comes_up_for_a_guest_that_waits_for_that) {
    Rig rig;
    set_up(&rig, false);
    for (Cycle end = rig.now + 2 * SECOND; tape_deck_sense(&rig.deck, rig.now); rig.now += 20) {
        assert_true(rig.now < end);
    }
    tape_deck_free(&rig.deck);
}

TEST(keyboard_scans_record_nothing) {
    Rig rig;
    set_up(&rig, false);
    write_waves(&rig, 2000, 300, 16000);
    write_waves(&rig, 2000, 12, 12);
    for (unsigned turn = 0; turn < 2000; turn++) {
        write_waves(&rig, 1, 200, 200);
        tape_deck_sense(&rig.deck, rig.now);
    }
    restart_motor(&rig);
    assert_int_equal(rig.deck.revision, 0);
    tape_deck_free(&rig.deck);
}

TEST(a_recording_is_added_at_the_end) {
    Rig rig;
    set_up(&rig, false);
    write_waves(&rig, 400, 160, 160);
    pass_through_state(&rig);
    write_waves(&rig, 2, 320, 320);
    assert_true(tape_deck_is_busy(&rig.deck));
    assert_int_equal(rig.deck.revision, 0);
    play_out(&rig);
    assert_int_equal(rig.deck.revision, 1);
    pass_through_state(&rig);

    ab_buffer image = {0};
    TapHeader header;
    assert_true(tape_deck_export(&rig.deck, &image, NULL));
    assert_true(tap_parse_header(ab_buffer_bytes(&image), &header, NULL));
    assert_int_equal(header.pulses.data[WAVES - 1], WAVE / 8);
    assert_int_equal(header.pulses.data[WAVES], 320 / 8);
    assert_int_equal(header.pulses.data[WAVES + 399], 320 / 8);
    assert_int_equal(header.pulses.data[WAVES + 400], 640 / 8);
    ab_buffer_free(&image);
    tape_deck_free(&rig.deck);
}

TEST(the_tape_is_wound_to_the_latest_header) {
    Rig rig;
    set_up(&rig, false);
    for (unsigned file = 0; file < 2; file++) {
        TapeCursor header = tape_end(&rig.deck.tape);
        write_waves(&rig, 2000, 160, 160);
        restart_motor(&rig);
        write_waves(&rig, 400, 160, 160);
        restart_motor(&rig);
        assert_int_equal(rig.deck.cursor.place, header.place);
    }
    tape_deck_free(&rig.deck);
}

TEST(protection_and_a_failed_insertion_change_nothing) {
    Rig rig;
    set_up(&rig, true);
    size_t size = rig.deck.tape.words.size;
    write_waves(&rig, 400, 160, 160);
    restart_motor(&rig);
    assert_false(tape_deck_insert(&rig.deck, bytes_of_text("no tape"), false, NULL));
    assert_int_equal(rig.deck.revision, 0);
    assert_int_equal(rig.deck.tape.words.size, size);
    tape_deck_eject(&rig.deck);
    watch_sense(&rig, SECOND / 10, 60);
    assert_false(rig.deck.key_down);
    tape_deck_free(&rig.deck);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tape_moves_only_while_the_guest_listens),
        cmocka_unit_test(the_motor_stops_within_a_span),
        cmocka_unit_test(the_tape_is_wound_back_once_a_start),
        cmocka_unit_test(the_key_comes_up_for_a_guest_that_waits_for_that),
        cmocka_unit_test(keyboard_scans_record_nothing),
        cmocka_unit_test(a_recording_is_added_at_the_end),
        cmocka_unit_test(the_tape_is_wound_to_the_latest_header),
        cmocka_unit_test(protection_and_a_failed_insertion_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
