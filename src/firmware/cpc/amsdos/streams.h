/* What reading and writing a file have in common. */
#ifndef FIRMWARE_CPC_AMSDOS_STREAMS_H
#define FIRMWARE_CPC_AMSDOS_STREAMS_H

#include "firmware/cpc/amsdos/directory.h"
#include "firmware/cpc/amsdos/entries.h"
#include "media/amsdos.h"

/* Offsets from IY. */
typedef struct Stream {
    unsigned fcb;
    unsigned variables;
} Stream;

static inline bool stream_is_open(CpcOs *os, Stream stream) {
    return os_read(os, work(os, stream.fcb + FCB_DRIVE)) != FCB_CLOSED;
}

/* Takes the arguments of a call to open it, and selects the drive. The header is a text file's. */
void stream_begin_opening(CpcOs *os, Stream stream, uint16_t resume);
/* False unless the file is open and has not been used in the other mode. */
bool stream_takes_mode(CpcOs *os, Stream stream, StreamMode mode);
bool stream_is_protected(CpcOs *os, Stream stream);
/* Encrypts or decrypts the record at `address`, if the file is protected. */
void stream_apply_protection(CpcOs *os, Stream stream, unsigned address);

#endif
