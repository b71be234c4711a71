#include <string.h>

#include "basic/text/cbm_listing.h"
#include "support/machine.h"
#include "support/tape.h"

enum { PATIENCE = 90, BASIC_START = 0x1001, CODE = 0x1C00, RESULT = 0x1D00 };
enum { STATUS = 0x90, BUFFER = 0x033C, LOADER = 0x038E, OPCODE_NOP = 0xEA };

static ab_machine *boot_with_image(ab_firmware firmware, ab_bytes image) {
    ab_machine *machine = boot_vic20(firmware, "");
    assert_true(ab_machine_insert(machine, "tape", "test.tap", image, false, NULL));
    return machine;
}

static ab_machine *boot_with_tape(ab_firmware firmware, Tape *tape) {
    ab_buffer image = finish_tap(tape);
    ab_machine *machine = boot_with_image(firmware, ab_buffer_bytes(&image));
    ab_buffer_free(&image);
    return machine;
}

/* Before anything that may skip the test and leave the tape behind. */
static ab_firmware available_firmware(void **state) {
    test_config("vic20", firmware_of(state), "");
    return firmware_of(state);
}

static void enter(ab_machine *machine, const char *lines) {
    type_text(machine, lines);
    run_until_ready(machine, PATIENCE);
}

static void add_listing(Tape *tape, const char *name, const char *listing) {
    ab_buffer program = {0};
    assert_true(cbm_listing_to_program(bytes_of_text(listing), BASIC_START, &program, NULL));
    add_tape_program(tape, CBM_TAPE_MOVABLE_PROGRAM, name, BASIC_START,
                     (ab_bytes){program.data + 2, program.size - 2});
    ab_buffer_free(&program);
}

/* Destroys the machine. */
static ab_buffer take_tape(ab_machine *machine) {
    ab_buffer image = {0};
    assert_true(ab_machine_export(machine, "tape", &image, NULL));
    ab_machine_destroy(machine);
    return image;
}

static void assert_screen_starts(const ab_machine *machine, const char *text) {
    ab_buffer screen = {0};
    ab_machine_screen_text(machine, &screen);
    buffer_resize(&screen, MIN(screen.size, strlen(text)));
    assert_string_equal(ab_buffer_text(&screen), text);
    ab_buffer_free(&screen);
}

static void load_passes_other_files_and_winds_back(void **state) {
    ab_firmware firmware = available_firmware(state);
    Tape tape = {0};
    add_listing(&tape, "FIRST", "1 print 111*2");
    add_listing(&tape, "SECOND", "1 print 111*3");
    ab_machine *machine = boot_with_tape(firmware, &tape);
    run_seconds(machine, 2);
    enter(machine, "{shift+home}LOAD\"SEC\"\n");
    enter(machine, "RUN\n");
    assert_screen_starts(machine, "LOAD\"SEC\"\n\nPRESS PLAY ON TAPE\nOK\n\nSEARCHING FOR SEC\n"
                                  "FOUND FIRST\n\nFOUND SECOND\n\nLOADING\nREADY.\nRUN\n 333\n");
    enter(machine, "{shift+home}LOAD\n");
    enter(machine, "RUN\n");
    assert_screen_starts(machine, "LOAD\n\nSEARCHING\nFOUND FIRST\n\nLOADING\nREADY.\nRUN\n 222\n");
    assert_false(ab_machine_is_loading(machine));
    assert_int_equal(ab_machine_media_revision(machine, "tape"), 0);
    ab_machine_destroy(machine);
}

static void verify_finds_what_was_just_saved(void **state) {
    ab_firmware firmware = available_firmware(state);
    Tape tape = {0};
    add_listing(&tape, "OLD", "1 rem");
    ab_machine *machine = boot_with_tape(firmware, &tape);
    enter(machine, "1 PRINT 42\n{shift+home}SAVE\"NEW\"\n");
    enter(machine, "VERIFY\n");
    assert_screen_starts(machine, "SAVE\"NEW\"\nPRESS RECORD & PLAY ON\n TAPE\nOK\n\nSAVING NEW\n"
                                  "READY.\nVERIFY\n\nSEARCHING\nFOUND NEW\n\nVERIFYING\nOK\n");
    enter(machine, "1 PRINT 43\nVERIFY\"NEW\"\n");
    assert_screen_shows(machine, "FOUND OLD");
    assert_screen_shows(machine, "?VERIFY");
    ab_machine_destroy(machine);
}

