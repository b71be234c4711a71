#include "chips/via6522.h"

enum {
    LATCH_PORT_A = 0x01, /* port B's bit is the next */
    TIMER2_COUNTS_PULSES = 0x20,
    TIMER1_REPEATS = 0x40,
    TIMER1_DRIVES_PB7 = 0x80,
};

typedef enum ShiftMode {
    SHIFT_OFF,
    SHIFT_IN_BY_TIMER,
    SHIFT_IN_BY_CLOCK,
    SHIFT_IN_BY_CB1,
    SHIFT_OUT_FOREVER,
    SHIFT_OUT_BY_TIMER,
    SHIFT_OUT_BY_CLOCK,
    SHIFT_OUT_BY_CB1,
} ShiftMode;

/* One nibble of the line control register a side: bit 0 for line 1, the rest for line 2. */
enum { LINE1_RISING = 1 };
enum {
    LINE2_INDEPENDENT = 1, /* as an input */
    LINE2_RISING = 2,
    LINE2_HANDSHAKE = 4,
    LINE2_PULSE,
    LINE2_LOW,
    LINE2_HIGH,
};

enum { PB6 = 0x40, PB7 = 0x80, EDGES_PER_BYTE = 16, ALL_FLAGS = 0x7F };

static ShiftMode shift_mode(const Via *via) {
    return (ShiftMode)(via->auxiliary_control >> 2 & 7);
}

static bool shifts_out(const Via *via) {
    return shift_mode(via) >= SHIFT_OUT_FOREVER;
}

static bool shifts_by_timer(const Via *via) {
    ShiftMode mode = shift_mode(via);
    return mode == SHIFT_IN_BY_TIMER || mode == SHIFT_OUT_FOREVER || mode == SHIFT_OUT_BY_TIMER;
}

static bool shifts_by_clock(const Via *via) {
    return shift_mode(via) == SHIFT_IN_BY_CLOCK || shift_mode(via) == SHIFT_OUT_BY_CLOCK;
}

static unsigned line_nibble(const Via *via, ViaSide side) {
    return (unsigned)via->line_control >> (side == VIA_A ? 0 : 4) & 0x0F;
}

static unsigned line2_mode(const Via *via, ViaSide side) {
    return line_nibble(via, side) >> 1;
}

static uint8_t line1_flag(ViaSide side) {
    return side == VIA_A ? VIA_FLAG_CA1 : VIA_FLAG_CB1;
}

static uint8_t line2_flag(ViaSide side) {
    return side == VIA_A ? VIA_FLAG_CA2 : VIA_FLAG_CB2;
}

static void raise_flag(Via *via, uint8_t flag) {
    if (!via_interrupts(via)) {
        via->interrupt_since = via->time;
    }
    via->flags |= flag;
}

static void clear_flags(Via *via, unsigned flags) {
    via->flags &= (uint8_t)~flags;
}

void via_init(Via *via, bool plain) {
    const ViaPort open_port = {.input = 0xFF, .line1 = true, .line2 = true};
    *via = (Via){.plain = plain,
                 .ports = {open_port, open_port},
                 .timer1 = 0xFFFF,
                 .latch1 = 0xFFFF,
                 .timer2 = 0xFFFF,
                 .latch2 = 0xFF};
    via_reset(via);
}

void via_reset(Via *via) {
    for (unsigned side = VIA_A; side <= VIA_B; side++) {
        via->ports[side].output = via->ports[side].direction = 0;
        via->ports[side].handshake = true;
    }
    via->auxiliary_control = via->line_control = via->flags = via->enabled = 0;
    via->timer1_armed = via->timer2_armed = false;
    via->timer1_output = via->shift_output = true;
    via->shift_edges_left = via->shift_delay = 0;
}

/* A bit goes out on the falling edge of the shift clock, and comes in on the rising one. */
static void shift_on_edge(Via *via, bool rising) {
    if (shifts_out(via) && !rising) {
        via->shift_output = via->shift >> 7;
        via->shift = (uint8_t)(via->shift << 1 | via->shift >> 7);
    } else if (!shifts_out(via) && rising) {
        via->shift = (uint8_t)(via->shift << 1 | via->ports[VIA_B].line2);
    }
}

static void count_shift_edge(Via *via) {
    if (--via->shift_edges_left > 0) {
        return;
    }
    if (shift_mode(via) == SHIFT_OUT_FOREVER) {
        via->shift_edges_left = EDGES_PER_BYTE;
    } else {
        raise_flag(via, VIA_FLAG_SHIFT);
    }
}

