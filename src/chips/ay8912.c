#include "chips/ay8912.h"

#include <assert.h>

enum { NOISE_OFF_SHIFT = 3, PORT_IS_OUTPUT = 0x40, USES_ENVELOPE = 0x10 };
enum { HOLD = 1, ALTERNATE = 2, ATTACK = 4, CONTINUE = 8, RAMP = 16 };
enum { LONGEST_PERIOD = 2 * 0xFFFF };

static const uint8_t register_bits[AY_REGISTERS] = {0xFF, 0x0F, 0xFF, 0x0F, 0xFF, 0x0F, 0x1F, 0xFF,
                                                    0x1F, 0x1F, 0x1F, 0xFF, 0xFF, 0x0F, 0xFF, 0xFF};

/* The converter's steps, roughly 3 dB apart. */
static const int32_t volumes[16] = {0,    164,  246,  349,  508,  742,  1016,  1643,
                                    2029, 3176, 4232, 5399, 6845, 8248, 10178, 12000};

void ay_init(Ay *ay, Audio audio[2], unsigned cycles_per_chip_cycle, bool plain) {
    *ay =
        (Ay){.audio = audio, .tick_cycles = 8 * cycles_per_chip_cycle, .plain = plain, .noise = 1};
}

/* In ticks. A period of 0 acts as 1. */
static uint32_t period_of(const Ay *ay, unsigned generator) {
    uint32_t period = generator == AY_NOISE      ? ay->registers[AY_NOISE_PERIOD]
                      : generator == AY_ENVELOPE ? read_le16(ay->registers + AY_ENVELOPE_PERIOD)
                                                 : read_le16(ay->registers + 2 * generator);
    return MAX(period, 1) * (generator < AY_CHANNELS ? 1 : 2);
}

static bool envelope_holds(const Ay *ay) {
    unsigned shape = ay->registers[AY_ENVELOPE_SHAPE];
    return ay->envelope_step >= RAMP && (shape & HOLD || !(shape & CONTINUE));
}

static unsigned envelope_volume(const Ay *ay) {
    unsigned shape = ay->registers[AY_ENVELOPE_SHAPE];
    bool rising = shape & ATTACK;
    if (envelope_holds(ay)) {
        return shape & CONTINUE && rising != !!(shape & ALTERNATE) ? 15 : 0;
    }
    rising ^= shape & ALTERNATE && ay->envelope_step & RAMP;
    return (rising ? ay->envelope_step : ~(unsigned)ay->envelope_step) & 15;
}

static void update_levels(Ay *ay, Cycle time) {
    unsigned mixer = ay->registers[AY_MIXER];
    unsigned high = (ay->tones | mixer) & (ay->noise & 1 ? 7 : mixer >> NOISE_OFF_SHIFT);
    int32_t channels[AY_CHANNELS];
    for (unsigned channel = 0; channel < AY_CHANNELS; channel++) {
        unsigned volume = ay->registers[AY_FIRST_VOLUME + channel];
        volume = volume & USES_ENVELOPE ? envelope_volume(ay) : volume;
        channels[channel] = high >> channel & 1 ? volumes[volume] : 0;
    }
    for (unsigned side = 0; side < 2; side++) {
        int32_t level = channels[2 * side] + channels[1] / 2;
        if (level != ay->levels[side]) {
            audio_step(&ay->audio[side], time, level - ay->levels[side]);
            ay->levels[side] = level;
        }
    }
}

/* A bit for each generator that can change the output. */
static unsigned audible_generators(const Ay *ay) {
    unsigned generators = 0;
    unsigned enabled = ~(unsigned)ay->registers[AY_MIXER];
    for (unsigned channel = 0; channel < AY_CHANNELS; channel++) {
        unsigned volume = ay->registers[AY_FIRST_VOLUME + channel];
        if (volume != 0) {
            generators |= (enabled & 1U << channel) |
                          (enabled >> (NOISE_OFF_SHIFT + channel) & 1) << AY_NOISE |
                          (volume & USES_ENVELOPE && !envelope_holds(ay) ? 1U << AY_ENVELOPE : 0);
        }
    }
    return generators;
}

static void step_generator(Ay *ay, unsigned generator, uint32_t steps) {
    if (generator < AY_CHANNELS) {
        ay->tones ^= (uint8_t)((steps & 1) << generator);
    } else if (generator == AY_ENVELOPE) {
        uint32_t step = ay->envelope_step + steps;
        ay->envelope_step = (uint8_t)(step < RAMP ? step : RAMP + (step - RAMP) % (2 * RAMP));
    } else {
        /* Up to 14 steps of the 17-bit register need no bit that they themselves make. */
        for (uint32_t batch; steps > 0; steps -= batch) {
            batch = MIN(steps, 14);
            uint32_t feedback = (ay->noise ^ ay->noise >> 3) & ((1U << batch) - 1);
            ay->noise = ay->noise >> batch | feedback << (17 - batch);
        }
    }
}

