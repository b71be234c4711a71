/* How each type counts lines, rows and frames, and moves its address on. */
#include "chips/crtc/crtc_vertical.h"

static uint8_t next_line(const Crtc *crtc) {
    return (crtc->line + 1) & CRTC_LINE_MASK;
}

static void step_row(Crtc *crtc) {
    crtc->row = (crtc->row + 1) & CRTC_ROW_MASK;
}

static bool in_last_row(const Crtc *crtc) {
    return crtc->row == crtc->registers[CRTC_LAST_ROW];
}

static bool last_line_is_odd(const Crtc *crtc) {
    return crtc->registers[CRTC_LAST_LINE] & 1;
}

/* Types 0 and 2 settle the next frame's parity when the row meets R6 [19.5]. */
static bool looks_ahead_for_parity(const Crtc *crtc) {
    return crtc->type == CRTC_HD6845S || crtc->type == CRTC_MC6845;
}

static bool next_frame_is_odd(const Crtc *crtc) {
    return looks_ahead_for_parity(crtc) ? crtc->next_frame_odd : !crtc->odd_frame;
}

static bool needs_extra_line(const Crtc *crtc) {
    return crtc_is_interlaced(crtc) && !crtc->extra_line && next_frame_is_odd(crtc);
}

static void start_frame(Crtc *crtc) {
    crtc->odd_frame = crtc->odd_lines = next_frame_is_odd(crtc);
    crtc->row = 0;
    crtc->line = !looks_ahead_for_parity(crtc) && crtc_interlaces_video(crtc) && crtc->odd_lines;
    crtc->adjusting = crtc->extra_line = false;
    crtc->rows_shown = true;
    crtc->frames++;
}

/* Type 0 */

static bool type0_lines_are_odd(const Crtc *crtc) {
    return crtc->odd_frame != (last_line_is_odd(crtc) && crtc->row & 1);
}

/* Interlace changes the limit at once, but the counter's meaning only with the line [19.8.1]. */
static bool type0_row_ends(const Crtc *crtc) {
    unsigned limit = crtc->registers[CRTC_LAST_LINE];
    if (crtc_interlaces_video(crtc)) {
        limit += last_line_is_odd(crtc) != type0_lines_are_odd(crtc);
    }
    return crtc->shown_line == (limit & CRTC_LINE_MASK);
}

/* Once the adjustment has left the last row, the line counter runs on to R5 [11.2.2]. */
static bool type0_counts_rows(const Crtc *crtc) {
    return !crtc->adjusting || in_last_row(crtc) || crtc->type0.was_last_row;
}

static bool type0_adjustment_ends(const Crtc *crtc) {
    if (!crtc->last_line && !crtc->adjusting) {
        return false;
    }
    bool wraps = crtc->last_line || (in_last_row(crtc) && type0_row_ends(crtc));
    return (wraps ? 0 : next_line(crtc)) == crtc->registers[CRTC_ADJUST_LINES];
}

static void type0_compare(Crtc *crtc) {
    if (crtc->column == CRTC_DECIDING_COLUMN) {
        crtc->type0.frame_ends = type0_adjustment_ends(crtc);
    } else if (crtc->column < CRTC_DECIDING_COLUMN && !crtc->adjusting) {
        bool last_line = in_last_row(crtc) && type0_row_ends(crtc);
        crtc->adjusting = crtc->column == 1 && crtc->last_line && !last_line; /* [10.3.1.2] */
        crtc->last_line = last_line;
    }
}

/* With R0 = 0, only a step of the row that was already armed still happens [13.2.6]. */
static void type0_freeze(Crtc *crtc) {
    if (!crtc->type0.frozen) {
        if (type0_counts_rows(crtc) && type0_row_ends(crtc)) {
            step_row(crtc);
        }
        crtc->adjusting |= crtc->last_line;
    }
    crtc->type0.frozen = true;
}

