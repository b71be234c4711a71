/* The host's keys, controllers and programs, as they reach the VIC-20. */
#include "machines/vic20/vic20.h"

#include "media/cbm_program.h"

/* BASIC's pointers. */
enum {
    PROGRAM_START = 0x2B,
    VARIABLES_START = 0x2D,
    ARRAYS_START = 0x2F,
    ARRAYS_END = 0x31,
};

enum { DIRECT_MODE = 0x80, LARGEST_KEY_BUFFER = 10, LINE_HEADER_SIZE = 4 };
enum { START_WITH_3K = 0x0401, START_UNEXPANDED = 0x1001, START_WITH_8K = 0x1201 };

static Chord character_chord(const ab_machine *machine, uint32_t character) {
    bool lower_case = vic20_shows_lower_case(vic20_of_const(machine));
    return vic20_chord_of_code(cbm_code_of_character(character, lower_case));
}

static Chord named_chord(const char *name, size_t length) {
    return vic20_chord_of_code(petscii_from_name(name, length));
}

static void keys_changed(ab_machine *machine) {
    Vic20 *vic20 = vic20_of(machine);
    vic20->keys = keyboard_keys(&machine->keyboard);
    vic20_update_ports(vic20);
}

static KeyDemand key_demand(const ab_machine *machine) {
    const Vic20 *vic20 = vic20_of_const(machine);
    const uint8_t *memory = vic20->memory;
    unsigned waiting = memory[CELL_KEY_COUNT];
    if (!(vic20->vias[VIA2].enabled & VIA_FLAG_TIMER1)) {
        return KEYS_UNKNOWN;
    }
    if (waiting == 0 && memory[CELL_CURSOR_OFF] == 0) {
        return memory[CELL_MESSAGE_MODE] & DIRECT_MODE ? KEYS_AT_PROMPT : KEYS_AWAITED;
    }
    bool full =
        waiting > 0 && waiting <= LARGEST_KEY_BUFFER && waiting == memory[CELL_KEY_BUFFER_SIZE];
    return full ? KEYS_BUFFER_FULL : KEYS_UNKNOWN;
}

static bool is_basic_start(unsigned address) {
    return address == START_WITH_3K || address == START_UNEXPANDED || address == START_WITH_8K;
}

static unsigned basic_start(const Vic20 *vic20) {
    return vic20->ram == RAM_NONE ? START_UNEXPANDED
           : vic20->ram == RAM_3K ? START_WITH_3K
                                  : START_WITH_8K;
}

static bool check_program(const ab_machine *machine, ab_bytes file, ab_error *error) {
    const Vic20 *vic20 = vic20_of_const(machine);
    CbmProgram program;
    if (!cbm_program_parse(file, &program, error)) {
        return false;
    }
    unsigned start = is_basic_start(program.address) ? basic_start(vic20) : program.address;
    for (unsigned address = start; address < start + program.body.size; address++) {
        bool is_colour_ram = address / VIC_BANK_SIZE == VIC20_COLOUR_RAM / VIC_BANK_SIZE;
        if (!is_colour_ram && !vic20_has_ram_at(vic20, address)) {
            return FAIL(error,
                        "the program takes $%04X-$%04X, but there is no RAM at $%04X; choose "
                        "another expansion with the option ram",
                        start, start + (unsigned)program.body.size - 1, address);
        }
    }
    return true;
}

/* Makes each line's link point at the next line, as BASIC does after loading. */
static void relink(Guest *guest, uint16_t line, unsigned end) {
    while (line + (unsigned)LINE_HEADER_SIZE < end && guest_read(guest, (uint16_t)(line + 1))) {
        uint16_t last = (uint16_t)(line + LINE_HEADER_SIZE + 1);
        while (last < end && guest_read(guest, last)) {
            last++;
        }
        if (last >= end) {
            return;
        }
        guest_write16(guest, line, (uint16_t)(last + 1));
        line = (uint16_t)(last + 1);
    }
}

static void load_program(ab_machine *machine, ab_bytes file) {
    Guest *guest = &machine->guest;
    CbmProgram program;
    cbm_program_parse(file, &program, NULL);
    uint16_t basic = guest_read16(guest, PROGRAM_START);
    uint16_t start = is_basic_start(program.address) ? basic : program.address;
    unsigned end = (unsigned)MIN(start + program.body.size, VIC20_BASIC_ROM);
    for (unsigned address = start; address < end; address++) {
        guest_write(guest, (uint16_t)address, program.body.data[address - start]);
    }
    guest_write16(guest, CELL_END_ADDRESS, (uint16_t)end);
    if (start <= basic && basic < end) {
        guest_write16(guest, VARIABLES_START, (uint16_t)end);
        guest_write16(guest, ARRAYS_START, (uint16_t)end);
        guest_write16(guest, ARRAYS_END, (uint16_t)end);
        relink(guest, basic, end);
    }
}

static void joystick(ab_machine *machine, unsigned number, unsigned switches) {
    Vic20 *vic20 = vic20_of(machine);
    vic20->controls.joysticks[number] = (uint8_t)switches;
    vic20_update_ports(vic20);
}

static void paddle(ab_machine *machine, unsigned number, uint8_t position, bool button) {
    Vic20 *vic20 = vic20_of(machine);
    vic20->vic.registers[VIC_PADDLE_X + number] = position;
    vic20->controls.paddle_buttons[number] = button;
    vic20_update_ports(vic20);
}

/* The pen is looked for from the next frame on. */
static void light_pen(ab_machine *machine, int x, int y, bool button) {
    Vic20 *vic20 = vic20_of(machine);
    vic20->controls.pen_x = x;
    vic20->controls.pen_y = y;
    vic20->controls.pen_button = button;
    vic20_update_ports(vic20);
}

const MachineInput vic20_input = {
    .character_chord = character_chord,
    .named_chord = named_chord,
    .keys_changed = keys_changed,
    .key_demand = key_demand,
    .check_program = check_program,
    .load_program = load_program,
    .joystick = joystick,
    .paddle = paddle,
    .light_pen = light_pen,
};
