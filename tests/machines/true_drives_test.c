/* True drives with their original DOS behind the computers, and how a drive is chosen. */
#include "machines/cbm_drives.h"
#include "support/disk.h"
#include "support/machine.h"

#include <string.h>

static const char show_status[] = "10 open1,8,15:input#1,a,b$:close1:print\"is\";a;b$\nrun\n";

static ab_config config_with_drives(const char *model, const char *options) {
    ab_config config = test_config(model, AB_FIRMWARE_ORIGINAL, options);
    for (size_t i = 0; i < CBM_DRIVE_ROMS; i++) {
        if (ab_rom_set_get(config.roms, &cbm_drive_roms[i]).size == 0) {
            skip();
        }
    }
    return config;
}

static ab_buffer filler(void) {
    return program_at(0x1800, LITERAL("some bytes"), 1000);
}

/* It holds the file FILLER. */
static void insert(ab_machine *machine, const char *slot, CbmDiskKind kind, bool as_gcr,
                   bool write_protected) {
    CbmDisk disk = blank_disk_of(kind);
    put_program(&disk, "FILLER", filler());
    ab_buffer gcr = as_gcr ? as_gcr_image(&disk) : (ab_buffer){0};
    ab_error error;
    if (!ab_machine_insert(machine, slot, "disk", ab_buffer_bytes(as_gcr ? &gcr : &disk.image),
                           write_protected, &error)) {
        fail_msg("%s", error.message);
    }
    ab_buffer_free(&gcr);
    cbm_disk_free(&disk);
}

static ab_machine *boot(const char *model, const char *options, CbmDiskKind kind, bool as_gcr) {
    ab_config config = config_with_drives(model, options);
    ab_machine *machine = create_machine(&config);
    insert(machine, "drive8", kind, as_gcr, false);
    run_until_ready(machine, 20);
    return machine;
}

static void command(ab_machine *machine, const char *text) {
    type_text(machine, text);
    run_until_ready(machine, 120);
}

static ab_buffer exported(ab_machine *machine, const char *slot) {
    ab_buffer image = {0};
    ab_machine_finish_writing(machine);
    assert_true(ab_machine_export(machine, slot, &image, NULL));
    assert_false(ab_machine_export_excess(machine, slot, &image, NULL));
    return image;
}

static void assert_has_file(ab_machine *machine, const char *slot, const char *name,
                            ab_bytes content) {
    ab_buffer image = exported(machine, slot);
    assert_disk_has_file(ab_buffer_bytes(&image), name, content);
    ab_buffer_free(&image);
}

