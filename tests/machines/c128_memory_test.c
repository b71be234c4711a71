/* The PLA, the processor's port and the MMU, without the original ROMs. */
#include "support/c128_rig.h"

#include <string.h>

enum { BANK_1 = C128_BANK_SIZE };

/* A letter for what answers at each of $1000, $8000, $A000, $D000 and $E000. */
static void assert_layout(C128 *c128, const char *expected) {
    static const uint16_t addresses[] = {0x1020, 0x8020, 0xA020, 0xD020, 0xE020};
    char found[COUNT_OF(addresses) + 1] = "";
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        run_c128_code(c128, CODE(0xAD, WORD(addresses[i])));
        uint8_t byte = c128->processors.cpu.a;
        found[i] = (char)(byte == 0xF0 ? 'i' : byte == 0xFF ? '-' : byte);
    }
    assert_string_equal(found, expected);
}

static C128 *create_marked(const char *model, const char *options) {
    C128 *c128 = create_bare_c128(model, options, false);
    C128Memory *memory = &c128->memory;
    memset(memory->ram, '0', C128_BANK_SIZE);
    memset(memory->ram + BANK_1, '1', C128_BANK_SIZE);
    memset(memory->ram + 0x3F00, 0xFF, 0x100); /* what the idle VIC leaves on the bus */
    memset(memory->roms.basic64, 'b', sizeof memory->roms.basic64);
    memset(memory->roms.kernal64, 'k', sizeof memory->roms.kernal64);
    memset(memory->roms.characters, 'c', 0x1000);
    memset(memory->roms.characters + 0x1000, 'C', 0x1000);
    memset(memory->roms.system, 'S', sizeof memory->roms.system);
    c128_poke(c128, 0xD020, 0);
    return c128;
}

/* The reads that find nothing must meet the VIC's idle fetches. */
static void assert_layout_in_mid_line(C128 *c128, const char *expected) {
    start_c128_code(c128, CODE(0xEA));
    run_c128_to(c128, (c128_now(c128) / 63 + 1) * 63 + 20);
    assert_layout(c128, expected);
}

TEST(the_pla_gives_all_32_layouts) {
    static const char *const layouts[4][8] = {
        {"00000", "000c0", "000ck", "00bck", "00000", "000i0", "000ik", "00bik"},
        {"00000", "000c0", "000ck", "0lbck", "00000", "000i0", "000ik", "0lbik"},
        {"-l-ih", "-l-ih", "-l-ih", "-l-ih", "-l-ih", "-l-ih", "-l-ih", "-l-ih"},
        {"00000", "00000", "00hck", "0lhck", "00000", "000i0", "00hik", "0lhik"},
    };
    static uint8_t low[0x2000];
    static uint8_t high[0x2000];
    memset(low, 'l', sizeof low);
    memset(high, 'h', sizeof high);
    high[0x1FFF] = 0xFF;
    for (int is_c128 = 0; is_c128 < 2; is_c128++) {
        C128 *c128 = is_c128 ? create_marked("c128", "mode=64") : create_marked("c64", "");
        c128_poke(c128, 0, 7);
        for (unsigned lines = 0; lines < 4; lines++) {
            c128->expansion =
                (CartridgeView){.exrom_low = lines & 1, .game_low = lines & 2, .roms = {low, high}};
            c128_map_memory(c128);
            for (uint8_t port = 0; port < 8; port++) {
                run_c128_code(c128, CODE(STORE(1, port)));
                assert_layout_in_mid_line(c128, layouts[lines][port]);
            }
        }
        ab_machine_destroy(&c128->machine);
    }
}

TEST(a_write_to_a_rom_reaches_the_ram_under_it) {
    C128 *c128 = create_marked("c64", "");
    run_c128_code(c128, CODE(STORE(0xE020, 'x'), STORE(0xD020, 0)));
    assert_layout(c128, "00bik");
    run_c128_code(c128, CODE(STORE(0, 7)));
    assert_layout(c128, "0000x");
    ab_machine_destroy(&c128->machine);
}

