/* The functions of numbers, and the random generator. */
#include "basic/dialects/locomotive/core.h"

enum { MOST_PLACES = 39 };

static Number compute(Basic *basic, LocoMaths function, Number value) {
    NumberWork *work = &basic->work;
    bool degrees = basic_read(basic, loco_of(basic)->layout.degrees) != 0;
    switch (function) {
    case LOCO_SQR: return locomotive_float_square_root(value, work);
    case LOCO_EXP: return locomotive_float_exponential(value, work);
    case LOCO_LOG: return locomotive_float_logarithm(value, work);
    case LOCO_LOG10: return locomotive_float_logarithm10(value, work);
    case LOCO_SIN: return locomotive_float_sine(value, degrees, work);
    case LOCO_COS: return locomotive_float_cosine(value, degrees, work);
    case LOCO_TAN: return locomotive_float_tangent(value, degrees, work);
    default: return locomotive_float_arctangent(value, degrees, work);
    }
}

static void real_function(Basic *basic) {
    loco_spend(basic, 50);
    if (loco_is_patched(basic, loco_form_data(basic))) {
        loco_call_patched_function(basic, loco_form_data(basic));
        return;
    }
    loco_set_result(basic, compute(basic, loco_form_data(basic), basic->value.number));
    basic_return(basic);
}

static void set_angle_unit(Basic *basic) {
    basic_write(basic, loco_of(basic)->layout.degrees, loco_form_data(basic));
    loco_spend(basic, 70);
    basic_return(basic);
}

static void pi(Basic *basic) {
    basic_set_number(basic, locomotive_float_pi);
    loco_spend(basic, 130);
    basic_return(basic);
}

static void absolute(Basic *basic) {
    if (loco_sign(basic) < 0) {
        loco_negate(basic);
    }
    basic_return(basic);
}

static void sign(Basic *basic) {
    loco_set_integer(basic, loco_sign(basic));
    basic_return(basic);
}

/* CINT and UNT, whose lists do the work. */
static void give_argument(Basic *basic) {
    loco_set_integer(basic, (int16_t)loco_argument(basic, 0));
    basic_return(basic);
}

static void drop_fraction(Basic *basic) {
    LocomotiveNumber number = loco_numeric(basic);
    loco_spend(basic, 30);
    if (number.is_real) {
        bool floors = loco_form_data(basic);
        loco_set_numeric(basic, floors ? locomotive_float_int(number.real, &basic->work)
                                       : locomotive_float_fix(number.real, &basic->work));
    }
    basic_return(basic);
}

static void round_function(Basic *basic) {
    basic_expect(basic, '(');
    basic_call(basic, basic_evaluate, STEP_ROUND_VALUE_READ);
}

static void read_places(Basic *basic) {
    loco_push_value(basic, 0);
    loco_begin_form(basic, FORM_ROUND_PLACES);
}

static void round_to_places(Basic *basic) {
    int places = (int16_t)loco_argument(basic, 0);
    loco_pop_value(basic, &basic->value);
    loco_spend(basic, 200);
    if (places < -MOST_PLACES || places > MOST_PLACES) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
        return;
    }
    bool is_integer = basic->value.type == BASIC_INTEGER;
    if (!is_integer || places < 0) {
        loco_set_numeric(basic, locomotive_float_round(loco_real(basic), places, &basic->work));
    }
    if (is_integer) {
        loco_convert(basic, LOCO_INTEGER);
    }
    basic_return(basic);
}

/* MAX and MIN. The best value so far waits on the stack. Its tag says which is wanted. */
enum { WANTS_LARGEST = 1, HAS_CANDIDATE = 2 };

static void read_candidate(Basic *basic, unsigned tag) {
    loco_push_value(basic, tag);
    basic_call(basic, basic_evaluate, STEP_EXTREME_READ);
}

static void extreme(Basic *basic) {
    basic_expect(basic, '(');
    read_candidate(basic, loco_form_data(basic));
}

static void choose_candidate(Basic *basic) {
    BasicValue best;
    unsigned tag = loco_pop_value(basic, &best);
    if (tag & HAS_CANDIDATE) {
        bool is_mixed = best.type != basic->value.type;
        loco_spend(basic, 130);
        if (loco_compare(basic, &best) == (tag & WANTS_LARGEST ? 1 : -1)) {
            basic->value = best;
        }
        if (is_mixed) {
            loco_convert(basic, LOCO_REAL);
        }
    }
    if (basic_accept(basic, ',')) {
        read_candidate(basic, tag | HAS_CANDIDATE);
    } else {
        basic_expect(basic, ')');
        basic_return(basic);
    }
}

/* Random numbers. */

static uint32_t read_seed(Basic *basic) {
    uint8_t bytes[sizeof(uint32_t)];
    basic_read_bytes(basic, loco_of(basic)->layout.random_seed, bytes, sizeof bytes);
    return read_le32(bytes);
}

