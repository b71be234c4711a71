#include "chips/vic/vic_sound.h"

enum { VOICE_ON = 0x80, NOISE_VOICE = 3, SLOWEST_DIVIDER = 16, LONGEST_PERIOD = 128 * 16 };

/* Output levels for one step of the volume. */
enum { VOICE_LEVEL = 400, STEADY_LEVEL = 500 };

void vic_sound_init(VicSound *sound, Audio *audio, bool plain) {
    *sound = (VicSound){.audio = audio, .plain = plain, .noise = 0xFFFF};
}

/* The divider counts up from the start value and steps on reaching 127, so 127 is the slowest. */
static Cycle period_of(const VicSound *sound, unsigned voice) {
    int counts = 128 - ((sound->voices[voice].control + 1) & 0x7F);
    return counts * (SLOWEST_DIVIDER >> voice);
}

static bool noise_rises(VicSound *sound, bool on) {
    unsigned old = sound->noise;
    unsigned feedback = on ? (old >> 3 ^ old >> 12 ^ old >> 14 ^ old >> 15) & 1 : 1;
    sound->noise = (uint16_t)(old << 1 | feedback);
    return feedback && !(old & 1);
}

static void step_voice(VicSound *sound, unsigned index) {
    VicVoice *voice = &sound->voices[index];
    bool on = voice->control & VOICE_ON;
    if (index == NOISE_VOICE && !noise_rises(sound, on)) {
        return;
    }
    int before = voice->shape & 1;
    int after = on && voice->shape < 0x80;
    voice->shape = (uint8_t)(voice->shape << 1 | after);
    if (after != before && sound->volume > 0) {
        audio_step(sound->audio, voice->next_step, (after - before) * VOICE_LEVEL * sound->volume);
    }
}

static bool is_at_rest(const VicSound *sound, unsigned index) {
    const VicVoice *voice = &sound->voices[index];
    return !(voice->control & VOICE_ON) &&
           (index == NOISE_VOICE ? sound->noise == 0xFFFF : voice->shape == 0);
}

static void run_voice(VicSound *sound, unsigned index, Cycle time) {
    VicVoice *voice = &sound->voices[index];
    Cycle period = period_of(sound, index);
    for (; voice->next_step < time; voice->next_step += period) {
        if (!sound->plain && is_at_rest(sound, index)) {
            voice->next_step += (time - voice->next_step + period - 1) / period * period;
            return;
        }
        step_voice(sound, index);
    }
}

void vic_sound_run_to(VicSound *sound, Cycle time) {
    for (unsigned voice = 0; voice < VIC_VOICES; voice++) {
        run_voice(sound, voice, time);
    }
}

void vic_sound_set_voice(VicSound *sound, unsigned voice, uint8_t control, Cycle time) {
    run_voice(sound, voice, time);
    sound->voices[voice].control = control;
}

void vic_sound_set_volume(VicSound *sound, uint8_t volume, Cycle time) {
    if (volume == sound->volume) {
        return;
    }
    vic_sound_run_to(sound, time);
    int level = STEADY_LEVEL;
    for (unsigned voice = 0; voice < VIC_VOICES; voice++) {
        level += (sound->voices[voice].shape & 1) * VOICE_LEVEL;
    }
    audio_step(sound->audio, time, (volume - sound->volume) * level);
    sound->volume = volume;
}

void vic_sound_state(VicSound *sound, StateIo *io, Cycle now) {
    state_begin(io, "SOUN");
    for (unsigned index = 0; index < VIC_VOICES; index++) {
        VicVoice *voice = &sound->voices[index];
        state_u8(io, &voice->control);
        state_u8(io, &voice->shape);
        state_cycle(io, &voice->next_step);
        state_require(io, voice->next_step >= now && voice->next_step <= now + LONGEST_PERIOD,
                      "sound time");
    }
    state_u16(io, &sound->noise);
    sound->volume = (uint8_t)state_choice(io, sound->volume, 16);
    state_end(io);
}
