#include "devices/floppy/floppy_drive.h"

#include "media/dsk.h"

#include <stdlib.h>
#include <string.h>

enum { TURNS_PER_SECOND = 5, LAST_CYLINDER_OF_40 = 42, LAST_CYLINDER_OF_80 = 83, FORTY_OR_SO = 46 };
enum { LARGEST_IMAGE = 16 << 20 };

void floppy_drive_init(FloppyDrive *drive, Cycle cycles_per_second) {
    drive->turn = cycles_per_second / TURNS_PER_SECOND;
    drive->ready_from = CYCLE_NEVER;
}

bool floppy_drive_insert(FloppyDrive *drive, ab_bytes image, bool write_protected,
                         ab_error *error) {
    Floppy *disc = calloc(1, sizeof *disc);
    bool read = disc ? dsk_read(image, disc, error) : FAIL(error, "out of memory");
    if (read) {
        floppy_drive_eject(drive);
        drive->disc = *disc;
        drive->loaded = true;
        drive->write_protected = write_protected;
    }
    free(disc);
    return read;
}

void floppy_drive_eject(FloppyDrive *drive) {
    floppy_free(&drive->disc);
    drive->loaded = false;
    drive->revision = 0;
}

/* The disc is up to speed within a turn. */
void floppy_drive_set_motor(FloppyDrive *drive, bool on, Cycle now) {
    drive->ready_from = on ? MIN(drive->ready_from, now + drive->turn) : CYCLE_NEVER;
}

void floppy_drive_step(FloppyDrive *drive, bool inward) {
    unsigned cylinders = drive->disc.cylinders;
    unsigned last = cylinders <= FORTY_OR_SO ? LAST_CYLINDER_OF_40 : LAST_CYLINDER_OF_80;
    if (inward && (drive->cylinder < last || drive->cylinder + 1 < cylinders)) {
        drive->cylinder++;
    } else if (!inward && drive->cylinder > 0) {
        drive->cylinder--;
    }
}

FloppyTrack *floppy_drive_track(FloppyDrive *drive, unsigned head) {
    return &drive->disc.tracks[drive->cylinder][drive->disc.sides == 2 ? head : 0];
}

Cycle floppy_drive_next_id(FloppyDrive *drive, unsigned head, Cycle now, unsigned *sector) {
    const FloppyTrack *track = floppy_drive_track(drive, head);
    TrackLayout layout;
    track_lay_out(track, &layout);
    Cycle index = now - now % drive->turn;
    for (unsigned i = 0; i < 2 * track->count; i++) {
        *sector = i % track->count;
        Cycle place = (Cycle)(i / track->count) * layout.length + layout.starts[*sector];
        if (index + (place + SECTOR_ID_MARK) * drive->turn / layout.length >= now) {
            return index + (place + SECTOR_ID_END) * drive->turn / layout.length;
        }
    }
    return CYCLE_NEVER;
}

static void scramble_second_half(uint8_t *bytes, size_t size, uint32_t seed) {
    for (size_t i = size / 2; i < size; i++) {
        seed = seed * 1664525U + 1013904223U;
        bytes[i] ^= (uint8_t)(seed >> 24);
    }
}

void floppy_drive_read(FloppyDrive *drive, unsigned head, unsigned sector, size_t size,
                       ab_buffer *bytes) {
    const FloppyTrack *track = floppy_drive_track(drive, head);
    const FloppySector *found = &track->sectors[sector];
    size_t readings = floppy_readings(found);
    size_t stored = found->data.size / readings;
    size_t taken = MIN(size, stored);
    bool bad = found->status2 & STATUS2_DATA_CRC_ERROR;
    drive->weak_readings += bad || readings > 1;
    if (taken > 0) {
        ab_buffer_append(bytes, found->data.data + drive->weak_readings % readings * stored, taken);
    }
    if (bad && readings == 1 && drive->disc.random_errors && taken > 0 && !bytes->out_of_memory) {
        scramble_second_half(bytes->data + bytes->size - taken, taken, drive->weak_readings);
    }
    TrackLayout layout;
    track_lay_out(track, &layout);
    track_read(track, &layout, layout.starts[sector] + SECTOR_DATA + taken, size - taken, bytes);
}

void floppy_drive_write(FloppyDrive *drive, unsigned head, unsigned sector, ab_bytes data,
                        bool deleted, bool complete) {
    FloppySector *target = &floppy_drive_track(drive, head)->sectors[sector];
    if (!buffer_resize(&target->data, floppy_sector_size(target->id.size_code))) {
        return;
    }
    if (data.size > 0) {
        memcpy(target->data.data, data.data, MIN(data.size, target->data.size));
    }
    complete = complete && target->data.size < TRACK_BYTES;
    target->status1 = complete ? 0 : STATUS1_CRC_ERROR;
    target->status2 = (complete ? 0 : STATUS2_DATA_CRC_ERROR) | (deleted ? STATUS2_DELETED : 0);
    drive->revision++;
}

/* Formatting goes on to the index hole, so only the sectors begun in its last turn remain. */
void floppy_drive_format(FloppyDrive *drive, unsigned head, FloppyTrack shape, ab_bytes ids) {
    FloppyTrack *track = floppy_drive_track(drive, head);
    floppy_erase_track(track);
    *track = shape;
    size_t size = floppy_sector_size(shape.size_code);
    size_t pitch = SECTOR_DATA + size + SECTOR_CRC_SIZE + shape.gap;
    size_t count = ids.size / sizeof(SectorId);
    size_t end = TRACK_PREAMBLE + count * pitch - (count > 0 ? shape.gap : 0);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *id = ids.data + i * sizeof(SectorId);
        size_t claimed = floppy_sector_size(id[3]);
        bool remains = TRACK_PREAMBLE + i * pitch >= (end - 1) / TRACK_BYTES * TRACK_BYTES;
        FloppySector *sector =
            remains ? floppy_add_sector(track, (SectorId){id[0], id[1], id[2], id[3]},
                                        MIN(size, claimed))
                    : NULL;
        if (sector && claimed != size) {
            sector->status1 = STATUS1_CRC_ERROR;
            sector->status2 = STATUS2_DATA_CRC_ERROR;
        }
    }
    drive->disc.cylinders = MAX(drive->disc.cylinders, drive->cylinder + 1);
    drive->revision++;
}

void floppy_drive_state(FloppyDrive *drive, StateIo *io) {
    ab_buffer image = {0};
    if (drive->loaded) {
        dsk_write(&drive->disc, &image);
    }
    state_begin(io, "FLOP");
    state_buffer(io, &image, LARGEST_IMAGE);
    state_bool(io, &drive->write_protected);
    if (state_is_loading(io) && image.size > 0) {
        state_require(
            io, floppy_drive_insert(drive, ab_buffer_bytes(&image), drive->write_protected, NULL),
            "disc");
    } else if (image.out_of_memory && io->output) {
        io->output->out_of_memory = true;
    }
    ab_buffer_free(&image);
    state_u32(io, &drive->revision);
    state_u32(io, &drive->weak_readings);
    drive->cylinder = state_choice(io, drive->cylinder, FLOPPY_MAX_CYLINDERS);
    state_cycle(io, &drive->ready_from);
    state_end(io);
}
