/* Discs for tests, and a uPD765 with two drives that is worked as a program would. */
#ifndef TESTS_SUPPORT_FLOPPY_H
#define TESTS_SUPPORT_FLOPPY_H

#include "devices/floppy/upd765.h"
#include "support/test.h"

#define BYTES(...) ((ab_bytes){(const uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})})

enum {
    MICROSECOND = 4,
    MILLISECOND = 4000,
    BYTE_TIME = 32 * MICROSECOND,
    TURN = 200 * MILLISECOND
};

/* Nine sectors of 512 bytes a track, numbered from 1, and each filled with sector_content. */
void make_floppy(Floppy *floppy, unsigned cylinders, unsigned sides);
/* Adds what protected discs have to a floppy of three cylinders or more. */
void add_oddities(Floppy *floppy);

static inline uint8_t sector_content(unsigned cylinder, unsigned side, unsigned record) {
    return (uint8_t)(side << 7 | cylinder << 4 | record);
}

typedef struct FdcRig {
    Upd765 fdc;
    FloppyDrive drives[UPD765_DRIVES];
    Cycle now;
    ab_buffer data;  /* what the last command read */
    ab_buffer given; /* what commands write, over and over; else zeros */
    size_t moved;    /* how many bytes the last command took or gave */
    char result[24]; /* like "40 80 00 00 00 01 02" */
} FdcRig;

/* With empty drives and stopped motors. */
FdcRig *fdc_rig_create(void);
void fdc_rig_destroy(FdcRig *rig);
/* Frees the floppy. */
void fdc_insert(FdcRig *rig, unsigned drive, Floppy *floppy, bool write_protected);
void fdc_set_motors(FdcRig *rig, bool on);
void fdc_wait(FdcRig *rig, Cycle time);
uint8_t fdc_status(FdcRig *rig);

void fdc_send(FdcRig *rig, ab_bytes command);
/* Serves the command until it has moved `limit` bytes in all or has its result. */
void fdc_transfer(FdcRig *rig, size_t limit);
/* Serves the rest of the command, and returns its result. */
const char *fdc_finish(FdcRig *rig);
const char *fdc_run(FdcRig *rig, ab_bytes command);

/* Saves or loads the chip and its drives. */
void fdc_rig_state(FdcRig *rig, StateIo *io);

#endif
