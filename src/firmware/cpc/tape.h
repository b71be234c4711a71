/* The cassette manager: files (tape_files.h), their messages (tape_messages.c), and records as
 * signals on the 8255's lines (tape_signals.c). media/cpc_records.h describes a record. */
#ifndef FIRMWARE_CPC_TAPE_H
#define FIRMWARE_CPC_TAPE_H

#include "firmware/cpc/os.h"

enum {
    TAPE_FILE_STEPS = OS_TAPE_STEPS,
    TAPE_INPUT_STEPS = OS_TAPE_STEPS + 8,
    TAPE_OUTPUT_STEPS = OS_TAPE_STEPS + 32,
    TAPE_MESSAGE_STEPS = OS_TAPE_STEPS + 48,
    TAPE_SIGNAL_STEPS = OS_TAPE_STEPS + 64,
};

/* The variables, as offsets for tape_cell. */
enum {
    TAPE_QUIET = 0,
    TAPE_LINE_IS_OPEN = 1, /* the last message has not ended its line */
    TAPE_IN = 0x02,        /* a file */
    TAPE_OUT = 0x47,
    TAPE_HEADER_READ = 0x8C,
    TAPE_KEYS_DOWN = 0xCC, /* what the user was last asked to press */
    TAPE_SYNC = 0xCD,
    TAPE_LEADER_SPAN = 0xCE,
    TAPE_SIGNAL_FLAGS = 0xD0,
    TAPE_PRECOMPENSATION = 0xD1, /* this and the next in units of 4 microseconds */
    TAPE_ZERO_SPAN = 0xD2,
    TAPE_CRC = 0xD3,
};

enum { TAPE_FILE_STATE = 0, TAPE_FILE_BUFFER = 1, TAPE_FILE_POINTER = 3, TAPE_FILE_HEADER = 5 };

enum {
    TAPE_HEADER_BLOCK = 16,
    TAPE_HEADER_IS_LAST = 17,
    TAPE_HEADER_TYPE = 18,
    TAPE_HEADER_BLOCK_SIZE = 19,
    TAPE_HEADER_ADDRESS = 21,
    TAPE_HEADER_IS_FIRST = 23,
    TAPE_HEADER_LENGTH = 24,
    TAPE_HEADER_ENTRY = 26,
    TAPE_HEADER_SIZE = 64,
};

/* What A holds when a call clears the carry. From 1 on they are shown as letters. */
enum { TAPE_ESCAPE, TAPE_BAD_TIMING, TAPE_BAD_CRC, TAPE_DIFFERS, TAPE_BLOCK_TOO_LONG };

static inline uint16_t tape_cell(const CpcOs *os, unsigned offset) {
    return (uint16_t)(os_cell(os, 0xB800, 0xB118) + offset);
}

static inline void tape_fail(CpcOs *os, uint8_t error) {
    os->cpu->a = error;
    os->cpu->f = error == TAPE_ESCAPE ? Z80_ZERO | Z80_SUBTRACT : 0;
}

/* tape_signals.c */

enum {
    /* Like CAS READ, but stores nothing. */
    TAPE_SKIP_RECORD = TAPE_SIGNAL_STEPS,
    /* Lets the tape run for DE times 13 milliseconds. ESC clears the carry. Keeps BC and HL. */
    TAPE_DELAY,
};

void tape_install_signals(CpcOs *os);

/* tape_messages.c */

/* The numbers are part of the state format. */
typedef enum TapeMessage {
    TAPE_SAY_PRESS_PLAY,
    TAPE_SAY_PRESS_RECORD,
    TAPE_SAY_FOUND,
    TAPE_SAY_LOADING,
    TAPE_SAY_SAVING,
    TAPE_SAY_BLOCK,
    TAPE_SAY_OK,
    TAPE_SAY_END_OF_LINE,
    /* These are shown even if messages are off. */
    TAPE_SAY_READ_ERROR,
    TAPE_SAY_WRITE_ERROR,
    TAPE_SAY_REWIND,
    TAPE_MESSAGE_COUNT,
} TapeMessage;

/* `value` is the address of a header, or an error. Keeps no registers. */
void tape_say(CpcOs *os, TapeMessage message, unsigned value, unsigned resume_step);
/* Adds a wait for a key. The carry is then clear if it was ESC. */
void tape_prompt(CpcOs *os, TapeMessage message, unsigned resume_step);
void tape_install_messages(CpcOs *os);

#endif
