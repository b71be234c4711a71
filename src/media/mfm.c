#include "media/mfm.h"

#include <string.h>

enum {
    SECTORS = 10,
    BLOCKS_IN_SECTOR = 2,
    SECTOR_SIZE = BLOCKS_IN_SECTOR * CBM_BLOCK_SIZE,
    SIZE_CODE = 2,
    FIRST_GAP = 32,
    SECTOR_GAP = 35,
};

/* `sector` counts from 0, though its ID counts from 1. */
static CbmBlock first_block(unsigned cylinder, unsigned side, unsigned sector) {
    return (CbmBlock){(uint8_t)(cylinder + 1),
                      (uint8_t)((side * SECTORS + sector) * BLOCKS_IN_SECTOR)};
}

static CbmBlock second_block(CbmBlock first) {
    return (CbmBlock){first.track, (uint8_t)(first.sector + 1)};
}

static DosCode fault_of(const CbmDisk *disk, CbmBlock block) {
    DosCode code = cbm_disk_check(disk, block).code;
    code = code != DOS_OK ? code : cbm_disk_check(disk, second_block(block)).code;
    bool has_id =
        code == DOS_OK || code == DOS_NO_DATA || code == DOS_BAD_CHECKSUM || code == DOS_BAD_HEADER;
    return has_id ? code : DOS_NO_HEADER;
}

static uint16_t field_crc(uint8_t mark, ab_bytes field) {
    uint16_t crc = crc16_add_byte(MFM_SYNC_CRC, mark);
    for (size_t i = 0; i < field.size; i++) {
        crc = crc16_add_byte(crc, field.data[i]);
    }
    return crc;
}

/* Returns the position after the field. An absent one leaves a gap of its size. */
static size_t put_field(MfmTrack *track, size_t at, uint8_t mark, ab_bytes field, bool is_absent,
                        bool is_spoilt) {
    size_t start = at + MFM_ZEROS + MFM_SYNC_COUNT + 1;
    if (!is_absent) {
        memset(track->bytes + at, 0, MFM_ZEROS);
        memset(track->bytes + at + MFM_ZEROS, MFM_SYNC_BYTE, MFM_SYNC_COUNT);
        memset(track->is_mark + at + MFM_ZEROS, true, MFM_SYNC_COUNT);
        track->bytes[start - 1] = mark;
        memcpy(track->bytes + start, field.data, field.size);
        unsigned crc = field_crc(mark, field) + (unsigned)is_spoilt;
        track->bytes[start + field.size] = (uint8_t)(crc >> 8);
        track->bytes[start + field.size + 1] = (uint8_t)crc;
    }
    return start + field.size + MFM_CRC_SIZE;
}

void mfm_encode_track(const CbmDisk *disk, unsigned cylinder, unsigned side, MfmTrack *track) {
    memset(track->bytes, MFM_GAP_BYTE, sizeof track->bytes);
    memset(track->is_mark, false, sizeof track->is_mark);
    size_t at = FIRST_GAP;
    for (unsigned sector = 0; sector < SECTORS; sector++) {
        CbmBlock block = first_block(cylinder, side, sector);
        DosCode fault = fault_of(disk, block);
        const uint8_t id[MFM_ID_SIZE] = {(uint8_t)cylinder, (uint8_t)side, (uint8_t)(sector + 1),
                                         SIZE_CODE};
        at = MFM_ID_GAP + put_field(track, at, MFM_ID_MARK, (ab_bytes){id, sizeof id},
                                    fault == DOS_NO_HEADER, fault == DOS_BAD_HEADER);
        at = SECTOR_GAP + put_field(track, at, MFM_DATA_MARK,
                                    (ab_bytes){cbm_disk_block(disk, block), SECTOR_SIZE},
                                    fault == DOS_NO_DATA, fault == DOS_BAD_CHECKSUM);
    }
}

/* The position after the next such mark in [from, to), or 0. The field must end before the index.
 */
static size_t find_field(const MfmTrack *track, size_t from, size_t to, uint8_t mark, size_t size) {
    for (size_t at = from; at < to && at + size + MFM_CRC_SIZE < MFM_TRACK_BYTES; at++) {
        if (track->is_mark[at - 1] && !track->is_mark[at] && track->bytes[at] == mark) {
            return at + 1;
        }
    }
    return 0;
}

static bool is_intact(const MfmTrack *track, size_t at, size_t size) {
    return field_crc(track->bytes[at - 1], (ab_bytes){track->bytes + at, size + MFM_CRC_SIZE}) == 0;
}

static DosCode read_sector(const MfmTrack *track, size_t id, CbmDisk *disk, CbmBlock block) {
    size_t after_id = id + MFM_ID_SIZE + MFM_CRC_SIZE;
    size_t data =
        find_field(track, after_id, after_id + MFM_DATA_WINDOW, MFM_DATA_MARK, SECTOR_SIZE);
    if (data == 0) {
        return DOS_NO_DATA;
    }
    memcpy(cbm_disk_block_for_writing(disk, block), track->bytes + data, SECTOR_SIZE);
    return !is_intact(track, id, MFM_ID_SIZE)    ? DOS_BAD_HEADER
           : is_intact(track, data, SECTOR_SIZE) ? DOS_OK
                                                 : DOS_BAD_CHECKSUM;
}

bool mfm_decode_track(const MfmTrack *track, unsigned cylinder, unsigned side, CbmDisk *disk) {
    DosCode before[SECTORS];
    DosCode found[SECTORS];
    for (unsigned sector = 0; sector < SECTORS; sector++) {
        before[sector] = fault_of(disk, first_block(cylinder, side, sector));
        found[sector] = DOS_NO_HEADER;
    }
    bool fits = true;
    for (size_t at = 1; (at = find_field(track, at, MFM_TRACK_BYTES, MFM_ID_MARK, MFM_ID_SIZE));) {
        const uint8_t *id = track->bytes + at;
        unsigned sector = id[MFM_SECTOR] - 1U;
        if (id[MFM_CYLINDER] == cylinder && sector < SECTORS && id[MFM_SIZE_CODE] == SIZE_CODE) {
            found[sector] = read_sector(track, at, disk, first_block(cylinder, side, sector));
        } else {
            fits = false;
        }
    }
    for (unsigned sector = 0; sector < SECTORS; sector++) {
        CbmBlock block = first_block(cylinder, side, sector);
        if (found[sector] != DOS_NO_HEADER || before[sector] != DOS_NO_HEADER) {
            cbm_disk_set_error(disk, block, found[sector]);
            cbm_disk_set_error(disk, second_block(block), found[sector]);
        }
        fits = fits && (found[sector] == DOS_OK || found[sector] == before[sector]);
    }
    return fits;
}
