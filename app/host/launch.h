/* From the user's settings and files to a machine with its media. Functions that fail have said
 * why. */
#ifndef HOST_LAUNCH_H
#define HOST_LAUNCH_H

#include "host/inputs.h"
#include "host/settings.h"

/* The machine to take when neither the user nor a file names one: the CPC 6128 if it takes the
 * options, else the first that does. */
const ab_model *launch_default_model(const Settings *settings);

/* Reads the files into `inputs`, and switches a machine on or resumes the state among them. */
ab_machine *launch(const Settings *settings, Inputs *inputs);

/* Restores a state, and gives it the inputs that have a slot. A file is newer than the copy of it
 * in a state, so the file goes in where the two differ. */
ab_machine *launch_state(const char *name, ab_bytes state, const Settings *settings,
                         const Inputs *inputs);

#endif
