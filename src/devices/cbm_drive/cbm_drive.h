/* A 1541, 1571 or 1581 as the computer that it is, running its original DOS.
 *
 * The drive is lazy, and runs behind the computer. Each call names a time, and the drive first runs
 * every instruction that can have reached its chips by then, and no other. So both sides see each
 * change on the bus in the right cycle. Times must not run backwards.
 *
 * Not emulated: parallel cables and RAM expansions. Fast serial bytes travel whole, and do not show
 * on DATA. */
#ifndef DEVICES_CBM_DRIVE_CBM_DRIVE_H
#define DEVICES_CBM_DRIVE_CBM_DRIVE_H

#include "devices/cbm_drive/mechanism.h"

typedef enum DriveModel { DRIVE_1541, DRIVE_1571, DRIVE_1581, DRIVE_MODELS } DriveModel;

/* The serial bus. A set bit is a line pulled low. */
enum { IEC_LINE_ATN = 1, IEC_LINE_CLK = 2, IEC_LINE_DATA = 4 };

typedef struct CbmDrive CbmDrive;

/* Switched on at `time`, and empty. Copies the ROM, which has 16K or 32K. NULL if memory ran out.
 */
CbmDrive *cbm_drive_create(DriveModel model, unsigned unit, ab_bytes rom, bool plain, Tick time);
/* Accepts NULL. */
void cbm_drive_destroy(CbmDrive *drive);
DriveModel cbm_drive_model(const CbmDrive *drive);
void cbm_drive_reset(CbmDrive *drive, Tick time);

/* The lines that the drive pulls. */
unsigned cbm_drive_lines(CbmDrive *drive, Tick time);
/* The lines that all others pull from then on. */
void cbm_drive_set_lines(CbmDrive *drive, Tick time, unsigned lines);
/* A time before which the drive is known to change nothing on the bus, if left alone. */
Tick cbm_drive_quiet_until(const CbmDrive *drive);
/* The last fast serial byte that it has sent, once. */
bool cbm_drive_take_fast_byte(CbmDrive *drive, Tick time, uint8_t *byte);
void cbm_drive_give_fast_byte(CbmDrive *drive, Tick time, uint8_t byte);
/* Whether data is moving, on the disk or the bus. */
bool cbm_drive_is_busy(CbmDrive *drive, Tick time);

/* Brings every part up to that time, for the host to look at or to change the disk. */
Mechanism *cbm_drive_settle(CbmDrive *drive, Tick time);
/* Call after inserting or ejecting. */
void cbm_drive_notice_disk(CbmDrive *drive);
void cbm_drive_state(CbmDrive *drive, Tick time, StateIo *io);

#endif
