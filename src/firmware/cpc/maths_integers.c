/* The 464's entries for 16-bit integers. The operands are HL and DE, and the result is HL. */
#include <stdlib.h>

#include "firmware/cpc/maths.h"

enum { FIRST_VECTOR = 0xBDA3, SIGN_BIT = 0x80 };

/* What the original takes. It works through the smaller factor, or the quotient, bit by bit. */
enum {
    SIMPLE_US = 12,
    SIGNS_US = 62,
    MULTIPLY_US = 15,
    MULTIPLY_BIT_US = 4,
    DIVIDE_US = 50,
    DIVIDE_BIT_US = 32,
};

static int signed_hl(const CpcOs *os) {
    return (int16_t)os->cpu->hl;
}

static int signed_de(const CpcOs *os) {
    return (int16_t)os->cpu->de;
}

static unsigned bit_length(unsigned value) {
    return 32 - (unsigned)__builtin_clz(value | 1);
}

static void give_signed(CpcOs *os, int value) {
    os->cpu->hl = (uint16_t)value;
    maths_give_outcome(os, value == (int16_t)value ? NUMBER_OK : NUMBER_OVERFLOW);
    os_spend(os, SIMPLE_US);
}

/* These two describe an integer as the entry that makes decimal digits describes a float. */
static void unsigned_to_decimal(CpcOs *os) {
    os->cpu->b = 0;
    os->cpu->c = sizeof(uint16_t);
    os->cpu->e = 0;
    os_spend(os, SIMPLE_US);
}

static void signed_to_decimal(CpcOs *os) {
    unsigned_to_decimal(os);
    os->cpu->b = os->cpu->h;
    os->cpu->hl = (uint16_t)abs(signed_hl(os));
    os_spend(os, SIMPLE_US);
}

/* Gives HL the sign in bit 7 of B, if it fits. */
static void apply_sign(CpcOs *os) {
    uint16_t magnitude = os->cpu->hl;
    give_signed(os, os->cpu->b & SIGN_BIT ? -magnitude : magnitude);
    if (!os_flag(os, Z80_CARRY)) {
        os->cpu->hl = magnitude;
    }
}

static void add(CpcOs *os) {
    give_signed(os, signed_hl(os) + signed_de(os));
    os_set_zero(os, os_flag(os, Z80_CARRY) && os->cpu->hl == 0);
}

static void subtract(CpcOs *os) {
    give_signed(os, signed_hl(os) - signed_de(os));
    os_set_zero(os, os->cpu->hl == 0);
}

static void swap_operands(CpcOs *os) {
    uint16_t hl = os->cpu->hl;
    os->cpu->hl = os->cpu->de;
    os->cpu->de = hl;
}

static void subtract_from(CpcOs *os) {
    swap_operands(os);
    subtract(os);
}

/* Unlike the others, it sets Carry for an overflow. */
static void multiply_unsigned(CpcOs *os) {
    uint32_t product = (uint32_t)os->cpu->hl * os->cpu->de;
    os_spend(os, MULTIPLY_US + bit_length(MIN(os->cpu->hl, os->cpu->de)) * MULTIPLY_BIT_US);
    os->cpu->hl = (uint16_t)product;
    os_set_carry(os, product > UINT16_MAX);
}

/* DE is the remainder. */
static void divide_unsigned(CpcOs *os) {
    uint16_t dividend = os->cpu->hl;
    uint16_t divisor = os->cpu->de;
    if (divisor == 0) {
        maths_give_outcome(os, NUMBER_DIVISION_BY_ZERO);
        os_spend(os, SIMPLE_US);
        return;
    }
    os->cpu->hl = dividend / divisor;
    os->cpu->de = dividend % divisor;
    maths_give_outcome(os, NUMBER_OK);
    os_spend(os, DIVIDE_US + bit_length(os->cpu->hl) * DIVIDE_BIT_US);
}

/* Leaves the magnitudes, and the sign of their product in B. */
static void take_signs(CpcOs *os) {
    os->cpu->b = os->cpu->h ^ os->cpu->d;
    os->cpu->hl = (uint16_t)abs(signed_hl(os));
    os->cpu->de = (uint16_t)abs(signed_de(os));
    os_spend(os, SIGNS_US);
}

static void multiply(CpcOs *os) {
    take_signs(os);
    multiply_unsigned(os);
    if (os_flag(os, Z80_CARRY)) {
        maths_give_outcome(os, NUMBER_OVERFLOW);
    } else {
        apply_sign(os);
    }
}

static void divide(CpcOs *os) {
    take_signs(os);
    divide_unsigned(os);
    if (os_flag(os, Z80_CARRY)) {
        apply_sign(os);
    }
}

/* The remainder has the sign of the dividend. */
static void modulo(CpcOs *os) {
    uint8_t sign = os->cpu->h;
    take_signs(os);
    divide_unsigned(os);
    swap_operands(os);
    os->cpu->b = sign;
    if (os_flag(os, Z80_CARRY)) {
        apply_sign(os);
    }
}

static void give_order(CpcOs *os, int left, int right) {
    maths_give_order(os, (left > right) - (left < right));
    os_spend(os, SIMPLE_US);
}

static void compare(CpcOs *os) {
    give_order(os, signed_hl(os), signed_de(os));
}

static void sign(CpcOs *os) {
    give_order(os, signed_hl(os), 0);
}

static void negate(CpcOs *os) {
    give_signed(os, -signed_hl(os));
}

void maths_install_integers(CpcOs *os) {
    static const struct {
        uint16_t address;
        OsRoutine *routine;
    } rows[] = {
        {0x3708, signed_to_decimal},
        {0x370E, unsigned_to_decimal},
        {0x3715, apply_sign},
        {0x3728, add},
        {0x3731, subtract},
        {0x3730, subtract_from},
        {0x3739, multiply},
        {0x377A, divide},
        {0x3781, modulo},
        {0x3750, multiply_unsigned},
        {0x378C, divide_unsigned},
        {0x37E9, compare},
        {0x37D4, negate},
        {0x37E0, sign},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        os_install_at(os, rows[i].address, rows[i].routine);
        os_set_vector_target(os, (uint16_t)(FIRST_VECTOR + i * OS_VECTOR_SIZE), rows[i].address);
    }
}
