#include "chips/cia/cia_timer.h"

/* The stages of `pulses` and `loads`, as the next tick finds them. */
enum {
    PULSE_AT_PIN = 0x01,
    PULSE_SELECTED = 0x02,
    PULSE_IMMINENT = 0x04,
    PULSE_COUNTS = 0x08,
    PULSES_ENTERING = PULSE_AT_PIN | PULSE_SELECTED,
    PULSES_ALL = 0x0F,

    LOAD_ASKED = 0x01,
    LOAD_HAPPENS = 0x02,
};

static bool is_started(const CiaTimer *timer) {
    return timer->control & CIA_TIMER_STARTED;
}

static bool runs_on_cycles(const CiaTimer *timer) {
    return is_started(timer) && timer->counts_cycles;
}

static bool is_one_shot(const CiaTimer *timer) {
    return timer->control & CIA_TIMER_ONE_SHOT;
}

void cia_timer_reset(CiaTimer *timer) {
    *timer = (CiaTimer){.counter = 0xFFFF, .latch = 0xFFFF, .counts_cycles = true};
}

bool cia_timer_tick(CiaTimer *timer) {
    if (timer->pulses & PULSE_COUNTS) {
        timer->counter--;
    }
    timer->underflowed = timer->counter == 0 && (timer->pulses & PULSE_IMMINENT);
    if (timer->underflowed) {
        timer->toggle = !timer->toggle;
        if (is_one_shot(timer) || timer->was_one_shot) {
            timer->control &= (uint8_t)~CIA_TIMER_STARTED;
            timer->pulses = 0;
        }
    }
    timer->loaded = timer->underflowed || (timer->loads & LOAD_HAPPENS);
    if (timer->loaded) {
        timer->counter = timer->latch;
        timer->pulses &= (uint8_t)~PULSE_IMMINENT;
    }
    timer->pulses = (uint8_t)((timer->pulses << 1 & PULSES_ALL) | runs_on_cycles(timer));
    timer->loads = timer->loads << 1 & LOAD_HAPPENS;
    timer->was_one_shot = is_one_shot(timer);
    return timer->underflowed;
}

/* Whether the coming ticks change nothing but the counter, until it is about to underflow. */
static bool is_steady(const CiaTimer *timer) {
    return timer->pulses == (runs_on_cycles(timer) ? PULSES_ALL : 0) && !timer->loads &&
           !timer->loaded && timer->was_one_shot == is_one_shot(timer);
}

/* Just after an underflow, whether the timer will be in this very state a period later. */
static bool is_periodic(const CiaTimer *timer) {
    return runs_on_cycles(timer) && !timer->loads &&
           timer->pulses == (PULSES_ENTERING | PULSE_IMMINENT);
}

void cia_timer_run(CiaTimer *timer, Cycle cycles) {
    while (cycles > 0) {
        if (is_steady(timer)) {
            if (!timer->pulses) {
                return;
            }
            if (timer->counter > 1) {
                Cycle span = MIN(cycles, timer->counter - 1);
                timer->counter = (uint16_t)(timer->counter - span);
                cycles -= span;
                continue;
            }
        }
        cycles--;
        if (cia_timer_tick(timer) && is_periodic(timer)) {
            Cycle period = timer->latch + 1;
            timer->toggle ^= cycles / period & 1;
            cycles %= period;
        }
    }
}

Cycle cia_timer_cycles_to_underflow(const CiaTimer *timer) {
    if (!timer->pulses && !runs_on_cycles(timer)) {
        return CYCLE_NEVER;
    }
    return MAX(1, timer->loads ? MIN(timer->counter, timer->latch) : timer->counter);
}

void cia_timer_count_edge(CiaTimer *timer) {
    if (is_started(timer)) {
        timer->pulses |= PULSE_AT_PIN;
    }
}

void cia_timer_count_underflow(CiaTimer *timer) {
    if (is_started(timer)) {
        timer->pulses |= PULSE_SELECTED;
    }
}

/* While the counter is being loaded, what is written to the latch passes through to it. */
static void set_latch(CiaTimer *timer, unsigned value) {
    timer->latch = (uint16_t)value;
    if (timer->loaded) {
        timer->counter = timer->latch;
    }
}

void cia_timer_write_low(CiaTimer *timer, uint8_t value) {
    set_latch(timer, (timer->latch & 0xFF00U) | value);
}

void cia_timer_write_high(CiaTimer *timer, uint8_t value) {
    set_latch(timer, (timer->latch & 0x00FFU) | (unsigned)value << 8);
    if (!is_started(timer)) {
        timer->loads |= LOAD_ASKED;
    }
}

void cia_timer_write_control(CiaTimer *timer, uint8_t value, bool counts_cycles) {
    if ((value & CIA_TIMER_STARTED) && !is_started(timer)) {
        timer->toggle = true;
    }
    if (value & CIA_TIMER_FORCE_LOAD) {
        timer->loads |= LOAD_ASKED;
    }
    timer->control = value & (uint8_t)~CIA_TIMER_FORCE_LOAD;
    timer->counts_cycles = counts_cycles;
    if (runs_on_cycles(timer)) {
        timer->pulses |= PULSES_ENTERING;
    } else {
        timer->pulses &= (uint8_t)~PULSES_ENTERING;
    }
}

void cia_timer_state(CiaTimer *timer, StateIo *io) {
    state_begin(io, "TIMR");
    state_u16(io, &timer->counter);
    state_u16(io, &timer->latch);
    state_u8(io, &timer->control);
    state_bool(io, &timer->counts_cycles);
    state_u8(io, &timer->pulses);
    state_u8(io, &timer->loads);
    state_bool(io, &timer->was_one_shot);
    state_bool(io, &timer->loaded);
    state_bool(io, &timer->underflowed);
    state_bool(io, &timer->toggle);
    state_end(io);
}
