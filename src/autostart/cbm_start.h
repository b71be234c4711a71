/* What starting files has in common on the VIC-20, the C64 and the C128. */
#ifndef AUTOSTART_CBM_START_H
#define AUTOSTART_CBM_START_H

#include "autostart/cbm_boot.h"
#include "autostart/start.h"

typedef struct CbmTarget {
    const char *machine; /* as cbm_scan_machine names it */
    const char *title;
    uint16_t basic_start;
    bool takes_any_basic; /* pure BASIC of another machine is moved to basic_start and run */
    bool boots_disks;
    /* Why the machine cannot take a program, beyond the checks for all. May be NULL. */
    bool (*check)(const ab_start *start, const CbmScan *scan, const char *what, ab_error *error);
    /* Sets options for the current file. `program` is NULL if none of it is to be loaded. */
    void (*guess)(ab_start *start, const BootProgram *program);
} CbmTarget;

/* Plans all but the cartridges. A cartridge that takes over leaves disks and tapes unstarted. */
bool cbm_plan_start(ab_start *start, const CbmTarget *target, bool cartridge_takes_over,
                    ab_error *error);

/* A BASIC program goes to the start of BASIC, unless it has machine code for some other place. */
static inline bool cbm_is_run_by_basic(const CbmScan *scan) {
    return cbm_scan_is_pure_basic(scan) || cbm_scan_machine(scan);
}

#endif
