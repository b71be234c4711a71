/* The graphics VDU: coordinates, the window, inks, points and characters. */
#include "firmware/cpc/graphics.h"

#include "firmware/cpc/parts.h"
#include "firmware/cpc/text.h"

enum { USER_WIDTH = 640, USER_HEIGHT = 400, LINE_HEIGHT = USER_HEIGHT / SCREEN_LINES };
enum { DEFAULT_PEN = 1, DEFAULT_PAPER = 0 };

static void set_byte(CpcOs *os, GraphicsCell cell, unsigned value) {
    os_write(os, graphics_cell(os, cell), value);
}

static void set_word(CpcOs *os, GraphicsCell cell, int value) {
    os_write16(os, graphics_cell(os, cell), (uint16_t)value);
}

/* Coordinates. */

/* In user coordinates. */
static int pixel_width(CpcOs *os) {
    return (int)screen_character_bytes(screen_mode(os));
}

/* The distance from the origin is rounded towards it, so figures come out symmetrical. */
static int16_t to_pixels(int16_t user, int16_t origin, int size) {
    int16_t sum = (int16_t)(user / size * size + origin);
    return (int16_t)((sum & -size) / size);
}

static Point from_user(CpcOs *os, int16_t x, int16_t y) {
    os_spend(os, 94);
    return (Point){to_pixels(x, graphics_word(os, GRAPHICS_ORIGIN_X), pixel_width(os)),
                   to_pixels(y, graphics_word(os, GRAPHICS_ORIGIN_Y), LINE_HEIGHT)};
}

static void gra_from_user(CpcOs *os) {
    Point pixel = from_user(os, (int16_t)os->cpu->de, (int16_t)os->cpu->hl);
    os->cpu->de = (uint16_t)pixel.x;
    os->cpu->hl = (uint16_t)pixel.y;
}

Point graphics_cursor(CpcOs *os) {
    return from_user(os, graphics_word(os, GRAPHICS_X), graphics_word(os, GRAPHICS_Y));
}

void graphics_move(CpcOs *os) {
    set_word(os, GRAPHICS_X, os->cpu->de);
    set_word(os, GRAPHICS_Y, os->cpu->hl);
    os_spend(os, 14);
}

static void make_absolute(CpcOs *os) {
    os->cpu->de = (uint16_t)(os->cpu->de + graphics_word(os, GRAPHICS_X));
    os->cpu->hl = (uint16_t)(os->cpu->hl + graphics_word(os, GRAPHICS_Y));
    os_spend(os, 38);
}

static void gra_move_relative(CpcOs *os) {
    make_absolute(os);
    graphics_move(os);
}

static void return_pair(CpcOs *os, int de, int hl) {
    os->cpu->de = (uint16_t)de;
    os->cpu->hl = (uint16_t)hl;
    os_spend(os, 14);
}

static void gra_ask_cursor(CpcOs *os) {
    return_pair(os, graphics_word(os, GRAPHICS_X), graphics_word(os, GRAPHICS_Y));
}

static void to_origin(CpcOs *os) {
    os->cpu->de = os->cpu->hl = 0;
    graphics_move(os);
}

static void gra_set_origin(CpcOs *os) {
    set_word(os, GRAPHICS_ORIGIN_X, os->cpu->de);
    set_word(os, GRAPHICS_ORIGIN_Y, os->cpu->hl);
    os_spend(os, 19);
    to_origin(os);
}

static void gra_get_origin(CpcOs *os) {
    return_pair(os, graphics_word(os, GRAPHICS_ORIGIN_X), graphics_word(os, GRAPHICS_ORIGIN_Y));
}

/* The window. */

bool graphics_in_window(CpcOs *os, Point pixel) {
    return pixel.x >= graphics_word(os, GRAPHICS_LEFT) &&
           pixel.x <= graphics_word(os, GRAPHICS_RIGHT) &&
           pixel.y >= graphics_word(os, GRAPHICS_BOTTOM) &&
           pixel.y <= graphics_word(os, GRAPHICS_TOP);
}

