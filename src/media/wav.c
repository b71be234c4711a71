#include "media/wav.h"

#include <stdlib.h>
#include <string.h>

enum { RIFF_SIZE = 4, RIFF_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8, TAG_SIZE = 4 };
enum { CODING = 0, CHANNELS = 2, RATE = 4, BITS = 14, FORMAT_SIZE = 16, INNER_CODING = 24 };
enum { PCM = 1, FLOAT = 3, EXTENSIBLE = 0xFFFE };
enum { MOST_CHANNELS = 8, LOWEST_RATE = 4000, HIGHEST_RATE = 768000 };

/* Samples are scaled to 24 bits. */
enum { FULL_SCALE = 1 << 23 };

/* As parts of a second: how fast the DC and the loudness are followed. */
enum { DC_TIME = 250, LOUDNESS_TIME = 100 };
/* As parts of the present and the greatest loudness. */
enum { THRESHOLD_PART = 4, HISS_PART = 24 };

typedef struct Sound {
    unsigned channels;
    unsigned sample_size;
    bool is_float;
    Cycle rate;
    size_t start; /* of the samples in the image */
    size_t frames;
} Sound;

bool wav_has_signature(ab_bytes image) {
    return image.size >= RIFF_HEADER_SIZE && bytes_start_with(image, "RIFF") &&
           memcmp(image.data + CHUNK_HEADER_SIZE, "WAVE", TAG_SIZE) == 0;
}

ab_bytes wav_blank(void) {
    static const char blank[] = "RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x44\xAC\0\0\x44\xAC\0\0"
                                "\1\0\x08\0data\0\0\0\0";
    return (ab_bytes){(const uint8_t *)blank, sizeof blank - 1};
}

static size_t frame_size(const Sound *sound) {
    return (size_t)sound->channels * sound->sample_size;
}

static bool parse_format(const uint8_t *fields, size_t size, Sound *sound, ab_error *error) {
    if (size < FORMAT_SIZE) {
        return FAIL(error, "the WAV file's format chunk is cut off");
    }
    unsigned coding = read_le16(fields + CODING);
    if (coding == EXTENSIBLE && size >= INNER_CODING + 2) {
        coding = read_le16(fields + INNER_CODING);
    }
    unsigned bits = read_le16(fields + BITS);
    *sound = (Sound){.channels = read_le16(fields + CHANNELS),
                     .sample_size = (bits + 7) / 8,
                     .is_float = coding == FLOAT,
                     .rate = read_le32(fields + RATE)};
    if (!(coding == PCM && bits >= 8 && bits <= 32) && !(coding == FLOAT && bits == 32)) {
        return FAIL(error, "the WAV file has coding %u with %u bits; convert it to PCM", coding,
                    bits);
    }
    return (sound->channels >= 1 && sound->channels <= MOST_CHANNELS &&
            sound->rate >= LOWEST_RATE && sound->rate <= HIGHEST_RATE) ||
           FAIL(error, "the WAV file claims %u channels at %ld Hz", sound->channels,
                (long)sound->rate);
}

static bool parse(ab_bytes image, Sound *sound, ab_error *error) {
    /* A recorder that writes to a pipe leaves a size of about 2 or 4 GB. */
    enum { SIZE_UNKNOWN = 0x7FFF0000 };
    *sound = (Sound){0};
    for (size_t at = RIFF_HEADER_SIZE; at + CHUNK_HEADER_SIZE <= image.size;) {
        const uint8_t *tag = image.data + at;
        size_t stated = read_le32(tag + TAG_SIZE);
        at += CHUNK_HEADER_SIZE;
        size_t size = MIN(stated, image.size - at);
        if (memcmp(tag, "fmt ", TAG_SIZE) == 0 &&
            !parse_format(image.data + at, size, sound, error)) {
            return false;
        }
        if (memcmp(tag, "data", TAG_SIZE) == 0 && frame_size(sound) > 0) {
            sound->start = at;
            sound->frames = size / frame_size(sound);
            return size == stated || stated >= SIZE_UNKNOWN ||
                   FAIL(error, "the WAV file is cut off: it has %zu of its %zu bytes of sound",
                        size, stated);
        }
        at += size + size % 2;
    }
    return FAIL(error, "the WAV file is cut off or damaged: it has no format and data chunks");
}

/* Without the host's floats. What is beyond full scale is clipped. */
static int32_t from_float(uint32_t bits) {
    enum { EXPONENT_OF_ONE = 127 };
    int shift = EXPONENT_OF_ONE - (int)(bits >> 23 & 0xFF);
    int32_t mantissa = (int32_t)(bits % FULL_SCALE) + FULL_SCALE;
    int32_t size = shift <= 0 ? FULL_SCALE : mantissa >> MIN(shift, 31);
    return bits >> 31 ? -size : size;
}

static int32_t sample_at(ab_bytes image, const Sound *sound, size_t frame, size_t channel) {
    const uint8_t *bytes =
        image.data + sound->start + frame * frame_size(sound) + channel * sound->sample_size;
    uint32_t bits = 0;
    for (size_t i = 0; i < sound->sample_size; i++) {
        bits = bits >> 8 | (uint32_t)bytes[i] << 24;
    }
    bits ^= sound->sample_size == 1 ? 1U << 31 : 0; /* only bytes are unsigned */
    return sound->is_float ? from_float(bits) : (int32_t)bits / 256;
}

