/* AMSDOS's variables, which lie where the original has them. */
#ifndef FIRMWARE_CPC_AMSDOS_WORKSPACE_H
#define FIRMWARE_CPC_AMSDOS_WORKSPACE_H

#include "firmware/cpc/os.h"

enum { DISC_DRIVES = 2, RECORD_SIZE = 128, RECORDS_IN_SECTOR = 4, SECTOR_SIZE = 512 };
enum { DISC_TRUE = 0xFF, END_OF_TEXT = 0x1A };

/* The driver's, at fixed addresses. It needs no IY, so loaders may call it with any. */
enum {
    DISC_DRIVE_HEADERS = 0xBE40, /* the addresses of drive A's */
    DISC_DRIVE_PARAMETERS = 0xBE42,
    DISC_MOTOR_ON_TICKS = 0xBE44,
    DISC_MOTOR_OFF_TICKS = 0xBE46,
    DISC_WRITE_OFF_TIME = 0xBE48, /* in 10 microseconds */
    DISC_SETTLE_TIME = 0xBE49,    /* in milliseconds */
    DISC_STEP_TIME = 0xBE4A,
    DISC_RESULT_COUNT = 0xBE4B,
    DISC_RESULT = 0xBE4C,
    DISC_WANTED = 0xBE53,   /* a place: the record to read or write */
    DISC_BUFFERED = 0xBE56, /* a place: the sector in the buffer */
    DISC_FRESH_COUNT = 0xBE59,
    DISC_FRESH = 0xBE5A, /* a place: the next of so many records that were never written */
    DISC_BUFFER_CHANGED = 0xBE5D,
    DISC_BUFFER_VALID = 0xBE5E,
    DISC_MOTOR_RUNS = 0xBE5F,
    DISC_RECORD_ADDRESS = 0xBE60,
    DISC_BUFFER_ADDRESS = 0xBE62,
    DISC_TRIES = 0xBE66,
    DISC_TICKER = 0xBE67,
    DISC_TICKER_EVENT = 0xBE6D,
    DISC_SECTOR = 0xBE74,
    DISC_COMMAND = 0xBE75,
    DISC_TRANSFER_ADDRESS = 0xBE76,
    DISC_QUIET = 0xBE78,
    DISC_WORKSPACE_ADDRESS = 0xBE7D,
    DISC_HOOK = 0xBE7F, /* a RET that every redirected CAS entry passes */
};

enum { PLACE_DRIVE, PLACE_TRACK, PLACE_INDEX };

/* The file system's, as offsets from IY. That is &A700 if no other ROM has taken memory first. */
enum {
    WORK_DEFAULT_DRIVE = 0,
    WORK_DEFAULT_USER = 1,
    WORK_DRIVE = 2, /* of the running command */
    WORK_DRIVE_HEADER = 3,
    WORK_LOGIN = 5,
    WORK_STACK = 6, /* where an error returns from */
    WORK_IN_FCB = 0x08,
    WORK_OUT_FCB = 0x2C,
    WORK_IN_STREAM = 0x50,
    WORK_OUT_STREAM = 0x9A,
    WORK_RECORD = 0xE4,
    WORK_NAME = WORK_RECORD,
    WORK_OTHER_NAME = 0xF4,
    WORK_TAPE_VECTORS = 0x164,
    WORK_FAR_ADDRESS = 0x18B,
    WORK_PARAMETERS = 0x190,
    WORK_HEADERS = 0x210,
    WORK_DIRECTORY_RECORD = 0x230,
    WORK_SECTOR = 0x2B0,
    WORK_SIZE = 0x500,
};

/* A drive's header, as in CP/M. */
enum {
    DPH_ENTRIES_IN_USE = 2,
    DPH_DIRECTORY_RECORD = 8,
    DPH_PARAMETERS = 10,
    DPH_CHECKSUMS = 12,
    DPH_ALLOCATION = 14,
    DPH_SIZE = 16,
};

