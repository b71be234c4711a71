/* AFTER, EVERY and ON SQ, and the serving of the kernel's synchronous events between statements.
 *
 * BASIC knows its own events by their routines' addresses, and does their work itself. Such an
 * event counts as running until its subroutine returns, which holds back those of no higher
 * priority. */
#include "basic/dialects/locomotive/core.h"

/* A timer is a ticker's block and an event block; a handler follows each event block. */
enum { EVENT_COUNT = 2, EVENT_CLASS = 3, EVENT_ROUTINE = 4, EVENT_ROM = 6, EVENT_SIZE = 7 };
enum { TICKER_SIZE = 6, SOUND_EVENT_SIZE = 12, TIMER_SIZE = TICKER_SIZE + SOUND_EVENT_SIZE };
enum { TIMERS = 4, CHANNELS = 3, FIRST_TIMER_CLASS = 0x02, SOUND_CLASS = 0x08 };

static uint16_t timer_at(Basic *basic, unsigned number) {
    return (uint16_t)(loco_cell(basic, CELL_TIMERS) + number * TIMER_SIZE);
}

static uint16_t sound_event_at(Basic *basic, unsigned channel) {
    return (uint16_t)(loco_cell(basic, CELL_SOUND_EVENTS) + channel * SOUND_EVENT_SIZE);
}

static void init_event(Basic *basic, unsigned block, unsigned class) {
    basic_write(basic, block + EVENT_COUNT, 0);
    basic_write(basic, block + EVENT_CLASS, class);
    basic_write16(basic, block + EVENT_ROUTINE, basic->addresses[STEP_HANDLER_EVENT]);
    basic_write(basic, block + EVENT_ROM, LOCO_UPPER_ROM_ON);
}

static void init_events(Basic *basic) {
    for (unsigned channel = 0; channel < CHANNELS; channel++) {
        init_event(basic, sound_event_at(basic, channel), SOUND_CLASS);
    }
    for (unsigned timer = 0; timer < TIMERS; timer++) {
        init_event(basic, timer_at(basic, timer) + TICKER_SIZE,
                   (unsigned)FIRST_TIMER_CLASS << timer);
    }
    basic_write16(basic, loco_cell(basic, CELL_BREAK_HANDLER) + LOCO_HANDLER_TARGET, 0);
    loco_spend(basic, 900);
    loco_push_break_switch(basic, true);
    basic_return(basic);
}

void loco_reset_events(Basic *basic) {
    basic_push_return(basic, STEP_INIT_EVENTS);
    loco_push_call(basic, (LocoCall){.entry = KL_SYNC_RESET});
    loco_push_break_switch(basic, false);
    for (unsigned timer = 0; timer < TIMERS; timer++) {
        loco_push_call(basic, (LocoCall){KL_DEL_TICKER, .hl = timer_at(basic, timer)});
    }
    loco_jump_to_entry(basic, SOUND_RESET);
}

/* Serving. */

void loco_poll_events(Basic *basic) {
    basic_call_address(basic, KL_POLL_SYNCHRONOUS, STEP_EVENTS_POLLED);
}

static void ask_for_event(Basic *basic) {
    loco_call_entry(basic, KL_NEXT_SYNC, STEP_EVENT_FOUND);
}

static void follow_poll(Basic *basic) {
    if (loco_carry(basic)) {
        ask_for_event(basic);
    } else {
        basic_goto(basic, STEP_RUN_STATEMENT);
    }
}

void loco_enter_handler(Basic *basic, LocoCallKind kind, uint16_t handler) {
    basic_write16(basic, handler + LOCO_HANDLER_RESUME, loco_get16(basic, CELL_STATEMENT));
    loco_push_call_frame(basic, kind, handler);
    basic->text = basic_read16(basic, handler + LOCO_HANDLER_TARGET);
    loco_spend(basic, 250);
    basic_goto(basic, STEP_RUN_ON);
}

