/* The SID's three oscillators with their waveform generators. Each is synchronised and ring
 * modulated by the one before it.
 *
 * Selected waveforms share the output lines, so that a low bit of one pulls the others down. That
 * reaches back into the noise register, and on the 6581 through the sawtooth into the phase. */
#ifndef CHIPS_SID_OSCILLATOR_H
#define CHIPS_SID_OSCILLATOR_H

#include "chips/sid/model.h"
#include "chips/sid/track.h"
#include "core/state.h"

enum { SID_GATE = 1, SID_SYNC = 2, SID_RING = 4, SID_TEST = 8 };

typedef struct SidOscillator {
    uint16_t frequency;
    uint16_t pulse_width;
    uint8_t control;

    uint32_t phase;
    uint32_t last_phase; /* a cycle ago */
    uint32_t noise;
    uint8_t shift_delay; /* cycles until the noise register shifts; 0 if no shift is under way */
    uint32_t noise_life; /* cycles under the test bit until the noise register is all ones */
    uint16_t held;       /* the output while no waveform is selected */
    uint32_t held_life;  /* cycles until it loses a bit */
} SidOscillator;

typedef struct SidOscillators {
    SidOscillator voice[SID_VOICES];
} SidOscillators;

void sid_oscillators_init(SidOscillators *all);
/* The phases stay as they are. */
void sid_oscillators_reset(SidOscillators *all);
void sid_oscillators_set_control(SidOscillators *all, const SidMake *make, unsigned voice,
                                 uint8_t control);
/* The 12 bits of which OSC3 shows the upper 8. */
uint16_t sid_oscillators_output(const SidOscillators *all, const SidMake *make, unsigned voice);
/* Adds each voice's wave to its track from `position` on, unless the track is NULL. */
void sid_oscillators_run(SidOscillators *all, const SidMake *make, uint32_t cycles,
                         SidTrack *const tracks[SID_VOICES], uint32_t position);
void sid_oscillators_state(SidOscillators *all, StateIo *io);

#endif
