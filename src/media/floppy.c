#include "media/floppy.h"

#include <stdlib.h>
#include <string.h>

size_t floppy_readings(const FloppySector *sector) {
    size_t size = floppy_sector_size(sector->id.size_code);
    return sector->data.size > size && sector->data.size % size == 0 ? sector->data.size / size : 1;
}

FloppySector *floppy_add_sector(FloppyTrack *track, SectorId id, size_t size) {
    if (track->count == FLOPPY_MAX_SECTORS) {
        return NULL;
    }
    FloppySector *sectors = realloc(track->sectors, (track->count + 1) * sizeof *sectors);
    if (!sectors) {
        return NULL;
    }
    track->sectors = sectors;
    FloppySector *sector = &sectors[track->count];
    *sector = (FloppySector){.id = id};
    if (!buffer_resize(&sector->data, size)) {
        return NULL;
    }
    if (size > 0) {
        memset(sector->data.data, track->filler, size);
    }
    track->count++;
    return sector;
}

FloppySector *floppy_find_sector(const FloppyTrack *track, unsigned record) {
    for (unsigned i = 0; i < track->count; i++) {
        if (track->sectors[i].id.record == record) {
            return &track->sectors[i];
        }
    }
    return NULL;
}

void floppy_remove_sector(FloppyTrack *track, unsigned index) {
    FloppySector *sector = &track->sectors[index];
    ab_buffer_free(&sector->data);
    memmove(sector, sector + 1, (--track->count - index) * sizeof *sector);
}

void floppy_erase_track(FloppyTrack *track) {
    for (unsigned i = 0; i < track->count; i++) {
        ab_buffer_free(&track->sectors[i].data);
    }
    free(track->sectors);
    *track = (FloppyTrack){0};
}

void floppy_free(Floppy *floppy) {
    for (unsigned cylinder = 0; cylinder < FLOPPY_MAX_CYLINDERS; cylinder++) {
        floppy_erase_track(&floppy->tracks[cylinder][0]);
        floppy_erase_track(&floppy->tracks[cylinder][1]);
    }
    ab_buffer_free(&floppy->trailer);
    memset(floppy, 0, sizeof *floppy);
}
