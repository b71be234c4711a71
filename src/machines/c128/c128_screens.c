/* The VDC's wiring, and which screen the host sees. */
#include <stdlib.h>
#include <string.h>

#include "machines/c128/c128.h"
#include "media/petscii.h"

enum { SCREEN_AUTO, SCREEN_40, SCREEN_80, SCREEN_BOTH };
enum { BLANK = 0x20 };
/* In frames: how long the shown screen must rest before the other takes over, and how long the
 * KERNAL's setting up of both is ignored. */
enum { REST_BEFORE_CHANGE = 25, START_UP = 100 };
enum { WIDEST_VICII = 2 * 384, PAIR_WIDTH = WIDEST_VICII + VDC_MAX_WIDTH };

static unsigned chosen_screen(const C128 *c128) {
    return c128->is_c128 ? c128_option(c128, C128_OPTION_SCREEN) : (unsigned)SCREEN_40;
}

bool c128_shows_vicii(const C128 *c128) {
    return !c128->screens.vdc.shown || c128->screens.pair;
}

uint8_t c128_peek_vdc(const C128 *c128, uint16_t address) {
    return vdc_peek(&c128->screens.vdc, address, c128_now(c128));
}

uint8_t c128_read_vdc(C128 *c128, uint16_t address) {
    return vdc_read(&c128->screens.vdc, address, c128_now(c128));
}

static void note_use(C128Screens *screens, C128Screen screen) {
    screens->used_in[screen] = MAX(screens->used_in[screen], screens->frames);
}

/* CP/M keeps a status line at the bottom of both screens. */
static unsigned status_rows(const C128 *c128) {
    return c128->processors.z80_runs || c128->screens.z80_has_run;
}

static bool updates_display(const Vdc *vdc, unsigned ignored_rows) {
    bool is_bitmap = vdc->registers[VDC_HORIZONTAL] & VDC_BITMAP;
    unsigned row_size = vdc_row_stride(vdc) * (is_bitmap ? vdc_row_height(vdc) : 1);
    uint16_t offset =
        (uint16_t)(vdc_address(vdc, VDC_UPDATE_ADDRESS) - vdc_address(vdc, VDC_SCREEN_ADDRESS));
    return offset + ignored_rows * row_size < vdc->registers[VDC_ROWS] * row_size;
}

/* Clearing the screen and loading a font do not count, since the KERNAL always does both. */
static bool is_seen_on_vdc(const C128 *c128, uint8_t value) {
    const Vdc *vdc = &c128->screens.vdc;
    unsigned ignored = status_rows(c128);
    switch (vdc->selected) {
    case VDC_DATA: return value != 0 && value != BLANK && updates_display(vdc, ignored);
    case VDC_BLOCK_COUNT:
        return (vdc->registers[VDC_VERTICAL] & VDC_COPY) && updates_display(vdc, ignored);
    case VDC_CURSOR_START:
        return vdc_cursor_mode(value) != VDC_CURSOR_OFF && !c128->screens.z80_has_run;
    default: return false;
    }
}

void c128_write_vdc(C128 *c128, uint16_t address, uint8_t value) {
    C128Screens *screens = &c128->screens;
    if ((address & 1) && is_seen_on_vdc(c128, value)) {
        note_use(screens, C128_SCREEN_VDC);
    }
    vdc_write(&screens->vdc, address, value, c128_now(c128));
}

static bool vicii_is_dark(const C128 *c128) {
    return vicii_is_2mhz(&c128->vic, c128_now(c128)) ||
           !(c128->vic.registers[C128_VICII_MODE] & C128_VICII_ON);
}

