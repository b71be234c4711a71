/* The DOS, byte by byte. Messages and listings are those of a 1541. */
#include "support/disk.h"

#include <string.h>

static IecBus bus;
static TestFolder folder;

#define COMMAND(text, expected) assert_drive_command(&bus, LITERAL(text), expected)
#define SEND(channel, text) drive_send(&bus, IEC_DATA, channel, LITERAL(text))
#define GIVES(channel, text) assert_drive_gives(&bus, channel, LITERAL(text))

static void insert(CbmDisk disk, bool write_protected) {
    assert_true(
        virtual_drive_insert(bus.drives[0], ab_buffer_bytes(&disk.image), write_protected, NULL));
    cbm_disk_free(&disk);
}

static int with_disk(void **state __attribute__((unused))) {
    connect_test_bus(&bus);
    insert(blank_disk(), false);
    return 0;
}

static int with_folder(void **state __attribute__((unused))) {
    connect_test_bus(&bus);
    ab_folder access = test_folder_access(&folder);
    virtual_drive_attach_folder(bus.drives[0], &access);
    return 0;
}

static int disconnect(void **state __attribute__((unused))) {
    iec_free(&bus);
    test_folder_free(&folder);
    return 0;
}

static void assert_open(unsigned channel, const char *name, const char *expected) {
    drive_open(&bus, channel, name);
    assert_drive_status(&bus, expected);
}

TEST(files_are_written_appended_and_replaced) {
    assert_drive_status(&bus, "73,CBM DOS V2.6 1541,00,00\r");
    drive_write_file(&bus, "0:DATA,S,W", LITERAL("ONE"));
    drive_write_file(&bus, "DATA,A", LITERAL("TWO"));
    assert_drive_has_file(&bus, "DATA,S,R", LITERAL("ONETWO"));
    assert_open(2, "DATA,S,W", "63, FILE EXISTS,00,00\r");
    assert_open(2, "@0:DATA,S,W", "00, OK,00,00\r");
    SEND(2, "NEW");
    assert_drive_has_file(&bus, "D*", LITERAL("ONETWO"));
    drive_close(&bus, 15);
    assert_drive_has_file(&bus, "D?TA", LITERAL("NEW"));
    drive_write_file(&bus, "EMPTY,U,W", LITERAL(""));
    assert_drive_has_file(&bus, "EMPTY", LITERAL("\r"));
}

TEST(bad_opens_get_their_messages) {
    drive_write_file(&bus, "DATA,S,W", LITERAL("X"));
    assert_open(0, "NONE", "62, FILE NOT FOUND,00,00\r");
    ab_buffer nothing = {0};
    assert_int_equal(drive_receive(&bus, 0, &nothing), IEC_END_OF_FILE | IEC_READ_TIMEOUT);
    assert_open(0, "DATA", "64, FILE TYPE MISMATCH,00,00\r");
    assert_open(2, "@:DATA,P,W", "64,");
    assert_open(1, "A*", "33,SYNTAX ERROR,00,00\r");
    assert_open(1, "0:", "34,");
    assert_open(2, "NONE,A", "62,");
    assert_open(2, "1:DATA", "74,DRIVE NOT READY,00,00\r");
    virtual_drive_eject(bus.drives[0]);
    assert_open(0, "$", "74,");
    assert_open(1, "X", "74,");
}

TEST(a_star_loads_the_last_program_or_the_first) {
    drive_write_file(&bus, "DATA,S,W", LITERAL("D"));
    drive_write_file(&bus, "FIRST,P,W", LITERAL("1"));
    drive_write_file(&bus, "SECOND,P,W", LITERAL("2"));
    COMMAND("UJ", "73,");
    static const char *const loads[][2] = {{"*", "1"}, {"S*", "2"}, {"*", "2"}, {"0:*", "1"}};
    for (size_t i = 0; i < COUNT_OF(loads); i++) {
        drive_open(&bus, 0, loads[i][0]);
        assert_drive_gives(&bus, 0, text_as_bytes(loads[i][1]));
    }
}

