#include "devices/cbm_drive/wd177x.h"
#include "support/disk.h"

#include <string.h>

/* With the flag that skips the spin-up. */
enum {
    RESTORE = 0x08,
    SEEK_AND_VERIFY = 0x1C,
    STEP_IN = 0x58,
    READ = 0x88,
    READ_MANY = 0x98,
    WRITE = 0xA8,
    READ_ADDRESS = 0xC8,
    INTERRUPT = 0xD0,
    READ_TRACK = 0xE8,
    WRITE_TRACK = 0xF8
};
enum { FAULTS = WD_LOST_DATA | WD_CRC_ERROR | WD_NOT_FOUND | WD_PROTECTED };

static Mechanism mechanism;
static Wd177x wd;
static uint8_t received[MFM_TRACK_BYTES];
static size_t moved;

static void start(bool write_protected) {
    CbmDisk disk = blank_disk_of(CBM_D81);
    assert_true(cbm_disk_extend(&disk, disk.tracks));
    cbm_disk_set_error(&disk, (CbmBlock){40, 18}, DOS_BAD_CHECKSUM);
    Surface surface;
    assert_true(surface_load(&surface, ab_buffer_bytes(&disk.image), NULL));
    mechanism_init(&mechanism, 0, 39);
    mechanism_insert(&mechanism, &surface, write_protected, true);
    mechanism.motor = true;
    wd177x_init(&wd, true, true);
    wd.track = 39;
    cbm_disk_free(&disk);
}

/* Polls that often until the command ends. Writes `sent`, and then gap bytes, if it is not empty.
 */
static uint8_t run(uint8_t command, ab_bytes sent, unsigned poll_us) {
    wd177x_write(&wd, &mechanism, WD_COMMAND, command);
    moved = 0;
    for (Tick end = mechanism.time + 3 * TICKS_PER_SECOND; mechanism.time < end;) {
        wd177x_run_to(&wd, &mechanism, mechanism.time + poll_us * TICKS_PER_US);
        uint8_t status = wd177x_read(&wd, &mechanism, WD_COMMAND);
        if (!(status & WD_BUSY)) {
            return status;
        }
        if (command >= READ && status & WD_DATA_REQUEST && sent.size > 0) {
            wd177x_write(&wd, &mechanism, WD_DATA,
                         moved < sent.size ? sent.data[moved] : MFM_GAP_BYTE);
            moved++;
        } else if (command >= READ && status & WD_DATA_REQUEST) {
            received[moved++ % sizeof received] = wd177x_read(&wd, &mechanism, WD_DATA);
        }
    }
    return WD_BUSY;
}

static uint8_t run_reading(uint8_t command) {
    return run(command, (ab_bytes){0}, 16);
}

TEST(the_head_moves_at_the_step_rate) {
    start(false);
    assert_true(run_reading(RESTORE) & WD_TRACK_0);
    assert_int_equal(mechanism.time / TICKS_PER_MS, 39 * 6);
    wd.data = 20;
    assert_int_equal(run_reading(SEEK_AND_VERIFY) & FAULTS, 0);
    run_reading(STEP_IN);
    assert_int_equal(wd.track, 21);
    assert_int_equal(mechanism.position, 21);
    wd.track = wd.data = 5;
    assert_int_equal(run_reading(SEEK_AND_VERIFY) & FAULTS, WD_NOT_FOUND);
    mechanism_eject(&mechanism);
}

TEST(reading_gives_sectors_ids_and_tracks) {
    start(false);
    assert_int_equal(run_reading(READ) & FAULTS, 0);
    assert_int_equal(moved, 512);
    assert_memory_equal(received, "\x28\x03\x44\x00TEST", 8);
    run_reading(READ_ADDRESS);
    assert_int_equal(moved, 6);
    assert_memory_equal(received, "\x27\x00\x02\x02", 4);
    assert_int_equal(bytes_crc16(LITERAL("\xA1\xA1\xA1\xFE\x27\x00\x02\x02")),
                     read_be16(received + 4));
    assert_int_equal(wd.sector, 39);
    run_reading(READ_TRACK);
    assert_in_range(moved, MFM_TRACK_BYTES - 1, MFM_TRACK_BYTES);
    mechanism_eject(&mechanism);
}

TEST(faults_show_in_the_status) {
    start(true);
    assert_int_equal(run(READ, (ab_bytes){0}, 50) & FAULTS, WD_LOST_DATA);
    assert_int_equal(run(WRITE, LITERAL("x"), 16) & FAULTS, WD_PROTECTED);
    wd.sector = 8;
    assert_int_equal(run_reading(READ_MANY) & FAULTS, WD_CRC_ERROR);
    assert_int_equal(moved, 3 * 512);
    wd.sector = 11;
    assert_int_equal(run_reading(READ) & FAULTS, WD_NOT_FOUND);
    mechanism_eject(&mechanism);
    assert_int_equal(run_reading(READ), WD_BUSY);
    assert_false(run_reading(INTERRUPT) & WD_BUSY);
}

TEST(a_written_sector_reaches_the_image) {
    start(false);
    ab_buffer content = patterned_bytes(512);
    mechanism_select_side(&mechanism, 1);
    wd.sector = 3;
    assert_int_equal(run(WRITE, ab_buffer_bytes(&content), 16) & FAULTS, 0);
    assert_int_equal(moved, 512);
    assert_memory_equal(cbm_disk_block(&mechanism.surface.disk, (CbmBlock){40, 24}), content.data,
                        512);
    assert_int_equal(cbm_disk_check(&mechanism.surface.disk, (CbmBlock){40, 24}).code, DOS_OK);
    ab_buffer_free(&content);
    mechanism_eject(&mechanism);
}

TEST(a_track_of_another_layout_works_but_is_excess) {
    start(false);
    ab_buffer track = {0};
    ab_buffer_append(
        &track, "NNNN\xF5\xF5\xF5\xFE\x27\x00\x41\x00\xF7NNNNNNNNNNNNNNNNNNNNNN\xF5\xF5\xF5\xFB",
        39);
    for (unsigned i = 0; i < 128; i++) {
        buffer_append_byte(&track, (uint8_t)i);
    }
    buffer_append_byte(&track, 0xF7);
    assert_int_equal(run(WRITE_TRACK, ab_buffer_bytes(&track), 16) & FAULTS, 0);
    wd.sector = 0x41;
    assert_int_equal(run_reading(READ) & FAULTS, 0);
    assert_int_equal(moved, 128);
    assert_int_equal(received[127], 127);
    ab_buffer image = {0};
    ab_error what;
    assert_true(surface_export_excess(&mechanism.surface, &image, &what));
    assert_non_null(strstr(what.message, "1 MFM track"));
    assert_int_equal(image.size, 0);
    ab_buffer_free(&track);
    mechanism_eject(&mechanism);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_head_moves_at_the_step_rate),
        cmocka_unit_test(reading_gives_sectors_ids_and_tracks),
        cmocka_unit_test(faults_show_in_the_status),
        cmocka_unit_test(a_written_sector_reaches_the_image),
        cmocka_unit_test(a_track_of_another_layout_works_but_is_excess),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
