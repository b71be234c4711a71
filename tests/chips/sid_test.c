/* What a program can read from the SID, and that shortcuts and states change nothing. */
#include "chips/sid/noise.h"
#include "support/sid_rig.h"

#include <stdio.h>
#include <string.h>

static SidRig rig;
static SidRig twin;

static void control(unsigned value) {
    sid_rig_set(&rig, VOICE_3 + SID_CONTROL, value);
}

static uint8_t osc3(Cycle cycles) {
    return sid_rig_read_after(&rig, SID_OSC3, cycles);
}

static uint8_t env3(Cycle cycles) {
    return sid_rig_read_after(&rig, SID_ENV3, cycles);
}

/* Voice 3 starts from phase 0. */
static void start_wave(SidModel model, unsigned waveform, unsigned frequency) {
    sid_rig_start(&rig, model, false);
    control(SID_TEST);
    sid_rig_set_word(&rig, VOICE_3, frequency);
    rig.now += 10;
    control(waveform);
}

static Cycle cycles_until_level(uint8_t level) {
    Cycle start = rig.now;
    while (env3(1) != level) {
        assert_true(rig.now - start < 100000);
    }
    return rig.now - start;
}

TEST(the_phase_starts_at_555555_and_survives_a_reset) {
    sid_rig_start(&rig, SID_6581, false);
    control(SAWTOOTH);
    assert_int_equal(osc3(4), 0x55);
    sid_rig_set_word(&rig, VOICE_3, 0x1000);
    sid_reset(&rig.sid, rig.now += 32);
    control(SAWTOOTH);
    assert_int_equal(osc3(100), 0x57);
}

TEST(ramps_are_a_cycle_later_on_the_8580_but_the_pulse_is_not) {
    for (SidModel model = SID_6581; model <= SID_8580; model++) {
        Cycle late = model == SID_8580;
        start_wave(model, SAWTOOTH, 0x1000);
        assert_int_equal(osc3(15 + late), 0);
        assert_int_equal(osc3(1), 1);
        start_wave(model, TRIANGLE, 0x1000);
        assert_int_equal(osc3(2048 + 7 + late), 0xFF);
        assert_int_equal(osc3(1), 0xFE);
        start_wave(model, PULSE, 0x1000);
        sid_rig_set_word(&rig, VOICE_3 + SID_WIDTH_LOW, 0xF100);
        assert_int_equal(osc3(256), 0);
        assert_int_equal(osc3(1), 0xFF);
    }
}

TEST(the_voice_before_synchronises_and_ring_modulates) {
    start_wave(SID_6581, SAWTOOTH | SID_SYNC, 0x1000);
    sid_rig_set(&rig, VOICE_2 + SID_CONTROL, SID_TEST);
    sid_rig_set(&rig, VOICE_2 + SID_CONTROL, 0);
    sid_rig_set_word(&rig, VOICE_2, 0x8000);
    assert_int_equal(osc3(255), 15);
    assert_int_equal(osc3(1), 0);
    assert_int_equal(osc3(511), 31);
    assert_int_equal(osc3(1), 0);
    control(TRIANGLE | SID_RING);
    assert_int_equal(osc3(255), 31);
    assert_int_equal(osc3(1), 0xFF - 32);
}

TEST(noise_shifts_two_cycles_after_bit_19_rises_and_has_the_longest_period) {
    start_wave(SID_6581, NOISE, 0x8000);
    rig.sid.oscillators.voice[2].noise = 1;
    assert_int_equal(osc3(17), 1);
    assert_int_equal(osc3(1), 0);
    assert_int_equal(osc3(32), 2);
    assert_int_equal(sid_noise_shift(1, SID_NOISE_ONES), 1);
    assert_int_not_equal(sid_noise_shift(1, SID_NOISE_ONES / 47), 1);
    assert_int_not_equal(sid_noise_shift(1, 47), 1);
}

TEST(another_waveform_locks_the_noise_up_until_the_test_bit_refills_it) {
    for (SidModel model = SID_6581; model <= SID_8580; model++) {
        start_wave(model, NOISE | TRIANGLE, 0x4000);
        rig.now += 20000;
        control(NOISE);
        assert_int_equal(osc3(1000) | osc3(1000), 0);
        control(NOISE | SID_TEST);
        assert_int_equal(osc3(40000), 0);
        assert_int_equal(osc3(model == SID_6581 ? 1000000 : 11000000), 0xFF);
        control(NOISE);
        assert_int_equal(osc3(1), 0xFE);
    }
}

