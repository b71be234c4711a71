#include "media/dsk.h"

#include <string.h>

/* Both kinds of header are whole pages. */
enum { PAGE = 256, LARGEST_TRACK = 255 * PAGE };
enum { CREATOR = 0x22, CYLINDERS = 0x30, SIDES, TRACK_SIZE, TRACK_SIZES = 0x34 };
enum { SIDES_BITS = 0x03, RANDOM_ERRORS = 0x80 };

enum {
    CYLINDER = 0x10,
    SIDE,
    DATA_RATE,
    RECORDING_MODE,
    SIZE_CODE,
    COUNT,
    GAP,
    FILLER,
    SECTOR_LIST
};
enum { STATUS1 = 4, STATUS2, STORED_SIZE, ENTRY_SIZE = 8 };

/* Each track's length and its sectors' places follow, as 16-bit numbers. */
static const char places_header[15] = "Offset-Info\r\n";

/* A plain DSK keeps no more of an 8K sector than a track can hold. */
enum { LONGEST_PLAIN_SECTOR = 0x1800 };

static bool is_extended(ab_bytes image) {
    return bytes_start_with(image, "EXTENDED");
}

bool dsk_has_signature(ab_bytes image) {
    return is_extended(image) || bytes_start_with(image, "MV - CPC");
}

static size_t whole_pages(size_t size) {
    return (size + PAGE - 1) / PAGE * PAGE;
}

/* A list of more than 29 sectors runs on into further pages. */
static size_t track_header_size(unsigned count) {
    return whole_pages(SECTOR_LIST + count * ENTRY_SIZE);
}

static bool read_sector(const uint8_t *entry, ab_bytes data, FloppyTrack *track, ab_error *error) {
    SectorId id = {entry[0], entry[1], entry[2], entry[3]};
    FloppySector *sector = floppy_add_sector(track, id, 0);
    if (!sector) {
        return FAIL(error, "out of memory");
    }
    sector->status1 = entry[STATUS1];
    sector->status2 = entry[STATUS2];
    ab_buffer_append(&sector->data, data.data, data.size);
    return buffer_check(&sector->data, error);
}

static bool is_blank(ab_bytes block) {
    size_t zeros = 0;
    while (zeros < block.size && block.data[zeros] == 0) {
        zeros++;
    }
    return zeros == block.size;
}

static bool read_track(ab_bytes block, bool extended, FloppyTrack *track, ab_error *error) {
    const uint8_t *header = block.data;
    if (is_blank(block) && (extended || block.size > 0)) {
        return true;
    }
    if (block.size < PAGE || !bytes_start_with(block, "Track-Info")) {
        return FAIL(error, "its header is missing");
    }
    unsigned count = header[COUNT];
    size_t offset = track_header_size(count);
    if (count > FLOPPY_MAX_SECTORS || offset > block.size) {
        return FAIL(error, "it claims %u sectors", count);
    }
    *track = (FloppyTrack){.size_code = header[SIZE_CODE],
                           .gap = header[GAP],
                           .filler = header[FILLER],
                           .data_rate = extended ? header[DATA_RATE] : 0,
                           .recording = extended ? header[RECORDING_MODE] : 0};
    for (unsigned i = 0; i < count; i++) {
        const uint8_t *entry = header + SECTOR_LIST + i * ENTRY_SIZE;
        size_t room = extended ? read_le16(entry + STORED_SIZE)
                               : MIN(floppy_sector_size(track->size_code), LONGEST_PLAIN_SECTOR);
        if (extended && room > block.size - offset) {
            return FAIL(error, "sector &%02X runs past its end", entry[2]);
        }
        /* Odd tracks in a plain DSK, where every track has one size, are kept only in part. */
        room = MIN(room, block.size - offset);
        size_t size = extended ? room : MIN(room, floppy_sector_size(entry[3]));
        if (!read_sector(entry, (ab_bytes){block.data + offset, size}, track, error)) {
            return false;
        }
        offset += room;
    }
    return true;
}

static unsigned track_count(const Floppy *floppy) {
    return floppy->cylinders * floppy->sides;
}

