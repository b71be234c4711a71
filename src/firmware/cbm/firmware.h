/* The built-in firmware of the Commodore machines: KERNAL, font and BASIC.
 *
 * The KERNAL keeps all of its variables in guest memory, at the original's addresses, so it adds
 * nothing to a saved state. */
#ifndef FIRMWARE_CBM_FIRMWARE_H
#define FIRMWARE_CBM_FIRMWARE_H

#include "firmware/cbm/basic/basic_rom.h"
#include "firmware/cbm/font.h"
#include "firmware/cbm/kernal.h"
#include "firmware/cbm/tape.h"

/* The machine embeds it, and does not move it afterwards. */
typedef struct CbmFirmware {
    Kernal kernal;
    BasicRom basic;
    KernalTape tape;
} CbmFirmware;

/* Lays out $C000-$FFFF, which the guest already has as built-in ROMs, and draws the font. */
void cbm_firmware_init_vic20(CbmFirmware *firmware, const KernalSetup *setup,
                             uint8_t character_rom[CBM_CHARACTER_ROM_SIZE]);
void cbm_firmware_state(CbmFirmware *firmware, StateIo *io);

#endif
