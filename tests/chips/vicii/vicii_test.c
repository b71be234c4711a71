/* The chip's known timing and pictures. Cycles count from 0 in each line. */
#include "chips/vicii/vicii_units.h"
#include "support/test.h"
#include "support/vicii_bench.h"

#include <string.h>

enum { MATRIX = 0x400, FONT = 0x2000, SHAPE = 0x800, TOP = 51, LEFT = 24, ON = 0x1B };
enum { PAPER = 6, INK = 1, BORDER = 14 };

static ViciiBench bench;
static Vicii *const vic = &bench.vic;

/* A cycle of the second frame, which is the first with all registers set. */
static Cycle at(int line, int cycle) {
    return (Cycle)(vic->spec.lines + line) * vic->spec.line_cycles + cycle;
}

static void preset(unsigned index, unsigned value) {
    vicii_write(vic, index, (uint8_t)value, 0);
}

static void write_at(unsigned index, unsigned value, int line, int cycle) {
    vicii_write(vic, index, (uint8_t)value, at(line, cycle));
}

/* A text screen full of character 0, which is empty. Character 1 has the pattern 00011011. */
static void set_up(ViciiModel model) {
    vicii_bench_set_up(&bench, model, false);
    memset(bench.colours, INK, sizeof bench.colours);
    memset(bench.memory + FONT + 8, 0x1B, 8);
    preset(VICII_CONTROL_Y, ON);
    preset(VICII_CONTROL_X, X_40_COLUMNS);
    preset(VICII_ADDRESSES, 0x18);
    preset(VICII_BORDER_COLOUR, BORDER);
    preset(VICII_BACKGROUND, PAPER);
    for (unsigned i = 1; i < 4; i++) {
        preset(VICII_BACKGROUND + i, 6 + i);
    }
}

/* Its colour is its number plus 2, and each of its rows begins with `pattern`. */
static void add_sprite(unsigned n, unsigned x, unsigned y, uint8_t pattern) {
    for (size_t row = 0; row < 21; row++) {
        bench.memory[SHAPE + 64 * n + 3 * row] = pattern;
    }
    bench.memory[MATRIX + SPRITE_POINTERS + n] = (uint8_t)(SHAPE / 64 + n);
    preset(VICII_SPRITE_X + 2 * n, x);
    preset(VICII_SPRITE_X_HIGH, vic->registers[VICII_SPRITE_X_HIGH] | x >> 8 << n);
    preset(VICII_SPRITE_Y + 2 * n, y);
    preset(VICII_SPRITE_COLOUR + n, 2 + n);
    preset(VICII_SPRITE_ENABLE, vic->registers[VICII_SPRITE_ENABLE] | 1U << n);
}

/* Ends the second frame. `x` is a sprite's coordinate; inverted colours are the letters from G. */
static void assert_pixels(int x, int line, const char *expected) {
    vicii_run_through(vic, at(vic->spec.lines + 20, 0));
    ab_frame frame = vicii_frame(vic);
    const uint8_t *row = frame.pixels + (size_t)(line - vic->spec.first_shown_line) * frame.stride;
    char found[64] = "";
    for (int i = 0; expected[i]; i++) {
        found[i] = "0123456789ABCDEFGHIJKLMNOPQRSTUV"[row[x + 8 + i]];
    }
    assert_string_equal(found, expected);
}

static void assert_next_steal(int line, int cycle, Cycle from, Cycle until) {
    ViciiSteal steal = vicii_next_steal(vic, at(line, cycle));
    while (steal.from == steal.until) {
        steal = vicii_next_steal(vic, steal.until);
    }
    assert_int_equal(steal.from, from);
    assert_int_equal(steal.until, until);
}

static int stolen_cycles(int first_line, int lines) {
    int count = 0;
    for (Cycle time = at(first_line, 0); time < at(first_line + lines, 0); time++) {
        count += vicii_bench_steals(vic, time);
    }
    return count;
}

