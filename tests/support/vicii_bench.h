/* A VIC-II with memory of its own. */
#ifndef TESTS_SUPPORT_VICII_BENCH_H
#define TESTS_SUPPORT_VICII_BENCH_H

#include "chips/vicii/vicii.h"

typedef struct ViciiBench {
    Vicii vic;
    uint8_t memory[VICII_BANKS * VICII_BANK_SIZE];
    uint8_t colours[VICII_COLOUR_SIZE];
} ViciiBench;

/* All memory and all registers are 0. */
Vicii *vicii_bench_set_up(ViciiBench *bench, ViciiModel model, bool plain);

/* Whether BA is low in a cycle, going by the forecast. */
bool vicii_bench_steals(Vicii *vic, Cycle time);

#endif