TEST(files_are_renamed_copied_and_scratched) {
    drive_write_file(&bus, "A,S,W", LITERAL("AA"));
    drive_write_file(&bus, "B,S,W", LITERAL("BB"));
    COMMAND("RENAME0:FIRST=A\r", "00,");
    COMMAND("R:FIRST=B", "63,");
    COMMAND("R:X=A", "62,");
    COMMAND("R:X=F*", "30,");
    COMMAND("C:BOTH=FIRST,0:B", "00,");
    assert_drive_has_file(&bus, "BOTH,S", LITERAL("AABB"));
    COMMAND("S0:B*,NONE\r", "01, FILES SCRATCHED,02,00\r");
    assert_open(2, "BOTH", "62,");
    assert_drive_has_file(&bus, "*", LITERAL("AA"));
    COMMAND("S", "34,");
    COMMAND("X", "31,");
    COMMAND("SSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSSS", "32,");
}

TEST(records_are_kept_in_any_order) {
    assert_open(2, "REL,L,\x0D", "00,");
    GIVES(2, "\xFF");
    COMMAND("P\x62\x32\x00\x01\r", "50, RECORD NOT PRESENT,00,00\r");
    SEND(2, "FIFTY\r");
    SEND(2, "NEXT\r");
    COMMAND("P\x02\x01\x00\x01", "00,");
    SEND(2, "MORE THAN THIRTEEN");
    assert_drive_status(&bus, "51,OVERFLOW IN RECORD,00,00\r");
    COMMAND("P\x02\x32\x00\x04", "00,");
    SEND(2, "E");
    drive_close(&bus, 2);

    assert_open(2, "REL,L,\x0E", "50,");
    assert_open(2, "REL", "00,");
    GIVES(2, "MORE THAN THI");
    COMMAND("P\x02\x32\x00\x01", "00,");
    GIVES(2, "FIFE");
    GIVES(2, "NEXT\r");
    COMMAND("P\x02\x3A\x00\x01", "00,"); /* the last that three blocks hold */
    GIVES(2, "\xFF");
    assert_drive_status(&bus, "00,");
    GIVES(2, "\r");
    assert_drive_status(&bus, "50,");
    COMMAND("P\x02\x01\x00\x0E", "51,");
    COMMAND("P\x03\x01\x00\x01", "70,NO CHANNEL,00,00\r");
}

TEST(the_listing_is_a_basic_program) {
    CbmDisk disk = blank_disk();
    put_program(&disk, "GAME\xA0,8", patterned_bytes(3000));
    CbmEntry entry = put_file(&disk, "NOTES", CBM_SEQ, LITERAL("X"));
    entry.locked = true;
    cbm_directory_store(&disk, &entry);
    insert(disk, false);
    drive_open(&bus, 2, "OPEN,U,W");
#define TITLE "\1\4\1\1\0\0\22\"TEST            \" 01 2A\0"
#define GAME "\1\1\14\0  \"GAME\",8           PRG   \0"
#define NOTES "\1\1\1\0   \"NOTES\"            SEQ< \0"
#define UNCLOSED "\1\1\0\0   \"OPEN\"            *USR  \0"
#define FREE "\1\1\212\2BLOCKS FREE.             \0\0\0"
    drive_open(&bus, 0, "$");
    GIVES(0, TITLE GAME NOTES UNCLOSED FREE);
    drive_open(&bus, 0, "$0:G*,?PEN");
    GIVES(0, TITLE GAME UNCLOSED FREE);
    drive_open(&bus, 0, "$:*=S");
    GIVES(0, TITLE NOTES FREE);
    assert_open(3, "OPEN", "60, WRITE FILE OPEN,00,00\r");
    COMMAND("S:NOTES,OPEN", "01, FILES SCRATCHED,00,00\r");
}

TEST(the_directory_is_a_file_too) {
    drive_write_file(&bus, "DATA,S,W", LITERAL("X"));
    drive_open(&bus, 2, "$");
    ab_buffer raw = {0};
    drive_receive(&bus, 2, &raw);
    assert_int_equal(raw.size, 2 * CBM_BLOCK_DATA);
    assert_int_equal(raw.data[0], 'A');
    assert_int_equal(raw.data[CBM_BLOCK_DATA], 0x81);
    assert_memory_equal(raw.data + CBM_BLOCK_DATA + 3, "DATA\xA0", 5);
    ab_buffer_free(&raw);
}

