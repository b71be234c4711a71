/* Bad lines, the counters of the video matrix, and the fetches of codes and patterns. */
#include "chips/vicii/vicii_units.h"

static unsigned idle_address(uint8_t control) {
    return control & MODE_EXTENDED ? EXTENDED_ADDRESS_MASK : IDLE_ADDRESS;
}

static unsigned bitmap_address(const Vicii *vic) {
    return vicii_character_address(vic) & 0x2000;
}

static uint8_t buffered_code(const ViciiGraphics *graphics) {
    return graphics->codes[graphics->column % VICII_COLUMNS];
}

static unsigned pattern_address(const Vicii *vic, uint8_t control) {
    const ViciiGraphics *graphics = &vic->graphics;
    unsigned address = control & MODE_BITMAP
                           ? bitmap_address(vic) | graphics->counter * 8U
                           : vicii_character_address(vic) | buffered_code(graphics) * 8U;
    return (address | graphics->row_line) & idle_address(control);
}

static bool is_in_rom(const Vicii *vic, unsigned address) {
    return vic->memory.banks[address / VICII_BANK_SIZE] == vic->memory.character_rom;
}

/* The HMOS chips see a new mode one cycle late, the others only the end of the bitmap mode. */
static unsigned changing_pattern_address(const Vicii *vic) {
    uint8_t control = vic->registers[VICII_CONTROL_Y];
    uint8_t previous = vic->graphics.control;
    if (vic->spec.hmos) {
        return pattern_address(vic, previous);
    }
    if ((control ^ previous) & MODE_BITMAP) {
        /* The low byte is latched early; the ROM takes the high byte as it comes. */
        unsigned old_address = pattern_address(vic, previous);
        unsigned new_address = pattern_address(vic, control);
        if (!is_in_rom(vic, old_address) && is_in_rom(vic, new_address)) {
            return (old_address & 0xFF) | (new_address & ~0xFFU);
        }
    }
    return pattern_address(vic, control | (previous & MODE_BITMAP));
}

static unsigned changing_idle_address(const Vicii *vic) {
    enum { LEAVING_IDLE_NMOS = 0x38FF, LEAVING_IDLE_HMOS = 0x3807 };
    if (vicii_bad_line_condition(vic)) {
        return vic->spec.hmos ? LEAVING_IDLE_HMOS : LEAVING_IDLE_NMOS;
    }
    return idle_address(vic->spec.hmos ? vic->graphics.control : vic->registers[VICII_CONTROL_Y]);
}

ViciiCell vicii_step_pattern(Vicii *vic) {
    ViciiGraphics *graphics = &vic->graphics;
    if (graphics->idle) {
        graphics->last_pattern = vicii_fetch_in(vic, vic->cycle, changing_idle_address(vic));
        return graphics->last_pattern;
    }
    graphics->last_pattern = vicii_fetch_in(vic, vic->cycle, changing_pattern_address(vic));
    ViciiCell cell = vicii_cell(graphics->last_pattern, buffered_code(graphics),
                                graphics->colours[graphics->column % VICII_COLUMNS]);
    graphics->column++;
    graphics->counter = (graphics->counter + 1) & COUNTER_MASK;
    return cell;
}

void vicii_claim_bus(Vicii *vic) {
    vic->graphics.bus_cycle = (uint8_t)(MAX(vic->cycle, CYCLE_BAD_LINE_BA) + BUS_NOTICE);
}

void vicii_check_bad_line(Vicii *vic) {
    ViciiGraphics *graphics = &vic->graphics;
    if (vic->line == FIRST_BAD_LINE && vic->registers[VICII_CONTROL_Y] & Y_DISPLAY) {
        graphics->bad_lines_allowed = true;
    }
    bool bad_line = vicii_bad_line_condition(vic);
    if (bad_line && (!graphics->bad_line || vic->cycle == 0)) {
        vicii_claim_bus(vic);
    }
    graphics->bad_line = bad_line;
    graphics->idle &= !bad_line;
}

static void load_counter(ViciiGraphics *graphics) {
    graphics->counter = graphics->row_start;
    graphics->column = 0;
    if (graphics->bad_line) {
        graphics->row_line = 0;
    }
}

static void next_row_line(ViciiGraphics *graphics) {
    if (graphics->row_line == 7) {
        graphics->row_start = graphics->counter;
        graphics->idle = !graphics->bad_line;
    }
    if (!graphics->idle) {
        graphics->row_line = (graphics->row_line + 1) & 7;
    }
}

static bool has_bus(const Vicii *vic, int cycle) {
    return cycle >= vic->graphics.bus_cycle && !(vic->speed & SPEED_2MHZ);
}

