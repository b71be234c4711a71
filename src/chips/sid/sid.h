/* MOS 6581 and 8580, the SID: three voices and a filter.
 *
 *   0-6, 7-13, 14-20 a voice each   21, 22 cut-off   23 resonance and routing   24 mode and volume
 *   25, 26 POTX and POTY   27 OSC3   28 ENV3
 *
 * The chip is lazy and has no outside effect but sound, so it books no events. Times are in its
 * own cycles, which must be those of `audio`, and never go backwards. */
#ifndef CHIPS_SID_SID_H
#define CHIPS_SID_SID_H

#include "core/audio.h"

enum { SID_POT_X = 25, SID_POT_Y, SID_OSC3, SID_ENV3, SID_REGISTERS = 32 };

typedef enum SidModel { SID_6581, SID_8580 } SidModel;

typedef struct Sid {
    Audio *audio;
    SidModel model;
    bool plain;      /* run every cycle */
    uint8_t pots[2]; /* what POTX and POTY read; the owner sets them before a read */
    uint8_t bus;
    Cycle now;
} Sid;

/* `sid` starts as all zeros. */
void sid_init(Sid *sid, SidModel model, Audio *audio, bool plain);
void sid_reset(Sid *sid, Cycle time);
/* Call it before audio_finish and before taking a state. */
void sid_run_to(Sid *sid, Cycle time);

/* Only the low five bits of `address` count. */
uint8_t sid_read(Sid *sid, unsigned address, Cycle time);
uint8_t sid_peek(const Sid *sid, unsigned address, Cycle time);
void sid_write(Sid *sid, unsigned address, uint8_t value, Cycle time);

/* Taken with the chip run to `now`. */
void sid_state(Sid *sid, StateIo *io, Cycle now);

#endif
