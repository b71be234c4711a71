#include "basic/expression.h"

#include "basic/strings.h"

/* An expression's part of the stack is a byte of NO_OPERATOR. Above it, each waiting operator has
 * its left operand in the dialect's form, and then a byte of 1 + its row in the table. */
enum { NO_OPERATOR = 0, MOST_PLAIN_OPERANDS_A_STEP = 32 };

void basic_evaluate_number(Basic *basic) {
    basic_call(basic, basic_evaluate, BASIC_STEP_CHECK_NUMBER);
}

static void check_number(Basic *basic) {
    basic_spend(basic, basic->dialect->costs.number_check);
    basic_require(basic, BASIC_NUMBER);
    basic_return(basic);
}

static void read_operand(Basic *basic) {
    const BasicDialect *dialect = basic->dialect;
    basic_spend(basic, dialect->costs.operand);
    dialect->expressions.check_depth(basic);
    basic_call(basic, dialect->expressions.operand, BASIC_STEP_OPERAND_READ);
}

static inline void push_operator(Basic *basic, const BasicOperator *row, uint8_t relations) {
    const BasicExpressions *expressions = &basic->dialect->expressions;
    basic_spend(basic, basic->dialect->costs.operation);
    expressions->push_operand(basic, row, relations);
    basic_push8(basic, (unsigned)(1 + row - expressions->operators));
}

void basic_prefix_operator(Basic *basic, const BasicOperator *prefix) {
    uint16_t caller = (uint16_t)(basic_pop16(basic) + basic->return_offset);
    if (caller == basic->addresses[BASIC_STEP_JOIN]) {
        basic_fail(basic, basic->dialect->errors.type_mismatch);
    }
    push_operator(basic, prefix, 0);
    basic_goto(basic, BASIC_STEP_OPERAND);
}

/* A program may have overwritten the stack, so anything unknown ends the expression. */
static const BasicOperator *waiting_operator(Basic *basic) {
    const BasicExpressions *expressions = &basic->dialect->expressions;
    unsigned row = *basic_top(basic, 1) - 1U;
    return row < expressions->operator_count ? &expressions->operators[row] : NULL;
}

static void apply_waiting_operator(Basic *basic, const BasicOperator *row) {
    BasicOperation operation;
    basic_pop8(basic);
    basic->dialect->expressions.pop_operand(basic, row, &operation);
    basic_require(basic, row->operands);
    if (!basic_failed(basic)) {
        row->apply(basic, &operation);
    }
}

void basic_call_for_operator(Basic *basic, uint16_t address, unsigned resume) {
    basic_push_return(basic, BASIC_STEP_OPERAND_READ);
    basic_call_address(basic, address, resume);
    basic->operator_has_called = true;
}

/* False if one has called guest code, or after so many that the stack cannot be an expression's. */
static bool apply_operators_down_to(Basic *basic, unsigned precedence) {
    for (unsigned count = 0; count <= UINT8_MAX && !basic_failed(basic); count++) {
        const BasicOperator *waiting = waiting_operator(basic);
        if (!waiting || waiting->precedence < precedence) {
            return true;
        }
        apply_waiting_operator(basic, waiting);
        if (UNLIKELY(basic->operator_has_called)) {
            break;
        }
    }
    return false;
}

/* True if an operator now waits for the next operand. If not, it has said what comes next. */
static bool go_past_operand(Basic *basic) {
    const BasicDialect *dialect = basic->dialect;
    /* No other operator takes a string first, so joining need not wait its turn. */
    if (basic->value.type == BASIC_STRING && basic_accept(basic, dialect->tokens.join)) {
        basic_push16(basic, basic->value.string);
        basic_call(basic, dialect->expressions.operand, BASIC_STEP_JOIN);
        return false;
    }
    uint8_t relations = 0;
    uint16_t operator_text = basic->text;
    const BasicOperator *next = dialect->expressions.take_operator(basic, &relations);
    if (!apply_operators_down_to(basic, next ? next->precedence : 0)) {
        if (basic->operator_has_called) {
            basic->operator_has_called = false;
            basic->text = operator_text; /* to be taken again after the call */
        } else {
            basic_fail(basic, dialect->errors.syntax);
        }
        return false;
    }
    if (!next) {
        basic_pop8(basic);
        basic_return(basic);
        return false;
    }
    basic_require(basic, next->operands);
    push_operator(basic, next, relations);
    return true;
}

