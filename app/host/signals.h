/* A signal to end only sets a mark, so that media and outputs are written first. */
#ifndef HOST_SIGNALS_H
#define HOST_SIGNALS_H

#include <signal.h>
#include <stdbool.h>

/* Calls `handler` from now on; a system call that waits then fails with EINTR. */
void signals_handle(int number, void (*handler)(int));
/* The same, but reads and writes go on. */
void signals_handle_and_restart(int number, void (*handler)(int));
/* Catches SIGINT, SIGTERM, SIGHUP and SIGPIPE, but none that the caller has set to be ignored. */
void signals_catch_endings(void);
bool signals_want_end(void);
/* Dies of the signal that was caught, if any, so that the caller learns of it. */
void signals_pass_on(void);

#endif
