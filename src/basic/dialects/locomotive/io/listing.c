/* LIST, EDIT, AUTO and DELETE. */
#include "basic/dialects/locomotive/io/parts.h"

/* More tokens than this give more text than a line can show. */
enum { MOST_LISTED_BYTES = 2048 };

LocoRange loco_take_range(Basic *basic) {
    LocoRange range = {1, LOCO_MAX_LINE_NUMBER};
    if (basic_accept(basic, ',') || loco_at_end(basic) || basic_current(basic) == '#') {
        return range;
    }
    if (basic_current(basic) != LOCO_TOKEN_MINUS) {
        range.first = loco_take_line(basic);
        if (loco_at_end(basic) || basic_accept(basic, ',')) {
            return (LocoRange){range.first, range.first};
        }
    }
    basic_expect(basic, LOCO_TOKEN_MINUS);
    if (!loco_at_end(basic) && !basic_accept(basic, ',')) {
        range.last = loco_take_line(basic);
        basic_accept(basic, ',');
    }
    if (range.first > range.last) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    return range;
}

static uint16_t number_at_position(void *basic, uint16_t position) {
    return loco_number_of_line(basic, position + 1U);
}

/* Into the input buffer. */
static BasicString spell_line(Basic *basic, uint16_t number, ab_bytes tokens) {
    LocoLineText text;
    if (!loco_list_line(number, tokens, number_at_position, basic, &text)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
    loco_spend(basic, text.microseconds);
    uint16_t buffer = loco_cell(basic, CELL_INPUT_BUFFER);
    basic_write_bytes(basic, buffer, text.characters, text.length + 1);
    return (BasicString){buffer, (uint8_t)text.length};
}

static BasicString spell_line_at(Basic *basic, uint16_t line) {
    uint8_t tokens[MOST_LISTED_BYTES];
    size_t length = MAX(basic_read16(basic, line), LOCO_LINE_HEADER_SIZE);
    size_t size = MIN(length - LOCO_LINE_HEADER_SIZE, sizeof tokens);
    basic_read_bytes(basic, line + LOCO_LINE_HEADER_SIZE, tokens, size);
    return spell_line(basic, loco_number_of_line(basic, line), (ab_bytes){tokens, size});
}

void loco_offer_line(Basic *basic, uint16_t number) {
    uint16_t line = 0;
    if (loco_find_line(basic, number, &line)) {
        spell_line_at(basic, line);
    } else {
        spell_line(basic, number, (ab_bytes){0});
    }
}

/* The last number and the next line wait on the stack. */
void loco_push_listing(Basic *basic, LocoRange range) {
    uint16_t line = 0;
    loco_find_line(basic, range.first, &line);
    basic_push16(basic, range.last);
    basic_push16(basic, line);
    basic_push_return(basic, STEP_LIST_NEXT);
}

static void list_next(Basic *basic) {
    basic_call(basic, loco_poll_break, STEP_LIST_LINE);
}

static void list_line(Basic *basic) {
    uint16_t line = basic_pop16(basic);
    uint16_t last = basic_pop16(basic);
    uint16_t next = loco_next_line(basic, line);
    if (next != 0 && loco_number_of_line(basic, line) <= last) {
        basic_push16(basic, last);
        basic_push16(basic, next);
        basic_push_return(basic, STEP_LIST_NEXT);
        basic_push_return(basic, STEP_NEW_LINE);
        loco_push_writing(basic, spell_line_at(basic, line), WRITE_LISTING);
    }
    basic_return(basic);
}

static void list(Basic *basic) {
    LocoRange range = loco_take_range(basic);
    basic_push16(basic, range.first);
    basic_push16(basic, range.last);
    loco_begin_form(basic, FORM_LIST_STREAM);
}

static void list_on_stream(Basic *basic) {
    uint16_t last = basic_pop16(basic);
    uint16_t first = basic_pop16(basic);
    loco_set16(basic, CELL_LINE, 0);
    basic_push_return(basic, STEP_READY);
    loco_push_listing(basic, (LocoRange){first, last});
    loco_push_stream(basic, (uint8_t)loco_argument(basic, 0));
    basic_return(basic);
}

static void edit(Basic *basic) {
    uint16_t line = loco_require_line(basic, loco_argument(basic, 0));
    if (!basic_failed(basic)) {
        spell_line_at(basic, line);
        basic_goto(basic, STEP_EDIT_BUFFER);
    }
}

static void start_auto(Basic *basic) {
    loco_set16(basic, CELL_AUTO_NUMBER, loco_argument_or(basic, 0, USUAL_LINE_STEP));
    loco_set16(basic, CELL_AUTO_STEP, loco_argument_or(basic, 1, USUAL_LINE_STEP));
    loco_set(basic, CELL_AUTO_ON, UINT8_MAX);
    basic_goto(basic, STEP_READY);
}

void loco_delete_lines(Basic *basic, LocoRange range) {
    uint16_t start = 0;
    uint16_t end = 0;
    loco_find_line(basic, range.first, &start);
    loco_find_line(basic, range.last + 1U, &end);
    if (end > start) {
        loco_resize_program(basic, start, end - start, 0);
    }
}

static void delete_lines(Basic *basic) {
    LocoRange range = loco_take_range(basic);
    loco_expect_end(basic);
    if (!basic_failed(basic)) {
        loco_delete_lines(basic, range);
        basic_call(basic, loco_reset_control, STEP_READY);
    }
}

void loco_install_listing(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_LIST, NULL, list, 0},
        {FORM_LIST_STREAM, "#.", list_on_stream, 0},
        {LOCO_TOKEN_EDIT, "l", edit, 0},
        {LOCO_TOKEN_AUTO, "{?l[l].", start_auto, 0},
        {LOCO_TOKEN_DELETE, NULL, delete_lines, 0},
    };
    static const BasicStep steps[] = {
        {STEP_LIST_NEXT, list_next, false},
        {STEP_LIST_LINE, list_line, false},
    };
    INSTALL_PART(basic, forms, steps);
}
