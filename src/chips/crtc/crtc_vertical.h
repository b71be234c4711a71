/* The CRTC's lines, rows, frames and VSYNC: what the rest of this folder calls. */
#ifndef CHIPS_CRTC_CRTC_VERTICAL_H
#define CHIPS_CRTC_CRTC_VERTICAL_H

#include "chips/crtc/crtc.h"

/* Type 0 spreads its decisions about the frame's end over the columns up to this one [13.2.1]. */
enum { CRTC_DECIDING_COLUMN = 2 };

/* The clock edge after the last column. */
void crtc_start_line(Crtc *crtc);
/* The column has met R1. */
void crtc_end_columns(Crtc *crtc);
/* Types 0 to 2: due in the first and last columns, and after a write. */
void crtc_compare_rows(Crtc *crtc);
/* Type 2: the last character of an HSYNC is over. */
void crtc_note_hsync_end(Crtc *crtc);
/* What a write does beyond its register, which held `before`. */
void crtc_react_to_write(Crtc *crtc, unsigned index, uint8_t before, bool late);
void crtc_update_shown_line(Crtc *crtc);

/* `ended_in` is the previous line's last column; `was_odd` the parity of that line's frame. */
void crtc_vsync_at_line_start(Crtc *crtc, unsigned ended_in, bool was_odd);
/* Due at each clock edge while crtc_vsync_moves_in_line holds. */
void crtc_vsync_in_line(Crtc *crtc);
void crtc_vsync_after_write(Crtc *crtc);

static inline bool crtc_is_interlaced(const Crtc *crtc) {
    return crtc->registers[CRTC_MODE] & CRTC_INTERLACE;
}

static inline bool crtc_interlaces_video(const Crtc *crtc) {
    return (crtc->registers[CRTC_MODE] & CRTC_INTERLACE_VIDEO) == CRTC_INTERLACE_VIDEO;
}

static inline bool crtc_vsync_changes_next(const Crtc *crtc) {
    return crtc->vsync_due || (crtc->vsync && !crtc->vsync_counting);
}

static inline bool crtc_vsync_moves_in_line(const Crtc *crtc) {
    return crtc_is_interlaced(crtc) || crtc->vsync_at_middle || crtc_vsync_changes_next(crtc);
}

static inline bool crtc_in_first_line(const Crtc *crtc) {
    return crtc->row == 0 && crtc->line == 0;
}

#endif