/* A counter that a shorter period has left behind fires in the next tick. */
static uint32_t ticks_to_step(const Ay *ay, unsigned generator, uint32_t period) {
    return ay->counts[generator] < period ? period - ay->counts[generator] : 1;
}

static void advance(Ay *ay, unsigned generator, uint32_t period, uint32_t ticks) {
    assert(period > 0);
    uint32_t first = ticks_to_step(ay, generator, period);
    if (ticks < first) {
        ay->counts[generator] += ticks;
        return;
    }
    ticks -= first;
    ay->counts[generator] = ticks < period ? ticks : ticks % period;
    step_generator(ay, generator, ticks < period ? 1 : 1 + ticks / period);
}

void ay_run_to(Ay *ay, Cycle time) {
    if (time <= ay->next_tick) {
        return;
    }
    uint32_t total = (uint32_t)((time - ay->next_tick - 1) / ay->tick_cycles + 1);
    unsigned audible = ay->plain ? (1U << AY_GENERATORS) - 1 : audible_generators(ay);
    unsigned heard[AY_GENERATORS];
    uint32_t periods[AY_GENERATORS];
    unsigned heard_count = 0;
    for (unsigned generator = 0; generator < AY_GENERATORS; generator++) {
        if (audible >> generator & 1) {
            periods[heard_count] = period_of(ay, generator);
            heard[heard_count++] = generator;
        } else {
            advance(ay, generator, period_of(ay, generator), total);
        }
    }
    for (uint32_t ticks; total > 0; total -= ticks) {
        ticks = ay->plain ? 1 : total;
        for (unsigned i = 0; i < heard_count; i++) {
            ticks = MIN(ticks, ticks_to_step(ay, heard[i], periods[i]));
        }
        for (unsigned i = 0; i < heard_count; i++) {
            advance(ay, heard[i], periods[i], ticks);
        }
        ay->next_tick += (Cycle)ticks * ay->tick_cycles;
        update_levels(ay, ay->next_tick - ay->tick_cycles);
    }
}

void ay_reset(Ay *ay, Cycle time) {
    for (ay->selected = AY_REGISTERS; ay->selected > 0;) {
        ay->selected--;
        ay_write(ay, 0, time);
    }
}

/* As an output, the port can still be pulled low from outside. */
uint8_t ay_read(const Ay *ay, uint8_t port_pins) {
    if (ay->selected < AY_PORT) {
        return ay->registers[ay->selected];
    }
    if (ay->selected >= AY_REGISTERS) {
        return 0xFF;
    }
    bool is_output = ay->registers[AY_MIXER] & PORT_IS_OUTPUT << (ay->selected - AY_PORT);
    return (is_output ? ay->registers[ay->selected] : 0xFF) &
           (ay->selected == AY_PORT ? port_pins : 0xFF);
}

void ay_write(Ay *ay, uint8_t value, Cycle time) {
    if (ay->selected >= AY_REGISTERS) {
        return;
    }
    ay_run_to(ay, time);
    ay->registers[ay->selected] = value & register_bits[ay->selected];
    if (ay->selected == AY_ENVELOPE_SHAPE) {
        ay->envelope_step = 0;
        ay->counts[AY_ENVELOPE] = 0;
    }
    update_levels(ay, time);
}

void ay_state(Ay *ay, StateIo *io, Cycle now) {
    state_begin(io, "8912");
    state_u8(io, &ay->selected);
    state_bytes(io, ay->registers, sizeof ay->registers);
    for (unsigned index = 0; index < AY_REGISTERS; index++) {
        ay->registers[index] &= register_bits[index];
    }
    state_cycle(io, &ay->next_tick);
    state_require(io, ay->next_tick >= now && ay->next_tick <= now + ay->tick_cycles, "sound time");
    for (unsigned generator = 0; generator < AY_GENERATORS; generator++) {
        ay->counts[generator] = state_choice(io, ay->counts[generator], LONGEST_PERIOD);
    }
    state_u8(io, &ay->tones);
    ay->noise = state_choice(io, ay->noise, 1 << 17);
    ay->envelope_step = (uint8_t)state_choice(io, ay->envelope_step, 3 * RAMP);
    for (unsigned side = 0; side < 2; side++) {
        ay->levels[side] = (int32_t)state_choice(io, (size_t)ay->levels[side], INT16_MAX);
    }
    state_end(io);
}
