/* Output: characters, strings and numbers, and the statements PRINT, PRINT# and CMD. */
#include "basic/dialects/cbm/routines.h"
#include "basic/expression.h"
#include "basic/numbers/cbm_float.h"
#include "basic/strings.h"

enum { LINE_FEED = 0x0A };

void cbm_print_a(Basic *basic) {
    basic_spend(basic, 28);
    basic_call_address(basic, CALL_CHROUT, STEP_CHARACTER_WRITTEN);
}

static void check_written_character(Basic *basic) {
    if (cbm_flag(basic, M6502_CARRY)) {
        cbm_raise_kernal_error(basic);
        return;
    }
    basic_spend(basic, 10);
    guest6502_test(basic->guest, cbm_cpu(basic)->a);
    basic_return(basic);
}

void cbm_print_character(Basic *basic, uint8_t character, unsigned resume) {
    cbm_cpu(basic)->a = character;
    basic_call(basic, cbm_print_a, resume);
}

void cbm_print_line_end(Basic *basic) {
    cbm_print_character(basic, CBM_RETURN_KEY, STEP_RETURN_PRINTED);
}

/* File numbers from 128 up get a line feed as well. */
static void finish_line_end(Basic *basic) {
    basic_spend(basic, 16);
    if (basic_read(basic, ZP_CHANNEL) & CBM_FLAG_SET) {
        cbm_print_character(basic, LINE_FEED, STEP_RETURN);
    } else {
        basic_return(basic);
    }
}

void cbm_print_gap(Basic *basic) {
    basic_spend(basic, 12);
    cbm_cpu(basic)->a = basic_read(basic, ZP_CHANNEL) == 0 ? CBM_CURSOR_RIGHT : ' ';
    cbm_print_a(basic);
}

/* X counts the characters that are left, and Y those printed. */
static void print_remaining_characters(Basic *basic) {
    M6502 *cpu = cbm_cpu(basic);
    basic_spend(basic, 16);
    if (guest6502_test(basic->guest, cpu->x) == 0) {
        basic_return(basic);
        return;
    }
    cpu->x--;
    uint8_t character = basic_read(basic, (unsigned)basic_read16(basic, ZP_POINTER) + cpu->y++);
    cbm_print_character(basic, character, STEP_STRING_CHARACTER_PRINTED);
}

void cbm_print_characters(Basic *basic) {
    cbm_set_xy(basic, cbm_cpu(basic)->a);
    print_remaining_characters(basic);
}

void cbm_print_string(Basic *basic) {
    cbm_cpu(basic)->a = cbm_release_string(basic, basic->value.string).length;
    cbm_print_characters(basic);
}

/* The text ends at a zero or a quote. */
static void print_text_at(Basic *basic, uint16_t address) {
    cbm_deliver_text(basic, address, '"', '"');
    cbm_print_string(basic);
}

void cbm_print_text_at_ay(Basic *basic) {
    print_text_at(basic, cbm_ay(basic));
}

void cbm_print_text(Basic *basic, uint16_t address, unsigned resume) {
    basic_push_return(basic, resume);
    print_text_at(basic, address);
}

static void print_number(Basic *basic, bool with_sign) {
    char text[NUMBER_TEXT_SIZE];
    size_t size = cbm_float_print(basic->value.number, text, &basic->work) + 1;
    size_t start = with_sign ? 0 : 1;
    basic_write_bytes(basic, RAM_NUMBER_TEXT, text + start, size - start);
    print_text_at(basic, RAM_NUMBER_TEXT);
}

void cbm_print_integer(Basic *basic, uint16_t integer) {
    basic_set_integer(basic, integer);
    print_number(basic, false);
}

void cbm_print_in_line(Basic *basic) {
    cbm_print_text(basic, cbm_rom(basic, ROM_IN_TEXT), STEP_IN_PRINTED);
}

static void print_line_number(Basic *basic) {
    cbm_print_integer(basic, basic_read16(basic, ZP_LINE));
}

static void ask_for_column(Basic *basic, unsigned resume) {
    basic_spend(basic, 25);
    cbm_set_carry(basic, true);
    basic_call_address(basic, CALL_PLOT, resume);
}

/* Local while the count of SPC or TAB is read: what to take off it. */
static void read_space_count(Basic *basic, uint8_t column) {
    basic_advance(basic);
    basic_push8(basic, column);
    basic_call(basic, cbm_evaluate_byte, STEP_SPACE_COUNT_READ);
}

