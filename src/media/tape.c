#include "media/tape.h"

/* A word is the length of a span, or with TWICE of two. NO_EDGE cycles only lengthen the span that
 * follows. A cursor's place is a word's offset, plus 1 in the second of two spans. */
enum { WORD_SIZE = 2, TWICE = 0x8000, NO_EDGE = 0x7FFF };

void tape_free(Tape *tape) {
    ab_buffer_free(&tape->words);
}

static void append_word(Tape *tape, Cycle word) {
    if (tape->words.size <= TAPE_LARGEST_SIZE) {
        uint8_t bytes[WORD_SIZE];
        write_le16(bytes, (uint16_t)word);
        ab_buffer_append(&tape->words, bytes, sizeof bytes);
    }
}

void tape_append_span(Tape *tape, Cycle length) {
    for (; length >= NO_EDGE && tape->words.size <= TAPE_LARGEST_SIZE; length -= NO_EDGE) {
        append_word(tape, NO_EDGE);
    }
    append_word(tape, length);
}

void tape_append_wave(Tape *tape, Cycle length) {
    Cycle half = length / 2;
    if (length % 2 == 0 && half < NO_EDGE) {
        append_word(tape, TWICE | half);
    } else {
        tape_append_span(tape, half);
        tape_append_span(tape, length - half);
    }
}

void tape_append(Tape *tape, const Tape *more) {
    ab_buffer_append(&tape->words, more->words.data, more->words.size);
}

void tape_finish(TapeWriter *writer) {
    const Cycle *lengths = writer->lengths;
    if (lengths[0] != lengths[1]) {
        tape_append_span(writer->tape, lengths[0]);
        tape_append_span(writer->tape, lengths[1]);
    } else if (lengths[0] > 0) {
        tape_append_wave(writer->tape, 2 * lengths[0]);
    }
    *writer = (TapeWriter){.tape = writer->tape};
}

void tape_hold_level(TapeWriter *writer, bool low, Cycle length) {
    if (length <= 0) {
        return;
    }
    if (writer->low && !low) {
        tape_finish(writer);
    }
    writer->low = low;
    writer->lengths[low] += length;
}

bool tape_check(const Tape *tape, ab_error *error) {
    if (tape->words.size > TAPE_LARGEST_SIZE) {
        return FAIL(error, "the tape is too long: its signal needs more than %d MB",
                    TAPE_LARGEST_SIZE >> 20);
    }
    return buffer_check(&tape->words, error);
}

TapeCursor tape_end(const Tape *tape) {
    return (TapeCursor){.place = (uint32_t)tape->words.size};
}

Cycle tape_next_span(const Tape *tape, TapeCursor *cursor) {
    Cycle length = 0;
    for (size_t offset = cursor->place & ~1U; offset + WORD_SIZE <= tape->words.size;
         offset += WORD_SIZE) {
        unsigned word = read_le16(tape->words.data + offset);
        length += word & NO_EDGE;
        if (word != NO_EDGE) {
            bool first_of_two = word & TWICE && cursor->place != offset + 1;
            cursor->place = (uint32_t)offset + (first_of_two ? 1 : WORD_SIZE);
            cursor->low = !cursor->low;
            return MAX(length, 1);
        }
    }
    return 0;
}

Cycle tape_next_wave(const Tape *tape, TapeCursor *cursor) {
    Cycle length = tape_next_span(tape, cursor);
    return cursor->low ? length + tape_next_span(tape, cursor) : length;
}
