/* The loop over statements and lines, and the statements that start and stop it. */
#include "basic/dialects/locomotive/core.h"

#include <stdio.h>

/* How the firmware's own KL POLL SYNCHRONOUS begins: it loads the byte that tells of events. */
enum { LOAD_A = 0x3A };

static ALWAYS_INLINE void dispatch(Basic *basic, uint8_t token) {
    if (token >= LOCO_TOKEN_AFTER) {
        loco_spend(basic, 46);
        basic_advance(basic);
        loco_begin_form(basic, token);
    } else if (token <= LOCO_TOKEN_COLON) {
        basic_return(basic);
    } else if (token == LOCO_TOKEN_BAR) {
        loco_rsx_statement(basic);
    } else {
        loco_let_statement(basic);
    }
}

void loco_dispatch(Basic *basic) {
    dispatch(basic, basic_current(basic));
}

static inline void run_statement(Basic *basic) {
    basic_push_return(basic, STEP_STATEMENT_DONE);
    dispatch(basic, basic_advance(basic));
}

static inline void start_statement(Basic *basic) {
    loco_set16(basic, CELL_STATEMENT, basic->text);
    loco_spend(basic, 33);
    if (UNLIKELY(basic_read(basic, loco_of(basic)->layout.pending_events) != 0 ||
                 basic_read(basic, KL_POLL_SYNCHRONOUS) != LOAD_A)) {
        loco_poll_events(basic);
    } else {
        run_statement(basic);
    }
}

static NEVER_INLINE void trace_line(Basic *basic, uint16_t line) {
    char text[sizeof "[65535]"];
    (void)snprintf(text, sizeof text, "[%u]", basic_read16(basic, line));
    basic_push_return(basic, STEP_STATEMENT);
    loco_write_text(basic, text);
}

static void close_files(Basic *basic) {
    basic_call(basic, loco_close_input, STEP_INPUT_ENDED);
}

static void close_output(Basic *basic) {
    basic_call(basic, loco_close_output, STEP_OUTPUT_ENDED);
}

/* With no line, "Ready" lets the sounds play on. */
static void leave_program(Basic *basic) {
    loco_set16(basic, CELL_LINE, 0);
    basic_goto(basic, STEP_READY);
}

static void end_program(Basic *basic) {
    if (loco_in_direct_mode(basic)) {
        basic_goto(basic, STEP_READY);
    } else if (loco_get(basic, CELL_IN_ERROR_HANDLER)) {
        basic_fail(basic, LOCO_RESUME_MISSING);
    } else {
        loco_set16(basic, CELL_CONT_POSITION, 0);
        close_files(basic);
    }
}

static void next_statement(Basic *basic) {
    uint8_t token = basic_current(basic);
    BasicPosition position = {basic->text, 0};
    if (UNLIKELY(token > LOCO_TOKEN_COLON)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
        return;
    }
    if (token == LOCO_TOKEN_LINE_END) {
        if (UNLIKELY(!loco_enter_next_line(basic, &position))) {
            end_program(basic);
            return;
        }
        basic->text = position.text;
        loco_set16(basic, CELL_LINE, position.line);
        loco_spend(basic, 28);
        if (UNLIKELY(loco_get(basic, CELL_TRACING))) {
            trace_line(basic, position.line);
            return;
        }
    }
    start_statement(basic);
}

static void run_on(Basic *basic) {
    loco_unwind(basic);
    next_statement(basic);
}

void loco_note_continuation(Basic *basic, uint16_t position) {
    if (!loco_in_direct_mode(basic)) {
        loco_set16(basic, CELL_CONT_POSITION, position);
        loco_set16(basic, CELL_CONT_LINE, loco_get16(basic, CELL_LINE));
    }
}

/* CONT is to go on behind this statement. */
static void note_next_statement(Basic *basic) {
    BasicPosition position = {basic->text, loco_get16(basic, CELL_LINE)};
    if (position.line == 0) {
        return;
    }
    if (basic_current(basic) == LOCO_TOKEN_LINE_END && !loco_enter_next_line(basic, &position)) {
        loco_set16(basic, CELL_CONT_POSITION, 0);
        return;
    }
    loco_set16(basic, CELL_CONT_POSITION, position.text);
    loco_set16(basic, CELL_CONT_LINE, position.line);
}

static void stop_statement(Basic *basic) {
    note_next_statement(basic);
    basic_goto(basic, STEP_BREAK_MESSAGE);
}

static void end_statement(Basic *basic) {
    note_next_statement(basic);
    close_files(basic);
}

static void cont_statement(Basic *basic) {
    uint16_t position = loco_get16(basic, CELL_CONT_POSITION);
    if (position == 0) {
        basic_fail(basic, LOCO_CANNOT_CONTINUE);
        return;
    }
    basic->text = position;
    loco_set16(basic, CELL_LINE, loco_get16(basic, CELL_CONT_LINE));
    loco_unwind(basic);
    loco_call_entry(basic, SOUND_CONTINUE, STEP_STATEMENT);
}

void loco_run_statement(Basic *basic) {
    uint8_t token = basic_current(basic);
    if (loco_at_end(basic)) {
        basic->text = loco_get16(basic, CELL_PROGRAM_START);
    } else if (token == LOCO_TOKEN_LINE_NUMBER || token == LOCO_TOKEN_LINE_ADDRESS) {
        basic->text = loco_take_target(basic);
    } else {
        loco_run_file(basic);
        return;
    }
    basic_push_return(basic, STEP_RUN_ON);
    basic_goto(basic, STEP_CLEAR);
}

static void set_tracing(Basic *basic) {
    loco_set(basic, CELL_TRACING, loco_form_data(basic));
    basic_return(basic);
}

void loco_install_interpreter(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_STOP, ".", stop_statement, 0},
        {LOCO_TOKEN_END, ".", end_statement, 0},
        {LOCO_TOKEN_CONT, ".", cont_statement, 0},
        {LOCO_TOKEN_RUN, NULL, loco_run_statement, 0},
        {LOCO_TOKEN_TRON, NULL, set_tracing, LOCO_FLAG_SET},
        {LOCO_TOKEN_TROFF, NULL, set_tracing, 0},
    };
    static const BasicStep steps[] = {
        {STEP_RUN_ON, run_on, false},
        {STEP_STATEMENT, start_statement, false},
        {STEP_RUN_STATEMENT, run_statement, false},
        {STEP_STATEMENT_DONE, next_statement, false},
        {STEP_INPUT_ENDED, close_output, false},
        {STEP_OUTPUT_ENDED, leave_program, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
