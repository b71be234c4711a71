#include "chips/sid/sid.h"

enum { LAST_VOICE = SID_VOICES - 1, CUTOFF_LOW_BITS = 3, CUTOFF_VALUES = 2048 };

static void tune_filter(Sid *sid) {
    sid_filter_tune(&sid->filter, sid->make.model, sid->cutoff, sid->routing >> 4);
}

void sid_init(Sid *sid, SidModel model, Audio *audio, bool plain) {
    sid->audio = audio;
    sid->plain = plain;
    sid->pots[0] = sid->pots[1] = 0xFF;
    sid_make_init(&sid->make, model);
    sid_oscillators_init(&sid->oscillators);
    sid_reset(sid, 0);
}

void sid_reset(Sid *sid, Cycle time) {
    sid_run_to(sid, time);
    sid_oscillators_reset(&sid->oscillators);
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        sid_envelope_reset(&sid->envelopes[voice]);
    }
    sid->cutoff = 0;
    sid->bus = sid->routing = sid->volume = 0;
    tune_filter(sid);
}

static void drive_bus(Sid *sid, uint8_t value, Cycle time) {
    sid->bus = value;
    sid->bus_fades_at = time + sid->make.traits.bus_cycles;
}

static uint8_t osc3_after(const Sid *sid, uint32_t cycles) {
    SidOscillators oscillators = sid->oscillators;
    SidTrack *const none[SID_VOICES] = {NULL};
    sid_oscillators_run(&oscillators, &sid->make, cycles, none, 0);
    return (uint8_t)(sid_oscillators_output(&oscillators, &sid->make, LAST_VOICE) >> 4);
}

static uint8_t env3_after(const Sid *sid, uint32_t cycles) {
    SidEnvelope envelope = sid->envelopes[LAST_VOICE];
    sid_envelope_run(&envelope, cycles);
    return envelope.level;
}

uint8_t sid_peek(const Sid *sid, unsigned address, Cycle time) {
    uint32_t ahead = (uint32_t)MAX(time - sid->now, 0);
    switch (address % SID_REGISTERS) {
    case SID_POT_X: return sid->pots[0];
    case SID_POT_Y: return sid->pots[1];
    case SID_OSC3: return osc3_after(sid, ahead);
    case SID_ENV3: return env3_after(sid, ahead);
    default: return time < sid->bus_fades_at ? sid->bus : 0;
    }
}

uint8_t sid_read(Sid *sid, unsigned address, Cycle time) {
    address %= SID_REGISTERS;
    if (address == SID_OSC3 || address == SID_ENV3) {
        sid_run_to(sid, time);
    }
    uint8_t value = sid_peek(sid, address, time);
    if (address >= SID_POT_X && address <= SID_ENV3) {
        drive_bus(sid, value, time);
    }
    return value;
}

static void write_voice(Sid *sid, unsigned voice, unsigned address, uint8_t value) {
    SidOscillator *osc = &sid->oscillators.voice[voice];
    SidEnvelope *envelope = &sid->envelopes[voice];
    switch (address) {
    case SID_FREQUENCY_LOW: osc->frequency = (uint16_t)((osc->frequency & 0xFF00) | value); break;
    case SID_FREQUENCY_HIGH:
        osc->frequency = (uint16_t)((osc->frequency & 0xFF) | value << 8);
        break;
    case SID_WIDTH_LOW: osc->pulse_width = (uint16_t)((osc->pulse_width & 0xF00) | value); break;
    case SID_WIDTH_HIGH:
        osc->pulse_width = (uint16_t)((osc->pulse_width & 0xFF) | (value & 15) << 8);
        break;
    case SID_CONTROL:
        sid_oscillators_set_control(&sid->oscillators, &sid->make, voice, value);
        sid_envelope_set_gate(envelope, value & SID_GATE);
        break;
    case SID_ATTACK_DECAY: envelope->attack_decay = value; break;
    default: envelope->sustain_release = value; break;
    }
}

static void write_filter(Sid *sid, unsigned address, uint8_t value) {
    unsigned low_mask = (1 << CUTOFF_LOW_BITS) - 1;
    if (address == SID_CUTOFF_LOW) {
        sid->cutoff = (uint16_t)((sid->cutoff & ~low_mask) | (value & low_mask));
    } else if (address == SID_CUTOFF_HIGH) {
        sid->cutoff = (uint16_t)((sid->cutoff & low_mask) | (unsigned)value << CUTOFF_LOW_BITS);
    } else {
        sid->routing = value;
    }
    tune_filter(sid);
}

void sid_write(Sid *sid, unsigned address, uint8_t value, Cycle time) {
    address %= SID_REGISTERS;
    sid_run_to(sid, time);
    drive_bus(sid, value, time);
    if (address < SID_CUTOFF_LOW) {
        write_voice(sid, address / SID_VOICE_REGISTERS, address % SID_VOICE_REGISTERS, value);
    } else if (address < SID_VOLUME) {
        write_filter(sid, address, value);
    } else if (address == SID_VOLUME) {
        sid->volume = value;
    }
}

void sid_state(Sid *sid, StateIo *io, Cycle now) {
    state_begin(io, "SID ");
    state_u8(io, &sid->bus);
    state_cycle(io, &sid->bus_fades_at);
    sid->cutoff = (uint16_t)state_choice(io, sid->cutoff, CUTOFF_VALUES);
    state_u8(io, &sid->routing);
    state_u8(io, &sid->volume);
    sid_oscillators_state(&sid->oscillators, io);
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        sid_envelope_state(&sid->envelopes[voice], io);
    }
    sid_filter_state(&sid->filter, io);
    state_i32(io, &sid->level);
    state_require(io, sid->level >= -SID_LARGEST_LEVEL && sid->level <= SID_LARGEST_LEVEL,
                  "the SID's output level");
    for (unsigned track = 0; track < SID_TRACKS; track++) {
        for (unsigned sample = 0; sample < SID_OPEN_SAMPLES; sample++) {
            state_u32(io, &sid->tracks[track].sums[sample]);
        }
    }
    state_end(io);
    if (state_is_loading(io)) {
        sid->now = now;
        tune_filter(sid);
    }
}
