/* Commodore's standard tape format.
 *
 * Waves are short, medium or long. A byte is long-medium, then eight bits from the lowest and odd
 * parity; 0 is short-medium and 1 medium-short. A block is a leader of short waves and two copies
 * of: a countdown of nine bytes, the data, and their exclusive or.
 *
 * A file is a header block of 192 bytes, then a program in one block or data in blocks of 192. */
#ifndef MEDIA_CBM_TAPE_H
#define MEDIA_CBM_TAPE_H

#include "media/tape.h"

/* The first byte of a 192-byte block. */
typedef enum CbmTapeType {
    CBM_TAPE_MOVABLE_PROGRAM = 1,
    CBM_TAPE_DATA_BLOCK,
    CBM_TAPE_FIXED_PROGRAM,
    CBM_TAPE_DATA_FILE,
    CBM_TAPE_END_MARK,
} CbmTapeType;

/* Offsets in a header. */
enum {
    CBM_TAPE_TYPE = 0,
    CBM_TAPE_START = 1,
    CBM_TAPE_END = 3,
    CBM_TAPE_NAME = 5,
    CBM_TAPE_HEADER_SIZE = 192,
};

/* The waves that the KERNAL writes before a header, and before any other block. */
enum { CBM_TAPE_LONG_LEADER = 27136, CBM_TAPE_SHORT_LEADER = 5376 };

static inline bool cbm_tape_is_program(unsigned type) {
    return type == CBM_TAPE_MOVABLE_PROGRAM || type == CBM_TAPE_FIXED_PROGRAM;
}

static inline bool cbm_tape_is_header(unsigned type) {
    return cbm_tape_is_program(type) || type == CBM_TAPE_DATA_FILE || type == CBM_TAPE_END_MARK;
}

/* Fills a header. The name is padded with spaces, or cut. */
void cbm_tape_make_header(uint8_t header[CBM_TAPE_HEADER_SIZE], CbmTapeType type, uint16_t start,
                          uint16_t end, ab_bytes name);
void cbm_tape_write_block(Tape *tape, ab_bytes data, unsigned leader);

/* Start from all zeros; free `data` after the last use. */
typedef struct CbmTapeBlock {
    ab_buffer data;
    bool unreadable; /* a byte is bad in both copies */
    bool bad_checksum;
    bool repeated; /* the second copy is there to its end */
} CbmTapeBlock;

/* Reads the next block, at whatever speed its leader has, and mends one copy from the other. The
 * cursor stops right after the block's last byte. False at the end of the tape. */
bool cbm_tape_read_block(const Tape *tape, TapeCursor *cursor, CbmTapeBlock *block);

#endif
