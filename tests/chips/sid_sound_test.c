/* Measures the SID's sound. */
#include "support/sid_rig.h"

#include <math.h>

/* This frequency value gives 1,000 Hz to within 0.002%. */
enum { KILOHERTZ = 16777, RECORDING_CYCLES = 100000 };

static SidRig rig;

static void start_tone(SidModel model, unsigned waveform, unsigned frequency) {
    sid_rig_start(&rig, model, false);
    sid_rig_set(&rig, SID_VOLUME, 15);
    sid_rig_set_word(&rig, VOICE_3, frequency);
    sid_rig_set_word(&rig, VOICE_3 + SID_WIDTH_LOW, 0x800);
    sid_rig_set(&rig, VOICE_3 + SID_SUSTAIN_RELEASE, 0xF0);
    sid_rig_set(&rig, VOICE_3 + SID_CONTROL, waveform | SID_GATE);
}

static void record(void) {
    sid_rig_play(&rig, RECORDING_CYCLES);
    rig.sample_count = 0;
    sid_rig_play(&rig, RECORDING_CYCLES);
}

/* Under a Hann window. */
static double amplitude_at(double hertz) {
    double real = 0;
    double imaginary = 0;
    double count = (double)rig.sample_count;
    for (size_t i = 0; i < rig.sample_count; i++) {
        double value = rig.samples[i] * (1 - cos(2 * M_PI * (double)i / count));
        double angle = 2 * M_PI * hertz * (double)i / SID_RIG_RATE;
        real += value * cos(angle);
        imaginary += value * sin(angle);
    }
    return 2 * hypot(real, imaginary) / count;
}

static double decibels(double amplitude, double reference) {
    return 20 * log10(amplitude / reference);
}

static void assert_near(double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance)) {
        fail_msg("%.2f is not within %.2f of %.2f", value, tolerance, expected);
    }
}

TEST(each_waveform_has_its_pitch_and_harmonics) {
    static const struct {
        unsigned waveform;
        double harmonics[3];
    } waves[] = {
        {TRIANGLE, {8 / M_PI / M_PI, 0, 8 / M_PI / M_PI / 9}},
        {SAWTOOTH, {2 / M_PI, 1 / M_PI, 2 / M_PI / 3}},
        {PULSE, {4 / M_PI, 0, 4 / M_PI / 3}},
    };
    for (size_t i = 0; i < COUNT_OF(waves); i++) {
        start_tone(SID_8580, waves[i].waveform, KILOHERTZ);
        record();
        for (unsigned harmonic = 1; harmonic <= 3; harmonic++) {
            assert_near(amplitude_at(1000.0 * harmonic) / 6000, waves[i].harmonics[harmonic - 1],
                        0.02);
        }
        assert_near(amplitude_at(995) / amplitude_at(1005), 1, 0.01);
    }
}

TEST(aliases_of_a_high_sawtooth_are_45_decibels_down) {
    enum { FREQUENCY = 0xE700 };
    double pitch = FREQUENCY * (double)SID_RIG_CLOCK / (1 << 24);
    start_tone(SID_8580, SAWTOOTH, FREQUENCY);
    record();
    double loudest = 0;
    for (unsigned hertz = 50; hertz < 12000; hertz += 10) {
        if (fabs(remainder(hertz, pitch)) > 100) {
            loudest = fmax(loudest, amplitude_at(hertz));
        }
    }
    assert_near(decibels(loudest, amplitude_at(pitch)), -55, 10);
}

/* At 1,000 Hz, in decibels. */
static double filter_gain(SidModel model, unsigned modes, unsigned cutoff, unsigned resonance) {
    start_tone(model, TRIANGLE, KILOHERTZ);
    record();
    double unfiltered = amplitude_at(1000);
    sid_rig_set_word(&rig, SID_CUTOFF_LOW, (cutoff & 7) | cutoff >> 3 << 8);
    sid_rig_set(&rig, SID_ROUTING, resonance << 4 | 4);
    sid_rig_set(&rig, SID_VOLUME, modes | 15);
    record();
    return decibels(amplitude_at(1000) + 0.01, unfiltered);
}

