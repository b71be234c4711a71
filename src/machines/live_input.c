/* Keys and controllers that the host holds. */
#include "machines/chord_names.h"
#include "machines/typing.h"

#include <string.h>

static bool queue_change(ab_machine *machine, KeyChange change) {
    if (change.chord) {
        keyboard_queue_change(&machine->keyboard, change);
        typing_look_again_soon(machine);
    }
    return change.chord != 0;
}

bool ab_machine_key(ab_machine *machine, const char *name, bool down) {
    Chord chord = chord_from_name(machine, name, strlen(name));
    return queue_change(machine, (KeyChange){.chord = chord, .source = chord, .down = down});
}

/* The character set may change while the key is down, and with it the chord. */
bool ab_machine_character_key(ab_machine *machine, uint32_t character, bool down) {
    Chord chord = machine->type->input->character_chord(machine, character);
    return queue_change(
        machine,
        (KeyChange){.chord = chord, .source = ~character, .down = down, .is_character = true});
}

void ab_machine_release_keys(ab_machine *machine) {
    keyboard_release_held(&machine->keyboard);
    machine->type->input->keys_changed(machine);
}

void ab_machine_joystick(ab_machine *machine, unsigned joystick, unsigned switches) {
    if (joystick < machine->type->model.joystick_count) {
        machine->type->input->joystick(machine, joystick, switches);
    }
}

void ab_machine_paddle(ab_machine *machine, unsigned paddle, uint8_t position, bool button) {
    if (paddle < machine->type->model.paddle_count) {
        machine->type->input->paddle(machine, paddle, position, button);
    }
}

void ab_machine_light_pen(ab_machine *machine, int x, int y, bool button) {
    machine->type->input->light_pen(machine, x, y, button);
}

void ab_machine_mouse(ab_machine *machine, int across, int down, bool left, bool right) {
    if (machine->type->input->mouse) {
        machine->type->input->mouse(machine, across, down, left, right);
    }
}
