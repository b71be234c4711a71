/* The parts of a host file's name. Only ASCII letters have a case here, whatever the locale. */
#ifndef MEDIA_FILE_NAME_H
#define MEDIA_FILE_NAME_H

#include "core/base.h"

/* The path without its folders. */
const char *file_name_base(const char *path);
/* What follows the last dot of the base name; empty if it has none. */
const char *file_name_extension(const char *path);
/* Letter case is ignored. */
bool file_name_equals(const char *one, const char *other);
bool file_name_has_extension(const char *path, const char *extension);
/* Where `word` stands in `text` with no letter or digit on either side, letter case ignored; the
 * last such place, or NULL. */
const char *file_name_find_word(const char *text, const char *word);

static inline char file_name_lower(char character) {
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

#endif