static void tick_shift_clock(Via *via) {
    if (via->shift_delay > 0 && --via->shift_delay == 0 && via->shift_edges_left > 0) {
        shift_on_edge(via, via->shift_edges_left & 1);
        count_shift_edge(via);
    }
    if (shifts_by_clock(via) && via->shift_edges_left > 0 && via->shift_delay == 0) {
        via->shift_delay = 1;
    }
}

/* The counter shows $FFFF for a cycle and is then reloaded, in one-shot mode too. */
static void tick_timer1(Via *via) {
    if (via->timer1_loads) {
        via->timer1_loads = false;
        via->timer1 = via->latch1;
    } else if (via->timer1-- == 0) {
        via->timer1_loads = true;
        if (via->timer1_armed) {
            raise_flag(via, VIA_FLAG_TIMER1);
            via->timer1_output = !via->timer1_output;
            via->timer1_armed = via->auxiliary_control & TIMER1_REPEATS;
        }
    }
}

static void count_timer2(Via *via) {
    if (via->timer2-- == 0 && via->timer2_armed) {
        via->timer2_armed = false;
        raise_flag(via, VIA_FLAG_TIMER2);
    }
    if ((via->timer2 & 0xFF) == 0xFF && shifts_by_timer(via)) {
        via->timer2_loads = true;
        via->shift_delay = 2;
    }
}

static void tick_timer2(Via *via) {
    bool loads = via->timer2_loads;
    bool counts = !loads && !via->timer2_rests && !via->timer2_counts_pulses;
    via->timer2_loads = via->timer2_rests = false;
    via->timer2_counts_pulses = via->auxiliary_control & TIMER2_COUNTS_PULSES;
    if (loads) {
        via->timer2 = (uint16_t)((via->timer2 & 0xFF00) | via->latch2);
    } else if (counts) {
        count_timer2(via);
    }
}

static void tick(Via *via) {
    via->time++;
    for (unsigned side = VIA_A; side <= VIA_B; side++) {
        ViaPort *port = &via->ports[side];
        if (port->pulse_left > 0 && --port->pulse_left == 0) {
            port->handshake = true;
        }
    }
    tick_shift_clock(via);
    tick_timer1(via);
    tick_timer2(via);
}

static Cycle cycles_to_timer2_underflow(const Via *via) {
    if (via->timer2_counts_pulses) {
        return CYCLE_LIMIT;
    }
    return 1 + (shifts_by_timer(via) ? via->timer2 & 0xFF : via->timer2);
}

/* Whether the next cycle has more to do than counting. */
static bool is_settling(const Via *via) {
    return via->timer1_loads || via->timer2_loads || via->timer2_rests || via->shift_delay > 0 ||
           via->timer2_counts_pulses != !!(via->auxiliary_control & TIMER2_COUNTS_PULSES) ||
           (shifts_by_clock(via) && via->shift_edges_left > 0) ||
           via->ports[VIA_A].pulse_left > 0 || via->ports[VIA_B].pulse_left > 0;
}

void via_run_to(Via *via, Cycle time) {
    while (via->time < time) {
        Cycle quiet = MIN((Cycle)via->timer1, cycles_to_timer2_underflow(via) - 1);
        if (quiet == 0 || via->plain || is_settling(via)) {
            tick(via);
            continue;
        }
        quiet = MIN(quiet, time - via->time);
        via->time += quiet;
        via->timer1 = (uint16_t)(via->timer1 - quiet);
        via->timer2 = (uint16_t)(via->timer2 - (via->timer2_counts_pulses ? 0 : quiet));
    }
}

Cycle via_next_interrupt(const Via *via) {
    bool timer1 = via->enabled & VIA_FLAG_TIMER1 && via->timer1_armed;
    bool timer2 = via->enabled & VIA_FLAG_TIMER2 && via->timer2_armed;
    bool shift = via->enabled & VIA_FLAG_SHIFT && via->shift_edges_left > 0;
    if (via_interrupts(via) || !(timer1 || timer2 || shift)) {
        return CYCLE_NEVER;
    }
    if (is_settling(via)) {
        return via->time + 1;
    }
    Cycle wait = timer1 ? via->timer1 + 1 : CYCLE_LIMIT;
    if (timer2 || shift) {
        wait = MIN(wait, cycles_to_timer2_underflow(via));
    }
    return wait == CYCLE_LIMIT ? CYCLE_NEVER : via->time + wait;
}

uint8_t via_port_output(const Via *via, ViaSide side) {
    uint8_t levels = (uint8_t)(via->ports[side].output | ~via->ports[side].direction);
    if (side == VIA_B && via->auxiliary_control & TIMER1_DRIVES_PB7) {
        levels = (uint8_t)((levels & ~PB7) | (via->timer1_output ? PB7 : 0));
    }
    return levels;
}

