/* INPUT, GET and READ, which differ in where their items come from.
 *
 * ZP_INPUT points to the separator before the next item. While an item is read the cursor is there,
 * and its place in the list of variables waits in ZP_SAVED_TEXT. */
#include "basic/control.h"
#include "basic/dialects/cbm/routines.h"

enum { KIND_INPUT = 0x00, KIND_GET = 0x40, KIND_READ = 0x98 };
enum { STATUS_TIMED_OUT = 0x02 };

static bool from_file(Basic *basic) {
    return basic_read(basic, ZP_CHANNEL) != 0;
}

static uint8_t kind(Basic *basic) {
    return basic_read(basic, ZP_INPUT_KIND);
}

static void read_next_variable(Basic *basic) {
    basic_call(basic, cbm_find_variable, STEP_INPUT_VARIABLE_FOUND);
}

static void read_variables(Basic *basic, uint8_t input_kind, uint16_t source) {
    basic_spend(basic, 25);
    basic_write(basic, ZP_INPUT_KIND, input_kind);
    basic_write16(basic, ZP_INPUT, source);
    read_next_variable(basic);
}

void cbm_read_statement(Basic *basic) {
    read_variables(basic, KIND_READ, basic_read16(basic, ZP_DATA));
}

/* The file's number is in X. */
static void select_input(Basic *basic, unsigned resume) {
    basic_expect(basic, ',');
    basic_write(basic, ZP_CHANNEL, cbm_cpu(basic)->x);
    basic_push_return(basic, resume);
    cbm_call_kernal(basic, CALL_CHKIN);
}

static void get_characters(Basic *basic) {
    basic_spend(basic, 50);
    basic_write(basic, RAM_BUFFER + 1, 0);
    basic_push_return(basic, STEP_GET_DONE);
    read_variables(basic, KIND_GET, RAM_BUFFER + 1);
}

void cbm_get_statement(Basic *basic) {
    cbm_refuse_direct_mode(basic);
    if (basic_accept(basic, '#')) {
        basic_call(basic, cbm_evaluate_byte, STEP_GET_FILE_READ);
    } else {
        get_characters(basic);
    }
}

static void select_file_for_get(Basic *basic) {
    select_input(basic, STEP_GET_FILE_SELECTED);
}

/* This also ends a CMD. */
static void finish_get(Basic *basic) {
    if (from_file(basic)) {
        cbm_close_channel(basic);
    } else {
        basic_return(basic);
    }
}

void cbm_ask(Basic *basic) {
    if (from_file(basic)) {
        cbm_read_line(basic);
    } else {
        cbm_print_character(basic, '?', STEP_QUESTION_MARK_PRINTED);
    }
}

static void finish_question(Basic *basic) {
    basic_call(basic, cbm_print_gap, STEP_QUESTION_PRINTED);
}

static void ask_for_answer(Basic *basic) {
    cbm_refuse_direct_mode(basic);
    basic_write(basic, RAM_BEFORE_BUFFER, ',');
    basic_call(basic, cbm_ask, STEP_ANSWER_READ);
}

void cbm_input_statement(Basic *basic) {
    if (basic_current(basic) != '"') {
        ask_for_answer(basic);
        return;
    }
    cbm_take_quoted_text(basic);
    basic_expect(basic, ';');
    basic_call(basic, cbm_print_string, STEP_PROMPT_PRINTED);
}

void cbm_input_file_statement(Basic *basic) {
    basic_call(basic, cbm_evaluate_byte, STEP_INPUT_FILE_READ);
}

static void select_file_for_input(Basic *basic) {
    select_input(basic, STEP_INPUT_FILE_SELECTED);
}

static void input_from_file(Basic *basic) {
    basic_call(basic, ask_for_answer, STEP_CLOSE_CHANNEL);
}

/* An empty answer leaves the variables as they are. A file's empty lines are passed over. */
static void use_answer(Basic *basic) {
    if (basic_read(basic, RAM_BUFFER) != 0) {
        read_variables(basic, KIND_INPUT, RAM_BEFORE_BUFFER);
    } else if (from_file(basic)) {
        ask_for_answer(basic);
    } else {
        basic_data_statement(basic);
    }
}

static void check_answer(Basic *basic) {
    if (from_file(basic)) {
        basic_call_address(basic, CALL_READST, STEP_ANSWER_STATUS_READ);
    } else {
        use_answer(basic);
    }
}

static void check_status(Basic *basic) {
    if (cbm_cpu(basic)->a & STATUS_TIMED_OUT) {
        basic_call(basic, cbm_close_channel, STEP_INPUT_ABANDONED);
    } else {
        use_answer(basic);
    }
}

/* GET takes its one character whatever it is. */
static void take_text_item(Basic *basic) {
    if (kind(basic) == KIND_GET) {
        basic->text = cbm_deliver_text(basic, RAM_BUFFER, 0, 0);
    } else if (basic_current(basic) == '"') {
        cbm_take_quoted_text(basic);
    } else {
        basic->text = cbm_deliver_text(basic, basic->text, ':', ',');
    }
}

