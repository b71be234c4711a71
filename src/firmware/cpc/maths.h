/* The maths routines of the lower ROM, and the variables that they share with BASIC.
 *
 * HL points to a routine's number, which its result replaces, and DE to a second one. Carry is set
 * if all went well. If not, Zero means a division by zero, Sign an overflow, and neither an
 * improper argument.
 */
#ifndef FIRMWARE_CPC_MATHS_H
#define FIRMWARE_CPC_MATHS_H

#include "basic/numbers/number.h"
#include "firmware/cpc/os.h"

/* In the order of the 464's jump block. */
typedef enum MathsEntry {
    MATHS_COPY,
    MATHS_FROM_WORD,
    MATHS_FROM_LONG,
    MATHS_TO_WORD,
    MATHS_ROUND,
    MATHS_FIX,
    MATHS_INT,
    MATHS_TO_DECIMAL,
    MATHS_SCALE,
    MATHS_ADD,
    MATHS_SUBTRACT,
    MATHS_SUBTRACT_FROM,
    MATHS_MULTIPLY,
    MATHS_DIVIDE,
    MATHS_SHIFT,
    MATHS_COMPARE,
    MATHS_NEGATE,
    MATHS_SIGN,
    MATHS_SET_DEGREES,
    MATHS_PI,
    MATHS_SQR,
    MATHS_POWER,
    MATHS_LOG,
    MATHS_LOG10,
    MATHS_EXP,
    MATHS_SIN,
    MATHS_COS,
    MATHS_TAN,
    MATHS_ATN,
    MATHS_FROM_FIVE_BYTES,
    MATHS_RESET_SEED,
    MATHS_SET_SEED,
    MATHS_RANDOM,
    MATHS_LAST_RANDOM,
    MATHS_ENTRIES,
} MathsEntry;

/* The entry's place in the jump block; 0 if the model has none for it. */
uint16_t maths_vector(CpcModel model, MathsEntry entry);
/* Where its routine is in the lower ROM; 0 if the model has none. */
uint16_t maths_address(CpcModel model, MathsEntry entry);

/* Sets A and the flags as the routines do for an order or a sign of -1, 0 or 1. */
void maths_give_order(CpcOs *os, int order);
/* The same for how an operation went. */
void maths_give_outcome(CpcOs *os, NumberError error);

/* The 464's routines for 16-bit integers, which later models have inside BASIC. */
void maths_install_integers(CpcOs *os);

/* The seed of RND: two words, the low one first. */
static inline uint16_t maths_seed_cell(const CpcOs *os) {
    return os_cell(os, 0xB8E4, 0xB100);
}

/* Not zero while angles are in degrees. */
static inline uint16_t maths_degrees_cell(const CpcOs *os) {
    return os_cell(os, 0xB8F7, 0xB113);
}

static inline uint32_t maths_seed(CpcOs *os) {
    uint16_t cell = maths_seed_cell(os);
    return os_read16(os, cell) | (uint32_t)os_read16(os, cell + 2U) << 16;
}

static inline void maths_set_seed(CpcOs *os, uint32_t seed) {
    os_write16(os, maths_seed_cell(os), seed);
    os_write16(os, maths_seed_cell(os) + 2U, seed >> 16);
}

static inline bool maths_in_degrees(CpcOs *os) {
    return os_read(os, maths_degrees_cell(os)) != 0;
}

#endif
