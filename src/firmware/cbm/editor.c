/* Printing on the screen: characters, control codes, and the quote and insert modes. */
#include "firmware/cbm/screen.h"

enum {
    CHARACTER_LOCK_CASE = 0x08,
    CHARACTER_UNLOCK_CASE = 0x09,
    CHARACTER_LOWER_CASE = 0x0E,
    CHARACTER_UP = CHARACTER_DOWN | CHARACTER_SHIFTED,
    CHARACTER_LEFT = CHARACTER_RIGHT | CHARACTER_SHIFTED,
    CHARACTER_REVERSE_OFF = CHARACTER_REVERSE | CHARACTER_SHIFTED,
    CHARACTER_CLEAR = CHARACTER_HOME | CHARACTER_SHIFTED,
    CHARACTER_INSERT = CHARACTER_DELETE | CHARACTER_SHIFTED,
    CHARACTER_UPPER_CASE = CHARACTER_LOWER_CASE | CHARACTER_SHIFTED,
};

enum { SCREEN_CODE_PI = 0x5E };

/* What the original takes, in cycles, beyond the steps that charge for themselves. */
enum {
    COST_PRINT = 66,
    COST_GLYPH = 60,
    COST_SHIFTED = 36,
    COST_COLOUR_CODE = 11,
    COST_SHIFT_CELL = 36
};

static bool is_control(uint8_t character) {
    return (character & ~CHARACTER_SHIFTED) < ' ';
}

/* A control code has the reversed letter that stands for it in quotes. */
static uint8_t screen_code(uint8_t character) {
    uint8_t plain = character & (uint8_t)~CHARACTER_SHIFTED;
    uint8_t reverse = is_control(character) ? SCREEN_CODE_REVERSE : 0;
    if (character == CHARACTER_PI) {
        return SCREEN_CODE_PI;
    }
    if (character != plain) {
        return plain | SCREEN_CODE_GRAPHIC | reverse;
    }
    return (uint8_t)(plain >= 0x60 ? plain - 0x20 : (plain & 0x3F) | reverse);
}

void kernal_toggle_quote(Kernal *kernal, uint8_t character) {
    if (character == '"') {
        kernal_write(kernal, CELL_QUOTE_MODE, kernal_read(kernal, CELL_QUOTE_MODE) ^ 1U);
    }
}

void kernal_set_lower_case(Kernal *kernal, bool lower_case) {
    kernal_change_bits(kernal, kernal->layout->screen.case_register, LOWER_CASE_BIT, lower_case);
}

static void print_glyph(Kernal *kernal, uint8_t character) {
    uint8_t reverse = kernal_read(kernal, CELL_REVERSE) ? SCREEN_CODE_REVERSE : 0;
    kernal_toggle_quote(kernal, character);
    if (kernal_read(kernal, CELL_INSERTS)) {
        kernal_add(kernal, CELL_INSERTS, -1);
    }
    screen_put(kernal, screen_code(character) | reverse, kernal_read(kernal, CELL_COLOUR));
    screen_advance(kernal);
    kernal_spend(kernal, COST_GLYPH);
}

static void carriage_return(Kernal *kernal) {
    kernal_write(kernal, CELL_INSERTS, 0);
    kernal_write(kernal, CELL_REVERSE, 0);
    kernal_write(kernal, CELL_QUOTE_MODE, 0);
    kernal_write(kernal, CELL_COLUMN, 0);
    screen_next_line(kernal);
    kernal_spend(kernal, 22);
}

/* False in the top left corner. */
static bool move_left(Kernal *kernal) {
    if (kernal_read(kernal, CELL_COLUMN) > 0) {
        screen_follow_left(kernal);
        kernal_add(kernal, CELL_COLUMN, -1);
        return true;
    }
    if (kernal_read(kernal, CELL_ROW) == 0) {
        return false;
    }
    kernal_add(kernal, CELL_ROW, -1);
    screen_locate_cursor(kernal);
    kernal_write(kernal, CELL_COLUMN, kernal_read(kernal, CELL_LAST_COLUMN));
    kernal_spend(kernal, 30);
    return true;
}

