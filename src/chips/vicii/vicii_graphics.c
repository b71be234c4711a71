/* Turns cells into pixels: through the shifter one by one, or eight at a time from a table. */
#include "chips/vicii/vicii_pixels.h"
#include "chips/vicii/vicii_units.h"

enum { BLACK = 0, COLOUR_IS_MULTI = 8, QUEUE_LENGTH = 2 };
enum { FOREGROUND = 2 }; /* this bit of a pixel covers sprites and collides with them */
enum { Y_MODES = MODE_EXTENDED | MODE_BITMAP };

static uint8_t code_of(ViciiCell cell) {
    return (uint8_t)(cell >> 8);
}

static uint8_t colour_of(ViciiCell cell) {
    return (uint8_t)(cell >> 16);
}

static bool may_be_multicolour(unsigned mode, ViciiCell cell) {
    return mode & MODE_BITMAP || colour_of(cell) & COLOUR_IS_MULTI;
}

static void load_shifter(ViciiGraphics *graphics, ViciiCell cell) {
    graphics->shown = cell;
    graphics->shifter = (uint8_t)cell;
    graphics->pair_starts = true;
}

static void shift_pixel(ViciiGraphics *graphics) {
    bool may_be_pair = may_be_multicolour(graphics->mode, graphics->shown);
    if (!graphics->shifts_pairs || !may_be_pair) {
        graphics->pixel = graphics->shifter & 0x80 ? (may_be_pair ? FOREGROUND : 3) : 0;
    } else if (graphics->pair_starts) {
        graphics->pixel = graphics->shifter >> 6;
    }
    graphics->shifter = (uint8_t)(graphics->shifter << 1);
    graphics->pair_starts = !graphics->pair_starts;
}

/* The colour of a pixel's two bits at a place in the line. */
static ALWAYS_INLINE uint8_t pixel_colour(const Vicii *vic, unsigned mode, ViciiCell cell,
                                          unsigned pixel, int place) {
    uint8_t code = code_of(cell);
    uint8_t colour = colour_of(cell);
    switch (mode) {
    case 0: return pixel & FOREGROUND ? colour : vicii_colour(vic, VICII_BACKGROUND, place);
    case MODE_MULTICOLOUR:
        return pixel == 3 ? colour & 7 : vicii_colour(vic, VICII_BACKGROUND + pixel, place);
    case MODE_BITMAP: return pixel & FOREGROUND ? code >> 4 : code & 0x0F;
    case MODE_BITMAP | MODE_MULTICOLOUR:
        if (pixel & FOREGROUND) {
            return pixel == 3 ? colour : code & 0x0F;
        }
        return pixel ? code >> 4 : vicii_colour(vic, VICII_BACKGROUND, place);
    case MODE_EXTENDED:
        return pixel & FOREGROUND ? colour
                                  : vicii_colour(vic, VICII_BACKGROUND + code / 64U, place);
    default: return BLACK;
    }
}

/* A new mode reaches the parts of the sequencer one after the other, and its bits are slower to
 * fall than to rise. `pixel` counts from the start of the cycle after the write. */
static void follow_mode(Vicii *vic, int pixel) {
    enum { NMOS_RISES = 4, NMOS_BOTH_FALL = 5, NMOS_FALLS = 6, SHIFTER_FOLLOWS = 7 };
    enum { HMOS_MCM_RISES = 4, HMOS_MCM_FALLS = 5, HMOS_RISES = 8, HMOS_FALLS_IN_NEXT_CYCLE = 1 };
    ViciiGraphics *graphics = &vic->graphics;
    uint8_t y_modes = vic->registers[VICII_CONTROL_Y] & Y_MODES;
    uint8_t multicolour = vic->registers[VICII_CONTROL_X] & MODE_MULTICOLOUR;
    if (pixel == SHIFTER_FOLLOWS) {
        graphics->pair_starts &= graphics->shifts_pairs || !multicolour;
        graphics->shifts_pairs = multicolour;
    } else if (vic->spec.hmos) {
        switch (pixel) {
        case HMOS_MCM_RISES: graphics->mode |= multicolour; break;
        case HMOS_MCM_FALLS: graphics->mode &= Y_MODES | multicolour; break;
        case HMOS_RISES: graphics->mode |= y_modes; break;
        case HMOS_FALLS_IN_NEXT_CYCLE:
            graphics->mode &= graphics->control | MODE_MULTICOLOUR;
            break;
        default: break;
        }
    } else if (pixel == NMOS_RISES) {
        graphics->mode = (graphics->mode & Y_MODES) | y_modes | multicolour;
    } else if (pixel ==
               ((graphics->mode & Y_MODES & ~y_modes) == Y_MODES ? NMOS_BOTH_FALL : NMOS_FALLS)) {
        graphics->mode = y_modes | multicolour;
    }
}

