/* The VIAs, as the KERNAL addresses them. */
#ifndef FIRMWARE_CBM_VIC20_REGISTERS_H
#define FIRMWARE_CBM_VIC20_REGISTERS_H

#include "chips/via6522.h"

enum {
    VIA1 = 0x9110, /* NMI: RESTORE, the user port and the tape's motor */
    VIA2 = 0x9120, /* IRQ: the jiffy timer, the keyboard and the serial bus's outputs */
};

/* For VIA_ENABLE. */
enum { INTERRUPTS_ON = 0x80, ALL_INTERRUPTS = 0x7F };

#endif
