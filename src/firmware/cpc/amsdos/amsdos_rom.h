#ifndef FIRMWARE_CPC_AMSDOS_AMSDOS_ROM_H
#define FIRMWARE_CPC_AMSDOS_AMSDOS_ROM_H

#include "firmware/cpc/os.h"

/* Lays out the ROM that the guest was given last. */
void amsdos_rom_install(CpcOs *os);

#endif
