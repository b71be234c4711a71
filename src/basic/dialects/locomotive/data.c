/* READ and RESTORE, and the items that INPUT shares with them. */
#include "basic/dialects/locomotive/core.h"

#include <string.h>

static bool is_blank(uint8_t character) {
    return character != 0 && strchr(LOCO_BLANKS, character) != NULL;
}

uint16_t loco_skip_blanks(Basic *basic, uint16_t at) {
    while (at < UINT16_MAX && is_blank(basic_read(basic, at))) {
        at++;
    }
    return at;
}

/* Up to `stop` or the end of the line. In the program, a statement's end counts too. */
static BasicString measure_item(Basic *basic, uint16_t start, uint8_t stop) {
    uint8_t last_end = stop == ',' ? LOCO_TOKEN_COLON : LOCO_TOKEN_LINE_END;
    BasicString item = {start, 0};
    for (; item.length < UINT8_MAX; item.length++) {
        uint8_t character = basic_read(basic, start + item.length);
        if (character == stop || character <= last_end) {
            break;
        }
    }
    return item;
}

static uint16_t read_string_item(Basic *basic, uint16_t at) {
    bool is_quoted = basic_read(basic, at) == '"';
    BasicString item = measure_item(basic, (uint16_t)(at + is_quoted), is_quoted ? '"' : ',');
    uint16_t end = (uint16_t)(item.address + item.length);
    if (is_quoted && basic_read(basic, end) == '"') {
        end++;
    } else {
        while (item.length > 0 && is_blank(basic_read(basic, item.address + item.length - 1U))) {
            item.length--;
        }
    }
    loco_spend(basic, 80 + 20U * item.length);
    loco_deliver_string(basic, item);
    return end;
}

bool loco_read_item(Basic *basic, uint16_t *at, bool as_string) {
    uint16_t start = loco_skip_blanks(basic, *at);
    size_t used = 0;
    if (as_string) {
        *at = loco_skip_blanks(basic, read_string_item(basic, start));
        return true;
    }
    bool is_valid = loco_parse_number(basic, measure_item(basic, start, ','), &used);
    *at = loco_skip_blanks(basic, (uint16_t)(start + used));
    return is_valid;
}

/* Moves the cursor from the end of an item to the comma or DATA in front of the next. */
static void seek_item(Basic *basic) {
    if (basic_read(basic, basic->text) == ',') {
        return;
    }
    while (!basic_failed(basic)) {
        loco_skip_statement(basic);
        BasicPosition position = {basic->text, 0};
        if (basic_read(basic, basic->text) == LOCO_TOKEN_LINE_END) {
            if (!loco_enter_next_line(basic, &position)) {
                basic_fail(basic, LOCO_DATA_EXHAUSTED);
                return;
            }
            loco_set16(basic, CELL_DATA_LINE, position.line);
        }
        basic->text = position.text;
        if (basic_advance(basic) == LOCO_TOKEN_DATA) {
            return;
        }
        if (basic->text <= position.text) {
            basic_fail(basic, LOCO_DATA_EXHAUSTED);
        }
    }
}

/* Where the items go on waits on the stack, and counts only once the whole READ is done. */
static void read_variable(Basic *basic, uint16_t data) {
    uint16_t cursor = basic->text;
    basic->text = data;
    seek_item(basic);
    basic_push16(basic, basic->text + 1U);
    basic->text = cursor;
    loco_take_variable(basic, STEP_READ_VARIABLE_READ);
}

static void read_statement(Basic *basic) {
    read_variable(basic, loco_get16(basic, CELL_DATA_POSITION));
}

static void assign_item(Basic *basic) {
    LocoVariable variable = loco_pop_variable(basic);
    uint16_t data = basic_pop16(basic);
    if (!loco_read_item(basic, &data, variable.type == LOCO_STRING)) {
        basic_fail(basic, LOCO_TYPE_MISMATCH);
    }
    loco_assign(basic, variable);
    uint8_t next = basic_read(basic, data);
    loco_spend(basic, variable.type == LOCO_STRING ? 330 : 650);
    if (next > LOCO_TOKEN_COLON && next != ',') {
        loco_set16(basic, CELL_LINE, loco_get16(basic, CELL_DATA_LINE));
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    } else if (basic_accept(basic, ',')) {
        read_variable(basic, data);
    } else {
        loco_set16(basic, CELL_DATA_POSITION, data);
        basic_return(basic);
    }
}

static void restore_statement(Basic *basic) {
    loco_set16(basic, CELL_DATA_POSITION,
               loco_given(basic, 0) ? loco_require_line(basic, loco_argument(basic, 0)) - 1U
                                    : loco_get16(basic, CELL_PROGRAM_START));
    basic_return(basic);
}

void loco_install_data(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_READ, NULL, read_statement, 0},
        {LOCO_TOKEN_RESTORE, "{l", restore_statement, 0},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, &(BasicStep){STEP_READ_VARIABLE_READ, assign_item, false},
                                1);
}
