/* The screen as rows and logical lines.
 *
 * A line is one or more rows. CELL_LINKS has a byte for each row, whose bit 7 says that the row
 * starts a line. The cursor is CELL_ROW, and CELL_COLUMN counted from the start of its line.
 * Programs poke all of these, so rows and columns wrap as bytes and every search is bounded. */
#ifndef FIRMWARE_CBM_SCREEN_H
#define FIRMWARE_CBM_SCREEN_H

#include "firmware/cbm/parts.h"

enum { SCREEN_CODE_SPACE = 0x20, SCREEN_CODE_GRAPHIC = 0x40, SCREEN_CODE_REVERSE = 0x80 };

/* A character of the line that CELL_LINE points at. */
static inline unsigned screen_cell(Kernal *kernal, uint8_t column) {
    return kernal_read16(kernal, CELL_LINE) + column;
}

/* Its colour, once screen_point_at_colours has run. */
static inline unsigned screen_colour_cell(Kernal *kernal, uint8_t column) {
    return kernal_read16(kernal, CELL_COLOUR_LINE) + column;
}

void screen_point_at_colours(Kernal *kernal);
void screen_store(Kernal *kernal, uint8_t column, uint8_t code, uint8_t colour);
/* Stores at the cursor, and has the cursor show soon. */
void screen_put(Kernal *kernal, uint8_t code, uint8_t colour);
/* Points at the line that holds `row`, and returns the line's first row. */
uint8_t screen_point_at_line(Kernal *kernal, uint8_t row);

/* Finds the line under a cursor whose column counts from the start of its row. Returns the row
 * after that line. */
uint8_t screen_locate_cursor(Kernal *kernal);
void screen_home(Kernal *kernal);
void screen_clear(Kernal *kernal);
/* Moves to the first row of the next line, scrolling if need be. */
void screen_next_line(Kernal *kernal);
/* Moves right, after a character: the line grows by a row while it may. */
void screen_advance(Kernal *kernal);
/* Has CELL_ROW follow a cursor that is about to move right, or left. */
void screen_follow_right(Kernal *kernal);
void screen_follow_left(Kernal *kernal);
/* Adds a blank row to the line that holds `row`, pushing the lines below it down. */
void screen_open_row(Kernal *kernal, uint8_t row);

#endif
