/* The rules of each CRTC type. Numbers in brackets are sections of the CRTC Compendium. */
#include "chips/crtc/crtc_clock.h"
#include "support/test.h"

enum { START = 0x3000, MOST_CHARACTERS = 1 << 20 };
enum { R0, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11, R12, R13, R14 };

#define FOR_EACH_TYPE(type) for (CrtcType type = 0; (type) < CRTC_TYPES; (type)++)

static void step(Crtc *crtc, unsigned characters) {
    while (characters-- > 0) {
        crtc_advance(crtc, 0);
        crtc_compare(crtc, false);
    }
}

/* A write in the middle of the present character. */
static void set(Crtc *crtc, unsigned index, unsigned value) {
    crtc_select(crtc, (uint8_t)index);
    crtc_write(crtc, (uint8_t)value, true);
    crtc_compare(crtc, true);
}

static uint8_t get(Crtc *crtc, unsigned index) {
    crtc_select(crtc, (uint8_t)index);
    return crtc_read(crtc);
}

/* These return how many characters they have run. */

static unsigned run_to(Crtc *crtc, unsigned row, unsigned line, unsigned column) {
    unsigned count = 0;
    do {
        step(crtc, 1);
        assert_true(++count < MOST_CHARACTERS);
    } while (crtc->row != row || crtc->line != line || crtc->column != column);
    return count;
}

static unsigned run_while(Crtc *crtc, const bool *signal, bool level) {
    unsigned count = 0;
    for (; *signal == level && count < 100000; count++) {
        step(crtc, 1);
    }
    return count;
}

static void next_line(Crtc *crtc) {
    do {
        step(crtc, 1);
    } while (crtc->column != 0);
}

/* The firmware's settings, at the start of an even frame. */
static Crtc standard(CrtcType type) {
    static const uint8_t values[] = {63, 40, 46, 0x8E, 38, 0, 25, 30, 0, 7, 0, 0, START >> 8, 0};
    Crtc crtc;
    crtc_init(&crtc, type);
    for (unsigned index = 0; index < sizeof values; index++) {
        crtc_load(&crtc, index, values[index]);
    }
    run_to(&crtc, 0, 0, 0);
    run_to(&crtc, 0, 0, 0);
    assert_false(crtc.odd_frame);
    return crtc;
}

static Crtc standard_at(CrtcType type, unsigned row, unsigned line, unsigned column) {
    Crtc crtc = standard(type);
    run_to(&crtc, row, line, column);
    return crtc;
}

#define assert_place(crtc, expected_row, expected_line)                                            \
    assert_int_equal((crtc).row << 8 | (crtc).line, (expected_row) << 8 | (expected_line))

TEST(a_standard_frame_is_the_same_on_every_type) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        for (unsigned line = 0; line < 312; line++) {
            for (unsigned column = 0; column < 64; column++, step(&crtc, 1)) {
                assert_int_equal(crtc.address, START + line / 8 * 40 + column);
                assert_int_equal(crtc.shown_line, line % 8);
                assert_int_equal(crtc_display(&crtc), column < 40 && line < 200 ? 3 : 0);
                assert_int_equal(crtc.hsync, column - 46 - crtc_is_asic(&crtc) < 14);
                unsigned vsync_length = (type == 1 || type == 2 ? 16U : 8U) * 64 + (type == 0);
                assert_int_equal(crtc.vsync, (line - 240) * 64 + column < vsync_length);
            }
        }
        assert_place(crtc, 0, 0);
    }
}

/* Lines and rows [10, 12] */

TEST(only_the_asics_stop_a_line_counter_that_is_past_r9) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 2, 4, 10);
        set(&crtc, R9, 1);
        assert_int_equal(run_to(&crtc, 3, 0, 10) / 64, crtc_is_asic(&crtc) ? 1 : 30);
    }
}

TEST(types_0_and_2_latch_the_last_line_early) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 38, 7, 10);
        set(&crtc, R4, 0);
        next_line(&crtc);
        assert_place(crtc, type == 0 || type == 2 ? 0 : 39, 0);
    }
}

TEST(type_0_alone_cannot_make_a_last_line_after_its_second_column) {
    FOR_EACH_TYPE(type) {
        for (unsigned column = 1; column <= 2; column++) {
            Crtc crtc = standard_at(type, 5, 7, column);
            set(&crtc, R4, 5);
            next_line(&crtc);
            assert_place(crtc, type == 0 && column == 2 ? 6 : 0, 0);
        }
    }
}

