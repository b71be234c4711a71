/* The entries for floats. They keep BC and DE unless these hold a result. */
#include "firmware/cpc/maths.h"

#include "basic/numbers/locomotive_float_steps.h"
#include "firmware/cpc/parts.h"

enum { SIGN_BIT = 0x80, LONG_SIZE = 4 };
enum { COPY_US = 58, SET_DEGREES_US = 7, RESET_SEED_US = 19, SHIFT_US = 30 };

static Number load(CpcOs *os, unsigned address) {
    uint8_t bytes[LOCOMOTIVE_FLOAT_SIZE];
    for (unsigned i = 0; i < sizeof bytes; i++) {
        bytes[i] = os_read(os, address + i);
    }
    return locomotive_float_unpack(bytes);
}

/* The original leaves IX at the first operand, and IY at the second. */
static Number first(CpcOs *os) {
    os->cpu->ix = os->cpu->hl;
    return load(os, os->cpu->hl);
}

static Number second(CpcOs *os) {
    os->cpu->iy = os->cpu->de;
    return load(os, os->cpu->de);
}

static void store(CpcOs *os, Number value) {
    uint8_t bytes[LOCOMOTIVE_FLOAT_SIZE];
    locomotive_float_pack(value, bytes);
    os_write_bytes(os, os->cpu->hl, bytes, sizeof bytes);
}

static uint32_t read_long(CpcOs *os, unsigned address) {
    return os_read16(os, address) | (uint32_t)os_read16(os, address + 2) << 16;
}

static void spend_on_step(CpcOs *os, const NumberWork *work) {
    os_spend(os, work->cycles / OS_CYCLES_PER_MICROSECOND);
}

/* The way through the jump block has taken its own time. */
static void spend_on_operation(CpcOs *os, const NumberWork *work) {
    os_spend(os, work->cycles / OS_CYCLES_PER_MICROSECOND - LOCOMOTIVE_JUMP_US);
}

/* Sign and Zero describe A. */
static void give_byte(CpcOs *os, unsigned value, bool carry) {
    os->cpu->a = (uint8_t)value;
    os->cpu->f = (uint8_t)((value & Z80_SIGN) | (os->cpu->a == 0 ? Z80_ZERO : 0));
    os_set_carry(os, carry);
}

void maths_give_order(CpcOs *os, int order) {
    give_byte(os, (unsigned)order, order < 0);
}

void maths_give_outcome(CpcOs *os, NumberError error) {
    static const uint8_t codes[] = {[NUMBER_OK] = 1,
                                    [NUMBER_OVERFLOW] = 0xFF,
                                    [NUMBER_DIVISION_BY_ZERO] = 0,
                                    [NUMBER_ILLEGAL_QUANTITY] = 1};
    give_byte(os, codes[error], error == NUMBER_OK);
}

static void give_result(CpcOs *os, Number value, const NumberWork *work) {
    os->cpu->ix = os->cpu->hl;
    store(os, value);
    maths_give_outcome(os, work->error);
    spend_on_operation(os, work);
}

static void copy(CpcOs *os) {
    for (unsigned i = 0; i < LOCOMOTIVE_FLOAT_SIZE; i++) {
        os_write(os, os->cpu->hl + i, os_read(os, os->cpu->de + i));
    }
    if (os->model == CPC_464) {
        os->cpu->a = load(os, os->cpu->hl).exponent;
    }
    os_set_carry(os, true);
    os_spend(os, COPY_US);
}

/* Conversions. An integer is a magnitude, with its sign in bit 7 of A or B. */

/* HL goes to the place that DE names, and then names it. */
static void from_word(CpcOs *os) {
    NumberWork work = {0};
    Number value = locomotive_from_word(os->cpu->hl, os->cpu->a & SIGN_BIT, &work);
    os->cpu->hl = os->cpu->de;
    store(os, value);
    os_set_carry(os, false);
    spend_on_step(os, &work);
}

