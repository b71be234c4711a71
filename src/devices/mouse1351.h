/* The Commodore 1351 mouse in proportional mode. It shows its position, modulo 64, in bits 1 to 6
 * of the two paddle readings. A driver that looks once a frame cannot tell a move of more than 31
 * from one the other way, so a faster move of the host's is passed on bit by bit.
 *
 * Not emulated: the joystick mode, and the noise in bit 0. */
#ifndef DEVICES_MOUSE1351_H
#define DEVICES_MOUSE1351_H

#include "core/state.h"

/* Starts as all zeros. */
typedef struct Mouse1351 {
    uint8_t position[2];
    int32_t owed[2]; /* moves not yet shown */
    Cycle time;
} Mouse1351;

/* To the right and down. */
void mouse1351_move(Mouse1351 *mouse, int across, int down, Cycle now);
/* Axis 0 is POTX and 1 is POTY. */
uint8_t mouse1351_reading(Mouse1351 *mouse, unsigned axis, Cycle now);
void mouse1351_state(Mouse1351 *mouse, StateIo *io);

#endif