static void type0_count(Crtc *crtc) {
    bool in_time = crtc->column >= CRTC_DECIDING_COLUMN;
    bool frame_ends = crtc->type0.frame_ends || crtc->type0.frame_end_late ||
                      (in_time && type0_adjustment_ends(crtc));
    crtc->type0.frozen = crtc->type0.frame_ends = false;
    if (frame_ends && !needs_extra_line(crtc)) {
        crtc->type0.frame_end_late = false;
        crtc->row_address = crtc_start_address(crtc);
        start_frame(crtc);
        return;
    }
    crtc->extra_line = frame_ends;
    /* A line of two characters is over before the decision, so one more follows [13.2.5]. */
    crtc->type0.frame_end_late = frame_ends || type0_adjustment_ends(crtc);
    crtc->adjusting |= crtc->last_line;
    bool counts_rows = type0_counts_rows(crtc);
    bool row_ends = counts_rows && type0_row_ends(crtc);
    if (row_ends || (counts_rows && crtc->type0.row_step_armed)) {
        step_row(crtc);
    }
    crtc->line = row_ends ? 0 : next_line(crtc);
}

static void type0_end_line(Crtc *crtc) {
    if (crtc->column == 0) {
        type0_freeze(crtc);
    } else {
        type0_count(crtc);
    }
    crtc->type0.row_step_armed = crtc->type0.was_last_row = false;
    crtc->type0.doubles_lines = crtc_interlaces_video(crtc);
}

static void type0_react(Crtc *crtc, unsigned index, uint8_t before, bool late) {
    if (!late) {
        return;
    }
    uint8_t value = crtc->registers[index];
    if (index == CRTC_LAST_LINE && crtc->column == crtc->registers[CRTC_LAST_COLUMN]) {
        crtc->type0.row_step_armed = crtc->shown_line == before; /* [10.3.1.2] */
    } else if (index == CRTC_LAST_ROW && crtc->column == crtc->registers[CRTC_LAST_COLUMN]) {
        crtc->type0.was_last_row = crtc->row == before;
    } else if (index == CRTC_LAST_COLUMN && crtc->column == 1 && before == 1 && value != 1 &&
               type0_counts_rows(crtc) && type0_row_ends(crtc)) {
        step_row(crtc); /* the line had half ended [13.7.2] */
        crtc_vsync_after_write(crtc);
    }
}

/* Type 1 */

static bool type1_row_ends(const Crtc *crtc) {
    unsigned limit = crtc->registers[CRTC_LAST_LINE];
    if (crtc_interlaces_video(crtc)) {
        unsigned line = (crtc->line + !last_line_is_odd(crtc)) & CRTC_LINE_MASK;
        return line / 2 == limit / 2;
    }
    return crtc->line == limit;
}

static bool type1_address_moves_on(const Crtc *crtc) {
    return type1_row_ends(crtc) && !crtc->type1.holds_address;
}

/* The fault that demos use to set the address on any line, known as RFD [11.6]. */
static void type1_reload_in_mid_frame(Crtc *crtc) {
    crtc->type1.reloads = true;
    crtc->type1.holds_address = !crtc->odd_frame;
}

static void type1_start_frame(Crtc *crtc) {
    start_frame(crtc);
    crtc->type1.reloads = true;
    crtc->type1.holds_address = false;
}

static void type1_count(Crtc *crtc) {
    bool interlaced = crtc_interlaces_video(crtc);
    if (type1_row_ends(crtc)) {
        step_row(crtc);
        crtc->odd_lines ^= !last_line_is_odd(crtc);
        crtc->line = interlaced && crtc->odd_lines;
    } else {
        crtc->line = (crtc->line + 1 + interlaced) & CRTC_LINE_MASK;
    }
}

static void type1_end_line(Crtc *crtc) {
    unsigned adjust_lines = crtc->registers[CRTC_ADJUST_LINES];
    bool rows_end = in_last_row(crtc) && type1_row_ends(crtc);
    if (crtc->type1.widened && !rows_end) {
        type1_reload_in_mid_frame(crtc); /* [13.7.1.2] */
    }
    if (type1_address_moves_on(crtc)) {
        crtc->type1.reloads = false;
    }
    bool frame_ends = crtc->extra_line;
    if (crtc->adjusting) {
        crtc->adjust_line = (crtc->adjust_line + 1) & CRTC_LINE_MASK;
    }
    if (adjust_lines == 0) {
        frame_ends |=
            rows_end; /* even in an adjustment, whose counter then never matches [11.3.2] */
    } else if (crtc->adjusting) {
        frame_ends |= crtc->adjust_line == adjust_lines;
    } else if (rows_end || (crtc->last_line && !crtc->type1.widened)) {
        crtc->adjusting = true;
        crtc->adjust_line = 0;
        crtc->type1.reloads |= crtc->row == 0 && in_last_row(crtc); /* [11.2.4] */
    }
    crtc->type1.widened = false;

    if (frame_ends && !needs_extra_line(crtc)) {
        type1_start_frame(crtc);
    } else {
        crtc->extra_line = frame_ends;
        type1_count(crtc);
    }
}

