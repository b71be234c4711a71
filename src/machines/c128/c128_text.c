/* The screens of the VIC-II and the VDC as text. */
#include <string.h>

#include "machines/c128/c128.h"
#include "machines/cbm_text.h"
#include "media/petscii.h"

enum { GLYPH_SIZE = 8, SET_GLYPHS = 256, FONT_GLYPHS = 2 * SET_GLYPHS, COLOUR_BITS = 0x0F };
enum { VICII_ROWS = 25, VICII_BORDER = 0x20, VICII_PAPER = 0x21 };
enum { VICII_BITMAP = 0x20, VICII_EXTENDED = 0x40, EXTENDED_GLYPHS = 64 };

typedef struct Glyph {
    uint32_t character; /* 0 while it has not been looked up */
    bool reversed;
} Glyph;

static Glyph glyph_of_rom(unsigned index) {
    PetsciiSet set = index & SET_GLYPHS ? PETSCII_LOWER_UPPER : PETSCII_UPPER_GRAPHICS;
    return (Glyph){petscii_screen_code_to_unicode((uint8_t)index, set),
                   index & PETSCII_SCREEN_REVERSE};
}

/* Fonts in RAM are mostly the ROM's, perhaps in another order. `index` is tried first, since some
 * shapes come twice. */
static Glyph find_in_rom(const C128 *c128, const uint8_t *shape, unsigned index) {
    const uint8_t *rom = c128->memory.roms.characters;
    size_t size = sizeof c128->memory.roms.characters / (c128->is_c128 ? 1 : 2);
    for (size_t at = (size_t)index * GLYPH_SIZE; at < size;
         at += (size_t)FONT_GLYPHS * GLYPH_SIZE) {
        if (memcmp(rom + at, shape, GLYPH_SIZE) == 0) {
            return glyph_of_rom(index);
        }
    }
    for (size_t at = 0; at < size; at += GLYPH_SIZE) {
        if (memcmp(rom + at, shape, GLYPH_SIZE) == 0) {
            return glyph_of_rom((unsigned)(at / GLYPH_SIZE));
        }
    }
    return (Glyph){0};
}

/* A shape that the ROM lacks is taken to be a new drawing of the character with its code. */
static Glyph vicii_glyph(const C128 *c128, unsigned code) {
    unsigned address = vicii_character_address(&c128->vic) + code * GLYPH_SIZE;
    const ViciiMemory *view = &c128->memory.video_view;
    if (view->banks[address / VICII_BANK_SIZE] == view->character_rom) {
        return glyph_of_rom(address / GLYPH_SIZE);
    }
    Glyph glyph = find_in_rom(c128, c128_video_bytes(c128, address), code);
    return glyph.character ? glyph : glyph_of_rom(code);
}

static void add_vicii_rows(const C128 *c128, unsigned first_colour, ab_text_screen *screen) {
    const Vicii *vic = &c128->vic;
    const uint8_t *matrix = c128_video_bytes(c128, vicii_matrix_address(vic));
    uint8_t mode = vic->registers[C128_VICII_MODE];
    unsigned glyph_count = mode & VICII_EXTENDED ? EXTENDED_GLYPHS : SET_GLYPHS;
    Glyph glyphs[SET_GLYPHS] = {0};
    for (unsigned cell = 0; cell < C128_MATRIX_SIZE; cell++) {
        unsigned code = matrix[cell] % glyph_count;
        unsigned ink = c128->memory.video_view.colours[cell];
        unsigned paper = vic->registers[VICII_PAPER + matrix[cell] / glyph_count];
        if (mode & VICII_BITMAP) {
            glyphs[code].character = ' ';
            paper = matrix[cell];
        } else if (!glyphs[code].character) {
            glyphs[code] = vicii_glyph(c128, code);
        }
        screen->cells[cell / VICII_COLUMNS][cell % VICII_COLUMNS] =
            cbm_text_cell(glyphs[code].character, first_colour + (ink & COLOUR_BITS),
                          first_colour + (paper & COLOUR_BITS), glyphs[code].reversed);
    }
    screen->columns = VICII_COLUMNS;
    screen->rows = VICII_ROWS;
    screen->border = (uint8_t)(first_colour + (vic->registers[VICII_BORDER] & COLOUR_BITS));
}

static Glyph find_vdc_shape(const C128 *c128, unsigned index) {
    const Vdc *vdc = &c128->screens.vdc;
    uint8_t shape[GLYPH_SIZE];
    for (unsigned line = 0; line < GLYPH_SIZE; line++) {
        shape[line] = vdc_byte_at(vdc, vdc_font_address(vdc) + index * vdc_glyph_size(vdc) + line);
    }
    return find_in_rom(c128, shape, index);
}

