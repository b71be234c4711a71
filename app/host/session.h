/* One run of a machine, with its files, its outputs and its ends. A front end calls session_step
 * for as long as it likes, and adds only picture, sound, input and pace. */
#ifndef HOST_SESSION_H
#define HOST_SESSION_H

#include "host/outputs.h"
#include "host/write_back.h"

typedef struct Session {
    const Settings *settings;
    ab_machine *machine;
    Inputs inputs;
    Outputs outputs;
    WriteBack write_back;

    uint64_t last_cycle; /* the time limit, or AB_FOREVER */
    bool until_is_typed; /* then its echo must not count */
    bool ended;
    int status;

    bool warp;
    bool hurrying;          /* autostart or a paste is under way */
    uint64_t hurry_expires; /* the cycle after which a guest that takes no keys is left alone */

    uint64_t counted_cycle;
    double step_seconds; /* emulated, of the latest step */
    double emulated_seconds;
    uint64_t frames;
} Session;

/* NULL, after saying why, for bad usage or input. `settings` must outlive the session. */
Session *session_open(const Settings *settings);
/* Opens the outputs: until then, no file has been touched. False after saying why. */
bool session_start(Session *session);
/* Runs a frame. False once the run has come to an end. */
bool session_step(Session *session);
/* For a caller that runs the machine itself: serves media and outputs after each stretch. */
void session_serve(Session *session);
/* Writes media and outputs, frees the session and returns the exit status. */
int session_close(Session *session);
/* Frees a session that was not started. Takes NULL. */
void session_abandon(Session *session);

/* Whether to run without waiting for the host's clock. */
bool session_runs_flat_out(const Session *session);
/* Runs flat out until the typing queue is empty, while the guest is at its prompt or loading. */
void session_hurry(Session *session);
/* True if that has lasted for seconds with the guest doing neither. */
bool session_is_stalled(const Session *session);
/* Goes on with another machine, which holds the session's media, and destroys the old one. */
void session_adopt(Session *session, ab_machine *machine);

#endif
