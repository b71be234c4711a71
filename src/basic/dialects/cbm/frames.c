/* Loops and calls on the 6502's stack, in the original's format. */
#include "basic/dialects/cbm/routines.h"
#include "basic/numbers/cbm_float.h"

/* Offsets from a frame's first byte, which is the token of FOR or GOSUB. */
enum {
    LOOP_COUNTER = 1,
    LOOP_STEP = 3, /* with the top bit of its mantissa, not its sign */
    LOOP_DIRECTION = 8,
    LOOP_LIMIT = 9,
    LOOP_LINE = 14,
    LOOP_TEXT = 16, /* high byte first */
    LOOP_SIZE = 18,
    CALL_LINE = 1,
    CALL_TEXT = 3,
    CALL_SIZE = 5,
};

/* Kept free for the KERNAL and for interrupts. */
enum { STACK_RESERVE = 0x40 };

static const uint32_t MANTISSA_TOP_BIT = 0x80000000U;

void cbm_check_stack(Basic *basic, unsigned words) {
    if (UNLIKELY(cbm_cpu(basic)->s < STACK_RESERVE + 2 * words + basic_unflushed_size(basic))) {
        basic_fail(basic, CBM_OUT_OF_MEMORY);
    }
}

static unsigned frame_above(uint8_t stack_pointer) {
    return M6502_STACK + 1U + stack_pointer;
}

bool cbm_seek_loop(Basic *basic, uint8_t *at) {
    for (unsigned count = 0; count <= UINT8_MAX / LOOP_SIZE; count++, *at += LOOP_SIZE) {
        unsigned frame = frame_above(*at);
        basic_spend(basic, 36);
        if (basic_read(basic, frame) != CBM_TOKEN_FOR) {
            return false;
        }
        if (basic_read(basic, ZP_TARGET + 1) == 0) {
            cbm_copy_word(basic, ZP_TARGET, frame + LOOP_COUNTER);
        }
        if (basic_read16(basic, ZP_TARGET) == basic_read16(basic, frame + LOOP_COUNTER)) {
            return true;
        }
    }
    return false;
}

/* Drops the loops within the one that cbm_seek_loop finds, if it finds one. */
static bool unwind_to_loop(Basic *basic) {
    basic_flush_stack(basic);
    uint8_t at = cbm_cpu(basic)->s;
    bool found = cbm_seek_loop(basic, &at);
    if (found) {
        cbm_cpu(basic)->s = at;
    }
    return found;
}

void cbm_assign_counter(Basic *basic) {
    basic_write(basic, ZP_ONLY_SIMPLE, CBM_FLAG_SET);
    cbm_let_statement(basic);
}

void cbm_drop_loop(Basic *basic) {
    basic_spend(basic, 25);
    cbm_cpu(basic)->s += LOOP_SIZE;
}

void cbm_make_room_for_loop(Basic *basic) {
    if (unwind_to_loop(basic)) {
        cbm_drop_loop(basic);
    }
    cbm_check_stack(basic, LOOP_SIZE / 2);
    cbm_statement_length(basic); /* for its time alone: the original looks ahead for the body */
}

/* The original puts the limit's sign in place of the top bit before it rounds. So a positive limit
 * just below a power of two carries into its sign, and the loop runs once. */
static Number round_limit(Basic *basic, Number limit) {
    Number rounded = cbm_float_round(limit, &basic->work);
    if (rounded.exponent != limit.exponent) {
        rounded.exponent = limit.negative ? rounded.exponent : limit.exponent;
        rounded.negative = true;
    }
    return rounded;
}

void cbm_push_loop(Basic *basic, Number limit, Number step) {
    limit = round_limit(basic, limit);
    Number magnitude = cbm_float_round(step, &basic->work);
    magnitude.negative = (magnitude.mantissa & MANTISSA_TOP_BIT) != 0;
    uint16_t counter = basic_read16(basic, ZP_TARGET);
    uint16_t line = basic_read16(basic, ZP_LINE);

    uint8_t *frame = basic_push(basic, LOOP_SIZE);
    frame[0] = CBM_TOKEN_FOR;
    write_le16(frame + LOOP_COUNTER, counter);
    cbm_float_pack(magnitude, frame + LOOP_STEP);
    frame[LOOP_DIRECTION] = step.negative ? 0xFF : 1;
    if (number_is_zero(step)) {
        frame[LOOP_DIRECTION] = 0;
    }
    cbm_float_pack(limit, frame + LOOP_LIMIT);
    write_le16(frame + LOOP_LINE, line);
    write_le16(frame + LOOP_TEXT, cbm_swap_bytes(basic->text));
}

bool cbm_find_loop(Basic *basic, bool named, BasicLoop *loop) {
    basic_write16(basic, ZP_TARGET, named ? basic_read16(basic, ZP_VARIABLE) : 0);
    if (!unwind_to_loop(basic)) {
        return false;
    }
    uint8_t frame[LOOP_SIZE];
    basic_read_bytes(basic, frame_above(cbm_cpu(basic)->s), frame, LOOP_SIZE);
    *loop = (BasicLoop){
        .counter = read_le16(frame + LOOP_COUNTER),
        .limit = cbm_float_unpack(frame + LOOP_LIMIT),
        .step = cbm_float_unpack(frame + LOOP_STEP),
        .direction = (int8_t)frame[LOOP_DIRECTION],
        .body = {read_be16(frame + LOOP_TEXT), read_le16(frame + LOOP_LINE)},
    };
    loop->step.negative = loop->direction < 0;
    return true;
}

void cbm_push_call(Basic *basic) {
    basic_spend(basic, 95);
    cbm_check_stack(basic, (CALL_SIZE + 1) / 2);
    uint16_t line = basic_read16(basic, ZP_LINE);
    uint8_t *frame = basic_push(basic, CALL_SIZE);
    frame[0] = CBM_TOKEN_GOSUB;
    write_le16(frame + CALL_LINE, line);
    write_le16(frame + CALL_TEXT, basic->text);
}

/* No counter lies in the last page, so seeking one there passes over every loop. */
bool cbm_pop_call(Basic *basic) {
    basic_spend(basic, 45);
    basic_write(basic, ZP_TARGET + 1, 0xFF);
    basic_flush_stack(basic);
    cbm_seek_loop(basic, &cbm_cpu(basic)->s);
    if (*basic_top(basic, 1) != CBM_TOKEN_GOSUB) {
        return false;
    }
    const uint8_t *frame = basic_pop(basic, CALL_SIZE);
    basic->text = read_le16(frame + CALL_TEXT);
    basic_write16(basic, ZP_LINE, read_le16(frame + CALL_LINE));
    return true;
}
