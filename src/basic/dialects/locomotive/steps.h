/* The core's steps. Their numbers are part of the state format: add new ones at the end. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_STEPS_H
#define BASIC_DIALECTS_LOCOMOTIVE_STEPS_H

#include "basic/engine.h"

enum {
    /* Where other parts go, with basic_goto. These four forget what is on the Z80's stack. */
    STEP_READY = BASIC_FIRST_DIALECT_STEP,
    STEP_EDIT_BUFFER, /* lets the user edit the input buffer, and takes it as a typed line */
    STEP_BREAK,       /* "Break in ...", after which CONT repeats the running statement */
    STEP_RUN_ON,      /* runs the program from the position at the cursor */
    STEP_RETURN,      /* just returns */

    LOCO_FIRST_IO_STEP = 160, /* up to BASIC_MAX_STEPS, for input, output and files */
};

#endif
