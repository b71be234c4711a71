/* What the parts of the VIC-II share.
 *
 * Cycles count from 0 in each line. Cycle c draws the pixels from 8c on; pixel 112 is X = 0. A
 * pattern is fetched two cycles before it is drawn. A span is the cycles from `from` to before `to`
 * in one line, during which registers and memory stay as they are and no write is on its way. */
#ifndef CHIPS_VICII_VICII_UNITS_H
#define CHIPS_VICII_VICII_UNITS_H

#include "chips/vicii/vicii.h"

enum { Y_SCROLL = 0x07, Y_25_ROWS = 0x08, Y_DISPLAY = 0x10, Y_RASTER_HIGH = 0x80 };
enum { X_SCROLL = 0x07, X_40_COLUMNS = 0x08 };
/* Each has the place that it has in its control register. */
enum { MODE_MULTICOLOUR = 0x10, MODE_BITMAP = 0x20, MODE_EXTENDED = 0x40 };
enum { IRQ_RASTER = 1, IRQ_GRAPHICS_COLLISION = 2, IRQ_SPRITE_COLLISION = 4, IRQ_PEN = 8 };
enum { SPEED_2MHZ = 1, SPEED_TEST = 2 };
enum { SIGNAL_INVERTED = 16, SIGNAL_BLANK = 32 }; /* the first is added to a pixel's colour */

enum {
    BUS_NOTICE = 3, /* BA falls this many cycles before the chip takes the bus */
    CYCLE_REFRESH = 10,
    CYCLE_BAD_LINE_BA = 11,
    CYCLE_LOAD_COUNTER = 13,
    CYCLE_FIRST_CODE = 14,
    CYCLE_FIRST_PATTERN = 15,
    CYCLE_SPRITE_ADVANCE = 15,
    CYCLE_AFTER_CODES = CYCLE_FIRST_CODE + VICII_COLUMNS,
    CYCLE_AFTER_PATTERNS = CYCLE_FIRST_PATTERN + VICII_COLUMNS,
    CYCLE_SPRITE_EXPANSION = 55,
    CYCLE_NEXT_ROW_LINE = 57,
    CYCLE_FIRST_SHOWN = 13,
    CYCLE_AFTER_SHOWN = CYCLE_FIRST_SHOWN + VICII_WIDTH / 8,
    PIXEL_OF_X_0 = 112,
    X_REPEATED = 0x180, /* a line of 65 cycles counts eight pixels from here twice */
};

enum { FIRST_BAD_LINE = 0x30, LAST_BAD_LINE = 0xF7 };
enum { IDLE_ADDRESS = 0x3FFF, EXTENDED_ADDRESS_MASK = 0x39FF, SPRITE_POINTERS = 0x3F8 };
enum { COUNTER_MASK = 0x3FF, SPRITE_END = 63, FLOATING_HIGH = 0xFF };

/* The monitor takes a sync only when it is about due, and does without one after a while. */
enum { FEWEST_ROWS = 200, MOST_ROWS = 400 };

static inline bool span_has(int from, int to, int cycle) {
    return from <= cycle && cycle < to;
}

static inline uint8_t vicii_fetch(const Vicii *vic, unsigned address) {
    return vic->memory.banks[address / VICII_BANK_SIZE % VICII_BANKS][address % VICII_BANK_SIZE];
}

/* A fetch in the first half of a cycle. */
static inline uint8_t vicii_fetch_in(const Vicii *vic, int cycle, unsigned address) {
    return UNLIKELY(vic->speed & SPEED_2MHZ) ? vic->processor_data[cycle][0]
                                             : vicii_fetch(vic, address);
}

/* The next cycle to run. */
static inline Cycle vicii_time(const Vicii *vic) {
    return vic->line_start + vic->cycle;
}

/* Whether the test bit is set, or on its way in or out. Nothing is forecast then. */
static inline bool vicii_is_testing(const Vicii *vic) {
    return (vic->speed | vic->next_speed | vic->registers[VICII_SPEED]) & SPEED_TEST;
}

static inline void vicii_unsettle(Vicii *vic, uint8_t cycles) {
    vic->unsettled = MAX(vic->unsettled, cycles);
}

/* Whether a collision would pull the interrupt line. */
static inline bool vicii_awaits_collision(const Vicii *vic) {
    const uint8_t *registers = vic->registers;
    uint8_t mask = registers[VICII_IRQ_MASK];
    return vic->irq_from == CYCLE_NEVER &&
           ((mask & IRQ_SPRITE_COLLISION && !registers[VICII_SPRITE_COLLISIONS]) ||
            (mask & IRQ_GRAPHICS_COLLISION && !registers[VICII_GRAPHICS_COLLISIONS]));
}

static inline int vicii_raster(const Vicii *vic) {
    return vic->wraps ? vic->spec.lines - 1 : vic->line;
}

static inline int vicii_compared_line(const Vicii *vic) {
    return (vic->registers[VICII_CONTROL_Y] & Y_RASTER_HIGH) << 1 | vic->registers[VICII_RASTER];
}