bool vicii_missed_code(const Vicii *vic) {
    int cycle = vic->cycle - 1;
    return vic->graphics.bad_line && span_has(CYCLE_FIRST_CODE, CYCLE_AFTER_CODES, cycle) &&
           !has_bus(vic, cycle);
}

/* Fills the line buffer in the cycles from `from` to before `to`, beginning `ahead` places after
 * the present one. Without the bus, the chip's data lines float and the colour is the processor's.
 */
static void fetch_codes(Vicii *vic, int from, int to, int ahead) {
    ViciiGraphics *graphics = &vic->graphics;
    unsigned matrix_address = vicii_matrix_address(vic);
    const uint8_t *matrix =
        vic->memory.banks[matrix_address / VICII_BANK_SIZE] + matrix_address % VICII_BANK_SIZE;
    const uint8_t *colours = vic->memory.colours;
    int column = graphics->column + ahead;
    int counter = graphics->counter + ahead;
    int end = MIN(column + to - from, VICII_COLUMNS);
    for (; column < end && !has_bus(vic, from); column++, counter++, from++) {
        graphics->codes[column] = FLOATING_HIGH;
        graphics->colours[column] = vic->processor_data[from][1] & 0x0F;
    }
    for (; column < end; column++, counter++) {
        graphics->codes[column] = matrix[counter & COUNTER_MASK];
        graphics->colours[column] = colours[counter & COUNTER_MASK] & 0x0F;
    }
}

void vicii_step_code(Vicii *vic) {
    ViciiGraphics *graphics = &vic->graphics;
    int cycle = vic->cycle;
    if (cycle == CYCLE_LOAD_COUNTER) {
        load_counter(graphics);
    } else if (cycle == CYCLE_NEXT_ROW_LINE) {
        next_row_line(graphics);
    } else if (graphics->bad_line && span_has(CYCLE_FIRST_CODE, CYCLE_AFTER_CODES, cycle)) {
        fetch_codes(vic, cycle, cycle + 1, 0);
    }
    graphics->control = vic->registers[VICII_CONTROL_Y];
}

static void fetch_patterns(Vicii *vic, ViciiCell *restrict cells, int count) {
    ViciiGraphics *graphics = &vic->graphics;
    const uint8_t *codes = graphics->codes + graphics->column;
    const uint8_t *colours = graphics->colours + graphics->column;
    unsigned mask = idle_address(graphics->control);
    if (graphics->control & MODE_BITMAP) {
        unsigned base = bitmap_address(vic) | graphics->row_line;
        for (int i = 0; i < count; i++) {
            unsigned offset = ((graphics->counter + (unsigned)i) & COUNTER_MASK) * 8;
            cells[i] = vicii_cell(vicii_fetch(vic, (base | offset) & mask), codes[i], colours[i]);
        }
    } else {
        unsigned base = vicii_character_address(vic) | graphics->row_line;
        const uint8_t *font = vic->memory.banks[base / VICII_BANK_SIZE] + base % VICII_BANK_SIZE;
        for (int i = 0; i < count; i++) {
            cells[i] = vicii_cell(font[codes[i] * 8U & mask], codes[i], colours[i]);
        }
    }
    graphics->column = (uint8_t)(graphics->column + count);
    graphics->counter = (uint16_t)((graphics->counter + count) & COUNTER_MASK);
}

static void fetch_cells(Vicii *vic, int from, int to, ViciiCell *cells) {
    ViciiGraphics *graphics = &vic->graphics;
    int first_used = vic->border.vertical ? to - 1 : from;
    if (graphics->idle) {
        vicii_fill_cells(cells, first_used, to, vicii_fetch(vic, idle_address(graphics->control)));
    } else {
        fetch_patterns(vic, cells + from, to - from);
    }
    for (int cycle = first_used; vic->speed & SPEED_2MHZ && cycle < to; cycle++) {
        cells[cycle] = vicii_blank_cell(cells[cycle]) | vic->processor_data[cycle][0];
    }
    graphics->last_pattern = (uint8_t)cells[to - 1];
}

void vicii_fetch_span(Vicii *vic, int from, int to, ViciiCell *cells) {
    ViciiGraphics *graphics = &vic->graphics;
    if (span_has(from, to, CYCLE_LOAD_COUNTER)) {
        load_counter(graphics);
    }
    if (graphics->bad_line) {
        int first_code = MAX(from, CYCLE_FIRST_CODE);
        fetch_codes(vic, first_code, MIN(to, CYCLE_AFTER_CODES), first_code > CYCLE_FIRST_CODE);
    }
    int first = MAX(from, CYCLE_FIRST_PATTERN);
    int end = MIN(to, CYCLE_AFTER_PATTERNS);
    if (first < end) {
        fetch_cells(vic, first, end, cells);
    }
    if (span_has(from, to, CYCLE_NEXT_ROW_LINE)) {
        next_row_line(graphics);
    }
}
