/* The text VDU: start-up, the eight streams, and their windows and inks. */
#include "firmware/cpc/text.h"

#include "firmware/cpc/parts.h"

enum { STREAMS = 8, DEFAULT_PEN = 1, DEFAULT_PAPER = 0 };

/* Streams. */

/* The selected stream's number is followed by the variables of each. */
static uint16_t stream_number_cell(const CpcOs *os) {
    return os_cell(os, 0xB20C, 0xB6B5);
}

static unsigned stream_size(const CpcOs *os) {
    return text_cell(os, TEXT_FIRST_MATRIX) - text_cell(os, TEXT_ROW);
}

static unsigned stream_address(const CpcOs *os, unsigned stream) {
    return stream_number_cell(os) + 1U + stream % STREAMS * stream_size(os);
}

static void copy_stream(CpcOs *os, unsigned to, unsigned from) {
    for (unsigned i = 0; i < stream_size(os); i++) {
        os_write(os, to + i, os_read(os, from + i));
    }
    os_spend(os, 125);
}

unsigned text_stream(CpcOs *os) {
    return os_read(os, stream_number_cell(os));
}

static void select_stream(CpcOs *os, unsigned stream) {
    stream %= STREAMS;
    if (stream != text_stream(os)) {
        copy_stream(os, stream_address(os, text_stream(os)), text_cell(os, TEXT_ROW));
        copy_stream(os, text_cell(os, TEXT_ROW), stream_address(os, stream));
        os_write(os, stream_number_cell(os), stream);
        os_spend(os, 30);
    }
    os_spend(os, 11);
}

static void txt_str_select(CpcOs *os) {
    unsigned previous = text_stream(os);
    select_stream(os, os->cpu->a);
    os->cpu->a = (uint8_t)previous;
}

/* Stream B's variables are taken in hand and given C's number, once C's have gone to B's place. */
static void txt_swap_streams(CpcOs *os) {
    unsigned selected = text_stream(os);
    select_stream(os, os->cpu->b);
    copy_stream(os, stream_address(os, os->cpu->b), stream_address(os, os->cpu->c));
    os_write(os, stream_number_cell(os), os->cpu->c % STREAMS);
    select_stream(os, selected);
    os_spend(os, 70);
}

/* Windows. */

static uint8_t within(uint8_t value, uint8_t last) {
    return value >= 0x80 ? 0 : MIN(value, last);
}

static void txt_win_enable(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint8_t last_column = screen_last_column(screen_mode(os));
    uint8_t columns[] = {within(cpu->h, last_column), within(cpu->d, last_column)};
    uint8_t rows[] = {within(cpu->l, SCREEN_ROWS - 1), within(cpu->e, SCREEN_ROWS - 1)};
    cpu->h = MIN(columns[0], columns[1]);
    cpu->d = MAX(columns[0], columns[1]);
    cpu->l = MIN(rows[0], rows[1]);
    cpu->e = MAX(rows[0], rows[1]);
    text_set_word(os, TEXT_TOP, cpu->hl);
    text_set_word(os, TEXT_BOTTOM, cpu->de);
    text_set_byte(os, TEXT_PARTIAL,
                  cpu->hl != 0            ? cpu->h | cpu->l
                  : cpu->d != last_column ? cpu->d ^ last_column
                                          : cpu->e ^ (SCREEN_ROWS - 1));
    os_spend(os, 140);
    text_move_cursor(os, cpu->hl);
}

void txt_get_window(CpcOs *os) {
    os->cpu->hl = text_word(os, TEXT_TOP);
    os->cpu->de = text_word(os, TEXT_BOTTOM);
    os_set_carry(os, text_byte(os, TEXT_PARTIAL) != 0);
    os_spend(os, 20);
}

/* Inks. The cursor is drawn in both, so it comes off while they change. */

static void set_ink(CpcOs *os, TextCell cell) {
    text_set_byte(os, cell, screen_encode_ink(os, os->cpu->a));
    os_spend(os, SCREEN_ENCODE_TIME + 20);
}

static void set_pen(CpcOs *os) {
    set_ink(os, TEXT_PEN);
}

static void set_paper(CpcOs *os) {
    set_ink(os, TEXT_PAPER);
}

static void swap_inks(CpcOs *os) {
    uint8_t pen = text_byte(os, TEXT_PEN);
    text_set_byte(os, TEXT_PEN, text_byte(os, TEXT_PAPER));
    text_set_byte(os, TEXT_PAPER, pen);
    os_spend(os, 15);
}

static void txt_set_pen(CpcOs *os) {
    text_without_cursor(os, TEXT_STEP_SET_PEN);
}

static void txt_set_paper(CpcOs *os) {
    text_without_cursor(os, TEXT_STEP_SET_PAPER);
}

static void txt_inverse(CpcOs *os) {
    if (os->model == CPC_464) {
        swap_inks(os);
    } else {
        text_without_cursor(os, TEXT_STEP_SWAP_INKS);
    }
}

static void txt_get_pen(CpcOs *os) {
    os->cpu->a = text_byte(os, TEXT_PEN);
    os_jump_to_entry(os, SCR_INK_DECODE);
}

