/* Calls of the maths routines that a program has put into the jump block. */
#include "basic/dialects/locomotive/core.h"

/* HL names the accumulator, which takes the result, and DE any other operand. */
static uint16_t prepare_call(Basic *basic, LocoMaths routine) {
    loco_cpu(basic)->hl = loco_cell(basic, CELL_ACCUMULATOR);
    loco_cpu(basic)->de = loco_cell(basic, CELL_SPARE_REAL);
    return loco_of(basic)->layout.maths[routine].vector;
}

void loco_call_patched_function(Basic *basic, LocoMaths function) {
    basic_call_address(basic, prepare_call(basic, function), STEP_PATCHED_MATHS_DONE);
}

void loco_call_patched_operator(Basic *basic, LocoMaths routine, Number left, Number right) {
    bool left_comes_first = routine == LOCO_DIVIDE || routine == LOCO_POWER;
    basic_set_number(basic, left_comes_first ? left : right);
    loco_store_real(basic, loco_cell(basic, CELL_SPARE_REAL), left_comes_first ? right : left);
    basic_call_for_operator(basic, prepare_call(basic, routine), STEP_PATCHED_MATHS_DONE);
}

static void take_outcome(Basic *basic) {
    if (!loco_carry(basic)) {
        bool is_overflow = (loco_cpu(basic)->f & Z80_SIGN) != 0;
        number_fail(&basic->work, loco_zero(basic) ? NUMBER_DIVISION_BY_ZERO
                                  : is_overflow    ? NUMBER_OVERFLOW
                                                   : NUMBER_ILLEGAL_QUANTITY);
    }
    loco_set_result(basic, loco_real(basic));
    basic_return(basic);
}

void loco_install_patched_maths(Basic *basic) {
    static const BasicStep step = {STEP_PATCHED_MATHS_DONE, take_outcome, false};
    basic_install_private_steps(basic, &step, 1);
}