/* Tracks beyond a drive's reach may be claimed, as long as they are not there. */
static bool read_tracks(ab_bytes image, Floppy *floppy, size_t *offset, ab_error *error) {
    unsigned claimed = MIN(image.data[CYLINDERS] * floppy->sides, PAGE - TRACK_SIZES);
    for (unsigned index = 0; index < claimed; index++) {
        unsigned cylinder = index / floppy->sides;
        unsigned side = index % floppy->sides;
        size_t size = floppy->extended ? (size_t)image.data[TRACK_SIZES + index] * PAGE
                                       : read_le16(image.data + TRACK_SIZE);
        if (index >= track_count(floppy)) {
            if (size > 0 && size <= image.size - *offset) {
                return FAIL(error, "the disc image has a track %u, which no drive reaches",
                            cylinder);
            }
            continue;
        }
        if (size > image.size - *offset) {
            return FAIL(error, "the disc image is cut off in track %u, side %u", cylinder, side);
        }
        ab_error cause;
        if (!read_track((ab_bytes){image.data + *offset, size}, floppy->extended,
                        &floppy->tracks[cylinder][side], &cause)) {
            return FAIL(error, "track %u, side %u of the disc image is damaged: %s", cylinder, side,
                        cause.message);
        }
        *offset += size;
    }
    return true;
}

/* Returns the size of the block, or 0 if `rest` does not start with a whole one. */
static size_t read_places(ab_bytes rest, Floppy *floppy) {
    size_t size = sizeof places_header;
    for (unsigned index = 0; index < track_count(floppy); index++) {
        size += 2 + 2 * floppy->tracks[index / floppy->sides][index % floppy->sides].count;
    }
    if (!floppy->extended || rest.size < size ||
        memcmp(rest.data, places_header, sizeof places_header) != 0) {
        return 0;
    }
    const uint8_t *number = rest.data + sizeof places_header;
    for (unsigned index = 0; index < track_count(floppy); index++) {
        FloppyTrack *track = &floppy->tracks[index / floppy->sides][index % floppy->sides];
        track->length = read_le16(number);
        number += 2;
        for (unsigned i = 0; i < track->count; i++, number += 2) {
            track->sectors[i].place = read_le16(number);
        }
    }
    floppy->has_places = true;
    return size;
}

static bool read_content(ab_bytes image, Floppy *floppy, ab_error *error) {
    size_t offset = PAGE;
    if (!read_tracks(image, floppy, &offset, error)) {
        return false;
    }
    offset += read_places((ab_bytes){image.data + offset, image.size - offset}, floppy);
    ab_buffer_append(&floppy->trailer, image.data + offset, image.size - offset);
    return buffer_check(&floppy->trailer, error);
}

bool dsk_read(ab_bytes image, Floppy *floppy, ab_error *error) {
    if (!dsk_has_signature(image)) {
        return FAIL(error, "not a DSK disc image");
    }
    if (image.size > DSK_LARGEST_IMAGE) {
        return FAIL(error, "the file is too large for a disc image");
    }
    if (image.size < PAGE) {
        return FAIL(error, "the disc image is cut off in its header");
    }
    unsigned sides = image.data[SIDES] & SIDES_BITS;
    if (sides < 1 || sides > 2) {
        return FAIL(error, "the disc image's header is damaged: it claims %u sides", sides);
    }
    floppy->extended = is_extended(image);
    floppy->random_errors = image.data[SIDES] & RANDOM_ERRORS;
    floppy->cylinders = MIN(image.data[CYLINDERS], FLOPPY_MAX_CYLINDERS);
    floppy->sides = sides;
    memcpy(floppy->creator, image.data + CREATOR, sizeof floppy->creator);
    if (!read_content(image, floppy, error)) {
        floppy_free(floppy);
        return false;
    }
    return true;
}

/* The room that each sector takes in a plain DSK; 0 if the track cannot be kept in one. */
static size_t plain_room(const FloppyTrack *track) {
    size_t room = floppy_sector_size(track->size_code);
    for (unsigned i = 0; i < track->count; i++) {
        const FloppySector *sector = &track->sectors[i];
        if (sector->id.size_code != track->size_code || sector->data.size != room) {
            return 0;
        }
    }
    return track->recording == RECORDING_FM || room > LONGEST_PLAIN_SECTOR ? 0 : room;
}

