/* GCR and MFM tracks, GCR images, and the file system on the larger disks. */
#include "media/g64.h"
#include "media/mfm.h"
#include "support/disk.h"

#include <string.h>

static const uint8_t id[CBM_DISK_ID_SIZE] = {'0', '1'};

static CbmDisk disk_of_noise(CbmDiskKind kind) {
    CbmDisk disk;
    uint32_t seed = 1;
    assert_true(cbm_disk_create_blank(&disk, kind));
    for (size_t i = 0; i < disk.image.size; i++) {
        disk.image.data[i] = (uint8_t)next_random(&seed);
    }
    assert_true(cbm_disk_extend(&disk, disk.tracks));
    return disk;
}

static CbmDisk empty_disk(CbmDiskKind kind) {
    CbmDisk disk;
    assert_true(cbm_disk_create_blank(&disk, kind) && cbm_disk_extend(&disk, disk.tracks));
    return disk;
}

TEST(a_header_has_the_known_code) {
    /* Track 1, sector 0, ID "00": the nibbles 0 8 0 1 0 0 0 1 3 0 3 0 0 F 0 F. */
    static const uint8_t expected[] = {0xFF, 0x52, 0x54, 0xB5, 0x29, 0x4B,
                                       0x9A, 0xA6, 0xA5, 0x55, 0x55};
    CbmDisk disk = blank_disk();
    uint8_t track[7692];
    gcr_encode_track(&disk, 1, (const uint8_t *)"00", track, sizeof track);
    unsigned found = 0;
    for (size_t at = 0; at + sizeof expected <= sizeof track; at++) {
        found += memcmp(track + at, expected, sizeof expected) == 0;
    }
    assert_int_equal(found, 1);
    cbm_disk_free(&disk);
}

TEST(sectors_are_found_at_any_bit) {
    CbmDisk disk = disk_of_noise(CBM_D64);
    uint8_t track[7142];
    gcr_encode_track(&disk, 18, id, track, sizeof track);
    for (unsigned shift = 0; shift < 8; shift++) {
        CbmDisk read = empty_disk(CBM_D64);
        assert_true(gcr_decode_track((ab_bytes){track, sizeof track}, 18, id, &read));
        assert_memory_equal(cbm_disk_block(&read, (CbmBlock){18, 0}),
                            cbm_disk_block(&disk, (CbmBlock){18, 0}), 19 * CBM_BLOCK_SIZE);
        assert_false(gcr_decode_track((ab_bytes){track, sizeof track}, 19, id, &read));
        cbm_disk_free(&read);
        unsigned carry = track[sizeof track - 1] & 1;
        for (size_t i = 0; i < sizeof track; i++) {
            unsigned bits = carry << 8 | track[i];
            track[i] = (uint8_t)(bits >> 1);
            carry = bits & 1;
        }
    }
    cbm_disk_free(&disk);
}

TEST(errors_come_back_from_a_track) {
    static const DosCode codes[] = {DOS_NO_HEADER, DOS_NO_DATA, DOS_BAD_CHECKSUM, DOS_BAD_HEADER,
                                    DOS_OK};
    for (CbmDiskKind kind = CBM_D64; kind <= CBM_D81; kind += 2) {
        CbmDisk disk = disk_of_noise(kind);
        CbmDisk read = empty_disk(kind);
        for (size_t i = 0; i < COUNT_OF(codes); i++) {
            cbm_disk_set_error(&disk, (CbmBlock){1, (uint8_t)(2 * i)}, codes[i]);
        }
        static MfmTrack track;
        ab_bytes bits = {(const uint8_t *)&track, gcr_track_size(3)};
        if (kind == CBM_D81) {
            mfm_encode_track(&disk, 0, 0, &track);
        } else {
            gcr_encode_track(&disk, 1, id, (uint8_t *)&track, bits.size);
        }
        /* They are news only the first time. */
        for (unsigned pass = 0; pass < 2; pass++) {
            assert_int_equal(kind == CBM_D81 ? mfm_decode_track(&track, 0, 0, &read)
                                             : gcr_decode_track(bits, 1, id, &read),
                             pass);
        }
        for (size_t i = 0; i < COUNT_OF(codes); i++) {
            assert_int_equal(cbm_disk_check(&read, (CbmBlock){1, (uint8_t)(2 * i)}).code, codes[i]);
        }
        assert_memory_equal(cbm_disk_block(&read, (CbmBlock){1, 8}),
                            cbm_disk_block(&disk, (CbmBlock){1, 8}), 12 * CBM_BLOCK_SIZE);
        cbm_disk_free(&read);
        cbm_disk_free(&disk);
    }
}

TEST(a_gcr_image_holds_the_whole_disk) {
    for (CbmDiskKind kind = CBM_D64; kind <= CBM_D71; kind++) {
        CbmDisk disk = disk_of_noise(kind);
        ab_buffer image = as_gcr_image(&disk);
        CbmDisk read;
        assert_true(cbm_disk_load(&read, ab_buffer_bytes(&image), NULL));
        assert_true(read.decoded);
        assert_int_equal(read.image.size, disk.image.size);
        assert_memory_equal(read.image.data, disk.image.data, disk.image.size);
        cbm_disk_free(&read);
        cbm_disk_free(&disk);
        ab_buffer_free(&image);
    }
}