/* Expected: OSC3 of real chips, two to five shifts after a change from all ones. */
TEST(releasing_the_test_bit_writes_back_as_on_real_chips) {
    static const struct {
        SidModel model;
        uint8_t before;
        uint8_t after;
        uint32_t expected;
    } cases[] = {
        {SID_6581, 0xF0, 0x80, 0xFEFCFCFC}, {SID_6581, 0x90, 0xC0, 0xFEFCFCFC},
        {SID_6581, 0xA0, 0x90, 0xFE6CD8B5}, {SID_6581, 0xB0, 0x90, 0x6C489191},
        {SID_6581, 0xD0, 0xC0, 0xFCF8F4F8}, {SID_6581, 0xD0, 0xE0, 0xFC68D0B1},
        {SID_8580, 0x80, 0xF0, 0xFE6CD8B5}, {SID_8580, 0xA0, 0x90, 0x6C489191},
        {SID_8580, 0xC0, 0xA0, 0xFE6CD8B5}, {SID_8580, 0xC0, 0x90, 0xFC68D8B1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start_wave(cases[i].model, NOISE | SID_TEST, 0);
        control(cases[i].before | SID_TEST);
        rig.sid.oscillators.voice[2].noise = SID_NOISE_ONES;
        control(cases[i].after);
        rig.now += 10;
        uint32_t found = 0;
        for (unsigned shift = 0; shift < 4; shift++) {
            control(NOISE | SID_TEST);
            control(NOISE);
            found = found << 8 | osc3(4);
        }
        assert_int_equal(found, cases[i].expected);
    }
}

TEST(running_noise_with_a_high_pulse_loses_all_bits_on_the_6581_and_two_on_the_8580) {
    for (SidModel model = SID_6581; model <= SID_8580; model++) {
        start_wave(model, NOISE | PULSE, 1);
        rig.sid.oscillators.voice[2].noise = SID_NOISE_ONES;
        assert_int_equal(osc3(4), model == SID_6581 ? 0 : 0xF8);
        control(NOISE);
        assert_int_equal(osc3(4), model == SID_6581 ? 0 : 0xFC);
    }
}

TEST(a_combined_sawtooth_clears_the_top_of_the_phase_only_on_the_6581) {
    for (SidModel model = SID_6581; model <= SID_8580; model++) {
        start_wave(model, SAWTOOTH, 0x1000);
        rig.now += 0x900;
        control(SAWTOOTH | TRIANGLE);
        rig.now += 4;
        control(SAWTOOTH);
        assert_int_equal(osc3(4), model == SID_6581 ? 0x10 : 0x90);
    }
}

TEST(combined_waveforms_are_close_to_those_of_real_chips) {
    enum { LOAD_ADDRESS_SIZE = 2, FIRST_SAMPLE = 4 };
    static const unsigned waveforms[] = {0x30, 0x50, 0x60, 0x70};
    for (unsigned i = 0; i < 2 * COUNT_OF(waveforms); i++) {
        SidModel model = i % 2 ? SID_8580 : SID_6581;
        char path[100];
        snprintf(path, sizeof path, "VICE-testprogs/SID/resid-test/oscsample0-%swf%02x.dat",
                 model == SID_8580 ? "8580" : "6581", waveforms[i / 2]);
        ab_buffer real = {0};
        if (!read_outside_file("ACHTBIT_SUITES", path, &real)) {
            skip();
        }
        start_wave(model, waveforms[i / 2], 0x1000);
        rig.now += FIRST_SAMPLE - (model == SID_6581);
        unsigned equal = 0;
        for (size_t at = LOAD_ADDRESS_SIZE + FIRST_SAMPLE; at < real.size; at++) {
            equal += osc3(1) == real.data[at];
        }
        assert_in_range(100 * equal / SID_WAVE_VALUES, model == SID_6581 ? 96 : 87, 100);
        ab_buffer_free(&real);
    }
}

TEST(without_a_waveform_the_output_is_held_and_then_fades) {
    start_wave(SID_6581, PULSE, 0);
    control(0);
    assert_int_equal(osc3(20000), 0xFF);
    assert_int_equal(osc3(2000000), 0);
}

TEST(write_only_registers_give_the_last_byte_on_the_bus_until_it_fades) {
    for (SidModel model = SID_6581; model <= SID_8580; model++) {
        sid_rig_start(&rig, model, false);
        sid_rig_set(&rig, 31, 0xA5);
        assert_int_equal(sid_rig_read_after(&rig, 0, 7000), 0xA5);
        assert_int_equal(sid_rig_read_after(&rig, 0, 1000), model == SID_6581 ? 0 : 0xA5);
        rig.sid.pots[1] = 0x42;
        assert_int_equal(sid_rig_read_after(&rig, SID_REGISTERS + SID_POT_Y, 4), 0x42);
        assert_int_equal(sid_rig_read_after(&rig, 29, 4), 0x42);
        assert_int_equal(sid_rig_read_after(&rig, 29, 1000000), 0);
    }
}

TEST(attack_and_release_take_the_times_of_the_data_sheet) {
    static const Cycle attack_ms[16] = {2,   8,   16,  24,  38,   56,   68,   80,
                                        100, 250, 500, 800, 1000, 3000, 5000, 8000};
    /* The sheet rounds the shortest, 2.3 ms, too much. */
    for (unsigned rate = 1; rate < 16; rate++) {
        Cycle percent = attack_ms[rate] * 10;
        sid_rig_start(&rig, SID_6581, false);
        sid_rig_set_word(&rig, VOICE_3 + SID_ATTACK_DECAY, 0xF000 | rate * 0x111);
        control(SID_GATE);
        assert_in_range(env3(97 * percent), 0xF0, 0xFE);
        assert_int_equal(env3(6 * percent), 0xFF);
        control(0);
        assert_in_range(env3(285 * percent), 1, 2);
        assert_int_equal(env3(25 * percent), 0);
    }
}

TEST(the_decay_ends_at_the_sustain_level_and_never_climbs_to_it) {
    sid_rig_start(&rig, SID_6581, false);
    sid_rig_set(&rig, VOICE_3 + SID_SUSTAIN_RELEASE, 0xA0);
    control(SID_GATE);
    assert_int_equal(env3(50000), 0xAA);
    sid_rig_set(&rig, VOICE_3 + SID_SUSTAIN_RELEASE, 0x30);
    assert_int_equal(env3(50000), 0x33);
    sid_rig_set(&rig, VOICE_3 + SID_SUSTAIN_RELEASE, 0x40);
    assert_int_equal(env3(50000), 0);
}

TEST(a_note_is_late_if_the_rate_counter_has_passed_its_period) {
    sid_rig_start(&rig, SID_6581, false);
    sid_rig_set(&rig, VOICE_3 + SID_SUSTAIN_RELEASE, 0x0F);
    rig.now += 100;
    control(SID_GATE);
    assert_int_equal(cycles_until_level(1), 32767 - 100 + 9 + 4);
    assert_int_equal(cycles_until_level(2), 9);
}

TEST(a_note_begins_with_one_cycle_at_the_decay_rate) {
    for (Cycle wait = 7; wait <= 9; wait++) {
        sid_rig_start(&rig, SID_6581, false);
        sid_rig_set(&rig, VOICE_3 + SID_ATTACK_DECAY, 0x01);
        rig.now += wait;
        control(SID_GATE);
        assert_int_equal(cycles_until_level(1), 13 - wait + (wait == 8 ? 32767 : 0));
    }
}

TEST(a_short_gate_wraps_the_level_either_way) {
    sid_rig_start(&rig, SID_6581, false);
    sid_rig_set_word(&rig, VOICE_3 + SID_ATTACK_DECAY, 0x7777);
    control(SID_GATE);
    rig.now += 6;
    control(0);
    assert_int_equal(env3(320), 0xFF);
    control(SID_GATE);
    assert_int_equal(env3(320), 0);
    assert_int_equal(env3(5000), 0);
}

static ab_buffer state_of(SidRig *source) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    sid_state(&source->sid, &io, source->now);
    return saved;
}

