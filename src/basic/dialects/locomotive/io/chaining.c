/* Routines that let a table describe a statement as a chain of forms and firmware calls. */
#include "basic/dialects/locomotive/io/parts.h"

enum { CALL_TIME = 70 };

static void begin_pushed_form(Basic *basic) {
    loco_begin_form(basic, basic_pop16(basic));
}

void loco_push_form(Basic *basic, unsigned key) {
    basic_push16(basic, key);
    basic_push_return(basic, STEP_BEGIN_FORM);
}

void loco_repeat_statement(Basic *basic) {
    basic->text = loco_get16(basic, CELL_STATEMENT);
    loco_unwind(basic);
    basic_goto(basic, STEP_STATEMENT);
}

static void push_following_form(Basic *basic) {
    unsigned form = loco_form_data(basic) >> 16;
    if (form != 0) {
        loco_push_form(basic, form);
    }
}

static void call_entry(Basic *basic, unsigned entry) {
    loco_spend(basic, CALL_TIME);
    push_following_form(basic);
    loco_jump_to_entry(basic, (OsEntry)entry);
}

void loco_call_plainly(Basic *basic) {
    call_entry(basic, (uint8_t)loco_form_data(basic));
}

void loco_call_with_byte(Basic *basic) {
    uint8_t if_zero = (uint8_t)(loco_form_data(basic) >> 8);
    loco_cpu(basic)->a = (uint8_t)loco_argument(basic, 0);
    if (!loco_given(basic, 0)) {
        push_following_form(basic);
        basic_return(basic);
    } else if (if_zero != 0 && loco_argument(basic, 0) == 0) {
        call_entry(basic, if_zero - 1U);
    } else {
        loco_call_plainly(basic);
    }
}

void loco_call_with_pair(Basic *basic) {
    loco_cpu(basic)->h = (uint8_t)loco_argument(basic, 0);
    loco_cpu(basic)->l = (uint8_t)loco_argument(basic, 1);
    loco_call_plainly(basic);
}

static void result_in_a(Basic *basic) {
    loco_set_integer(basic, loco_cpu(basic)->a);
    basic_return(basic);
}

void loco_install_chaining(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_BEGIN_FORM, begin_pushed_form, false},
        {STEP_RESULT_IN_A, result_in_a, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