TEST(the_8580s_filter_has_the_cutoff_and_slopes_of_the_data_sheet) {
    enum { AT_250 = 38, AT_1000 = 166, AT_4000 = 678 };
    assert_near(filter_gain(SID_8580, SID_LOW_PASS, AT_1000, 0), -3, 0.2);
    assert_near(filter_gain(SID_8580, SID_LOW_PASS, AT_4000, 0), 0, 0.2);
    assert_near(filter_gain(SID_8580, SID_LOW_PASS, AT_250, 0), -24, 0.5);
    assert_near(filter_gain(SID_8580, SID_HIGH_PASS, AT_4000, 0), -24, 0.5);
    assert_near(filter_gain(SID_8580, SID_BAND_PASS, AT_4000, 0), -12, 0.5);
    assert_near(filter_gain(SID_8580, SID_BAND_PASS, AT_1000, 15), 8.3, 0.2);
    assert_true(filter_gain(SID_8580, SID_LOW_PASS | SID_HIGH_PASS, AT_1000, 0) < -35);
    assert_true(filter_gain(SID_8580, 0, AT_1000, 0) < -70);
}

TEST(the_6581s_filter_has_a_floor_and_less_resonance) {
    enum { AT_1000 = 662 };
    assert_near(filter_gain(SID_6581, SID_LOW_PASS, 0, 0), -26.3, 0.3);
    assert_near(filter_gain(SID_6581, SID_LOW_PASS, 200, 0), -26.1, 0.3);
    assert_near(filter_gain(SID_6581, SID_LOW_PASS, AT_1000, 0), -3, 0.2);
    assert_near(filter_gain(SID_6581, SID_BAND_PASS, AT_1000, 15), 4.6, 0.2);
}

TEST(voice_3_off_silences_it_only_outside_the_filter) {
    start_tone(SID_8580, TRIANGLE, KILOHERTZ);
    sid_rig_set(&rig, SID_VOLUME, 0x8F);
    record();
    assert_near(amplitude_at(1000), 0, 1);
    assert_near(filter_gain(SID_8580, 0x80 | SID_HIGH_PASS, 0, 0), 0, 0.2);
}

/* The amplitude of a 1,000 Hz square wave that a program makes by writing to a register. */
static double amplitude_of_writes(unsigned address, unsigned low, unsigned high) {
    sid_rig_play(&rig, RECORDING_CYCLES);
    rig.sample_count = 0;
    for (unsigned i = 0; i < 200; i++) {
        sid_rig_set(&rig, address, i % 2 ? high : low);
        sid_rig_play(&rig, 500);
    }
    return amplitude_at(1000) * M_PI / 4;
}

TEST(samples_through_the_volume_are_loud_on_the_6581_and_need_a_voice_on_the_8580) {
    sid_rig_start(&rig, SID_6581, false);
    assert_near(amplitude_of_writes(SID_VOLUME, 0, 15), 6000, 100);
    sid_rig_start(&rig, SID_8580, false);
    assert_near(amplitude_of_writes(SID_VOLUME, 0, 15), 500, 20);
    start_tone(SID_8580, PULSE | SID_TEST, 0);
    assert_near(amplitude_of_writes(SID_VOLUME, 0, 15), 3500, 100);
}

TEST(samples_play_through_the_pulse_width) {
    start_tone(SID_8580, PULSE, 0);
    assert_near(amplitude_of_writes(VOICE_3 + SID_WIDTH_HIGH, 0, 15), 6000, 100);
}

TEST(after_a_filtered_note_the_chip_comes_to_rest) {
    for (unsigned cutoff = 0; cutoff < 256; cutoff += 15) {
        start_tone(SID_8580, SAWTOOTH, KILOHERTZ);
        sid_rig_set_word(&rig, SID_CUTOFF_HIGH, 0xF400 | cutoff);
        sid_rig_play(&rig, 20000);
        assert_false(sid_filter_is_at_rest(&rig.sid.filter));
        sid_rig_set(&rig, VOICE_3 + SID_CONTROL, SAWTOOTH);
        sid_rig_play(&rig, 400000);
        assert_true(sid_filter_is_at_rest(&rig.sid.filter));
        assert_int_equal(rig.samples[rig.sample_count - 1], 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_waveform_has_its_pitch_and_harmonics),
        cmocka_unit_test(aliases_of_a_high_sawtooth_are_45_decibels_down),
        cmocka_unit_test(the_8580s_filter_has_the_cutoff_and_slopes_of_the_data_sheet),
        cmocka_unit_test(the_6581s_filter_has_a_floor_and_less_resonance),
        cmocka_unit_test(voice_3_off_silences_it_only_outside_the_filter),
        cmocka_unit_test(
            samples_through_the_volume_are_loud_on_the_6581_and_need_a_voice_on_the_8580),
        cmocka_unit_test(samples_play_through_the_pulse_width),
        cmocka_unit_test(after_a_filtered_note_the_chip_comes_to_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
