#include "chips/vdc/vdc.h"

#include <stdlib.h>
#include <string.h>

#include "support/test.h"

/* At exactly 1 MHz, a line of the KERNAL's takes 63.5 cycles. */
enum { CLOCK = 1000000, FIELD = 312 * 127 / 2 };
enum { LEFT = 40, TOP = 24, ATTRIBUTES = 0x0800, FONT = 0x2000, WHITE = 15, BLUE = 2, RED = 8 };

typedef struct Rig {
    Cycle now;
    Vdc vdc;
} Rig;

static void set(Rig *rig, unsigned index, unsigned value) {
    vdc_write(&rig->vdc, 0, (uint8_t)index, rig->now);
    vdc_write(&rig->vdc, 1, (uint8_t)value, rig->now);
}

static uint8_t get(Rig *rig, unsigned index) {
    vdc_write(&rig->vdc, 0, (uint8_t)index, rig->now);
    return vdc_read(&rig->vdc, 1, rig->now);
}

static void set_address(Rig *rig, unsigned high, unsigned address) {
    set(rig, high, address >> 8);
    set(rig, high + 1, address);
}

static void put(Rig *rig, unsigned address, unsigned value) {
    set_address(rig, VDC_UPDATE_ADDRESS, address);
    set(rig, VDC_DATA, value);
}

static uint8_t byte_at(Rig *rig, unsigned address) {
    set_address(rig, VDC_UPDATE_ADDRESS, address);
    return get(rig, VDC_DATA);
}

static void run_fields(Rig *rig, Cycle fields) {
    rig->now += fields * FIELD;
    vdc_run_to(&rig->vdc, rig->now);
}

/* Returns how long it took. */
static Cycle wait_for(Rig *rig, uint8_t bit, bool level) {
    Cycle start = rig->now;
    while (!(vdc_read(&rig->vdc, 0, rig->now) & bit) == level) {
        assert_true(++rig->now - start < (Cycle)2 * FIELD);
    }
    return rig->now - start;
}

/* As the KERNAL sets it up for PAL, but on blue, and with glyph 1 a diagonal in the first cell. */
static Rig *create_rig(VdcModel model, bool plain) {
    static const uint8_t registers[] = {
        126, 80, 102, 0x49, 38, 0,    25,   32,   0, 7,    0x20, 7, 0, 0, 0, 0,   0,   0, 0,
        0,   8,  0,   0x78, 8,  0x20, 0x47, 0xF2, 0, 0x20, 7,    1, 0, 0, 0, 125, 100, 5};
    Rig *rig = calloc(1, sizeof *rig);
    vdc_init(&rig->vdc, model, CLOCK, plain);
    for (unsigned i = 0; i < COUNT_OF(registers); i++) {
        set(rig, i, registers[i]);
    }
    for (unsigned line = 0; line < 8; line++) {
        put(rig, FONT + 16 + line, 0x80U >> line);
    }
    put(rig, 0, 1);
    put(rig, ATTRIBUTES, WHITE);
    run_fields(rig, 2);
    vdc_show(&rig->vdc, true, rig->now);
    return rig;
}

static uint8_t pixel(const Rig *rig, unsigned x, unsigned y) {
    ab_frame frame = vdc_frame(&rig->vdc);
    assert_true(x < frame.width && y < frame.height);
    return frame.pixels[y * frame.stride + x];
}

/* 16 dots from the display's left edge on, with a bit for each that is not blue. */
static unsigned dots(const Rig *rig, unsigned line) {
    unsigned bits = 0;
    for (unsigned x = 0; x < 16; x++) {
        bits = bits << 1 | (pixel(rig, LEFT + x, TOP + line) != BLUE);
    }
    return bits;
}

static unsigned dots_with(Rig *rig, unsigned index, unsigned value, unsigned line) {
    set(rig, index, value);
    run_fields(rig, 4);
    return dots(rig, line);
}

