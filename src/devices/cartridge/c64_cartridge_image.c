#include "devices/cartridge/c64_cartridge_image.h"

#include <string.h>

enum { OCEAN = 5, MAGIC_DESK = 19, EASYFLASH = 32 };

enum {
    LOW_START = 0x8000,
    HIGH_START = 0xA000,
    C128_HIGH_START = 0xC000,
    ULTIMAX_START = 0xE000,
    ADDRESS_SPACE = 0x10000,
    SMALLEST_ROM = 0x800,
    LOAD_ADDRESS_SIZE = 2,
    OCEAN_BANKS = 64,
};

/* By their numbers in a .crt. */
/* clang-format off */
static const char *const c64_hardware[] = {
    "plain", "Action Replay", "KCS Power Cartridge", "Final Cartridge III", "Simons' BASIC",
    "Ocean", "Expert", "Fun Play", "Super Games", "Atomic Power",
    "Epyx Fastload", "Westermann", "Rex Utility", "Final Cartridge I", "Magic Formel",
    "C64 Game System", "Warp Speed", "Dinamic", "Zaxxon", "Magic Desk",
    "Super Snapshot 5", "Comal-80", "Structured BASIC", "Ross", "Dela EP64",
    "Dela EP7x8", "Dela EP256", "Rex EP256", "Mikro Assembler", "Final Cartridge Plus",
    "Action Replay 4", "StarDOS", "EasyFlash", "EasyFlash Xbank", "Capture",
    "Action Replay 3", "Retro Replay", "MMC64", "MMC Replay", "IDE64",
    "Super Snapshot 4", "IEEE-488", "Game Killer", "Prophet64", "EXOS",
    "Freeze Frame", "Freeze Machine", "Snapshot 64", "Super Explode 5", "Magic Voice",
    "Action Replay 2", "MACH 5", "Diashow Maker", "Pagefox", "Kingsoft",
    "Silverrock", "Formel 64", "RGCD", "RR-Net MK3", "EasyCalc",
    "GMod2", "MAX BASIC", "GMod3",
};
/* clang-format on */
static const char *const c128_hardware[] = {"plain",    "Warp Speed 128", "Partner 128",
                                            "Comal-80", "Magic Desk 128", "GMod2"};

static bool is_for_c128(const Crt *crt) {
    return strcmp(crt->machine, "c128") == 0;
}

const char *c64_cartridge_hardware_name(const Crt *crt) {
    if (is_for_c128(crt)) {
        return crt->hardware < COUNT_OF(c128_hardware) ? c128_hardware[crt->hardware] : "unknown";
    }
    return crt->hardware < COUNT_OF(c64_hardware) ? c64_hardware[crt->hardware] : "unknown";
}

/* Placing ROMs */

static size_t power_of_two_from(size_t size) {
    size_t power = 1;
    while (power < size) {
        power *= 2;
    }
    return power;
}

static bool grow_blank(ab_buffer *side, size_t size, ab_error *error) {
    size_t old_size = side->size;
    if (size > old_size && buffer_resize(side, size)) {
        memset(side->data + old_size, FLASH_BLANK, size - old_size);
    }
    return buffer_check(side, error);
}

static unsigned banks_of(CartridgeKind kind) {
    switch (kind) {
    case CARTRIDGE_OCEAN: return OCEAN_BANKS;
    case CARTRIDGE_MAGIC_DESK: return CARTRIDGE_MOST_BANKS;
    case CARTRIDGE_EASYFLASH: return EASYFLASH_BANKS;
    default: return 1;
    }
}

/* A ROM that opens a new bank repeats through the rest of it. */
static bool fill_bank(C64Cartridge *cartridge, CrtChip chip, size_t bank_size, ab_error *error) {
    bool has_high_side =
        cartridge->kind != CARTRIDGE_OCEAN && cartridge->kind != CARTRIDGE_MAGIC_DESK;
    bool is_high = has_high_side && chip.address >= LOW_START + bank_size;
    ab_buffer *side = &cartridge->sides[is_high ? CARTRIDGE_HIGH : CARTRIDGE_LOW];
    size_t start = chip.bank * bank_size;
    bool is_first = side->size <= start;
    if (!grow_blank(side, power_of_two_from(start + bank_size), error)) {
        return false;
    }
    size_t period = is_first ? power_of_two_from(chip.rom.size) : bank_size;
    for (size_t repeat = 0; repeat < bank_size; repeat += period) {
        memcpy(side->data + start + repeat + chip.address % period, chip.rom.data, chip.rom.size);
    }
    return true;
}

