/* What the two halves of the uPD765 share: the host's side, and the commands that work the disc. */
#ifndef DEVICES_FLOPPY_UPD765_PARTS_H
#define DEVICES_FLOPPY_UPD765_PARTS_H

#include "devices/floppy/upd765.h"

typedef enum Upd765Operation {
    READ_TRACK = 0x02,
    SPECIFY = 0x03,
    SENSE_DRIVE = 0x04,
    WRITE_DATA = 0x05,
    READ_DATA = 0x06,
    RECALIBRATE = 0x07,
    SENSE_INTERRUPT = 0x08,
    WRITE_DELETED = 0x09,
    READ_ID = 0x0A,
    READ_DELETED = 0x0C,
    FORMAT = 0x0D,
    SEEK = 0x0F,
    SCAN_EQUAL = 0x11,
    SCAN_LOW_OR_EQUAL = 0x19,
    SCAN_HIGH_OR_EQUAL = 0x1D,
} Upd765Operation;

/* The second byte of a command. */
enum { SELECTION = 1, UNIT_BITS = 0x03, HEAD_BIT = 0x04 };

enum {
    STATUS0_NOT_READY = 0x08,
    STATUS0_EQUIPMENT_CHECK = 0x10,
    STATUS0_SEEK_END = 0x20,
    STATUS0_ABNORMAL = 0x40,
    STATUS0_INVALID = 0x80,
    STATUS0_READY_CHANGED = 0xC0,
};

static inline Upd765Operation upd765_operation(const Upd765 *fdc) {
    return fdc->command[0] & 0x1F;
}

static inline FloppyDrive *upd765_drive(const Upd765 *fdc, unsigned unit) {
    return fdc->drives[unit % UPD765_DRIVES];
}

static inline bool upd765_is_ready(const Upd765 *fdc, unsigned unit, Cycle now) {
    return upd765_drive(fdc, unit) && floppy_drive_is_ready(upd765_drive(fdc, unit), now);
}

static inline bool upd765_is_executing(const Upd765 *fdc) {
    return fdc->phase != UPD765_COMMAND && fdc->phase != UPD765_RESULT;
}

/* upd765_transfer.c */
void upd765_start_transfer(Upd765 *fdc, Cycle now);
void upd765_run_transfer(Upd765 *fdc, Cycle now);
bool upd765_transfer_reads(const Upd765 *fdc);
/* For when a byte is asked for. */
uint8_t upd765_take_byte(Upd765 *fdc);
void upd765_give_byte(Upd765 *fdc, uint8_t value);

#endif