#define LANE(pattern, bit) (((pattern) >> (bit)&1) * SELECTED)
#define MASK_1(p)                                                                                  \
    {                                                                                              \
        LANE(p, 7), LANE(p, 6), LANE(p, 5), LANE(p, 4), LANE(p, 3), LANE(p, 2), LANE(p, 1),        \
            LANE(p, 0)                                                                             \
    }
#define MASK_4(p) MASK_1(p), MASK_1((p) + 1), MASK_1((p) + 2), MASK_1((p) + 3)
#define MASK_16(p) MASK_4(p), MASK_4((p) + 4), MASK_4((p) + 8), MASK_4((p) + 12)
#define MASK_64(p) MASK_16(p), MASK_16((p) + 16), MASK_16((p) + 32), MASK_16((p) + 48)
const uint8_t vicii_masks[256][8] = {MASK_64(0), MASK_64(64), MASK_64(128), MASK_64(192)};

static ALWAYS_INLINE Pixels eight_of(const Vicii *vic, unsigned mode, ViciiCell cell,
                                     unsigned pixel) {
    enum { SETTLED_PLACE = 1 };
    return all_pixels(pixel_colour(vic, mode, cell, pixel, SETTLED_PLACE));
}

static ALWAYS_INLINE bool is_multicolour(unsigned mode, ViciiCell cell) {
    return mode & MODE_MULTICOLOUR && may_be_multicolour(mode, cell);
}

static ALWAYS_INLINE Pixels foreground_of(unsigned mode, ViciiCell cell) {
    return mask_of((uint8_t)(is_multicolour(mode, cell) ? (cell & 0xAA) / 2 * 3 : cell));
}

static ALWAYS_INLINE void draw_cells_in(unsigned mode, const Vicii *restrict vic,
                                        const ViciiCell *restrict cells, int count,
                                        uint8_t *restrict pixels) {
    for (int i = 0; i < count; i++, pixels += 8) {
        ViciiCell cell = cells[i];
        Pixels front = eight_of(vic, mode, cell, 3);
        Pixels back = eight_of(vic, mode, cell, 0);
        if (is_multicolour(mode, cell)) {
            Pixels odd = mask_of((uint8_t)((cell & 0x55) * 3));
            front = blend(odd, front, eight_of(vic, mode, cell, 2));
            back = blend(odd, eight_of(vic, mode, cell, 1), back);
        }
        store_pixels(pixels, blend(foreground_of(mode, cell), front, back));
    }
}

/* Each mode gets a loop of its own. */
static void draw_cells(const Vicii *vic, const ViciiCell *cells, int count, uint8_t *pixels) {
    enum { MULTICOLOUR_BITMAP = MODE_BITMAP | MODE_MULTICOLOUR };
    switch (vic->graphics.mode) {
    case 0: draw_cells_in(0, vic, cells, count, pixels); break;
    case MODE_MULTICOLOUR: draw_cells_in(MODE_MULTICOLOUR, vic, cells, count, pixels); break;
    case MODE_BITMAP: draw_cells_in(MODE_BITMAP, vic, cells, count, pixels); break;
    case MULTICOLOUR_BITMAP: draw_cells_in(MULTICOLOUR_BITMAP, vic, cells, count, pixels); break;
    case MODE_EXTENDED: draw_cells_in(MODE_EXTENDED, vic, cells, count, pixels); break;
    default: memset(pixels, BLACK, (size_t)count * 8); break;
    }
}

static void shift_singly(Vicii *vic, uint8_t *row) {
    ViciiGraphics *graphics = &vic->graphics;
    for (int pixel = 0; pixel < 8; pixel++) {
        if (pixel == graphics->scroll) {
            load_shifter(graphics, graphics->queue[0]);
        }
        shift_pixel(graphics);
        int place = 8 * vic->cycle + pixel;
        row[place] = pixel_colour(vic, graphics->mode, graphics->shown, graphics->pixel, place);
        vic->screen.foreground[place] = graphics->pixel & FOREGROUND ? SELECTED : 0;
        follow_mode(vic, pixel + 1);
    }
}

/* `loaded` has the cell that each cycle loads, from the one before the span on. That one reaches
 * into the span by the scroll, and the last one out of it. */
static void draw_span(Vicii *vic, int from, int to, const ViciiCell *loaded, uint8_t *row,
                      bool with_foreground) {
    int unseen = MAX(CYCLE_FIRST_SHOWN - from, 0);
    from += unseen;
    to = MIN(to, CYCLE_AFTER_SHOWN);
    if (from >= to) {
        return;
    }
    loaded += unseen;
    size_t start = 8 * (size_t)(from - 1);
    size_t end = 8 * (size_t)to;
    size_t scroll = vic->graphics.scroll;
    Pixels before = load_pixels(row + start);
    Pixels after = load_pixels(row + end);
    draw_cells(vic, loaded, to - from + 1, row + start + scroll);
    store_pixels(row + start, before);
    store_pixels(row + end, after);
    for (int i = 0; with_foreground && i <= to - from; i++) {
        store_pixels(vic->screen.foreground + start + scroll + 8 * (size_t)i,
                     foreground_of(vic->graphics.mode, loaded[i]));
    }
}

