#include "core/audio.h"

#include <stdlib.h>
#include <string.h>

enum { KERNEL_BITS = 14, BLEND_BITS = 8, CENTRE = AUDIO_TAPS / 2 * AUDIO_PHASES };

/* Half a low-pass impulse response in steps of 1/32 sample: a sinc that cuts off at 0.4 times the
 * sample rate, under a Kaiser window with beta 6, times 32768. */
static const int16_t impulse[CENTRE + 1] = {
    26214, 26186, 26102, 25963, 25768, 25519, 25217, 24863, 24458, 24004, 23503, 22957, 22367,
    21737, 21069, 20365, 19629, 18862, 18068, 17250, 16412, 15555, 14684, 13802, 12912, 12016,
    11119, 10223, 9332,  8449,  7576,  6717,  5873,  5049,  4246,  3467,  2713,  1988,  1293,
    630,   0,     -595,  -1154, -1677, -2161, -2607, -3014, -3381, -3709, -3998, -4248, -4460,
    -4633, -4770, -4870, -4935, -4965, -4964, -4931, -4868, -4777, -4660, -4519, -4355, -4170,
    -3966, -3746, -3511, -3263, -3005, -2738, -2464, -2186, -1904, -1622, -1340, -1061, -786,
    -516,  -254,  0,     244,   478,   699,   908,   1103,  1283,  1449,  1599,  1733,  1851,
    1953,  2039,  2108,  2162,  2199,  2221,  2228,  2221,  2199,  2165,  2117,  2058,  1988,
    1908,  1818,  1721,  1615,  1504,  1387,  1265,  1140,  1012,  882,   752,   622,   493,
    365,   240,   118,   0,     -113,  -222,  -325,  -421,  -512,  -595,  -671,  -740,  -802,
    -856,  -902,  -940,  -971,  -994,  -1010, -1019, -1020, -1015, -1004, -986,  -963,  -934,
    -901,  -862,  -820,  -774,  -725,  -674,  -620,  -564,  -507,  -449,  -390,  -331,  -273,
    -216,  -159,  -104,  -51,   0,     49,    95,    139,   180,   217,   252,   283,   311,
    335,   357,   374,   389,   400,   407,   412,   414,   412,   408,   402,   393,   382,
    368,   353,   337,   318,   299,   278,   257,   235,   213,   190,   167,   144,   122,
    100,   78,    58,    37,    18,    0,     -17,   -33,   -48,   -62,   -74,   -85,   -95,
    -103,  -111,  -116,  -121,  -125,  -127,  -128,  -129,  -128,  -126,  -124,  -120,  -116,
    -112,  -107,  -101,  -95,   -89,   -83,   -76,   -69,   -62,   -56,   -49,   -43,   -36,
    -30,   -24,   -19,   -14,   -9,    -4,    0,     4,     7,     10,    13,    15,    17,
    18,    19,    20,    21,    21,    21,    20,    20,    19,    18};

void audio_init(Audio *audio, uint32_t cycles_per_second, uint32_t sample_rate) {
    audio->sample_rate = sample_rate;
    audio->samples_per_cycle =
        (((uint64_t)sample_rate << 32) + cycles_per_second - 1) / cycles_per_second;
    /* A time constant of 8 to 16 ms. */
    while (sample_rate >> audio->leak_shift > 128) {
        audio->leak_shift++;
    }
    for (int phase = 0; phase <= AUDIO_PHASES; phase++) {
        for (int tap = 0; tap < AUDIO_TAPS; tap++) {
            int distance = abs((tap + 1) * AUDIO_PHASES - phase - CENTRE);
            audio->kernels[phase][tap] = impulse[distance] / (32768 >> KERNEL_BITS);
        }
    }
}

/* In samples past pending[0], as 32.32 fixed point. */
static uint64_t position_of(const Audio *audio, Cycle time) {
    uint64_t cycles = (uint64_t)MAX(time - audio->finished_to, 0);
    uint64_t position = cycles * audio->samples_per_cycle + audio->fraction;
    return MIN(position, (uint64_t)(AUDIO_PENDING_SIZE - AUDIO_TAPS) << 32);
}

void audio_step(Audio *audio, Cycle time, int32_t change) {
    uint64_t position = position_of(audio, time);
    uint32_t fine_phase = (uint32_t)position / (UINT32_MAX / (AUDIO_PHASES << BLEND_BITS) + 1);
    const int32_t *early = audio->kernels[fine_phase >> BLEND_BITS];
    const int32_t *late = audio->kernels[(fine_phase >> BLEND_BITS) + 1];
    int32_t late_part = change * (int32_t)(fine_phase % (1 << BLEND_BITS)) / (1 << BLEND_BITS);
    uint32_t *pending = audio->pending + (position >> 32);
    uint32_t missing = (uint32_t)change << KERNEL_BITS;
    for (unsigned tap = 0; tap < AUDIO_TAPS; tap++) {
        uint32_t part = (uint32_t)(early[tap] * (change - late_part) + late[tap] * late_part);
        pending[tap] += part;
        missing -= part;
    }
    pending[AUDIO_TAPS / 2] += missing; /* rounding must not change the step's height */
}

static void drop_finished(Audio *audio, size_t count) {
    audio->finished_count -= count;
    memmove(audio->finished, audio->finished + count, audio->finished_count * sizeof(int16_t));
}

void audio_finish(Audio *audio, Cycle time) {
    if (audio->finished_count > audio->sample_rate / 4) {
        audio->finished_count = 0;
    }
    uint64_t position = position_of(audio, time);
    size_t count = (size_t)(position >> 32);
    int16_t *samples = audio->finished + audio->finished_count;
    int32_t level = audio->level;
    for (size_t i = 0; i < count; i++) {
        level = (int32_t)((uint32_t)level + audio->pending[i]);
        int32_t sample = level >> KERNEL_BITS;
        samples[i] = (int16_t)MAX(MIN(sample, INT16_MAX), INT16_MIN);
        level -= level >> audio->leak_shift;
    }
    audio->level = level;
    audio->finished_count += count;
    memmove(audio->pending, audio->pending + count, AUDIO_TAPS * sizeof *audio->pending);
    memset(audio->pending + AUDIO_TAPS, 0, count * sizeof *audio->pending);
    audio->finished_to = MAX(time, audio->finished_to);
    audio->fraction = (uint32_t)position;
}

size_t audio_take(Audio *audio, int16_t *samples, size_t capacity, size_t stride) {
    size_t count = MIN(capacity, audio->finished_count);
    for (size_t i = 0; i < count; i++) {
        samples[i * stride] = audio->finished[i];
    }
    drop_finished(audio, count);
    return count;
}

/* Taken right after audio_finish, when only the tails of the last steps are pending. */
void audio_state(Audio *audio, StateIo *io) {
    state_begin(io, "AUDI");
    state_cycle(io, &audio->finished_to);
    state_u32(io, &audio->fraction);
    state_i32(io, &audio->level);
    for (unsigned tap = 0; tap < AUDIO_TAPS; tap++) {
        state_u32(io, &audio->pending[tap]);
    }
    state_end(io);
}
