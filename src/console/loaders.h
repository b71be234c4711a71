/* How a program gets into each machine: the `configure` and `load` of the ConsoleTypes. */
#ifndef CONSOLE_LOADERS_H
#define CONSOLE_LOADERS_H

#include "console/console.h"

bool cbm_console_configure(ab_config *config, ab_bytes file, ab_error *error);
bool cbm_console_load(Console *console, ab_bytes file, ab_error *error);

/* Whether the file can only be meant for a CPC. */
bool cpc_console_recognises(ab_bytes file);
bool cpc_console_load(Console *console, ab_bytes file, ab_error *error);

#endif
