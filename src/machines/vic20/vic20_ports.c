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

    TAPE_WRITE = 0x08,
    JOYSTICK_RIGHT = 0x80,
};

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

static void feed_via1(Vic20 *vic20) {
    Via *via = &vic20->vias[VIA1];
    unsigned low = control_port_lines(&vic20->controls) & ~(unsigned)JOYSTICK_RIGHT;
    via_set_port_input(via, VIA_A, (uint8_t)~low);
    low = vic20->user_port == USER_PORT_JOYSTICK ? joystick_lines(vic20->controls.joysticks[1]) : 0;
    via_set_port_input(via, VIA_B, (uint8_t)~low);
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

static void note_keyboard_scan(Vic20 *vic20) {
    KeySet selected = {0};
    uint8_t columns = via_port_output(&vic20->vias[VIA2], VIA_B);
    for (unsigned column = 0; column < 8; column++) {
        selected.bits[column] = columns >> column & 1 ? 0x00 : 0xFF;
    }
    selected.bits[VIC20_KEY_RESTORE / 8] = 0xFF;
    keyboard_note_scan(&vic20->machine.keyboard, &selected, machine_now(&vic20->machine));
}

static void update_interrupt(Vic20 *vic20, unsigned number) {
    const Via *via = &vic20->vias[number];
    bool asserted = via_interrupts(via);
    Cycle time = (asserted ? via->interrupt_since : via->time) + 1;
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

static void follow_outputs(Vic20 *vic20, unsigned number) {
    if (number == VIA1) {
        bool pen_low = control_port_lines(&vic20->controls) & JOYSTICK_FIRE ||
                       !(via_port_output(&vic20->vias[VIA1], VIA_A) & JOYSTICK_FIRE);
        if (pen_low != vic20->vic.pen_low) {
            vic_set_pen(&vic20->vic, pen_low, machine_now(&vic20->machine));
        }
    }
}

static bool is_port(unsigned index) {
    return index == VIA_PORT_A || index == VIA_PORT_B || index == VIA_PORT_A_QUIET;
}

uint8_t vic20_read_via(Vic20 *vic20, unsigned via, unsigned index) {
    vic20_run_via(vic20, via, machine_now(&vic20->machine));
    if (is_port(index) && via == VIA1) {
        feed_via1(vic20);
    } else if (is_port(index)) {
        feed_via2(vic20);
        if (index != VIA_PORT_B) {
            note_keyboard_scan(vic20);
        }
    }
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
    via_set_line1(&vic20->vias[VIA1], VIA_A, !key_set_has(&vic20->keys, VIC20_KEY_RESTORE));
    feed_via1(vic20);
    feed_via2(vic20);
    for (unsigned via = VIA1; via <= VIA2; via++) {
        update_interrupt(vic20, via);
        follow_outputs(vic20, via);
    }
}
