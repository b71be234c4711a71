#include "chips/cia/cia.h"

enum { FLAG_SOURCES = 0x1F, PB6 = 0x40, B_INPUT = CIA_B_COUNTS_CNT | CIA_B_COUNTS_A };

void cia_init(Cia *cia, CiaModel model, bool plain) {
    *cia = (Cia){.model = model,
                 .plain = plain,
                 .ports = {{.input = 0xFF}, {.input = 0xFF}},
                 .tod.binary = model == CIA_8520,
                 .flag_pin = true,
                 .cnt_pin = true,
                 .sp_pin = true,
                 .port_b_used_at = CYCLE_NEVER,
                 .acknowledged_at = CYCLE_NEVER};
    cia_reset(cia);
}

void cia_connect_mains(Cia *cia, uint32_t cycles_per_second, unsigned hertz) {
    cia->tod.cycles_per_second = cycles_per_second;
    cia->tod.hertz = hertz;
}

void cia_reset(Cia *cia) {
    for (unsigned side = CIA_A; side <= CIA_B; side++) {
        cia->ports[side].output = 0;
        cia->ports[side].direction = 0;
        cia_timer_reset(&cia->timers[side]);
    }
    cia_tod_reset(&cia->tod);
    cia_serial_reset(&cia->serial);
    cia->flags = 0;
    cia->enabled = 0;
    cia->arriving_flags = 0;
    cia->fading_flags = 0;
    cia->requested = false;
    cia->interrupting = false;
}

static bool is_old(const Cia *cia) {
    return cia->model == CIA_6526;
}

static bool has_control(const Cia *cia, CiaSide side, unsigned bits) {
    return (cia->timers[side].control & bits) == bits;
}

static bool was_acknowledged(const Cia *cia, Cycle cycles_ago) {
    return cia->time == cia->acknowledged_at + cycles_ago;
}

static bool cnt_level(const Cia *cia) {
    return cia->cnt_pin && cia_serial_cnt(&cia->serial);
}

static void count_cnt_edge(Cia *cia) {
    if (has_control(cia, CIA_A, CIA_A_COUNTS_CNT)) {
        cia_timer_count_edge(&cia->timers[CIA_A]);
    }
    if ((cia->timers[CIA_B].control & B_INPUT) == CIA_B_COUNTS_CNT) {
        cia_timer_count_edge(&cia->timers[CIA_B]);
    }
}

/* The old chip answers a flag in the next cycle. The new one answers at once, unless it is still
 * being acknowledged. */
static void tick_interrupts(Cia *cia, uint8_t raised) {
    bool was_requested = cia->requested;
    cia->flags |= raised;
    cia->requested = cia->flags & cia->enabled;
    bool is_late = is_old(cia) || was_acknowledged(cia, 1);
    if (!cia->interrupting && (was_requested || (cia->requested && !is_late))) {
        cia->interrupting = true;
        cia->interrupt_since = cia->time;
    }
    if (is_old(cia) && was_acknowledged(cia, 1)) {
        cia->flags &= (uint8_t)~CIA_FLAG_TIMER_B;
    }
}

static void tick(Cia *cia) {
    cia->time++;
    uint8_t raised = cia->arriving_flags;
    cia->arriving_flags = 0;

    CiaUnderflow underflow =
        cia->timers[CIA_A].underflowed ? CIA_REPEATED_UNDERFLOW : CIA_UNDERFLOW;
    bool a_underflowed = cia_timer_tick(&cia->timers[CIA_A]);
    if (a_underflowed) {
        raised |= CIA_FLAG_TIMER_A;
        if (has_control(cia, CIA_B, CIA_B_COUNTS_A) &&
            (cnt_level(cia) || !has_control(cia, CIA_B, CIA_B_COUNTS_CNT))) {
            cia_timer_count_underflow(&cia->timers[CIA_B]);
        }
    }
    if (cia_timer_tick(&cia->timers[CIA_B])) {
        raised |= CIA_FLAG_TIMER_B;
    }

    bool cnt_was_high = cnt_level(cia);
    if (cia_serial_tick(&cia->serial, a_underflowed ? underflow : CIA_NO_UNDERFLOW)) {
        raised |= CIA_FLAG_SERIAL;
    }
    if (!cnt_was_high && cnt_level(cia)) {
        count_cnt_edge(cia);
    }

    if (cia->time == cia->tod.next_pulse &&
        cia_tod_pulse(&cia->tod, has_control(cia, CIA_A, CIA_A_50_HZ))) {
        raised |= CIA_FLAG_ALARM;
    }
    tick_interrupts(cia, raised);
}

