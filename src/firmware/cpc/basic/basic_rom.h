#ifndef FIRMWARE_CPC_BASIC_BASIC_ROM_H
#define FIRMWARE_CPC_BASIC_BASIC_ROM_H

#include "firmware/cpc/os.h"

typedef struct CpcBasicRom {
    CpcOs *os;
} CpcBasicRom;

/* Lays out the ROM that the guest was given last. */
void cpc_basic_rom_install(CpcBasicRom *rom, CpcOs *os);

#endif
