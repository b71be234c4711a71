/* The inside of a true drive, shared by its parts.
 *
 *          RAM     VIA 1   VIA 2   WD177x   CIA     ROM
 *   1541   2K      $1800   $1C00                    $C000
 *   1571   2K      $1800   $1C00   $2000    $4000   $8000   1 or 2 MHz
 *   1581   8K                      $6000    $4000   $8000   2 MHz */
#ifndef DEVICES_CBM_DRIVE_BOARD_H
#define DEVICES_CBM_DRIVE_BOARD_H

#include "chips/cia/cia.h"
#include "chips/via6522.h"
#include "cpu/m6502.h"
#include "devices/cbm_drive/cbm_drive.h"
#include "devices/cbm_drive/gcr_head.h"
#include "devices/cbm_drive/wd177x.h"

enum {
    DRIVE_ROM_START = 0x8000,
    DRIVE_ROM_SIZE = 0x8000,
    DRIVE_SMALL_RAM = 0x800,
    DRIVE_LARGE_RAM = 0x2000
};
enum { BUS_VIA, DISK_VIA, DRIVE_VIAS };
/* Ticks in a cycle, as a power of two. */
enum { SHIFT_2_MHZ = 3, SHIFT_1_MHZ = 4 };

/* Clock slots, after those of the VIAs. */
enum { DUE_CIA = DRIVE_VIAS, DUE_BYTE, DUE_OVERFLOW, DRIVE_DUES };

typedef enum RestPhase { REST_AWAKE, REST_PROBING, REST_LOOPING } RestPhase;

/* What is known of a loop in which the drive waits. It is no part of a state. */
typedef struct Rest {
    RestPhase phase;
    Cycle until;  /* awake: the next probe */
    Cycle start;  /* when the copies below were made */
    Cycle period; /* of the last loop found; 0 while a probe goes step by step */
    unsigned retakes;
    M6502 cpu;
    uint8_t last_data;
    Cycle port_b_used_at;
    uint8_t ram[DRIVE_LARGE_RAM];
} Rest;

struct CbmDrive {
    DriveModel model;
    unsigned unit;
    Bus bus; /* its clock counts the drive's own cycles */
    M6502 cpu;
    Via vias[DRIVE_VIAS];
    Cia cia;
    Wd177x wd;
    GcrHead head;

    /* That cycle began at that tick, and the speed has not changed since. */
    Cycle base_cycle;
    Tick base_tick;
    unsigned cycle_shift;

    Tick byte_due;   /* CYCLE_NEVER unless bytes are signalled */
    bool byte_ready; /* as a 1571 polls it */
    uint8_t outside_lines;
    uint8_t own_lines;
    uint32_t fast_bytes_seen;
    bool has_fast_byte;
    Tick busy_until;

    uint8_t ram[DRIVE_LARGE_RAM];
    uint8_t rom[DRIVE_ROM_SIZE];
    Rest rest;
    Mechanism mechanism;
};

static inline bool drive_has_vias(const CbmDrive *drive) {
    return drive->model != DRIVE_1581;
}

/* And a WD177x. */
static inline bool drive_has_cia(const CbmDrive *drive) {
    return drive->model != DRIVE_1541;
}

static inline size_t drive_ram_size(const CbmDrive *drive) {
    return drive->model == DRIVE_1581 ? DRIVE_LARGE_RAM : DRIVE_SMALL_RAM;
}

static inline Tick drive_tick_at(const CbmDrive *drive, Cycle cycle) {
    return drive->base_tick + (cycle - drive->base_cycle) * (1 << drive->cycle_shift);
}

/* The cycle under way at that tick. */
static inline Cycle drive_cycle_at(const CbmDrive *drive, Tick tick) {
    return drive->base_cycle + ((tick - drive->base_tick) >> drive->cycle_shift);
}

/* The earliest booking. */
static inline Cycle drive_next_due(const CbmDrive *drive) {
    Cycle due = CYCLE_NEVER;
    for (unsigned slot = 0; slot < DRIVE_DUES; slot++) {
        due = MIN(due, drive->bus.clock.due[slot]);
    }
    return due;
}

/* board.c: the address space, and the chips' time. */
void board_map(CbmDrive *drive);
void board_run_chips(CbmDrive *drive, Cycle cycle);
/* Passes the chips' interrupts on, and books their next. */
void board_book_chips(CbmDrive *drive);

/* ports.c: what is wired to the chips' pins. */
void ports_turn_disk(CbmDrive *drive, Cycle cycle);
void ports_book_byte(CbmDrive *drive);
void ports_feed_via(CbmDrive *drive, unsigned via);
void ports_feed_cia(CbmDrive *drive);
/* After a write in that cycle, up to which the disk has been turned. */
void ports_follow_disk_outputs(CbmDrive *drive, Cycle cycle);
void ports_follow_bus(CbmDrive *drive);
bool ports_send_fast(const CbmDrive *drive);
/* Keeps the drive busy for that many ticks from now. */
void ports_note_work(CbmDrive *drive, Tick duration);

/* rest.c */

/* Something has happened that may end a wait, or that shows that this is none. */
void rest_disturb(CbmDrive *drive);
/* Between instructions: looks for a loop, or skips its turns up to `limit`. Returns the cycle by
 * which it wants to be called again. */
Cycle rest_advance(CbmDrive *drive, Cycle limit);

#endif
