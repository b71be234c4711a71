/* The variables of the maths routines, which BASIC shares with programs that call the jump block.
 */
#ifndef FIRMWARE_CPC_MATHS_H
#define FIRMWARE_CPC_MATHS_H

#include "firmware/cpc/os.h"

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
