/* Infix expressions, evaluated by precedence from a dialect's table of operators. Operators that
 * wait for their right operand lie on the guest's stack, so nesting takes none of the host's. */
#ifndef BASIC_EXPRESSION_H
#define BASIC_EXPRESSION_H

#include "basic/engine.h"

void basic_install_expressions(Basic *basic);

/* Evaluate the expression at the cursor into the accumulator, and return. */
BasicRoutine basic_evaluate, basic_evaluate_number;

/* Ends a dialect's `operand` that has taken a prefix operator, which is a row of its table. */
void basic_prefix_operator(Basic *basic, const BasicOperator *prefix);

/* For the table. A true comparison is -1. */
typedef void BasicApplication(Basic *basic, const BasicOperation *operation);
BasicApplication basic_add, basic_subtract, basic_multiply, basic_divide, basic_power, basic_negate;
BasicApplication basic_and, basic_or, basic_not, basic_compare_numbers, basic_compare_strings;
/* Ends an application with a call of guest code. The step `resume` puts the result into the
 * accumulator and returns. */
void basic_call_for_operator(Basic *basic, uint16_t address, unsigned resume);
/* Ends a comparison. `order` is below, at or above 0 as the left operand is to the right one. */
void basic_set_truth(Basic *basic, const BasicOperation *operation, int order);

#endif