TEST(type_0_adjusts_if_its_last_line_is_cancelled_in_column_1) {
    Crtc crtc = standard_at(CRTC_HD6845S, 38, 7, 1);
    set(&crtc, R4, 10);
    assert_int_equal(run_to(&crtc, 0, 0, 1) / 64, 32 - 7);
}

TEST(type_0_steps_both_counters_if_r9_changes_in_the_last_column) {
    Crtc crtc = standard_at(CRTC_HD6845S, 3, 7, 63);
    set(&crtc, R9, 9);
    next_line(&crtc);
    assert_place(crtc, 4, 8);
}

TEST(type_2_needs_an_hsync_without_the_match_between_two_last_lines) {
    for (int breaks_match = 0; breaks_match < 2; breaks_match++) {
        Crtc crtc = standard_at(CRTC_MC6845, 38, 7, 10);
        set(&crtc, R4, 0);
        set(&crtc, R9, 0);
        next_line(&crtc);
        step(&crtc, 50);
        set(&crtc, R9, (unsigned)breaks_match);
        step(&crtc, 12);
        set(&crtc, R9, 0);
        next_line(&crtc);
        assert_place(crtc, 0, 0);
        next_line(&crtc);
        assert_place(crtc, breaks_match ? 0 : 1, 0);
    }
}

TEST(type_2_misses_a_line_start_under_an_hsync) {
    Crtc crtc = standard_at(CRTC_MC6845, 38, 6, 10);
    set(&crtc, R2, 50);
    set(&crtc, R3, 15);
    next_line(&crtc);
    assert_false(crtc.columns_shown);
    next_line(&crtc);
    assert_place(crtc, 39, 0);
}

/* Vertical adjustment [11] */

TEST(each_type_counts_the_adjustment_its_own_way) {
    static const uint8_t expected[CRTC_TYPES][3] = {
        {39, 11, 1}, {40, 3, 2}, {40, 3, 2}, {38, 11, 1}, {38, 11, 1}};
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R5, 12);
        step(&crtc, (312 + 11) * 64);
        assert_place(crtc, expected[type][0], expected[type][1]);
        assert_int_equal(crtc.address, START + 40 * (38 + expected[type][2] + (type == 0)));
        next_line(&crtc);
        assert_place(crtc, 0, 0);
        assert_int_equal(crtc.address, START);
    }
}

TEST(type_0_takes_r5_only_up_to_column_2) {
    FOR_EACH_TYPE(type) {
        for (unsigned column = 2; column <= 3; column++) {
            Crtc crtc = standard_at(type, 38, 7, column);
            set(&crtc, R5, 3);
            assert_int_equal(run_to(&crtc, 0, 0, column) / 64, type == 0 && column == 3 ? 1 : 4);
        }
    }
}

TEST(r5_can_be_cancelled_to_the_end_of_the_last_line) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R5, 20);
        run_to(&crtc, 38, 7, 63);
        set(&crtc, R5, 0);
        next_line(&crtc);
        assert_place(crtc, 0, 0);
    }
}

TEST(type_0_keeps_its_row_in_an_adjustment_if_r4_changes_before_the_last_column) {
    for (unsigned column = 62; column <= 63; column++) {
        Crtc crtc = standard(CRTC_HD6845S);
        set(&crtc, R5, 20);
        run_to(&crtc, 38, 7, column);
        set(&crtc, R4, 50);
        next_line(&crtc);
        assert_place(crtc, column == 62 ? 38 : 39, column == 62 ? 8 : 0);
    }
}

TEST(only_the_asics_stop_an_adjustment_that_is_past_r5) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R5, 10);
        step(&crtc, (312 + 5) * 64 + 10);
        set(&crtc, R5, 2);
        assert_int_equal(run_to(&crtc, 0, 0, 10) / 64, crtc_is_asic(&crtc) ? 1 : 29);
    }
}

TEST(type_1_stays_in_an_adjustment_while_r5_is_0) {
    Crtc crtc = standard(CRTC_UM6845R);
    set(&crtc, R5, 10);
    step(&crtc, 312 * 64 + 10);
    set(&crtc, R5, 0);
    assert_int_equal(run_to(&crtc, 0, 0, 10) / 64, (128 - 39) * 8);
    Crtc still_adjusting = crtc;
    set(&still_adjusting, R5, 10);
    assert_int_equal(run_to(&still_adjusting, 0, 0, 10) / 64, 10 - (128 - 39) * 8 % 32);
    assert_int_equal(run_to(&crtc, 0, 0, 10) / 64, 312);
    assert_false(crtc.adjusting);
}

