/* A dialogue with the CPC's BASIC on either firmware, through patches in the jump block.
 *
 * In a transcript, ` stands in front of what is typed, ~ for "Ready", and {XX} for a byte that is
 * no plain character. What the editor offers for change comes before the `, and is replaced. Two
 * kinds of typed line are not passed on: "@memory" shows the program, variables and strings in
 * hexadecimal, and "@ADDRESS SIZE" any other RAM. */
#ifndef TESTS_SUPPORT_CPC_SESSION_H
#define TESTS_SUPPORT_CPC_SESSION_H

#include "support/machine.h"

typedef struct CpcSession {
    ab_machine *machine;
    const char *script; /* what is left of it */
    ab_buffer transcript;
    uint64_t typed_at;
    unsigned microseconds; /* from the last typed line until the next was wanted */
    bool restores;         /* the machine is saved and restored again and again */
    bool started, finished;
} CpcSession;

/* Takes over a machine that has just been created. One session runs at a time. */
void cpc_session_start(CpcSession *session, ab_machine *machine);
/* Types the lines that have a ` in `script`, and runs until BASIC wants another. False if that has
 * not happened in time, or if the machine has stopped. */
bool cpc_session_run(CpcSession *session, const char *script, double seconds);
void cpc_session_end(CpcSession *session);

#endif
