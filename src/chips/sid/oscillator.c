#include "chips/sid/oscillator.h"

#include "chips/sid/noise.h"

enum {
    PHASE_TURN = 1 << 24,
    PHASE_TOP = PHASE_TURN / 2,
    PHASE_MASK = PHASE_TURN - 1,
    POWER_ON_PHASE = 0x555555,
    FINE_BITS = 24 - SID_WAVE_BITS, /* of the phase, below the waveform */
    WAVE_HIGH = SID_WAVE_VALUES - 1,
    NOISE_CLOCK = 1 << 19, /* the bit of the phase whose rise shifts the noise */
    SHIFT_DELAY = 2,
    COMBINED_STRIDE = 4, /* combined waveforms are heard at every fourth cycle */
};

#define FOR_EVER UINT32_MAX

static unsigned source_of(unsigned voice) {
    return voice ? voice - 1 : SID_VOICES - 1;
}

static unsigned waveforms_of(const SidOscillator *osc) {
    return osc->control >> 4;
}

static uint32_t speed_of(const SidOscillator *osc) {
    return osc->control & SID_TEST ? 0 : osc->frequency;
}

/* On the 6581 the sawtooth's top line is the phase's own top bit, and other waveforms ground it. */
static uint32_t phase_mask(const SidOscillator *osc, const SidMake *make) {
    unsigned waveforms = waveforms_of(osc);
    bool grounded =
        make->model == SID_6581 && waveforms & SID_SAWTOOTH && waveforms != SID_SAWTOOTH;
    return grounded ? PHASE_TOP - 1 : PHASE_MASK;
}

/* Waveforms. `source` is the phase of the oscillator that modulates this one. */

static bool triangle_falls(const SidOscillator *osc, uint32_t phase, uint32_t source) {
    return (osc->control & SID_RING ? phase ^ ~source : phase) & PHASE_TOP;
}

static bool pulse_is_high(const SidOscillator *osc, uint32_t phase) {
    return osc->control & SID_TEST || phase >> FINE_BITS >= osc->pulse_width;
}

/* The AND of the selected ramps. The sawtooth keeps the triangle from falling. */
static ALWAYS_INLINE unsigned ramps_at(const SidOscillator *osc, uint32_t phase, uint32_t source) {
    unsigned sawtooth = phase >> FINE_BITS;
    switch (waveforms_of(osc) & SID_RAMPS) {
    case SID_TRIANGLE:
        return (triangle_falls(osc, phase, source) ? ~sawtooth : sawtooth) << 1 & WAVE_HIGH;
    case SID_SAWTOOTH: return sawtooth;
    case SID_RAMPS: return sawtooth & sawtooth << 1;
    default: return WAVE_HIGH;
    }
}

/* What all selected waveforms but noise put on the lines. The pulse comparator is a cycle late,
 * and so are the ramps of the 8580. */
static unsigned tone_lines(const SidOscillator *osc, const SidMake *make, uint32_t source) {
    unsigned tones = waveforms_of(osc) & (SID_RAMPS | SID_PULSE);
    if (tones & SID_PULSE && !pulse_is_high(osc, osc->last_phase)) {
        return 0;
    }
    unsigned lines = ramps_at(osc, make->model == SID_8580 ? osc->last_phase : osc->phase, source);
    return tones & (tones - 1) ? sid_combined_wave(make, tones)[lines] : lines;
}

static uint16_t output_of(const SidOscillator *osc, const SidMake *make, uint32_t source) {
    unsigned waveforms = waveforms_of(osc);
    if (!waveforms) {
        return osc->held;
    }
    unsigned lines = tone_lines(osc, make, source);
    if (waveforms & SID_NOISE) {
        lines &= sid_noise_output(osc->noise);
    }
    if (waveforms == (SID_NOISE | SID_PULSE)) {
        /* The pulse joins all lines to the four lowest, which noise grounds. */
        lines &= make->model == SID_6581 ? 0 : SID_UPPER_FIVE_LINES;
    }
    return (uint16_t)lines;
}

/* With noise and pulse, the high pulse and the grounded lines nearly balance. Real chips were
 * measured to lose bits to them only while the oscillator runs. */
