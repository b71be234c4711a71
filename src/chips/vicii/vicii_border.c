/* The two border flip-flops. */
#include "chips/vicii/vicii_units.h"

#include <string.h>

enum { TOP_OF_25 = 51, TOP_OF_24 = 55, BOTTOM_OF_24 = 247, BOTTOM_OF_25 = 251 };
enum { LEFT_OF_40 = 16, LEFT_OF_38 = 17, RIGHT_OF_38 = 55, RIGHT_OF_40 = 56 }; /* cycles */

static bool has_40_columns(const Vicii *vic) {
    return vic->registers[VICII_CONTROL_X] & X_40_COLUMNS;
}

static int left_cycle(const Vicii *vic) {
    return has_40_columns(vic) ? LEFT_OF_40 : LEFT_OF_38;
}

static void check_bottom(Vicii *vic) {
    bool tall = vic->registers[VICII_CONTROL_Y] & Y_25_ROWS;
    vic->border.vertical_next |= vic->line == (tall ? BOTTOM_OF_25 : BOTTOM_OF_24);
}

void vicii_check_vertical_border(Vicii *vic) {
    uint8_t control = vic->registers[VICII_CONTROL_Y];
    if (vic->line == (control & Y_25_ROWS ? TOP_OF_25 : TOP_OF_24) && control & Y_DISPLAY) {
        vic->border.vertical = vic->border.vertical_next = false;
    }
    check_bottom(vic);
    if (vic->cycle == 0) {
        vic->border.vertical = vic->border.vertical_next;
    }
}

void vicii_check_left_edge(Vicii *vic) {
    if (vic->cycle == left_cycle(vic)) {
        check_bottom(vic);
        vic->border.vertical = vic->border.vertical_next;
    }
}

/* Whether the vertical flip-flop stays as it is for the rest of the line. */
bool vicii_border_is_steady(const Vicii *vic) {
    return vic->border.vertical == vic->border.vertical_next || vic->cycle > LEFT_OF_38 + 2;
}

static void cover(const Vicii *vic, uint8_t *row, int start, int end) {
    start = MAX(start, 8 * CYCLE_FIRST_SHOWN);
    end = MIN(end, 8 * CYCLE_AFTER_SHOWN);
    if (vic->border.main && start < end) {
        memset(row + start, vic->registers[VICII_BORDER_COLOUR], (size_t)(end - start));
        row[start] = vicii_colour(vic, VICII_BORDER_COLOUR, start);
    }
}

void vicii_run_border(Vicii *vic, int from, int to, uint8_t *row) {
    int delay = has_40_columns(vic) ? 8 : 7; /* pixels from the start of the comparing cycle */
    int left = left_cycle(vic);
    int right = has_40_columns(vic) ? RIGHT_OF_40 : RIGHT_OF_38;
    int start = 8 * from;
    if (span_has(from, to, left) && !vic->border.vertical) {
        cover(vic, row, start, 8 * left + delay);
        vic->border.main = false;
    }
    if (span_has(from, to, right) && !vic->border.main) {
        start = 8 * right + delay;
        vic->border.main = true;
    }
    cover(vic, row, start, 8 * to);
}
