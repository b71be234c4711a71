/* From the host's keyboard to the guest's keys and a joystick.
 *
 * By character, the text that a host key gives picks the guest's chord, which stays down as long as
 * that host key. By position, each host key is the guest's key in the same place. */
#ifndef DESKTOP_HOST_KEYS_H
#define DESKTOP_HOST_KEYS_H

#include "achtbit/input.h"
#include "desktop/sdl.h"

/* What a host key holds down: one of the three, or nothing. */
typedef struct HeldKey {
    char chord[32];
    uint32_t character;
    unsigned switches;
} HeldKey;

/* Start from all zeros. */
typedef struct HostKeys {
    bool positional;
    bool cursor_joystick;
    SDL_Scancode awaits_text; /* the key just pressed, whose text event may follow */
    bool ignores_text;        /* that key has been served without it, or is repeating */
    unsigned tapped_switches;
    HeldKey held[SDL_NUM_SCANCODES];
} HostKeys;

/* Takes key and text events, and ignores others. */
void host_keys_handle(HostKeys *keys, ab_machine *machine, const SDL_Event *event);
void host_keys_release_all(HostKeys *keys, ab_machine *machine);
bool host_keys_has_second_fire(const ab_machine *machine);
/* The joystick's switches that are closed, or have been since the last call. */
unsigned host_keys_take_switches(HostKeys *keys);

#endif
