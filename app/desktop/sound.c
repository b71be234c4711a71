#include "desktop/sound.h"

enum { DEVICE_BUFFER_SAMPLES = 512 };

/* In seconds of queued sound, just before a frame's samples are added. */
static const double wanted_level = 0.05;
static const double highest_level = 0.25;

static const double smoothing = 0.05;
static const double largest_stretch = 0.03;

bool sound_open(Sound *sound, unsigned sample_rate, unsigned channels, ab_error *error) {
    SDL_AudioSpec wanted = {.freq = (int)sample_rate,
                            .format = AUDIO_S16SYS,
                            .channels = (Uint8)channels,
                            .samples = DEVICE_BUFFER_SAMPLES};
    *sound = (Sound){.sample_rate = sample_rate, .channels = channels};
    if (sdl.SDL_InitSubSystem(SDL_INIT_AUDIO) == 0) {
        sound->device = sdl.SDL_OpenAudioDevice(NULL, 0, &wanted, NULL, 0);
    }
    if (!sound->device) {
        return REFUSE(error, "%s", sdl.SDL_GetError());
    }
    sdl.SDL_PauseAudioDevice(sound->device, 0);
    return true;
}

void sound_close(Sound *sound) {
    if (sound->device) {
        sdl.SDL_CloseAudioDevice(sound->device);
    }
}

static void queue(const Sound *sound, const int16_t *samples, size_t count) {
    sdl.SDL_QueueAudio(sound->device, samples, (Uint32)(count * sound->channels * sizeof *samples));
}

/* After a gap, one whole reserve of silence is better than running dry again and again. */
static void refill(Sound *sound) {
    static const int16_t silence[DEVICE_BUFFER_SAMPLES];
    size_t chunk = COUNT_OF(silence) / sound->channels;
    for (size_t count = 0; (double)count < wanted_level * sound->sample_rate; count += chunk) {
        queue(sound, silence, chunk);
    }
    sound->level = wanted_level;
}

double sound_play(Sound *sound, const int16_t *samples, size_t count) {
    if (!sound->device) {
        return 0;
    }
    double level = sdl.SDL_GetQueuedAudioSize(sound->device) /
                   (double)(sound->sample_rate * sound->channels * sizeof *samples);
    if (level > highest_level) {
        return 0; /* the device has stalled, and must not hold up the machine */
    }
    if (level == 0) {
        refill(sound);
    } else {
        sound->level += (level - sound->level) * smoothing;
    }
    queue(sound, samples, count);
    return largest_stretch * MIN(sound->level / wanted_level - 1, 1);
}
