/* The uPD765's commands and timing. Results are ST0, ST1, ST2, C, H, R and N. */
#include "support/floppy.h"

#include <string.h>

enum { READ = 0x46, READ_DELETED = 0x4C, WRITE = 0x45, WRITE_DELETED = 0x49, READ_TRACK = 0x42 };
enum { READ_ID = 0x4A, FORMAT = 0x4D, SCAN_EQUAL = 0x51, SCAN_LOW = 0x59, SCAN_HIGH = 0x5D };
enum { SPECIFY = 3, SENSE_DRIVE = 4, RECALIBRATE = 7, SENSE_INTERRUPT = 8, SEEK = 15 };
enum { SKIP = 0x20, MFM = 0x40, BOTH_SIDES = 0x80, STEP_TIME = 12 * MILLISECOND };
enum { PITCH = 62 + 512 + 82 };

#define RUN(...) fdc_run(rig, BYTES(__VA_ARGS__))
#define SEND(...) fdc_send(rig, BYTES(__VA_ARGS__))
/* The bytes of a command for sectors of 512 bytes under the first head of drive 0. */
#define SECTORS(command, cylinder, first, last) command, 0, cylinder, 0, first, 2, last, 0x2A, 0xFF
#define EXPECT(result, ...) assert_string_equal(RUN(__VA_ARGS__), result)

static FdcRig *rig;
static Floppy floppy;

static void spin_up(void) {
    fdc_set_motors(rig, true);
    fdc_wait(rig, TURN + 5 * MILLISECOND);
    while (strcmp(RUN(SENSE_INTERRUPT), "80") != 0) {
    }
}

static void insert(void) {
    fdc_insert(rig, 0, &floppy, false);
    spin_up();
}

static void insert_odd_disc(void) {
    make_floppy(&floppy, 3, 1);
    add_oddities(&floppy);
    insert();
}

static int set_up(void **state) {
    (void)state;
    rig = fdc_rig_create();
    make_floppy(&floppy, 3, 1);
    insert();
    RUN(SPECIFY, 0xA1, 0x03);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    fdc_rig_destroy(rig);
    return 0;
}

static void seek(uint8_t unit, uint8_t cylinder) {
    RUN(SEEK, unit, cylinder);
    fdc_wait(rig, (Cycle)100 * STEP_TIME);
    assert_int_equal(RUN(SENSE_INTERRUPT)[0], '2');
}

static void give(ab_bytes bytes) {
    buffer_resize(&rig->given, 0);
    ab_buffer_append(&rig->given, bytes.data, bytes.size);
}

static void wait_for_index(void) {
    fdc_wait(rig, TURN - rig->now % TURN);
}

static void assert_data(size_t from, size_t to, uint8_t value) {
    assert_true(to <= rig->data.size);
    for (size_t i = from; i < to; i++) {
        assert_int_equal(rig->data.data[i], value);
    }
}

static void assert_place(unsigned bytes_from_index) {
    assert_in_range(rig->now % TURN, bytes_from_index * BYTE_TIME,
                    (bytes_from_index + 1) * BYTE_TIME);
}

TEST(invalid_commands_have_one_result_byte) {
    static const uint8_t codes[] = {0x00, 0x01, 0x0B, 0x0E, 0x10, 0x12, 0x1F, SENSE_INTERRUPT};
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        EXPECT("80", codes[i]);
        assert_int_equal(fdc_status(rig), 0x80);
    }
}

TEST(the_status_register_follows_the_phases) {
    SEND(READ);
    assert_int_equal(fdc_status(rig), 0x10);
    fdc_wait(rig, BYTE_TIME);
    assert_int_equal(fdc_status(rig), 0x90);
    SEND(0, 0, 0, 1, 2, 1, 0x2A, 0xFF);
    fdc_wait(rig, BYTE_TIME);
    assert_int_equal(fdc_status(rig), 0x10);
    fdc_wait(rig, BYTE_TIME);
    assert_int_equal(fdc_status(rig), 0x70);
    fdc_transfer(rig, 1);
    fdc_wait(rig, BYTE_TIME);
    assert_int_equal(fdc_status(rig), 0xF0);
    fdc_transfer(rig, SIZE_MAX);
    assert_int_equal(fdc_status(rig), 0xD0);
}

