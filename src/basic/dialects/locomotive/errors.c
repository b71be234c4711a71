/* Errors and warnings, their messages, and the statements that handle them. */
#include "basic/dialects/locomotive/core.h"

#include <stdio.h>

enum { MESSAGE_SIZE = 48, ALREADY_REPORTED = 0x80 };

static const char *message_of(unsigned code) {
    static const char *const messages[] = {
        "Unknown error",
        "Unexpected NEXT",
        "Syntax error",
        "Unexpected RETURN",
        "DATA exhausted",
        "Improper argument",
        "Overflow",
        "Memory full",
        "Line does not exist",
        "Subscript out of range",
        "Array already dimensioned",
        "Division by zero",
        "Invalid direct command",
        "Type mismatch",
        "String space full",
        "String too long",
        "String expression too complex",
        "Cannot CONTinue",
        "Unknown user function",
        "RESUME missing",
        "Unexpected RESUME",
        "Direct command found",
        "Operand missing",
        "Line too long",
        "EOF met",
        "File type error",
        "NEXT missing",
        "File already open",
        "Unknown command",
        "WEND missing",
        "Unexpected WEND",
        "File not open",
        "Broken in",
    };
    return messages[code < COUNT_OF(messages) ? code : 0];
}

void loco_abandon_statement(Basic *basic) {
    loco_unwind(basic);
    loco_set16(basic, CELL_STACK_TOP, loco_get16(basic, CELL_STATEMENT_STACK_TOP));
    loco_set16(basic, CELL_LAST_PARAMETER, 0);
    loco_set16(basic, CELL_VISIBLE_PARAMETER, 0);
    loco_reset_temporaries(basic);
    loco_set(basic, CELL_OUTPUT_STREAM, 0);
    loco_set(basic, CELL_INPUT_STREAM, 0);
}

void loco_raise_error(Basic *basic, uint8_t code) {
    uint16_t statement = loco_get16(basic, CELL_STATEMENT);
    uint16_t handler = loco_get16(basic, CELL_ERROR_HANDLER);
    if (code != LOCO_BROKEN_IN) {
        loco_set(basic, CELL_DERR, 0);
    }
    loco_set(basic, CELL_ERR, code);
    loco_set16(basic, CELL_ERROR_LINE, loco_get16(basic, CELL_LINE));
    loco_set16(basic, CELL_ERROR_POSITION, statement);
    loco_note_continuation(basic, statement);
    loco_abandon_statement(basic);
    loco_spend(basic, 250);
    if (handler == 0 || loco_in_direct_mode(basic) || loco_get(basic, CELL_IN_ERROR_HANDLER)) {
        basic_goto(basic, STEP_UNHANDLED_ERROR);
        return;
    }
    loco_set(basic, CELL_IN_ERROR_HANDLER, LOCO_FLAG_SET);
    basic->text = (uint16_t)(handler - 1);
    loco_cpu(basic)->a = 0;
    loco_call_entry(basic, TXT_STR_SELECT, STEP_RUN_ON);
}

static void write_message(Basic *basic, const char *message) {
    char text[MESSAGE_SIZE];
    uint16_t line = loco_get16(basic, CELL_LINE);
    if (line != 0) {
        (void)snprintf(text, sizeof text, "%s in %u", message, basic_read16(basic, line));
    }
    basic_push_return(basic, STEP_READY);
    loco_write_text(basic, line != 0 ? text : message);
}

static void report_error(Basic *basic) {
    loco_set(basic, CELL_IN_ERROR_HANDLER, 0);
    loco_set(basic, CELL_AUTO_ON, 0);
    if (loco_get(basic, CELL_ERR) == LOCO_BROKEN_IN &&
        loco_get(basic, CELL_DERR) & ALREADY_REPORTED) {
        basic_goto(basic, STEP_READY);
    } else {
        basic_call(basic, loco_reset_console, STEP_ERROR_MESSAGE);
    }
}

static void write_error_message(Basic *basic) {
    write_message(basic, message_of(loco_get(basic, CELL_ERR)));
}

static void report_break(Basic *basic) {
    basic_call(basic, loco_reset_console, STEP_BREAK_TEXT);
}

static void write_break_message(Basic *basic) {
    write_message(basic, "Break");
}

/* A warning goes to stream 0. The stream that it interrupts waits on the stack, as BASIC and as the
 * firmware know it. */

