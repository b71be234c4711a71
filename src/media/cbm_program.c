#include "media/cbm_program.h"

#include <string.h>

enum { P00_NAME_OFFSET = 8, P00_RECORD_SIZE_OFFSET = 25, ADDRESS_SPACE = 0x10000 };

static const char p00_signature[P00_NAME_OFFSET] = "C64File";

CbmName cbm_name(ab_bytes text) {
    CbmName name = {.length = (uint8_t)MIN(text.size, (size_t)CBM_NAME_SIZE)};
    if (name.length > 0) {
        memcpy(name.text, text.data, name.length);
    }
    return name;
}

CbmName cbm_name_unpadded(const uint8_t *text, uint8_t padding) {
    size_t length = CBM_NAME_SIZE;
    while (length > 0 && text[length - 1] == padding) {
        length--;
    }
    return cbm_name((ab_bytes){text, length});
}

CbmName cbm_name_proper(const CbmName *name) {
    const uint8_t *end = memchr(name->text, CBM_NAME_PADDING, name->length);
    return end ? cbm_name((ab_bytes){name->text, (size_t)(end - name->text)}) : *name;
}

bool cbm_name_equals(const CbmName *one, const CbmName *other) {
    CbmName left = cbm_name_proper(one);
    CbmName right = cbm_name_proper(other);
    return left.length == right.length && memcmp(left.text, right.text, left.length) == 0;
}

bool cbm_name_matches(const CbmName *name, const CbmName *pattern) {
    CbmName have = cbm_name_proper(name);
    CbmName want = cbm_name_proper(pattern);
    for (unsigned i = 0; i < want.length; i++) {
        if (want.text[i] == '*') {
            return true;
        }
        if (i >= have.length || (want.text[i] != '?' && want.text[i] != have.text[i])) {
            return false;
        }
    }
    return have.length == want.length;
}

bool cbm_name_is_pattern(const CbmName *name) {
    return memchr(name->text, '*', name->length) || memchr(name->text, '?', name->length);
}

bool p00_has_signature(ab_bytes file) {
    return file.size >= sizeof p00_signature &&
           memcmp(file.data, p00_signature, sizeof p00_signature) == 0;
}

bool p00_parse(ab_bytes file, P00File *wrapped, ab_error *error) {
    if (!p00_has_signature(file)) {
        return FAIL(error, "not a .p00 file: the signature is missing");
    }
    if (file.size < P00_HEADER_SIZE) {
        return FAIL(error, "the .p00 file is cut off inside its header");
    }
    wrapped->name = cbm_name_unpadded(file.data + P00_NAME_OFFSET, 0);
    wrapped->record_size = file.data[P00_RECORD_SIZE_OFFSET];
    wrapped->content = (ab_bytes){file.data + P00_HEADER_SIZE, file.size - P00_HEADER_SIZE};
    return true;
}

void p00_append(ab_buffer *file, const P00File *wrapped) {
    uint8_t header[P00_HEADER_SIZE] = {[P00_RECORD_SIZE_OFFSET] = wrapped->record_size};
    memcpy(header, p00_signature, sizeof p00_signature);
    memcpy(header + P00_NAME_OFFSET, wrapped->name.text, wrapped->name.length);
    ab_buffer_append(file, header, sizeof header);
    ab_buffer_append(file, wrapped->content.data, wrapped->content.size);
}

bool cbm_program_parse(ab_bytes file, CbmProgram *program, ab_error *error) {
    if (p00_has_signature(file)) {
        P00File wrapped;
        if (!p00_parse(file, &wrapped, error)) {
            return false;
        }
        file = wrapped.content;
    }
    if (file.size <= CBM_ADDRESS_SIZE) {
        return FAIL(error, "the program is cut off: nothing follows its load address");
    }
    program->address = read_le16(file.data);
    program->body = (ab_bytes){file.data + CBM_ADDRESS_SIZE, file.size - CBM_ADDRESS_SIZE};
    if (program->body.size > (size_t)(ADDRESS_SPACE - program->address)) {
        return FAIL(error, "not a program: its %zu bytes, loaded at $%04X, would run past $FFFF",
                    program->body.size, program->address);
    }
    return true;
}
