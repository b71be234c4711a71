/* .g64 and .g71: the bits of each half track, as gcr.h describes them. */
#ifndef MEDIA_G64_H
#define MEDIA_G64_H

#include "media/gcr.h"

enum {
    G64_SIDES = 2,
    G64_HALF_TRACKS = 84,
    G64_LONGEST_TRACK = 0xFFFF,
    G64_LARGEST_IMAGE = 16 << 20
};

typedef struct G64Track {
    ab_bytes bits;      /* empty where nothing is recorded */
    ab_bytes speed_map; /* two bits for each byte; empty if `speed` holds for all */
    uint8_t speed;
} G64Track;

/* Points into an image, or into whatever is to become one. Half track 0 is track 1. */
typedef struct G64 {
    bool double_sided;
    G64Track tracks[G64_SIDES][G64_HALF_TRACKS];
} G64;

bool g64_is_image(ab_bytes image);
bool g64_parse(ab_bytes image, G64 *g64, ab_error *error);
void g64_write(const G64 *g64, ab_buffer *image);
/* What the DOS could read of it, with error bytes. */
bool g64_decode(ab_bytes image, CbmDisk *disk, ab_error *error);

#endif
