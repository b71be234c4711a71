/* When each type starts and ends its VSYNC [16.3 to 16.5, 19.7]. */
#include "chips/crtc/crtc_vertical.h"

static void start(Crtc *crtc, bool at_middle) {
    if (crtc->vsync_counting) {
        return;
    }
    crtc->vsync_counting = true;
    crtc->vsync_count = 0;
    crtc->vsync_at_middle = at_middle;
    /* Started during an HSYNC, type 2's never reaches the output [15.4.4]. */
    crtc->vsync = !(crtc->type == CRTC_MC6845 && (crtc->hsync || crtc->hsync_before));
}

/* Types 1 and 2 have no bits for the length, and 0 stands for 16 lines. */
static void count_line(Crtc *crtc) {
    if (crtc->vsync_head_start) {
        crtc->vsync_head_start = false;
        return;
    }
    crtc->vsync_count = (crtc->vsync_count + 1) & CRTC_SYNC_MASK;
    if (crtc->vsync_count == crtc->registers[CRTC_SYNC_WIDTHS] >> 4) {
        crtc->vsync_counting = crtc->vsync_at_middle = false;
        /* Type 0's output follows a character later, going by Kevin Thacker's cpctest. */
        crtc->vsync &= crtc->type == CRTC_HD6845S;
    }
}

/* Whether the row matches R7, and has not done so since it last differed. */
static bool match_is_fresh(Crtc *crtc) {
    bool matches = crtc->row == crtc->registers[CRTC_VSYNC_ROW];
    crtc->vsync_matched &= matches;
    return matches && !crtc->vsync_matched;
}

static bool waits_for_middle(const Crtc *crtc, bool odd_frame) {
    return crtc_is_interlaced(crtc) && !odd_frame;
}

/* Rows of an odd height alternate in length, which types 0, 3 and 4 make up for [19.5.2]. */
static bool waits_for_next_line(const Crtc *crtc) {
    return (crtc->type == CRTC_HD6845S || crtc_is_asic(crtc)) && crtc_interlaces_video(crtc) &&
           crtc->odd_frame && crtc->row & crtc->registers[CRTC_LAST_LINE] & 1;
}

void crtc_vsync_at_line_start(Crtc *crtc, unsigned ended_in, bool was_odd) {
    if (crtc->vsync_counting && !crtc->vsync_at_middle && !crtc->type0.frozen) {
        count_line(crtc);
    }
    if (crtc->vsync_next_line) {
        crtc->vsync_next_line = false;
        start(crtc, false);
    }
    bool odd_frame = crtc->odd_frame;
    if (crtc_is_asic(crtc)) {
        /* Every first line of the row will do, and the parity is still that of the line before. */
        crtc->vsync_matched = crtc->line > (crtc_interlaces_video(crtc) && !crtc->adjusting);
        odd_frame = was_odd;
    }
    if (!match_is_fresh(crtc)) {
        crtc->vsync_matched |= crtc_is_asic(crtc);
        return;
    }
    if (waits_for_middle(crtc, odd_frame)) {
        return;
    }
    crtc->vsync_matched = true;
    if (waits_for_next_line(crtc)) {
        crtc->vsync_next_line = true;
    } else if (crtc->type != CRTC_HD6845S || ended_in >= CRTC_DECIDING_COLUMN) {
        start(crtc, false);
    }
}

void crtc_vsync_in_line(Crtc *crtc) {
    bool due = crtc->vsync_due;
    crtc->vsync_due = false;
    if (due && crtc->row == crtc->registers[CRTC_VSYNC_ROW]) {
        start(crtc, false);
        /* The rest of this line comes on top of the length [16.4.1.1]. */
        crtc->vsync_head_start = crtc->column != 0;
    }
    if (crtc->column != crtc->registers[CRTC_LAST_COLUMN] / 2) {
        return;
    }
    if (crtc->vsync_at_middle) {
        count_line(crtc);
    }
    if (crtc_is_interlaced(crtc) && crtc->row == crtc->registers[CRTC_VSYNC_ROW] &&
        !crtc->vsync_matched) {
        crtc->vsync_matched = true;
        start(crtc, true);
    }
}

void crtc_vsync_after_write(Crtc *crtc) {
    /* Type 0 notices only at the end of a line that a match is over. */
    if ((crtc->type == CRTC_HD6845S && crtc->vsync_matched) || !match_is_fresh(crtc)) {
        return;
    }
    if (crtc->type == CRTC_HD6845S && crtc->column < CRTC_DECIDING_COLUMN) {
        crtc->vsync_matched = true; /* used up with no VSYNC [16.4.1.1] */
        return;
    }
    if (waits_for_middle(crtc, crtc->odd_frame)) {
        return;
    }
    crtc->vsync_matched = true;
    if (crtc->type != CRTC_HD6845S) {
        start(crtc, false);
    } else if (!crtc->vsync_counting) {
        crtc->vsync_due = true;
    }
}
