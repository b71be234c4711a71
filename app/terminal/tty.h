/* The terminal on stdin and stdout: raw mode and the alternate screen, given back on every way out,
 * crashes and suspension included. */
#ifndef TERMINAL_TTY_H
#define TERMINAL_TTY_H

#include "achtbit/types.h"

void tty_take(void);
void tty_give_back(void);
void tty_suspend(void);
/* True at first, and again after each resize or suspension: then everything is to be drawn anew. */
bool tty_needs_redraw(unsigned *columns, unsigned *rows);

/* False if the terminal is gone. */
bool tty_write(ab_bytes codes);
/* Waits up to `seconds` for input, and appends it. False at its end. */
bool tty_read(ab_buffer *input, double seconds);

#endif
