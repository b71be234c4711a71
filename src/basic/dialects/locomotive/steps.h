/* The core's steps. Their numbers are part of the state format: add new ones at the end. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_STEPS_H
#define BASIC_DIALECTS_LOCOMOTIVE_STEPS_H

#include "basic/engine.h"

enum {
    /* Where other parts go, with basic_goto. The first four forget what is on the Z80's stack. */
    STEP_READY = BASIC_FIRST_DIALECT_STEP,
    STEP_EDIT_BUFFER, /* lets the user edit the input buffer, and takes it as a typed line */
    STEP_BREAK,       /* "Break in ...", after which CONT repeats the running statement */
    STEP_RUN_ON,      /* runs the program from the end of a statement or line at the cursor */
    STEP_STATEMENT,   /* runs the one behind the cursor, after any event that is due */
    STEP_RETURN,      /* just returns */

    /* The others are the core's own. */
    STEP_START,
    STEP_ROMS_STARTED,
    STEP_START_IO,
    STEP_NEW,
    STEP_GREET,
    STEP_PROMPT,
    STEP_LINE_TYPED,
    STEP_LINE_EDITED,
    STEP_TAKE_LINE,
    STEP_RUN_STATEMENT,
    STEP_STATEMENT_DONE,
    STEP_INPUT_ENDED,
    STEP_OUTPUT_ENDED,
    STEP_ARGUMENT_READ,
    STEP_PUSHED_CALL,
    STEP_TEXT_WRITTEN,
    STEP_CLEAR,
    STEP_RESET_RUN,
    STEP_CLOSE_BRACKET,
    STEP_POINTER_READ,
    STEP_SIGNED_OPERAND,
    STEP_SUBSCRIPT_READ,
    STEP_DIMENSIONED,
    STEP_LET_VARIABLE_READ,
    STEP_LET_VALUE_READ,
    STEP_MID_VARIABLE_READ,
    STEP_PARAMETER_READ,
    STEP_FUNCTION_EVALUATED,
    STEP_EXTREME_READ,
    STEP_ROUND_VALUE_READ,
    STEP_INSTR_FIRST_READ,
    STEP_SEED_PROMPTED,
    STEP_SEED_TYPED,
    STEP_SEED_ECHOED,
    STEP_TIME_READ,
    STEP_IF_CONDITION_READ,
    STEP_FOR_START_READ,
    STEP_FOR_LIMIT_READ,
    STEP_FOR_STEP_READ,
    STEP_WHILE_CONDITION_READ,
    STEP_READ_VARIABLE_READ,
    STEP_UNHANDLED_ERROR,
    STEP_ERROR_MESSAGE,
    STEP_BREAK_MESSAGE,
    STEP_BREAK_TEXT,
    STEP_WARN,
    STEP_WARNING_STREAM_SELECTED,
    STEP_WARNED,
    STEP_INIT_EVENTS,
    STEP_EVENTS_POLLED,
    STEP_NEXT_EVENT,
    STEP_EVENT_FOUND,
    STEP_HANDLER_EVENT,
    STEP_BREAK_EVENT,
    STEP_CALL_BREAK_HANDLER,
    STEP_KEY_DROPPED,
    STEP_BREAK_PAUSED,
    STEP_BREAK_POLLED,
    STEP_POLL_PAUSED,
    STEP_SOUND_HELD,
    STEP_PAUSE_KEY_READ,
    STEP_PAUSE_OVER,
    STEP_REMAIN_READ,
    STEP_COMMAND_FOUND,
    STEP_CALL_PARAMETER_READ,
    STEP_CALLED,
    STEP_INP,
    STEP_OUT,
    STEP_OUT_DONE,
    STEP_WAIT,
    STEP_PATCHED_MATHS_DONE,
    STEP_RAISE_FOR_MACHINE_CODE,
    STEP_RUN_FOR_MACHINE_CODE,
    STEP_RUN_FROM_DE,
    STEP_TAKE_LINE_AT_HL,
    STEP_TAKE_MEMORY,

    LOCO_FIRST_IO_STEP = 160, /* up to BASIC_MAX_STEPS, for input, output and files */
};

#endif
