/* Documented facts about a C128 with its original ROMs, and CP/M. */
#include "support/c128_rig.h"

#include <string.h>

static ab_machine *power_on(const char *options) {
    ab_config config = test_config("c128", AB_FIRMWARE_ORIGINAL, options);
    return create_machine(&config);
}

static ab_machine *boot(void) {
    ab_machine *machine = power_on("drive8=virtual");
    run_until_ready(machine, 10);
    return machine;
}

static void assert_prints(ab_machine *machine, const char *lines, const char *text) {
    type_text(machine, lines);
    run_until_text(machine, text, 3);
}

static void assert_basic_prints(const char *lines, const char *text) {
    ab_machine *machine = boot();
    assert_prints(machine, lines, text);
    ab_machine_destroy(machine);
}

static uint8_t ram_at(ab_machine *machine, size_t address) {
    return c128_of(machine)->memory.ram[address];
}

TEST(basic_has_its_presets_and_getcfg_its_banks) {
    ab_machine *machine = boot();
    assert_memory_equal(c128_of(machine)->mmu.registers + MMU_PRESETS, "\x3F\x7F\x01\x41", 4);
    assert_prints(machine, "fori=0to3:sys65387,,(iand1)-14*(i>1):rreg a:?hex$(a)\" \";:next\n",
                  "003F 007F 0001 0000");
    ab_machine_destroy(machine);
}

TEST(the_vectors_have_their_defaults) {
    static const uint16_t vectors[][2] = {{0x0314, 0xFA65}, {0x0316, 0xB003}, {0x0318, 0xFA40},
                                          {0x0326, 0xEF79}, {0x0328, 0xF66E}, {0x0300, 0x4D3F},
                                          {0x0302, 0x4DC6}};
    ab_machine *machine = boot();
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        assert_int_equal(read_le16(c128_of(machine)->memory.ram + vectors[i][0]), vectors[i][1]);
    }
    ab_machine_destroy(machine);
}

/* The editor reads register X at $CDDA and writes it at $CDCC. The mask drops the bits that a
 * register lacks, and in R0 the one by which the KERNAL's revisions differ. */
TEST(the_vdc_has_its_defaults) {
    assert_basic_prints(
        "1 fori=1to10:readr,m:sys52698,,r:rreg a:?right$(hex$(aandm),2);:next\n"
        "2 data0,254,1,255,2,255,3,255,4,255,6,255,7,255,9,255,22,255,28,239\nrun\n",
        "7E506649261920E7782F");
}

TEST(the_vdc_holds_text_attributes_and_glyphs) {
    ab_machine *machine = boot();
    type_text(machine, "graphic5,1:?\"{home}a\":graphic0\n");
    assert_prints(machine,
                  "1 fori=1to3:readh,l:sys52684,h,18:sys52684,l,19:sys52698,,31:rreg a:?a;:next\n"
                  "2 data0,0,8,0,32,19\nrun\n",
                  " 1  7  126");
    ab_machine_destroy(machine);
}

static uint8_t cell_with_key(ab_machine *machine, const char *key, uint16_t address) {
    assert_true(ab_machine_key(machine, key, true));
    run_seconds(machine, 0.1);
    while (c128_of(machine)->processors.cpu.p & M6502_NO_IRQ) { /* not in the middle of a scan */
        run_seconds(machine, 0.001);
    }
    uint8_t value = ram_at(machine, address);
    assert_true(ab_machine_key(machine, key, false));
    run_seconds(machine, 0.2);
    return value;
}

TEST(keys_show_in_the_zero_page) {
    ab_machine *machine = boot();
    assert_int_equal(cell_with_key(machine, "left-shift", 0xD4), 88);
    assert_int_equal(cell_with_key(machine, "left-shift", 0xD3), 1);
    assert_int_equal(cell_with_key(machine, "commodore", 0xD3), 2);
    assert_int_equal(cell_with_key(machine, "ctrl", 0xD3), 4);
    assert_int_equal(cell_with_key(machine, "alt", 0xD3), 8);
    assert_int_equal(cell_with_key(machine, "stop", 0x91), 0x7F);
    assert_int_equal(cell_with_key(machine, "commodore", 0x91), 0xDF);
    assert_int_equal(cell_with_key(machine, "ctrl", 0x91), 0xFB);
    assert_int_equal(cell_with_key(machine, "f1", 0xD4), 4);
    ab_machine_destroy(machine);
}

