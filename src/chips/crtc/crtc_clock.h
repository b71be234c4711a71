/* The CRTC from character to character, inlined into its owner's loop. */
#ifndef CHIPS_CRTC_CRTC_CLOCK_H
#define CHIPS_CRTC_CRTC_CLOCK_H

#include "chips/crtc/crtc_vertical.h"

/* The display output may change in the middle of a character. */
enum { CRTC_FIRST_HALF = 1, CRTC_SECOND_HALF = 2, CRTC_BOTH_HALVES = 3 };

static inline unsigned crtc_hsync_width(const Crtc *crtc) {
    return crtc->registers[CRTC_SYNC_WIDTHS] & CRTC_SYNC_MASK;
}

static inline unsigned crtc_unskewed_display(const Crtc *crtc) {
    if (!crtc->columns_shown || !crtc->rows_shown) {
        return 0;
    }
    const uint8_t *registers = crtc->registers;
    if (crtc->type == CRTC_UM6845R) {
        return registers[CRTC_ROWS_SHOWN] == 0 ? 0 : CRTC_BOTH_HALVES;
    }
    /* Types 0 and 2 close a line that never met R1 [17.6.2], and waver when R6 is 0 [18.3.2]. */
    bool cut =
        crtc->column == registers[CRTC_LAST_COLUMN] || crtc->row == registers[CRTC_ROWS_SHOWN];
    return cut && !crtc_is_asic(crtc) ? CRTC_FIRST_HALF : CRTC_BOTH_HALVES;
}

/* The halves of this character for which the display output is on. */
static inline unsigned crtc_display(const Crtc *crtc) {
    unsigned skew = (crtc->registers[CRTC_MODE] & CRTC_SKEW) >> CRTC_SKEW_SHIFT;
    if (LIKELY(skew == 0)) {
        return crtc_unskewed_display(crtc);
    }
    return crtc->shown_before >> (skew - 1) & 1 ? CRTC_BOTH_HALVES : 0;
}

/* How many of the coming characters share this one's line, row and VSYNC. */
static inline unsigned crtc_rest_of_line(const Crtc *crtc) {
    return crtc_vsync_moves_in_line(crtc)
               ? 0
               : (uint8_t)(crtc->registers[CRTC_LAST_COLUMN] - crtc->column);
}

static inline unsigned crtc_characters_between(const Crtc *crtc, unsigned column) {
    return (uint8_t)(column - crtc->column - 1);
}

/* Whether more may happen in this line than the matches with R0, R1, R2 and R3. */
static inline bool crtc_line_is_unusual(const Crtc *crtc) {
    const uint8_t *registers = crtc->registers;
    return registers[CRTC_MODE] || crtc_vsync_moves_in_line(crtc) || crtc->adjusting ||
           crtc->last_line || crtc->row == registers[CRTC_LAST_ROW] ||
           registers[CRTC_ROWS_SHOWN] == 0 || crtc->column > registers[CRTC_LAST_COLUMN];
}

/* The part of crtc_quiet_characters that only such a line needs. */
unsigned crtc_limit_quiet(const Crtc *crtc, unsigned quiet);

/* How many of the coming characters only count on, with the outputs of this one. */
static inline unsigned crtc_quiet_characters(const Crtc *crtc) {
    const uint8_t *registers = crtc->registers;
    unsigned last_column = registers[CRTC_LAST_COLUMN];
    unsigned quiet = (uint8_t)(last_column - crtc->column);
    unsigned to_border = crtc_characters_between(crtc, registers[CRTC_COLUMNS_SHOWN]);
    unsigned to_hsync_change =
        crtc->hsync
            ? (crtc_hsync_width(crtc) - crtc->hsync_count - 1) & CRTC_SYNC_MASK
            : crtc_characters_between(crtc, registers[CRTC_HSYNC_COLUMN] + crtc_is_asic(crtc));
    if (crtc->columns_shown && quiet > 0) {
        quiet--;
    }
    quiet = MIN(quiet, MIN(to_border, to_hsync_change));
    return UNLIKELY(crtc_line_is_unusual(crtc)) ? crtc_limit_quiet(crtc, quiet) : quiet;
}

