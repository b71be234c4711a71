#include "host/common.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void describe_error(ab_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    ab_error described; /* the old message may be among the arguments */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(described.message, sizeof described.message, format, arguments);
    va_end(arguments);
    *error = described;
}

void append_text(ab_buffer *buffer, const char *text) {
    ab_buffer_append(buffer, text, strlen(text));
}

void append_format(ab_buffer *buffer, const char *format, ...) {
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    append_text(buffer, text);
}

void drop_front(ab_buffer *buffer, size_t count) {
    if (count > 0) {
        buffer->size -= count;
        memmove(buffer->data, buffer->data + count, buffer->size + 1);
    }
}

bool same_bytes(ab_bytes a, ab_bytes b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}
