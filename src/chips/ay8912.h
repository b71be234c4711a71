/* General Instrument AY-3-8912: three tones, noise, an envelope and one port.
 *
 *   0-5 tone periods   6 noise period   7 mixer and port direction   8-10 volumes
 *   11, 12 envelope period   13 envelope shape   14 port
 *
 * Channel A is heard on the left, C on the right, and B on both sides. The chip is lazy, and steps
 * from one audible change to the next.
 *
 * Not emulated: the channels' influence on each other in the analogue mix. */
#ifndef CHIPS_AY8912_H
#define CHIPS_AY8912_H

#include "core/audio.h"

enum {
    AY_NOISE_PERIOD = 6,
    AY_MIXER,
    AY_FIRST_VOLUME,
    AY_ENVELOPE_PERIOD = 11,
    AY_ENVELOPE_SHAPE = 13,
    AY_PORT,
    AY_REGISTERS = 16,
};

enum { AY_CHANNELS = 3, AY_NOISE = AY_CHANNELS, AY_ENVELOPE, AY_GENERATORS };

typedef struct Ay {
    Audio *audio;         /* left, then right */
    unsigned tick_cycles; /* the machine's cycles in eight of the chip's */
    bool plain;           /* run every tick */

    uint8_t selected; /* 16 and up select nothing */
    uint8_t registers[AY_REGISTERS];
    Cycle next_tick;
    uint32_t counts[AY_GENERATORS];
    uint8_t tones; /* a bit a channel */
    uint32_t noise;
    uint8_t envelope_step; /* 0 to 15 in the first ramp, then 16 to 47 round and round */
    int32_t levels[2];
} Ay;

void ay_init(Ay *ay, Audio audio[2], unsigned cycles_per_chip_cycle, bool plain);
void ay_reset(Ay *ay, Cycle time);
void ay_run_to(Ay *ay, Cycle time);

/* These work on the `selected` register. `port_pins` is what the outside puts on the port. */
uint8_t ay_read(const Ay *ay, uint8_t port_pins);
void ay_write(Ay *ay, uint8_t value, Cycle time);

/* Taken with the chip run to `now`. */
void ay_state(Ay *ay, StateIo *io, Cycle now);

#endif