/* CP/M puts the font into ASCII order, and draws the characters that PETSCII lacks. */
static Glyph vdc_glyph(const C128 *c128, unsigned index) {
    unsigned code = index % SET_GLYPHS;
    if (code > ' ' && code <= '~' && find_vdc_shape(c128, index - code + 'a').character == 'a') {
        return (Glyph){.character = code};
    }
    Glyph glyph = find_vdc_shape(c128, index);
    return glyph.character ? glyph : glyph_of_rom(index);
}

static ab_text_cell vdc_cell(const C128 *c128, unsigned offset, Glyph *glyphs) {
    const Vdc *vdc = &c128->screens.vdc;
    const uint8_t *registers = vdc->registers;
    unsigned paper = registers[VDC_COLOURS] & COLOUR_BITS;
    if (registers[VDC_HORIZONTAL] & VDC_BITMAP) {
        return cbm_text_cell(' ', paper, paper, false);
    }
    uint16_t address = (uint16_t)(vdc_address(vdc, VDC_SCREEN_ADDRESS) + offset);
    unsigned attribute = registers[VDC_HORIZONTAL] & VDC_ATTRIBUTES
                             ? vdc_byte_at(vdc, vdc_address(vdc, VDC_ATTRIBUTE_ADDRESS) + offset)
                             : registers[VDC_COLOURS] >> 4U;
    unsigned index = vdc_byte_at(vdc, address) + (attribute & VDC_SECOND_FONT ? SET_GLYPHS : 0U);
    if (!glyphs[index].character) {
        glyphs[index] = vdc_glyph(c128, index);
    }
    bool has_cursor = address == vdc_address(vdc, VDC_CURSOR_ADDRESS) &&
                      vdc_cursor_mode(registers[VDC_CURSOR_START]) != VDC_CURSOR_OFF;
    bool reversed = glyphs[index].reversed ^ has_cursor ^ !!(attribute & VDC_REVERSED) ^
                    !!(registers[VDC_VERTICAL] & VDC_REVERSE);
    return cbm_text_cell(glyphs[index].character, attribute & COLOUR_BITS, paper, reversed);
}

/* They go below the rows that are there, and the narrower ones are padded. */
static void add_vdc_rows(const C128 *c128, ab_text_screen *screen) {
    const Vdc *vdc = &c128->screens.vdc;
    unsigned columns = MIN(vdc->registers[VDC_COLUMNS], (unsigned)AB_TEXT_MAX_COLUMNS);
    unsigned first_row = screen->rows;
    unsigned first_columns = screen->columns;
    screen->border = vdc->registers[VDC_COLOURS] & COLOUR_BITS;
    screen->columns = MAX(screen->columns, columns);
    screen->rows = MIN(first_row + vdc->registers[VDC_ROWS], (unsigned)AB_TEXT_MAX_ROWS);
    Glyph glyphs[FONT_GLYPHS] = {0};
    for (unsigned row = 0; row < screen->rows; row++) {
        bool is_own = row >= first_row;
        for (unsigned column = is_own ? 0 : first_columns; column < screen->columns; column++) {
            screen->cells[row][column] =
                is_own && column < columns
                    ? vdc_cell(c128, (row - first_row) * vdc_row_stride(vdc) + column, glyphs)
                    : cbm_text_cell(' ', screen->border, screen->border, false);
        }
    }
}

void c128_text_screen(const ab_machine *machine, ab_text_screen *screen) {
    const C128 *c128 = c128_of_const(machine);
    bool shows_vdc = c128->screens.vdc.shown;
    screen->columns = screen->rows = 0;
    if (c128_shows_vicii(c128)) {
        add_vicii_rows(c128, shows_vdc ? VDC_COLOUR_COUNT : 0, screen);
    }
    if (shows_vdc) {
        add_vdc_rows(c128, screen);
    }
}

static bool ends_with_cpm_prompt(const ab_text_screen *screen) {
    enum { LONGEST_PROMPT = 4 };
    /* The last row is CP/M's status line. */
    for (unsigned row = MAX(screen->rows, 1U) - 1; row-- > 0;) {
        const ab_text_cell *cells = screen->cells[row];
        unsigned used = screen->columns;
        while (used > 0 && cells[used - 1].character == ' ') {
            used--;
        }
        if (used > 0) {
            return used >= 2 && used <= LONGEST_PROMPT && cells[used - 1].character == '>' &&
                   cells[used - 2].character >= 'A' && cells[used - 2].character <= 'P';
        }
    }
    return false;
}

bool c128_shows_cpm_prompt(const C128 *c128) {
    ab_text_screen screen;
    add_vicii_rows(c128, 0, &screen);
    if (ends_with_cpm_prompt(&screen)) {
        return true;
    }
    screen.columns = screen.rows = 0;
    add_vdc_rows(c128, &screen);
    return ends_with_cpm_prompt(&screen);
}