TEST(a_byte_that_comes_too_soon_replaces_the_last) {
    SEND(SPECIFY);
    upd765_write_data(&rig->fdc, SENSE_DRIVE, rig->now + MICROSECOND);
    EXPECT("30", 0);
}

TEST(sense_drive_tells_each_line) {
    EXPECT("34", SENSE_DRIVE, 4);
    EXPECT("51", SENSE_DRIVE, 1);
    make_floppy(&floppy, 1, 2);
    fdc_insert(rig, 1, &floppy, true);
    spin_up();
    EXPECT("7B", SENSE_DRIVE, 3);
    seek(0, 1);
    EXPECT("20", SENSE_DRIVE, 0);
    rig->fdc.drives[1] = NULL;
    EXPECT("01", SENSE_DRIVE, 1);
    EXPECT("49 00 00 00 00 00 00", READ, 1, 0, 0, 0, 0, 0, 0, 0);
}

TEST(a_seek_takes_the_step_time_for_each_cylinder) {
    for (uint8_t rate = 0x0A; rate <= 0x0F; rate += 5) {
        seek(0, 0);
        RUN(SPECIFY, (uint8_t)(rate << 4), 3);
        SEND(SEEK, 0, 10);
        fdc_wait(rig, 10 * (16 - rate) * 2 * MILLISECOND - MILLISECOND);
        assert_int_equal(fdc_status(rig), 0x81);
        EXPECT("80", SENSE_INTERRUPT);
        fdc_wait(rig, MILLISECOND);
        assert_int_equal(fdc_status(rig), 0x81);
        EXPECT("20 0A", SENSE_INTERRUPT);
        assert_int_equal(fdc_status(rig), 0x80);
    }
}

TEST(recalibrate_gives_up_after_77_steps) {
    make_floppy(&floppy, 80, 1);
    insert();
    seek(0, 79);
    RUN(RECALIBRATE, 0);
    fdc_wait(rig, (Cycle)78 * STEP_TIME);
    EXPECT("70 00", SENSE_INTERRUPT);
    RUN(RECALIBRATE, 0);
    fdc_wait(rig, (Cycle)2 * STEP_TIME);
    EXPECT("20 00", SENSE_INTERRUPT);
    EXPECT("30", SENSE_DRIVE, 0);
}

TEST(the_head_stops_at_the_end_of_its_travel) {
    seek(0, 60);
    seek(0, 19);
    assert_memory_equal(RUN(READ_ID, 0), "00 00 00 01", 11);
}

TEST(two_drives_seek_at_once_and_keep_their_own_discs) {
    make_floppy(&floppy, 3, 1);
    fdc_insert(rig, 1, &floppy, false);
    spin_up();
    RUN(SEEK, 0, 2);
    RUN(SEEK, 1, 1);
    fdc_wait(rig, STEP_TIME);
    assert_int_equal(fdc_status(rig), 0x83);
    EXPECT("21 01", SENSE_INTERRUPT);
    fdc_wait(rig, STEP_TIME);
    EXPECT("20 02", SENSE_INTERRUPT);
    EXPECT("41 80 00 01 00 01 02", WRITE, 1, 1, 0, 1, 2, 1, 0x2A, 0xFF);
    assert_int_equal(rig->drives[0].revision, 0);
    assert_int_equal(rig->drives[1].revision, 1);
    EXPECT("42 80 00 02 00 01 02", READ, 2, 2, 0, 1, 2, 1, 0x2A, 0xFF);
    assert_data(0, 512, sector_content(2, 0, 1));
}

TEST(a_stopped_drive_is_not_ready) {
    fdc_set_motors(rig, false);
    fdc_wait(rig, (Cycle)2 * TURN);
    EXPECT("C8 00", SENSE_INTERRUPT);
    EXPECT("48 00 00 00 00 01 02", SECTORS(READ, 0, 1, 1));
    RUN(SEEK, 0, 2);
    EXPECT("68 00", SENSE_INTERRUPT);
    fdc_set_motors(rig, true);
    fdc_wait(rig, TURN - MILLISECOND);
    EXPECT("10", SENSE_DRIVE, 0);
    fdc_wait(rig, (Cycle)4 * MILLISECOND);
    EXPECT("C0 00", SENSE_INTERRUPT);
}

