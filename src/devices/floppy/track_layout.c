#include "devices/floppy/track_layout.h"

#include <string.h>

enum { GAP_BYTE = 0x4E, SYNC = 0xA1, INDEX_SYNC = 0xC2, MARK_SIZE = 16, INDEX_MARK_PLACE = 80 };
enum { INDEX_MARK = 0xFC, ID_MARK = 0xFE, DATA_MARK = 0xFB, DELETED_MARK = 0xF8 };
enum { BYTE_CELLS = 16 };
enum { OVERHEAD = SECTOR_DATA + SECTOR_CRC_SIZE, TOLERANCE = TRACK_BYTES / 8 };

static bool has_bad_data(const FloppySector *sector) {
    return sector->status2 & STATUS2_DATA_CRC_ERROR;
}

static bool take_measured_places(const FloppyTrack *track, TrackLayout *layout) {
    layout->length = track->length;
    unsigned earliest = 0;
    for (unsigned i = 0; i < track->count; i++) {
        unsigned place = track->sectors[i].place;
        if (place < earliest || place >= track->length) {
            return false;
        }
        layout->starts[i] = MAX(place, SECTOR_ID_MARK) - SECTOR_ID_MARK;
        earliest = place + SECTOR_ID_END;
    }
    return track->length >= TRACK_BYTES - TOLERANCE && track->length <= TRACK_BYTES + TOLERANCE;
}

/* The room that a sector takes without its gap, if bad or missing data has up to `limit` bytes. */
static unsigned sector_room(const FloppySector *sector, size_t limit) {
    size_t claimed = floppy_sector_size(sector->id.size_code);
    size_t size = sector->data.size > 0 ? MIN(claimed, sector->data.size) : MIN(claimed, limit);
    return OVERHEAD + (unsigned)(has_bad_data(sector) ? MIN(size, limit) : size);
}

static unsigned track_room(const FloppyTrack *track, size_t limit) {
    unsigned room = TRACK_PREAMBLE;
    for (unsigned i = 0; i < track->count; i++) {
        room += sector_room(&track->sectors[i], limit);
    }
    return room;
}

/* A sector that is too long for the track has an ID that lies, and runs over those that follow. So
 * such sectors give way first, and then the gaps. */
void track_lay_out(const FloppyTrack *track, TrackLayout *layout) {
    if (take_measured_places(track, layout)) {
        return;
    }
    size_t limit = floppy_sector_size(5);
    while (track_room(track, limit) > TRACK_BYTES && limit > 0) {
        limit /= 2;
    }
    unsigned room = track_room(track, limit);
    layout->length = MAX(room, TRACK_BYTES);
    unsigned gap = MIN(track->gap, (layout->length - room) / MAX(track->count, 1));
    unsigned place = TRACK_PREAMBLE;
    for (unsigned i = 0; i < track->count; i++) {
        layout->starts[i] = place;
        place += sector_room(&track->sectors[i], limit) + gap;
    }
}

static void put_mark(uint8_t *place, uint8_t sync, uint8_t mark) {
    memset(place, 0, MARK_SIZE - 4);
    memset(place + MARK_SIZE - 4, sync, 3);
    place[MARK_SIZE - 1] = mark;
}

/* The checksum covers the three sync bytes and the mark too. */
static void put_field(uint8_t *place, uint8_t mark, const void *bytes, size_t size, bool bad) {
    put_mark(place - MARK_SIZE, SYNC, mark);
    if (size > 0) {
        memcpy(place, bytes, size);
    }
    unsigned crc = bytes_crc16((ab_bytes){place - 4, size + 4}) ^ (bad ? 0xFFFFU : 0);
    place[size] = (uint8_t)(crc >> 8);
    place[size + 1] = (uint8_t)crc;
}

static uint8_t data_mark(const FloppySector *sector) {
    return sector->status2 & STATUS2_DELETED ? DELETED_MARK : DATA_MARK;
}

