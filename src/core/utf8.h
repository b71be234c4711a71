#ifndef CORE_UTF8_H
#define CORE_UTF8_H

#include "core/base.h"

enum { UTF8_INVALID = 0x110000 };

/* Takes one character off the front of `text`, which must not be empty. A malformed sequence gives
 * UTF8_INVALID and uses up one byte. */
uint32_t utf8_take(ab_bytes *text);
void utf8_append(ab_buffer *text, uint32_t character);

#endif
