#include "media/dsk.h"
#include "support/floppy.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CYLINDERS = 0x30, SIDES, TRACK_SIZE, TRACK_SIZES = 0x34, PLAIN_TRACK = 0x1300 };

static Floppy floppy;
static ab_buffer image;

static int clean_up(void **state) {
    (void)state;
    floppy_free(&floppy);
    ab_buffer_free(&image);
    return 0;
}

static void write_image(void) {
    buffer_resize(&image, 0);
    dsk_write(&floppy, &image);
    floppy_free(&floppy);
}

static void read_image(void) {
    ab_error error;
    floppy_free(&floppy);
    if (!dsk_read(ab_buffer_bytes(&image), &floppy, &error)) {
        fail_msg("%s", error.message);
    }
}

static void assert_written_back_unchanged(void) {
    read_image();
    ab_buffer again = {0};
    dsk_write(&floppy, &again);
    assert_int_equal(again.size, image.size);
    assert_memory_equal(again.data, image.data, image.size);
    ab_buffer_free(&again);
}

static void assert_refused(const char *words) {
    ab_error error;
    assert_false(dsk_read(ab_buffer_bytes(&image), &floppy, &error));
    if (!strstr(error.message, words)) {
        fail_msg("%s", error.message);
    }
}

TEST(a_plain_image_has_its_documented_layout) {
    make_floppy(&floppy, 2, 2);
    write_image();
    assert_int_equal(image.size, 0x100 + 4 * PLAIN_TRACK);
    assert_memory_equal(image.data, "MV - CPCEMU Disk-File\r\nDisk-Info\r\nachtbit", 42);
    assert_memory_equal(image.data + CYLINDERS, "\2\2\0\x13", 4);
    const uint8_t *second = image.data + 0x100 + PLAIN_TRACK;
    assert_memory_equal(second, "Track-Info\r\n\0\0\0\0\0\1\0\0\2\x09\x52\xE5\0\1\1\2\0\0\0\0", 32);
    assert_int_equal(second[0x300], sector_content(0, 1, 2));
    assert_written_back_unchanged();
    assert_int_equal(floppy.tracks[1][1].sectors[8].data.data[511], sector_content(1, 1, 9));
}

TEST(odd_tracks_need_and_survive_the_extended_format) {
    make_floppy(&floppy, 3, 1);
    add_oddities(&floppy);
    write_image();
    assert_memory_equal(image.data, "EXTENDED CPC DSK File\r\nDisk-Info\r\n", 34);
    assert_memory_equal(image.data + TRACK_SIZES, "\x14\x19\0", 3);
    assert_memory_equal(image.data + 0x118 + 4 * 8, "\0\0\5\2\x20\x20\0\4", 8);
    assert_written_back_unchanged();
    assert_int_equal(floppy_readings(&floppy.tracks[0][0].sectors[4]), 2);
    assert_int_equal(floppy.tracks[0][0].sectors[6].data.size, 517);
    assert_int_equal(floppy.tracks[1][0].recording, RECORDING_MFM);
    assert_int_equal(floppy.tracks[2][0].count, 0);
}

TEST(places_creator_and_trailing_bytes_survive) {
    make_floppy(&floppy, 3, 1);
    add_oddities(&floppy);
    write_image();
    memcpy(image.data + 0x22, "Fourteen chars", 14);
    ab_buffer_append(&image, "Offset-Info\r\n\0", 15);
    for (unsigned i = 0; i < 2 * (10 + 2 + 1); i++) {
        buffer_append_byte(&image, (uint8_t)i);
    }
    buffer_append_text(&image, "a remark");
    assert_written_back_unchanged();
    assert_int_equal(floppy.tracks[1][0].length, 0x1514);
    assert_int_equal(floppy.tracks[1][0].sectors[0].place, 0x1716);
    buffer_resize(&image, image.size - 12);
    assert_written_back_unchanged();
    assert_false(floppy.has_places);
}

TEST(more_than_29_sectors_take_a_longer_header) {
    make_floppy(&floppy, 1, 1);
    for (uint8_t record = 10; record <= 32; record++) {
        floppy_add_sector(&floppy.tracks[0][0], (SectorId){0, 0, record, 0}, 128);
    }
    write_image();
    assert_int_equal(image.data[0x300], 1);
    assert_written_back_unchanged();
    assert_int_equal(floppy.tracks[0][0].count, 32);
}