/* The cursor is before the item. */
static void assign_item(Basic *basic) {
    basic_spend(basic, 40);
    basic_advance(basic);
    basic_push_return(basic, STEP_ITEM_ASSIGNED);
    if (basic->value.type == BASIC_STRING) {
        take_text_item(basic);
        cbm_assign_string(basic);
        return;
    }
    cbm_take_number(basic);
    if (basic_read(basic, ZP_IS_INTEGER) & CBM_FLAG_SET) {
        cbm_assign_integer(basic);
    } else {
        cbm_assign_float(basic);
    }
}

static void assign_from_buffer(Basic *basic) {
    basic->text = RAM_BEFORE_BUFFER;
    assign_item(basic);
}

static void assign_key(Basic *basic) {
    basic_write(basic, RAM_BUFFER, cbm_cpu(basic)->a);
    assign_from_buffer(basic);
}

static void ask_for_more(Basic *basic) {
    basic_call(basic, cbm_ask, STEP_MORE_READ);
}

/* Looks at the statement after the cursor's. */
static void seek_data(Basic *basic) {
    cbm_skip_statement(basic);
    basic_spend(basic, 45);
    if (basic_read(basic, basic->text++) == 0) {
        if (basic_read(basic, basic->text + (unsigned)LINE_LINK_PAGE) == 0) {
            basic_fail(basic, CBM_OUT_OF_DATA);
            return;
        }
        cbm_copy_word(basic, ZP_DATA_LINE, basic->text + (unsigned)LINE_NUMBER);
        basic->text += LINE_TEXT;
        basic_spend(basic, 33);
    }
    if (basic_current(basic) == CBM_TOKEN_DATA) {
        assign_item(basic);
    } else {
        basic_goto(basic, STEP_DATA_SOUGHT);
    }
}

static void find_item(Basic *basic) {
    basic_spend(basic, 70);
    cbm_copy_word(basic, ZP_TARGET, ZP_VARIABLE);
    basic_write16(basic, ZP_SAVED_TEXT, basic->text);
    basic->text = basic_read16(basic, ZP_INPUT);
    if (!basic_at_statement_end(basic)) {
        assign_item(basic);
    } else if (kind(basic) == KIND_GET) {
        basic_push_return(basic, STEP_KEY_READ);
        cbm_call_kernal(basic, CALL_GETIN);
    } else if (kind(basic) == KIND_READ) {
        seek_data(basic);
    } else if (from_file(basic)) {
        ask_for_more(basic);
    } else {
        cbm_print_character(basic, '?', STEP_MORE_ASKED);
    }
}

/* READ blames the DATA line, and GET no line at all. */
static void refuse_item(Basic *basic) {
    if (kind(basic) == KIND_READ) {
        cbm_copy_word(basic, ZP_LINE, ZP_DATA_LINE);
        basic_fail(basic, CBM_SYNTAX);
    } else if (kind(basic) == KIND_GET) {
        basic_write(basic, ZP_LINE + 1, CBM_DIRECT_MODE);
        basic_fail(basic, CBM_SYNTAX);
    } else if (from_file(basic)) {
        basic_fail(basic, CBM_FILE_DATA);
    } else {
        cbm_print_text(basic, cbm_rom(basic, ROM_REDO_TEXT), STEP_REDO_PRINTED);
    }
}

static void redo_statement(Basic *basic) {
    basic->text = basic_read16(basic, ZP_STATEMENT);
    basic_return(basic);
}

static void finish_item(Basic *basic) {
    basic_spend(basic, 100);
    if (!basic_at_statement_end(basic) && basic_current(basic) != ',') {
        refuse_item(basic);
        return;
    }
    uint16_t rest = basic->text;
    basic_write16(basic, ZP_INPUT, rest);
    basic->text = basic_read16(basic, ZP_SAVED_TEXT);
    if (!basic_at_statement_end(basic)) {
        basic_expect(basic, ',');
        read_next_variable(basic);
    } else if (kind(basic) == KIND_READ) {
        basic_write16(basic, ZP_DATA, rest);
        basic_return(basic);
    } else if (basic_read(basic, rest) != 0 && !from_file(basic)) {
        cbm_print_text(basic, cbm_rom(basic, ROM_EXTRA_IGNORED_TEXT), STEP_RETURN);
    } else {
        basic_return(basic);
    }
}

void cbm_install_input(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_GET_FILE_READ, select_file_for_get, false},
        {STEP_GET_FILE_SELECTED, get_characters, false},
        {STEP_GET_DONE, finish_get, false},
        {STEP_INPUT_FILE_READ, select_file_for_input, false},
        {STEP_INPUT_FILE_SELECTED, input_from_file, false},
        {STEP_PROMPT_PRINTED, ask_for_answer, false},
        {STEP_QUESTION_MARK_PRINTED, finish_question, false},
        {STEP_QUESTION_PRINTED, cbm_read_line, false},
        {STEP_ANSWER_READ, check_answer, false},
        {STEP_ANSWER_STATUS_READ, check_status, false},
        {STEP_INPUT_ABANDONED, basic_data_statement, false},
        {STEP_INPUT_VARIABLE_FOUND, find_item, false},
        {STEP_KEY_READ, assign_key, false},
        {STEP_MORE_ASKED, ask_for_more, false},
        {STEP_MORE_READ, assign_from_buffer, false},
        {STEP_DATA_SOUGHT, seek_data, false},
        {STEP_ITEM_ASSIGNED, finish_item, false},
        {STEP_REDO_PRINTED, redo_statement, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
