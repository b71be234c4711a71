#include "firmware/cbm/screen.h"

enum { LINK_STARTS_LINE = 0x80, SCREEN_PAGE_BITS = 0x03, BYTE_VALUES = 256 };
enum { BLINK_SOON = 2, BLINK_FIRST = 12, KEY_BUFFER_SIZE = 10, FIRST_REPEAT_INTERVAL = 4 };

/* What the original takes, in cycles. */
enum {
    COST_POINT_AT_ROW = 27,
    COST_POINT_AT_COLOURS = 22,
    COST_CLEAR_CELL = 21,
    COST_COPY_CELL = 27,
    COST_COPY_ROW = 86,
    COST_LINK = 23,
    COST_LINK_SEARCH = 15,
    COST_CONTROL_PAUSE = 458000,
};

static const ScreenLayout *geometry(const Kernal *kernal) {
    return &kernal->layout->screen;
}

static uint8_t link_cell(unsigned row) {
    return (uint8_t)(CELL_LINKS + row);
}

static bool starts_line(Kernal *kernal, unsigned row) {
    return kernal_read(kernal, link_cell(row)) & LINK_STARTS_LINE;
}

static void set_starts_line(Kernal *kernal, unsigned row, bool starts) {
    kernal_change_bits(kernal, link_cell(row), LINK_STARTS_LINE, starts);
}

static unsigned address_in_page(Kernal *kernal, uint8_t link, unsigned offset) {
    unsigned page = (link & SCREEN_PAGE_BITS) | kernal_read(kernal, CELL_SCREEN_PAGE);
    return page << 8 | (offset & 0xFF);
}

static unsigned row_address(Kernal *kernal, uint8_t row) {
    unsigned offset = row * (unsigned)geometry(kernal)->columns;
    return address_in_page(kernal, kernal_read(kernal, link_cell(row)), offset);
}

static unsigned colour_address(const Kernal *kernal, unsigned address) {
    return (unsigned)geometry(kernal)->colour_page << 8 |
           (address & (SCREEN_PAGE_BITS << 8 | 0xFF));
}

static void point_at_row(Kernal *kernal, uint8_t row) {
    kernal_write16(kernal, CELL_LINE, row_address(kernal, row));
    kernal_spend(kernal, COST_POINT_AT_ROW);
}

void screen_point_at_colours(Kernal *kernal) {
    kernal_write16(kernal, CELL_COLOUR_LINE, colour_address(kernal, screen_cell(kernal, 0)));
    kernal_spend(kernal, COST_POINT_AT_COLOURS);
}

void screen_store(Kernal *kernal, uint8_t column, uint8_t code, uint8_t colour) {
    kernal_write(kernal, screen_cell(kernal, column), code);
    kernal_write(kernal, screen_colour_cell(kernal, column), colour);
}

void screen_put(Kernal *kernal, uint8_t code, uint8_t colour) {
    kernal_write(kernal, CELL_BLINK_COUNTDOWN, BLINK_SOON);
    screen_point_at_colours(kernal);
    screen_store(kernal, kernal_read(kernal, CELL_COLUMN), code, colour);
    kernal_spend(kernal, 38);
}

uint8_t screen_point_at_line(Kernal *kernal, uint8_t row) {
    while (!starts_line(kernal, row) && --row != 0) {
        kernal_spend(kernal, 11);
    }
    point_at_row(kernal, row);
    kernal_spend(kernal, 10);
    return row;
}

uint8_t screen_locate_cursor(Kernal *kernal) {
    int columns = geometry(kernal)->columns;
    uint8_t row = kernal_read(kernal, CELL_ROW);
    while (!starts_line(kernal, row)) {
        kernal_add(kernal, CELL_COLUMN, columns);
        kernal_spend(kernal, 18);
        if (--row > INT8_MAX) {
            break;
        }
    }
    kernal_write16(kernal, CELL_LINE, row_address(kernal, row));

    int rows = 1;
    while (rows < BYTE_VALUES && !starts_line(kernal, row + (unsigned)rows)) {
        rows++;
        kernal_spend(kernal, COST_LINK_SEARCH);
    }
    kernal_write(kernal, CELL_LAST_COLUMN, (unsigned)(rows * columns - 1));
    kernal_spend(kernal, 54);
    return (uint8_t)(row + rows);
}

