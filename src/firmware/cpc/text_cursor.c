/* The text VDU: the cursor's position and blob, and rolling the window to keep it inside. */
#include "firmware/cpc/text.h"

/* The rolls are also what B holds for the screen pack. */
typedef enum Roll { ROLL_DOWN = 0, ROLL_NONE = 1, ROLL_UP = 0xFF } Roll;

typedef struct Place {
    uint8_t column, row;
} Place;

/* Positions wrap round at 256, so what lies up to 128 before another is less. */
static bool is_less(unsigned a, unsigned b) {
    return ((a - b) & 0x80) != 0;
}

static Roll bring_into_window(CpcOs *os, Place *place) {
    uint8_t left = text_byte(os, TEXT_LEFT);
    uint8_t right = text_byte(os, TEXT_RIGHT);
    if (is_less(right, place->column)) {
        *place = (Place){left, (uint8_t)(place->row + 1)};
    }
    if (!is_less(left - 1U, place->column)) {
        *place = (Place){right, (uint8_t)(place->row - 1)};
    }
    os_spend(os, 40);
    if (!is_less(text_byte(os, TEXT_TOP) - 1U, place->row)) {
        place->row = text_byte(os, TEXT_TOP);
        return ROLL_DOWN;
    }
    if (is_less(text_byte(os, TEXT_BOTTOM), place->row)) {
        place->row = text_byte(os, TEXT_BOTTOM);
        return ROLL_UP;
    }
    return ROLL_NONE;
}

/* Keeps all registers. */
static void settle_cursor(CpcOs *os) {
    Z80 *cpu = os->cpu;
    Place place = {text_byte(os, TEXT_COLUMN), text_byte(os, TEXT_ROW)};
    Roll roll = bring_into_window(os, &place);
    text_set_byte(os, TEXT_COLUMN, place.column);
    text_set_byte(os, TEXT_ROW, place.row);
    os_spend(os, 24);
    if (roll == ROLL_NONE) {
        return;
    }
    text_set_byte(os, TEXT_ROLL_COUNT,
                  (uint8_t)(text_byte(os, TEXT_ROLL_COUNT) + (roll == ROLL_UP ? -1 : 1)));
    keep_registers(os);
    cpu->a = text_byte(os, TEXT_PAPER);
    cpu->b = (uint8_t)roll;
    cpu->hl = text_word(os, TEXT_TOP);
    cpu->de = text_word(os, TEXT_BOTTOM);
    os_spend(os, 65);
    os_jump_to_entry(os, text_byte(os, TEXT_PARTIAL) ? SCR_SW_ROLL : SCR_HW_ROLL);
}

/* The blob. Drawing and undrawing are the same inversion. */

static bool cursor_is_shown(CpcOs *os) {
    return (text_byte(os, TEXT_STATE) & (TEXT_CURSOR_DISABLED | TEXT_CURSOR_OFF)) == 0;
}

static void txt_place_cursor(CpcOs *os) {
    push_step(os, TEXT_STEP_INVERT_CURSOR);
    settle_cursor(os);
}

static void invert_cursor(CpcOs *os) {
    screen_invert_character(os, text_byte(os, TEXT_COLUMN), text_byte(os, TEXT_ROW),
                            text_byte(os, TEXT_PEN) ^ text_byte(os, TEXT_PAPER));
    os_spend(os, 40);
}

static void txt_draw_cursor(CpcOs *os) {
    os_spend(os, 10);
    if (cursor_is_shown(os)) {
        txt_place_cursor(os);
    }
}

/* Keeps all registers. */
static void call_cursor_indirection(CpcOs *os, OsEntry indirection) {
    os_spend(os, 6);
    if (os_is_patched(os, indirection)) {
        keep_af(os);
        os_jump_to_entry(os, indirection);
    } else {
        txt_draw_cursor(os);
    }
}

static void draw_cursor(CpcOs *os) {
    call_cursor_indirection(os, TXT_DRAW_CURSOR);
}

static void undraw_cursor_before(CpcOs *os, unsigned step) {
    push_step(os, step);
    call_cursor_indirection(os, TXT_UNDRAW_CURSOR);
}

void text_without_cursor(CpcOs *os, unsigned step) {
    push_step(os, TEXT_STEP_DRAW_CURSOR);
    undraw_cursor_before(os, step);
}

void text_at_cursor(CpcOs *os, unsigned step) {
    push_step(os, TEXT_STEP_DRAW_CURSOR);
    push_step(os, step);
    undraw_cursor_before(os, TEXT_STEP_SETTLE_CURSOR);
}

/* The position. */

void text_move_cursor(CpcOs *os, uint16_t position) {
    os->cpu->hl = position;
    text_without_cursor(os, TEXT_STEP_MOVE_CURSOR);
}

static void move_cursor(CpcOs *os) {
    text_set_word(os, TEXT_ROW, os->cpu->hl);
    os_spend(os, 5);
}

static Place on_screen(CpcOs *os, uint8_t column, uint8_t row) {
    os_spend(os, 15);
    return (Place){(uint8_t)(column + text_byte(os, TEXT_LEFT) - 1),
                   (uint8_t)(row + text_byte(os, TEXT_TOP) - 1)};
}

static void return_place_in_window(CpcOs *os, Place place) {
    os->cpu->h = (uint8_t)(place.column - text_byte(os, TEXT_LEFT) + 1);
    os->cpu->l = (uint8_t)(place.row - text_byte(os, TEXT_TOP) + 1);
    os_spend(os, 38);
}

