/* The true drives on one serial bus, as a computer sees them: in its own cycles, and as one set of
 * lines. They were switched on before it, and so have finished their self-tests.
 *
 * Not emulated: two drives see each other's lines up to 32 microseconds late. */
#ifndef DEVICES_CBM_DRIVE_DRIVE_CHAIN_H
#define DEVICES_CBM_DRIVE_DRIVE_CHAIN_H

#include "devices/cbm_drive/cbm_drive.h"

enum { IEC_FIRST_DRIVE = 8, IEC_DRIVES = 2 };

typedef struct DriveChain {
    CbmDrive *drives[IEC_DRIVES]; /* NULL where there is no true one */
    ab_buffer roms[DRIVE_MODELS]; /* empty for a model that cannot be had */
    bool plain;
    uint32_t ticks_per_cycle; /* with a fraction of 24 bits */
    Tick lead;                /* over the computer */
    uint8_t computer_lines;
    uint8_t shared_lines[IEC_DRIVES]; /* each drive's, as the other sees them */
    Tick shared_at;
} DriveChain;

/* Copies the ROMs, and connects no drive yet. NULL if memory ran out. */
DriveChain *drive_chain_create(const ab_bytes roms[DRIVE_MODELS], uint32_t cycles_per_second,
                               bool plain);
/* Accepts NULL. */
void drive_chain_destroy(DriveChain *chain);
/* Replaces the drive by an empty one, whose ROM must be there. False if memory ran out. */
bool drive_chain_connect(DriveChain *chain, unsigned index, DriveModel model, Cycle now);
void drive_chain_disconnect(DriveChain *chain, unsigned index, Cycle now);
void drive_chain_reset(DriveChain *chain, Cycle now);

/* Lets some seconds pass for the drives alone, if one has a disk that it can write to. */
void drive_chain_finish_writing(DriveChain *chain, Cycle now);

/* As iec_wire_pull and iec_wire_lines; the latter leaves the computer's lines out. */
void drive_chain_pull(DriveChain *chain, Cycle now, unsigned lines);
unsigned drive_chain_lines(DriveChain *chain, Cycle now);
void drive_chain_give_fast_byte(DriveChain *chain, Cycle now, uint8_t byte);
bool drive_chain_take_fast_byte(DriveChain *chain, Cycle now, uint8_t *byte);
bool drive_chain_is_busy(DriveChain *chain, Cycle now);
/* As cbm_drive_settle. NULL where there is no true drive. */
Mechanism *drive_chain_settle(DriveChain *chain, unsigned index, Cycle now);

/* Loading connects the drives that the state had, and fails if it lacks one's ROM. */
void drive_chain_state(DriveChain *chain, Cycle now, StateIo *io);

const char *drive_model_name(DriveModel model);

#endif
