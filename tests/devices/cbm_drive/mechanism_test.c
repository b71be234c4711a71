/* The spindle, the stepper, the light barrier and the GCR logic, without a processor. */
#include "devices/cbm_drive/gcr_head.h"
#include "support/disk.h"

#include <string.h>

static Mechanism mechanism;
static GcrHead head;

static void insert_blank_disk(bool write_protected, bool at_once) {
    CbmDisk disk = blank_disk();
    Surface surface;
    assert_true(surface_load(&surface, ab_buffer_bytes(&disk.image), NULL));
    mechanism_insert(&mechanism, &surface, write_protected, at_once);
    cbm_disk_free(&disk);
}

static void start(unsigned position, bool write_protected) {
    mechanism_init(&mechanism, 0, position);
    insert_blank_disk(write_protected, true);
    mechanism.motor = true;
    head = (GcrHead){.speed = (uint8_t)gcr_speed_of_track(position / 2 + 1)};
}

static void wait_us(Tick microseconds) {
    gcr_head_run_to(&head, &mechanism, mechanism.time + microseconds * TICKS_PER_US);
}

static uint8_t next_byte(void) {
    while (!gcr_head_run_to(&head, &mechanism, gcr_head_next_byte(&head, &mechanism))) {
    }
    return head.byte_read;
}

static void write_bytes(ab_bytes bytes) {
    head.is_writing = true;
    for (size_t i = 0; i <= bytes.size; i++) {
        head.byte_to_write = i < bytes.size ? bytes.data[i] : 0x55;
        next_byte();
    }
    head.is_writing = false;
}

static size_t exported_size(void) {
    ab_buffer image = {0};
    surface_export(&mechanism.surface, &image);
    size_t size = image.size;
    ab_buffer_free(&image);
    return size;
}

TEST(each_zone_has_its_sectors_and_its_rate) {
    static const struct {
        unsigned track, sectors, byte_us;
    } zones[] = {{17, 21, 26}, {18, 19, 28}, {25, 18, 30}, {35, 17, 32}};
    for (size_t i = 0; i < COUNT_OF(zones); i++) {
        start(2 * (zones[i].track - 1), false);
        wait_us(1000);
        unsigned syncs = 0;
        for (unsigned us = 0; us < 200000; us += 10) {
            bool had_sync = gcr_head_sees_sync(&head);
            wait_us(10);
            syncs += !had_sync && gcr_head_sees_sync(&head);
        }
        assert_int_equal(syncs, 2 * zones[i].sectors);
        while (!gcr_head_sees_sync(&head)) {
            wait_us(1);
        }
        next_byte();
        Tick before = mechanism.time;
        next_byte();
        assert_int_equal((mechanism.time - before + 2) / TICKS_PER_US, zones[i].byte_us);
        mechanism_eject(&mechanism);
    }
}

TEST(a_half_track_is_noise_without_sync) {
    start(1, false);
    bool seen[256] = {false};
    unsigned kinds = 0;
    for (unsigned i = 0; i < 2000; i++) {
        uint8_t byte = next_byte();
        kinds += !seen[byte];
        seen[byte] = true;
        assert_false(gcr_head_sees_sync(&head));
    }
    assert_true(kinds > 10);
    mechanism_eject(&mechanism);
}

TEST(the_head_follows_the_coils_if_it_has_time) {
    static const struct {
        unsigned phase, microseconds, position;
    } steps[] = {{1, 3000, 1}, {2, 3000, 2}, {0, 3000, 2}, {3, 300, 2},
                 {2, 3000, 2}, {1, 3000, 1}, {0, 3000, 0}, {3, 3000, 0}};
    start(0, false);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        mechanism_set_phase(&mechanism, steps[i].phase);
        wait_us(steps[i].microseconds);
        assert_int_equal(mechanism.position, steps[i].position);
    }
    mechanism_eject(&mechanism);
}

TEST(a_disk_change_covers_the_barrier_twice) {
    start(0, false);
    insert_blank_disk(false, false);
    for (unsigned part = 0; part < 4; part++) {
        wait_us(50000);
        assert_int_equal(mechanism_senses_protection(&mechanism), part % 2 == 0);
        assert_int_equal(mechanism_track(&mechanism) != NULL, part == 3);
        wait_us(50000);
    }
    mechanism_eject(&mechanism);
}

TEST(a_protected_disk_takes_no_write) {
    start(0, true);
    write_bytes(LITERAL("\xFF\xFF\xFF\xFF"));
    mechanism_end_write(&mechanism);
    assert_int_equal(mechanism.surface.revision, 0);
    mechanism_eject(&mechanism);
}

TEST(what_a_d64_cannot_hold_is_its_excess) {
    start(5, false);
    write_bytes(LITERAL("\xFF\xFF\xFF\x6B\xAD\xDE"));
    ab_buffer image = {0};
    ab_error what;
    assert_false(surface_export_excess(&mechanism.surface, &image, &what));
    mechanism_end_write(&mechanism);
    assert_int_equal(exported_size(), 174848);
    assert_true(surface_export_excess(&mechanism.surface, &image, &what));
    assert_non_null(strstr(what.message, "1 GCR track "));

    Surface surface;
    assert_true(surface_load(&surface, ab_buffer_bytes(&image), NULL));
    mechanism_insert(&mechanism, &surface, false, true);
    while (!gcr_head_sees_sync(&head)) {
        wait_us(3);
    }
    assert_int_equal(next_byte(), 0x6B);
    assert_int_equal(next_byte(), 0xAD);
    ab_buffer_free(&image);
    mechanism_eject(&mechanism);
}

TEST(a_d64_grows_by_tracks_and_error_bytes) {
    CbmDisk large = blank_disk();
    assert_true(cbm_disk_extend(&large, 36));
    for (uint8_t sector = 0; sector < 17; sector++) {
        cbm_disk_block_for_writing(&large, (CbmBlock){36, sector})[0] = sector;
    }
    uint8_t track[6250];
    gcr_encode_track(&large, 36, (const uint8_t *)"01", track, sizeof track);
    start(70, false);
    write_bytes((ab_bytes){track, sizeof track});
    assert_int_equal(exported_size(), 174848);
    mechanism_end_write(&mechanism);
    assert_int_equal(exported_size(), 174848 + 17 * 256);
    assert_int_equal(cbm_disk_block(&mechanism.surface.disk, (CbmBlock){36, 16})[0], 16);

    memset(track, 0x55, sizeof track);
    write_bytes((ab_bytes){track, 500});
    mechanism_end_write(&mechanism);
    assert_int_equal(exported_size(), (683 + 17) * 257);
    cbm_disk_free(&large);
    mechanism_eject(&mechanism);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_zone_has_its_sectors_and_its_rate),
        cmocka_unit_test(a_half_track_is_noise_without_sync),
        cmocka_unit_test(the_head_follows_the_coils_if_it_has_time),
        cmocka_unit_test(a_disk_change_covers_the_barrier_twice),
        cmocka_unit_test(a_protected_disk_takes_no_write),
        cmocka_unit_test(what_a_d64_cannot_hold_is_its_excess),
        cmocka_unit_test(a_d64_grows_by_tracks_and_error_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
