/* Saved states. One function a component lists its fields, and serves both saving and loading:
 *
 *     void timer_state(Timer *timer, StateIo *io) {
 *         state_begin(io, "TIMR");
 *         state_u16(io, &timer->latch);
 *         timer->mode = state_choice(io, timer->mode, TIMER_MODE_COUNT);
 *         state_end(io);
 *     }
 *
 * A section is a four-letter tag, a 32-bit length and its fields, all little-endian. It may only
 * grow at its end: a field that an older state lacks keeps its power-on value.
 *
 * Loading fills a newly made machine, which is thrown away on failure. A state is untrusted: use
 * state_choice or state_require on every field that indexes, divides or bounds a loop. */
#ifndef CORE_STATE_H
#define CORE_STATE_H

#include "core/base.h"
#include "core/clock.h"

enum { STATE_MAX_DEPTH = 8 };

typedef struct StateIo {
    ab_buffer *output; /* NULL when loading */
    ab_bytes input;
    size_t position;
    size_t bounds[STATE_MAX_DEPTH]; /* where each open section starts (saving) or ends (loading) */
    unsigned depth;
    bool failed;
    ab_error *error;
} StateIo;

StateIo state_for_saving(ab_buffer *output);
StateIo state_for_loading(ab_bytes input, ab_error *error);

static inline bool state_is_loading(const StateIo *io) {
    return !io->output;
}

void state_begin(StateIo *io, const char *tag);
void state_end(StateIo *io);

void state_bool(StateIo *io, bool *field);
void state_u8(StateIo *io, uint8_t *field);
void state_u16(StateIo *io, uint16_t *field);
void state_u32(StateIo *io, uint32_t *field);
void state_i32(StateIo *io, int32_t *field);
/* A time: CYCLE_NEVER, or one small enough to compute with. */
void state_cycle(StateIo *io, Cycle *field);
/* An enum, index or size below `count`. Returns the value to keep, which is always below it. */
unsigned state_choice(StateIo *io, size_t value, size_t count);
void state_bytes(StateIo *io, void *field, size_t size);
/* The same, run-length coded: for memory and pictures. */
void state_packed_bytes(StateIo *io, uint8_t *field, size_t size);
void state_buffer(StateIo *io, ab_buffer *field, size_t largest_size);
/* A C string in an array of `capacity` bytes. */
void state_text(StateIo *io, char *field, size_t capacity);

/* Fails the load unless `condition` holds; `what` names the field. True while all is well. */
bool state_require(StateIo *io, bool condition, const char *what);

#endif