TEST(registers_read_back_with_unused_bits_set) {
    Rig *rig = create_rig(VDC_8563_16K, false);
    assert_int_equal(get(rig, VDC_LAST_ROW_LINE), 0xE7);
    assert_int_equal(get(rig, VDC_FONT), 0x2F);
    assert_int_equal(get(rig, VDC_CURSOR_START), 0xA0);
    assert_int_equal(get(rig, VDC_SYNC_POLARITY), 0xFF);
    assert_int_equal(get(rig, VDC_REGISTERS + VDC_COLUMNS), 80);
    assert_int_equal(vdc_read(&rig->vdc, 0, rig->now) & 7, 1);
    free(rig);
    rig = create_rig(VDC_8568_64K, false);
    assert_int_equal(get(rig, VDC_SYNC_POLARITY), 0x3F);
    assert_int_equal(vdc_read(&rig->vdc, 0, rig->now) & 7, 2);
    free(rig);
}

/* The patterns are those of real machines, from VICE-testprogs' VDC/vdcdump. */
TEST(pages_repeat_as_the_memory_chips_are_wired) {
    static const uint8_t expected[][2][4] = {
        [VDC_8563_16K] = {{129, 129, 131, 193}, {129, 131, 133, 129}},
        [VDC_8568_64K] = {{0, 1, 2, 64}, {0, 3, 4, 0}}};
    static const unsigned pages[] = {0, 1, 2, 64};
    for (VdcModel model = VDC_8563_16K; model <= VDC_8568_64K; model++) {
        Rig *rig = create_rig(model, false);
        set(rig, VDC_FONT, VDC_64K_CHIPS);
        for (unsigned page = 0; page < VDC_PAGES; page++) {
            put(rig, page << 8, page);
        }
        for (unsigned small = 0; small < 2; small++) {
            set(rig, VDC_FONT, small ? 0 : VDC_64K_CHIPS);
            for (size_t i = 0; i < COUNT_OF(pages); i++) {
                assert_int_equal(byte_at(rig, pages[i] << 8), expected[model][small][i]);
            }
        }
        free(rig);
    }
}

TEST(blocks_are_filled_and_copied) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    put(rig, 0x1000, 0x55);
    set(rig, VDC_BLOCK_COUNT, 0);
    assert_int_equal(vdc_address(&rig->vdc, VDC_UPDATE_ADDRESS), 0x1101);
    assert_int_equal(byte_at(rig, 0x1100), 0x55);
    assert_int_equal(get(rig, VDC_DATA), 0);
    set(rig, VDC_VERTICAL, VDC_COPY);
    set_address(rig, VDC_UPDATE_ADDRESS, 0x1800);
    set_address(rig, VDC_SOURCE_ADDRESS, FONT + 16);
    set(rig, VDC_BLOCK_COUNT, 3);
    assert_int_equal(vdc_address(&rig->vdc, VDC_SOURCE_ADDRESS), FONT + 19);
    assert_int_equal(byte_at(rig, 0x1802), 0x20);
    assert_int_equal(get(rig, VDC_DATA), 0);
    free(rig);
}

TEST(the_border_flag_follows_the_rows_and_ready_the_free_memory) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    wait_for(rig, VDC_IN_BORDER, true);
    wait_for(rig, VDC_IN_BORDER, false);
    assert_in_range(wait_for(rig, VDC_IN_BORDER, true), 12699, 12701);
    set(rig, VDC_BLOCK_COUNT, 0);
    assert_in_range(wait_for(rig, VDC_READY, true), 64, 66);
    assert_int_equal(vdc_peek(&rig->vdc, 0, rig->now + 8000) & VDC_IN_BORDER, 0);
    wait_for(rig, VDC_IN_BORDER, false);
    rig->now += 13; /* the cells begin after 12.5 cycles, and take 40 */
    set(rig, VDC_DATA, 0);
    assert_in_range(wait_for(rig, VDC_READY, true), 39, 41);
    set(rig, VDC_DATA, 0);
    assert_in_range(wait_for(rig, VDC_READY, true), 1, 2);
    set(rig, VDC_BLOCK_COUNT, 0);
    assert_in_range(wait_for(rig, VDC_READY, true), 144, 147);
    free(rig);
}

