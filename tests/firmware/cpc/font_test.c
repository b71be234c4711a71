#include "firmware/cpc/font.h"

#include <string.h>

#include "support/cpc_rig.h"

enum { BLOCKS = 0x80, LINES = 0x90 };

static const uint8_t *glyph_in(ab_machine *machine, unsigned code) {
    return cpc_rom(cpc_of(machine), CPC_LOWER_ROM) + OS_FONT + code * FONT_GLYPH_SIZE;
}

static uint64_t shape(unsigned code) {
    uint8_t rows[FONT_GLYPH_SIZE];
    font_draw_glyph(cpc_font, code, rows);
    return (uint64_t)read_be32(rows) << 32 | read_be32(rows + 4);
}

static bool has_ink(unsigned code, unsigned x, unsigned y) {
    return shape(code) >> (63 - 8 * y - x) & 1;
}

/* Blanks, rules, blocks and shades, which can be drawn in only one way. */
static bool is_geometric(unsigned code) {
    return code == ' ' || code == '_' || (code >= 0x7F && code < 0xA0) ||
           (code >= 0xC0 && code < 0xE0);
}

TEST(the_art_is_well_formed) {
    for (unsigned row = 0; row < COUNT_OF(cpc_font) * FONT_GLYPH_SIZE; row++) {
        const char *art = cpc_font[row / FONT_GLYPH_SIZE][row % FONT_GLYPH_SIZE];
        assert_int_equal(strspn(art, ".# "), FONT_STRIP_GLYPHS * (FONT_GLYPH_SIZE + 1) - 1);
    }
}

TEST(text_can_be_read_back_also_in_inverse) {
    for (unsigned first = 0; first < CPC_FONT_GLYPHS; first++) {
        for (unsigned second = 0; second < first; second++) {
            assert_int_equal(shape(first) == shape(second), first == BLOCKS && second == ' ');
            assert_true(shape(first) != ~shape(second) ||
                        (is_geometric(first) && is_geometric(second)));
        }
    }
}

TEST(blocks_and_lines_follow_the_bits_of_their_codes) {
    static const uint8_t arm_ends[4][2] = {{3, 0}, {7, 3}, {4, 7}, {0, 4}};
    for (unsigned bits = 0; bits < 16; bits++) {
        for (unsigned i = 0; i < 64; i++) {
            assert_int_equal(has_ink(BLOCKS + bits, i % 8, i / 8),
                             bits >> (i % 8 / 4 + i / 32 * 2) & 1);
        }
        for (unsigned arm = 0; arm < 4; arm++) {
            assert_int_equal(has_ink(LINES + bits, arm_ends[arm][0], arm_ends[arm][1]),
                             bits >> arm & 1);
        }
    }
}

TEST(the_font_is_in_the_lower_rom) {
    ab_config config = test_config("cpc464", AB_FIRMWARE_BUILTIN, "");
    ab_machine *machine = create_machine(&config);
    for (unsigned code = 0; code < CPC_FONT_GLYPHS; code++) {
        assert_int_equal(read_be32(glyph_in(machine, code)), shape(code) >> 32);
    }
    ab_machine_destroy(machine);
}

TEST(only_geometric_glyphs_are_like_the_originals) {
    ab_config config = test_config("cpc6128", AB_FIRMWARE_ORIGINAL, "");
    ab_machine *machine = create_machine(&config);
    for (unsigned code = 0; code < CPC_FONT_GLYPHS; code++) {
        uint8_t rows[FONT_GLYPH_SIZE];
        font_draw_glyph(cpc_font, code, rows);
        assert_true(is_geometric(code) || memcmp(rows, glyph_in(machine, code), sizeof rows) != 0);
    }
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_art_is_well_formed),
        cmocka_unit_test(text_can_be_read_back_also_in_inverse),
        cmocka_unit_test(blocks_and_lines_follow_the_bits_of_their_codes),
        cmocka_unit_test(the_font_is_in_the_lower_rom),
        cmocka_unit_test(only_geometric_glyphs_are_like_the_originals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
