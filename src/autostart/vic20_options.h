/* Guesses a VIC-20's memory expansion and video standard.
 *
 * RAM from $2000 on moves the screen from $1E00 to $1000 and BASIC from $1001 to $1201, so more
 * memory is not always better: what was made for the small machine must get it. */
#ifndef AUTOSTART_VIC20_OPTIONS_H
#define AUTOSTART_VIC20_OPTIONS_H

#include "autostart/cbm_scan.h"
#include "autostart/start.h"

/* Each has room for all that fits the ones before, except that only ALL keeps the 3K. */
typedef enum Vic20Ram { RAM_NONE, RAM_3K, RAM_8K, RAM_16K, RAM_24K, RAM_ALL, RAM_KINDS } Vic20Ram;

typedef struct RamNeed {
    Vic20Ram least;     /* the program cannot load with less */
    Vic20Ram most;      /* nor run with more */
    Vic20Ram preferred; /* unless the file's name says otherwise */
    char reason[160];
} RamNeed;

RamNeed vic20_ram_for_program(const CbmScan *scan);
/* `scan` is of the tokenised listing, whose load address means nothing. */
RamNeed vic20_ram_for_listing(const CbmScan *scan);
/* Makes room for a further part that the first program loads. */
void vic20_ram_add_part(RamNeed *need, const CbmScan *part, const char *part_name);
/* Sets the option, unless the user has. `need` may be NULL, and then only the name counts. */
void vic20_guess_ram(ab_start *start, const RamNeed *need, const char *file_name);
void vic20_guess_video(ab_start *start, const Inspection *inspection);

/* Where a program with a BASIC part wants to be: it may have been saved from another place than the
 * one that its SYS expects. */
uint16_t vic20_intended_start(const CbmScan *scan);
uint16_t vic20_basic_start(Vic20Ram ram);
/* Whether some expansion has RAM for all of the program, where it wants to be. */
bool vic20_can_hold(const CbmProgram *program);

#endif
