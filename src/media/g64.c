#include "media/g64.h"

#include <string.h>

enum {
    VERSION_AT = 8,
    COUNT_AT,
    LONGEST_AT,
    TABLES_AT = LONGEST_AT + 2,
    ENTRY_SIZE = 4,
    LENGTH_SIZE = 2,
    USUAL_LONGEST_TRACK = 7928,
};

static const char single_sided[] = "GCR-1541";
static const char double_sided[] = "GCR-1571";

bool g64_is_image(ab_bytes image) {
    return bytes_start_with(image, single_sided) || bytes_start_with(image, double_sided);
}

static size_t speed_map_size(size_t track_size) {
    return (track_size + 3) / 4;
}

static bool holds(ab_bytes image, size_t offset, size_t size) {
    return offset <= image.size && size <= image.size - offset;
}

/* A number too large for a speed is the offset of a map. */
static bool parse_track(ab_bytes image, size_t offset, size_t speed, G64Track *track) {
    if (!holds(image, offset, LENGTH_SIZE)) {
        return false;
    }
    size_t size = read_le16(image.data + offset);
    bool has_map = speed >= GCR_SPEEDS;
    if (!holds(image, offset + LENGTH_SIZE, size) ||
        (has_map && !holds(image, speed, speed_map_size(size)))) {
        return false;
    }
    track->bits = (ab_bytes){image.data + offset + LENGTH_SIZE, size};
    if (has_map) {
        track->speed_map = (ab_bytes){image.data + speed, speed_map_size(size)};
    } else {
        track->speed = (uint8_t)speed;
    }
    return true;
}

bool g64_parse(ab_bytes image, G64 *g64, ab_error *error) {
    *g64 = (G64){.double_sided = bytes_start_with(image, double_sided)};
    if (image.size < TABLES_AT ||
        !holds(image, TABLES_AT, image.data[COUNT_AT] * 2U * ENTRY_SIZE)) {
        return FAIL(error, "the GCR image is cut off in its table of tracks");
    }
    if (image.size > G64_LARGEST_IMAGE) {
        return FAIL(error, "%zu bytes are too many for a GCR image", image.size);
    }
    unsigned count = image.data[COUNT_AT];
    if (image.data[VERSION_AT] != 0) {
        return FAIL(error, "the GCR image has the unknown version %u", image.data[VERSION_AT]);
    }
    if (count == 0 || count > G64_SIDES * G64_HALF_TRACKS) {
        return FAIL(error, "the GCR image claims to have %u half tracks", count);
    }
    g64->double_sided |= count > G64_HALF_TRACKS;
    for (unsigned i = 0; i < count; i++) {
        const uint8_t *entry = image.data + TABLES_AT + i * ENTRY_SIZE;
        unsigned half_track = i % G64_HALF_TRACKS;
        if (read_le32(entry) != 0 &&
            !parse_track(image, read_le32(entry), read_le32(entry + count * ENTRY_SIZE),
                         &g64->tracks[i / G64_HALF_TRACKS][half_track])) {
            return FAIL(error,
                        "the GCR image is cut off: track %u%s of side %u lies beyond its %zu bytes",
                        half_track / 2 + 1, half_track % 2 ? ".5" : "", i / G64_HALF_TRACKS + 1,
                        image.size);
        }
    }
    return true;
}

static const G64Track *track_at(const G64 *g64, unsigned index) {
    return &g64->tracks[index / G64_HALF_TRACKS][index % G64_HALF_TRACKS];
}

static void append_padded(ab_buffer *image, ab_bytes bytes, size_t size) {
    size_t end = image->size + size;
    ab_buffer_append(image, bytes.data, bytes.size);
    buffer_resize(image, end);
}

/* Every track gets the room of the longest, so that other programs can write in place. */
void g64_write(const G64 *g64, ab_buffer *image) {
    unsigned count = (g64->double_sided ? G64_SIDES : 1) * G64_HALF_TRACKS;
    size_t longest = USUAL_LONGEST_TRACK;
    for (unsigned i = 0; i < count; i++) {
        longest = MAX(longest, track_at(g64, i)->bits.size);
    }
    uint8_t header[TABLES_AT + 2 * G64_SIDES * G64_HALF_TRACKS * ENTRY_SIZE] = {0};
    size_t header_size = TABLES_AT + 2 * count * ENTRY_SIZE;
    memcpy(header, g64->double_sided ? double_sided : single_sided, VERSION_AT);
    header[COUNT_AT] = (uint8_t)count;
    write_le16(header + LONGEST_AT, (uint16_t)longest);
    size_t start = image->size;
    buffer_resize(image, start + header_size);
    for (unsigned i = 0; i < count; i++) {
        const G64Track *track = track_at(g64, i);
        uint8_t *entry = header + TABLES_AT + i * ENTRY_SIZE;
        if (track->bits.size == 0) {
            continue;
        }
        uint8_t length[LENGTH_SIZE];
        write_le16(length, (uint16_t)track->bits.size);
        write_le32(entry, (uint32_t)(image->size - start));
        ab_buffer_append(image, length, sizeof length);
        append_padded(image, track->bits, longest);
        write_le32(entry + count * ENTRY_SIZE,
                   track->speed_map.size > 0 ? (uint32_t)(image->size - start) : track->speed);
        if (track->speed_map.size > 0) {
            append_padded(image, track->speed_map, speed_map_size(longest));
        }
    }
    if (!image->out_of_memory) {
        memcpy(image->data + start, header, header_size);
    }
}

bool g64_decode(ab_bytes image, CbmDisk *disk, ab_error *error) {
    static const uint8_t any_id[CBM_DISK_ID_SIZE] = {0};
    G64 g64;
    if (!g64_parse(image, &g64, error)) {
        return false;
    }
    bool has_memory = cbm_disk_create_blank(disk, g64.double_sided ? CBM_D71 : CBM_D64);
    for (unsigned number = 1; has_memory && number <= disk->geometry->most_tracks; number++) {
        unsigned side_tracks = disk->geometry->side_tracks;
        ab_bytes bits = g64.tracks[(number - 1) / side_tracks][(number - 1) % side_tracks * 2].bits;
        if (number <= disk->tracks || gcr_has_sector_of(bits, number)) {
            has_memory = cbm_disk_extend(disk, number);
            if (has_memory) {
                gcr_decode_track(bits, number, any_id, disk);
            }
        }
    }
    if (!has_memory) {
        cbm_disk_free(disk);
        return FAIL(error, "out of memory");
    }
    disk->decoded = true;
    disk->changed = false;
    return true;
}
