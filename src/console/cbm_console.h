/* Connects a Commodore's keyboard input and screen output to the host, by watching the documented
 * addresses that either firmware passes through. Output still reaches the screen, because TAB, POS
 * and commas go by its cursor. Input does not. */
#ifndef CONSOLE_CBM_CONSOLE_H
#define CONSOLE_CBM_CONSOLE_H

#include "achtbit/basic.h"
#include "guest/guest.h"

enum { CONSOLE_LINE_SIZE = 256 };

typedef enum ConsolePhase {
    CONSOLE_BOOTING,
    CONSOLE_AT_PROMPT,
    CONSOLE_IN_PROGRAM,
    CONSOLE_IN_MESSAGE, /* BASIC is saying why the program ends */
    CONSOLE_FINISHED,
} ConsolePhase;

typedef struct CbmConsole {
    ab_basic_host host;
    ConsolePhase phase;
    ab_basic_status outcome; /* from CONSOLE_IN_MESSAGE on */
    ab_error message;

    uint8_t line[CONSOLE_LINE_SIZE]; /* PETSCII for CHRIN, ending in Return */
    size_t line_size;
    size_t line_taken;
    bool drops_next_return;

    size_t input_lines; /* complete ones */
    uint32_t previous_input;
    bool input_ended;
    unsigned vain_gets;
    Cycle started;
} CbmConsole;

/* Pauses the guest when BASIC first comes to its prompt. False if the guest has no room for more
 * watches. */
bool cbm_console_attach(CbmConsole *console, Guest *guest, const ab_basic_host *host);
/* At the prompt: enters RUN. */
void cbm_console_run(CbmConsole *console);

#endif
