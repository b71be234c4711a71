/* Where a track's sectors lie, and the bytes between them. An image keeps only the sectors;
 * programs that time the disc or read past a sector's end need the rest, so it is laid out here as
 * the image has measured it, or else as a controller would have formatted it. Places count bytes
 * from the index hole. */
#ifndef DEVICES_FLOPPY_TRACK_LAYOUT_H
#define DEVICES_FLOPPY_TRACK_LAYOUT_H

#include "media/floppy.h"

enum {
    TRACK_BYTES = 6250,
    TRACK_PREAMBLE = 146,
    SECTOR_ID_MARK = 12, /* from the sector's start: the three sync bytes of its ID */
    SECTOR_ID = 16,
    SECTOR_ID_END = 22,
    SECTOR_DATA = 60,
    SECTOR_CRC_SIZE = 2,
};

typedef struct TrackLayout {
    unsigned length; /* TRACK_BYTES, unless it was measured or the sectors need more */
    unsigned starts[FLOPPY_MAX_SECTORS];
} TrackLayout;

void track_lay_out(const FloppyTrack *track, TrackLayout *layout);
/* Appends `size` bytes as they pass the head from `place` on, round and round. */
void track_read(const FloppyTrack *track, const TrackLayout *layout, size_t place, size_t size,
                ab_buffer *bytes);
/* For a sector that is kept with its checksum, after its data has changed. */
void track_renew_checksum(FloppySector *sector);

#endif
