/* The host's characters and controllers, as they reach the C64 and the C128. */
#include "machines/c128/c128.h"

enum { NO_PADDLE = 0xFF, PORT_1_PADDLES = 0x40, LIGHT_PEN_LINE = AB_JOYSTICK_FIRE };
enum { JOYSTICK_LINES = 0x1F, LOWER_CASE_CHARACTERS = 0x0800 };
enum { C128_ACTIVE_SCREEN = 0xD7, C128_ATTRIBUTE = 0xF1, EIGHTY_COLUMNS = 0x80, ALTERNATE = 0x80 };

static bool shows_lower_case(const C128 *c128) {
    const uint8_t *ram = c128->memory.ram;
    if (!c128_in_c64_mode(c128) && (ram[C128_ACTIVE_SCREEN] & EIGHTY_COLUMNS)) {
        return ram[C128_ATTRIBUTE] & ALTERNATE;
    }
    return vicii_character_address(&c128->vic) & LOWER_CASE_CHARACTERS;
}

static Chord character_chord(const ab_machine *machine, uint32_t character) {
    return c64_chord_of_code(
        cbm_code_of_character(character, shows_lower_case(c128_of_const(machine))));
}

static Chord named_chord(const char *name, size_t length) {
    return c64_chord_of_code(petscii_from_name(name, length));
}

uint8_t c128_control_port_lines(const C128 *c128, unsigned port) {
    const C128ControlPort *plugged = &c128->controls.ports[port];
    return plugged->joystick | plugged->buttons;
}

static void set_pen_line(C128 *c128, bool low, Cycle time) {
    if (low && c128->is_c128) {
        vdc_trigger_pen(&c128->screens.vdc, time);
    }
    vicii_set_pen(&c128->vic, low, time);
    c128_serve_vicii(c128, time);
}

void c128_follow_control_ports(C128 *c128) {
    bool low = !(c128_keyboard_levels(c128, CIA_B) & LIGHT_PEN_LINE);
    if (low != c128->controls.pen_line_low) {
        c128->controls.pen_line_low = low;
        set_pen_line(c128, low, c128_now(c128));
    }
}

static void set_button(C128 *c128, unsigned port, uint8_t line, bool pressed) {
    uint8_t *buttons = &c128->controls.ports[port].buttons;
    *buttons = (uint8_t)(pressed ? *buttons | line : *buttons & ~line);
    c128_follow_control_ports(c128);
}

static void joystick(ab_machine *machine, unsigned port, unsigned switches) {
    c128_of(machine)->controls.ports[port].joystick = switches & JOYSTICK_LINES;
    c128_follow_control_ports(c128_of(machine));
}

static void paddle(ab_machine *machine, unsigned number, uint8_t position, bool button) {
    C128 *c128 = c128_of(machine);
    c128->controls.ports[number / 2].paddles[number % 2] = position;
    c128->controls.has_mouse &= number >= 2;
    set_button(c128, number / 2, number % 2 ? AB_JOYSTICK_RIGHT : AB_JOYSTICK_LEFT, button);
}

static void mouse(ab_machine *machine, int across, int down, bool left, bool right) {
    C128 *c128 = c128_of(machine);
    c128->controls.has_mouse = true;
    mouse1351_move(&c128->controls.mouse, across, down, c128_now(c128));
    set_button(c128, 0, AB_JOYSTICK_FIRE, left);
    set_button(c128, 0, AB_JOYSTICK_UP, right);
}

/* CIA 1 switches each port's paddles on to the SID. With both on, the resistors are in parallel. */
uint8_t c128_paddle_reading(C128 *c128, unsigned axis) {
    C128Controls *controls = &c128->controls;
    unsigned selected = cia_port_output(&c128->cias[CIA1], CIA_A);
    unsigned readings[2] = {NO_PADDLE, NO_PADDLE};
    for (unsigned port = 0; port < 2; port++) {
        if (selected & (unsigned)PORT_1_PADDLES << port) {
            readings[port] = port == 0 && controls->has_mouse
                                 ? mouse1351_reading(&controls->mouse, axis, c128_now(c128))
                                 : controls->ports[port].paddles[axis];
        }
    }
    unsigned least = MIN(readings[0], readings[1]);
    if (least == 0 || MAX(readings[0], readings[1]) == NO_PADDLE) {
        return (uint8_t)least;
    }
    return (uint8_t)(readings[0] * readings[1] / (readings[0] + readings[1]));
}

/* The next cycle after `time` in which the beam passes the pen. */
static Cycle next_flash(const C128 *c128, Cycle time) {
    return vicii_pen_time(&c128->vic, c128->controls.pen_x, c128->controls.pen_y, time);
}

void c128_flash_light_pen(C128 *c128, Cycle time) {
    if (!c128->controls.pen_line_low) {
        set_pen_line(c128, true, time);
        set_pen_line(c128, false, time);
    }
    clock_book(&c128->machine.bus.clock, C128_EVENT_LIGHT_PEN, next_flash(c128, time));
}

static void light_pen(ab_machine *machine, int x, int y, bool button) {
    C128 *c128 = c128_of(machine);
    c128_point_pen_at_screens(c128, &x, &y);
    c128->controls.pen_x = x;
    c128->controls.pen_y = y;
    set_button(c128, 0, AB_JOYSTICK_UP, button);
    clock_book(&machine->bus.clock, C128_EVENT_LIGHT_PEN, next_flash(c128, c128_now(c128)));
}

const MachineInput c128_input = {
    .character_chord = character_chord,
    .named_chord = named_chord,
    .keys_changed = c128_keys_changed,
    .key_demand = c128_key_demand,
    .check_program = c128_check_program,
    .load_program = c128_load_program,
    .joystick = joystick,
    .paddle = paddle,
    .light_pen = light_pen,
    .mouse = mouse,
};

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    (void)error;
    const C128ControlPort empty = {.paddles = {NO_PADDLE, NO_PADDLE}};
    c128->controls = (C128Controls){.ports = {empty, empty}, .pen_x = -1, .pen_y = -1};
    return true;
}

static void state(C128 *c128, StateIo *io) {
    state_begin(io, "CTRL");
    state_bool(io, &c128->controls.pen_line_low);
    state_bool(io, &c128->controls.has_mouse);
    mouse1351_state(&c128->controls.mouse, io);
    state_end(io);
}

const C128Part c128_controls_part = {.init = init, .state = state};
