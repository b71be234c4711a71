/* The CPC's wiring, as a program finds it at its ports. No original ROM is needed. */
#include "machines/cpc/cpc.h"
#include "support/stand_in_roms.h"

#include <string.h>

static const uint8_t halt[] = {0xF3, 0x76};

static ab_machine *create(const char *model, const char *options) {
    return create_stand_in_cpc(model, options, (ab_bytes){halt, sizeof halt});
}

/* The number of the 16K block that a write to the address reaches. */
static unsigned block_at(ab_machine *machine, uint16_t address) {
    uint8_t *ram = cpc_of(machine)->memory.ram;
    ab_machine_poke(machine, address, 0xA5);
    uint8_t *written = memchr(ram, 0xA5, sizeof cpc_of(machine)->memory.ram);
    assert_non_null(written);
    *written = 0;
    return (unsigned)(written - ram) / CPC_BLOCK_SIZE;
}

TEST(the_6128_has_eight_ram_configurations) {
    static const char expected[8][5] = {"0123", "0127", "4567", "0327",
                                        "0423", "0523", "0623", "0723"};
    ab_machine *machine = create("cpc6128", "");
    for (unsigned configuration = 0; configuration < 8; configuration++) {
        cpc_out(machine, 0x7F00, (uint8_t)(0xC0 | configuration));
        for (unsigned quarter = 0; quarter < 4; quarter++) {
            assert_int_equal('0' + block_at(machine, (uint16_t)(quarter * CPC_BLOCK_SIZE)),
                             expected[configuration][quarter]);
        }
    }
    ab_machine_destroy(machine);
}

TEST(the_last_bank_depends_on_the_expansion) {
    static const char *const sizes[] = {"ram=64k", "ram=128k", "ram=320k", "ram=576k"};
    static const unsigned last_blocks[] = {1, 7, 19, 35};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        ab_machine *machine = create("cpc464", sizes[i]);
        cpc_out(machine, 0x7F00, 0xFF);
        assert_int_equal(block_at(machine, 0x4000), last_blocks[i]);
        ab_machine_destroy(machine);
    }
}

static unsigned upper_rom(ab_machine *machine, uint8_t number) {
    cpc_out(machine, 0xDF00, number);
    return ab_machine_peek(machine, 0xC000 + STAND_IN_NUMBER);
}

TEST(roms_lie_over_the_ram_and_empty_slots_show_basic) {
    ab_machine *machine = create("cpc664", "");
    uint8_t rom[CPC_BLOCK_SIZE] = {[STAND_IN_NUMBER] = 9};
    assert_true(ab_machine_insert(machine, "rom5", "x", (ab_bytes){rom, sizeof rom}, true, NULL));
    ab_machine_poke(machine, STAND_IN_NUMBER, 7);
    assert_int_equal(ab_machine_peek(machine, STAND_IN_NUMBER), 1);
    assert_int_equal(upper_rom(machine, 7), 3);
    assert_int_equal(upper_rom(machine, 6), 2);
    assert_int_equal(upper_rom(machine, 200), 2);
    assert_int_equal(upper_rom(machine, 5), 9);
    ab_machine_eject(machine, "rom5");
    assert_int_equal(upper_rom(machine, 5), 2);
    cpc_out(machine, 0x7F00, 0x8C);
    assert_int_equal(ab_machine_peek(machine, STAND_IN_NUMBER), 7);
    assert_int_equal(upper_rom(machine, 0), 0);
    ab_machine_destroy(machine);
}

static unsigned key_line(ab_machine *machine, unsigned line) {
    cpc_out(machine, 0xF700, 0x82);
    cpc_out(machine, 0xF400, AY_PORT);
    cpc_out(machine, 0xF600, 0xC0);
    cpc_out(machine, 0xF600, 0x00);
    cpc_out(machine, 0xF700, 0x92);
    cpc_out(machine, 0xF600, (uint8_t)(0x40 | line));
    return cpc_in(machine, 0xF400) ^ 0xFFU;
}

TEST(j_k_and_l_also_press_h) {
    ab_machine *machine = create("cpc6128", "");
    static const char *const keys[] = {"j", "k", "l"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        assert_true(ab_machine_key(machine, keys[i], true));
        run_seconds(machine, 0.1);
        assert_int_equal(key_line(machine, 5), i < 2 ? 0x20 : 0x30);
    }
    ab_machine_destroy(machine);
}

TEST(the_joysticks_are_lines_of_the_keyboard) {
    ab_machine *machine = create("cpc6128", "");
    ab_machine_joystick(machine, 0, AB_JOYSTICK_UP | AB_JOYSTICK_FIRE);
    ab_machine_joystick(machine, 1, AB_JOYSTICK_RIGHT | AB_JOYSTICK_SECOND_FIRE);
    assert_int_equal(key_line(machine, 9), 0x11);
    assert_int_equal(key_line(machine, 6), 0x28);
    assert_int_equal(key_line(machine, 12), 0);
    ab_machine_destroy(machine);
}