TEST(the_virtual_drive_reads_a_gcr_image_and_leaves_it_alone) {
    CbmDisk disk = blank_disk();
    put_file(&disk, "A", CBM_SEQ, LITERAL("TEXT"));
    ab_buffer image = as_gcr_image(&disk);
    ab_buffer exported = {0};
    IecBus bus;
    connect_test_bus(&bus);
    assert_true(iec_insert(&bus, 0, ab_buffer_bytes(&image), false, NULL));
    reload_test_bus(&bus);
    assert_drive_has_file(&bus, "A", LITERAL("TEXT"));
    assert_drive_command(&bus, LITERAL("S:A"), "26");
    assert_true(iec_export(&bus, 0, &exported, NULL));
    assert_int_equal(exported.size, image.size);
    assert_memory_equal(exported.data, image.data, image.size);
    iec_free(&bus);
    ab_buffer_free(&exported);
    ab_buffer_free(&image);
    cbm_disk_free(&disk);
}

TEST(a_speed_map_is_written_back) {
    G64 g64 = {.tracks[0][3] = {.bits = LITERAL("12345678"), .speed_map = LITERAL("\x1B\xE4")}};
    ab_buffer image = {0};
    g64_write(&g64, &image);
    assert_true(g64_parse(ab_buffer_bytes(&image), &g64, NULL));
    assert_memory_equal(g64.tracks[0][3].bits.data, "12345678", 8);
    assert_memory_equal(g64.tracks[0][3].speed_map.data, "\x1B\xE4", 2);
    ab_buffer_free(&image);
}

static void assert_refused(ab_bytes image, const char *cause) {
    CbmDisk disk;
    ab_error error;
    assert_false(cbm_disk_load(&disk, image, &error));
    assert_non_null(strstr(error.message, cause));
}

TEST(a_damaged_gcr_image_is_refused_with_the_cause) {
    CbmDisk disk = blank_disk();
    ab_buffer image = as_gcr_image(&disk);
    assert_refused((ab_bytes){image.data, 9}, "table of tracks");
    assert_refused((ab_bytes){image.data, 600}, "table of tracks");
    assert_refused((ab_bytes){image.data, 9000}, "track 2 of side 1");
    write_le32(image.data + 12, UINT32_MAX);
    assert_refused(ab_buffer_bytes(&image), "track 1 of side 1");
    image.data[9] = 200;
    assert_refused(ab_buffer_bytes(&image), "200 half tracks");
    image.data[8] = 1;
    assert_refused(ab_buffer_bytes(&image), "version 1");
    ab_buffer_free(&image);
    cbm_disk_free(&disk);
}

TEST(the_larger_disks_fill_up_exactly) {
    static const unsigned free_blocks[] = {664, 1328, 3160};
    for (CbmDiskKind kind = CBM_D64; kind <= CBM_D81; kind++) {
        CbmDisk disk = blank_disk_of(kind);
        assert_int_equal(cbm_bam_listed_free(&disk), free_blocks[kind]);
        ab_buffer content = patterned_bytes(free_blocks[kind] * CBM_BLOCK_DATA);
        put_file(&disk, "ALL", CBM_SEQ, ab_buffer_bytes(&content));
        assert_int_equal(cbm_bam_room(&disk), 0);
        uint32_t before = bytes_crc32(ab_buffer_bytes(&disk.image));
        assert_int_equal(cbm_disk_validate(&disk).code, DOS_OK);
        assert_int_equal(bytes_crc32(ab_buffer_bytes(&disk.image)), before);
        assert_disk_has_file(ab_buffer_bytes(&disk.image), "ALL", ab_buffer_bytes(&content));
        ab_buffer_free(&content);
        cbm_disk_free(&disk);
    }
}

TEST(validating_keeps_a_partition) {
    CbmDisk disk = blank_disk_of(CBM_D81);
    CbmEntry entry = {.name = test_name("PART"),
                      .type = CBM_FILE_TYPES,
                      .closed = true,
                      .first = {2, 0},
                      .blocks = 120};
    assert_int_equal(cbm_directory_store(&disk, &entry).code, DOS_OK);
    assert_int_equal(cbm_disk_validate(&disk).code, DOS_OK);
    assert_int_equal(cbm_bam_listed_free(&disk), 3160 - 120);
    assert_false(cbm_bam_is_free(&disk, (CbmBlock){4, 39}));
    cbm_disk_free(&disk);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_header_has_the_known_code),
        cmocka_unit_test(sectors_are_found_at_any_bit),
        cmocka_unit_test(errors_come_back_from_a_track),
        cmocka_unit_test(a_gcr_image_holds_the_whole_disk),
        cmocka_unit_test(the_virtual_drive_reads_a_gcr_image_and_leaves_it_alone),
        cmocka_unit_test(a_speed_map_is_written_back),
        cmocka_unit_test(a_damaged_gcr_image_is_refused_with_the_cause),
        cmocka_unit_test(the_larger_disks_fill_up_exactly),
        cmocka_unit_test(validating_keeps_a_partition),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
