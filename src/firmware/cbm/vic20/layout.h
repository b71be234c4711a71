/* The VIC-20's KERNAL: its addresses, tables and chips. */
#ifndef FIRMWARE_CBM_VIC20_LAYOUT_H
#define FIRMWARE_CBM_VIC20_LAYOUT_H

#include "firmware/cbm/layout.h"

extern const KernalLayout kernal_vic20_layout;
extern const uint16_t kernal_vic20_addresses[LABEL_FIRST_PRIVATE];
extern const KeyboardLayout kernal_vic20_keyboard;

#endif