static int within(uint16_t coordinate, int size) {
    return (int16_t)coordinate < 0 ? 0 : MIN(coordinate, size - 1);
}

/* The sides move outward to whole bytes. */
static void set_sides(CpcOs *os, int one, int other) {
    enum { IN_BYTE = USER_WIDTH / SCREEN_ROW_BYTES - 1 };
    set_word(os, GRAPHICS_LEFT, (MIN(one, other) & ~IN_BYTE) / pixel_width(os));
    set_word(os, GRAPHICS_RIGHT, (MAX(one, other) | IN_BYTE) / pixel_width(os));
    os_spend(os, 130);
}

static void set_top_and_bottom(CpcOs *os, int one, int other) {
    set_word(os, GRAPHICS_TOP, MAX(one, other) / LINE_HEIGHT);
    set_word(os, GRAPHICS_BOTTOM, MIN(one, other) / LINE_HEIGHT);
    os_spend(os, 90);
}

static void gra_win_width(CpcOs *os) {
    set_sides(os, within(os->cpu->de, USER_WIDTH), within(os->cpu->hl, USER_WIDTH));
}

static void gra_win_height(CpcOs *os) {
    set_top_and_bottom(os, within(os->cpu->de, USER_HEIGHT), within(os->cpu->hl, USER_HEIGHT));
}

static void gra_get_w_width(CpcOs *os) {
    return_pair(os, graphics_word(os, GRAPHICS_LEFT) * pixel_width(os),
                (graphics_word(os, GRAPHICS_RIGHT) + 1) * pixel_width(os) - 1);
    os_spend(os, 30);
}

/* A line has two coordinates. This gives the inner one at each edge. */
static void gra_get_w_height(CpcOs *os) {

    return_pair(os, graphics_word(os, GRAPHICS_TOP) * LINE_HEIGHT,
                graphics_word(os, GRAPHICS_BOTTOM) * LINE_HEIGHT + 1);
    os_spend(os, 12);
}

static void gra_clear_window(CpcOs *os) {
    Z80 *cpu = os->cpu;
    int left = graphics_word(os, GRAPHICS_LEFT);
    int top = graphics_word(os, GRAPHICS_TOP);
    cpu->hl = screen_pixel_address(os, (uint16_t)left, (uint16_t)top);
    cpu->d = (uint8_t)((graphics_word(os, GRAPHICS_RIGHT) + 1 - left) /
                       (int)screen_byte_pixels(screen_mode(os)));
    cpu->e = (uint8_t)(top + 1 - graphics_word(os, GRAPHICS_BOTTOM));
    cpu->c = graphics_byte(os, GRAPHICS_PAPER);
    os_spend(os, 230);
    os_call_entry(os, SCR_FLOOD_BOX, GRAPHICS_STEP_TO_ORIGIN);
}

/* Inks and styles. */

static void set_ink(CpcOs *os, GraphicsCell cell, unsigned ink) {
    set_byte(os, cell, screen_encode_ink(os, ink));
    os_spend(os, SCREEN_ENCODE_TIME + 12);
}

static void gra_set_pen(CpcOs *os) {
    set_ink(os, GRAPHICS_PEN, os->cpu->a);
}

static void gra_set_paper(CpcOs *os) {
    set_ink(os, GRAPHICS_PAPER, os->cpu->a);
}

static void gra_get_pen(CpcOs *os) {
    os->cpu->a = graphics_byte(os, GRAPHICS_PEN);
    os_jump_to_entry(os, SCR_INK_DECODE);
}

static void gra_get_paper(CpcOs *os) {
    os->cpu->a = graphics_byte(os, GRAPHICS_PAPER);
    os_jump_to_entry(os, SCR_INK_DECODE);
}

static void set_style(CpcOs *os, GraphicsCell cell, unsigned value) {
    set_byte(os, cell, value);
    os_spend(os, 7);
}

static void gra_set_back(CpcOs *os) {
    set_style(os, GRAPHICS_TRANSPARENT, os->cpu->a);
}