/* Fact: the header's type is 1, 3 with secondary address 1, and 4 for data. */
static ab_buffer write_every_kind_of_file(ab_firmware firmware) {
    ab_machine *machine = boot_with_image(firmware, (ab_bytes){0});
    enter(machine, "1 OPEN1:FORI=1TO60:INPUT#1,A:S=S+A:NEXT:PRINTS;ST\nSAVE\"A\",1,1\n");
    enter(machine, "SAVE\"B\"\n");
    enter(machine, "OPEN1,1,2,\"C\":FORI=1TO60:PRINT#1,I:NEXT:CLOSE1\n");
    ab_buffer image = take_tape(machine);
    CbmTapeListing listing;
    assert_true(cbm_tape_list(ab_buffer_bytes(&image), &listing, NULL));
    assert_int_equal(listing.count, 4);
    assert_tape_file(&listing.files[0], 3, "A");
    assert_tape_file(&listing.files[1], 1, "B");
    assert_tape_file(&listing.files[2], 4, "C");
    assert_tape_file(&listing.files[3], 5, "");
    assert_int_equal(listing.files[1].start, BASIC_START);
    assert_int_equal(listing.files[2].content.size, 9 * 4 + 51 * 5);
    cbm_tape_listing_free(&listing);
    return image;
}

/* Fact: the end mark gives DEVICE NOT PRESENT. */
static void read_every_kind_of_file(ab_firmware firmware, ab_buffer image) {
    ab_machine *machine = boot_with_image(firmware, ab_buffer_bytes(&image));
    ab_buffer_free(&image);
    enter(machine, "LOAD\"B\"\n");
    enter(machine, "RUN\n");
    assert_screen_shows(machine, " 1830  64");
    enter(machine, "LOAD\n");
    assert_screen_shows(machine, "?DEVICE NOT PRESENT");
    ab_machine_destroy(machine);
}

TEST(the_builtin_firmware_reads_its_own_tapes) {
    read_every_kind_of_file(AB_FIRMWARE_BUILTIN, write_every_kind_of_file(AB_FIRMWARE_BUILTIN));
}

static void the_other_firmware_reads_the_tape(void **state) {
    test_config("vic20", AB_FIRMWARE_ORIGINAL, "");
    bool builtin = firmware_of(state) == AB_FIRMWARE_BUILTIN;
    read_every_kind_of_file(builtin ? AB_FIRMWARE_ORIGINAL : AB_FIRMWARE_BUILTIN,
                            write_every_kind_of_file(firmware_of(state)));
}

static void stop_ends_a_wait_and_a_search(void **state) {
    ab_machine *machine = boot_vic20(firmware_of(state), "");
    for (unsigned round = 0; round < 2; round++) {
        type_text(machine, "{shift+home}LOAD\n");
        run_until_text(machine, round ? "SEARCHING" : "PRESS PLAY", 2);
        run_seconds(machine, 1);
        ab_machine_key(machine, "stop", true);
        run_until_text(machine, "BREAK", 1);
        ab_machine_key(machine, "stop", false);
        assert_true(ab_machine_insert(machine, "tape", "blank.tap", (ab_bytes){0}, false, NULL));
    }
    enter(machine, "PRINT PEEK(789)\n");
    assert_screen_shows(machine, " 234");
    ab_machine_destroy(machine);
}

static void a_state_in_mid_load_resumes(void **state) {
    ab_firmware firmware = available_firmware(state);
    Tape tape = {0};
    add_listing(&tape, "GAME", "1 print 111*4");
    ab_machine *machine = boot_with_tape(firmware, &tape);
    type_text(machine, "LOAD");
    assert_true(ab_machine_type(machine, "\n", NULL) && ab_machine_queue_wait(machine, NULL) &&
                ab_machine_type(machine, "RUN\n", NULL));
    for (unsigned step = 0; !ab_machine_screen_shows(machine, " 444"); step++) {
        assert_true(step < 200);
        run_seconds(machine, firmware == AB_FIRMWARE_BUILTIN ? 0.013 : 0.37);
        machine = save_and_restore(machine);
    }
    ab_machine_destroy(machine);
}

/* The end address has to be one too high. */
static void a_header_can_be_changed_before_loading(void **state) {
    ab_firmware firmware = available_firmware(state);
    Tape tape = {0};
    add_tape_program(&tape, CBM_TAPE_FIXED_PROGRAM, "CODE", CODE, bytes_of_text("XYZ"));
    ab_machine *machine = boot_with_tape(firmware, &tape);
    enter(machine, "SYS63407\n");
    assert_screen_shows(machine, "FOUND CODE");
    enter(machine, "POKE830,29:POKE831,4:POKE832,29:SYS62980\n");
    assert_int_equal(ab_machine_peek(machine, RESULT + 2), 'Z');
    assert_int_equal(ab_machine_peek(machine, STATUS), 0);
    assert_int_not_equal(ab_machine_peek(machine, CODE + 2), 'Z');
    ab_machine_destroy(machine);
}

static void a_block_of_the_wrong_size_shows_in_the_status(void **state) {
    static const struct {
        size_t announced;
        uint8_t status;
    } cases[] = {{8, 0x00}, {4, 0x20}, {12, 0x24}};
    ab_firmware firmware = available_firmware(state);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Tape tape = {0};
        add_tape_header(&tape, CBM_TAPE_FIXED_PROGRAM, bytes_of_text(""), CODE, cases[i].announced);
        cbm_tape_write_block(&tape, bytes_of_text("ABCDEFGH"), TEST_LEADER);
        ab_machine *machine = boot_with_tape(firmware, &tape);
        enter(machine, "SYS63407:POKE783,1:SYS62980\n");
        assert_int_equal(ab_machine_peek(machine, STATUS), cases[i].status);
        ab_machine_destroy(machine);
    }
}

