/* UTF-8, and text that is safe to show. */
#ifndef HOST_TEXT_H
#define HOST_TEXT_H

#include "host/common.h"

enum { TEXT_MALFORMED = 0x110000, TEXT_CUT_OFF };

/* Decodes the first character of `text`, which must not be empty, and returns its length. A byte
 * that starts none gives TEXT_MALFORMED, or TEXT_CUT_OFF if more bytes could complete it. */
size_t text_decode(ab_bytes text, uint32_t *character);
void text_encode(ab_buffer *text, uint32_t character);
ab_bytes text_bytes(const char *text);

/* Appends `text` with a question mark for each control code and malformed byte. */
void text_append_printable(ab_buffer *printable, const char *text);
bool text_is_printable(const char *text);
/* The case of ASCII letters is ignored. */
bool text_contains(const char *text, const char *part);

#endif
