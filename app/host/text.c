#include "host/text.h"

#include <string.h>
#include <strings.h>

enum { CONTINUATION = 0x80, CONTINUATION_MASK = 0xC0, PAYLOAD_BITS = 6, PAYLOAD_MASK = 0x3F };

/* By the length of the sequence. */
static const uint32_t least_character[] = {0, 0, 0x80, 0x800, 0x10000};
static const uint8_t lead_marker[] = {0, 0, 0xC0, 0xE0, 0xF0};

size_t text_decode(ab_bytes text, uint32_t *character) {
    uint8_t lead = text.data[0];
    *character = lead < CONTINUATION ? lead : TEXT_MALFORMED;
    if (lead < lead_marker[2]) {
        return 1;
    }
    size_t length = 2;
    while (length < 4 && lead >= lead_marker[length + 1]) {
        length++;
    }
    uint32_t value = (uint32_t)(lead - lead_marker[length]);
    for (size_t i = 1; i < length; i++) {
        if (i == text.size) {
            *character = TEXT_CUT_OFF;
            return 1;
        }
        if ((text.data[i] & CONTINUATION_MASK) != CONTINUATION) {
            return 1;
        }
        value = value << PAYLOAD_BITS | (text.data[i] & PAYLOAD_MASK);
    }
    bool surrogate = value >= 0xD800 && value <= 0xDFFF;
    if (value < least_character[length] || value >= TEXT_MALFORMED || surrogate) {
        return 1;
    }
    *character = value;
    return length;
}

void text_encode(ab_buffer *text, uint32_t character) {
    size_t length = 1;
    while (length < 4 && character >= least_character[length + 1]) {
        length++;
    }
    uint8_t bytes[4];
    for (size_t i = length - 1; i > 0; i--) {
        bytes[i] = (uint8_t)(CONTINUATION | (character & PAYLOAD_MASK));
        character >>= PAYLOAD_BITS;
    }
    bytes[0] = (uint8_t)(lead_marker[length] | character);
    ab_buffer_append(text, bytes, length);
}

ab_bytes text_bytes(const char *text) {
    return (ab_bytes){(const uint8_t *)text, strlen(text)};
}

static bool is_printable(uint32_t character) {
    bool control = character < 0x20 || (character >= 0x7F && character < 0xA0);
    bool breaks_or_reorders = (character >= 0x2028 && character <= 0x202E) ||
                              (character >= 0x2066 && character <= 0x2069);
    return !control && !breaks_or_reorders && character < TEXT_MALFORMED;
}

void text_append_printable(ab_buffer *printable, const char *text) {
    for (ab_bytes rest = text_bytes(text); rest.size > 0;) {
        uint32_t character;
        size_t length = text_decode(rest, &character);
        text_encode(printable, is_printable(character) ? character : '?');
        rest = (ab_bytes){rest.data + length, rest.size - length};
    }
}

bool text_is_printable(const char *text) {
    ab_buffer printable = {0};
    text_append_printable(&printable, text);
    bool unchanged = same_bytes(ab_buffer_bytes(&printable), text_bytes(text));
    ab_buffer_free(&printable);
    return unchanged;
}

bool text_contains(const char *text, const char *part) {
    size_t length = strlen(part);
    for (; *text; text++) {
        if (strncasecmp(text, part, length) == 0) {
            return true;
        }
    }
    return length == 0;
}