TEST(the_disc_coasts_through_a_short_stop) {
    fdc_set_motors(rig, false);
    fdc_wait(rig, (Cycle)5 * MILLISECOND);
    fdc_set_motors(rig, true);
    EXPECT("30", SENSE_DRIVE, 0);
}

TEST(ids_pass_as_the_disc_turns) {
    wait_for_index();
    EXPECT("00 00 00 00 00 01 02", READ_ID, 0);
    assert_place(146 + 22);
    EXPECT("00 00 00 00 00 02 02", READ_ID, 0);
    assert_place(146 + PITCH + 22);
    fdc_wait(rig, (Cycle)7 * PITCH * BYTE_TIME);
    EXPECT("00 00 00 00 00 01 02", READ_ID, 0);
}

TEST(measured_places_are_kept) {
    make_floppy(&floppy, 1, 1);
    floppy.extended = floppy.has_places = true;
    floppy.tracks[0][0].length = 6250;
    for (unsigned i = 0; i < 9; i++) {
        floppy.tracks[0][0].sectors[i].place = (uint16_t)(500 + 600 * i);
    }
    insert();
    RUN(SECTORS(READ, 0, 3, 3));
    EXPECT("00 00 00 00 00 04 02", READ_ID, 0);
    assert_place(500 + 3 * 600 + 10);
}

TEST(read_runs_to_its_last_sector) {
    EXPECT("40 80 00 00 00 04 02", SECTORS(READ, 0, 2, 4));
    assert_int_equal(rig->moved, 3 * 512);
    assert_data(0, 512, 2);
    assert_data(1024, 1536, 4);
    assert_place(146 + 4 * PITCH - 82);
}

TEST(a_search_ends_at_the_second_index_hole) {
    wait_for_index();
    Cycle start = rig->now;
    EXPECT("40 04 00 00 00 0A 02", SECTORS(READ, 0, 10, 10));
    assert_in_range(rig->now - start, 2 * TURN, 2 * TURN + BYTE_TIME);
    EXPECT("40 04 10 01 00 01 02", SECTORS(READ, 1, 1, 1));
    EXPECT("40 01 00 00 00 01 02", SECTORS(READ & ~MFM, 0, 1, 1));
    seek(0, 3);
    EXPECT("40 01 00 03 00 01 02", READ_ID, 0);
}

TEST(both_sides_are_read_in_one_command) {
    make_floppy(&floppy, 1, 2);
    insert();
    EXPECT("44 80 00 00 01 02 02", SECTORS(READ | BOTH_SIDES, 0, 2, 2));
    assert_data(0, 512, 2);
    assert_data(512, 1024, sector_content(0, 1, 1));
    assert_int_equal(rig->moved, 3 * 512);
}

TEST(a_late_byte_is_lost_and_ends_the_command_after_its_sector) {
    SEND(SECTORS(READ, 0, 1, 9));
    fdc_transfer(rig, 10);
    fdc_wait(rig, (Cycle)3 * BYTE_TIME);
    assert_string_equal(fdc_finish(rig), "40 10 00 00 00 01 02");
    assert_int_equal(rig->moved, 510);

    SEND(SECTORS(READ, 0, 1, 1));
    fdc_transfer(rig, 511);
    fdc_wait(rig, TURN);
    assert_string_equal(fdc_finish(rig), "40 80 00 00 00 01 02");

    give(BYTES(0x77));
    SEND(SECTORS(WRITE, 0, 1, 9));
    fdc_transfer(rig, 10);
    fdc_wait(rig, TURN);
    assert_string_equal(fdc_finish(rig), "40 10 00 00 00 01 02");
    EXPECT("40 80 00 00 00 01 02", SECTORS(READ, 0, 1, 1));
    assert_data(0, 10, 0x77);
    assert_data(10, 512, 0);
}

TEST(dma_mode_overruns) {
    RUN(SPECIFY, 0xA1, 0x02);
    EXPECT("40 10 00 00 00 01 02", SECTORS(READ, 0, 1, 1));
    assert_int_equal(rig->moved, 0);
}

