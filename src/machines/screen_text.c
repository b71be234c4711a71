/* The screen as text. */
#include "core/utf8.h"
#include "machines/machine.h"

#include <string.h>

enum { NO_BREAK_SPACE = 0xA0 };

void ab_machine_text_screen(const ab_machine *machine, ab_text_screen *screen) {
    machine->type->text_screen(machine, screen);
}

static uint32_t plain_character(uint32_t character) {
    return character == NO_BREAK_SPACE ? ' ' : character;
}

static unsigned used_columns(const ab_text_screen *screen, unsigned row) {
    unsigned used = screen->columns;
    while (used > 0 && plain_character(screen->cells[row][used - 1].character) == ' ') {
        used--;
    }
    return used;
}

void ab_machine_screen_text(const ab_machine *machine, ab_buffer *text) {
    ab_text_screen screen;
    ab_machine_text_screen(machine, &screen);
    for (unsigned row = 0; row < screen.rows; row++) {
        for (unsigned column = 0, used = used_columns(&screen, row); column < used; column++) {
            utf8_append(text, plain_character(screen.cells[row][column].character));
        }
        buffer_append_byte(text, '\n');
    }
}

static uint32_t folded(uint32_t character) {
    return character >= 'a' && character <= 'z' ? character - 'a' + 'A'
                                                : plain_character(character);
}

/* A line end in the text stands for the rest of a row, if that is blank. */
static bool shows_at(const ab_text_screen *screen, unsigned row, unsigned column, ab_bytes text) {
    while (text.size > 0) {
        uint32_t wanted = folded(utf8_take(&text));
        if (wanted == '\n') {
            if (row == screen->rows || column < used_columns(screen, row)) {
                return false;
            }
            row++;
            column = 0;
            continue;
        }
        if (column == screen->columns) {
            row++;
            column = 0;
        }
        if (row >= screen->rows || folded(screen->cells[row][column++].character) != wanted) {
            return false;
        }
    }
    return true;
}

bool ab_machine_screen_shows(const ab_machine *machine, const char *text) {
    ab_text_screen screen;
    ab_machine_text_screen(machine, &screen);
    ab_bytes wanted = {(const uint8_t *)text, strlen(text)};
    if (wanted.size == 0) {
        return true;
    }
    ab_bytes rest = wanted;
    uint32_t first = folded(utf8_take(&rest));
    for (unsigned row = 0; row < screen.rows; row++) {
        for (unsigned column = 0; column < screen.columns; column++) {
            if ((first == '\n' || folded(screen.cells[row][column].character) == first) &&
                shows_at(&screen, row, column, wanted)) {
                return true;
            }
        }
    }
    return false;
}