static bool interrupts_are_steady(const Cia *cia) {
    bool wanted = cia->flags & cia->enabled;
    return !cia->arriving_flags && cia->requested == wanted && (cia->interrupting || !wanted);
}

static bool b_counts_a(const Cia *cia) {
    return has_control(cia, CIA_B, CIA_B_COUNTS_A | CIA_TIMER_STARTED);
}

static Cycle next_underflow(const Cia *cia, CiaSide side) {
    return MIN(cia->time + cia_timer_cycles_to_underflow(&cia->timers[side]), CYCLE_NEVER);
}

/* The next cycle that needs a tick of the whole chip. An underflow needs none if its flag is set
 * already and nothing counts it. */
static Cycle next_tick(const Cia *cia) {
    if (cia->plain || !interrupts_are_steady(cia) || !cia_serial_is_steady(&cia->serial)) {
        return cia->time + 1;
    }
    Cycle next = cia->tod.next_pulse;
    if (!(cia->flags & CIA_FLAG_TIMER_A) || b_counts_a(cia) ||
        cia_serial_is_sending(&cia->serial)) {
        next = MIN(next, next_underflow(cia, CIA_A));
    }
    if (!(cia->flags & CIA_FLAG_TIMER_B)) {
        next = MIN(next, next_underflow(cia, CIA_B));
    }
    return next;
}

void cia_run_to(Cia *cia, Cycle time) {
    while (cia->time < time) {
        Cycle next = next_tick(cia);
        Cycle span = MIN(next - 1, time) - cia->time;
        cia_timer_run(&cia->timers[CIA_A], span);
        cia_timer_run(&cia->timers[CIA_B], span);
        cia->time += span;
        if (cia->time < time) {
            tick(cia);
        }
    }
}

Cycle cia_next_serial_change(const Cia *cia) {
    if (!cia_serial_is_steady(&cia->serial)) {
        return cia->time + 1;
    }
    return cia_serial_is_sending(&cia->serial) ? next_underflow(cia, CIA_A) : CYCLE_NEVER;
}

Cycle cia_next_interrupt(const Cia *cia) {
    if (cia->interrupting) {
        return CYCLE_NEVER;
    }
    if (!interrupts_are_steady(cia)) {
        return cia->time + 1;
    }
    /* The serial port's clock can also drive the timers. */
    Cycle next = cia->enabled ? cia_next_serial_change(cia) : CYCLE_NEVER;
    if (cia->enabled & CIA_FLAG_TIMER_B) {
        next = MIN(next, next_underflow(cia, CIA_B));
    }
    if ((cia->enabled & CIA_FLAG_TIMER_A) ||
        ((cia->enabled & CIA_FLAG_TIMER_B) && b_counts_a(cia))) {
        next = MIN(next, next_underflow(cia, CIA_A));
    }
    if (cia->enabled & CIA_FLAG_ALARM) {
        next = MIN(next, cia->tod.next_pulse);
    }
    return next;
}

uint8_t cia_port_output(const Cia *cia, CiaSide side) {
    unsigned levels = cia->ports[side].output | (uint8_t)~cia->ports[side].direction;
    for (unsigned timer = CIA_A; side == CIA_B && timer <= CIA_B; timer++) {
        if (cia->timers[timer].control & CIA_TIMER_DRIVES_PORT) {
            unsigned pin = (unsigned)PB6 << timer;
            levels = cia_timer_output(&cia->timers[timer]) ? levels | pin : levels & ~pin;
        }
    }
    return (uint8_t)levels;
}

