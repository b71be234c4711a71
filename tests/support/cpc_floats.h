/* Seeded operands for the CPC's floats, and the judging of answers to them.
 *
 * With the original ROMs each answer is compared with theirs. A checksum and the mean time of their
 * answers are recorded, for runs without. ACHTBIT_FLOAT_SAMPLES sets the number of operands, and
 * prints the figures. */
#ifndef TESTS_SUPPORT_CPC_FLOATS_H
#define TESTS_SUPPORT_CPC_FLOATS_H

#include "basic/numbers/locomotive_float.h"
#include "support/cpc_rig.h"

/* Unlike those of next_random, all 32 are good. */
uint32_t random_bits(uint32_t *seed);
/* Everyday numbers, and those at the edges of the format. */
Number random_float(uint32_t *seed);
/* Often close to `other`, so that digits cancel. */
Number random_partner(Number other, uint32_t *seed);

void poke_float(ab_machine *machine, uint16_t address, Number value);
/* A rig whose interrupts take next to no time. */
ab_machine *start_quiet_rig(const char *model, ab_firmware firmware);

typedef struct FloatAnswer {
    char text[160]; /* the question too */
    unsigned microseconds;
} FloatAnswer;

void answer_add(FloatAnswer *answer, const char *format, ...) PRINTF_LIKE(2);
void answer_add_float(FloatAnswer *answer, Number value);

typedef struct FloatRecord {
    const char *name;
    uint32_t checksum;
    unsigned mean_microseconds;
} FloatRecord;

typedef FloatAnswer FloatQuestion(const void *subject, bool of_original, uint32_t seed);

/* False, with a message, if an answer differs or the mean time is far off. */
bool judge_floats(const FloatRecord *record, FloatQuestion *ask, const void *subject,
                  bool have_original);

#endif