static void from_bytes(CpcOs *os, uint8_t lowest, unsigned exponent) {
    NumberWork work = {0};
    uint64_t bits = (uint64_t)read_long(os, os->cpu->hl) << 8 | lowest;
    locomotive_spend(&work, LOCOMOTIVE_JUMP_US + LOCOMOTIVE_FROM_BYTES_US);
    give_result(os, locomotive_normalize(bits, exponent, os->cpu->a & SIGN_BIT, &work), &work);
}

static void from_long(CpcOs *os) {
    from_bytes(os, 0, LOCOMOTIVE_EXPONENT_OF_INTEGERS);
}

/* C is the lowest byte. */
static void from_five_bytes(CpcOs *os) {
    from_bytes(os, os->cpu->c, LOCOMOTIVE_EXPONENT_OF_INTEGERS + 8);
}

static void to_word(CpcOs *os) {
    NumberWork work = {0};
    LocomotiveWhole whole = locomotive_word(first(os), &work);
    if (whole.fits) {
        give_byte(os, whole.magnitude != 0 ? os_read(os, os->cpu->hl + 3U) : 0, true);
        os->cpu->hl = (uint16_t)whole.magnitude;
    } else {
        maths_give_outcome(os, NUMBER_OVERFLOW);
    }
    spend_on_step(os, &work);
}

/* Four bytes at HL, with the sign in B, and in C the number of them that count. */
static void give_long(CpcOs *os, uint32_t magnitude, uint8_t sign) {
    os_write16(os, os->cpu->hl, magnitude);
    os_write16(os, os->cpu->hl + 2U, magnitude >> 16);
    os->cpu->b = sign;
    os->cpu->c = (uint8_t)(LONG_SIZE - __builtin_clz(magnitude | 1) / 8);
}

static void to_long(CpcOs *os, LocomotiveRounding rounding) {
    NumberWork work = {0};
    LocomotiveWhole whole = locomotive_whole(first(os), rounding, &work);
    if (whole.fits) {
        give_long(os, whole.magnitude, whole.negative ? SIGN_BIT : 0);
        give_byte(os, whole.fraction, true);
    } else {
        maths_give_outcome(os, NUMBER_OVERFLOW);
    }
    spend_on_step(os, &work);
}

static void round_to_long(CpcOs *os) {
    to_long(os, LOCOMOTIVE_TO_NEAREST);
}

static void fix_to_long(CpcOs *os) {
    to_long(os, LOCOMOTIVE_TOWARDS_ZERO);
}

static void int_to_long(CpcOs *os) {
    to_long(os, LOCOMOTIVE_DOWN);
}

/* E is the power of ten, and HL names the highest byte that counts. */
static void to_decimal(CpcOs *os) {
    NumberWork work = {0};
    Number value = first(os);
    LocomotiveDecimal decimal = locomotive_decimal(value, &work);
    give_long(os, decimal.digits, (uint8_t)locomotive_sign_of(value));
    os->cpu->e = (uint8_t)decimal.exponent;
    os->cpu->hl = (uint16_t)(os->cpu->hl + os->cpu->c - 1);
    spend_on_step(os, &work);
}

/* Arithmetic. */

static void apply(CpcOs *os, NumberFunction *function) {
    NumberWork work = {0};
    give_result(os, function(first(os), &work), &work);
}

static void combine(CpcOs *os, NumberOperator *operation, Number left, Number right) {
    NumberWork work = {0};
    give_result(os, operation(left, right, &work), &work);
}

/* By ten to the power of A, where &80 counts as positive. */
static void scale(CpcOs *os) {
    NumberWork work = {0};
    int exponent = os->cpu->a > SIGN_BIT ? os->cpu->a - 256 : os->cpu->a;
    give_result(os, locomotive_float_scale(first(os), exponent, &work), &work);
}

/* By two to the power of A. The original does not look whether the number is zero. */
static void shift(CpcOs *os) {
    NumberWork work = {0};
    Number value = first(os);
    int exponent = value.exponent + (int8_t)os->cpu->a;
    value.exponent = (uint8_t)MAX(exponent, 0);
    if (exponent > UINT8_MAX) {
        value = locomotive_largest(value.negative, NUMBER_OVERFLOW, &work);
    }
    locomotive_spend(&work, LOCOMOTIVE_JUMP_US + SHIFT_US);
    give_result(os, value, &work);
}

