/* Replays the sessions in sessions/, which were recorded from the original 6128. Each opens with a
 * comment line; support/cpc_session.h describes the rest. */
#include "core/base.h"
#include "support/cpc_session.h"
#include "support/recording.h"

#include <string.h>

typedef struct Case {
    const char *name;
    ab_firmware firmware;
    bool turbo;
} Case;

static void replay(void **state) {
    const Case *test = *state;
    ab_config config = test_config("cpc6128", test->firmware, "");
    config.turbo_basic = test->turbo;
    ab_buffer path = {0};
    ab_buffer file = {0};
    buffer_append_format(&path, PROJECT_FOLDER "/tests/basic/locomotive/sessions/%s.txt",
                         test->name);
    assert_true(read_test_file(ab_buffer_text(&path), &file));
    const char *expected = strchr(ab_buffer_text(&file), '\n') + 1;

    CpcSession session;
    cpc_session_start(&session, create_machine(&config));
    session.restores = test->firmware == AB_FIRMWARE_BUILTIN && !test->turbo;
    assert_true(cpc_session_run(&session, expected, 100));
    check_recording(ab_buffer_text(&path), ab_buffer_text(&file), expected,
                    ab_buffer_text(&session.transcript), test->firmware);
    cpc_session_end(&session);
    ab_buffer_free(&file);
    ab_buffer_free(&path);
}

// clang-format off
#define SESSION(name) \
    {name " (original)", replay, NULL, NULL, &(Case){name, AB_FIRMWARE_ORIGINAL, false}}, \
    {name " (restored again and again)", replay, NULL, NULL, &(Case){name, AB_FIRMWARE_BUILTIN, false}}, \
    {name " (turbo)", replay, NULL, NULL, &(Case){name, AB_FIRMWARE_BUILTIN, true}}
// clang-format on

int main(void) {
    const struct CMUnitTest tests[] = {
        SESSION("expressions"), SESSION("strings"), SESSION("variables"),
        SESSION("control"),     SESSION("errors"),  SESSION("data"),
        SESSION("editing"),     SESSION("events"),  SESSION("machine_code"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
