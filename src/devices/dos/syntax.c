#include "devices/dos/dos.h"

#include <string.h>

#include "media/petscii.h"

ab_bytes dos_skip(ab_bytes text, size_t count) {
    count = MIN(count, text.size);
    return (ab_bytes){text.data + count, text.size - count};
}

ab_bytes dos_take_until(ab_bytes *text, uint8_t separator) {
    ab_bytes front = {text->data, 0};
    while (front.size < text->size && text->data[front.size] != separator) {
        front.size++;
    }
    *text = dos_skip(*text, front.size + 1);
    return front;
}

bool dos_contains(ab_bytes text, uint8_t character) {
    return text.size > 0 && memchr(text.data, character, text.size);
}

/* A return before the very last byte counts too, as a line feed may follow it. */
ab_bytes dos_without_return(ab_bytes text) {
    for (size_t cut = 1; cut <= 2 && cut < text.size; cut++) {
        if (text.data[text.size - cut] == PETSCII_RETURN) {
            return (ab_bytes){text.data, text.size - cut};
        }
    }
    return text;
}

bool dos_take_drive(ab_bytes *text) {
    if (!dos_contains(*text, ':')) {
        return true;
    }
    ab_bytes front = dos_take_until(text, ':');
    return front.size == 0 || front.data[front.size - 1] != '1';
}

CbmFileType dos_type_from_letter(uint8_t letter) {
    if (letter == 'L') {
        return CBM_REL;
    }
    CbmFileType type = CBM_DEL;
    while (type < CBM_FILE_TYPES && (uint8_t)cbm_file_type_name(type)[0] != letter) {
        type++;
    }
    return type;
}
