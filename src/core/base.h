/* Small things that every module uses: errors, buffers and byte order. */
#ifndef CORE_BASE_H
#define CORE_BASE_H

#include "achtbit/types.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
/* A processor inlined whole takes many minutes to compile with the sanitisers' checks in it. */
#if defined(__OPTIMIZE__) && !defined(ACHTBIT_SANITIZE)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define ALWAYS_INLINE inline
#endif
#define NEVER_INLINE __attribute__((noinline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

void error_set(ab_error *error, const char *format, ...) PRINTF_LIKE(2);
/* Sets the message and is false: `return FAIL(error, "...")`. */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)

void buffer_append_byte(ab_buffer *buffer, uint8_t byte);
void buffer_append_text(ab_buffer *buffer, const char *text);
void buffer_append_format(ab_buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
/* Cuts the content, or pads it with zeros. False if memory ran out. */
bool buffer_resize(ab_buffer *buffer, size_t size);
/* False, with a message, if memory ran out while the buffer was filled. */
bool buffer_check(const ab_buffer *buffer, ab_error *error);

bool bytes_start_with(ab_bytes bytes, const char *signature);
uint32_t bytes_crc32(ab_bytes bytes);
/* The CCITT checksum from $FFFF on, as discs and the CPC's tapes have it. */
uint16_t bytes_crc16(ab_bytes bytes);
uint16_t crc16_add_byte(uint16_t crc, uint8_t byte);

static inline uint16_t read_le16(const uint8_t *bytes) {
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t read_le32(const uint8_t *bytes) {
    return read_le16(bytes) | (uint32_t)read_le16(bytes + 2) << 16;
}

static inline uint16_t read_be16(const uint8_t *bytes) {
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t read_be32(const uint8_t *bytes) {
    return (uint32_t)read_be16(bytes) << 16 | read_be16(bytes + 2);
}

static inline void write_le16(uint8_t *bytes, uint16_t value) {
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline void write_le32(uint8_t *bytes, uint32_t value) {
    write_le16(bytes, (uint16_t)value);
    write_le16(bytes + 2, (uint16_t)(value >> 16));
}

#endif
