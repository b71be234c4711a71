/* The VIC-II as the processor and the memory meet it. */
#include "support/c128_rig.h"
#include "support/test.h"

#include <string.h>

enum { LINE = 63, LINES = 312, FIRST_SHOWN = 16, LEFT = 32 };
enum { MATRIX = 0x0400, FONT = 0x2000, SHAPE = 0x3000, PAPER = 6, BORDER = 14 };

static Cycle at(int line, int cycle) {
    return (Cycle)(LINES + line) * LINE + cycle;
}

/* Shows white characters 0 from an empty font in RAM. */
static C128 *create_with_display(const char *model) {
    C128 *c128 = create_bare_c128(model, "", false);
    memset(c128->memory.ram + MATRIX, 0, VICII_COLOUR_SIZE);
    memset(c128->memory.ram + FONT, 0, C128_BANK_SIZE / 2 - FONT);
    memset(c128->memory.colours, 1, sizeof c128->memory.colours);
    run_c128_code(c128, CODE(STORE(0xD011, 0x1B), STORE(0xD016, 0x08), STORE(0xD018, 0x18),
                             STORE(0xD020, BORDER), STORE(0xD021, PAPER)));
    return c128;
}

static void run_code_in(C128 *c128, int line, ab_bytes code) {
    run_c128_to(c128, at(line, 0));
    run_c128_code(c128, code);
}

static const uint8_t *row_of(const C128 *c128, int line) {
    ab_frame frame = vicii_frame(&c128->vic);
    return frame.pixels + (size_t)(line - FIRST_SHOWN) * frame.stride;
}

TEST(writes_to_font_colours_and_bank_show_from_the_next_fetch) {
    C128 *c128 = create_with_display("c64");
    run_code_in(c128, 100, CODE(STORE(FONT, 0xFF)));
    run_code_in(c128, 109, CODE(STORE(0xD800 + 7 * 40, 2), STORE(0xD800 + 8 * 40, 3)));
    run_code_in(c128, 120, CODE(STORE(0xDD00, 2), STORE(0xDD02, 3)));
    run_c128_to(c128, at(LINES, 1));
    assert_int_equal(row_of(c128, 99)[LEFT], PAPER);
    assert_int_equal(row_of(c128, 107)[LEFT], 1);
    assert_int_equal(row_of(c128, 115)[LEFT], 3);
    assert_int_equal(row_of(c128, 123)[LEFT], PAPER);
    ab_machine_destroy(&c128->machine);
}

TEST(a_sprites_shape_is_watched_wherever_its_pointer_moves) {
    C128 *c128 = create_with_display("c64");
    c128->memory.ram[MATRIX + 0x3F8] = FONT / 64;
    memset(c128->memory.ram + SHAPE, 0xFF, 63);
    run_c128_code(c128,
                  CODE(STORE(0xD000, 24), STORE(0xD001, 100), STORE(0xD027, 2), STORE(0xD015, 1)));
    run_code_in(c128, 101, CODE(STORE(MATRIX + 0x3F8, SHAPE / 64)));
    run_code_in(c128, 105, CODE(STORE(SHAPE + 3 * 2, 0), STORE(SHAPE + 3 * 9, 0)));
    run_c128_to(c128, at(LINES, 1));
    assert_int_equal(row_of(c128, 101)[LEFT], PAPER);
    assert_int_equal(row_of(c128, 103)[LEFT], 2);
    assert_int_equal(row_of(c128, 110)[LEFT], PAPER);
    ab_machine_destroy(&c128->machine);
}

/* With 2 MHz on as well, the STX has one slow cycle, two fast ones and its stretched write. */
TEST(the_test_bit_lasts_four_cycles_at_1_mhz_and_three_when_it_switches_to_2) {
    for (uint8_t speed = 2; speed <= 3; speed++) {
        C128 *c128 = create_with_display("c128");
        run_c128_to(c128, at(20, 20));
        run_c128_code(c128, CODE(0xA2, 0, STORE(0xD030, speed), 0x8E, WORD(0xD030)));
        run_c128_to(c128, at(20, 50));
        assert_int_equal(c128_byte(c128, 0xD012), speed == 2 ? 24 : 23);
        ab_machine_destroy(&c128->machine);
    }
}

/* In a run of CMP #$F0 one byte gives the pattern, and the other's low nibble the colour. A line
 * has an odd number of fast cycles, so the two change places from each to the next. */
TEST(at_2_mhz_the_screen_shows_the_running_code) {
    C128 *c128 = create_with_display("c128");
    ab_buffer code = {0};
    ab_buffer_append(&code, CODE(STORE(0xD030, 1)).data, 5);
    for (int i = 0; i < 300; i++) {
        ab_buffer_append(&code, CODE(0xC9, 0xF0).data, 2);
    }
    run_code_in(c128, 98, ab_buffer_bytes(&code));
    run_c128_to(c128, at(LINES, 1));
    unsigned patterns[2] = {0};
    for (int line = 0; line < 2; line++) {
        for (int x = 0; x < 8; x++) {
            patterns[line] = 2 * patterns[line] + (row_of(c128, 99 + line)[LEFT + x] != PAPER);
        }
    }
    assert_int_equal(MIN(patterns[0], patterns[1]), 0xC9);
    assert_int_equal(MAX(patterns[0], patterns[1]), 0xF0);
    assert_int_equal(row_of(c128, 99)[LEFT], patterns[0] == 0xF0 ? 9 : 0);
    ab_buffer_free(&code);
    ab_machine_destroy(&c128->machine);
}

TEST(the_debug_register_ends_a_run_with_the_lines_drawn_so_far) {
    C128 *c128 = create_with_display("c64");
    c128->machine.config.debug_cart = true;
    run_code_in(c128, 20, CODE(STORE(0xD020, 2)));
    run_c128_to(c128, at(40, 0));
    assert_int_equal(row_of(c128, 30)[0], BORDER);
    start_c128_code(c128, CODE(STORE(0xD7FF, 0)));
    assert_int_equal(ab_machine_run(&c128->machine, (uint64_t)at(LINES, 0)), AB_STOP_DEBUG_CART);
    assert_int_equal(row_of(c128, 30)[0], 2);
    assert_int_equal(row_of(c128, 50)[0], BORDER);
    ab_machine_destroy(&c128->machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(writes_to_font_colours_and_bank_show_from_the_next_fetch),
        cmocka_unit_test(a_sprites_shape_is_watched_wherever_its_pointer_moves),
        cmocka_unit_test(the_test_bit_lasts_four_cycles_at_1_mhz_and_three_when_it_switches_to_2),
        cmocka_unit_test(at_2_mhz_the_screen_shows_the_running_code),
        cmocka_unit_test(the_debug_register_ends_a_run_with_the_lines_drawn_so_far),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