static void gra_set_first(CpcOs *os) {
    set_style(os, GRAPHICS_FIRST_PIXEL, os->cpu->a);
}

static void gra_set_line_mask(CpcOs *os) {
    set_style(os, GRAPHICS_LINE_MASK, os->cpu->a);
}

static void reset_styles(CpcOs *os) {
    set_style(os, GRAPHICS_TRANSPARENT, 0);
    set_style(os, GRAPHICS_FIRST_PIXEL, 0xFF);
    set_style(os, GRAPHICS_LINE_MASK, 0xFF);
}

static void gra_default(CpcOs *os) {
    screen_set_write_mode(os, WRITE_FORCE);
    reset_styles(os);
    os_spend(os, 45);
}

static void gra_reset(CpcOs *os) {
    reset_styles(os);
    os_reset_indirections(os, GRA_PLOT, GRA_LINE);
    os_spend(os, 100);
}

void graphics_enter_mode(CpcOs *os, unsigned pen, unsigned paper) {
    set_ink(os, GRAPHICS_PEN, pen);
    set_ink(os, GRAPHICS_PAPER, paper);
    os->cpu->de = os->cpu->hl = 0;
    gra_set_origin(os);
    set_sides(os, 0, USER_WIDTH - 1);
    set_top_and_bottom(os, 0, USER_HEIGHT - 1);
}

static void gra_initialise(CpcOs *os) {
    gra_reset(os);
    graphics_enter_mode(os, DEFAULT_PEN, DEFAULT_PAPER);
}

/* Points. */

static Pixels pixel_at(CpcOs *os, Point pixel, GraphicsCell ink) {
    return (Pixels){screen_pixel_address(os, (uint16_t)pixel.x, (uint16_t)pixel.y),
                    screen_pixel_mask(screen_mode(os), (uint16_t)pixel.x), graphics_byte(os, ink)};
}

/* False if the point in DE and HL is outside the window. */
static bool move_to_pixel(CpcOs *os, Pixels *pixels) {
    graphics_move(os);
    Point pixel = graphics_cursor(os);
    bool inside = graphics_in_window(os, pixel);
    *pixels = pixel_at(os, pixel, GRAPHICS_PEN);
    os_spend(os, inside ? 258 : 71);
    return inside;
}

static void gra_plot(CpcOs *os) {
    Pixels pixels;
    if (move_to_pixel(os, &pixels)) {
        os_spend(os, 25);
        screen_write(os, screen_write_mode(os), pixels);
    }
}

static void gra_test(CpcOs *os) {
    Pixels pixels;
    if (move_to_pixel(os, &pixels)) {
        os->cpu->hl = pixels.address;
        os->cpu->c = pixels.mask;
        jump_to_indirection(os, SCR_READ);
    } else {
        gra_get_paper(os);
    }
}

static void gra_plot_absolute(CpcOs *os) {
    jump_to_indirection(os, GRA_PLOT);
}

static void gra_plot_relative(CpcOs *os) {
    make_absolute(os);
    gra_plot_absolute(os);
}

static void gra_test_absolute(CpcOs *os) {
    jump_to_indirection(os, GRA_TEST);
}

static void gra_test_relative(CpcOs *os) {
    make_absolute(os);
    gra_test_absolute(os);
}

static void gra_line_absolute(CpcOs *os) {
    jump_to_indirection(os, GRA_LINE);
}

static void gra_line_relative(CpcOs *os) {
    make_absolute(os);
    gra_line_absolute(os);
}

/* Characters. */

typedef struct Character {
    Point top_left;
    uint16_t matrix;
    uint16_t pixels_done;
} Character;

