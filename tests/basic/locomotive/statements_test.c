/* Replays the transcripts in statements/, which were recorded from the original ROMs. Each opens
 * with a comment line. With ACHTBIT_RECORD set, they are recorded anew. */
#include "support/cpc_transcript.h"
#include "support/recording.h"

#include <stdlib.h>
#include <string.h>

typedef struct Case {
    const char *name;
    bool turbo;
} Case;

static void check_transcript(const Case *test, ab_firmware firmware) {
    ab_config config = test_config("cpc6128", firmware, "");
    config.turbo_basic = test->turbo;
    ab_buffer path = {0};
    ab_buffer file = {0};
    buffer_append_format(&path, PROJECT_FOLDER "/tests/basic/locomotive/statements/%s.txt",
                         test->name);
    assert_true(read_test_file(ab_buffer_text(&path), &file));
    const char *expected = strchr(ab_buffer_text(&file), '\n') + 1;
    CpcTranscript actual = {.with_restores = firmware == AB_FIRMWARE_BUILTIN && !test->turbo};
    ab_machine_destroy(cpc_transcribe(cpc_transcript_machine(&config), expected, &actual));
    check_recording(ab_buffer_text(&path), ab_buffer_text(&file), expected,
                    ab_buffer_text(&actual.text), firmware);
    ab_buffer_free(&actual.text);
    ab_buffer_free(&file);
    ab_buffer_free(&path);
}

static void replay(void **state) {
    const Case *test = *state;
    if (!test->turbo && getenv("ACHTBIT_RECORD")) {
        check_transcript(test, AB_FIRMWARE_ORIGINAL);
    }
    check_transcript(test, AB_FIRMWARE_BUILTIN);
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
