#include "media/vic20_cartridge.h"

#include <string.h>

#include "support/disk.h"

/* Each 2K starts with its number from 1. `signature_at` is an offset, or -1. */
static ab_buffer make_rom(int load_address, size_t size, long signature_at) {
    ab_buffer rom =
        load_address < 0 ? (ab_buffer){0} : program_at((uint16_t)load_address, LITERAL(""), 0);
    size_t start = rom.size;
    buffer_resize(&rom, start + size);
    for (size_t offset = 0; offset < size; offset += VIC20_PART_SIZE) {
        rom.data[start + offset] = (uint8_t)(offset / VIC20_PART_SIZE + 1);
    }
    if (signature_at >= 0) {
        memcpy(rom.data + start + signature_at + 4, "A0\xC3\xC2\xCD", sizeof "A0CBM");
    }
    return rom;
}

/* A hex digit for each 2K of the four blocks. */
static void assert_layout(const Vic20Cartridge *cartridge, const char *expected) {
    char layout[20] = "";
    for (unsigned i = 0; i < 16; i++) {
        uint8_t mark = cartridge->rom[i / 4][i % 4 * VIC20_PART_SIZE];
        layout[i] = (char)(cartridge->filled[i / 4] ? "0123456789abcdefg"[mark] : '.');
    }
    assert_string_equal(layout, expected);
}

TEST(raw_images_find_their_place) {
    static const struct {
        const char *name;
        int load_address;
        unsigned size;
        long signature_at;
        const char *layout;
    } cases[] = {
        {"game.bin", -1, 0x2000, 0, "............1234"},
        {"game.bin", -1, 0x1000, 0, "............1212"},
        {"tool.bin", -1, 0x0800, -1, "............1111"},
        {"game.60", -1, 0x2000, -1, "........1234...."},
        {"Game-$2000.rom", -1, 0x2000, -1, "1234............"},
        {"6000/game-4000.bin", -1, 0x1000, -1, "....1212........"},
        {"race 2000.bin", -1, 0x2000, 0, "............1234"},
        {"game.a0", 0x6000, 0x2000, -1, "........1234...."},
        {"tool.prg", 0x7000, 0x1000, -1, "........1212...."},
        {"game.prg", 0xA000, 0x1801, 0, "............1234"},
        {"game.prg", 0x4000, 0x4000, -1, "....12345678...."},
        {"game.prg", 0x6000, 0x4000, 0x2000, "........12345678"},
        {"game.prg", 0x2000, 0x4000, 0x2000, "1234........5678"},
        {"game.bin", -1, 0x4000, 0, "........56781234"},
        {"game.bin", -1, 0x8000, 0x6000, "123456789abcdefg"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Vic20Cartridge cartridge = {0};
        ab_buffer rom = make_rom(cases[i].load_address, cases[i].size, cases[i].signature_at);
        assert_true(vic20_cartridge_add(&cartridge, cases[i].name, ab_buffer_bytes(&rom), NULL));
        assert_layout(&cartridge, cases[i].layout);
        assert_int_equal(vic20_cartridge_starts_itself(&cartridge), cases[i].signature_at >= 0);
        ab_buffer_free(&rom);
    }
}

static void assert_refused(Vic20Cartridge *cartridge, ab_bytes image, const char *cause) {
    Vic20Cartridge before = *cartridge;
    ab_error error;
    assert_false(vic20_cartridge_add(cartridge, "game", image, &error));
    if (!strstr(error.message, cause)) {
        fail_msg("\"%s\" does not say \"%s\"", error.message, cause);
    }
    assert_memory_equal(cartridge, &before, sizeof before);
}

TEST(parts_add_up_but_do_not_overlap) {
    Vic20Cartridge cartridge = {0};
    ab_buffer lower = make_rom(0xA000, 0x1000, 0);
    ab_buffer upper = make_rom(0xB000, 0x0800, -1);
    ab_buffer misplaced = make_rom(0x8000, 0x1000, -1);
    assert_true(vic20_cartridge_add(&cartridge, NULL, ab_buffer_bytes(&lower), NULL));
    assert_true(vic20_cartridge_add(&cartridge, NULL, ab_buffer_bytes(&upper), NULL));
    assert_layout(&cartridge, "............1211");
    assert_refused(&cartridge, ab_buffer_bytes(&lower), "both have ROM at $A000");
    assert_refused(&cartridge, ab_buffer_bytes(&misplaced), "$8000");
    assert_refused(&cartridge, (ab_bytes){lower.data + 2, 3000}, "cut off");
    ab_buffer_free(&lower);
    ab_buffer_free(&upper);
    ab_buffer_free(&misplaced);
}

static ab_buffer make_crt(const char *signature, uint8_t hardware) {
    ab_buffer crt = {0};
    buffer_append_text(&crt, signature);
    buffer_resize(&crt, 0x40);
    crt.data[0x13] = 0x40;
    crt.data[0x17] = hardware;
    for (unsigned chip = 0; chip < 2; chip++) {
        uint8_t header[16] = {'C', 'H', 'I', 'P', 0, 0, 0x20, 0x18, [12] = chip ? 0xA0 : 0x20,
                              0,   0x20};
        ab_buffer rom = make_rom(-1, VIC20_BLOCK_SIZE, chip ? 0 : -1);
        ab_buffer_append(&crt, header, sizeof header);
        ab_buffer_append(&crt, rom.data, rom.size);
        buffer_resize(&crt, crt.size + 8); /* a packet may be longer than its ROM */
        ab_buffer_free(&rom);
    }
    return crt;
}

TEST(generic_crt_files_load_and_others_are_named) {
    Vic20Cartridge cartridge = {0};
    ab_buffer generic = make_crt("VIC20 CARTRIDGE ", 0);
    ab_buffer banked = make_crt("VIC20 CARTRIDGE ", 1);
    ab_buffer foreign = make_crt("C64 CARTRIDGE   ", 0);
    assert_refused(&cartridge, ab_buffer_bytes(&banked), "Mega-Cart");
    assert_refused(&cartridge, ab_buffer_bytes(&foreign), "C64");
    for (size_t size = 0x20; size < 0x2000; size += 0x20) {
        assert_refused(&cartridge, (ab_bytes){generic.data, size}, "cut off");
    }
    assert_true(vic20_cartridge_add(&cartridge, "game.crt", ab_buffer_bytes(&generic), NULL));
    assert_layout(&cartridge, "1234........1234");
    ab_buffer_free(&generic);
    ab_buffer_free(&banked);
    ab_buffer_free(&foreign);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(raw_images_find_their_place),
        cmocka_unit_test(parts_add_up_but_do_not_overlap),
        cmocka_unit_test(generic_crt_files_load_and_others_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
