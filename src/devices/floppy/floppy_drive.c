#include "devices/floppy/floppy_drive.h"

#include "media/dsk.h"

#include <stdlib.h>
#include <string.h>

enum { TURNS_PER_SECOND = 5, LAST_CYLINDER_OF_40 = 42, LAST_CYLINDER_OF_80 = 83, FORTY_OR_SO = 46 };

void floppy_drive_init(FloppyDrive *drive, Cycle cycles_per_second) {
    drive->turn = cycles_per_second / TURNS_PER_SECOND;
    drive->ready_from = CYCLE_NEVER;
    drive->slowing_since = -drive->turn;
}

static bool load_disc(FloppyDrive *drive, ab_bytes image, ab_error *error) {
    Floppy *disc = calloc(1, sizeof *disc);
    bool read = disc ? dsk_read(image, disc, error) : FAIL(error, "out of memory");
    if (read) {
        floppy_drive_eject(drive);
        drive->disc = *disc;
        drive->loaded = true;
    }
    free(disc);
    return read;
}

bool floppy_drive_insert(FloppyDrive *drive, ab_bytes image, bool write_protected, Cycle now,
                         ab_error *error) {
    if (!load_disc(drive, image, error)) {
        return false;
    }
    drive->write_protected = write_protected;
    drive->ready_from = floppy_drive_motor_is_on(drive) ? now + drive->turn : CYCLE_NEVER;
    return true;
}

void floppy_drive_eject(FloppyDrive *drive) {
    floppy_free(&drive->disc);
    drive->loaded = false;
    drive->revision = 0;
}

/* The disc is up to speed within a turn. Without the motor it keeps its speed for a quarter turn,
 * and then loses it as fast as it gains it. */
void floppy_drive_set_motor(FloppyDrive *drive, bool on, Cycle now) {
    if (on && !floppy_drive_motor_is_on(drive)) {
        drive->ready_from = now + MIN(MAX(now - drive->slowing_since, 0), drive->turn);
    } else if (!on && floppy_drive_motor_is_on(drive)) {
        Cycle lacking = drive->ready_from - now;
        drive->slowing_since = lacking > 0 ? now - lacking : now + drive->turn / 4;
        drive->ready_from = CYCLE_NEVER;
    }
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

/* The controller's clock follows only so far. */
Cycle floppy_drive_track_byte_time(FloppyDrive *drive, unsigned head) {
    TrackLayout layout;
    track_lay_out(floppy_drive_track(drive, head), &layout);
    return drive->turn / MIN(layout.length, TRACK_BYTES + TRACK_BYTES / 16);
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
    FloppySector *found = &track->sectors[sector];
    size_t readings = floppy_readings(found);
    size_t stored = found->data.size / readings;
    size_t taken = MIN(size, stored);
    bool bad = found->status2 & STATUS2_DATA_CRC_ERROR;
    unsigned reading = found->times_read;
    found->times_read = (uint8_t)(reading + (bad || readings > 1));
    if (taken > 0) {
        ab_buffer_append(bytes, found->data.data + reading % readings * stored, taken);
    }
    if (bad && readings == 1 && drive->disc.random_errors && taken > 0 && !bytes->out_of_memory) {
        scramble_second_half(bytes->data + bytes->size - taken, taken, reading);
    }
    TrackLayout layout;
    track_lay_out(track, &layout);
    track_read(track, &layout, layout.starts[sector] + SECTOR_DATA + taken, size - taken, bytes);
}

/* `size` bytes are written from the start of the sector's data. */
static void wipe_sectors_in_the_way(FloppyTrack *track, const TrackLayout *layout, unsigned sector,
                                    size_t size) {
    unsigned start = layout->starts[sector] + SECTOR_DATA;
    for (unsigned i = track->count; i-- > 0;) {
        unsigned id = layout->starts[i] + SECTOR_ID_MARK + (i <= sector ? layout->length : 0);
        if (id < start + size) {
            floppy_remove_sector(track, i);
        }
    }
}

void floppy_drive_write(FloppyDrive *drive, unsigned head, unsigned sector, ab_bytes data,
                        bool deleted, bool complete) {
    FloppyTrack *track = floppy_drive_track(drive, head);
    FloppySector *target = &track->sectors[sector];
    TrackLayout layout;
    track_lay_out(track, &layout);
    size_t had = target->data.size / floppy_readings(target);
    size_t size = complete ? data.size : MAX(data.size, had);
    bool was_whole = had >= data.size && !(target->status2 & STATUS2_DATA_CRC_ERROR);
    bool keeps_gap = complete && had >= size + SECTOR_CRC_SIZE;
    if (!buffer_resize(&target->data, keeps_gap ? had : size)) {
        return;
    }
    if (data.size > 0) {
        memcpy(target->data.data, data.data, data.size);
    }
    target->status1 = complete ? 0 : STATUS1_CRC_ERROR;
    target->status2 = (complete ? 0 : STATUS2_DATA_CRC_ERROR) | (deleted ? STATUS2_DELETED : 0);
    if (keeps_gap) {
        track_renew_checksum(target);
    }
    if (!was_whole) {
        wipe_sectors_in_the_way(track, &layout, sector, data.size);
    }
    drive->revision++;
}

/* Formatting goes on to the index hole, so only the sectors begun in its last turn remain. */
void floppy_drive_format(FloppyDrive *drive, unsigned head, FloppyTrack shape, ab_bytes ids) {
    FloppyTrack *track = floppy_drive_track(drive, head);
    floppy_erase_track(track);
    *track = shape;
    track->length = drive->disc.has_places ? TRACK_BYTES : 0;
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
        if (sector) {
            sector->place = (uint16_t)((TRACK_PREAMBLE + i * pitch + SECTOR_ID_MARK) % TRACK_BYTES);
        }
        if (sector && claimed != size) {
            sector->status1 = STATUS1_CRC_ERROR;
            sector->status2 = STATUS2_DATA_CRC_ERROR;
        }
    }
    drive->disc.cylinders = MAX(drive->disc.cylinders, drive->cylinder + 1);
    drive->revision++;
}

static void readings_state(FloppyTrack *track, StateIo *io) {
    for (unsigned i = 0; i < track->count; i++) {
        state_u8(io, &track->sectors[i].times_read);
    }
}

void floppy_drive_state(FloppyDrive *drive, StateIo *io) {
    ab_buffer image = {0};
    if (drive->loaded) {
        dsk_write(&drive->disc, &image);
    }
    state_begin(io, "FLOP");
    state_buffer(io, &image, (size_t)2 * DSK_LARGEST_IMAGE);
    state_bool(io, &drive->write_protected);
    if (state_is_loading(io) && image.size > 0) {
        state_require(io, load_disc(drive, ab_buffer_bytes(&image), NULL), "disc");
    } else if (image.out_of_memory && io->output) {
        io->output->out_of_memory = true;
    }
    ab_buffer_free(&image);
    state_u32(io, &drive->revision);
    drive->cylinder = state_choice(io, drive->cylinder, FLOPPY_MAX_CYLINDERS);
    state_cycle(io, &drive->ready_from);
    state_cycle(io, &drive->slowing_since);
    state_require(io, drive->slowing_since != CYCLE_NEVER, "disc speed");
    state_begin(io, "WEAK");
    for (unsigned cylinder = 0; cylinder < drive->disc.cylinders; cylinder++) {
        readings_state(&drive->disc.tracks[cylinder][0], io);
        readings_state(&drive->disc.tracks[cylinder][1], io);
    }
    state_end(io);
    state_end(io);
}
