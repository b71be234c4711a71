/* The graphics VDU: lines.
 *
 * A line is drawn as runs of pixels along its longer axis, always rightward or upward, so it looks
 * the same from either end. Each run is clipped by itself. The later models choose the runs by
 * Bresenham's rule, which halves the first and the last; the 464 makes them all as equal as can be.
 */
#include "firmware/cpc/graphics.h"

typedef struct Line {
    int16_t along, across; /* where the next run starts */
    int16_t side_step;     /* what each run adds to `across` */
    uint16_t upward;
    uint16_t long_side, short_side; /* the distances between the ends */
    uint16_t pixels_left;
    uint16_t skipped; /* pixels at the start of the next run that are left out */
    uint16_t error;   /* how far the true line has to drift for the next side step */
} Line;

static uint16_t distance(int16_t difference) {
    return (uint16_t)(difference < 0 ? -difference : difference);
}

static unsigned next_bresenham_run(Line *line) {
    if (line->short_side == 0) {
        return line->pixels_left;
    }
    unsigned length = (line->error + line->short_side - 1U) / line->short_side;
    line->error = (uint16_t)(line->error + line->long_side - length * line->short_side);
    return length;
}

static unsigned next_equal_run(Line *line) {
    unsigned runs = line->short_side + 1U;
    unsigned share = line->error + line->long_side + 1U;
    line->error = (uint16_t)(share % runs);
    return share / runs;
}

static unsigned next_run(const CpcOs *os, Line *line) {
    return os->model == CPC_464 ? next_equal_run(line) : next_bresenham_run(line);
}

static bool has_left_window(CpcOs *os, const Line *line) {
    bool upward = line->upward;
    if (line->along > graphics_word(os, upward ? GRAPHICS_TOP : GRAPHICS_RIGHT)) {
        return true;
    }
    return line->side_step > 0
               ? line->across > graphics_word(os, upward ? GRAPHICS_RIGHT : GRAPHICS_TOP)
               : line->across < graphics_word(os, upward ? GRAPHICS_LEFT : GRAPHICS_BOTTOM);
}

/* Does a run, and comes back for the next. */
static void draw_line(CpcOs *os, Line line) {
    bool upward = line.upward;
    unsigned length = next_run(os, &line);
    length = MIN(length, line.pixels_left);
    int low = graphics_word(os, upward ? GRAPHICS_BOTTOM : GRAPHICS_LEFT);
    int high = graphics_word(os, upward ? GRAPHICS_TOP : GRAPHICS_RIGHT);
    int first = MAX(line.along + line.skipped, low);
    int last = MIN(line.along + (int)length - 1, high);
    Point start =
        upward ? (Point){line.across, (int16_t)first} : (Point){(int16_t)first, line.across};

    line.skipped = 0;
    line.pixels_left = (uint16_t)(line.pixels_left - length);
    line.along = (int16_t)(line.along + (int)length);
    line.across = (int16_t)(line.across + line.side_step);
    /* The 464 takes the time for all of the line. */
    if (line.pixels_left > 0 && (os->model == CPC_464 || !has_left_window(os, &line))) {
        push_fields(os, &line, sizeof line);
        push_step(os, GRAPHICS_STEP_LINE_ON);
    }
    os_spend(os, os->model == CPC_464 ? 160 : 200);
    if (first <= last && graphics_in_window(os, start)) {
        os_spend(os, os->model == CPC_464 ? 270 : 310);
        screen_draw_run(os, (PixelRun){.x = (uint16_t)start.x,
                                       .y = (uint16_t)start.y,
                                       .length = (uint16_t)(last - first + 1),
                                       .upward = upward,
                                       .ink = graphics_byte(os, GRAPHICS_PEN),
                                       .masked = true});
    }
}

static void line_on(CpcOs *os) {
    Line line;
    pop_fields(os, &line, sizeof line);
    draw_line(os, line);
}

static Point transposed(Point point) {
    return (Point){point.y, point.x};
}

static void gra_line(CpcOs *os) {
    Point from = graphics_cursor(os);
    graphics_move(os);
    Point to = graphics_cursor(os);
    bool upward = distance((int16_t)(from.y - to.y)) >= distance((int16_t)(from.x - to.x));
    if (upward) {
        from = transposed(from);
        to = transposed(to);
    }
    bool backward = (int16_t)(from.x - to.x) >= 0;
    Point start = backward ? to : from;
    Line line = {
        .along = start.x,
        .across = start.y,
        .side_step = ((int16_t)(from.y - to.y) < 0) != backward ? 1 : -1,
        .upward = upward,
        .long_side = distance((int16_t)(from.x - to.x)),
        .short_side = distance((int16_t)(from.y - to.y)),
    };
    line.pixels_left = line.long_side + 1;
    line.error = (uint16_t)(os->model == CPC_464 ? MAX((line.short_side + 1) / 2 - 1, 0)
                                                 : (line.long_side + 1) / 2);
    if (!graphics_byte(os, GRAPHICS_FIRST_PIXEL)) {
        line.pixels_left -= backward;
        line.skipped = !backward;
    }
    os_spend(os, 310);
    draw_line(os, line);
}

void graphics_install_lines(CpcOs *os) {
    os_install_entries(os, &(OsRow){GRA_LINE, gra_line}, 1);
    os_install_at(os, os_step(GRAPHICS_STEP_LINE_ON), line_on);
}
