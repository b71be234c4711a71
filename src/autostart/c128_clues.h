/* What in a file speaks for the C64, the C128 or its 80 columns. */
#ifndef AUTOSTART_C128_CLUES_H
#define AUTOSTART_C128_CLUES_H

#include "autostart/cbm_scan.h"
#include "autostart/inspect.h"
#include "media/cbm_disk.h"

enum { C64_BASIC_START = 0x0801, C128_BASIC_START = 0x1C01 };

BootSector c128_boot_sector(const CbmDisk *disk);
/* Whether a listing has statements that neither BASIC 2.0 nor the CPC's BASIC knows. */
bool c128_listing_is_basic_7(ab_bytes listing);
/* Sets the machine and its reason from the boot sector, the listing or the programs, if they tell.
 */
void cbm_guess_machine(Inspection *inspection);
/* NULL if nothing suggests the 80-column screen. */
const char *c128_reason_for_80_columns(const CbmScan *scan);

#endif
