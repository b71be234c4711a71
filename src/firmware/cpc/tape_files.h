/* What reading and writing files on tape share. `file` is TAPE_IN or TAPE_OUT. Each block of a file
 * is a header record and a data record. */
#ifndef FIRMWARE_CPC_TAPE_FILES_H
#define FIRMWARE_CPC_TAPE_FILES_H

#include "firmware/cpc/tape.h"
#include "media/amsdos.h"
#include "media/cpc_records.h"

enum { BLOCK_SIZE = 2048, WRONG_STATE = 0x0E, END_OF_FILE = 0x0F };
enum { CHARACTER_TIME = 100, BYTE_COPY_TIME = 6 };

typedef enum TapeFileState {
    FILE_CLOSED,
    FILE_OPEN,
    FILE_DIRECT,
    FILE_ESCAPED,
    FILE_CATALOGUING,
    FILE_BY_CHARACTER
} TapeFileState;

bool tape_is_in_state(CpcOs *os, unsigned file, TapeFileState state);
/* Fails the call unless the file is in `from`, or is open and in `to` already. */
bool tape_enters_state(CpcOs *os, unsigned file, TapeFileState from, TapeFileState to);
uint16_t tape_field(const CpcOs *os, unsigned file, unsigned offset);
uint16_t tape_buffer(CpcOs *os, unsigned file);
void tape_set_buffer(CpcOs *os, unsigned file, unsigned address);
unsigned tape_buffered(CpcOs *os, unsigned file);
void tape_add_to_word(CpcOs *os, unsigned address, int amount);
void tape_succeed(CpcOs *os);
bool tape_open(CpcOs *os, unsigned file);
/* The later models leave nothing of a file that went through the buffer. */
void tape_abandon(CpcOs *os, unsigned file);
/* Goes on with the carry clear after ESC. */
void tape_start(CpcOs *os, unsigned file, unsigned resume_step);
/* After a step of a block. An error is shown, and then the block is tried again at `retry_step`. */
bool tape_has_failed(CpcOs *os, unsigned file, unsigned retry_step);
void tape_move_record(CpcOs *os, uint16_t routine, uint8_t sync, uint16_t address, unsigned size,
                      unsigned resume_step);
void tape_end_block(CpcOs *os, unsigned file);
/* Returns the caller's A, and keeps the result in A and F. */
uint8_t tape_restore_registers(CpcOs *os);

void tape_install_input(CpcOs *os);
void tape_install_output(CpcOs *os);

#endif
