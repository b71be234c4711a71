/* A floppy drive at 300 turns a minute, with a disc in it or not.
 *
 * It takes on the disc's size: a disc of 80 cylinders or two sides finds a drive that has them. On
 * a single-sided disc either head reads the one side, as in the CPC's 3-inch drive.
 *
 * Not emulated: speed variations. The disc's angle goes on as if the motor never stopped. */
#ifndef DEVICES_FLOPPY_FLOPPY_DRIVE_H
#define DEVICES_FLOPPY_FLOPPY_DRIVE_H

#include "core/state.h"
#include "devices/floppy/track_layout.h"

typedef struct FloppyDrive {
    Cycle turn; /* the cycles of one */

    bool loaded;
    bool write_protected;
    Floppy disc;
    uint32_t revision; /* counts writes */

    unsigned cylinder;
    Cycle ready_from; /* CYCLE_NEVER while the motor is off */
    Cycle slowing_since;
} FloppyDrive;

/* `drive` starts as all zeros. */
void floppy_drive_init(FloppyDrive *drive, Cycle cycles_per_second);
/* Takes a DSK image, which then has to get up to speed. On failure the drive keeps what it had. */
bool floppy_drive_insert(FloppyDrive *drive, ab_bytes image, bool write_protected, Cycle now,
                         ab_error *error);
void floppy_drive_eject(FloppyDrive *drive);
void floppy_drive_state(FloppyDrive *drive, StateIo *io);

void floppy_drive_set_motor(FloppyDrive *drive, bool on, Cycle now);
void floppy_drive_step(FloppyDrive *drive, bool inward);

static inline bool floppy_drive_is_ready(const FloppyDrive *drive, Cycle now) {
    return drive->loaded && now >= drive->ready_from;
}

static inline bool floppy_drive_motor_is_on(const FloppyDrive *drive) {
    return drive->ready_from != CYCLE_NEVER;
}

/* The cycles that a byte takes to write. */
static inline Cycle floppy_drive_byte_time(const FloppyDrive *drive) {
    return drive->turn / TRACK_BYTES;
}

/* The first time after `now` that the index hole passes. */
static inline Cycle floppy_drive_next_index(const FloppyDrive *drive, Cycle now) {
    return (now / drive->turn + 1) * drive->turn;
}

FloppyTrack *floppy_drive_track(FloppyDrive *drive, unsigned head);
/* The same for reading: less on a track that a slow drive has packed tighter. */
Cycle floppy_drive_track_byte_time(FloppyDrive *drive, unsigned head);
/* When the next whole ID will have passed the head, and whose it is. CYCLE_NEVER on a blank track.
 */
Cycle floppy_drive_next_id(FloppyDrive *drive, unsigned head, Cycle now, unsigned *sector);
/* Appends `size` bytes from the start of the sector's data, on over its end if need be. */
void floppy_drive_read(FloppyDrive *drive, unsigned head, unsigned sector, size_t size,
                       ab_buffer *bytes);
/* A write that broke off leaves the sector with a bad checksum. One that is longer than the sector
 * was wipes out those in its way. */
void floppy_drive_write(FloppyDrive *drive, unsigned head, unsigned sector, ab_bytes data,
                        bool deleted, bool complete);
/* `shape` gives the size code, gap, filler and recording; `ids` four bytes a sector. */
void floppy_drive_format(FloppyDrive *drive, unsigned head, FloppyTrack shape, ab_bytes ids);

#endif
