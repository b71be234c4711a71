/* Shifts the sprites out over the graphics, and finds their collisions. */
#include "chips/vicii/vicii_units.h"

#include <string.h>

/* A sprite's shifter stands still while it is reloaded. These count pixels from when it stops. */
enum { STOP_AFTER_POINTER = 11, RELOAD = 7, RESTART = 12 };
enum { ARMED_AFTER_CHECK = 12, SHIFTER_BITS = 24, OWN_COLOUR = 2 };

typedef struct Canvas {
    uint8_t *row;
    uint8_t sprites[VICII_STRIDE]; /* those that have a pixel at each place */
} Canvas;

static void shift(ViciiSprite *sprite, bool multicolour, bool wide) {
    if (sprite->shifts) {
        uint8_t pair = (uint8_t)(sprite->shifter >> (SHIFTER_BITS - 2));
        if (!multicolour) {
            sprite->pixel = pair & OWN_COLOUR;
        } else {
            sprite->pixel = sprite->pair_starts ? pair : sprite->pixel;
            sprite->pair_starts = !sprite->pair_starts;
        }
        sprite->shifter = sprite->shifter << 1 & ((1U << SHIFTER_BITS) - 1);
    }
    sprite->shifts = !wide || !sprite->shifts;
}

/* Draws from `place` until the sprite has run out, or to `end`. Returns the place reached. The
 * sprites are drawn in the order of their priority. */
static int shift_out(Vicii *vic, Canvas *canvas, int n, int place, int end, bool stopped) {
    ViciiSprites *sprites = &vic->sprites;
    ViciiSprite sprite = sprites->each[n];
    uint8_t bit = (uint8_t)(1U << n);
    bool multicolour = sprites->multicolour & bit;
    bool wide = sprites->wide & bit;
    bool behind = sprites->behind & bit;
    const unsigned colours[] = {0, VICII_SHARED_COLOUR, VICII_SPRITE_COLOUR + (unsigned)n,
                                VICII_SHARED_COLOUR + 1};
    uint8_t met = 0;
    bool met_graphics = false;
    for (; place < end && sprite.shifter | sprite.pixel; place++) {
        if (!stopped) {
            shift(&sprite, multicolour, wide);
        }
        if (sprite.pixel) {
            bool foreground = vic->screen.foreground[place];
            if (!canvas->sprites[place] && !(behind && foreground)) {
                canvas->row[place] = vicii_colour(vic, colours[sprite.pixel], place);
            }
            met |= canvas->sprites[place];
            met_graphics |= foreground;
            canvas->sprites[place] |= bit;
        }
    }
    sprites->each[n] = sprite;
    vic->registers[VICII_SPRITE_COLLISIONS] |= met ? met | bit : 0;
    vic->registers[VICII_GRAPHICS_COLLISIONS] |= met_graphics ? bit : 0;
    if (place < end) {
        sprites->active &= (uint8_t)~bit;
        place++;
    }
    return place;
}

/* The first place from `from` on at which the X counter is `x`; beyond the line if there is none.
 */
static int place_of_x(const ViciiSpec *spec, int x, int from) {
    int place = x + PIXEL_OF_X_0;
    if (x >= spec->x_count) {
        return VICII_STRIDE;
    }
    if (place >= spec->x_count) {
        place -= spec->x_count;
    } else if (8 * spec->line_cycles > spec->x_count && x >= X_REPEATED &&
               (x >= X_REPEATED + 8 || place < from)) {
        place += 8;
    }
    return place >= from ? place : VICII_STRIDE;
}

/* Runs over pixels in which the sprite's shifter is neither stopped, reloaded nor armed. */
static void run_stretch(Vicii *vic, Canvas *canvas, int n, int place, int end, bool stopped) {
    ViciiSprites *sprites = &vic->sprites;
    ViciiSprite *sprite = &sprites->each[n];
    while (place < end) {
        if (!(sprites->active >> n & 1)) {
            place = place_of_x(&vic->spec, sprite->x, place);
            if (stopped || !(sprites->armed >> n & 1) || place >= end) {
                return;
            }
            sprites->active |= (uint8_t)(1U << n);
            sprite->shifts = sprite->pair_starts = true;
        }
        place = shift_out(vic, canvas, n, place, end, stopped);
    }
}

