/* Brings a signal that has a value in every cycle down to one sample in 16 cycles, the rate at
 * which the SID's analogue part is computed. A sample is the sum of 31 cycles under a triangular
 * window, which keeps aliases out of the audible band. The sums are exact, so a straight stretch
 * of the signal can be added in one go, and it makes no difference where a stretch is cut. */
#ifndef CHIPS_SID_TRACK_H
#define CHIPS_SID_TRACK_H

#include "core/base.h"

enum {
    SID_SAMPLE_CYCLES = 16,
    SID_WINDOW_WEIGHT = SID_SAMPLE_CYCLES * SID_SAMPLE_CYCLES,
    SID_TRACK_SAMPLES = 256,
    SID_OPEN_SAMPLES = 2, /* each cycle counts towards the sample under way and the next */
};

/* Values have 24 bits. Positions count cycles from the start of sums[0]. */
typedef struct SidTrack {
    uint32_t sums[SID_TRACK_SAMPLES + SID_OPEN_SAMPLES];
} SidTrack;

static inline void sid_track_add_point(SidTrack *track, uint32_t position, uint32_t value) {
    uint32_t *sums = track->sums + position / SID_SAMPLE_CYCLES;
    uint32_t offset = position % SID_SAMPLE_CYCLES;
    sums[0] += value * (SID_SAMPLE_CYCLES - offset);
    sums[1] += value * offset;
}

/* Adds `cycles` values that start at `value` and grow by `slope`, modulo 2^32. */
void sid_track_add_line(SidTrack *track, uint32_t position, uint32_t cycles, uint32_t value,
                        uint32_t slope);
/* Drops finished samples. */
void sid_track_drop(SidTrack *track, uint32_t count);

#endif
