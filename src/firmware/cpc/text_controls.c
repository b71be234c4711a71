/* The text VDU: TXT OUTPUT and the control codes.
 *
 * A table in RAM has three bytes for each code: its number of parameters and its routine. The
 * routine gets the last character in A and C, their count in B, and the buffer of them in HL. */
#include "firmware/cpc/text.h"

enum { CONTROL_CODES = 32, ROW_SIZE = 3, BUFFER_SIZE = 10 };
/* The bits of a row's first byte. The 464's table has only the number. */
enum { PARAMETER_BITS = 0x0F, NEEDS_VDU = 0x80 };
enum { ACKNOWLEDGE = 0x06, ESCAPE = 0x1B };

static uint8_t parameter(CpcOs *os, unsigned number) {
    return os_read(os, os->cpu->hl + number);
}

/* Moving the cursor. */

static void do_nothing(CpcOs *os) {
    os_spend(os, 3);
}

static void settle(CpcOs *os) {
    text_at_cursor(os, TEXT_STEP_NOTHING);
}

static void shift_cursor_by(CpcOs *os, int columns, int rows) {
    os->cpu->d = (uint8_t)columns;
    os->cpu->e = (uint8_t)rows;
    text_at_cursor(os, TEXT_STEP_SHIFT_CURSOR);
}

static void shift_cursor(CpcOs *os) {
    text_set_byte(os, TEXT_COLUMN, text_byte(os, TEXT_COLUMN) + os->cpu->d);
    text_set_byte(os, TEXT_ROW, text_byte(os, TEXT_ROW) + os->cpu->e);
    os_spend(os, 35);
}

static void cursor_left(CpcOs *os) {
    shift_cursor_by(os, -1, 0);
}

static void cursor_right(CpcOs *os) {
    shift_cursor_by(os, 1, 0);
}

static void cursor_down(CpcOs *os) {
    shift_cursor_by(os, 0, 1);
}

static void cursor_up(CpcOs *os) {
    shift_cursor_by(os, 0, -1);
}

static void carriage_return(CpcOs *os) {
    text_at_cursor(os, TEXT_STEP_TO_LEFT_EDGE);
}

static void to_left_edge(CpcOs *os) {
    text_set_byte(os, TEXT_COLUMN, text_byte(os, TEXT_LEFT));
    os_spend(os, 20);
}

static void home(CpcOs *os) {
    text_move_cursor(os, text_word(os, TEXT_TOP));
}

static void locate(CpcOs *os) {
    os->cpu->hl = (uint16_t)(parameter(os, 1) << 8 | parameter(os, 2));
    os_jump_to_entry(os, TXT_SET_CURSOR);
}

/* Clearing. */

static void clear(CpcOs *os, TextCell left, TextCell right, unsigned top, unsigned bottom) {
    Z80 *cpu = os->cpu;
    cpu->a = text_byte(os, TEXT_PAPER);
    cpu->h = text_byte(os, left);
    cpu->d = text_byte(os, right);
    cpu->l = (uint8_t)top;
    cpu->e = (uint8_t)bottom;
    os_spend(os, 25);
    os_jump_to_entry(os, SCR_FILL_BOX);
}

static void clear_in_row(CpcOs *os, TextCell left, TextCell right) {
    clear(os, left, right, text_byte(os, TEXT_ROW), text_byte(os, TEXT_ROW));
}

static void clear_window(CpcOs *os) {
    text_set_word(os, TEXT_ROW, text_word(os, TEXT_TOP));
    clear(os, TEXT_LEFT, TEXT_RIGHT, text_byte(os, TEXT_TOP), text_byte(os, TEXT_BOTTOM));
}

static void clear_character(CpcOs *os) {
    clear_in_row(os, TEXT_COLUMN, TEXT_COLUMN);
}

static void clear_left(CpcOs *os) {
    clear_in_row(os, TEXT_LEFT, TEXT_COLUMN);
}

static void clear_right(CpcOs *os) {
    clear_in_row(os, TEXT_COLUMN, TEXT_RIGHT);
}

/* In the screen's top row the original's count wraps round, and the whole window goes. */
static void clear_above(CpcOs *os) {
    uint8_t above = (uint8_t)(text_byte(os, TEXT_ROW) - 1);
    if (above >= text_byte(os, TEXT_TOP)) {
        clear(os, TEXT_LEFT, TEXT_RIGHT, text_byte(os, TEXT_TOP), above);
    }
}

static void clear_below(CpcOs *os) {
    unsigned row = text_byte(os, TEXT_ROW);
    if (row < text_byte(os, TEXT_BOTTOM)) {
        clear(os, TEXT_LEFT, TEXT_RIGHT, row + 1, text_byte(os, TEXT_BOTTOM));
    }
}

