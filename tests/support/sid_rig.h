/* A SID with its audio channel, for the chip's tests. */
#ifndef TESTS_SUPPORT_SID_RIG_H
#define TESTS_SUPPORT_SID_RIG_H

#include "chips/sid/sid.h"
#include "support/test.h"

enum { SID_RIG_CLOCK = 1000000, SID_RIG_RATE = 48000, VOICE_2 = 7, VOICE_3 = 14 };
enum { TRIANGLE = 0x10, SAWTOOTH = 0x20, PULSE = 0x40, NOISE = 0x80 };

typedef struct SidRig {
    Audio audio;
    Sid sid;
    Cycle now;
    int16_t samples[SID_RIG_RATE]; /* what sid_rig_play has made, until it is full */
    size_t sample_count;
} SidRig;

void sid_rig_start(SidRig *rig, SidModel model, bool plain);
void sid_rig_set(SidRig *rig, unsigned address, unsigned value);
void sid_rig_set_word(SidRig *rig, unsigned address, unsigned value);
uint8_t sid_rig_read_after(SidRig *rig, unsigned address, Cycle cycles);
void sid_rig_play(SidRig *rig, Cycle cycles);

#endif
