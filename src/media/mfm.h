/* The tracks of a 1581 as its controller sees them: a ring of bytes, some of which are marks that
 * lack a clock bit. One side of a cylinder has ten sectors of 512 bytes, which are 20 blocks. */
#ifndef MEDIA_MFM_H
#define MEDIA_MFM_H

#include "media/cbm_disk.h"

enum {
    MFM_TRACK_BYTES = 6250,
    MFM_GAP_BYTE = 0x4E,
    MFM_SYNC_BYTE = 0xA1,
    MFM_SYNC_COUNT = 3,
    MFM_SYNC_CRC = 0xCDB4, /* the checksum after the three */
    MFM_ID_MARK = 0xFE,
    MFM_DATA_MARK = 0xFB,
    MFM_DELETED_MARK = 0xF8,
    MFM_ID_GAP = 22,      /* between an ID and the zeros before its data */
    MFM_ZEROS = 12,       /* before the sync bytes */
    MFM_DATA_WINDOW = 43, /* the data's mark is at most this far after the ID */
    MFM_CRC_SIZE = 2,
};

enum { MFM_CYLINDER, MFM_SIDE, MFM_SECTOR, MFM_SIZE_CODE, MFM_ID_SIZE };

typedef struct MfmTrack {
    uint8_t bytes[MFM_TRACK_BYTES];
    uint8_t is_mark[MFM_TRACK_BYTES];
} MfmTrack;

/* `disk` is a .d81 that has the cylinder. Cylinder 0 is its track 1. */
void mfm_encode_track(const CbmDisk *disk, unsigned cylinder, unsigned side, MfmTrack *track);
/* As gcr_decode_track. */
bool mfm_decode_track(const MfmTrack *track, unsigned cylinder, unsigned side, CbmDisk *disk);

#endif