static void txt_clear_window(CpcOs *os) {
    text_without_cursor(os, TEXT_STEP_CLEAR_WINDOW);
}

static void erase_character(CpcOs *os) {
    text_at_cursor(os, TEXT_STEP_CLEAR_CHARACTER);
}

static void erase_start_of_row(CpcOs *os) {
    text_at_cursor(os, TEXT_STEP_CLEAR_LEFT);
}

static void erase_rest_of_row(CpcOs *os) {
    text_at_cursor(os, TEXT_STEP_CLEAR_RIGHT);
}

static void erase_start_of_window(CpcOs *os) {
    push_step(os, TEXT_STEP_CLEAR_ABOVE);
    erase_start_of_row(os);
}

static void erase_rest_of_window(CpcOs *os) {
    push_step(os, TEXT_STEP_CLEAR_BELOW);
    erase_rest_of_row(os);
}

/* Codes that pass their parameters on to an entry. */

static void bell(CpcOs *os) {
    /* All channels, flushed first; period 90, volume 11, 0.2 seconds. */
    static const uint8_t sound[] = {0x87, 0, 0, 90, 0, 0, 11, 20, 0};
    os->cpu->hl = text_cell(os, TEXT_SCRATCH);
    os_write_bytes(os, os->cpu->hl, sound, sizeof sound);
    os_push(os, os->cpu->ix);
    os_call_entry(os, SOUND_QUEUE, TEXT_STEP_END_BELL);
}

static void end_bell(CpcOs *os) {
    os->cpu->ix = os_pop(os);
}

static void set_transparency(CpcOs *os) {
    os->cpu->a &= 1;
    os_jump_to_entry(os, TXT_SET_BACK);
}

static void define_symbol(CpcOs *os) {
    os->cpu->a = parameter(os, 1);
    os->cpu->hl += 2;
    os_jump_to_entry(os, TXT_SET_MATRIX);
}

static void define_window(CpcOs *os) {
    os->cpu->de = (uint16_t)(parameter(os, 2) << 8 | parameter(os, 4));
    os->cpu->hl = (uint16_t)(parameter(os, 1) << 8 | parameter(os, 3));
    os_jump_to_entry(os, TXT_WIN_ENABLE);
}

static void set_ink(CpcOs *os) {
    os->cpu->a = parameter(os, 1);
    os->cpu->b = parameter(os, 2);
    os->cpu->c = parameter(os, 3);
    os_jump_to_entry(os, SCR_SET_INK);
}

static void set_border(CpcOs *os) {
    os->cpu->b = parameter(os, 1);
    os->cpu->c = parameter(os, 2);
    os_jump_to_entry(os, SCR_SET_BORDER);
}

/* The table. */

/* A code is served by an entry, or by a routine at the address that each model's original has. */
typedef struct Control {
    uint8_t parameters;
    OsEntry entry;
    OsRoutine *routine;
    uint16_t addresses[CPC_MODELS];
} Control;

static const Control controls[CONTROL_CODES] = {
    {0, .routine = settle, {0x14E2, 0x150F, 0x1513}},
    {1, .entry = TXT_WR_CHAR},
    {0, .entry = TXT_CUR_DISABLE},
    {0, .entry = TXT_CUR_ENABLE},
    {1, .entry = SCR_SET_MODE},
    {1, .entry = GRA_WR_CHAR},
    {0, .entry = TXT_VDU_ENABLE},
    {0, .routine = bell, {0x14D8, 0x14DD, 0x14E1}},
    {0, .routine = cursor_left, {0x150A, 0x1515, 0x1519}},
    {0, .routine = cursor_right, {0x150F, 0x151A, 0x151E}},
    {0, .routine = cursor_down, {0x1514, 0x151F, 0x1523}},
    {0, .routine = cursor_up, {0x1519, 0x1524, 0x1528}},
    {0, .entry = TXT_CLEAR_WINDOW},
    {0, .routine = carriage_return, {0x1530, 0x153B, 0x153F}},
    {1, .entry = TXT_SET_PAPER},
    {1, .entry = TXT_SET_PEN},
    {0, .routine = erase_character, {0x154F, 0x155A, 0x155E}},
    {0, .routine = erase_start_of_row, {0x158E, 0x1595, 0x1599}},
    {0, .routine = erase_rest_of_row, {0x1584, 0x158B, 0x158F}},
    {0, .routine = erase_start_of_window, {0x156D, 0x1574, 0x1578}},
    {0, .routine = erase_rest_of_window, {0x1556, 0x1561, 0x1565}},
    {0, .entry = TXT_VDU_DISABLE},
    {1, .routine = set_transparency, {0x14E3, 0x14E8, 0x14EC}},
    {1, .entry = SCR_ACCESS},
    {0, .entry = TXT_INVERSE},
    {9, .routine = define_symbol, {0x1504, 0x1509, 0x150D}},
    {4, .routine = define_window, {0x14F8, 0x14FD, 0x1501}},
    {0, .routine = do_nothing, {0x14E2, 0x14E7, 0x14EB}},
    {3, .routine = set_ink, {0x14E8, 0x14ED, 0x14F1}},
    {2, .routine = set_border, {0x14F1, 0x14F6, 0x14FA}},
    {0, .routine = home, {0x152A, 0x1535, 0x1539}},
    {2, .routine = locate, {0x1538, 0x1543, 0x1547}},
};

