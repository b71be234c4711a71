/* The bytes that pass between AMSDOS and the uPD765. Time passes at once, with no interrupt. */
#ifndef FIRMWARE_CPC_AMSDOS_CONTROLLER_H
#define FIRMWARE_CPC_AMSDOS_CONTROLLER_H

#include "firmware/cpc/amsdos/workspace.h"

enum {
    FDC_SPECIFY = 0x03,
    FDC_SENSE_DRIVE = 0x04,
    FDC_RECALIBRATE = 0x07,
    FDC_SENSE_INTERRUPT = 0x08,
    FDC_SEEK = 0x0F,
    FDC_WRITE = 0x45,
    FDC_READ_ID = 0x4A,
    FDC_FORMAT = 0x4D,
    FDC_READ = 0x66, /* skips deleted data */
};

/* Bits of a result's first byte. */
enum { FDC_NOT_READY = 0x08, FDC_SEEK_END = 0x20, FDC_ABNORMAL = 0xC0, FDC_NOTHING_TO_TELL = 0x80 };

void controller_switch_motors(CpcOs *os, bool on);
void controller_send(CpcOs *os, const uint8_t *bytes, size_t count);
/* Takes a result to DISC_RESULT, and returns its first byte. */
uint8_t controller_take_result(CpcOs *os);
uint8_t controller_sense_interrupt(CpcOs *os);
/* Has the chip tell all that it has to tell. */
void controller_clear_interrupts(CpcOs *os);
bool controller_is_seeking(CpcOs *os);
bool controller_is_ready(CpcOs *os);
/* Serves the running command for a short while, from or to HL. False once it has ended. */
bool controller_transfer(CpcOs *os);

#endif
