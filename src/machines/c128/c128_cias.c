/* What is wired to the two CIAs.
 *
 *   CIA 1, on IRQ   A: keyboard columns, control port 2, choice of paddles   FLAG: tape
 *                   B: keyboard rows, control port 1, light pen
 *   CIA 2, on NMI   A: the VIC's bank, serial bus   B: user port, with nothing in it */
#include "machines/c128/c128.h"

static void follow_interrupt(C128 *c128, unsigned number) {
    const Cia *cia = &c128->cias[number];
    bool low = cia_interrupts(cia);
    (number == CIA1 ? c128_set_irq : c128_set_nmi)(c128, C128_FROM_CIA, low,
                                                   low ? cia->interrupt_since : cia->time + 1);
    clock_book(&c128->machine.bus.clock, C128_EVENT_CIA1 + number, cia_next_interrupt(cia));
}

void c128_run_cia(C128 *c128, unsigned cia, Cycle time) {
    cia_run_to(&c128->cias[cia], time);
    follow_interrupt(c128, cia);
}

static void follow_second_port_a(C128 *c128) {
    c128_set_video_bank(c128, ~(unsigned)cia_port_output(&c128->cias[CIA2], CIA_A) % VICII_BANKS);
    c128_drive_serial_bus(c128);
}

static void prepare_access(C128 *c128, unsigned cia, unsigned index) {
    c128_run_cia(c128, cia, c128_now(c128));
    if (cia == CIA1 && index >= CIA_SERIAL_DATA && index <= CIA_CONTROL_A) {
        c128_exchange_fast_bytes(c128);
    }
}

uint8_t c128_read_cia(C128 *c128, unsigned cia, unsigned index) {
    /* Loaders poll this port without pause, and it does not depend on the chip's time. */
    if (cia == CIA2 && index == CIA_PORT_A) {
        cia_set_port_input(&c128->cias[cia], CIA_A, c128_serial_inputs(c128));
        return cia_peek(&c128->cias[cia], index);
    }
    prepare_access(c128, cia, index);
    if (cia == CIA1 && index <= CIA_PORT_B) {
        c128_note_keyboard_scan(c128, (CiaSide)index);
        return c128_keyboard_levels(c128, (CiaSide)index);
    }
    if (cia == CIA1 && index == CIA_INTERRUPTS) {
        c128_poll_tape(c128);
    }
    uint8_t value = cia_read(&c128->cias[cia], index);
    follow_interrupt(c128, cia);
    return value;
}

uint8_t c128_peek_cia(const C128 *c128, unsigned cia, unsigned index) {
    if (cia == CIA1 && index <= CIA_PORT_B) {
        return c128_keyboard_levels(c128, (CiaSide)index);
    }
    Cia copy = c128->cias[cia];
    cia_run_to(&copy, c128_now(c128));
    return cia_peek(&copy, index);
}

void c128_write_cia(C128 *c128, unsigned cia, unsigned index, uint8_t value) {
    prepare_access(c128, cia, index);
    cia_write(&c128->cias[cia], index, value);
    follow_interrupt(c128, cia);
    if (cia == CIA2 && (index == CIA_PORT_A || index == CIA_DIRECTION_A)) {
        follow_second_port_a(c128);
    } else if (cia == CIA1 && index <= CIA_DIRECTION_B) {
        c128_follow_control_ports(c128);
    } else if (cia == CIA1 && index == CIA_INTERRUPTS) {
        c128_follow_tape_lines(c128);
    }
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    (void)error;
    for (unsigned cia = CIA1; cia <= CIA2; cia++) {
        cia_init(&c128->cias[cia], c128_option(c128, C128_OPTION_CIA) == 0 ? CIA_8521 : CIA_6526,
                 c128->machine.config.plain_paths);
        cia_connect_mains(&c128->cias[cia], c128->machine.cycles_per_second,
                          c128_option(c128, C128_OPTION_VIDEO) == 0 ? 50 : 60);
    }
    return true;
}

static void settle(C128 *c128) {
    c128_run_cia(c128, CIA1, c128_now(c128));
    c128_run_cia(c128, CIA2, c128_now(c128));
}

static void reset(C128 *c128) {
    settle(c128);
    cia_reset(&c128->cias[CIA1]);
    cia_reset(&c128->cias[CIA2]);
    settle(c128);
    follow_second_port_a(c128);
    c128_follow_control_ports(c128);
}

static void state(C128 *c128, StateIo *io) {
    for (unsigned cia = CIA1; cia <= CIA2; cia++) {
        cia_state(&c128->cias[cia], io);
        state_require(io, c128->cias[cia].time == c128_now(c128), "CIA time");
    }
}

const C128Part c128_cias_part = {.init = init, .reset = reset, .settle = settle, .state = state};
