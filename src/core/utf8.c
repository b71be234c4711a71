#include "core/utf8.h"

static const uint32_t smallest_of_length[] = {0, 0, 0x80, 0x800, 0x10000};

static size_t sequence_length(uint8_t lead) {
    if (lead < 0x80) {
        return 1;
    }
    if (lead < 0xC0 || lead >= 0xF8) {
        return 0;
    }
    return lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
}

static uint32_t decode(ab_bytes text, size_t length) {
    if (length == 0 || length > text.size) {
        return UTF8_INVALID;
    }
    uint32_t character = length == 1 ? text.data[0] : text.data[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text.data[i] & 0xC0) != 0x80) {
            return UTF8_INVALID;
        }
        character = character << 6 | (text.data[i] & 0x3FU);
    }
    bool surrogate = character >= 0xD800 && character < 0xE000;
    if (surrogate || character < smallest_of_length[length] || character >= UTF8_INVALID) {
        return UTF8_INVALID;
    }
    return character;
}

uint32_t utf8_take(ab_bytes *text) {
    size_t length = sequence_length(text->data[0]);
    uint32_t character = decode(*text, length);
    size_t used = character == UTF8_INVALID ? 1 : length;
    text->data += used;
    text->size -= used;
    return character;
}

void utf8_append(ab_buffer *text, uint32_t character) {
    if (character < 0x80) {
        buffer_append_byte(text, (uint8_t)character);
        return;
    }
    unsigned following = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    buffer_append_byte(text, (uint8_t)(0xFF80U >> following | character >> 6 * following));
    while (following-- > 0) {
        buffer_append_byte(text, (uint8_t)(0x80 | (character >> 6 * following & 0x3F)));
    }
}
