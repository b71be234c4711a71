#include "basic/control.h"

#include "basic/expression.h"

void basic_rem_statement(Basic *basic) {
    basic->dialect->program.skip_line(basic);
    basic_return(basic);
}

void basic_data_statement(Basic *basic) {
    basic->dialect->program.skip_statement(basic);
    basic_return(basic);
}

static void go_to_line_at_cursor(Basic *basic) {
    basic->dialect->program.take_line_number(basic);
    basic->dialect->program.go_to_line(basic);
}

void basic_goto_statement(Basic *basic) {
    go_to_line_at_cursor(basic);
    basic_return(basic);
}

void basic_gosub_statement(Basic *basic) {
    basic->dialect->frames.push_call(basic);
    go_to_line_at_cursor(basic);
    basic->dialect->program.next_statement(basic);
}

void basic_return_statement(Basic *basic) {
    if (!basic_at_statement_end(basic)) {
        basic_return(basic);
        return;
    }
    basic_drop_return(basic);
    if (basic->dialect->frames.pop_call(basic)) {
        basic_data_statement(basic);
    } else {
        basic_fail(basic, basic->dialect->errors.return_without_gosub);
    }
}

void basic_if_statement(Basic *basic) {
    basic_call(basic, basic_evaluate, BASIC_STEP_IF_CONDITION_READ);
}

static void branch(Basic *basic) {
    const BasicDialect *dialect = basic->dialect;
    basic_spend(basic, dialect->costs.if_statement);
    if (basic_current(basic) != dialect->tokens.go_to) {
        basic_expect(basic, dialect->tokens.then);
    }
    if (number_is_zero(basic->value.number)) {
        basic_rem_statement(basic);
    } else if (basic_is_digit(basic_current(basic))) {
        basic_goto_statement(basic);
    } else {
        dialect->program.run_statement(basic);
    }
}

void basic_on_statement(Basic *basic) {
    basic_call(basic, basic_evaluate_number, BASIC_STEP_ON_SELECTOR_READ);
}

static void select_line(Basic *basic) {
    const BasicDialect *dialect = basic->dialect;
    uint8_t selector = dialect->expressions.to_byte(basic);
    bool calls = basic_accept(basic, dialect->tokens.go_sub);
    if (!calls) {
        basic_expect(basic, dialect->tokens.go_to);
    }
    basic_spend(basic, dialect->costs.on_statement);
    while (--selector != 0) {
        dialect->program.take_line_number(basic);
        if (!basic_accept(basic, ',')) {
            basic_return(basic);
            return;
        }
    }
    if (calls) {
        basic_gosub_statement(basic);
    } else {
        basic_goto_statement(basic);
    }
}

void basic_for_statement(Basic *basic) {
    basic_call(basic, basic->dialect->frames.assign_counter, BASIC_STEP_FOR_ASSIGNED);
}

static void read_limit(Basic *basic) {
    basic_drop_return(basic);
    basic->dialect->frames.make_room_for_loop(basic);
    basic_expect(basic, basic->dialect->tokens.to);
    basic_require(basic, BASIC_NUMBER);
    basic_call(basic, basic_evaluate_number, BASIC_STEP_FOR_LIMIT_READ);
}

/* The accumulator is the step. */
static void enter_loop(Basic *basic, Number limit) {
    basic_spend(basic, basic->dialect->costs.for_statement);
    basic->dialect->frames.push_loop(basic, limit, basic->value.number);
    basic->dialect->program.next_statement(basic);
}

static void read_step(Basic *basic) {
    if (basic_accept(basic, basic->dialect->tokens.step)) {
        basic_save_number(basic_push(basic, BASIC_SAVED_NUMBER_SIZE), basic->value.number);
        basic_call(basic, basic_evaluate_number, BASIC_STEP_FOR_STEP_READ);
    } else {
        Number limit = basic->value.number;
        basic->value.number = basic->dialect->numbers->from_integer(1, &(NumberWork){0});
        enter_loop(basic, limit);
    }
}

static void enter_loop_with_step(Basic *basic) {
    enter_loop(basic, basic_saved_number(basic_pop(basic, BASIC_SAVED_NUMBER_SIZE)));
}

static void count_loop(Basic *basic, bool named) {
    const BasicDialect *dialect = basic->dialect;
    const NumberFormat *numbers = dialect->numbers;
    BasicLoop loop;
    if (!dialect->frames.find_loop(basic, named, &loop)) {
        basic_fail(basic, dialect->errors.next_without_for);
        return;
    }
    basic_spend(basic, dialect->costs.next_statement);
    Number sum = numbers->add(basic_load_number(basic, loop.counter), loop.step, &basic->work);
    basic->value.number = basic_store_number(basic, loop.counter, sum);
    if (basic_failed(basic)) {
        return;
    }
    if (numbers->compare(loop.limit, basic->value.number, &basic->work) != -loop.direction) {
        basic->text = loop.body.text;
        basic_write16(basic, dialect->program.line_cell, loop.body.line);
        dialect->program.next_statement(basic);
        return;
    }
    dialect->frames.drop_loop(basic);
    if (basic_accept(basic, ',')) {
        basic_call(basic, dialect->frames.take_counter, BASIC_STEP_NEXT_COUNTER_READ);
    } else {
        dialect->program.next_statement(basic);
    }
}

static void count_named_loop(Basic *basic) {
    count_loop(basic, true);
}

void basic_next_statement(Basic *basic) {
    basic_drop_return(basic);
    if (basic_at_statement_end(basic)) {
        count_loop(basic, false);
    } else {
        basic_call(basic, basic->dialect->frames.take_counter, BASIC_STEP_NEXT_COUNTER_READ);
    }
}

void basic_install_control(Basic *basic) {
    static const BasicStep steps[] = {
        {BASIC_STEP_FOR_ASSIGNED, read_limit, false},
        {BASIC_STEP_FOR_LIMIT_READ, read_step, false},
        {BASIC_STEP_FOR_STEP_READ, enter_loop_with_step, false},
        {BASIC_STEP_NEXT_COUNTER_READ, count_named_loop, false},
        {BASIC_STEP_IF_CONDITION_READ, branch, false},
        {BASIC_STEP_ON_SELECTOR_READ, select_line, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