TEST(a_full_disk_says_so_and_keeps_the_old_file) {
    ab_buffer large = patterned_bytes(665 * CBM_BLOCK_DATA);
    drive_write_file(&bus, "OLD,S,W", LITERAL("OLD"));
    drive_write_file(&bus, "@:OLD,S,W", ab_buffer_bytes(&large));
    assert_drive_status(&bus, "72, DISK FULL,00,00\r");
    assert_drive_has_file(&bus, "OLD", LITERAL("OLD"));
    drive_open(&bus, 2, "REL,L,\xFE");
    COMMAND("P\x02\xBC\x02\x01", "50,");
    SEND(2, "X");
    assert_drive_status(&bus, "52, FILE TOO LARGE,00,00\r");
    large.size = 661 * CBM_BLOCK_DATA;
    drive_write_file(&bus, "FITS,S,W", ab_buffer_bytes(&large));
    assert_drive_has_file(&bus, "FITS", ab_buffer_bytes(&large));
    ab_buffer_free(&large);
}

TEST(blocks_are_read_written_and_allocated) {
    assert_open(2, "#", "00,");
    SEND(2, "HELLO");
    COMMAND("B-W 2 0 1 0", "00,");
    COMMAND("U1: 2  0  18  0 \r", "00,");
    COMMAND("M-R\x90\x06\x04", "TEST\r");
    COMMAND("BLOCK-READ:2,0,1,0", "00,");
    GIVES(2, "HELLO");
    COMMAND("B-P 2 254", "00,");
    SEND(2, "YZ");
    COMMAND("UB 2 0 35 16", "00,");
    COMMAND("U1 2 0 1 1", "00,");
    COMMAND("U1 2 0 35 16", "00,");
    COMMAND("B-P 2 254", "00,");
    GIVES(2, "YZ");
    COMMAND("U1 2 0 36 0", "66,ILLEGAL TRACK OR SECTOR,36,00\r");
    COMMAND("U1 3 0 1 0", "70,");
    COMMAND("B-A 0 1 20", "00,");
    COMMAND("B-A 0 1 20", "65,NO BLOCK,02,00\r");
    COMMAND("B-A 0 35 16", "00,");
    COMMAND("B-A 0 35 16", "65,NO BLOCK,00,00\r");
    COMMAND("B-F 0 1 20", "00,");
    COMMAND("M-R\xFA\x02", "\x97\r");
    COMMAND("V", "00,");
    COMMAND("M-R\xFA\x02", "\x98\r");
    assert_open(3, "#3", "70,");
}

TEST(memory_holds_the_address_and_jobs_but_runs_no_code) {
    COMMAND("M-W\x00\x05\x02XY", "00,");
    COMMAND("M-R\x01\x05\r", "Y\r");
    COMMAND("M-E\x00\x05", "31,SYNTAX ERROR,00,00\r");
    COMMAND("B-E 2 0 1 0", "31,");
    COMMAND("U3", "31,");
    COMMAND("M-W\x06\x00\x02\x12\x00", "00,");
    COMMAND("M-W\x00\x00\x01\x80", "00,");
    COMMAND("M-R\x00\x00", "\x01\r");
    COMMAND("M-R\x90\x03\x04", "TEST\r");
    SEND(15, "M-W\x77\x00\x02\x2A\x4A");
    assert_int_equal(iec_listen(&bus, 8), IEC_NOT_PRESENT);
    assert_int_equal(iec_talk(&bus, 10), 0);
    iec_reset(&bus);
    assert_drive_status(&bus, "73,");
}

TEST(formatting_clears_the_disk) {
    drive_write_file(&bus, "DATA,S,W", LITERAL("X"));
    COMMAND("N:QUICK", "00,");
    assert_open(2, "DATA", "62,");
    COMMAND("M-R\x12\x00\x02", "01\r");
    COMMAND("NEW0:FULL,XY", "00,");
    COMMAND("M-R\x12\x00\x02", "XY\r");
    COMMAND("M-R\x90\x07\x05", "FULL\xA0\r");
}

