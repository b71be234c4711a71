#include "basic/expression.h"

#include "basic/strings.h"

/* An expression's part of the stack is a byte of NO_OPERATOR, and above it a frame for each waiting
 * operator. Frames are as large as in Microsoft's BASICs, which so run out of stack alike. */
enum {
    NO_OPERATOR = 0,
    FRAME_OPERATOR = 0, /* 1 + its row in the table */
    FRAME_RELATIONS = 1,
    FRAME_STRING = 2,
    FRAME_NUMBER = 4,
    FRAME_SPARE = FRAME_NUMBER + BASIC_SAVED_NUMBER_SIZE,
    FRAME_SIZE,
};

void basic_evaluate(Basic *basic) {
    basic_spend(basic, basic->dialect->costs.expression);
    basic_push8(basic, NO_OPERATOR);
    basic_goto(basic, BASIC_STEP_OPERAND);
}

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

static void push_operator(Basic *basic, const BasicOperator *row, const BasicOperation *operation) {
    basic_spend(basic, basic->dialect->costs.operation);
    uint8_t *frame = basic_push(basic, FRAME_SIZE);
    frame[FRAME_OPERATOR] = (uint8_t)(1 + row - basic->dialect->expressions.operators);
    frame[FRAME_RELATIONS] = operation->relations;
    write_le16(frame + FRAME_STRING, operation->left.string);
    basic_save_number(frame + FRAME_NUMBER, operation->left.number);
    frame[FRAME_SPARE] = 0;
}

void basic_prefix_operator(Basic *basic, const BasicOperator *prefix) {
    uint16_t caller = (uint16_t)(basic_pop16(basic) + basic->return_offset);
    if (caller == basic->addresses[BASIC_STEP_JOIN]) {
        basic_fail(basic, basic->dialect->errors.type_mismatch);
    }
    push_operator(basic, prefix, &(BasicOperation){0});
    basic_goto(basic, BASIC_STEP_OPERAND);
}

/* A program may have overwritten the stack, so anything unknown ends the expression. */
static const BasicOperator *waiting_operator(Basic *basic) {
    const BasicExpressions *expressions = &basic->dialect->expressions;
    unsigned row = *basic_top(basic, 1) - 1U;
    return row < expressions->operator_count ? &expressions->operators[row] : NULL;
}

static void apply_waiting_operator(Basic *basic, const BasicOperator *row) {
    const uint8_t *frame = basic_pop(basic, FRAME_SIZE);
    BasicOperation operation = {
        .left = {row->operands, basic_saved_number(frame + FRAME_NUMBER),
                 read_le16(frame + FRAME_STRING), 0},
        .relations = frame[FRAME_RELATIONS],
    };
    basic_require(basic, row->operands);
    if (!basic_failed(basic)) {
        row->apply(basic, &operation);
    }
}

/* False if it gave up after so many that the stack cannot be an expression's. */
static bool apply_operators_down_to(Basic *basic, unsigned precedence) {
    for (unsigned count = 0; count <= UINT8_MAX && !basic_failed(basic); count++) {
        const BasicOperator *waiting = waiting_operator(basic);
        if (!waiting || waiting->precedence < precedence) {
            return true;
        }
        apply_waiting_operator(basic, waiting);
    }
    return false;
}

static void after_operand(Basic *basic) {
    const BasicDialect *dialect = basic->dialect;
    /* No other operator takes a string first, so joining need not wait its turn. */
    if (basic->value.type == BASIC_STRING && basic_accept(basic, dialect->tokens.join)) {
        basic_push16(basic, basic->value.string);
        basic_call(basic, dialect->expressions.operand, BASIC_STEP_JOIN);
        return;
    }
    BasicOperation operation = {0};
    const BasicOperator *next = dialect->expressions.take_operator(basic, &operation.relations);
    if (!apply_operators_down_to(basic, next ? next->precedence : 0)) {
        basic_fail(basic, dialect->errors.syntax);
    } else if (next) {
        basic_require(basic, next->operands);
        operation.left = basic->value;
        if (next->operands == BASIC_NUMBER) {
            operation.left.number = dialect->numbers->round(basic->value.number, &basic->work);
        }
        push_operator(basic, next, &operation);
        read_operand(basic);
    } else {
        basic_pop8(basic);
        basic_return(basic);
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

static void set_truth(Basic *basic, const BasicOperation *operation, int order) {
    unsigned outcome = BASIC_EQUAL;
    if (order != 0) {
        outcome = order < 0 ? BASIC_LESS : BASIC_GREATER;
    }
    basic_spend(basic, basic->dialect->costs.comparison);
    basic_set_integer(basic, (operation->relations & outcome) != 0 ? -1 : 0);
}

void basic_compare_numbers(Basic *basic, const BasicOperation *operation) {
    const NumberFormat *numbers = basic->dialect->numbers;
    set_truth(basic, operation,
              numbers->compare(operation->left.number, basic->value.number, &basic->work));
}

void basic_compare_strings(Basic *basic, const BasicOperation *operation) {
    set_truth(basic, operation,
              basic_string_order(basic, operation->left.string, basic->value.string));
}
