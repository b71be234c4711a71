#include "devices/floppy/track_layout.h"

#include <string.h>

enum { GAP_BYTE = 0x4E, SYNC = 0xA1, INDEX_SYNC = 0xC2, MARK_SIZE = 16, INDEX_MARK_PLACE = 80 };
enum { INDEX_MARK = 0xFC, ID_MARK = 0xFE, DATA_MARK = 0xFB, DELETED_MARK = 0xF8 };
enum { OVERHEAD = SECTOR_DATA + SECTOR_CRC_SIZE };

static bool has_bad_data(const FloppySector *sector) {
    return sector->status2 & STATUS2_DATA_CRC_ERROR;
}

/* The room that the sectors take without gaps, if none with bad data has more than `limit` bytes.
 */
static unsigned room_with(const FloppyTrack *track, TrackLayout *layout, size_t limit) {
    unsigned room = TRACK_PREAMBLE;
    for (unsigned i = 0; i < track->count; i++) {
        const FloppySector *sector = &track->sectors[i];
        size_t size = MIN(floppy_sector_size(sector->id.size_code), sector->data.size);
        layout->data_sizes[i] = (unsigned)(has_bad_data(sector) ? MIN(size, limit) : size);
        room += OVERHEAD + layout->data_sizes[i];
    }
    return room;
}

/* A sector that is too long for the track has an ID that lies, and runs over those that follow. So
 * such sectors give way first, and then the gaps. */
void track_lay_out(const FloppyTrack *track, TrackLayout *layout) {
    size_t limit = floppy_sector_size(6);
    unsigned room = room_with(track, layout, limit);
    while (room > TRACK_BYTES && limit > floppy_sector_size(0) && track->count > 1) {
        limit /= 2;
        room = room_with(track, layout, limit);
    }
    layout->length = MAX(room, TRACK_BYTES);
    unsigned gap = MIN(track->gap, (layout->length - room) / MAX(track->count - 1, 1));
    unsigned place = TRACK_PREAMBLE;
    for (unsigned i = 0; i < track->count; i++) {
        layout->starts[i] = place;
        place += OVERHEAD + layout->data_sizes[i] + gap;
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

static void put_sector(uint8_t *start, const FloppySector *sector, size_t size) {
    put_field(start + SECTOR_ID, ID_MARK, &sector->id, sizeof sector->id, floppy_id_is_bad(sector));
    if (!(sector->status2 & STATUS2_NO_DATA_MARK)) {
        put_field(start + SECTOR_DATA, sector->status2 & STATUS2_DELETED ? DELETED_MARK : DATA_MARK,
                  sector->data.data, size, has_bad_data(sector));
    }
}

void track_read(const FloppyTrack *track, const TrackLayout *layout, size_t place, size_t size,
                ab_buffer *bytes) {
    ab_buffer whole = {0};
    if (size == 0 || !buffer_resize(&whole, layout->length)) {
        return;
    }
    memset(whole.data, GAP_BYTE, whole.size);
    put_mark(whole.data + INDEX_MARK_PLACE, INDEX_SYNC, INDEX_MARK);
    for (unsigned i = 0; i < track->count; i++) {
        put_sector(whole.data + layout->starts[i], &track->sectors[i], layout->data_sizes[i]);
    }
    for (size_t i = 0; i < size; i++) {
        buffer_append_byte(bytes, whole.data[(place + i) % whole.size]);
    }
    ab_buffer_free(&whole);
}
