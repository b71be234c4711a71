#include "media/gcr.h"

#include <string.h>

enum {
    SYNC_SIZE = 5,
    HEADER_GAP = 9,
    GAP_BYTE = 0x55,
    HEADER_MARK = 0x08,
    DATA_MARK = 0x07,
    HEADER_PADDING = 0x0F,
    DATA_SIZE = 1 + CBM_BLOCK_SIZE + 3, /* with the mark, the checksum and two zeros */
    DATA_CHECKSUM = 1 + CBM_BLOCK_SIZE,
    MOST_SECTORS = 21,
    CODE_BITS = 5,
    /* Formatting steps on while the disk turns, so each track starts this much later than the last.
     */
    SKEW_PERCENT = 37,
};

enum {
    MARK,
    HEADER_CHECKSUM,
    HEADER_SECTOR,
    HEADER_TRACK,
    HEADER_ID2,
    HEADER_ID1,
    HEADER_SIZE = 8
};

enum { SECTOR_SIZE = 2 * SYNC_SIZE + HEADER_GAP + (HEADER_SIZE + DATA_SIZE) * CODE_BITS / 4 };

static const uint8_t codes[16] = {0x0A, 0x0B, 0x12, 0x13, 0x0E, 0x0F, 0x16, 0x17,
                                  0x09, 0x19, 0x1A, 0x1B, 0x0D, 0x1D, 0x1E, 0x15};

unsigned gcr_speed_of_track(unsigned track) {
    return track <= 17 ? 3 : track <= 24 ? 2 : track <= 30 ? 1 : 0;
}

size_t gcr_track_size(unsigned speed) {
    static const uint16_t sizes[GCR_SPEEDS] = {6250, 6666, 7142, 7692};
    return sizes[speed];
}

static uint8_t checksum(const uint8_t *bytes, size_t size) {
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum ^= bytes[i];
    }
    return sum;
}

static uint8_t header_checksum(const uint8_t *header) {
    return checksum(header + HEADER_SECTOR, HEADER_ID1 + 1 - HEADER_SECTOR);
}

typedef struct Writer {
    uint8_t *track;
    size_t size;
    size_t position;
} Writer;

static void put(Writer *writer, uint8_t byte) {
    writer->track[writer->position++ % writer->size] = byte;
}

/* `size` is a multiple of four. */
static void put_field(Writer *writer, bool has_sync, const uint8_t *bytes, size_t size) {
    for (unsigned i = 0; i < SYNC_SIZE; i++) {
        put(writer, has_sync ? 0xFF : GAP_BYTE);
    }
    for (size_t group = 0; group < size; group += 4) {
        uint64_t bits = 0;
        for (size_t i = group; i < group + 4; i++) {
            bits = (bits << CODE_BITS | codes[bytes[i] >> 4]) << CODE_BITS | codes[bytes[i] & 0x0F];
        }
        for (unsigned left = CODE_BITS; left-- > 0;) {
            put(writer, (uint8_t)(bits >> 8 * left));
        }
    }
}

static uint8_t spoilt_if(bool condition, uint8_t byte) {
    return condition ? (uint8_t)~byte : byte;
}

static void put_sector(Writer *writer, const CbmDisk *disk, CbmBlock block, const uint8_t *id) {
    DosCode fault = cbm_disk_check(disk, block).code;
    bool has_sync = fault != DOS_NO_SYNC;
    uint8_t header[HEADER_SIZE] = {spoilt_if(fault == DOS_NO_HEADER, HEADER_MARK),
                                   0,
                                   block.sector,
                                   block.track,
                                   id[1],
                                   spoilt_if(fault == DOS_ID_MISMATCH, id[0]),
                                   HEADER_PADDING,
                                   HEADER_PADDING};
    header[HEADER_CHECKSUM] = spoilt_if(fault == DOS_BAD_HEADER, header_checksum(header));
    put_field(writer, has_sync, header, sizeof header);
    writer->position += HEADER_GAP;

    uint8_t data[DATA_SIZE] = {fault == DOS_NO_DATA ? 0 : DATA_MARK};
    memcpy(data + 1, cbm_disk_block(disk, block), CBM_BLOCK_SIZE);
    data[DATA_CHECKSUM] = spoilt_if(fault == DOS_BAD_CHECKSUM, checksum(data + 1, CBM_BLOCK_SIZE));
    put_field(writer, has_sync, data, sizeof data);
}

void gcr_encode_track(const CbmDisk *disk, unsigned number, const uint8_t id[CBM_DISK_ID_SIZE],
                      uint8_t *track, size_t size) {
    unsigned sectors = cbm_disk_sectors(disk, number);
    memset(track, GAP_BYTE, size);
    Writer writer = {track, size, size * (number * SKEW_PERCENT % 100) / 100};
    for (unsigned sector = 0; sector < sectors; sector++) {
        put_sector(&writer, disk, (CbmBlock){(uint8_t)number, (uint8_t)sector}, id);
        writer.position += size / sectors - SECTOR_SIZE;
    }
}

