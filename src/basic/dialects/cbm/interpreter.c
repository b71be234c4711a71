/* From one statement to the next, starting and stopping a program, and errors. */
#include "basic/control.h"
#include "basic/dialects/cbm/routines.h"

enum { EMPTY_STACK = 0xFA, PROGRESS_MESSAGES = 0x80, LAST_CHARACTER_MARK = 0x80 };

void cbm_run_numbered_statement(Basic *basic) {
    unsigned number = cbm_cpu(basic)->a;
    if (number <= CBM_TOKEN_NEW - CBM_TOKEN_END) {
        uint16_t routine = basic_read16(basic, cbm_rom(basic, ROM_STATEMENTS) + 2 * number);
        basic_spend(basic, 20);
        basic_advance(basic);
        cbm_chrgot(basic);
        basic_jump(basic, (uint16_t)(routine + 1));
    } else {
        basic_expect(basic, CBM_TOKEN_GO);
        basic_expect(basic, CBM_TOKEN_TO);
        basic_goto_statement(basic);
    }
}

void cbm_run_token_in_a(Basic *basic) {
    if (cbm_cpu(basic)->a < CBM_TOKEN_END) {
        cbm_let_statement(basic);
    } else {
        cbm_cpu(basic)->a -= CBM_TOKEN_END;
        cbm_run_numbered_statement(basic);
    }
}

void cbm_run_statement_in_a(Basic *basic) {
    if (cbm_flag(basic, M6502_ZERO)) {
        basic_return(basic);
    } else {
        cbm_run_token_in_a(basic);
    }
}

void cbm_run_statement(Basic *basic) {
    basic_spend(basic, 30);
    cbm_chrgot(basic);
    cbm_run_statement_in_a(basic);
}

void cbm_statement_started(Basic *basic) {
    basic_spend(basic, 18);
    basic_call(basic, cbm_run_statement_in_a, STEP_STATEMENT_DONE);
}

void cbm_statement(Basic *basic) {
    if (cbm_chrget(basic, STEP_STATEMENT_STARTED)) {
        cbm_statement_started(basic);
    }
}

void cbm_statement_vector(Basic *basic) {
    cbm_jump_through(basic, RAM_STATEMENT_VECTOR);
}

/* The cursor is on the colon or the line end behind a statement. */
void cbm_pass_statement_end(Basic *basic) {
    basic_spend(basic, 36);
    if (!cbm_cursor_in_buffer(basic)) {
        basic_write16(basic, ZP_STATEMENT, basic->text);
    }
    uint8_t separator = basic_read(basic, basic->text);
    if (separator == 0) {
        unsigned line = basic->text + 1U;
        if (basic_read(basic, line + LINE_LINK_PAGE) == 0) {
            basic_goto(basic, STEP_READY);
            return;
        }
        cbm_copy_word(basic, ZP_LINE, line + LINE_NUMBER);
        basic->text += LINE_TEXT;
        basic_spend(basic, 37);
    } else if (separator != ':') {
        basic_fail(basic, CBM_SYNTAX);
    }
    cbm_statement_vector(basic);
}

void cbm_check_stop_key(Basic *basic) {
    basic_spend(basic, 12);
    basic_call_address(basic, CALL_STOP, STEP_STOP);
}

void cbm_next_statement(Basic *basic) {
    const CbmBasicLayout *layout = cbm_of(basic)->layout;
    if (LIKELY(basic_read16(basic, RAM_STOP_VECTOR) == layout->stop_routine &&
               basic_read(basic, ZP_STOP_ROW) != layout->stop_row)) {
        basic_spend(basic, 44);
        cbm_pass_statement_end(basic);
    } else {
        basic_call(basic, cbm_check_stop_key, STEP_STOP_KEY_CHECKED);
    }
}

/* The zero flag says that the statement ends here, or that the key is down. If not, returning has
 * the rest of the statement reported as a syntax error. */
