#include "media/file_name.h"

#include <string.h>

const char *file_name_base(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *file_name_extension(const char *path) {
    const char *dot = strrchr(file_name_base(path), '.');
    return dot ? dot + 1 : path + strlen(path);
}

static bool starts_with(const char *text, const char *start) {
    for (; *start; start++, text++) {
        if (file_name_lower(*text) != file_name_lower(*start)) {
            return false;
        }
    }
    return true;
}

bool file_name_equals(const char *one, const char *other) {
    return strlen(one) == strlen(other) && starts_with(one, other);
}

bool file_name_has_extension(const char *path, const char *extension) {
    return file_name_equals(file_name_extension(path), extension);
}

static bool is_word_character(char character) {
    char lower = file_name_lower(character);
    return (lower >= 'a' && lower <= 'z') || (lower >= '0' && lower <= '9');
}

const char *file_name_find_word(const char *text, const char *word) {
    const char *found = NULL;
    for (const char *place = text; *place; place++) {
        if ((place == text || !is_word_character(place[-1])) && starts_with(place, word) &&
            !is_word_character(place[strlen(word)])) {
            found = place;
        }
    }
    return found;
}