static void move_right(Kernal *kernal) {
    screen_follow_right(kernal);
    uint8_t column = kernal_read(kernal, CELL_COLUMN);
    kernal_write(kernal, CELL_COLUMN, column + 1U);
    if (column >= kernal_read(kernal, CELL_LAST_COLUMN)) {
        kernal_add(kernal, CELL_ROW, -1);
        screen_next_line(kernal);
        kernal_write(kernal, CELL_COLUMN, 0);
    }
}

static void move_down(Kernal *kernal) {
    uint8_t columns = kernal->layout->screen.columns;
    uint8_t column = (uint8_t)(kernal_read(kernal, CELL_COLUMN) + columns);
    if (column <= kernal_read(kernal, CELL_LAST_COLUMN)) {
        kernal_add(kernal, CELL_ROW, 1);
        kernal_write(kernal, CELL_COLUMN, column);
        return;
    }
    kernal_write(kernal, CELL_COLUMN, column % columns);
    screen_next_line(kernal);
    kernal_spend(kernal, 22);
}

static void move_up(Kernal *kernal) {
    uint8_t columns = kernal->layout->screen.columns;
    if (kernal_read(kernal, CELL_ROW) == 0) {
        return;
    }
    kernal_add(kernal, CELL_ROW, -1);
    if (kernal_read(kernal, CELL_COLUMN) >= columns) {
        kernal_add(kernal, CELL_COLUMN, -columns);
    } else {
        screen_locate_cursor(kernal);
    }
}

/* Moves the line's characters one place towards `gap`, from as far away as `last`. */
static void close_gap(Kernal *kernal, uint8_t gap, uint8_t last, int direction) {
    screen_point_at_colours(kernal);
    while (gap != last) {
        uint8_t next = (uint8_t)(gap + direction);
        screen_store(kernal, gap, kernal_read(kernal, screen_cell(kernal, next)),
                     kernal_read(kernal, screen_colour_cell(kernal, next)));
        kernal_spend(kernal, COST_SHIFT_CELL);
        gap = next;
    }
}

static void blank(Kernal *kernal, uint8_t column) {
    screen_store(kernal, column, SCREEN_CODE_SPACE, kernal_read(kernal, CELL_COLOUR));
}

static void delete_character(Kernal *kernal) {
    bool within_line = kernal_read(kernal, CELL_COLUMN) > 0;
    if (!move_left(kernal)) {
        return;
    }
    uint8_t last_column = kernal_read(kernal, CELL_LAST_COLUMN);
    if (within_line) {
        close_gap(kernal, kernal_read(kernal, CELL_COLUMN), last_column, 1);
    }
    /* Across a line's start the colour pointer is stale, as in the original. */
    blank(kernal, last_column);
}

static void insert_space(Kernal *kernal) {
    uint8_t column = kernal_read(kernal, CELL_COLUMN);
    uint8_t last_column = kernal_read(kernal, CELL_LAST_COLUMN);
    if (column == last_column ||
        kernal_read(kernal, screen_cell(kernal, last_column)) != SCREEN_CODE_SPACE) {
        if (last_column == kernal->layout->screen.longest_line - 1) {
            return;
        }
        screen_open_row(kernal, kernal_read(kernal, CELL_ROW));
    }
    close_gap(kernal, kernal_read(kernal, CELL_LAST_COLUMN), column, -1);
    blank(kernal, column);
    kernal_add(kernal, CELL_INSERTS, 1);
}

static void set_colour(Kernal *kernal, uint8_t character) {
    const ScreenLayout *screen = &kernal->layout->screen;
    for (unsigned colour = screen->colour_count; colour-- > 0;) {
        kernal_spend(kernal, COST_COLOUR_CODE);
        if (screen->colour_codes[colour] == character) {
            kernal_write(kernal, CELL_COLOUR, colour);
            return;
        }
    }
}

