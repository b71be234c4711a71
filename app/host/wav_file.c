#include "host/wav_file.h"

#include "host/library.h"

#include <sndfile.h>
#include <stdlib.h>

#define FUNCTIONS(F) F(sf_open) F(sf_writef_short) F(sf_close) F(sf_strerror) F(sf_error_number)

static struct { FUNCTIONS(LIBRARY_POINTER) } api;
#define SYMBOL(function) {#function, &api.function},
static const LibrarySymbol symbols[] = {FUNCTIONS(SYMBOL)};
static Library library = {"libsndfile.so.1", SNDFILE_PATH, symbols, COUNT_OF(symbols), false};

/* The format counts bytes in 32 bits, its header included. */
static const uint32_t max_data_size = UINT32_MAX - 1024;

struct WavFile {
    SNDFILE *file;
    size_t room; /* samples of each channel */
};

WavFile *wav_file_open(const char *path, unsigned sample_rate, unsigned channels, ab_error *error) {
    if (!library_load(&library, error)) {
        return NULL;
    }
    WavFile *wav = malloc(sizeof *wav);
    if (!wav) {
        describe_error(error, "out of memory");
        return NULL;
    }
    SF_INFO format = {.samplerate = (int)sample_rate,
                      .channels = (int)channels,
                      .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    *wav = (WavFile){api.sf_open(path, SFM_WRITE, &format),
                     max_data_size / (channels * sizeof(int16_t))};
    if (!wav->file) {
        describe_error(error, "%s", api.sf_strerror(NULL));
        free(wav);
        return NULL;
    }
    return wav;
}

bool wav_file_write(WavFile *wav, const int16_t *samples, size_t count, ab_error *error) {
    if (count > wav->room) {
        return REFUSE(error, "a WAV file ends at 4 GB");
    }
    wav->room -= count;
    return api.sf_writef_short(wav->file, samples, (sf_count_t)count) == (sf_count_t)count ||
           REFUSE(error, "%s", api.sf_strerror(wav->file));
}

bool wav_file_close(WavFile *wav, ab_error *error) {
    int result = api.sf_close(wav->file);
    free(wav);
    return result == 0 || REFUSE(error, "%s", api.sf_error_number(result));
}
