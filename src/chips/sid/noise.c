#include "chips/sid/noise.h"

enum { ALL_LINES = 0xFF0 };

uint32_t sid_noise_write_back(uint32_t noise, unsigned lines) {
    uint32_t low = ~lines;
    return noise &
           ~((low & 0x800) << 9 | (low & 0x400) << 8 | (low & 0x200) << 5 | (low & 0x100) << 3 |
             (low & 0x080) << 2 | (low & 0x040) >> 1 | (low & 0x020) >> 3 | (low & 0x010) >> 4);
}

/* Under the test bit the ramps are low and the pulse is high. The pulse joins all lines, and so
 * lets the four lowest, which noise grounds, drag their neighbours down. How much of this reaches
 * the register as the switches change over is an analogue race; these rules follow what real
 * chips were measured to do. */
static unsigned lines_kept_by_6581(unsigned before, unsigned after) {
    if (before & after & SID_RAMPS) {
        return 0;
    }
    return before & SID_RAMPS && before & after & SID_PULSE ? SID_UPPER_FIVE_LINES : ALL_LINES;
}

static unsigned lines_kept_by_8580(unsigned before, unsigned after) {
    if (!(after & SID_RAMPS) || before == SID_NOISE) {
        return ALL_LINES;
    }
    if (before & SID_RAMPS || (after & SID_TRIANGLE && after & SID_PULSE)) {
        return 0;
    }
    return after & (SID_TRIANGLE | SID_PULSE) ? SID_UPPER_SIX_LINES : ALL_LINES;
}

uint32_t sid_noise_release(uint32_t noise, SidModel model, unsigned before, unsigned after) {
    if (before & after & SID_NOISE) {
        noise = sid_noise_write_back(noise, model == SID_6581 ? lines_kept_by_6581(before, after)
                                                              : lines_kept_by_8580(before, after));
    }
    /* The test bit stands in for bit 22 in the feedback. */
    return sid_noise_shift(noise | 1 << 22, 1);
}
