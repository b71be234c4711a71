/* PRINT, WRITE and ZONE. */
#include "basic/dialects/locomotive/io/parts.h"
#include "basic/numbers/locomotive_text.h"

enum { ITEM_TIME = 110, CYCLES_PER_COUNTED_CHARACTER = 48 };

/* The accumulator's number as text in the number buffer, with a space behind it. */
static BasicString spell_number(Basic *basic) {
    char text[NUMBER_TEXT_SIZE];
    size_t length = locomotive_print(loco_numeric(basic), text, &basic->work);
    text[length++] = ' ';
    basic_write_bytes(basic, loco_cell(basic, CELL_NUMBER_BUFFER), text, length);
    return (BasicString){loco_cell(basic, CELL_NUMBER_BUFFER), (uint8_t)length};
}

static void print_next(Basic *basic) {
    loco_spend(basic, ITEM_TIME);
    if (loco_at_end(basic)) {
        basic_return(basic);
    } else if (basic_accept(basic, ';')) {
        basic_goto(basic, STEP_PRINT_NEXT);
    } else if (basic_accept(basic, ',')) {
        basic_call(basic, loco_measure_line, STEP_ZONE_MEASURED);
    } else if (basic_accept(basic, LOCO_TOKEN_SPC)) {
        loco_begin_form(basic, FORM_SPC);
    } else if (basic_accept(basic, LOCO_TOKEN_TAB)) {
        loco_begin_form(basic, FORM_TAB);
    } else if (basic_accept(basic, LOCO_TOKEN_USING)) {
        loco_begin_form(basic, FORM_USING);
    } else {
        basic_call(basic, basic_evaluate, STEP_PRINT_EVALUATED);
    }
}

/* At the start, and behind a value. */
static void print_on_or_end_line(Basic *basic) {
    if (loco_at_end(basic)) {
        loco_new_line(basic);
    } else {
        print_next(basic);
    }
}

static void print_evaluated(Basic *basic) {
    BasicString text =
        basic->value.type == BASIC_STRING ? basic_take_string(basic) : spell_number(basic);
    basic_push16(basic, text.address);
    basic_push8(basic, text.length);
    basic_call(basic, loco_measure_line, STEP_PRINT_MEASURED);
}

/* Whether so many characters fit on the line that has just been measured. An empty one takes any
 * number. */
static bool fits(Basic *basic, unsigned length) {
    const Z80 *cpu = loco_cpu(basic);
    return cpu->h == 1 || cpu->d == NO_WIDTH || cpu->h + length <= cpu->d + 1U;
}

/* A value that does not fit gets a new line. It counts only as far as its first control code. */
static void print_measured(Basic *basic) {
    uint8_t length = basic_pop8(basic);
    BasicString text = {basic_pop16(basic), length};
    unsigned visible = 0;
    while (visible < length && basic_read(basic, text.address + visible) >= ' ') {
        visible++;
    }
    basic_spend(basic, visible * CYCLES_PER_COUNTED_CHARACTER);
    basic_push_return(basic, STEP_PRINT_WRITTEN);
    loco_push_writing(basic, text, WRITE_PLAIN);
    if (!fits(basic, visible)) {
        basic_push_return(basic, STEP_NEW_LINE);
    }
    basic_return(basic);
}

static void move_on(Basic *basic, bool new_line, unsigned spaces) {
    basic_push_return(basic, STEP_PRINT_NEXT);
    loco_push_spaces(basic, (uint8_t)spaces);
    if (new_line) {
        basic_push_return(basic, STEP_NEW_LINE);
    }
    basic_return(basic);
}

/* A zone is used only if all of it fits. */
static void zone_measured(Basic *basic) {
    unsigned zone = MAX(loco_get(basic, CELL_ZONE), 1U);
    unsigned spaces = zone - (uint8_t)(loco_cpu(basic)->h - 1) % zone;
    bool room = fits(basic, spaces + zone);
    move_on(basic, !room, room ? spaces : 0);
}

static void measure_for_move(Basic *basic) {
    basic_push16(basic, (unsigned)MAX((int16_t)loco_argument(basic, 0), 0));
    basic_call(basic, loco_measure_line, loco_form_data(basic));
}

/* SPC and TAB count round the line's width, or else round 256. */
static unsigned period(Basic *basic) {
    uint8_t width = loco_cpu(basic)->d;
    return width == NO_WIDTH || width == 0 ? UINT8_MAX + 1 : width;
}

static void spc_measured(Basic *basic) {
    unsigned count = basic_pop16(basic);
    move_on(basic, false, count % period(basic));
}

static void tab_measured(Basic *basic) {
    const Z80 *cpu = loco_cpu(basic);
    unsigned column = basic_pop16(basic);
    column = (uint8_t)((MAX(column, 1) - 1) % period(basic) + 1);
    bool passed = column < cpu->h;
    move_on(basic, passed, column - (passed ? 1 : cpu->h));
}

static void set_zone(Basic *basic) {
    loco_set(basic, CELL_ZONE, loco_argument(basic, 0));
    basic_return(basic);
}

static void write_value(Basic *basic) {
    loco_spend(basic, ITEM_TIME);
    basic_call(basic, basic_evaluate, STEP_WRITE_EVALUATED);
}

static void write_values(Basic *basic) {
    basic_goto(basic, loco_at_end(basic) ? STEP_NEW_LINE : STEP_WRITE_VALUE);
}

static void write_evaluated(Basic *basic) {
    basic_push_return(basic, STEP_WRITE_WRITTEN);
    if (basic->value.type == BASIC_STRING) {
        loco_push_character(basic, '"');
        loco_push_writing(basic, basic_take_string(basic), WRITE_PLAIN);
        loco_put_character(basic, '"');
    } else {
        char text[NUMBER_TEXT_SIZE];
        locomotive_print_in_full(loco_numeric(basic), text, &basic->work);
        loco_write_text(basic, text);
    }
}

void loco_take_separator(Basic *basic) {
    if (!basic_accept(basic, ';')) {
        basic_expect(basic, ',');
    }
}

static void write_written(Basic *basic) {
    if (loco_at_end(basic)) {
        loco_new_line(basic);
        return;
    }
    loco_take_separator(basic);
    basic_push_return(basic, STEP_WRITE_VALUE);
    loco_put_character(basic, ',');
}

void loco_install_printing(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_PRINT, "#", loco_on_stream, FORM_PRINT},
        {FORM_PRINT, NULL, print_on_or_end_line, 0},
        {FORM_SPC, "(i)", measure_for_move, STEP_SPC_MEASURED},
        {FORM_TAB, "(i)", measure_for_move, STEP_TAB_MEASURED},
        {LOCO_TOKEN_ZONE, "n", set_zone, 0},
        {LOCO_TOKEN_WRITE, "#", loco_on_stream, FORM_WRITE},
        {FORM_WRITE, NULL, write_values, 0},
    };
    static const BasicStep steps[] = {
        {STEP_PRINT_NEXT, print_next, false},
        {STEP_PRINT_EVALUATED, print_evaluated, false},
        {STEP_PRINT_MEASURED, print_measured, false},
        {STEP_PRINT_WRITTEN, print_on_or_end_line, false},
        {STEP_ZONE_MEASURED, zone_measured, false},
        {STEP_SPC_MEASURED, spc_measured, false},
        {STEP_TAB_MEASURED, tab_measured, false},
        {STEP_WRITE_VALUE, write_value, false},
        {STEP_WRITE_EVALUATED, write_evaluated, false},
        {STEP_WRITE_WRITTEN, write_written, false},
    };
    INSTALL_PART(basic, forms, steps);
}
