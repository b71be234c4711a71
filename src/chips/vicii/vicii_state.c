/* The saved state. */
#include "chips/vicii/vicii_units.h"

enum { COLOURS = 16, SPRITE_ROW_VALUES = 1 << 24, CELL_VALUES = COLOURS << 16 };

static void byte_below(StateIo *io, uint8_t *field, size_t count) {
    *field = (uint8_t)state_choice(io, *field, count);
}

static void int_below(StateIo *io, int *field, int count) {
    *field = (int)state_choice(io, (size_t)*field, (size_t)count);
}

static void collision_register(StateIo *io, uint8_t *index) {
    state_u8(io, index);
    state_require(
        io, !*index || *index == VICII_SPRITE_COLLISIONS || *index == VICII_GRAPHICS_COLLISIONS,
        "VIC-II collision register");
}

/* `limit` is a power of two. */
static bool are_below(const uint8_t *bytes, size_t count, unsigned limit) {
    unsigned bits = 0;
    for (size_t i = 0; i < count; i++) {
        bits |= bytes[i];
    }
    return bits < limit;
}

static void graphics_state(Vicii *vic, StateIo *io) {
    ViciiGraphics *graphics = &vic->graphics;
    state_bool(io, &graphics->bad_lines_allowed);
    state_bool(io, &graphics->bad_line);
    state_bool(io, &graphics->idle);
    state_u8(io, &graphics->bus_cycle);
    graphics->counter = (uint16_t)state_choice(io, graphics->counter, COUNTER_MASK + 1);
    graphics->row_start = (uint16_t)state_choice(io, graphics->row_start, COUNTER_MASK + 1);
    byte_below(io, &graphics->row_line, 8);
    bool fetching = span_has(CYCLE_FIRST_CODE, CYCLE_AFTER_PATTERNS, vic->cycle);
    int fetched = fetching ? MAX(vic->cycle - CYCLE_FIRST_PATTERN, 0) : VICII_COLUMNS;
    byte_below(io, &graphics->column, (size_t)fetched + 1);
    state_u8(io, &graphics->control);
    state_u8(io, &graphics->last_pattern);
    state_bytes(io, graphics->codes, VICII_COLUMNS);
    state_bytes(io, graphics->colours, VICII_COLUMNS);
    state_require(io, are_below(graphics->colours, VICII_COLUMNS, COLOURS), "VIC-II line buffer");

    state_u8(io, &graphics->unsettled);
    state_require(io, graphics->unsettled <= vic->unsettled, "VIC-II mode change");
    graphics->queue[0] = state_choice(io, graphics->queue[0], CELL_VALUES);
    graphics->queue[1] = state_choice(io, graphics->queue[1], CELL_VALUES);
    graphics->shown = state_choice(io, graphics->shown, CELL_VALUES);
    byte_below(io, &graphics->scroll, 8);
    state_u8(io, &graphics->mode);
    state_bool(io, &graphics->shifts_pairs);
    state_bool(io, &graphics->pair_starts);
    state_u8(io, &graphics->shifter);
    byte_below(io, &graphics->pixel, 4);

    state_bool(io, &vic->border.main);
    state_bool(io, &vic->border.vertical);
    state_bool(io, &vic->border.vertical_next);
}

static void sprites_state(ViciiSprites *sprites, StateIo *io) {
    for (int n = 0; n < VICII_SPRITES; n++) {
        ViciiSprite *sprite = &sprites->each[n];
        byte_below(io, &sprite->counter, SPRITE_END + 1);
        byte_below(io, &sprite->row_start, SPRITE_END + 1);
        state_u8(io, &sprite->pointer);
        sprite->fetched = state_choice(io, sprite->fetched, SPRITE_ROW_VALUES);
        sprite->shifter = state_choice(io, sprite->shifter, SPRITE_ROW_VALUES);
        state_u16(io, &sprite->x);
        byte_below(io, &sprite->pixel, 4);
        state_bool(io, &sprite->shifts);
        state_bool(io, &sprite->pair_starts);
    }
    state_u8(io, &sprites->dma);
    state_u8(io, &sprites->advancing);
    state_u8(io, &sprites->displayed);
    state_u8(io, &sprites->armed);
    state_u8(io, &sprites->active);
    state_u8(io, &sprites->behind);
    state_u8(io, &sprites->wide);
    state_u8(io, &sprites->multicolour);
    state_bool(io, &sprites->x_written);
    state_bool(io, &sprites->first_is_late);
}

static void screen_state(Vicii *vic, StateIo *io) {
    ViciiScreen *screen = &vic->screen;
    int_below(io, &screen->row, MOST_ROWS);
    state_bool(io, &screen->odd_row);
    int_below(io, &screen->rows_out_of_step, FEWEST_ROWS);
    state_u8(io, &screen->signal);
    state_bool(io, &screen->frame_ended);
    byte_below(io, &screen->drawn, COUNT_OF(screen->frames));
    for (size_t frame = 0; frame < COUNT_OF(screen->frames); frame++) {
        for (int row = 0; row < vic->spec.shown_lines; row++) {
            uint8_t *pixels = &screen->frames[frame][row][(size_t)CYCLE_FIRST_SHOWN * 8];
            state_packed_bytes(io, pixels, VICII_WIDTH);
            state_require(io, are_below(pixels, VICII_WIDTH, COLOURS + SIGNAL_INVERTED),
                          "VIC-II picture");
        }
    }
}

void vicii_state(Vicii *vic, StateIo *io, Cycle now) {
    state_begin(io, "VIC2");
    state_bytes(io, vic->registers, VICII_REGISTERS);
    state_require(io,
                  are_below(vic->registers + VICII_BORDER_COLOUR,
                            VICII_KEYBOARD - VICII_BORDER_COLOUR, COLOURS),
                  "VIC-II colours");
    state_cycle(io, &vic->line_start);
    int_below(io, &vic->cycle, vic->spec.line_cycles + 1);
    int_below(io, &vic->line, vic->spec.lines);
    Cycle behind = now - vic->line_start;
    state_require(io,
                  vic->line_start >= 0 && behind >= 0 &&
                      behind <= (Cycle)MOST_ROWS * vic->spec.line_cycles,
                  "VIC-II time");
    state_bool(io, &vic->wraps);
    state_bool(io, &vic->phase_slips);
    state_u8(io, &vic->speed);
    state_u8(io, &vic->next_speed);
    state_u8(io, &vic->unsettled);
    state_cycle(io, &vic->irq_from);
    state_bool(io, &vic->raster_matches);
    collision_register(io, &vic->collision_read);
    collision_register(io, &vic->collision_clearing);
    state_u8(io, &vic->changed_colour);
    byte_below(io, &vic->passing_colour, COLOURS);
    state_bytes(io, vic->processor_data, sizeof vic->processor_data);
    state_bool(io, &vic->pen_low);
    state_bool(io, &vic->pen_falls);
    state_bool(io, &vic->pen_latched);
    graphics_state(vic, io);
    sprites_state(&vic->sprites, io);
    screen_state(vic, io);
    state_end(io);
}
