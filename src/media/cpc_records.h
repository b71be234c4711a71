/* The records that a CPC's firmware writes on tape, at any speed. Times count its 4 MHz.
 *
 * A bit is two equal spans, twice as long for a 1. A record is a leader of 1s, a 0, a sync byte,
 * segments of 256 bytes with a CRC each, and 32 more 1s. A block of a file is a header record and a
 * data record. */
#ifndef MEDIA_CPC_RECORDS_H
#define MEDIA_CPC_RECORDS_H

#include "media/tape.h"

enum {
    CPC_TAPE_SECOND = 4000000,
    /* The firmware lets the motor run for two seconds before it listens. */
    CPC_TAPE_LEAD_IN = 3 * CPC_TAPE_SECOND,
    CPC_HEADER_SYNC = 0x2C,
    CPC_DATA_SYNC = 0x16,
    CPC_TRAILER_SIZE = 4,
    CPC_TAPE_NAME_SIZE = 16,
};

typedef struct CpcRecord {
    uint32_t leader_spans;
    Cycle one_span;
    ab_buffer bytes; /* the sync byte, and the sound segments with their CRCs */
} CpcRecord;

/* Passes the next record that has a sound segment, reusing `record->bytes`. False if none is left
 * before `end`, a cursor's place. */
bool cpc_record_next(const Tape *tape, TapeCursor *cursor, uint32_t end, CpcRecord *record);
/* Writes a record at 2000 baud, and the gap that follows it. */
void cpc_record_write(TapeWriter *writer, uint8_t sync, ab_bytes content);

typedef struct CpcBlockHeader {
    uint8_t name[CPC_TAPE_NAME_SIZE]; /* padded with zeros */
    uint8_t type;                     /* as in an AMSDOS header */
    uint16_t size;                    /* of this block */
    uint16_t address;
    uint16_t entry;
    bool is_first;
} CpcBlockHeader;

/* False if the record is no header. */
bool cpc_record_header(const CpcRecord *record, CpcBlockHeader *header);

#endif
