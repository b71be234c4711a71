#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

bool read_test_file(const char *path, ab_buffer *content) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    uint8_t chunk[4096];
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        ab_buffer_append(content, chunk, size);
    }
    bool whole = !ferror(file);
    fclose(file);
    return whole;
}

bool read_outside_file(const char *variable, const char *path, ab_buffer *content) {
    const char *folder = getenv(variable);
    if (!folder) {
        return false;
    }
    char full_path[4096];
    snprintf(full_path, sizeof full_path, "%s/%s", folder, path);
    return read_test_file(full_path, content);
}

uint32_t next_random(uint32_t *seed) {
    *seed = *seed * 1664525U + 1013904223U;
    return *seed >> 8;
}
