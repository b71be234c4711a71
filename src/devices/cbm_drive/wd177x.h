/* Western Digital 1770 and 1772 floppy disk controller, in double density.
 *
 *   0 command and status   1 track   2 sector   3 data
 *
 * All eleven commands, byte by byte as the disk turns: gaps, checksums and lost data included. The
 * chip is lazy, and its owner calls wd177x_run_to before anything else, also before it touches the
 * mechanism.
 *
 * Not emulated: single density, and the INTRQ and DRQ pins, which no Commodore drive connects. */
#ifndef DEVICES_CBM_DRIVE_WD177X_H
#define DEVICES_CBM_DRIVE_WD177X_H

#include "devices/cbm_drive/mechanism.h"

enum { WD_COMMAND, WD_TRACK, WD_SECTOR, WD_DATA, WD_REGISTERS };

/* The status. Where two names share a bit, the first holds after a command that moves the head. */
enum {
    WD_BUSY = 0x01,
    WD_INDEX = 0x02,
    WD_DATA_REQUEST = 0x02,
    WD_TRACK_0 = 0x04,
    WD_LOST_DATA = 0x04,
    WD_CRC_ERROR = 0x08,
    WD_NOT_FOUND = 0x10,
    WD_SPUN_UP = 0x20,
    WD_DELETED = 0x20,
    WD_PROTECTED = 0x40,
    WD_MOTOR_ON = 0x80,
};

typedef enum WdPhase {
    WD_IDLE,
    /* These end at a time. */
    WD_STARTING,
    WD_STEPPING,
    WD_SETTLING,
    /* These follow the disk's bytes. */
    WD_SPINNING_UP,
    WD_FINDING_ID,
    WD_READING_ID,
    WD_FINDING_DATA,
    WD_READING_DATA,
    WD_PASSING_GAP,
    WD_WRITING_DATA,
    WD_AWAITING_INDEX,
    WD_READING_TRACK,
    WD_WRITING_TRACK,
    WD_PHASES,
} WdPhase;

typedef struct Wd177x {
    bool is_1772; /* steps faster */
    bool moves_head;

    uint8_t command, status, track, sector, data;
    bool shows_head_status;
    bool steps_inwards;
    Tick motor_off_at;

    WdPhase phase;
    Tick due;
    uint16_t count; /* steps or bytes in this phase */
    uint8_t index_pulses;
    uint8_t syncs; /* just passed */
    uint16_t crc;
    bool owes_crc_byte;
    uint8_t id[MFM_ID_SIZE];
} Wd177x;

void wd177x_init(Wd177x *wd, bool is_1772, bool moves_head);

static inline bool wd177x_is_busy(const Wd177x *wd) {
    return wd->phase != WD_IDLE;
}

/* When it next does anything; CYCLE_NEVER if it is idle or the disk stands. */
Tick wd177x_next_event(const Wd177x *wd, const Mechanism *mechanism);
/* Call with the mechanism turned to that time. */
void wd177x_serve_event(Wd177x *wd, Mechanism *mechanism);
/* Both in turn, for an owner with nothing else on the mechanism. */
void wd177x_run_to(Wd177x *wd, Mechanism *mechanism, Tick time);

uint8_t wd177x_read(Wd177x *wd, const Mechanism *mechanism, unsigned index);
void wd177x_write(Wd177x *wd, Mechanism *mechanism, unsigned index, uint8_t value);

void wd177x_state(Wd177x *wd, const Mechanism *mechanism, StateIo *io);

#endif