static bool place_chip(C64Cartridge *cartridge, CrtChip chip, ab_error *error) {
    bool is_c128 = cartridge->kind == CARTRIDGE_C128;
    size_t bank_size = is_c128 ? CARTRIDGE_FUNCTION_ROM_SIZE : CARTRIDGE_BANK_SIZE;
    if (chip.bank >= banks_of(cartridge->kind)) {
        return FAIL(error, "the cartridge is damaged: it has a bank %u, but its type ends at %u",
                    chip.bank, banks_of(cartridge->kind) - 1);
    }
    for (size_t done = 0; done < chip.rom.size; done += bank_size) {
        size_t address = chip.address + done;
        size_t size = MIN(chip.rom.size - done, bank_size);
        bool is_reachable = address >= LOW_START && address < ADDRESS_SPACE &&
                            (is_c128 || address < C128_HIGH_START || address >= ULTIMAX_START);
        if (!is_reachable || address % power_of_two_from(size) != 0) {
            return FAIL(error, "the cartridge is damaged: a ROM of %zu bytes cannot be at $%04zX",
                        size, address);
        }
        CrtChip part = {chip.bank, (uint16_t)address, {chip.rom.data + done, size}};
        if (!fill_bank(cartridge, part, bank_size, error)) {
            return false;
        }
    }
    return true;
}

/* .crt */

static CartridgeKind kind_of(const Crt *crt) {
    if (is_for_c128(crt)) {
        return crt->hardware == CRT_GENERIC ? CARTRIDGE_C128 : CARTRIDGE_NONE;
    }
    switch (crt->hardware) {
    case CRT_GENERIC: return CARTRIDGE_PLAIN;
    case OCEAN: return CARTRIDGE_OCEAN;
    case MAGIC_DESK: return CARTRIDGE_MAGIC_DESK;
    case EASYFLASH: return CARTRIDGE_EASYFLASH;
    default: return CARTRIDGE_NONE;
    }
}

/* The lines in a header are often wrong, so the ROMs' places have the last word. */
static void wire_lines(C64Cartridge *cartridge, const Crt *crt, bool has_ultimax_rom) {
    if (cartridge->kind == CARTRIDGE_PLAIN) {
        bool has_high_rom = cartridge->sides[CARTRIDGE_HIGH].size != 0;
        cartridge->game_low = has_high_rom;
        cartridge->exrom_low =
            !has_ultimax_rom && !(has_high_rom && crt->game_low && !crt->exrom_low);
    } else if (cartridge->kind == CARTRIDGE_OCEAN) {
        size_t largest = (size_t)OCEAN_BANKS * CARTRIDGE_BANK_SIZE;
        cartridge->game_low = cartridge->sides[CARTRIDGE_LOW].size < largest;
        cartridge->exrom_low = true;
    }
}

static bool load_crt(C64Cartridge *cartridge, ab_bytes image, ab_error *error) {
    Crt crt;
    if (!crt_parse(image, &crt, error)) {
        return false;
    }
    if (strcmp(crt.machine, "c64") != 0 && !is_for_c128(&crt)) {
        return FAIL(error, "this is a %s cartridge, not one for the C64 or C128",
                    crt.machine_title);
    }
    cartridge->kind = kind_of(&crt);
    if (cartridge->kind == CARTRIDGE_NONE) {
        return FAIL(error,
                    "%s cartridge hardware type %u (%s) is not emulated; plain, Ocean, Magic Desk "
                    "and EasyFlash cartridges for the C64 and plain ones for the C128 are",
                    crt.machine_title, crt.hardware, c64_cartridge_hardware_name(&crt));
    }
    memcpy(cartridge->title, crt.title.data, crt.title.size);
    if (cartridge->kind == CARTRIDGE_EASYFLASH &&
        !(grow_blank(&cartridge->sides[CARTRIDGE_LOW], FLASH_SIZE, error) &&
          grow_blank(&cartridge->sides[CARTRIDGE_HIGH], FLASH_SIZE, error))) {
        return false;
    }
    bool has_ultimax_rom = false;
    for (CrtChip chip; crt_take_chip(&crt, &chip);) {
        has_ultimax_rom |= chip.address >= ULTIMAX_START;
        if (!place_chip(cartridge, chip, error)) {
            return false;
        }
    }
    wire_lines(cartridge, &crt, has_ultimax_rom);
    return cartridge->sides[CARTRIDGE_LOW].size || cartridge->sides[CARTRIDGE_HIGH].size ||
           FAIL(error, "the cartridge holds no ROM");
}

/* Raw images */

static ab_bytes without_load_address(ab_bytes image) {
    size_t skipped = image.size % SMALLEST_ROM == LOAD_ADDRESS_SIZE ? LOAD_ADDRESS_SIZE : 0;
    return (ab_bytes){image.data + skipped, image.size - skipped};
}

static bool has_rom_size(ab_bytes rom, size_t bank_size) {
    return rom.size && rom.size % SMALLEST_ROM == 0 && rom.size <= CARTRIDGE_SIDES * bank_size;
}

static bool is_c64_rom(ab_bytes rom) {
    static const uint8_t signature[] = {0xC3, 0xC2, 0xCD, '8', '0'};
    return has_rom_size(rom, CARTRIDGE_BANK_SIZE) &&
           memcmp(rom.data + 4, signature, sizeof signature) == 0;
}

