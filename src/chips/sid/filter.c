#include "chips/sid/filter.h"

#include "chips/sid/track.h"

enum {
    FRACTION_BITS = 20,
    ONE = 1 << FRACTION_BITS,
    PI = 3294199, /* times ONE */
    /* Taking the clock as 1 MHz moves the cut-off far less than real chips differ. */
    SAMPLE_RATE = 1000000 / SID_SAMPLE_CYCLES,
    ROOT_OF_TWO = 1482910,
    EIGHTH_ROOT_OF_HALF = 961548,
    CUTOFF_STEPS = 2048,
    INAUDIBLE = 1 << 11, /* rounding would keep such a charge for ever */
};

static int64_t times(int64_t value, int64_t factor) {
    return value * factor >> FRACTION_BITS;
}

static int64_t hertz_of_6581(unsigned cutoff) {
    enum { LOWEST = 220, RANGE = 16000, MIDDLE = 1200, TOP_BIT_SHORTFALL = 48 };
    /* The converter's top bit weighs too little, which makes a dip half way. */
    int64_t level = cutoff < CUTOFF_STEPS / 2 ? cutoff : cutoff - TOP_BIT_SHORTFALL;
    int64_t ratio = level * ONE / MIDDLE;
    int64_t square = times(ratio, ratio);
    int64_t fifth_power = times(times(square, square), ratio);
    return LOWEST + RANGE * fifth_power / (ONE + fifth_power);
}

static int64_t hertz_of_8580(unsigned cutoff) {
    enum { LOWEST = 30, RANGE = 12000 };
    return LOWEST + (int64_t)cutoff * RANGE / CUTOFF_STEPS;
}

/* 1/Q. On the 6581 Q rises from 0.7 to 1.7; on the 8580 it doubles in eight steps, to 2.6. */
static int64_t damping_of(SidModel model, unsigned resonance) {
    if (model == SID_6581) {
        return (int64_t)ONE * ONE / (ROOT_OF_TWO / 2 + (int64_t)resonance * ONE / 15);
    }
    int64_t damping = ROOT_OF_TWO;
    for (unsigned step = 0; step < resonance; step++) {
        damping = times(damping, EIGHTH_ROOT_OF_HALF);
    }
    return damping;
}

/* The integrators follow the trapezoid rule, which is stable at any cut-off. Their gain is the
 * tangent of half the cut-off's angle, here by Pade's approximation. */
void sid_filter_tune(SidFilter *filter, SidModel model, unsigned cutoff, unsigned resonance) {
    int64_t hertz = model == SID_6581 ? hertz_of_6581(cutoff) : hertz_of_8580(cutoff);
    int64_t angle = hertz * PI / SAMPLE_RATE;
    int64_t square = times(angle, angle);
    int64_t fifteen = (int64_t)15 * ONE;
    filter->gain = angle * (fifteen - square) / (fifteen - 6 * square);
    filter->feedback = damping_of(model, resonance) + filter->gain;
    filter->scale = (int64_t)ONE * ONE / (ONE + times(filter->gain, filter->feedback));
}

static bool is_inaudible(int64_t charge) {
    return (uint64_t)(charge + INAUDIBLE) < (uint64_t)2 * INAUDIBLE;
}

void sid_filter_run(SidFilter *filter, unsigned modes, const int32_t *input, int32_t *mix,
                    uint32_t count) {
    const int64_t gain = filter->gain;
    const int64_t scale = filter->scale;
    const int64_t feedback = times(filter->feedback, scale);
    const int64_t low_mask = modes & SID_LOW_PASS ? -1 : 0;
    const int64_t band_mask = modes & SID_BAND_PASS ? -1 : 0;
    const int64_t high_mask = modes & SID_HIGH_PASS ? -1 : 0;
    int64_t band_charge = filter->band;
    int64_t low_charge = filter->low;
    for (uint32_t i = 0; i < count; i++) {
        int64_t high = ((input[i] - low_charge) * scale - band_charge * feedback) >> FRACTION_BITS;
        int64_t band = band_charge + times(high, gain);
        int64_t low = low_charge + times(band, gain);
        band_charge = 2 * band - band_charge;
        low_charge = 2 * low - low_charge;
        if (UNLIKELY(!input[i]) && is_inaudible(band_charge) && is_inaudible(low_charge)) {
            band_charge = low_charge = 0;
        }
        /* Each stage inverts. */
        mix[i] = (int32_t)(mix[i] - (high & high_mask) + (band & band_mask) - (low & low_mask));
    }
    filter->band = (int32_t)band_charge;
    filter->low = (int32_t)low_charge;
}

void sid_filter_state(SidFilter *filter, StateIo *io) {
    state_i32(io, &filter->band);
    state_i32(io, &filter->low);
}
