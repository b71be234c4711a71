/* The SID's noise register: 23 bits with feedback from bits 22 and 17, of which eight are the upper
 * bits of the waveform. */
#ifndef CHIPS_SID_NOISE_H
#define CHIPS_SID_NOISE_H

#include "chips/sid/model.h"

enum { SID_NOISE_ONES = 0x7FFFFF, SID_UPPER_FIVE_LINES = 0xF80, SID_UPPER_SIX_LINES = 0xFC0 };

static inline uint16_t sid_noise_output(uint32_t noise) {
    return (uint16_t)((noise >> 9 & 0x800) | (noise >> 8 & 0x400) | (noise >> 5 & 0x200) |
                      (noise >> 3 & 0x100) | (noise >> 2 & 0x080) | (noise << 1 & 0x040) |
                      (noise << 3 & 0x020) | (noise << 4 & 0x010));
}

static inline uint32_t sid_noise_shift(uint32_t noise, uint32_t count) {
    while (count) {
        uint32_t bits = MIN(count, 18); /* no new bit reaches the feedback sooner */
        uint32_t feedback = (noise ^ noise << 5) & SID_NOISE_ONES;
        noise = (noise << bits & SID_NOISE_ONES) | feedback >> (23 - bits);
        count -= bits;
    }
    return noise;
}

/* Clears the bits whose output lines are low. */
uint32_t sid_noise_write_back(uint32_t noise, unsigned lines);
/* The test bit holds the register half way through a shift, which its release completes.
 * `before` and `after` are the waveforms selected on either side of that write. */
uint32_t sid_noise_release(uint32_t noise, SidModel model, unsigned before, unsigned after);

#endif
