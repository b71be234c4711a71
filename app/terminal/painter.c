#include "terminal/painter.h"

#include "host/text.h"

#include <string.h>

enum { SET_INK = 38, SET_PAPER = 48 };
enum { CUBE_START = 16, CUBE_SIDE = 6, GREY_START = 232, COLOUR_COUNT = 256 };

static const uint32_t no_colour = UINT32_MAX;

static uint32_t cube_level(unsigned step) {
    return step ? 55 + 40 * step : 0;
}

static uint32_t indexed_colour(unsigned index) {
    if (index >= GREY_START) {
        return (8 + 10 * (index - GREY_START)) * 0x010101;
    }
    unsigned cube = index - CUBE_START;
    return cube_level(cube / CUBE_SIDE / CUBE_SIDE) << 16 |
           cube_level(cube / CUBE_SIDE % CUBE_SIDE) << 8 | cube_level(cube % CUBE_SIDE);
}

static int colour_distance(uint32_t a, uint32_t b) {
    int sum = 0;
    for (unsigned shift = 0; shift < 24; shift += 8) {
        int difference = (int)(a >> shift & 0xFF) - (int)(b >> shift & 0xFF);
        sum += difference * difference;
    }
    return sum;
}

unsigned painter_nearest_colour(uint32_t colour) {
    unsigned nearest = CUBE_START;
    for (unsigned index = CUBE_START; index < COLOUR_COUNT; index++) {
        if (colour_distance(colour, indexed_colour(index)) <
            colour_distance(colour, indexed_colour(nearest))) {
            nearest = index;
        }
    }
    return nearest;
}

void painter_resize(Painter *painter, unsigned columns, unsigned rows) {
    painter->columns = columns;
    painter->rows = rows;
    painter->valid = false;
}

static Span lay_out(unsigned room, unsigned size, unsigned widest_border) {
    Span span = {.shown = MIN(size, room)};
    span.border = MIN((room - span.shown) / 2, widest_border);
    span.start = (room - span.shown) / 2 - span.border;
    return span;
}

static unsigned bring_into_view(unsigned first, unsigned place, unsigned shown) {
    return place < first ? place : place >= first + shown ? place + 1 - shown : first;
}

static void follow_changes(Painter *painter, const ab_text_screen *screen) {
    for (unsigned row = 0; painter->valid && row < screen->rows; row++) {
        for (unsigned column = 0; column < screen->columns; column++) {
            ab_text_cell now = screen->cells[row][column];
            ab_text_cell before = painter->previous.cells[row][column];
            bool cursor_blinked = now.ink == before.paper && now.ink != now.paper;
            if (cursor_blinked || (now.character != before.character && now.character != ' ')) {
                painter->first_row = bring_into_view(painter->first_row, row, painter->down.shown);
                painter->first_column =
                    bring_into_view(painter->first_column, column, painter->across.shown);
            }
        }
    }
    painter->first_row = MIN(painter->first_row, screen->rows - painter->down.shown);
    painter->first_column = MIN(painter->first_column, screen->columns - painter->across.shown);
    painter->previous = *screen;
}

/* `x` and `y` count from the corner of the border. */
static PaintedCell cell_at(const Painter *painter, const ab_text_screen *screen,
                           const uint32_t *palette, unsigned x, unsigned y) {
    unsigned column = x - painter->across.border;
    unsigned row = y - painter->down.border;
    if (column >= painter->across.shown || row >= painter->down.shown) {
        return (PaintedCell){' ', palette[screen->border], palette[screen->border]};
    }
    ab_text_cell cell = screen->cells[painter->first_row + row][painter->first_column + column];
    return (PaintedCell){cell.character, palette[cell.ink], palette[cell.paper]};
}

static void move_to(ab_buffer *codes, unsigned x, unsigned y) {
    append_format(codes, "\033[%u;%uH", y + 1, x + 1);
}

static void set_colour(const Painter *painter, int which, uint32_t colour, uint32_t *current,
                       ab_buffer *codes) {
    if (colour == *current) {
        return;
    }
    *current = colour;
    if (painter->true_colour) {
        append_format(codes, "\033[%d;2;%u;%u;%um", which, colour >> 16, colour >> 8 & 0xFF,
                      colour & 0xFF);
    } else {
        append_format(codes, "\033[%d;5;%um", which, painter_nearest_colour(colour));
    }
}

static void draw_cells(const Painter *painter, unsigned y, unsigned from, unsigned to,
                       ab_buffer *codes) {
    uint32_t ink = no_colour;
    uint32_t paper = no_colour;
    bool placed = false;
    for (unsigned x = from; x < to; x++) {
        const PaintedCell *cell = &painter->cells[y][x];
        if (!placed) {
            move_to(codes, painter->across.start + x, painter->down.start + y);
        }
        set_colour(painter, SET_PAPER, cell->paper, &paper, codes);
        if (cell->character != ' ') {
            set_colour(painter, SET_INK, cell->ink, &ink, codes);
        }
        text_encode(codes, cell->character);
        placed = cell->character < 0x80; /* terminals disagree on the width of the others */
    }
}

static void draw_row(Painter *painter, const ab_text_screen *screen, const uint32_t *palette,
                     unsigned y, ab_buffer *codes) {
    unsigned width = painter->across.shown + 2 * painter->across.border;
    unsigned from = width;
    unsigned to = 0;
    for (unsigned x = 0; x < width; x++) {
        PaintedCell cell = cell_at(painter, screen, palette, x, y);
        if (!painter->valid || memcmp(&cell, &painter->cells[y][x], sizeof cell) != 0) {
            painter->cells[y][x] = cell;
            from = MIN(from, x);
            to = x + 1;
        }
    }
    draw_cells(painter, y, from, to, codes);
}

static void draw_hint(Painter *painter, const char *hint, ab_buffer *codes) {
    if (painter->valid && strcmp(hint, ab_buffer_text(&painter->hint)) == 0) {
        return;
    }
    ab_buffer_free(&painter->hint);
    append_text(&painter->hint, hint);
    move_to(codes, 0, painter->rows - 1);
    append_text(codes, "\033[m\033[K");
    ab_bytes rest = text_bytes(hint);
    for (unsigned x = 0; x < painter->columns && rest.size > 0; x++) {
        uint32_t character;
        size_t length = text_decode(rest, &character);
        ab_buffer_append(codes, rest.data, length);
        rest = (ab_bytes){rest.data + length, rest.size - length};
    }
}

void painter_draw(Painter *painter, const ab_text_screen *screen, const uint32_t *palette,
                  const char *hint, ab_buffer *codes) {
    bool has_hint = painter->rows > 1;
    if (screen->columns != painter->previous.columns || screen->rows != painter->previous.rows) {
        painter->valid = false;
    }
    if (!painter->valid) {
        painter->across = lay_out(painter->columns, screen->columns, BORDER_COLUMNS);
        painter->down = lay_out(painter->rows - has_hint, screen->rows, BORDER_ROWS);
        append_text(codes, "\033[m\033[2J");
    }
    follow_changes(painter, screen);
    for (unsigned y = 0; y < painter->down.shown + 2 * painter->down.border; y++) {
        draw_row(painter, screen, palette, y, codes);
    }
    if (has_hint) {
        draw_hint(painter, hint, codes);
    }
    painter->valid = true;
}

void painter_free(Painter *painter) {
    ab_buffer_free(&painter->hint);
}
