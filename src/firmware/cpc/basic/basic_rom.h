/* The built-in BASIC's ROM: its header, and the ways from it into the rest of the firmware. */
#ifndef FIRMWARE_CPC_BASIC_BASIC_ROM_H
#define FIRMWARE_CPC_BASIC_BASIC_ROM_H

#include "basic/dialects/locomotive/locomotive.h"
#include "firmware/cpc/os.h"

typedef struct CpcBasicRom {
    LocoBasic basic;
} CpcBasicRom;

/* Lays out the ROM that the guest was given last. */
void cpc_basic_rom_install(CpcBasicRom *rom, CpcOs *os);

#endif
