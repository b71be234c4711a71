#include "firmware/cbm/font.h"

#include <string.h>

#include "support/machine.h"

enum { SECOND_SET = 256, LETTERS = 26 };

static uint8_t rom[CBM_CHARACTER_ROM_SIZE];

static const uint8_t *glyph(unsigned code) {
    return rom + code * CBM_GLYPH_SIZE;
}

TEST(the_art_is_well_formed) {
    for (unsigned strip = 0; strip < COUNT_OF(cbm_font_upper_case); strip++) {
        for (unsigned y = 0; y < CBM_GLYPH_SIZE; y++) {
            const char *art = cbm_font_upper_case[strip][y];
            assert_int_equal(strlen(art), FONT_STRIP_GLYPHS * (CBM_GLYPH_SIZE + 1) - 1);
            assert_int_equal(strspn(art, ".# "), strlen(art));
        }
    }
}

TEST(only_the_two_spaces_look_alike) {
    for (unsigned set = 0; set <= SECOND_SET; set += SECOND_SET) {
        for (unsigned first = 0; first < CBM_FONT_GLYPHS; first++) {
            for (unsigned second = 0; second < first; second++) {
                bool alike = memcmp(glyph(set + first), glyph(set + second), CBM_GLYPH_SIZE) == 0;
                assert_int_equal(alike, first == 0x60 && second == 0x20);
            }
        }
    }
}

TEST(the_upper_halves_are_reversed) {
    for (unsigned set = 0; set <= SECOND_SET; set += SECOND_SET) {
        for (unsigned i = 0; i < CBM_FONT_GLYPHS * CBM_GLYPH_SIZE; i++) {
            assert_int_equal(glyph(set)[i] ^ glyph(set + CBM_FONT_GLYPHS)[i], 0xFF);
        }
    }
}

TEST(lines_join_up) {
    static const struct {
        uint8_t code;
        const char *arms;
    } pieces[] = {
        {0x40, "lr"},  {0x5D, "ud"}, {0x5B, "lrud"}, {0x70, "rd"},  {0x6E, "ld"},
        {0x6D, "ru"},  {0x7D, "lu"}, {0x6B, "rud"},  {0x73, "lud"}, {0x71, "lru"},
        {0x72, "lrd"}, {0x55, "rd"}, {0x49, "ld"},   {0x4A, "ru"},  {0x4B, "lu"},
    };
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        const uint8_t *rows = glyph(pieces[i].code);
        assert_int_equal(rows[0], strchr(pieces[i].arms, 'u') ? 0x08 : 0);
        assert_int_equal(rows[7], strchr(pieces[i].arms, 'd') ? 0x08 : 0);
        assert_int_equal(rows[4] & 0x80, strchr(pieces[i].arms, 'l') ? 0x80 : 0);
        assert_int_equal(rows[4] & 0x01, strchr(pieces[i].arms, 'r') ? 0x01 : 0);
    }
}

TEST(no_letter_or_digit_is_the_originals) {
    ab_config config = test_config("vic20", AB_FIRMWARE_ORIGINAL, "");
    ab_machine *machine = create_machine(&config);
    for (unsigned i = 0; i < 2 * LETTERS + 10; i++) {
        unsigned code = i < 10 ? '0' + i : (i - 10) / LETTERS * SECOND_SET + 1 + (i - 10) % LETTERS;
        uint8_t original[CBM_GLYPH_SIZE];
        for (unsigned y = 0; y < CBM_GLYPH_SIZE; y++) {
            original[y] = ab_machine_peek(machine, 0x8000 + code * CBM_GLYPH_SIZE + y);
        }
        assert_memory_not_equal(glyph(code), original, CBM_GLYPH_SIZE);
    }
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_art_is_well_formed),
        cmocka_unit_test(only_the_two_spaces_look_alike),
        cmocka_unit_test(the_upper_halves_are_reversed),
        cmocka_unit_test(lines_join_up),
        cmocka_unit_test(no_letter_or_digit_is_the_originals),
    };
    cbm_font_draw(rom);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