void loco_push_warning(Basic *basic, uint8_t code) {
    basic_push8(basic, code);
    basic_push_return(basic, STEP_WARN);
}

static void select_warning_stream(Basic *basic) {
    loco_cpu(basic)->a = 0;
    loco_call_entry(basic, TXT_STR_SELECT, STEP_WARNING_STREAM_SELECTED);
}

static void write_warning(Basic *basic) {
    char text[MESSAGE_SIZE];
    (void)snprintf(text, sizeof text, "%s\n", message_of(basic_pop8(basic)));
    loco_push_call(basic, (LocoCall){TXT_STR_SELECT, .a = loco_cpu(basic)->a});
    basic_push8(basic, loco_get(basic, CELL_OUTPUT_STREAM));
    loco_set(basic, CELL_OUTPUT_STREAM, 0);
    basic_push_return(basic, STEP_WARNED);
    loco_write_text(basic, text);
}

static void restore_stream(Basic *basic) {
    loco_set(basic, CELL_OUTPUT_STREAM, basic_pop8(basic));
    basic_return(basic);
}

/* Statements and functions. */

static void error_statement(Basic *basic) {
    loco_set(basic, CELL_DERR, 0);
    basic_fail(basic, (uint8_t)loco_argument(basic, 0));
}

void loco_on_error_statement(Basic *basic) {
    basic_expect(basic, LOCO_TOKEN_GOTO);
    loco_set16(basic, CELL_ERROR_HANDLER, loco_require_line(basic, loco_take_line(basic)));
    basic_return(basic);
}

/* Within the handler, it has the error reported after all. */
static void remove_handler(Basic *basic) {
    loco_set16(basic, CELL_ERROR_HANDLER, 0);
    if (loco_get(basic, CELL_IN_ERROR_HANDLER)) {
        loco_set16(basic, CELL_LINE, loco_get16(basic, CELL_ERROR_LINE));
        basic_goto(basic, STEP_UNHANDLED_ERROR);
    } else {
        basic_return(basic);
    }
}

static void resume_statement(Basic *basic) {
    bool skips = basic_accept(basic, LOCO_TOKEN_NEXT);
    uint16_t target = skips || loco_at_end(basic) ? 0 : loco_take_target(basic);
    loco_expect_end(basic);
    if (!loco_get(basic, CELL_IN_ERROR_HANDLER)) {
        basic_fail(basic, LOCO_UNEXPECTED_RESUME);
        return;
    }
    loco_set(basic, CELL_IN_ERROR_HANDLER, 0);
    loco_set(basic, CELL_ERR, 0);
    loco_set16(basic, CELL_LINE, loco_get16(basic, CELL_ERROR_LINE));
    basic->text = target != 0 ? target : loco_get16(basic, CELL_ERROR_POSITION);
    if (skips) {
        basic->text++;
        loco_skip_statement(basic);
    }
    basic_drop_return(basic);
    basic_goto(basic, skips || target != 0 ? STEP_STATEMENT_DONE : STEP_STATEMENT);
}

static void give_error_number(Basic *basic) {
    loco_set_integer(basic, loco_get(basic, loco_form_data(basic)));
    basic_return(basic);
}

void loco_install_errors(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_ERROR, "n.", error_statement, 0},
        {LOCO_TOKEN_ON_ERROR_GOTO_0, NULL, remove_handler, 0},
        {LOCO_TOKEN_RESUME, NULL, resume_statement, 0},
        {LOCO_FUNCTION_ERR, NULL, give_error_number, CELL_ERR},
        {LOCO_FUNCTION_DERR, NULL, give_error_number, CELL_DERR},
    };
    static const BasicStep steps[] = {
        {STEP_ERROR_MESSAGE, write_error_message, false},
        {STEP_BREAK_TEXT, write_break_message, false},
        {STEP_WARN, select_warning_stream, false},
        {STEP_WARNING_STREAM_SELECTED, write_warning, false},
        {STEP_WARNED, restore_stream, false},
    };
    const LocoPlaces *places = &loco_of(basic)->layout.places;
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
    basic_install_step(basic, (BasicStep){STEP_UNHANDLED_ERROR, report_error, true},
                       places->unhandled_error);
    basic_install_step(basic, (BasicStep){STEP_BREAK_MESSAGE, report_break, true},
                       places->break_message);
}
