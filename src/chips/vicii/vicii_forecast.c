/* What the chip is going to do if nobody writes to it: events, stolen cycles and fetches. */
#include "chips/vicii/vicii_units.h"

enum { PAGE_SIZE = 256, MATRIX_SIZE = 0x400, FONT_SIZE = 0x800, BITMAP_SIZE = 0x2000 };

static Cycle start_of_line(const Vicii *vic, int lines_ahead) {
    return vic->line_start + (Cycle)lines_ahead * vic->spec.line_cycles;
}

/* From 1 to a whole frame. */
static int lines_until(const Vicii *vic, int line) {
    return line > vic->line ? line - vic->line : line - vic->line + vic->spec.lines;
}

/* The next cycle to run in which the raster counter becomes `line`. */
static Cycle raster_time(const Vicii *vic, int line) {
    int delay = line == 0;
    return start_of_line(vic,
                         line == vic->line && vic->cycle <= delay ? 0 : lines_until(vic, line)) +
           delay;
}

/* Lines until the next one after this in which a sprite starts; at most a frame. */
static int lines_until_sprite(const Vicii *vic) {
    unsigned enabled = vic->registers[VICII_SPRITE_ENABLE];
    int lines = vic->spec.lines;
    for (unsigned n = 0; enabled >> n; n++) {
        for (int y = vic->registers[VICII_SPRITE_Y + 2 * n];
             enabled >> n & 1 && y < vic->spec.lines; y += 256) {
            lines = MIN(lines, lines_until(vic, y));
        }
    }
    return lines;
}

static Cycle next_interrupt(const Vicii *vic) {
    uint8_t mask = vic->registers[VICII_IRQ_MASK];
    if (vic->irq_from != CYCLE_NEVER || !mask) {
        return CYCLE_NEVER;
    }
    bool now_matches = vicii_raster(vic) == vicii_compared_line(vic) && !vic->raster_matches;
    if (now_matches || vic->pen_falls || vic->collision_read || vic->collision_clearing) {
        return vicii_time(vic);
    }
    Cycle time = CYCLE_NEVER;
    if (mask & IRQ_RASTER && vicii_compared_line(vic) < vic->spec.lines) {
        time = raster_time(vic, vicii_compared_line(vic));
    }
    if (mask & IRQ_PEN && vic->pen_low) {
        time = MIN(time, raster_time(vic, 0));
    }
    if (vicii_awaits_collision(vic)) {
        time = MIN(time, vicii_sprites_are_busy(vic) ? vicii_time(vic)
                                                     : start_of_line(vic, lines_until_sprite(vic)));
    }
    return time;
}

Cycle vicii_next_event(const Vicii *vic) {
    if (vic->screen.frame_ended) {
        return vic->line_start;
    }
    if (vicii_is_testing(vic)) {
        return vicii_time(vic);
    }
    int lines = MIN(lines_until(vic, vic->spec.sync_line), MOST_ROWS - vic->screen.row);
    return MIN(start_of_line(vic, lines), next_interrupt(vic));
}

/* The sprites that are fetched from the end of this line on. */
static uint8_t coming_dma(const Vicii *vic) {
    const ViciiSprites *sprites = &vic->sprites;
    uint8_t dma = sprites->dma;
    unsigned advancing = vic->cycle <= CYCLE_SPRITE_ADVANCE ? dma & sprites->advancing : 0;
    for (int n = 0; advancing >> n; n++) {
        int pointer_cycle = vic->spec.sprite_fetch + 2 * n - vic->spec.line_cycles;
        int to_fetch = pointer_cycle >= vic->cycle ? 3 : pointer_cycle + 1 == vic->cycle ? 2 : 0;
        if (advancing >> n & 1 && sprites->each[n].counter + to_fetch == SPRITE_END) {
            dma &= (uint8_t) ~(1U << n);
        }
    }
    return vic->cycle < vicii_first_dma_check(vic) + 2 ? dma | vicii_sprites_starting(vic) : dma;
}

/* The first stretch that ends after `time` among the fetches of `dma` that begin at the end of the
 * line `lines_ahead`. Its `until` is 0 if there is none. */
static ViciiSteal sprite_steal(const Vicii *vic, unsigned dma, int lines_ahead, Cycle time) {
    ViciiSteal steal = {0, 0};
    Cycle from = start_of_line(vic, lines_ahead) + vicii_first_dma_check(vic);
    for (; dma && (!steal.until || from <= steal.until); dma >>= 1, from += 2) {
        Cycle until = from + BUS_NOTICE + 2;
        if (dma & 1 && until > time) {
            steal = (ViciiSteal){steal.until ? steal.from : from, until};
        }
    }
    return steal;
}

static ViciiSteal bad_line_steal(const Vicii *vic, int lines_ahead) {
    Cycle start = start_of_line(vic, lines_ahead);
    return (ViciiSteal){start + CYCLE_BAD_LINE_BA, start + CYCLE_AFTER_CODES};
}

static ViciiSteal nothing_before(Cycle time) {
    return (ViciiSteal){time, time};
}

static ViciiSteal steal_in_later_line(const Vicii *vic, bool sprites_go_on) {
    uint8_t control = vic->registers[VICII_CONTROL_Y];
    int lines = sprites_go_on ? 1 : lines_until_sprite(vic);
    int to_bad_line = ((control - vic->line - 1) & Y_SCROLL) + 1;
    bool allowed =
        vic->graphics.bad_lines_allowed || (vic->line == FIRST_BAD_LINE && control & Y_DISPLAY);
    if (allowed && vic->line + to_bad_line <= LAST_BAD_LINE && to_bad_line <= lines) {
        return bad_line_steal(vic, to_bad_line);
    }
    lines = MIN(lines, lines_until(vic, FIRST_BAD_LINE));
    return nothing_before(start_of_line(vic, lines) + CYCLE_BAD_LINE_BA);
}

