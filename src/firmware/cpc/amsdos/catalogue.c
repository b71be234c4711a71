/* CAT, which sorts the files and shows their sizes, and |DIR, which shows them as they come. */
#include "firmware/cpc/amsdos/directory.h"
#include "firmware/cpc/amsdos/entries.h"
#include "media/amsdos.h"

enum {
    STEP_TITLE = DISC_CATALOGUE_STEPS,
    STEP_END,
    STEP_GATHER,
    STEP_FILE_SOUGHT,
    STEP_WINDOW_KNOWN,
    STEP_SHOW_CELL,
    STEP_CELL_SHOWN,
    STEP_MEASURE,
    STEP_LIST,
    STEP_NAME_SOUGHT,
    STEP_SHOW_NAME,
    STEP_NAME_SHOWN,
    STEP_SHOW_FREE,
};

/* CAT leaves its list in the caller's buffer, where programs look for it. */
enum { ITEM_IN_USE = 0, ITEM_NAME = 1, ITEM_KILOBYTES = 12, ITEM_SIZE = 14 };
enum { MOST_ITEMS = STREAM_BUFFER_SIZE / ITEM_SIZE };
enum { GAP = 3, CAT_COLUMN = 17 + GAP, DIR_COLUMN = 12 + GAP };
enum { CLEAR_TIME = 14000, SORT_TIME = 900, COUNT_TIME = 5000 };

static void say(CpcOs *os, DiscMessage message, unsigned value, uint16_t resume) {
    disc_say(os, message, os_read(os, work(os, WORK_DRIVE)), value, resume);
}

/* Shows the title, and goes on at `resume`. */
static void begin(CpcOs *os, GuestString pattern, uint16_t resume) {
    if (!name_parse(os, pattern, NAME_PATTERN_OR_ALL, work(os, WORK_NAME))) {
        disc_fail_saying(os, MESSAGE_BAD_COMMAND, 0);
        return;
    }
    os_push(os, resume);
    directory_select(os, os_read(os, work(os, WORK_NAME + FCB_DRIVE)), STEP_TITLE);
}

static void title(CpcOs *os) {
    uint16_t resume = os_pop(os);
    say(os, MESSAGE_TITLE, os_read(os, work(os, WORK_NAME + FCB_ENTRY + ENTRY_USER)), resume);
}

static void show_free(CpcOs *os) {
    os->cpu->de = (uint16_t)directory_free_kilobytes(os);
    os_spend(os, COUNT_TIME);
    say(os, MESSAGE_FREE, os->cpu->de, STEP_END);
}

/* The original clears the carry, whatever its manual says. */
static void end(CpcOs *os) {
    disc_answer(os, 3, Z80_PARITY);
}

/* After TXT GET WINDOW. */
static uint8_t columns_in_window(const CpcOs *os, unsigned column_width) {
    unsigned width = (uint8_t)(os->cpu->d - os->cpu->h) + 1U;
    return (uint8_t)MAX((width + GAP) / column_width, 1);
}

/* CAT. IX is the buffer. */

static unsigned item(const CpcOs *os, unsigned index) {
    return os->cpu->ix + index * ITEM_SIZE;
}

static unsigned item_count(CpcOs *os) {
    unsigned count = 0;
    while (count < MOST_ITEMS && os_read_ram(os, item(os, count) + ITEM_IN_USE)) {
        count++;
    }
    return count;
}

static int compare_names(CpcOs *os, unsigned one, unsigned other) {
    int difference = 0;
    for (unsigned i = 0; i < AMSDOS_NAME_SIZE && difference == 0; i++) {
        difference =
            (os_read_ram(os, one + i) & ~ENTRY_FLAG) - (os_read_ram(os, other + i) & ~ENTRY_FLAG);
    }
    return difference;
}

static void add_entry(CpcOs *os, unsigned entry) {
    unsigned count = item_count(os);
    unsigned index = 0;
    int order = 1;
    while (index < count &&
           (order = compare_names(os, entry + ENTRY_NAME, item(os, index) + ITEM_NAME)) > 0) {
        index++;
    }
    unsigned size = item(os, index) + ITEM_KILOBYTES;
    unsigned kilobytes = directory_entry_kilobytes(os, entry);
    if (order == 0) {
        os_write16(os, size, kilobytes + os_read_ram16(os, size));
    } else if (count < MOST_ITEMS) {
        for (unsigned later = count; later > index; later--) {
            disc_copy(os, item(os, later), item(os, later - 1), ITEM_SIZE);
        }
        os_write(os, item(os, index) + ITEM_IN_USE, DISC_TRUE);
        disc_copy(os, item(os, index) + ITEM_NAME, entry + ENTRY_NAME, AMSDOS_NAME_SIZE);
        os_write16(os, size, kilobytes);
    }
    os_spend(os, SORT_TIME);
}

