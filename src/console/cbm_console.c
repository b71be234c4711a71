#include "console/cbm_console.h"

#include <string.h>

#include "basic/text/listing.h"
#include "core/utf8.h"
#include "firmware/cbm/cells.h"
#include "guest/guest6502.h"
#include "media/petscii.h"

/* The VIC-20's addresses. */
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
enum { END_OF_INPUT = UTF8_INVALID + 1, CTRL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF };

/* GET gives nothing once input has ended, since a program may only be looking. One that has looked
 * this often is taken to be waiting. */
enum { MOST_VAIN_GETS = 10000 };

static PetsciiSet character_set(const Guest *guest) {
    enum { FONT_BITS = 0x0E, LOWER_CASE_FONT = 0x02 };
    return (bus_peek(guest->bus, VIC_MEMORY_POINTERS) & FONT_BITS) == LOWER_CASE_FONT
               ? PETSCII_LOWER_UPPER
               : PETSCII_UPPER_GRAPHICS;
}

static bool finish(CbmConsole *console, Guest *guest, ab_basic_status outcome) {
    console->phase = CONSOLE_FINISHED;
    console->outcome = outcome;
    guest_pause(guest);
    return true;
}

static bool finish_for_lack_of_input(CbmConsole *console, Guest *guest) {
    error_set(&console->message, "line %u of the program waits for input, and there is no more",
              guest_read16(guest, CELL_LINE_NUMBER));
    return finish(console, guest, AB_BASIC_NO_INPUT);
}

/* The screen's layout of the message becomes single spaces. */
static void add_to_message(CbmConsole *console, uint8_t code) {
    char *text = console->message.message;
    size_t length = strlen(text);
    char character = (char)(code > ' ' && code <= 'Z' ? code : ' ');
    bool is_repeated_space = character == ' ' && (length == 0 || text[length - 1] == ' ');
    if (!is_repeated_space && length + 1 < sizeof console->message.message) {
        text[length] = character;
        text[length + 1] = 0;
    }
}

static void write_code(const CbmConsole *console, uint8_t code, PetsciiSet set) {
    const ab_basic_host *host = &console->host;
    uint32_t character = petscii_to_unicode(code, set);
    if (code == PETSCII_RETURN || code == PETSCII_SHIFT_RETURN) {
        character = '\n';
    } else if (code == PETSCII_RIGHT || code == PETSCII_SHIFT_SPACE) {
        character = ' ';
    }
    if (character >= 0x80) {
        ab_buffer text = {0};
        utf8_append(&text, character);
        host->write(host->host, ab_buffer_text(&text), text.size);
        ab_buffer_free(&text);
    } else if (character != 0) {
        host->write(host->host, &(char){(char)character}, 1);
    }
}

static bool watch_output(void *context, Guest *guest) {
    CbmConsole *console = context;
    uint8_t code = guest6502_cpu(guest)->a;
    if (guest_read(guest, CELL_OUTPUT_DEVICE) != DEVICE_SCREEN) {
        return false;
    }
    if (console->phase == CONSOLE_IN_MESSAGE) {
        add_to_message(console, code);
    } else if (console->phase == CONSOLE_IN_PROGRAM &&
               !(console->drops_next_return && code == PETSCII_RETURN)) {
        write_code(console, code, character_set(guest));
    }
    console->drops_next_return = false;
    return false;
}

