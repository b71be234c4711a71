/* The 6845 CRT controller. */
#ifndef CHIPS_CRTC_CRTC_H
#define CHIPS_CRTC_CRTC_H

#include "core/state.h"

enum { CRTC_TYPES = 5, CRTC_REGISTERS = 18 };

typedef struct Crtc {
    uint8_t type;
    uint8_t selected;
    uint8_t registers[CRTC_REGISTERS];
    uint8_t column, line, row, adjust_line, hsync_count, vsync_count;
    bool hsync, vsync, adjusting, columns_shown, rows_shown;
    uint16_t address, row_address;
} Crtc;

#endif
