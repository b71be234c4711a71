/* FOR and WHILE. Each seeks its NEXT or WEND in the text when it starts, and its frame answers only
 * to that one. So a loop may run no times, and cannot have two ends. */
#include "basic/dialects/locomotive/shortcuts.h"

/* A FOR frame begins with its counter's address, its limit and its step. The rest, from its end: */
enum { FOR_LIMIT = 2, FOR_DIRECTION = -10, FOR_BODY = -9, FOR_LINE = -7, FOR_EXIT = -5 };
enum { FOR_KEY = -3, INTEGER_FOR_SIZE = 16, REAL_FOR_SIZE = 22 };
enum { WHILE_LINE = 0, WHILE_KEY = 2, WHILE_CONDITION = 4, WHILE_SIZE = 7 };

typedef struct Frame {
    uint16_t start, end; /* both 0 if there is none */
} Frame;

static uint16_t from_end(Frame frame, int offset) {
    return (uint16_t)(frame.end + offset);
}

/* The open loop whose end is at `key`, within the running subroutine. */
static inline Frame find_frame(Basic *basic, bool is_while, uint16_t key) {
    Frame frame = {.start = loco_get16(basic, CELL_STACK_TOP)};
    for (;;) {
        frame.end = frame.start;
        unsigned size = loco_frame_below(basic, &frame.start);
        if (size < WHILE_SIZE) {
            return (Frame){0};
        }
        uint16_t at = is_while ? (uint16_t)(frame.start + WHILE_KEY) : from_end(frame, FOR_KEY);
        bool is_for = size == INTEGER_FOR_SIZE || size == REAL_FOR_SIZE;
        if ((is_while ? size == WHILE_SIZE : is_for) &&
            read_le16(loco_stack_bytes(basic, at)) == key) {
            return frame;
        }
    }
}

/* A loop that starts anew replaces itself, and ends those within it. */
static void drop_open_loop(Basic *basic, bool is_while, uint16_t key) {
    Frame frame = find_frame(basic, is_while, key);
    if (frame.start != 0) {
        loco_cut_stack(basic, frame.start);
    }
}

/* Moves the cursor behind the next of two keywords, and gives that one. 0 at the program's end. */
static uint8_t seek(Basic *basic, uint16_t *line, uint8_t opening, uint8_t closing) {
    uint8_t token = basic_read(basic, basic->text);
    while (token != opening && token != closing) {
        BasicPosition position = {basic->text, *line};
        if (token != LOCO_TOKEN_LINE_END) {
            token = loco_pass_token(basic, &basic->text);
        } else if (!basic_failed(basic) && loco_enter_next_line(basic, &position)) {
            *line = position.line;
            basic->text = (uint16_t)(position.text + 1);
            token = basic_read(basic, basic->text);
            loco_spend(basic, 60);
        } else {
            return 0;
        }
    }
    basic_advance(basic);
    return token;
}

static LocoVariable take_counter(Basic *basic) {
    LocoGlance glance = loco_glance_at_name(basic);
    if (glance.size > 0) {
        loco_take_glance(basic, glance);
        return loco_known_variable(basic, glance.name);
    }
    return loco_make_variable(basic, loco_take_name(basic));
}

/* Leaves the cursor where the NEXT has, or would have, this loop's counter. */
static void seek_next(Basic *basic, uint16_t *line) {
    uint16_t own_line = *line;
    for (unsigned depth = 1; depth > 0 && !basic_failed(basic);) {
        uint8_t token = seek(basic, line, LOCO_TOKEN_FOR, LOCO_TOKEN_NEXT);
        if (token == 0) {
            basic_fail(basic, LOCO_NEXT_MISSING);
        } else if (token == LOCO_TOKEN_FOR) {
            depth++;
        } else {
            loco_set16(basic, CELL_LINE, *line);
            while (--depth > 0 && !loco_at_end(basic) && !basic_failed(basic)) {
                take_counter(basic);
                if (!basic_accept(basic, ',')) {
                    break;
                }
            }
            loco_set16(basic, CELL_LINE, own_line);
        }
    }
}

/* While its expressions are read, the frame is on top of BASIC's stack but does not count yet. On
 * the Z80's wait the line of the NEXT, and later the counter's first value. */