static void type1_compare(Crtc *crtc) {
    bool matched = crtc->row == crtc->registers[CRTC_ROWS_SHOWN];
    if (matched && !crtc->type1.rows_matched) {
        crtc->rows_shown = false;
    }
    crtc->type1.rows_matched = matched;
    if (crtc->column == 0) {
        crtc->type1.below_display = !crtc->rows_shown;
    }
    if (crtc->column == crtc->registers[CRTC_LAST_COLUMN]) {
        crtc->last_line |= in_last_row(crtc) && type1_row_ends(crtc);
    }
}

/* Switching interlaced video mixes the parities of frame, row and line [19.5.3]. */
static void type1_switch_interlace(Crtc *crtc) {
    bool row_flips = crtc->row & 1 && !last_line_is_odd(crtc);
    crtc->odd_lines = (crtc->line & 1) != row_flips;
    if (crtc_interlaces_video(crtc)) {
        if (!crtc->odd_frame) {
            crtc->odd_lines = row_flips;
        }
        crtc->odd_frame = crtc->odd_frame && crtc->odd_lines != row_flips;
    } else {
        crtc->odd_frame = crtc->odd_lines;
    }
    crtc->line = (uint8_t)((crtc->line & ~1U) | crtc->odd_lines);
}

static void type1_react(Crtc *crtc, unsigned index, uint8_t before, bool late) {
    uint8_t value = crtc->registers[index];
    if (index == CRTC_LAST_COLUMN) {
        crtc->type1.widened |= crtc->last_line && value != before;
    } else if (index == CRTC_COLUMNS_SHOWN && late && crtc->column == before) {
        crtc->row_address = crtc->type1.earlier_row_address; /* [17.4.2] */
    } else if (index == CRTC_ADJUST_LINES && before == 0 && value != 0 &&
               crtc->column == crtc->registers[CRTC_LAST_COLUMN]) {
        type1_reload_in_mid_frame(crtc);
    } else if (index == CRTC_MODE &&
               crtc_interlaces_video(crtc) != (before == CRTC_INTERLACE_VIDEO)) {
        type1_switch_interlace(crtc);
    }
}

/* Type 2 */

static bool type2_at_limits(const Crtc *crtc) {
    return in_last_row(crtc) && crtc->line == crtc->registers[CRTC_LAST_LINE];
}

static bool type2_frame_ends(const Crtc *crtc) {
    unsigned adjust_lines = crtc->registers[CRTC_ADJUST_LINES];
    if (crtc->extra_line) {
        return crtc_is_interlaced(crtc);
    }
    if (crtc->adjusting) {
        return ((crtc->adjust_line + 1) & CRTC_LINE_MASK) == adjust_lines;
    }
    return crtc->last_line && adjust_lines == 0;
}

static void type2_end_line(Crtc *crtc) {
    bool frame_ends = type2_frame_ends(crtc);
    if (frame_ends && !needs_extra_line(crtc)) {
        if (crtc->registers[CRTC_COLUMNS_SHOWN] == 0) {
            crtc->row_address &= crtc_start_address(crtc); /* half a load [17.4.3] */
        }
        crtc->type2.half_line = 0;
        start_frame(crtc);
        return;
    }
    crtc->adjust_line = crtc->adjusting ? (crtc->adjust_line + 1) & CRTC_LINE_MASK : 0;
    crtc->adjusting = !frame_ends && !crtc->extra_line && (crtc->adjusting || crtc->last_line);
    crtc->extra_line = frame_ends;
    unsigned limit = crtc->registers[CRTC_LAST_LINE];
    bool half_ends = crtc->line == limit || crtc->line == limit / 2;
    crtc->type2.half_line = half_ends ? 0 : (crtc->type2.half_line + 1) & CRTC_LINE_MASK;
    if (crtc->line == limit) {
        crtc->line = 0;
        step_row(crtc);
    } else {
        crtc->line = next_line(crtc);
    }
}

static bool type2_starts_as_last_line(const Crtc *crtc) {
    return type2_at_limits(crtc) && !crtc->type2.was_last_line && !crtc->hsync;
}

