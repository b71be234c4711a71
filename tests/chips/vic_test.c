#include "chips/vic/vic.h"
#include "support/test.h"

#include <string.h>

enum { LINE = 71, MATRIX = 0x2000, TOP = 76, LEFT = 48, FIRST_SHOWN = 28 };
enum { BORDER = 3, PAPER = 1, INK = 6, AUXILIARY = 9 };

typedef struct Bench {
    Vic vic;
    Audio audio;
    uint8_t memory[VIC_ADDRESS_SPACE];
    uint8_t colours[VIC_BANK_SIZE];
} Bench;

static Bench bench;

/* The usual 22 by 23 screen, with glyphs at 0, all of character 0. One bank is not connected. */
static Vic *set_up(Bench *target, const VicStandard *standard, bool plain) {
    static const uint8_t registers[VIC_REGISTERS] = {
        12, 38, 22, 46, 0, 0x80, [VIC_VOLUME] = AUXILIARY << 4, PAPER << 4 | 8 | BORDER};
    memset(target, 0, sizeof *target);
    memset(target->colours, INK, sizeof target->colours);
    audio_init(&target->audio, standard->cycles_per_second, 44100);
    vic_init(&target->vic, standard, &target->audio, plain);
    for (unsigned bank = 0; bank < VIC_BANKS; bank++) {
        vic_connect(&target->vic, bank, bank == 6 ? NULL : target->memory + bank * VIC_BANK_SIZE);
    }
    target->vic.colour_ram = target->colours;
    memcpy(target->vic.registers, registers, sizeof registers);
    vic_write(&target->vic, VIC_COLOURS, registers[VIC_COLOURS], 0);
    return &target->vic;
}

static void assert_pixels(int x, int line, const char *expected) {
    ab_frame frame = vic_frame(&bench.vic);
    char found[64] = "";
    for (size_t i = 0; expected[i]; i++) {
        size_t offset = (size_t)(line - FIRST_SHOWN) * frame.stride + (size_t)x + i;
        found[i] = "0123456789ABCDEF"[frame.pixels[offset]];
    }
    assert_string_equal(found, expected);
}

TEST(the_window_lies_where_the_registers_say) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    bench.memory[0] = bench.memory[7] = 0xA1;
    vic_end_frame(vic);
    assert_pixels(LEFT - 1, TOP - 1, "3333333333");
    assert_pixels(LEFT - 1, TOP, "3616111166");
    assert_pixels(LEFT + 21 * 8, TOP + 183, "616111163");
    assert_pixels(LEFT, TOP + 184, "33333333");
}

TEST(multicolour_reverse_and_tall_characters) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    bench.memory[MATRIX] = bench.memory[MATRIX + 1] = 1;
    bench.memory[16 + 12] = 0x1B;
    bench.colours[0] = 8 | INK;
    vic_write(vic, VIC_ROWS, 11 << 1 | 1, 0);
    vic_write(vic, VIC_COLOURS, PAPER << 4 | BORDER, 0);
    vic_end_frame(vic);
    assert_pixels(LEFT, TOP + 12, "1133669966611611");
    assert_pixels(LEFT, TOP + 175, "6");
    assert_pixels(LEFT, TOP + 176, "3");
}

TEST(colours_change_one_pixel_late_and_reverse_three) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    vic_write(vic, VIC_COLOURS, 0x1A, 40 * LINE + 20);
    vic_write(vic, VIC_COLOURS, 0x42, TOP * LINE + 20);
    vic_write(vic, VIC_COLOURS, 0x5D, (TOP + 1) * LINE + 17);
    vic_end_frame(vic);
    assert_pixels(55, 40, "33222");
    assert_pixels(55, TOP, "114466666666");
    assert_pixels(43, TOP + 1, "22555555555");
}

TEST(a_write_to_memory_shows_from_the_next_fetch) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    vic_run_through(vic, TOP * LINE + 17); /* the first pattern */
    bench.memory[0] = 0xFF;
    vic_end_frame(vic);
    assert_pixels(LEFT + 6, TOP, "1166");
}

TEST(columns_are_latched_each_line_and_rows_each_frame) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    vic_write(vic, VIC_COLUMNS, 1, TOP * LINE + 5);
    vic_write(vic, VIC_ROWS, 1 << 1, TOP * LINE + 9);
    vic_end_frame(vic);
    assert_pixels(LEFT + 7, TOP, "11");
    assert_pixels(LEFT + 7, TOP + 8, "13");
    vic_end_frame(vic);
    assert_pixels(LEFT + 7, TOP + 8, "33");
}

TEST(a_row_advances_by_the_characters_fetched_in_its_last_line) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    bench.memory[MATRIX + 2] = 1;
    bench.memory[8] = 0xFF;
    vic_write(vic, VIC_ROWS, 47, (TOP + 7) * LINE + 19); /* tall: this line is no longer the last */
    vic_write(vic, VIC_ROWS, 46, (TOP + 7) * LINE + 65);
    vic_end_frame(vic);
    assert_pixels(LEFT + 7, TOP + 8, "61");
}

static unsigned raster(const Vic *vic, Cycle time) {
    return vic_peek(vic, VIC_RASTER, time) * 2U + (vic_peek(vic, VIC_ROWS, time) >> 7U);
}

