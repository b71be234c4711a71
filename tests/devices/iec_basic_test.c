/* BASIC programs that use the serial bus: over the wires with the original ROMs, and byte by byte
 * with the built-in firmware. */
#include "support/disk.h"
#include "support/machine.h"

#include <string.h>

static void insert(ab_machine *machine, const char *slot, CbmDisk disk) {
    assert_true(
        ab_machine_insert(machine, slot, "test.d64", ab_buffer_bytes(&disk.image), false, NULL));
    cbm_disk_free(&disk);
}

static ab_machine *boot_with_disk(void **state, const char *options) {
    ab_machine *machine = boot_vic20(firmware_of(state), options);
    insert(machine, "drive8", blank_disk());
    return machine;
}

static void enter(ab_machine *machine, const char *line) {
    type_text(machine, line);
    assert_true(ab_machine_queue_wait(machine, NULL));
    type_text(machine, "");
    run_until_ready(machine, 60);
}

static void run_listing(ab_machine *machine, const char *listing) {
    ab_buffer program = tokenised(0x1001, listing);
    assert_true(ab_machine_queue_program(machine, ab_buffer_bytes(&program), NULL));
    ab_buffer_free(&program);
    enter(machine, "{shift+home}run\n");
}

static void assert_output(void **state, const char *options, const char *listing,
                          const char *expected) {
    ab_machine *machine = boot_with_disk(state, options);
    run_listing(machine, listing);
    assert_screen_shows(machine, expected);
    ab_machine_destroy(machine);
}

static void a_program_is_saved_verified_listed_and_loaded(void **state) {
    ab_machine *machine = boot_with_disk(state, "");
    enter(machine, "10 print6*7\nsave\"mine\",8\n");
    assert_int_not_equal(ab_machine_media_revision(machine, "drive8"), 0);
    enter(machine, "{shift+home}verify\"mine\",8\n");
    assert_screen_shows(machine, "OK");
    enter(machine, "10 print5*7\nverify\"mine\",8\n");
    assert_screen_shows(machine, "?VERIFY");
    enter(machine, "{shift+home}load\"$\",8\n");
    enter(machine, "list\n");
    assert_screen_shows(machine, "1    \"MINE\"");
    assert_screen_shows(machine, "663 BLOCKS FREE.");
    enter(machine, "load\"m*\",8\n");
    enter(machine, "run\n");
    assert_screen_shows(machine, " 42");
    enter(machine, "load\"none\",8\n");
    assert_screen_shows(machine, "?FILE NOT FOUND");
    enter(machine, "load\"mine\",9\n");
    assert_screen_shows(machine, "?DEVICE NOT PRESENT");
    ab_machine_destroy(machine);
}

static void numbers_read_back_as_they_were_printed(void **state) {
    assert_output(state, "",
                  "10 open2,8,2,\"n,s,w\":print#2,-1:print#2,-2:print#2,-3:close2\n"
                  "20 open2,8,2,\"n,s,r\"\n"
                  "30 get#2,a$:s=st:print mid$(str$(asc(a$)),2);:if s=0 goto 30\n"
                  "40 print s;:get#2,a$:print st\n",
                  "454932134550321345513213 64  66");
}

static void records_are_found_by_number(void **state) {
    assert_output(state, "",
                  "10 open15,8,15:open2,8,2,\"r,l,\"+chr$(20)\n"
                  "20 for r=300 to 1 step -23:gosub 90:print#2,r*r:next\n"
                  "30 close2:open2,8,2,\"r\":r=277:gosub 90:input#2,a\n"
                  "40 r=999:gosub 90:input#15,e:print a;e:end\n"
                  "90 print#15,\"p\"chr$(98)chr$(r and 255)chr$(r/256)chr$(1):return\n",
                  " 76729  50");
}

static void block_commands_bring_back_a_scratched_file(void **state) {
    assert_output(state, "",
                  "10 open2,8,2,\"lost,s,w\":print#2,\"found\":close2\n"
                  "20 open15,8,15,\"s:lost\":input#15,e,e$,n:open2,8,2,\"#\"\n"
                  "30 print#15,\"u1:\"2;0;18;1:print#15,\"b-p:\"2,3:get#2,t$,s$\n"
                  "40 print#15,\"b-a:\"0;asc(t$);asc(s$+chr$(0)):input#15,f\n"
                  "50 print#15,\"b-p:\"2,2:print#2,chr$(129);:print#15,\"u2:\"2;0;18;1:close2\n"
                  "60 open2,8,2,\"lost\":input#2,a$:print e;n;f;a$\n",
                  " 1  1  0 FOUND");
}

static void a_drive_takes_another_number(void **state) {
    assert_output(state, "drive9=virtual",
                  "10 open15,8,15:print#15,\"m-w\"chr$(119)chr$(0)chr$(2)chr$(44)chr$(76):close15\n"
                  "20 for d=8 to 13:open15,d,15:close15:if st=0 then print d;\n"
                  "30 next:open15,12,15,\"i\":input#15,e,e$:print e$\n",
                  " 9  12 OK");
}