TEST(deleted_sectors_stop_a_read_or_are_skipped) {
    give(BYTES(0xDD));
    EXPECT("40 80 00 00 00 02 02", SECTORS(WRITE_DELETED, 0, 2, 2));
    EXPECT("00 00 40 00 00 02 02", SECTORS(READ, 0, 1, 3));
    assert_data(512, 1024, 0xDD);
    EXPECT("40 80 40 00 00 03 02", SECTORS(READ | SKIP, 0, 1, 3));
    assert_data(512, 1024, 3);
    EXPECT("00 00 40 00 00 03 02", SECTORS(READ_DELETED, 0, 2, 9));
    EXPECT("40 80 40 00 00 09 02", SECTORS(READ_DELETED | SKIP, 0, 1, 9));
    assert_int_equal(rig->moved, 512);
    RUN(SECTORS(WRITE, 0, 2, 2));
    EXPECT("40 80 00 00 00 03 02", SECTORS(READ, 0, 1, 3));
}

TEST(faults_are_reported) {
    insert_odd_disc();
    EXPECT("40 20 00 00 00 04 02", SECTORS(READ, 0, 4, 9));
    EXPECT("00 00 00 00 00 05 02", READ_ID, 0);
    EXPECT("40 20 20 00 00 05 02", SECTORS(READ, 0, 5, 9));
    EXPECT("40 01 01 00 00 06 02", SECTORS(READ, 0, 6, 9));
    RUN(SECTORS(WRITE, 0, 5, 6));
    EXPECT("40 80 00 00 00 09 02", SECTORS(READ, 0, 5, 9));
}

TEST(weak_sectors_read_differently_each_time) {
    insert_odd_disc();
    for (unsigned i = 0; i < 4; i++) {
        RUN(SECTORS(READ, 0, 5, 5));
        assert_data(0, 512, i % 2 ? 0 : 5);
    }
    make_floppy(&floppy, 1, 1);
    floppy.random_errors = true;
    floppy.tracks[0][0].sectors[0].status2 = STATUS2_DATA_CRC_ERROR;
    insert();
    uint8_t first[512];
    RUN(SECTORS(READ, 0, 1, 1));
    memcpy(first, rig->data.data, sizeof first);
    RUN(SECTORS(READ, 0, 1, 1));
    assert_memory_not_equal(first, rig->data.data, sizeof first);
}

TEST(an_oversized_sector_runs_round_the_track) {
    insert_odd_disc();
    seek(0, 1);
    EXPECT("40 20 20 01 00 01 06", READ, 0, 1, 0, 1, 6, 1, 0x2A, 0xFF);
    assert_int_equal(rig->moved, 8192);
    assert_data(0, 0x1800, 0x66);
    assert_memory_equal(rig->data.data + 6250 - 45, "\xFE\1\0\1\6", 5);
    assert_data(6250, 8192, 0x66);
}

TEST(reading_over_the_index_hole_stays_as_far_out_of_step_as_the_image_shows) {
    make_floppy(&floppy, 1, 1);
    ab_buffer *last = &floppy.tracks[0][0].sectors[8].data;
    size_t to_index = 6250 - (146 + 8 * PITCH + 60);
    buffer_resize(last, to_index + 80);
    memset(last->data + to_index, 0x90, 80); /* the clock cells of the gap */
    insert();
    RUN(READ_TRACK, 0, 0, 0, 1, 6, 1, 0x2A, 0xFF);
    assert_data(0, 512, 1);
    assert_data(6250, 6250 + 510, 0x7E);
}

TEST(read_track_shows_checksums_and_gaps) {
    EXPECT("40 80 00 00 00 03 02", SECTORS(READ_TRACK, 0, 0xC1, 3));
    assert_data(1024, 1536, 3);
    insert_odd_disc();
    EXPECT("40 A4 20 00 00 01 06", READ_TRACK, 0, 0, 0, 1, 6, 1, 0x2A, 0xFF);
    assert_data(514, 514 + 82, 0x4E);
    assert_memory_equal(rig->data.data + PITCH - 48, "\xA1\xA1\xA1\xFE\0\0\2\2\x9F\x3C", 10);
    assert_int_equal(rig->data.data[PITCH - 1], 0xF8);
    assert_memory_equal(rig->data.data + 6 * PITCH + 512, "--gap", 5);
}

TEST(a_write_keeps_the_gap_and_renews_the_checksum) {
    insert_odd_disc();
    give(BYTES(0xE5));
    RUN(SECTORS(WRITE, 0, 7, 7));
    assert_memory_equal(rig->drives[0].disc.tracks[0][0].sectors[6].data.data + 512, "\xC4\x0Bgap",
                        5);
}