TEST(each_model_has_its_frame) {
    static const struct {
        ViciiModel model;
        Cycle cycles;
        unsigned height;
    } models[] = {{VICII_6569, 19656, 272},
                  {VICII_8566, 19656, 272},
                  {VICII_6567, 17095, 247},
                  {VICII_8564, 17095, 247},
                  {VICII_6567_OLD, 16768, 247}};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        set_up(models[i].model);
        bench.memory[MATRIX] = 1;
        Cycle end = vicii_next_event(vic);
        assert_false(vicii_serve(vic, end - 1));
        assert_true(vicii_serve(vic, end));
        assert_int_equal(vicii_next_event(vic) - end, models[i].cycles);
        assert_int_equal(vicii_frame(vic).height, models[i].height);
        assert_pixels(LEFT - 2, TOP, "EE66611611");
    }
}

TEST(the_window_has_two_widths_and_two_heights) {
    set_up(VICII_6569);
    assert_pixels(342, 250, "66EE");
    assert_pixels(LEFT, TOP - 1, "E");
    assert_pixels(LEFT, 251, "E");

    set_up(VICII_6569);
    preset(VICII_CONTROL_X, 0);
    preset(VICII_CONTROL_Y, ON & ~Y_25_ROWS);
    assert_pixels(29, 55, "EE66");
    assert_pixels(333, 246, "66EE");
    assert_pixels(100, 54, "E");
    assert_pixels(100, 247, "E");
}

TEST(all_eight_modes_have_their_colours_and_their_foreground) {
    static const struct {
        const char *pixels;
        const char *over_sprite;
    } modes[8] = {{"666DD6DD", "222DD2DD"}, {"66778855", "22228855"}, {"11144144", "22244244"},
                  {"664411DD", "222211DD"}, {"777DD7DD", "222DD2DD"}, {"00000000", "22220000"},
                  {"00000000", "22200200"}, {"00000000", "22220000"}};
    for (unsigned mode = 0; mode < COUNT_OF(modes); mode++) {
        set_up(VICII_6569);
        bench.memory[MATRIX + 1] = 0x41;
        bench.colours[1] = 13;
        memset(bench.memory + FONT + 0x208, 0x1B, 8);
        preset(VICII_CONTROL_X, X_40_COLUMNS | 3 | (mode & 1) << 4);
        preset(VICII_CONTROL_Y, ON | (mode & 6) << 4);
        add_sprite(0, LEFT + 11, TOP, 0xFF);
        preset(VICII_SPRITE_BEHIND, 1);
        assert_pixels(LEFT + 11, TOP, modes[mode].pixels);
        assert_pixels(LEFT + 11, TOP + 1, modes[mode].over_sprite);
    }
}