static bool load_state(SidRig *target, const ab_buffer *saved) {
    SidModel model = target->sid.make.model;
    memset(&target->sid, 0, sizeof target->sid);
    sid_init(&target->sid, model, &target->audio, false);
    StateIo io = state_for_loading((ab_bytes){saved->data, saved->size}, NULL);
    sid_state(&target->sid, &io, target->now);
    return !io.failed;
}

/* Favours short envelopes, so that voices both sound and fall silent. */
static void write_at_random(uint32_t *seed) {
    unsigned address = next_random(seed) % (SID_VOLUME + 1);
    unsigned value = next_random(seed) & 0xFF;
    if (next_random(seed) % 3 == 0) {
        address = next_random(seed) % SID_VOICES * SID_VOICE_REGISTERS + SID_CONTROL;
        value &= next_random(seed);
    } else if (address < SID_CUTOFF_LOW && address % SID_VOICE_REGISTERS > SID_CONTROL) {
        value &= address % SID_VOICE_REGISTERS == SID_ATTACK_DECAY ? 0x11 : 0xF1;
    }
    sid_rig_set(&rig, address, value);
    sid_rig_set(&twin, address, value);
}

TEST(the_plain_path_gives_the_same_samples_and_states) {
    for (uint32_t round = 1; round <= 6; round++) {
        uint32_t seed = round;
        sid_rig_start(&rig, round % 2 ? SID_8580 : SID_6581, false);
        sid_rig_start(&twin, rig.sid.make.model, true);
        while (rig.now < 500000) {
            write_at_random(&seed);
            Cycle cycles = 1 + next_random(&seed) % (2U << next_random(&seed) % 14);
            sid_rig_play(&rig, cycles);
            sid_rig_play(&twin, cycles);
            ab_buffer fast = state_of(&rig);
            ab_buffer plain = state_of(&twin);
            assert_memory_equal(fast.data, plain.data, fast.size);
            if (next_random(&seed) % 64 == 0) {
                assert_true(load_state(&rig, &plain));
            }
            ab_buffer_free(&fast);
            ab_buffer_free(&plain);
        }
        assert_memory_equal(rig.samples, twin.samples, sizeof rig.samples);
    }
}

