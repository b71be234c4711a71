#include "chips/ay8912.h"
#include "support/test.h"

#include <string.h>

enum { CLOCK = 4000000, TICK = 32, LOUDEST = 12000 };

static Audio audio[2];
static Ay ay;

static void start(bool plain) {
    memset(audio, 0, sizeof audio);
    audio_init(&audio[0], CLOCK, 44100);
    audio_init(&audio[1], CLOCK, 44100);
    ay_init(&ay, audio, 4, plain);
}

static void set(unsigned index, unsigned value, Cycle time) {
    ay.selected = (uint8_t)index;
    ay_write(&ay, (uint8_t)value, time);
}

static unsigned count_rises(unsigned side, Cycle end) {
    unsigned rises = 0;
    for (Cycle time = ay.next_tick + TICK; time <= end; time += TICK) {
        int32_t before = ay.levels[side];
        ay_run_to(&ay, time);
        rises += ay.levels[side] > before;
    }
    return rises;
}

TEST(a_period_of_100_gives_625_hertz_on_its_own_side) {
    static const int32_t heard[AY_CHANNELS][2] = {{625, 0}, {625, 625}, {0, 625}};
    for (unsigned channel = 0; channel < AY_CHANNELS; channel++) {
        start(false);
        set(2 * channel, 100, 0);
        set(AY_MIXER, 0x38, 0);
        set(AY_FIRST_VOLUME + channel, 15, 0);
        assert_int_equal(count_rises(0, CLOCK), heard[channel][0]);
        assert_int_equal(count_rises(1, 2 * CLOCK), heard[channel][1]);
    }
}

TEST(noise_repeats_after_131071_steps) {
    start(false);
    set(AY_MIXER, 0x37, 0);
    set(AY_FIRST_VOLUME, 15, 0);
    ay.noise = 2;
    assert_in_range(count_rises(0, 131071 * 2 * TICK), 32768, 32769);
    assert_int_equal(ay.noise, 2);
}

TEST(every_envelope_shape_has_its_three_ramps) {
    static const char shapes[16][4] = {"\\__", "\\__", "\\__",   "\\__", "/__",   "/__",
                                       "/__",  "/__",  "\\\\\\", "\\__", "\\/\\", "\\--",
                                       "///",  "/--",  "/\\/",   "/__"};
    for (unsigned shape = 0; shape < 16; shape++) {
        start(false);
        set(AY_MIXER, 0x3F, 0);
        set(AY_FIRST_VOLUME, 16, 0);
        set(AY_ENVELOPE_PERIOD, 10, 0);
        set(AY_ENVELOPE_SHAPE, shape, 0);
        for (Cycle ramp = 0; ramp < 3; ramp++) {
            ay_run_to(&ay, ramp * 320 * TICK);
            bool starts_high = ay.levels[0] == LOUDEST;
            ay_run_to(&ay, (ramp * 320 + 319) * TICK);
            bool ends_high = ay.levels[0] == LOUDEST;
            assert_int_equal("_/\\-"[2 * starts_high + ends_high], shapes[shape][ramp]);
        }
    }
}

TEST(registers_read_back_their_own_bits_and_the_port_its_pins) {
    start(false);
    set(1, 0xFF, 0);
    assert_int_equal(ay_read(&ay, 0), 0x0F);
    set(AY_PORT, 0x0F, 0);
    assert_int_equal(ay_read(&ay, 0x3C), 0x3C);
    set(AY_MIXER, 0x40, 0);
    ay.selected = AY_PORT;
    assert_int_equal(ay_read(&ay, 0x3C), 0x0C);
    set(16 + AY_MIXER, 0, 0);
    assert_int_equal(ay_read(&ay, 0), 0xFF);
    assert_int_equal(ay.registers[AY_MIXER], 0x40);
}

static ab_buffer play_random_writes(bool plain) {
    ab_buffer sound = {0};
    uint32_t seed = 11;
    start(plain);
    for (Cycle time = 0; time < 2 * CLOCK; time += next_random(&seed) % 9000) {
        unsigned index = next_random(&seed) % AY_PORT;
        set(index,
            next_random(&seed) % (index == AY_ENVELOPE_PERIOD + 1 ? 1
                                  : seed >> 31                    ? 256
                                                                  : 2),
            time);
        for (unsigned side = 0; side < 2; side++) {
            int16_t samples[256];
            audio_finish(&audio[side], time);
            size_t count = audio_take(&audio[side], samples, COUNT_OF(samples), 1);
            ab_buffer_append(&sound, samples, count * sizeof *samples);
        }
    }
    return sound;
}

TEST(skipping_changes_no_sample) {
    ab_buffer plain = play_random_writes(true);
    ab_buffer fast = play_random_writes(false);
    assert_true(plain.size > 300000);
    assert_int_equal(fast.size, plain.size);
    assert_int_equal(memcmp(fast.data, plain.data, plain.size), 0);
    ab_buffer_free(&plain);
    ab_buffer_free(&fast);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_period_of_100_gives_625_hertz_on_its_own_side),
        cmocka_unit_test(noise_repeats_after_131071_steps),
        cmocka_unit_test(every_envelope_shape_has_its_three_ramps),
        cmocka_unit_test(registers_read_back_their_own_bits_and_the_port_its_pins),
        cmocka_unit_test(skipping_changes_no_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
