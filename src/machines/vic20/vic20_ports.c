/* What is wired to the VIC-20's two VIAs.
 *
 * VIA 1  A: serial clock and data in, joystick up, down, left, fire and light pen, tape key, ATN
 * out B: user port     CA1 RESTORE     CA2 tape motor     CB1, CB2 user port VIA 2  A: keyboard
 * rows B: keyboard columns, with tape write on 3 and joystick right on 7 CA1 tape read    CA2
 * serial clock out               CB2 serial data out */
#include "machines/vic20/vic20.h"

enum {
    SERIAL_CLOCK_IN = 0x01,
    SERIAL_DATA_IN = 0x02,
    JOYSTICK_SHIFT = 2, /* up, down and left */
    JOYSTICK_LEFT = 0x10,
    JOYSTICK_FIRE = 0x20,
    TAPE_KEY = 0x40,
    SERIAL_ATN_OUT = 0x80,

    RS232_DATA_IN = 0x01,

    TAPE_WRITE = 0x08,
    JOYSTICK_RIGHT = 0x80,
};

/* The KERNAL's cells. */
enum { RS232_CONTROL = 0x0293, RS232_COMMAND = 0x0294, RS232_BIT_TIME = 0x0299 };

/* The lines that a joystick pulls low. The second one has the same bits, all on the user port. */
static unsigned joystick_lines(unsigned switches) {
    return (switches & (AB_JOYSTICK_UP | AB_JOYSTICK_DOWN | AB_JOYSTICK_LEFT)) << JOYSTICK_SHIFT |
           (switches & AB_JOYSTICK_FIRE ? JOYSTICK_FIRE : 0) |
           (switches & AB_JOYSTICK_RIGHT ? JOYSTICK_RIGHT : 0);
}

static unsigned control_port_lines(const Vic20Controls *controls) {
    return joystick_lines(controls->joysticks[0]) |
           (controls->paddle_buttons[0] || controls->pen_button ? JOYSTICK_LEFT : 0) |
           (controls->paddle_buttons[1] ? JOYSTICK_RIGHT : 0);
}

static unsigned user_port_lines(const Vic20 *vic20) {
    switch (vic20->user_port) {
    case USER_PORT_JOYSTICK: return joystick_lines(vic20->controls.joysticks[1]);
    case USER_PORT_RS232: return vic20->vias[VIA1].ports[VIA_B].line1 ? 0 : RS232_DATA_IN;
    default: return 0;
    }
}

static void feed_via1(Vic20 *vic20) {
    unsigned serial = iec_wire_lines(&vic20->serial_bus, machine_now(&vic20->machine));
    unsigned low = (control_port_lines(&vic20->controls) & ~(unsigned)JOYSTICK_RIGHT) |
                   (serial & IEC_LINE_CLK ? SERIAL_CLOCK_IN : 0) |
                   (serial & IEC_LINE_DATA ? SERIAL_DATA_IN : 0) |
                   (vic20->tape_deck.key_down ? TAPE_KEY : 0);
    via_set_port_input(&vic20->vias[VIA1], VIA_A, (uint8_t)~low);
    via_set_port_input(&vic20->vias[VIA1], VIA_B, (uint8_t)~user_port_lines(vic20));
}

/* The matrix has no diodes: a low line spreads through every key that is down, both ways. */
static void feed_via2(Vic20 *vic20) {
    Via *via = &vic20->vias[VIA2];
    unsigned rows = (uint8_t)~via_port_output(via, VIA_A);
    unsigned columns = (uint8_t)~via_port_output(via, VIA_B) |
                       (control_port_lines(&vic20->controls) & JOYSTICK_RIGHT);
    for (bool spreading = true; spreading;) {
        spreading = false;
        for (unsigned column = 0; column < 8; column++) {
            unsigned keys = vic20->keys.bits[column];
            if (keys && (columns >> column & 1 ? keys & ~rows : keys & rows)) {
                rows |= keys;
                columns |= 1U << column;
                spreading = true;
            }
        }
    }
    via_set_port_input(via, VIA_A, (uint8_t)~rows);
    via_set_port_input(via, VIA_B, (uint8_t)~columns);
}

/* The KERNAL's look at STOP is no scan: it sees the whole column, but takes no other key. */
static void note_keyboard_scan(Vic20 *vic20, unsigned index) {
    KeySet selected = {0};
    uint8_t columns = via_port_output(&vic20->vias[VIA2], VIA_B);
    if (index == VIA_PORT_A_QUIET && (columns | TAPE_WRITE) == 0xFF) {
        return;
    }
    for (unsigned column = 0; column < 8; column++) {
        selected.bits[column] = columns >> column & 1 ? 0x00 : 0xFF;
    }
    selected.bits[CBM_KEY_RESTORE / 8] = 0xFF;
    keyboard_note_scan(&vic20->machine.keyboard, &selected, machine_now(&vic20->machine));
}

static void update_interrupt(Vic20 *vic20, unsigned number) {
    const Via *via = &vic20->vias[number];
    bool asserted = via_interrupts(via);
    Cycle time = asserted ? via->interrupt_since : via->time + 1;
    if (number == VIA2) {
        m6502_set_irq(&vic20->cpu, asserted, time);
    } else {
        if (asserted && !vic20->nmi_asserted) {
            m6502_trigger_nmi(&vic20->cpu, time);
        }
        vic20->nmi_asserted = asserted;
    }
    clock_book(&vic20->machine.bus.clock, EVENT_VIA1 + number, via_next_interrupt(via));
}

void vic20_run_via(Vic20 *vic20, unsigned via, Cycle time) {
    via_run_to(&vic20->vias[via], time);
    update_interrupt(vic20, via);
}

