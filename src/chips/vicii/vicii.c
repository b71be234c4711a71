/* The models, the raster counter, and the order of things in a cycle and in a span. */
#include "chips/vicii/vicii_units.h"

#define PAL_TIMING                                                                                 \
    .cycles_per_second = 985248, .line_cycles = 63, .lines = 312, .first_shown_line = 16,          \
    .shown_lines = 272, .first_blank_line = 300, .sync_line = 0, .pal = true, .sprite_fetch = 57,  \
    .display_check = 57, .x_count = 504, .pixel_aspect = 0.9365
#define NTSC_PICTURE                                                                               \
    .cycles_per_second = 1022727, .first_shown_line = 28, .shown_lines = 247,                      \
    .first_blank_line = 13, .sync_line = 17, .sprite_fetch = 58, .x_count = 512,                   \
    .pixel_aspect = 0.75
#define NTSC_TIMING NTSC_PICTURE, .line_cycles = 65, .lines = 263, .display_check = 58

static const ViciiSpec specs[VICII_MODELS] = {
    [VICII_6569] = {PAL_TIMING},
    [VICII_6567] = {NTSC_TIMING},
    [VICII_6567_OLD] = {NTSC_PICTURE, .line_cycles = 64, .lines = 262, .display_check = 57},
    [VICII_8565] = {PAL_TIMING, .hmos = true},
    [VICII_8562] = {NTSC_TIMING, .hmos = true},
    [VICII_8566] = {PAL_TIMING, .hmos = true, .enhanced = true},
    [VICII_8564] = {NTSC_TIMING, .hmos = true, .enhanced = true},
};

uint32_t vicii_cycles_per_second(ViciiModel model) {
    return specs[model].cycles_per_second;
}

void vicii_init(Vicii *vic, ViciiModel model, bool plain) {
    vic->model = model;
    vic->spec = specs[model];
    vic->plain = plain;
    vic->irq_from = CYCLE_NEVER;
    vic->graphics.idle = true;
    vic->border = (ViciiBorder){true, true, true};
    vic->sprites.advancing = 0xFF;
    vic->screen.row = (vic->spec.lines - vic->spec.sync_line) % vic->spec.lines;
    vic->registers[VICII_KEYBOARD] = 0xFF;
}

void vicii_connect(Vicii *vic, const ViciiMemory *memory, Cycle time) {
    if (vic->memory.colours) {
        vicii_run_through(vic, time);
    }
    vic->memory = *memory;
}

void vicii_update_irq(Vicii *vic, Cycle time) {
    bool low = vic->registers[VICII_IRQ_FLAGS] & vic->registers[VICII_IRQ_MASK];
    vic->irq_from = low ? MIN(vic->irq_from, time) : CYCLE_NEVER;
}

static void request_irq(Vicii *vic, uint8_t source) {
    vic->registers[VICII_IRQ_FLAGS] |= source;
    vicii_update_irq(vic, vicii_time(vic));
}

static void latch_pen(Vicii *vic) {
    const ViciiSpec *spec = &vic->spec;
    if (vic->pen_latched) {
        return;
    }
    vic->pen_latched = true;
    if (vic->line == spec->lines - 1 && vic->cycle > 0) {
        return;
    }
    int x = 8 * (vic->cycle + 1) - PIXEL_OF_X_0;
    if (x < 0) {
        x += spec->x_count;
    } else if (8 * spec->line_cycles > spec->x_count && x > X_REPEATED) {
        x -= 8;
    }
    vic->registers[VICII_PEN_X] = (uint8_t)(x / 2 + (spec->hmos ? 1 : 2));
    vic->registers[VICII_PEN_Y] = (uint8_t)vicii_raster(vic);
    request_irq(vic, IRQ_PEN);
}

static void start_frame(Vicii *vic) {
    enum { PEN_X_AT_TOP = 0xD1, PEN_X_AT_TOP_65 = 0xD5 };
    vic->graphics.row_start = vic->graphics.counter = 0;
    vic->pen_latched = vic->pen_low;
    if (vic->pen_low) {
        bool longest = vic->spec.line_cycles == VICII_MAX_LINE_CYCLES;
        vic->registers[VICII_PEN_X] = longest ? PEN_X_AT_TOP_65 : PEN_X_AT_TOP;
        vic->registers[VICII_PEN_Y] = 0;
        request_irq(vic, IRQ_PEN);
    }
}

/* The return to 0 takes a step of its own. The colour phase misses the steps to 0 and 1. */
static void count_line(Vicii *vic) {
    if (vic->wraps) {
        vic->wraps = false;
        start_frame(vic);
        return;
    }
    vic->wraps = vic->line + 1 == vic->spec.lines;
    vic->line = vic->wraps ? 0 : vic->line + 1;
    vic->phase_slips ^= vic->line <= 1;
    if (vic->line == LAST_BAD_LINE + 1) {
        vic->graphics.bad_lines_allowed = false;
    }
}

static void start_line(Vicii *vic) {
    vic->line_start += vic->spec.line_cycles;
    vic->cycle = 0;
    /* A display that is enabled in the very last cycle of the line still counts. */
    if (vic->line == FIRST_BAD_LINE && vic->registers[VICII_CONTROL_Y] & Y_DISPLAY) {
        vic->graphics.bad_lines_allowed = true;
    }
    vic->phase_slips = false;
    count_line(vic);
    vicii_next_row(vic);
}