/* An HSYNC hides the start of a line from this type [12.4.1, 15.6]. */
static void type2_compare(Crtc *crtc) {
    if (crtc->type2.line_starting) {
        crtc->type2.line_starting = false;
        crtc->columns_shown |= !crtc->hsync;
        crtc->last_line = type2_starts_as_last_line(crtc);
        crtc->type2.writes_end_frame = !crtc_in_first_line(crtc);
    }
}

void crtc_note_hsync_end(Crtc *crtc) {
    crtc->type2.was_last_line = type2_at_limits(crtc);
    crtc->type2.writes_end_frame |= !crtc->type2.was_last_line;
}

static void type2_react(Crtc *crtc, unsigned index, uint8_t before, bool late) {
    if (index == CRTC_LAST_ROW && crtc->column == 0) {
        crtc->last_line = type2_starts_as_last_line(crtc);
    } else if (index == CRTC_LAST_ROW || index == CRTC_LAST_LINE) {
        bool hsync_ends =
            !late && crtc->hsync_count == (crtc->registers[CRTC_SYNC_WIDTHS] & CRTC_SYNC_MASK);
        crtc->last_line |=
            crtc->type2.writes_end_frame && (!crtc->hsync || hsync_ends) && type2_at_limits(crtc);
    } else if (index == CRTC_MODE && !(before & CRTC_INTERLACE) && crtc_in_first_line(crtc)) {
        crtc->extra_line |= crtc_is_interlaced(crtc) && crtc->odd_frame; /* [19.6.3] */
    }
}

/* Types 3 and 4, whose line counter cannot overrun its limit [10.3.4, 11.3.3] */

static bool asic_row_ends(const Crtc *crtc) {
    return crtc->line >= crtc->registers[CRTC_LAST_LINE];
}

static void asic_end_line(Crtc *crtc) {
    unsigned adjust_lines = crtc->registers[CRTC_ADJUST_LINES];
    bool interlaced = crtc_interlaces_video(crtc);
    bool frame_ends = crtc->extra_line;
    if (crtc->adjusting) {
        frame_ends |= crtc->line + 1U >= adjust_lines;
        crtc->line = next_line(crtc);
    } else if (!asic_row_ends(crtc)) {
        crtc->line =
            interlaced ? ((crtc->line + 2) | crtc->odd_lines) & CRTC_LINE_MASK : next_line(crtc);
    } else if (in_last_row(crtc)) {
        frame_ends = adjust_lines == 0;
        crtc->adjusting = true;
        crtc->line = 0;
    } else {
        step_row(crtc);
        crtc->odd_lines ^= last_line_is_odd(crtc);
        crtc->line = interlaced && crtc->odd_lines;
    }
    if (frame_ends && needs_extra_line(crtc)) {
        crtc->extra_line = true;
        crtc->line = 0;
    } else if (frame_ends) {
        crtc->row_address = crtc_start_address(crtc);
        start_frame(crtc);
    }
    if (crtc->row == crtc->registers[CRTC_ROWS_SHOWN]) {
        crtc->rows_shown = false;
    }
}

/* All types */

void crtc_update_shown_line(Crtc *crtc) {
    unsigned line = crtc->line;
    if (crtc->type == CRTC_HD6845S && crtc->type0.doubles_lines) {
        line = line << 1 | type0_lines_are_odd(crtc);
    } else if (crtc->type == CRTC_MC6845 && crtc_interlaces_video(crtc)) {
        line = (unsigned)crtc->type2.half_line << 1 | crtc->odd_frame;
    }
    crtc->shown_line = line & CRTC_LINE_MASK;
}

void crtc_start_line(Crtc *crtc) {
    unsigned ended_in = crtc->column;
    bool was_odd = crtc->odd_frame;
    crtc->vsync_matched &= crtc->row == crtc->registers[CRTC_VSYNC_ROW];
    switch (crtc->type) {
    case CRTC_HD6845S: type0_end_line(crtc); break;
    case CRTC_UM6845R: type1_end_line(crtc); break;
    case CRTC_MC6845: type2_end_line(crtc); break;
    default: asic_end_line(crtc); break;
    }
    crtc->column = 0;
    crtc->last_line = false;
    crtc->address = crtc->type1.reloads ? crtc_start_address(crtc) : crtc->row_address;
    crtc->type2.line_starting = crtc->type == CRTC_MC6845;
    crtc->columns_shown |= crtc->type != CRTC_MC6845;
    crtc_update_shown_line(crtc);
    crtc_vsync_at_line_start(crtc, ended_in, was_odd);
}

