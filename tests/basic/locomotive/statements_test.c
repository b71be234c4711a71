/* Replays the transcripts in statements/, which were recorded from the original ROMs. Each opens
 * with a comment line. With ACHTBIT_RECORD set, they are recorded anew. */
#include "support/cpc_transcript.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Case {
    const char *name;
    bool turbo;
} Case;

static void assert_same_lines(const char *actual, const char *expected) {
    for (unsigned line = 2; *actual || *expected; line++) {
        size_t length = strcspn(expected, "\n") + 1;
        if (!*expected || strncmp(actual, expected, length) != 0) {
            fail_msg("line %u: expected\n%.300s\nbut got\n%.300s", line, expected, actual);
            return;
        }
        actual += length;
        expected += length;
    }
}

static void transcribe(ab_firmware firmware, bool turbo, const char *input, CpcTranscript *result) {
    ab_config config = test_config("cpc6128", firmware, "");
    config.turbo_basic = turbo;
    ab_machine_destroy(cpc_transcribe(cpc_transcript_machine(&config), input, result));
}

static void record(const char *path) {
    ab_buffer file = {0};
    CpcTranscript original = {0};
    assert_true(read_test_file(path, &file));
    const char *text = ab_buffer_text(&file);
    transcribe(AB_FIRMWARE_ORIGINAL, false, text, &original);
    FILE *output = fopen(path, "w");
    assert_non_null(output);
    assert_true(fprintf(output, "%.*s\n%s", (int)strcspn(text, "\n"), text,
                        ab_buffer_text(&original.text)) > 0);
    assert_int_equal(fclose(output), 0);
    ab_buffer_free(&original.text);
    ab_buffer_free(&file);
}

static void replay(void **state) {
    const Case *test = *state;
    ab_buffer path = {0};
    ab_buffer file = {0};
    buffer_append_format(&path, PROJECT_FOLDER "/tests/basic/locomotive/statements/%s.txt",
                         test->name);
    if (!test->turbo && getenv("ACHTBIT_RECORD")) {
        record(ab_buffer_text(&path));
    }
    assert_true(read_test_file(ab_buffer_text(&path), &file));
    const char *expected = strchr(ab_buffer_text(&file), '\n') + 1;
    CpcTranscript actual = {.with_restores = !test->turbo};
    transcribe(AB_FIRMWARE_BUILTIN, test->turbo, expected, &actual);
    assert_same_lines(ab_buffer_text(&actual.text), expected);
    ab_buffer_free(&actual.text);
    ab_buffer_free(&file);
    ab_buffer_free(&path);
}

// clang-format off
#define TRANSCRIPT(name) \
    {name " (restored again and again)", replay, NULL, NULL, &(Case){name, false}}, \
    {name " (turbo)", replay, NULL, NULL, &(Case){name, true}}
// clang-format on

int main(void) {
    const struct CMUnitTest tests[] = {
        TRANSCRIPT("printing"),   TRANSCRIPT("using"),  TRANSCRIPT("screen"),
        TRANSCRIPT("graphics"),   TRANSCRIPT("sound"),  TRANSCRIPT("input"),
        TRANSCRIPT("editing"),    TRANSCRIPT("memory"), TRANSCRIPT("files"),
        TRANSCRIPT("file_edges"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