TEST(a_port_bit_with_no_pin_fades) {
    C128 *c128 = create_bare_c128("c64", "", false);
    assert_int_equal(c128_byte(c128, 1), 0x17);
    run_c128_code(c128, CODE(STORE(1, 0xC7), STORE(0, 0xC0), STORE(0, 0), STORE(1, 0), 0xA5, 1));
    assert_int_equal(c128->processors.cpu.a, 0xD7);
    run_c128_to(c128, 300000);
    assert_int_equal(c128_byte(c128, 1), 0xD7);
    run_c128_to(c128, 400000);
    assert_int_equal(c128_byte(c128, 1), 0x17);
    ab_machine_destroy(&c128->machine);
}

TEST(the_vics_byte_shows_above_a_colour_and_goes_under_the_port) {
    C128 *c128 = create_bare_c128("c64", "", false);
    c128_poke(c128, 0x3FFF, 0x5A);
    start_c128_code(c128, CODE(0xEA));
    run_c128_to(c128, 63 + 20);
    run_c128_code(
        c128, CODE(STORE(1, 0x37), STORE(0xD800, 0xF3), 0xAE, WORD(0xD800), 0xAC, WORD(0xDE00)));
    assert_int_equal(c128->memory.ram[1], 0x5A);
    assert_int_equal(c128->processors.cpu.x, 0x53);
    assert_int_equal(c128->processors.cpu.y, 0x5A);
    ab_machine_destroy(&c128->machine);
}

TEST(the_configuration_chooses_roms_and_banks) {
    static const struct {
        uint8_t configuration;
        const char *layout;
    } cases[] = {{0x00, "0SSiS"},
                 {0x01, "0SSCS"},
                 {0x3E, "000i0"},
                 {0x3F, "00000"},
                 {0x7F, "11111"},
                 {0x41, "1SSCS"},
                 {0xFF, "11111"},
                 {0x0E, "000iS"},
                 {0x16, "0ffif"},
                 {0x17, "0ffff"},
                 {0x2A, "0ee"
                        "i-"}};
    static uint8_t internal[0x4000];
    static uint8_t external[0x4000];
    memset(internal, 'f', sizeof internal);
    memset(external, 'e', sizeof external);
    C128 *c128 = create_marked("c128", "");
    c128->expansion.function_roms[0] = external;
    assert_true(ab_machine_insert(&c128->machine, "function", "f.bin",
                                  (ab_bytes){internal, sizeof internal}, true, NULL));
    c128_poke(c128, 0xD506, 0x05);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run_c128_code(c128, CODE(STORE(0xFF00, cases[i].configuration)));
        assert_layout_in_mid_line(c128, cases[i].layout);
    }
    ab_error error;
    assert_false(ab_machine_insert(&c128->machine, "function", "f.bin", (ab_bytes){internal, 100},
                                   true, &error));
    assert_non_null(strstr(error.message, "100 bytes"));
    ab_machine_destroy(&c128->machine);
}

TEST(a_write_to_a_load_register_takes_its_preset) {
    C128 *c128 = create_marked("c128", "");
    run_c128_code(c128, CODE(STORE(0xD503, 0x3F), STORE(0xFF03, 0)));
    assert_int_equal(c128_byte(c128, 0xFF00), 0x3F);
    assert_int_equal(c128_byte(c128, 0xFF03), 0x3F);
    assert_int_equal(c128->memory.ram[0xFF03], '0');
    assert_layout(c128, "00000");
    ab_machine_destroy(&c128->machine);
}