bool via_line2_output(const Via *via, ViaSide side) {
    if (side == VIA_B && shifts_out(via)) {
        return via->shift_output;
    }
    switch (line2_mode(via, side)) {
    case LINE2_HANDSHAKE:
    case LINE2_PULSE: return via->ports[side].handshake;
    default: return line2_mode(via, side) != LINE2_LOW;
    }
}

/* Port A always reads its pins; port B reads its own outputs, whatever loads them. */
static uint8_t port_value(const Via *via, ViaSide side) {
    const ViaPort *port = &via->ports[side];
    uint8_t output = via_port_output(via, side);
    bool latched = via->auxiliary_control & LATCH_PORT_A << side && via->flags & line1_flag(side);
    uint8_t pins = latched ? port->latched : output & port->input;
    if (side == VIA_A) {
        return pins;
    }
    uint8_t driven = port->direction | (via->auxiliary_control & TIMER1_DRIVES_PB7);
    return (uint8_t)((output & driven) | (pins & ~driven));
}

uint8_t via_peek(const Via *via, unsigned index) {
    switch (index) {
    case VIA_PORT_B: return port_value(via, VIA_B);
    case VIA_DIRECTION_B: return via->ports[VIA_B].direction;
    case VIA_DIRECTION_A: return via->ports[VIA_A].direction;
    case VIA_TIMER1_LOW: return (uint8_t)via->timer1;
    case VIA_TIMER1_HIGH: return (uint8_t)(via->timer1 >> 8);
    case VIA_LATCH1_LOW: return (uint8_t)via->latch1;
    case VIA_LATCH1_HIGH: return (uint8_t)(via->latch1 >> 8);
    case VIA_TIMER2_LOW: return (uint8_t)via->timer2;
    case VIA_TIMER2_HIGH: return (uint8_t)(via->timer2 >> 8);
    case VIA_SHIFT: return via->shift;
    case VIA_AUXILIARY_CONTROL: return via->auxiliary_control;
    case VIA_LINE_CONTROL: return via->line_control;
    case VIA_FLAGS: return (uint8_t)(via->flags | (via_interrupts(via) ? 0x80 : 0));
    case VIA_ENABLE: return via->enabled | 0x80;
    default: return port_value(via, VIA_A);
    }
}

static void acknowledge_port(Via *via, ViaSide side, bool shakes_hands) {
    unsigned mode = line2_mode(via, side);
    bool independent = mode < LINE2_HANDSHAKE && mode & LINE2_INDEPENDENT;
    clear_flags(via, line1_flag(side) | (independent ? 0U : line2_flag(side)));
    if (shakes_hands && (mode == LINE2_HANDSHAKE || mode == LINE2_PULSE)) {
        via->ports[side].handshake = false;
        via->ports[side].pulse_left = mode == LINE2_PULSE ? 2 : 0;
    }
}

/* An access while a byte is under way does not restart the count. */
static void start_shifting(Via *via) {
    clear_flags(via, VIA_FLAG_SHIFT);
    if (via->shift_edges_left == 0 && shift_mode(via) != SHIFT_OFF) {
        via->shift_edges_left = EDGES_PER_BYTE;
    }
}

uint8_t via_read(Via *via, unsigned index) {
    uint8_t value = via_peek(via, index);
    switch (index) {
    case VIA_PORT_B: acknowledge_port(via, VIA_B, false); break;
    case VIA_PORT_A: acknowledge_port(via, VIA_A, true); break;
    case VIA_TIMER1_LOW: clear_flags(via, VIA_FLAG_TIMER1); break;
    case VIA_TIMER2_LOW: clear_flags(via, VIA_FLAG_TIMER2); break;
    case VIA_SHIFT: start_shifting(via); break;
    default: break;
    }
    return value;
}

static void write_auxiliary_control(Via *via, uint8_t value) {
    if (value & ~via->auxiliary_control & TIMER1_DRIVES_PB7) {
        via->timer1_output = true;
    }
    via->auxiliary_control = value;
    if (shift_mode(via) == SHIFT_OFF) {
        clear_flags(via, VIA_FLAG_SHIFT);
    }
}

static void write_enable(Via *via, uint8_t value) {
    if (!via_interrupts(via)) {
        via->interrupt_since = via->time + 1;
    }
    via->enabled = (value & 0x80 ? via->enabled | value : via->enabled & ~value) & ALL_FLAGS;
}

