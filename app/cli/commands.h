/* The commands. Each returns the exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "host/settings.h"

int command_run(const Settings *settings);
int command_basic_run(const Settings *settings);
int command_info(const Settings *settings);
int command_machines(const Settings *settings);
int command_roms_list(const Settings *settings);
int command_roms_import(const Settings *settings);

#endif