static void end_program(Basic *basic, bool says_break) {
    basic_spend(basic, 13);
    if (!cbm_flag(basic, M6502_ZERO)) {
        basic_return(basic);
        return;
    }
    if (!cbm_in_direct_mode(basic)) {
        basic_write16(basic, ZP_STATEMENT, basic->text);
        cbm_copy_word(basic, ZP_STOPPED_LINE, ZP_LINE);
    }
    basic_drop_return(basic);
    cbm_set_ay(basic, cbm_rom(basic, ROM_BREAK_TEXT));
    basic_goto(basic, says_break ? STEP_PRINT_MESSAGE_AND_LINE : STEP_READY);
}

void cbm_stop_statement(Basic *basic) {
    end_program(basic, cbm_flag(basic, M6502_CARRY));
}

void cbm_end_statement(Basic *basic) {
    end_program(basic, false);
}

void cbm_cont_statement(Basic *basic) {
    if (cbm_flag(basic, M6502_ZERO)) {
        if (basic_read(basic, ZP_STATEMENT + 1) == 0) {
            basic_fail(basic, CBM_CANNOT_CONTINUE);
            return;
        }
        basic->text = basic_read16(basic, ZP_STATEMENT);
        cbm_copy_word(basic, ZP_LINE, ZP_STOPPED_LINE);
    }
    basic_return(basic);
}

void cbm_run_command(Basic *basic) {
    bool from_start = cbm_flag(basic, M6502_ZERO);
    cbm_cpu(basic)->a = 0;
    basic_call_address(basic, CALL_SETMSG,
                       from_start ? STEP_RUN_SILENCED : STEP_RUN_FROM_LINE_SILENCED);
}

static void clear_to_run_from_line(Basic *basic) {
    basic_call(basic, cbm_clear, STEP_RUN_CLEARED);
}

void cbm_run_from_line(Basic *basic) {
    basic_call(basic, basic_goto_statement, STEP_STATEMENT_DONE);
}

void cbm_new_statement(Basic *basic) {
    if (cbm_flag(basic, M6502_ZERO)) {
        cbm_new(basic);
    } else {
        basic_return(basic);
    }
}

void cbm_new(Basic *basic) {
    uint16_t program = basic_read16(basic, ZP_PROGRAM);
    basic_write16(basic, program, 0);
    basic_write16(basic, ZP_VARIABLES, program + 2U);
    cbm_rewind_and_clear(basic);
}

void cbm_rewind(Basic *basic) {
    basic->text = (uint16_t)(basic_read16(basic, ZP_PROGRAM) - 1);
}

void cbm_rewind_and_clear(Basic *basic) {
    cbm_rewind(basic);
    cbm_clear(basic);
}

void cbm_clr_statement(Basic *basic) {
    if (cbm_flag(basic, M6502_ZERO)) {
        cbm_clear(basic);
    } else {
        basic_return(basic);
    }
}

void cbm_clear(Basic *basic) {
    basic_call_address(basic, CALL_CLALL, STEP_FILES_FORGOTTEN);
}

void cbm_clear_variables(Basic *basic) {
    basic_spend(basic, 40);
    cbm_copy_word(basic, ZP_STRINGS, ZP_MEMORY_TOP);
    cbm_copy_word(basic, ZP_ARRAYS, ZP_VARIABLES);
    cbm_copy_word(basic, ZP_ARRAYS_END, ZP_VARIABLES);
    cbm_restore_and_reset(basic);
}

void cbm_restore(Basic *basic) {
    basic_spend(basic, 19);
    basic_write16(basic, ZP_DATA, basic_read16(basic, ZP_PROGRAM) - 1U);
}

void cbm_restore_and_reset(Basic *basic) {
    cbm_restore(basic);
    cbm_reset_stack(basic);
}