static ViciiSteal next_steal(Vicii *vic, Cycle time) {
    int cycle = vicii_enter_line(vic, time);
    if (vicii_is_2mhz(vic, time)) {
        return nothing_before(start_of_line(vic, vic->spec.lines));
    }
    if (vicii_is_testing(vic)) {
        vicii_run_through(vic, time);
        bool low =
            (vic->graphics.bad_line && span_has(CYCLE_BAD_LINE_BA, CYCLE_AFTER_CODES, cycle));
        for (int line = -1; line <= 0; line++) {
            ViciiSteal steal = sprite_steal(vic, vic->sprites.dma, line, time);
            low |= steal.until && steal.from <= time;
        }
        return (ViciiSteal){low ? time : time + 1, time + 1};
    }
    ViciiSteal steal = sprite_steal(vic, cycle < CYCLE_REFRESH ? vic->sprites.dma : 0, -1, time);
    if (steal.until) {
        return steal;
    }
    if (cycle < CYCLE_AFTER_CODES && vicii_bad_line_condition(vic)) {
        return bad_line_steal(vic, 0);
    }
    uint8_t dma = coming_dma(vic);
    steal = sprite_steal(vic, dma, 0, time);
    return steal.until ? steal : steal_in_later_line(vic, dma);
}

bool vicii_steal_falls_late(Vicii *vic, Cycle from, Cycle time) {
    vicii_enter_line(vic, time);
    return from == vic->line_start + vicii_first_dma_check(vic) &&
           vic->registers[VICII_SPRITE_Y] == (uint8_t)vic->line;
}

static ViciiSteal next_overhearing(Vicii *vic, Cycle time) {
    vicii_enter_line(vic, time);
    if (!vicii_is_2mhz(vic, time)) {
        return nothing_before(CYCLE_NEVER);
    }
    bool enabled = vic->registers[VICII_CONTROL_Y] & Y_DISPLAY;
    if (!vic->border.vertical || vicii_is_testing(vic) || vic->graphics.bad_lines_allowed ||
        (enabled && span_has(FIRST_BAD_LINE, LAST_BAD_LINE, vic->line))) {
        return (ViciiSteal){vic->line_start, start_of_line(vic, 1)};
    }
    return nothing_before(enabled ? start_of_line(vic, lines_until(vic, FIRST_BAD_LINE))
                                  : CYCLE_NEVER);
}

static ViciiSteal end_at_change_of_speed(const Vicii *vic, ViciiSteal stretch, Cycle time) {
    for (Cycle next = time + 1; next <= time + 2; next++) {
        if (vicii_is_2mhz(vic, next) != vicii_is_2mhz(vic, time)) {
            return (ViciiSteal){MIN(stretch.from, next), MIN(stretch.until, next)};
        }
    }
    return stretch;
}

ViciiSteal vicii_next_steal(Vicii *vic, Cycle time) {
    return end_at_change_of_speed(vic, next_steal(vic, time), time);
}

ViciiSteal vicii_next_overhearing(Vicii *vic, Cycle time) {
    return end_at_change_of_speed(vic, next_overhearing(vic, time), time);
}

static uint64_t pages_of(unsigned address, unsigned size) {
    return ((UINT64_C(1) << size / PAGE_SIZE) - 1) << address / PAGE_SIZE;
}

static uint64_t pattern_pages(const Vicii *vic) {
    unsigned font = vicii_character_address(vic);
    /* The idle fetches. */
    uint64_t pages = pages_of(0x3800, 2 * PAGE_SIZE) | pages_of(0x3F00, PAGE_SIZE);
    if ((vic->registers[VICII_CONTROL_Y] | vic->graphics.control) & MODE_BITMAP) {
        pages |= pages_of(font & BITMAP_SIZE, BITMAP_SIZE);
    }
    return pages | pages_of(font, FONT_SIZE);
}

uint64_t vicii_pages_in_use(const Vicii *vic) {
    unsigned matrix = vicii_matrix_address(vic);
    uint64_t pages = pages_of(matrix, MATRIX_SIZE) | pattern_pages(vic);
    unsigned in_use = vicii_sprites_in_use(vic);
    for (unsigned n = 0; in_use >> n; n++) {
        if (in_use >> n & 1) {
            pages |= pages_of(vicii_fetch(vic, matrix + SPRITE_POINTERS + n) * 64U, PAGE_SIZE) |
                     pages_of(vic->sprites.each[n].pointer * 64U, PAGE_SIZE);
        }
    }
    return pages;
}

bool vicii_moves_sprite(const Vicii *vic, unsigned address) {
    unsigned n = address - vicii_matrix_address(vic) - SPRITE_POINTERS;
    return n < VICII_SPRITES && vicii_sprites_in_use(vic) >> n & 1;
}

static bool may_fetch_codes(const Vicii *vic) {
    return vicii_bad_line_condition(vic) || vicii_is_testing(vic);
}

void vicii_before_write(Vicii *vic, unsigned address, Cycle time) {
    vicii_enter_line(vic, time);
    if (may_fetch_codes(vic) || vicii_sprites_are_busy(vic) ||
        pattern_pages(vic) >> (address / PAGE_SIZE % 64) & 1) {
        vicii_run_through(vic, time);
    }
}

void vicii_before_colour_write(Vicii *vic, Cycle time) {
    vicii_enter_line(vic, time);
    if (may_fetch_codes(vic)) {
        vicii_run_through(vic, time);
    }
}