TEST(a_colour_changes_one_pixel_late_or_with_a_grey_dot) {
    static const struct {
        ViciiModel model;
        const char *pixels;
    } cases[] = {{VICII_6569, "6622"}, {VICII_8565, "6F22"}, {VICII_8566, "6622"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        set_up(cases[i].model);
        write_at(VICII_BACKGROUND, 2, 100, 23);
        assert_pixels(79, 100, cases[i].pixels);
    }
}

TEST(mode_bits_fall_later_than_they_rise) {
    static const struct {
        ViciiModel model;
        const char *pixels;
    } cases[] = {{VICII_6569, "66660000000000000000006666"},
                 {VICII_8565, "66666666000000000000000006"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        set_up(cases[i].model);
        preset(VICII_CONTROL_X, X_40_COLUMNS | MODE_MULTICOLOUR);
        write_at(VICII_CONTROL_Y, ON | MODE_EXTENDED, 100, 23);
        write_at(VICII_CONTROL_Y, ON, 100, 25);
        assert_pixels(80, 100, cases[i].pixels);
    }
}

TEST(the_side_border_opens_in_one_cycle_only) {
    for (int cycle = 54; cycle <= 56; cycle++) {
        set_up(VICII_6569);
        write_at(VICII_CONTROL_X, 0, 100, cycle);
        assert_pixels(360, 100, cycle == 55 ? "6" : "E");
    }
}

TEST(the_open_bottom_border_shows_the_last_byte) {
    set_up(VICII_6569);
    bench.memory[IDLE_ADDRESS] = 0xF0;
    write_at(VICII_CONTROL_Y, ON & ~Y_25_ROWS, 249, 0);
    assert_pixels(LEFT - 1, 260, "E00006666");
}

TEST(bad_lines_steal_43_cycles_if_the_display_was_on_in_line_48) {
    set_up(VICII_6569);
    assert_next_steal(0, 0, at(51, 11), at(51, 54));
    assert_int_equal(stolen_cycles(52, 260), 24 * 43);

    set_up(VICII_6569);
    preset(VICII_CONTROL_Y, ON & ~Y_DISPLAY);
    write_at(VICII_CONTROL_Y, ON, 49, 0);
    assert_int_equal(stolen_cycles(50, 250), 0);
}

TEST(avoiding_bad_lines_moves_the_text_down) {
    set_up(VICII_6569);
    bench.memory[MATRIX] = 1;
    write_at(VICII_CONTROL_Y, ON + 3, 50, 0);
    assert_pixels(LEFT, TOP + 2, "66666666");
    assert_pixels(LEFT, TOP + 3, "66611611");
}

TEST(a_late_bad_line_shifts_the_screen_and_misses_three_codes) {
    set_up(VICII_6569);
    memset(bench.memory + FONT + 0x7F8, 0xFF, 8);
    bench.memory[MATRIX + 35] = 1;
    write_at(VICII_CONTROL_Y, ON + 1, 50, 0);
    write_at(VICII_CONTROL_Y, ON, TOP, 18);
    vicii_note_halt(vic, 0xA9, at(TOP, 19));
    assert_pixels(LEFT + 39, TOP, "69999999999999999999999996");
    assert_pixels(LEFT, TOP + 8, "66611611");
}

TEST(sprites_take_two_cycles_each_after_three_of_notice) {
    set_up(VICII_6569);
    add_sprite(0, 100, 20, 0);
    add_sprite(2, 100, 20, 0);
    add_sprite(7, 100, 20, 0);
    assert_next_steal(0, 0, at(20, 54), at(21, 0));
    assert_next_steal(21, 0, at(21, 5), at(21, 10));
    assert_int_equal(stolen_cycles(22, 25), 19 * 9 + 20 * 5);

    set_up(VICII_6567);
    add_sprite(0, 100, 20, 0);
    assert_next_steal(0, 0, at(20, 55), at(20, 60));
}

TEST(sprites_expand_and_have_three_colours) {
    set_up(VICII_6569);
    add_sprite(3, 300, 100, 0x6C);
    preset(VICII_SHARED_COLOUR, 10);
    preset(VICII_SHARED_COLOUR + 1, 11);
    preset(VICII_SPRITE_MULTICOLOUR, 8);
    preset(VICII_SPRITE_WIDE, 8);
    preset(VICII_SPRITE_TALL, 8);
    assert_pixels(299, 100, "66");
    assert_pixels(299, 101, "6AAAA5555BBBB6");
    assert_pixels(299, 142, "6A");
    assert_pixels(299, 143, "66");
}

TEST(crunching_a_sprite_makes_it_miss_its_end) {
    set_up(VICII_6569);
    preset(VICII_CONTROL_Y, 0);
    add_sprite(0, 100, 100, 0);
    write_at(VICII_SPRITE_TALL, 1, 100, 0);
    write_at(VICII_SPRITE_TALL, 0, 101, 14);
    /* From byte 1 on it takes two more rounds of 64 bytes to arrive at byte 63. */
    assert_int_equal(stolen_cycles(102, 100), 5 * ((63 + 64 - 1) / 3 - 1));
}

TEST(a_sprite_behind_the_graphics_hides_later_sprites_there) {
    set_up(VICII_6569);
    bench.memory[MATRIX] = 1;
    add_sprite(0, LEFT, 50, 0xF0);
    add_sprite(1, LEFT, 50, 0xFF);
    add_sprite(2, 200, 50, 0xFF);
    preset(VICII_SPRITE_BEHIND, 1);
    assert_pixels(LEFT, TOP, "22213333");
    assert_int_equal(vicii_read(vic, VICII_SPRITE_COLLISIONS, at(340, 0)), 3);
    assert_int_equal(vicii_read(vic, VICII_GRAPHICS_COLLISIONS, at(340, 4)), 3);
    assert_int_equal(vicii_read(vic, VICII_SPRITE_COLLISIONS, at(340, 8)), 0);
}

static Cycle serve_until_interrupt(void) {
    for (int events = 0; events < 1000 && vic->irq_from == CYCLE_NEVER; events++) {
        vicii_serve(vic, vicii_next_event(vic));
    }
    return vic->irq_from;
}

TEST(a_collision_interrupts_in_the_cycle_that_draws_it) {
    set_up(VICII_6569);
    vicii_run_through(vic, at(0, 0));
    add_sprite(4, 80, 100, 0x80);
    add_sprite(5, 80, 100, 0x80);
    preset(VICII_IRQ_MASK, IRQ_SPRITE_COLLISION);
    assert_int_equal(serve_until_interrupt(), at(101, 24));
}

TEST(the_raster_interrupts_at_the_start_of_its_line_and_line_0_is_late) {
    set_up(VICII_6569);
    write_at(VICII_RASTER, 100, 1, 0);
    write_at(VICII_IRQ_FLAGS, 0xFF, 1, 4);
    write_at(VICII_IRQ_MASK, IRQ_RASTER, 1, 8);
    assert_int_equal(serve_until_interrupt(), at(100, 0));
    assert_int_equal(vicii_read(vic, VICII_IRQ_FLAGS, at(100, 9)), 0xF1);
    write_at(VICII_IRQ_FLAGS, IRQ_RASTER, 100, 20);
    write_at(VICII_RASTER, 0, 100, 24);
    assert_int_equal(vicii_peek(vic, VICII_RASTER, at(312, 0)), 311 & 0xFF);
    assert_int_equal(vicii_peek(vic, VICII_CONTROL_Y, at(312, 0)), ON | Y_RASTER_HIGH);
    assert_int_equal(vicii_peek(vic, VICII_RASTER, at(312, 1)), 0);
    assert_int_equal(serve_until_interrupt(), at(312, 1));
}

TEST(the_pen_latches_once_a_frame) {
    set_up(VICII_6569);
    for (int line = 100; line <= 101; line++) {
        vicii_set_pen(vic, true, at(line, 22));
        vicii_set_pen(vic, false, at(line, 26));
    }
    assert_int_equal(vicii_read(vic, VICII_PEN_X, at(200, 0)), 42);
    assert_int_equal(vicii_read(vic, VICII_PEN_Y, at(200, 4)), 100);
    assert_true(vicii_read(vic, VICII_IRQ_FLAGS, at(200, 8)) & IRQ_PEN);
}

TEST(a_pen_on_the_screen_reads_as_a_sprite_there) {
    for (ViciiModel model = VICII_6569; model <= VICII_6567; model++) {
        set_up(model);
        Cycle time = vicii_pen_time(vic, 8 + 160, 100 - vic->spec.first_shown_line, at(0, 0));
        vicii_set_pen(vic, true, time);
        assert_int_equal(vicii_read(vic, VICII_PEN_X, time + 4), 160 / 2 + 2);
        assert_int_equal(vicii_read(vic, VICII_PEN_Y, time + 8), 100);
        assert_int_equal(vicii_pen_time(vic, VICII_WIDTH, 0, 0), CYCLE_NEVER);
    }
}

TEST(the_floating_bus_holds_the_fetch_of_the_first_half) {
    set_up(VICII_6569);
    memset(bench.memory + MATRIX + SPRITE_POINTERS, 'p', VICII_SPRITES);
    memset(bench.memory + 0x3F00, 'r', 0xFF);
    memset(bench.memory + FONT, 'g', 8);
    bench.memory[IDLE_ADDRESS] = 'i';
    char found[64] = "";
    for (int cycle = 0; cycle < 63; cycle++) {
        found[cycle] = (char)vicii_floating_bus(vic, at(100, cycle));
    }
    assert_string_equal(found, "pipipipipirrrrrggggggggggggggggggggggggggggggggggggggggiipipipi");
}

TEST(only_the_vic_iie_has_the_last_two_registers) {
    for (ViciiModel model = VICII_8562; model <= VICII_8566; model++) {
        set_up(model);
        preset(VICII_KEYBOARD, 5);
        preset(VICII_SPEED, SPEED_2MHZ);
        assert_int_equal(vicii_read(vic, VICII_KEYBOARD, 4), model == VICII_8566 ? 0xFD : 0xFF);
        assert_int_equal(vicii_read(vic, VICII_SPEED, 8), model == VICII_8566 ? 0xFD : 0xFF);
        assert_int_equal(stolen_cycles(0, 312), model == VICII_8566 ? 0 : 25 * 43);
    }
}

TEST(at_2_mhz_the_processors_bytes_show) {
    set_up(VICII_8566);
    write_at(VICII_SPEED, SPEED_2MHZ, 50, 0);
    assert_false(vicii_is_2mhz(vic, at(50, 1)));
    assert_true(vicii_is_2mhz(vic, at(50, 2)));
    assert_true(vicii_next_overhearing(vic, at(TOP, 0)).from <= at(TOP, 0));
    vicii_overhear(vic, 0xA9, at(TOP, 14), 1);
    vicii_overhear(vic, 0xCA, at(TOP, 15), 0);
    assert_pixels(LEFT, TOP, "99669696");
}

TEST(the_test_bit_counts_a_line_each_cycle_and_an_odd_number_inverts_pal_colours) {
    for (int lines = 3; lines <= 4; lines++) {
        set_up(VICII_8566);
        write_at(VICII_SPEED, SPEED_TEST, 20, 10);
        write_at(VICII_SPEED, 0, 20, 10 + lines);
        assert_int_equal(vicii_read(vic, VICII_RASTER, at(20, 30)), 20 + lines);
        vicii_serve(vic, at(21, 0));
        assert_int_equal(vicii_next_event(vic), at(312 - lines, 0));
        assert_pixels(LEFT - 1, TOP - lines, lines % 2 ? "UM" : "E6");
    }
}

TEST(frames_keep_coming_while_the_test_bit_stays_set) {
    set_up(VICII_8566);
    preset(VICII_SPEED, SPEED_TEST);
    int frames = 0;
    for (Cycle time = 1; time <= (Cycle)2 * MOST_ROWS * 63; time++) {
        frames += vicii_serve(vic, time);
    }
    assert_int_equal(frames, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_model_has_its_frame),
        cmocka_unit_test(the_window_has_two_widths_and_two_heights),
        cmocka_unit_test(all_eight_modes_have_their_colours_and_their_foreground),
        cmocka_unit_test(a_colour_changes_one_pixel_late_or_with_a_grey_dot),
        cmocka_unit_test(mode_bits_fall_later_than_they_rise),
        cmocka_unit_test(the_side_border_opens_in_one_cycle_only),
        cmocka_unit_test(the_open_bottom_border_shows_the_last_byte),
        cmocka_unit_test(bad_lines_steal_43_cycles_if_the_display_was_on_in_line_48),
        cmocka_unit_test(avoiding_bad_lines_moves_the_text_down),
        cmocka_unit_test(a_late_bad_line_shifts_the_screen_and_misses_three_codes),
        cmocka_unit_test(sprites_take_two_cycles_each_after_three_of_notice),
        cmocka_unit_test(sprites_expand_and_have_three_colours),
        cmocka_unit_test(crunching_a_sprite_makes_it_miss_its_end),
        cmocka_unit_test(a_sprite_behind_the_graphics_hides_later_sprites_there),
        cmocka_unit_test(a_collision_interrupts_in_the_cycle_that_draws_it),
        cmocka_unit_test(the_raster_interrupts_at_the_start_of_its_line_and_line_0_is_late),
        cmocka_unit_test(the_pen_latches_once_a_frame),
        cmocka_unit_test(a_pen_on_the_screen_reads_as_a_sprite_there),
        cmocka_unit_test(the_floating_bus_holds_the_fetch_of_the_first_half),
        cmocka_unit_test(only_the_vic_iie_has_the_last_two_registers),
        cmocka_unit_test(at_2_mhz_the_processors_bytes_show),
        cmocka_unit_test(
            the_test_bit_counts_a_line_each_cycle_and_an_odd_number_inverts_pal_colours),
        cmocka_unit_test(frames_keep_coming_while_the_test_bit_stays_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