/* `position` counts bits, and goes on counting round the ring. */
typedef struct Reader {
    ab_bytes track;
    size_t position;
} Reader;

static unsigned bit_at(const Reader *reader) {
    return reader->track.data[reader->position / 8 % reader->track.size] >>
               (7 - reader->position % 8) &
           1;
}

/* Stops at the first bit after a sync mark. False if there is none before `end`. */
static bool find_sync(Reader *reader, size_t end) {
    for (unsigned ones = 0; reader->position < end; reader->position++) {
        if (bit_at(reader)) {
            ones++;
        } else if (ones >= GCR_SYNC_BITS) {
            return true;
        } else {
            ones = 0;
        }
    }
    return false;
}

static unsigned take_nibble(Reader *reader) {
    unsigned code = 0;
    for (unsigned i = 0; i < CODE_BITS; i++, reader->position++) {
        code = code << 1 | bit_at(reader);
    }
    const uint8_t *found = memchr(codes, (int)code, sizeof codes);
    return found ? (unsigned)(found - codes) : 0;
}

static void read_field(Reader reader, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        unsigned high = take_nibble(&reader);
        bytes[i] = (uint8_t)(high << 4 | take_nibble(&reader));
    }
}

/* Goes round twice, since a sync mark may lie across the start. */
static bool find_header(Reader *reader, uint8_t header[HEADER_SIZE]) {
    while (find_sync(reader, reader->track.size * 8 * 2)) {
        read_field(*reader, header, HEADER_SIZE);
        if (header[MARK] == HEADER_MARK) {
            return true;
        }
    }
    return false;
}

bool gcr_has_sector_of(ab_bytes track, unsigned number) {
    Reader reader = {track, 0};
    for (uint8_t header[HEADER_SIZE]; find_header(&reader, header);) {
        if (header[HEADER_TRACK] == number && header[HEADER_CHECKSUM] == header_checksum(header)) {
            return true;
        }
    }
    return false;
}

static DosCode read_data(Reader reader, CbmDisk *disk, CbmBlock block) {
    uint8_t data[DATA_SIZE];
    find_sync(&reader, reader.position + reader.track.size * 8 + 1);
    read_field(reader, data, sizeof data);
    if (data[MARK] != DATA_MARK) {
        return DOS_NO_DATA;
    }
    memcpy(cbm_disk_block_for_writing(disk, block), data + 1, CBM_BLOCK_SIZE);
    return data[DATA_CHECKSUM] == checksum(data + 1, CBM_BLOCK_SIZE) ? DOS_OK : DOS_BAD_CHECKSUM;
}

/* A single sector without sync marks cannot be told from one without a header. */
static DosCode settled_error(DosCode before, DosCode found) {
    return before == DOS_NO_SYNC && found == DOS_NO_HEADER ? before : found;
}

bool gcr_decode_track(ab_bytes track, unsigned number, const uint8_t id[CBM_DISK_ID_SIZE],
                      CbmDisk *disk) {
    unsigned sectors = cbm_disk_sectors(disk, number);
    Reader reader = {track, 0};
    DosCode absent = find_sync(&reader, track.size * 8 * 2) ? DOS_NO_HEADER : DOS_NO_SYNC;
    DosCode before[MOST_SECTORS];
    DosCode found[MOST_SECTORS];
    for (unsigned sector = 0; sector < sectors; sector++) {
        before[sector] = cbm_disk_check(disk, (CbmBlock){(uint8_t)number, (uint8_t)sector}).code;
        found[sector] = absent;
    }
    bool fits = true;
    reader.position = 0;
    for (uint8_t header[HEADER_SIZE]; find_header(&reader, header);) {
        CbmBlock block = {header[HEADER_TRACK], header[HEADER_SECTOR]};
        if (block.track != number || block.sector >= sectors) {
            fits = false;
        } else if (found[block.sector] == absent) {
            DosCode code = read_data(reader, disk, block);
            bool keeps_wrong_id =
                before[block.sector] == DOS_ID_MISMATCH && (header[HEADER_ID1] ^ id[0]) == 0xFF;
            found[block.sector] = header[HEADER_CHECKSUM] != header_checksum(header)
                                      ? DOS_BAD_HEADER
                                  : keeps_wrong_id ? DOS_ID_MISMATCH
                                                   : code;
        }
    }
    for (unsigned sector = 0; sector < sectors; sector++) {
        DosCode code = settled_error(before[sector], found[sector]);
        cbm_disk_set_error(disk, (CbmBlock){(uint8_t)number, (uint8_t)sector}, code);
        fits = fits && (code == DOS_OK || code == before[sector]);
    }
    return fits;
}
