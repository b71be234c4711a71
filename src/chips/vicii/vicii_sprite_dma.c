/* When sprites start and end, and what is fetched for them. */
#include "chips/vicii/vicii_units.h"

enum { FIRST_BYTE = 16, SECOND_BYTE = 8, THIRD_BYTE = 0 }; /* their places in `fetched` */

uint8_t vicii_sprites_starting(const Vicii *vic) {
    unsigned enabled = vic->registers[VICII_SPRITE_ENABLE];
    unsigned starting = 0;
    for (unsigned n = 0; enabled >> n; n++) {
        starting |= (unsigned)(vic->registers[VICII_SPRITE_Y + 2 * n] == (uint8_t)vic->line) << n;
    }
    return (uint8_t)(starting & enabled);
}

int vicii_sprite_of_cycle(const Vicii *vic, int cycle, bool *is_pointer) {
    int slot = cycle - vic->spec.sprite_fetch;
    slot += slot < 0 ? vic->spec.line_cycles : 0;
    *is_pointer = slot % 2 == 0;
    return slot < 2 * VICII_SPRITES ? slot / 2 : -1;
}

static void start_dma(Vicii *vic, bool late) {
    ViciiSprites *sprites = &vic->sprites;
    uint8_t starting = vicii_sprites_starting(vic) & (uint8_t)~sprites->dma;
    for (unsigned n = 0; starting >> n; n++) {
        if (starting >> n & 1) {
            sprites->each[n].row_start = 0;
        }
    }
    sprites->dma |= starting;
    sprites->advancing |= starting;
    sprites->first_is_late = late && starting & 1;
}

static void check_display(Vicii *vic) {
    ViciiSprites *sprites = &vic->sprites;
    for (int n = 0; n < VICII_SPRITES; n++) {
        sprites->each[n].counter = sprites->each[n].row_start;
    }
    sprites->displayed = (sprites->displayed | vicii_sprites_starting(vic)) & sprites->dma;
}

static void advance_rows(ViciiSprites *sprites) {
    for (int n = 0; n < VICII_SPRITES; n++) {
        ViciiSprite *sprite = &sprites->each[n];
        if (sprites->advancing >> n & 1) {
            sprite->row_start = sprite->counter;
            if (sprite->row_start == SPRITE_END) {
                sprites->dma &= (uint8_t) ~(1U << n);
            }
        }
    }
}

static void put_byte(ViciiSprite *sprite, int place, uint8_t byte) {
    sprite->fetched = (sprite->fetched & ~(0xFFU << place)) | (uint32_t)byte << place;
}

static uint8_t next_byte(const Vicii *vic, ViciiSprite *sprite) {
    uint8_t byte = vicii_fetch(vic, sprite->pointer * 64U + sprite->counter);
    sprite->counter = (sprite->counter + 1) & SPRITE_END;
    return byte;
}

static uint32_t idle_row(const Vicii *vic) {
    return (uint32_t)FLOATING_HIGH << FIRST_BYTE |
           (uint32_t)vicii_fetch(vic, IDLE_ADDRESS) << SECOND_BYTE | FLOATING_HIGH;
}

/* Without DMA the sprite's register is filled all the same, with what is on the data lines. */
static void fetch_slot(Vicii *vic, int n, bool is_pointer) {
    ViciiSprite *sprite = &vic->sprites.each[n];
    bool dma = vic->sprites.dma >> n & 1;
    if (!is_pointer) {
        put_byte(sprite, SECOND_BYTE,
                 dma ? next_byte(vic, sprite) : vicii_fetch(vic, IDLE_ADDRESS));
        put_byte(sprite, THIRD_BYTE, dma ? next_byte(vic, sprite) : FLOATING_HIGH);
    } else if (dma) {
        sprite->pointer =
            vicii_fetch(vic, vicii_matrix_address(vic) + SPRITE_POINTERS + (unsigned)n);
        uint8_t byte = next_byte(vic, sprite);
        put_byte(sprite, FIRST_BYTE, n == 0 && vic->sprites.first_is_late ? FLOATING_HIGH : byte);
    } else {
        put_byte(sprite, FIRST_BYTE, FLOATING_HIGH);
    }
}

void vicii_run_sprite_dma(Vicii *vic, int from, int to) {
    ViciiSprites *sprites = &vic->sprites;
    int check = vicii_first_dma_check(vic);
    sprites->resting = 0;
    if (to > check) {
        for (int cycle = MAX(from, check); cycle < MIN(to, check + 2); cycle++) {
            start_dma(vic, cycle > check);
            if (cycle == CYCLE_SPRITE_EXPANSION) {
                sprites->advancing ^= sprites->dma & vic->registers[VICII_SPRITE_TALL];
            }
        }
        if (span_has(from, to, vic->spec.display_check)) {
            check_display(vic);
        }
    }
    /* The cycles of sprite n are slots 2n and 2n + 1. */
    int slot_0 = vic->spec.sprite_fetch - (to > check ? 0 : vic->spec.line_cycles);
    int slot = MAX(from - slot_0, 0);
    int end = MIN(to - slot_0, 2 * VICII_SPRITES);
    while (slot < end) {
        int n = slot / 2;
        bool whole = slot % 2 == 0 && slot + 1 < end;
        if (whole && !(sprites->dma >> n & 1)) {
            sprites->each[n].fetched = idle_row(vic);
            slot += 2;
        } else {
            fetch_slot(vic, n, slot++ % 2 == 0);
        }
    }
    if (span_has(from, to, CYCLE_SPRITE_ADVANCE)) {
        advance_rows(sprites);
    }
}

void vicii_set_tall_sprites(Vicii *vic, uint8_t tall) {
    enum { ANDED_BITS = 0x2A, ORED_BITS = 0x15 };
    ViciiSprites *sprites = &vic->sprites;
    uint8_t released = (uint8_t) ~(tall | sprites->advancing);
    /* Crunching: just before the rows advance, the old and the new start are mixed. */
    for (int n = 0; n < VICII_SPRITES && vic->cycle == CYCLE_SPRITE_ADVANCE; n++) {
        ViciiSprite *sprite = &sprites->each[n];
        if (released >> n & 1) {
            sprite->counter = (ANDED_BITS & sprite->row_start & sprite->counter) |
                              (ORED_BITS & (sprite->row_start | sprite->counter));
        }
    }
    sprites->advancing |= released;
}

void vicii_sprites_see_access(Vicii *vic, uint8_t value) {
    bool is_pointer;
    int n = vicii_sprite_of_cycle(vic, vic->cycle - 1, &is_pointer);
    if (n >= 0 &&
        (!(vic->sprites.dma >> n & 1) || (n == 0 && is_pointer && vic->sprites.first_is_late))) {
        put_byte(&vic->sprites.each[n], is_pointer ? FIRST_BYTE : THIRD_BYTE, value);
        vic->sprites.resting = 0;
    }
}

bool vicii_sprites_rest(const Vicii *vic) {
    return vic->sprites.resting == idle_row(vic) && !vicii_sprites_starting(vic);
}

void vicii_note_sprites_resting(Vicii *vic) {
    ViciiSprites *sprites = &vic->sprites;
    if (sprites->dma | vicii_sprites_showing(vic) || sprites->first_is_late) {
        return;
    }
    uint32_t row = idle_row(vic);
    for (int n = 0; n < VICII_SPRITES; n++) {
        const ViciiSprite *sprite = &sprites->each[n];
        if (sprite->fetched != row || sprite->shifter != row ||
            sprite->counter != sprite->row_start) {
            return;
        }
    }
    sprites->resting = row;
}
