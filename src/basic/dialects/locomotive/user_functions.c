/* DEF FN and its calls.
 *
 * Parameters lie on BASIC's stack as entries like those of variables, but linked by their
 * addresses, all in one chain. Those of each call begin with a mark, whose value is the last
 * parameter that the caller could see. So a search ends at a mark, and the collector finds them
 * all. */
#include "basic/dialects/locomotive/core.h"

enum { MARK_NAME = 0xFF, MARK_VALUE = LOCO_LINK_SIZE + 2, MARK_SIZE = MARK_VALUE + 2 };

/* Waits on the Z80's stack. */
typedef struct Call {
    LocoVariable mark; /* with the type of the result */
    uint16_t other_cursor;
} Call;

static void def_statement(Basic *basic) {
    basic_expect(basic, LOCO_TOKEN_FN);
    if (loco_in_direct_mode(basic)) {
        basic_fail(basic, LOCO_INVALID_DIRECT_COMMAND);
    }
    uint16_t definition = loco_make_function(basic, loco_take_name(basic));
    basic_current(basic);
    basic_write16(basic, definition, basic->text);
    loco_skip_statement(basic);
    basic_return(basic);
}

uint16_t loco_find_parameter(Basic *basic, LocoName name) {
    uint16_t entry = loco_get16(basic, CELL_VISIBLE_PARAMETER);
    for (unsigned count = 0; count < LOCO_STACK_SIZE && entry != 0; count++) {
        if (basic_read(basic, entry + LOCO_LINK_SIZE) == MARK_NAME) {
            break;
        }
        uint16_t value = loco_match_entry(basic, entry, name, loco_kind_of(name.type));
        if (value != 0) {
            return value;
        }
        entry = basic_read16(basic, entry);
    }
    return 0;
}

static uint16_t add_entry(Basic *basic, unsigned size) {
    uint16_t entry = loco_reserve_stack(basic, size);
    loco_link_entry(basic, loco_cell(basic, CELL_LAST_PARAMETER), 0, entry);
    return entry;
}

/* Between the caller's text and the definition. */
static void swap_cursors(Basic *basic, Call *call) {
    uint16_t cursor = basic->text;
    basic->text = call->other_cursor;
    call->other_cursor = cursor;
}

static void evaluate(Basic *basic, const Call *call, unsigned resume) {
    loco_push_variable(basic, call->mark);
    basic_push16(basic, call->other_cursor);
    basic_call(basic, basic_evaluate, resume);
}

static Call pop_call(Basic *basic) {
    uint16_t other_cursor = basic_pop16(basic);
    return (Call){loco_pop_variable(basic), other_cursor};
}

/* With the cursor in the definition. */
static void evaluate_body(Basic *basic, const Call *call) {
    loco_set16(basic, CELL_VISIBLE_PARAMETER, loco_get16(basic, CELL_LAST_PARAMETER));
    basic_expect(basic, LOCO_TOKEN_EQUAL);
    evaluate(basic, call, STEP_FUNCTION_EVALUATED);
}

/* Takes the same character in the definition and in the caller's text, where the cursor then is. */
static void expect_in_both(Basic *basic, Call *call, uint8_t character) {
    basic_expect(basic, character);
    swap_cursors(basic, call);
    basic_expect(basic, character);
}

void loco_call_function(Basic *basic) {
    LocoName name = loco_take_name(basic);
    uint16_t definition = basic_read16(basic, loco_make_function(basic, name));
    if (definition == 0) {
        basic_fail(basic, LOCO_UNKNOWN_USER_FUNCTION);
    }
    Call call = {{add_entry(basic, MARK_SIZE), name.type}, definition};
    basic_write(basic, call.mark.address + LOCO_LINK_SIZE, MARK_NAME);
    basic_write(basic, call.mark.address + LOCO_LINK_SIZE + 1U, loco_kind_of(LOCO_INTEGER));
    basic_write16(basic, call.mark.address + MARK_VALUE, loco_get16(basic, CELL_VISIBLE_PARAMETER));
    loco_spend(basic, 300);
    swap_cursors(basic, &call);
    if (basic_current(basic) == '(') {
        expect_in_both(basic, &call, '(');
        evaluate(basic, &call, STEP_PARAMETER_READ);
    } else {
        evaluate_body(basic, &call);
    }
}

static void take_parameter(Basic *basic) {
    Call call = pop_call(basic);
    swap_cursors(basic, &call);
    LocoName name = loco_take_name(basic);
    uint16_t entry = add_entry(basic, loco_head_size(basic, name) + name.type);
    uint16_t value = loco_write_entry(basic, entry, name, loco_kind_of(name.type), name.type);
    loco_spend(basic, 70);
    loco_assign(basic, (LocoVariable){value, name.type});
    if (basic_current(basic) == ',') {
        expect_in_both(basic, &call, ',');
        evaluate(basic, &call, STEP_PARAMETER_READ);
    } else {
        expect_in_both(basic, &call, ')');
        swap_cursors(basic, &call);
        evaluate_body(basic, &call);
    }
}

static void return_result(Basic *basic) {
    Call call = pop_call(basic);
    uint16_t mark = call.mark.address;
    loco_expect_end(basic);
    if (basic->value.type == BASIC_STRING) {
        loco_deliver_string(basic, loco_keep_string(basic)); /* it may be a parameter */
    }
    loco_set16(basic, CELL_VISIBLE_PARAMETER, basic_read16(basic, mark + MARK_VALUE));
    loco_set16(basic, CELL_LAST_PARAMETER, basic_read16(basic, mark));
    loco_set16(basic, CELL_STACK_TOP, mark);
    basic->text = call.other_cursor;
    loco_convert(basic, call.mark.type);
    basic_return(basic);
}

void loco_install_user_functions(Basic *basic) {
    static const LocoForm def = {LOCO_TOKEN_DEF, NULL, def_statement, 0};
    static const BasicStep steps[] = {
        {STEP_PARAMETER_READ, take_parameter, false},
        {STEP_FUNCTION_EVALUATED, return_result, false},
    };
    loco_install_forms(basic, &def, 1);
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