void track_renew_checksum(FloppySector *sector) {
    size_t size = floppy_sector_size(sector->id.size_code);
    ab_buffer field = {0};
    if (sector->data.size >= size + SECTOR_CRC_SIZE &&
        buffer_resize(&field, MARK_SIZE + size + SECTOR_CRC_SIZE)) {
        put_field(field.data + MARK_SIZE, data_mark(sector), sector->data.data, size, false);
        memcpy(sector->data.data + size, field.data + MARK_SIZE + size, SECTOR_CRC_SIZE);
    }
    ab_buffer_free(&field);
}

/* `room` reaches to the next sector. What an image keeps beyond the sector's size is its real
 * checksum and gap. A sector that is shorter than its ID says was written with a good checksum. */
static void put_sector(uint8_t *start, const FloppySector *sector, size_t room) {
    put_field(start + SECTOR_ID, ID_MARK, &sector->id, sizeof sector->id, floppy_id_is_bad(sector));
    if (sector->status2 & STATUS2_NO_DATA_MARK || room < SECTOR_DATA) {
        return;
    }
    size_t stored = MIN(sector->data.size / floppy_readings(sector), room - SECTOR_DATA);
    size_t claimed = floppy_sector_size(sector->id.size_code);
    size_t size = MIN(stored, claimed);
    put_field(start + SECTOR_DATA, data_mark(sector), sector->data.data, size,
              has_bad_data(sector) && size == claimed);
    if (stored > size) {
        memcpy(start + SECTOR_DATA + size, sector->data.data + size, stored - size);
    }
}

/* What a controller reads that is `slip` cells out of step. In MFM each bit has two cells, and the
 * first is set between two zeros. */
static uint8_t out_of_step(uint8_t byte, uint8_t next, unsigned slip) {
    unsigned bits = (unsigned)byte << 8 | next;
    return (uint8_t)((slip % 2 ? ~(bits | bits << 1) : bits) << slip / 2 >> 8);
}

/* Formatting ends at the index hole, in mid-byte. If the image keeps the last sector's bytes up to
 * the gap after the hole, they show by how much. */
static unsigned slip_at_index(const FloppyTrack *track, const TrackLayout *layout) {
    if (track->count == 0) {
        return 0;
    }
    const FloppySector *last = &track->sectors[track->count - 1];
    size_t place = layout->length + INDEX_MARK_PLACE / 2 - layout->starts[track->count - 1];
    bool is_gap = place >= SECTOR_DATA + floppy_sector_size(last->id.size_code) &&
                  place - SECTOR_DATA < last->data.size / floppy_readings(last);
    for (unsigned slip = 0; is_gap && slip < BYTE_CELLS; slip++) {
        if (out_of_step(GAP_BYTE, GAP_BYTE, slip) == last->data.data[place - SECTOR_DATA]) {
            return slip;
        }
    }
    return 0;
}

void track_read(const FloppyTrack *track, const TrackLayout *layout, size_t place, size_t size,
                ab_buffer *bytes) {
    ab_buffer whole = {0};
    if (size == 0 || !buffer_resize(&whole, layout->length + OVERHEAD)) {
        return;
    }
    memset(whole.data, GAP_BYTE, whole.size);
    put_mark(whole.data + INDEX_MARK_PLACE, INDEX_SYNC, INDEX_MARK);
    for (unsigned i = 0; i < track->count; i++) {
        unsigned end = i + 1 < track->count ? layout->starts[i + 1] : layout->length;
        put_sector(whole.data + layout->starts[i], &track->sectors[i], end - layout->starts[i]);
    }
    unsigned slip = slip_at_index(track, layout);
    for (size_t i = place; i < place + size; i++) {
        buffer_append_byte(bytes, out_of_step(whole.data[i % layout->length],
                                              whole.data[(i + 1) % layout->length],
                                              (unsigned)(i / layout->length) * slip % BYTE_CELLS));
    }
    ab_buffer_free(&whole);
}
