/* The SID as the C64 and the C128 wire it. */
#include "support/c128_rig.h"

static const char *const models[] = {"c64", "c128"};

TEST(the_option_chooses_the_model) {
    for (unsigned is_8580 = 0; is_8580 <= 1; is_8580++) {
        C128 *c128 = create_bare_c128(models[is_8580], is_8580 ? "sid=8580" : "sid=6581", false);
        /* The usual detection: read the sawtooth four cycles after it starts. */
        run_c128_code(c128, CODE(STORE(0xD412, 0x08), STORE(0xD40F, 0x40), STORE(0xD412, 0x20),
                                 0xAD, WORD(0xD41B), 0x85, 0x10));
        assert_int_equal(c128_byte(c128, 0x10), !is_8580);
        ab_machine_destroy(&c128->machine);
    }
}

TEST(concert_pitch_reaches_the_host) {
    enum { A_440 = 7492 }; /* at the PAL clock */
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        C128 *c128 = create_bare_c128(models[i], "video=pal sid=8580", false);
        run_c128_code(c128, CODE(STORE(0xD400, A_440 & 0xFF), STORE(0xD401, A_440 >> 8),
                                 STORE(0xD406, 0xF0), STORE(0xD404, 0x11), STORE(0xD418, 15)));
        unsigned rises = 0;
        int16_t last = 0;
        for (Cycle tenth = 1; tenth <= 11; tenth++) {
            run_c128_to(c128, tenth * c128->machine.cycles_per_second / 10);
            for (int16_t sample; ab_machine_read_audio(&c128->machine, &sample, 1); last = sample) {
                rises += tenth > 1 && last < 0 && sample >= 0;
            }
        }
        assert_in_range(rises, 439, 441);
        ab_machine_destroy(&c128->machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_option_chooses_the_model),
        cmocka_unit_test(concert_pitch_reaches_the_host),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
