/* A SID voice's envelope generator.
 *
 * A 15-bit rate counter is only ever compared for equality, so a period that is lowered below the
 * count makes it go right round first: the "ADSR delay bug". A second counter slows the way down
 * into an exponential curve. The level is a plain up/down counter, which can wrap either way and
 * sticks at zero until the next attack. */
#ifndef CHIPS_SID_ENVELOPE_H
#define CHIPS_SID_ENVELOPE_H

#include "core/state.h"

typedef struct SidEnvelope {
    uint8_t attack_decay;
    uint8_t sustain_release;
    bool gate;

    uint8_t level;
    bool attacking;
    bool rising; /* the level's direction, which follows `attacking` late */
    bool stuck;  /* at zero */
    uint16_t rate_count;
    uint8_t curve_count;
    uint8_t curve_period;
    uint8_t gate_delay; /* cycles until the last change of the gate reaches `rising` */
    uint8_t step_delay; /* cycles until the level moves; 0 if no step is under way */
} SidEnvelope;

void sid_envelope_reset(SidEnvelope *envelope);
void sid_envelope_set_gate(SidEnvelope *envelope, bool gate);
void sid_envelope_run(SidEnvelope *envelope, Cycle cycles);
/* The level stays as it is for at least so many cycles; CYCLE_NEVER if until the next write. */
Cycle sid_envelope_steady_cycles(const SidEnvelope *envelope);
void sid_envelope_state(SidEnvelope *envelope, StateIo *io);

#endif
