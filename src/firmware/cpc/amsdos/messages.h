/* AMSDOS's messages and errors. */
#ifndef FIRMWARE_CPC_AMSDOS_MESSAGES_H
#define FIRMWARE_CPC_AMSDOS_MESSAGES_H

#include "firmware/cpc/amsdos/steps.h"

/* The numbers are part of the state format. */
typedef enum DiscMessage {
    /* In the order of their error codes. */
    MESSAGE_BAD_COMMAND,
    MESSAGE_ALREADY_EXISTS,
    MESSAGE_NOT_FOUND,
    MESSAGE_DIRECTORY_FULL,
    MESSAGE_DISC_FULL,
    MESSAGE_DISC_CHANGED,
    MESSAGE_READ_ONLY,

    MESSAGE_DISC_MISSING,
    MESSAGE_WRITE_PROTECTED,
    MESSAGE_READ_FAIL,
    MESSAGE_WRITE_FAIL,
    MESSAGE_SEEK_FAIL,
    MESSAGE_NO_BOOT_SECTOR,
    MESSAGE_NO_CPM,
    MESSAGE_QUESTION,
    MESSAGE_TITLE,
    MESSAGE_NAME,
    MESSAGE_NAME_AND_SIZE,
    MESSAGE_GAP,
    MESSAGE_NEW_LINE,
    MESSAGE_FREE,
    MESSAGE_COUNT,
} DiscMessage;

enum { ANSWER_RETRY = 'R', ANSWER_IGNORE = 'I', ANSWER_CANCEL = 'C' };

enum {
    ERROR_WRONG_STATE = 0x0E,
    ERROR_END_OF_FILE = 0x0F,
    ERROR_OF_FIRST_MESSAGE = 0x10,
    ERROR_REPORTED = 0x80,
};

/* `value` is the number that the message shows, or the address of the name. Keeps BC, DE and HL. */
void disc_say(CpcOs *os, DiscMessage message, unsigned drive, unsigned value, uint16_t resume);
/* Adds "Retry, Ignore or Cancel?", and leaves the answer in A. Keeps BC, DE and HL. */
void disc_ask(CpcOs *os, DiscMessage message, unsigned drive, uint16_t resume);

/* Starts a command: from now on a failure returns to what is on top of the stack. */
void disc_begin_command(CpcOs *os);
/* These end the command. */
void disc_succeed(CpcOs *os);
void disc_fail(CpcOs *os, uint8_t error);
void disc_fail_saying(CpcOs *os, DiscMessage message, unsigned name);

#endif
