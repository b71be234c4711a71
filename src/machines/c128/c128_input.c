/* The host's keys and controllers, as they reach the C64 and the C128. */
#include "machines/c128/c128.h"

static Chord character_chord(const ab_machine *machine, uint32_t character) {
    (void)machine, (void)character;
    return 0;
}

static void keys_changed(ab_machine *machine) {
    (void)machine;
}

const MachineInput c128_input = {
    .character_chord = character_chord,
    .keys_changed = keys_changed,
    .key_demand = c128_key_demand,
    .check_program = c128_check_program,
    .load_program = c128_load_program,
};