static void watch_vicii(C128 *c128) {
    C128Screens *screens = &c128->screens;
    const uint8_t *matrix = c128_video_bytes(c128, vicii_matrix_address(&c128->vic));
    if (vicii_is_dark(c128) || memcmp(matrix, screens->matrix, sizeof screens->matrix) == 0) {
        return;
    }
    /* CP/M's cursor blinks here even while its console is the VDC. */
    unsigned compared = screens->z80_has_run ? PETSCII_SCREEN_REVERSE - 1 : UINT8_MAX;
    for (size_t i = 0; i < sizeof screens->matrix - (size_t)status_rows(c128) * VICII_COLUMNS;
         i++) {
        if ((matrix[i] ^ screens->matrix[i]) & compared && (matrix[i] & compared) != BLANK) {
            note_use(screens, C128_SCREEN_VICII);
        }
    }
    memcpy(screens->matrix, matrix, sizeof screens->matrix);
}

/* The live screen is the one on which something has appeared last. */
static void follow_live_screen(C128 *c128) {
    C128Screens *screens = &c128->screens;
    screens->frames++;
    screens->z80_has_run |= c128->processors.z80_runs && screens->frames > START_UP;
    watch_vicii(c128);
    bool on_vdc = screens->vdc.shown;
    Cycle shown_used_in = screens->used_in[on_vdc ? C128_SCREEN_VDC : C128_SCREEN_VICII];
    Cycle other_used_in = screens->used_in[on_vdc ? C128_SCREEN_VICII : C128_SCREEN_VDC];
    bool has_gone_dark =
        !on_vdc && vicii_is_dark(c128) && other_used_in > 0 && !c128_in_c64_mode(c128);
    /* CP/M starts with the same messages on both screens, a little apart. */
    Cycle lead = screens->z80_has_run ? REST_BEFORE_CHANGE : 0;
    if ((other_used_in > shown_used_in + lead || has_gone_dark) &&
        screens->frames - shown_used_in >= REST_BEFORE_CHANGE) {
        note_use(screens, on_vdc ? C128_SCREEN_VICII : C128_SCREEN_VDC);
        vdc_show(&screens->vdc, !on_vdc, c128_now(c128));
    }
}

/* Side by side, with the VIC's pixels enlarged to the VDC's shape and its colours after the VDC's.
 */
static void draw_pair(C128 *c128) {
    C128Screens *screens = &c128->screens;
    ab_frame left = vicii_frame(&c128->vic);
    ab_frame right = vdc_frame(&screens->vdc);
    unsigned rows_per_line = right.pixel_aspect > 2.0 / 3 ? 2 : 1;
    unsigned left_width = MIN(2 * left.width, (unsigned)WIDEST_VICII);
    unsigned left_height = MIN(rows_per_line * left.height, (unsigned)VDC_MAX_HEIGHT);
    unsigned colours =
        MIN(left.palette_size, (unsigned)COUNT_OF(screens->palette) - VDC_COLOUR_COUNT);
    memcpy(screens->palette, vdc_palette, sizeof vdc_palette);
    memcpy(screens->palette + VDC_COLOUR_COUNT, left.palette, colours * sizeof *left.palette);
    ab_frame *frame = &screens->pair_frame;
    *frame = (ab_frame){.pixels = screens->pair,
                        .width = left_width + right.width,
                        .height = MAX(left_height, right.height),
                        .stride = PAIR_WIDTH,
                        .palette = screens->palette,
                        .palette_size = VDC_COLOUR_COUNT + colours,
                        .pixel_aspect = right.pixel_aspect};
    for (unsigned y = 0; y < frame->height; y++) {
        uint8_t *row = screens->pair + y * frame->stride;
        unsigned left_y = y - (frame->height - left_height) / 2;
        unsigned right_y = y - (frame->height - right.height) / 2;
        memset(row, 0, frame->width);
        for (unsigned x = 0; x < left_width && left_y < left_height; x++) {
            row[x] = left.pixels[left_y / rows_per_line * left.stride + x / 2] + VDC_COLOUR_COUNT;
        }
        if (right_y < right.height) {
            memcpy(row + left_width, right.pixels + right_y * right.stride, right.width);
        }
    }
}