TEST(one_is_81_80_00_00_00_in_the_accumulator) {
    enum { ROUTINE = 0x1300, COPY = 0x1320, USR_VECTOR = 0x1219 };
    ab_machine *machine = boot();
    ab_bytes code = CODE(0xA2, 4, 0xB5, 0x63, 0x9D, WORD(COPY), 0xCA, 0x10, 0xF8, 0x60);
    poke_bytes(machine, ROUTINE, code.data, code.size);
    poke_bytes(machine, USR_VECTOR, CODE(WORD(ROUTINE)).data, 2);
    assert_prints(machine, "?usr(1)*777\n", " 777");
    assert_memory_equal(c128_of(machine)->memory.ram + COPY, "\x81\x80\0\0\0", 5);
    ab_machine_destroy(machine);
}

TEST(a_boot_sector_is_announced_and_run) {
    static const uint8_t sector[] = {'C', 'B', 'M', 0, 0, 0, 0, 'H', 'I', 0, 0, STORE(0x1300, 0x42),
                                     0x60};
    ab_machine *machine = power_on("drive8=virtual");
    static uint8_t disk[174848];
    memcpy(disk, sector, sizeof sector);
    assert_true(ab_machine_insert(machine, "drive8", "boot.d64", (ab_bytes){disk, sizeof disk},
                                  true, NULL));
    run_until_ready(machine, 10);
    assert_screen_shows(machine, "BOOTING HI...");
    assert_memory_equal(c128_of(machine)->memory.ram + 0x0B00, sector, 7);
    assert_int_equal(ram_at(machine, 0x1300), 0x42);
    ab_machine_destroy(machine);
}

