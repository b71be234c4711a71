#include "media/petscii.h"

#include <string.h>

#include "support/test.h"

static int named(const char *name) {
    return petscii_from_name(name, strlen(name));
}

TEST(codes_have_their_shapes) {
    static const uint8_t codes[] = {0x41, 0x5C, 0x5E, 0x5F, 0x93, 0xD3, 0x73, 0xB0, 0xBA, 0xFF};
    ab_buffer text = {0};
    petscii_append_text(&text, (ab_bytes){codes, sizeof codes}, PETSCII_UPPER_GRAPHICS);
    petscii_append_text(&text, (ab_bytes){codes, sizeof codes}, PETSCII_LOWER_UPPER);
    assert_string_equal(ab_buffer_text(&text), "A£↑←♥♥┌\U0001FB7Fπa£↑←SS┌✓\U0001FB95");
    ab_buffer_free(&text);
}

TEST(every_shape_leads_back_to_a_code_that_shows_it) {
    for (PetsciiSet set = PETSCII_UPPER_GRAPHICS; set <= PETSCII_LOWER_UPPER; set++) {
        for (unsigned code = 0; code <= UINT8_MAX; code++) {
            uint32_t shape = petscii_to_unicode((uint8_t)code, set);
            int back = petscii_from_unicode(shape, set);
            assert_int_equal(back == PETSCII_NONE, petscii_is_control((uint8_t)code));
            if (back != PETSCII_NONE) {
                uint8_t screen_code = petscii_to_screen_code((uint8_t)code);
                assert_int_equal(petscii_to_unicode((uint8_t)back, set), shape);
                assert_int_equal(petscii_screen_code_to_unicode(screen_code, set), shape);
            }
        }
    }
}

TEST(letter_case_follows_the_set) {
    assert_int_equal(petscii_from_unicode('a', PETSCII_UPPER_GRAPHICS), 0x41);
    assert_int_equal(petscii_from_unicode('A', PETSCII_UPPER_GRAPHICS), 0x41);
    assert_int_equal(petscii_from_unicode('a', PETSCII_LOWER_UPPER), 0x41);
    assert_int_equal(petscii_from_unicode('A', PETSCII_LOWER_UPPER), 0xC1);
    assert_true(petscii_from_unicode(0xE4, PETSCII_LOWER_UPPER) == PETSCII_NONE);
}

TEST(screen_codes_are_the_editors) {
    static const uint8_t pairs[][2] = {{'@', 0},     {'A', 1},     {'0', 0x30},  {0xC1, 0x41},
                                       {0xA0, 0x60}, {0xFF, 0x5E}, {0x11, 0x91}, {0x93, 0xD3}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_int_equal(petscii_to_screen_code(pairs[i][0]), pairs[i][1]);
    }
    assert_int_equal(petscii_from_screen_code(0x81), 'A');
}

TEST(names_are_read_in_their_common_spellings) {
    static const struct {
        const char *name;
        int code;
    } cases[] = {
        {"clr", 0x93},      {"CLEAR", 0x93},       {"RVS ON", 0x12},    {"reverse_off", 0x92},
        {"$9d", 0x9D},      {"147", 0x93},         {"shift-a", 0xC1},   {"sh pound", 0xA9},
        {"CBM-T", 0xA3},    {"cbm--", 0xDC},       {"cm @", 0xA4},      {"ct f", 0x06},
        {"", PETSCII_NONE}, {"256", PETSCII_NONE}, {"$", PETSCII_NONE}, {"shift", PETSCII_NONE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(named(cases[i].name), cases[i].code);
    }
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        const char *name = petscii_control_name((uint8_t)code);
        assert_true(!name || named(name) == (int)code);
    }
    assert_string_equal(petscii_control_name(PETSCII_RIGHT), "rght");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(codes_have_their_shapes),
        cmocka_unit_test(every_shape_leads_back_to_a_code_that_shows_it),
        cmocka_unit_test(letter_case_follows_the_set),
        cmocka_unit_test(screen_codes_are_the_editors),
        cmocka_unit_test(names_are_read_in_their_common_spellings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
