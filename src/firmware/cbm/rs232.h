/* The KERNAL's device 2, RS-232 in software on the user port.
 *
 * The name given to OPEN sets a 6551's control and command registers. Two pages taken from the top
 * of memory buffer the bytes, and NMIs move one bit at a time. This part has the buffers and the
 * frames; a machine's own part has the timers, the wires and the entries.
 *
 * Unlike the VIC-20's original it takes a rate of its own from the name's third and fourth bytes,
 * finds the middle of a start bit from CELL_RS232_BIT_TIME, and checks parity correctly. */
#ifndef FIRMWARE_CBM_RS232_H
#define FIRMWARE_CBM_RS232_H

#include "firmware/cbm/kernal.h"

enum {
    CELL_RS232_CONTROL = 0x0293,  /* M51CTR */
    CELL_RS232_COMMAND = 0x0294,  /* M51CDR */
    CELL_RS232_BIT_TIME = 0x0299, /* BAUDOF: in cycles */
};

/* Bits of CELL_RS232_COMMAND. */
enum { RS232_HANDSHAKE = 0x01, RS232_HALF_DUPLEX = 0x10 };

/* Bits of CELL_RS232_STATUS. */
enum {
    RS232_PARITY_ERROR = 0x01,
    RS232_FRAMING_ERROR = 0x02,
    RS232_OVERRUN = 0x04,
    RS232_NO_CTS = 0x10,
    RS232_NO_DSR = 0x40,
    RS232_BREAK = 0x80,
};

enum { RS232_RATE_COUNT = 11 };

void kernal_install_vic20_rs232(Kernal *kernal);

/* Routines that end OPEN and CLOSE. They move the top of memory, and tell BASIC so by returning $F0
 * with carry set. `rates` is the address of the table of half bit times, each less 100 cycles. */
void kernal_rs232_open(Kernal *kernal, uint16_t rates);
void kernal_rs232_close(Kernal *kernal);

/* False if the output buffer is full. */
bool kernal_rs232_queue(Kernal *kernal, uint8_t byte);
/* The next byte received, or 0. */
uint8_t kernal_rs232_take(Kernal *kernal);

/* Starts a frame with the next byte of the output buffer. False if there is none. */
bool kernal_rs232_begin_sending(Kernal *kernal);
/* The level that the line takes at the next tick of the bit timer. */
bool kernal_rs232_next_level(Kernal *kernal);
/* Moves on to the bit after that. False if that was the last of the frame. */
bool kernal_rs232_advance_sending(Kernal *kernal);

void kernal_rs232_begin_receiving(Kernal *kernal);
/* Takes the level in the middle of a bit, from the start bit on. False once the frame has ended. */
bool kernal_rs232_receive_bit(Kernal *kernal, bool level);

#endif
