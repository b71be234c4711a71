#include "support/disk.h"

#include <string.h>

enum { USUAL_SIZE = 174848, FREE_WHEN_BLANK = 664 };

static void assert_content(const CbmDisk *disk, const CbmEntry *entry, ab_bytes expected) {
    ab_buffer content = {0};
    assert_int_equal(cbm_file_read(disk, entry->first, &content).code, DOS_OK);
    assert_int_equal(content.size, expected.size);
    assert_memory_equal(ab_buffer_text(&content), expected.data, expected.size);
    ab_buffer_free(&content);
}

TEST(the_size_tells_a_disk) {
    unsigned count = 0;
    for (size_t size = USUAL_SIZE - 1000; size < CBM_LARGEST_IMAGE + 1000; size++) {
        count += size % 256 == 0 || size % 257 == 0 ? cbm_disk_is_image_size(size) : 0;
    }
    assert_int_equal(count, 16 + 2 + 8);
    ab_buffer image = patterned_bytes(197376);
    CbmDisk disk;
    ab_error error;
    assert_true(cbm_disk_load(&disk, ab_buffer_bytes(&image), NULL));
    assert_int_equal(disk.tracks, 40);
    assert_true(cbm_disk_has_error_bytes(&disk));
    cbm_disk_free(&disk);
    assert_false(cbm_disk_load(&disk, (ab_bytes){image.data, 100000}, &error));
    assert_non_null(strstr(error.message, "cut off"));
    assert_false(cbm_disk_load(&disk, (ab_bytes){image.data, 177152}, &error));
    ab_buffer_free(&image);
}

TEST(a_blank_disk_has_the_1541s_header) {
    CbmDisk disk = blank_disk();
    const uint8_t *header = disk.image.data + 0x16500;
    assert_int_equal(disk.image.size, USUAL_SIZE);
    assert_memory_equal(header, "\x12\x01\x41\x00\x15\xFF\xFF\x1F", 8);
    assert_memory_equal(header + 72, "\x11\xFC\xFF\x07", 4);
    assert_memory_equal(header + 0xA0, "\240\24001\2402A\240\240\240\240\0", 12);
    assert_int_equal(cbm_bam_listed_free(&disk), FREE_WHEN_BLANK);
    cbm_disk_free(&disk);
}

TEST(blocks_come_in_the_1541s_order) {
    static const uint8_t sectors[] = {0, 10, 20, 8,  18, 6,  16, 4,  14, 2, 12,
                                      1, 11, 3,  13, 5,  15, 7,  17, 9,  19};
    CbmDisk disk = blank_disk();
    CbmBlock block = {0};
    for (size_t i = 0; i < COUNT_OF(sectors); i++) {
        block = cbm_bam_allocate(&disk, block);
        assert_int_equal(block.track, 17);
        assert_int_equal(block.sector, sectors[i]);
    }
    block = cbm_bam_allocate(&disk, block);
    assert_int_equal(block.track * 100 + block.sector, 1607);
    assert_int_equal(cbm_bam_allocate(&disk, (CbmBlock){0}).track, 19);
    cbm_disk_free(&disk);
}

TEST(files_of_every_awkward_size_come_back) {
    static const size_t sizes[] = {1, 253, 254, 255, 508, 509, FREE_WHEN_BLANK * CBM_BLOCK_DATA};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        CbmDisk disk = blank_disk();
        ab_buffer content = patterned_bytes(sizes[i]);
        CbmEntry entry = put_file(&disk, "FILE", CBM_SEQ, ab_buffer_bytes(&content));
        assert_content(&disk, &entry, ab_buffer_bytes(&content));
        assert_int_equal(entry.blocks, (sizes[i] + 253) / 254);
        assert_int_equal(cbm_bam_listed_free(&disk), FREE_WHEN_BLANK - entry.blocks);
        cbm_file_remove(&disk, &entry);
        assert_int_equal(cbm_bam_listed_free(&disk), FREE_WHEN_BLANK);
        ab_buffer_free(&content);
        cbm_disk_free(&disk);
    }
}

TEST(a_file_that_does_not_fit_changes_nothing) {
    CbmDisk disk = blank_disk();
    CbmEntry entry = put_file(&disk, "FILE", CBM_PRG, LITERAL("OLD"));
    uint32_t before = bytes_crc32(ab_buffer_bytes(&disk.image));
    ab_buffer content = patterned_bytes(FREE_WHEN_BLANK * CBM_BLOCK_DATA + 1);
    assert_int_equal(cbm_file_write(&disk, &entry, ab_buffer_bytes(&content)).code, DOS_DISK_FULL);
    assert_int_equal(bytes_crc32(ab_buffer_bytes(&disk.image)), before);
    ab_buffer_free(&content);
    cbm_disk_free(&disk);
}

