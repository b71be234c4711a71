#include "console/console.h"

#include <string.h>

#include "basic/text/listing.h"
#include "core/utf8.h"

enum { END_OF_INPUT = UTF8_INVALID + 1, CTRL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF };

/* A look for a key gives nothing once input has ended, since a program may only be looking. One
 * that has looked this often is taken to be waiting. */
enum { MOST_VAIN_LOOKS = 10000 };

static void finish(Console *console, ab_basic_status outcome) {
    console->phase = CONSOLE_FINISHED;
    console->outcome = outcome;
    guest_pause(console->guest);
}

void console_finish_for_lack_of_input(Console *console) {
    if (console->phase != CONSOLE_FINISHED) {
        error_set(&console->message, "line %u of the program waits for input, and there is no more",
                  console->type->running_line(console));
        finish(console, AB_BASIC_NO_INPUT);
    }
}

/* The screen's layout of the message becomes single spaces. */
static void add_to_message(Console *console, uint32_t code) {
    char *text = console->message.message;
    size_t length = strlen(text);
    char character = (char)(code > ' ' && code <= '~' ? code : ' ');
    bool is_repeated_space = character == ' ' && (length == 0 || text[length - 1] == ' ');
    if (!is_repeated_space && length + 1 < sizeof console->message.message) {
        text[length] = character;
        text[length + 1] = 0;
    }
}

static void write_character(const ab_basic_host *host, uint32_t character) {
    if (character >= 0x80) {
        ab_buffer text = {0};
        utf8_append(&text, character);
        host->write(host->host, ab_buffer_text(&text), text.size);
        ab_buffer_free(&text);
    } else if (character != 0) {
        host->write(host->host, &(char){(char)character}, 1);
    }
}

void console_print(Console *console, uint32_t character) {
    if (console->phase == CONSOLE_IN_MESSAGE) {
        add_to_message(console, character);
    } else if (console->phase == CONSOLE_IN_PROGRAM &&
               !(console->drops_next_newline && character == '\n')) {
        write_character(&console->host, character);
    }
    console->drops_next_newline = false;
}

static uint32_t read_character(Console *console) {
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
static uint32_t read_text(Console *console) {
    uint32_t character = read_character(console);
    if (character == (console->previous_input == '\r' ? '\n' : BYTE_ORDER_MARK)) {
        character = read_character(console);
    }
    console->previous_input = character;
    return character == '\r' ? '\n' : character;
}

int console_read_key(Console *console) {
    uint32_t character = read_text(console);
    if (character == '\n') {
        console->input_lines++;
        return CONSOLE_RETURN;
    }
    int code = console->type->encode(console, character == '\t' ? ' ' : character);
    if (code < 0 && character != END_OF_INPUT) {
        ab_error cause = {"it is not valid UTF-8"};
        if (character != UTF8_INVALID) {
            listing_fail_for_character(character, &cause);
        }
        error_set(&console->message, "line %zu of the input: %s", console->input_lines + 1,
                  cause.message);
        finish(console, AB_BASIC_BAD_INPUT);
    }
    return code < 0 ? CONSOLE_NO_KEY : code;
}

static int next_key(Console *console) {
    int key = console->type->take_own_key(console);
    return key == CONSOLE_NO_KEY ? console_read_key(console) : key;
}

int console_look_for_key(Console *console) {
    int key = next_key(console);
    if (key == CONSOLE_NO_KEY && ++console->vain_looks > MOST_VAIN_LOOKS) {
        console_finish_for_lack_of_input(console);
    }
    return key;
}

/* Returns the number of codes. */
static size_t read_typed_line(Console *console) {
    size_t size = 0;
    int key = next_key(console);
    for (; key != CONSOLE_NO_KEY && key != CONSOLE_RETURN; key = next_key(console)) {
        if (size + 1 == CONSOLE_LINE_SIZE) {
            error_set(&console->message, "line %zu of the input is too long",
                      console->input_lines + 1);
            finish(console, AB_BASIC_BAD_INPUT);
            break;
        }
        if (console->type->is_printable((uint8_t)key)) {
            console->line[size++] = (uint8_t)key;
        }
    }
    if (size == 0 && key == CONSOLE_NO_KEY) {
        console_finish_for_lack_of_input(console);
    }
    return size;
}

void console_read_line(Console *console) {
    static const uint8_t run[] = {'R', 'U', 'N'};
    size_t size = sizeof run;
    if (console->phase == CONSOLE_AT_PROMPT) {
        memcpy(console->line, run, size);
    } else {
        size = read_typed_line(console);
    }
    console->line[size] = CONSOLE_RETURN;
    console->line_size = size + 1;
    console->line_taken = 0;
}

void console_line_is_entered(Console *console) {
    console->drops_next_newline = console->host.input_is_echoed;
    if (console->phase == CONSOLE_AT_PROMPT) {
        console->phase = CONSOLE_IN_PROGRAM;
        console->drops_next_newline = true;
        console->started = guest_now(console->guest);
    }
}

static void begin_message(Console *console, ab_basic_status outcome) {
    if (console->phase == CONSOLE_IN_PROGRAM) {
        console->phase = CONSOLE_IN_MESSAGE;
        console->outcome = outcome;
    }
}

bool console_watch_error(void *context, Guest *guest) {
    (void)guest;
    begin_message(context, AB_BASIC_ERROR);
    return false;
}

bool console_watch_break(void *context, Guest *guest) {
    (void)guest;
    begin_message(context, AB_BASIC_ENDED);
    return false;
}

bool console_watch_ready(void *context, Guest *guest) {
    Console *console = context;
    switch (console->phase) {
    case CONSOLE_BOOTING:
        console->phase = CONSOLE_AT_PROMPT;
        guest_pause(guest);
        return true;
    case CONSOLE_AT_PROMPT: return false;
    case CONSOLE_IN_PROGRAM: finish(console, AB_BASIC_ENDED); return true;
    default: finish(console, console->outcome); return true;
    }
}
