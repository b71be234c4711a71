/* The SID's wiring. */
#include "machines/c128/c128.h"

uint8_t c128_read_sid(C128 *c128, uint16_t address) {
    unsigned axis = address % SID_REGISTERS - (unsigned)SID_POT_X;
    if (axis < COUNT_OF(c128->sid.pots)) {
        c128->sid.pots[axis] = c128_paddle_reading(c128, axis);
    }
    return sid_read(&c128->sid, address, c128_now(c128));
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    (void)error;
    sid_init(&c128->sid, c128_option(c128, C128_OPTION_SID), &c128->machine.audio[0],
             c128->machine.config.plain_paths);
    return true;
}

static void reset(C128 *c128) {
    sid_reset(&c128->sid, c128_now(c128));
}

static void settle(C128 *c128) {
    sid_run_to(&c128->sid, c128_now(c128));
}

static void state(C128 *c128, StateIo *io) {
    sid_state(&c128->sid, io, c128_now(c128));
}

const C128Part c128_sound_part = {.init = init, .reset = reset, .settle = settle, .state = state};
