/* A tape as sound in a WAV file: PCM of 8 to 32 bits, or 32-bit floats.
 *
 * The loudest channel is taken. Its DC is removed, and an edge is where it passes a threshold that
 * follows its loudness, so hiss makes none. `second` is the cycles in a second of the signal. */
#ifndef MEDIA_WAV_H
#define MEDIA_WAV_H

#include "media/tape.h"

bool wav_has_signature(ab_bytes image);
bool wav_read(ab_bytes image, Cycle second, TapeWriter *writer, ab_error *error);
/* A file with no samples, of 8 bits and one channel at 44.1 kHz. */
ab_bytes wav_blank(void);
/* Appends an image that wav_read took, with the recording added in the image's own coding. */
void wav_write(ab_bytes image, Cycle second, const Tape *recording, ab_buffer *output);

#endif