static uint32_t read_character(CbmConsole *console) {
    uint8_t bytes[4];
    size_t size = 0;
    for (size_t wanted = 1; size < wanted && !console->input_ended;) {
        int byte = console->host.read(console->host.host);
        console->input_ended = byte < 0 || byte == CTRL_Z;
        if (!console->input_ended) {
            bytes[size++] = (uint8_t)byte;
            wanted = 1U + (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
        }
    }
    return size > 0 ? utf8_take(&(ab_bytes){bytes, size}) : END_OF_INPUT;
}

/* The next character, with any line end as a newline. */
static uint32_t read_text(CbmConsole *console) {
    uint32_t character = read_character(console);
    if (character == (console->previous_input == '\r' ? '\n' : BYTE_ORDER_MARK)) {
        character = read_character(console);
    }
    console->previous_input = character;
    return character == '\r' ? '\n' : character;
}

/* PETSCII_NONE at the end of the input, and after finishing the run for a bad character. */
static int read_key(CbmConsole *console, Guest *guest) {
    uint32_t character = read_text(console);
    if (character == '\n') {
        console->input_lines++;
        return PETSCII_RETURN;
    }
    int code = petscii_from_unicode(character == '\t' ? ' ' : character, character_set(guest));
    if (code == PETSCII_NONE && character != END_OF_INPUT) {
        ab_error cause = {"it is not valid UTF-8"};
        if (character != UTF8_INVALID) {
            listing_fail_for_character(character, &cause);
        }
        error_set(&console->message, "line %zu of the input: %s", console->input_lines + 1,
                  cause.message);
        finish(console, guest, AB_BASIC_BAD_INPUT);
    }
    return code;
}

/* What the program has put into the keyboard buffer comes before the host's input. */
static int take_buffered_key(Guest *guest) {
    uint8_t count = MIN(guest_read(guest, CELL_KEY_COUNT), KEY_BUFFER_SIZE);
    if (count == 0) {
        return PETSCII_NONE;
    }
    uint8_t key = guest_read(guest, CELL_KEY_BUFFER);
    for (uint16_t cell = CELL_KEY_BUFFER; cell + 1 < CELL_KEY_BUFFER + count; cell++) {
        guest_write(guest, cell, guest_read(guest, (uint16_t)(cell + 1)));
    }
    guest_write(guest, CELL_KEY_COUNT, (uint8_t)(count - 1));
    return key;
}

static int next_key(CbmConsole *console, Guest *guest) {
    int key = take_buffered_key(guest);
    return key == PETSCII_NONE ? read_key(console, guest) : key;
}

/* Gives the line as the screen editor would, without control codes and trailing spaces. */
static void read_line(CbmConsole *console, Guest *guest) {
    size_t size = 0;
    int key = next_key(console, guest);
    for (; key != PETSCII_NONE && key != PETSCII_RETURN; key = next_key(console, guest)) {
        if (size + 1 == CONSOLE_LINE_SIZE) {
            error_set(&console->message, "line %zu of the input is too long",
                      console->input_lines + 1);
            finish(console, guest, AB_BASIC_BAD_INPUT);
            return;
        }
        if (!petscii_is_control((uint8_t)key)) {
            console->line[size++] = (uint8_t)key;
        }
    }
    if (size == 0 && key == PETSCII_NONE && console->phase != CONSOLE_FINISHED) {
        finish_for_lack_of_input(console, guest);
    }
    while (size > 0 && console->line[size - 1] == ' ') {
        size--;
    }
    console->line[size] = PETSCII_RETURN;
    console->line_size = size + 1;
    console->line_taken = 0;
    console->drops_next_return = console->host.input_is_echoed;
}

static bool return_key(Guest *guest, uint8_t key) {
    enum { CYCLES_PER_KEY = 50 };
    guest6502_cpu(guest)->a = guest6502_test(guest, key);
    guest6502_set_flag(guest, M6502_CARRY, false);
    guest_tick(guest, CYCLES_PER_KEY);
    guest_return(guest);
    return true;
}

static bool reads_keyboard(const CbmConsole *console, Guest *guest) {
    return console->phase != CONSOLE_BOOTING &&
           guest_read(guest, CELL_INPUT_DEVICE) == DEVICE_KEYBOARD;
}

static bool watch_line_input(void *context, Guest *guest) {
    CbmConsole *console = context;
    if (!reads_keyboard(console, guest)) {
        return false;
    }
    if (console->line_taken == console->line_size) {
        read_line(console, guest);
    }
    if (console->phase == CONSOLE_FINISHED) {
        return true;
    }
    uint8_t key = console->line[console->line_taken++];
    if (console->phase == CONSOLE_AT_PROMPT && key == PETSCII_RETURN) {
        console->phase = CONSOLE_IN_PROGRAM;
        console->drops_next_return = true;
        console->started = guest_now(guest);
    }
    return return_key(guest, key);
}

static bool watch_key_input(void *context, Guest *guest) {
    CbmConsole *console = context;
    if (!reads_keyboard(console, guest)) {
        return false;
    }
    int key = next_key(console, guest);
    if (console->phase == CONSOLE_FINISHED) {
        return true;
    }
    if (key == PETSCII_NONE && ++console->vain_gets > MOST_VAIN_GETS) {
        return finish_for_lack_of_input(console, guest);
    }
    return return_key(guest, key == PETSCII_NONE ? 0 : (uint8_t)key);
}

/* WAIT on the count of the keyboard buffer is the usual way to await a key before GET. */
static bool watch_wait(void *context, Guest *guest) {
    CbmConsole *console = context;
    uint8_t count = guest_read(guest, CELL_KEY_COUNT);
    bool is_over =
        (count ^ guest_read(guest, CELL_WAIT_INVERSION)) & guest_read(guest, CELL_WAIT_MASK);
    if (guest_read16(guest, CELL_WAIT_ADDRESS) != CELL_KEY_COUNT || is_over ||
        count >= KEY_BUFFER_SIZE) {
        return false;
    }
    int key = read_key(console, guest);
    if (key == PETSCII_NONE) {
        return console->phase == CONSOLE_FINISHED || finish_for_lack_of_input(console, guest);
    }
    guest_write(guest, (uint16_t)(CELL_KEY_BUFFER + count), (uint8_t)key);
    guest_write(guest, CELL_KEY_COUNT, (uint8_t)(count + 1));
    return false;
}

static void begin_message(CbmConsole *console, ab_basic_status outcome) {
    if (console->phase == CONSOLE_IN_PROGRAM) {
        console->phase = CONSOLE_IN_MESSAGE;
        console->outcome = outcome;
    }
}

static bool watch_error(void *context, Guest *guest) {
    (void)guest;
    begin_message(context, AB_BASIC_ERROR);
    return false;
}

static bool watch_break(void *context, Guest *guest) {
    (void)guest;
    begin_message(context, AB_BASIC_ENDED);
    return false;
}

static bool watch_ready(void *context, Guest *guest) {
    CbmConsole *console = context;
    switch (console->phase) {
    case CONSOLE_BOOTING:
        console->phase = CONSOLE_AT_PROMPT;
        guest_pause(guest);
        return true;
    case CONSOLE_AT_PROMPT: return false;
    case CONSOLE_IN_PROGRAM: return finish(console, guest, AB_BASIC_ENDED);
    default: return finish(console, guest, console->outcome);
    }
}

bool cbm_console_attach(CbmConsole *console, Guest *guest, const ab_basic_host *host) {
    *console = (CbmConsole){.host = *host};
    return guest_watch(guest, BASIC_ERROR, watch_error, console) &&
           guest_watch(guest, BASIC_FINAL_MESSAGE, watch_break, console) &&
           guest_watch(guest, BASIC_READY, watch_ready, console) &&
           guest_watch(guest, BASIC_WAIT_LOOP, watch_wait, console) &&
           guest_watch(guest, KERNAL_GETIN, watch_key_input, console) &&
           guest_watch(guest, KERNAL_CHRIN, watch_line_input, console) &&
           guest_watch(guest, KERNAL_CHROUT, watch_output, console);
}

void cbm_console_run(CbmConsole *console) {
    static const uint8_t command[] = {'R', 'U', 'N', PETSCII_RETURN};
    memcpy(console->line, command, sizeof command);
    console->line_size = sizeof command;
}