void via_write(Via *via, unsigned index, uint8_t value) {
    switch (index) {
    case VIA_PORT_B:
    case VIA_PORT_A: {
        ViaSide side = index == VIA_PORT_A ? VIA_A : VIA_B;
        via->ports[side].output = value;
        acknowledge_port(via, side, true);
        break;
    }
    case VIA_DIRECTION_B: via->ports[VIA_B].direction = value; break;
    case VIA_DIRECTION_A: via->ports[VIA_A].direction = value; break;
    case VIA_TIMER1_LOW:
    case VIA_LATCH1_LOW: via->latch1 = (uint16_t)((via->latch1 & 0xFF00) | value); break;
    case VIA_TIMER1_HIGH:
        via->timer1_loads = via->timer1_armed = true;
        via->timer1_output = false;
        /* fall through */
    case VIA_LATCH1_HIGH:
        via->latch1 = (uint16_t)(value << 8 | (via->latch1 & 0xFF));
        clear_flags(via, VIA_FLAG_TIMER1);
        break;
    case VIA_TIMER2_LOW: via->latch2 = value; break;
    case VIA_TIMER2_HIGH:
        via->timer2 = (uint16_t)(value << 8 | via->latch2);
        via->timer2_rests = via->timer2_armed = true;
        clear_flags(via, VIA_FLAG_TIMER2);
        break;
    case VIA_SHIFT:
        via->shift = value;
        start_shifting(via);
        break;
    case VIA_AUXILIARY_CONTROL: write_auxiliary_control(via, value); break;
    case VIA_LINE_CONTROL: via->line_control = value; break;
    case VIA_FLAGS: clear_flags(via, value); break;
    case VIA_ENABLE: write_enable(via, value); break;
    default: via->ports[VIA_A].output = value; break;
    }
}

void via_set_port_input(Via *via, ViaSide side, uint8_t levels) {
    bool pulse = side == VIA_B && via->ports[side].input & ~levels & PB6;
    via->ports[side].input = levels;
    if (pulse && via->timer2_counts_pulses) {
        count_timer2(via);
    }
}

/* Under an external clock the register shifts on, past the eighth bit. */
static void clock_shift_register(Via *via, bool rising) {
    if (shift_mode(via) != SHIFT_IN_BY_CB1 && shift_mode(via) != SHIFT_OUT_BY_CB1) {
        return;
    }
    shift_on_edge(via, rising);
    if (via->shift_edges_left > 0 && rising == (via->shift_edges_left & 1)) {
        count_shift_edge(via);
    }
}

void via_set_line1(Via *via, ViaSide side, bool level) {
    ViaPort *port = &via->ports[side];
    if (level == port->line1) {
        return;
    }
    port->line1 = level;
    if (side == VIA_B) {
        clock_shift_register(via, level);
    }
    if (level == (line_nibble(via, side) & LINE1_RISING)) {
        raise_flag(via, line1_flag(side));
        port->latched = via_port_output(via, side) & port->input;
        port->handshake |= line2_mode(via, side) == LINE2_HANDSHAKE;
    }
}

void via_set_line2(Via *via, ViaSide side, bool level) {
    unsigned mode = line2_mode(via, side);
    if (level != via->ports[side].line2 && mode < LINE2_HANDSHAKE &&
        level == !!(mode & LINE2_RISING)) {
        raise_flag(via, line2_flag(side));
    }
    via->ports[side].line2 = level;
}

static void port_state(ViaPort *port, StateIo *io) {
    state_begin(io, "PORT");
    state_u8(io, &port->output);
    state_u8(io, &port->direction);
    state_u8(io, &port->input);
    state_u8(io, &port->latched);
    state_bool(io, &port->line1);
    state_bool(io, &port->line2);
    state_bool(io, &port->handshake);
    state_u8(io, &port->pulse_left);
    state_end(io);
}

void via_state(Via *via, StateIo *io) {
    state_begin(io, "6522");
    state_cycle(io, &via->time);
    port_state(&via->ports[VIA_A], io);
    port_state(&via->ports[VIA_B], io);
    state_u8(io, &via->auxiliary_control);
    state_u8(io, &via->line_control);
    state_u8(io, &via->flags);
    state_u8(io, &via->enabled);
    state_cycle(io, &via->interrupt_since);
    state_u16(io, &via->timer1);
    state_u16(io, &via->latch1);
    state_bool(io, &via->timer1_loads);
    state_bool(io, &via->timer1_armed);
    state_bool(io, &via->timer1_output);
    state_u16(io, &via->timer2);
    state_u8(io, &via->latch2);
    state_bool(io, &via->timer2_rests);
    state_bool(io, &via->timer2_loads);
    state_bool(io, &via->timer2_armed);
    state_bool(io, &via->timer2_counts_pulses);
    state_u8(io, &via->shift);
    state_u8(io, &via->shift_edges_left);
    state_u8(io, &via->shift_delay);
    state_bool(io, &via->shift_output);
    state_end(io);
}
