#include <string.h>

#include "support/tape.h"

enum { TAP_VERSION = 12, TAP_SIZE = 16, TAP_PULSES = 20 };
enum { T64_CAPACITY = 34, T64_ENTRIES = 64, T64_ENTRY_SIZE = 32, T64_DATA = 128 };

static ab_buffer make_tap(uint8_t version, ab_bytes pulses) {
    ab_buffer image = {0};
    buffer_append_text(&image, "C64-TAPE-RAW");
    assert_true(buffer_resize(&image, TAP_PULSES));
    image.data[TAP_VERSION] = version;
    ab_buffer_append(&image, pulses.data, pulses.size);
    return image;
}

static void assert_waves(const ab_buffer *image, const Cycle *waves, size_t count) {
    Tape tape = {0};
    TapeCursor cursor = {0};
    assert_true(tap_read(ab_buffer_bytes(image), &tape, NULL));
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(tape_next_wave(&tape, &cursor), waves[i]);
    }
    assert_int_equal(tape_next_wave(&tape, &cursor), 0);
    tape_free(&tape);
}

static void assert_refused(const ab_buffer *image, size_t size, const char *cause) {
    CbmTapeListing listing;
    ab_error error;
    assert_false(cbm_tape_list((ab_bytes){image->data, size}, &listing, &error));
    if (!strstr(error.message, cause)) {
        fail_msg("%s", error.message);
    }
}

static CbmTapeListing list(const ab_buffer *image, size_t count) {
    CbmTapeListing listing;
    ab_error error;
    if (!cbm_tape_list(ab_buffer_bytes(image), &listing, &error)) {
        fail_msg("%s", error.message);
    }
    assert_int_equal(listing.count, count);
    return listing;
}

TEST(each_tap_version_is_read_and_added_to) {
    static const uint8_t pulses[] = {0x30, 0, 1, 2, 3, 0x40};
    static const struct {
        Cycle waves[8];
        size_t count; /* before two are added */
    } versions[] = {
        {{384, 2500, 8, 16, 24, 512, 400, 2500}, 6},
        {{384, 0x030201, 512, 400, 100000}, 3},
        {{384 + 0x030201, 512 + 2500, 400, 100000}, 2},
    };
    Tape recording = {0};
    tape_append_wave(&recording, 400);
    tape_append_wave(&recording, 100000);
    TapeFormat format = cbm_tape_format(TAP_VIC20, true);
    for (size_t version = 0; version < COUNT_OF(versions); version++) {
        ab_buffer image = make_tap((uint8_t)version, ARRAY_BYTES(pulses));
        assert_waves(&image, versions[version].waves, versions[version].count);
        ab_buffer longer = {0};
        format.write(&format, ab_buffer_bytes(&image), &recording, &longer);
        assert_waves(&longer, versions[version].waves, versions[version].count + 2);
        assert_memory_equal(longer.data, image.data, TAP_SIZE);
        assert_int_equal(read_le32(longer.data + TAP_SIZE), longer.size - TAP_PULSES);
        assert_memory_equal(longer.data + TAP_PULSES, pulses, sizeof pulses);
        ab_buffer_free(&image);
        ab_buffer_free(&longer);
    }
    tape_free(&recording);
}

TEST(bad_taps_are_refused_with_the_cause) {
    ab_buffer image = make_tap(1, (ab_bytes){(const uint8_t[]){0x30, 0, 1}, 3});
    assert_refused(&image, image.size, "cut off in the middle of a pause");
    assert_refused(&image, 15, "cut off: 15 of its header's 20 bytes");
    assert_refused(&image, 5, "not a Commodore tape image");
    image.data[TAP_VERSION] = 3;
    assert_refused(&image, image.size, "version 3");
    ab_buffer_free(&image);
}

TEST(a_wrong_stated_size_is_told_from_a_cut) {
    Tape tape = {0};
    add_tape_program(&tape, CBM_TAPE_MOVABLE_PROGRAM, "ONE", 0x1001, bytes_of_text("PROGRAM"));
    ab_buffer image = finish_tap(&tape);
    for (size_t size = 100; size < image.size - 200; size += 997) {
        assert_refused(&image, size, "cut off");
    }
    write_le32(image.data + TAP_SIZE, UINT32_MAX);
    CbmTapeListing listing = list(&image, 1);
    cbm_tape_listing_free(&listing);
    ab_buffer_free(&image);
}

