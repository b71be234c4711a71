#include <string.h>

#include "achtbit/autostart.h"
#include "basic/text/cbm_listing.h"
#include "support/disk.h"
#include "support/machine.h"

/* Machine code that prints OK, and then waits. */
#define PRINT_OK                                                                                   \
    "\xA9O\x20\xD2\xFF\xA9K\x20\xD2\xFF\x38\xB0\xFE\xEA\xEA\xEA\xEA\xEA\xEA\xEA\xEA\xEA\xEA\xEA"   \
    "\xEA\xEA\xEA"
#define BOOT_HEADER "CBM\0\0\0\0"

static ab_buffer copy_of(ab_bytes bytes) {
    ab_buffer copy = {0};
    ab_buffer_append(&copy, bytes.data, bytes.size);
    return copy;
}

static ab_buffer listing(const char *text) {
    return copy_of(text_as_bytes(text));
}

static ab_buffer basic_7(uint16_t address, const char *text) {
    ab_buffer program = {0};
    assert_true(cbm7_listing_to_program(text_as_bytes(text), address, &program, NULL));
    return program;
}

static ab_buffer disk_of(CbmDiskKind kind, CbmBlock place, ab_bytes boot_sector,
                         ab_buffer program) {
    CbmDisk disk;
    assert_true(cbm_disk_create_blank(&disk, kind));
    CbmName name = test_name("TEST");
    cbm_disk_format(&disk, &name, (const uint8_t *)"01");
    memcpy(cbm_disk_block_for_writing(&disk, place), boot_sector.data, boot_sector.size);
    cbm_bam_mark(&disk, place, false);
    put_program(&disk, "GAME", program);
    return disk.image;
}

static ab_buffer disk_with(ab_bytes boot_sector, ab_buffer program) {
    return disk_of(CBM_D64, (CbmBlock){1, 0}, boot_sector, program);
}

/* The plan as text: the model and the guesses, or the error. It takes over the content. */
static void assert_plan(const char *model, const char *options, ab_buffer content,
                        const char *expected) {
    ab_file file = {.name = "a", .content = ab_buffer_bytes(&content)};
    ab_config wanted = model ? test_config(model, AB_FIRMWARE_AUTO, options) : (ab_config){0};
    size_t culprit;
    ab_error error = {""};
    ab_start *start = ab_start_plan(&file, 1, &wanted, true, &culprit, &error);
    ab_buffer text = listing(start ? ab_start_config(start)->model->name : error.message);
    for (size_t i = 0; start && ab_start_guess(start, i); i++) {
        const char *guess = ab_start_guess(start, i);
        if (strchr(guess, '=') || strstr(guess, "boot sector")) {
            buffer_append_format(&text, " %.*s", (int)strcspn(guess, ":"), guess);
        }
    }
    assert_string_equal(ab_buffer_text(&text), expected);
    ab_buffer_free(&text);
    ab_start_destroy(start);
    ab_buffer_free(&content);
}

static void assert_guess(ab_buffer content, const char *expected) {
    assert_plan(NULL, "", content, expected);
}

static ab_buffer sys_program(uint16_t address) {
    ab_buffer program = tokenised(address, address == 0x0801 ? "10 sys2061" : "10 sys7181");
    buffer_append_text(&program, PRINT_OK);
    return program;
}

static ab_buffer below_basic(void) {
    ab_buffer program = program_at(0x0701, LITERAL("\2"), 0x100);
    ab_buffer rest = sys_program(0x0801);
    ab_buffer_append(&program, rest.data + 2, rest.size - 2);
    ab_buffer_free(&rest);
    return program;
}

TEST(basic_7_has_tokens_of_one_and_two_bytes) {
    ab_buffer program =
        basic_7(0x1C01, "1 fast:dopen#1:do:a=pot(1):gR1:loop\n2 dataslow:slow:rem box");
    ab_bytes first = LITERAL("\xFE\x25:\xFE\x0D#1:\xEB:A\xB2\xCE\x02(1):\xDE"
                             "1:\xEC\0");
    ab_bytes second = LITERAL("\x83SLOW:\xFE\x26:\x8F BOX\0");
    assert_memory_equal(program.data + 6, first.data, first.size);
    assert_memory_equal(program.data + 10 + first.size, second.data, second.size);
    ab_buffer_free(&program);
}

TEST(the_machine_follows_from_the_program) {
    assert_guess(sys_program(0x0801), "c64");
    assert_guess(sys_program(0x1C01), "c128");
    assert_guess(basic_7(0x4001, "10 graphic 1"), "c128");
    assert_guess(program_at(0xC000, LITERAL(PRINT_OK), 0), "c64");
    assert_guess(program_at(0x1300, LITERAL("\x8D\x00\xFF" PRINT_OK), 0), "c128");
    assert_guess(program_at(0x1300, LITERAL("\x8D\x20\xD0" PRINT_OK), 0), "c64");
    assert_guess(listing("10 poke 53280,0"), "c64");
    assert_guess(listing("10 if a then scnclr:else sound 1,2,3"), "c128");
    assert_guess(listing("10 color=1:player=2:box(3)=4:print\"fast\",53280"), "vic20 ram=0");
    assert_guess(listing("10 poke 36879,8:color 1,2,3,4"), "vic20 ram=0");
}