/* The comparisons with the raster counter, which are made in every cycle. */
static void compare_raster(Vicii *vic) {
    bool matches = vicii_raster(vic) == vicii_compared_line(vic);
    if (matches && !vic->raster_matches) {
        request_irq(vic, IRQ_RASTER);
    }
    vic->raster_matches = matches;
    vicii_check_vertical_border(vic);
    vicii_check_bad_line(vic);
}

/* A collision interrupts only if its register was empty. */
static void report_collisions(Vicii *vic, uint8_t sprites_before, uint8_t graphics_before) {
    if (!sprites_before && vic->registers[VICII_SPRITE_COLLISIONS]) {
        request_irq(vic, IRQ_SPRITE_COLLISION);
    }
    if (!graphics_before && vic->registers[VICII_GRAPHICS_COLLISIONS]) {
        request_irq(vic, IRQ_GRAPHICS_COLLISION);
    }
}

static void step(Vicii *vic) {
    int cycle = vic->cycle;
    uint8_t *row = vicii_row(vic);
    uint8_t sprite_collisions = vic->registers[VICII_SPRITE_COLLISIONS];
    uint8_t graphics_collisions = vic->registers[VICII_GRAPHICS_COLLISIONS];

    if (vic->speed & ~vic->next_speed & SPEED_2MHZ) {
        vicii_claim_bus(vic);
    }
    vic->speed = vic->next_speed;
    vic->next_speed = vic->registers[VICII_SPEED];
    if (cycle > 0 && (vic->wraps || vic->speed & SPEED_TEST)) {
        count_line(vic);
    }
    bool sprites_rest = !vic->plain && vicii_sprites_rest(vic);
    vicii_check_left_edge(vic);
    vicii_step_graphics(vic, row);
    if (!sprites_rest) {
        vicii_step_sprites(vic, row);
    }
    vicii_follow_sprite_registers(vic);
    vicii_run_border(vic, cycle, cycle + 1, row);
    vicii_step_signal(vic, row);
    if (vic->collision_read) {
        vic->registers[vic->collision_read] = 0;
    }
    report_collisions(vic, sprite_collisions, graphics_collisions);

    compare_raster(vic);
    vicii_step_code(vic);
    if (!sprites_rest) {
        vicii_run_sprite_dma(vic, cycle, cycle + 1);
    }
    if (vic->pen_falls) {
        latch_pen(vic);
    }

    vic->pen_falls = false;
    vic->collision_clearing = vic->collision_read;
    vic->collision_read = vic->changed_colour = 0;
    vic->unsettled = vic->unsettled ? vic->unsettled - 1 : 0;
    vic->graphics.unsettled = vic->graphics.unsettled ? vic->graphics.unsettled - 1 : 0;
    vic->cycle++;
}

static void run_span_with_sprites(Vicii *vic, int from, int to, uint8_t *row) {
    uint8_t sprite_collisions = vic->registers[VICII_SPRITE_COLLISIONS];
    uint8_t graphics_collisions = vic->registers[VICII_GRAPHICS_COLLISIONS];
    int check = vicii_first_dma_check(vic);
    int split = from < check ? MIN(check, to) : to;

    vicii_run_graphics(vic, from, to, row, true);
    vicii_run_sprite_dma(vic, from, split);
    vicii_run_sprites(vic, from, split, row);
    if (split < to) {
        vicii_run_sprite_dma(vic, split, to);
        vicii_run_sprites(vic, split, to, row);
    }
    report_collisions(vic, sprite_collisions, graphics_collisions);
    vicii_note_sprites_resting(vic);
}

static void run_span(Vicii *vic, int to) {
    int from = vic->cycle;
    uint8_t *row = vicii_row(vic);
    if (from == 0) {
        compare_raster(vic);
    }
    if (vicii_sprites_rest(vic)) {
        vicii_run_graphics(vic, from, to, row, false);
    } else {
        run_span_with_sprites(vic, from, to, row);
    }
    vicii_run_border(vic, from, to, row);
    vicii_run_signal(vic, from, to, row);
    vic->cycle = to;
}

static bool needs_single_step(const Vicii *vic) {
    if (vic->plain || vic->unsettled || vicii_is_testing(vic)) {
        return true;
    }
    if (vic->wraps || (vic->cycle > 0 && !vicii_border_is_steady(vic))) {
        return true;
    }
    return vicii_awaits_collision(vic) && vicii_sprites_are_busy(vic);
}

static void run_line_to(Vicii *vic, int to) {
    while (vic->cycle < to) {
        if (needs_single_step(vic)) {
            step(vic);
        } else {
            run_span(vic, to);
        }
    }
}

int vicii_enter_line(Vicii *vic, Cycle time) {
    while (time - vic->line_start >= vic->spec.line_cycles) {
        run_line_to(vic, vic->spec.line_cycles);
        start_line(vic);
    }
    return (int)MAX(time - vic->line_start, -1);
}

void vicii_run_through(Vicii *vic, Cycle time) {
    run_line_to(vic, vicii_enter_line(vic, time) + 1);
}

bool vicii_serve(Vicii *vic, Cycle time) {
    vicii_run_through(vic, time);
    bool frame_ended = vic->screen.frame_ended;
    vic->screen.frame_ended = false;
    return frame_ended;
}

void vicii_set_pen(Vicii *vic, bool low, Cycle time) {
    if (low == vic->pen_low) {
        return;
    }
    vicii_run_through(vic, time);
    vic->pen_low = low;
    vic->pen_falls |= low;
    vicii_unsettle(vic, 1);
}
