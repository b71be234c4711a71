/* The graphics statements and functions. */
#include "basic/dialects/locomotive/io/parts.h"

static void load_pair(Basic *basic) {
    loco_cpu(basic)->de = loco_argument(basic, 0);
    loco_cpu(basic)->hl = loco_argument(basic, 1);
}

static LocoCall call_with_pair(Basic *basic, OsEntry entry, unsigned first) {
    return (LocoCall){entry, .de = loco_argument(basic, first),
                      .hl = loco_argument(basic, first + 1)};
}

/* MOVE, PLOT and DRAW, which may go on with a pen and a way of writing. */
static void go_to_point(Basic *basic) {
    if (basic_current(basic) == ',') {
        loco_push_call(basic, call_with_pair(basic, (OsEntry)loco_form_data(basic), 0));
        loco_begin_form(basic, FORM_POINT_PEN);
    } else {
        load_pair(basic);
        loco_call_plainly(basic);
    }
}

static void test_point(Basic *basic) {
    load_pair(basic);
    basic_push_return(basic, STEP_RESULT_IN_A);
    loco_call_plainly(basic);
}

static void set_origin(Basic *basic) {
    loco_push_call(basic, call_with_pair(basic, GRA_SET_ORIGIN, 0));
    if (loco_given(basic, 2)) {
        loco_push_call(basic, call_with_pair(basic, GRA_WIN_WIDTH, 2));
        loco_push_call(basic, call_with_pair(basic, GRA_WIN_HEIGHT, 4));
    }
    basic_return(basic);
}

static void pen_or_paper(Basic *basic) {
    if (basic_accept(basic, LOCO_TOKEN_PAPER)) {
        loco_begin_form(basic, FORM_GRAPHICS_PAPER);
    } else {
        basic_expect(basic, LOCO_TOKEN_PEN);
        loco_begin_form(basic, FORM_GRAPHICS_PEN);
    }
}

/* The firmware works in all of the free memory. */
static void fill(Basic *basic) {
    enum { LEAST_ROOM = 29 };
    loco_collect_garbage(basic);
    Z80 *cpu = loco_cpu(basic);
    cpu->hl = loco_get16(basic, CELL_ARRAYS_END);
    cpu->de = (uint16_t)(loco_get16(basic, CELL_FREE_END) - cpu->hl);
    if (loco_get16(basic, CELL_FREE_END) < cpu->hl + LEAST_ROOM) {
        basic_fail(basic, LOCO_MEMORY_FULL);
    }
    loco_call_with_byte(basic);
}

/* The form's data says whether it is Y that is wanted. */
static void read_cursor(Basic *basic) {
    basic_push8(basic, loco_form_data(basic));
    loco_call_entry(basic, GRA_ASK_CURSOR, STEP_GRAPHICS_CURSOR_READ);
}

static void cursor_read(Basic *basic) {
    loco_set_integer(basic,
                     (int16_t)(basic_pop8(basic) ? loco_cpu(basic)->hl : loco_cpu(basic)->de));
    basic_return(basic);
}

void loco_install_graphics(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_MOVE, "i,i", go_to_point, GRA_MOVE_ABSOLUTE},
        {LOCO_TOKEN_MOVER, "i,i", go_to_point, GRA_MOVE_RELATIVE},
        {LOCO_TOKEN_PLOT, "i,i", go_to_point, GRA_PLOT_ABSOLUTE},
        {LOCO_TOKEN_PLOTR, "i,i", go_to_point, GRA_PLOT_RELATIVE},
        {LOCO_TOKEN_DRAW, "i,i", go_to_point, GRA_LINE_ABSOLUTE},
        {LOCO_TOKEN_DRAWR, "i,i", go_to_point, GRA_LINE_RELATIVE},
        {FORM_POINT_PEN, ",?16", loco_call_with_byte, GRA_SET_PEN | THEN(FORM_POINT_MODE)},
        {FORM_POINT_MODE, "[4", loco_call_with_byte, SCR_ACCESS},
        {LOCO_FUNCTION_TEST, "(i,i)", test_point, GRA_TEST_ABSOLUTE},
        {LOCO_FUNCTION_TESTR, "(i,i)", test_point, GRA_TEST_RELATIVE},
        {LOCO_FUNCTION_XPOS, NULL, read_cursor, false},
        {LOCO_FUNCTION_YPOS, NULL, read_cursor, true},
        {LOCO_TOKEN_ORIGIN, "i,i[i,i,i,i", set_origin, 0},
        {LOCO_TOKEN_CLG, "{16", loco_call_with_byte, GRA_SET_PAPER | THEN(FORM_CLEAR_GRAPHICS)},
        {FORM_CLEAR_GRAPHICS, NULL, loco_call_plainly, GRA_CLEAR_WINDOW},
        {LOCO_TOKEN_GRAPHICS, NULL, pen_or_paper, 0},
        {FORM_GRAPHICS_PEN, "?16", loco_call_with_byte,
         GRA_SET_PEN | THEN(FORM_GRAPHICS_BACKGROUND)},
        {FORM_GRAPHICS_BACKGROUND, "[2", loco_call_with_byte, GRA_SET_BACK},
        {FORM_GRAPHICS_PAPER, "16", loco_call_with_byte, GRA_SET_PAPER},
        {LOCO_TOKEN_MASK, "?b", loco_call_with_byte, GRA_SET_LINE_MASK | THEN(FORM_FIRST_POINT)},
        {FORM_FIRST_POINT, "[2", loco_call_with_byte, GRA_SET_FIRST},
        {LOCO_TOKEN_FILL, "16", fill, GRA_FILL},
    };
    static const BasicStep steps[] = {{STEP_GRAPHICS_CURSOR_READ, cursor_read, false}};
    INSTALL_PART(basic, forms, steps);
}
