/* The options and ROMs of the drives on a Commodore's serial bus. */
#ifndef MACHINES_CBM_DRIVES_H
#define MACHINES_CBM_DRIVES_H

#include "devices/iec_bus.h"
#include "machines/machine.h"

#define CBM_DRIVE_HELP "; auto is the true drive that the disk needs, if its ROM is there"
#define CBM_DRIVE8_OPTION                                                                          \
    { "drive8", "auto|1541|1571|1581|virtual|none", "disk drive 8" CBM_DRIVE_HELP }
#define CBM_DRIVE9_OPTION                                                                          \
    { "drive9", "none|auto|1541|1571|1581|virtual", "disk drive 9" }

enum { CBM_DRIVE_ROMS = 4 };

extern const ab_rom_info cbm_drive_roms[CBM_DRIVE_ROMS];

/* For MachineType.roms_wanted. */
size_t cbm_drive_roms_wanted(const ab_config *config, const ab_rom_info **wanted);

/* Completes `setup` from the machine and its options, and starts the bus. Call iec_free either way.
 */
bool cbm_drives_init(IecBus *bus, IecSetup setup, const ab_machine *machine, const ab_rom_set *roms,
                     ab_error *error);

#endif