TEST(type_1_reloads_its_address_after_r5_is_set_in_the_last_column) {
    for (int odd = 0; odd < 2; odd++) {
        Crtc crtc = standard(CRTC_UM6845R);
        step(&crtc, odd ? 312 * 64 : 0);
        run_to(&crtc, 4, 2, 63);
        set(&crtc, R5, 1);
        set(&crtc, R5, 0);
        next_line(&crtc);
        assert_int_equal(crtc.address, START);
        run_to(&crtc, 4, 4, 0);
        set(&crtc, R8, 3); /* the parity that this sets comes too late to matter */
        set(&crtc, R8, 0);
        run_to(&crtc, 5, 0, 0);
        assert_int_equal(crtc.address, odd ? START + 40 : START);
    }
}

/* Short lines [13] */

TEST(type_0_adds_a_line_to_frames_of_two_characters) {
    FOR_EACH_TYPE(type) {
        if (type != CRTC_MC6845) {
            Crtc crtc = standard(type);
            set(&crtc, R4, 0);
            set(&crtc, R9, 0);
            set(&crtc, R0, 1);
            assert_int_equal(run_to(&crtc, 0, 0, 0), type == 0 ? 4 : 2);
        }
    }
}

TEST(type_0_freezes_in_lines_of_one_character) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 2, 7, 0);
        set(&crtc, R0, 0);
        step(&crtc, 10);
        assert_place(crtc, type == 0 ? 3 : 4, type == 0 ? 7 : 1);
    }
}

TEST(type_0_steps_the_row_if_a_line_of_two_characters_grows_at_its_end) {
    Crtc crtc = standard_at(CRTC_HD6845S, 6, 7, 0);
    set(&crtc, R0, 1);
    step(&crtc, 1);
    set(&crtc, R0, 63);
    step(&crtc, 1);
    assert_place(crtc, 7, 7);
}

/* HSYNC [14, 15] */

TEST(a_width_of_0_is_no_hsync_or_16_characters) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R3, 0);
        step(&crtc, 47);
        assert_int_equal(run_while(&crtc, &crtc.hsync, true), type < 2 ? 0 : type == 2 ? 15 : 16);
    }
}

TEST(a_width_that_is_already_past_overruns_but_0_stops_type_1) {
    FOR_EACH_TYPE(type) {
        for (unsigned width = 0; width <= 6; width++) {
            Crtc crtc = standard(type);
            step(&crtc, 46U + crtc_is_asic(&crtc) + 5);
            set(&crtc, R3, width);
            unsigned expected = type == 1 && width == 0 ? 0 : (width - 5) % 16;
            assert_int_equal(run_while(&crtc, &crtc.hsync, true), expected);
        }
    }
}

TEST(a_start_at_the_end_of_an_hsync_prolongs_it_except_on_type_0) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R2, 11);
        set(&crtc, R3, 10);
        step(&crtc, 11U + crtc_is_asic(&crtc) + 1);
        set(&crtc, R2, 21);
        assert_int_equal(1 + run_while(&crtc, &crtc.hsync, true), type == 0 ? 10 : 26);
    }
}

/* VSYNC [16] */

TEST(a_write_to_r7_starts_a_vsync_in_mid_line_on_types_0_to_2) {
    static const unsigned lengths[CRTC_TYPES] = {9 * 64 - 10, 16 * 64 - 11, 16 * 64 - 11, 0, 0};
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 5, 3, 10);
        set(&crtc, R7, 5);
        assert_int_equal(crtc.vsync, type == 1 || type == 2);
        step(&crtc, 1);
        assert_int_equal(run_while(&crtc, &crtc.vsync, true), lengths[type]);
    }
}

TEST(type_0_loses_a_vsync_asked_for_in_the_first_columns_or_after_a_short_line) {
    Crtc crtc = standard_at(CRTC_HD6845S, 5, 3, 1);
    set(&crtc, R7, 5);
    step(&crtc, 10);
    set(&crtc, R7, 16);
    set(&crtc, R7, 5);
    assert_true(run_while(&crtc, &crtc.vsync, false) > 300 * 64);

    crtc = standard_at(CRTC_HD6845S, 5, 7, 63);
    set(&crtc, R7, 5);
    assert_true(run_while(&crtc, &crtc.vsync, false) > 300 * 64);

    crtc = standard_at(CRTC_HD6845S, 29, 7, 0);
    set(&crtc, R0, 1);
    step(&crtc, 2);
    set(&crtc, R0, 63);
    assert_int_equal(run_while(&crtc, &crtc.vsync, false), 312 * 64);
}