static void drive_input_line(Vic20 *vic20, unsigned via, ViaSide side, bool level, Cycle time) {
    via_run_to(&vic20->vias[via], time);
    via_set_line1(&vic20->vias[via], side, level);
    update_interrupt(vic20, via);
}

static void book_tape(Vic20 *vic20) {
    clock_book(&vic20->machine.bus.clock, EVENT_TAPE, tape_deck_next_event(&vic20->tape_deck));
}

/* A Datasette gives back the opposite of what was written. */
void vic20_advance_tape(Vic20 *vic20, Cycle time) {
    drive_input_line(vic20, VIA2, VIA_A, !tape_deck_advance(&vic20->tape_deck, time), time);
    book_tape(vic20);
}

void vic20_advance_serial_line(Vic20 *vic20, Cycle time) {
    drive_input_line(vic20, VIA1, VIA_B, serial_line_advance(&vic20->serial_line, time), time);
    clock_book(&vic20->machine.bus.clock, EVENT_SERIAL_LINE,
               serial_line_next_event(&vic20->serial_line));
}

/* The far end follows the format that the KERNAL has been given. It sends while the guest awaits a
 * start bit. */
static void drive_serial_line(Vic20 *vic20, Cycle now) {
    const Via *via = &vic20->vias[VIA1];
    SerialLine *line = &vic20->serial_line;
    const uint8_t *cells = vic20->memory;
    serial_line_set_format(line, serial_format_of_6551(cells[RS232_CONTROL], cells[RS232_COMMAND],
                                                       read_le16(cells + RS232_BIT_TIME)));
    serial_line_write(line, via_line2_output(via, VIA_B), now);
    serial_line_set_guest_ready(line, via->enabled & VIA_FLAG_CB1, now);
    clock_book(&vic20->machine.bus.clock, EVENT_SERIAL_LINE, serial_line_next_event(line));
}

static void follow_via1(Vic20 *vic20, Cycle now) {
    const Via *via = &vic20->vias[VIA1];
    bool pen_low = control_port_lines(&vic20->controls) & JOYSTICK_FIRE ||
                   !(via_port_output(via, VIA_A) & JOYSTICK_FIRE);
    vic_set_pen(&vic20->vic, pen_low, now);
    tape_deck_set_motor(&vic20->tape_deck, !via_line2_output(via, VIA_A), now);
    if (vic20->user_port == USER_PORT_RS232) {
        drive_serial_line(vic20, now);
    }
}

static void follow_via2(Vic20 *vic20, Cycle now) {
    const Via *via = &vic20->vias[VIA2];
    tape_deck_write(&vic20->tape_deck, via_port_output(via, VIA_B) & TAPE_WRITE, now);
    tape_deck_set_interrupt_enabled(&vic20->tape_deck, via->enabled & VIA_FLAG_CA1, now);
}

/* The serial bus is driven through inverters. */
static void follow_outputs(Vic20 *vic20, unsigned number) {
    Cycle now = machine_now(&vic20->machine);
    (number == VIA1 ? follow_via1 : follow_via2)(vic20, now);
    book_tape(vic20);
    iec_wire_pull(&vic20->serial_bus, now,
                  (via_port_output(&vic20->vias[VIA1], VIA_A) & SERIAL_ATN_OUT ? IEC_LINE_ATN : 0) |
                      (via_line2_output(&vic20->vias[VIA2], VIA_A) ? IEC_LINE_CLK : 0) |
                      (via_line2_output(&vic20->vias[VIA2], VIA_B) ? IEC_LINE_DATA : 0));
}

static void prepare_read(Vic20 *vic20, unsigned via, unsigned index) {
    Cycle now = machine_now(&vic20->machine);
    bool port_a = index == VIA_PORT_A || index == VIA_PORT_A_QUIET;
    if (port_a && via == VIA1) {
        tape_deck_sense(&vic20->tape_deck, now);
    } else if (port_a) {
        note_keyboard_scan(vic20, index);
    } else if (index == VIA_FLAGS && via == VIA2) {
        tape_deck_poll(&vic20->tape_deck, now);
        book_tape(vic20);
    }
    if (port_a || index == VIA_PORT_B) {
        (via == VIA1 ? feed_via1 : feed_via2)(vic20);
    }
}

uint8_t vic20_read_via(Vic20 *vic20, unsigned via, unsigned index) {
    vic20_run_via(vic20, via, machine_now(&vic20->machine));
    prepare_read(vic20, via, index);
    uint8_t value = via_read(&vic20->vias[via], index);
    update_interrupt(vic20, via);
    return value;
}

uint8_t vic20_peek_via(const Vic20 *vic20, unsigned via, unsigned index) {
    Via copy = vic20->vias[via];
    via_run_to(&copy, machine_now(&vic20->machine));
    return via_peek(&copy, index);
}

void vic20_write_via(Vic20 *vic20, unsigned via, unsigned index, uint8_t value) {
    vic20_run_via(vic20, via, machine_now(&vic20->machine));
    via_write(&vic20->vias[via], index, value);
    update_interrupt(vic20, via);
    follow_outputs(vic20, via);
}

void vic20_update_ports(Vic20 *vic20) {
    for (unsigned via = VIA1; via <= VIA2; via++) {
        via_run_to(&vic20->vias[via], machine_now(&vic20->machine));
    }
    via_set_line1(&vic20->vias[VIA1], VIA_A, !key_set_has(&vic20->keys, CBM_KEY_RESTORE));
    feed_via1(vic20);
    feed_via2(vic20);
    for (unsigned via = VIA1; via <= VIA2; via++) {
        update_interrupt(vic20, via);
        follow_outputs(vic20, via);
    }
}
