#include "support/vectors.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

void check_vectors(const char *file_name, bool (*matches)(json_t *vector)) {
    const char *folder = getenv("ACHTBIT_VECTORS");
    char line[4096];
    snprintf(line, sizeof line, "%s/%s", folder ? folder : "", file_name);
    gzFile file = folder ? gzopen(line, "rb") : NULL;
    if (!file) {
        skip();
    }
    unsigned count = 0;
    unsigned failures = 0;
    for (; gzgets(file, line, sizeof line); count++) {
        json_t *vector = json_loads(line, 0, NULL);
        assert_non_null(vector);
        if (!matches(vector)) {
            print_error("differs: %s\n", json_string_value(json_object_get(vector, "name")));
            failures++;
        }
        json_decref(vector);
    }
    gzclose(file);
    print_message("%u of %u vectors match\n", count - failures, count);
    assert_true(count > 0);
    assert_int_equal(failures, 0);
}

unsigned vector_member(json_t *object, const char *key) {
    return (unsigned)json_integer_value(json_object_get(object, key));
}

unsigned vector_element(json_t *array, size_t index) {
    return (unsigned)json_integer_value(json_array_get(array, index));
}

void vector_load_ram(json_t *state, uint8_t ram[0x10000]) {
    json_t *cells = json_object_get(state, "ram");
    for (size_t i = 0; i < json_array_size(cells); i++) {
        json_t *cell = json_array_get(cells, i);
        ram[(uint16_t)vector_element(cell, 0)] = (uint8_t)vector_element(cell, 1);
    }
}

bool vector_ram_matches(json_t *state, const uint8_t ram[0x10000]) {
    json_t *cells = json_object_get(state, "ram");
    bool same = true;
    for (size_t i = 0; i < json_array_size(cells); i++) {
        json_t *cell = json_array_get(cells, i);
        same &= ram[(uint16_t)vector_element(cell, 0)] == vector_element(cell, 1);
    }
    return same;
}
