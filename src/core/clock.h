/* A machine's one clock. Chips are lazy: each catches up when it is touched, and books the time of
 * its next outside effect in a slot here. The processor compares only against `deadline`. */
#ifndef CORE_CLOCK_H
#define CORE_CLOCK_H

#include "core/base.h"

/* Cycles since power-on. */
typedef int64_t Cycle;

/* Real times stay below CYCLE_LIMIT, so that sums and differences with CYCLE_NEVER are safe. */
#define CYCLE_LIMIT (INT64_C(1) << 52)
#define CYCLE_NEVER (INT64_C(1) << 60)

enum { CLOCK_SLOTS = 8 };

typedef struct Clock {
    Cycle now;      /* the cycle under way; between instructions, the next one */
    Cycle deadline; /* no later than any booked time */
    Cycle due[CLOCK_SLOTS];
} Clock;

static inline void clock_init(Clock *clock) {
    clock->now = 0;
    clock->deadline = 0;
    for (unsigned slot = 0; slot < CLOCK_SLOTS; slot++) {
        clock->due[slot] = CYCLE_NEVER;
    }
}

/* Has the processor return to the machine's loop at the first instruction boundary from `time`. */
static inline void clock_return_by(Clock *clock, Cycle time) {
    clock->deadline = MIN(clock->deadline, time);
}

/* Replaces the slot's booking; CYCLE_NEVER cancels it. */
static inline void clock_book(Clock *clock, unsigned slot, Cycle time) {
    clock->due[slot] = time;
    clock_return_by(clock, time);
}

/* Of the slots from `first` on, the one booked for the earliest time; a tie goes to the lower slot.
 */
static inline unsigned clock_first_slot(const Clock *clock, unsigned first) {
    for (unsigned slot = first + 1; slot < CLOCK_SLOTS; slot++) {
        if (clock->due[slot] < clock->due[first]) {
            first = slot;
        }
    }
    return first;
}

#endif
