/* The drives: motors, seeks, sectors, retries and formats.
 *
 * These routines take the drive in E, the track in D, the sector in C and an address in HL, and
 * keep them. Success sets the carry. After a failure A is the error, and HL points at the result.
 */
#ifndef FIRMWARE_CPC_AMSDOS_DRIVER_H
#define FIRMWARE_CPC_AMSDOS_DRIVER_H

#include "firmware/cpc/amsdos/steps.h"

/* The hidden commands &81 to &89, which loaders also call at these addresses. */
enum {
    BIOS_SET_MESSAGE = 0xCA72,
    BIOS_SETUP_DISC = 0xC60D,
    BIOS_SELECT_FORMAT = 0xC581,
    BIOS_READ_SECTOR = 0xC666,
    BIOS_WRITE_SECTOR = 0xC64E,
    BIOS_FORMAT_TRACK = 0xC652,
    BIOS_MOVE_TRACK = 0xC763,
    BIOS_GET_DRIVE_STATUS = 0xC630,
    BIOS_SET_RETRY_COUNT = 0xC603,
};

enum {
    /* Sets up the driver's variables, with its buffers in the workspace at IY. */
    DRIVER_START = 0xC5DD,
    /* Selects the format of the disc in drive E by a sector's number. */
    DRIVER_DETECT_FORMAT = 0xC56C,
    DRIVER_STOP_MOTORS = 0xC9E8,
    DRIVER_MOTOR_EVENT = 0xC9D6,
};

#endif
