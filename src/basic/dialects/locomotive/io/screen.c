/* The statements and functions of the text screen and its inks, and SPEED. */
#include "basic/dialects/locomotive/io/parts.h"

static void window_or_swap(Basic *basic) {
    bool swap = basic_accept(basic, LOCO_TOKEN_SWAP);
    loco_begin_form(basic, swap ? FORM_WINDOW_SWAP : FORM_WINDOW_STREAM);
}

static void set_window(Basic *basic) {
    Z80 *cpu = loco_cpu(basic);
    cpu->h = (uint8_t)(loco_argument(basic, 0) - 1);
    cpu->d = (uint8_t)(loco_argument(basic, 1) - 1);
    cpu->l = (uint8_t)(loco_argument(basic, 2) - 1);
    cpu->e = (uint8_t)(loco_argument(basic, 3) - 1);
    loco_call_plainly(basic);
}

static void swap_windows(Basic *basic) {
    loco_cpu(basic)->c = (uint8_t)loco_argument(basic, 0);
    loco_cpu(basic)->b = (uint8_t)loco_argument(basic, 1);
    loco_call_plainly(basic);
}

static void set_tag(Basic *basic) {
    loco_cpu(basic)->a = UINT8_MAX;
    loco_call_plainly(basic);
}

static void clear_tag(Basic *basic) {
    loco_cpu(basic)->a = 0;
    loco_call_plainly(basic);
}

/* With one colour it does not flash. */
static void call_with_colours(Basic *basic, unsigned first) {
    uint16_t colour = loco_argument(basic, first);
    loco_cpu(basic)->b = (uint8_t)colour;
    loco_cpu(basic)->c = (uint8_t)loco_argument_or(basic, first + 1, colour);
    loco_call_plainly(basic);
}

static void set_ink(Basic *basic) {
    loco_cpu(basic)->a = (uint8_t)loco_argument(basic, 0);
    call_with_colours(basic, 1);
}

static void set_border(Basic *basic) {
    call_with_colours(basic, 0);
}

static void read_screen(Basic *basic) {
    loco_call_entry(basic, TXT_RD_CHAR, STEP_CHARACTER_COPIED);
}

static void character_copied(Basic *basic) {
    basic_set_text(basic, &loco_cpu(basic)->a, loco_carry(basic));
    basic_return(basic);
}

static void speed(Basic *basic) {
    if (basic_accept(basic, LOCO_TOKEN_INK)) {
        loco_begin_form(basic, FORM_SPEED_INK);
    } else if (basic_accept(basic, LOCO_TOKEN_KEY)) {
        loco_begin_form(basic, FORM_SPEED_KEY);
    } else {
        basic_expect(basic, LOCO_TOKEN_WRITE);
        loco_begin_form(basic, FORM_SPEED_WRITE);
    }
}

/* 1000 or 2000 baud: the microseconds of half a zero bit, and the precompensation. */
static void set_tape_speed(Basic *basic) {
    bool fast = loco_argument(basic, 0) != 0;
    loco_cpu(basic)->hl = fast ? 167 : 334;
    loco_cpu(basic)->a = fast ? 50 : 25;
    loco_call_plainly(basic);
}

void loco_install_screen(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_MODE, "3", loco_call_with_byte, SCR_SET_MODE},
        {LOCO_TOKEN_INK, "16,32[32", set_ink, SCR_SET_INK},
        {LOCO_TOKEN_BORDER, "32[32", set_border, SCR_SET_BORDER},
        {LOCO_TOKEN_FRAME, NULL, loco_call_plainly, MC_WAIT_FLYBACK},
        {LOCO_TOKEN_CLS, "#", loco_on_window, FORM_CLS},
        {FORM_CLS, NULL, loco_call_plainly, TXT_CLEAR_WINDOW},
        {LOCO_TOKEN_LOCATE, "#", loco_on_window, FORM_LOCATE},
        {FORM_LOCATE, "n,n", loco_call_with_pair, TXT_SET_CURSOR},
        {LOCO_TOKEN_WINDOW, NULL, window_or_swap, 0},
        {FORM_WINDOW_STREAM, "#", loco_on_window, FORM_WINDOW},
        {FORM_WINDOW, "n,n,n,n", set_window, TXT_WIN_ENABLE},
        {FORM_WINDOW_SWAP, "8[8", swap_windows, TXT_SWAP_STREAMS},
        {LOCO_TOKEN_PEN, "#", loco_on_window, FORM_PEN},
        {FORM_PEN, "?16", loco_call_with_byte, TXT_SET_PEN | THEN(FORM_TEXT_BACKGROUND)},
        {FORM_TEXT_BACKGROUND, "[2", loco_call_with_byte, TXT_SET_BACK},
        {LOCO_TOKEN_PAPER, "#", loco_on_window, FORM_PAPER},
        {FORM_PAPER, "16", loco_call_with_byte, TXT_SET_PAPER},
        {LOCO_TOKEN_CURSOR, "#", loco_on_window, FORM_SYSTEM_CURSOR},
        {FORM_SYSTEM_CURSOR, "?2", loco_call_with_byte,
         TXT_CUR_ON | IF_ZERO(TXT_CUR_OFF) | THEN(FORM_USER_CURSOR)},
        {FORM_USER_CURSOR, "[2", loco_call_with_byte, TXT_CUR_ENABLE | IF_ZERO(TXT_CUR_DISABLE)},
        {LOCO_TOKEN_TAG, "#", loco_on_window, FORM_TAG},
        {FORM_TAG, NULL, set_tag, TXT_SET_GRAPHIC},
        {LOCO_TOKEN_TAGOFF, "#", loco_on_window, FORM_TAGOFF},
        {FORM_TAGOFF, NULL, clear_tag, TXT_SET_GRAPHIC},
        {LOCO_FUNCTION_COPYCHR, NULL, loco_stream_function, FORM_COPYCHR},
        {FORM_COPYCHR, "8)", loco_on_stream, FORM_READ_SCREEN},
        {FORM_READ_SCREEN, NULL, read_screen, 0},
        {LOCO_TOKEN_SPEED, NULL, speed, 0},
        {FORM_SPEED_INK, "n,n", loco_call_with_pair, SCR_SET_FLASHING},
        {FORM_SPEED_KEY, "n,n", loco_call_with_pair, KM_SET_DELAY},
        {FORM_SPEED_WRITE, "2", set_tape_speed, CAS_SET_SPEED},
    };
    static const BasicStep steps[] = {{STEP_CHARACTER_COPIED, character_copied, false}};
    INSTALL_PART(basic, forms, steps);
}
