/* Memory, ports, the clock and machine code. */
#include "basic/dialects/locomotive/core.h"
#include "basic/numbers/locomotive_float_steps.h"

enum { MOST_PARAMETERS = 32, ALL_ROMS_OFF = 0xFF, FAR_CALL_SIZE = 3, WAIT_POLL_CYCLES = 36 };

static void peek_function(Basic *basic) {
    loco_set_integer(basic, guest_read_ram(basic->guest, loco_argument(basic, 0)));
    basic_return(basic);
}

static void poke_statement(Basic *basic) {
    basic_write(basic, loco_argument(basic, 0), loco_argument(basic, 1));
    basic_return(basic);
}

static void himem_function(Basic *basic) {
    loco_set_unsigned(basic, loco_get16(basic, CELL_HIMEM));
    basic_return(basic);
}

static void memory_statement(Basic *basic) {
    loco_set_memory(basic, loco_argument(basic, 0));
}

static void time_function(Basic *basic) {
    loco_call_entry(basic, KL_TIME_PLEASE, STEP_TIME_READ);
}

static void give_time(Basic *basic) {
    uint32_t ticks = (uint32_t)loco_cpu(basic)->de << 16 | loco_cpu(basic)->hl;
    basic_set_number(basic,
                     locomotive_normalize((uint64_t)ticks << 8, LOCOMOTIVE_EXPONENT_OF_INTEGERS,
                                          false, &basic->work));
    loco_spend(basic, 120);
    basic_return(basic);
}

/* A port is touched in a step of its own, at the right time, with its operands in BC and DE. */

static void go_to_port(Basic *basic) {
    Z80 *cpu = loco_cpu(basic);
    cpu->bc = loco_argument(basic, 0);
    cpu->d = (uint8_t)loco_argument(basic, 1);
    cpu->e = (uint8_t)loco_argument(basic, 2);
    basic_goto(basic, loco_form_data(basic));
}

static uint8_t read_port(Basic *basic) {
    return loco_cpu(basic)->in(basic->bus->machine, loco_cpu(basic)->bc);
}

static void give_port(Basic *basic) {
    loco_set_integer(basic, read_port(basic));
    basic_return(basic);
}

/* The port may switch this ROM off, so the next step has to be fetched by the processor. */
static void write_port(Basic *basic) {
    const Z80 *cpu = loco_cpu(basic);
    cpu->out(basic->bus->machine, cpu->bc, cpu->d);
    basic_goto(basic, STEP_OUT_DONE);
}

static void wait_for_port(Basic *basic) {
    const Z80 *cpu = loco_cpu(basic);
    if ((read_port(basic) ^ cpu->e) & cpu->d) {
        basic_return(basic);
    } else {
        guest_spend(basic->guest, WAIT_POLL_CYCLES);
        basic_goto(basic, STEP_WAIT);
    }
}

/* CALL and RSX. The parameters wait on the Z80's stack, under their count. */

static void call_machine_code(Basic *basic, unsigned count) {
    Z80 *cpu = loco_cpu(basic);
    uint16_t far_address = loco_cell(basic, CELL_FAR_ADDRESS);
    loco_expect_end(basic);
    basic_flush_stack(basic);
    loco_set16(basic, CELL_CALL_STACK_POINTER, cpu->sp + 2 * count);
    cpu->a = (uint8_t)count;
    cpu->f = count == 0 ? Z80_ZERO : 0;
    cpu->b = (uint8_t)(MOST_PARAMETERS - count);
    cpu->c = basic_read(basic, far_address + 2U);
    cpu->de = basic_read16(basic, count > 0 ? cpu->sp : far_address);
    cpu->hl = basic->text;
    cpu->ix = cpu->sp;
    loco_spend(basic, 70);
    basic_jump(basic, loco_of(basic)->layout.far_call);
}

static void read_parameters(Basic *basic, unsigned count) {
    if (count < MOST_PARAMETERS && basic_accept(basic, ',')) {
        basic_push8(basic, count);
        basic_call(basic, basic_evaluate, STEP_CALL_PARAMETER_READ);
    } else {
        call_machine_code(basic, count);
    }
}

/* A string is passed as the address of its descriptor. */
static void take_parameter(Basic *basic) {
    unsigned count = basic_pop8(basic);
    basic_push16(basic,
                 basic->value.type == BASIC_STRING ? basic->value.string : loco_address(basic));
    loco_spend(basic, 30);
    read_parameters(basic, count + 1);
}

static void begin_call(Basic *basic, uint16_t address, uint8_t rom) {
    loco_set16(basic, CELL_FAR_ADDRESS, address);
    basic_write(basic, loco_cell(basic, CELL_FAR_ADDRESS) + 2U, rom);
    read_parameters(basic, 0);
}

static void end_call(Basic *basic) {
    loco_cpu(basic)->sp = loco_get16(basic, CELL_CALL_STACK_POINTER);
    loco_reset_temporaries(basic);
    basic_return(basic);
}

static void call_statement(Basic *basic) {
    begin_call(basic, loco_argument(basic, 0), ALL_ROMS_OFF);
}

void loco_rsx_statement(Basic *basic) {
    if (basic_read(basic, basic->text + 1U) != 0) {
        basic_fail(basic, LOCO_UNKNOWN_COMMAND);
        return;
    }
    loco_cpu(basic)->hl = (uint16_t)(basic->text + 2);
    loco_call_entry(basic, KL_FIND_COMMAND, STEP_COMMAND_FOUND);
}

static void call_command(Basic *basic) {
    if (!loco_carry(basic)) {
        basic_fail(basic, LOCO_UNKNOWN_COMMAND);
        return;
    }
    basic->text = loco_skip_token(basic, basic->text);
    begin_call(basic, loco_cpu(basic)->hl, loco_cpu(basic)->c);
}

void loco_install_system(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_FUNCTION_PEEK, "(u)", peek_function, 0},
        {LOCO_TOKEN_POKE, "u,b", poke_statement, 0},
        {LOCO_FUNCTION_HIMEM, NULL, himem_function, 0},
        {LOCO_TOKEN_MEMORY, "u", memory_statement, 0},
        {LOCO_FUNCTION_TIME, NULL, time_function, 0},
        {LOCO_FUNCTION_INP, "(u)", go_to_port, STEP_INP},
        {LOCO_TOKEN_OUT, "u,b", go_to_port, STEP_OUT},
        {LOCO_TOKEN_WAIT, "u,b[b", go_to_port, STEP_WAIT},
        {LOCO_TOKEN_CALL, "u", call_statement, 0},
    };
    static const BasicStep steps[] = {
        {STEP_TIME_READ, give_time, false},
        {STEP_INP, give_port, true},
        {STEP_OUT, write_port, true},
        {STEP_OUT_DONE, basic_return, true},
        {STEP_WAIT, wait_for_port, true},
        {STEP_COMMAND_FOUND, call_command, false},
        {STEP_CALL_PARAMETER_READ, take_parameter, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
    basic_install_step(basic, (BasicStep){STEP_CALLED, end_call, true},
                       (uint16_t)(loco_of(basic)->layout.far_call + FAR_CALL_SIZE));
}
