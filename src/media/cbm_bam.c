/* The map of free blocks, and the order in which the DOS hands them out. */
#include "media/cbm_disk.h"

#include <string.h>

enum { D71_SECOND_COUNTS = 0xDD, D81_TRACKS_IN_BLOCK = 40 };

typedef struct Place {
    CbmBlock block;
    unsigned offset;
} Place;

/* A 1571 keeps the second side's bits opposite the directory. Nothing else goes on that track. */
static unsigned second_bam_track(const CbmGeometry *geometry) {
    return geometry->kind == CBM_D71 ? geometry->side_tracks + geometry->bam.track : 0U;
}

static Place count_place(const CbmGeometry *geometry, unsigned track) {
    if (track > geometry->side_tracks) {
        return (Place){geometry->bam, D71_SECOND_COUNTS + track - geometry->side_tracks - 1};
    }
    Place place = {geometry->bam, geometry->bam_offset};
    if (track > D81_TRACKS_IN_BLOCK) {
        place.block.sector++;
        track -= D81_TRACKS_IN_BLOCK;
    }
    place.offset += (track - 1) * geometry->bam_entry_size;
    return place;
}

static Place bits_place(const CbmGeometry *geometry, unsigned track) {
    if (track > geometry->side_tracks) {
        return (Place){{(uint8_t)second_bam_track(geometry), 0},
                       (track - geometry->side_tracks - 1) * (geometry->bam_entry_size - 1U)};
    }
    Place place = count_place(geometry, track);
    place.offset++;
    return place;
}

static const uint8_t *bytes_at(const CbmDisk *disk, Place place) {
    return cbm_disk_block(disk, place.block) + place.offset;
}

static uint8_t *bytes_for_writing(CbmDisk *disk, Place place) {
    return cbm_disk_block_for_writing(disk, place.block) + place.offset;
}

static const uint8_t *bits_of(const CbmDisk *disk, unsigned track) {
    return bytes_at(disk, bits_place(disk->geometry, track));
}

static bool is_mapped(const CbmDisk *disk, CbmBlock block) {
    return block.track <= disk->geometry->tracks && cbm_disk_has_block(disk, block);
}

bool cbm_bam_is_free(const CbmDisk *disk, CbmBlock block) {
    return is_mapped(disk, block) &&
           bits_of(disk, block.track)[block.sector / 8] >> block.sector % 8 & 1;
}

static unsigned count_free_bits(const CbmDisk *disk, unsigned track) {
    const uint8_t *bits = bits_of(disk, track);
    unsigned count = 0;
    for (unsigned sector = cbm_disk_sectors(disk, track); sector-- > 0;) {
        count += bits[sector / 8] >> sector % 8 & 1;
    }
    return count;
}

void cbm_bam_mark(CbmDisk *disk, CbmBlock block, bool is_free) {
    if (!is_mapped(disk, block) || cbm_bam_is_free(disk, block) == is_free) {
        return;
    }
    uint8_t *bits = bytes_for_writing(disk, bits_place(disk->geometry, block.track));
    bits[block.sector / 8] ^= (uint8_t)(1U << block.sector % 8);
    *bytes_for_writing(disk, count_place(disk->geometry, block.track)) =
        (uint8_t)count_free_bits(disk, block.track);
}

void cbm_bam_mark_own_blocks(CbmDisk *disk) {
    const CbmGeometry *geometry = disk->geometry;
    cbm_bam_mark(disk, geometry->header, false);
    cbm_bam_mark(disk, geometry->bam, false);
    cbm_bam_mark(disk, bits_place(geometry, geometry->tracks).block, false);
}

void cbm_bam_free_all(CbmDisk *disk) {
    const CbmGeometry *geometry = disk->geometry;
    for (CbmBlock block = {1, 0}; block.track <= geometry->tracks; block.track++) {
        *bytes_for_writing(disk, count_place(geometry, block.track)) = 0;
        memset(bytes_for_writing(disk, bits_place(geometry, block.track)), 0,
               geometry->bam_entry_size - 1U);
        for (block.sector = 0; cbm_disk_has_block(disk, block); block.sector++) {
            cbm_bam_mark(disk, block, block.track != second_bam_track(geometry));
        }
    }
    cbm_bam_mark_own_blocks(disk);
}