static void for_statement(Basic *basic) {
    LocoVariable counter = take_counter(basic);
    uint16_t cursor = basic->text;
    uint16_t next_line = loco_get16(basic, CELL_LINE);
    seek_next(basic, &next_line);
    uint16_t key = basic->text;
    drop_open_loop(basic, false, key);
    if (!loco_at_end(basic) && take_counter(basic).address != counter.address) {
        loco_set16(basic, CELL_LINE, next_line);
        basic_fail(basic, LOCO_UNEXPECTED_NEXT);
    }
    if (counter.type == LOCO_STRING) {
        basic_fail(basic, LOCO_TYPE_MISMATCH);
    }
    unsigned size = counter.type == LOCO_REAL ? REAL_FOR_SIZE : INTEGER_FOR_SIZE;
    Frame frame = {.start = loco_reserve_stack(basic, size)};
    frame.end = (uint16_t)(frame.start + size);
    basic_current(basic);
    basic_write16(basic, frame.start, counter.address);
    basic_write16(basic, from_end(frame, FOR_EXIT), basic->text);
    basic_write16(basic, from_end(frame, FOR_KEY), key);
    basic_write(basic, frame.end - 1U, size);
    basic->text = cursor;
    basic_expect(basic, LOCO_TOKEN_EQUAL);
    basic_push16(basic, next_line);
    loco_evaluate_for(basic, STEP_FOR_START_READ);
}

static Frame top_frame(Basic *basic) {
    Frame frame = {.end = loco_get16(basic, CELL_STACK_TOP)};
    frame.start = (uint16_t)(frame.end - basic_read(basic, frame.end - 1U));
    return frame;
}

static LocoType type_of(Frame frame) {
    return frame.end - frame.start == REAL_FOR_SIZE ? LOCO_REAL : LOCO_INTEGER;
}

static LocoVariable counter_of(Basic *basic, Frame frame) {
    return (LocoVariable){basic_read16(basic, frame.start), type_of(frame)};
}

static LocoVariable limit_of(Frame frame) {
    return (LocoVariable){(uint16_t)(frame.start + FOR_LIMIT), type_of(frame)};
}

static LocoVariable step_of(Frame frame) {
    return (LocoVariable){(uint16_t)(frame.start + FOR_LIMIT + type_of(frame)), type_of(frame)};
}

/* These give -1, 0 or 1 as the counter is then below, at or above the limit. */

static int count_real(Basic *basic, const uint8_t *frame, bool steps) {
    uint16_t counter = read_le16(frame);
    Number value = loco_load_real(basic, counter);
    if (steps) {
        Number step = locomotive_float_unpack(frame + FOR_LIMIT + LOCO_REAL);
        value = locomotive_float_add(step, value, &basic->work);
        loco_set_result(basic, value);
        loco_store_real(basic, counter, value);
    }
    loco_spend(basic, 245);
    return locomotive_float_compare(value, locomotive_float_unpack(frame + FOR_LIMIT),
                                    &basic->work);
}

static int count_integer(Basic *basic, const uint8_t *frame, bool steps) {
    uint16_t counter = read_le16(frame);
    int value = (int16_t)basic_read16(basic, counter);
    value += steps ? (int16_t)read_le16(frame + FOR_LIMIT + LOCO_INTEGER) : 0;
    if (value < INT16_MIN || value > INT16_MAX) {
        basic_fail(basic, LOCO_OVERFLOW);
    }
    basic_write16(basic, counter, (uint16_t)value);
    loco_spend(basic, 122);
    int limit = (int16_t)read_le16(frame + FOR_LIMIT);
    return (value > limit) - (value < limit);
}

/* FOR comes here too, to test without a step. As in the original, that then holds for the rest of a
 * NEXT's list as well. */
static void count_loops(Basic *basic, bool steps) {
    do {
        Frame frame = find_frame(basic, false, basic->text);
        if (frame.start == 0) {
            basic_fail(basic, LOCO_UNEXPECTED_NEXT);
            return;
        }
        if (frame.end != loco_get16(basic, CELL_STACK_TOP)) {
            loco_cut_stack(basic, frame.end);
        }
        const uint8_t *start = loco_stack_bytes(basic, frame.start);
        const uint8_t *end = loco_stack_bytes(basic, frame.end);
        int order = type_of(frame) == LOCO_REAL ? count_real(basic, start, steps)
                                                : count_integer(basic, start, steps);
        loco_spend(basic, 140);
        if (order != (int8_t)end[FOR_DIRECTION]) {
            basic->text = read_le16(end + FOR_BODY);
            loco_set16(basic, CELL_LINE, read_le16(end + FOR_LINE));
            break;
        }
        basic->text = read_le16(end + FOR_EXIT);
        loco_cut_stack(basic, frame.start);
    } while (!basic_failed(basic) && basic_accept(basic, ','));
    basic_return(basic);
}