static uint8_t home(Kernal *kernal) {
    kernal_write(kernal, CELL_COLUMN, 0);
    kernal_write(kernal, CELL_ROW, 0);
    kernal_spend(kernal, 8);
    return screen_locate_cursor(kernal);
}

void screen_home(Kernal *kernal) {
    home(kernal);
}

static void clear_cells(Kernal *kernal, uint8_t row, uint8_t last_column) {
    point_at_row(kernal, row);
    screen_point_at_colours(kernal);
    uint8_t column = last_column;
    do {
        screen_store(kernal, column, SCREEN_CODE_SPACE, geometry(kernal)->blank_colour);
        kernal_spend(kernal, COST_CLEAR_CELL);
    } while (--column <= INT8_MAX);
    kernal_spend(kernal, 19);
}

static void clear_row(Kernal *kernal, uint8_t row) {
    clear_cells(kernal, row, geometry(kernal)->columns - 1);
}

static void clear_all_rows(Kernal *kernal) {
    const ScreenLayout *screen = geometry(kernal);
    unsigned first_link = kernal_read(kernal, CELL_SCREEN_PAGE) | LINK_STARTS_LINE;
    for (unsigned row = 0; row <= screen->rows; row++) {
        kernal_write(kernal, link_cell(row), first_link + (row * screen->columns >> 8));
    }
    kernal_write(kernal, link_cell(screen->rows + 1U), 0xFF);
    for (uint8_t row = screen->rows; row-- > 0;) {
        clear_row(kernal, row);
    }
    kernal_spend(kernal, screen->rows * 30U);
}

void screen_clear(Kernal *kernal) {
    clear_all_rows(kernal);
    home(kernal);
}

/* Fills the row that CELL_LINE points at. */
static void copy_cells(Kernal *kernal, unsigned source) {
    unsigned colours = colour_address(kernal, source);
    screen_point_at_colours(kernal);
    for (uint8_t column = geometry(kernal)->columns; column-- > 0;) {
        screen_store(kernal, column, kernal_read(kernal, source + column),
                     kernal_read(kernal, colours + column));
    }
    kernal_spend(kernal, geometry(kernal)->columns * (unsigned)COST_COPY_CELL);
}

static void copy_row(Kernal *kernal, uint8_t from, uint8_t to) {
    point_at_row(kernal, to);
    copy_cells(kernal, row_address(kernal, from));
    kernal_spend(kernal, COST_COPY_ROW);
}

/* The rows that the editor remembers move with the text. */
static void move_marks(Kernal *kernal, int rows) {
    kernal_add(kernal, CELL_ROW, rows);
    kernal_add(kernal, CELL_SAVED_ROW, rows);
}

static void scroll_one_row(Kernal *kernal) {
    uint8_t last_row = geometry(kernal)->rows - 1;
    move_marks(kernal, -1);
    kernal_add(kernal, CELL_INPUT_ROW, -1);
    for (uint8_t row = 0; row < last_row; row++) {
        copy_row(kernal, row + 1, row);
        set_starts_line(kernal, row, starts_line(kernal, row + 1U));
    }
    clear_row(kernal, last_row);
    set_starts_line(kernal, last_row, true);
    kernal_spend(kernal, last_row * (unsigned)COST_LINK + 90);
}

/* Drops the whole top line. The cursor ends one row further down its text than it was. */
static void scroll(Kernal *kernal) {
    unsigned rows_left = geometry(kernal)->rows;
    do {
        scroll_one_row(kernal);
    } while (!starts_line(kernal, 0) && --rows_left > 0);
    move_marks(kernal, 1);

    if (kernal_control_is_down(kernal)) {
        guest_spend(kernal->guest, COST_CONTROL_PAUSE); /* for the reader, so in turbo too */
        kernal_write(kernal, CELL_KEY_COUNT, 0);
    }
    kernal_spend(kernal, 101);
}