/* A first-order high-pass filter. `sum` is the DC times the filter's length. */
static int64_t without_dc(const Sound *sound, int64_t *sum, int32_t sample) {
    int64_t rest = sample - *sum / (sound->rate / DC_TIME);
    *sum += rest;
    return rest;
}

/* The mean size of the samples in the loudest tenth of a second, which a click does not sway. */
static int64_t greatest_loudness(ab_bytes image, const Sound *sound, size_t channel) {
    size_t window = MIN((size_t)sound->rate / 10, sound->frames);
    int64_t dc = sample_at(image, sound, 0, channel) * (sound->rate / DC_TIME);
    int64_t greatest = 0;
    int64_t sum = 0;
    for (size_t frame = 0; frame < sound->frames; frame++) {
        sum = frame % window == 0 ? 0 : sum;
        sum += llabs(without_dc(sound, &dc, sample_at(image, sound, frame, channel)));
        greatest = MAX(greatest, sum);
    }
    return greatest / (int64_t)window;
}

static void find_edges(ab_bytes image, const Sound *sound, size_t channel, int64_t hiss,
                       Cycle second, TapeWriter *writer) {
    int64_t dc = sample_at(image, sound, 0, channel) * (sound->rate / DC_TIME);
    int64_t loudness_sum = 0;
    int64_t before = 0;
    Cycle last_edge = 0;
    bool low = true;
    for (size_t frame = 0; frame < sound->frames; frame++) {
        int64_t value = without_dc(sound, &dc, sample_at(image, sound, frame, channel));
        int64_t loudness = loudness_sum / (sound->rate / LOUDNESS_TIME);
        loudness_sum += llabs(value) - loudness;
        int64_t threshold = MAX(loudness / THRESHOLD_PART, hiss) * (low ? 1 : -1);
        if (low ? value > threshold : value < threshold) {
            /* The edge lies between two samples, which matters at a low rate. */
            Cycle early = value == before ? 0 : second * (value - threshold) / (value - before);
            Cycle edge = ((Cycle)frame * second - MIN(MAX(early, 0), second - 1)) / sound->rate;
            tape_hold_level(writer, low, edge - last_edge);
            last_edge = edge;
            low = !low;
        }
        before = value;
    }
    tape_hold_level(writer, low, (Cycle)sound->frames * second / sound->rate - last_edge);
}

bool wav_read(ab_bytes image, Cycle second, TapeWriter *writer, ab_error *error) {
    Sound sound;
    if (!parse(image, &sound, error)) {
        return false;
    }
    size_t loudest = 0;
    int64_t greatest = 0;
    for (size_t channel = 0; sound.frames > 0 && channel < sound.channels; channel++) {
        int64_t loudness = greatest_loudness(image, &sound, channel);
        loudest = loudness > greatest ? channel : loudest;
        greatest = MAX(greatest, loudness);
    }
    if (sound.frames > 0) {
        find_edges(image, &sound, loudest, greatest / HISS_PART, second, writer);
    }
    return true;
}

/* At half of full scale; `level` is -1, 0 or 1. */
static void append_frames(const Sound *sound, int level, size_t count, ab_buffer *output) {
    static const uint32_t floats[] = {0xBF000000, 0, 0x3F000000};
    uint8_t bytes[4];
    write_le32(bytes, sound->is_float
                          ? floats[level + 1]
                          : (uint32_t)level << 30 ^ (sound->sample_size == 1 ? 1U << 31 : 0));
    for (size_t i = 0; i < count * sound->channels; i++) {
        ab_buffer_append(output, bytes + sizeof bytes - sound->sample_size, sound->sample_size);
    }
}

void wav_write(ab_bytes image, Cycle second, const Tape *recording, ab_buffer *output) {
    enum { LARGEST_FILE = 1 << 30 };
    Sound sound;
    if (!parse(image, &sound, NULL)) {
        return;
    }
    size_t origin = output->size;
    size_t old_size = sound.frames * frame_size(&sound);
    ab_buffer_append(output, image.data, sound.start + old_size);
    TapeCursor cursor = {0};
    size_t frames = 0;
    for (Cycle time = 0, span; (span = tape_next_span(recording, &cursor)) > 0;) {
        time += MIN(span, 60 * second);
        size_t due = (size_t)(time * sound.rate / second);
        if (due * frame_size(&sound) > LARGEST_FILE) {
            output->out_of_memory = true;
            return;
        }
        /* A level that is held dies away, as it would on tape. */
        size_t held = MIN(due - frames, (size_t)sound.rate / LOUDNESS_TIME);
        append_frames(&sound, cursor.low ? 1 : -1, held, output);
        append_frames(&sound, 0, due - frames - held, output);
        frames = due;
    }
    size_t size = old_size + frames * frame_size(&sound);
    buffer_resize(output, output->size + size % 2);
    size_t stated = read_le32(image.data + sound.start - sizeof(uint32_t));
    size_t later_chunks = sound.start + MIN(stated + stated % 2, image.size - sound.start);
    ab_buffer_append(output, image.data + later_chunks, image.size - later_chunks);
    if (!output->out_of_memory) {
        uint8_t *file = output->data + origin;
        write_le32(file + RIFF_SIZE, (uint32_t)(output->size - origin - CHUNK_HEADER_SIZE));
        write_le32(file + sound.start - sizeof(uint32_t), (uint32_t)size);
    }
}
