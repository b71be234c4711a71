/* The VIC-20's console. */
#include "console/loaders.h"

#include "firmware/cbm/cells.h"
#include "guest/guest6502.h"
#include "machines/vic20/vic20_type.h"
#include "media/petscii.h"

enum {
    BASIC_ERROR = 0xC43A,
    BASIC_FINAL_MESSAGE = 0xC469, /* ERROR or BREAK, and the line number */
    BASIC_READY = 0xC474,
    BASIC_WAIT_LOOP = 0xD840,
    KERNAL_GETIN = 0xF1F5,
    KERNAL_CHRIN = 0xF20E,
    KERNAL_CHROUT = 0xF27A,
    VIC_MEMORY_POINTERS = 0x9005,
};

enum { CELL_LINE_NUMBER = 0x39, KEY_BUFFER_SIZE = 10 };
enum { CELL_WAIT_ADDRESS = 0x14, CELL_WAIT_MASK = 0x49, CELL_WAIT_INVERSION = 0x4A };

static PetsciiSet character_set(const Guest *guest) {
    enum { FONT_BITS = 0x0E, LOWER_CASE_FONT = 0x02 };
    return (bus_peek(guest->bus, VIC_MEMORY_POINTERS) & FONT_BITS) == LOWER_CASE_FONT
               ? PETSCII_LOWER_UPPER
               : PETSCII_UPPER_GRAPHICS;
}

static uint32_t decode(uint8_t code, PetsciiSet set) {
    return code == PETSCII_RETURN || code == PETSCII_SHIFT_RETURN ? '\n'
           : code == PETSCII_RIGHT || code == PETSCII_SHIFT_SPACE ? ' '
                                                                  : petscii_to_unicode(code, set);
}

static int encode(const Console *console, uint32_t character) {
    return petscii_from_unicode(character, character_set(console->guest));
}

static bool is_printable(uint8_t code) {
    return !petscii_is_control(code);
}

static unsigned running_line(const Console *console) {
    return guest_read16(console->guest, CELL_LINE_NUMBER);
}

static bool watch_output(void *context, Guest *guest) {
    Console *console = context;
    if (guest_read(guest, CELL_OUTPUT_DEVICE) == DEVICE_SCREEN) {
        /* A message is in capitals whatever the font. */
        PetsciiSet set =
            console->phase == CONSOLE_IN_MESSAGE ? PETSCII_UPPER_GRAPHICS : character_set(guest);
        console_print(console, decode(guest6502_cpu(guest)->a, set));
    }
    return false;
}

/* What the program has put into the keyboard buffer comes before the host's input. */
static int take_buffered_key(const Console *console) {
    Guest *guest = console->guest;
    uint8_t count = MIN(guest_read(guest, CELL_KEY_COUNT), KEY_BUFFER_SIZE);
    if (count == 0) {
        return CONSOLE_NO_KEY;
    }
    uint8_t key = guest_read(guest, CELL_KEY_BUFFER);
    for (uint16_t cell = CELL_KEY_BUFFER; cell + 1 < CELL_KEY_BUFFER + count; cell++) {
        guest_write(guest, cell, guest_read(guest, (uint16_t)(cell + 1)));
    }
    guest_write(guest, CELL_KEY_COUNT, (uint8_t)(count - 1));
    return key;
}

/* The screen editor leaves out trailing spaces. */
static void read_line(Console *console) {
    console_read_line(console);
    while (console->line_size > 1 && console->line[console->line_size - 2] == ' ') {
        console->line[--console->line_size - 1] = PETSCII_RETURN;
    }
}

static bool return_key(Guest *guest, uint8_t key) {
    enum { CYCLES_PER_KEY = 50 };
    guest6502_cpu(guest)->a = guest6502_test(guest, key);
    guest6502_set_flag(guest, M6502_CARRY, false);
    guest_tick(guest, CYCLES_PER_KEY);
    guest_return(guest);
    return true;
}

static bool reads_keyboard(const Console *console, Guest *guest) {
    return console->phase != CONSOLE_BOOTING &&
           guest_read(guest, CELL_INPUT_DEVICE) == DEVICE_KEYBOARD;
}

static bool watch_line_input(void *context, Guest *guest) {
    Console *console = context;
    if (!reads_keyboard(console, guest)) {
        return false;
    }
    if (console->line_taken == console->line_size) {
        read_line(console);
    }
    if (console->phase == CONSOLE_FINISHED) {
        return true;
    }
    uint8_t key = console->line[console->line_taken++];
    if (key == PETSCII_RETURN) {
        console_line_is_entered(console);
    }
    return return_key(guest, key);
}

static bool watch_key_input(void *context, Guest *guest) {
    Console *console = context;
    if (!reads_keyboard(console, guest)) {
        return false;
    }
    int key = console_look_for_key(console);
    return console->phase == CONSOLE_FINISHED ||
           return_key(guest, key == CONSOLE_NO_KEY ? 0 : (uint8_t)key);
}

/* WAIT on the count of the keyboard buffer is the usual way to await a key before GET. */
static bool watch_wait(void *context, Guest *guest) {
    Console *console = context;
    uint8_t count = guest_read(guest, CELL_KEY_COUNT);
    bool is_over =
        (count ^ guest_read(guest, CELL_WAIT_INVERSION)) & guest_read(guest, CELL_WAIT_MASK);
    if (guest_read16(guest, CELL_WAIT_ADDRESS) != CELL_KEY_COUNT || is_over ||
        count >= KEY_BUFFER_SIZE) {
        return false;
    }
    int key = console_read_key(console);
    if (key == CONSOLE_NO_KEY) {
        console_finish_for_lack_of_input(console);
        return true;
    }
    guest_write(guest, (uint16_t)(CELL_KEY_BUFFER + count), (uint8_t)key);
    guest_write(guest, CELL_KEY_COUNT, (uint8_t)(count + 1));
    return false;
}

static bool attach(Console *console) {
    Guest *guest = console->guest;
    return guest_watch(guest, BASIC_ERROR, console_watch_error, console) &&
           guest_watch(guest, BASIC_FINAL_MESSAGE, console_watch_break, console) &&
           guest_watch(guest, BASIC_READY, console_watch_ready, console) &&
           guest_watch(guest, BASIC_WAIT_LOOP, watch_wait, console) &&
           guest_watch(guest, KERNAL_GETIN, watch_key_input, console) &&
           guest_watch(guest, KERNAL_CHRIN, watch_line_input, console) &&
           guest_watch(guest, KERNAL_CHROUT, watch_output, console);
}

static bool serves(const ab_model *model) {
    return model == &vic20_type.model;
}

const ConsoleType cbm_console = {
    .serves = serves,
    .configure = cbm_console_configure,
    .attach = attach,
    .load = cbm_console_load,
    .encode = encode,
    .take_own_key = take_buffered_key,
    .is_printable = is_printable,
    .running_line = running_line,
};