static uint8_t interrupt_register(const Cia *cia) {
    bool any = cia->interrupting || (cia->requested && !is_old(cia));
    return (uint8_t)(cia->flags | (any ? CIA_FLAG_ANY : 0) |
                     (was_acknowledged(cia, 1) ? cia->fading_flags : 0));
}

static CiaSide timer_side(unsigned index) {
    return index < CIA_TIMER_B_LOW ? CIA_A : CIA_B;
}

uint8_t cia_peek(const Cia *cia, unsigned index) {
    index %= CIA_REGISTERS;
    switch (index) {
    case CIA_PORT_A:
    case CIA_PORT_B: return cia_port_output(cia, (CiaSide)index) & cia->ports[index].input;
    case CIA_DIRECTION_A:
    case CIA_DIRECTION_B: return cia->ports[index - CIA_DIRECTION_A].direction;
    case CIA_TIMER_A_LOW:
    case CIA_TIMER_B_LOW: return (uint8_t)cia->timers[timer_side(index)].counter;
    case CIA_TIMER_A_HIGH:
    case CIA_TIMER_B_HIGH: return (uint8_t)(cia->timers[timer_side(index)].counter >> 8);
    case CIA_SERIAL_DATA: return cia->serial.data;
    case CIA_INTERRUPTS: return interrupt_register(cia);
    case CIA_CONTROL_A:
    case CIA_CONTROL_B: return cia->timers[index - CIA_CONTROL_A].control;
    default: return cia_tod_peek(&cia->tod, index - CIA_TENTHS);
    }
}

/* A read calls off an interrupt that is on its way, but too late for the top bit. */
static void acknowledge(Cia *cia) {
    uint8_t seen = (uint8_t)(cia->flags | (cia->interrupting || cia->requested ? CIA_FLAG_ANY : 0));
    cia->fading_flags = is_old(cia) ? seen & CIA_FLAG_ANY : seen;
    cia->acknowledged_at = cia->time;
    cia->flags = 0;
    cia->requested = false;
    cia->interrupting = false;
}

uint8_t cia_read(Cia *cia, unsigned index) {
    index %= CIA_REGISTERS;
    uint8_t value = cia_peek(cia, index);
    if (index == CIA_INTERRUPTS) {
        acknowledge(cia);
    } else if (index == CIA_PORT_B) {
        cia->port_b_used_at = cia->time;
    } else if (index >= CIA_TENTHS && index <= CIA_HOURS) {
        cia_tod_note_read(&cia->tod, index - CIA_TENTHS);
    }
    return value;
}

static void write_timer_high(Cia *cia, CiaTimer *timer, uint8_t value) {
    cia_timer_write_high(timer, value);
    if (cia->model == CIA_8520 && (timer->control & CIA_TIMER_ONE_SHOT)) {
        cia_timer_write_control(timer, timer->control | CIA_TIMER_STARTED | CIA_TIMER_FORCE_LOAD,
                                timer->counts_cycles);
    }
}

static void write_interrupt_mask(Cia *cia, uint8_t value) {
    if (value & CIA_FLAG_ANY) {
        cia->enabled |= value & FLAG_SOURCES;
    } else {
        cia->enabled &= (uint8_t)~value;
    }
    if (is_old(cia) && was_acknowledged(cia, 2) && !(cia->flags & cia->enabled)) {
        cia->requested = false;
    }
}

static void write_control_a(Cia *cia, uint8_t value) {
    uint8_t before = cia->timers[CIA_A].control;
    if (value & ~before & CIA_A_SERIAL_OUTPUT) {
        cia_serial_become_output(&cia->serial);
    } else if (before & ~value & CIA_A_SERIAL_OUTPUT) {
        cia_serial_become_input(&cia->serial, is_old(cia));
    }
    cia_timer_write_control(&cia->timers[CIA_A], value, !(value & CIA_A_COUNTS_CNT));
}

