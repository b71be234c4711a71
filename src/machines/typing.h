/* The queue of things that a machine does by itself at the keyboard. */
#ifndef MACHINES_TYPING_H
#define MACHINES_TYPING_H

#include "machines/machine.h"

/* Takes the next step, of the queue or of the live keys, if the guest is ready for it. */
void typing_advance(ab_machine *machine);
/* Books the next typing_advance. */
void typing_look_again_soon(ab_machine *machine);
void typing_state(ab_machine *machine, StateIo *io);

#endif
