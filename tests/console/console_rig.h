/* Runs a program on the console of `tested_model`, with the firmware of the test's state. */
#ifndef TESTS_CONSOLE_CONSOLE_RIG_H
#define TESTS_CONSOLE_CONSOLE_RIG_H

#include <string.h>

#include "achtbit/basic.h"
#include "core/base.h"
#include "support/machine.h"

static const char *tested_model;

enum { LIMIT_CYCLES = 100000000 };

typedef struct Session {
    const char *input;
    bool input_is_echoed;
    uint64_t limit;
    ab_buffer output;
} Session;

static inline ab_bytes text_bytes(const char *text) {
    return (ab_bytes){(const uint8_t *)text, strlen(text)};
}

static inline int read_input(void *host) {
    Session *session = host;
    return session->input && *session->input ? (uint8_t)*session->input++ : -1;
}

static inline void write_output(void *host, const char *text, size_t size) {
    ab_buffer_append(&((Session *)host)->output, text, size);
}

static inline void check_run(void **state, ab_bytes file, Session session, const char *output,
                             ab_basic_status status, const char *message) {
    ab_config config = test_config(tested_model, firmware_of(state), "printer=text");
    assert_true(ab_basic_configure(&config, file, NULL));
    ab_machine *machine = create_machine(&config);
    ab_basic_host host = {&session, read_input, write_output, session.input_is_echoed};
    ab_basic_run *run = ab_basic_start(machine, file, &host, NULL);
    assert_non_null(run);
    ab_basic_status reached = AB_BASIC_RUNNING;
    while (reached == AB_BASIC_RUNNING) {
        reached = ab_basic_continue(run, session.limit ? session.limit : LIMIT_CYCLES);
    }
    assert_string_equal(ab_buffer_text(&session.output), output);
    if (message) {
        assert_string_equal(ab_basic_message(run), message);
    }
    assert_int_equal(reached, status);
    assert_in_range(ab_basic_cycles(run), 1, ab_machine_cycle(machine) - 1);
    ab_basic_destroy(run);
    ab_machine_destroy(machine);
    ab_buffer_free(&session.output);
}

static inline void check_output(void **state, const char *listing, const char *input,
                                const char *output) {
    check_run(state, text_bytes(listing), (Session){.input = input}, output, AB_BASIC_ENDED, "");
}

static inline void check_ending(void **state, const char *listing, const char *input,
                                const char *output, ab_basic_status status, const char *message) {
    check_run(state, text_bytes(listing), (Session){.input = input}, output, status, message);
}

static inline void check_refusal(void **state, const char *options, ab_bytes file,
                                 const char *cause) {
    ab_config config = test_config(tested_model, firmware_of(state), options);
    ab_machine *machine = create_machine(&config);
    ab_error error;
    assert_null(ab_basic_start(machine, file, &(ab_basic_host){0}, &error));
    assert_non_null(strstr(error.message, cause));
    ab_machine_destroy(machine);
}

#endif