TEST(attributes_shape_a_glyph) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    assert_int_equal(vdc_frame(&rig->vdc).width, 720);
    assert_int_equal(vdc_frame(&rig->vdc).height, 248);
    assert_int_equal(dots(rig, 1), 0x4000);
    assert_int_equal(pixel(rig, LEFT, TOP), WHITE);
    put(rig, ATTRIBUTES, VDC_UNDERLINED | RED);
    assert_int_equal(dots_with(rig, VDC_UNDERLINE, 2, 2), 0xFF00);
    assert_int_equal(pixel(rig, LEFT, TOP), RED);
    put(rig, ATTRIBUTES, VDC_REVERSED | RED);
    run_fields(rig, 2);
    assert_int_equal(dots(rig, 1), 0xBF00);
    assert_int_equal(dots_with(rig, VDC_VERTICAL, VDC_REVERSE, 1), 0x40FF);
    put(rig, ATTRIBUTES, VDC_SECOND_FONT | RED);
    put(rig, FONT + 0x1010, 0x33);
    assert_int_equal(dots_with(rig, VDC_VERTICAL, 0, 0), 0x3300);
    assert_int_equal(dots_with(rig, VDC_HORIZONTAL, 7, 0), 0x8000);
    assert_int_equal(pixel(rig, LEFT, TOP), WHITE);
    free(rig);
}

static unsigned changes_in_64_fields(Rig *rig) {
    unsigned changes = 0;
    run_fields(rig, 3);
    for (unsigned field = 0; field < 64; field++) {
        unsigned before = dots(rig, 0);
        run_fields(rig, 1);
        changes += dots(rig, 0) != before;
    }
    return changes;
}

TEST(cursor_and_text_blink_at_two_rates) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    set_address(rig, VDC_CURSOR_ADDRESS, 1);
    assert_int_equal(dots_with(rig, VDC_CURSOR_START, 2, 2), 0x20FF);
    assert_int_equal(dots(rig, 1), 0x4000);
    assert_int_equal(dots(rig, 7), 0x0100);
    set(rig, VDC_CURSOR_START, 0x40);
    assert_int_equal(changes_in_64_fields(rig), 8);
    set(rig, VDC_CURSOR_START, 0x60);
    assert_int_equal(changes_in_64_fields(rig), 4);
    set(rig, VDC_CURSOR_START, 0x20);
    assert_int_equal(changes_in_64_fields(rig), 0);
    put(rig, ATTRIBUTES, VDC_BLINKING | WHITE);
    assert_int_equal(changes_in_64_fields(rig), 4);
    set(rig, VDC_VERTICAL, 0);
    assert_int_equal(changes_in_64_fields(rig), 8);
    free(rig);
}

TEST(cells_are_scrolled_cropped_and_widened) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    assert_int_equal(dots_with(rig, VDC_HORIZONTAL, 0x45, 3), 0x4000);
    assert_int_equal(pixel(rig, LEFT - 2, TOP), BLUE);
    set(rig, VDC_HORIZONTAL, 0x47);
    assert_int_equal(dots_with(rig, VDC_VERTICAL, 3, 0), 0x1000);
    set(rig, VDC_VERTICAL, 0);
    assert_int_equal(dots_with(rig, VDC_CELL_WIDTHS, 0x73, 4), 0);
    assert_int_equal(dots_with(rig, VDC_HORIZONTAL, 0x67, 3), 0x1F00);
    assert_int_equal(dots_with(rig, VDC_LAST_GLYPH_LINE, 2, 3), 0);
    set(rig, VDC_TOTAL_COLUMNS, 63);
    set(rig, VDC_COLUMNS, 40);
    set(rig, VDC_SYNC_COLUMN, 52);
    set(rig, VDC_CELL_WIDTHS, 0x89);
    set(rig, VDC_HORIZONTAL, 0x57);
    run_fields(rig, 3);
    assert_int_equal(pixel(rig, LEFT - 8 + 4, TOP + 2), WHITE);
    assert_int_equal(pixel(rig, LEFT - 8 + 5, TOP + 2), WHITE);
    assert_int_equal(pixel(rig, LEFT - 8 + 6, TOP + 2), BLUE);
    free(rig);
}

