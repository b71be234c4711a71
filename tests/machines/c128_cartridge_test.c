/* Cartridges in the C64 and the C128, from images made here. */
#include "support/c128_rig.h"
#include "support/stand_in_roms.h"

#include <string.h>

enum { PLAIN = 0, OCEAN = 5, MAGIC_DESK = 19, EASYFLASH = 32 };
enum { KILOBYTE = 1024, BANK = CARTRIDGE_BANK_SIZE, RAM_MARK = 0x77 };

static C128 *c128;
static ab_buffer image;

static int clean_up(void **state __attribute__((unused))) {
    if (c128) {
        ab_machine_destroy(&c128->machine);
    }
    c128 = NULL;
    ab_buffer_free(&image);
    return 0;
}

static void start(const char *model) {
    clean_up(NULL);
    c128 = create_bare_c128(model, "", false);
    c128_poke(c128, 0x8000, RAM_MARK);
}

static void begin_crt(uint16_t hardware, bool exrom_low, bool game_low) {
    ab_buffer_free(&image);
    crt_append_c64_header(&image, &(Crt){.hardware = hardware,
                                         .exrom_low = exrom_low,
                                         .game_low = game_low,
                                         .title = {(const uint8_t *)"MINE", 4}});
}

/* Each 8K of it holds one value, counting up from `mark`. */
static ab_bytes marked_rom(size_t size, unsigned mark) {
    static uint8_t rom[4 * BANK];
    for (size_t i = 0; i < size; i++) {
        rom[i] = (uint8_t)(mark + i / BANK);
    }
    return (ab_bytes){rom, size};
}

static void add_chip(unsigned bank, uint16_t address, size_t size, unsigned mark) {
    crt_append_flash_chip(&image, &(CrtChip){(uint16_t)bank, address, marked_rom(size, mark)});
}

static void make_raw(size_t size, size_t offset, const char *patch) {
    ab_buffer_free(&image);
    ab_buffer_append(&image, marked_rom(size, 1).data, size);
    memcpy(image.data + offset, patch, strlen(patch));
}

static bool try_insert(ab_error *error) {
    return ab_machine_insert(&c128->machine, "cartridge", "image", ab_buffer_bytes(&image), false,
                             error);
}

static void insert(void) {
    ab_error error;
    if (!try_insert(&error)) {
        fail_msg("%s", error.message);
    }
}

static void assert_refused(const char *reason) {
    ab_error error;
    assert_false(try_insert(&error));
    if (!strstr(error.message, reason)) {
        fail_msg("\"%s\" lacks \"%s\"", error.message, reason);
    }
}

static void assert_lines(bool exrom_low, bool game_low) {
    assert_int_equal(c128->expansion.exrom_low, exrom_low);
    assert_int_equal(c128->expansion.game_low, game_low);
}

static void restore_from_state(void) {
    ab_buffer saved = {0};
    assert_true(ab_machine_save_state(&c128->machine, &saved, NULL));
    ab_rom_set *roms = stand_in_roms(ab_machine_config(&c128->machine), CODE(0));
    ab_machine_destroy(&c128->machine);
    c128 = c128_of(ab_machine_restore(ab_buffer_bytes(&saved), roms, NULL));
    assert_non_null(c128);
    ab_rom_set_destroy(roms);
    ab_buffer_free(&saved);
}

TEST(plain_cartridges_cover_the_ram_until_they_are_ejected) {
    start("c64");
    begin_crt(PLAIN, true, false);
    add_chip(0, 0x8000, BANK, 1);
    insert();
    assert_lines(true, false);
    assert_int_equal(c128_byte(c128, 0x8000), 1);
    begin_crt(PLAIN, true, true);
    add_chip(0, 0x8000, (size_t)2 * BANK, 3);
    insert();
    assert_int_equal(c128_byte(c128, 0x9FFF), 3);
    assert_int_equal(c128_byte(c128, 0xA000), 4);
    ab_machine_eject(&c128->machine, "cartridge");
    assert_int_equal(c128_byte(c128, 0x8000), RAM_MARK);
}

TEST(a_small_ultimax_rom_repeats_whatever_the_header_says) {
    start("c64");
    begin_crt(PLAIN, true, true);
    add_chip(0, 0xF000, BANK / 2, 9);
    insert();
    assert_lines(false, true);
    assert_int_equal(c128_byte(c128, 0xE000), 9);
    assert_int_equal(c128_byte(c128, 0xFFFF), 9);
}