/* A drive's parameters: CP/M's, then the controller's. Its checksums and allocation bits follow. */
enum {
    XDPB_TRACK_RECORDS = 0,
    XDPB_BLOCK_SHIFT = 2,
    XDPB_BLOCK_MASK = 3,
    XDPB_EXTENT_MASK = 4,
    XDPB_LAST_BLOCK = 5,
    XDPB_LAST_ENTRY = 7,
    XDPB_DIRECTORY_BLOCKS = 9,
    XDPB_CHECKSUM_COUNT = 11,
    XDPB_RESERVED_TRACKS = 13,
    XDPB_FIRST_SECTOR = 15,
    XDPB_SECTORS = 16,
    XDPB_GAP = 17,
    XDPB_FORMAT_GAP = 18,
    XDPB_FILLER = 19,
    XDPB_SIZE_CODE = 20,
    XDPB_SECTOR_RECORDS = 21,
    XDPB_TRACK = 22,
    XDPB_TRACK_KNOWN = 23,
    XDPB_FORMAT_FROZEN = 24,
    XDPB_CHECKSUMS = 25,
    XDPB_ALLOCATION = 41,
    XDPB_SPACING = 64,
};

/* A directory entry. */
enum {
    ENTRY_USER = 0,
    ENTRY_NAME = 1,
    ENTRY_EXTENSION = 9,
    ENTRY_READ_ONLY = ENTRY_EXTENSION,
    ENTRY_HIDDEN = 10,
    ENTRY_EXTENT = 12,
    ENTRY_RECORDS = 15,
    ENTRY_BLOCKS = 16,
    ENTRY_FLAG = 0x80,
    ENTRY_UNUSED = 0xE5, /* as the user */
    EXTENSION_SIZE = 3,
    ANY_EXTENT = 0xFF,
    NO_EXTENSION = 0xFF, /* in a name that was given without a dot */
};

/* A file control block. A parsed name is the first half of one. */
enum { FCB_DRIVE = 0, FCB_ENTRY = 1, FCB_NEXT_RECORD = 33, FCB_SIZE = 36, FCB_CLOSED = 0xFF };

/* An open file's buffer and header. */
enum {
    STREAM_MODE = 0,
    STREAM_BUFFER = 1,
    STREAM_POINTER = 3,
    STREAM_HEADER = 5,
    STREAM_TYPE = STREAM_HEADER + 18,
    STREAM_BUFFERED = STREAM_HEADER + 19,
    STREAM_ADDRESS = STREAM_HEADER + 21,
    STREAM_AT_START = STREAM_HEADER + 23,
    STREAM_LENGTH = STREAM_HEADER + 24,
    STREAM_ENTRY = STREAM_HEADER + 26,
    STREAM_FILE_LENGTH = STREAM_HEADER + 64, /* three bytes */
    STREAM_CHECKSUM = STREAM_HEADER + 67,
    STREAM_SIZE = STREAM_CHECKSUM + 2,
    HEADER_SUMMED = STREAM_CHECKSUM - STREAM_HEADER,
    STREAM_BUFFER_SIZE = 2048,
};

typedef enum StreamMode { STREAM_UNUSED, STREAM_BY_CHARACTER, STREAM_DIRECT } StreamMode;

static inline uint16_t work(const CpcOs *os, unsigned offset) {
    return (uint16_t)(os->cpu->iy + offset);
}

static inline uint16_t disc_parameters(CpcOs *os, unsigned drive) {
    return (uint16_t)(os_read16(os, DISC_DRIVE_PARAMETERS) + (drive ? XDPB_SPACING : 0));
}

static inline uint16_t disc_header(CpcOs *os, unsigned drive) {
    return (uint16_t)(os_read16(os, DISC_DRIVE_HEADERS) + (drive ? DPH_SIZE : 0));
}

static inline uint32_t disc_read24(CpcOs *os, unsigned address) {
    return os_read16(os, address) | (uint32_t)os_read(os, address + 2) << 16;
}

static inline void disc_write24(CpcOs *os, unsigned address, uint32_t value) {
    os_write16(os, address, value);
    os_write(os, address + 2, value >> 16);
}

#endif
