/* The screen pack: write modes, rows of pixels, and character matrices. */
#include "firmware/cpc/graphics.h"
#include "firmware/cpc/screen.h"

enum { JP = 0xC3, WRITE_MODES = WRITE_PATCHED };

/* What the jump in RAM leads to in each write mode. Forcing is SCR PIXELS. */
static const uint16_t write_addresses[CPC_MODELS][WRITE_MODES] = {
    {0x0C6B, 0x0C72, 0x0C77, 0x0C7D},
    {0x0C70, 0x0C76, 0x0C7B, 0x0C81},
    {0x0C74, 0x0C7A, 0x0C7F, 0x0C85},
};

void screen_set_write_mode(CpcOs *os, unsigned mode) {
    uint16_t jump = screen_cell(os, SCREEN_WRITE_JUMP);
    os_write(os, jump, JP);
    os_write16(os, jump + 1U, write_addresses[os->model][mode % WRITE_MODES]);
}

WriteMode screen_write_mode(CpcOs *os) {
    uint16_t jump = screen_cell(os, SCREEN_WRITE_JUMP);
    if (os_is_patched(os, SCR_WRITE) || os_read(os, jump) != JP) {
        return WRITE_PATCHED;
    }
    uint16_t target = os_read16(os, jump + 1U);
    WriteMode mode = WRITE_FORCE;
    while (mode < WRITE_PATCHED && write_addresses[os->model][mode] != target) {
        mode++;
    }
    return mode;
}

void screen_write(CpcOs *os, WriteMode mode, Pixels pixels) {
    if (mode == WRITE_PATCHED) {
        os->cpu->hl = pixels.address;
        os->cpu->b = pixels.ink;
        os->cpu->c = pixels.mask;
        os_jump_to_entry(os, SCR_WRITE);
        return;
    }
    unsigned old = os_read(os, pixels.address);
    unsigned mixed = mode == WRITE_FORCE ? pixels.ink
                     : mode == WRITE_XOR ? old ^ pixels.ink
                     : mode == WRITE_AND ? old & pixels.ink
                                         : old | pixels.ink;
    os_write(os, pixels.address, (old & ~(unsigned)pixels.mask) | (mixed & pixels.mask));
}

static void write_from_registers(CpcOs *os, WriteMode mode) {
    screen_write(os, mode, (Pixels){os->cpu->hl, os->cpu->c, os->cpu->b});
    os_spend(os, 12);
}

static void scr_pixels(CpcOs *os) {
    write_from_registers(os, WRITE_FORCE);
}

static void write_xor(CpcOs *os) {
    write_from_registers(os, WRITE_XOR);
}

static void write_and(CpcOs *os) {
    write_from_registers(os, WRITE_AND);
}

static void write_or(CpcOs *os) {
    write_from_registers(os, WRITE_OR);
}

static void scr_write(CpcOs *os) {
    os_spend(os, 3);
    os_jump(os, screen_cell(os, SCREEN_WRITE_JUMP));
}

static void scr_access(CpcOs *os) {
    screen_set_write_mode(os, os->cpu->a);
    os_spend(os, 22);
}

static void scr_read(CpcOs *os) {
    unsigned byte = os_read(os, os->cpu->hl);
    for (unsigned mask = os->cpu->c; mask != 0 && mask < 0x80; mask <<= 1) {
        byte <<= 1;
    }
    os->cpu->a = screen_decode_ink(os, byte);
    os_spend(os, 150);
}

/* Rows of pixels. */

/* The 464 is quicker, as it has no line mask to look at for each pixel. */
static unsigned write_time(const CpcOs *os, bool upward, unsigned pixels) {
    if (os->model == CPC_464) {
        return upward ? 49 : 57;
    }
    return upward ? 63 : 48 + 19 * pixels;
}

/* Takes from the run what one write can do: the pixels in a byte for which the line mask says the
 * same. A gap that is to stay transparent comes with no pixels. */
static Pixels take_pixels(CpcOs *os, PixelRun *run) {
    unsigned mode = screen_mode(os);
    Pixels pixels = {screen_pixel_address(os, run->x, run->y), 0, (uint8_t)run->ink};
    uint8_t pattern = run->masked ? graphics_byte(os, GRAPHICS_LINE_MASK) : 0xFF;
    bool in_pen = pattern >> 7;
    unsigned length = run->length;
    do {
        pixels.mask |= screen_pixel_mask(mode, run->x);
        pattern = (uint8_t)(pattern << 1 | in_pen);
        run->length--;
        ++*(run->upward ? &run->y : &run->x);

    } while (run->length > 0 && !run->upward && run->x % screen_byte_pixels(mode) != 0 &&
             pattern >> 7 == in_pen);
    os_spend(os, write_time(os, run->upward, length - run->length));

    if (run->masked) {
        os_write(os, graphics_cell(os, GRAPHICS_LINE_MASK), pattern);
    }
    if (!in_pen) {
        pixels.ink = graphics_byte(os, GRAPHICS_PAPER);
        pixels.mask = graphics_byte(os, GRAPHICS_TRANSPARENT) ? 0 : pixels.mask;
    }
    return pixels;
}

