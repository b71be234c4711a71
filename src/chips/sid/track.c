#include "chips/sid/track.h"

#include <string.h>

/* The line lies within one sample's cycles. */
static ALWAYS_INLINE void add_piece(uint32_t *sums, uint32_t offset, uint32_t cycles,
                                    uint32_t value, uint32_t slope) {
    uint32_t sum_of_counts = cycles * (cycles - 1) / 2;
    uint32_t sum_of_squares = sum_of_counts * (2 * cycles - 1) / 3;
    uint32_t area = value * cycles + slope * sum_of_counts;
    uint32_t moment = area * offset + value * sum_of_counts + slope * sum_of_squares;
    sums[0] += area * SID_SAMPLE_CYCLES - moment;
    sums[1] += moment;
}

void sid_track_add_line(SidTrack *track, uint32_t position, uint32_t cycles, uint32_t value,
                        uint32_t slope) {
    uint32_t *sums = track->sums + position / SID_SAMPLE_CYCLES;
    uint32_t offset = position % SID_SAMPLE_CYCLES;
    uint32_t head = MIN(cycles, SID_SAMPLE_CYCLES - offset);
    add_piece(sums++, offset, head, value, slope);
    value += slope * head;
    for (cycles -= head; cycles >= SID_SAMPLE_CYCLES; cycles -= SID_SAMPLE_CYCLES) {
        add_piece(sums++, 0, SID_SAMPLE_CYCLES, value, slope);
        value += slope * SID_SAMPLE_CYCLES;
    }
    if (cycles) {
        add_piece(sums, 0, cycles, value, slope);
    }
}

void sid_track_drop(SidTrack *track, uint32_t count) {
    memmove(track->sums, track->sums + count, SID_OPEN_SAMPLES * sizeof *track->sums);
    memset(track->sums + SID_OPEN_SAMPLES, 0, count * sizeof *track->sums);
}
