/* OPEN, CLOSE, LOAD, VERIFY and SAVE, and the KERNAL's errors. */
#include "basic/dialects/cbm/routines.h"
#include "basic/expression.h"
#include "basic/strings.h"

enum {
    MEMORY_TOP_MOVED = 0xF0, /* no error: RS-232 has taken or returned its buffers */
    STATUS_MISMATCH = 0x10,
    STATUS_END_OF_FILE = 0x40,
    TAPE = 1,
    FIRST_DEVICE_WITHOUT_DEFAULT_CHANNEL = 3,
    NO_SECONDARY_ADDRESS = 0xFF,
};

void cbm_call_kernal(Basic *basic, uint16_t address) {
    basic_spend(basic, 12);
    basic_call_address(basic, address, STEP_KERNAL_RETURNED);
}

void cbm_raise_kernal_error(Basic *basic) {
    uint8_t code = cbm_cpu(basic)->a;
    if (code == MEMORY_TOP_MOVED) {
        basic_write16(basic, ZP_MEMORY_TOP, cbm_xy(basic));
        cbm_clear_variables(basic);
    } else {
        basic_fail(basic, code == 0 ? CBM_BREAK : code);
    }
}

static void check_kernal_result(Basic *basic) {
    basic_spend(basic, 8);
    if (cbm_flag(basic, M6502_CARRY)) {
        cbm_raise_kernal_error(basic);
    } else {
        basic_return(basic);
    }
}

void cbm_close_channel(Basic *basic) {
    basic_call_address(basic, CALL_CLRCHN, STEP_CHANNELS_CLEARED);
}

static void forget_channel(Basic *basic) {
    basic_spend(basic, 20);
    basic_write(basic, ZP_CHANNEL, 0);
    basic_return(basic);
}

void cbm_read_file_name(Basic *basic) {
    basic_call(basic, basic_evaluate, STEP_NAME_EVALUATED);
}

void cbm_set_file_name(Basic *basic) {
    BasicString name = basic_take_string(basic);
    cbm_cpu(basic)->a = name.length;
    cbm_set_xy(basic, name.address);
    basic_jump(basic, CALL_SETNAM);
}

/* Locals while parameters are read. OPEN has them in this order; the others start with the name,
 * which stands in the place of the file number, and end with the secondary address. */
enum {
    PARAMETER_FILE,
    PARAMETER_DEVICE,
    PARAMETER_SECONDARY,
    PARAMETER_NAME,
    LOCAL_CURRENT = PARAMETER_NAME,
    LOCAL_IS_OPEN,
    LOCALS_SIZE,
};

static void push_parameters(Basic *basic, bool is_open) {
    uint8_t *locals = basic_push(basic, LOCALS_SIZE);
    locals[PARAMETER_FILE] = 0;
    locals[PARAMETER_DEVICE] = TAPE;
    locals[PARAMETER_SECONDARY] = 0;
    locals[LOCAL_CURRENT] = PARAMETER_FILE;
    locals[LOCAL_IS_OPEN] = is_open;
}

static void pass_parameters(Basic *basic) {
    const uint8_t *locals = basic_pop(basic, LOCALS_SIZE);
    M6502 *cpu = cbm_cpu(basic);
    cpu->a = locals[locals[LOCAL_IS_OPEN] ? PARAMETER_FILE : PARAMETER_SECONDARY];
    cpu->x = locals[PARAMETER_DEVICE];
    cpu->y = locals[PARAMETER_SECONDARY];
    basic_write(basic, ZP_TARGET, cpu->a);
    basic_spend(basic, 150);
    basic_jump(basic, CALL_SETLFS);
}

static void read_next_parameter(Basic *basic) {
    uint8_t *locals = basic_top(basic, LOCALS_SIZE);
    unsigned parameter = ++locals[LOCAL_CURRENT];
    if (basic_at_statement_end(basic) ||
        parameter > (locals[LOCAL_IS_OPEN] ? PARAMETER_NAME : PARAMETER_SECONDARY)) {
        pass_parameters(basic);
        return;
    }
    basic_expect(basic, ',');
    if (parameter == PARAMETER_NAME) {
        basic_call(basic, cbm_read_file_name, STEP_NAME_PARAMETER_READ);
    } else {
        basic_call(basic, cbm_evaluate_byte, STEP_PARAMETER_READ);
    }
}

static void keep_parameter(Basic *basic) {
    uint8_t *locals = basic_top(basic, LOCALS_SIZE);
    unsigned parameter = MIN(locals[LOCAL_CURRENT], (unsigned)PARAMETER_SECONDARY);
    locals[parameter] = cbm_cpu(basic)->x;
    if (locals[LOCAL_IS_OPEN] && parameter == PARAMETER_DEVICE &&
        locals[PARAMETER_DEVICE] >= FIRST_DEVICE_WITHOUT_DEFAULT_CHANNEL) {
        locals[PARAMETER_SECONDARY] = NO_SECONDARY_ADDRESS;
    }
    read_next_parameter(basic);
}

