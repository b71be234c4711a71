/* A Commodore disk image as blocks, and the map of those that are free (the BAM).
 *
 * These images have no signature. The size tells a .d64 of 35 to 42 tracks from a .d71 of 70 and a
 * .d81 of 80 to 83, and whether an error byte for each block follows them. Tracks beyond the BAM
 * can be read and written, but are never allocated. Files are in cbm_files.h. */
#ifndef MEDIA_CBM_DISK_H
#define MEDIA_CBM_DISK_H

#include "media/cbm_program.h"

enum {
    CBM_BLOCK_SIZE = 256,
    CBM_LINK_SIZE = 2,
    CBM_BLOCK_DATA = CBM_BLOCK_SIZE - CBM_LINK_SIZE,
    CBM_MOST_BLOCKS = 83 * 40,
    CBM_LARGEST_IMAGE = CBM_MOST_BLOCKS * (CBM_BLOCK_SIZE + 1),
    CBM_DISK_ID_SIZE = 2,
    CBM_DISK_LABEL_SIZE = 5, /* the ID, a space and the format: "01 2A" */
};

/* The numbers of the DOS's messages. */
typedef enum DosCode {
    DOS_OK = 0,
    DOS_FILES_SCRATCHED = 1,
    DOS_NO_HEADER = 20,
    DOS_NO_SYNC = 21,
    DOS_NO_DATA = 22,
    DOS_BAD_CHECKSUM = 23,
    DOS_BAD_BYTE = 24,
    DOS_WRITE_ERROR = 25,
    DOS_WRITE_PROTECTED = 26,
    DOS_BAD_HEADER = 27,
    DOS_LONG_BLOCK = 28,
    DOS_ID_MISMATCH = 29,
    DOS_BAD_SYNTAX = 30,
    DOS_BAD_COMMAND = 31,
    DOS_LONG_LINE = 32,
    DOS_BAD_NAME = 33,
    DOS_NO_NAME = 34,
    DOS_NO_RECORD = 50,
    DOS_RECORD_OVERFLOW = 51,
    DOS_FILE_TOO_LARGE = 52,
    DOS_WRITE_FILE_OPEN = 60,
    DOS_FILE_NOT_OPEN = 61,
    DOS_FILE_NOT_FOUND = 62,
    DOS_FILE_EXISTS = 63,
    DOS_TYPE_MISMATCH = 64,
    DOS_NO_BLOCK = 65,
    DOS_ILLEGAL_BLOCK = 66,
    DOS_NO_CHANNEL = 70,
    DOS_DISK_FULL = 72,
    DOS_VERSION = 73,
    DOS_NOT_READY = 74,
} DosCode;

typedef struct CbmBlock {
    uint8_t track; /* from 1 */
    uint8_t sector;
} CbmBlock;

typedef struct DosStatus {
    DosCode code;
    CbmBlock block;
} DosStatus;

static inline DosStatus dos_status(DosCode code) {
    return (DosStatus){.code = code};
}

/* As a 1541 words it. */
const char *dos_message(DosCode code);
/* The disk controller's number for the same, as an image's error bytes hold it. */
uint8_t dos_error_byte(DosCode code);

typedef enum CbmDiskKind { CBM_D64, CBM_D71, CBM_D81, CBM_DISK_KINDS } CbmDiskKind;

typedef struct CbmGeometry {
    CbmDiskKind kind;
    struct {
        uint8_t last_track;
        uint8_t sectors;
    } zones[8];
    uint8_t tracks; /* in the BAM, and at least in an image */
    uint8_t most_tracks;
    uint8_t side_tracks; /* the others are numbered on, on the second side */
    CbmBlock header;     /* its track is the directory's */
    CbmBlock directory;
    CbmBlock bam;
    uint8_t bam_offset;
    uint8_t bam_entry_size; /* for each track: the number of free blocks, then a bit for each */
    uint8_t name_offset;
    uint8_t interleave;
    uint8_t directory_interleave;
    char format[2];
} CbmGeometry;

