/* What differs between the SID's two models, and the tables that are computed from it. */
#ifndef CHIPS_SID_MODEL_H
#define CHIPS_SID_MODEL_H

#include "core/base.h"

typedef enum SidModel { SID_6581, SID_8580 } SidModel;

enum { SID_VOICES = 3, SID_WAVE_BITS = 12, SID_WAVE_VALUES = 1 << SID_WAVE_BITS };

/* The upper half of a voice's control register. */
enum { SID_TRIANGLE = 1, SID_SAWTOOTH = 2, SID_PULSE = 4, SID_NOISE = 8 };
enum { SID_RAMPS = SID_TRIANGLE | SID_SAWTOOTH };

enum { SID_COMBINATIONS = 4 };

typedef struct SidTraits {
    /* How many cycles floating lines keep their charge. It varies with the chip and its warmth. */
    uint32_t bus_cycles;
    uint32_t wave_bit_cycles; /* a bit of the output, with no waveform selected */
    uint32_t noise_cycles;    /* the noise register, under the test bit */

    int32_t wave_zero;    /* the waveform's value that the envelope does not scale */
    int32_t mixer_offset; /* the level that the volume scales in silence, in units of the output */
} SidTraits;

typedef struct SidMake {
    SidModel model;
    SidTraits traits;
    uint16_t combined[SID_COMBINATIONS][SID_WAVE_VALUES];
} SidMake;

void sid_make_init(SidMake *make, SidModel model);

/* For two or more of triangle, sawtooth and pulse: the output for each AND of their values. */
static inline const uint16_t *sid_combined_wave(const SidMake *make, unsigned waveforms) {
    return make->combined[waveforms & SID_PULSE ? waveforms - SID_PULSE : 0];
}

#endif
