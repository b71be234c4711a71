#include "basic/dialects/locomotive/io.h"

enum { STEP_WRITE_NEXT = LOCO_FIRST_IO_STEP };

static void write_next(Basic *basic) {
    uint8_t length = basic_pop8(basic);
    uint16_t address = basic_pop16(basic);
    if (length > 0) {
        uint8_t character = basic_read(basic, address);
        loco_write_string(basic, (BasicString){address + 1, length - 1});
        basic_push_return(basic, STEP_WRITE_NEXT);
        loco_push_call(basic, (LocoCall){TXT_OUTPUT, .a = character});
        if (character == '\n') {
            loco_push_call(basic, (LocoCall){TXT_OUTPUT, .a = '\r'});
        }
    }
    basic_return(basic);
}

void loco_write_string(Basic *basic, BasicString string) {
    basic_push16(basic, string.address);
    basic_push8(basic, string.length);
    basic_goto(basic, STEP_WRITE_NEXT);
}

void loco_reset_console(Basic *basic) {
    basic_return(basic);
}

void loco_start_io(Basic *basic) {
    basic_return(basic);
}

void loco_abandon_files(Basic *basic) {
    basic_return(basic);
}

void loco_run_file(Basic *basic) {
    basic_fail(basic, LOCO_SYNTAX_ERROR);
}

void loco_set_memory(Basic *basic, uint16_t himem) {
    loco_move_himem(basic, himem);
    basic_return(basic);
}

void loco_offer_line(Basic *basic, uint16_t number) {
    (void)number;
    loco_set(basic, CELL_INPUT_BUFFER, 0);
}

void loco_install_io(Basic *basic) {
    static const BasicStep steps[] = {{STEP_WRITE_NEXT, write_next, false}};
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