static void compare_rows_shown(Crtc *crtc) {
    if (crtc->row == crtc->registers[CRTC_ROWS_SHOWN]) {
        crtc->next_frame_odd = !crtc->odd_frame;
        /* The first line keeps turning the display on again, up to R1 [18.3.2]. */
        crtc->rows_shown = crtc->rows_shown && crtc_in_first_line(crtc) && crtc->columns_shown;
    }
}

void crtc_compare_rows(Crtc *crtc) {
    if (crtc->type == CRTC_UM6845R) {
        type1_compare(crtc);
        return;
    }
    if (crtc->type == CRTC_HD6845S) {
        type0_compare(crtc);
    } else {
        type2_compare(crtc);
    }
    compare_rows_shown(crtc);
}

void crtc_end_columns(Crtc *crtc) {
    crtc->columns_shown = false;
    unsigned limit = crtc->registers[CRTC_LAST_LINE];
    bool moves_on = false;
    switch (crtc->type) {
    case CRTC_HD6845S:
        compare_rows_shown(crtc);
        moves_on = type0_row_ends(crtc);
        break;
    case CRTC_UM6845R:
        crtc->type1.earlier_row_address = crtc->row_address;
        moves_on = type1_address_moves_on(crtc);
        break;
    case CRTC_MC6845:
        compare_rows_shown(crtc);
        if (crtc->column != 0 && type2_frame_ends(crtc)) {
            crtc->row_address = crtc_start_address(crtc);
            return;
        }
        moves_on =
            crtc_interlaces_video(crtc) ? crtc->type2.half_line == limit / 2 : crtc->line == limit;
        break;
    default: moves_on = asic_row_ends(crtc) && !crtc->adjusting; break;
    }
    if (moves_on) {
        crtc->row_address = crtc->address;
    }
}

void crtc_react_to_write(Crtc *crtc, unsigned index, uint8_t before, bool late) {
    switch (crtc->type) {
    case CRTC_HD6845S: type0_react(crtc, index, before, late); break;
    case CRTC_UM6845R: type1_react(crtc, index, before, late); break;
    case CRTC_MC6845: type2_react(crtc, index, before, late); break;
    default:
        if (index == CRTC_MODE && crtc_is_interlaced(crtc)) {
            crtc->odd_lines = crtc->line & 1; /* [19.5.5] */
        }
        return;
    }
    crtc_update_shown_line(crtc);
    if (index == CRTC_VSYNC_ROW || index == CRTC_MODE) {
        crtc_vsync_after_write(crtc);
    }
}

void crtc_assume_plain_frame(Crtc *crtc) {
    const uint8_t *registers = crtc->registers;
    unsigned columns = registers[CRTC_COLUMNS_SHOWN];
    bool row_ends = crtc->line == registers[CRTC_LAST_LINE];
    crtc->columns_shown = crtc->column < columns;
    crtc->rows_shown = crtc->row < registers[CRTC_ROWS_SHOWN];
    crtc->next_frame_odd = !crtc->rows_shown;
    crtc->vsync_matched = crtc->row == registers[CRTC_VSYNC_ROW];
    unsigned row_start = crtc_start_address(crtc) + crtc->row * columns;
    crtc->address = (row_start + crtc->column) & CRTC_ADDRESS_MASK;
    crtc->row_address =
        (row_start + (row_ends && !crtc->columns_shown ? columns : 0)) & CRTC_ADDRESS_MASK;
    crtc_update_shown_line(crtc);
    if (crtc->type == CRTC_UM6845R) {
        crtc->type1.reloads = crtc->row == 0;
        crtc->type1.below_display = !crtc->rows_shown;
    } else if (!crtc_is_asic(crtc)) {
        crtc->last_line = in_last_row(crtc) && row_ends && !crtc->adjusting;
        crtc->type0.frame_ends = crtc->type == CRTC_HD6845S &&
                                 crtc->column >= CRTC_DECIDING_COLUMN &&
                                 type0_adjustment_ends(crtc);
    }
    if (crtc->type == CRTC_MC6845 && !crtc->columns_shown && type2_frame_ends(crtc)) {
        crtc->row_address = crtc_start_address(crtc);
    }
}