static unsigned lines_written_back(const SidOscillator *osc, const SidMake *make, uint32_t source) {
    unsigned lines = tone_lines(osc, make, source);
    if (waveforms_of(osc) == (SID_NOISE | SID_PULSE) && speed_of(osc)) {
        lines &= make->model == SID_6581 ? 0 : SID_UPPER_SIX_LINES;
    }
    return lines;
}

static void write_back(SidOscillator *osc, const SidMake *make, uint32_t source) {
    if (waveforms_of(osc) > SID_NOISE) {
        osc->noise = sid_noise_write_back(osc->noise, lines_written_back(osc, make, source));
    }
}

/* How long things stay as they are */

static uint32_t cycles_to_cover(const SidOscillator *osc, uint32_t distance) {
    uint32_t speed = speed_of(osc);
    return speed ? (distance + speed - 1) / speed : FOR_EVER;
}

static uint32_t cycles_to_half_turn(const SidOscillator *osc) {
    return cycles_to_cover(osc, PHASE_TOP - osc->phase % PHASE_TOP);
}

static uint32_t cycles_to_pulse_edge(const SidOscillator *osc) {
    uint32_t rise = (uint32_t)osc->pulse_width << FINE_BITS;
    return cycles_to_cover(osc, (osc->phase < rise ? rise : PHASE_TURN) - osc->phase);
}

/* How far the phase is past the last rise of the noise's clock. */
static uint32_t noise_phase(const SidOscillator *osc) {
    return (osc->phase + NOISE_CLOCK) % (2 * NOISE_CLOCK);
}

static uint32_t cycles_to_new_noise(const SidOscillator *osc) {
    if (osc->control & SID_TEST) {
        return osc->noise_life ? osc->noise_life : FOR_EVER;
    }
    if (osc->shift_delay) {
        return osc->shift_delay;
    }
    return osc->frequency ? cycles_to_cover(osc, 2 * NOISE_CLOCK - noise_phase(osc)) + SHIFT_DELAY
                          : FOR_EVER;
}

/* For noise with other waveforms: until the output or the register can change. */
static uint32_t cycles_to_write_back(const SidOscillator *osc, const SidMake *make,
                                     uint32_t source) {
    uint32_t cycles = cycles_to_new_noise(osc);
    unsigned lines = sid_noise_output(osc->noise);
    if (!lines) {
        return cycles;
    }
    bool is_pulled = !(osc->control & SID_TEST) && lines & ~lines_written_back(osc, make, source);
    bool is_moving = waveforms_of(osc) & SID_RAMPS
                         ? speed_of(osc) || osc->phase != osc->last_phase
                         : pulse_is_high(osc, osc->phase) != pulse_is_high(osc, osc->last_phase);
    return is_pulled || is_moving ? 1 : MIN(cycles, cycles_to_pulse_edge(osc));
}

/* Time */

static void advance_noise(SidOscillator *osc, uint32_t cycles) {
    uint32_t shifts = osc->shift_delay && osc->shift_delay <= cycles;
    osc->shift_delay = osc->shift_delay > cycles ? (uint8_t)(osc->shift_delay - cycles) : 0;
    uint64_t end = noise_phase(osc) + (uint64_t)cycles * osc->frequency;
    uint32_t rises = (uint32_t)(end / NOISE_CLOCK / 2);
    uint32_t past_rise = (uint32_t)end % (2 * NOISE_CLOCK);
    if (rises && past_rise < SHIFT_DELAY * (uint32_t)osc->frequency) {
        rises--;
        osc->shift_delay = past_rise < osc->frequency ? SHIFT_DELAY : 1;
    }
    osc->noise = sid_noise_shift(osc->noise, shifts + rises);
}

static void advance(SidOscillator *osc, const SidMake *make, uint32_t cycles, uint32_t source) {
    if (osc->control & SID_TEST) {
        osc->last_phase = 0;
        osc->noise_life -= MIN(cycles, osc->noise_life);
        if (!osc->noise_life) {
            osc->noise = SID_NOISE_ONES;
        }
        return;
    }
    advance_noise(osc, cycles);
    uint32_t mask = phase_mask(osc, make);
    osc->last_phase = (osc->phase + (cycles - 1) * osc->frequency) & mask;
    osc->phase = (osc->last_phase + osc->frequency) & mask;
    write_back(osc, make, source);
}

