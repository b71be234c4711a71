#include "chips/sid/envelope.h"

enum {
    RATE_COUNTS = 0x7FFF, /* the counter is a shift register, which is never all zeros */
    GATE_DELAY = 4,
    STEP_DELAY = 4,
    DIVIDED_STEP_DELAY = 5,
    LONGEST_CURVE_PERIOD = 30,
    FULL_LEVEL = 0xFF,
};

static const uint16_t rate_periods[16] = {9,   32,  63,   95,   149,  220,   267,   313,
                                          392, 977, 1954, 3126, 3907, 11720, 19532, 31251};

void sid_envelope_reset(SidEnvelope *envelope) {
    *envelope = (SidEnvelope){.stuck = true, .curve_period = 1};
}

void sid_envelope_set_gate(SidEnvelope *envelope, bool gate) {
    if (gate != envelope->gate) {
        envelope->gate = envelope->attacking = gate;
        envelope->gate_delay = GATE_DELAY;
    }
}

/* The attack rate is chosen a cycle after the gate, so a note begins with one at the decay rate. */
static unsigned rate_period(const SidEnvelope *envelope) {
    if (envelope->gate_delay == GATE_DELAY ? envelope->rising : envelope->attacking) {
        return rate_periods[envelope->attack_decay >> 4];
    }
    return rate_periods[(envelope->gate ? envelope->attack_decay : envelope->sustain_release) & 15];
}

static Cycle cycles_to_match(const SidEnvelope *envelope) {
    Cycle cycles = (Cycle)rate_period(envelope) - envelope->rate_count;
    return cycles > 0 ? cycles : cycles + RATE_COUNTS;
}

static bool is_sustaining(const SidEnvelope *envelope) {
    return envelope->gate && !envelope->attacking &&
           envelope->level == (envelope->sustain_release >> 4) * 0x11;
}

static bool is_at_rest(const SidEnvelope *envelope) {
    return !envelope->gate_delay &&
           (envelope->stuck || (!envelope->step_delay && is_sustaining(envelope)));
}

/* The period changes when the level passes one of these values, in either direction. */
static uint8_t curve_period_at(uint8_t level, uint8_t period) {
    switch (level) {
    case FULL_LEVEL:
    case 0: return 1;
    case 0x5D: return 2;
    case 0x36: return 4;
    case 0x1A: return 8;
    case 0x0E: return 16;
    case 0x06: return LONGEST_CURVE_PERIOD;
    default: return period;
    }
}

static void step_level(SidEnvelope *envelope) {
    envelope->level = (uint8_t)(envelope->level + (envelope->rising ? 1 : -1));
    envelope->stuck = envelope->level == 0;
    envelope->curve_period = curve_period_at(envelope->level, envelope->curve_period);
    if (envelope->rising && envelope->level == FULL_LEVEL) {
        envelope->attacking = envelope->rising = false;
    }
}

static void rate_matched(SidEnvelope *envelope) {
    envelope->rate_count = 0;
    if (envelope->attacking || ++envelope->curve_count >= envelope->curve_period) {
        envelope->curve_count = 0;
        if (!is_sustaining(envelope)) {
            bool divided = !envelope->attacking && envelope->curve_period > 1;
            envelope->step_delay = divided ? DIVIDED_STEP_DELAY : STEP_DELAY;
        }
    }
}

/* Right after a match, at rest: whole periods move nothing but the curve's counter. Returns the
 * cycles that are left. */
static Cycle skip_periods(SidEnvelope *envelope, Cycle cycles) {
    Cycle period = rate_period(envelope);
    if (!envelope->attacking) {
        Cycle count = envelope->curve_count + cycles / period;
        envelope->curve_count = (uint8_t)(count % envelope->curve_period);
    }
    return cycles % period;
}

void sid_envelope_run(SidEnvelope *envelope, Cycle cycles) {
    while (cycles > 0) {
        Cycle to_match = cycles_to_match(envelope);
        Cycle span = envelope->gate_delay ? 1 : MIN(cycles, to_match);
        if (envelope->gate_delay && --envelope->gate_delay == 0) {
            envelope->rising = envelope->attacking;
            envelope->stuck = envelope->stuck && !envelope->attacking;
        }
        if (envelope->step_delay) {
            span = MIN(span, envelope->step_delay);
            envelope->step_delay = (uint8_t)(envelope->step_delay - span);
            if (!envelope->step_delay && !envelope->stuck) {
                step_level(envelope);
            }
        }
        cycles -= span;
        envelope->rate_count = (uint16_t)((envelope->rate_count + span) % RATE_COUNTS);
        if (span == to_match) {
            rate_matched(envelope);
            if (is_at_rest(envelope)) {
                cycles = skip_periods(envelope, cycles);
            }
        }
    }
}

Cycle sid_envelope_steady_cycles(const SidEnvelope *envelope) {
    if (is_at_rest(envelope)) {
        return CYCLE_NEVER;
    }
    return envelope->gate_delay || envelope->step_delay
               ? 0
               : cycles_to_match(envelope) + STEP_DELAY - 1;
}

void sid_envelope_state(SidEnvelope *envelope, StateIo *io) {
    state_begin(io, "ENVL");
    state_u8(io, &envelope->attack_decay);
    state_u8(io, &envelope->sustain_release);
    state_bool(io, &envelope->gate);
    state_u8(io, &envelope->level);
    state_bool(io, &envelope->attacking);
    state_bool(io, &envelope->rising);
    state_bool(io, &envelope->stuck);
    envelope->rate_count = (uint16_t)state_choice(io, envelope->rate_count, RATE_COUNTS);
    envelope->curve_count = (uint8_t)state_choice(io, envelope->curve_count, LONGEST_CURVE_PERIOD);
    envelope->curve_period =
        (uint8_t)(1 + state_choice(io, envelope->curve_period - 1U, LONGEST_CURVE_PERIOD));
    envelope->gate_delay = (uint8_t)state_choice(io, envelope->gate_delay, GATE_DELAY + 1);
    envelope->step_delay = (uint8_t)state_choice(io, envelope->step_delay, DIVIDED_STEP_DELAY + 1);
    state_end(io);
}
