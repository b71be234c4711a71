#include "chips/gate_array.h"
#include "support/test.h"

#include <string.h>

/* Each pen's ink is its own number. */
static void start_in_mode(GateArray *array, CrtcType type, unsigned mode) {
    gate_array_init(array, type, false);
    for (unsigned pen = 0; pen < GATE_ARRAY_INKS; pen++) {
        gate_array_write(array, (uint8_t)(GATE_ARRAY_SELECT_PEN | pen));
        gate_array_write(array, (uint8_t)(GATE_ARRAY_SET_INK | pen));
    }
    gate_array_force_mode(array, mode);
    gate_array_advance(array, 0);
}

/* Returns the width of the monitor's pulse. */
static unsigned hsync(GateArray *array, unsigned ticks) {
    unsigned width = gate_array_set_hsync(array, true, false).width;
    while (ticks-- > 0) {
        width += gate_array_advance(array, 0).width;
    }
    return width + gate_array_set_hsync(array, false, false).width;
}

static unsigned hsyncs_to_interrupt(GateArray *array) {
    unsigned count = 0;
    for (; !array->interrupt; count++) {
        hsync(array, 14);
    }
    return count;
}

static void count_hsyncs(GateArray *array, unsigned count) {
    while (count-- > 0) {
        hsync(array, 1);
    }
}

TEST(every_byte_gives_the_documented_pens_with_and_without_the_table) {
    /* For each of a byte's eight pixels, the bits that make its pen, from the lowest on. */
    static const char *const layouts[GATE_ARRAY_MODES][8] = {
        {"7351", "7351", "7351", "7351", "6240", "6240", "6240", "6240"},
        {"73", "73", "62", "62", "51", "51", "40", "40"},
        {"7", "6", "5", "4", "3", "2", "1", "0"},
        {"73", "73", "73", "73", "62", "62", "62", "62"}};
    for (unsigned mode = 0; mode < GATE_ARRAY_MODES; mode++) {
        GateArray array;
        start_in_mode(&array, CRTC_40489, mode);
        for (unsigned i = 0; i < 2 * 256; i++) {
            uint8_t bytes[2] = {0, (uint8_t)(i / 2)};
            uint8_t pixels[GATE_ARRAY_PIXELS];
            array.plain = i % 2;
            array.bytes_until_table = 1;
            gate_array_paint_quiet(&array, pixels, bytes, 1);
            for (unsigned x = 0; x < 8; x++) {
                unsigned pen = 0;
                for (unsigned bit = 0; layouts[mode][x][bit]; bit++) {
                    pen |= ((unsigned)bytes[1] >> (layouts[mode][x][bit] - '0') & 1U) << bit;
                }
                assert_int_equal(pixels[8 + x], pen);
            }
        }
    }
}

TEST(the_32_colours_are_27) {
    uint32_t seen = 0;
    for (unsigned colour = 0; colour < GATE_ARRAY_COLOURS; colour++) {
        seen |= 1U << gate_array_colour_levels(colour);
    }
    assert_int_equal(seen, (1U << 27) - 1);
    assert_int_equal(gate_array_colour_levels(GATE_ARRAY_BLACK), 0);
    assert_int_equal(gate_array_colour_levels(0x0B), 26);
    assert_int_equal(gate_array_colour_levels(0x0C), 6);
}

TEST(the_monitors_pulse_and_the_mode_need_an_hsync_of_two_microseconds) {
    for (unsigned ticks = 1; ticks <= 16; ticks++) {
        GateArray array;
        start_in_mode(&array, CRTC_HD6845S, 1);
        gate_array_write(&array, GATE_ARRAY_SET_MODE | 2);
        assert_int_equal(hsync(&array, ticks), ticks < 2 ? 0 : 16 * (MIN(ticks, 6) - 2));
        assert_int_equal(array.mode, ticks < 2 ? 1 : 2);
    }
}

TEST(a_mode_change_in_mid_byte_goes_on_from_the_shifted_byte) {
    enum { K = GATE_ARRAY_BLACK };
    static const struct {
        uint8_t from, to, byte, pixels[8];
    } cases[] = {{2, 0, 0x0D, {K, K, K, 1, 5, 5, 5, 5}},
                 {0, 1, 0x64, {K, K, K, 4, 3, 3, 1, 1}},
                 {1, 2, 0x28, {K, K, K, 0, 1, 0, 1, 0}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        GateArray array;
        start_in_mode(&array, CRTC_HD6845S, cases[i].from);
        gate_array_write(&array, GATE_ARRAY_SET_MODE | cases[i].to);
        hsync(&array, 2);
        array.bytes[0] = cases[i].byte;
        array.bytes_shown = 3;
        uint8_t pixels[1 + GATE_ARRAY_PIXELS];
        gate_array_paint(&array, pixels + 1);
        assert_memory_equal(pixels + 1, cases[i].pixels, 8);
    }
}

TEST(a_late_acknowledge_keeps_the_next_interrupt_away) {
    for (unsigned delay = 0; delay < 52; delay++) {
        GateArray array;
        start_in_mode(&array, CRTC_HD6845S, 1);
        assert_int_equal(hsyncs_to_interrupt(&array), 52);
        count_hsyncs(&array, delay);
        gate_array_acknowledge(&array);
        assert_int_equal(hsyncs_to_interrupt(&array), 52 - delay % 32);
    }
}

TEST(a_vsync_restarts_the_count_and_interrupts_if_that_was_far_on) {
    for (unsigned lines = 29; lines <= 30; lines++) {
        GateArray array;
        start_in_mode(&array, CRTC_HD6845S, 1);
        count_hsyncs(&array, lines);
        gate_array_set_vsync(&array, true, false);
        assert_int_equal(hsyncs_to_interrupt(&array), lines == 30 ? 2 : 2 + 52);
    }
}

TEST(a_vsync_is_26_black_lines_with_a_pulse_that_only_the_asics_cut_short) {
    for (CrtcType type = CRTC_MC6845; type <= CRTC_40489; type++) {
        GateArray array;
        start_in_mode(&array, type, 1);
        gate_array_set_vsync(&array, true, false);
        for (unsigned line = 0; line < 30; line++, hsync(&array, 14)) {
            if (line == 3) {
                gate_array_set_vsync(&array, false, false);
            }
            uint8_t pixels[GATE_ARRAY_PIXELS];
            gate_array_paint_quiet(&array, pixels, NULL, 1);
            assert_int_equal(pixels[0], line < 26 ? GATE_ARRAY_BLACK : GATE_ARRAY_BORDER);
            assert_int_equal(gate_array_vertical_pulse(&array),
                             line >= 2 && line < (type == CRTC_40489 ? 3U : 6U));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_byte_gives_the_documented_pens_with_and_without_the_table),
        cmocka_unit_test(the_32_colours_are_27),
        cmocka_unit_test(the_monitors_pulse_and_the_mode_need_an_hsync_of_two_microseconds),
        cmocka_unit_test(a_mode_change_in_mid_byte_goes_on_from_the_shifted_byte),
        cmocka_unit_test(a_late_acknowledge_keeps_the_next_interrupt_away),
        cmocka_unit_test(a_vsync_restarts_the_count_and_interrupts_if_that_was_far_on),
        cmocka_unit_test(a_vsync_is_26_black_lines_with_a_pulse_that_only_the_asics_cut_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
