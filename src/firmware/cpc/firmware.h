/* The CPC's built-in firmware: the lower ROM, AMSDOS and BASIC. Each reaches the others only as any
 * program would, so any of the three can be hidden by an original in its ROM slot. */
#ifndef FIRMWARE_CPC_FIRMWARE_H
#define FIRMWARE_CPC_FIRMWARE_H

#include "firmware/cpc/amsdos/amsdos_rom.h"
#include "firmware/cpc/basic/basic_rom.h"

/* The machine embeds it, and does not move it afterwards. */
typedef struct CpcFirmware {
    CpcOs os;
    CpcBasicRom basic;
} CpcFirmware;

typedef struct CpcRoms {
    uint8_t *lower, *amsdos, *basic; /* 16K each */
} CpcRoms;

/* Makes the ROMs known to the guest, and lays them out. */
void cpc_firmware_init(CpcFirmware *firmware, Guest *guest, CpcModel model, bool turbo,
                       CpcRoms roms);

#endif