static void leak_held_output(SidOscillator *osc, const SidMake *make, uint32_t cycles) {
    osc->held_life -= cycles;
    if (!osc->held_life) {
        osc->held &= osc->held >> 1;
        osc->held_life = make->traits.wave_bit_cycles;
    }
}

/* Sound */

typedef struct Line {
    uint32_t value;
    uint32_t slope;
    uint32_t cycles;
} Line;

/* The straight stretch of the wave that starts now. Ramps keep the phase's full precision. */
static Line line_ahead(const SidOscillator *osc, const SidMake *make, uint32_t source) {
    uint32_t phase = osc->phase;
    uint32_t speed = speed_of(osc);
    switch (waveforms_of(osc)) {
    case 0:
        return (Line){(uint32_t)osc->held << FINE_BITS, 0, osc->held ? osc->held_life : FOR_EVER};
    case SID_TRIANGLE:
        return triangle_falls(osc, phase, source)
                   ? (Line){~phase << 1 & PHASE_MASK, 0 - 2 * speed, cycles_to_half_turn(osc)}
                   : (Line){phase << 1 & PHASE_MASK, 2 * speed, cycles_to_half_turn(osc)};
    case SID_SAWTOOTH: return (Line){phase, speed, cycles_to_cover(osc, PHASE_TURN - phase)};
    case SID_PULSE:
        return (Line){pulse_is_high(osc, phase) ? PHASE_MASK : 0, 0, cycles_to_pulse_edge(osc)};
    case SID_NOISE:
        return (Line){(uint32_t)sid_noise_output(osc->noise) << FINE_BITS, 0,
                      cycles_to_new_noise(osc)};
    default:
        return (Line){(uint32_t)output_of(osc, make, source) << FINE_BITS, 0,
                      cycles_to_write_back(osc, make, source)};
    }
}

static void add_combined_wave(const SidOscillator *osc, const SidMake *make, uint32_t cycles,
                              uint32_t source, SidTrack *track, uint32_t position) {
    const SidOscillator now = *osc; /* a copy, which writes to the track cannot alias */
    const uint16_t *wave = sid_combined_wave(make, waveforms_of(&now));
    uint32_t mask = phase_mask(&now, make);
    for (uint32_t i = (0 - position) % COMBINED_STRIDE; i < cycles; i += COMBINED_STRIDE) {
        uint32_t phase = (now.phase + i * speed_of(&now)) & mask;
        if (!(waveforms_of(&now) & SID_PULSE) || pulse_is_high(&now, phase)) {
            uint32_t value = (uint32_t)wave[ramps_at(&now, phase, source)] << FINE_BITS;
            sid_track_add_point(track, position + i, value * COMBINED_STRIDE);
        }
    }
}

/* The source's top bit stands still meanwhile. */
static void run_alone(SidOscillator *osc, const SidMake *make, uint32_t cycles, uint32_t source,
                      SidTrack *track, uint32_t position) {
    unsigned waveforms = waveforms_of(osc);
    bool is_combined_tone = waveforms < SID_NOISE && waveforms & (waveforms - 1);
    if (is_combined_tone || (!track && waveforms && waveforms <= SID_NOISE)) {
        if (track) {
            add_combined_wave(osc, make, cycles, source, track, position);
        }
        advance(osc, make, cycles, source);
        return;
    }
    while (cycles) {
        Line line = line_ahead(osc, make, source);
        uint32_t span = MIN(cycles, line.cycles);
        if (track && line.value | line.slope) {
            sid_track_add_line(track, position, span, line.value, line.slope);
        }
        if (!waveforms && osc->held) {
            leak_held_output(osc, make, span);
        }
        advance(osc, make, span, source);
        position += span;
        cycles -= span;
    }
}

