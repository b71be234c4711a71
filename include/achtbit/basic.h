/* A BASIC program as a Unix program, on either firmware: the host's input feeds INPUT and GET or
 * INKEY$, and its output gets what the program prints. The file is a listing or a tokenised
 * program.
 *
 *     ab_basic_configure(&config, file, &error);
 *     machine = ab_machine_create(&config, &error);      then insert disks, if any
 *     run = ab_basic_start(machine, file, &host, &error);
 *     while ((status = ab_basic_continue(run, AB_FOREVER)) == AB_BASIC_RUNNING) { ... }
 */
#ifndef ACHTBIT_BASIC_H
#define ACHTBIT_BASIC_H

#include "achtbit/machine.h"

typedef struct ab_basic_host {
    void *host;
    /* The next byte of UTF-8 input, or a negative number at its end. It may block. */
    int (*read)(void *host);
    /* UTF-8 text, whose only control code is the newline. */
    void (*write)(void *host, const char *text, size_t size);
    /* Set for a terminal, where the user's own Return has already ended the line. */
    bool input_is_echoed;
} ab_basic_host;

typedef enum ab_basic_status {
    AB_BASIC_RUNNING,
    AB_BASIC_ENDED,       /* at END, at STOP or after the last line */
    AB_BASIC_ERROR,       /* BASIC reported an error */
    AB_BASIC_NO_INPUT,    /* the program wants input, and there is no more */
    AB_BASIC_BAD_INPUT,   /* the input holds something that could not have been typed */
    AB_BASIC_UNSUPPORTED, /* a call into the original ROM that the built-in firmware lacks */
    AB_BASIC_JAMMED,      /* the processor locked up */
    AB_BASIC_LIMIT,       /* the cycle asked for is reached */
} ab_basic_status;

typedef struct ab_basic_run ab_basic_run;

/* The CPC 6128 for its tokenised programs, and for a listing with a keyword that only it has. Else
 * the VIC-20. */
const ab_model *ab_basic_guess_model(ab_bytes file);

/* `config->model` must be set. On a VIC-20 whose memory option is not set, sets it: the largest
 * memory for a listing, and for a tokenised program the largest that has BASIC at its address. */
bool ab_basic_configure(ab_config *config, ab_bytes file, ab_error *error);

/* Runs a new machine to its prompt, loads the program and enters RUN. Fails if the file is no
 * program or does not fit. From here on, run the machine only through ab_basic_continue. */
ab_basic_run *ab_basic_start(ab_machine *machine, ab_bytes file, const ab_basic_host *host,
                             ab_error *error);
/* Runs for up to a frame, and not beyond `until_cycle` since power-on. Every status but RUNNING and
 * LIMIT is final. */
ab_basic_status ab_basic_continue(ab_basic_run *run, uint64_t until_cycle);
/* One line for the user about the last status, such as "?SYNTAX ERROR IN 10". Empty while running
 * and after a plain end; "BREAK IN 10" after STOP. */
const char *ab_basic_message(const ab_basic_run *run);
/* Cycles since RUN. */
uint64_t ab_basic_cycles(const ab_basic_run *run);
/* The machine may still be looked at and its media exported, but it must not run again. */
void ab_basic_destroy(ab_basic_run *run);

#endif