void cia_write(Cia *cia, unsigned index, uint8_t value) {
    index %= CIA_REGISTERS;
    switch (index) {
    case CIA_PORT_A: cia->ports[CIA_A].output = value; break;
    case CIA_PORT_B:
        cia->ports[CIA_B].output = value;
        cia->port_b_used_at = cia->time;
        break;
    case CIA_DIRECTION_A:
    case CIA_DIRECTION_B: cia->ports[index - CIA_DIRECTION_A].direction = value; break;
    case CIA_TIMER_A_LOW:
    case CIA_TIMER_B_LOW: cia_timer_write_low(&cia->timers[timer_side(index)], value); break;
    case CIA_TIMER_A_HIGH:
    case CIA_TIMER_B_HIGH: write_timer_high(cia, &cia->timers[timer_side(index)], value); break;
    case CIA_SERIAL_DATA:
        cia_serial_write(&cia->serial, value, has_control(cia, CIA_A, CIA_A_SERIAL_OUTPUT));
        break;
    case CIA_INTERRUPTS: write_interrupt_mask(cia, value); break;
    case CIA_CONTROL_A: write_control_a(cia, value); break;
    case CIA_CONTROL_B:
        cia_timer_write_control(&cia->timers[CIA_B], value, !(value & B_INPUT));
        break;
    default:
        if (cia_tod_write(&cia->tod, index - CIA_TENTHS, value,
                          has_control(cia, CIA_B, CIA_B_SETS_ALARM), cia->time)) {
            cia->arriving_flags |= CIA_FLAG_ALARM;
        }
        break;
    }
}

void cia_set_flag_pin(Cia *cia, bool level) {
    if (cia->flag_pin && !level) {
        cia->arriving_flags |= CIA_FLAG_PIN;
    }
    cia->flag_pin = level;
}

bool cia_cnt_output(const Cia *cia) {
    return cia_serial_cnt(&cia->serial);
}

bool cia_sp_output(const Cia *cia) {
    return cia_serial_sp(&cia->serial);
}

void cia_set_cnt(Cia *cia, bool level) {
    bool was_high = cnt_level(cia);
    cia->cnt_pin = level;
    if (!was_high && cnt_level(cia)) {
        count_cnt_edge(cia);
        if (!has_control(cia, CIA_A, CIA_A_SERIAL_OUTPUT)) {
            cia_serial_receive_bit(&cia->serial, cia->sp_pin);
        }
    }
}

void cia_set_sp(Cia *cia, bool level) {
    cia->sp_pin = level;
}

void cia_receive_byte(Cia *cia, uint8_t byte) {
    for (unsigned bit = 0x80; bit; bit >>= 1) {
        cia_set_cnt(cia, false);
        cia_set_sp(cia, byte & bit);
        cia_set_cnt(cia, true);
    }
    cia_set_sp(cia, true);
}

void cia_state(Cia *cia, StateIo *io) {
    state_begin(io, "6526");
    state_cycle(io, &cia->time);
    for (unsigned side = CIA_A; side <= CIA_B; side++) {
        state_u8(io, &cia->ports[side].output);
        state_u8(io, &cia->ports[side].direction);
        state_u8(io, &cia->ports[side].input);
        cia_timer_state(&cia->timers[side], io);
    }
    cia_tod_state(&cia->tod, cia->time, io);
    cia_serial_state(&cia->serial, io);
    state_bool(io, &cia->flag_pin);
    state_bool(io, &cia->cnt_pin);
    state_bool(io, &cia->sp_pin);
    state_cycle(io, &cia->port_b_used_at);
    state_u8(io, &cia->flags);
    state_u8(io, &cia->enabled);
    state_u8(io, &cia->arriving_flags);
    state_u8(io, &cia->fading_flags);
    state_bool(io, &cia->requested);
    state_bool(io, &cia->interrupting);
    state_cycle(io, &cia->interrupt_since);
    state_cycle(io, &cia->acknowledged_at);
    state_end(io);
}
