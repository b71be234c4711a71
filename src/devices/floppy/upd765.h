/* NEC uPD765A floppy controller at 4 MHz, polled.
 *
 * All fifteen commands, with the disc's real rotation and the programmed step rate. A byte that is
 * not taken or given before the next is due is an overrun, which ends the command after its sector.
 * Nothing drives the terminal count line, so a transfer always runs to its last sector and then
 * reports "end of cylinder". The chip has four units, and only the lower select line is wired.
 *
 * The chip is lazy and makes no interrupt, so it needs no bookings: every call catches up.
 *
 * Not emulated: the head's load time, the half speed of single density, the pause after each byte
 * of a command or result, and the refusal of commands while a seek is under way or unacknowledged.
 */
#ifndef DEVICES_FLOPPY_UPD765_H
#define DEVICES_FLOPPY_UPD765_H

#include "devices/floppy/floppy_drive.h"

enum { UPD765_UNITS = 4, UPD765_DRIVES = 2 };

/* The main status register. The low bits tell which units are seeking. */
enum {
    UPD765_BUSY = 0x10,
    UPD765_EXECUTING = 0x20,
    UPD765_TO_HOST = 0x40,
    UPD765_REQUEST = 0x80,
};

typedef enum Upd765Phase {
    UPD765_COMMAND,
    UPD765_AWAIT_INDEX,
    UPD765_SEARCH,
    UPD765_TRANSFER, /* `due` is when the next byte is asked for */
    UPD765_FIELD_END,
    UPD765_ENDING,
    UPD765_RESULT,
    UPD765_PHASES,
} Upd765Phase;

typedef struct Upd765Unit {
    uint8_t cylinder; /* where the chip takes the head to be */
    uint8_t steps_left;
    bool inward;
    bool recalibrating;
    Cycle next_step; /* CYCLE_NEVER unless it is seeking */
    uint8_t status;  /* what Sense Interrupt will report, or 0 */
    bool was_ready;
} Upd765Unit;

typedef struct Upd765 {
    FloppyDrive *drives[UPD765_DRIVES]; /* NULL where none is connected */
    Cycle cycles_per_ms;

    uint8_t step_rate;
    bool uses_dma;
    Upd765Unit units[UPD765_UNITS];
    Cycle next_poll; /* of the ready lines */
    Cycle latch_end; /* until when the last byte of an unfinished command waits to be fetched */
    Cycle setup_end; /* until when the chip takes in the last command */

    Upd765Phase phase;
    Cycle due;
    uint8_t command[9];
    unsigned command_length;
    uint8_t result[7];
    unsigned result_length;
    unsigned result_taken;
    uint8_t last_data;

    uint8_t status1, status2;
    uint8_t cylinder_faults; /* for status 2, if the search fails */
    Cycle give_up_at;
    bool saw_id;
    unsigned sector; /* its place on the track; FLOPPY_MAX_SECTORS if none was found */
    uint8_t counted; /* the sectors formatted */
    Cycle byte_time;
    ab_buffer field; /* the bytes read, or those written so far */
    uint32_t position;
    uint32_t length; /* of the part that the host handles */
    Cycle field_end;
    bool scan_differs;
    bool scan_fails;
} Upd765;

/* The owner then fills in `drives`. */
void upd765_init(Upd765 *fdc, Cycle cycles_per_second);
void upd765_free(Upd765 *fdc);
void upd765_reset(Upd765 *fdc);
/* Call it too before and after a drive's motor or disc changes. */
void upd765_run_to(Upd765 *fdc, Cycle now);

uint8_t upd765_read_status(Upd765 *fdc, Cycle now);
uint8_t upd765_read_data(Upd765 *fdc, Cycle now);
void upd765_write_data(Upd765 *fdc, uint8_t value, Cycle now);

/* Taken with the chip run to `now`. */
void upd765_state(Upd765 *fdc, StateIo *io, Cycle now);

#endif
