/* The SID's filter: two integrators in a loop, with low-, band- and high-pass outputs of which any
 * may be summed. The 8580's cut-off rises in a line from 30 Hz to 12 kHz. The 6581's differs from
 * chip to chip; here it is an S from 220 Hz to 15 kHz. */
#ifndef CHIPS_SID_FILTER_H
#define CHIPS_SID_FILTER_H

#include "chips/sid/model.h"
#include "core/state.h"

enum { SID_LOW_PASS = 0x10, SID_BAND_PASS = 0x20, SID_HIGH_PASS = 0x40 };

typedef struct SidFilter {
    int32_t band; /* the integrators' charges */
    int32_t low;

    /* From sid_filter_tune, in fixed point */
    int64_t gain;     /* of an integrator */
    int64_t feedback; /* of the band integrator's charge */
    int64_t scale;    /* resolves the loop within a sample */
} SidFilter;

/* `cutoff` has 11 bits and `resonance` 4. */
void sid_filter_tune(SidFilter *filter, SidModel model, unsigned cutoff, unsigned resonance);
/* Adds the outputs that `modes` selects to `mix`. Inputs have up to 26 bits and a sign. */
void sid_filter_run(SidFilter *filter, unsigned modes, const int32_t *input, int32_t *mix,
                    uint32_t count);

/* Without input it then has no output. */
static inline bool sid_filter_is_at_rest(const SidFilter *filter) {
    return !filter->band && !filter->low;
}

void sid_filter_state(SidFilter *filter, StateIo *io);

#endif
