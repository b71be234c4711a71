/* MOS 6581 and 8580, the SID: three voices, a filter and a volume control.
 *
 *   0-6, 7-13, 14-20 a voice each: frequency (2), pulse width (2), control, attack and decay,
 *   sustain and release
 *   21, 22 cut-off   23 resonance and routing   24 filter modes, voice 3 off and volume
 *   25, 26 POTX and POTY   27 OSC3   28 ENV3
 *
 * Only 25 to 28 can be read; the others give the last byte on the chip's bus until it fades.
 * Oscillators and envelopes are exact to the cycle. The analogue part is computed once in 16
 * cycles (track.h), with the DC offsets that make samples audible.
 *
 * The chip is lazy and has no outside effect but sound, so it books no events. Times are in its
 * own cycles, which must be those of `audio`.
 *
 * Not emulated: the 6581's filter distortion and uneven waveform and envelope converters, the
 * audio input, and the 512 cycles that POTX and POTY take to measure. */
#ifndef CHIPS_SID_SID_H
#define CHIPS_SID_SID_H

#include "chips/sid/envelope.h"
#include "chips/sid/filter.h"
#include "chips/sid/oscillator.h"
#include "core/audio.h"

enum {
    SID_FREQUENCY_LOW,
    SID_FREQUENCY_HIGH,
    SID_WIDTH_LOW,
    SID_WIDTH_HIGH,
    SID_CONTROL,
    SID_ATTACK_DECAY,
    SID_SUSTAIN_RELEASE,
    SID_VOICE_REGISTERS,
};

enum {
    SID_CUTOFF_LOW = SID_VOICES * SID_VOICE_REGISTERS,
    SID_CUTOFF_HIGH,
    SID_ROUTING,
    SID_VOLUME,
    SID_POT_X,
    SID_POT_Y,
    SID_OSC3,
    SID_ENV3,
    SID_REGISTERS = 32,
};

enum { SID_VOLUME_TRACK = SID_VOICES, SID_TRACKS };
enum { SID_LARGEST_LEVEL = 60000 };

typedef struct Sid {
    Audio *audio;
    bool plain;      /* run every cycle */
    uint8_t pots[2]; /* what POTX and POTY read; the owner sets them before a read */

    Cycle now;
    uint8_t bus;
    Cycle bus_fades_at;
    uint16_t cutoff;
    uint8_t routing;
    uint8_t volume;
    SidOscillators oscillators;
    SidEnvelope envelopes[SID_VOICES];
    SidFilter filter;
    int32_t level; /* the output as `audio` knows it */
    SidTrack tracks[SID_TRACKS];
    SidMake make;
} Sid;

/* `sid` starts as all zeros. */
void sid_init(Sid *sid, SidModel model, Audio *audio, bool plain);
void sid_reset(Sid *sid, Cycle time);
/* Call it before audio_finish and before taking a state. */
void sid_run_to(Sid *sid, Cycle time);

/* Only the low five bits of `address` count. */
uint8_t sid_read(Sid *sid, unsigned address, Cycle time);
uint8_t sid_peek(const Sid *sid, unsigned address, Cycle time);
void sid_write(Sid *sid, unsigned address, uint8_t value, Cycle time);

/* Taken with the chip run to `now`. */
void sid_state(Sid *sid, StateIo *io, Cycle now);

#endif
