/* The serial bus, a byte at a time. Each function adds what went wrong to CELL_STATUS. */
#ifndef FIRMWARE_CBM_SERIAL_H
#define FIRMWARE_CBM_SERIAL_H

#include "firmware/cbm/parts.h"

/* A file's secondary address with this bit set is none at all. */
enum { NO_SECONDARY_ADDRESS = 0x80 };

void kernal_serial_listen(Kernal *kernal, uint8_t device);
/* With no secondary address to follow. Any device on the bus acknowledges the address, so only the
 * first byte of data shows that the listener is missing. */
void kernal_serial_listen_alone(Kernal *kernal, uint8_t device);
void kernal_serial_talk(Kernal *kernal, uint8_t device);
void kernal_serial_secondary(Kernal *kernal, uint8_t secondary_address);
void kernal_serial_unlisten(Kernal *kernal);
void kernal_serial_untalk(Kernal *kernal);
void kernal_serial_send(Kernal *kernal, uint8_t byte);
uint8_t kernal_serial_receive(Kernal *kernal);

/* For the file that CELL_DEVICE, CELL_SECONDARY_ADDRESS and CELL_NAME describe. Opening is false if
 * the device is not there. */
bool kernal_serial_open(Kernal *kernal);
void kernal_serial_close(Kernal *kernal);

static inline bool kernal_has_status(Kernal *kernal, unsigned bits) {
    return kernal_read(kernal, CELL_STATUS) & bits;
}

#endif
