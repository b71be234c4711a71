/* Bytes and errors, as every part of the library passes them. */
#ifndef ACHTBIT_TYPES_H
#define ACHTBIT_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bytes that someone else owns. The library copies what it keeps. */
typedef struct ab_bytes {
    const uint8_t *data;
    size_t size;
} ab_bytes;

/* Growing bytes. Start from all zeros. A zero byte follows the content, so that text is a C
 * string. Once memory runs out, appending does nothing and `out_of_memory` stays set. */
typedef struct ab_buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool out_of_memory;
} ab_buffer;

void ab_buffer_append(ab_buffer *buffer, const void *data, size_t size);
void ab_buffer_free(ab_buffer *buffer);
ab_bytes ab_buffer_bytes(const ab_buffer *buffer);
/* The content as a C string; never NULL. */
const char *ab_buffer_text(const ab_buffer *buffer);

/* Why a function returned false or NULL. The message names the cause but not the file, which only
 * the caller knows. Every function accepts NULL for it. */
typedef struct ab_error {
    char message[512];
} ab_error;

const char *ab_version(void);

#endif