/* Passes `count` quiet characters, and makes the clock edge that starts the one after them. */
static ALWAYS_INLINE void crtc_advance(Crtc *crtc, unsigned count) {
    const uint8_t *registers = crtc->registers;
    bool shown = crtc_unskewed_display(crtc) & CRTC_SECOND_HALF;
    crtc->shown_before = (uint8_t)((count > 0 ? shown : crtc->shown_before & 1) << 1 | shown);
    crtc->column = (uint8_t)(crtc->column + count);
    crtc->hsync_due = crtc->column == registers[CRTC_HSYNC_COLUMN];
    crtc->hsync_before = crtc->hsync;
    crtc->vsync &= crtc->vsync_counting;
    crtc->hsync_restarted = false;
    crtc->hsync_count = crtc->hsync ? (crtc->hsync_count + count + 1) & CRTC_SYNC_MASK : 0;
    if (crtc->type == CRTC_MC6845 && crtc->hsync && crtc->hsync_count == crtc_hsync_width(crtc)) {
        crtc_note_hsync_end(crtc);
    }
    if (crtc->column == registers[CRTC_LAST_COLUMN]) {
        crtc_start_line(crtc);
    } else {
        crtc->column++;
        crtc->address = (crtc->address + count + 1) & CRTC_ADDRESS_MASK;
    }
    if (UNLIKELY(crtc_vsync_moves_in_line(crtc))) {
        crtc_vsync_in_line(crtc);
    }
    if (crtc_is_asic(crtc) && crtc->column == registers[CRTC_COLUMNS_SHOWN]) {
        crtc_end_columns(crtc);
    }
}

static inline unsigned crtc_hsync_start(const Crtc *crtc) {
    return crtc->registers[CRTC_HSYNC_COLUMN] + (unsigned)crtc_is_asic(crtc);
}

/* Whether a line has just begun that holds display, border and a whole HSYNC, in this order. */
static inline bool crtc_starts_orderly_line(const Crtc *crtc) {
    const uint8_t *registers = crtc->registers;
    return crtc->column == 0 && crtc->columns_shown && !crtc->hsync &&
           registers[CRTC_COLUMNS_SHOWN] < crtc_hsync_start(crtc) &&
           crtc_hsync_start(crtc) + crtc_hsync_width(crtc) <= registers[CRTC_LAST_COLUMN] + 1U &&
           !crtc_line_is_unusual(crtc);
}

/* Runs such a line to the last character of its HSYNC, which must have three or more. */
static inline void crtc_run_orderly_line(Crtc *crtc) {
    unsigned line_address = crtc->address;
    crtc->column = crtc->registers[CRTC_COLUMNS_SHOWN];
    crtc->address = (line_address + crtc->column) & CRTC_ADDRESS_MASK;
    crtc_end_columns(crtc);
    crtc->hsync_count = (uint8_t)(crtc_hsync_width(crtc) - 1);
    crtc->column = (uint8_t)(crtc_hsync_start(crtc) + crtc->hsync_count);
    crtc->address = (line_address + crtc->column) & CRTC_ADDRESS_MASK;
    crtc->hsync = crtc->hsync_before = true;
    crtc->hsync_due = false;
    crtc->shown_before = 0;
}

/* The types differ where the start and the end of an HSYNC meet [14.5, 15.3]. */
static ALWAYS_INLINE void crtc_compare_hsync(Crtc *crtc) {
    unsigned width = crtc_hsync_width(crtc);
    bool starts = crtc->column == crtc->registers[CRTC_HSYNC_COLUMN];
    bool ends = crtc->hsync_count == width;
    switch (crtc->type) {
    case CRTC_HD6845S: crtc->hsync = (crtc->hsync || starts) && !ends; break;
    case CRTC_UM6845R:
        crtc->hsync_restarted = crtc->hsync && starts && ends && width != 0;
        crtc->hsync = width != 0 && (starts || (crtc->hsync && !ends));
        break;
    case CRTC_MC6845: crtc->hsync = starts || (crtc->hsync && !(ends && crtc->hsync_before)); break;
    default: crtc->hsync = crtc->hsync_due || (crtc->hsync && !ends); break;
    }
}

static ALWAYS_INLINE void crtc_compare(Crtc *crtc, bool written) {
    crtc_compare_hsync(crtc);
    if (crtc_is_asic(crtc)) {
        return;
    }
    if (written || crtc->column <= CRTC_DECIDING_COLUMN ||
        crtc->column == crtc->registers[CRTC_LAST_COLUMN]) {
        crtc_compare_rows(crtc);
    }
    if (crtc->column == crtc->registers[CRTC_COLUMNS_SHOWN]) {
        crtc_end_columns(crtc);
    }
}

#endif
