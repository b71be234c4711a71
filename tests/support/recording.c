#include "support/recording.h"

#include <stdio.h>
#include <stdlib.h>

static void record(const char *path, const char *head, size_t head_size, const char *rest) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fprintf(file, "%.*s%s", (int)head_size, head, rest) > 0);
    assert_int_equal(fclose(file), 0);
}

void check_recording(const char *path, const char *file, const char *expected, const char *actual,
                     ab_firmware firmware) {
    if (firmware == AB_FIRMWARE_ORIGINAL && getenv("ACHTBIT_RECORD")) {
        record(path, file, (size_t)(expected - file), actual);
        return;
    }
    size_t line_start = 0;
    for (size_t at = 0; actual[at] != 0 || expected[at] != 0; at++) {
        if (actual[at] != expected[at]) {
            unsigned line = 1;
            for (; file < expected + at; file++) {
                line += *file == '\n';
            }
            fail_msg("%s:%u: expected\n%.400s\nbut got\n%.400s", path, line, expected + line_start,
                     actual + line_start);
            return;
        }
        line_start = actual[at] == '\n' ? at + 1 : line_start;
    }
}
