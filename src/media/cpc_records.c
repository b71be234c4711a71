#include "media/cpc_records.h"

#include <string.h>

enum { SEGMENT_SIZE = 256, CRC_SIZE = 2, STORED_SEGMENT = SEGMENT_SIZE + CRC_SIZE };
enum { LEADER_BITS = 2048, SHORTEST_LEADER_SPANS = 512 };
enum { FAST_ZERO_SPAN = 668, GAP_IN_BLOCK = CPC_TAPE_SECOND / 50 };

/* Offsets in a header record, after its sync byte. */
enum { TYPE = 18, BLOCK_SIZE, ADDRESS = 21, IS_FIRST = 23, ENTRY = 26 };

static uint16_t segment_crc(const uint8_t *segment) {
    return (uint16_t)~bytes_crc16((ab_bytes){segment, SEGMENT_SIZE});
}

/* Stops after the first short span. */
static bool pass_leader(const Tape *tape, TapeCursor *cursor, uint32_t end, CpcRecord *record) {
    Cycle sum = 0;
    record->leader_spans = 0;
    while (cursor->place < end) {
        Cycle span = tape_next_span(tape, cursor);
        Cycle mean = sum / MAX(record->leader_spans, 1);
        bool is_short = span < mean * 3 / 4;
        if (span == 0) {
            return false;
        }
        if (is_short && record->leader_spans >= SHORTEST_LEADER_SPANS) {
            record->one_span = mean;
            return true;
        }
        if (is_short || span > mean * 3 / 2) {
            record->leader_spans = 0;
            sum = 0;
        }
        record->leader_spans++;
        sum += span;
    }
    return false;
}

/* False, before a wave that is no bit. */
static bool read_byte(const Tape *tape, TapeCursor *cursor, Cycle one_span, uint8_t *byte) {
    for (unsigned bit = 0; bit < 8; bit++) {
        TapeCursor after = *cursor;
        Cycle wave = tape_next_span(tape, &after);
        wave += tape_next_span(tape, &after);
        if (wave <= one_span / 2 || wave > 3 * one_span) {
            return false;
        }
        *cursor = after;
        *byte = (uint8_t)(*byte << 1 | (wave > one_span * 3 / 2));
    }
    return true;
}

/* What follows the last sound segment is left unread, as it may run into the next leader. */
static bool read_segments(const Tape *tape, TapeCursor *cursor, CpcRecord *record) {
    uint8_t segment[STORED_SEGMENT] = {0};
    TapeCursor ahead = *cursor;
    if (!read_byte(tape, &ahead, record->one_span, segment)) {
        return false;
    }
    buffer_resize(&record->bytes, 0);
    buffer_append_byte(&record->bytes, segment[0]);
    for (;;) {
        size_t size = 0;
        while (size < STORED_SEGMENT && read_byte(tape, &ahead, record->one_span, &segment[size])) {
            size++;
        }
        if (size < STORED_SEGMENT || segment_crc(segment) != read_be16(segment + SEGMENT_SIZE)) {
            return record->bytes.size > STORED_SEGMENT;
        }
        ab_buffer_append(&record->bytes, segment, size);
        *cursor = ahead;
    }
}

bool cpc_record_next(const Tape *tape, TapeCursor *cursor, uint32_t end, CpcRecord *record) {
    while (pass_leader(tape, cursor, end, record)) {
        /* That was either half of the 0, whose first half may be drawn out. */
        TapeCursor later = *cursor;
        tape_next_span(tape, &later);
        if (read_segments(tape, &later, record)) {
            *cursor = later;
            return true;
        }
        if (read_segments(tape, cursor, record)) {
            return true;
        }
    }
    return false;
}

static void write_bit(TapeWriter *writer, bool bit) {
    tape_hold_level(writer, false, FAST_ZERO_SPAN << bit);
    tape_hold_level(writer, true, FAST_ZERO_SPAN << bit);
}

static void write_bytes(TapeWriter *writer, const uint8_t *bytes, size_t size) {
    for (size_t bit = 0; bit < 8 * size; bit++) {
        write_bit(writer, bytes[bit / 8] & 0x80 >> bit % 8);
    }
}

void cpc_record_write(TapeWriter *writer, uint8_t sync, ab_bytes content) {
    for (unsigned bit = 0; bit <= LEADER_BITS; bit++) {
        write_bit(writer, bit < LEADER_BITS);
    }
    write_bytes(writer, &sync, 1);
    for (size_t done = 0; done < content.size; done += SEGMENT_SIZE) {
        uint8_t segment[STORED_SEGMENT] = {0};
        memcpy(segment, content.data + done, MIN(content.size - done, SEGMENT_SIZE));
        uint16_t crc = segment_crc(segment);
        segment[SEGMENT_SIZE] = (uint8_t)(crc >> 8);
        segment[SEGMENT_SIZE + 1] = (uint8_t)crc;
        write_bytes(writer, segment, sizeof segment);
    }
    for (unsigned bit = 0; bit < 8 * CPC_TRAILER_SIZE; bit++) {
        write_bit(writer, true);
    }
    tape_hold_level(writer, false, FAST_ZERO_SPAN);
    tape_hold_level(writer, true, sync == CPC_HEADER_SYNC ? GAP_IN_BLOCK : CPC_TAPE_LEAD_IN);
}

bool cpc_record_header(const CpcRecord *record, CpcBlockHeader *header) {
    if (record->bytes.data[0] != CPC_HEADER_SYNC) {
        return false;
    }
    const uint8_t *bytes = record->bytes.data + 1;
    *header = (CpcBlockHeader){.type = bytes[TYPE],
                               .size = read_le16(bytes + BLOCK_SIZE),
                               .address = read_le16(bytes + ADDRESS),
                               .entry = read_le16(bytes + ENTRY),
                               .is_first = bytes[IS_FIRST] != 0};
    memcpy(header->name, bytes, sizeof header->name);
    return true;
}
