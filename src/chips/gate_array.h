/* The picture and interrupt side of the CPC's Gate Array. */
#ifndef CHIPS_GATE_ARRAY_H
#define CHIPS_GATE_ARRAY_H

#include "core/state.h"

typedef struct GateArray {
    uint8_t pen, inks[17], mode, next_mode, interrupt_lines, vsync_delay;
} GateArray;

#endif
