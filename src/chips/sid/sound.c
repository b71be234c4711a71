/* Runs the SID: the voices into their tracks, and those through envelopes, filter and volume. */
#include "chips/sid/sid.h"

#include <string.h>

enum {
    VOICE_3_OFF = 0x80,
    FULL_VOLUME = 15,
    WAVE_SHIFT = 16,    /* from a track's sum to 16 bits */
    WAVE_FRACTION = 16, /* of those, the steps in one of the waveform's */
    /* A voice at full volume swings by 6,000 either way, which leaves room for three and for
     * resonance. */
    MIX_PER_OUTPUT = 1400,
    /* By then all open samples have been replaced. */
    SETTLING_CYCLES = (SID_OPEN_SAMPLES + 1) * SID_SAMPLE_CYCLES,
    LONGEST_SKIP = 1 << 20,
};

typedef struct Batch {
    uint32_t position; /* in the tracks, of its first cycle */
    uint32_t cycles;
    uint32_t samples; /* that it completes */
    int32_t mix[SID_TRACK_SAMPLES];
    int32_t filter_input[SID_TRACK_SAMPLES];
} Batch;

static bool is_silent(const SidEnvelope *envelope) {
    return !envelope->level && sid_envelope_steady_cycles(envelope) == CYCLE_NEVER;
}

/* Runs the voice's envelope, and adds each sample at the level that it has at the sample's end. */
static void add_voice(Sid *sid, unsigned voice, const Batch *batch, int32_t *output) {
    SidEnvelope *envelope = &sid->envelopes[voice];
    const uint32_t *sums = sid->tracks[voice].sums;
    int32_t zero = sid->make.traits.wave_zero * WAVE_FRACTION;
    uint32_t position = batch->position;
    for (uint32_t i = 0; i < batch->samples;) {
        uint32_t sample_end = (i + 1) * SID_SAMPLE_CYCLES;
        sid_envelope_run(envelope, sample_end - position);
        position = sample_end;
        Cycle steady_to = (position + sid_envelope_steady_cycles(envelope)) / SID_SAMPLE_CYCLES;
        uint32_t end = (uint32_t)MIN(steady_to, batch->samples);
        for (int32_t level = envelope->level; i < end; i++) {
            output[i] += ((int32_t)(sums[i] >> WAVE_SHIFT) - zero) * level;
        }
    }
    sid_envelope_run(envelope, batch->position + batch->cycles - position);
}

static void mix_voices(Sid *sid, Batch *batch) {
    memset(batch->mix, 0, batch->samples * sizeof *batch->mix);
    memset(batch->filter_input, 0, batch->samples * sizeof *batch->filter_input);
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        if (sid->routing >> voice & 1) {
            add_voice(sid, voice, batch, batch->filter_input);
        } else if (voice != 2 || !(sid->volume & VOICE_3_OFF)) {
            add_voice(sid, voice, batch, batch->mix);
        } else {
            sid_envelope_run(&sid->envelopes[voice], batch->cycles);
        }
    }
    if (sid->routing % (1 << SID_VOICES) || !sid_filter_is_at_rest(&sid->filter)) {
        sid_filter_run(&sid->filter, sid->volume, batch->filter_input, batch->mix, batch->samples);
    }
}

/* `volume` is a sample of the volume's track. */
static int32_t output_level(const Sid *sid, int32_t mix, uint16_t volume) {
    int64_t input = (int64_t)sid->make.traits.mixer_offset * MIX_PER_OUTPUT + mix;
    int64_t level = input * volume / ((int64_t)MIX_PER_OUTPUT * FULL_VOLUME * SID_WINDOW_WEIGHT);
    return (int32_t)MAX(MIN(level, SID_LARGEST_LEVEL), -SID_LARGEST_LEVEL);
}

static void emit(Sid *sid, const Batch *batch) {
    Cycle time = sid->now - batch->position;
    for (uint32_t i = 0; i < batch->samples; i++) {
        time += SID_SAMPLE_CYCLES;
        int32_t level =
            output_level(sid, batch->mix[i], (uint16_t)sid->tracks[SID_VOLUME_TRACK].sums[i]);
        if (level != sid->level) {
            audio_step(sid->audio, time, level - sid->level);
            sid->level = level;
        }
    }
}

/* A silent voice is left out of its track until `end` is near: a write may then open its envelope
 * on the samples that are under way. */
static void run_batch(Sid *sid, Cycle end) {
    Batch batch;
    batch.position = (uint32_t)(sid->now % SID_SAMPLE_CYCLES);
    Cycle cycles = end - sid->now;
    bool is_early = cycles > (Cycle)2 * SETTLING_CYCLES;
    cycles -= is_early ? SETTLING_CYCLES : 0;
    batch.cycles = (uint32_t)MIN(cycles, SID_TRACK_SAMPLES * SID_SAMPLE_CYCLES - batch.position);
    batch.samples = (batch.position + batch.cycles) / SID_SAMPLE_CYCLES;

    SidTrack *tracks[SID_VOICES];
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        tracks[voice] = is_early && is_silent(&sid->envelopes[voice]) ? NULL : &sid->tracks[voice];
    }
    sid_oscillators_run(&sid->oscillators, &sid->make, batch.cycles, tracks, batch.position);
    sid_track_add_line(&sid->tracks[SID_VOLUME_TRACK], batch.position, batch.cycles,
                       sid->volume & FULL_VOLUME, 0);
    mix_voices(sid, &batch);
    emit(sid, &batch);
    for (unsigned track = 0; track < SID_TRACKS && batch.samples; track++) {
        sid_track_drop(&sid->tracks[track], batch.samples);
    }
    sid->now += batch.cycles;
}

static bool is_all_silent(const Sid *sid) {
    return is_silent(&sid->envelopes[0]) && is_silent(&sid->envelopes[1]) &&
           is_silent(&sid->envelopes[2]) && sid_filter_is_at_rest(&sid->filter);
}

/* Once the output has settled, whole samples pass without a change to it or to the volume's
 * track. */
static void skip_silence(Sid *sid, Cycle end) {
    run_batch(sid, sid->now + SETTLING_CYCLES);
    Cycle cycles = MIN(end - SETTLING_CYCLES - sid->now, LONGEST_SKIP);
    cycles -= cycles % SID_SAMPLE_CYCLES;
    SidTrack *const none[SID_VOICES] = {NULL};
    sid_oscillators_run(&sid->oscillators, &sid->make, (uint32_t)cycles, none, 0);
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        sid_envelope_run(&sid->envelopes[voice], cycles);
    }
    sid->now += cycles;
}

void sid_run_to(Sid *sid, Cycle time) {
    while (sid->now < time) {
        if (sid->plain) {
            run_batch(sid, sid->now + 1);
        } else if (time - sid->now > (Cycle)4 * SETTLING_CYCLES && is_all_silent(sid)) {
            skip_silence(sid, time);
        } else {
            run_batch(sid, time);
        }
    }
}
