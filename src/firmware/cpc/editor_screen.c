/* The line editor's dealings with the window, and its copy cursor. */
#include "firmware/cpc/editor.h"

#include "firmware/cpc/text.h"

#include <stdlib.h>

static uint16_t copy_cursor_cell(const CpcOs *os) {
    return os_cell(os, 0xB8DE, 0xB116);
}

static uint16_t written_over_cell(const CpcOs *os) {
    return os_cell(os, 0xB8DC, 0xB114);
}

void editor_line_up(CpcOs *os, const unsigned *items, size_t count) {
    while (count > 0) {
        os_push(os, items[--count]);
    }
}

Place editor_cursor(CpcOs *os) {
    txt_get_cursor(os);
    return os->cpu->hl;
}

uint8_t editor_roll_count(CpcOs *os) {
    txt_get_cursor(os);
    return os->cpu->a;
}

unsigned editor_window_width(CpcOs *os) {
    txt_get_window(os);
    return (uint8_t)(os->cpu->d - os->cpu->h + 1);
}

int editor_wrap(CpcOs *os, Place *place) {
    os->cpu->hl = *place;
    txt_validate(os);
    *place = os->cpu->hl;
    return os_flag(os, Z80_CARRY) ? 0 : os->cpu->b ? -1 : 1;
}

static void output(CpcOs *os) {
    os->cpu->a = (uint8_t)os_pop(os);
    os_jump_to_entry(os, TXT_OUTPUT);
}

static void set_cursor(CpcOs *os) {
    os->cpu->hl = os_pop(os);
    os_jump_to_entry(os, TXT_SET_CURSOR);
}

static void write_bare(CpcOs *os) {
    os->cpu->a = (uint8_t)os_pop(os);
    os_jump_to_entry(os, TXT_WR_CHAR);
}

static Place copy_cursor(CpcOs *os) {
    return os_read16(os, copy_cursor_cell(os));
}

void editor_forget_copy_cursor(CpcOs *os) {
    os_write16(os, copy_cursor_cell(os), 0);
}

/* The copy cursor is lost when it leaves the window. */
static Place inside_or_nowhere(CpcOs *os, Place place) {
    return editor_wrap(os, &place) == 0 ? place : 0;
}

static bool is_copy_cursor(CpcOs *os, Place place) {
    return copy_cursor(os) && place == copy_cursor(os);
}

bool editor_cursors_coincide(CpcOs *os) {
    Place place = editor_cursor(os);
    editor_wrap(os, &place);
    return is_copy_cursor(os, place);
}

/* The copy cursor is a cell in inverse, so it must be off while that cell is written. */
static void write_character(CpcOs *os) {
    unsigned character = os_pop(os);
    unsigned rolls = editor_roll_count(os);
    if (is_copy_cursor(os, inside_or_nowhere(os, editor_cursor(os)))) {
        os_write(os, written_over_cell(os), 0xFF);
        IN_TURN(os, EDITOR_TOGGLE_COPY_CURSOR, EDITOR_WRITE_BARE, character, EDITOR_FOLLOW_ROLL,
                rolls, EDITOR_TOGGLE_COPY_CURSOR);
    } else {
        IN_TURN(os, EDITOR_WRITE_BARE, character, EDITOR_FOLLOW_ROLL, rolls);
    }
    os_spend(os, 90);
}

static void follow_roll(CpcOs *os) {
    int rows = editor_roll_count(os) - os_pop(os);
    if (rows != 0 && copy_cursor(os)) {
        os_write16(os, copy_cursor_cell(os),
                   inside_or_nowhere(os, place_moved(copy_cursor(os), 0, rows)));
    }
}

static void toggle_copy_cursor(CpcOs *os) {
    if (copy_cursor(os)) {
        IN_TURN(os, EDITOR_SET_CURSOR, copy_cursor(os), editor_entry(os, TXT_PLACE_CURSOR),
                EDITOR_SET_CURSOR, editor_cursor(os));
    }
}

static void put_copy_cursor(CpcOs *os) {
    os_write16(os, copy_cursor_cell(os), os_pop(os));
    toggle_copy_cursor(os);
}

void editor_move_copy_cursor(CpcOs *os, int columns, int rows) {
    Place from = copy_cursor(os) ? copy_cursor(os) : editor_cursor(os);
    Place to = inside_or_nowhere(os, place_moved(from, columns, rows));
    if (to) {
        IN_TURN(os, EDITOR_TOGGLE_COPY_CURSOR, EDITOR_PUT_COPY_CURSOR, to);
    }
}

void editor_watch_copy_cursor(CpcOs *os) {
    os_write(os, written_over_cell(os), 0);
}

/* Keeps it on its character when the text under it has shifted. */
static void drag_copy_cursor(CpcOs *os) {
    int columns = (int16_t)os_pop(os);
    Place place = copy_cursor(os);
    if (!place || !os_read(os, written_over_cell(os))) {
        return;
    }
    for (int left = abs(columns); left > 0 && place; left--) {
        place = inside_or_nowhere(os, place_moved(place, columns < 0 ? -1 : 1, 0));
    }
    IN_TURN(os, EDITOR_TOGGLE_COPY_CURSOR, EDITOR_PUT_COPY_CURSOR, place);
}

bool editor_copy(CpcOs *os, bool may_start, unsigned then) {
    Place cursor = editor_cursor(os);
    if (!copy_cursor(os) && !may_start) {
        return false;
    }
    IN_TURN(os, editor_entry(os, TXT_RD_CHAR), EDITOR_LEAVE_COPIED, cursor, then);
    if (copy_cursor(os)) {
        IN_TURN(os, EDITOR_SET_CURSOR, copy_cursor(os), editor_entry(os, TXT_REMOVE_CURSOR));
    } else {
        os_write16(os, copy_cursor_cell(os), cursor);
    }
    return true;
}

/* In the window's last cell the copy cursor stays where it is. */
static void leave_copied(CpcOs *os) {
    uint16_t result = os->cpu->af;
    Place cursor = os_pop(os);
    Place next = inside_or_nowhere(os, place_moved(copy_cursor(os), 1, 0));
    IN_TURN(os, EDITOR_SET_CURSOR, cursor, EDITOR_PUT_COPY_CURSOR, next ? next : copy_cursor(os),
            EDITOR_RESTORE_AF, result);
}

static void restore_af(CpcOs *os) {
    os->cpu->af = os_pop(os);
}

void editor_install_screen(CpcOs *os) {
    os_install_at(os, EDITOR_OUTPUT, output);
    os_install_at(os, EDITOR_SET_CURSOR, set_cursor);
    os_install_at(os, EDITOR_WRITE, write_character);
    os_install_at(os, EDITOR_WRITE_BARE, write_bare);
    os_install_at(os, EDITOR_FOLLOW_ROLL, follow_roll);
    os_install_at(os, EDITOR_TOGGLE_COPY_CURSOR, toggle_copy_cursor);
    os_install_at(os, EDITOR_PUT_COPY_CURSOR, put_copy_cursor);
    os_install_at(os, EDITOR_DRAG_COPY_CURSOR, drag_copy_cursor);
    os_install_at(os, EDITOR_LEAVE_COPIED, leave_copied);
    os_install_at(os, EDITOR_RESTORE_AF, restore_af);
}
