/* Which program on a Commodore disk or tape to start, and how to spell its name. */
#ifndef AUTOSTART_CBM_BOOT_H
#define AUTOSTART_CBM_BOOT_H

#include "autostart/cbm_scan.h"
#include "autostart/inspect.h"

typedef struct BootProgram {
    const Member *member;
    CbmScan scan;
} BootProgram;

/* False for a member that is no program, or too short for one. */
bool cbm_boot_scan(const Member *member, BootProgram *program);

/* The first program for `machine` that BASIC can run or that starts itself, unless a later one is
 * its loader; failing that, the first machine code. False if there is neither. */
bool cbm_boot_choose(const Inspection *medium, const char *machine, BootProgram *chosen);
/* Some programs only POKE a font or machine code for the next one, which the user is to load by
 * hand. True if `first` is such, and the program after it has the image's name. */
bool cbm_boot_sequel(const Inspection *disk, const BootProgram *first, BootProgram *sequel);

typedef struct TypedName {
    char text[sizeof "0:" + CBM_NAME_SIZE];
} TypedName;

/* What to type between LOAD's quotes on a disk: ? stands for each character that cannot be. */
TypedName cbm_boot_typed_name(const Member *member);

#endif