static void an_empty_bus_has_no_device(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "drive8=none");
    enter(machine, "load\"$\",8\n");
    assert_screen_shows(machine, "?DEVICE NOT PRESENT");
    enter(machine, "{shift+home}open4,4:print#4\n");
    assert_screen_shows(machine, "?DEVICE NOT PRESENT");
    enter(machine, "{shift+home}poke144,0:sys65454:print st\n"); /* UNLSN */
    assert_screen_shows(machine, "-128");
    ab_machine_destroy(machine);
}

static void a_drive_acknowledges_the_address_of_a_missing_printer(void **state) {
    assert_output(state, "", "10 open4,4:cmd4,\"\";:s=st:sys65484:print#4,1:print s;st\n",
                  " 0 -128");
    assert_output(state, "", "10 open4,4:cmd4:print#4\n", "?DEVICE NOT PRESENT");
    assert_output(state, "", "10 open4,4,7:print#4\n", "?DEVICE NOT PRESENT");
}

static void the_printer_gets_text_and_listings(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "printer=text");
    run_listing(machine, "10 open7,4,7:print#7,chr$(200)\"i\":close7\n");
    enter(machine, "open4,4:cmd4:list\n");
    enter(machine, "print#4:close4\n");
    ab_buffer paper = {0};
    ab_machine_read_port(machine, AB_PORT_PRINTER, &paper);
    assert_true(bytes_start_with(ab_buffer_bytes(&paper), "Hi\n"));
    assert_non_null(
        strstr(ab_buffer_text(&paper), "\n10 OPEN7,4,7:PRINT#7,CHR$(200)\"I\":CLOSE7\n"));
    ab_buffer_free(&paper);
    ab_machine_destroy(machine);
}

static void a_folder_is_a_disk(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    TestFolder folder = {0};
    test_folder_put(&folder, "Notes.txt", LITERAL("FROM THE HOST\r"));
    ab_folder access = test_folder_access(&folder);
    assert_true(ab_machine_attach_folder(machine, "drive8", "folder", &access, NULL));
    const char *listing = "10 open2,8,2,\"notes.txt\":input#2,a$:print a$:close2\n";
    run_listing(machine, listing);
    assert_screen_shows(machine, "FROM THE HOST");
    enter(machine, "save\"mine\",8\n");
    ab_buffer program = tokenised(0x1001, listing);
    assert_non_null(test_folder_find(&folder, "mine.prg"));
    assert_int_equal(folder.contents[1].size, program.size);
    assert_memory_equal(folder.contents[1].data, program.data, program.size);
    ab_buffer_free(&program);
    ab_machine_destroy(machine);
    test_folder_free(&folder);
}

static void a_load_survives_states_taken_in_mid_byte(void **state) {
    enum { ADDRESS = 0x2000, SIZE = 6000 };
    ab_machine *machine = boot_vic20(firmware_of(state), "ram=8k video=ntsc");
    ab_buffer body = patterned_bytes(SIZE);
    CbmDisk disk = blank_disk();
    put_program(&disk, "DATA", program_at(ADDRESS, ab_buffer_bytes(&body), 0));
    insert(machine, "drive8", disk);
    assert_true(ab_machine_type(machine, "load\"data\",8,1\n", NULL));
    while (!ab_machine_is_loading(machine)) {
        ab_machine_run(machine, ab_machine_cycle(machine) + 1000);
    }
    for (unsigned i = 0; i < 30; i++) {
        ab_machine_run(machine, ab_machine_cycle(machine) + 1237);
        machine = save_and_restore(machine);
    }
    assert_true(ab_machine_is_loading(machine));
    run_until_ready(machine, 20);
    for (unsigned i = 0; i < SIZE; i++) {
        assert_int_equal(ab_machine_peek(machine, ADDRESS + i), body.data[i]);
    }
    run_seconds(machine, 0.2);
    assert_false(ab_machine_is_loading(machine));
    ab_buffer_free(&body);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(a_program_is_saved_verified_listed_and_loaded),
        ON_BOTH_FIRMWARES(numbers_read_back_as_they_were_printed),
        ON_BOTH_FIRMWARES(records_are_found_by_number),
        ON_BOTH_FIRMWARES(block_commands_bring_back_a_scratched_file),
        ON_BOTH_FIRMWARES(a_drive_takes_another_number),
        ON_BOTH_FIRMWARES(an_empty_bus_has_no_device),
        ON_BOTH_FIRMWARES(a_drive_acknowledges_the_address_of_a_missing_printer),
        ON_BOTH_FIRMWARES(the_printer_gets_text_and_listings),
        ON_BOTH_FIRMWARES(a_folder_is_a_disk),
        ON_BOTH_FIRMWARES(a_load_survives_states_taken_in_mid_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
