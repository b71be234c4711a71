/* The ten streams: which is selected, writing characters, and where on its line each stands. */
#include "basic/dialects/locomotive/io/parts.h"

enum { FIRST_COLUMN = 1, SHOW_NEXT_CODE = 1 };
enum {
    SELECT_TIME = 35,
    CHARACTER_TIME = 60,
    MEASURE_TIME = 40,
    COLUMN_TIME = 65,
    SPACE_TIME = 50
};

static void select_stream(Basic *basic, uint8_t stream) {
    loco_spend(basic, SELECT_TIME);
    loco_set(basic, CELL_OUTPUT_STREAM, stream);
    loco_set(basic, CELL_INPUT_STREAM, stream);
    if (stream < LOCO_PRINTER_STREAM) {
        loco_cpu(basic)->a = stream;
        loco_jump_to_entry(basic, TXT_STR_SELECT);
    } else {
        basic_return(basic);
    }
}

static void restore_stream(Basic *basic) {
    select_stream(basic, basic_pop8(basic));
}

void loco_push_stream(Basic *basic, uint8_t stream) {
    basic_push8(basic, stream);
    basic_push_return(basic, STEP_RESTORE_STREAM);
}

void loco_on_stream(Basic *basic) {
    loco_push_stream(basic, loco_get(basic, CELL_OUTPUT_STREAM));
    loco_push_form(basic, loco_form_data(basic));
    select_stream(basic, (uint8_t)loco_argument(basic, 0));
}

void loco_on_window(Basic *basic) {
    if (loco_argument(basic, 0) >= LOCO_PRINTER_STREAM) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    loco_on_stream(basic);
}

void loco_stream_function(Basic *basic) {
    basic_expect(basic, '(');
    basic_expect(basic, '#');
    loco_begin_form(basic, loco_form_data(basic));
}

/* Characters. */

/* Control codes take no room, and the count stops at 255. */
static void advance_column(Basic *basic, LocoCell cell, uint8_t character) {
    loco_spend(basic, COLUMN_TIME);
    if (character == '\r') {
        loco_set(basic, cell, FIRST_COLUMN);
    } else if (character >= ' ') {
        loco_set(basic, cell, MIN(loco_get(basic, cell) + 1U, UINT8_MAX));
    }
}

void loco_push_character(Basic *basic, uint8_t character) {
    basic_push8(basic, character);
    basic_push_return(basic, STEP_PUT_CHARACTER);
}

static void put_pushed_character(Basic *basic) {
    loco_put_character(basic, basic_pop8(basic));
}

static void try_printer(Basic *basic) {
    loco_cpu(basic)->a = *basic_top(basic, 1);
    loco_call_entry(basic, MC_PRINT_CHAR, STEP_PRINTER_TRIED);
}

static void printer_tried(Basic *basic) {
    if (loco_carry(basic)) {
        advance_column(basic, CELL_PRINTER_COLUMN, basic_pop8(basic));
        basic_return(basic);
    } else {
        basic_call(basic, loco_poll_break, STEP_PRINTER_RETRY);
    }
}

static void put_on_printer(Basic *basic, uint8_t character) {
    uint8_t width = loco_get(basic, CELL_WIDTH);
    if (character >= ' ' && loco_get(basic, CELL_PRINTER_COLUMN) > width) {
        loco_push_character(basic, character);
        basic_goto(basic, STEP_NEW_LINE);
    } else {
        basic_push8(basic, character);
        try_printer(basic);
    }
}

static void file_written(Basic *basic) {
    if (!loco_carry(basic) && !loco_fail_if_broken(basic)) {
        basic_fail(basic, LOCO_FILE_NOT_OPEN);
    }
    basic_return(basic);
}

void loco_put_character(Basic *basic, uint8_t character) {
    uint8_t stream = loco_get(basic, CELL_OUTPUT_STREAM);
    loco_spend(basic, CHARACTER_TIME);
    loco_cpu(basic)->a = character;
    if (stream < LOCO_PRINTER_STREAM) {
        loco_jump_to_entry(basic, TXT_OUTPUT);
    } else if (stream == LOCO_PRINTER_STREAM) {
        put_on_printer(basic, character);
    } else {
        advance_column(basic, CELL_FILE_COLUMN, character);
        loco_call_entry(basic, CAS_OUT_CHAR, STEP_FILE_WRITTEN);
    }
}

void loco_new_line(Basic *basic) {
    loco_push_character(basic, '\n');
    loco_put_character(basic, '\r');
}

static void put_listed_character(Basic *basic, uint8_t character) {
    bool on_screen = loco_get(basic, CELL_OUTPUT_STREAM) < LOCO_PRINTER_STREAM;
    if (on_screen && character < ' ') {
        loco_push_character(basic, character);
        character = SHOW_NEXT_CODE;
    } else if (character == '\n') {
        loco_push_character(basic, '\r');
    }
    loco_put_character(basic, character);
}

void loco_push_writing(Basic *basic, BasicString string, LocoWriting writing) {
    if (string.length > 0) {
        basic_push16(basic, string.address);
        basic_push8(basic, string.length);
        basic_push8(basic, writing);
        basic_push_return(basic, STEP_WRITE_NEXT);
    }
}

static void write_next(Basic *basic) {
    LocoWriting writing = basic_pop8(basic);
    uint8_t length = basic_pop8(basic);
    uint16_t address = basic_pop16(basic);
    basic_flush_stack(basic); /* where the characters may lie */
    uint8_t character = basic_read(basic, address);
    loco_push_writing(basic, (BasicString){address + 1, length - 1}, writing);
    if (writing == WRITE_LISTING) {
        put_listed_character(basic, character);
    } else if (writing == WRITE_MESSAGE && character == '\n') {
        loco_new_line(basic);
    } else {
        loco_put_character(basic, character);
    }
}

