/* From a recorded signal to CDT blocks. Silences divide it into bursts. */
#include "media/cdt.h"

#include "media/cpc_records.h"

enum { MILLISECOND = CPC_TAPE_SECOND / 1000, SHORTEST_SILENCE = 5 * MILLISECOND };
enum { SPANS_IN_BYTE = 16, MOST_PULSES_IN_BLOCK = 255 };

/* The trailer, and the stray edges on either side of a record. */
enum { MOST_SPARE_SPANS = 2 * CPC_TRAILER_SIZE * SPANS_IN_BYTE };

typedef struct Burst {
    TapeCursor start, end;
    size_t spans;
    Cycle pause; /* the milliseconds of silence after it */
} Burst;

static void append_word(ab_buffer *output, Cycle value) {
    uint8_t bytes[2];
    write_le16(bytes, (uint16_t)MIN(value, UINT16_MAX));
    ab_buffer_append(output, bytes, sizeof bytes);
}

static void append_length(ab_buffer *output, Cycle cycles) {
    append_word(output, (cycles * CDT_SECOND + CPC_TAPE_SECOND / 2) / CPC_TAPE_SECOND);
}

static bool take_burst(const Tape *tape, TapeCursor *cursor, Burst *burst) {
    *burst = (Burst){.start = *cursor, .end = *cursor};
    TapeCursor ahead = *cursor;
    for (Cycle span; (span = tape_next_span(tape, &ahead)) > 0; *cursor = ahead) {
        if (span >= SHORTEST_SILENCE) {
            burst->pause += span / MILLISECOND;
        } else if (burst->pause > 0) {
            break;
        } else {
            burst->spans++;
            burst->end = ahead;
        }
    }
    return burst->spans > 0 || burst->pause > 0;
}

static void append_turbo_block(const CpcRecord *record, Cycle pause, ab_buffer *output) {
    Cycle one = record->one_span;
    const Cycle lengths[] = {one, one / 2, one / 2, one / 2, one}; /* pilot, syncs, 0 and 1 */
    size_t size = record->bytes.size + CPC_TRAILER_SIZE;
    buffer_append_byte(output, CDT_TURBO);
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        append_length(output, lengths[i]);
    }
    append_word(output, record->leader_spans & ~1U);
    buffer_append_byte(output, 8);
    append_word(output, pause);
    append_word(output, (uint16_t)size);
    buffer_append_byte(output, (uint8_t)(size >> 16));
    ab_buffer_append(output, record->bytes.data, record->bytes.size);
    ab_buffer_append(output, "\xFF\xFF\xFF\xFF", CPC_TRAILER_SIZE);
}

static void append_pulses(const Tape *tape, const Burst *burst, ab_buffer *output) {
    TapeCursor cursor = burst->start;
    if (burst->spans > 0) {
        const uint8_t set_level[] = {CDT_SET_LEVEL, 1, 0, 0, 0, !cursor.low};
        ab_buffer_append(output, set_level, sizeof set_level);
    }
    for (size_t done = 0; done < burst->spans; done++) {
        if (done % MOST_PULSES_IN_BLOCK == 0) {
            buffer_append_byte(output, CDT_PULSES);
            buffer_append_byte(output, (uint8_t)MIN(burst->spans - done, MOST_PULSES_IN_BLOCK));
        }
        append_length(output, tape_next_span(tape, &cursor));
    }
    if (burst->pause > 0) {
        buffer_append_byte(output, CDT_PAUSE);
        append_word(output, burst->pause);
    }
}

static bool is_one_record(const Tape *tape, const Burst *burst, CpcRecord *record) {
    TapeCursor cursor = burst->start;
    return cpc_record_next(tape, &cursor, burst->end.place, record) &&
           record->leader_spans + record->bytes.size * SPANS_IN_BYTE + MOST_SPARE_SPANS >=
               burst->spans;
}

void cdt_write(ab_bytes image, const Tape *recording, ab_buffer *output) {
    ab_buffer_append(output, image.data, image.size);
    if (image.size == 0) {
        buffer_append_text(output, "ZXTape!\x1A\x01\x14");
    }
    CpcRecord record = {0};
    TapeCursor cursor = {0};
    for (Burst burst; take_burst(recording, &cursor, &burst);) {
        if (is_one_record(recording, &burst, &record)) {
            append_turbo_block(&record, burst.pause, output);
        } else {
            append_pulses(recording, &burst, output);
        }
    }
    ab_buffer_free(&record.bytes);
}