void screen_next_line(Kernal *kernal) {
    kernal_write(kernal, CELL_INPUT_ROW, kernal_read(kernal, CELL_INPUT_ROW) >> 1);
    uint8_t row = kernal_read(kernal, CELL_ROW);
    for (unsigned step = 0; step < BYTE_VALUES; step++) {
        if (++row == geometry(kernal)->rows) {
            scroll(kernal);
            row = kernal_read(kernal, CELL_ROW);
        }
        kernal_spend(kernal, COST_LINK_SEARCH);
        if (starts_line(kernal, row)) {
            break;
        }
    }
    kernal_write(kernal, CELL_ROW, row);
    screen_locate_cursor(kernal);
    kernal_spend(kernal, 18);
}

/* Makes `row` the last one of the line above it. */
static void join_row(Kernal *kernal, uint8_t row) {
    set_starts_line(kernal, row, false);
    set_starts_line(kernal, row + 1U, true);
    kernal_add(kernal, CELL_LAST_COLUMN, geometry(kernal)->columns);
    screen_point_at_line(kernal, row);
    kernal_spend(kernal, 36);
}

static void push_rows_down(Kernal *kernal, uint8_t first) {
    for (uint8_t row = geometry(kernal)->rows - 1; row > first; row--) {
        copy_row(kernal, row - 1, row);
        if (row > 1) {
            set_starts_line(kernal, row, starts_line(kernal, row - 1U));
        }
        kernal_spend(kernal, COST_LINK + 10);
    }
    clear_row(kernal, first);
    kernal_spend(kernal, 125);
}

void screen_open_row(Kernal *kernal, uint8_t row) {
    unsigned steps_left = BYTE_VALUES;
    while (!starts_line(kernal, ++row) && --steps_left > 0) {
        kernal_spend(kernal, 9);
    }
    kernal_write(kernal, CELL_SAVED_ROW, row);
    if (row < geometry(kernal)->rows) {
        push_rows_down(kernal, row);
    } else {
        scroll(kernal);
        kernal_add(kernal, CELL_ROW, -1);
        row = kernal_read(kernal, CELL_SAVED_ROW) - 1;
    }
    join_row(kernal, row);
    kernal_spend(kernal, 20);
}

static bool is_at_row_edge(Kernal *kernal, unsigned column_in_row) {
    const ScreenLayout *screen = geometry(kernal);
    unsigned column = kernal_read(kernal, CELL_COLUMN);
    bool at_edge = column < screen->longest_line && column % screen->columns == column_in_row;
    kernal_spend(kernal, at_edge ? 33 + column / screen->columns * 14 : 71);
    return at_edge;
}

void screen_follow_right(Kernal *kernal) {
    if (is_at_row_edge(kernal, geometry(kernal)->columns - 1U) &&
        kernal_read(kernal, CELL_ROW) != geometry(kernal)->rows) {
        kernal_add(kernal, CELL_ROW, 1);
    }
}

void screen_follow_left(Kernal *kernal) {
    if (is_at_row_edge(kernal, 0)) {
        kernal_add(kernal, CELL_ROW, -1);
    }
}

/* The cursor has run off its line into the next row, which it takes over as it is. */
static void take_next_row(Kernal *kernal) {
    if (kernal_read(kernal, CELL_ROW) >= geometry(kernal)->rows) {
        scroll(kernal);
        kernal_add(kernal, CELL_ROW, -1);
    }
    join_row(kernal, kernal_read(kernal, CELL_ROW));
}

void screen_advance(Kernal *kernal) {
    uint8_t row = kernal_read(kernal, CELL_ROW);
    screen_follow_right(kernal);
    uint8_t last_column = kernal_read(kernal, CELL_LAST_COLUMN);
    kernal_spend(kernal, 24);
    if (kernal_add(kernal, CELL_COLUMN, 1) <= last_column) {
        return;
    }
    if (last_column == geometry(kernal)->longest_line - 1) {
        kernal_add(kernal, CELL_ROW, -1);
        screen_next_line(kernal);
        kernal_write(kernal, CELL_COLUMN, 0);
    } else if (kernal_read(kernal, CELL_PUSH_DOWN)) {
        screen_open_row(kernal, row);
    } else {
        take_next_row(kernal);
    }
    kernal_spend(kernal, 14);
}

/* The entries. They leave the registers as the original does, since programs count on it. */