static unsigned listed_on(const CbmDisk *disk, unsigned track) {
    return *bytes_at(disk, count_place(disk->geometry, track));
}

/* A track whose count says that it is full is left alone, whatever its bits say. */
static unsigned room_on(const CbmDisk *disk, unsigned track) {
    bool usable = listed_on(disk, track) > 0 && track != second_bam_track(disk->geometry);
    return usable ? count_free_bits(disk, track) : 0;
}

static unsigned sum_over_file_tracks(const CbmDisk *disk,
                                     unsigned (*count)(const CbmDisk *, unsigned)) {
    unsigned sum = 0;
    for (unsigned track = 1; track <= disk->geometry->tracks; track++) {
        bool reserved =
            track == disk->geometry->header.track || track == second_bam_track(disk->geometry);
        sum += reserved ? 0 : count(disk, track);
    }
    return sum;
}

unsigned cbm_bam_listed_free(const CbmDisk *disk) {
    return sum_over_file_tracks(disk, listed_on);
}

unsigned cbm_bam_room(const CbmDisk *disk) {
    return sum_over_file_tracks(disk, room_on);
}

/* The first free sector from `block` on, round the track, which must have room. */
static CbmBlock take_from(CbmDisk *disk, CbmBlock block) {
    while (!cbm_bam_is_free(disk, block)) {
        block.sector = (uint8_t)((block.sector + 1U) % cbm_disk_sectors(disk, block.track));
    }
    cbm_bam_mark(disk, block, false);
    return block;
}

/* A step that passes the end of the track falls one short, unless it lands on sector 0. */
static CbmBlock take_interleaved(CbmDisk *disk, CbmBlock previous, unsigned interleave) {
    unsigned sectors = cbm_disk_sectors(disk, previous.track);
    unsigned sector = previous.sector + interleave;
    if (sector >= sectors) {
        sector %= sectors;
        sector -= sector > 0;
    }
    return take_from(disk, (CbmBlock){previous.track, (uint8_t)sector});
}

/* Files start as near to the directory as they can, below it first. */
static CbmBlock take_first(CbmDisk *disk) {
    int middle = disk->geometry->header.track;
    for (int step = 2; step < 2 * disk->geometry->tracks; step++) {
        int track = step % 2 ? middle + step / 2 : middle - step / 2;
        if (track >= 1 && track <= disk->geometry->tracks && room_on(disk, (unsigned)track) > 0) {
            return take_from(disk, (CbmBlock){(uint8_t)track, 0});
        }
    }
    return (CbmBlock){0};
}

CbmBlock cbm_bam_allocate(CbmDisk *disk, CbmBlock previous) {
    const CbmGeometry *geometry = disk->geometry;
    uint8_t middle = geometry->header.track;
    if (!is_mapped(disk, previous)) {
        return take_first(disk);
    }
    if (previous.track == middle) {
        return room_on(disk, middle) > 0
                   ? take_interleaved(disk, previous, geometry->directory_interleave)
                   : (CbmBlock){0};
    }
    /* They grow away from it, and at the rim go on from the middle of the other half. */
    for (unsigned tried = 0; tried < geometry->tracks; tried++) {
        if (room_on(disk, previous.track) > 0) {
            return take_interleaved(disk, previous, geometry->interleave);
        }
        if (previous.track == 1 || previous.track == geometry->tracks) {
            previous = (CbmBlock){(uint8_t)(previous.track == 1 ? middle + 1 : middle - 1), 0};
        } else {
            previous.track = (uint8_t)(previous.track + (previous.track < middle ? -1 : 1));
        }
    }
    return (CbmBlock){0};
}
