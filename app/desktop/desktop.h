/* The machine in a window, with sound, keyboard, game pads and mouse. */
#ifndef DESKTOP_DESKTOP_H
#define DESKTOP_DESKTOP_H

#include "host/session.h"

/* False if there is no display. `error` is then empty if none was to be expected. */
bool desktop_connect(ab_error *error);
/* Returns when the session ends or the user closes the window. */
void desktop_run(Session *session);

#endif