TEST(ocean_shows_its_bank_twice_unless_it_has_512k) {
    for (unsigned banks = 32; banks <= 64; banks *= 2) {
        start("c64");
        begin_crt(OCEAN, true, true);
        for (unsigned bank = 0; bank < banks; bank++) {
            add_chip(bank, banks == 32 && bank >= 16 ? 0xA000 : 0x8000, BANK, bank + 1);
        }
        insert();
        run_c128_code(c128, CODE(STORE(0xDE00, 0x80 | 50)));
        assert_int_equal(c128_byte(c128, 0x8000), 50 % banks + 1);
        assert_int_equal(c128_byte(c128, 0xA100), banks == 32 ? 19 : 0);
    }
}

TEST(magic_desk_hides_until_a_reset) {
    start("c64");
    begin_crt(MAGIC_DESK, true, false);
    for (unsigned bank = 0; bank < 3; bank++) {
        add_chip(bank, 0x8000, BANK, bank + 1);
    }
    insert();
    run_c128_code(c128, CODE(STORE(0xDEFF, 6), STORE(0xDF00, 1)));
    restore_from_state();
    assert_int_equal(c128_byte(c128, 0x8000), 3);
    run_c128_code(c128, CODE(STORE(0xDE00, 0x80)));
    assert_int_equal(c128_byte(c128, 0x8000), RAM_MARK);
    ab_machine_reset(&c128->machine);
    assert_int_equal(c128_byte(c128, 0x8000), 1);
}

static void start_easyflash(void) {
    start("c64");
    begin_crt(EASYFLASH, false, true);
    add_chip(0, 0xE000, BANK, 1);
    add_chip(63, 0x8000, (size_t)2 * BANK, 2);
    insert();
}

#define FLASH_COMMAND(side, command)                                                               \
    STORE((side) + 0x555, 0xAA), STORE((side) + 0x2AA, 0x55), STORE((side) + 0x555, command)

TEST(easyflash_starts_as_ultimax_and_has_every_mode_and_ram) {
    start_easyflash();
    assert_int_equal(c128_byte(c128, 0xFFFC), 1);
    assert_int_equal(c128_byte(c128, 0x8000), FLASH_BLANK);
    run_c128_code(c128, CODE(STORE(0xDE00, 0xFF), STORE(0xDE02, 0x87), STORE(0xDF42, 0x24)));
    restore_from_state();
    assert_int_equal(c128_byte(c128, 0x8000), 2);
    assert_int_equal(c128_byte(c128, 0xA000), 3);
    assert_int_equal(c128_byte(c128, 0xDF42), 0x24);
    for (uint8_t control = 0; control < 8; control++) {
        run_c128_code(c128, CODE(STORE(0xDE02, control)));
        assert_lines(control & 2, control != 4 && control != 6);
    }
}

TEST(easyflash_is_written_only_in_ultimax_mode_and_exports_what_it_holds) {
    start_easyflash();
    run_c128_code(c128, CODE(STORE(0xDE02, 7), FLASH_COMMAND(0x8000, 0xA0), STORE(0x8001, 0)));
    assert_int_equal(ab_machine_media_revision(&c128->machine, "cartridge"), 0);
    run_c128_code(c128, CODE(STORE(0xDE02, 5), FLASH_COMMAND(0x8000, 0x90), 0xAD, WORD(0x8001),
                             0x85, 0x10, STORE(0x8000, 0xF0), FLASH_COMMAND(0xE000, 0xA0)));
    assert_int_equal(c128_byte(c128, 0x10), 0xA4);
    restore_from_state();
    run_c128_code(c128, CODE(STORE(0xDE00, 9), STORE(0xE123, 0x5A)));
    assert_int_equal(ab_machine_media_revision(&c128->machine, "cartridge"), 1);

    ab_buffer_free(&image);
    assert_true(ab_machine_export(&c128->machine, "cartridge", &image, NULL));
    assert_int_equal(image.size, 64 + 5 * (16 + BANK));
    insert();
    assert_string_equal((const char *)c128->cartridge.title, "MINE");
    run_c128_code(c128, CODE(STORE(0xDE00, 9)));
    assert_int_equal(c128_byte(c128, 0xE123), 0x5A);
    assert_int_equal(c128_byte(c128, 0x8123), FLASH_BLANK);
}

TEST(a_c128_cartridge_is_the_external_function_rom) {
    start("c128");
    begin_crt(PLAIN, true, true);
    memcpy(image.data, "C128 CARTRIDGE", 14);
    add_chip(0, 0x8000, BANK, 1);
    add_chip(0, 0xC000, (size_t)2 * BANK, 5);
    insert();
    assert_lines(false, false);
    run_c128_code(c128, CODE(STORE(0xFF00, 0x2A)));
    assert_int_equal(c128_byte(c128, 0xBFFF), 1);
    assert_int_equal(c128_byte(c128, 0xC000), 5);
    assert_int_equal(c128_byte(c128, 0xE000), 6);
    make_raw(BANK, 0, "\x4C\x10\xC0....CBM");
    insert();
    assert_null(c128->expansion.function_roms[CARTRIDGE_LOW]);
    assert_int_equal(c128_byte(c128, 0xC007), 'C');
    start("c64");
    make_raw(BANK, 7, "CBM");
    assert_refused("C128 cartridge");
}