/* Leaves the shifter as it is at the end of the cycle that loaded the cell. */
static void finish_cell(ViciiGraphics *graphics, ViciiCell cell) {
    int last_pixel = 7 - graphics->scroll;
    load_shifter(graphics, cell);
    graphics->shifter = (uint8_t)(graphics->shifter << (last_pixel & ~1));
    shift_pixel(graphics);
    if (last_pixel & 1) {
        shift_pixel(graphics);
    }
}

/* While mode and scroll are steady, only a cycle's first pixel can differ from the tables'. */
static void shift_at_once(Vicii *vic, uint8_t *row) {
    ViciiGraphics *graphics = &vic->graphics;
    int cycle = vic->cycle;
    ViciiCell loaded[] = {graphics->shown, graphics->queue[0]};
    draw_span(vic, cycle, cycle + 1, loaded, row, true);
    if (vic->changed_colour) {
        if (graphics->scroll == 0) {
            load_shifter(graphics, loaded[1]);
        }
        shift_pixel(graphics);
        int place = 8 * cycle;
        row[place] = pixel_colour(vic, graphics->mode, graphics->shown, graphics->pixel, place);
    }
    finish_cell(graphics, loaded[1]);
}

void vicii_step_graphics(Vicii *vic, uint8_t *row) {
    ViciiGraphics *graphics = &vic->graphics;
    if (vic->plain || graphics->unsettled) {
        shift_singly(vic, row);
    } else {
        shift_at_once(vic, row);
    }
    graphics->queue[0] = graphics->queue[1];
    graphics->queue[1] = vicii_blank_cell(graphics->queue[1]);
    if (span_has(CYCLE_FIRST_PATTERN, CYCLE_AFTER_PATTERNS, vic->cycle)) {
        ViciiCell cell = vicii_step_pattern(vic);
        if (!vic->border.vertical) {
            graphics->queue[1] = cell;
            graphics->scroll = vic->registers[VICII_CONTROL_X] & X_SCROLL;
        }
    }
}

void vicii_run_graphics(Vicii *vic, int from, int to, uint8_t *row, bool with_sprites) {
    ViciiGraphics *graphics = &vic->graphics;
    ViciiCell cells[1 + VICII_MAX_LINE_CYCLES + QUEUE_LENGTH];
    ViciiCell *loaded = cells + 1;
    ViciiCell *queued = loaded + QUEUE_LENGTH;
    loaded[from - 1] = graphics->shown;
    loaded[from] = graphics->queue[0];
    loaded[from + 1] = graphics->queue[1];
    vicii_fetch_span(vic, from, to, queued);

    int first = MAX(from, CYCLE_FIRST_PATTERN);
    int end = MIN(to, CYCLE_AFTER_PATTERNS);
    bool fetches = first < end && !vic->border.vertical;
    bool hidden = !with_sprites && vic->border.main && vic->border.vertical;
    ViciiCell blank = vicii_blank_cell(graphics->queue[1]);
    if (fetches) {
        vicii_fill_cells(queued, MAX(from, CYCLE_FIRST_SHOWN - 1 - QUEUE_LENGTH), first, blank);
        vicii_fill_cells(queued, end, to, vicii_blank_cell(queued[end - 1]));
    } else {
        vicii_fill_cells(queued, hidden ? MAX(from, to - 1 - QUEUE_LENGTH) : from, to, blank);
    }

    /* The scroll is taken over with a pattern. Only blank cells are on their way until then. */
    uint8_t scroll = fetches ? vic->registers[VICII_CONTROL_X] & X_SCROLL : graphics->scroll;
    if (first < to - 1) {
        graphics->scroll = scroll;
    }
    if (!hidden) {
        /* A closed border saves drawing what it is going to cover, unless sprites collide there. */
        bool framed = vic->border.main && from <= CYCLE_FIRST_PATTERN && !with_sprites;
        int start = framed ? CYCLE_FIRST_PATTERN + QUEUE_LENGTH : from;
        int stop = framed ? MIN(to, CYCLE_AFTER_PATTERNS + QUEUE_LENGTH) : to;
        draw_span(vic, start, stop, loaded + start - 1, row, with_sprites);
    }
    finish_cell(graphics, loaded[to - 1]);
    graphics->scroll = scroll;
    graphics->queue[0] = loaded[to];
    graphics->queue[1] = loaded[to + 1];
}