static void set_entry(ab_buffer *image, size_t index, const char *name, uint16_t start,
                      uint16_t end, uint32_t offset) {
    uint8_t *entry = image->data + T64_ENTRIES + index * T64_ENTRY_SIZE;
    entry[0] = 1;
    write_le16(entry + 2, start);
    write_le16(entry + 4, end);
    write_le32(entry + 8, offset);
    memset(entry + 16, 0xA0, 16);
    entry[16] = (uint8_t)name[0];
}

/* Out of order, with a wrong end address, no count of used entries, and bytes to spare. */
static ab_buffer make_odd_t64(void) {
    static const uint8_t basic[] = {0x0B, 0x10, 10, 0, 0x99, '1', '2', '3', '4', 0, 0, 0};
    ab_buffer image = {0};
    buffer_append_text(&image, "C64S tape file");
    assert_true(buffer_resize(&image, T64_DATA));
    image.data[T64_CAPACITY] = 30;
    set_entry(&image, 0, "B", 0x1001, 0x1001 + sizeof basic, T64_DATA + 4);
    set_entry(&image, 1, "C", 0x1C00, 0xC3C6, T64_DATA);
    buffer_append_text(&image, "CODE");
    ab_buffer_append(&image, basic, sizeof basic);
    buffer_append_text(&image, "SPARE");
    return image;
}

TEST(t64_sizes_come_from_the_offsets) {
    ab_buffer image = make_odd_t64();
    CbmTapeListing listing = list(&image, 2);
    assert_tape_file(&listing.files[0], CBM_TAPE_MOVABLE_PROGRAM, "B");
    assert_int_equal(listing.files[0].end, 0x100D);
    assert_tape_file(&listing.files[1], CBM_TAPE_FIXED_PROGRAM, "C");
    assert_int_equal(listing.files[1].content.size, 6);
    assert_memory_equal(listing.files[1].content.data + 2, "CODE", 4);
    cbm_tape_listing_free(&listing);

    image.data[T64_CAPACITY] = 0;
    set_entry(&image, 0, "B", 0x1001, 0xC3C6, T64_DATA + 4);
    listing = list(&image, 1);
    assert_int_equal(listing.files[0].end, 0x100D + strlen("SPARE"));
    cbm_tape_listing_free(&listing);
    ab_buffer_free(&image);
}

TEST(bad_t64s_are_refused_with_the_cause) {
    ab_buffer image = make_odd_t64();
    assert_refused(&image, 40, "cut off: 40 of its header's 64 bytes");
    assert_refused(&image, 100, "cut off in its directory");
    assert_refused(&image, T64_DATA + 2, "cut off: file 1 starts at byte 132 of 130");
    assert_refused(&image, T64_DATA + 10, "cut off: file 1 has 6 of its 12 bytes");
    set_entry(&image, 0, "B", 0x1001, 0x1002, 0);
    assert_refused(&image, image.size, "starts inside the directory");
    image.data[T64_ENTRIES] = 3;
    assert_refused(&image, image.size, "holds no program");
    ab_buffer_free(&image);
}

TEST(real_images_are_listed) {
    static const struct {
        const char *path;
        size_t count;
    } images[] = {
        {"VIC20-ZEPTOPOLIS/vic/modpack/modpacks.tap", 3},
        {"VICE-testprogs/testbench/autostart/autostart-vic20-none.t64", 1},
    };
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        ab_buffer image = {0};
        if (!read_outside_file("ACHTBIT_SUITES", images[i].path, &image)) {
            skip();
        }
        CbmTapeListing listing = list(&image, images[i].count);
        for (size_t file = 0; file < listing.count; file++) {
            assert_false(listing.files[file].damaged);
        }
        cbm_tape_listing_free(&listing);
        ab_buffer_free(&image);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_tap_version_is_read_and_added_to),
        cmocka_unit_test(bad_taps_are_refused_with_the_cause),
        cmocka_unit_test(a_wrong_stated_size_is_told_from_a_cut),
        cmocka_unit_test(t64_sizes_come_from_the_offsets),
        cmocka_unit_test(bad_t64s_are_refused_with_the_cause),
        cmocka_unit_test(real_images_are_listed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
