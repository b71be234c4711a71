/* Game pads and joysticks of the host, which may come and go. Each takes the first free place. */
#ifndef DESKTOP_PADS_H
#define DESKTOP_PADS_H

#include "desktop/sdl.h"

enum { MAX_PADS = 4 };

typedef struct Pad {
    SDL_Joystick *joystick;
    SDL_GameController *controller; /* as well, if SDL knows its layout */
} Pad;

/* Start from all zeros. */
typedef struct Pads {
    Pad pads[MAX_PADS];
} Pads;

void pads_handle(Pads *pads, const SDL_Event *event);
/* AB_JOYSTICK_ bits; none for an empty place. */
unsigned pads_switches(const Pads *pads, unsigned place);
void pads_close(Pads *pads);

#endif