static void serve_event(Basic *basic) {
    uint16_t block = loco_cpu(basic)->hl;
    uint8_t priority = loco_cpu(basic)->a;
    if (!loco_carry(basic)) {
        basic_goto(basic, STEP_RUN_STATEMENT);
        return;
    }
    uint16_t routine = basic_read16(basic, block + EVENT_ROUTINE);
    bool has_handler = routine == basic->addresses[STEP_HANDLER_EVENT];
    if (has_handler && !loco_in_direct_mode(basic)) {
        basic_write(basic, block + EVENT_SIZE + LOCO_HANDLER_PRIORITY, priority);
        loco_enter_handler(basic, LOCO_EVENT_CALL, (uint16_t)(block + EVENT_SIZE));
    } else if (routine == basic->addresses[STEP_BREAK_EVENT]) {
        loco_serve_break(basic, block, priority);
    } else {
        basic_push_return(basic, STEP_NEXT_EVENT);
        loco_push_call(basic, (LocoCall){KL_DONE_SYNC, .a = priority, .hl = block});
        loco_jump_to_entry(basic, KL_DO_SYNC);
    }
}

void loco_leave_handler(Basic *basic, LocoCallKind kind, uint16_t handler) {
    LocoCall done = {KL_DONE_SYNC, .a = basic_read(basic, handler + LOCO_HANDLER_PRIORITY),
                     .hl = (uint16_t)(handler - EVENT_SIZE)};
    basic->text = basic_read16(basic, handler + LOCO_HANDLER_RESUME);
    loco_unwind(basic);
    basic_push_return(basic, STEP_STATEMENT);
    if (kind != LOCO_EVENT_CALL) {
        loco_push_break_switch(basic, true);
        done.hl = loco_get16(basic, CELL_BREAK_EVENT);
    }
    if (done.hl != 0) {
        loco_push_call(basic, done);
    }
    basic_return(basic);
}

/* Statements and functions. */

void loco_take_handler(Basic *basic, unsigned handler) {
    basic_expect(basic, LOCO_TOKEN_GOSUB);
    basic_write16(basic, handler + LOCO_HANDLER_TARGET, loco_take_target(basic));
}

static void start_timer(Basic *basic) {
    uint16_t timer = timer_at(basic, loco_argument(basic, 1) % TIMERS);
    uint16_t ticks = loco_argument(basic, 0);
    bool repeats = loco_form_data(basic);
    loco_take_handler(basic, timer + TICKER_SIZE + EVENT_SIZE);
    loco_push_call(basic,
                   (LocoCall){KL_ADD_TICKER, .bc = repeats ? ticks : 0, .de = ticks, .hl = timer});
    basic_return(basic);
}

static void remain_function(Basic *basic) {
    loco_cpu(basic)->hl = timer_at(basic, loco_argument(basic, 0));
    loco_call_entry(basic, KL_DEL_TICKER, STEP_REMAIN_READ);
}

static void give_remaining_ticks(Basic *basic) {
    loco_set_integer(basic, loco_carry(basic) ? (int16_t)loco_cpu(basic)->de : 0);
    basic_return(basic);
}

/* The lowest of the channels' bits counts. */
static void on_sq_statement(Basic *basic) {
    unsigned bits = loco_argument(basic, 0);
    unsigned channel = 0;
    while (channel < CHANNELS && (bits >> channel & 1) == 0) {
        channel++;
    }
    if (channel == CHANNELS) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    uint16_t block = sound_event_at(basic, channel);
    loco_take_handler(basic, block + EVENT_SIZE);
    loco_push_call(basic, (LocoCall){SOUND_ARM_EVENT, .a = (uint8_t)bits, .hl = block});
    basic_return(basic);
}

static void jump_to_entry(Basic *basic) {
    loco_jump_to_entry(basic, loco_form_data(basic));
}

void loco_install_events(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_AFTER, "p[4", start_timer, false},
        {LOCO_TOKEN_EVERY, "p[4", start_timer, true},
        {LOCO_FUNCTION_REMAIN, "(4)", remain_function, 0},
        {LOCO_TOKEN_ON_SQ, "(b)", on_sq_statement, 0},
        {LOCO_TOKEN_DI, NULL, jump_to_entry, KL_EVENT_DISABLE},
        {LOCO_TOKEN_EI, NULL, jump_to_entry, KL_EVENT_ENABLE},
    };
    static const BasicStep steps[] = {
        {STEP_INIT_EVENTS, init_events, false},    {STEP_EVENTS_POLLED, follow_poll, false},
        {STEP_NEXT_EVENT, ask_for_event, false},   {STEP_EVENT_FOUND, serve_event, false},
        {STEP_HANDLER_EVENT, basic_return, false}, {STEP_REMAIN_READ, give_remaining_ticks, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