TEST(the_revision_counts_finished_changes) {
    drive_open(&bus, 0, "$");
    drive_open(&bus, 1, "GAME");
    SEND(1, "CODE");
    assert_int_equal(virtual_drive_revision(bus.drives[0]), 0);
    drive_close(&bus, 1);
    assert_drive_has_file(&bus, "GAME", LITERAL("CODE"));
    assert_int_equal(virtual_drive_revision(bus.drives[0]), 1);
}

TEST(a_protected_disk_stays_as_it_is) {
    CbmDisk disk = blank_disk();
    put_file(&disk, "DATA", CBM_SEQ, LITERAL("X"));
    uint32_t before = bytes_crc32(ab_buffer_bytes(&disk.image));
    insert(disk, true);
    assert_open(1, "NEW", "26, WRITE PROTECT ON,00,00\r");
    assert_open(2, "DATA,A", "26,");
    assert_open(2, "REL,L,X", "26,");
    drive_open(&bus, 2, "#");
    static const char *const commands[] = {"U2 2 0 1 0", "B-A 0 1 0", "S:*", "R:A=DATA",
                                           "C:A=DATA",   "N:A,00",    "V"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_drive_command(&bus, text_as_bytes(commands[i]), "26,");
    }
    ab_buffer image = {0};
    assert_true(virtual_drive_export(bus.drives[0], &image, NULL));
    assert_int_equal(bytes_crc32(ab_buffer_bytes(&image)), before);
    assert_int_equal(virtual_drive_revision(bus.drives[0]), 0);
    ab_buffer_free(&image);
}

TEST(error_bytes_are_read_errors) {
    CbmDisk disk = blank_disk();
    put_program(&disk, "GAME", patterned_bytes(600));
    size_t errors = disk.image.size;
    buffer_resize(&disk.image, errors + disk.blocks);
    disk.image.data[errors + cbm_disk_block_number(&disk, (CbmBlock){17, 10})] = 5;
    insert(disk, false);
    assert_open(0, "GAME", "00,");
    ab_buffer part = {0};
    assert_int_equal(drive_receive(&bus, 0, &part), IEC_END_OF_FILE | IEC_READ_TIMEOUT);
    assert_int_equal(part.size, CBM_BLOCK_DATA);
    assert_drive_status(&bus, "23,READ ERROR,17,10\r");
    drive_open(&bus, 2, "#");
    COMMAND("U1 2 0 17 10", "23,");
    COMMAND("U2 2 0 17 10", "00,");
    COMMAND("U1 2 0 17 10", "00,");
    ab_buffer_free(&part);
}

TEST(a_state_keeps_the_disk_and_every_open_file) {
    drive_write_file(&bus, "OLD,S,W", LITERAL("OLD"));
    drive_open(&bus, 3, "OLD");
    drive_open(&bus, 4, "NEW,S,W");
    SEND(4, "BE");
    drive_open(&bus, 5, "REL,L,\x10");
    SEND(5, "ONE");
    drive_open(&bus, 6, "NONE");
    reload_test_bus(&bus);
    assert_drive_status(&bus, "62,");
    GIVES(3, "OLD");
    SEND(4, "FORE");
    SEND(5, "TWO");
    drive_close(&bus, 15);
    assert_drive_has_file(&bus, "NEW", LITERAL("BEFORE"));
    drive_open(&bus, 5, "REL");
    GIVES(5, "ONE");
    GIVES(5, "TWO");
}

