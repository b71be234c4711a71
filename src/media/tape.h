/* A tape of any machine: a square signal, as the cycles from each edge to the next.
 *
 * Such a span is high at the start of the tape, and the levels alternate from there. A wave is a
 * high span and the low one after it. */
#ifndef MEDIA_TAPE_H
#define MEDIA_TAPE_H

#include "core/clock.h"

/* In bytes of memory: about four hours of Commodore's format. */
enum { TAPE_LARGEST_SIZE = 64 << 20 };

/* All zeros is a blank tape. Any content of `words` is a valid signal. */
typedef struct Tape {
    ab_buffer words;
} Tape;

/* The start of a span. All zeros is the start of the tape. */
typedef struct TapeCursor {
    uint32_t place;
    bool low;
} TapeCursor;

void tape_free(Tape *tape);
void tape_append_span(Tape *tape, Cycle length);
/* Two spans of half the length each. */
void tape_append_wave(Tape *tape, Cycle length);
void tape_append(Tape *tape, const Tape *more);
/* False, with a message, if the tape outgrew its limit or the memory while it was filled. */
bool tape_check(const Tape *tape, ab_error *error);

/* Builds a signal from levels and their lengths. Start from all zeros but for the tape. */
typedef struct TapeWriter {
    Tape *tape;
    bool low;
    Cycle lengths[2]; /* of the high and the low span of the wave under way */
} TapeWriter;

void tape_hold_level(TapeWriter *writer, bool low, Cycle length);
/* Completes the last wave. */
void tape_finish(TapeWriter *writer);

/* The end of a tape of whole waves. */
TapeCursor tape_end(const Tape *tape);
/* Passes a span and returns its length, or 0 at the end of the tape. */
Cycle tape_next_span(const Tape *tape, TapeCursor *cursor);
/* The same up to the start of the next wave. */
Cycle tape_next_wave(const Tape *tape, TapeCursor *cursor);

/* The image files of a family of machines. */
typedef struct TapeFormat {
    /* Fills a blank tape with whole waves. The image is not empty. */
    bool (*read)(ab_bytes image, Tape *tape, bool *read_only, ab_error *error);
    /* Appends `image`, which is empty or one that `read` took, with `recording` added to it. */
    void (*write)(const struct TapeFormat *format, ab_bytes image, const Tape *recording,
                  ab_buffer *output);
    /* Whether a recording is the start of a file. Only a deck without a sense line asks. */
    bool (*starts_file)(const Tape *recording);
    /* What a new image says of its origin, in the format's own codes. */
    uint8_t machine;
    uint8_t video;
} TapeFormat;

#endif