/* The header's name holds a turbo loader, and the block loads over one vector to start it. The
 * loader waits for a long wave, then counts waves up to the next. */
static void assert_turbo_tape_starts(ab_firmware firmware, uint16_t vector, ab_bytes block) {
    static const uint8_t loader[] = {
        0x20, 0xCF, 0xFC,             /*        JSR $FCCF   end the KERNAL's reading */
        0x78,                         /*        SEI */
        0xA9, 0xFC, 0x8D, 0x1C, 0x91, /*        motor on */
        0xA0, 0x00,                   /* start  LDY #0 */
        0xA2, 0x00,                   /* wave   LDX #0 */
        0xE8,                         /* poll   INX */
        0xAD, 0x2D, 0x91, 0x29, 0x02, /*        LDA $912D : AND #2 */
        0xF0, 0xF8,                   /*        BEQ poll */
        0x2C, 0x21, 0x91,             /*        BIT $9121 */
        0xC8,                         /*        INY */
        0xE0, 0x46, 0x90, 0xEE,       /*        CPX #70 : BCC wave */
        0xC0, 0x65, 0xD0, 0xE8,       /*        CPY #101 : BNE start */
        0x8C, 0x00, 0x1D,             /*        STY $1D00 */
        0xF0, 0xFE,                   /*        BEQ * */
    };
    Tape tape = {0};
    uint8_t name[LOADER - BUFFER - CBM_TAPE_NAME + sizeof loader];
    memset(name, OPCODE_NOP, sizeof name);
    memcpy(name + sizeof name - sizeof loader, loader, sizeof loader);
    add_tape_header(&tape, CBM_TAPE_FIXED_PROGRAM, ARRAY_BYTES(name), vector, block.size);
    cbm_tape_write_block(&tape, block, TEST_LEADER);
    for (unsigned wave = 0; wave <= 101; wave++) {
        tape_append_wave(&tape, wave % 101 ? 240 : 1600);
    }
    ab_machine *machine = boot_with_tape(firmware, &tape);
    enter(machine, "POKE7424,0\n");
    type_text(machine, "LOAD\n");
    for (unsigned second = 0; second < 15 && !ab_machine_peek(machine, RESULT); second++) {
        run_seconds(machine, 1);
    }
    assert_int_equal(ab_machine_peek(machine, RESULT), 101);
    ab_machine_destroy(machine);
}

static void tapes_start_themselves_through_vectors(void **state) {
    static const uint8_t entry[] = {LOADER & 0xFF, LOADER >> 8};
    ab_bytes high_byte = {entry + 1, 1};
    ab_firmware firmware = available_firmware(state);
    assert_turbo_tape_starts(firmware, 0x0302, ARRAY_BYTES(entry));
    assert_turbo_tape_starts(firmware, 0x0326, ARRAY_BYTES(entry));
    assert_turbo_tape_starts(firmware, 0x029F, ARRAY_BYTES(entry));
    assert_turbo_tape_starts(firmware, 0x0315, high_byte);
    assert_turbo_tape_starts(firmware, 0x0329, high_byte);
}

static void a_real_tape_loads(void **state) {
    ab_firmware firmware = available_firmware(state);
    ab_buffer image = {0};
    if (!read_outside_file("ACHTBIT_SUITES", "VIC20-ZEPTOPOLIS/vic/modpack/modpacks.tap", &image)) {
        skip();
    }
    CbmTapeListing listing;
    assert_true(cbm_tape_list(ab_buffer_bytes(&image), &listing, NULL));
    ab_machine *machine = boot_with_image(firmware, ab_buffer_bytes(&image));
    for (size_t i = 0; i < listing.count; i++) {
        const CbmTapeFile *file = &listing.files[i];
        enter(machine, "LOAD\"\",1,1\n");
        assert_int_equal(ab_machine_peek(machine, STATUS), 0);
        for (size_t at = 2; at < file->content.size; at++) {
            assert_int_equal(ab_machine_peek(machine, (uint32_t)(file->start + at - 2)),
                             file->content.data[at]);
        }
    }
    cbm_tape_listing_free(&listing);
    ab_buffer_free(&image);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(load_passes_other_files_and_winds_back),
        ON_BOTH_FIRMWARES(verify_finds_what_was_just_saved),
        cmocka_unit_test(the_builtin_firmware_reads_its_own_tapes),
        ON_BOTH_FIRMWARES(the_other_firmware_reads_the_tape),
        ON_BOTH_FIRMWARES(stop_ends_a_wait_and_a_search),
        ON_BOTH_FIRMWARES(a_state_in_mid_load_resumes),
        ON_BOTH_FIRMWARES(a_header_can_be_changed_before_loading),
        ON_BOTH_FIRMWARES(a_block_of_the_wrong_size_shows_in_the_status),
        ON_BOTH_FIRMWARES(tapes_start_themselves_through_vectors),
        ON_BOTH_FIRMWARES(a_real_tape_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