TEST(odd_but_real_images_load) {
    make_floppy(&floppy, 2, 1);
    write_image();
    memset(image.data + 8, '?', 26);
    image.data[0x10A] = ' ';
    memset(image.data + 0x100 + PLAIN_TRACK, 0, PLAIN_TRACK);
    read_image();
    assert_int_equal(floppy.tracks[0][0].count, 9);
    assert_int_equal(floppy.tracks[1][0].count, 0);

    floppy.extended = true;
    write_image();
    image.data[CYLINDERS] = 255;
    image.data[SIDES] |= 0x80;
    read_image();
    assert_true(floppy.random_errors);
    assert_int_equal(floppy.sides, 1);
}

TEST(a_plain_image_keeps_6k_of_an_8k_sector) {
    make_floppy(&floppy, 1, 1);
    write_image();
    buffer_resize(&image, 0x100 + 0x1900);
    image.data[TRACK_SIZE + 1] = 0x19;
    image.data[0x114] = image.data[0x11B] = 6;
    image.data[0x115] = 1;
    read_image();
    write_image();
    read_image();
    assert_int_equal(floppy.tracks[0][0].sectors[0].data.size, 0x1800);
}

TEST(damage_is_refused_with_its_track) {
    static const struct {
        size_t place;
        uint8_t value;
        const char *words;
    } damages[] = {
        {0, 'X', "not a DSK"},
        {SIDES, 3, "claims 3 sides"},
        {TRACK_SIZES + 3, 0xFF, "cut off in track 1, side 1"},
        {0x100 + 2 * PLAIN_TRACK, 'X', "track 1, side 0 of the disc image is damaged: its header"},
        {0x115 + PLAIN_TRACK, 200, "track 0, side 1 of the disc image is damaged: it claims 200"},
        {0x11F, 0x40, "track 0, side 0 of the disc image is damaged: sector &01 runs past"},
    };
    for (size_t i = 0; i < COUNT_OF(damages); i++) {
        make_floppy(&floppy, 2, 2);
        floppy.extended = true;
        write_image();
        image.data[damages[i].place] = damages[i].value;
        assert_refused(damages[i].words);
    }
    make_floppy(&floppy, 2, 1);
    write_image();
    buffer_resize(&image, image.size - 1);
    assert_refused("cut off in track 1, side 0");
    buffer_resize(&image, 255);
    assert_refused("cut off in its header");
}

TEST(tracks_out_of_reach_are_not_dropped_silently) {
    make_floppy(&floppy, FLOPPY_MAX_CYLINDERS, 1);
    write_image();
    buffer_resize(&image, image.size + PLAIN_TRACK);
    image.data[CYLINDERS]++;
    assert_refused("track 102");
}

static void assert_same_track(const FloppyTrack *one, const FloppyTrack *other) {
    assert_int_equal(one->count, other->count);
    assert_int_equal(one->length, other->length);
    for (unsigned i = 0; i < one->count; i++) {
        const FloppySector *sector = &one->sectors[i];
        assert_memory_equal(sector, &other->sectors[i], sizeof(SectorId) + 2);
        assert_int_equal(sector->place, other->sectors[i].place);
        assert_int_equal(sector->data.size, other->sectors[i].data.size);
        assert_memory_equal(sector->data.data, other->sectors[i].data.data, sector->data.size);
    }
}

TEST(protected_originals_survive_a_write_back) {
    const char *suites = getenv("ACHTBIT_SUITES");
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/CPCCore/UnitTests/res/DSK/*.dsk", suites ? suites : "");
    glob_t found;
    if (glob(pattern, 0, NULL, &found) != 0) {
        skip();
    }
    static Floppy original;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        buffer_resize(&image, 0);
        assert_true(read_test_file(found.gl_pathv[i], &image));
        assert_true(dsk_read(ab_buffer_bytes(&image), &original, NULL));
        buffer_resize(&image, 0);
        dsk_write(&original, &image);
        read_image();
        for (unsigned index = 0; index < 2 * FLOPPY_MAX_CYLINDERS; index++) {
            assert_same_track(&original.tracks[index / 2][index % 2],
                              &floppy.tracks[index / 2][index % 2]);
        }
        floppy_free(&original);
    }
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_plain_image_has_its_documented_layout, clean_up),
        cmocka_unit_test_teardown(odd_tracks_need_and_survive_the_extended_format, clean_up),
        cmocka_unit_test_teardown(places_creator_and_trailing_bytes_survive, clean_up),
        cmocka_unit_test_teardown(more_than_29_sectors_take_a_longer_header, clean_up),
        cmocka_unit_test_teardown(odd_but_real_images_load, clean_up),
        cmocka_unit_test_teardown(a_plain_image_keeps_6k_of_an_8k_sector, clean_up),
        cmocka_unit_test_teardown(damage_is_refused_with_its_track, clean_up),
        cmocka_unit_test_teardown(tracks_out_of_reach_are_not_dropped_silently, clean_up),
        cmocka_unit_test_teardown(protected_originals_survive_a_write_back, clean_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
