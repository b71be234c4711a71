/* The VIC-II's wiring. */
#include "machines/c128/c128.h"
#include "machines/c128/c128_type.h"

ViciiModel c128_vicii_model(const ab_config *config) {
    static const ViciiModel c64_models[][3] = {{VICII_6569, VICII_6567, VICII_6567_OLD},
                                               {VICII_8565, VICII_8562, VICII_6567_OLD}};
    unsigned video = config_choice(config, C128_OPTION_VIDEO);
    if (config->model == &c128_type.model) {
        return video == 0 ? VICII_8566 : VICII_8564;
    }
    return c64_models[config_choice(config, C64_OPTION_VICII)][video];
}

static void follow_outputs(C128 *c128) {
    bool low = c128->vic.irq_from != CYCLE_NEVER;
    c128_set_irq(c128, C128_FROM_VICII, low, low ? c128->vic.irq_from : c128_now(c128) + 1);
    clock_book(&c128->machine.bus.clock, C128_EVENT_VICII, vicii_next_event(&c128->vic));
}

void c128_serve_vicii(C128 *c128, Cycle time) {
    if (vicii_serve(&c128->vic, time)) {
        c128_trim_watched_pages(c128);
        c128_finish_frame(c128, time);
        machine_stop(&c128->machine, AB_STOP_FRAME);
    }
    follow_outputs(c128);
}

uint8_t c128_read_vicii(C128 *c128, uint16_t address) {
    unsigned index = address % VICII_REGISTERS;
    uint8_t value = vicii_read(&c128->vic, index, c128_now(c128));
    if (index == VICII_SPRITE_COLLISIONS || index == VICII_GRAPHICS_COLLISIONS) {
        follow_outputs(c128);
    }
    return value;
}

void c128_write_vicii(C128 *c128, uint16_t address, uint8_t value) {
    unsigned index = address % VICII_REGISTERS;
    vicii_write(&c128->vic, index, value, c128_now(c128));
    follow_outputs(c128);
    if (vicii_write_moves_pages(index)) {
        c128_watch_video_pages(c128);
    }
    if (vicii_write_moves_steals(index)) {
        c128_follow_video_timing(c128);
    }
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    (void)error;
    vicii_init(&c128->vic, c128_vicii_model(&c128->machine.config),
               c128->machine.config.plain_paths);
    clock_book(&c128->machine.bus.clock, C128_EVENT_VICII, 0);
    return true;
}

static void settle(C128 *c128) {
    vicii_run_through(&c128->vic, c128_now(c128) - 1);
    /* A test program ends as soon as its picture is drawn, without waiting for the frame's end. */
    if (c128->machine.stops & 1U << AB_STOP_DEBUG_CART) {
        vicii_show_unfinished_frame(&c128->vic);
    }
}

static void state(C128 *c128, StateIo *io) {
    vicii_state(&c128->vic, io, c128_now(c128));
}

const C128Part c128_video_part = {.init = init, .settle = settle, .state = state};