TEST(a_damaged_state_is_refused_or_runs) {
    uint32_t seed = 7;
    sid_rig_start(&rig, SID_6581, false);
    sid_rig_start(&twin, SID_6581, false);
    for (unsigned i = 0; i < 200; i++) {
        write_at_random(&seed);
    }
    ab_buffer saved = state_of(&twin);
    unsigned refused = 0;
    for (size_t at = 0; at < saved.size; at++) {
        saved.data[at] ^= 0xC1;
        if (load_state(&rig, &saved)) {
            sid_rig_play(&rig, 3000);
        } else {
            refused++;
        }
        saved.data[at] ^= 0xC1;
    }
    assert_in_range(refused, 50, saved.size - 50);
    ab_buffer_free(&saved);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_phase_starts_at_555555_and_survives_a_reset),
        cmocka_unit_test(ramps_are_a_cycle_later_on_the_8580_but_the_pulse_is_not),
        cmocka_unit_test(the_voice_before_synchronises_and_ring_modulates),
        cmocka_unit_test(noise_shifts_two_cycles_after_bit_19_rises_and_has_the_longest_period),
        cmocka_unit_test(another_waveform_locks_the_noise_up_until_the_test_bit_refills_it),
        cmocka_unit_test(releasing_the_test_bit_writes_back_as_on_real_chips),
        cmocka_unit_test(
            running_noise_with_a_high_pulse_loses_all_bits_on_the_6581_and_two_on_the_8580),
        cmocka_unit_test(a_combined_sawtooth_clears_the_top_of_the_phase_only_on_the_6581),
        cmocka_unit_test(combined_waveforms_are_close_to_those_of_real_chips),
        cmocka_unit_test(without_a_waveform_the_output_is_held_and_then_fades),
        cmocka_unit_test(write_only_registers_give_the_last_byte_on_the_bus_until_it_fades),
        cmocka_unit_test(attack_and_release_take_the_times_of_the_data_sheet),
        cmocka_unit_test(the_decay_ends_at_the_sustain_level_and_never_climbs_to_it),
        cmocka_unit_test(a_note_is_late_if_the_rate_counter_has_passed_its_period),
        cmocka_unit_test(a_note_begins_with_one_cycle_at_the_decay_rate),
        cmocka_unit_test(a_short_gate_wraps_the_level_either_way),
        cmocka_unit_test(the_plain_path_gives_the_same_samples_and_states),
        cmocka_unit_test(a_damaged_state_is_refused_or_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