static void print(ab_machine *machine, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        cpc_out(machine, 0xEF00, (uint8_t)bytes[i]);
        cpc_out(machine, 0xEF00, (uint8_t)bytes[i] | 0x80);
        cpc_out(machine, 0xEF00, (uint8_t)bytes[i] | 0x80);
    }
}

TEST(the_printer_takes_a_byte_at_each_strobe) {
    static const char sent[] = "A\033E\0333x\033K\2\0yzB\a\r\nC\n";
    static const char *const options[] = {"printer=text", "printer=raw", "printer=none"};
    const ab_bytes expected[] = {
        {(const uint8_t *)"AB\nC\n", 5}, {(const uint8_t *)sent, sizeof sent - 1}, {0}};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        ab_machine *machine = create("cpc6128", options[i]);
        assert_int_equal(cpc_in(machine, 0xF500) & 0x40, expected[i].size ? 0 : 0x40);
        print(machine, sent, sizeof sent - 1);
        ab_buffer printed = {0};
        ab_machine_read_port(machine, AB_PORT_PRINTER, &printed);
        assert_int_equal(printed.size, expected[i].size);
        assert_memory_equal(printed.data, expected[i].data, printed.size);
        ab_buffer_free(&printed);
        ab_machine_destroy(machine);
    }
}

static void set_crtc(ab_machine *machine, uint8_t index, uint8_t value) {
    cpc_out(machine, 0xBC00, index);
    cpc_out(machine, 0xBD00, value);
}

/* A stand-in font has one glyph: an F that is a staircase. It is drawn with pen 1 on pen 0. */
TEST(text_is_read_from_the_bitmap_in_each_mode) {
    static uint8_t rom[0x3A38] = {0xF3, 0x76};
    static const uint8_t glyph[8] = {0x80, 0xC0, 0xE0, 0xF0, 0xF8, 0xFC, 0xFE, 0x00};
    static const uint8_t pen_1[] = {0xC0, 0xF0, 0xFF};
    memcpy(rom + 0x3800 + 8 * 'F', glyph, sizeof glyph);
    for (unsigned mode = 0; mode < 3; mode++) {
        ab_machine *machine = create_stand_in_cpc("cpc6128", "", (ab_bytes){rom, sizeof rom});
        static const uint8_t registers[] = {63, 40, 46, 0x8E, 38, 0,    25,
                                            30, 0,  7,  0,    0,  0x33, 0xD8};
        for (size_t index = 0; index < sizeof registers; index++) {
            set_crtc(machine, (uint8_t)index, registers[index]);
        }
        cpc_out(machine, 0x7F00, (uint8_t)(0x80 | mode));
        unsigned width = 4U >> mode;
        for (unsigned i = 0; i < 8 * width; i++) {
            /* The screen starts 80 bytes before the end of its block, so row 1 is at its start. */
            unsigned pixels = (unsigned)glyph[i / width] << i % width * (8 / width);
            ab_machine_poke(machine, 0xC000 + i / width * 0x800 + width + i % width,
                            (uint8_t)(pixels & pen_1[mode]));
        }
        run_seconds(machine, 0.05);
        ab_buffer text = {0};
        ab_machine_screen_text(machine, &text);
        assert_memory_equal(text.data, "\n F\n\n", 5);
        ab_buffer_free(&text);
        ab_machine_destroy(machine);
    }
}

TEST(missing_roms_are_named_or_replaced) {
    ab_error error;
    ab_config config = {.model = ab_model_find("cpc6128", NULL), .firmware = AB_FIRMWARE_ORIGINAL};
    assert_null(ab_machine_create(&config, &error));
    assert_non_null(strstr(error.message, "AMSDOS"));
    config.firmware = AB_FIRMWARE_AUTO;
    ab_machine *machine = create_machine(&config);
    assert_int_equal(ab_machine_config(machine)->firmware, AB_FIRMWARE_BUILTIN);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_6128_has_eight_ram_configurations),
        cmocka_unit_test(the_last_bank_depends_on_the_expansion),
        cmocka_unit_test(roms_lie_over_the_ram_and_empty_slots_show_basic),
        cmocka_unit_test(j_k_and_l_also_press_h),
        cmocka_unit_test(the_joysticks_are_lines_of_the_keyboard),
        cmocka_unit_test(the_printer_takes_a_byte_at_each_strobe),
        cmocka_unit_test(text_is_read_from_the_bitmap_in_each_mode),
        cmocka_unit_test(missing_roms_are_named_or_replaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
