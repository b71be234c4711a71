#include "support/sid_rig.h"

#include <string.h>

enum { LONGEST_SLICE = 20000 };

void sid_rig_start(SidRig *rig, SidModel model, bool plain) {
    memset(rig, 0, sizeof *rig);
    audio_init(&rig->audio, SID_RIG_CLOCK, SID_RIG_RATE);
    sid_init(&rig->sid, model, &rig->audio, plain);
}

void sid_rig_set(SidRig *rig, unsigned address, unsigned value) {
    sid_write(&rig->sid, address, (uint8_t)value, rig->now);
}

void sid_rig_set_word(SidRig *rig, unsigned address, unsigned value) {
    sid_rig_set(rig, address, value);
    sid_rig_set(rig, address + 1, value >> 8);
}

uint8_t sid_rig_read_after(SidRig *rig, unsigned address, Cycle cycles) {
    rig->now += cycles;
    uint8_t peeked = sid_peek(&rig->sid, address, rig->now);
    assert_int_equal(sid_read(&rig->sid, address, rig->now), peeked);
    return peeked;
}

void sid_rig_play(SidRig *rig, Cycle cycles) {
    for (Cycle end = rig->now + cycles; rig->now < end;) {
        rig->now = MIN(end, rig->now + LONGEST_SLICE);
        sid_run_to(&rig->sid, rig->now);
        audio_finish(&rig->audio, rig->now);
        rig->sample_count += audio_take(&rig->audio, rig->samples + rig->sample_count,
                                        COUNT_OF(rig->samples) - rig->sample_count, 1);
    }
}