typedef struct CbmDisk {
    const CbmGeometry *geometry;
    ab_buffer image;
    unsigned tracks;
    unsigned blocks;
    bool decoded; /* from a .g64 or .g71, which `image` cannot replace */
    bool changed; /* set by every write; the owner clears it */
} CbmDisk;

bool cbm_disk_is_image_size(size_t size);
/* Copies the image, or what the DOS could read of a .g64 or .g71. On failure there is nothing to
 * free. */
bool cbm_disk_load(CbmDisk *disk, ab_bytes image, ab_error *error);
/* All zeros, and unformatted. False if memory ran out. */
bool cbm_disk_create_blank(CbmDisk *disk, CbmDiskKind kind);
/* Adds error bytes, and unformatted tracks up to `tracks`. False if the format has no such track,
 * or memory ran out. */
bool cbm_disk_extend(CbmDisk *disk, unsigned tracks);
/* A 35-track disk, formatted and empty. */
bool cbm_disk_create(CbmDisk *disk, const CbmName *name, const uint8_t id[CBM_DISK_ID_SIZE],
                     ab_error *error);
void cbm_disk_free(CbmDisk *disk);
/* Without an ID only the BAM and the directory are made anew, and the old ID stays. */
void cbm_disk_format(CbmDisk *disk, const CbmName *name, const uint8_t *id);

/* 0 for a track that the disk lacks. */
unsigned cbm_disk_sectors(const CbmDisk *disk, unsigned track);
bool cbm_disk_has_block(const CbmDisk *disk, CbmBlock block);
bool cbm_disk_has_error_bytes(const CbmDisk *disk);
/* What reading the block would report: that the disk lacks it, or its error byte. */
DosStatus cbm_disk_check(const CbmDisk *disk, CbmBlock block);

/* These take only blocks that the disk has. Writing to a block clears its error byte. */
unsigned cbm_disk_block_number(const CbmDisk *disk, CbmBlock block);
const uint8_t *cbm_disk_block(const CbmDisk *disk, CbmBlock block);
uint8_t *cbm_disk_block_for_writing(CbmDisk *disk, CbmBlock block);
/* The disk must have error bytes. */
void cbm_disk_set_error(CbmDisk *disk, CbmBlock block, DosCode code);

CbmName cbm_disk_name(const CbmDisk *disk);
const uint8_t *cbm_disk_label(const CbmDisk *disk);
/* The DOS refuses to write to a disk that bears another version's mark. */
bool cbm_disk_has_foreign_format(const CbmDisk *disk);

/* Blocks outside the BAM are never free, and marking them does nothing. */
bool cbm_bam_is_free(const CbmDisk *disk, CbmBlock block);
void cbm_bam_mark(CbmDisk *disk, CbmBlock block, bool is_free);
/* Marks the header and the BAM itself as used. */
void cbm_bam_mark_own_blocks(CbmDisk *disk);
void cbm_bam_free_all(CbmDisk *disk);
/* The figure under a directory listing, which a damaged BAM may get wrong. */
unsigned cbm_bam_listed_free(const CbmDisk *disk);
/* How many blocks cbm_bam_allocate can give to files. */
unsigned cbm_bam_room(const CbmDisk *disk);
/* Takes the block that the DOS would put after `previous`, or a file's first if its track is 0.
 * After a block of the directory's track comes another of that track. Track 0 if none is left. */
CbmBlock cbm_bam_allocate(CbmDisk *disk, CbmBlock previous);

/* Follows the links in blocks' first two bytes, and never visits a block twice. */
typedef struct CbmChain {
    const CbmDisk *disk;
    CbmBlock block; /* the one last given */
    CbmBlock next;
    DosStatus status; /* why it ended */
    uint8_t visited[(CBM_MOST_BLOCKS + 7) / 8];
} CbmChain;

CbmChain cbm_chain(const CbmDisk *disk, CbmBlock first);
/* The next block's bytes, or NULL at the end. */
const uint8_t *cbm_chain_next(CbmChain *chain);

#endif
