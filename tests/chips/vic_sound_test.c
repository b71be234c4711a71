/* The VIC's voices, heard through the band-limited output. */
#include "chips/vic/vic_sound.h"
#include "support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CLOCK = 1108405, RATE = 44100, SLICE = 20000 };

static Audio audio;
static VicSound sound;
static int16_t samples[RATE + RATE / 10];
static size_t sample_count;

static void start(bool plain) {
    memset(&audio, 0, sizeof audio);
    audio_init(&audio, CLOCK, RATE);
    vic_sound_init(&sound, &audio, plain);
    sample_count = 0;
}

static void listen_until(Cycle time) {
    while (audio.finished_to < time) {
        Cycle next = MIN(audio.finished_to + SLICE, time);
        vic_sound_run_to(&sound, next);
        audio_finish(&audio, next);
        sample_count +=
            audio_take(&audio, samples + sample_count, COUNT_OF(samples) - sample_count, 1);
    }
}

static void play_for_a_second(unsigned voice, uint8_t control, uint8_t volume) {
    start(false);
    vic_sound_set_volume(&sound, volume, 0);
    vic_sound_set_voice(&sound, voice, control, 0);
    listen_until(CLOCK);
    assert_int_equal(sample_count, RATE);
}

/* Of the second half, when the output has settled. */
static double amplitude_at(double hertz) {
    double sine = 0;
    double cosine = 0;
    for (unsigned i = RATE / 2; i < RATE; i++) {
        sine += samples[i] * sin(2 * M_PI * hertz * i / RATE);
        cosine += samples[i] * cos(2 * M_PI * hertz * i / RATE);
    }
    return hypot(sine, cosine) * 4 / RATE;
}

static int peak(size_t from, size_t to) {
    int largest = 0;
    for (size_t i = from; i < to; i++) {
        largest = MAX(largest, abs(samples[i]));
    }
    return largest;
}

TEST(tones_are_an_octave_apart_at_the_documented_pitch) {
    for (unsigned voice = 0; voice < 3; voice++) {
        double hertz = (double)CLOCK / (256 >> voice) / (255 - 225);
        play_for_a_second(voice, 225, 15);
        assert_true(amplitude_at(hertz) > 3500);
        assert_true(amplitude_at(hertz - 2) < 100);
        assert_true(amplitude_at(hertz * 2) < 50);
    }
}

TEST(the_highest_value_is_the_lowest_note) {
    play_for_a_second(2, 255, 15);
    assert_true(amplitude_at((double)CLOCK / 64 / 128) > 3500);
}

TEST(volume_is_linear) {
    double hertz = (double)CLOCK / 64 / 30;
    play_for_a_second(2, 225, 15);
    double loud = amplitude_at(hertz);
    play_for_a_second(2, 225, 5);
    assert_float_equal(amplitude_at(hertz), loud / 3, 10);
}

TEST(harmonics_above_half_the_rate_do_not_fold_back) {
    double hertz = (double)CLOCK / 64 / 2;
    play_for_a_second(2, 253, 15);
    assert_true(amplitude_at(RATE - 3 * hertz) < amplitude_at(hertz) / 200);
    assert_true(amplitude_at(RATE - 5 * hertz) < amplitude_at(hertz) / 200);
}

TEST(noise_is_loud_and_has_no_pitch) {
    play_for_a_second(3, 240, 15);
    assert_true(peak(RATE / 2, RATE) > 2500);
    for (int hertz = 100; hertz < 4000; hertz += 97) {
        assert_true(amplitude_at(hertz) < 700);
    }
}

TEST(a_volume_write_clicks_and_then_fades_to_silence) {
    play_for_a_second(0, 100, 15);
    assert_true(peak(0, 100) > 5000);
    assert_int_equal(peak(RATE / 2, RATE), 0);
}

static void play_random_writes(bool plain) {
    uint32_t seed = 7;
    start(plain);
    for (Cycle time = 0; time < CLOCK; time += next_random(&seed) % 9000) {
        listen_until(time);
        unsigned target = next_random(&seed) % 5;
        uint8_t value = (uint8_t)next_random(&seed);
        if (target < VIC_VOICES) {
            vic_sound_set_voice(&sound, target, value, time);
        } else {
            vic_sound_set_volume(&sound, value % 16, time);
        }
    }
    listen_until(CLOCK);
}

TEST(skipping_silence_changes_no_sample) {
    static int16_t plain[RATE];
    play_random_writes(true);
    memcpy(plain, samples, sizeof plain);
    play_random_writes(false);
    assert_true(peak(0, RATE) > 5000);
    assert_memory_equal(samples, plain, sizeof plain);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tones_are_an_octave_apart_at_the_documented_pitch),
        cmocka_unit_test(the_highest_value_is_the_lowest_note),
        cmocka_unit_test(volume_is_linear),
        cmocka_unit_test(harmonics_above_half_the_rate_do_not_fold_back),
        cmocka_unit_test(noise_is_loud_and_has_no_pitch),
        cmocka_unit_test(a_volume_write_clicks_and_then_fades_to_silence),
        cmocka_unit_test(skipping_silence_changes_no_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
