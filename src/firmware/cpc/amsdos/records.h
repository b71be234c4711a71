/* CP/M's records of 128 bytes, through a buffer of one sector. */
#ifndef FIRMWARE_CPC_AMSDOS_RECORDS_H
#define FIRMWARE_CPC_AMSDOS_RECORDS_H

#include "firmware/cpc/amsdos/steps.h"

/* How a record is moved. The low two bits are those of CP/M's call WRITE. */
enum {
    RECORD_READ = 0,
    RECORD_AT_ONCE = 0x01,      /* the sector does not wait in the buffer */
    RECORD_STARTS_BLOCK = 0x02, /* so the block's sectors need not be read first */
    RECORD_WRITE = 0x04,
};

/* These answer like the driver, and keep no registers. */
enum {
    /* Moves the record DISC_WANTED from or to DISC_RECORD_ADDRESS. C says how. */
    RECORDS_MOVE = DISC_RECORD_STEPS,
    /* Writes the buffer if it has changed. */
    RECORDS_FLUSH,
};

/* Has the next record read anew, unless changes would be lost. */
void records_forget_buffer(CpcOs *os);

#endif