TEST(type_2_hides_a_vsync_that_starts_in_or_just_after_an_hsync) {
    for (unsigned width = 13; width <= 14; width++) {
        Crtc crtc = standard(CRTC_MC6845);
        set(&crtc, R2, 50);
        set(&crtc, R3, width);
        run_to(&crtc, 30, 0, 0);
        assert_int_equal(crtc.vsync, width == 13);
        step(&crtc, 10);
        set(&crtc, R7, 0);
        set(&crtc, R7, 30);
        assert_int_equal(crtc.vsync, width == 13);
    }
}

TEST(only_the_asics_repeat_a_vsync_while_the_row_stays_at_r7) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 38, 7, 10);
        set(&crtc, R7, 0);
        next_line(&crtc);
        set(&crtc, R4, 0);
        step(&crtc, 40 * 64);
        assert_int_equal(crtc.vsync, crtc_is_asic(&crtc));
    }
}

/* The display output and the address [17, 18, 19.2, 20] */

TEST(types_0_and_2_show_half_a_character_of_border_when_r1_is_out_of_reach) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 3, 0, 5);
        set(&crtc, R1, 64);
        run_to(&crtc, 3, 0, 63);
        assert_int_equal(crtc_display(&crtc), type == 0 || type == 2 ? 1 : 3);
        run_to(&crtc, 5, 0, 0);
        assert_int_equal(crtc.address, START + 3 * 40);
    }
}

TEST(r1_changed_at_its_own_column_still_holds_the_address_on_type_1) {
    for (CrtcType type = CRTC_UM6845R; type <= CRTC_MC6845; type++) {
        Crtc crtc = standard_at(type, 23, 7, 40);
        set(&crtc, R1, 255);
        next_line(&crtc);
        assert_int_equal(crtc.address, START + (type == 1 ? 23 : 24) * 40);
    }
}

TEST(each_type_takes_the_start_address_at_its_own_time) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 38, 7, 41);
        set(&crtc, R13, 1);
        next_line(&crtc);
        assert_int_equal(crtc.address, type == 2 ? START : START + 1);
        set(&crtc, R13, 2);
        next_line(&crtc);
        assert_int_equal(crtc.address, type == 2 ? START : type == 1 ? START + 2 : START + 1);
    }
}

TEST(r6_closes_the_display_at_once_or_at_the_next_line) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, 5, 2, 10);
        set(&crtc, R6, 5);
        assert_int_equal(crtc_display(&crtc), crtc_is_asic(&crtc) ? 3 : 0);
        next_line(&crtc);
        set(&crtc, R6, 25);
        assert_int_equal(crtc_display(&crtc), 0);
    }
}

TEST(r6_of_0_is_a_passing_border_on_type_1_and_a_pattern_on_types_0_and_2) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard_at(type, type == 1, 0, 10);
        set(&crtc, R6, 0);
        assert_int_equal(crtc_display(&crtc), type == 1 ? 0 : crtc_is_asic(&crtc) ? 3 : 1);
        step(&crtc, 4);
        set(&crtc, R6, 25);
        assert_int_equal(crtc_display(&crtc), 3);
    }
}

TEST(r8_delays_or_stops_the_display_except_on_types_1_and_2) {
    FOR_EACH_TYPE(type) {
        for (unsigned skew = 0; skew < 4; skew++) {
            Crtc crtc = standard(type);
            set(&crtc, R8, skew << 4);
            next_line(&crtc);
            unsigned delay = type == 1 || type == 2 ? 0 : skew;
            for (unsigned column = 0; column < 64; column++, step(&crtc, 1)) {
                assert_int_equal(crtc_display(&crtc), delay < 3 && column - delay < 40 ? 3 : 0);
            }
        }
    }
}

/* Interlace [19] */

TEST(interlace_gives_fields_of_312_and_a_half_lines) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R8, 1);
        assert_int_equal(run_while(&crtc, &crtc.vsync, false), 240 * 64 + 31);
        for (unsigned field = 0; field < 4; field++) {
            unsigned length = run_while(&crtc, &crtc.vsync, true);
            length += run_while(&crtc, &crtc.vsync, false);
            assert_int_equal(length, field % 2 ? 312 * 64 + 31 : 313 * 64 - 31);
        }
    }
}