void loco_set_seed(Basic *basic, uint32_t seed) {
    uint8_t bytes[sizeof seed];
    write_le32(bytes, seed);
    basic_write_bytes(basic, loco_of(basic)->layout.random_seed, bytes, sizeof bytes);
}

static void give_next_random(Basic *basic, uint32_t seed) {
    basic_set_number(basic, locomotive_float_random(&seed, &basic->work));
    loco_set_seed(basic, seed);
    loco_spend(basic, 30);
    basic_return(basic);
}

static void random_function(Basic *basic) {
    if (basic_current(basic) == '(') {
        loco_begin_form(basic, FORM_RANDOM_WITH_ARGUMENT);
    } else {
        give_next_random(basic, read_seed(basic));
    }
}

static void random_with_argument(Basic *basic) {
    int argument_sign = loco_sign(basic);
    if (argument_sign == 0) {
        basic_set_number(basic, locomotive_float_last_random(read_seed(basic), &basic->work));
        basic_return(basic);
    } else if (argument_sign < 0) {
        give_next_random(basic, locomotive_float_seed(basic->value.number, &basic->work));
    } else {
        give_next_random(basic, read_seed(basic));
    }
}

static void take_seed(Basic *basic) {
    loco_set_seed(basic, locomotive_float_seed(loco_real(basic), &basic->work));
    basic_return(basic);
}

static void ask_for_seed(Basic *basic) {
    basic_push_return(basic, STEP_SEED_PROMPTED);
    loco_write_text(basic, "Random number seed ? ");
}

static void randomize_statement(Basic *basic) {
    if (loco_given(basic, 0)) {
        take_seed(basic);
    } else {
        ask_for_seed(basic);
    }
}

static void read_typed_seed(Basic *basic) {
    loco_set(basic, CELL_INPUT_BUFFER, 0);
    loco_edit_buffer(basic, STEP_SEED_TYPED);
}

static void end_typed_seed(Basic *basic) {
    if (loco_carry(basic)) {
        basic_push_return(basic, STEP_SEED_ECHOED);
        loco_write_text(basic, "\n");
    } else {
        basic_goto(basic, STEP_BREAK);
    }
}

static void take_typed_seed(Basic *basic) {
    uint16_t at = loco_cell(basic, CELL_INPUT_BUFFER);
    if (loco_read_item(basic, &at, false) && basic_read(basic, at) == 0) {
        take_seed(basic);
    } else {
        ask_for_seed(basic);
    }
}

void loco_install_number_functions(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_FUNCTION_SQR, "(r)", real_function, LOCO_SQR},
        {LOCO_FUNCTION_EXP, "(r)", real_function, LOCO_EXP},
        {LOCO_FUNCTION_LOG, "(r)", real_function, LOCO_LOG},
        {LOCO_FUNCTION_LOG10, "(r)", real_function, LOCO_LOG10},
        {LOCO_FUNCTION_SIN, "(r)", real_function, LOCO_SIN},
        {LOCO_FUNCTION_COS, "(r)", real_function, LOCO_COS},
        {LOCO_FUNCTION_TAN, "(r)", real_function, LOCO_TAN},
        {LOCO_FUNCTION_ATN, "(r)", real_function, LOCO_ATN},
        {LOCO_TOKEN_DEG, NULL, set_angle_unit, LOCO_FLAG_SET},
        {LOCO_TOKEN_RAD, NULL, set_angle_unit, 0},
        {LOCO_FUNCTION_PI, NULL, pi, 0},
        {LOCO_FUNCTION_ABS, "(v)", absolute, 0},
        {LOCO_FUNCTION_SGN, "(v)", sign, 0},
        {LOCO_FUNCTION_CINT, "(i)", give_argument, 0},
        {LOCO_FUNCTION_UNT, "(u)", give_argument, 0},
        {LOCO_FUNCTION_CREAL, "(r)", basic_return, 0},
        {LOCO_FUNCTION_INT, "(v)", drop_fraction, true},
        {LOCO_FUNCTION_FIX, "(v)", drop_fraction, false},
        {LOCO_FUNCTION_ROUND, NULL, round_function, 0},
        {FORM_ROUND_PLACES, "[i])", round_to_places, 0},
        {LOCO_FUNCTION_MAX, NULL, extreme, WANTS_LARGEST},
        {LOCO_FUNCTION_MIN, NULL, extreme, 0},
        {LOCO_FUNCTION_RND, NULL, random_function, 0},
        {FORM_RANDOM_WITH_ARGUMENT, "(r)", random_with_argument, 0},
        {LOCO_TOKEN_RANDOMIZE, "{r", randomize_statement, 0},
    };
    static const BasicStep steps[] = {
        {STEP_ROUND_VALUE_READ, read_places, false},  {STEP_EXTREME_READ, choose_candidate, false},
        {STEP_SEED_PROMPTED, read_typed_seed, false}, {STEP_SEED_TYPED, end_typed_seed, false},
        {STEP_SEED_ECHOED, take_typed_seed, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
