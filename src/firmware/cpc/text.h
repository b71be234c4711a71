/* The text VDU, as its own files and the other packs use it.
 *
 * Its variables count columns and rows from 0 at the screen's top left; its entries count from 1 at
 * the window's. A position is a word with the column in its high byte. The cursor may lie outside
 * the window until it is needed; only then does it wrap, or the window roll. */
#ifndef FIRMWARE_CPC_TEXT_H
#define FIRMWARE_CPC_TEXT_H

#include "firmware/cpc/screen.h"

/* The variables, at the later models' addresses. Those from TEXT_ROW to TEXT_GRAPHIC belong to the
 * selected stream. */
typedef enum TextCell {
    TEXT_ROW = 0xB726,
    TEXT_COLUMN = 0xB727,
    TEXT_PARTIAL = 0xB728, /* the window is not the whole screen, so it rolls by software */
    TEXT_TOP = 0xB729,
    TEXT_LEFT = 0xB72A,
    TEXT_BOTTOM = 0xB72B,
    TEXT_RIGHT = 0xB72C,
    TEXT_ROLL_COUNT = 0xB72D,
    TEXT_STATE = 0xB72E,
    TEXT_PEN = 0xB72F, /* encoded, as is the paper */
    TEXT_PAPER = 0xB730,
    TEXT_BACKGROUND = 0xB731, /* an address in the original ROM that stands for the mode */
    TEXT_GRAPHIC = 0xB733,
    TEXT_FIRST_MATRIX = 0xB734,
    TEXT_HAS_MATRICES = 0xB735,
    TEXT_MATRICES = 0xB736,
    TEXT_SCRATCH = 0xB738, /* 32 bytes */
    TEXT_CONTROL_COUNT = 0xB758,
    TEXT_CONTROL_BUFFER = 0xB759,
    TEXT_CONTROL_TABLE = 0xB763,
} TextCell;

/* The bits of TEXT_STATE. The 464 has a byte of its own for the last, in front of the pen. */
enum { TEXT_CURSOR_DISABLED = 0x01, TEXT_CURSOR_OFF = 0x02, TEXT_VDU_DISABLED = 0x80 };

static inline uint16_t text_cell(const CpcOs *os, TextCell cell) {
    enum { ROW_ON_464 = 0xB285 };
    return os_cell(os, (uint16_t)(cell - TEXT_ROW + ROW_ON_464 + (cell > TEXT_STATE)),
                   (uint16_t)cell);
}

static inline uint8_t text_byte(CpcOs *os, TextCell cell) {
    return os_read(os, text_cell(os, cell));
}

static inline uint16_t text_word(CpcOs *os, TextCell cell) {
    return os_read16(os, text_cell(os, cell));
}

static inline void text_set_byte(CpcOs *os, TextCell cell, unsigned value) {
    os_write(os, text_cell(os, cell), value);
}

static inline void text_set_word(CpcOs *os, TextCell cell, unsigned value) {
    os_write16(os, text_cell(os, cell), value);
}

/* Part of the state format: add new ones at the end. */
enum {
    TEXT_STEP_DRAW_CURSOR = OS_TEXT_STEPS,
    TEXT_STEP_SETTLE_CURSOR,
    TEXT_STEP_INVERT_CURSOR,
    TEXT_STEP_MOVE_CURSOR,
    TEXT_STEP_SET_STATE,
    TEXT_STEP_CLEAR_STATE,
    TEXT_STEP_SET_PEN,
    TEXT_STEP_SET_PAPER,
    TEXT_STEP_SWAP_INKS,
    TEXT_STEP_COPY_STREAM,
    TEXT_STEP_RESET_PEN,
    TEXT_STEP_RESET_WINDOW,
    TEXT_STEP_DECODE_STREAM,
    TEXT_STEP_RESET_STREAMS,
    TEXT_STEP_WRITE,
    TEXT_STEP_READ,
    TEXT_STEP_END_READ,
    TEXT_STEP_END_CONTROL,
    TEXT_STEP_END_BELL,
    TEXT_STEP_NOTHING,
    TEXT_STEP_SHIFT_CURSOR,
    TEXT_STEP_TO_LEFT_EDGE,
    TEXT_STEP_CLEAR_WINDOW,
    TEXT_STEP_CLEAR_CHARACTER,
    TEXT_STEP_CLEAR_LEFT,
    TEXT_STEP_CLEAR_RIGHT,
    TEXT_STEP_CLEAR_ABOVE,
    TEXT_STEP_CLEAR_BELOW,
};

/* These three go on in other steps, so a routine ends with them. */

/* Takes the cursor off the screen, runs `step` with the registers as they are now, and draws the
 * cursor again. */
void text_without_cursor(CpcOs *os, unsigned step);
/* The same, but first brings the cursor into the window, which may roll it. */
void text_at_cursor(CpcOs *os, unsigned step);
void text_move_cursor(CpcOs *os, uint16_t position);

/* These entries only report and call nothing, so another routine may run them in passing. */
void txt_get_cursor(CpcOs *os);
void txt_get_window(CpcOs *os);
void txt_validate(CpcOs *os);

bool text_vdu_enabled(CpcOs *os);
void text_set_transparent(CpcOs *os, bool transparent);
/* Where the character's matrix is: in the user's table, or else in the lower ROM. */
uint16_t text_matrix(CpcOs *os, uint8_t character);
void text_reset_controls(CpcOs *os);

unsigned text_stream(CpcOs *os);
/* The streams' share of SCR SET MODE, before and after the change. A routine ends with them. */
void text_leave_mode(CpcOs *os);
void text_enter_mode(CpcOs *os, unsigned stream_to_select);

void text_install_cursor(CpcOs *os);
void text_install_characters(CpcOs *os);
void text_install_controls(CpcOs *os);

#endif