TEST(a_bitmap_takes_both_colours_from_its_attributes) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    put(rig, 84, 0xF0);
    put(rig, ATTRIBUTES, RED << 4 | WHITE);
    set(rig, VDC_ROW_GAP, 4);
    assert_int_equal(dots_with(rig, VDC_HORIZONTAL, 0x87, 1), 0xF000);
    set(rig, VDC_HORIZONTAL, 0xC7);
    run_fields(rig, 2);
    assert_int_equal(pixel(rig, LEFT + 3, TOP + 1), WHITE);
    assert_int_equal(pixel(rig, LEFT + 4, TOP + 1), RED);
    free(rig);
}

TEST(interlace_weaves_two_fields) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    set(rig, VDC_INTERLACE, 3);
    set(rig, VDC_TOTAL_ROWS, 77);
    set(rig, VDC_ROWS, 50);
    set(rig, VDC_SYNC_ROW, 63);
    run_fields(rig, 8);
    assert_int_equal(vdc_frame(&rig->vdc).height, 2 * 248);
    for (unsigned line = 0; line < 8; line++) {
        assert_int_equal(dots(rig, TOP + line), 0x8000U >> line);
    }
    /* With no rows to spare, a bitmap's even lines follow all the odd ones. */
    set(rig, VDC_FONT, VDC_64K_CHIPS);
    set(rig, VDC_ROWS, 77);
    set(rig, VDC_HORIZONTAL, 0x87);
    put(rig, 0, 0xAA);
    put(rig, 77 * 4 * 80, 0x0F);
    run_fields(rig, 8);
    assert_int_equal(dots(rig, 128 - TOP), 0x0F00);
    assert_int_equal(dots(rig, 129 - TOP), 0xAA00);
    free(rig);
}

TEST(a_colour_changes_within_a_line_and_blanking_is_black) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    set(rig, VDC_ENABLE_END, 6 + 70);
    wait_for(rig, VDC_IN_BORDER, true);
    wait_for(rig, VDC_IN_BORDER, false);
    rig->now += 2 * 127 + 30; /* 480 dots into the fifth line */
    set(rig, VDC_COLOURS, RED);
    run_fields(rig, 1);
    assert_int_equal(pixel(rig, 480 - 160 - 4, TOP + 4), BLUE);
    assert_int_equal(pixel(rig, 480 - 160 + 20, TOP + 4), RED);
    assert_int_equal(pixel(rig, LEFT + 70 * 8 - 1, TOP + 5), RED);
    assert_int_equal(pixel(rig, LEFT + 70 * 8, TOP + 5), 0);
    free(rig);
}

TEST(the_light_pen_latches_row_and_column) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    vdc_point_pen(&rig->vdc, LEFT + 39 * 8, TOP + 12 * 8, rig->now);
    wait_for(rig, VDC_PEN_SEEN, true);
    assert_int_equal(get(rig, VDC_PEN_ROW), 13);
    assert_int_equal(get(rig, VDC_PEN_COLUMN), 47);
    vdc_point_pen(&rig->vdc, -1, -1, rig->now);
    run_fields(rig, 2);
    assert_false(vdc_read(&rig->vdc, 0, rig->now) & VDC_PEN_SEEN);
    vdc_trigger_pen(&rig->vdc, rig->now);
    assert_true(vdc_read(&rig->vdc, 0, rig->now) & VDC_PEN_SEEN);
    free(rig);
}

static void assert_same_frames(const Rig *one, const Rig *other) {
    ab_frame first = vdc_frame(&one->vdc);
    ab_frame second = vdc_frame(&other->vdc);
    assert_int_equal(first.width, second.width);
    assert_int_equal(first.height, second.height);
    assert_in_range(first.height, 1, VDC_MAX_HEIGHT);
    for (size_t y = 0; y < first.height; y++) {
        assert_int_equal(
            memcmp(first.pixels + y * first.stride, second.pixels + y * second.stride, first.width),
            0);
    }
}