static void next_statement(Basic *basic) {
    count_loops(basic, true);
}

static void read_limit(Basic *basic) {
    loco_convert(basic, type_of(top_frame(basic)));
    loco_push_value(basic, 0);
    basic_expect(basic, LOCO_TOKEN_TO);
    loco_evaluate_for(basic, STEP_FOR_LIMIT_READ);
}

/* The accumulator is the step. */
static void enter_loop(Basic *basic) {
    Frame frame = top_frame(basic);
    loco_convert(basic, type_of(frame));
    loco_store_number(basic, step_of(frame));
    basic_write(basic, from_end(frame, FOR_DIRECTION), (uint8_t)loco_sign(basic));
    loco_expect_end(basic);
    basic_write16(basic, from_end(frame, FOR_BODY), basic->text);
    basic_write16(basic, from_end(frame, FOR_LINE), loco_get16(basic, CELL_LINE));
    loco_pop_value(basic, &basic->value);
    loco_store_number(basic, counter_of(basic, frame));
    loco_cut_stack(basic, frame.end);
    loco_set16(basic, CELL_LINE, basic_pop16(basic));
    loco_spend(basic, 580);
    basic->text = basic_read16(basic, from_end(frame, FOR_KEY));
    count_loops(basic, false);
}

static void read_step(Basic *basic) {
    loco_store_number(basic, limit_of(top_frame(basic)));
    if (basic_accept(basic, LOCO_TOKEN_STEP)) {
        loco_evaluate_for(basic, STEP_FOR_STEP_READ);
    } else {
        loco_set_integer(basic, 1);
        enter_loop(basic);
    }
}

/* WHILE. The line of the WEND waits on the Z80's stack while the condition is read. */

static void test_condition(Basic *basic, Frame frame, uint16_t wend_line) {
    loco_cut_stack(basic, frame.end);
    loco_set16(basic, CELL_LINE, basic_read16(basic, frame.start + WHILE_LINE));
    basic->text = basic_read16(basic, frame.start + WHILE_CONDITION);
    loco_spend(basic, 230);
    basic_push16(basic, wend_line);
    basic_call(basic, basic_evaluate, STEP_WHILE_CONDITION_READ);
}

static void while_statement(Basic *basic) {
    uint16_t condition = basic->text;
    uint16_t wend_line = loco_get16(basic, CELL_LINE);
    for (unsigned depth = 1; depth > 0;) {
        uint8_t token = seek(basic, &wend_line, LOCO_TOKEN_WHILE, LOCO_TOKEN_WEND);
        if (token == 0) {
            basic_fail(basic, LOCO_WEND_MISSING);
            return;
        }
        depth = token == LOCO_TOKEN_WHILE ? depth + 1 : depth - 1;
    }
    drop_open_loop(basic, true, basic->text);
    uint16_t start = loco_push_frame(basic, WHILE_SIZE);
    basic_write16(basic, start + WHILE_LINE, loco_get16(basic, CELL_LINE));
    basic_write16(basic, start + WHILE_KEY, basic->text);
    basic_write16(basic, start + WHILE_CONDITION, condition);
    test_condition(basic, (Frame){start, (uint16_t)(start + WHILE_SIZE)}, wend_line);
}

static void wend_statement(Basic *basic) {
    loco_expect_end(basic);
    Frame frame = find_frame(basic, true, basic->text);
    if (frame.start == 0) {
        basic_fail(basic, LOCO_UNEXPECTED_WEND);
        return;
    }
    test_condition(basic, frame, loco_get16(basic, CELL_LINE));
}

static void follow_condition(Basic *basic) {
    uint16_t wend_line = basic_pop16(basic);
    if (loco_sign(basic) == 0) {
        Frame frame = top_frame(basic);
        basic->text = basic_read16(basic, frame.start + WHILE_KEY);
        loco_set16(basic, CELL_LINE, wend_line);
        loco_cut_stack(basic, frame.start);
    }
    basic_return(basic);
}

void loco_install_loops(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_FOR, NULL, for_statement, 0},
        {LOCO_TOKEN_NEXT, NULL, next_statement, 0},
        {LOCO_TOKEN_WHILE, NULL, while_statement, 0},
        {LOCO_TOKEN_WEND, NULL, wend_statement, 0},
    };
    static const BasicStep steps[] = {
        {STEP_FOR_START_READ, read_limit, false},
        {STEP_FOR_LIMIT_READ, read_step, false},
        {STEP_FOR_STEP_READ, enter_loop, false},
        {STEP_WHILE_CONDITION_READ, follow_condition, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