TEST(the_directory_holds_144_files) {
    CbmDisk disk = blank_disk();
    for (unsigned i = 0; i < 144; i++) {
        CbmEntry entry = put_file(&disk, "FILE", CBM_PRG, LITERAL("X"));
        assert_true(i >= 48 || entry.home.sector == 1 + i / 8 * 3);
    }
    CbmEntry entry = {.name = test_name("MORE"), .type = CBM_PRG};
    assert_int_equal(cbm_file_write(&disk, &entry, LITERAL("X")).code, DOS_DISK_FULL);
    assert_int_equal(cbm_bam_listed_free(&disk), FREE_WHEN_BLANK - 144);
    cbm_disk_free(&disk);
}

TEST(side_sectors_list_every_block) {
    CbmDisk disk = blank_disk();
    ab_buffer content = patterned_bytes(250 * CBM_BLOCK_DATA);
    CbmEntry entry = {.name = test_name("R"), .type = CBM_REL, .closed = true, .record_size = 127};
    assert_int_equal(cbm_file_write(&disk, &entry, ab_buffer_bytes(&content)).code, DOS_OK);
    assert_int_equal(entry.blocks, 253);
    CbmChain sides = cbm_chain(&disk, entry.side_sectors);
    CbmChain data = cbm_chain(&disk, entry.first);
    const uint8_t *side = NULL;
    for (unsigned i = 0; cbm_chain_next(&data); i++) {
        if (i % 120 == 0) {
            side = cbm_chain_next(&sides);
            assert_int_equal(side[2], i / 120);
            assert_int_equal(side[3], 127);
            assert_memory_equal(side + 4 + i / 120 * 2, &sides.block, 2);
        }
        assert_memory_equal(side + 16 + i % 120 * 2, &data.block, 2);
    }
    assert_int_equal(sides.next.track * 100 + sides.next.sector, 16 + 10 * 2 - 1);
    assert_int_equal(cbm_disk_validate(&disk).code, DOS_OK);
    assert_int_equal(cbm_bam_listed_free(&disk), FREE_WHEN_BLANK - 253);
    ab_buffer_free(&content);
    cbm_disk_free(&disk);
}

TEST(validating_frees_strays_and_unclosed_files) {
    CbmDisk disk = blank_disk();
    CbmEntry kept = put_file(&disk, "KEPT", CBM_PRG, LITERAL("X"));
    uint32_t before = bytes_crc32((ab_bytes){cbm_disk_block(&disk, disk.geometry->bam), 256});
    CbmEntry unclosed = {.name = test_name("OPEN"), .type = CBM_SEQ};
    cbm_file_write(&disk, &unclosed, LITERAL("X"));
    cbm_bam_mark(&disk, (CbmBlock){1, 1}, false);
    cbm_bam_mark(&disk, kept.first, true);
    assert_int_equal(cbm_disk_validate(&disk).code, DOS_OK);
    assert_int_equal(bytes_crc32((ab_bytes){cbm_disk_block(&disk, disk.geometry->bam), 256}),
                     before);
    CbmDirectory directory = cbm_directory(&disk);
    assert_true(cbm_directory_next(&directory, &kept));
    assert_false(cbm_directory_next(&directory, &kept));
    cbm_disk_free(&disk);
}

TEST(a_chain_that_loops_or_leaves_the_disk_ends) {
    static const CbmBlock links[] = {{17, 0}, {36, 0}, {17, 21}};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        CbmDisk disk = blank_disk();
        CbmEntry entry = put_file(&disk, "FILE", CBM_PRG, LITERAL("X"));
        memcpy(cbm_disk_block_for_writing(&disk, entry.first), &links[i], CBM_LINK_SIZE);
        ab_buffer content = {0};
        DosStatus status = cbm_file_read(&disk, entry.first, &content);
        assert_int_equal(status.code, DOS_ILLEGAL_BLOCK);
        assert_memory_equal(&status.block, &links[i], CBM_LINK_SIZE);
        assert_int_equal(content.size, CBM_BLOCK_DATA);
        assert_int_equal(cbm_disk_validate(&disk).code, DOS_ILLEGAL_BLOCK);
        ab_buffer_free(&content);
        cbm_disk_free(&disk);
    }
}

TEST(removing_a_decorative_entry_spares_the_directory) {
    CbmDisk disk = blank_disk();
    CbmEntry line = {.name = test_name("-----"), .closed = true, .first = {18, 0}};
    cbm_directory_store(&disk, &line);
    cbm_file_remove(&disk, &line);
    assert_false(cbm_bam_is_free(&disk, (CbmBlock){18, 0}));
    assert_false(cbm_bam_is_free(&disk, (CbmBlock){18, 1}));
    cbm_disk_free(&disk);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_size_tells_a_disk),
        cmocka_unit_test(a_blank_disk_has_the_1541s_header),
        cmocka_unit_test(blocks_come_in_the_1541s_order),
        cmocka_unit_test(files_of_every_awkward_size_come_back),
        cmocka_unit_test(a_file_that_does_not_fit_changes_nothing),
        cmocka_unit_test(the_directory_holds_144_files),
        cmocka_unit_test(side_sectors_list_every_block),
        cmocka_unit_test(validating_frees_strays_and_unclosed_files),
        cmocka_unit_test(a_chain_that_loops_or_leaves_the_disk_ends),
        cmocka_unit_test(removing_a_decorative_entry_spares_the_directory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
