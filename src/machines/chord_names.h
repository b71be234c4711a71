#ifndef MACHINES_CHORD_NAMES_H
#define MACHINES_CHORD_NAMES_H

#include "machines/machine.h"

/* The chord for a name such as "return", "f2" or "shift+home", in any letter case, or 0. */
Chord chord_from_name(const ab_machine *machine, const char *name, size_t length);

#endif
