#include "media/vic20_cartridge.h"

#include <stdio.h>
#include <string.h>

#include "media/cbm_program.h"
#include "media/crt.h"
#include "media/file_name.h"

enum {
    PARTS = VIC20_BLOCK_SIZE / VIC20_PART_SIZE,
    AUTOSTART_BLOCK = 3,
    SIGNATURE_OFFSET = 4,
    BLOCK_1 = 0x2000,
    BLOCK_3 = 0x6000,
    BLOCK_3_END = 0x8000,
    BLOCK_5 = 0xA000,
    BLOCK_5_UPPER_HALF = 0xB000,
};

static const uint8_t signature[] = {0x41, 0x30, 0xC3, 0xC2, 0xCD}; /* "A0CBM" */

bool vic20_rom_has_signature(ab_bytes rom) {
    return rom.size >= SIGNATURE_OFFSET + sizeof signature &&
           memcmp(rom.data + SIGNATURE_OFFSET, signature, sizeof signature) == 0;
}

bool vic20_cartridge_starts_itself(const Vic20Cartridge *cartridge) {
    return vic20_rom_has_signature((ab_bytes){cartridge->rom[AUTOSTART_BLOCK], VIC20_BLOCK_SIZE});
}

/* VIC20_CARTRIDGE_BLOCKS if the port has no ROM there. */
static unsigned block_at(size_t address) {
    unsigned block = 0;
    while (block < VIC20_CARTRIDGE_BLOCKS &&
           address - vic20_cartridge_block_address(block) >= VIC20_BLOCK_SIZE) {
        block++;
    }
    return block;
}

uint16_t vic20_cartridge_address_in_name(const char *name) {
    const char *last_place = NULL;
    uint16_t found = 0;
    for (unsigned address = BLOCK_1; address <= BLOCK_5_UPPER_HALF; address += 0x1000) {
        if (block_at(address) == VIC20_CARTRIDGE_BLOCKS) {
            continue;
        }
        char digits[8];
        snprintf(digits, sizeof digits, "%02x", address >> 8);
        if (file_name_has_extension(name, digits)) {
            return (uint16_t)address;
        }
        snprintf(digits, sizeof digits, "%04x", address);
        const char *place = file_name_find_word(file_name_base(name), digits);
        if (place && (!last_place || place > last_place)) {
            last_place = place;
            found = (uint16_t)address;
        }
    }
    return found;
}

static bool place_rom(Vic20Cartridge *cartridge, size_t address, ab_bytes rom, ab_error *error) {
    if (address % VIC20_PART_SIZE != 0) {
        return FAIL(error, "not a VIC-20 cartridge: no ROM starts at $%04zX", address);
    }
    for (size_t done = 0; done < rom.size; done += VIC20_PART_SIZE, address += VIC20_PART_SIZE) {
        unsigned block = block_at(address);
        if (block == VIC20_CARTRIDGE_BLOCKS) {
            return FAIL(error,
                        "not a VIC-20 cartridge: it has ROM at $%04zX, outside $2000-$7FFF and "
                        "$A000-$BFFF",
                        address);
        }
        size_t offset = address % VIC20_BLOCK_SIZE;
        uint8_t part = (uint8_t)(1U << offset / VIC20_PART_SIZE);
        if (cartridge->filled[block] & part) {
            return FAIL(error, "two cartridge images both have ROM at $%04zX", address);
        }
        cartridge->filled[block] |= part;
        memset(cartridge->rom[block] + offset, 0xFF, VIC20_PART_SIZE);
        memcpy(cartridge->rom[block] + offset, rom.data + done,
               MIN(rom.size - done, (size_t)VIC20_PART_SIZE));
    }
    return true;
}

/* A small ROM ignores the address lines that it lacks, and so shows in the gaps too. */
static void mirror_into_gaps(Vic20Cartridge *cartridge, unsigned block) {
    uint8_t *rom = cartridge->rom[block];
    for (unsigned part = 0; part < PARTS; part++) {
        for (unsigned ignored_lines = 0; ignored_lines < PARTS; ignored_lines++) {
            unsigned source = part ^ ignored_lines;
            if (cartridge->filled[block] >> source & 1) {
                memmove(rom + part * VIC20_PART_SIZE, rom + source * VIC20_PART_SIZE,
                        VIC20_PART_SIZE);
                break;
            }
        }
    }
}

const char *vic20_cartridge_hardware_name(unsigned hardware) {
    static const char *const names[] = {
        "generic", "Mega-Cart", "Behr Bonz", "Vic Flash Plugin", "UltiMem", "Final Expansion",
    };
    return hardware < COUNT_OF(names) ? names[hardware] : "unknown";
}