TEST(the_raster_register_steps_as_measured_on_real_chips) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    assert_int_equal(raster(vic, 100 * LINE - 1), 99);
    assert_int_equal(raster(vic, 100 * LINE), 100);
    assert_int_equal(raster(vic, vic->frame_end - 1), 311);
    vic = set_up(&bench, &vic_ntsc, false);
    assert_int_equal(raster(vic, 100 * 65 + 27), 100);
    assert_int_equal(raster(vic, 100 * 65 + 28), 101);
    assert_int_equal(raster(vic, vic->frame_end - 5), 261);
    assert_int_equal(raster(vic, vic->frame_end - 4), 0);
}

TEST(only_the_6560_interlaces) {
    const VicStandard *standards[] = {&vic_pal, &vic_ntsc};
    const Cycle two_fields[] = {624 * 71, 525 * 65};
    for (size_t i = 0; i < COUNT_OF(standards); i++) {
        Vic *vic = set_up(&bench, standards[i], false);
        vic_write(vic, VIC_LEFT_EDGE, 0x85, 0);
        vic_end_frame(vic);
        Cycle start = vic->frame_start;
        vic_end_frame(vic);
        assert_int_equal(vic->frame_end - start, two_fields[i]);
    }
}

TEST(the_floating_bus_holds_the_byte_being_fetched) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    bench.memory[MATRIX] = 5;
    bench.memory[5 * 8] = 0x77;
    assert_int_equal(vic_floating_bus(vic, TOP * LINE + 15, 0x91), 0x91);
    assert_int_equal(vic_floating_bus(vic, TOP * LINE + 16, 0x91), 5);
    assert_int_equal(vic_floating_bus(vic, TOP * LINE + 17, 0x91), 0x77);
    assert_int_equal(vic_floating_bus(vic, TOP * LINE + 59, 0x91), 0);
    assert_int_equal(vic_floating_bus(vic, TOP * LINE + 60, 0x91), 0x91);
}

static void flash_pen(Vic *vic, Cycle time) {
    vic_set_pen(vic, true, time);
    vic_set_pen(vic, false, time + 1);
}

TEST(the_pen_latches_once_a_frame) {
    Vic *vic = set_up(&bench, &vic_pal, false);
    flash_pen(vic, vic_pen_time(vic, LEFT, TOP - FIRST_SHOWN));
    flash_pen(vic, 200 * LINE);
    assert_int_equal(vic->registers[VIC_PEN_X], 47);
    assert_int_equal(vic->registers[VIC_PEN_Y], TOP / 2);
    vic_end_frame(vic);
    flash_pen(vic, vic->frame_start + 200 * LINE);
    assert_int_equal(vic->registers[VIC_PEN_Y], 100);
    assert_true(vic_pen_time(vic, -1, 0) == CYCLE_NEVER);
}

static void scribble_on_a_frame(Bench *target, uint32_t seed) {
    Vic *vic = &target->vic;
    unsigned pace = 2 + next_random(&seed) % 600;
    for (Cycle time = vic->frame_start; time < vic->frame_end;
         time += 1 + next_random(&seed) % pace) {
        unsigned address = next_random(&seed) % VIC_ADDRESS_SPACE;
        uint8_t value = (uint8_t)next_random(&seed);
        vic_write(vic, address % VIC_REGISTERS, address % VIC_REGISTERS < 2 ? value % 32 : value,
                  time);
        if (vic->plain || vic_pages_in_use(vic) >> address / 256 & 1) {
            vic_run_through(vic, time);
        }
        target->memory[address] = value;
    }
    vic_end_frame(vic);
    audio_finish(&target->audio, vic->frame_start);
}

TEST(spans_give_the_same_frames_as_single_cycles) {
    static Bench plain;
    for (int ntsc = 0; ntsc < 2; ntsc++) {
        set_up(&plain, ntsc ? &vic_ntsc : &vic_pal, true);
        set_up(&bench, ntsc ? &vic_ntsc : &vic_pal, false);
        uint32_t seed = 3;
        for (size_t i = 0; i < VIC_ADDRESS_SPACE; i++) {
            plain.memory[i] = bench.memory[i] = (uint8_t)next_random(&seed);
            plain.colours[i % VIC_BANK_SIZE] = bench.colours[i % VIC_BANK_SIZE] =
                (uint8_t)(seed >> 28);
        }
        for (uint32_t frame = 0; frame < 150; frame++) {
            scribble_on_a_frame(&plain, frame);
            scribble_on_a_frame(&bench, frame);
            ab_frame expected = vic_frame(&plain.vic);
            assert_int_equal(memcmp(vic_frame(&bench.vic).pixels, expected.pixels,
                                    expected.stride * expected.height),
                             0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_lies_where_the_registers_say),
        cmocka_unit_test(multicolour_reverse_and_tall_characters),
        cmocka_unit_test(colours_change_one_pixel_late_and_reverse_three),
        cmocka_unit_test(a_write_to_memory_shows_from_the_next_fetch),
        cmocka_unit_test(columns_are_latched_each_line_and_rows_each_frame),
        cmocka_unit_test(a_row_advances_by_the_characters_fetched_in_its_last_line),
        cmocka_unit_test(the_raster_register_steps_as_measured_on_real_chips),
        cmocka_unit_test(only_the_6560_interlaces),
        cmocka_unit_test(the_floating_bus_holds_the_byte_being_fetched),
        cmocka_unit_test(the_pen_latches_once_a_frame),
        cmocka_unit_test(spans_give_the_same_frames_as_single_cycles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
