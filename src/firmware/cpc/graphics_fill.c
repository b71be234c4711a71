/* The graphics VDU: GRA FILL.
 *
 * The area is painted in vertical strips, as on the original. It ends at the window's edge, and at
 * pixels that have the pen's ink or the new one. The caller's buffer holds the openings: those
 * parts of columns beside a painted strip that have yet to be looked at. */
#include "firmware/cpc/graphics.h"

/* An opening in the buffer: its column, bottom and top. The original needs seven bytes for one. */
enum { OPENING_SIZE = 4 };
/* The first few are among the variables, so that a plain shape needs no buffer. */
enum { OWN_OPENINGS = 2 };
enum { STRIP_TIME = 1140, PIXEL_TIME = 87, OPENING_TIME = 10 };

typedef struct Opening {
    int x, bottom, top;
} Opening;

typedef struct Fill {
    uint16_t ink; /* encoded */
    uint16_t buffer;
    uint16_t capacity, count; /* of openings */
    uint16_t overflowed;
} Fill;

static Pixels pixel_at(CpcOs *os, const Fill *fill, int x, int y) {
    return (Pixels){screen_pixel_address(os, (uint16_t)x, (uint16_t)y),
                    screen_pixel_mask(screen_mode(os), (unsigned)x), (uint8_t)fill->ink};
}

static bool is_open(CpcOs *os, const Fill *fill, int x, int y) {
    if (y < 0 || y >= SCREEN_LINES || !graphics_in_window(os, (Point){(int16_t)x, (int16_t)y})) {
        return false;
    }
    Pixels pixel = pixel_at(os, fill, x, y);
    unsigned byte = os_read_ram(os, pixel.address);
    return (byte ^ fill->ink) & pixel.mask && (byte ^ graphics_byte(os, GRAPHICS_PEN)) & pixel.mask;
}

/* Cuts off the ends that need no paint. False if nothing is left. */
static bool trim(CpcOs *os, const Fill *fill, Opening *opening) {
    while (opening->bottom <= opening->top && !is_open(os, fill, opening->x, opening->bottom)) {
        opening->bottom++;
    }
    while (opening->bottom < opening->top && !is_open(os, fill, opening->x, opening->top)) {
        opening->top--;
    }
    return opening->bottom <= opening->top;
}

static unsigned address_of(const CpcOs *os, const Fill *fill, unsigned index) {
    return index < OWN_OPENINGS ? graphics_cell(os, GRAPHICS_OPENINGS) + index * OPENING_SIZE
                                : fill->buffer + (index - OWN_OPENINGS) * OPENING_SIZE;
}

static Opening load(CpcOs *os, const Fill *fill, unsigned index) {
    unsigned at = address_of(os, fill, index);
    return (Opening){os_read_ram(os, at) | os_read_ram(os, at + 1) << 8, os_read_ram(os, at + 2),
                     os_read_ram(os, at + 3)};
}

static void store(CpcOs *os, const Fill *fill, unsigned index, Opening opening) {
    unsigned at = address_of(os, fill, index);
    os_write16(os, at, (unsigned)opening.x);
    os_write(os, at + 2, (unsigned)opening.bottom);
    os_write(os, at + 3, (unsigned)opening.top);
}

static Opening take(CpcOs *os, Fill *fill, unsigned index) {
    Opening opening = load(os, fill, index);
    store(os, fill, index, load(os, fill, --fill->count));
    return opening;
}

/* An opening may since have been painted from another side. */
static void drop_closed_openings(CpcOs *os, Fill *fill) {
    os_spend(os, fill->count * (unsigned)PIXEL_TIME);
    for (unsigned index = fill->count; index > 0; index--) {
        Opening opening = load(os, fill, index - 1);
        if (!trim(os, fill, &opening)) {
            take(os, fill, index - 1);
        }
    }
}

static void remember(CpcOs *os, Fill *fill, Opening opening) {
    if (!trim(os, fill, &opening)) {
        return;
    }
    if (fill->count >= fill->capacity) {
        drop_closed_openings(os, fill);
    }
    if (fill->count < fill->capacity) {
        store(os, fill, fill->count++, opening);
    } else {
        fill->overflowed = true;
    }
}

/* The narrowest tends to end soonest, which keeps the buffer empty. */
static Opening take_narrowest(CpcOs *os, Fill *fill) {
    unsigned narrowest = 0;
    int least = SCREEN_LINES;
    for (unsigned index = 0; index < fill->count; index++) {
        Opening opening = load(os, fill, index);
        if (opening.top - opening.bottom <= least) {
            least = opening.top - opening.bottom;
            narrowest = index;
        }
    }
    return take(os, fill, narrowest);
}

/* Paints the strip that the opening's lowest pixel is in. */
static void paint_strip(CpcOs *os, Fill *fill, Opening opening) {
    int x = opening.x;
    int bottom = opening.bottom;
    int top = bottom;
    while (is_open(os, fill, x, bottom - 1)) {
        bottom--;
    }
    while (is_open(os, fill, x, top + 1)) {
        top++;
    }
    for (int y = bottom; y <= top; y++) {
        screen_write(os, WRITE_FORCE, pixel_at(os, fill, x, y));
    }
    os_spend(os, STRIP_TIME + (unsigned)(top - bottom + 1) * PIXEL_TIME);
    remember(os, fill, (Opening){x, top + 1, opening.top});
    remember(os, fill, (Opening){x - 1, bottom, top});
    remember(os, fill, (Opening){x + 1, bottom, top});
}

static void go_on(CpcOs *os, const Fill *fill) {
    if (fill->count == 0) {
        os_set_carry(os, !fill->overflowed);
        return;
    }
    push_fields(os, fill, sizeof *fill);
    push_step(os, GRAPHICS_STEP_FILL_ON);
}

static void fill_on(CpcOs *os) {
    Fill fill;
    pop_fields(os, &fill, sizeof fill);
    Opening opening = take_narrowest(os, &fill);
    if (trim(os, &fill, &opening)) {
        paint_strip(os, &fill, opening);
    }
    os_spend(os, (fill.count + 1U) * OPENING_TIME);
    go_on(os, &fill);
}

/* A is the ink, HL the buffer and DE its size, with 0 for 64K. Carry tells that the whole area has
 * been filled. */
static void gra_fill(CpcOs *os) {
    Fill fill = {.ink = screen_encode_ink(os, os->cpu->a),
                 .buffer = os->cpu->hl,
                 .capacity =
                     (uint16_t)(OWN_OPENINGS + ((uint16_t)(os->cpu->de - 1) + 1) / OPENING_SIZE)};
    Point start = graphics_cursor(os);
    os_spend(os, 400);
    if (!is_open(os, &fill, start.x, start.y)) {
        os_set_carry(os, false);
        return;
    }
    paint_strip(os, &fill, (Opening){start.x, start.y, start.y});
    go_on(os, &fill);
}

void graphics_install_fill(CpcOs *os) {
    os_install_entries(os, &(OsRow){GRA_FILL, gra_fill}, 1);
    os_install_at(os, os_step(GRAPHICS_STEP_FILL_ON), fill_on);
}
