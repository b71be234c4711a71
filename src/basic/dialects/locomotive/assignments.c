/* LET, MID$ as a statement, and the types of the letters. */
#include "basic/dialects/locomotive/shortcuts.h"

/* LOCO_TOKEN_EQUAL in a list of arguments. */
#define EQUALS "\xEF"

void loco_assign(Basic *basic, LocoVariable variable) {
    if (variable.type == LOCO_STRING) {
        loco_write_descriptor(basic, variable.address, loco_keep_string(basic));
    } else {
        loco_store_number(basic, variable);
    }
}

static inline void assign(Basic *basic, LocoVariable variable) {
    loco_spend(basic, 72);
    loco_assign(basic, variable);
    basic_return(basic);
}

static void assign_value(Basic *basic) {
    assign(basic, loco_pop_variable(basic));
}

static inline void read_value_for(Basic *basic, LocoVariable variable) {
    basic_expect(basic, LOCO_TOKEN_EQUAL);
    if (loco_evaluate_at_once(basic)) {
        assign(basic, variable);
    } else {
        loco_push_variable(basic, variable);
        basic_call(basic, basic_evaluate, STEP_LET_VALUE_READ);
    }
}

static void read_value(Basic *basic) {
    read_value_for(basic, loco_pop_variable(basic));
}

void loco_let_statement(Basic *basic) {
    LocoGlance glance = loco_glance_at_name(basic);
    if (glance.size == 0) {
        loco_take_variable(basic, STEP_LET_VARIABLE_READ);
        return;
    }
    LocoVariable variable = loco_known_variable(basic, glance.name);
    loco_take_glance(basic, glance);
    if (loco_is_simple(glance) || loco_take_element_at_once(basic, glance.name, &variable)) {
        read_value_for(basic, variable);
    } else {
        basic_push_return(basic, STEP_LET_VARIABLE_READ);
        loco_take_element(basic, glance.name);
    }
}

static void mid_statement(Basic *basic) {
    basic_expect(basic, '(');
    loco_take_variable(basic, STEP_MID_VARIABLE_READ);
}

static void read_part(Basic *basic) {
    LocoVariable variable = loco_pop_variable(basic);
    if (variable.type != LOCO_STRING) {
        basic_fail(basic, LOCO_TYPE_MISMATCH);
        return;
    }
    loco_move_to_heap(basic, variable.address);
    basic_push16(basic, variable.address);
    loco_begin_form(basic, FORM_MID_ASSIGNMENT);
}

/* From the left, so a string that is assigned to a later part of itself repeats. */
static void replace_part(Basic *basic) {
    BasicString source = loco_release_string(basic, loco_argument(basic, 2));
    BasicString target = loco_look_at_string(basic, basic_pop16(basic));
    unsigned start = loco_argument(basic, 0) - 1U;
    unsigned count = MIN(loco_argument_or(basic, 1, UINT8_MAX), source.length);
    for (unsigned i = 0; i < count && start + i < target.length; i++) {
        basic_write(basic, target.address + start + i, basic_read(basic, source.address + i));
        loco_spend(basic, 6);
    }
    loco_spend(basic, 150);
    basic_return(basic);
}

/* From 0 for A. */
static unsigned take_letter(Basic *basic) {
    uint8_t letter = basic_current(basic) & LOCO_UPPER_CASE;
    if (!basic_is_letter(letter)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
        return 0;
    }
    basic_advance(basic);
    return letter - (unsigned)'A';
}

static void define_types(Basic *basic) {
    do {
        unsigned first = take_letter(basic);
        unsigned last = basic_accept(basic, '-') ? take_letter(basic) : first;
        if (last < first) {
            basic_fail(basic, LOCO_SYNTAX_ERROR);
        }
        for (unsigned letter = first; letter <= last; letter++) {
            basic_write(basic, loco_cell(basic, CELL_LETTER_TYPES) + letter, loco_form_data(basic));
        }
        loco_spend(basic, 150);
    } while (!basic_failed(basic) && basic_accept(basic, ','));
    basic_return(basic);
}

void loco_install_assignments(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_LET, NULL, loco_let_statement, 0},
        {LOCO_TOKEN_MID, NULL, mid_statement, 0},
        {FORM_MID_ASSIGNMENT, ",n[b])" EQUALS "s", replace_part, 0},
        {LOCO_TOKEN_DEFINT, NULL, define_types, LOCO_INTEGER},
        {LOCO_TOKEN_DEFREAL, NULL, define_types, LOCO_REAL},
        {LOCO_TOKEN_DEFSTR, NULL, define_types, LOCO_STRING},
    };
    static const BasicStep steps[] = {
        {STEP_LET_VARIABLE_READ, read_value, false},
        {STEP_LET_VALUE_READ, assign_value, false},
        {STEP_MID_VARIABLE_READ, read_part, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
