/* What the files of the line editor share.
 *
 * Nearly all that the editor does to the screen may pass through a program's indirections. So its
 * work is cut into steps, which it lines up on the guest's stack: each returns into the next. */
#ifndef FIRMWARE_CPC_EDITOR_H
#define FIRMWARE_CPC_EDITOR_H

#include "firmware/cpc/os.h"

/* The steps' addresses. A step pops the arguments that follow it in the line. */
enum {
    /* editor.c */
    EDITOR_AWAIT_KEY = OS_FIRST_STEP_ADDRESS + OS_EDITOR_STEPS,
    EDITOR_SERVE_KEY,
    EDITOR_PASS,    /* count */
    EDITOR_FORWARD, /* count */
    EDITOR_BACK,    /* count */
    EDITOR_REDRAW,
    EDITOR_REDRAW_FROM, /* position, the cursor's place, roll count */
    EDITOR_INSERT,      /* character */
    EDITOR_INSERT_COPY,
    EDITOR_DELETE,
    EDITOR_END_TEXT,
    EDITOR_SAY_BREAK, /* position in the message */
    EDITOR_FINISH,    /* the key */

    /* editor_screen.c */
    EDITOR_OUTPUT = EDITOR_AWAIT_KEY + 32, /* control code */
    EDITOR_SET_CURSOR,                     /* place */
    EDITOR_WRITE,                          /* character */
    EDITOR_WRITE_BARE,                     /* character */
    EDITOR_FOLLOW_ROLL,                    /* the roll count before */
    EDITOR_TOGGLE_COPY_CURSOR,
    EDITOR_PUT_COPY_CURSOR,  /* place */
    EDITOR_DRAG_COPY_CURSOR, /* columns */
    EDITOR_LEAVE_COPIED,     /* the cursor's place */
    EDITOR_RESTORE_AF,       /* AF */
};

void editor_line_up(CpcOs *os, const unsigned *items, size_t count);

/* Has these steps, entries and arguments run in turn once the routine returns, and before any that
 * were lined up earlier. */
#define IN_TURN(os, ...)                                                                           \
    editor_line_up(os, (const unsigned[]){__VA_ARGS__}, COUNT_OF(((const unsigned[]){__VA_ARGS__})))

static inline uint16_t editor_entry(const CpcOs *os, OsEntry entry) {
    return os_address(os->model, entry);
}

/* A place in the window, as the text entries have it in HL. 0 is nowhere. */
typedef uint16_t Place;

static inline uint8_t place_column(Place place) {
    return (uint8_t)(place >> 8);
}

static inline Place place_moved(Place place, int columns, int rows) {
    return (Place)((uint8_t)(place_column(place) + columns) << 8 | (uint8_t)(place + rows));
}

void editor_install_screen(CpcOs *os);

Place editor_cursor(CpcOs *os);
/* Counts down as the window rolls up, and so can be added to a row. */
uint8_t editor_roll_count(CpcOs *os);
unsigned editor_window_width(CpcOs *os);
/* Wraps the place round into the window. Gives 0, or by how many rows the window's content would
 * move before a character could be written there. */
int editor_wrap(CpcOs *os, Place *place);

/* The copy cursor. */
void editor_forget_copy_cursor(CpcOs *os);
bool editor_cursors_coincide(CpcOs *os);
/* Moves it, or else brings it out of the cursor. */
void editor_move_copy_cursor(CpcOs *os, int columns, int rows);
/* Lines up the reading of its character, which leaves A and carry as TXT RD CHAR does. If there is
 * no copy cursor, `may_start` brings it out; else the result is false. */
bool editor_copy(CpcOs *os, bool may_start, unsigned then);
/* From now on, EDITOR_DRAG_COPY_CURSOR acts only if text has been written over it. */
void editor_watch_copy_cursor(CpcOs *os);

#endif