static void add(CpcOs *os) {
    combine(os, locomotive_float_add, second(os), first(os));
}

static void subtract(CpcOs *os) {
    combine(os, locomotive_float_add, locomotive_negated(second(os)), first(os));
}

static void subtract_from(CpcOs *os) {
    combine(os, locomotive_float_subtract, second(os), first(os));
}

static void multiply(CpcOs *os) {
    combine(os, locomotive_float_multiply, second(os), first(os));
}

static void divide(CpcOs *os) {
    combine(os, locomotive_float_divide, first(os), second(os));
}

static void power(CpcOs *os) {
    combine(os, locomotive_float_power, first(os), second(os));
}

static void compare(CpcOs *os) {
    NumberWork work = {0};
    maths_give_order(os, locomotive_order(first(os), second(os), &work));
    spend_on_step(os, &work);
}

static void sign(CpcOs *os) {
    NumberWork work = {0};
    maths_give_order(os, locomotive_float_sign(first(os), &work));
    spend_on_operation(os, &work);
}

static void negate(CpcOs *os) {
    apply(os, locomotive_float_negate);
    give_byte(os, os_read(os, os->cpu->hl + 3U), false);
}

/* Functions. */

static void set_degrees(CpcOs *os) {
    os_write(os, maths_degrees_cell(os), os->cpu->a);
    os_spend(os, SET_DEGREES_US);
}

static void pi(CpcOs *os) {
    store(os, locomotive_float_pi);
    os_set_carry(os, true);
    os_spend(os, COPY_US);
}

static void square_root(CpcOs *os) {
    apply(os, locomotive_float_square_root);
}

static void logarithm(CpcOs *os) {
    apply(os, locomotive_float_logarithm);
}

static void logarithm10(CpcOs *os) {
    apply(os, locomotive_float_logarithm10);
}

static void exponential(CpcOs *os) {
    apply(os, locomotive_float_exponential);
}

static void apply_with_angles(CpcOs *os, Number (*function)(Number, bool, NumberWork *)) {
    NumberWork work = {0};
    give_result(os, function(first(os), maths_in_degrees(os), &work), &work);
}

static void sine(CpcOs *os) {
    apply_with_angles(os, locomotive_float_sine);
}

static void cosine(CpcOs *os) {
    apply_with_angles(os, locomotive_float_cosine);
}

static void tangent(CpcOs *os) {
    apply_with_angles(os, locomotive_float_tangent);
}

static void arctangent(CpcOs *os) {
    apply_with_angles(os, locomotive_float_arctangent);
}

static void reset_seed(CpcOs *os) {
    maths_set_seed(os, LOCOMOTIVE_FLOAT_FIRST_SEED);
    os_spend(os, RESET_SEED_US);
}

static void set_seed(CpcOs *os) {
    NumberWork work = {0};
    maths_set_seed(os, locomotive_float_seed(first(os), &work));
    spend_on_operation(os, &work);
}

static void next_random(CpcOs *os) {
    NumberWork work = {0};
    uint32_t seed = maths_seed(os);
    Number value = locomotive_float_random(&seed, &work);
    maths_set_seed(os, seed);
    give_result(os, value, &work);
}

static void last_random(CpcOs *os) {
    NumberWork work = {0};
    give_result(os, locomotive_float_last_random(maths_seed(os), &work), &work);
}

/* The 664 and the 6128 have the same addresses, and the 6128's vectors lie one further on. */
typedef struct MathsRow {
    OsRoutine *routine;
    uint16_t address_on_464, later_address;
    uint16_t vector_on_664;
} MathsRow;