static void catalog(CpcOs *os) {
    disc_begin_command(os);
    os->cpu->ix = os->cpu->de;
    os_fill(os, os->cpu->ix, 0, STREAM_BUFFER_SIZE);
    os_spend(os, CLEAR_TIME);
    begin(os, (GuestString){0}, STEP_GATHER);
}

static void gather(CpcOs *os) {
    directory_find_first(os, work(os, WORK_NAME), STEP_FILE_SOUGHT);
}

static void file_sought(CpcOs *os) {
    if (!os_flag(os, Z80_CARRY)) {
        disc_call_entry(os, TXT_GET_WINDOW, STEP_WINDOW_KNOWN);
        return;
    }
    if (!directory_entry_is(os, os->cpu->hl, ENTRY_HIDDEN)) {
        add_entry(os, os->cpu->hl);
    }
    directory_find_next(os, STEP_FILE_SOUGHT);
}

/* The names run down the columns. B is the number of rows and C that of the items; D is the row
 * and E the item to show. */
static void show_cell(CpcOs *os) {
    if (os->cpu->d < os->cpu->b) {
        say(os, MESSAGE_NAME_AND_SIZE, item(os, os->cpu->e) + ITEM_NAME, STEP_CELL_SHOWN);
    } else {
        show_free(os);
    }
}

static void window_known(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned columns = columns_in_window(os, CAT_COLUMN);
    cpu->c = (uint8_t)item_count(os);
    cpu->b = (uint8_t)((cpu->c + columns - 1) / columns);
    cpu->de = 0;
    say(os, MESSAGE_NEW_LINE, 0, STEP_SHOW_CELL);
}

static void cell_shown(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (cpu->e + cpu->b < cpu->c) {
        cpu->e = (uint8_t)(cpu->e + cpu->b);
        say(os, MESSAGE_GAP, 0, STEP_SHOW_CELL);
    } else {
        cpu->e = ++cpu->d;
        say(os, MESSAGE_NEW_LINE, 0, STEP_SHOW_CELL);
    }
}

/* |DIR. The stack holds the number of columns, and above that how many of them are filled. */

static void dir(CpcOs *os) {
    disc_begin_command(os);
    if (os->cpu->a > 1) {
        disc_fail_saying(os, MESSAGE_BAD_COMMAND, 0);
    } else {
        begin(os, os->cpu->a ? command_string(os, 0) : (GuestString){0}, STEP_MEASURE);
    }
}

static void measure(CpcOs *os) {
    os_push(os, STEP_LIST);
    say(os, MESSAGE_NEW_LINE, 0, os_vector(os->model, TXT_GET_WINDOW));
}

static void list(CpcOs *os) {
    os_push(os, columns_in_window(os, DIR_COLUMN));
    os_write(os, work(os, WORK_NAME + NAME_EXTENT), 0);
    directory_find_first(os, work(os, WORK_NAME), STEP_NAME_SOUGHT);
}

static uint16_t filled_columns(const CpcOs *os) {
    return (uint16_t)(os->cpu->sp + 1);
}

static void name_shown(CpcOs *os) {
    if (os_read(os, filled_columns(os)) == os_read(os, os->cpu->sp)) {
        os_write(os, filled_columns(os), 0);
        say(os, MESSAGE_NEW_LINE, 0, STEP_NAME_SHOWN);
    } else {
        directory_find_next(os, STEP_NAME_SOUGHT);
    }
}

static void show_name(CpcOs *os) {
    os_write(os, filled_columns(os), os_read(os, filled_columns(os)) + 1U);
    say(os, MESSAGE_NAME, os->cpu->hl + ENTRY_NAME, STEP_NAME_SHOWN);
}

static void name_sought(CpcOs *os) {
    bool line_is_begun = os_read(os, filled_columns(os)) > 0;
    if (!os_flag(os, Z80_CARRY)) {
        os_pop(os);
        if (line_is_begun) {
            say(os, MESSAGE_NEW_LINE, 0, STEP_SHOW_FREE);
        } else {
            show_free(os);
        }
    } else if (directory_entry_is(os, os->cpu->hl, ENTRY_HIDDEN)) {
        directory_find_next(os, STEP_NAME_SOUGHT);
    } else if (line_is_begun) {
        say(os, MESSAGE_GAP, 0, STEP_SHOW_NAME);
    } else {
        show_name(os);
    }
}

void disc_install_catalogue(CpcOs *os) {
    static const OsRow rows[] = {
        {DISC_CATALOG, catalog},
        {BAR_DIR, dir},
        {STEP_TITLE, title},
        {STEP_END, end},
        {STEP_GATHER, gather},
        {STEP_FILE_SOUGHT, file_sought},
        {STEP_WINDOW_KNOWN, window_known},
        {STEP_SHOW_CELL, show_cell},
        {STEP_CELL_SHOWN, cell_shown},
        {STEP_MEASURE, measure},
        {STEP_LIST, list},
        {STEP_NAME_SOUGHT, name_sought},
        {STEP_SHOW_NAME, show_name},
        {STEP_NAME_SHOWN, name_shown},
        {STEP_SHOW_FREE, show_free},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
