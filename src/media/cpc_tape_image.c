#include "media/cpc_tape_image.h"

#include "media/cdt.h"
#include "media/wav.h"

enum { LENGTH_SIZE = 2, SHORTEST_HEADER = 29, LONGEST_HEADER = 257 };

bool cpc_tap_detect(ab_bytes image) {
    size_t size = image.size > LENGTH_SIZE ? read_le16(image.data) : 0;
    size_t second_sync = 2 * LENGTH_SIZE + size;
    return size >= SHORTEST_HEADER && size <= LONGEST_HEADER && second_sync < image.size &&
           image.data[LENGTH_SIZE] == CPC_HEADER_SYNC && image.data[second_sync] == CPC_DATA_SYNC;
}

static bool read_tap(ab_bytes image, TapeWriter *writer, ab_error *error) {
    for (size_t at = 0, number = 1; at < image.size && tape_check(writer->tape, NULL); number++) {
        size_t size = image.size - at > LENGTH_SIZE ? read_le16(image.data + at) : 0;
        at += LENGTH_SIZE;
        if (size == 0 || size > image.size - at) {
            return FAIL(error, "the tape is cut off or damaged in block %zu", number);
        }
        cpc_record_write(writer, image.data[at], (ab_bytes){image.data + at + 1, size - 1});
        at += size;
    }
    return true;
}

static bool read_image(ab_bytes image, Tape *tape, bool *read_only, ab_error *error) {
    TapeWriter writer = {.tape = tape};
    tape_hold_level(&writer, true, CPC_TAPE_LEAD_IN);
    *read_only = cpc_tap_detect(image);
    bool is_read = cdt_has_signature(image)   ? cdt_read(image, &writer, error)
                   : wav_has_signature(image) ? wav_read(image, CPC_TAPE_SECOND, &writer, error)
                   : *read_only               ? read_tap(image, &writer, error)
                                : FAIL(error, "not a tape for the CPC, which takes .cdt and .wav");
    tape_finish(&writer);
    return is_read && tape_check(tape, error);
}

static void write_image(const TapeFormat *format, ab_bytes image, const Tape *recording,
                        ab_buffer *output) {
    (void)format;
    if (wav_has_signature(image)) {
        wav_write(image, CPC_TAPE_SECOND, recording, output);
    } else {
        cdt_write(image, recording, output);
    }
}

/* Whatever is not a file's later block. */
static bool starts_file(const Tape *recording) {
    CpcRecord record = {0};
    CpcBlockHeader header;
    bool continues = cpc_record_next(recording, &(TapeCursor){0}, UINT32_MAX, &record) &&
                     cpc_record_header(&record, &header) && !header.is_first;
    ab_buffer_free(&record.bytes);
    return !continues;
}

TapeFormat cpc_tape_format(void) {
    return (TapeFormat){.read = read_image, .write = write_image, .starts_file = starts_file};
}