static void empty_stack(Basic *basic) {
    basic_spend(basic, 40);
    basic_flush_stack(basic);
    cbm_cpu(basic)->s = EMPTY_STACK;
    basic_write(basic, ZP_NEXT_TEMPORARY, ZP_TEMPORARIES);
    basic_write(basic, ZP_STATEMENT + 1, 0);
    basic_write(basic, ZP_ONLY_SIMPLE, 0);
}

void cbm_reset_stack(Basic *basic) {
    basic_return(basic);
    empty_stack(basic);
    cbm_cpu(basic)->a = guest6502_test(basic->guest, 0);
}

void cbm_raise(Basic *basic) {
    cbm_jump_through(basic, RAM_ERROR_VECTOR);
}

void cbm_report_error(Basic *basic) {
    uint8_t offset = (uint8_t)(2 * cbm_cpu(basic)->x);
    cbm_copy_word(basic, ZP_POINTER, cbm_rom(basic, ROM_ERROR_TABLE) - 2U + offset);
    cbm_report_error_text(basic);
}

void cbm_report_error_text(Basic *basic) {
    basic_call(basic, cbm_close_channel, STEP_ERROR_CHANNELS_CLEARED);
}

static void start_error_line(Basic *basic) {
    basic_call(basic, cbm_print_line_end, STEP_ERROR_LINE_ENDED);
}

/* Locals: the offset of the next character, and beneath it the character just printed. */
static void print_error_character(Basic *basic, uint8_t character, unsigned next_offset) {
    basic_spend(basic, 25);
    basic_push8(basic, character);
    basic_push8(basic, next_offset);
    cbm_print_character(basic, character & (LAST_CHARACTER_MARK - 1), STEP_ERROR_CHARACTER_PRINTED);
}

static void start_error_text(Basic *basic) {
    print_error_character(basic, '?', 0);
}

static void continue_error_text(Basic *basic) {
    unsigned offset = basic_pop8(basic);
    if (basic_pop8(basic) & LAST_CHARACTER_MARK) {
        cbm_finish_error(basic);
    } else {
        uint8_t character = basic_read(basic, basic_read16(basic, ZP_POINTER) + offset);
        print_error_character(basic, character, offset + 1);
    }
}

void cbm_finish_error(Basic *basic) {
    empty_stack(basic);
    cbm_set_ay(basic, cbm_rom(basic, ROM_ERROR_TEXT));
    basic_goto(basic, STEP_PRINT_MESSAGE_AND_LINE);
}

void cbm_print_message_and_line(Basic *basic) {
    cbm_print_text(basic, cbm_ay(basic), STEP_MESSAGE_PRINTED);
}

static void print_line_of_message(Basic *basic) {
    if (cbm_in_direct_mode(basic)) {
        basic_goto(basic, STEP_READY);
    } else {
        basic_call(basic, cbm_print_in_line, STEP_READY);
    }
}

void cbm_ready(Basic *basic) {
    cbm_print_text(basic, cbm_rom(basic, ROM_READY_TEXT), STEP_READY_PRINTED);
}

static void enable_messages(Basic *basic) {
    cbm_cpu(basic)->a = PROGRESS_MESSAGES;
    basic_call_address(basic, CALL_SETMSG, STEP_MAIN_VECTOR);
}

void cbm_install_interpreter(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_RETURN, basic_return, false},
        {STEP_RUN_SILENCED, cbm_rewind_and_clear, false},
        {STEP_RUN_FROM_LINE_SILENCED, clear_to_run_from_line, false},
        {STEP_FILES_FORGOTTEN, cbm_clear_variables, false},
        {STEP_ERROR_CHANNELS_CLEARED, start_error_line, false},
        {STEP_ERROR_LINE_ENDED, start_error_text, false},
        {STEP_ERROR_CHARACTER_PRINTED, continue_error_text, false},
        {STEP_MESSAGE_PRINTED, print_line_of_message, false},
        {STEP_READY_PRINTED, enable_messages, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
