/* The ROMs of the C64 and the C128, and the C128's socket for a function ROM. */
#include "machines/c128/c128_memory.h"

#include <string.h>

enum {
    BASIC64,
    CHARACTERS64,
    CHARACTERS64_JAPANESE,
    KERNALS64, /* in the order of the option's values */
    KERNAL64_JAPANESE = KERNALS64 + 6,
    BASIC_LOW,
    BASIC_HIGH,
    KERNALS, /* likewise, and the next */
    KERNAL_SWEDISH = KERNALS + 2,
    CHARACTERS = KERNALS + 4,
    KERNAL64_SWEDISH = CHARACTERS + 4,
};

// clang-format off
const ab_rom_info c128_roms[] = {
    [BASIC64] = {"c64-basic", "c64", "BASIC 2.0 (901226-01)", 0x2000, 0xF833D117, false},
    [CHARACTERS64] = {"c64-characters", "c64", "characters (901225-01)", 0x1000, 0xEC4272EE, false},
    {"c64-characters-japanese", "c64", "Japanese characters (906143-02)", 0x1000, 0x1604F6C1, false},
    [KERNALS64] = {"c64-kernal", "c64", "C64 KERNAL (901227-03)", 0x2000, 0xDBE3E7C7, false},
    {"c64-kernal-2", "c64", "KERNAL, revision 2 (901227-02)", 0x2000, 0xA5C687B3, false},
    {"c64-kernal-1", "c64", "KERNAL, revision 1 (901227-01)", 0x2000, 0xDCE782FA, false},
    {"c64-kernal-sx64", "c64", "SX-64 KERNAL (251104-04)", 0x2000, 0x2C5965D4, false},
    {"c64-kernal-4064", "c64", "Educator 64 KERNAL (901246-01)", 0x2000, 0x789C8CC5, false},
    {"c64-kernal-gs", "c64", "C64GS KERNAL (390852-01)", 0x2000, 0x505365D4, false},
    {"c64-kernal-japanese", "c64", "Japanese KERNAL (906145-02)", 0x2000, 0x3A9EF6F1, false},
    [BASIC_LOW] = {"c128-basic-low", "c128", "BASIC 7.0, low (318018-04)", 0x4000, 0x9F9C355B, false},
    [BASIC_HIGH] = {"c128-basic-high", "c128", "BASIC 7.0, high (318019-04)", 0x4000, 0x6E2C91A7, false},
    [KERNALS] = {"c128-kernal", "c128", "KERNAL (318020-05)", 0x4000, 0xBA456B8E, false},
    {"c128-kernal-german", "c128", "German KERNAL (315078-03)", 0x4000, 0xBFF7550B, false},
    {"c128-kernal-swedish", "c128", "Swedish KERNAL (318034-01)", 0x4000, 0x1CF7F729, false},
    {"c128-kernal-swiss", "c128", "Swiss KERNAL (325172-01)", 0x4000, 0xD311DAB1, false},
    [CHARACTERS] = {"c128-characters", "c128", "characters (390059-01)", 0x2000, 0x6AAAAFE6, false},
    {"c128-characters-german", "c128", "German characters (315079-01)", 0x2000, 0xFE5A2DB1, false},
    {"c128-characters-swedish", "c128", "Swedish characters (325181-01)", 0x2000, 0x7A70D9B8, false},
    {"c128-characters-swiss", "c128", "Swiss characters (325173-01)", 0x2000, 0xC8DEF186, false},
    [KERNAL64_SWEDISH] = {"c128-kernal64-swedish", "c128", "Swedish C64 KERNAL (325182-01)", 0x2000, 0xF10C2C25, false},
};
// clang-format on

/* Both lists are in the order of the places in c128_install_roms. */
size_t c64_roms_needed(const ab_config *config, const ab_rom_info **needed) {
    unsigned kernal = KERNALS64 + config_choice(config, C64_OPTION_KERNAL);
    needed[0] = &c128_roms[BASIC64];
    needed[1] = &c128_roms[kernal];
    needed[2] = &c128_roms[kernal == KERNAL64_JAPANESE ? CHARACTERS64_JAPANESE : CHARACTERS64];
    return 3;
}

size_t c128_roms_needed(const ab_config *config, const ab_rom_info **needed) {
    unsigned language = config_choice(config, C128_OPTION_LANGUAGE);
    needed[0] = &c128_roms[BASIC64];
    needed[1] = &c128_roms[KERNALS + language == KERNAL_SWEDISH ? KERNAL64_SWEDISH : KERNALS64];
    needed[2] = &c128_roms[CHARACTERS + language];
    needed[3] = &c128_roms[BASIC_LOW];
    needed[4] = &c128_roms[BASIC_HIGH];
    needed[5] = &c128_roms[KERNALS + language];
    return 6;
}

void c128_install_roms(C128 *c128, const ab_rom_set *set) {
    C128Roms *roms = &c128->memory.roms;
    uint8_t *const places[] = {roms->basic64, roms->kernal64,        roms->characters,
                               roms->system,  roms->system + 0x4000, roms->system + 0x8000};
    const ab_rom_info *needed[AB_MAX_NEEDED_ROMS];
    ab_roms_needed(&c128->machine.config, needed);
    for (size_t i = 0; i < (c128->is_c128 ? COUNT_OF(places) : 3); i++) {
        ab_bytes image = ab_rom_set_get(set, needed[i]);
        memcpy(places[i], image.data, image.size);
    }
}

/* A smaller chip lacks the upper address lines, and so repeats. */
bool c128_insert_function_rom(C128 *c128, ab_bytes image, ab_error *error) {
    if (image.size != FUNCTION_ROM_SIZE && image.size != FUNCTION_ROM_SIZE / 2 &&
        image.size != FUNCTION_ROM_SIZE / 4) {
        return FAIL(error, "a function ROM has 8K, 16K or 32K, but this has %zu bytes", image.size);
    }
    ab_buffer rom = {0};
    for (size_t filled = 0; filled < FUNCTION_ROM_SIZE; filled += image.size) {
        ab_buffer_append(&rom, image.data, image.size);
    }
    if (!buffer_check(&rom, error)) {
        ab_buffer_free(&rom);
        return false;
    }
    ab_buffer_free(&c128->memory.function_rom);
    c128->memory.function_rom = rom;
    c128_map_memory(c128);
    return true;
}

void c128_eject_function_rom(C128 *c128) {
    ab_buffer_free(&c128->memory.function_rom);
    c128_map_memory(c128);
}