TEST(host_files_get_guest_names) {
    ab_buffer wrapped = {0};
    p00_append(&wrapped, &(P00File){.name = test_name("MY/GAME"), .content = LITERAL("WRAPPED")});
    test_folder_put(&folder, "mygame.p00", ab_buffer_bytes(&wrapped));
    ab_buffer_free(&wrapped);
    static const char *const names[][2] = {
        {"Game.PRG", "GAME,P"},
        {"game.seq", "GAME#2,S"},
        {"notes.txt", "NOTES.TXT,P"},
        {"a,b:\xE2\x98\x83.usr", "A-B--,U"},
        {"%c1%2f.prg", "\xC1/"},
        {"a very long name, one.prg", "A VERY LONG NAME"},
        {"a very long name, two.prg", "A VERY LONG NA#2"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        test_folder_put(&folder, names[i][0], text_as_bytes(names[i][0]));
        assert_drive_has_file(&bus, names[i][1], text_as_bytes(names[i][0]));
    }
    COMMAND("R:RENAMED=MY/GAME", "00,");
    drive_write_file(&bus, "RENAMED,A", LITERAL("!"));
    assert_drive_has_file(&bus, "RENAMED,P", LITERAL("WRAPPED!"));
    assert_int_equal(folder.count, COUNT_OF(names) + 1);
}

TEST(a_guest_stays_inside_the_folder_and_off_other_files) {
    test_folder_put(&folder, ".secret", LITERAL("SECRET"));
    test_folder_put(&folder, "notes.txt", LITERAL("NOTES"));
    assert_open(2, ".SECRET", "62,");
    assert_open(2, "?SECRET", "62,");
    static const char *const names[][2] = {
        {"../UP,P,W", "%2e.%2fup.prg"},
        {".SECRET,S,W", "%2esecret.seq"},
        {"/ETC\\X,U,W", "%2fetc%5cx.usr"},
        {"100%41\x1B,S,W", "100%2541%1b.seq"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        drive_write_file(&bus, names[i][0], LITERAL("X"));
        assert_non_null(test_folder_find(&folder, names[i][1]));
        assert_open(2, names[i][0], "63,");
    }
    assert_open(2, "@:NOTES.TXT,S,W", "26,");
    COMMAND("R:X=NOTES.TXT", "26,");
    COMMAND("N:GONE,00", "26,");
    COMMAND("S:*", "01, FILES SCRATCHED,04,00\r");
    assert_int_equal(folder.count, 2);
    assert_string_equal(ab_buffer_text(test_folder_find(&folder, "notes.txt")), "NOTES");
}

TEST(a_folders_open_file_outlives_a_state) {
    drive_open(&bus, 2, "DATA,S,W");
    SEND(2, "BE");
    reload_test_bus(&bus);
    assert_open(0, "$", "74,");
    ab_folder access = test_folder_access(&folder);
    virtual_drive_attach_folder(bus.drives[0], &access);
    SEND(2, "FORE");
    drive_close(&bus, 2);
    assert_string_equal(ab_buffer_text(test_folder_find(&folder, "data.seq")), "BEFORE");
    access.write = NULL;
    virtual_drive_attach_folder(bus.drives[0], &access);
    COMMAND("S:DATA", "26,");
}

#define ON_DISK(test)                                                                              \
    { #test " (disk)", test, with_disk, disconnect, NULL }
#define ON_FOLDER(test)                                                                            \
    { #test " (folder)", test, with_folder, disconnect, NULL }
#define ON_BOTH(test) ON_DISK(test), ON_FOLDER(test)

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH(files_are_written_appended_and_replaced),
        ON_BOTH(bad_opens_get_their_messages),
        ON_BOTH(a_star_loads_the_last_program_or_the_first),
        ON_BOTH(files_are_renamed_copied_and_scratched),
        ON_BOTH(records_are_kept_in_any_order),
        ON_BOTH(the_directory_is_a_file_too),
        ON_DISK(the_listing_is_a_basic_program),
        ON_DISK(a_full_disk_says_so_and_keeps_the_old_file),
        ON_DISK(blocks_are_read_written_and_allocated),
        ON_DISK(memory_holds_the_address_and_jobs_but_runs_no_code),
        ON_DISK(formatting_clears_the_disk),
        ON_DISK(the_revision_counts_finished_changes),
        ON_DISK(a_protected_disk_stays_as_it_is),
        ON_DISK(error_bytes_are_read_errors),
        ON_DISK(a_state_keeps_the_disk_and_every_open_file),
        ON_FOLDER(host_files_get_guest_names),
        ON_FOLDER(a_guest_stays_inside_the_folder_and_off_other_files),
        ON_FOLDER(a_folders_open_file_outlives_a_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
