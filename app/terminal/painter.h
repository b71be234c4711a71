/* Turns text screens into terminal codes, drawing only what has changed. The screen is centred in
 * its border, above one line of hints. In a terminal that is too small, the view follows the latest
 * change. */
#ifndef TERMINAL_PAINTER_H
#define TERMINAL_PAINTER_H

#include "achtbit/machine.h"

enum { BORDER_COLUMNS = 4, BORDER_ROWS = 2 };

typedef struct PaintedCell {
    uint32_t character;
    uint32_t ink; /* 0xRRGGBB */
    uint32_t paper;
} PaintedCell;

/* How the screen lies along one direction of the terminal. */
typedef struct Span {
    unsigned start; /* of the border, in the terminal */
    unsigned border;
    unsigned shown; /* of the screen's columns or rows */
} Span;

/* Start from all zeros. */
typedef struct Painter {
    bool true_colour; /* else the nearest of 256 */
    unsigned columns; /* of the terminal */
    unsigned rows;
    bool valid; /* the terminal shows what the rest describes */
    Span across;
    Span down;
    unsigned first_column; /* of the screen, in view */
    unsigned first_row;
    ab_text_screen previous;
    PaintedCell cells[AB_TEXT_MAX_ROWS + 2 * BORDER_ROWS][AB_TEXT_MAX_COLUMNS + 2 * BORDER_COLUMNS];
    ab_buffer hint;
} Painter;

/* The next picture is drawn whole. */
void painter_resize(Painter *painter, unsigned columns, unsigned rows);
void painter_draw(Painter *painter, const ab_text_screen *screen, const uint32_t *palette,
                  const char *hint, ab_buffer *codes);
void painter_free(Painter *painter);

/* The nearest of the 240 colours that every terminal with 256 agrees on. */
unsigned painter_nearest_colour(uint32_t colour);

#endif
