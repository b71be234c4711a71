/* The built-in and the original firmware side by side, for tests that make the same calls on both.
 * The hardware's interrupts are stopped, so that each machine gets them between the same calls. */
#ifndef TESTS_SUPPORT_CPC_TWINS_H
#define TESTS_SUPPORT_CPC_TWINS_H

#include "support/cpc_rig.h"

enum { TWINS = 2 }; /* the built-in one comes first */

typedef struct CpcTwins {
    ab_machine *machines[TWINS];
    CpcRegisters results[TWINS];  /* of the last call */
    uint64_t microseconds[TWINS]; /* of all calls */
    uint32_t seed;
    unsigned calls;
    int last_entry; /* -1 for an interrupt */
} CpcTwins;

CpcTwins twins_start(const char *model, uint32_t seed);
/* Checks that the calls have taken about the original's time. */
void twins_finish(CpcTwins *twins);

static inline unsigned twins_random(CpcTwins *twins, unsigned limit) {
    return next_random(&twins->seed) % limit;
}

void twins_poke(CpcTwins *twins, uint16_t address, const uint8_t *bytes, size_t size);
void twins_call(CpcTwins *twins, OsEntry entry, CpcRegisters registers);
void twins_interrupt(CpcTwins *twins);

/* These fail the test, naming the call after which the twins differed. */
void twins_compare(const CpcTwins *twins, const char *what, unsigned builtin, unsigned original);
void twins_compare_ram(const CpcTwins *twins, unsigned address, unsigned size);
/* Only the bits that are set in `mask`. */
void twins_compare_registers(const CpcTwins *twins, CpcRegisters mask);

#endif