static unsigned row_of(const CpcOs *os, unsigned code) {
    return text_cell(os, TEXT_CONTROL_TABLE) + code * ROW_SIZE;
}

void text_reset_controls(CpcOs *os) {
    text_set_byte(os, TEXT_CONTROL_COUNT, 0);
    for (unsigned code = 0; code < CONTROL_CODES; code++) {
        const Control *control = &controls[code];
        unsigned row = row_of(os, code);
        bool always = os->model == CPC_464 || code == ACKNOWLEDGE || code == ESCAPE;
        os_write(os, row, control->parameters | (always ? 0 : NEEDS_VDU));
        os_write16(os, row + 1,
                   control->routine ? control->addresses[os->model]
                                    : os_address(os->model, control->entry));
    }
}

static void txt_get_controls(CpcOs *os) {
    os->cpu->hl = text_cell(os, TEXT_CONTROL_TABLE);
    os_spend(os, 6);
}

static void end_control(CpcOs *os) {
    text_set_byte(os, TEXT_CONTROL_COUNT, 0);
    os_spend(os, 8);
}

static void gather_control(CpcOs *os, unsigned count) {
    Z80 *cpu = os->cpu;
    uint16_t buffer = text_cell(os, TEXT_CONTROL_BUFFER);
    os_write(os, buffer + count, cpu->a);
    text_set_byte(os, TEXT_CONTROL_COUNT, count + 1);
    unsigned row = row_of(os, os_read(os, buffer));
    os_spend(os, 45);
    if (count < (os_read(os, row) & PARAMETER_BITS)) {
        return;
    }
    push_step(os, TEXT_STEP_END_CONTROL);
    if (!(os_read(os, row) & NEEDS_VDU) || text_vdu_enabled(os)) {
        cpu->b = (uint8_t)(count + 1);
        cpu->c = cpu->a;
        cpu->de = os_read16(os, row + 1);
        cpu->hl = buffer;
        os_spend(os, 30);
        os_jump(os, cpu->de);
    }
}

static void txt_out_action(CpcOs *os) {
    unsigned count = text_byte(os, TEXT_CONTROL_COUNT);
    os_spend(os, 25);
    if (text_byte(os, TEXT_GRAPHIC)) {
        os_jump_to_entry(os, GRA_WR_CHAR);
    } else if (count >= BUFFER_SIZE) {
        end_control(os);
    } else if (count == 0 && os->cpu->a >= CONTROL_CODES) {
        os_jump_to_entry(os, TXT_WR_CHAR);
    } else {
        gather_control(os, count);
    }
}

static void txt_output(CpcOs *os) {
    keep_registers(os);
    os_spend(os, 38);
    jump_to_indirection(os, TXT_OUT_ACTION);
}

void text_install_controls(CpcOs *os) {
    static const OsRow entries[] = {
        {TXT_OUTPUT, txt_output},
        {TXT_OUT_ACTION, txt_out_action},
        {TXT_GET_CONTROLS, txt_get_controls},
        {TXT_CLEAR_WINDOW, txt_clear_window},
    };
    static const OsRow steps[] = {
        {TEXT_STEP_END_CONTROL, end_control},
        {TEXT_STEP_END_BELL, end_bell},
        {TEXT_STEP_NOTHING, do_nothing},
        {TEXT_STEP_SHIFT_CURSOR, shift_cursor},
        {TEXT_STEP_TO_LEFT_EDGE, to_left_edge},
        {TEXT_STEP_CLEAR_WINDOW, clear_window},
        {TEXT_STEP_CLEAR_CHARACTER, clear_character},
        {TEXT_STEP_CLEAR_LEFT, clear_left},
        {TEXT_STEP_CLEAR_RIGHT, clear_right},
        {TEXT_STEP_CLEAR_ABOVE, clear_above},
        {TEXT_STEP_CLEAR_BELOW, clear_below},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    /* On the 464, code 0 shares the routine of ESCAPE, and so does nothing. */
    for (unsigned code = os->model == CPC_464; code < CONTROL_CODES; code++) {
        if (controls[code].routine) {
            os_install_at(os, controls[code].addresses[os->model], controls[code].routine);
        }
    }
}