static void move_to(CpcOs *os, uint8_t column, uint8_t row) {
    text_move_cursor(os, (uint16_t)(column << 8 | row));
}

static void txt_set_cursor(CpcOs *os) {
    Place place = on_screen(os, os->cpu->h, os->cpu->l);
    os_spend(os, 9);
    move_to(os, place.column, place.row);
}

static void txt_set_column(CpcOs *os) {
    move_to(os, on_screen(os, os->cpu->a, 0).column, text_byte(os, TEXT_ROW));
}

static void txt_set_row(CpcOs *os) {
    move_to(os, text_byte(os, TEXT_COLUMN), on_screen(os, 0, os->cpu->a).row);
}

void txt_get_cursor(CpcOs *os) {
    return_place_in_window(os, (Place){text_byte(os, TEXT_COLUMN), text_byte(os, TEXT_ROW)});
    os->cpu->a = text_byte(os, TEXT_ROLL_COUNT);
}

void txt_validate(CpcOs *os) {
    Place place = on_screen(os, os->cpu->h, os->cpu->l);
    Roll roll = bring_into_window(os, &place);
    return_place_in_window(os, place);
    os_set_carry(os, roll == ROLL_NONE);
    if (roll != ROLL_NONE) {
        os->cpu->b = (uint8_t)roll;
    }
    os_spend(os, 15);
}

/* The state. */

static void change_state(CpcOs *os, uint8_t bits, bool set) {
    keep_af(os);
    os->cpu->a = bits;
    os_spend(os, 30);
    if (set) {
        undraw_cursor_before(os, TEXT_STEP_SET_STATE);
    } else {
        text_without_cursor(os, TEXT_STEP_CLEAR_STATE);
    }
}

static void set_state(CpcOs *os) {
    text_set_byte(os, TEXT_STATE, text_byte(os, TEXT_STATE) | os->cpu->a);
}

static void clear_state(CpcOs *os) {
    text_set_byte(os, TEXT_STATE, text_byte(os, TEXT_STATE) & ~(unsigned)os->cpu->a);
}

static void txt_cur_enable(CpcOs *os) {
    change_state(os, TEXT_CURSOR_DISABLED, false);
}

static void txt_cur_disable(CpcOs *os) {
    change_state(os, TEXT_CURSOR_DISABLED, true);
}

static void txt_cur_on(CpcOs *os) {
    change_state(os, TEXT_CURSOR_OFF, false);
}

static void txt_cur_off(CpcOs *os) {
    change_state(os, TEXT_CURSOR_OFF, true);
}

static uint16_t vdu_enabled_cell_of_464(const CpcOs *os) {
    return text_cell(os, TEXT_STATE) + 1;
}

bool text_vdu_enabled(CpcOs *os) {
    return os->model == CPC_464 ? os_read(os, vdu_enabled_cell_of_464(os)) != 0
                                : !(text_byte(os, TEXT_STATE) & TEXT_VDU_DISABLED);
}

/* The cursor goes with it, and an unfinished control code is dropped. */
static void enable_vdu(CpcOs *os, bool enabled) {
    uint8_t bits = TEXT_CURSOR_DISABLED;
    if (os->model == CPC_464) {
        os_write(os, vdu_enabled_cell_of_464(os), enabled ? 0xFF : 0);
    } else {
        bits |= TEXT_VDU_DISABLED;
    }
    text_set_byte(os, TEXT_CONTROL_COUNT, 0);
    os_spend(os, 12);
    change_state(os, bits, !enabled);
}

static void txt_vdu_enable(CpcOs *os) {
    enable_vdu(os, true);
}

static void txt_vdu_disable(CpcOs *os) {
    enable_vdu(os, false);
}

static void txt_ask_state(CpcOs *os) {
    os->cpu->a = text_byte(os, TEXT_STATE) | (text_vdu_enabled(os) ? 0 : TEXT_VDU_DISABLED);
    os_spend(os, 7);
}

void text_install_cursor(CpcOs *os) {
    static const OsRow entries[] = {
        {TXT_SET_COLUMN, txt_set_column},
        {TXT_SET_ROW, txt_set_row},
        {TXT_SET_CURSOR, txt_set_cursor},
        {TXT_GET_CURSOR, txt_get_cursor},
        {TXT_VALIDATE, txt_validate},
        {TXT_CUR_ENABLE, txt_cur_enable},
        {TXT_CUR_DISABLE, txt_cur_disable},
        {TXT_CUR_ON, txt_cur_on},
        {TXT_CUR_OFF, txt_cur_off},
        {TXT_PLACE_CURSOR, txt_place_cursor},
        {TXT_REMOVE_CURSOR, txt_place_cursor},
        {TXT_DRAW_CURSOR, txt_draw_cursor},
        {TXT_UNDRAW_CURSOR, txt_draw_cursor},
        {TXT_VDU_ENABLE, txt_vdu_enable},
        {TXT_VDU_DISABLE, txt_vdu_disable},
        {TXT_ASK_STATE, txt_ask_state},
    };
    static const OsRow steps[] = {
        {TEXT_STEP_DRAW_CURSOR, draw_cursor},     {TEXT_STEP_SETTLE_CURSOR, settle_cursor},
        {TEXT_STEP_INVERT_CURSOR, invert_cursor}, {TEXT_STEP_MOVE_CURSOR, move_cursor},
        {TEXT_STEP_SET_STATE, set_state},         {TEXT_STEP_CLEAR_STATE, clear_state},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
