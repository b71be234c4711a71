/* VIC-20 cartridges of plain ROM, in the 8K blocks at $2000, $4000, $6000 and $A000.
 *
 * An image is a .crt of the generic type, or raw bytes with or without a load address. One without
 * goes where its name says (game.60, game-6000.bin), else where such a ROM usually is. A ROM
 * smaller than its block repeats in it. Cartridges that switch banks are refused by name. */
#ifndef MEDIA_VIC20_CARTRIDGE_H
#define MEDIA_VIC20_CARTRIDGE_H

#include "core/state.h"

enum { VIC20_BLOCK_SIZE = 0x2000, VIC20_PART_SIZE = 0x800, VIC20_CARTRIDGE_BLOCKS = 4 };

/* All zeros is an empty port. */
typedef struct Vic20Cartridge {
    uint8_t rom[VIC20_CARTRIDGE_BLOCKS][VIC20_BLOCK_SIZE];
    /* A bit for each 2K part that an image gave. A block with any bit set is ROM from end to end.
     */
    uint8_t filled[VIC20_CARTRIDGE_BLOCKS];
} Vic20Cartridge;

static inline uint16_t vic20_cartridge_block_address(unsigned block) {
    return (uint16_t)(block == 3 ? 0xA000 : (block + 1) * VIC20_BLOCK_SIZE);
}

/* Adds an image to those already plugged in. On failure nothing changes. */
bool vic20_cartridge_add(Vic20Cartridge *cartridge, const char *name, ab_bytes image,
                         ab_error *error);
/* True if the KERNAL will find the signature at $A004 and start the cartridge. */
bool vic20_cartridge_starts_itself(const Vic20Cartridge *cartridge);
void vic20_cartridge_state(Vic20Cartridge *cartridge, StateIo *io);

/* True if a ROM's first bytes hold that signature. */
bool vic20_rom_has_signature(ab_bytes rom);
/* The name of a .crt hardware type. */
const char *vic20_cartridge_hardware_name(unsigned hardware);
/* The address that a file name gives, or 0. */
uint16_t vic20_cartridge_address_in_name(const char *name);

#endif
