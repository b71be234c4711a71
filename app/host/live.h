/* A session in real time, with what the window and the terminal have in common: pace, pause, warp,
 * paste, screenshots and quick states. */
#ifndef HOST_LIVE_H
#define HOST_LIVE_H

#include "host/session.h"

enum { MODIFIER_SHIFT = 1, MODIFIER_ALT = 2, MODIFIER_CONTROL = 4 };

/* Start from all zeros but for the session. */
typedef struct Live {
    Session *session;
    bool paused;
    bool at_real_speed; /* the last turn ran one frame, whose samples are to be heard */
    double due;         /* host seconds at which the next turn is */
    double stretch;     /* how much longer than its own time a frame is to take: 0.01 is 1% */
    unsigned pictures_skipped;
    ab_buffer notice;
    double notice_ends;
} Live;

/* Seconds until the next turn. */
double live_delay(const Live *live);
/* Runs a frame; flat out, as many as fit between two pictures. False once the run has ended. */
bool live_turn(Live *live);
/* Whether there is time to draw. A slow display loses pictures, so that speed and sound keep. */
bool live_may_draw(Live *live);
/* The latest message for a few seconds, else "paused" or "warp", else NULL. */
const char *live_status(Live *live);
/* A status that is not worth a line on stderr. */
void live_notice(Live *live, const char *text);

/* The name of the guest's key in the place of a host key, given as a W3C code; or NULL. */
const char *live_key_in_place(const ab_machine *machine, const char *position);
/* Whether a key of the guest has that label. Takes NULL. */
bool live_has_key(const ab_machine *machine, const char *name);
/* Serves F9 to F12. False if that key with those modifiers has no meaning here. */
bool live_function_key(Live *live, unsigned number, unsigned modifiers);
/* Queues text, as for ab_machine_type. A queue that the guest has stopped taking is dropped. */
bool live_type(Live *live, const char *text, ab_error *error);
void live_paste(Live *live, const char *text);

#endif