/* The line stays open if the list ends after a separator, SPC or TAB. */
static void print_items(Basic *basic) {
    for (unsigned count = 0; count < UINT8_MAX && basic_accept(basic, ';'); count++) {
        basic_spend(basic, 25);
    }
    uint8_t first = basic_current(basic);
    basic_spend(basic, 22);
    if (basic_ends_statement(first)) {
        basic_return(basic);
    } else if (first == ',') {
        ask_for_column(basic, STEP_ZONE_COLUMN_READ);
    } else if (first == CBM_TOKEN_TAB) {
        ask_for_column(basic, STEP_TAB_COLUMN_READ);
    } else if (first == CBM_TOKEN_SPC) {
        basic_spend(basic, 45);
        read_space_count(basic, 0);
    } else {
        basic_call(basic, basic_evaluate, STEP_ITEM_READ);
    }
}

void cbm_print_statement(Basic *basic) {
    if (basic_at_statement_end(basic)) {
        cbm_print_line_end(basic);
    } else {
        print_items(basic);
    }
}

static void print_item(Basic *basic) {
    basic_spend(basic, 40);
    if (basic->value.type == BASIC_STRING) {
        basic_call(basic, cbm_print_string, STEP_ITEM_PRINTED);
    } else {
        basic_push_return(basic, STEP_NUMBER_PRINTED);
        print_number(basic, true);
    }
}

static void print_gap_after_number(Basic *basic) {
    basic_call(basic, cbm_print_gap, STEP_ITEM_PRINTED);
}

/* The cursor is on the comma or the closing bracket. Local: how many gaps are left. */
static void print_gaps(Basic *basic, unsigned count) {
    basic_spend(basic, 10);
    if (count == 0) {
        basic_advance(basic);
        print_items(basic);
    } else {
        basic_push8(basic, count - 1);
        basic_call(basic, cbm_print_gap, STEP_SPACE_PRINTED);
    }
}

static void print_remaining_gaps(Basic *basic) {
    print_gaps(basic, basic_pop8(basic));
}

/* The column is the screen's, also when printing to a file. */
static void move_to_next_zone(Basic *basic) {
    unsigned zone = cbm_of(basic)->layout->print_zone;
    print_gaps(basic, zone - cbm_cpu(basic)->y % zone);
}

static void read_tab_position(Basic *basic) {
    read_space_count(basic, cbm_cpu(basic)->y);
}

static void print_spaces(Basic *basic) {
    unsigned column = basic_pop8(basic);
    unsigned wanted = cbm_cpu(basic)->x;
    if (basic_current(basic) != ')') {
        basic_fail(basic, CBM_SYNTAX);
        return;
    }
    print_gaps(basic, wanted > column ? wanted - column : 0);
}

void cbm_cmd_statement(Basic *basic) {
    basic_call(basic, cbm_evaluate_byte, STEP_CMD_FILE_READ);
}

static void select_output(Basic *basic) {
    if (!basic_at_statement_end(basic)) {
        basic_expect(basic, ',');
    }
    basic_write(basic, ZP_CHANNEL, cbm_cpu(basic)->x);
    basic_push_return(basic, STEP_CMD_FILE_SELECTED);
    cbm_call_kernal(basic, CALL_CHKOUT);
}

void cbm_print_file_statement(Basic *basic) {
    basic_call(basic, cbm_cmd_statement, STEP_CLOSE_CHANNEL);
}

void cbm_install_printing(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_CHARACTER_WRITTEN, check_written_character, false},
        {STEP_RETURN_PRINTED, finish_line_end, false},
        {STEP_STRING_CHARACTER_PRINTED, print_remaining_characters, false},
        {STEP_IN_PRINTED, print_line_number, false},
        {STEP_ITEM_READ, print_item, false},
        {STEP_NUMBER_PRINTED, print_gap_after_number, false},
        {STEP_ITEM_PRINTED, cbm_print_statement, false},
        {STEP_ZONE_COLUMN_READ, move_to_next_zone, false},
        {STEP_TAB_COLUMN_READ, read_tab_position, false},
        {STEP_SPACE_COUNT_READ, print_spaces, false},
        {STEP_SPACE_PRINTED, print_remaining_gaps, false},
        {STEP_CMD_FILE_READ, select_output, false},
        {STEP_CMD_FILE_SELECTED, cbm_print_statement, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
