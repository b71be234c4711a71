/* .t64: an archive of Commodore programs, which is played as a tape in the standard format.
 *
 * Its version, entry counts and end addresses are often wrong, so a program's size comes from where
 * the next one starts. Memory snapshots in it are left out. */
#ifndef MEDIA_T64_H
#define MEDIA_T64_H

#include "media/tape.h"

bool t64_has_signature(ab_bytes image);
bool t64_read(ab_bytes image, Tape *tape, ab_error *error);

#endif