TEST(a_key_held_in_a_reset_chooses_the_monitor_or_c64_mode) {
    static const char *const cases[][2] = {{"stop", "MONITOR"},
                                           {"commodore", "COMMODORE 64 BASIC V2"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ab_machine *machine = boot();
        assert_true(ab_machine_key(machine, cases[i][0], true));
        run_seconds(machine, 0.1);
        ab_machine_reset(machine);
        run_until_text(machine, cases[i][1], 5);
        ab_machine_destroy(machine);
    }
}

TEST(go64_and_the_option_lead_to_c64_mode) {
    ab_machine *machines[] = {boot(), power_on("mode=64")};
    type_text(machines[0], "go64\ny\n");
    for (size_t i = 0; i < COUNT_OF(machines); i++) {
        run_until_text(machines[i], "38911 BASIC BYTES FREE", 5);
        ab_machine_destroy(machines[i]);
    }
}

/* 1 PRINT PEEK(186)*111, with a wrong link */
TEST(a_program_put_into_memory_is_linked_and_seems_to_come_from_drive_8) {
    for (int mode64 = 0; mode64 < 2; mode64++) {
        ab_machine *machine = power_on(mode64 ? "mode=64 drive8=none" : "drive8=none");
        ab_bytes program = CODE(0x01, mode64 ? 0x08 : 0x1C, 1, 1, 1, 0, 0x99, 0xC2, '(', '1', '8',
                                '6', ')', 0xAC, '1', '1', '1', 0, 0, 0);
        assert_true(ab_machine_queue_program(machine, program, NULL));
        assert_prints(machine, "run\n", " 888\n\nREADY.");
        ab_machine_destroy(machine);
    }
}

static unsigned cursor_changes(ab_machine *machine) {
    unsigned changes = 0;
    for (int look = 0; look < 20; look++) {
        uint8_t before = ram_at(machine, 0x0400);
        run_seconds(machine, 0.1);
        changes += ram_at(machine, 0x0400) != before;
    }
    return changes;
}

TEST(the_cursor_can_blink_in_a_get_loop) {
    ab_machine *machine = boot();
    type_text(machine, "1 scnclr:getkeya$:sysdec(\"cd6f\")\n2 geta$:goto2\nrun\n");
    run_seconds(machine, 0.5);
    assert_int_equal(cursor_changes(machine), 0);
    type_text(machine, "x");
    assert_in_range(cursor_changes(machine), 4, 8);
    ab_machine_destroy(machine);
}

TEST(the_kernal_returns_errors_and_the_base_of_the_chips) {
    ab_machine *machine = boot();
    static const uint8_t disk[174848];
    assert_true(ab_machine_insert(machine, "drive8", "empty.d64", (ab_bytes){disk, sizeof disk},
                                  true, NULL));
    assert_prints(machine, "sys65523:rreg a,x,y:?x;y\n", " 0  208");
    assert_prints(machine,
                  "1 ford=8to9:sys65466,1,d,0:sys65469,1,0,19:sys65384,0,0:sys65493,0,0,20\n"
                  "2 rreg a,x,y,p:r$=r$+str$(a)+str$(pand1):next:?r$\n0 poke4864,88\nrun\n",
                  " 4 1 5 1");
    ab_machine_destroy(machine);
}

TEST(the_interrupt_splits_the_screen_at_the_line_in_0a34) {
    enum { BITMAP_MODE = 0x20, LINE = 63, FRAME = 312 * LINE };
    ab_machine *machine = boot();
    C128 *c128 = c128_of(machine);
    type_text(machine, "poke2612,150:poke216,96\n");
    run_seconds(machine, 0.3);
    Cycle frame = (c128_now(c128) / FRAME + 1) * FRAME;
    for (Cycle line = 146; line <= 154; line += 8) {
        run_c128_to(c128, frame + line * LINE);
        assert_int_equal(c128->vic.registers[VICII_CONTROL_Y] & BITMAP_MODE,
                         line < 150 ? BITMAP_MODE : 0);
    }
    ab_machine_destroy(machine);
}

static void assert_cpm_boots(const char *path, const char *options) {
    ab_buffer disk = {0};
    if (!read_outside_file("ACHTBIT_SUITES", path, &disk)) {
        skip();
    }
    ab_machine *machine = power_on(options);
    bool inserted = ab_machine_insert(machine, "drive8", path, ab_buffer_bytes(&disk), false, NULL);
    ab_buffer_free(&disk);
    assert_true(inserted);
    run_until_text(machine, "A>", 90);
    run_seconds(machine, 15); /* a start-up script may follow */
    type_text(machine, "dir\n");
    run_until_text(machine, "CCP      COM", 30);
    ab_machine_destroy(machine);
}

TEST(cpm_boots_from_a_d64_in_40_columns) {
    assert_cpm_boots("c128cpm/releases/system_1987.622-3297432.d64", "columns=40");
}

TEST(cpm_boots_from_a_d71_in_80_columns) {
    assert_cpm_boots("c128cpm/releases/cpm+128.d71", "columns=80");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(basic_has_its_presets_and_getcfg_its_banks),
        cmocka_unit_test(the_vectors_have_their_defaults),
        cmocka_unit_test(the_vdc_has_its_defaults),
        cmocka_unit_test(the_vdc_holds_text_attributes_and_glyphs),
        cmocka_unit_test(keys_show_in_the_zero_page),
        cmocka_unit_test(one_is_81_80_00_00_00_in_the_accumulator),
        cmocka_unit_test(a_boot_sector_is_announced_and_run),
        cmocka_unit_test(a_key_held_in_a_reset_chooses_the_monitor_or_c64_mode),
        cmocka_unit_test(go64_and_the_option_lead_to_c64_mode),
        cmocka_unit_test(a_program_put_into_memory_is_linked_and_seems_to_come_from_drive_8),
        cmocka_unit_test(the_cursor_can_blink_in_a_get_loop),
        cmocka_unit_test(the_kernal_returns_errors_and_the_base_of_the_chips),
        cmocka_unit_test(the_interrupt_splits_the_screen_at_the_line_in_0a34),
        cmocka_unit_test(cpm_boots_from_a_d64_in_40_columns),
        cmocka_unit_test(cpm_boots_from_a_d71_in_80_columns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