static bool add_crt(Vic20Cartridge *cartridge, ab_bytes image, ab_error *error) {
    Crt crt;
    if (!crt_parse(image, &crt, error)) {
        return false;
    }
    if (strcmp(crt.machine, "vic20") != 0) {
        return FAIL(error, "this is a %s cartridge, not one for the VIC-20", crt.machine_title);
    }
    if (crt.hardware != CRT_GENERIC) {
        return FAIL(
            error, "cartridge hardware type %u (%s) is not emulated; only plain ROM cartridges are",
            crt.hardware, vic20_cartridge_hardware_name(crt.hardware));
    }
    for (CrtChip chip; crt_take_chip(&crt, &chip);) {
        if (!place_rom(cartridge, chip.address, chip.rom, error)) {
            return false;
        }
    }
    return true;
}

/* An image of several blocks holds the one for $A000 first or last. The others are at `address` if
 * that is known; else a single one is at $6000, unless the start vector points into another. */
static bool place_blocks(Vic20Cartridge *cartridge, size_t address, ab_bytes rom, ab_error *error) {
    ab_bytes low = {rom.data, rom.size - VIC20_BLOCK_SIZE};
    ab_bytes high = {rom.data + low.size, VIC20_BLOCK_SIZE};
    if (!vic20_rom_has_signature(high) && (address == BLOCK_5 || vic20_rom_has_signature(rom))) {
        high.data = rom.data;
        low.data = rom.data + VIC20_BLOCK_SIZE;
    }
    if (address == 0 || address == BLOCK_5) {
        unsigned start_block = block_at(read_le16(high.data));
        address = low.size > VIC20_BLOCK_SIZE     ? BLOCK_1
                  : start_block < AUTOSTART_BLOCK ? vic20_cartridge_block_address(start_block)
                                                  : BLOCK_3;
    }
    return place_rom(cartridge, address, low, error) && place_rom(cartridge, BLOCK_5, high, error);
}

static bool add_raw(Vic20Cartridge *cartridge, const char *name, ab_bytes image, ab_error *error) {
    size_t address = vic20_cartridge_address_in_name(name);
    ab_bytes rom = image;
    if (image.size % VIC20_PART_SIZE != 0 && !vic20_rom_has_signature(image)) {
        CbmProgram program;
        if (!cbm_program_parse(image, &program, error)) {
            return false;
        }
        address = program.address;
        rom = program.body;
    } else if (image.size % VIC20_PART_SIZE != 0) {
        return FAIL(error, "the cartridge is cut off: %zu bytes are no multiple of 2K", image.size);
    } else if (image.size <= VIC20_BLOCK_SIZE && vic20_rom_has_signature(image)) {
        address = BLOCK_5;
    }
    if (rom.size > sizeof cartridge->rom) {
        return FAIL(error, "%zu bytes are more than the 32K of a plain VIC-20 cartridge", rom.size);
    }
    if (rom.size > VIC20_BLOCK_SIZE && rom.size % VIC20_PART_SIZE == 0) {
        ab_bytes last_block = {rom.data + rom.size - VIC20_BLOCK_SIZE, VIC20_BLOCK_SIZE};
        if (address == 0 || address + rom.size > BLOCK_3_END ||
            vic20_rom_has_signature(last_block)) {
            return place_blocks(cartridge, address, rom, error);
        }
    }
    if (address == 0) {
        address = rom.size == VIC20_PART_SIZE ? BLOCK_5_UPPER_HALF : BLOCK_5;
    }
    return place_rom(cartridge, address, rom, error);
}

bool vic20_cartridge_add(Vic20Cartridge *cartridge, const char *name, ab_bytes image,
                         ab_error *error) {
    if (image.size == 0) {
        return FAIL(error, "the cartridge image is empty");
    }
    Vic20Cartridge grown = *cartridge;
    if (!(crt_has_signature(image) ? add_crt(&grown, image, error)
                                   : add_raw(&grown, name ? name : "", image, error))) {
        return false;
    }
    for (unsigned block = 0; block < VIC20_CARTRIDGE_BLOCKS; block++) {
        mirror_into_gaps(&grown, block);
    }
    *cartridge = grown;
    return true;
}

void vic20_cartridge_state(Vic20Cartridge *cartridge, StateIo *io) {
    state_begin(io, "CART");
    state_bytes(io, cartridge->filled, sizeof cartridge->filled);
    for (unsigned block = 0; block < VIC20_CARTRIDGE_BLOCKS; block++) {
        state_packed_bytes(io, cartridge->rom[block], VIC20_BLOCK_SIZE);
    }
    state_end(io);
}