TEST(interlaced_video_shows_even_and_odd_lines_in_turn) {
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R9, type == 1 || type == 2 ? 7 : 6);
        set(&crtc, R8, 3);
        for (unsigned field = 0; field < 2; field++) {
            for (unsigned line = 0; line < 16; line++, next_line(&crtc)) {
                assert_int_equal(crtc.shown_line, line % 4 * 2 + field);
                assert_int_equal(crtc.address, START + line / 4 * 40);
                assert_int_equal(crtc.row, line / (type == 2 ? 8 : 4));
            }
            run_while(&crtc, &crtc.odd_frame, field);
        }
    }
}

TEST(rows_of_nine_lines_alternate_in_parity) {
    static const uint8_t lines[] = {0, 2, 4, 6, 8, 1, 3, 5, 7, 0};
    FOR_EACH_TYPE(type) {
        if (type != CRTC_MC6845) {
            Crtc crtc = standard(type);
            set(&crtc, R9, type == 1 ? 8 : 7);
            set(&crtc, R8, 3);
            for (size_t i = 0; i < sizeof lines; i++, next_line(&crtc)) {
                assert_int_equal(crtc.shown_line, lines[i]);
            }
        }
    }
}

TEST(type_0_overruns_its_row_if_interlaced_video_starts_in_the_lower_half) {
    Crtc crtc = standard(CRTC_HD6845S);
    set(&crtc, R9, 6);
    run_to(&crtc, 0, 3, 10);
    set(&crtc, R8, 3);
    assert_int_equal(run_to(&crtc, 1, 0, 10) / 64, 17);
}

TEST(switching_interlaced_video_on_and_off_makes_type_1s_frame_even) {
    Crtc crtc = standard(CRTC_UM6845R);
    step(&crtc, (312 + 2) * 64);
    assert_true(crtc.odd_frame);
    set(&crtc, R8, 3);
    set(&crtc, R8, 0);
    assert_false(crtc.odd_frame);
    assert_place(crtc, 0, 2);
}

/* Reading [21] */

TEST(each_type_lets_its_own_registers_be_read) {
    static const uint8_t expected[CRTC_TYPES][5] = {{0x30, 0x3F, 0, 0, 0xFF},
                                                    {0, 0x3F, 0, 0xFF, 0},
                                                    {0, 0x3F, 0, 0, 0xFF},
                                                    {0x30, 0x3F, 0x30, 0, 0x30},
                                                    {0x30, 0x3F, 0x30, 0, 0x30}};
    FOR_EACH_TYPE(type) {
        Crtc crtc = standard(type);
        set(&crtc, R14, 0xFF);
        assert_int_equal(get(&crtc, R12 + 32), expected[type][0]);
        assert_int_equal(get(&crtc, R14), expected[type][1]);
        assert_int_equal(get(&crtc, R4), expected[type][2]);
        assert_int_equal(get(&crtc, 31), expected[type][3]);
        crtc_select(&crtc, R12);
        assert_int_equal(crtc_read_status(&crtc), expected[type][4]);
    }
}

TEST(type_1s_status_shows_the_rows_below_the_display) {
    Crtc crtc = standard_at(CRTC_UM6845R, 24, 7, 63);
    assert_int_equal(crtc_read_status(&crtc), 0);
    step(&crtc, 1);
    assert_int_equal(crtc_read_status(&crtc), 0x20);
    run_to(&crtc, 0, 0, 0);
    assert_int_equal(crtc_read_status(&crtc), 0);
}

