/* Lines for the user. Whatever goes into one, no control code comes out. */
#ifndef HOST_MESSAGE_H
#define HOST_MESSAGE_H

#include "host/common.h"

/* A message on stderr, after the program's name. */
void say(const char *format, ...) PRINTF_LIKE(1);
/* Says it and is false: `return COMPLAIN("...")`. */
#define COMPLAIN(...) (say(__VA_ARGS__), false)
/* A line of results on stdout. */
void print_line(const char *format, ...) PRINTF_LIKE(1);
/* False, with a message, if some of stdout could not be written. */
bool flush_results(void);

/* While a front end owns the terminal, messages wait; they reach stderr when it lets go. */
void message_hold(bool hold);
/* The latest message, once, for a front end to show. NULL if there is no new one. */
const char *message_take(void);

#endif
