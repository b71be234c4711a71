/* How long the CRTC can be left alone. Each answer may be too small, never too large. */
#include "chips/crtc/crtc_clock.h"

enum { FAR_AWAY = 1 << 16 };

unsigned crtc_limit_quiet(const Crtc *crtc, unsigned quiet) {
    const uint8_t *registers = crtc->registers;
    unsigned display = crtc_unskewed_display(crtc);
    bool skew_settles = registers[CRTC_MODE] & CRTC_SKEW && crtc->shown_before != (display ? 3 : 0);
    if (crtc_vsync_changes_next(crtc) || skew_settles || display == CRTC_FIRST_HALF ||
        (crtc->type == CRTC_HD6845S && crtc->column < CRTC_DECIDING_COLUMN)) {
        return 0;
    }
    quiet = MIN(quiet, crtc_characters_between(crtc, 0));
    if (crtc->type == CRTC_UM6845R) {
        quiet = MIN(quiet, crtc_characters_between(crtc, registers[CRTC_LAST_COLUMN]));
    }
    if (crtc_vsync_moves_in_line(crtc)) {
        quiet = MIN(quiet, crtc_characters_between(crtc, registers[CRTC_LAST_COLUMN] / 2));
    }
    return quiet;
}

unsigned crtc_characters_to_hsync_end(const Crtc *crtc, unsigned count) {
    unsigned last_column = crtc->registers[CRTC_LAST_COLUMN];
    unsigned start = crtc->registers[CRTC_HSYNC_COLUMN];
    unsigned width = crtc_hsync_width(crtc);
    bool overran = crtc->column > last_column;
    unsigned first = MAX(width, 1);
    if (crtc->hsync) {
        first = ((width - crtc->hsync_count - 1) & CRTC_SYNC_MASK) + 1;
    } else if (overran) {
        first += MIN((uint8_t)(start - crtc->column), (uint8_t)-crtc->column);
    } else if (start > last_column || (width == 0 && crtc->type <= CRTC_UM6845R)) {
        return FAR_AWAY;
    } else {
        first += start - crtc->column + (start < crtc->column ? last_column + 1 : 0);
    }
    /* Only from the second on are they known to be a line apart. */
    return count < 2 || overran ? first : first + 1 + (count - 2) * (last_column + 1);
}

/* The row counter steps at most once a line, and may return to 0 at any time. */
unsigned crtc_hsyncs_before_vsync(const Crtc *crtc) {
    unsigned vsync_row = crtc->registers[CRTC_VSYNC_ROW];
    unsigned rows = MIN(vsync_row, (vsync_row - crtc->row) & CRTC_ROW_MASK);
    /* An HSYNC may outlast a short line. */
    bool one_each_line = crtc->registers[CRTC_LAST_COLUMN] > 2 * (CRTC_SYNC_MASK + 1);
    if (crtc->vsync_due || crtc->vsync_next_line || !one_each_line || rows < 2) {
        return 0;
    }
    return rows - 2;
}
