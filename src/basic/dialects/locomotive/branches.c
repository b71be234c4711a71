/* GOTO, GOSUB, IF and ON, and the statements that are passed over. */
#include "basic/dialects/locomotive/core.h"

static void goto_statement(Basic *basic) {
    uint16_t target = loco_take_target(basic);
    loco_expect_end(basic);
    basic->text = target;
    basic_return(basic);
}

static void call_subroutine(Basic *basic, uint16_t target) {
    loco_push_call_frame(basic, LOCO_GOSUB, basic->text);
    basic->text = target;
    basic_return(basic);
}

static void gosub_statement(Basic *basic) {
    uint16_t target = loco_take_target(basic);
    loco_expect_end(basic);
    call_subroutine(basic, target);
}

/* It ends the loops that the subroutine has left open. */
static void return_statement(Basic *basic) {
    uint16_t frame = loco_get16(basic, CELL_STACK_TOP);
    unsigned size = 0;
    loco_expect_end(basic);
    do {
        size = loco_frame_below(basic, &frame);
    } while (size != 0 && size != LOCO_CALL_FRAME_SIZE);
    loco_cut_stack(basic, frame);
    if (size == 0) {
        basic_fail(basic, LOCO_UNEXPECTED_RETURN);
        return;
    }
    LocoCallKind kind = basic_read(basic, frame + LOCO_CALL_KIND);
    uint16_t resume = basic_read16(basic, frame + LOCO_CALL_RESUME);
    loco_set16(basic, CELL_LINE, basic_read16(basic, frame + LOCO_CALL_LINE));
    loco_spend(basic, 60);
    if (kind == LOCO_GOSUB) {
        basic->text = resume;
        basic_return(basic);
    } else {
        loco_leave_handler(basic, kind, resume);
    }
}

static void if_statement(Basic *basic) {
    basic_call(basic, basic_evaluate, STEP_IF_CONDITION_READ);
}

/* Goes behind this IF's ELSE, or to the line's end. */
static void find_else(Basic *basic) {
    unsigned depth = 1;
    for (uint8_t token = basic_current(basic); token != LOCO_TOKEN_LINE_END && depth > 0;) {
        depth += token == LOCO_TOKEN_IF;
        depth -= token == LOCO_TOKEN_ELSE;
        token = loco_pass_token(basic, &basic->text);
    }
}

static void branch(Basic *basic) {
    if (basic_current(basic) != LOCO_TOKEN_GOTO) {
        basic_expect(basic, LOCO_TOKEN_THEN);
    }
    if (loco_sign(basic) == 0) {
        find_else(basic);
    }
    uint8_t token = basic_current(basic);
    loco_spend(basic, 20);
    if (token == LOCO_TOKEN_LINE_NUMBER || token == LOCO_TOKEN_LINE_ADDRESS) {
        goto_statement(basic);
    } else if (!basic_failed(basic)) {
        loco_dispatch(basic);
    }
}

static void else_statement(Basic *basic) {
    for (uint8_t token = basic_current(basic); token != LOCO_TOKEN_LINE_END;) {
        token = loco_pass_token(basic, &basic->text);
    }
    basic_return(basic);
}

static void rem_statement(Basic *basic) {
    for (; basic->text != 0 && basic_read(basic, basic->text) != 0; basic->text++) {
        loco_spend(basic, 9);
    }
    basic_return(basic);
}

static void data_statement(Basic *basic) {
    loco_skip_statement(basic);
    basic_return(basic);
}

static void on_statement(Basic *basic) {
    if (basic_accept(basic, LOCO_TOKEN_ERROR)) {
        loco_on_error_statement(basic);
    } else {
        loco_begin_form(basic, FORM_ON_SELECTOR);
    }
}

static void follow_choice(Basic *basic, bool calls) {
    uint16_t target = loco_take_target(basic);
    if (calls) {
        loco_skip_statement(basic);
        call_subroutine(basic, target);
    } else {
        basic->text = target;
        basic_return(basic);
    }
}

static void select_line(Basic *basic) {
    unsigned selector = loco_argument(basic, 0);
    bool calls = !basic_accept(basic, LOCO_TOKEN_GOTO);
    loco_spend(basic, 55);
    if (calls) {
        basic_expect(basic, LOCO_TOKEN_GOSUB);
    }
    do {
        if (--selector == 0) {
            follow_choice(basic, calls);
            return;
        }
        loco_take_line(basic);
    } while (!basic_failed(basic) && basic_accept(basic, ','));
    basic_return(basic);
}

void loco_install_branches(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_GOTO, NULL, goto_statement, 0},
        {LOCO_TOKEN_GOSUB, NULL, gosub_statement, 0},
        {LOCO_TOKEN_RETURN, NULL, return_statement, 0},
        {LOCO_TOKEN_IF, NULL, if_statement, 0},
        {LOCO_TOKEN_ELSE, NULL, else_statement, 0},
        {LOCO_TOKEN_REM, NULL, rem_statement, 0},
        {LOCO_TOKEN_APOSTROPHE, NULL, rem_statement, 0},
        {LOCO_TOKEN_DATA, NULL, data_statement, 0},
        {LOCO_TOKEN_ON, NULL, on_statement, 0},
        {FORM_ON_SELECTOR, "b", select_line, 0},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, &(BasicStep){STEP_IF_CONDITION_READ, branch, false}, 1);
}
