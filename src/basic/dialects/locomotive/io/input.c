/* INPUT and LINE INPUT. */
#include "basic/dialects/locomotive/io/parts.h"

enum { VARIABLE_TIME = 150 };

static bool from_file(Basic *basic) {
    return loco_get(basic, CELL_INPUT_STREAM) >= LOCO_FILE_STREAM;
}

/* Takes what stands in front of the variables, shows it unless it is for the file, and returns. A
 * semicolon first keeps the cursor on the typed line. */
static void prompt(Basic *basic) {
    loco_set(basic, CELL_INPUT_SEPARATOR, basic_current(basic));
    basic_accept(basic, ';');
    bool has_text = basic_current(basic) == '"';
    basic_push8(basic, has_text);
    basic_push_return(basic, STEP_PROMPT_END);
    if (has_text) {
        uint16_t start = basic->text + 1U;
        basic->text = loco_skip_token(basic, basic->text);
        uint8_t length = (uint8_t)(basic->text - start);
        if (length > 0 && basic_read(basic, basic->text - 1U) == '"') {
            length--;
        }
        loco_push_writing(basic, (BasicString){start, from_file(basic) ? 0 : length}, WRITE_PLAIN);
    }
    basic_return(basic);
}

static void prompt_end(Basic *basic) {
    bool has_text = basic_pop8(basic);
    bool asks = !has_text || !basic_accept(basic, ',');
    if (has_text && asks) {
        basic_expect(basic, ';');
    }
    if (asks && !from_file(basic)) {
        loco_write_text(basic, "? ");
    } else {
        basic_return(basic);
    }
}

static void edit_line(Basic *basic) {
    loco_set(basic, CELL_INPUT_BUFFER, 0);
    loco_cpu(basic)->hl = loco_cell(basic, CELL_INPUT_BUFFER);
    loco_call_entry(basic, EDIT, STEP_INPUT_EDITED);
}

/* After ESC the statement starts again, unless the break event ends the program first. */
static void line_edited(Basic *basic) {
    if (!loco_carry(basic)) {
        basic_push_return(basic, STEP_REPEAT_STATEMENT);
        loco_push_stream(basic, 0);
    } else if (loco_get(basic, CELL_INPUT_SEPARATOR) != ';') {
        basic_push_return(basic, STEP_NEW_LINE);
    }
    basic_return(basic);
}

/* INPUT. While it asks, the place of its prompt waits on the stack; later the place of the next
 * item in the input buffer does. */

static void input(Basic *basic) {
    basic_push16(basic, basic->text);
    basic_call(basic, prompt, STEP_INPUT_PROMPTED);
}

static void input_prompted(Basic *basic) {
    if (from_file(basic)) {
        loco_take_variable(basic, STEP_INPUT_VARIABLE_TAKEN);
    } else {
        basic_call(basic, edit_line, STEP_INPUT_TYPED);
    }
}

static void skip_subscripts(Basic *basic) {
    unsigned depth = 0;
    for (unsigned count = 0; count < LOCO_MAX_LINE_TOKENS; count++) {
        uint8_t token = basic_current(basic);
        if (token == '(' || token == '[') {
            depth++;
        } else if (depth == 0) {
            return;
        } else if (token == ')' || token == ']') {
            depth--;
        } else if (loco_at_end(basic)) {
            break;
        }
        basic->text = loco_skip_token(basic, basic->text);
    }
    basic_fail(basic, LOCO_SYNTAX_ERROR);
}

/* Nothing is assigned unless the typed line has the right item for each variable, and no more. */
static bool items_match_variables(Basic *basic) {
    uint16_t at = loco_cell(basic, CELL_INPUT_BUFFER);
    for (unsigned count = 0; count < LOCO_INPUT_BUFFER_SIZE; count++) {
        bool is_string = loco_skip_variable_name(basic) == LOCO_STRING;
        skip_subscripts(basic);
        loco_spend(basic, VARIABLE_TIME);
        if (basic_failed(basic) || !loco_read_item(basic, &at, is_string)) {
            return false;
        }
        if (is_string) {
            basic_take_string(basic);
        }
        if (!basic_accept(basic, ',')) {
            return basic_read(basic, at) == 0;
        }
        if (basic_read(basic, at++) != ',') {
            return false;
        }
    }
    return false;
}

