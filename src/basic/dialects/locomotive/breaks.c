/* ESC. Once makes a program pause, and a second time breaks in or calls ON BREAK GOSUB. */
#include "basic/dialects/locomotive/core.h"

/* The key manager puts the mark among the typed keys when it kicks the break event. */
enum { ESCAPE = 0xFC, BREAK_MARK = 0xEF };

void loco_push_break_switch(Basic *basic, bool allowed) {
    loco_set(basic, CELL_BREAK_ALLOWED, allowed);
    if (allowed) {
        loco_push_call(basic, (LocoCall){KM_ARM_BREAK, .bc = LOCO_UPPER_ROM_ON,
                                         .de = basic->addresses[STEP_BREAK_EVENT]});
    } else {
        loco_push_call(basic, (LocoCall){.entry = KM_DISARM_BREAK});
    }
}

/* The pause returns with carry set if it has ended with ESC. Whether a sound was held waits on the
 * stack, and then that outcome. */

static void pause(Basic *basic) {
    loco_call_entry(basic, SOUND_HOLD, STEP_SOUND_HELD);
}

static void await_key(Basic *basic) {
    basic_push8(basic, loco_carry(basic));
    basic_push_return(basic, STEP_PAUSE_KEY_READ);
    loco_push_call(basic, (LocoCall){.entry = KM_WAIT_CHAR});
    loco_jump_to_entry(basic, TXT_CUR_ON);
}

/* Any key but the space bar also counts as typed. */
static void take_pause_key(Basic *basic) {
    uint8_t key = loco_cpu(basic)->a;
    if (key == BREAK_MARK) {
        loco_call_entry(basic, KM_WAIT_CHAR, STEP_PAUSE_KEY_READ);
        return;
    }
    bool held_sound = basic_pop8(basic);
    basic_push8(basic, key == ESCAPE);
    basic_push_return(basic, STEP_PAUSE_OVER);
    if (key != ESCAPE && held_sound) {
        loco_push_call(basic, (LocoCall){.entry = SOUND_CONTINUE});
    }
    if (key != ESCAPE && key != ' ') {
        loco_push_call(basic, (LocoCall){KM_CHAR_RETURN, .a = key});
    }
    loco_jump_to_entry(basic, TXT_CUR_OFF);
}

static void end_pause(Basic *basic) {
    loco_cpu(basic)->f = basic_pop8(basic) ? Z80_CARRY : 0;
    basic_return(basic);
}

static bool has_handler(Basic *basic) {
    return !loco_in_direct_mode(basic) &&
           basic_read16(basic, loco_cell(basic, CELL_BREAK_HANDLER) + LOCO_HANDLER_TARGET) != 0;
}

/* `event` is the block that the handler's RETURN is to end, or 0. */
static void call_handler(Basic *basic, uint16_t event) {
    loco_set16(basic, CELL_BREAK_EVENT, event);
    loco_enter_handler(basic, LOCO_BREAK_CALL, loco_cell(basic, CELL_BREAK_HANDLER));
    loco_call_entry(basic, SOUND_CONTINUE, STEP_RUN_ON);
}

static void break_in(Basic *basic) {
    loco_abandon_statement(basic);
    basic->text = loco_get16(basic, CELL_STATEMENT);
    if (!loco_get(basic, CELL_BREAK_ALLOWED)) {
        basic_push_return(basic, STEP_STATEMENT);
    } else if (has_handler(basic)) {
        basic_push_return(basic, STEP_CALL_BREAK_HANDLER);
    } else {
        loco_note_continuation(basic, basic->text);
        basic_push_return(basic, STEP_BREAK_MESSAGE);
    }
    loco_cpu(basic)->a = 0;
    loco_jump_to_entry(basic, TXT_STR_SELECT);
}

static void call_handler_without_event(Basic *basic) {
    call_handler(basic, 0);
}

/* The event. Its block and the priority that it has interrupted wait on the stack. */

void loco_serve_break(Basic *basic, uint16_t block, uint8_t priority) {
    basic_push16(basic, block);
    basic_push8(basic, priority);
    loco_call_entry(basic, KM_READ_CHAR, STEP_KEY_DROPPED);
}

static void drop_keys_up_to_mark(Basic *basic) {
    if (loco_carry(basic) && loco_cpu(basic)->a != BREAK_MARK) {
        loco_call_entry(basic, KM_READ_CHAR, STEP_KEY_DROPPED);
    } else {
        basic_call(basic, pause, STEP_BREAK_PAUSED);
    }
}

static void end_event(Basic *basic) {
    uint8_t priority = basic_pop8(basic);
    uint16_t block = basic_pop16(basic);
    if (loco_carry(basic) && has_handler(basic)) {
        basic_write(basic, loco_cell(basic, CELL_BREAK_HANDLER) + LOCO_HANDLER_PRIORITY, priority);
        call_handler(basic, block);
        return;
    }
    basic_push_return(basic, loco_carry(basic) ? STEP_BREAK : STEP_NEXT_EVENT);
    loco_push_break_switch(basic, true);
    loco_push_call(basic, (LocoCall){KL_DONE_SYNC, .a = priority, .hl = block});
    basic_return(basic);
}

/* Within a statement. */

void loco_poll_break(Basic *basic) {
    loco_call_entry(basic, KM_READ_CHAR, STEP_BREAK_POLLED);
}

static void look_at_key(Basic *basic) {
    if (loco_carry(basic) && loco_cpu(basic)->a == ESCAPE && loco_get(basic, CELL_BREAK_ALLOWED)) {
        basic_call(basic, pause, STEP_POLL_PAUSED);
    } else {
        basic_return(basic);
    }
}

/* Arming anew takes back the event that the same ESC has kicked. */
static void end_poll(Basic *basic) {
    if (loco_carry(basic)) {
        basic_push_return(basic, STEP_BREAK);
    }
    loco_push_break_switch(basic, true);
    basic_return(basic);
}

static void on_break_statement(Basic *basic) {
    uint16_t handler = loco_cell(basic, CELL_BREAK_HANDLER);
    bool allowed = !basic_accept(basic, LOCO_TOKEN_CONT);
    if (allowed && basic_accept(basic, LOCO_TOKEN_STOP)) {
        basic_write16(basic, handler + LOCO_HANDLER_TARGET, 0);
    } else if (allowed) {
        loco_take_handler(basic, handler);
    }
    loco_push_break_switch(basic, allowed);
    basic_return(basic);
}

void loco_install_breaks(Basic *basic) {
    static const LocoForm on_break = {LOCO_TOKEN_ON_BREAK, NULL, on_break_statement, 0};
    static const BasicStep steps[] = {
        {STEP_BREAK, break_in, false},
        {STEP_CALL_BREAK_HANDLER, call_handler_without_event, false},
        {STEP_BREAK_EVENT, basic_return, false},
        {STEP_KEY_DROPPED, drop_keys_up_to_mark, false},
        {STEP_BREAK_PAUSED, end_event, false},
        {STEP_BREAK_POLLED, look_at_key, false},
        {STEP_POLL_PAUSED, end_poll, false},
        {STEP_SOUND_HELD, await_key, false},
        {STEP_PAUSE_KEY_READ, take_pause_key, false},
        {STEP_PAUSE_OVER, end_pause, false},
    };
    loco_install_forms(basic, &on_break, 1);
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
