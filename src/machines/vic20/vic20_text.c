/* The VIC-20's screen as text. */
#include "machines/vic20/vic20.h"

#include "machines/cbm_text.h"
#include "media/petscii.h"

enum { GLYPH_SIZE = 8, SET_SIZE = 256 * GLYPH_SIZE, NOT_REVERSED = 0x08, INK_BITS = 0x07 };

static bool is_in_rom(unsigned glyph_address) {
    return glyph_address < 2 * SET_SIZE;
}

bool vic20_shows_lower_case(const Vic20 *vic20) {
    return vic_character_address(&vic20->vic) / SET_SIZE == 1;
}

/* A glyph in the character ROM is known by its address. One in RAM is taken to be a new drawing of
 * the upper-case character with its code. */
static ab_text_cell cell_at(const Vic *vic, unsigned address) {
    uint8_t code = vic_byte_at(vic, address, ' ');
    unsigned glyph = (vic_character_address(vic) + code * (unsigned)vic_character_height(vic)) %
                     VIC_ADDRESS_SPACE;
    PetsciiSet set = glyph / SET_SIZE == 1 ? PETSCII_LOWER_UPPER : PETSCII_UPPER_GRAPHICS;
    code = is_in_rom(glyph) ? (uint8_t)(glyph / GLYPH_SIZE) : code;
    uint8_t ink = vic->colour_ram[address % VIC_BANK_SIZE] & INK_BITS;
    uint8_t paper = vic->registers[VIC_COLOURS] >> 4;
    bool reversed =
        (code >= PETSCII_SCREEN_REVERSE) == !!(vic->registers[VIC_COLOURS] & NOT_REVERSED);
    return cbm_text_cell(petscii_screen_code_to_unicode(code, set), ink, paper, reversed);
}

void vic20_text_screen(const ab_machine *machine, ab_text_screen *screen) {
    const Vic *vic = &vic20_of_const(machine)->vic;
    int rows_that_fit = vic->standard->lines / vic_character_height(vic);
    screen->columns = (unsigned)vic_columns(vic);
    screen->rows = (unsigned)MIN(vic_rows(vic), rows_that_fit);
    screen->border = vic->registers[VIC_COLOURS] & INK_BITS;
    unsigned address = vic_matrix_address(vic);
    for (unsigned row = 0; row < screen->rows; row++) {
        for (unsigned column = 0; column < screen->columns; column++) {
            screen->cells[row][column] = cell_at(vic, address++);
        }
    }
}