static bool is_c128_rom(ab_bytes rom) {
    return has_rom_size(rom, CARTRIDGE_FUNCTION_ROM_SIZE) && memcmp(rom.data + 7, "CBM", 3) == 0;
}

const char *c64_cartridge_machine_of_raw(ab_bytes image) {
    ab_bytes rom = without_load_address(image);
    return is_c64_rom(rom) ? "c64" : is_c128_rom(rom) ? "c128" : NULL;
}

/* A function ROM opens with a jump to its start. */
static bool load_raw_function_rom(C64Cartridge *cartridge, ab_bytes rom, ab_error *error) {
    enum { JMP = 0x4C };
    bool is_high = rom.size <= CARTRIDGE_FUNCTION_ROM_SIZE && rom.data[0] == JMP &&
                   read_le16(rom.data + 1) >= C128_HIGH_START;
    cartridge->kind = CARTRIDGE_C128;
    return place_chip(cartridge, (CrtChip){0, is_high ? C128_HIGH_START : LOW_START, rom}, error);
}

static bool load_raw(C64Cartridge *cartridge, ab_bytes image, bool into_c128, ab_error *error) {
    enum { RESET_VECTOR_FROM_END = 4 };
    ab_bytes rom = without_load_address(image);
    bool fits_c64 = has_rom_size(rom, CARTRIDGE_BANK_SIZE);
    if (is_c128_rom(rom) ||
        (into_c128 && !fits_c64 && rom.size == (size_t)2 * CARTRIDGE_FUNCTION_ROM_SIZE)) {
        return load_raw_function_rom(cartridge, rom, error);
    }
    if (!fits_c64) {
        return FAIL(error,
                    "a raw cartridge is a multiple of 2K up to 16K (32K for the C128), not %zu "
                    "bytes; one that switches banks must be a .crt",
                    image.size);
    }
    uint16_t start = read_le16(rom.data + rom.size - RESET_VECTOR_FROM_END);
    bool is_ultimax = !is_c64_rom(rom) && start >= ULTIMAX_START && start != 0xFFFF;
    size_t high_size = rom.size > CARTRIDGE_BANK_SIZE ? rom.size - CARTRIDGE_BANK_SIZE
                       : is_ultimax                   ? rom.size
                                                      : 0;
    CrtChip low = {0, LOW_START, {rom.data, rom.size - high_size}};
    CrtChip high = {0, HIGH_START, {rom.data + low.rom.size, high_size}};
    cartridge->kind = CARTRIDGE_PLAIN;
    cartridge->game_low = high_size != 0;
    cartridge->exrom_low = !is_ultimax;
    return place_chip(cartridge, low, error) && place_chip(cartridge, high, error);
}

bool c64_cartridge_insert(C64Cartridge *cartridge, ab_bytes image, bool into_c128,
                          ab_error *error) {
    if (image.size == 0) {
        return FAIL(error, "the cartridge image is empty");
    }
    C64Cartridge loaded = {0};
    bool is_loaded = crt_has_signature(image) ? load_crt(&loaded, image, error)
                                              : load_raw(&loaded, image, into_c128, error);
    if (is_loaded && loaded.kind == CARTRIDGE_C128 && !into_c128) {
        is_loaded = FAIL(error, "this is a C128 cartridge, which the C64 cannot use");
    }
    c64_cartridge_eject(is_loaded ? cartridge : &loaded);
    if (is_loaded) {
        *cartridge = loaded;
    }
    return is_loaded;
}

static bool is_blank(ab_bytes rom) {
    return rom.data[0] == FLASH_BLANK && memcmp(rom.data, rom.data + 1, rom.size - 1) == 0;
}

bool c64_cartridge_export(const C64Cartridge *cartridge, ab_buffer *image, ab_error *error) {
    if (cartridge->kind != CARTRIDGE_EASYFLASH) {
        return FAIL(error, "only an EasyFlash cartridge can be exported");
    }
    Crt crt = {
        .hardware = EASYFLASH, .game_low = true, .title = {cartridge->title, CRT_TITLE_SIZE}};
    crt_append_c64_header(image, &crt);
    for (size_t bank = 0; bank < EASYFLASH_BANKS; bank++) {
        for (unsigned side = 0; side < CARTRIDGE_SIDES; side++) {
            CrtChip chip = {
                (uint16_t)bank,
                side == CARTRIDGE_LOW ? LOW_START : HIGH_START,
                {cartridge->sides[side].data + bank * CARTRIDGE_BANK_SIZE, CARTRIDGE_BANK_SIZE}};
            /* A file without any chip would not load. */
            if (bank == 0 || !is_blank(chip.rom)) {
                crt_append_flash_chip(image, &chip);
            }
        }
    }
    return buffer_check(image, error);
}
