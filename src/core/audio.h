/* One channel of band-limited sound. A chip reports each step in its output level with the cycle
 * in which it happens; the cost follows the number of steps, not the clock rate. All arithmetic is
 * in integers. The result is coupled through a capacitor, as the machines' outputs are, so that a
 * steady level fades to zero. */
#ifndef CORE_AUDIO_H
#define CORE_AUDIO_H

#include "core/state.h"

enum {
    AUDIO_LOWEST_RATE = 8000,
    AUDIO_HIGHEST_RATE = 192000,
    AUDIO_TAPS = 16,
    AUDIO_PHASES = 32,
    /* Steps may lie a sixteenth of a second past the last audio_finish. */
    AUDIO_PENDING_SIZE = AUDIO_HIGHEST_RATE / 16 + AUDIO_TAPS,
};

typedef struct Audio {
    uint32_t sample_rate;
    uint64_t samples_per_cycle; /* 32.32 fixed point */
    Cycle finished_to;
    uint32_t fraction; /* where that cycle lies within pending[0] */
    int32_t level;     /* scaled by the kernel's sum */
    unsigned leak_shift;
    int32_t kernels[AUDIO_PHASES + 1][AUDIO_TAPS];
    uint32_t pending[AUDIO_PENDING_SIZE]; /* signed changes of level, one a sample */

    int16_t finished[AUDIO_HIGHEST_RATE / 4 + AUDIO_PENDING_SIZE];
    size_t finished_count;
} Audio;

/* `audio` starts as all zeros. */
void audio_init(Audio *audio, uint32_t cycles_per_second, uint32_t sample_rate);
/* Levels are in units of the 16-bit output. */
void audio_step(Audio *audio, Cycle time, int32_t change);
/* Makes the samples up to `time`. No later step may be earlier than that. */
void audio_finish(Audio *audio, Cycle time);
/* Takes finished samples, storing them `stride` apart. */
size_t audio_take(Audio *audio, int16_t *samples, size_t capacity, size_t stride);
void audio_state(Audio *audio, StateIo *io);

#endif