static Rig *restored(Rig *rig) {
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    vdc_state(&rig->vdc, &io, rig->now);
    Rig *copy = calloc(1, sizeof *copy);
    copy->now = rig->now;
    vdc_init(&copy->vdc, rig->vdc.model, CLOCK, false);
    io = state_for_loading(ab_buffer_bytes(&saved), NULL);
    vdc_state(&copy->vdc, &io, copy->now);
    assert_false(io.failed);
    ab_buffer_free(&saved);
    free(rig);
    return copy;
}

static void disturb(Rig *rig, uint32_t seed, bool any_register) {
    static const uint8_t harmless[] = {
        VDC_CURSOR_START, VDC_CURSOR_ADDRESS + 1, VDC_SCREEN_ADDRESS + 1,
        VDC_VERTICAL,     VDC_HORIZONTAL,         VDC_COLOURS,
        VDC_FONT,         VDC_BLOCK_COUNT};
    unsigned kind = next_random(&seed) % 16;
    unsigned where = next_random(&seed) >> 4;
    unsigned value = next_random(&seed) >> 4;
    if (kind == 0) {
        set(rig,
            any_register ? where % (VDC_SYNC_POLARITY + 1) : harmless[where % COUNT_OF(harmless)],
            value);
    } else {
        put(rig, where % (kind == 1 ? 0x4000 : 0x1000), value);
        set(rig, VDC_BLOCK_COUNT, kind);
    }
    rig->now += next_random(&seed) % (FIELD / 2);
    vdc_run_to(&rig->vdc, rig->now);
}

TEST(shortcuts_and_states_change_no_picture) {
    uint32_t seed = 1;
    for (unsigned round = 0; round < 4; round++) {
        Rig *fast = create_rig(round & 2 ? VDC_8563_16K : VDC_8568_64K, false);
        Rig *plain = create_rig(fast->vdc.model, true);
        for (unsigned step = 0; step < 600; step++) {
            uint32_t step_seed = next_random(&seed);
            disturb(fast, step_seed, round & 1);
            disturb(plain, step_seed, round & 1);
            fast = step % 200 == 199 ? restored(fast) : fast;
            assert_same_frames(fast, plain);
            assert_int_equal(vdc_peek(&fast->vdc, 0, fast->now),
                             vdc_read(&plain->vdc, 0, plain->now));
        }
        free(fast);
        free(plain);
    }
}

TEST(any_geometry_gives_a_picture) {
    Rig *rig = create_rig(VDC_8568_64K, false);
    uint32_t seed = 2;
    for (unsigned round = 0; round < 300; round++) {
        for (unsigned index = 0; index <= VDC_SYNC_POLARITY; index++) {
            uint32_t random = next_random(&seed) >> 4;
            set(rig, index, random % 4 == 0 ? 0 : random % 4 == 1 ? 0xFF : random >> 2);
        }
        vdc_show(&rig->vdc, round % 32 != 0, rig->now);
        run_fields(rig, 1);
        ab_frame frame = vdc_frame(&rig->vdc);
        assert_in_range(frame.width, 1, VDC_MAX_WIDTH);
        assert_in_range(pixel(rig, frame.width - 1, frame.height - 1), 0, VDC_COLOUR_COUNT - 1);
    }
    free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(registers_read_back_with_unused_bits_set),
        cmocka_unit_test(pages_repeat_as_the_memory_chips_are_wired),
        cmocka_unit_test(blocks_are_filled_and_copied),
        cmocka_unit_test(the_border_flag_follows_the_rows_and_ready_the_free_memory),
        cmocka_unit_test(attributes_shape_a_glyph),
        cmocka_unit_test(cursor_and_text_blink_at_two_rates),
        cmocka_unit_test(cells_are_scrolled_cropped_and_widened),
        cmocka_unit_test(a_bitmap_takes_both_colours_from_its_attributes),
        cmocka_unit_test(interlace_weaves_two_fields),
        cmocka_unit_test(a_colour_changes_within_a_line_and_blanking_is_black),
        cmocka_unit_test(the_light_pen_latches_row_and_column),
        cmocka_unit_test(shortcuts_and_states_change_no_picture),
        cmocka_unit_test(any_geometry_gives_a_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