TEST(a_protected_disc_is_not_written) {
    make_floppy(&floppy, 1, 1);
    fdc_insert(rig, 0, &floppy, true);
    spin_up();
    EXPECT("40 02 00 00 00 01 02", SECTORS(WRITE, 0, 1, 1));
    assert_memory_equal(RUN(FORMAT, 0, 2, 9, 82, 0xE5), "40 02 00", 8);
    assert_int_equal(rig->drives[0].revision, 0);
}

TEST(stopping_the_motor_spoils_the_sector_being_written) {
    give(BYTES(0x77));
    SEND(SECTORS(WRITE, 0, 1, 1));
    fdc_transfer(rig, 100);
    fdc_set_motors(rig, false);
    assert_string_equal(fdc_finish(rig), "C0 00 00 00 00 01 02");
    spin_up();
    EXPECT("40 20 20 00 00 01 02", SECTORS(READ, 0, 1, 1));
    assert_data(0, 100, 0x77);
    assert_data(100, 512, 1);
}

TEST(a_write_does_not_go_on_to_the_next_disc) {
    SEND(SECTORS(WRITE, 0, 1, 1));
    fdc_transfer(rig, 100);
    make_floppy(&floppy, 1, 1);
    fdc_insert(rig, 0, &floppy, false);
    assert_string_equal(fdc_finish(rig), "C0 00 00 00 00 01 02");
    assert_int_equal(rig->drives[0].revision, 0);
}

TEST(format_takes_any_ids_and_ends_at_the_index_hole) {
    seek(0, 4);
    give(BYTES(0xFF, 7, 0xC1, 2, 4, 0, 0xC2, 3, 4, 0, 0xC3, 2, 4, 0, 0xC4, 2));
    assert_memory_equal(RUN(FORMAT, 0, 2, 4, 82, 0xAB), "00 00 00", 8);
    assert_int_equal(rig->moved, 16);
    assert_place(0);
    assert_int_equal(rig->drives[0].disc.cylinders, 5);
    EXPECT("00 00 00 FF 07 C1 02", READ_ID, 0);
    EXPECT("40 04 02 04 00 01 02", SECTORS(READ, 4, 1, 1));
    EXPECT("40 80 00 04 00 C4 02", SECTORS(READ, 4, 0xC3, 0xC4));
    assert_data(0, 1024, 0xAB);
    EXPECT("40 20 20 04 00 C2 03", READ, 0, 4, 0, 0xC2, 3, 0xC2, 0x2A, 0xFF);

    RUN(WRITE, 0, 4, 0, 0xC2, 3, 0xC2, 0x2A, 0xFF);
    EXPECT("40 80 00 04 00 C2 03", READ, 0, 4, 0, 0xC2, 3, 0xC2, 0x2A, 0xFF);
    EXPECT("00 00 00 04 00 C4 02", READ_ID, 0); /* the write ran over &C3 */
}

TEST(a_format_longer_than_the_track_overwrites_its_start) {
    give(BYTES(0, 0, 1, 6));
    RUN(FORMAT, 0, 6, 1, 82, 0xE5);
    assert_memory_equal(RUN(READ_ID, 0), "40 01 00", 8);
}

TEST(size_code_0_obeys_the_data_length) {
    give(BYTES(0, 0, 1, 0));
    RUN(FORMAT & ~MFM, 0, 0, 1, 27, 0xE5);
    EXPECT("40 80 00 00 00 01 00", READ & ~MFM, 0, 0, 0, 1, 0, 1, 7, 100);
    assert_int_equal(rig->moved, 100);
    RUN(FORMAT, 0, 0, 1, 27, 0xE5);
    RUN(READ, 0, 0, 0, 1, 0, 1, 7, 0xFF);
    assert_int_equal(rig->moved, 80);
}

