/* The kernel's events, for the other parts of the lower ROM. */
#ifndef FIRMWARE_CPC_EVENTS_H
#define FIRMWARE_CPC_EVENTS_H

#include "firmware/cpc/os.h"

/* An event block, and the bits of its class. */
enum {
    OS_EVENT_COUNT = 2,
    OS_EVENT_CLASS = 3,
    OS_EVENT_ROUTINE = 4,
    OS_EVENT_ROM = 6,
    OS_EVENT_SIZE = 7
};
enum { OS_EVENT_NEAR = 0x01, OS_EVENT_EXPRESS = 0x40, OS_EVENT_ASYNCHRONOUS = 0x80 };
/* A frame flyback or fast ticker block, and a ticker block. Each begins with its link. */
enum { OS_CHAINED_EVENT = 2, OS_TICKER_COUNT = 2, OS_TICKER_RELOAD = 4, OS_TICKER_EVENT = 6 };

void events_init(CpcOs *os, uint16_t block, uint8_t class, uint16_t routine, uint8_t rom);
/* As KL EVENT. True if the event is express and asynchronous, and so has to run at once: the caller
 * then calls or jumps to events_express_address() with the block in HL. */
bool events_kick(CpcOs *os, uint16_t block);
uint16_t events_express_address(void);
/* As KL DEL SYNCHRONOUS. */
void events_delete_synchronous(CpcOs *os, uint16_t block);
/* `block` has two bytes of chain in front of its event block. */
void events_add_frame_fly(CpcOs *os, uint16_t block);
void events_delete_frame_fly(CpcOs *os, uint16_t block);

#endif
