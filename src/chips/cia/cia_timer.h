/* One of the CIA's two timers, with the delays that Wolfgang Lorenz's "A Software Model of the
 * CIA6526" describes. A pulse takes some cycles to reach the counter. The timer underflows when
 * the counter is 0 and another pulse is about to arrive; it is then reloaded and loses that pulse.
 */
#ifndef CHIPS_CIA_CIA_TIMER_H
#define CHIPS_CIA_CIA_TIMER_H

#include "core/state.h"

enum {
    CIA_TIMER_STARTED = 0x01,
    CIA_TIMER_DRIVES_PORT = 0x02,
    CIA_TIMER_TOGGLES = 0x04,
    CIA_TIMER_ONE_SHOT = 0x08,
    CIA_TIMER_FORCE_LOAD = 0x10,
};

typedef struct CiaTimer {
    uint16_t counter;
    uint16_t latch;
    uint8_t control;
    bool counts_cycles; /* rather than the pulses that it is given */
    uint8_t pulses;     /* on their way to the counter, a bit for each cycle */
    uint8_t loads;      /* likewise */
    bool was_one_shot;  /* in the previous cycle */
    bool loaded;        /* in this cycle */
    bool underflowed;   /* in this cycle */
    bool toggle;
} CiaTimer;

void cia_timer_reset(CiaTimer *timer);
/* One cycle. True if the timer underflows in it. */
bool cia_timer_tick(CiaTimer *timer);
/* The same as that many ticks. */
void cia_timer_run(CiaTimer *timer, Cycle cycles);
/* At least 1, and no more than the ticks up to the next underflow if no pulse is given. */
Cycle cia_timer_cycles_to_underflow(const CiaTimer *timer);

/* A rising edge on CNT, and an underflow of timer A, which takes a shorter way. */
void cia_timer_count_edge(CiaTimer *timer);
void cia_timer_count_underflow(CiaTimer *timer);

void cia_timer_write_low(CiaTimer *timer, uint8_t value);
void cia_timer_write_high(CiaTimer *timer, uint8_t value);
void cia_timer_write_control(CiaTimer *timer, uint8_t value, bool counts_cycles);

/* The level for PB6 or PB7. */
static inline bool cia_timer_output(const CiaTimer *timer) {
    return timer->control & CIA_TIMER_TOGGLES ? timer->toggle : timer->underflowed;
}

void cia_timer_state(CiaTimer *timer, StateIo *io);

#endif
