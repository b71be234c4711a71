/* Sound recordings: 16-bit PCM, written as the run goes. */
#ifndef HOST_WAV_FILE_H
#define HOST_WAV_FILE_H

#include "achtbit/types.h"

typedef struct WavFile WavFile;

WavFile *wav_file_open(const char *path, unsigned sample_rate, unsigned channels, ab_error *error);
/* `count` samples of each channel, interleaved. */
bool wav_file_write(WavFile *wav, const int16_t *samples, size_t count, ab_error *error);
/* Completes the header, and frees `wav` in any case. */
bool wav_file_close(WavFile *wav, ab_error *error);

#endif
