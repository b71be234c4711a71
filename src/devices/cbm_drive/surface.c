#include "devices/cbm_drive/surface.h"

#include <string.h>

static bool is_gcr_image(const Surface *surface) {
    return surface->gcr_image.size > 0;
}

static bool load_gcr_image(Surface *surface, ab_bytes image, ab_error *error) {
    G64 g64;
    if (!g64_parse(image, &g64, error)) {
        return false;
    }
    surface->kind = g64.double_sided ? CBM_D71 : CBM_D64;
    ab_buffer_append(&surface->gcr_image, image.data, image.size);
    return buffer_check(&surface->gcr_image, error);
}

bool surface_load(Surface *surface, ab_bytes image, ab_error *error) {
    *surface = (Surface){0};
    if (g64_is_image(image)) {
        return load_gcr_image(surface, image, error);
    }
    CbmDisk *disk = &surface->disk;
    if (!cbm_disk_load(disk, image, error)) {
        return false;
    }
    surface->kind = disk->geometry->kind;
    surface->came_with_error_bytes = cbm_disk_has_error_bytes(disk);
    surface->first_tracks = (uint8_t)disk->tracks;
    memcpy(surface->id, cbm_disk_label(disk), sizeof surface->id);
    return true;
}

void surface_free(Surface *surface) {
    for (unsigned side = 0; side < SURFACE_SIDES; side++) {
        for (unsigned position = 0; position < SURFACE_POSITIONS; position++) {
            ab_buffer_free(&surface->tracks[side][position].cells);
        }
    }
    ab_buffer_free(&surface->gcr_image);
    cbm_disk_free(&surface->disk);
    *surface = (Surface){0};
}

/* The track of `disk` at that place, or 0 if its format has none there. */
static unsigned track_number(const Surface *surface, unsigned side, unsigned position) {
    const CbmGeometry *geometry = surface->disk.geometry;
    if (surface->kind == CBM_D81) {
        return position < geometry->most_tracks ? position + 1 : 0;
    }
    unsigned number = side * geometry->side_tracks + position / 2 + 1;
    bool exists = position % 2 == 0 && position / 2 < geometry->side_tracks &&
                  number <= geometry->most_tracks;
    return exists ? number : 0;
}

static void make_from_blocks(const Surface *surface, unsigned side, unsigned position,
                             SurfaceTrack *track) {
    unsigned number = track_number(surface, side, position);
    if (number == 0 || number > surface->first_tracks) {
        return;
    }
    track->speed = (uint8_t)gcr_speed_of_track(position / 2 + 1);
    if (surface->kind != CBM_D81) {
        if (buffer_resize(&track->cells, gcr_track_size(track->speed))) {
            gcr_encode_track(&surface->disk, number, surface->id, track->cells.data,
                             track->cells.size);
        }
    } else if (buffer_resize(&track->cells, sizeof(MfmTrack))) {
        track->is_mfm = true;
        mfm_encode_track(&surface->disk, position, side, (MfmTrack *)track->cells.data);
    }
}

SurfaceTrack *surface_track(Surface *surface, unsigned side, unsigned position) {
    SurfaceTrack *track = &surface->tracks[side][position];
    if (LIKELY(track->is_made)) {
        return track;
    }
    track->is_made = true;
    G64 g64;
    if (!is_gcr_image(surface)) {
        make_from_blocks(surface, side, position, track);
    } else if (g64_parse(ab_buffer_bytes(&surface->gcr_image), &g64, NULL)) {
        const G64Track *stored = &g64.tracks[side][position];
        ab_buffer_append(&track->cells, stored->bits.data, stored->bits.size);
        track->speed = stored->speed;
    }
    return track;
}

static G64Track g64_track_of(const SurfaceTrack *track) {
    return track->is_mfm
               ? (G64Track){0}
               : (G64Track){.bits = ab_buffer_bytes(&track->cells), .speed = track->speed};
}

static bool commit_to_gcr_image(Surface *surface, unsigned side, unsigned position) {
    const SurfaceTrack *track = &surface->tracks[side][position];
    G64 g64;
    if (!g64_parse(ab_buffer_bytes(&surface->gcr_image), &g64, NULL) || track->is_mfm ||
        (side > 0 && !g64.double_sided)) {
        return false;
    }
    g64.tracks[side][position] = g64_track_of(track);
    ab_buffer image = {0};
    g64_write(&g64, &image);
    if (image.out_of_memory || image.size > G64_LARGEST_IMAGE) {
        ab_buffer_free(&image);
        return false;
    }
    ab_buffer_free(&surface->gcr_image);
    surface->gcr_image = image;
    return true;
}

