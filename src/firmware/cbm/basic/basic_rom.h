/* The built-in BASIC ROM: the dialect's routines at the original's addresses, its tables and its
 * messages. docs/basic.md lists the entries.
 *
 * Everything that BASIC remembers is in guest memory, so it adds nothing to a saved state. */
#ifndef FIRMWARE_CBM_BASIC_BASIC_ROM_H
#define FIRMWARE_CBM_BASIC_BASIC_ROM_H

#include "basic/dialects/cbm/cbm_basic.h"
#include "firmware/cbm/float_entries.h"

/* The owner embeds it, and does not move it afterwards. */
typedef struct BasicRom {
    CbmBasic basic;
    CbmFloatEntries floats;
    unsigned step_count;
} BasicRom;

/* Lays out $C000-$DFFF and BASIC's share of $E000-$E4FF, which the guest already has as ROMs. */
void basic_rom_install_vic20(BasicRom *rom, Guest *guest, bool turbo);

#endif
