/* The VIA registers and bits of the tape and RS-232 routines. */
#ifndef FIRMWARE_CBM_VIC20_REGISTERS_H
#define FIRMWARE_CBM_VIC20_REGISTERS_H

#include "chips/via6522.h"

enum { VIA1 = 0x9110, VIA2 = 0x9120 };

/* For VIA_ENABLE. */
enum { INTERRUPTS_ON = 0x80, ALL_INTERRUPTS = 0x7F };

#endif