void c128_finish_frame(C128 *c128, Cycle time) {
    if (!c128->is_c128) {
        return;
    }
    vdc_run_to(&c128->screens.vdc, time);
    if (chosen_screen(c128) == SCREEN_AUTO) {
        follow_live_screen(c128);
    }
}

ab_frame c128_frame(const ab_machine *machine) {
    const C128 *c128 = c128_of_const(machine);
    const C128Screens *screens = &c128->screens;
    return screens->pair        ? screens->pair_frame
           : screens->vdc.shown ? vdc_frame(&screens->vdc)
                                : vicii_frame(&c128->vic);
}

void c128_point_pen_at_screens(C128 *c128, int *x, int *y) {
    C128Screens *screens = &c128->screens;
    Vdc *vdc = &screens->vdc;
    if (screens->pair && *x >= 0 && *y >= 0) {
        ab_frame left = vicii_frame(&c128->vic);
        ab_frame right = vdc_frame(vdc);
        int middle = (int)screens->pair_frame.height / 2;
        int rows_per_line = right.pixel_aspect > 2.0 / 3 ? 2 : 1;
        vdc_point_pen(vdc, *x - 2 * (int)left.width, *y - middle + (int)right.height / 2,
                      c128_now(c128));
        *x /= 2;
        *y = (*y - middle) / rows_per_line + (int)left.height / 2;
    } else if (vdc->shown) {
        vdc_point_pen(vdc, *x, *y, c128_now(c128));
        *x = *y = -1;
    }
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    C128Screens *screens = &c128->screens;
    bool is_small = c128->is_c128 && c128_option(c128, C128_OPTION_VDC) == 1;
    vdc_init(&screens->vdc, is_small ? VDC_8563_16K : VDC_8568_64K, c128->machine.cycles_per_second,
             c128->machine.config.plain_paths);
    if (chosen_screen(c128) != SCREEN_BOTH) {
        return true;
    }
    screens->pair = calloc(VDC_MAX_HEIGHT, PAIR_WIDTH);
    if (!screens->pair) {
        return FAIL(error, "out of memory");
    }
    draw_pair(c128);
    return true;
}

static void destroy(C128 *c128) {
    free(c128->screens.pair);
}

static void reset(C128 *c128) {
    C128Screens *screens = &c128->screens;
    bool on_vdc = chosen_screen(c128) != SCREEN_40;
    if (chosen_screen(c128) == SCREEN_AUTO) {
        on_vdc = c128_80_column_key_is_down(c128) && c128_option(c128, C128_OPTION_MODE) == 0;
    }
    screens->frames = 0;
    screens->z80_has_run = false;
    screens->used_in[C128_SCREEN_VDC] = on_vdc ? START_UP : 0;
    screens->used_in[C128_SCREEN_VICII] = on_vdc ? 0 : START_UP;
    vdc_show(&screens->vdc, on_vdc, c128_now(c128));
}

static void settle(C128 *c128) {
    if (c128->screens.pair) {
        draw_pair(c128);
    }
}

static void state(C128 *c128, StateIo *io) {
    C128Screens *screens = &c128->screens;
    if (!c128->is_c128) {
        return;
    }
    vdc_state(&screens->vdc, io, c128_now(c128));
    state_begin(io, "LIVE");
    state_cycle(io, &screens->frames);
    state_cycle(io, &screens->used_in[C128_SCREEN_VICII]);
    state_cycle(io, &screens->used_in[C128_SCREEN_VDC]);
    state_packed_bytes(io, screens->matrix, sizeof screens->matrix);
    state_bool(io, &screens->z80_has_run);
    state_end(io);
    if (state_is_loading(io) && !io->failed) {
        settle(c128);
    }
}

const C128Part c128_screens_part = {
    .init = init, .destroy = destroy, .reset = reset, .settle = settle, .state = state};
