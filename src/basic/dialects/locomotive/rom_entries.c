/* The places inside the original ROM to which loaders and extensions are known to jump. */
#include "basic/dialects/locomotive/core.h"

static void raise_error(Basic *basic) {
    const Z80 *cpu = loco_cpu(basic);
    loco_raise_error(basic, loco_of(basic)->layout.is_464 ? cpu->e : cpu->a);
}

static void run(Basic *basic) {
    basic->text = loco_cpu(basic)->hl;
    loco_run_statement(basic);
}

static void run_from(Basic *basic) {
    basic->text = loco_cpu(basic)->de;
    basic_push_return(basic, STEP_RUN_ON);
    basic_goto(basic, STEP_CLEAR);
}

static void take_line(Basic *basic) {
    basic_move(basic, loco_cell(basic, CELL_INPUT_BUFFER), loco_cpu(basic)->hl,
               LOCO_INPUT_BUFFER_SIZE);
    loco_cpu(basic)->f = Z80_CARRY;
    basic_goto(basic, STEP_LINE_TYPED);
}

static void take_memory(Basic *basic) {
    loco_take_memory(basic);
    bool is_too_little = loco_get16(basic, CELL_PROGRAM_START) >= loco_get16(basic, CELL_HIMEM);
    loco_cpu(basic)->f = is_too_little ? Z80_CARRY : 0;
    basic_return(basic);
}

static void install(Basic *basic, unsigned step, BasicRoutine *routine, uint16_t address) {
    if (address != 0) {
        basic_install_step(basic, (BasicStep){step, routine, true}, address);
    }
}

void loco_install_rom_entries(Basic *basic) {
    const LocoPlaces *places = &loco_of(basic)->layout.places;
    install(basic, STEP_RAISE_FOR_MACHINE_CODE, raise_error, places->raise_error);
    install(basic, STEP_RUN_FOR_MACHINE_CODE, run, places->run);
    install(basic, STEP_RUN_FROM_DE, run_from, places->run_from);
    install(basic, STEP_TAKE_LINE_AT_HL, take_line, places->take_line);
    install(basic, STEP_TAKE_MEMORY, take_memory, places->take_memory);
}