TEST(mode_and_columns_follow_unless_they_are_given) {
    assert_guess(basic_7(0x1C01, "10 graphic 5"), "c128 columns=80");
    assert_guess(listing("10 fast:print"), "c128 columns=80");
    assert_guess(listing("10 fast:a=1:slow"), "c128");
    assert_guess(basic_7(0x1C01, "10 sys dec(\"cdcc\"),1,26"), "c128 columns=80");
    assert_plan("c128", "columns=40", basic_7(0x1C01, "10 graphic 5"), "c128");
    assert_plan("c128", "", sys_program(0x0801), "c128 mode=64");
    assert_plan("c128", "mode=128", tokenised(0x0801, "10 print"), "c128");
    assert_plan("c64", "", sys_program(0x1C01),
                "the program is for the C128 (it loads at $1C01), not for the C64");
}

TEST(a_boot_sector_is_left_to_start_the_disk) {
    const char *boots = "c128 c128 the disk starts itself from its boot sector";
    const char *boots_cpm = "c128 c128 columns=80 the disk starts itself from its boot sector";
    ab_bytes cpm = LITERAL(BOOT_HEADER "\0\0\x8D\xEE\xFF");
    assert_guess(disk_with(LITERAL(BOOT_HEADER "\0\0" PRINT_OK), sys_program(0x0801)), boots);
    assert_guess(disk_with(cpm, sys_program(0x0801)), boots_cpm);
    assert_guess(disk_of(CBM_D81, (CbmBlock){40, 5}, cpm, sys_program(0x0801)), boots_cpm);
    assert_guess(disk_with(LITERAL(BOOT_HEADER "HELLO\0\0\x60"), sys_program(0x0801)), "c64");
    assert_plan("c64", "", disk_with(cpm, sys_program(0x0801)), "c64");
}

TEST(large_disks_are_described_by_their_kind) {
    ab_buffer image =
        disk_of(CBM_D71, (CbmBlock){1, 0}, LITERAL(BOOT_HEADER "\0GAME\0"), sys_program(0x1C01));
    ab_file_info info;
    assert_true(ab_file_describe(&(ab_file){.content = ab_buffer_bytes(&image)}, &info, NULL));
    assert_string_equal(info.format, "d71");
    assert_string_equal(info.machine, "c128");
    assert_string_equal(info.fields[5].key, "boot_sector");
    assert_string_equal(info.entries[0].name, "GAME");
    ab_file_info_free(&info);
    ab_buffer_free(&image);
}

static void assert_prints_ok(const char *model, ab_buffer content) {
    ab_file file = {.name = "a.prg", .content = ab_buffer_bytes(&content)};
    ab_config wanted = test_config(model, AB_FIRMWARE_ORIGINAL, "drive8=virtual");
    size_t culprit;
    ab_start *start = ab_start_plan(&file, 1, &wanted, true, &culprit, NULL);
    assert_non_null(start);
    ab_machine *machine = create_machine(ab_start_config(start));
    assert_true(ab_start_apply(start, machine, &culprit, NULL));
    run_until_text(machine, "OK", 15);
    ab_machine_destroy(machine);
    ab_start_destroy(start);
    ab_buffer_free(&content);
}

TEST(programs_and_disks_start) {
    test_config("c64", AB_FIRMWARE_ORIGINAL, ""); /* these skip before anything is allocated */
    test_config("c128", AB_FIRMWARE_ORIGINAL, "");
    assert_prints_ok("c64", below_basic());
    assert_prints_ok("c64", program_at(0xC000, LITERAL(PRINT_OK), 0));
    assert_prints_ok("c128", disk_with(LITERAL(""), sys_program(0x0801)));
    assert_prints_ok("c128", disk_with(LITERAL(""), sys_program(0x1C01)));
    assert_prints_ok("c128",
                     disk_with(LITERAL(BOOT_HEADER "\0\0" PRINT_OK), tokenised(0x1C01, "10 end")));
    assert_prints_ok("c128", basic_7(0x4001, "10 print\"o\";\"k\""));
    assert_prints_ok("c128", listing("10 fast:do:i=i+1:loop until i=5:print chr$(74+i)\"k\""));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(basic_7_has_tokens_of_one_and_two_bytes),
        cmocka_unit_test(the_machine_follows_from_the_program),
        cmocka_unit_test(mode_and_columns_follow_unless_they_are_given),
        cmocka_unit_test(a_boot_sector_is_left_to_start_the_disk),
        cmocka_unit_test(large_disks_are_described_by_their_kind),
        cmocka_unit_test(programs_and_disks_start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
