/* A 50 Hz monitor. */
#ifndef DEVICES_MONITOR_H
#define DEVICES_MONITOR_H

#include "achtbit/machine.h"

enum { MONITOR_WIDTH = 768, MONITOR_HEIGHT = 272 };

typedef struct Monitor {
    int x, y;
    bool current;
    uint32_t palette[32];
    uint8_t frames[2][MONITOR_WIDTH * MONITOR_HEIGHT];
} Monitor;

#endif
