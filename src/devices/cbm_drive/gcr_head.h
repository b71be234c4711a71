/* The read and write logic of a 1541 or 1571: a shift register that counts bits into bytes, and
 * starts counting anew after a sync mark. Where the disk has no flux for long, it reads noise.
 *
 * Every track takes one turn, so its length sets the rate of its bits. A track that is written at
 * quite another rate takes the length of that rate.
 *
 * Not emulated: the errors of reading at the wrong rate, and rates that change within a track. */
#ifndef DEVICES_CBM_DRIVE_GCR_HEAD_H
#define DEVICES_CBM_DRIVE_GCR_HEAD_H

#include "devices/cbm_drive/mechanism.h"

typedef struct GcrHead {
    /* Inputs. Run the head up to the present before changing them. */
    bool is_writing;
    uint8_t speed;
    uint8_t byte_to_write;

    uint16_t last_bits;
    uint8_t bit_count;
    uint8_t byte_read;
    uint8_t outgoing;
    uint16_t noise;
} GcrHead;

static inline bool gcr_head_sees_sync(const GcrHead *head) {
    return !head->is_writing && head->last_bits == (1U << GCR_SYNC_BITS) - 1;
}

/* Turns the mechanism. True if a byte was completed on the way. */
bool gcr_head_run_to(GcrHead *head, Mechanism *mechanism, Tick time);
/* No later than the next byte, and exactly then if no sync mark or step comes between. */
Tick gcr_head_next_byte(const GcrHead *head, Mechanism *mechanism);

void gcr_head_state(GcrHead *head, StateIo *io);

#endif
