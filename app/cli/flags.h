/* The command line's flags: one table serves the parser and the help. */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

#include "host/settings.h"

/* Which commands take a flag. */
enum { FOR_RUN = 1, FOR_BASIC = 2, FOR_ROMS = 4, FOR_REPORTS = 8 };

typedef enum Parsed { PARSED_SETTINGS, PARSED_HELP, PARSED_BADLY } Parsed;

/* Fills `settings`, which start as all zeros; its files are `arguments`, moved to the front. Says
 * what is wrong, if anything. */
Parsed flags_parse(Settings *settings, unsigned groups, char **arguments, size_t count);
void flags_print_help(unsigned groups);

#endif
