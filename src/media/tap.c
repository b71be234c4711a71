#include "media/tap.h"

enum { VERSION_AT = 12, MACHINE_AT = 13, VIDEO_AT = 14, SIZE_AT = 16, HEADER_SIZE = 20 };
enum { VERSION_VAGUE_PAUSES, VERSION_EXACT_PAUSES, VERSION_HALF_WAVES };
enum { VIDEO_NTSC = 1, VIDEO_OLD_NTSC = 2 };

/* A byte counts units. A zero is a pause: from version 1 on, three bytes of cycles follow it. */
enum { UNIT = 8, EXACT_SIZE = 3, LONGEST_EXACT = 0xFFFFFF, VAGUE_PAUSE = 2500 };

static const char SIGNATURE[] = "C64-TAPE-RAW";

bool tap_has_signature(ab_bytes image) {
    return bytes_start_with(image, SIGNATURE) || bytes_start_with(image, "C16-TAPE-RAW");
}

bool tap_parse_header(ab_bytes image, TapHeader *header, ab_error *error) {
    if (!tap_has_signature(image)) {
        return FAIL(error, "not a .tap image: it does not start with %s", SIGNATURE);
    }
    if (image.size < HEADER_SIZE) {
        return FAIL(error, "the .tap image is cut off: %zu of its header's %d bytes are there",
                    image.size, HEADER_SIZE);
    }
    *header = (TapHeader){
        .version = image.data[VERSION_AT],
        .machine = image.data[MACHINE_AT],
        .ntsc = image.data[VIDEO_AT] == VIDEO_NTSC || image.data[VIDEO_AT] == VIDEO_OLD_NTSC,
        .stated_size = read_le32(image.data + SIZE_AT),
        .pulses = {image.data + HEADER_SIZE, image.size - HEADER_SIZE},
    };
    return header->version <= VERSION_HALF_WAVES ||
           FAIL(error, "the .tap image has version %u; only 0, 1 and 2 are known", header->version);
}

bool tap_read(ab_bytes image, Tape *tape, ab_error *error) {
    TapHeader header;
    if (!tap_parse_header(image, &header, error)) {
        return false;
    }
    const uint8_t *pulses = header.pulses.data;
    bool half_a_wave = false;
    for (size_t at = 0; at < header.pulses.size; at++) {
        Cycle length = pulses[at] * UNIT;
        if (length == 0 && header.version == VERSION_VAGUE_PAUSES) {
            length = VAGUE_PAUSE;
        } else if (length == 0) {
            if (at + EXACT_SIZE >= header.pulses.size) {
                return FAIL(error, "the .tap image is cut off in the middle of a pause");
            }
            length = read_le32(pulses + at) >> 8;
            at += EXACT_SIZE;
        }
        if (header.version == VERSION_HALF_WAVES) {
            tape_append_span(tape, length);
            half_a_wave = !half_a_wave;
        } else {
            tape_append_wave(tape, length);
        }
    }
    if (half_a_wave) {
        tape_append_span(tape, VAGUE_PAUSE);
    }
    return tape_check(tape, error);
}

static void append_pulse(ab_buffer *output, unsigned version, Cycle length) {
    Cycle units = MAX((length + UNIT / 2) / UNIT, 1);
    if (units <= UINT8_MAX) {
        buffer_append_byte(output, (uint8_t)units);
        return;
    }
    uint8_t pause[1 + EXACT_SIZE];
    write_le32(pause, (uint32_t)MIN(length, LONGEST_EXACT) << 8);
    ab_buffer_append(output, pause, version == VERSION_VAGUE_PAUSES ? 1 : sizeof pause);
}

static bool ends_in_half_a_wave(const TapHeader *header) {
    bool half = false;
    for (size_t at = 0; at < header->pulses.size; at++) {
        at += header->pulses.data[at] == 0 ? EXACT_SIZE : 0;
        half = !half;
    }
    return half;
}

void tap_write(const TapeFormat *format, ab_bytes image, const Tape *recording, ab_buffer *output) {
    size_t start = output->size;
    TapHeader header = {.version = VERSION_EXACT_PAUSES};
    if (tap_parse_header(image, &header, NULL)) {
        ab_buffer_append(output, image.data, image.size);
    } else {
        uint8_t rest[HEADER_SIZE - VERSION_AT] = {header.version, format->machine, format->video};
        buffer_append_text(output, SIGNATURE);
        ab_buffer_append(output, rest, sizeof rest);
    }
    bool halves = header.version == VERSION_HALF_WAVES;
    if (halves && ends_in_half_a_wave(&header)) {
        append_pulse(output, header.version, VAGUE_PAUSE);
    }
    Cycle (*next)(const Tape *, TapeCursor *) = halves ? tape_next_span : tape_next_wave;
    TapeCursor cursor = {0};
    for (Cycle length; (length = next(recording, &cursor)) > 0;) {
        append_pulse(output, header.version, length);
    }
    if (!output->out_of_memory) {
        write_le32(output->data + start + SIZE_AT, (uint32_t)(output->size - start - HEADER_SIZE));
    }
}
