/* The graphics VDU, as its own files and the other packs use it.
 *
 * Its entries take user coordinates: 640 by 400 to the screen in every mode, from the origin. Its
 * window is kept in pixels, from the screen's bottom left. All sums wrap round at 16 bits. */
#ifndef FIRMWARE_CPC_GRAPHICS_H
#define FIRMWARE_CPC_GRAPHICS_H

#include "firmware/cpc/screen.h"

/* The variables, at the later models' addresses. */
typedef enum GraphicsCell {
    GRAPHICS_ORIGIN_X = 0xB693,
    GRAPHICS_ORIGIN_Y = 0xB695,
    GRAPHICS_X = 0xB697,
    GRAPHICS_Y = 0xB699,
    GRAPHICS_LEFT = 0xB69B,
    GRAPHICS_RIGHT = 0xB69D,
    GRAPHICS_TOP = 0xB69F,
    GRAPHICS_BOTTOM = 0xB6A1,
    GRAPHICS_PEN = 0xB6A3, /* encoded, as is the paper */
    GRAPHICS_PAPER = 0xB6A4,
    GRAPHICS_SCRATCH = 0xB6A5,  /* the 464 keeps the last three variables here */
    GRAPHICS_OPENINGS = 0xB6A8, /* 8 more bytes of it, for GRA FILL */
    GRAPHICS_FIRST_PIXEL = 0xB6B2,
    GRAPHICS_LINE_MASK = 0xB6B3,
    GRAPHICS_TRANSPARENT = 0xB6B4,
} GraphicsCell;

static inline uint16_t graphics_cell(const CpcOs *os, GraphicsCell cell) {
    enum { ORIGIN_ON_464 = 0xB328 };
    unsigned place =
        cell < GRAPHICS_FIRST_PIXEL ? cell : cell - GRAPHICS_FIRST_PIXEL + GRAPHICS_SCRATCH;
    return os_cell(os, (uint16_t)(place - GRAPHICS_ORIGIN_X + ORIGIN_ON_464), (uint16_t)cell);
}

static inline uint8_t graphics_byte(CpcOs *os, GraphicsCell cell) {
    return os_read(os, graphics_cell(os, cell));
}

static inline int16_t graphics_word(CpcOs *os, GraphicsCell cell) {
    return (int16_t)os_read16(os, graphics_cell(os, cell));
}

/* Part of the state format: add new ones at the end. */
enum {
    GRAPHICS_STEP_TO_ORIGIN = OS_GRAPHICS_STEPS,
    GRAPHICS_STEP_CHARACTER_ON,
    GRAPHICS_STEP_LINE_ON,
    GRAPHICS_STEP_FILL_ON,
};

typedef struct Point {
    int16_t x, y;
} Point;

/* The cursor, in pixels. */
Point graphics_cursor(CpcOs *os);
/* Moves the cursor to the user coordinates in DE and HL. */
void graphics_move(CpcOs *os);
bool graphics_in_window(CpcOs *os, Point pixel);
/* The VDU's share of SCR SET MODE. */
void graphics_enter_mode(CpcOs *os, unsigned pen, unsigned paper);

void graphics_install_lines(CpcOs *os);
void graphics_install_fill(CpcOs *os);

#endif
