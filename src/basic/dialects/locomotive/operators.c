/* The operators. Two integers give an integer where it fits, and anything else a real. */
#include "basic/dialects/locomotive/shortcuts.h"

static bool are_integers(const Basic *basic, const BasicValue *left) {
    return left->type == BASIC_INTEGER && basic->value.type == BASIC_INTEGER;
}

static inline void compute(Basic *basic, LocoMaths routine, NumberOperator *arithmetic,
                           const BasicValue *left) {
    Number right = loco_real(basic);
    loco_spend(basic, 60);
    if (UNLIKELY(loco_is_patched(basic, routine))) {
        loco_call_patched_operator(basic, routine, loco_real_of(basic, left), right);
        return;
    }
    loco_set_result(basic, arithmetic(loco_real_of(basic, left), right, &basic->work));
}

static inline bool set_if_integer(Basic *basic, int32_t result, unsigned microseconds) {
    loco_spend(basic, microseconds);
    if (result < INT16_MIN || result > INT16_MAX) {
        return false;
    }
    loco_set_integer(basic, result);
    return true;
}

static void set_whole_number(Basic *basic, int32_t result, unsigned microseconds) {
    if (!set_if_integer(basic, result, microseconds)) {
        basic_set_number(basic, locomotive_float_from_integer(result, &basic->work));
    }
}

static void add(Basic *basic, const BasicOperation *operation) {
    const BasicValue *left = &operation->left;
    if (!are_integers(basic, left) ||
        !set_if_integer(basic, left->integer + basic->value.integer, 78)) {
        compute(basic, LOCO_ADD, locomotive_float_add, left);
    }
}

static void subtract(Basic *basic, const BasicOperation *operation) {
    const BasicValue *left = &operation->left;
    if (!are_integers(basic, left) ||
        !set_if_integer(basic, left->integer - basic->value.integer, 78)) {
        compute(basic, LOCO_SUBTRACT, locomotive_float_subtract, left);
    }
}

static void multiply(Basic *basic, const BasicOperation *operation) {
    const BasicValue *left = &operation->left;
    if (!are_integers(basic, left) ||
        !set_if_integer(basic, left->integer * basic->value.integer, 200)) {
        compute(basic, LOCO_MULTIPLY, locomotive_float_multiply, left);
    }
}

static void divide(Basic *basic, const BasicOperation *operation) {
    compute(basic, LOCO_DIVIDE, locomotive_float_divide, &operation->left);
}

static void power(Basic *basic, const BasicOperation *operation) {
    loco_spend(basic, 500);
    compute(basic, LOCO_POWER, locomotive_float_power, &operation->left);
}

typedef struct Integers {
    int left, right;
} Integers;

static Integers integers_of(Basic *basic, const BasicOperation *operation) {
    int right = loco_integer(basic);
    loco_spend(basic, 30);
    return (Integers){loco_integer_of(basic, &operation->left), right};
}

static Integers division_of(Basic *basic, const BasicOperation *operation) {
    Integers integers = integers_of(basic, operation);
    if (integers.right == 0) {
        basic_fail(basic, LOCO_DIVISION_BY_ZERO);
        integers.right = 1;
    }
    return integers;
}

static void divide_integers(Basic *basic, const BasicOperation *operation) {
    Integers integers = division_of(basic, operation);
    set_whole_number(basic, integers.left / integers.right, 130);
}

static void modulo(Basic *basic, const BasicOperation *operation) {
    Integers integers = division_of(basic, operation);
    set_whole_number(basic, integers.left % integers.right, 130);
}

static void bitwise_and(Basic *basic, const BasicOperation *operation) {
    Integers integers = integers_of(basic, operation);
    loco_set_integer(basic, integers.left & integers.right);
}

static void bitwise_or(Basic *basic, const BasicOperation *operation) {
    Integers integers = integers_of(basic, operation);
    loco_set_integer(basic, integers.left | integers.right);
}

static void bitwise_xor(Basic *basic, const BasicOperation *operation) {
    Integers integers = integers_of(basic, operation);
    loco_set_integer(basic, integers.left ^ integers.right);
}

static void bitwise_not(Basic *basic, const BasicOperation *operation) {
    (void)operation;
    loco_set_integer(basic, ~loco_integer(basic));
}

void loco_negate(Basic *basic) {
    if (basic->value.type == BASIC_INTEGER) {
        set_whole_number(basic, -basic->value.integer, 0);
    } else {
        basic_set_number(basic, locomotive_float_negate(loco_real(basic), &basic->work));
    }
}

static void negate(Basic *basic, const BasicOperation *operation) {
    (void)operation;
    loco_negate(basic);
}

int loco_compare(Basic *basic, const BasicValue *left) {
    loco_spend(basic, 60);
    if (are_integers(basic, left)) {
        return (left->integer > basic->value.integer) - (left->integer < basic->value.integer);
    }
    Number right = loco_real(basic);
    return locomotive_float_compare(loco_real_of(basic, left), right, &basic->work);
}

static void compare_numbers(Basic *basic, const BasicOperation *operation) {
    basic_set_truth(basic, operation, loco_compare(basic, &operation->left));
}

enum { XOR = 1, OR, AND, NOT, COMPARISON, SUM, MODULO, QUOTIENT, PRODUCT, NEGATION, POWER };

#define ROW(token) [LOCO_TOKEN_##token - LOCO_TOKEN_PLUS]

const BasicOperator loco_operators[LOCO_OPERATOR_COUNT] = {
    ROW(PLUS) = {SUM, BASIC_NUMBER, add},
    ROW(MINUS) = {SUM, BASIC_NUMBER, subtract},
    ROW(TIMES) = {PRODUCT, BASIC_NUMBER, multiply},
    ROW(DIVIDE) = {PRODUCT, BASIC_NUMBER, divide},
    ROW(POWER) = {POWER, BASIC_NUMBER, power},
    ROW(INTEGER_DIVIDE) = {QUOTIENT, BASIC_NUMBER, divide_integers},
    ROW(AND) = {AND, BASIC_NUMBER, bitwise_and},
    ROW(MOD) = {MODULO, BASIC_NUMBER, modulo},
    ROW(OR) = {OR, BASIC_NUMBER, bitwise_or},
    ROW(XOR) = {XOR, BASIC_NUMBER, bitwise_xor},
    [LOCO_NOT] = {NOT, BASIC_NUMBER, bitwise_not},
    [LOCO_NEGATION] = {NEGATION, BASIC_NUMBER, negate},
    [LOCO_NUMBER_COMPARISON] = {COMPARISON, BASIC_NUMBER, compare_numbers},
    [LOCO_STRING_COMPARISON] = {COMPARISON, BASIC_STRING, basic_compare_strings},
};

/* The six comparisons have their tokens in the order of their relations' bits. */
const BasicOperator *loco_take_operator(Basic *basic, uint8_t *relations) {
    uint8_t token = basic_current(basic);
    if (!loco_is_infix(token)) {
        return NULL;
    }
    basic_advance(basic);
    bool of_strings = basic->value.type == BASIC_STRING;
    loco_spend(basic, of_strings ? 0 : 115);
    if (token >= LOCO_TOKEN_PLUS) {
        return &loco_operators[token - LOCO_TOKEN_PLUS];
    }
    *relations = (uint8_t)(token - LOCO_TOKEN_GREATER + BASIC_GREATER);
    return &loco_operators[of_strings ? LOCO_STRING_COMPARISON : LOCO_NUMBER_COMPARISON];
}
