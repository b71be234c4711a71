/* A floppy disc in the IBM layout, as a controller finds it: tracks of sectors, each with an ID
 * that may say anything, and with whatever faults it has. */
#ifndef MEDIA_FLOPPY_H
#define MEDIA_FLOPPY_H

#include "core/base.h"

enum { FLOPPY_MAX_CYLINDERS = 102, FLOPPY_MAX_SECTORS = 128 };

typedef struct SectorId {
    uint8_t cylinder, head, record, size_code;
} SectorId;

/* A sector's faults are kept as the uPD765 reports them in its status registers 1 and 2. */
enum {
    STATUS1_NO_ADDRESS_MARK = 0x01,
    STATUS1_CRC_ERROR = 0x20, /* in the ID, unless the next is set too */
    STATUS2_DATA_CRC_ERROR = 0x20,
    STATUS2_NO_DATA_MARK = 0x01,
    STATUS2_DELETED = 0x40,
};

typedef struct FloppySector {
    SectorId id;
    uint8_t status1, status2;
    /* Shorter than the ID says if the sector was cut short; longer with the gap that follows it; or
     * a multiple, for several readings of a weak sector. */
    ab_buffer data;
    uint16_t place;     /* of its ID, in bytes from the index hole, if the track has a `length` */
    uint8_t times_read; /* chooses the reading */
} FloppySector;

enum { RECORDING_FM = 1, RECORDING_MFM = 2 };

/* All zeros is unformatted. */
typedef struct FloppyTrack {
    FloppySector *sectors; /* in the order in which they pass the head */
    unsigned count;
    uint8_t size_code, gap, filler; /* as it was formatted */
    uint8_t data_rate;
    uint8_t recording; /* 0 if it is not known, which counts as double density */
    uint16_t length;   /* in bytes, as measured; else 0 */
} FloppyTrack;

/* All zeros is a disc with nothing on it. */
typedef struct Floppy {
    FloppyTrack tracks[FLOPPY_MAX_CYLINDERS][2];
    unsigned cylinders;
    unsigned sides;
    bool extended;      /* it came as an extended DSK */
    bool random_errors; /* every sector with a data CRC error is weak */
    bool has_places;    /* its image has an Offset-Info block */
    char creator[14];   /* the program that made the image; not a C string */
    ab_buffer trailer;  /* whatever else followed the tracks there */
} Floppy;

static inline size_t floppy_sector_size(unsigned size_code) {
    return (size_t)128 << MIN(size_code, 8);
}

static inline bool floppy_id_is_bad(const FloppySector *sector) {
    return sector->status1 & STATUS1_CRC_ERROR && !(sector->status2 & STATUS2_DATA_CRC_ERROR);
}

/* How many readings `data` holds; at least 1. */
size_t floppy_readings(const FloppySector *sector);

/* Adds a sector with `size` bytes of the track's filler. NULL if the track or the memory is full.
 */
FloppySector *floppy_add_sector(FloppyTrack *track, SectorId id, size_t size);
/* The first sector of the track with that number, or NULL. */
FloppySector *floppy_find_sector(const FloppyTrack *track, unsigned record);
void floppy_remove_sector(FloppyTrack *track, unsigned index);
void floppy_erase_track(FloppyTrack *track);
void floppy_free(Floppy *floppy);

#endif