/* Returns the cycles that the original takes to get to this code and back. */
static unsigned obey(Kernal *kernal, uint8_t control) {
    switch (control) {
    case CHARACTER_DELETE: delete_character(kernal); return 82;
    case CHARACTER_INSERT: insert_space(kernal); return 114;
    case CHARACTER_REVERSE: kernal_write(kernal, CELL_REVERSE, control); return 175;
    case CHARACTER_REVERSE_OFF: kernal_write(kernal, CELL_REVERSE, 0); return 197;
    case CHARACTER_HOME: screen_home(kernal); return 174;
    case CHARACTER_CLEAR: screen_clear(kernal); return 88;
    case CHARACTER_RIGHT: move_right(kernal); return 55;
    case CHARACTER_LEFT: move_left(kernal); return 75;
    case CHARACTER_DOWN: move_down(kernal); return 65;
    case CHARACTER_UP: move_up(kernal); return 85;
    case CHARACTER_LOWER_CASE: kernal_set_lower_case(kernal, true); return 160;
    case CHARACTER_UPPER_CASE: kernal_set_lower_case(kernal, false); return 190;
    case CHARACTER_LOCK_CASE:
    case CHARACTER_UNLOCK_CASE:
        kernal_change_bits(kernal, CELL_CASE_LOCK, CASE_LOCKED, control == CHARACTER_LOCK_CASE);
        return 175;
    default: set_colour(kernal, control); return control & CHARACTER_SHIFTED ? 106 : 83;
    }
}

/* DEL works in quotes, and INST among inserted spaces, but not the other way round. */
static bool is_shown_as_glyph(Kernal *kernal, uint8_t character) {
    return !is_control(character) ||
           (kernal_read(kernal, CELL_QUOTE_MODE) && character != CHARACTER_DELETE) ||
           (kernal_read(kernal, CELL_INSERTS) && character != CHARACTER_INSERT);
}

static void end_quote_among_inserts(Kernal *kernal) {
    if (kernal_read(kernal, CELL_INSERTS)) {
        kernal_write(kernal, CELL_QUOTE_MODE, kernal_read(kernal, CELL_QUOTE_MODE) >> 1);
    }
}

void kernal_print(Kernal *kernal, uint8_t character) {
    kernal_write(kernal, CELL_CHARACTER, character);
    kernal_write(kernal, CELL_READING_SCREEN, 0);
    if ((character & ~CHARACTER_SHIFTED) == CHARACTER_RETURN) {
        carriage_return(kernal);
    } else if (is_shown_as_glyph(kernal, character)) {
        print_glyph(kernal, character);
    } else {
        kernal_spend(kernal, obey(kernal, character));
    }
    end_quote_among_inserts(kernal);
    kernal_enable_irq(kernal);
    kernal_spend(kernal, COST_PRINT + (character & CHARACTER_SHIFTED ? COST_SHIFTED : 0));
}

void kernal_print_a(Kernal *kernal) {
    kernal_print(kernal, kernal->cpu->a);
    kernal_load_a(kernal, kernal->cpu->a);
    kernal_succeed(kernal, 0);
}

/* For programs that print a character their own way, after pushing A, X and Y. */
static void print_exit(Kernal *kernal) {
    kernal->cpu->y = guest_pop(kernal->guest);
    kernal->cpu->x = guest_pop(kernal->guest);
    kernal_load_a(kernal, guest_pop(kernal->guest));
    end_quote_among_inserts(kernal);
    kernal_enable_irq(kernal);
    kernal_succeed(kernal, 32);
}

static void toggle_quote_entry(Kernal *kernal) {
    kernal_toggle_quote(kernal, kernal->cpu->a);
    kernal_compare(kernal, kernal->cpu->a, '"');
    kernal_return(kernal, 11);
}

static void set_colour_entry(Kernal *kernal) {
    set_colour(kernal, kernal->cpu->a);
    kernal_return(kernal, 8);
}

void kernal_install_editor(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_PRINT, kernal_print_a},
        {LABEL_PRINT_EXIT, print_exit},
        {LABEL_TOGGLE_QUOTE, toggle_quote_entry},
        {LABEL_SET_COLOUR, set_colour_entry},
    };
    const ScreenLayout *screen = &kernal->layout->screen;
    kernal_install(kernal, entries, COUNT_OF(entries));
    guest_place(kernal->guest, kernal_address(kernal, LABEL_COLOUR_CODES), screen->colour_codes,
                screen->colour_count);
}
