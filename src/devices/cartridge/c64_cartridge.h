/* Cartridges for the expansion port of the C64 and the C128.
 *
 *   plain       8K, 16K or Ultimax, as its GAME and EXROM lines are wired
 *   Ocean       $DE00 selects one of up to 64 banks of 8K, which shows at $8000 and $A000
 *   Magic Desk  $DE00 selects one of up to 128 banks at $8000; bit 7 hides it
 *   EasyFlash   two flash chips of 64 banks; $DE00 selects the bank, and $DE02 sets the lines;
 *               256 bytes of RAM at $DF00. Its switch stands at "boot".
 *   C128        the external function ROM: up to 16K each at $8000 and $C000
 *
 * A cartridge has a low side (ROML) and a high one (ROMH). Functions that take an address serve
 * the low side below $A000. Ask for the view again after any of them has returned true. */
#ifndef DEVICES_CARTRIDGE_C64_CARTRIDGE_H
#define DEVICES_CARTRIDGE_C64_CARTRIDGE_H

#include "chips/flash29f040.h"
#include "media/crt.h"

enum { CARTRIDGE_LOW, CARTRIDGE_HIGH, CARTRIDGE_SIDES };
enum {
    CARTRIDGE_BANK_SIZE = 0x2000,
    CARTRIDGE_FUNCTION_ROM_SIZE = 0x4000,
    CARTRIDGE_MOST_BANKS = 128,
    EASYFLASH_BANKS = FLASH_SIZE / CARTRIDGE_BANK_SIZE,
};

typedef enum CartridgeKind {
    CARTRIDGE_NONE,
    CARTRIDGE_PLAIN,
    CARTRIDGE_OCEAN,
    CARTRIDGE_MAGIC_DESK,
    CARTRIDGE_EASYFLASH,
    CARTRIDGE_C128,
    CARTRIDGE_KIND_COUNT,
} CartridgeKind;

/* All zeros is an empty port. */
typedef struct C64Cartridge {
    CartridgeKind kind;
    uint8_t title[CRT_TITLE_SIZE];
    bool game_low; /* where the lines are wired for good */
    bool exrom_low;
    ab_buffer sides[CARTRIDGE_SIDES]; /* each empty, or a power of two of banks */
    uint32_t revision;                /* counts changes to the flash */

    uint8_t bank;
    uint8_t control;
    uint8_t ram[256];
    Flash flash[CARTRIDGE_SIDES];
} C64Cartridge;

typedef struct CartridgeView {
    bool game_low;
    bool exrom_low;
    /* 8K each; NULL where c64_cartridge_read_rom must answer. */
    const uint8_t *roms[CARTRIDGE_SIDES];
    /* 16K each; NULL for none. */
    const uint8_t *function_roms[CARTRIDGE_SIDES];
} CartridgeView;

void c64_cartridge_eject(C64Cartridge *cartridge);
void c64_cartridge_reset(C64Cartridge *cartridge);
CartridgeView c64_cartridge_view(const C64Cartridge *cartridge);

/* Where the cartridge does not answer, the result is `floating`. */
uint8_t c64_cartridge_peek_rom(const C64Cartridge *cartridge, uint16_t address, uint8_t floating);
uint8_t c64_cartridge_read_rom(C64Cartridge *cartridge, uint16_t address, uint8_t floating);
bool c64_cartridge_write_rom(C64Cartridge *cartridge, uint16_t address, uint8_t value);
/* $DE00-$DFFF. Reading has no side effects. */
uint8_t c64_cartridge_read_io(const C64Cartridge *cartridge, uint16_t address, uint8_t floating);
bool c64_cartridge_write_io(C64Cartridge *cartridge, uint16_t address, uint8_t value);

void c64_cartridge_state(C64Cartridge *cartridge, StateIo *io);

#endif