void loco_write_string(Basic *basic, BasicString string) {
    loco_push_writing(basic, string, WRITE_MESSAGE);
    basic_return(basic);
}

void loco_push_spaces(Basic *basic, uint8_t count) {
    if (count > 0) {
        basic_push8(basic, count);
        basic_push_return(basic, STEP_NEXT_SPACE);
    }
}

static void next_space(Basic *basic) {
    loco_spend(basic, SPACE_TIME);
    loco_push_spaces(basic, basic_pop8(basic) - 1);
    loco_put_character(basic, ' ');
}

/* Positions. */

void loco_measure_line(Basic *basic) {
    uint8_t stream = loco_get(basic, CELL_OUTPUT_STREAM);
    bool printer = stream == LOCO_PRINTER_STREAM;
    loco_spend(basic, MEASURE_TIME);
    if (stream < LOCO_PRINTER_STREAM) {
        loco_call_entry(basic, TXT_GET_CURSOR, STEP_CURSOR_READ);
        return;
    }
    loco_cpu(basic)->h = loco_get(basic, printer ? CELL_PRINTER_COLUMN : CELL_FILE_COLUMN);
    loco_cpu(basic)->d = printer ? loco_get(basic, CELL_WIDTH) : NO_WIDTH;
    basic_return(basic);
}

/* The cursor may stand outside its window until the next character comes. */
static void cursor_read(Basic *basic) {
    loco_call_entry(basic, TXT_VALIDATE, STEP_CURSOR_VALIDATED);
}

static void cursor_validated(Basic *basic) {
    basic_push16(basic, loco_cpu(basic)->hl);
    loco_call_entry(basic, TXT_GET_WINDOW, STEP_WINDOW_READ);
}

static void window_read(Basic *basic) {
    Z80 *cpu = loco_cpu(basic);
    cpu->d = (uint8_t)(cpu->d - cpu->h + 1);
    cpu->hl = basic_pop16(basic);
    basic_return(basic);
}

/* The form's data says whether it is the row that is wanted. */
static void measure_position(Basic *basic) {
    basic_push8(basic, loco_form_data(basic));
    basic_call(basic, loco_measure_line, STEP_POS_MEASURED);
}

static void position_measured(Basic *basic) {
    loco_set_integer(basic, basic_pop8(basic) ? loco_cpu(basic)->l : loco_cpu(basic)->h);
    basic_return(basic);
}

static void set_width(Basic *basic) {
    loco_set(basic, CELL_WIDTH, loco_argument(basic, 0));
    basic_return(basic);
}

void loco_reset_console(Basic *basic) {
    basic_push_return(basic, STEP_CONSOLE_SELECTED);
    loco_push_call(basic, (LocoCall){TXT_VDU_ENABLE, .a = 0});
    loco_push_call(basic, (LocoCall){TXT_SET_BACK, .a = 0});
    loco_push_call(basic, (LocoCall){TXT_SET_GRAPHIC, .a = 0});
    select_stream(basic, 0);
}

static void console_selected(Basic *basic) {
    basic_call(basic, loco_measure_line, STEP_CONSOLE_MEASURED);
}

static void console_measured(Basic *basic) {
    if (loco_cpu(basic)->h == FIRST_COLUMN) {
        basic_return(basic);
    } else {
        loco_new_line(basic);
    }
}

void loco_start_io(Basic *basic) {
    enum { FIRST_WIDTH = 132, FIRST_SYMBOL = 240 };
    loco_set(basic, CELL_WIDTH, FIRST_WIDTH);
    loco_set(basic, CELL_PRINTER_COLUMN, FIRST_COLUMN);
    loco_set(basic, CELL_FILE_COLUMN, FIRST_COLUMN);
    loco_set(basic, CELL_FILE_BUFFER_STATE, 0);
    loco_reserve_symbols(basic, FIRST_SYMBOL);
}

void loco_install_streams(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_WIDTH, "n", set_width, 0},
        {LOCO_FUNCTION_POS, NULL, loco_stream_function, FORM_POS},
        {FORM_POS, "10)", loco_on_stream, FORM_MEASURE_COLUMN},
        {FORM_MEASURE_COLUMN, NULL, measure_position, false},
        {LOCO_FUNCTION_VPOS, NULL, loco_stream_function, FORM_VPOS},
        {FORM_VPOS, "8)", loco_on_stream, FORM_MEASURE_ROW},
        {FORM_MEASURE_ROW, NULL, measure_position, true},
    };
    static const BasicStep steps[] = {
        {STEP_RESTORE_STREAM, restore_stream, false},
        {STEP_PUT_CHARACTER, put_pushed_character, false},
        {STEP_PRINTER_TRIED, printer_tried, false},
        {STEP_PRINTER_RETRY, try_printer, false},
        {STEP_FILE_WRITTEN, file_written, false},
        {STEP_WRITE_NEXT, write_next, false},
        {STEP_NEXT_SPACE, next_space, false},
        {STEP_NEW_LINE, loco_new_line, false},
        {STEP_CURSOR_READ, cursor_read, false},
        {STEP_CURSOR_VALIDATED, cursor_validated, false},
        {STEP_WINDOW_READ, window_read, false},
        {STEP_CONSOLE_SELECTED, console_selected, false},
        {STEP_CONSOLE_MEASURED, console_measured, false},
        {STEP_POS_MEASURED, position_measured, false},
    };
    INSTALL_PART(basic, forms, steps);
}
