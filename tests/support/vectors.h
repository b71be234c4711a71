/* SingleStepTests' processor vectors, as gzipped JSON lines in the folder $ACHTBIT_VECTORS. */
#ifndef TESTS_SUPPORT_VECTORS_H
#define TESTS_SUPPORT_VECTORS_H

#include "support/test.h"

#include <jansson.h>

/* Fails the test unless `matches` holds for every vector. Skips it if the file is absent. */
void check_vectors(const char *file_name, bool (*matches)(json_t *vector));

unsigned vector_member(json_t *object, const char *key);
unsigned vector_element(json_t *array, size_t index);

/* The "ram" of an initial or final state. */
void vector_load_ram(json_t *state, uint8_t ram[0x10000]);
bool vector_ram_matches(json_t *state, const uint8_t ram[0x10000]);

#endif