TEST(the_common_area_has_four_sizes_at_either_end) {
    static const unsigned pages[] = {4, 16, 32, 64};
    Mmu mmu;
    mmu_reset(&mmu);
    mmu_write(&mmu, MMU_CONFIGURATION, 0x7F);
    for (uint8_t setting = 0; setting < 16; setting++) {
        mmu_write(&mmu, MMU_RAM, setting);
        for (unsigned page = 2; page < 256; page++) {
            bool common = (setting & 4 && page < pages[setting % 4]) ||
                          (setting & 8 && 255 - page < pages[setting % 4]);
            assert_int_equal(mmu_ram_page(&mmu, page), common ? page : 256 + page);
        }
    }
}

TEST(the_zero_page_and_the_stack_trade_places_with_their_targets) {
    C128 *c128 = create_marked("c128", "");
    c128->processors.cpu.s = 0x80;
    run_c128_code(c128, CODE(STORE(0xD507, 0x30), STORE(0xD509, 0x31), 0xA9, 'z', 0x85, 0x20, 0x48,
                             STORE(0x3021, 'y')));
    assert_int_equal(c128->memory.ram[0x3020], 'z');
    assert_int_equal(c128->memory.ram[0x3180], 'z');
    assert_int_equal(c128->memory.ram[0x0021], 'y');
    ab_machine_destroy(&c128->machine);
}

TEST(the_zero_page_moves_to_bank_1_only_without_a_common_area) {
    C128 *c128 = create_marked("c128", "");
    run_c128_code(c128, CODE(STORE(0xD506, 0x04), STORE(0xD508, 1)));
    assert_int_equal(c128_byte(c128, 0xD508), 0xF0);
    run_c128_code(c128, CODE(STORE(0xD507, 0x0C), 0xA9, 'x', 0x85, 0x20, STORE(0xD506, 0), 0xA9,
                             'y', 0x85, 0x20));
    assert_int_equal(c128_byte(c128, 0xD508), 0xF1);
    assert_int_equal(c128->memory.ram[0x0C20], 'x');
    assert_int_equal(c128->memory.ram[BANK_1 + 0x0C20], 'y');
    ab_machine_destroy(&c128->machine);
}

TEST(the_port_chooses_the_colour_banks_and_c64_mode_hides_the_mmu) {
    C128 *c128 = create_marked("c128", "columns=80");
    assert_int_equal(c128_byte(c128, 0xD505), 0x37);
    assert_int_equal(c128_byte(c128, 0xD50B), 0x20);
    run_c128_code(c128,
                  CODE(STORE(0, 3), STORE(1, 1), STORE(0xD800, 7), STORE(1, 0), STORE(0xD800, 2)));
    assert_int_equal(c128->memory.video_view.colours[0], 2);
    run_c128_code(c128, CODE(STORE(1, 3), STORE(0xD505, 0xF7), STORE(1, 2), STORE(0xD505, 0xB7),
                             STORE(0xFF00, 0x7F)));
    assert_int_equal(c128_byte(c128, 0xD800), 7);
    assert_int_equal(c128->memory.video_view.colours[0], 7);
    assert_layout(c128, "000ik");
    ab_machine_reset(&c128->machine);
    assert_false(c128_in_c64_mode(c128));
    ab_machine_destroy(&c128->machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pla_gives_all_32_layouts),
        cmocka_unit_test(a_write_to_a_rom_reaches_the_ram_under_it),
        cmocka_unit_test(a_port_bit_with_no_pin_fades),
        cmocka_unit_test(the_vics_byte_shows_above_a_colour_and_goes_under_the_port),
        cmocka_unit_test(the_configuration_chooses_roms_and_banks),
        cmocka_unit_test(a_write_to_a_load_register_takes_its_preset),
        cmocka_unit_test(the_common_area_has_four_sizes_at_either_end),
        cmocka_unit_test(the_zero_page_and_the_stack_trade_places_with_their_targets),
        cmocka_unit_test(the_zero_page_moves_to_bank_1_only_without_a_common_area),
        cmocka_unit_test(the_port_chooses_the_colour_banks_and_c64_mode_hides_the_mmu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