/* The size that all tracks then have, or 0 if the disc needs the extended format. */
static size_t plain_track_size(const Floppy *floppy) {
    size_t largest = PAGE;
    for (unsigned index = 0; index < track_count(floppy); index++) {
        const FloppyTrack *track = &floppy->tracks[index / floppy->sides][index % floppy->sides];
        if (plain_room(track) == 0) {
            return 0;
        }
        largest = MAX(largest, track_header_size(track->count) + track->count * plain_room(track));
    }
    return !floppy->extended && largest <= LARGEST_TRACK ? largest : 0;
}

static void write_track(const FloppyTrack *track, unsigned cylinder, unsigned side, bool extended,
                        ab_buffer *image) {
    uint8_t header[SECTOR_LIST + FLOPPY_MAX_SECTORS * ENTRY_SIZE + PAGE] = "Track-Info\r\n";
    header[CYLINDER] = (uint8_t)cylinder;
    header[SIDE] = (uint8_t)side;
    header[DATA_RATE] = track->data_rate;
    header[RECORDING_MODE] = track->recording;
    header[SIZE_CODE] = track->size_code;
    header[COUNT] = (uint8_t)track->count;
    header[GAP] = track->gap;
    header[FILLER] = track->filler;
    size_t sizes[FLOPPY_MAX_SECTORS];
    size_t left = LARGEST_TRACK - track_header_size(track->count);
    for (unsigned i = 0; i < track->count; i++) {
        const FloppySector *sector = &track->sectors[i];
        sizes[i] = MIN(sector->data.size, left);
        left -= sizes[i];
        uint8_t entry[ENTRY_SIZE] = {sector->id.cylinder,  sector->id.head, sector->id.record,
                                     sector->id.size_code, sector->status1, sector->status2};
        write_le16(entry + STORED_SIZE, extended ? (uint16_t)sizes[i] : 0);
        memcpy(header + SECTOR_LIST + i * ENTRY_SIZE, entry, sizeof entry);
    }
    ab_buffer_append(image, header, track_header_size(track->count));
    for (unsigned i = 0; i < track->count; i++) {
        ab_buffer_append(image, track->sectors[i].data.data, sizes[i]);
    }
}

static void append_le16(ab_buffer *image, uint16_t number) {
    uint8_t bytes[2];
    write_le16(bytes, number);
    ab_buffer_append(image, bytes, sizeof bytes);
}

static void write_places(const Floppy *floppy, ab_buffer *image) {
    ab_buffer_append(image, places_header, sizeof places_header);
    for (unsigned index = 0; index < track_count(floppy); index++) {
        const FloppyTrack *track = &floppy->tracks[index / floppy->sides][index % floppy->sides];
        append_le16(image, track->length);
        for (unsigned i = 0; i < track->count; i++) {
            append_le16(image, track->sectors[i].place);
        }
    }
}

void dsk_write(const Floppy *floppy, ab_buffer *image) {
    size_t plain_size = plain_track_size(floppy);
    uint8_t header[PAGE] = {0};
    memcpy(header,
           plain_size ? "MV - CPCEMU Disk-File\r\nDisk-Info\r\n"
                      : "EXTENDED CPC DSK File\r\nDisk-Info\r\n",
           CREATOR);
    static const char own_name[sizeof floppy->creator] = "achtbit";
    memcpy(header + CREATOR, floppy->creator[0] ? floppy->creator : own_name, sizeof own_name);
    header[CYLINDERS] = (uint8_t)floppy->cylinders;
    header[SIDES] = (uint8_t)(floppy->sides | (floppy->random_errors ? RANDOM_ERRORS : 0));
    write_le16(header + TRACK_SIZE, (uint16_t)plain_size);
    size_t start = image->size;
    ab_buffer_append(image, header, sizeof header);
    for (unsigned index = 0; index < track_count(floppy); index++) {
        unsigned cylinder = index / floppy->sides;
        unsigned side = index % floppy->sides;
        const FloppyTrack *track = &floppy->tracks[cylinder][side];
        size_t track_start = image->size;
        if (plain_size || track->count > 0) {
            write_track(track, cylinder, side, !plain_size, image);
        }
        size_t size = plain_size ? plain_size : whole_pages(image->size - track_start);
        if (buffer_resize(image, track_start + size) && !plain_size && !image->out_of_memory) {
            image->data[start + TRACK_SIZES + index] = (uint8_t)(size / PAGE);
        }
    }
    if (floppy->has_places) {
        write_places(floppy, image);
    }
    ab_buffer_append(image, floppy->trailer.data, floppy->trailer.size);
}