TEST(the_asics_show_their_comparators_in_r10_and_r11) {
    static const struct {
        uint8_t row, line, column, index, changed_bits;
    } cases[] = {{1, 1, 5, R10, 0},      {1, 1, 31, R10, 0x02}, {1, 1, 39, R10, 0x04},
                 {1, 1, 46, R10, 0x08},  {1, 1, 60, R10, 0x10}, {1, 1, 63, R10, 0x01},
                 {6, 0, 15, R10, 0x80},  {30, 7, 5, R10, 0x20}, {1, 1, 5, R11, 0},
                 {1, 0, 5, R11, 0x80},   {1, 7, 5, R11, 0x20},  {24, 7, 63, R11, 0xA2},
                 {29, 7, 63, R11, 0xA4}, {38, 7, 63, R11, 0xA1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Crtc crtc = standard_at(CRTC_40226, cases[i].row, cases[i].line, cases[i].column);
        unsigned at_rest = cases[i].index == R10 ? 0xFE : 0x37;
        assert_int_equal(get(&crtc, cases[i].index) ^ at_rest, cases[i].changed_bits);
    }
}

TEST(the_asics_show_the_end_of_the_rows_and_of_the_adjustment_apart) {
    Crtc crtc = standard(CRTC_40489);
    set(&crtc, R5, 8);
    for (unsigned count = 1; count <= 320 * 64; count++, step(&crtc, 1)) {
        assert_int_equal(get(&crtc, R11) & 0x11, (count != 312 * 64) | (count == 320 * 64) << 4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_standard_frame_is_the_same_on_every_type),
        cmocka_unit_test(only_the_asics_stop_a_line_counter_that_is_past_r9),
        cmocka_unit_test(types_0_and_2_latch_the_last_line_early),
        cmocka_unit_test(type_0_alone_cannot_make_a_last_line_after_its_second_column),
        cmocka_unit_test(type_0_adjusts_if_its_last_line_is_cancelled_in_column_1),
        cmocka_unit_test(type_0_steps_both_counters_if_r9_changes_in_the_last_column),
        cmocka_unit_test(type_2_needs_an_hsync_without_the_match_between_two_last_lines),
        cmocka_unit_test(type_2_misses_a_line_start_under_an_hsync),
        cmocka_unit_test(each_type_counts_the_adjustment_its_own_way),
        cmocka_unit_test(type_0_takes_r5_only_up_to_column_2),
        cmocka_unit_test(r5_can_be_cancelled_to_the_end_of_the_last_line),
        cmocka_unit_test(
            type_0_keeps_its_row_in_an_adjustment_if_r4_changes_before_the_last_column),
        cmocka_unit_test(only_the_asics_stop_an_adjustment_that_is_past_r5),
        cmocka_unit_test(type_1_stays_in_an_adjustment_while_r5_is_0),
        cmocka_unit_test(type_1_reloads_its_address_after_r5_is_set_in_the_last_column),
        cmocka_unit_test(type_0_adds_a_line_to_frames_of_two_characters),
        cmocka_unit_test(type_0_freezes_in_lines_of_one_character),
        cmocka_unit_test(type_0_steps_the_row_if_a_line_of_two_characters_grows_at_its_end),
        cmocka_unit_test(a_width_of_0_is_no_hsync_or_16_characters),
        cmocka_unit_test(a_width_that_is_already_past_overruns_but_0_stops_type_1),
        cmocka_unit_test(a_start_at_the_end_of_an_hsync_prolongs_it_except_on_type_0),
        cmocka_unit_test(a_write_to_r7_starts_a_vsync_in_mid_line_on_types_0_to_2),
        cmocka_unit_test(type_0_loses_a_vsync_asked_for_in_the_first_columns_or_after_a_short_line),
        cmocka_unit_test(type_2_hides_a_vsync_that_starts_in_or_just_after_an_hsync),
        cmocka_unit_test(only_the_asics_repeat_a_vsync_while_the_row_stays_at_r7),
        cmocka_unit_test(types_0_and_2_show_half_a_character_of_border_when_r1_is_out_of_reach),
        cmocka_unit_test(r1_changed_at_its_own_column_still_holds_the_address_on_type_1),
        cmocka_unit_test(each_type_takes_the_start_address_at_its_own_time),
        cmocka_unit_test(r6_closes_the_display_at_once_or_at_the_next_line),
        cmocka_unit_test(r6_of_0_is_a_passing_border_on_type_1_and_a_pattern_on_types_0_and_2),
        cmocka_unit_test(r8_delays_or_stops_the_display_except_on_types_1_and_2),
        cmocka_unit_test(interlace_gives_fields_of_312_and_a_half_lines),
        cmocka_unit_test(interlaced_video_shows_even_and_odd_lines_in_turn),
        cmocka_unit_test(rows_of_nine_lines_alternate_in_parity),
        cmocka_unit_test(type_0_overruns_its_row_if_interlaced_video_starts_in_the_lower_half),
        cmocka_unit_test(switching_interlaced_video_on_and_off_makes_type_1s_frame_even),
        cmocka_unit_test(each_type_lets_its_own_registers_be_read),
        cmocka_unit_test(type_1s_status_shows_the_rows_below_the_display),
        cmocka_unit_test(the_asics_show_their_comparators_in_r10_and_r11),
        cmocka_unit_test(the_asics_show_the_end_of_the_rows_and_of_the_adjustment_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
