/* The machine's text screen, live in a terminal. There is no sound, no joystick and no bitmap
 * graphics. A terminal reports no key releases, so every key is a tap. */
#ifndef TERMINAL_TERMINAL_H
#define TERMINAL_TERMINAL_H

#include "host/session.h"

/* Whether stdin and stdout both are a terminal. */
bool terminal_is_present(void);
/* Returns when the session ends or the user quits. */
void terminal_run(Session *session);

#endif