static void return_located(Kernal *kernal, uint8_t next_row) {
    kernal->cpu->a = kernal_read(kernal, CELL_LAST_COLUMN);
    kernal->cpu->x = next_row;
    kernal->cpu->y = guest6502_test(kernal->guest, kernal_read(kernal, link_cell(next_row)));
    guest_return(kernal->guest);
}

static void locate_cursor_entry(Kernal *kernal) {
    return_located(kernal, screen_locate_cursor(kernal));
}

static void home_entry(Kernal *kernal) {
    return_located(kernal, home(kernal));
}

static void clear_screen_entry(Kernal *kernal) {
    clear_all_rows(kernal);
    kernal_set_carry(kernal, true);
    home_entry(kernal);
}

static void get_cursor(Kernal *kernal) {
    kernal->cpu->x = kernal_read(kernal, CELL_ROW);
    kernal->cpu->y = guest6502_test(kernal->guest, kernal_read(kernal, CELL_COLUMN));
    kernal_return(kernal, 12);
}

static void set_cursor(Kernal *kernal) {
    kernal_write(kernal, CELL_ROW, kernal->cpu->x);
    kernal_write(kernal, CELL_COLUMN, kernal->cpu->y);
    screen_locate_cursor(kernal);
    kernal->cpu->a = kernal_read(kernal, CELL_LAST_COLUMN);
    kernal_spend(kernal, 12);
    get_cursor(kernal);
}

static void plot(Kernal *kernal) {
    kernal_spend(kernal, 2);
    (kernal_carry(kernal) ? get_cursor : set_cursor)(kernal);
}

static void screen_size(Kernal *kernal) {
    kernal_load_xy(kernal, geometry(kernal)->columns | (unsigned)geometry(kernal)->rows << 8);
    kernal_return(kernal, 10);
}

static void init_video(Kernal *kernal) {
    kernal->layout->init_video(kernal);
    kernal->cpu->x = guest6502_test(kernal->guest, 0);
    guest_return(kernal->guest);
}

static void select_keyboard_and_screen(Kernal *kernal) {
    kernal_write(kernal, CELL_INPUT_DEVICE, DEVICE_KEYBOARD);
    kernal_write(kernal, CELL_OUTPUT_DEVICE, DEVICE_SCREEN);
    kernal_spend(kernal, 10);
}

static void init_devices_and_video(Kernal *kernal) {
    select_keyboard_and_screen(kernal);
    init_video(kernal);
}

static void init_video_and_home(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_INIT_DEVICES_AND_VIDEO, LABEL_HOME);
}

static void init_editor_cells(Kernal *kernal) {
    kernal_write(kernal, CELL_CASE_LOCK, 0);
    kernal_write(kernal, CELL_CURSOR_SHOWN, 0);
    kernal_write16(kernal, VECTOR_DECODE_KEY, kernal_address(kernal, LABEL_DECODE_KEY));
    kernal_write(kernal, CELL_KEY_BUFFER_SIZE, KEY_BUFFER_SIZE);
    kernal_write(kernal, CELL_REPEAT_DELAY, KEY_BUFFER_SIZE);
    kernal_write(kernal, CELL_REPEAT_COUNTDOWN, FIRST_REPEAT_INTERVAL);
    kernal_write(kernal, CELL_COLOUR, geometry(kernal)->text_colour);
    kernal_write(kernal, CELL_BLINK_COUNTDOWN, BLINK_FIRST);
    kernal_write(kernal, CELL_CURSOR_OFF, BLINK_FIRST);
    kernal_spend(kernal, 51);
    clear_screen_entry(kernal);
}

static void init_editor(Kernal *kernal) {
    kernal->layout->show_screen_page(kernal);
    init_editor_cells(kernal);
}

static void cint(Kernal *kernal) {
    kernal_call_label(kernal, LABEL_INIT_DEVICES_AND_VIDEO, LABEL_INIT_EDITOR);
}

static void advance_entry(Kernal *kernal) {
    screen_advance(kernal);
    guest_return(kernal->guest);
}

static void next_line_entry(Kernal *kernal) {
    screen_next_line(kernal);
    guest_return(kernal->guest);
}

static void scroll_entry(Kernal *kernal) {
    scroll(kernal);
    kernal->cpu->x = kernal_read(kernal, CELL_ROW);
    guest_return(kernal->guest);
}

