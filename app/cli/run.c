#include "cli/commands.h"
#include "desktop/desktop.h"
#include "host/message.h"
#include "terminal/terminal.h"

typedef void FrontEnd(Session *session);

static void run_headless(Session *session) {
    while (session_step(session)) {
    }
}

static bool has_end(const Settings *settings) {
    return settings->has_seconds || settings->has_cycles || settings->until;
}

/* NULL, after a message, if nobody could end the run. */
static FrontEnd *choose_front_end(const Settings *settings) {
    ab_error error = {0};
    if (!settings->headless && !settings->terminal && desktop_connect(&error)) {
        return desktop_run;
    }
    if (error.message[0]) {
        say("there is no window: %s", error.message);
    }
    if (!settings->headless && terminal_is_present()) {
        return terminal_run;
    }
    if (has_end(settings)) {
        return settings->terminal ? terminal_run : run_headless;
    }
    say("%s needs an end: --seconds, --cycles or --until",
        settings->headless   ? "--headless"
        : settings->terminal ? "stdin or stdout is no terminal, so --terminal"
                             : "there is neither a display nor a terminal, and a headless run");
    return NULL;
}

int command_run(const Settings *settings) {
    /* The files come first: what is wrong with them matters wherever the machine would show. */
    Session *session = session_open(settings);
    FrontEnd *front_end = session ? choose_front_end(settings) : NULL;
    if (!front_end || !session_start(session)) {
        session_abandon(session);
        return STATUS_BAD_INPUT;
    }
    front_end(session);
    return session_close(session);
}
