/* What the processor reads and writes. */
#include "chips/vicii/vicii_units.h"

enum { IRQ_ANY = 0x80, GREY_DOT = 15 };

static bool exists(const Vicii *vic, unsigned index) {
    return index < VICII_KEYBOARD || (vic->spec.enhanced && index <= VICII_SPEED);
}

static bool is_colour(unsigned index) {
    return index >= VICII_BORDER_COLOUR && index < VICII_KEYBOARD;
}

static uint8_t unused_bits(unsigned index) {
    switch (index) {
    case VICII_CONTROL_X: return 0xC0;
    case VICII_ADDRESSES: return 0x01;
    case VICII_IRQ_FLAGS: return 0x70;
    case VICII_IRQ_MASK: return 0xF0;
    case VICII_KEYBOARD: return 0xF8;
    case VICII_SPEED: return 0xFC;
    default: return is_colour(index) ? 0xF0 : 0;
    }
}

/* Line 0 begins one cycle late. */
static int raster_at(const Vicii *vic, Cycle time) {
    Cycle cycle = time - vic->line_start;
    if (LIKELY(cycle < vic->spec.line_cycles)) {
        return cycle >= MAX(vic->cycle, 1) ? vic->line : vicii_raster(vic);
    }
    int line = (int)((vic->line + cycle / vic->spec.line_cycles) % vic->spec.lines);
    return line == 0 && cycle % vic->spec.line_cycles == 0 ? vic->spec.lines - 1 : line;
}

uint8_t vicii_peek(const Vicii *vic, unsigned index, Cycle time) {
    index %= VICII_REGISTERS;
    uint8_t value = vic->registers[index];
    switch (index) {
    case VICII_CONTROL_Y:
        return (uint8_t)((value & ~Y_RASTER_HIGH) | (raster_at(vic, time) >> 1 & Y_RASTER_HIGH));
    case VICII_RASTER: return (uint8_t)raster_at(vic, time);
    case VICII_IRQ_FLAGS:
        return value | unused_bits(index) | (vic->irq_from == CYCLE_NEVER ? 0 : IRQ_ANY);
    default: return exists(vic, index) ? value | unused_bits(index) : FLOATING_HIGH;
    }
}

/* An access puts its byte on the chip's own data lines, where a fetch without the bus finds it. */
static void see_access(Vicii *vic, uint8_t value) {
    vicii_sprites_see_access(vic, value);
    if (vicii_missed_code(vic)) {
        vic->graphics.codes[vic->graphics.column % VICII_COLUMNS] = value;
        vic->graphics.colours[vic->graphics.column % VICII_COLUMNS] = value & 0x0F;
    }
}

/* Whether the chip must have run up to a read. Polling the raster needs no more than the line. */
static bool read_needs_catching_up(const Vicii *vic, unsigned index) {
    switch (index) {
    case VICII_PEN_X:
    case VICII_PEN_Y:
    case VICII_SPRITE_COLLISIONS:
    case VICII_GRAPHICS_COLLISIONS:
    case VICII_IRQ_FLAGS: return true;
    default: return vicii_is_testing(vic);
    }
}

uint8_t vicii_read(Vicii *vic, unsigned index, Cycle time) {
    index %= VICII_REGISTERS;
    int cycle = vicii_enter_line(vic, time);
    /* What is read may show in a sprite that starts in this line, or as a code at 2 MHz. */
    bool may_show = cycle < CYCLE_REFRESH
                        ? vicii_sprites_starting(vic)
                        : vicii_is_2mhz(vic, time) && vicii_bad_line_condition(vic);
    if (may_show || read_needs_catching_up(vic, index)) {
        vicii_run_through(vic, time);
    }
    uint8_t value = vicii_peek(vic, index, time);
    if (may_show) {
        see_access(vic, value);
    }
    if (index == VICII_SPRITE_COLLISIONS || index == VICII_GRAPHICS_COLLISIONS) {
        vic->collision_read = (uint8_t)index;
        vicii_unsettle(vic, 2);
    }
    return value;
}

