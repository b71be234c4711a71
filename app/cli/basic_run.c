#include "achtbit/basic.h"
#include "cli/commands.h"
#include "host/message.h"
#include "host/session.h"
#include "host/signals.h"
#include "terminal/terminal.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

/* A signal that comes just before a wait does not interrupt it. */
enum { LONGEST_WAIT_MS = 200 };

typedef struct StandardInput {
    uint8_t bytes[4096];
    size_t size;
    size_t taken;
} StandardInput;

static bool refill(StandardInput *input) {
    fflush(stdout); /* a prompt shows before the wait */
    while (!signals_want_end()) {
        if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, LONGEST_WAIT_MS) <= 0) {
            continue;
        }
        ssize_t count = read(STDIN_FILENO, input->bytes, sizeof input->bytes);
        if (count >= 0 || (errno != EINTR && errno != EAGAIN)) {
            input->size = count > 0 ? (size_t)count : 0;
            input->taken = 0;
            return count > 0;
        }
    }
    return false;
}

static int read_input(void *host) {
    StandardInput *input = host;
    return input->taken < input->size || refill(input) ? input->bytes[input->taken++] : EOF;
}

static void write_output(void *host, const char *text, size_t size) {
    (void)host;
    fwrite(text, 1, size, stdout);
}

static int exit_status(ab_basic_status status) {
    switch (status) {
    case AB_BASIC_ENDED: return STATUS_DONE;
    case AB_BASIC_BAD_INPUT: return STATUS_BAD_INPUT;
    default: return STATUS_FAILED;
    }
}

static int run_program(Session *session, const ab_file *program) {
    StandardInput input = {0};
    const ab_basic_host host = {.host = &input,
                                .read = read_input,
                                .write = write_output,
                                .input_is_echoed = terminal_is_present()};
    ab_error error;
    ab_basic_run *run = ab_basic_start(session->machine, program->content, &host, &error);
    if (!run) {
        say("%s: %s", program->name, error.message);
    }
    if (!run || !session_start(session)) {
        ab_basic_destroy(run);
        session_abandon(session);
        return STATUS_BAD_INPUT;
    }
    ab_basic_status status = AB_BASIC_RUNNING;
    while (status == AB_BASIC_RUNNING && !signals_want_end() && !ferror(stdout)) {
        status = ab_basic_continue(run, session->last_cycle);
        session->frames += status == AB_BASIC_RUNNING;
        session_serve(session);
    }
    if (ab_basic_message(run)[0] && !signals_want_end()) {
        say("%s: %s", program->name, ab_basic_message(run));
    }
    ab_basic_destroy(run);
    session->status = exit_status(status);
    return session_close(session);
}

static int start_program(const Settings *given, const ab_file *program) {
    Settings settings = *given;
    settings.basic_program = given->files[0];
    settings.files++;
    settings.file_count--;
    settings.no_autostart = true;
    if (!settings.config.model) {
        settings.config.model = ab_basic_guess_model(program->content);
    }
    ab_error error;
    if (program->folder) {
        say("%s: this is a folder, and a BASIC program is needed", program->name);
        return STATUS_BAD_INPUT;
    }
    if (!ab_config_check(&settings.config, &error)) {
        say("%s", error.message);
        return STATUS_BAD_INPUT;
    }
    if (!ab_basic_configure(&settings.config, program->content, &error)) {
        say("%s: %s", program->name, error.message);
        return STATUS_BAD_INPUT;
    }
    Session *session = session_open(&settings);
    return session ? run_program(session, program) : STATUS_BAD_INPUT;
}

int command_basic_run(const Settings *settings) {
    Inputs inputs = {0};
    int status = STATUS_BAD_INPUT;
    if (inputs_add(&inputs, settings->files[0], true)) {
        ab_file program = input_file(&inputs.items[0]);
        status = start_program(settings, &program);
    }
    inputs_free(&inputs);
    return status;
}
