#include "devices/cbm_drive/gcr_head.h"

enum {
    BYTE_BITS = 8,
    SYNC = (1 << GCR_SYNC_BITS) - 1,
    TOO_MANY_ZEROS = 0x07, /* after three, the amplifier turns up until it finds something */
    LENGTH_TOLERANCE = 32, /* a drive within a 32nd of the usual speed may have made the track */
    NOISE_MULTIPLIER = 25173,
    NOISE_INCREMENT = 13849,
};

static bool has_bits(const SurfaceTrack *track) {
    return track && !track->is_mfm && track->cells.size > 0;
}

static bool keeps_length(const GcrHead *head, const SurfaceTrack *track) {
    size_t usual = gcr_track_size(head->speed);
    return has_bits(track) &&
           (!head->is_writing || (track->cells.size + usual / LENGTH_TOLERANCE >= usual &&
                                  track->cells.size <= usual + usual / LENGTH_TOLERANCE));
}

static size_t track_size(const GcrHead *head, const SurfaceTrack *track) {
    return keeps_length(head, track) ? track->cells.size : gcr_track_size(head->speed);
}

static void shift_in(GcrHead *head, unsigned bit) {
    head->last_bits = (uint16_t)(((unsigned)head->last_bits << 1 | bit) & SYNC);
}

static bool count_bit(GcrHead *head) {
    if (++head->bit_count < BYTE_BITS) {
        return false;
    }
    head->bit_count = 0;
    head->byte_read = (uint8_t)head->last_bits;
    head->outgoing = head->byte_to_write;
    return true;
}

/* `cells` is NULL where nothing is recorded. */
static bool read_bits(GcrHead *head, const uint8_t *cells, size_t bits, size_t at, uint64_t count) {
    GcrHead now = *head;
    bool has_byte = false;
    for (; count > 0; count--, at = at + 1 == bits ? 0 : at + 1) {
        unsigned bit = cells ? (unsigned)cells[at / BYTE_BITS] >> (~at % BYTE_BITS) & 1U : 0U;
        if (UNLIKELY(((now.last_bits & TOO_MANY_ZEROS) | bit) == 0)) {
            now.noise = (uint16_t)((unsigned)now.noise * NOISE_MULTIPLIER + NOISE_INCREMENT);
            bit = now.noise >> 15;
        }
        shift_in(&now, bit);
        now.outgoing = (uint8_t)(now.outgoing << 1);
        if (now.last_bits == SYNC) {
            now.bit_count = 0;
        } else {
            has_byte |= count_bit(&now);
        }
    }
    *head = now;
    return has_byte;
}

/* NULL if nothing can be written. */
static uint8_t *cells_for_writing(const GcrHead *head, Mechanism *mechanism, size_t size) {
    SurfaceTrack *track = mechanism_track_for_writing(mechanism);
    if (!track) {
        return NULL;
    }
    if (track->is_mfm) {
        track->is_mfm = false;
        track->cells.size = 0;
    }
    track->speed = head->speed;
    return buffer_resize(&track->cells, size) ? track->cells.data : NULL;
}

static bool write_bits(GcrHead *head, uint8_t *cells, size_t bits, size_t at, uint64_t count) {
    bool has_byte = false;
    for (; count > 0; count--, at = at + 1 == bits ? 0 : at + 1) {
        unsigned bit = head->outgoing >> 7;
        unsigned place = ~at % BYTE_BITS;
        if (cells) {
            cells[at / BYTE_BITS] =
                (uint8_t)((cells[at / BYTE_BITS] & ~(1U << place)) | bit << place);
        }
        shift_in(head, bit);
        head->outgoing = (uint8_t)(head->outgoing << 1);
        has_byte |= count_bit(head);
    }
    return has_byte;
}

/* The bits that have passed wholly at that angle. */
static uint64_t bits_before(uint64_t angle, size_t bits) {
    return angle * bits / TICKS_PER_TURN;
}

static bool pass_bits(GcrHead *head, Mechanism *mechanism, Tick ticks) {
    const SurfaceTrack *track = mechanism_track(mechanism);
    size_t size = track_size(head, track);
    size_t bits = size * BYTE_BITS;
    size_t at = (size_t)bits_before(mechanism->angle, bits);
    uint64_t count = bits_before(mechanism->angle + (uint64_t)ticks, bits) - at;
    if (count == 0) {
        return false;
    }
    return head->is_writing
               ? write_bits(head, cells_for_writing(head, mechanism, size), bits, at, count)
               : read_bits(head, has_bits(track) ? track->cells.data : NULL, bits, at, count);
}

bool gcr_head_run_to(GcrHead *head, Mechanism *mechanism, Tick time) {
    bool has_byte = false;
    while (mechanism->time < time) {
        Tick end = MIN(time, mechanism_next_event(mechanism));
        if (mechanism->motor) {
            has_byte |= pass_bits(head, mechanism, end - mechanism->time);
        }
        mechanism_turn_to(mechanism, end);
    }
    return has_byte;
}

Tick gcr_head_next_byte(const GcrHead *head, Mechanism *mechanism) {
    if (!mechanism->motor) {
        return CYCLE_NEVER;
    }
    size_t bits = track_size(head, mechanism_track(mechanism)) * BYTE_BITS;
    uint64_t last_bit = bits_before(mechanism->angle, bits) + BYTE_BITS - head->bit_count;
    uint64_t angle = (last_bit * TICKS_PER_TURN + bits - 1) / bits;
    return MIN(mechanism->time + (Tick)(angle - mechanism->angle), mechanism_next_event(mechanism));
}

void gcr_head_state(GcrHead *head, StateIo *io) {
    state_begin(io, "HEAD");
    state_bool(io, &head->is_writing);
    head->speed = (uint8_t)state_choice(io, head->speed, GCR_SPEEDS);
    state_u8(io, &head->byte_to_write);
    head->last_bits = (uint16_t)state_choice(io, head->last_bits, SYNC + 1);
    head->bit_count = (uint8_t)state_choice(io, head->bit_count, BYTE_BITS);
    state_u8(io, &head->byte_read);
    state_u8(io, &head->outgoing);
    state_u16(io, &head->noise);
    state_end(io);
}
