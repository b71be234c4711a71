/* What the machines' consoles share. A console connects BASIC's keyboard input and screen output
 * to the host, by watching addresses that either firmware passes through. Output still reaches the
 * screen, because TAB, POS and commas go by its cursor. Input does not. */
#ifndef CONSOLE_CONSOLE_H
#define CONSOLE_CONSOLE_H

#include "achtbit/basic.h"
#include "guest/guest.h"

enum { CONSOLE_LINE_SIZE = 256, CONSOLE_NO_KEY = -1, CONSOLE_RETURN = '\r' };

typedef enum ConsolePhase {
    CONSOLE_BOOTING,
    CONSOLE_AT_PROMPT,
    CONSOLE_IN_PROGRAM,
    CONSOLE_IN_MESSAGE, /* BASIC is saying why the program ends */
    CONSOLE_FINISHED,
} ConsolePhase;

typedef struct Console {
    const struct ConsoleType *type;
    ab_machine *machine;
    Guest *guest;
    ab_basic_host host;
    ConsolePhase phase;
    ab_basic_status outcome; /* from CONSOLE_IN_MESSAGE on */
    ab_error message;

    uint8_t line[CONSOLE_LINE_SIZE]; /* in the machine's codes, ending in Return */
    size_t line_size;
    size_t line_taken;
    bool drops_next_newline;
    uint8_t control_code; /* the last one printed */
    uint8_t parameters_due;

    size_t input_lines; /* complete ones */
    uint32_t previous_input;
    bool input_ended;
    unsigned vain_looks;
    Cycle started;
} Console;

typedef struct ConsoleType {
    bool (*serves)(const ab_model *model);
    /* Sets the options that the file calls for. May be NULL. */
    bool (*configure)(ab_config *config, ab_bytes file, ab_error *error);
    /* Sets the watches. False if the guest has no room for them. */
    bool (*attach)(Console *console);
    /* At the prompt: puts the program into memory. */
    bool (*load)(Console *console, ab_bytes file, ab_error *error);
    /* The machine's code for a character, or a negative number. */
    int (*encode)(const Console *console, uint32_t character);
    /* Takes a key that the program has put back, or gives CONSOLE_NO_KEY. */
    int (*take_own_key)(const Console *console);
    /* Whether the line editor keeps the code in a line. */
    bool (*is_printable)(uint8_t code);
    unsigned (*running_line)(const Console *console);
} ConsoleType;

extern const ConsoleType cbm_console, cpc_console;

/* A character that BASIC prints, which belongs to the output or to the message; 0 for none. */
void console_print(Console *console, uint32_t character);

/* The three readers may finish the run, for bad input or for the lack of any. */

/* The next key of the host's input; CONSOLE_NO_KEY at its end. */
int console_read_key(Console *console);
/* For a program that only looks whether a key is there. */
int console_look_for_key(Console *console);
/* Fills `line` as the line editor would. At the prompt, the line is RUN. */
void console_read_line(Console *console);
/* To be called when BASIC has taken that line. */
void console_line_is_entered(Console *console);
void console_finish_for_lack_of_input(Console *console);

/* Watchers, whose context is the console. */

/* BASIC is about to report an error. */
bool console_watch_error(void *context, Guest *guest);
/* BASIC is about to say where it has stopped. */
bool console_watch_break(void *context, Guest *guest);
/* BASIC is about to print its prompt. The first time, this pauses the guest. */
bool console_watch_ready(void *context, Guest *guest);

#endif