TEST(scans_find_the_first_sector_that_meets_their_condition) {
    give(BYTES(3, 0xFF));
    EXPECT("00 00 08 00 00 03 02", SCAN_EQUAL, 0, 0, 0, 1, 2, 9, 0x2A, 1);
    EXPECT("00 00 04 00 00 08 02", SCAN_EQUAL, 0, 0, 0, 2, 2, 8, 0x2A, 2);
    assert_int_equal(rig->moved, 4 * 512);
    EXPECT("00 00 00 00 00 01 02", SCAN_LOW, 0, 0, 0, 1, 2, 9, 0x2A, 1);
    EXPECT("00 00 04 00 00 09 02", SCAN_LOW, 0, 0, 0, 4, 2, 9, 0x2A, 1);
    EXPECT("00 00 00 00 00 04 02", SCAN_HIGH, 0, 0, 0, 2, 2, 8, 0x2A, 2);
    insert_odd_disc();
    EXPECT("00 00 44 00 00 02 02", SCAN_EQUAL, 0, 0, 0, 1, 2, 9, 0x2A, 1);
    EXPECT("00 00 48 00 00 03 02", SCAN_EQUAL | SKIP, 0, 0, 0, 1, 2, 9, 0x2A, 1);
}

TEST(a_state_taken_in_mid_read_carries_on) {
    insert_odd_disc();
    RUN(SECTORS(READ, 0, 5, 5));
    SEND(SECTORS(READ, 0, 7, 9));
    fdc_transfer(rig, 700);
    ab_buffer saved = {0};
    StateIo io = state_for_saving(&saved);
    fdc_rig_state(rig, &io);
    FdcRig *original = rig;
    rig = fdc_rig_create();
    rig->now = original->now;
    io = state_for_loading(ab_buffer_bytes(&saved), NULL);
    fdc_rig_state(rig, &io);
    assert_false(io.failed);

    assert_string_equal(fdc_finish(rig), fdc_finish(original));
    assert_int_equal(rig->now, original->now);
    assert_int_equal(rig->data.size, 3 * 512 - 700);
    assert_memory_equal(rig->data.data, original->data.data + 700, rig->data.size);
    RUN(SECTORS(READ, 0, 5, 5));
    assert_data(0, 512, 0); /* the weak sector's second reading */
    fdc_rig_destroy(original);
    ab_buffer_free(&saved);
}

#define WITH_RIG(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_RIG(invalid_commands_have_one_result_byte),
        WITH_RIG(the_status_register_follows_the_phases),
        WITH_RIG(a_byte_that_comes_too_soon_replaces_the_last),
        WITH_RIG(sense_drive_tells_each_line),
        WITH_RIG(a_seek_takes_the_step_time_for_each_cylinder),
        WITH_RIG(recalibrate_gives_up_after_77_steps),
        WITH_RIG(the_head_stops_at_the_end_of_its_travel),
        WITH_RIG(two_drives_seek_at_once_and_keep_their_own_discs),
        WITH_RIG(a_stopped_drive_is_not_ready),
        WITH_RIG(the_disc_coasts_through_a_short_stop),
        WITH_RIG(ids_pass_as_the_disc_turns),
        WITH_RIG(measured_places_are_kept),
        WITH_RIG(read_runs_to_its_last_sector),
        WITH_RIG(a_search_ends_at_the_second_index_hole),
        WITH_RIG(both_sides_are_read_in_one_command),
        WITH_RIG(a_late_byte_is_lost_and_ends_the_command_after_its_sector),
        WITH_RIG(dma_mode_overruns),
        WITH_RIG(deleted_sectors_stop_a_read_or_are_skipped),
        WITH_RIG(faults_are_reported),
        WITH_RIG(weak_sectors_read_differently_each_time),
        WITH_RIG(an_oversized_sector_runs_round_the_track),
        WITH_RIG(reading_over_the_index_hole_stays_as_far_out_of_step_as_the_image_shows),
        WITH_RIG(read_track_shows_checksums_and_gaps),
        WITH_RIG(a_write_keeps_the_gap_and_renews_the_checksum),
        WITH_RIG(a_protected_disc_is_not_written),
        WITH_RIG(stopping_the_motor_spoils_the_sector_being_written),
        WITH_RIG(a_write_does_not_go_on_to_the_next_disc),
        WITH_RIG(format_takes_any_ids_and_ends_at_the_index_hole),
        WITH_RIG(a_format_longer_than_the_track_overwrites_its_start),
        WITH_RIG(size_code_0_obeys_the_data_length),
        WITH_RIG(scans_find_the_first_sector_that_meets_their_condition),
        WITH_RIG(a_state_taken_in_mid_read_carries_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