void sid_oscillators_run(SidOscillators *all, const SidMake *make, uint32_t cycles,
                         SidTrack *const tracks[SID_VOICES], uint32_t position) {
    while (cycles) {
        uint32_t span = cycles;
        /* By the voice that listens: its source's phase, and when that one's top bit turns. */
        uint32_t sources[SID_VOICES];
        uint32_t turns[SID_VOICES];
        for (unsigned voice = 0; voice < SID_VOICES; voice++) {
            const SidOscillator *source = &all->voice[source_of(voice)];
            bool listens = all->voice[voice].control & (SID_SYNC | SID_RING);
            sources[voice] = source->phase;
            turns[voice] = listens ? cycles_to_half_turn(source) : FOR_EVER;
            span = MIN(span, turns[voice]);
        }
        bool synced[SID_VOICES];
        for (unsigned voice = 0; voice < SID_VOICES; voice++) {
            SidOscillator *osc = &all->voice[voice];
            run_alone(osc, make, span, sources[voice], tracks[voice], position);
            synced[voice] =
                osc->control & SID_SYNC && span == turns[voice] && sources[voice] < PHASE_TOP;
        }
        for (unsigned voice = 0; voice < SID_VOICES; voice++) {
            /* A source that is itself reset in this cycle never shows its top bit. */
            if (synced[voice] && !synced[source_of(voice)]) {
                all->voice[voice].phase = 0;
            }
        }
        position += span;
        cycles -= span;
    }
}

/* Registers */

void sid_oscillators_init(SidOscillators *all) {
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        all->voice[voice].phase = POWER_ON_PHASE;
    }
    sid_oscillators_reset(all);
}

void sid_oscillators_reset(SidOscillators *all) {
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        uint32_t phase = all->voice[voice].phase;
        /* The reset line acts on the noise register as the test bit does. */
        all->voice[voice] = (SidOscillator){
            .phase = phase, .last_phase = phase, .noise = SID_NOISE_ONES - 1, .held_life = 1};
    }
}

uint16_t sid_oscillators_output(const SidOscillators *all, const SidMake *make, unsigned voice) {
    const SidOscillator *source = &all->voice[source_of(voice)];
    return output_of(&all->voice[voice], make,
                     make->model == SID_8580 ? source->last_phase : source->phase);
}

void sid_oscillators_set_control(SidOscillators *all, const SidMake *make, unsigned voice,
                                 uint8_t control) {
    SidOscillator *osc = &all->voice[voice];
    unsigned before = waveforms_of(osc);
    bool test_changes = (osc->control ^ control) & SID_TEST;
    if (before && !(control >> 4)) {
        osc->held = sid_oscillators_output(all, make, voice);
        osc->held_life = make->traits.wave_bit_cycles;
    }
    osc->control = control;
    osc->phase &= phase_mask(osc, make);
    if (test_changes && control & SID_TEST) {
        /* The new waveforms, caught up with the phase, reach the register before the test bit
         * cuts it off. */
        osc->last_phase = osc->phase;
        write_back(osc, make, all->voice[source_of(voice)].phase);
        osc->phase = 0;
        osc->shift_delay = 0;
        osc->noise_life = make->traits.noise_cycles;
    } else if (test_changes) {
        osc->noise = sid_noise_release(osc->noise, make->model, before, waveforms_of(osc));
    }
}

void sid_oscillators_state(SidOscillators *all, StateIo *io) {
    for (unsigned voice = 0; voice < SID_VOICES; voice++) {
        SidOscillator *osc = &all->voice[voice];
        state_begin(io, "OSCI");
        state_u16(io, &osc->frequency);
        osc->pulse_width = (uint16_t)state_choice(io, osc->pulse_width, SID_WAVE_VALUES);
        state_u8(io, &osc->control);
        osc->phase = state_choice(io, osc->phase, PHASE_TURN);
        osc->last_phase = state_choice(io, osc->last_phase, PHASE_TURN);
        osc->noise = state_choice(io, osc->noise, SID_NOISE_ONES + 1);
        osc->shift_delay = (uint8_t)state_choice(io, osc->shift_delay, SHIFT_DELAY + 1);
        state_u32(io, &osc->noise_life);
        osc->held = (uint16_t)state_choice(io, osc->held, SID_WAVE_VALUES);
        state_u32(io, &osc->held_life);
        state_end(io);
    }
}
