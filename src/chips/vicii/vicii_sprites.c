/* Shifts the sprites out over the graphics, and finds their collisions. */
#include "chips/vicii/vicii_pixels.h"
#include "chips/vicii/vicii_units.h"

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

static void note_collisions(Vicii *vic, uint8_t bit, uint8_t met, bool met_graphics) {
    vic->registers[VICII_SPRITE_COLLISIONS] |= met ? met | bit : 0;
    vic->registers[VICII_GRAPHICS_COLLISIONS] |= met_graphics ? bit : 0;
}

static void finish(ViciiSprites *sprites, int n) {
    ViciiSprite *sprite = &sprites->each[n];
    sprites->active &= (uint8_t) ~(1U << n);
    sprite->shifter = sprite->pixel = 0;
    sprite->shifts = sprite->pair_starts = false;
}

/* Draws from `place` until the sprite has run out, or to `end`. Returns the place reached. The
 * sprites are drawn in the order of their priority. */
static NEVER_INLINE int shift_out(Vicii *vic, Canvas *canvas, int n, int place, int end,
                                  bool stopped) {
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
    note_collisions(vic, bit, met, met_graphics);
    if (place < end) {
        finish(sprites, n);
        place++;
    }
    return place;
}

/* Each of the 24 bits twice. */
static uint64_t widen(uint64_t bits) {
    bits = (bits | bits << 16) & UINT64_C(0x0000FFFF0000FFFF);
    bits = (bits | bits << 8) & UINT64_C(0x00FF00FF00FF00FF);
    bits = (bits | bits << 4) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    bits = (bits | bits << 2) & UINT64_C(0x3333333333333333);
    return ((bits | bits << 1) & UINT64_C(0x5555555555555555)) * 3;
}

/* Selects the pixels whose byte is not 0. */
static Pixels mask_of_nonzero(Pixels bytes) {
    Pixels low_bits = all_pixels(0x7F);
    return (((((bytes & low_bits) + low_bits) | bytes) & ~low_bits) >> 7) * SELECTED;
}

static int width_of(const ViciiSprites *sprites, int n) {
    return SHIFTER_BITS << (sprites->wide >> n & 1);
}

/* The same as shift_out for a row that nothing disturbs from its start to its end. */
static void draw_whole(Vicii *vic, Canvas *canvas, int n, int place) {
    ViciiSprites *sprites = &vic->sprites;
    uint8_t bit = (uint8_t)(1U << n);
    uint64_t high = sprites->each[n].shifter;
    uint64_t low = 0;
    if (sprites->multicolour & bit) {
        low = (high & 0x555555) * 3;
        high = (high >> 1 & 0x555555) * 3;
    }
    if (sprites->wide & bit) {
        low = widen(low);
        high = widen(high);
    }
    Pixels own = all_pixels(vic->registers[VICII_SPRITE_COLOUR + n]);
    Pixels first_shared = all_pixels(vic->registers[VICII_SHARED_COLOUR]);
    Pixels second_shared = all_pixels(vic->registers[VICII_SHARED_COLOUR + 1]);
    Pixels behind = all_pixels(sprites->behind & bit ? SELECTED : 0);
    Pixels met = 0;
    Pixels met_graphics = 0;
    for (int left = width_of(sprites, n) - 8; left >= 0; left -= 8, place += 8) {
        Pixels highs = mask_of((uint8_t)(high >> left));
        Pixels lows = mask_of((uint8_t)(low >> left));
        Pixels shape = highs | lows;
        Pixels others = load_pixels(canvas->sprites + place);
        Pixels foreground = load_pixels(vic->screen.foreground + place);
        Pixels shown = shape & ~mask_of_nonzero(others) & ~(foreground & behind);
        Pixels colours = blend(lows, blend(highs, second_shared, first_shared), own);
        store_pixels(canvas->row + place, blend(shown, colours, load_pixels(canvas->row + place)));
        store_pixels(canvas->sprites + place, others | (shape & all_pixels(bit)));
        met |= others & shape;
        met_graphics |= foreground & shape;
    }
    for (int half = 32; half >= 8; half /= 2) {
        met |= met >> half;
    }
    note_collisions(vic, bit, (uint8_t)met, met_graphics != 0);
    finish(sprites, n);
}

/* The first place from `from` on at which the X counter is `x`; beyond the line if there is none.
 */
static inline int place_of_x(const ViciiSpec *spec, int x, int from) {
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
static ALWAYS_INLINE void run_stretch(Vicii *vic, Canvas *canvas, int n, int place, int end,
                                      bool stopped) {
    ViciiSprites *sprites = &vic->sprites;
    ViciiSprite *sprite = &sprites->each[n];
    while (place < end) {
        if (!(sprites->active >> n & 1)) {
            bool armed = !stopped && sprites->armed >> n & 1;
            place = armed ? place_of_x(&vic->spec, sprite->x, place) : end;
            if (place >= end) {
                return;
            }
            /* The shifter takes up to two more pixels to notice its end. */
            if (end - place >= width_of(sprites, n) + 2) {
                draw_whole(vic, canvas, n, place);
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
    enum { AFTER_LAST_RELOAD = 8 * (CYCLE_REFRESH + 1) };
    uint8_t showing = vicii_sprites_showing(vic);
    bool quiet = start >= AFTER_LAST_RELOAD && end <= 8 * (vic->spec.display_check + 1);
    Canvas canvas;
    canvas.row = row;
    if (showing) {
        memset(canvas.sprites + start, 0, (size_t)(end - start));
    }
    for (unsigned left = quiet ? showing : 0xFF; left; left &= left - 1) {
        int n = __builtin_ctz(left);
        if (quiet) {
            run_stretch(vic, &canvas, n, start, end, false);
        } else if (showing >> n & 1) {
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
    for (unsigned changed = multicolour ^ sprites->multicolour; changed; changed &= changed - 1) {
        int n = __builtin_ctz(changed);
        ViciiSprite *sprite = &sprites->each[n];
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
}

void vicii_follow_sprite_registers(Vicii *vic) {
    ViciiSprites *sprites = &vic->sprites;
    const uint8_t *registers = vic->registers;
    sprites->behind = registers[VICII_SPRITE_BEHIND];
    sprites->wide = registers[VICII_SPRITE_WIDE];
    follow_multicolour(vic);
    for (int n = 0; n < VICII_SPRITES && sprites->x_written; n++) {
        int high = registers[VICII_SPRITE_X_HIGH] >> n & 1;
        sprites->each[n].x = (uint16_t)(high << 8 | registers[VICII_SPRITE_X + 2 * n]);
    }
    sprites->x_written = false;
}
