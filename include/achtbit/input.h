/* Keyboard, joysticks, paddles, light pen and mouse. */
#ifndef ACHTBIT_INPUT_H
#define ACHTBIT_INPUT_H

#include "achtbit/machine.h"

/* Queues UTF-8 text to be typed at the pace of the guest's key scan. A line end is Return, and
 * letters of either case are the unshifted keys where the screen shows only one case. A key or a
 * chord goes in braces: {f1}, {stop}, {shift+home}, {ctrl+2}; {{ is a brace. If the machine lacks a
 * character, nothing is queued. */
bool ab_machine_type(ab_machine *machine, const char *text, ab_error *error);
/* Queues a wait for BASIC's prompt. */
bool ab_machine_queue_wait(ab_machine *machine, ab_error *error);
/* Queues a wait for the prompt, then puts a program file into memory as loading it would. */
bool ab_machine_queue_program(ab_machine *machine, ab_bytes program, ab_error *error);
/* True while the queue holds anything. */
bool ab_machine_is_typing(const ab_machine *machine);
void ab_machine_cancel_typing(ab_machine *machine);
/* True while BASIC waits at its prompt. */
bool ab_machine_is_ready(const ab_machine *machine);

/* Live keys. A key stays down until the guest has seen it, however short the tap.
 * `name` is a key or chord as in braces above. False if the machine has none such. */
bool ab_machine_key(ab_machine *machine, const char *name, bool down);
/* The same for the chord that gives a Unicode character. */
bool ab_machine_character_key(ab_machine *machine, uint32_t character, bool down);
void ab_machine_release_keys(ab_machine *machine);

enum {
    AB_JOYSTICK_UP = 1,
    AB_JOYSTICK_DOWN = 2,
    AB_JOYSTICK_LEFT = 4,
    AB_JOYSTICK_RIGHT = 8,
    AB_JOYSTICK_FIRE = 16,
    AB_JOYSTICK_SECOND_FIRE = 32, /* where the machine has one */
};

/* Joysticks and paddles count from 0; one that the model lacks is ignored. */
void ab_machine_joystick(ab_machine *machine, unsigned joystick, unsigned switches);
void ab_machine_paddle(ab_machine *machine, unsigned paddle, uint8_t position, bool button);
/* Holds the pen to a pixel of the frame; a place outside the frame takes it away. */
void ab_machine_light_pen(ab_machine *machine, int x, int y, bool button);
/* Moves the mouse by that many steps to the right and down, and sets its buttons. The first call
 * plugs it in. A machine that takes no mouse ignores it. */
void ab_machine_mouse(ab_machine *machine, int across, int down, bool left, bool right);

#endif