TEST(each_disk_gets_its_drive_and_is_read_and_written) {
    static const struct {
        const char *model;
        CbmDiskKind kind;
        bool as_gcr;
        const char *drive;
    } cases[] = {{"vic20", CBM_D64, false, "1541"}, {"vic20", CBM_D81, false, "1581"},
                 {"c64", CBM_D64, true, "1541"},    {"c128", CBM_D64, false, "1571"},
                 {"c128", CBM_D71, true, "1571"},   {"c128", CBM_D81, false, "1581"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ab_machine *machine = boot(cases[i].model, "", cases[i].kind, cases[i].as_gcr);
        command(machine,
                "10 open1,8,15,\"ui\":fori=1to999:next:input#1,a,b$:close1:print b$\nrun\n");
        assert_screen_shows(machine, cases[i].drive);
        assert_int_equal(ab_machine_media_revision(machine, "drive8"), 0);
        command(machine, "open2,8,2,\"new,s,w\":print#2,\"hi\":close2\nload\"filler\",8,1\n");
        assert_int_equal(ab_machine_peek(machine, 0x1800), 's');
        assert_has_file(machine, "drive8", "NEW", LITERAL("HI\r"));
        ab_buffer image = exported(machine, "drive8");
        assert_int_equal(g64_is_image(ab_buffer_bytes(&image)), cases[i].as_gcr);
        ab_buffer_free(&image);
        run_seconds(machine, 1.1);
        assert_false(ab_machine_is_loading(machine));
        ab_machine_destroy(machine);
    }
}

TEST(a_c128_loads_in_bursts) {
    for (CbmDiskKind kind = CBM_D71; kind <= CBM_D81; kind++) {
        ab_machine *machine = boot("c128", "", kind, false);
        command(machine, "bsave\"big\",b0,p16384 to p36384\n");
        uint64_t start = ab_machine_cycle(machine);
        command(machine, "bload\"big\",b1:print \"st\";st\n");
        assert_screen_shows(machine, "st 64");
        /* The slow protocol would take 40 seconds. */
        assert_in_range(ab_machine_cycle(machine) - start, 2000000, 12000000);
        ab_machine_destroy(machine);
    }
}

TEST(the_dos_notices_another_disk_and_its_protection) {
    for (CbmDiskKind kind = CBM_D64; kind <= CBM_D81; kind += 2) {
        ab_machine *machine = boot("c64", "", kind, false);
        command(machine, "save\"one\",8\n");
        insert(machine, "drive8", kind, false, true);
        command(machine, "save\"one\",8\n");
        command(machine, show_status);
        assert_screen_shows(machine, "is 26");
        ab_machine_eject(machine, "drive8");
        command(machine, "open1,8,15,\"i\":close1\nrun\n");
        assert_screen_shows(machine, kind == CBM_D81 ? "is 74" : "is 21");
        ab_machine_destroy(machine);
    }
}

TEST(the_1581_formats_a_disk_as_we_do) {
    ab_machine *machine = boot("c64", "", CBM_D81, false);
    command(machine, "1 open1,8,15,\"n:test,01\":input#1,a\nrun\n");
    CbmDisk disk = blank_disk_of(CBM_D81);
    ab_buffer image = exported(machine, "drive8");
    assert_int_equal(image.size, disk.image.size);
    assert_memory_equal(image.data, disk.image.data, image.size);
    ab_buffer_free(&image);
    cbm_disk_free(&disk);
    ab_machine_destroy(machine);
}

TEST(the_1581_reads_a_large_relative_file_of_ours) {
    ab_machine *machine = boot("c128", "", CBM_D81, false);
    CbmDisk disk = blank_disk_of(CBM_D81);
    ab_buffer records = {0};
    for (unsigned record = 1; record <= 2000; record++) {
        buffer_append_format(&records, "RECORD%u\r", record);
        buffer_resize(&records, record * 100);
    }
    CbmEntry entry = {.name = test_name("R"), .type = CBM_REL, .closed = true, .record_size = 100};
    assert_int_equal(cbm_file_write(&disk, &entry, ab_buffer_bytes(&records)).code, DOS_OK);
    assert_true(
        ab_machine_insert(machine, "drive8", "r", ab_buffer_bytes(&disk.image), false, NULL));
    command(machine, "1 dopen#1,\"r\":record#1,1987:input#1,a$:print a$\nrun\n");
    assert_screen_shows(machine, "record1987");
    ab_machine_destroy(machine);
    ab_buffer_free(&records);
    cbm_disk_free(&disk);
}

TEST(two_drives_and_a_printer_share_the_bus) {
    static const char *const options[] = {"drive9=auto printer=text", "drive9=virtual"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        ab_machine *machine = boot("c64", options[i], CBM_D64, false);
        insert(machine, "drive9", CBM_D81, false, false);
        command(machine, "1 open2,8,2,\"filler\":open3,9,3,\"copy,s,w\":get#2,a$,a$\n2 "
                         "fori=1to4:get#2,a$:print#3,a$;:next:close3\nrun\n");
        assert_has_file(machine, "drive9", "COPY", LITERAL("some"));
        ab_machine_destroy(machine);
    }
}

static ab_buffer state_after_work(const char *model, const char *options, CbmDiskKind kind,
                                  bool plain) {
    ab_config config = config_with_drives(model, options);
    config.plain_paths = plain;
    ab_machine *machine = create_machine(&config);
    insert(machine, "drive8", kind, false, false);
    assert_true(ab_machine_type(machine, "save\"a\",8\n", NULL));
    uint32_t seed = 3;
    for (uint64_t end = 9000000, restore_at = 0; ab_machine_cycle(machine) < end;) {
        uint64_t now = ab_machine_cycle(machine);
        ab_machine_run(machine, plain ? end : MIN(end, now + next_random(&seed) % 9000));
        if (!plain && now >= restore_at) {
            machine = save_and_restore(machine);
            restore_at = now + 400000;
        }
        ab_machine_read_audio(machine, (int16_t[2048]){0}, 2048);
    }
    assert_int_not_equal(ab_machine_media_revision(machine, "drive8"), 0);
    ab_buffer saved = {0};
    assert_true(ab_machine_save_state(machine, &saved, NULL));
    ab_machine_destroy(machine);
    return saved;
}

TEST(shortcuts_slices_and_states_change_nothing) {
    static const char *const options[] = {"drive9=1541", "", ""};
    for (CbmDiskKind kind = CBM_D64; kind <= CBM_D81; kind++) {
        ab_buffer expected = state_after_work("vic20", options[kind], kind, true);
        ab_buffer saved = state_after_work("vic20", options[kind], kind, false);
        assert_int_equal(saved.size, expected.size);
        assert_memory_equal(saved.data, expected.data, saved.size);
        ab_buffer_free(&saved);
        ab_buffer_free(&expected);
    }
}

TEST(the_virtual_drive_keeps_up_with_each_kernal) {
    static const char *const models[] = {"c64", "c128"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        ab_machine *machine = boot(models[i], "drive8=virtual", CBM_D71, false);
        command(machine, "load\"filler\",8,1\nopen2,8,2,\"new,s,w\":print#2,\"hi\":close2\n");
        assert_int_equal(ab_machine_peek(machine, 0x1809), 's');
        assert_has_file(machine, "drive8", "NEW", LITERAL("HI\r"));
        ab_machine_destroy(machine);
    }
}

static void assert_says(const ab_error *error, const char *words) {
    if (!strstr(error->message, words)) {
        fail_msg("%s", error->message);
    }
}

TEST(a_folder_takes_the_virtual_drive_unless_a_true_one_is_demanded) {
    TestFolder folder = {0};
    ab_folder access = test_folder_access(&folder);
    ab_machine *machine = boot("c64", "drive9=1541", CBM_D64, false);
    ab_error error;
    assert_false(ab_machine_attach_folder(machine, "drive9", "f", &access, &error));
    assert_says(&error, "cannot serve a folder");
    CbmDisk disk = blank_disk_of(CBM_D81);
    assert_false(
        ab_machine_insert(machine, "drive9", "d", ab_buffer_bytes(&disk.image), false, &error));
    assert_says(&error, "a .d81 does not fit drive9=1541");
    assert_true(ab_machine_attach_folder(machine, "drive8", "f", &access, &error));
    command(machine, "1 rem\nsave\"a\",8\n");
    assert_non_null(test_folder_find(&folder, "a.prg"));
    ab_machine_destroy(machine);
    cbm_disk_free(&disk);
    test_folder_free(&folder);
}

TEST(a_missing_drive_rom_is_named) {
    ab_config config = config_with_drives("vic20", "");
    ab_rom_set *roms = ab_rom_set_create();
    const ab_rom_info *needed[AB_MAX_NEEDED_ROMS];
    for (size_t i = 0, count = ab_roms_needed(&config, needed); i < count; i++) {
        ab_rom_set_add(roms, ab_rom_set_get(config.roms, needed[i]));
    }
    ab_machine *machine = create_machine(&config);
    ab_buffer saved = {0};
    ab_error error;
    assert_true(ab_machine_save_state(machine, &saved, NULL));
    ab_machine_destroy(machine);
    assert_null(ab_machine_restore(ab_buffer_bytes(&saved), roms, &error));
    assert_says(&error, "a 1541 as drive 8, but that drive's ROM is missing");
    config.roms = roms;
    ab_machine_destroy(create_machine(&config));
    assert_true(ab_config_set(&config, "drive8", "1571", NULL));
    assert_null(ab_machine_create(&config, &error));
    assert_says(&error, "needs the 1571's ROM");
    ab_buffer_free(&saved);
    ab_rom_set_destroy(roms);
}

TEST(only_roms_that_may_be_used_are_wanted) {
    const ab_rom_info *wanted[AB_MAX_NEEDED_ROMS];
    ab_config config = test_config("c128", AB_FIRMWARE_AUTO, "drive8=virtual drive9=1581");
    assert_int_equal(ab_roms_wanted(&config, wanted), 1);
    assert_string_equal(wanted[0]->name, "dos1581");
    config = test_config("vic20", AB_FIRMWARE_BUILTIN, "drive8=1541");
    assert_int_equal(ab_roms_wanted(&config, wanted), 0);
    ab_error error;
    assert_null(ab_machine_create(&config, &error));
    assert_says(&error, "built-in firmware cannot use a true drive");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_disk_gets_its_drive_and_is_read_and_written),
        cmocka_unit_test(a_c128_loads_in_bursts),
        cmocka_unit_test(the_dos_notices_another_disk_and_its_protection),
        cmocka_unit_test(the_1581_formats_a_disk_as_we_do),
        cmocka_unit_test(the_1581_reads_a_large_relative_file_of_ours),
        cmocka_unit_test(two_drives_and_a_printer_share_the_bus),
        cmocka_unit_test(shortcuts_slices_and_states_change_nothing),
        cmocka_unit_test(the_virtual_drive_keeps_up_with_each_kernal),
        cmocka_unit_test(a_folder_takes_the_virtual_drive_unless_a_true_one_is_demanded),
        cmocka_unit_test(a_missing_drive_rom_is_named),
        cmocka_unit_test(only_roms_that_may_be_used_are_wanted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
