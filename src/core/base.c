#include "core/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *ab_version(void) {
    return ACHTBIT_VERSION;
}

void error_set(ab_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    ab_error composed; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(composed.message, sizeof composed.message, format, arguments);
    va_end(arguments);
    *error = composed;
}

/* Makes room for `extra` more bytes and the closing zero. */
static bool reserve(ab_buffer *buffer, size_t extra) {
    if (buffer->out_of_memory || extra > SIZE_MAX / 4 - buffer->size) {
        buffer->out_of_memory = true;
        return false;
    }
    if (buffer->size + extra < buffer->capacity) {
        return true;
    }
    size_t capacity = MAX(buffer->size + extra + 1, 2 * buffer->capacity + 64);
    uint8_t *data = realloc(buffer->data, capacity);
    if (!data) {
        buffer->out_of_memory = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void ab_buffer_append(ab_buffer *buffer, const void *data, size_t size) {
    if (size > 0 && reserve(buffer, size)) {
        memcpy(buffer->data + buffer->size, data, size);
        buffer->size += size;
        buffer->data[buffer->size] = 0;
    }
}

void ab_buffer_free(ab_buffer *buffer) {
    free(buffer->data);
    *buffer = (ab_buffer){0};
}

ab_bytes ab_buffer_bytes(const ab_buffer *buffer) {
    return (ab_bytes){buffer->data, buffer->size};
}

const char *ab_buffer_text(const ab_buffer *buffer) {
    return buffer->size > 0 ? (const char *)buffer->data : "";
}

void buffer_append_byte(ab_buffer *buffer, uint8_t byte) {
    ab_buffer_append(buffer, &byte, 1);
}

void buffer_append_text(ab_buffer *buffer, const char *text) {
    ab_buffer_append(buffer, text, strlen(text));
}

void buffer_append_format(ab_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length <= 0 || !reserve(buffer, (size_t)length)) {
        return;
    }
    va_start(arguments, format);
    vsnprintf((char *)buffer->data + buffer->size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->size += (size_t)length;
}

bool buffer_resize(ab_buffer *buffer, size_t size) {
    if (size > buffer->size) {
        if (!reserve(buffer, size - buffer->size)) {
            return false;
        }
        memset(buffer->data + buffer->size, 0, size - buffer->size);
    }
    buffer->size = size;
    if (buffer->data) {
        buffer->data[size] = 0;
    }
    return true;
}

bool buffer_check(const ab_buffer *buffer, ab_error *error) {
    return !buffer->out_of_memory || FAIL(error, "out of memory");
}

bool bytes_start_with(ab_bytes bytes, const char *signature) {
    size_t length = strlen(signature);
    return bytes.size >= length && memcmp(bytes.data, signature, length) == 0;
}

uint32_t bytes_crc32(ab_bytes bytes) {
    uint32_t table[256];
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (int bit = 0; bit < 8; bit++) {
            remainder = remainder >> 1 ^ (remainder & 1 ? 0xEDB88320U : 0);
        }
        table[byte] = remainder;
    }
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < bytes.size; i++) {
        crc = crc >> 8 ^ table[(crc ^ bytes.data[i]) & 0xFF];
    }
    return ~crc;
}

uint16_t crc16_add_byte(uint16_t crc, uint8_t byte) {
    unsigned sum = crc ^ (unsigned)byte << 8;
    for (int bit = 0; bit < 8; bit++) {
        sum = sum << 1 ^ (sum & 0x8000 ? 0x1021 : 0);
    }
    return (uint16_t)sum;
}

uint16_t bytes_crc16(ab_bytes bytes) {
    uint16_t crc = 0xFFFF;
    for (size_t i = 0; i < bytes.size; i++) {
        crc = crc16_add_byte(crc, bytes.data[i]);
    }
    return crc;
}
