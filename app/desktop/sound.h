/* The sound device. Its clock is never quite the host's, so the machine is slowed or hastened a
 * little to keep the queue at its level: no sample is dropped or repeated. */
#ifndef DESKTOP_SOUND_H
#define DESKTOP_SOUND_H

#include "desktop/sdl.h"

/* Start from all zeros; without a device, playing does nothing. */
typedef struct Sound {
    SDL_AudioDeviceID device;
    unsigned sample_rate;
    unsigned channels;
    double level; /* seconds in the queue, smoothed */
} Sound;

bool sound_open(Sound *sound, unsigned sample_rate, unsigned channels, ab_error *error);
void sound_close(Sound *sound);
/* Queues `count` samples of each channel. Returns by what share the machine should slow down. */
double sound_play(Sound *sound, const int16_t *samples, size_t count);

#endif