/* Notes for how many cycles a write is on its way through the chip. */
static void follow_change(Vicii *vic, unsigned index, uint8_t changed) {
    enum { MODE_CYCLES = 3, SPEED_CYCLES = 2 };
    bool is_sprite_y = index < VICII_SPRITE_X_HIGH && index % 2 == VICII_SPRITE_Y;
    if (!changed || is_sprite_y || index == VICII_ADDRESSES || index == VICII_IRQ_MASK) {
        return;
    }
    vic->sprites.x_written |= index <= VICII_SPRITE_X_HIGH;
    if (index == VICII_CONTROL_X ||
        (index == VICII_CONTROL_Y && changed & ~(Y_SCROLL | Y_RASTER_HIGH))) {
        vic->graphics.unsettled = MODE_CYCLES;
    }
    vicii_unsettle(vic, vic->graphics.unsettled);
    vicii_unsettle(vic, index == VICII_SPEED ? SPEED_CYCLES : 1);
}

void vicii_write(Vicii *vic, unsigned index, uint8_t value, Cycle time) {
    index %= VICII_REGISTERS;
    vicii_run_through(vic, time);
    see_access(vic, value);
    uint8_t *target = &vic->registers[index];
    value &= (uint8_t)~unused_bits(index);
    switch (index) {
    case VICII_PEN_X:
    case VICII_PEN_Y:
    case VICII_SPRITE_COLLISIONS:
    case VICII_GRAPHICS_COLLISIONS: return;
    case VICII_IRQ_FLAGS:
        *target &= (uint8_t)~value;
        vicii_update_irq(vic, time);
        return;
    case VICII_SPRITE_TALL: vicii_set_tall_sprites(vic, value); break;
    default: break;
    }
    if (!exists(vic, index)) {
        return;
    }
    bool grey_dot = vic->spec.hmos && !vic->spec.enhanced;
    if (is_colour(index) && (grey_dot || value != *target)) {
        vic->changed_colour = (uint8_t)index;
        vic->passing_colour = grey_dot ? GREY_DOT : *target;
        vicii_unsettle(vic, 1);
    }
    follow_change(vic, index, *target ^ value);
    *target = value;
    vicii_update_irq(vic, time + 1);
}

/* The cycle may have been run already, with a byte from an earlier line. */
void vicii_overhear(Vicii *vic, uint8_t data, Cycle time, unsigned half) {
    ViciiGraphics *graphics = &vic->graphics;
    int cycle = vicii_enter_line(vic, time);
    if (cycle < 0) {
        return;
    }
    vic->processor_data[cycle][half] = data;
    if (cycle != vic->cycle - 1) {
        return;
    }
    if (half == 1 && vicii_missed_code(vic)) {
        graphics->colours[graphics->column % VICII_COLUMNS] = data & 0x0F;
    } else if (half == 0 && span_has(CYCLE_FIRST_PATTERN, CYCLE_AFTER_PATTERNS, cycle)) {
        graphics->last_pattern = data;
        graphics->queue[1] =
            vicii_blank_cell(graphics->queue[1]) | (vic->border.vertical ? 0 : data);
    }
}

void vicii_note_halt(Vicii *vic, uint8_t data, Cycle time) {
    int cycles_left = vic->spec.line_cycles - vicii_enter_line(vic, time);
    for (int i = 0; i < MIN(BUS_NOTICE, cycles_left); i++) {
        vicii_overhear(vic, data, time + i, 1);
    }
}

uint8_t vicii_floating_bus(Vicii *vic, Cycle time) {
    enum { REFRESH_PAGE = 0x3F00, REFRESHES = CYCLE_FIRST_PATTERN - CYCLE_REFRESH };
    vicii_run_through(vic, time);
    int cycle = MAX(vic->cycle - 1, 0);
    if (span_has(CYCLE_FIRST_PATTERN, CYCLE_AFTER_PATTERNS, cycle)) {
        return vic->graphics.last_pattern;
    }
    if (span_has(CYCLE_REFRESH, CYCLE_FIRST_PATTERN, cycle)) {
        uint8_t row = (uint8_t)(0xFF - REFRESHES * vic->line - (cycle - CYCLE_REFRESH));
        return vicii_fetch(vic, REFRESH_PAGE | row);
    }
    bool is_pointer;
    int n = vicii_sprite_of_cycle(vic, cycle, &is_pointer);
    if (n < 0) {
        return vicii_fetch(vic, IDLE_ADDRESS);
    }
    return is_pointer ? vicii_fetch(vic, vicii_matrix_address(vic) + SPRITE_POINTERS + (unsigned)n)
                      : (uint8_t)(vic->sprites.each[n].fetched >> 8);
}
