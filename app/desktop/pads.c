#include "desktop/pads.h"

#include "achtbit/input.h"
#include "host/message.h"

enum { AXIS_THRESHOLD = SDL_JOYSTICK_AXIS_MAX * 2 / 5, FIRE_BUTTONS = 4 };

/* A and X are the first button, B and Y the second. */
static unsigned fire_of(int button) {
    return button % 2 == 0 ? AB_JOYSTICK_FIRE : AB_JOYSTICK_SECOND_FIRE;
}

static const struct {
    unsigned direction;
    SDL_GameControllerButton button;
    unsigned hat;
} directions[] = {
    {AB_JOYSTICK_UP, SDL_CONTROLLER_BUTTON_DPAD_UP, SDL_HAT_UP},
    {AB_JOYSTICK_DOWN, SDL_CONTROLLER_BUTTON_DPAD_DOWN, SDL_HAT_DOWN},
    {AB_JOYSTICK_LEFT, SDL_CONTROLLER_BUTTON_DPAD_LEFT, SDL_HAT_LEFT},
    {AB_JOYSTICK_RIGHT, SDL_CONTROLLER_BUTTON_DPAD_RIGHT, SDL_HAT_RIGHT},
};

static void close_pad(Pad *pad) {
    if (pad->controller) {
        sdl.SDL_GameControllerClose(pad->controller);
    }
    if (pad->joystick) {
        sdl.SDL_JoystickClose(pad->joystick);
    }
    *pad = (Pad){0};
}

static void add_pad(Pads *pads, int device) {
    unsigned place = 0;
    while (place < MAX_PADS && pads->pads[place].joystick) {
        place++;
    }
    SDL_Joystick *joystick = place < MAX_PADS ? sdl.SDL_JoystickOpen(device) : NULL;
    if (joystick) {
        bool known = sdl.SDL_IsGameController(device);
        pads->pads[place] = (Pad){joystick, known ? sdl.SDL_GameControllerOpen(device) : NULL};
        const char *name = sdl.SDL_JoystickName(joystick);
        say("%s is joystick %u", name ? name : "a game pad", place + 1);
    }
}

void pads_handle(Pads *pads, const SDL_Event *event) {
    if (event->type == SDL_JOYDEVICEADDED) {
        add_pad(pads, event->jdevice.which);
    }
    for (size_t i = 0; event->type == SDL_JOYDEVICEREMOVED && i < MAX_PADS; i++) {
        Pad *pad = &pads->pads[i];
        if (pad->joystick && sdl.SDL_JoystickInstanceID(pad->joystick) == event->jdevice.which) {
            close_pad(pad);
        }
    }
}

static unsigned axis_switch(int value, unsigned negative, unsigned positive) {
    return value < -AXIS_THRESHOLD ? negative : value > AXIS_THRESHOLD ? positive : 0;
}

static unsigned stick_switches(int x, int y) {
    return axis_switch(x, AB_JOYSTICK_LEFT, AB_JOYSTICK_RIGHT) |
           axis_switch(y, AB_JOYSTICK_UP, AB_JOYSTICK_DOWN);
}

static unsigned controller_switches(SDL_GameController *controller) {
    unsigned switches =
        stick_switches(sdl.SDL_GameControllerGetAxis(controller, SDL_CONTROLLER_AXIS_LEFTX),
                       sdl.SDL_GameControllerGetAxis(controller, SDL_CONTROLLER_AXIS_LEFTY));
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        if (sdl.SDL_GameControllerGetButton(controller, directions[i].button)) {
            switches |= directions[i].direction;
        }
    }
    for (int button = SDL_CONTROLLER_BUTTON_A; button <= SDL_CONTROLLER_BUTTON_Y; button++) {
        switches |= sdl.SDL_GameControllerGetButton(controller, button) ? fire_of(button) : 0;
    }
    return switches;
}

static unsigned joystick_switches(SDL_Joystick *joystick) {
    unsigned switches =
        stick_switches(sdl.SDL_JoystickGetAxis(joystick, 0), sdl.SDL_JoystickGetAxis(joystick, 1));
    unsigned hat = sdl.SDL_JoystickGetHat(joystick, 0);
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        switches |= hat & directions[i].hat ? directions[i].direction : 0;
    }
    for (int button = 0; button < FIRE_BUTTONS; button++) {
        switches |= sdl.SDL_JoystickGetButton(joystick, button) ? fire_of(button) : 0;
    }
    return switches;
}

unsigned pads_switches(const Pads *pads, unsigned place) {
    if (place >= MAX_PADS || !pads->pads[place].joystick) {
        return 0;
    }
    const Pad *pad = &pads->pads[place];
    return pad->controller ? controller_switches(pad->controller)
                           : joystick_switches(pad->joystick);
}

void pads_close(Pads *pads) {
    for (size_t i = 0; i < MAX_PADS; i++) {
        close_pad(&pads->pads[i]);
    }
}