static void txt_get_paper(CpcOs *os) {
    os->cpu->a = text_byte(os, TEXT_PAPER);
    os_jump_to_entry(os, SCR_INK_DECODE);
}

/* Resetting a stream: its paper, its pen, its window, and last its output. */

static void reset_stream(CpcOs *os, uint8_t pen, uint8_t paper) {
    text_set_byte(os, TEXT_STATE,
                  TEXT_CURSOR_DISABLED | TEXT_CURSOR_OFF |
                      (os->model == CPC_464 ? 0 : TEXT_VDU_DISABLED));
    os_push(os, pen);
    os->cpu->a = paper;
    os_call_entry(os, TXT_SET_PAPER, TEXT_STEP_RESET_PEN);
}

static void reset_pen(CpcOs *os) {
    os->cpu->a = (uint8_t)os_pop(os);
    os_call_entry(os, TXT_SET_PEN, TEXT_STEP_RESET_WINDOW);
}

static void reset_window(CpcOs *os) {
    enum { FARTHEST = 0x7F7F };
    text_set_byte(os, TEXT_GRAPHIC, 0);
    text_set_transparent(os, false);
    os->cpu->hl = 0;
    os->cpu->de = FARTHEST;
    os_spend(os, 80);
    push_entry(os, TXT_VDU_ENABLE);
    os_jump_to_entry(os, TXT_WIN_ENABLE);
}

static void txt_reset(CpcOs *os) {
    os_reset_indirections(os, TXT_DRAW_CURSOR, TXT_OUT_ACTION);
    text_reset_controls(os);
    os_spend(os, 720);
}

static void txt_initialise(CpcOs *os) {
    txt_reset(os);
    text_set_byte(os, TEXT_HAS_MATRICES, 0);
    push_step(os, TEXT_STEP_COPY_STREAM);
    reset_stream(os, DEFAULT_PEN, DEFAULT_PAPER);
}

static void copy_to_all_streams(CpcOs *os) {
    for (unsigned stream = 0; stream < STREAMS; stream++) {
        copy_stream(os, stream_address(os, stream), text_cell(os, TEXT_ROW));
    }
    os_write(os, stream_number_cell(os), 0);
}

/* A change of mode goes through the streams twice, from the last to the first. In between, their
 * pens and papers are plain numbers. */

static void leave_mode_in(CpcOs *os, unsigned stream) {
    select_stream(os, stream);
    push_step(os, TEXT_STEP_DECODE_STREAM);
    jump_to_indirection(os, TXT_UNDRAW_CURSOR);
}

void text_leave_mode(CpcOs *os) {
    leave_mode_in(os, STREAMS - 1);
}

static void decode_stream(CpcOs *os) {
    text_set_byte(os, TEXT_PEN, screen_decode_ink(os, text_byte(os, TEXT_PEN)));
    text_set_byte(os, TEXT_PAPER, screen_decode_ink(os, text_byte(os, TEXT_PAPER)));
    os_spend(os, 2 * SCREEN_DECODE_TIME + 40);
    if (text_stream(os) > 0) {
        leave_mode_in(os, text_stream(os) - 1);
    }
}

void text_enter_mode(CpcOs *os, unsigned stream_to_select) {
    os_push(os, stream_to_select);
    os_push(os, STREAMS);
    push_step(os, TEXT_STEP_RESET_STREAMS);
}

static void reset_streams(CpcOs *os) {
    unsigned left = os_pop(os);
    if (left == 0) {
        select_stream(os, os_pop(os));
        return;
    }
    select_stream(os, left - 1);
    os_push(os, left - 1);
    push_step(os, TEXT_STEP_RESET_STREAMS);
    reset_stream(os, text_byte(os, TEXT_PEN), text_byte(os, TEXT_PAPER));
}

void os_install_text(CpcOs *os) {
    static const OsRow entries[] = {
        {TXT_INITIALISE, txt_initialise}, {TXT_RESET, txt_reset},
        {TXT_STR_SELECT, txt_str_select}, {TXT_SWAP_STREAMS, txt_swap_streams},
        {TXT_WIN_ENABLE, txt_win_enable}, {TXT_GET_WINDOW, txt_get_window},
        {TXT_SET_PEN, txt_set_pen},       {TXT_GET_PEN, txt_get_pen},
        {TXT_SET_PAPER, txt_set_paper},   {TXT_GET_PAPER, txt_get_paper},
        {TXT_INVERSE, txt_inverse},
    };
    static const OsRow steps[] = {
        {TEXT_STEP_SET_PEN, set_pen},
        {TEXT_STEP_SET_PAPER, set_paper},
        {TEXT_STEP_SWAP_INKS, swap_inks},
        {TEXT_STEP_COPY_STREAM, copy_to_all_streams},
        {TEXT_STEP_RESET_PEN, reset_pen},
        {TEXT_STEP_RESET_WINDOW, reset_window},
        {TEXT_STEP_DECODE_STREAM, decode_stream},
        {TEXT_STEP_RESET_STREAMS, reset_streams},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    text_install_cursor(os);
    text_install_characters(os);
    text_install_controls(os);
}
