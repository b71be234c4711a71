/* A disk in a true drive: an image of any format, as tracks under a head.
 *
 * A track is made from the image when it is first wanted. What the head writes goes back to the
 * image only when the write has ended, so the image never holds half a sector. A .d64 or .d81 grows
 * by tracks and error bytes if it must. What it still cannot hold is its excess. */
#ifndef DEVICES_CBM_DRIVE_SURFACE_H
#define DEVICES_CBM_DRIVE_SURFACE_H

#include "core/state.h"
#include "media/g64.h"
#include "media/mfm.h"

/* A head's position counts half tracks, but cylinders on a .d81. */
enum { SURFACE_SIDES = G64_SIDES, SURFACE_POSITIONS = G64_HALF_TRACKS };

typedef struct SurfaceTrack {
    ab_buffer cells; /* GCR bits or an MfmTrack; empty where nothing is recorded */
    bool is_mfm;
    uint8_t speed;
    bool is_made;
    bool is_written;
    bool is_excess;
} SurfaceTrack;

typedef struct Surface {
    CbmDiskKind kind;    /* a .g64 counts as CBM_D64, and a .g71 as CBM_D71 */
    ab_buffer gcr_image; /* one of those two; else empty, and `disk` is in use */
    CbmDisk disk;
    bool came_with_error_bytes;
    uint8_t first_tracks; /* how many it came with */
    uint8_t id[CBM_DISK_ID_SIZE];
    uint32_t revision;
    SurfaceTrack tracks[SURFACE_SIDES][SURFACE_POSITIONS];
} Surface;

/* On failure there is nothing to free. */
bool surface_load(Surface *surface, ab_bytes image, ab_error *error);
void surface_free(Surface *surface);

SurfaceTrack *surface_track(Surface *surface, unsigned side, unsigned position);
/* Takes over what has been written to that track. */
void surface_commit(Surface *surface, unsigned side, unsigned position);

void surface_export(const Surface *surface, ab_buffer *image);
/* As ab_machine_export_excess. */
bool surface_export_excess(Surface *surface, ab_buffer *image, ab_error *what);

/* Loading needs a surface of all zeros, which is to be freed either way. */
void surface_state(Surface *surface, StateIo *io);

#endif