static void open_row_entry(Kernal *kernal) {
    screen_open_row(kernal, kernal_read(kernal, CELL_ROW));
    guest_return(kernal->guest);
}

/* The source is the row whose link is in A, and whose low byte is in CELL_TRANSFER_POINTER. */
static void copy_row_entry(Kernal *kernal) {
    unsigned source =
        address_in_page(kernal, kernal->cpu->a, kernal_read(kernal, CELL_TRANSFER_POINTER));
    kernal_write16(kernal, CELL_TRANSFER_POINTER, source);
    kernal_write16(kernal, CELL_END_ADDRESS, colour_address(kernal, source));
    copy_cells(kernal, source);
    kernal->cpu->y = guest6502_test(kernal->guest, 0xFF);
    kernal_return(kernal, 44);
}

static void point_at_row_entry(Kernal *kernal) {
    point_at_row(kernal, kernal->cpu->x);
    kernal_load_a(kernal, kernal_read(kernal, CELL_LINE + 1));
    guest_return(kernal->guest);
}

static void point_at_colours_entry(Kernal *kernal) {
    screen_point_at_colours(kernal);
    kernal_load_a(kernal, kernal_read(kernal, CELL_COLOUR_LINE + 1));
    guest_return(kernal->guest);
}

static void clear_row_start_entry(Kernal *kernal) {
    clear_cells(kernal, kernal->cpu->x, kernal->cpu->y);
    kernal->cpu->a = geometry(kernal)->blank_colour;
    kernal->cpu->y = guest6502_test(kernal->guest, 0xFF);
    guest_return(kernal->guest);
}

static void clear_row_entry(Kernal *kernal) {
    kernal->cpu->y = geometry(kernal)->columns - 1;
    clear_row_start_entry(kernal);
}

static void return_stored(Kernal *kernal) {
    kernal->cpu->y = kernal_read(kernal, CELL_COLUMN);
    kernal_load_a(kernal, kernal->cpu->x);
    guest_return(kernal->guest);
}

static void put_entry(Kernal *kernal) {
    screen_put(kernal, kernal->cpu->a, kernal->cpu->x);
    return_stored(kernal);
}

static void store_entry(Kernal *kernal) {
    screen_store(kernal, kernal_read(kernal, CELL_COLUMN), kernal->cpu->a, kernal->cpu->x);
    kernal_spend(kernal, 23);
    return_stored(kernal);
}

void kernal_install_screen(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_CINT, cint},
        {LABEL_INIT_EDITOR, init_editor},
        {LABEL_INIT_EDITOR_CELLS, init_editor_cells},
        {LABEL_INIT_VIDEO_AND_HOME, init_video_and_home},
        {LABEL_INIT_DEVICES_AND_VIDEO, init_devices_and_video},
        {LABEL_INIT_VIDEO, init_video},
        {LABEL_SCREEN, screen_size},
        {LABEL_PLOT, plot},
        {LABEL_SET_CURSOR, set_cursor},
        {LABEL_GET_CURSOR, get_cursor},
        {LABEL_CLEAR_SCREEN, clear_screen_entry},
        {LABEL_HOME, home_entry},
        {LABEL_LOCATE_CURSOR, locate_cursor_entry},
        {LABEL_ADVANCE_CURSOR, advance_entry},
        {LABEL_NEXT_LINE, next_line_entry},
        {LABEL_SCROLL, scroll_entry},
        {LABEL_OPEN_ROW, open_row_entry},
        {LABEL_COPY_ROW, copy_row_entry},
        {LABEL_POINT_AT_ROW, point_at_row_entry},
        {LABEL_POINT_AT_COLOURS, point_at_colours_entry},
        {LABEL_CLEAR_ROW, clear_row_entry},
        {LABEL_CLEAR_ROW_START, clear_row_start_entry},
        {LABEL_PUT_AT_CURSOR, put_entry},
        {LABEL_STORE_AT_CURSOR, store_entry},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
    for (unsigned row = 0; row < geometry(kernal)->rows; row++) {
        kernal_place_byte(kernal, kernal_address(kernal, LABEL_ROW_ADDRESSES) + row,
                          row * geometry(kernal)->columns);
    }
}
