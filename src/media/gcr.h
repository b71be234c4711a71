/* The tracks of a 1541 or 1571 as the head sees them: a ring of bits, highest first, in which four
 * bits of data take five. A sector is a header and a data block, each after ten or more ones. */
#ifndef MEDIA_GCR_H
#define MEDIA_GCR_H

#include "media/cbm_disk.h"

enum { GCR_SPEEDS = 4, GCR_SYNC_BITS = 10 };

/* The bit rate, 0 to 3, that the DOS uses on a track of one side. */
unsigned gcr_speed_of_track(unsigned track);
/* How many bytes one turn takes at that rate. */
size_t gcr_track_size(unsigned speed);

/* Fills `track`, of gcr_track_size bytes, so that reading it gives the blocks and their errors. */
void gcr_encode_track(const CbmDisk *disk, unsigned number, const uint8_t id[CBM_DISK_ID_SIZE],
                      uint8_t *track, size_t size);
/* Stores the blocks and their errors in `disk`, which must have error bytes. A block that cannot be
 * read keeps its content. True if no block has a new error and no header is a stranger's. */
bool gcr_decode_track(ab_bytes track, unsigned number, const uint8_t id[CBM_DISK_ID_SIZE],
                      CbmDisk *disk);
bool gcr_has_sector_of(ab_bytes track, unsigned number);

#endif