static void input_typed(Basic *basic) {
    uint16_t variables = basic->text;
    uint16_t start = basic_pop16(basic);
    if (items_match_variables(basic)) {
        basic->text = variables;
        basic_push16(basic, loco_cell(basic, CELL_INPUT_BUFFER));
        loco_take_variable(basic, STEP_INPUT_VARIABLE_TAKEN);
    } else {
        basic->text = start;
        basic_push_return(basic, STEP_INPUT_ASK);
        loco_write_text(basic, "?Redo from start\n");
    }
}

static void input_variable_taken(Basic *basic) {
    LocoVariable variable = loco_pop_variable(basic);
    loco_push_variable(basic, variable);
    basic_push_return(basic, STEP_INPUT_ITEM_READ);
    if (from_file(basic)) {
        loco_read_file_item(basic, variable.type == LOCO_STRING ? ITEM_STRING : ITEM_NUMBER);
    } else {
        basic_return(basic);
    }
}

static void deliver_input_buffer(Basic *basic) {
    uint8_t characters[LOCO_MAX_LINE_TEXT];
    ab_bytes text = loco_input_text(basic, characters);
    basic_set_text(basic, text.data, (uint8_t)text.size);
}

static void input_item_read(Basic *basic) {
    LocoVariable variable = loco_pop_variable(basic);
    uint16_t at = basic_pop16(basic);
    bool is_string = variable.type == LOCO_STRING;
    loco_spend(basic, VARIABLE_TIME);
    if (from_file(basic)) {
        at = loco_cell(basic, CELL_INPUT_BUFFER);
    }
    if (from_file(basic) && is_string) {
        deliver_input_buffer(basic);
    } else if (!loco_read_item(basic, &at, is_string)) {
        basic_fail(basic, LOCO_TYPE_MISMATCH);
        return;
    }
    loco_assign(basic, variable);
    if (basic_accept(basic, ',')) {
        basic_push16(basic, at + 1U);
        loco_take_variable(basic, STEP_INPUT_VARIABLE_TAKEN);
    } else {
        basic_return(basic);
    }
}

/* LINE INPUT. */

static void line(Basic *basic) {
    basic_expect(basic, LOCO_TOKEN_INPUT);
    loco_begin_form(basic, FORM_LINE_INPUT_STREAM);
}

static void line_input(Basic *basic) {
    basic_call(basic, prompt, STEP_LINE_PROMPTED);
}

static void line_prompted(Basic *basic) {
    loco_take_variable(basic, STEP_LINE_VARIABLE_TAKEN);
}

static void line_variable_taken(Basic *basic) {
    LocoVariable variable = loco_pop_variable(basic);
    if (variable.type != LOCO_STRING) {
        basic_fail(basic, LOCO_TYPE_MISMATCH);
    }
    loco_push_variable(basic, variable);
    basic_push_return(basic, STEP_LINE_READ);
    if (from_file(basic)) {
        loco_read_file_item(basic, ITEM_LINE);
    } else {
        edit_line(basic);
    }
}

static void line_read(Basic *basic) {
    deliver_input_buffer(basic);
    loco_assign(basic, loco_pop_variable(basic));
    basic_return(basic);
}

void loco_install_input(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_INPUT, "#", loco_on_stream, FORM_INPUT},
        {FORM_INPUT, NULL, input, 0},
        {LOCO_TOKEN_LINE, NULL, line, 0},
        {FORM_LINE_INPUT_STREAM, "#", loco_on_stream, FORM_LINE_INPUT},
        {FORM_LINE_INPUT, NULL, line_input, 0},
    };
    static const BasicStep steps[] = {
        {STEP_PROMPT_END, prompt_end, false},
        {STEP_INPUT_ASK, input, false},
        {STEP_INPUT_PROMPTED, input_prompted, false},
        {STEP_INPUT_EDITED, line_edited, false},
        {STEP_REPEAT_STATEMENT, loco_repeat_statement, false},
        {STEP_INPUT_TYPED, input_typed, false},
        {STEP_INPUT_VARIABLE_TAKEN, input_variable_taken, false},
        {STEP_INPUT_ITEM_READ, input_item_read, false},
        {STEP_LINE_PROMPTED, line_prompted, false},
        {STEP_LINE_VARIABLE_TAKEN, line_variable_taken, false},
        {STEP_LINE_READ, line_read, false},
    };
    INSTALL_PART(basic, forms, steps);
}
