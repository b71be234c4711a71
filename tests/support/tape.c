#include "support/tape.h"

#include <string.h>

ab_bytes bytes_of_text(const char *text) {
    return (ab_bytes){(const uint8_t *)text, strlen(text)};
}

void add_tape_header(Tape *tape, CbmTapeType type, ab_bytes name, uint16_t start, size_t size) {
    uint8_t header[CBM_TAPE_HEADER_SIZE];
    cbm_tape_make_header(header, type, start, (uint16_t)(start + size), name);
    cbm_tape_write_block(tape, ARRAY_BYTES(header), 2 * TEST_LEADER);
}

void add_tape_program(Tape *tape, CbmTapeType type, const char *name, uint16_t start,
                      ab_bytes body) {
    add_tape_header(tape, type, bytes_of_text(name), start, body.size);
    cbm_tape_write_block(tape, body, TEST_LEADER);
}

ab_buffer finish_tap(Tape *tape) {
    TapeFormat format = cbm_tape_format(TAP_VIC20, false);
    ab_buffer image = {0};
    format.write(&format, (ab_bytes){0}, tape, &image);
    tape_free(tape);
    return image;
}

void assert_tape_file(const CbmTapeFile *file, CbmTapeType type, const char *name) {
    assert_int_equal(file->type, type);
    assert_int_equal(file->name.length, strlen(name));
    assert_memory_equal(file->name.text, name, strlen(name));
    assert_false(file->damaged);
}