static bool commit_to_blocks(Surface *surface, unsigned side, unsigned position) {
    const SurfaceTrack *track = &surface->tracks[side][position];
    CbmDisk *disk = &surface->disk;
    unsigned number = track_number(surface, side, position);
    if (number == 0 || track->is_mfm != (surface->kind == CBM_D81)) {
        return false;
    }
    if (track->is_mfm) {
        return cbm_disk_extend(disk, number) &&
               mfm_decode_track((const MfmTrack *)track->cells.data, position, side, disk);
    }
    ab_bytes bits = ab_buffer_bytes(&track->cells);
    return (number <= disk->tracks || gcr_has_sector_of(bits, number)) &&
           cbm_disk_extend(disk, number) && gcr_decode_track(bits, number, surface->id, disk) &&
           track->speed == gcr_speed_of_track(position / 2 + 1);
}

void surface_commit(Surface *surface, unsigned side, unsigned position) {
    surface->tracks[side][position].is_excess =
        !(is_gcr_image(surface) ? commit_to_gcr_image : commit_to_blocks)(surface, side, position);
    surface->revision++;
}

static bool needs_error_bytes(const Surface *surface) {
    const CbmDisk *disk = &surface->disk;
    bool needed = surface->came_with_error_bytes;
    for (size_t at = disk->blocks * CBM_BLOCK_SIZE; at < disk->image.size; at++) {
        needed = needed || disk->image.data[at] != dos_error_byte(DOS_OK);
    }
    return needed;
}

void surface_export(const Surface *surface, ab_buffer *image) {
    const CbmDisk *disk = &surface->disk;
    if (is_gcr_image(surface)) {
        ab_buffer_append(image, surface->gcr_image.data, surface->gcr_image.size);
    } else {
        ab_buffer_append(image, disk->image.data,
                         needs_error_bytes(surface) ? disk->image.size
                                                    : disk->blocks * CBM_BLOCK_SIZE);
    }
}

static void export_as_gcr(Surface *surface, ab_buffer *image) {
    G64 g64 = {0};
    for (unsigned side = 0; side < SURFACE_SIDES; side++) {
        for (unsigned position = 0; position < SURFACE_POSITIONS; position++) {
            g64.tracks[side][position] = g64_track_of(surface_track(surface, side, position));
            g64.double_sided |= side > 0 && g64.tracks[side][position].bits.size > 0;
        }
    }
    g64_write(&g64, image);
}

bool surface_export_excess(Surface *surface, ab_buffer *image, ab_error *what) {
    unsigned count = 0;
    bool all_gcr = true;
    for (unsigned side = 0; side < SURFACE_SIDES; side++) {
        for (unsigned position = 0; position < SURFACE_POSITIONS; position++) {
            const SurfaceTrack *track = &surface->tracks[side][position];
            count += track->is_excess;
            all_gcr = all_gcr && !(track->is_excess && track->is_mfm);
        }
    }
    if (count == 0) {
        return false;
    }
    error_set(what, "the guest has written %u %s track%s that this image's format cannot hold",
              count, all_gcr ? "GCR" : "MFM", count == 1 ? "" : "s");
    if (all_gcr) {
        export_as_gcr(surface, image);
    }
    return true;
}

/* The tracks that were never written can be made again. */
static void track_state(SurfaceTrack *track, StateIo *io) {
    state_bool(io, &track->is_written);
    if (track->is_written) {
        track->is_made = true;
        state_bool(io, &track->is_mfm);
        state_bool(io, &track->is_excess);
        track->speed = (uint8_t)state_choice(io, track->speed, GCR_SPEEDS);
        state_buffer(io, &track->cells, G64_LONGEST_TRACK);
        state_require(io, !track->is_mfm || track->cells.size == sizeof(MfmTrack), "track size");
    }
}

void surface_state(Surface *surface, StateIo *io) {
    state_begin(io, "SURF");
    if (state_is_loading(io)) {
        ab_buffer image = {0};
        state_buffer(io, &image, G64_LARGEST_IMAGE);
        state_require(io, surface_load(surface, ab_buffer_bytes(&image), NULL), "disk image");
        ab_buffer_free(&image);
    } else {
        state_buffer(io, is_gcr_image(surface) ? &surface->gcr_image : &surface->disk.image,
                     G64_LARGEST_IMAGE);
    }
    state_bool(io, &surface->came_with_error_bytes);
    surface->first_tracks =
        (uint8_t)state_choice(io, surface->first_tracks, surface->disk.tracks + 1);
    state_bytes(io, surface->id, sizeof surface->id);
    state_u32(io, &surface->revision);
    for (unsigned side = 0; side < SURFACE_SIDES; side++) {
        for (unsigned position = 0; position < SURFACE_POSITIONS; position++) {
            track_state(&surface->tracks[side][position], io);
        }
    }
    state_end(io);
}
