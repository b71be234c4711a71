/* Commodore tapes made for tests. */
#ifndef TESTS_SUPPORT_TAPE_H
#define TESTS_SUPPORT_TAPE_H

#include "media/cbm_tape_image.h"
#include "support/test.h"

enum { TEST_LEADER = 1500 };

#define ARRAY_BYTES(array) ((ab_bytes){(const uint8_t *)(array), sizeof(array)})

ab_bytes bytes_of_text(const char *text);
void add_tape_header(Tape *tape, CbmTapeType type, ab_bytes name, uint16_t start, size_t size);
void add_tape_program(Tape *tape, CbmTapeType type, const char *name, uint16_t start,
                      ab_bytes body);
/* Frees the tape, and returns it as a .tap. */
ab_buffer finish_tap(Tape *tape);
/* Checks the name and type of a listed file, and that it is whole. */
void assert_tape_file(const CbmTapeFile *file, CbmTapeType type, const char *name);

#endif
