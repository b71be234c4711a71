/* Small things that every part of the program uses. */
#ifndef HOST_COMMON_H
#define HOST_COMMON_H

#include "achtbit/types.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

enum {
    STATUS_DONE = 0,
    STATUS_FAILED = 1,    /* the thing asked for did not happen */
    STATUS_BAD_INPUT = 2, /* or bad usage */
};

enum { MEGABYTE = 1024 * 1024 };

void describe_error(ab_error *error, const char *format, ...) PRINTF_LIKE(2);
/* Sets the message and is false: `return REFUSE(error, "...")`. */
#define REFUSE(error, ...) (describe_error(error, __VA_ARGS__), false)

void append_text(ab_buffer *buffer, const char *text);
void append_format(ab_buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
/* Removes the first `count` bytes. */
void drop_front(ab_buffer *buffer, size_t count);
bool same_bytes(ab_bytes a, ab_bytes b);

#endif