static void draw_character(CpcOs *os, Character character) {
    WriteMode mode = screen_write_mode(os);
    Point corner = {(int16_t)(character.top_left.x + MATRIX_SIZE - 1),
                    (int16_t)(character.top_left.y - MATRIX_SIZE + 1)};
    /* The original then works out each pixel's address by itself, which takes time. */
    bool clipped = !graphics_in_window(os, character.top_left) || !graphics_in_window(os, corner);
    while (character.pixels_done < MATRIX_SIZE * MATRIX_SIZE) {
        unsigned line = character.pixels_done / MATRIX_SIZE;
        unsigned x = character.pixels_done++ % MATRIX_SIZE;
        Point pixel = {(int16_t)(character.top_left.x + (int)x),
                       (int16_t)(character.top_left.y - (int)line)};
        bool in_pen = os_read(os, character.matrix + line) << x & 0x80;
        bool inside = graphics_in_window(os, pixel);
        os_spend(os, !clipped ? 38 : inside ? 315 : os->model == CPC_464 ? 78 : 100);
        if (!inside || (!in_pen && graphics_byte(os, GRAPHICS_TRANSPARENT))) {
            continue;
        }
        Pixels pixels = pixel_at(os, pixel, in_pen ? GRAPHICS_PEN : GRAPHICS_PAPER);
        os_spend(os, 26);
        if (mode == WRITE_PATCHED) {
            push_fields(os, &character, sizeof character);
            push_step(os, GRAPHICS_STEP_CHARACTER_ON);
            screen_write(os, mode, pixels);
            return;
        }
        screen_write(os, mode, pixels);
    }
    set_word(os, GRAPHICS_X, graphics_word(os, GRAPHICS_X) + MATRIX_SIZE * pixel_width(os));
}

static void gra_wr_char(CpcOs *os) {
    Character character = {graphics_cursor(os), text_matrix(os, os->cpu->a), 0};
    os_spend(os, 300);
    draw_character(os, character);
}

static void character_on(CpcOs *os) {
    Character character;
    pop_fields(os, &character, sizeof character);
    draw_character(os, character);
}

void os_install_graphics(CpcOs *os) {
    static const OsRow entries[] = {
        {GRA_INITIALISE, gra_initialise},
        {GRA_RESET, gra_reset},
        {GRA_DEFAULT, gra_default},
        {GRA_MOVE_ABSOLUTE, graphics_move},
        {GRA_MOVE_RELATIVE, gra_move_relative},
        {GRA_ASK_CURSOR, gra_ask_cursor},
        {GRA_FROM_USER, gra_from_user},
        {GRA_SET_ORIGIN, gra_set_origin},
        {GRA_GET_ORIGIN, gra_get_origin},
        {GRA_WIN_WIDTH, gra_win_width},
        {GRA_WIN_HEIGHT, gra_win_height},
        {GRA_GET_W_WIDTH, gra_get_w_width},
        {GRA_GET_W_HEIGHT, gra_get_w_height},
        {GRA_CLEAR_WINDOW, gra_clear_window},
        {GRA_SET_PEN, gra_set_pen},
        {GRA_GET_PEN, gra_get_pen},
        {GRA_SET_PAPER, gra_set_paper},
        {GRA_GET_PAPER, gra_get_paper},
        {GRA_SET_BACK, gra_set_back},
        {GRA_SET_FIRST, gra_set_first},
        {GRA_SET_LINE_MASK, gra_set_line_mask},
        {GRA_PLOT_ABSOLUTE, gra_plot_absolute},
        {GRA_PLOT_RELATIVE, gra_plot_relative},
        {GRA_PLOT, gra_plot},
        {GRA_TEST_ABSOLUTE, gra_test_absolute},
        {GRA_TEST_RELATIVE, gra_test_relative},
        {GRA_TEST, gra_test},
        {GRA_LINE_ABSOLUTE, gra_line_absolute},
        {GRA_LINE_RELATIVE, gra_line_relative},
        {GRA_WR_CHAR, gra_wr_char},
    };
    static const OsRow steps[] = {
        {GRAPHICS_STEP_TO_ORIGIN, to_origin},
        {GRAPHICS_STEP_CHARACTER_ON, character_on},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    graphics_install_lines(os);
    graphics_install_fill(os);
}