/* Whether this line is bad from the next cycle on. */
static inline bool vicii_bad_line_condition(const Vicii *vic) {
    uint8_t control = vic->registers[VICII_CONTROL_Y];
    return (vic->line & Y_SCROLL) == (control & Y_SCROLL) &&
           (vic->graphics.bad_lines_allowed ||
            (vic->line == FIRST_BAD_LINE && control & Y_DISPLAY));
}

/* A colour register as a pixel of the present cycle shows it. */
static inline uint8_t vicii_colour(const Vicii *vic, unsigned index, int pixel) {
    return index == vic->changed_colour && pixel % 8 == 0 ? vic->passing_colour
                                                          : vic->registers[index];
}

/* The row of the frame that the beam is in. It may lie above or below the frame. */
static inline int vicii_shown_row(const Vicii *vic) {
    int blank_rows = vic->spec.first_shown_line - vic->spec.sync_line;
    return vic->screen.row - (blank_rows < 0 ? blank_rows + vic->spec.lines : blank_rows);
}

static inline uint8_t *vicii_row(Vicii *vic) {
    int row = vicii_shown_row(vic);
    return vic->screen
        .frames[vic->screen.drawn]
               [span_has(0, vic->spec.shown_lines, row) ? row : VICII_MAX_SHOWN_LINES];
}

/* vicii.c */
/* Runs the lines before the one that `time` lies in, and returns its cycle in that line. */
int vicii_enter_line(Vicii *vic, Cycle time);
void vicii_update_irq(Vicii *vic, Cycle time);

/* vicii_screen.c */
void vicii_next_row(Vicii *vic);
/* Blanks or inverts what has been drawn. */
void vicii_step_signal(Vicii *vic, uint8_t *row);
void vicii_run_signal(const Vicii *vic, int from, int to, uint8_t *row);

/* vicii_fetch.c. A cycle's pattern comes before its check of the bad line, and its code after. */
ViciiCell vicii_step_pattern(Vicii *vic);
/* BA falls for a bad line in this cycle, or as soon as it can. */
void vicii_claim_bus(Vicii *vic);
void vicii_check_bad_line(Vicii *vic);
void vicii_step_code(Vicii *vic);
/* Fills in, for each cycle of the span, the cell that enters the queue. */
void vicii_fetch_span(Vicii *vic, int from, int to, ViciiCell *cells);

/* Whether the cycle just run fetched a code without having the bus. */
bool vicii_missed_code(const Vicii *vic);

static inline ViciiCell vicii_cell(unsigned pattern, unsigned code, unsigned colour) {
    return pattern | code << 8 | colour << 16;
}

static inline ViciiCell vicii_blank_cell(ViciiCell cell) {
    return cell & ~0xFFU;
}

static inline void vicii_fill_cells(ViciiCell *cells, int from, int to, ViciiCell cell) {
    for (int cycle = from; cycle < to; cycle++) {
        cells[cycle] = cell;
    }
}

/* vicii_graphics.c */
void vicii_step_graphics(Vicii *vic, uint8_t *row);
void vicii_run_graphics(Vicii *vic, int from, int to, uint8_t *row, bool with_sprites);

/* vicii_border.c */
void vicii_check_vertical_border(Vicii *vic);
void vicii_check_left_edge(Vicii *vic);
bool vicii_border_is_steady(const Vicii *vic);
void vicii_run_border(Vicii *vic, int from, int to, uint8_t *row);

/* vicii_sprite_dma.c */
static inline int vicii_sprite_cycle(const Vicii *vic, int sprite) {
    int cycle = vic->spec.sprite_fetch + 2 * sprite;
    return cycle < vic->spec.line_cycles ? cycle : cycle - vic->spec.line_cycles;
}

static inline int vicii_first_dma_check(const Vicii *vic) {
    return vic->spec.sprite_fetch - BUS_NOTICE;
}

static inline uint8_t vicii_sprites_in_use(const Vicii *vic) {
    return vic->registers[VICII_SPRITE_ENABLE] | vic->sprites.dma;
}

static inline uint8_t vicii_sprites_showing(const Vicii *vic) {
    return vic->sprites.displayed | vic->sprites.armed | vic->sprites.active;
}

/* The enabled sprites whose Y is this line. */
uint8_t vicii_sprites_starting(const Vicii *vic);
static inline bool vicii_sprites_are_busy(const Vicii *vic) {
    return vic->sprites.dma | vicii_sprites_showing(vic) || vicii_sprites_starting(vic);
}

/* The sprite that one of the two cycles from its pointer's belongs to, or -1. */
int vicii_sprite_of_cycle(const Vicii *vic, int cycle, bool *is_pointer);
/* The span must not cross the first DMA check. */
void vicii_run_sprite_dma(Vicii *vic, int from, int to);
void vicii_set_tall_sprites(Vicii *vic, uint8_t tall);
/* The processor has put a byte on the chip's own data lines in the cycle just run. */
void vicii_sprites_see_access(Vicii *vic, uint8_t value);
/* Whether running the sprites in this line would change nothing. */
bool vicii_sprites_rest(const Vicii *vic);
void vicii_note_sprites_resting(Vicii *vic);

/* vicii_sprites.c */
void vicii_step_sprites(Vicii *vic, uint8_t *row);
/* After a step. */
void vicii_follow_sprite_registers(Vicii *vic);
void vicii_run_sprites(Vicii *vic, int from, int to, uint8_t *row);

#endif