/* Most expressions are done here in one go. */
static void read_plain_operands(Basic *basic) {
    bool (*plain_operand)(Basic *) = basic->dialect->expressions.plain_operand;
    for (unsigned count = 0; count < MOST_PLAIN_OPERANDS_A_STEP && plain_operand(basic); count++) {
        basic_spend(basic, basic->dialect->costs.operand);
        if (!go_past_operand(basic)) {
            return;
        }
    }
    basic_goto(basic, BASIC_STEP_OPERAND);
}

void basic_evaluate(Basic *basic) {
    basic_spend(basic, basic->dialect->costs.expression);
    basic_push8(basic, NO_OPERATOR);
    if (basic->dialect->expressions.plain_operand) {
        read_plain_operands(basic);
    } else {
        basic_goto(basic, BASIC_STEP_OPERAND);
    }
}

static void after_operand(Basic *basic) {
    if (!go_past_operand(basic)) {
        return;
    }
    if (basic->dialect->expressions.plain_operand) {
        read_plain_operands(basic);
    } else {
        read_operand(basic);
    }
}

static void join(Basic *basic) {
    uint16_t left = basic_pop16(basic);
    basic_require(basic, BASIC_STRING);
    basic_join_strings(basic, left, basic->value.string);
    basic_goto(basic, BASIC_STEP_OPERAND_READ);
}

void basic_install_expressions(Basic *basic) {
    static const BasicStep steps[] = {
        {BASIC_STEP_OPERAND, read_operand, false},
        {BASIC_STEP_OPERAND_READ, after_operand, false},
        {BASIC_STEP_JOIN, join, false},
        {BASIC_STEP_CHECK_NUMBER, check_number, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}

static void compute(Basic *basic, NumberOperator *arithmetic, const BasicOperation *operation) {
    basic->value.number = arithmetic(operation->left.number, basic->value.number, &basic->work);
}

void basic_add(Basic *basic, const BasicOperation *operation) {
    compute(basic, basic->dialect->numbers->add, operation);
}

void basic_subtract(Basic *basic, const BasicOperation *operation) {
    compute(basic, basic->dialect->numbers->subtract, operation);
}

void basic_multiply(Basic *basic, const BasicOperation *operation) {
    compute(basic, basic->dialect->numbers->multiply, operation);
}

void basic_divide(Basic *basic, const BasicOperation *operation) {
    compute(basic, basic->dialect->numbers->divide, operation);
}

void basic_power(Basic *basic, const BasicOperation *operation) {
    compute(basic, basic->dialect->numbers->power, operation);
}

void basic_negate(Basic *basic, const BasicOperation *operation) {
    (void)operation;
    basic->value.number = basic->dialect->numbers->negate(basic->value.number, &basic->work);
}

static int32_t bits_of(Basic *basic, Number value) {
    basic_spend(basic, basic->dialect->costs.bitwise);
    return basic->dialect->expressions.to_bits(basic, value);
}

void basic_and(Basic *basic, const BasicOperation *operation) {
    int32_t right = bits_of(basic, basic->value.number);
    basic_set_integer(basic, bits_of(basic, operation->left.number) & right);
}

void basic_or(Basic *basic, const BasicOperation *operation) {
    int32_t right = bits_of(basic, basic->value.number);
    basic_set_integer(basic, bits_of(basic, operation->left.number) | right);
}

void basic_not(Basic *basic, const BasicOperation *operation) {
    (void)operation;
    basic_set_integer(basic, ~bits_of(basic, basic->value.number));
}

void basic_set_truth(Basic *basic, const BasicOperation *operation, int order) {
    unsigned outcome = BASIC_EQUAL;
    if (order != 0) {
        outcome = order < 0 ? BASIC_LESS : BASIC_GREATER;
    }
    basic_spend(basic, basic->dialect->costs.comparison);
    basic_set_integer(basic, (operation->relations & outcome) != 0 ? -1 : 0);
}

void basic_compare_numbers(Basic *basic, const BasicOperation *operation) {
    const NumberFormat *numbers = basic->dialect->numbers;
    basic_set_truth(basic, operation,
                    numbers->compare(operation->left.number, basic->value.number, &basic->work));
}

void basic_compare_strings(Basic *basic, const BasicOperation *operation) {
    basic_set_truth(basic, operation,
                    basic_string_order(basic, operation->left.string, basic->value.string));
}