TEST(a_raw_image_is_placed_by_its_signature_or_its_reset_vector) {
    start("c64");
    make_raw((size_t)12 * KILOBYTE, 4, "\xC3\xC2\xCD\x38\x30");
    insert();
    assert_lines(true, true);
    assert_int_equal(c128_byte(c128, 0xBFFF), 2);
    make_raw((size_t)2 * BANK, 2 * BANK - 3, "\xE0");
    insert();
    assert_lines(false, true);
    assert_int_equal(c128_byte(c128, 0xE000), 2);
    make_raw(4 * KILOBYTE + 2, 1, "\x80\x42");
    insert();
    assert_lines(true, false);
    assert_int_equal(c128_byte(c128, 0x9000), 0x42);
}

TEST(a_bad_image_is_refused_with_its_cause_and_the_old_one_stays) {
    start_easyflash();
    begin_crt(36, true, false);
    add_chip(0, 0x8000, BANK, 1);
    assert_refused("type 36 (Retro Replay)");
    memcpy(image.data, "VIC20 CARTRIDGE", 15);
    assert_refused("VIC-20");
    begin_crt(999, true, false);
    add_chip(0, 0x8000, BANK, 1);
    assert_refused("type 999 (unknown)");
    begin_crt(EASYFLASH, false, true);
    add_chip(64, 0x8000, BANK, 1);
    assert_refused("bank 64");
    image.size--;
    assert_refused("cut off");
    begin_crt(PLAIN, true, false);
    add_chip(0, 0x8000, 0, 1);
    assert_refused("no ROM");
    add_chip(0, 0x9000, BANK, 1);
    assert_refused("$9000");
    make_raw(5000, 0, "");
    assert_refused("5000 bytes");
    assert_int_equal(c128_byte(c128, 0xE000), 1);
}

TEST(stray_bytes_after_the_last_chip_are_ignored_but_half_a_chip_is_not) {
    start("c64");
    begin_crt(PLAIN, true, false);
    add_chip(0, 0x8000, BANK, 1);
    buffer_append_text(&image, "CHI");
    assert_refused("cut off");
    buffer_append_text(&image, "NA");
    insert();
}

TEST(no_image_and_no_access_can_do_harm) {
    static const uint16_t types[] = {PLAIN, OCEAN, MAGIC_DESK, EASYFLASH};
    uint32_t seed = 1;
    unsigned accepted = 0;
    start("c128");
    for (unsigned round = 0; round < 400; round++) {
        begin_crt(types[round % COUNT_OF(types)], round & 4, round & 8);
        if (round % 5 == 0) {
            memcpy(image.data, "C128 CARTRIDGE", 14);
        }
        for (unsigned chip = 0; chip < 2; chip++) {
            add_chip(next_random(&seed) % 2 ? 0 : next_random(&seed) % 80,
                     (uint16_t)(0x8000 + next_random(&seed) % 8 * 0x1000),
                     ((size_t)0x800 << next_random(&seed) % 4) - next_random(&seed) % 2, 1);
        }
        accepted += try_insert(NULL);
        for (unsigned access = 0; access < 20; access++) {
            uint16_t address = (uint16_t)next_random(&seed);
            c128_write_cartridge_io(c128, 0xDE00 | address % 0x200, (uint8_t)next_random(&seed));
            c128_write_cartridge(c128, address, c128_read_cartridge(c128, address, 0));
        }
    }
    assert_in_range(accepted, 20, 380);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_cartridges_cover_the_ram_until_they_are_ejected),
        cmocka_unit_test(a_small_ultimax_rom_repeats_whatever_the_header_says),
        cmocka_unit_test(ocean_shows_its_bank_twice_unless_it_has_512k),
        cmocka_unit_test(magic_desk_hides_until_a_reset),
        cmocka_unit_test(easyflash_starts_as_ultimax_and_has_every_mode_and_ram),
        cmocka_unit_test(easyflash_is_written_only_in_ultimax_mode_and_exports_what_it_holds),
        cmocka_unit_test(a_c128_cartridge_is_the_external_function_rom),
        cmocka_unit_test(a_raw_image_is_placed_by_its_signature_or_its_reset_vector),
        cmocka_unit_test(a_bad_image_is_refused_with_its_cause_and_the_old_one_stays),
        cmocka_unit_test(stray_bytes_after_the_last_chip_are_ignored_but_half_a_chip_is_not),
        cmocka_unit_test(no_image_and_no_access_can_do_harm),
    };
    return cmocka_run_group_tests(tests, NULL, clean_up);
}