void screen_draw_run(CpcOs *os, PixelRun run) {
    WriteMode mode = screen_write_mode(os);
    while (run.length > 0) {
        Pixels pixels = take_pixels(os, &run);
        if (pixels.mask == 0) {
            continue;
        }
        if (mode == WRITE_PATCHED) {
            push_fields(os, &run, sizeof run);
            push_step(os, SCREEN_STEP_RUN_ON);
            run.length = 0;
        }
        screen_write(os, mode, pixels);
    }
}

static void run_on(CpcOs *os) {
    PixelRun run;
    pop_fields(os, &run, sizeof run);
    screen_draw_run(os, run);
}

static void scr_horizontal(CpcOs *os) {
    const Z80 *cpu = os->cpu;
    os_spend(os, 240);
    screen_draw_run(os, (PixelRun){.x = cpu->de,
                                   .y = cpu->hl,
                                   .length = (uint16_t)(cpu->bc - cpu->de + 1),
                                   .ink = cpu->a});
}

static void scr_vertical(CpcOs *os) {
    const Z80 *cpu = os->cpu;
    os_spend(os, 220);
    screen_draw_run(os, (PixelRun){.x = cpu->de,
                                   .y = cpu->hl,
                                   .length = (uint16_t)(cpu->bc - cpu->hl + 1),
                                   .upward = true,
                                   .ink = cpu->a});
}

/* Characters. */

void screen_invert_character(CpcOs *os, uint8_t column, uint8_t row, uint8_t difference) {
    unsigned width = screen_character_bytes(screen_mode(os));
    unsigned top = screen_character_address(os, column, row);
    for (unsigned line = 0; line < MATRIX_SIZE; line++) {
        for (unsigned i = 0; i < width; i++) {
            uint16_t address = screen_along(top + line * SCREEN_BLOCK_SIZE, (int)i);
            os_write(os, address, os_read(os, address) ^ difference);
        }
    }
    os_spend(os, 380 + 154 * width);
}

static void scr_char_invert(CpcOs *os) {
    screen_invert_character(os, os->cpu->h, os->cpu->l, os->cpu->b ^ os->cpu->c);
}

uint16_t screen_unpack(CpcOs *os, uint16_t matrix, uint16_t masks) {
    static const uint16_t times[] = {1060, 990, 72};
    unsigned mode = screen_mode(os);
    for (unsigned line = 0; line < MATRIX_SIZE; line++) {
        unsigned bits = os_read(os, matrix + line);
        unsigned mask = 0;
        for (unsigned x = 0; x < MATRIX_SIZE; x++) {
            mask |= bits << x & 0x80 ? screen_pixel_mask(mode, x) : 0;
            if ((x + 1) % screen_byte_pixels(mode) == 0) {
                os_write(os, masks++, mask);
                mask = 0;
            }
        }
    }
    os_spend(os, times[mode]);
    return masks;
}

static void scr_unpack(CpcOs *os) {
    os->cpu->de = screen_unpack(os, os->cpu->hl, os->cpu->de);
    os->cpu->hl += MATRIX_SIZE;
}

void screen_repack(CpcOs *os, uint8_t column, uint8_t row, uint8_t ink,
                   uint8_t matrix[MATRIX_SIZE]) {
    static const uint16_t times[] = {1720, 1780, 350};
    unsigned mode = screen_mode(os);
    unsigned top = screen_character_address(os, column, row);
    for (unsigned line = 0; line < MATRIX_SIZE; line++) {
        unsigned bits = 0;
        for (unsigned x = 0; x < MATRIX_SIZE; x++) {
            uint16_t address =
                screen_along(top + line * SCREEN_BLOCK_SIZE, (int)(x / screen_byte_pixels(mode)));
            bits = bits << 1 | !((os_read(os, address) ^ ink) & screen_pixel_mask(mode, x));
        }
        matrix[line] = (uint8_t)bits;
    }
    os_spend(os, times[mode]);
}

static void scr_repack(CpcOs *os) {
    uint8_t matrix[MATRIX_SIZE];
    screen_repack(os, os->cpu->h, os->cpu->l, os->cpu->a, matrix);
    os_write_bytes(os, os->cpu->de, matrix, sizeof matrix);
    os->cpu->de += MATRIX_SIZE;
}

void screen_install_pixels(CpcOs *os) {
    static const OsRow entries[] = {
        {SCR_ACCESS, scr_access},
        {SCR_PIXELS, scr_pixels},
        {SCR_WRITE, scr_write},
        {SCR_READ, scr_read},
        {SCR_HORIZONTAL, scr_horizontal},
        {SCR_VERTICAL, scr_vertical},
        {SCR_CHAR_INVERT, scr_char_invert},
        {SCR_UNPACK, scr_unpack},
        {SCR_REPACK, scr_repack},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_at(os, write_addresses[os->model][WRITE_XOR], write_xor);
    os_install_at(os, write_addresses[os->model][WRITE_AND], write_and);
    os_install_at(os, write_addresses[os->model][WRITE_OR], write_or);
    os_install_at(os, os_step(SCREEN_STEP_RUN_ON), run_on);
}
