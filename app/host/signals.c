#include "host/signals.h"

#include "host/common.h"

static volatile sig_atomic_t caught;

static void note_ending(int number) {
    caught = number;
}

static void install(int number, void (*handler)(int), int flags) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void signals_handle(int number, void (*handler)(int)) {
    install(number, handler, 0);
}

void signals_handle_and_restart(int number, void (*handler)(int)) {
    install(number, handler, SA_RESTART);
}

void signals_catch_endings(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction before;
        if (sigaction(endings[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
            signals_handle(endings[i], note_ending);
        }
    }
    /* A limit on the size of files is then a failed write like any other. */
    signals_handle(SIGXFSZ, SIG_IGN);
}

bool signals_want_end(void) {
    return caught != 0;
}

void signals_pass_on(void) {
    if (caught) {
        signals_handle(caught, SIG_DFL);
        raise(caught);
    }
}