static void clear_name(Basic *basic, unsigned resume) {
    cbm_cpu(basic)->a = 0;
    basic_call_address(basic, CALL_SETNAM, resume);
}

void cbm_read_load_parameters(Basic *basic) {
    clear_name(basic, STEP_LOAD_NAME_CLEARED);
}

/* They hold even if the parameters turn out to be wrong. */
static void set_load_defaults(Basic *basic) {
    push_parameters(basic, false);
    cbm_cpu(basic)->a = 0;
    cbm_set_xy(basic, TAPE);
    basic_call_address(basic, CALL_SETLFS, STEP_LOAD_DEFAULTS_SET);
}

static void read_load_name(Basic *basic) {
    if (basic_at_statement_end(basic)) {
        pass_parameters(basic);
    } else {
        basic_call(basic, cbm_read_file_name, STEP_NAME_PARAMETER_READ);
    }
}

void cbm_read_open_parameters(Basic *basic) {
    clear_name(basic, STEP_OPEN_NAME_CLEARED);
}

static void read_file_number(Basic *basic) {
    push_parameters(basic, true);
    basic_call(basic, cbm_evaluate_byte, STEP_PARAMETER_READ);
}

void cbm_open_statement(Basic *basic) {
    basic_call(basic, cbm_read_open_parameters, STEP_OPEN_PARAMETERS_READ);
}

static void open_file(Basic *basic) {
    cbm_call_kernal(basic, CALL_OPEN);
}

void cbm_close_statement(Basic *basic) {
    basic_call(basic, cbm_read_open_parameters, STEP_CLOSE_PARAMETERS_READ);
}

static void close_file(Basic *basic) {
    cbm_cpu(basic)->a = basic_read(basic, ZP_TARGET);
    cbm_call_kernal(basic, CALL_CLOSE);
}

void cbm_save_statement(Basic *basic) {
    basic_call(basic, cbm_read_load_parameters, STEP_SAVE_PARAMETERS_READ);
}

static void save_program(Basic *basic) {
    cbm_cpu(basic)->a = ZP_PROGRAM;
    cbm_set_xy(basic, basic_read16(basic, ZP_VARIABLES));
    cbm_call_kernal(basic, CALL_SAVE);
}

static void load_or_verify(Basic *basic, bool verifying) {
    basic_write(basic, ZP_VERIFYING, verifying);
    basic_call(basic, cbm_read_load_parameters, STEP_LOAD_PARAMETERS_READ);
}

void cbm_load_statement(Basic *basic) {
    load_or_verify(basic, false);
}

void cbm_verify_statement(Basic *basic) {
    load_or_verify(basic, true);
}

static void load_program(Basic *basic) {
    cbm_cpu(basic)->a = basic_read(basic, ZP_VERIFYING);
    cbm_set_xy(basic, basic_read16(basic, ZP_PROGRAM));
    basic_push_return(basic, STEP_LOADED);
    cbm_call_kernal(basic, CALL_LOAD);
}

/* X and Y keep the end address. */
static void ask_for_status(Basic *basic) {
    basic_call_address(basic, CALL_READST, STEP_LOAD_STATUS_READ);
}

/* A program that loads another starts it, and keeps its own variables. */
static void finish_load(Basic *basic) {
    uint8_t status = cbm_cpu(basic)->a;
    if (basic_read(basic, ZP_VERIFYING) != 0) {
        if (status & STATUS_MISMATCH) {
            basic_fail(basic, CBM_VERIFY);
        } else {
            cbm_print_text(basic, cbm_rom(basic, ROM_OK_TEXT), STEP_RETURN);
        }
    } else if (status & ~STATUS_END_OF_FILE) {
        basic_fail(basic, CBM_LOAD);
    } else if (cbm_cursor_in_buffer(basic)) {
        basic_write16(basic, ZP_VARIABLES, cbm_xy(basic));
        cbm_print_text(basic, cbm_rom(basic, ROM_READY_TEXT), STEP_RESTART_EDITING);
    } else {
        cbm_rewind(basic);
        cbm_link_lines(basic);
        cbm_restore_and_reset(basic);
    }
}

void cbm_install_files(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_KERNAL_RETURNED, check_kernal_result, false},
        {STEP_CHANNELS_CLEARED, forget_channel, false},
        {STEP_LOAD_NAME_CLEARED, set_load_defaults, false},
        {STEP_LOAD_DEFAULTS_SET, read_load_name, false},
        {STEP_OPEN_NAME_CLEARED, read_file_number, false},
        {STEP_PARAMETER_READ, keep_parameter, false},
        {STEP_NAME_PARAMETER_READ, read_next_parameter, false},
        {STEP_OPEN_PARAMETERS_READ, open_file, false},
        {STEP_CLOSE_PARAMETERS_READ, close_file, false},
        {STEP_SAVE_PARAMETERS_READ, save_program, false},
        {STEP_LOAD_PARAMETERS_READ, load_program, false},
        {STEP_LOADED, ask_for_status, false},
        {STEP_LOAD_STATUS_READ, finish_load, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