static const MathsRow rows[MATHS_ENTRIES] = {
    [MATHS_COPY] = {copy, 0x2E18, 0x2F91, 0xBD5E},
    [MATHS_FROM_WORD] = {from_word, 0x2E29, 0x2F9F, 0xBD61},
    [MATHS_FROM_LONG] = {from_long, 0x2E55, 0x2FC8, 0xBD64},
    [MATHS_TO_WORD] = {to_word, 0x2E66, 0x2FD9, 0xBD67},
    [MATHS_ROUND] = {round_to_long, 0x2E8E, 0x3001, 0xBD6A},
    [MATHS_FIX] = {fix_to_long, 0x2EA1, 0x3014, 0xBD6D},
    [MATHS_INT] = {int_to_long, 0x2EAC, 0x3055, 0xBD70},
    [MATHS_TO_DECIMAL] = {to_decimal, 0x2EB6, 0x305F, 0xBD73},
    [MATHS_SCALE] = {scale, 0x2F1D, 0x30C6, 0xBD76},
    [MATHS_ADD] = {add, 0x333F, 0x34A2, 0xBD79},
    [MATHS_SUBTRACT] = {subtract, 0x3337, 0x349A, 0},
    [MATHS_SUBTRACT_FROM] = {subtract_from, 0x333B, 0x349E, 0xBD7F},
    [MATHS_MULTIPLY] = {multiply, 0x3415, 0x3577, 0xBD82},
    [MATHS_DIVIDE] = {divide, 0x349E, 0x3604, 0xBD85},
    [MATHS_SHIFT] = {shift, 0x3578, 0, 0},
    [MATHS_COMPARE] = {compare, 0x359A, 0x36DF, 0xBD8B},
    [MATHS_NEGATE] = {negate, 0x35F8, 0x3731, 0xBD8E},
    [MATHS_SIGN] = {sign, 0x35E8, 0x3727, 0xBD91},
    [MATHS_SET_DEGREES] = {set_degrees, 0x31AE, 0x3345, 0xBD94},
    [MATHS_PI] = {pi, 0x31A3, 0x2F73, 0xBD97},
    [MATHS_SQR] = {square_root, 0x310A, 0x32AC, 0xBD9A},
    [MATHS_POWER] = {power, 0x310D, 0x32AF, 0xBD9D},
    [MATHS_LOG] = {logarithm, 0x3014, 0x31B6, 0xBDA0},
    [MATHS_LOG10] = {logarithm10, 0x300F, 0x31B1, 0xBDA3},
    [MATHS_EXP] = {exponential, 0x3090, 0x322F, 0xBDA6},
    [MATHS_SIN] = {sine, 0x31BC, 0x3353, 0xBDA9},
    [MATHS_COS] = {cosine, 0x31B2, 0x3349, 0xBDAC},
    [MATHS_TAN] = {tangent, 0x3231, 0x33C8, 0xBDAF},
    [MATHS_ATN] = {arctangent, 0x3241, 0x33D8, 0xBDB2},
    [MATHS_FROM_FIVE_BYTES] = {from_five_bytes, 0x2E5E, 0x2FD1, 0xBDB5},
    [MATHS_RESET_SEED] = {reset_seed, 0x2F94, 0x3136, 0xBDB8},
    [MATHS_SET_SEED] = {set_seed, 0x2FA1, 0x3143, 0xBDBB},
    [MATHS_RANDOM] = {next_random, 0x2FB7, 0x3159, 0xBD7C},
    [MATHS_LAST_RANDOM] = {last_random, 0x2FE6, 0x3188, 0xBD88},
};

uint16_t maths_vector(CpcModel model, MathsEntry entry) {
    enum { FIRST_ON_464 = 0xBD3D };
    if (model == CPC_464) {
        return (uint16_t)(FIRST_ON_464 + entry * OS_VECTOR_SIZE);
    }
    uint16_t vector = rows[entry].vector_on_664;
    return vector && model == CPC_6128 ? vector + OS_VECTOR_SIZE : vector;
}

uint16_t maths_address(CpcModel model, MathsEntry entry) {
    return model == CPC_464 ? rows[entry].address_on_464 : rows[entry].later_address;
}

void os_install_maths(CpcOs *os) {
    for (MathsEntry entry = 0; entry < MATHS_ENTRIES; entry++) {
        uint16_t address = maths_address(os->model, entry);
        uint16_t vector = maths_vector(os->model, entry);
        if (address) {
            os_install_at(os, address, rows[entry].routine);
        }
        if (vector) {
            os_set_vector_target(os, vector, address);
        }
    }
    if (os->model == CPC_464) {
        maths_install_integers(os);
    }
}
