#include "devices/dos/folder_names.h"

#include <stdio.h>
#include <string.h>

#include "core/utf8.h"
#include "media/file_name.h"
#include "media/petscii.h"

/* What the DOS reads as syntax, or BASIC as the end of a string. */
static const char reserved_in_guest[] = "\",:=*?";
static const char plain_on_host[] = " !#$&'()+-.;@[]";

static bool is_digit(int character) {
    return character >= '0' && character <= '9';
}

static bool is_one_of(int character, const char *set) {
    return character > 0 && character < 0x80 && strchr(set, character);
}

/* Negative for any other character. */
static int hex_value(uint8_t character) {
    char lower = file_name_lower((char)character);
    return is_digit(lower) ? lower - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static uint8_t take_code(ab_bytes *text) {
    const uint8_t *front = text->data;
    if (text->size >= 3 && front[0] == '%' && hex_value(front[1]) >= 0 &&
        hex_value(front[2]) >= 0) {
        *text = (ab_bytes){front + 3, text->size - 3};
        return (uint8_t)(hex_value(front[1]) * 16 + hex_value(front[2]));
    }
    int code = petscii_from_unicode(utf8_take(text), PETSCII_UPPER_GRAPHICS);
    return code == PETSCII_NONE || is_one_of(code, reserved_in_guest) ? '-' : (uint8_t)code;
}

static HostForm form_of(const char *extension, CbmFileType *type) {
    for (*type = CBM_SEQ; *type < CBM_FILE_TYPES; (*type)++) {
        const char *name = cbm_file_type_name(*type);
        if (file_name_equals(extension, name)) {
            return HOST_PLAIN;
        }
        if (strlen(extension) == 3 && file_name_lower(extension[0]) == file_name_lower(name[0]) &&
            is_digit(extension[1]) && is_digit(extension[2])) {
            return HOST_WRAPPED;
        }
    }
    *type = *extension ? CBM_SEQ : CBM_PRG;
    return HOST_FOREIGN;
}

HostForm folder_name_for_guest(const char *host_name, CbmEntry *entry) {
    const char *extension = file_name_extension(host_name);
    HostForm form = form_of(extension, &entry->type);
    ab_bytes text = {(const uint8_t *)host_name, strlen(host_name)};
    if (form == HOST_PLAIN) {
        text.size -= strlen(extension) + 1;
    }
    for (entry->name.length = 0; text.size > 0 && entry->name.length < CBM_NAME_SIZE;) {
        entry->name.text[entry->name.length++] = take_code(&text);
    }
    return form;
}

void folder_name_for_host(const CbmEntry *entry, char host_name[HOST_NAME_CAPACITY]) {
    char *end = host_name;
    for (unsigned i = 0; i < entry->name.length; i++) {
        uint8_t code = entry->name.text[i];
        bool is_plain = is_digit(code) || (code >= 'A' && code <= 'Z') ||
                        (is_one_of(code, plain_on_host) && (i > 0 || !is_one_of(code, ".- ")));
        if (is_plain) {
            *end++ = file_name_lower((char)code);
        } else if (code == petscii_from_unicode('_', PETSCII_UPPER_GRAPHICS)) {
            *end++ = '_';
        } else {
            end += snprintf(end, sizeof "%00", "%%%02x", code);
        }
    }
    *end++ = '.';
    for (const char *type = cbm_file_type_name(entry->type); *type; type++) {
        *end++ = file_name_lower(*type);
    }
    *end = '\0';
}