/* Pixels since the sprite's shifter last stopped. */
static int reload_phase(const Vicii *vic, int n, int place) {
    int phase = place - 8 * vicii_sprite_cycle(vic, n) - STOP_AFTER_POINTER;
    while (phase < 0) {
        phase += 8 * vic->spec.line_cycles;
    }
    return phase;
}

static void run_sprite(Vicii *vic, Canvas *canvas, int n, int place, int end) {
    ViciiSprites *sprites = &vic->sprites;
    uint8_t bit = (uint8_t)(1U << n);
    int arming = 8 * vic->spec.display_check + ARMED_AFTER_CHECK;
    while (place < end) {
        int phase = reload_phase(vic, n, place);
        if (phase == RELOAD) {
            sprites->active &= (uint8_t)~bit;
            sprites->each[n].shifter = sprites->each[n].fetched;
        }
        if (place == arming) {
            sprites->armed = (uint8_t)((sprites->armed & ~bit) | (sprites->displayed & bit));
        }
        int next_phase = phase < RELOAD    ? RELOAD
                         : phase < RESTART ? RESTART
                                           : 8 * vic->spec.line_cycles;
        int next = MIN(place + next_phase - phase, place < arming ? MIN(arming, end) : end);
        run_stretch(vic, canvas, n, place, next, phase < RESTART);
        place = next;
    }
}

static void run_pixels(Vicii *vic, int start, int end, uint8_t *row) {
    uint8_t showing = vicii_sprites_showing(vic);
    Canvas canvas;
    canvas.row = row;
    if (showing) {
        memset(canvas.sprites + start, 0, (size_t)(end - start));
    }
    for (int n = 0; n < VICII_SPRITES; n++) {
        if (showing >> n & 1) {
            run_sprite(vic, &canvas, n, start, end);
        } else if (reload_phase(vic, n, end - 1 - RELOAD) < end - start) {
            vic->sprites.each[n].shifter = vic->sprites.each[n].fetched;
        }
    }
}

void vicii_run_sprites(Vicii *vic, int from, int to, uint8_t *row) {
    run_pixels(vic, 8 * from, 8 * to, row);
}

static void follow_multicolour(Vicii *vic) {
    ViciiSprites *sprites = &vic->sprites;
    uint8_t multicolour = vic->registers[VICII_SPRITE_MULTICOLOUR];
    for (int n = 0; n < VICII_SPRITES; n++) {
        ViciiSprite *sprite = &sprites->each[n];
        if (!((multicolour ^ sprites->multicolour) >> n & 1)) {
            continue;
        }
        if (!vic->spec.hmos) {
            sprite->pair_starts = false;
        } else if (!sprite->shifts) {
            sprite->pair_starts = !sprite->pair_starts || !(multicolour >> n & 1);
        }
    }
    sprites->multicolour = multicolour;
}

void vicii_step_sprites(Vicii *vic, uint8_t *row) {
    enum { CLEARING_ENDS = 4, REGISTERS_FOLLOW = 6 }; /* pixels */
    ViciiSprites *sprites = &vic->sprites;
    const uint8_t *registers = vic->registers;
    int start = 8 * vic->cycle;
    int change = start + REGISTERS_FOLLOW;
    if (vic->collision_clearing) {
        run_pixels(vic, start, start + CLEARING_ENDS, row);
        vic->registers[vic->collision_clearing] = 0;
        start += CLEARING_ENDS;
    }
    if (sprites->behind != registers[VICII_SPRITE_BEHIND] ||
        sprites->wide != registers[VICII_SPRITE_WIDE] ||
        sprites->multicolour != registers[VICII_SPRITE_MULTICOLOUR]) {
        int multicolour_follows = change + !vic->spec.hmos;
        run_pixels(vic, start, change, row);
        sprites->behind = registers[VICII_SPRITE_BEHIND];
        sprites->wide = registers[VICII_SPRITE_WIDE];
        run_pixels(vic, change, multicolour_follows, row);
        follow_multicolour(vic);
        start = multicolour_follows;
    }
    run_pixels(vic, start, 8 * (vic->cycle + 1), row);
    for (int n = 0; n < VICII_SPRITES && vic->unsettled; n++) {
        int high = registers[VICII_SPRITE_X_HIGH] >> n & 1;
        sprites->each[n].x = (uint16_t)(high << 8 | registers[VICII_SPRITE_X + 2 * n]);
    }
}
