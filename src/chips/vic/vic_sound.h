/* The VIC's three tones and its noise.
 *
 * Each voice divides the clock and moves an 8-bit shift register, whose inverted output is fed back
 * while the voice is on. That gives a square wave, or another shape if a program switches the voice
 * on and off in mid-pattern. The noise voice moves its register at the rising edges of a 16-bit
 * feedback register. The volume scales the sum and a steady offset, so volume writes are heard.
 *
 * Not emulated: the amplifier's distortion and its low-pass filter. */
#ifndef CHIPS_VIC_VIC_SOUND_H
#define CHIPS_VIC_VIC_SOUND_H

#include "core/audio.h"

enum { VIC_VOICES = 4 };

typedef struct VicVoice {
    uint8_t control; /* on, and a 7-bit start value for the divider */
    uint8_t shape;
    Cycle next_step;
} VicVoice;

typedef struct VicSound {
    Audio *audio;
    bool plain; /* step silent voices too */
    VicVoice voices[VIC_VOICES];
    uint16_t noise;
    uint8_t volume;
} VicSound;

void vic_sound_init(VicSound *sound, Audio *audio, bool plain);
void vic_sound_run_to(VicSound *sound, Cycle time);
void vic_sound_set_voice(VicSound *sound, unsigned voice, uint8_t control, Cycle time);
void vic_sound_set_volume(VicSound *sound, uint8_t volume, Cycle time);
/* Taken with the sound run to `now`. */
void vic_sound_state(VicSound *sound, StateIo *io, Cycle now);

#endif
