/* The cassette manager's settings, and the states and blocks of its files. */
#include "firmware/cpc/parts.h"
#include "firmware/cpc/tape_files.h"

enum {
    STEP_PROMPTED = TAPE_FILE_STEPS,
    STEP_BLOCK_DONE,
    STEP_SUCCEED,
    STEP_ESCAPED,
};

enum { PLAY_KEY = 1, RECORD_KEYS = 2 };
enum { DEFAULT_ZERO_SPAN = 333, DEFAULT_PRECOMPENSATION = 25, OPEN_TIME = 600 };

static uint8_t state_code(const CpcOs *os, TapeFileState state) {
    static const uint8_t on_464[] = {0,
                                     1,
                                     [FILE_BY_CHARACTER] = 2,
                                     [FILE_DIRECT] = 3,
                                     [FILE_ESCAPED] = 4,
                                     [FILE_CATALOGUING] = 5};
    return os->model == CPC_464 ? on_464[state] : (uint8_t)state;
}

bool tape_is_in_state(CpcOs *os, unsigned file, TapeFileState state) {
    return os_read(os, tape_cell(os, file + TAPE_FILE_STATE)) == state_code(os, state);
}

static void set_state(CpcOs *os, unsigned file, TapeFileState state) {
    os_write(os, tape_cell(os, file + TAPE_FILE_STATE), state_code(os, state));
}

bool tape_enters_state(CpcOs *os, unsigned file, TapeFileState from, TapeFileState to) {
    if (!tape_is_in_state(os, file, from) &&
        (from == FILE_CLOSED || !tape_is_in_state(os, file, to))) {
        tape_fail(os, WRONG_STATE);
        return false;
    }
    set_state(os, file, to);
    return true;
}

uint16_t tape_field(const CpcOs *os, unsigned file, unsigned offset) {
    return tape_cell(os, file + TAPE_FILE_HEADER + offset);
}

uint16_t tape_buffer(CpcOs *os, unsigned file) {
    return os_read16(os, tape_cell(os, file + TAPE_FILE_BUFFER));
}

void tape_set_buffer(CpcOs *os, unsigned file, unsigned address) {
    os_write16(os, tape_cell(os, file + TAPE_FILE_BUFFER), address);
    os_write16(os, tape_cell(os, file + TAPE_FILE_POINTER), address);
}

unsigned tape_buffered(CpcOs *os, unsigned file) {
    return os_read16(os, tape_field(os, file, TAPE_HEADER_BLOCK_SIZE));
}

void tape_add_to_word(CpcOs *os, unsigned address, int amount) {
    os_write16(os, address, os_read16(os, address) + (unsigned)amount);
}

void tape_succeed(CpcOs *os) {
    os->cpu->a = UINT8_MAX;
    os->cpu->f = Z80_SIGN | Z80_CARRY;
}

/* Settings. */

static void set_speed(CpcOs *os) {
    os_write(os, tape_cell(os, TAPE_ZERO_SPAN), os->cpu->hl / 4U);
    os_write(os, tape_cell(os, TAPE_PRECOMPENSATION), os->cpu->a / 4U);
}

static void noisy(CpcOs *os) {
    os_write(os, tape_cell(os, TAPE_QUIET), os->cpu->a);
}

static void initialise(CpcOs *os) {
    set_state(os, TAPE_IN, FILE_CLOSED);
    set_state(os, TAPE_OUT, FILE_CLOSED);
    os_write(os, tape_cell(os, TAPE_KEYS_DOWN), 0);
    os_write(os, tape_cell(os, TAPE_QUIET), 0);
    os->cpu->hl = DEFAULT_ZERO_SPAN;
    os->cpu->a = DEFAULT_PRECOMPENSATION;
    set_speed(os);
}

/* What reading and writing share. */

bool tape_open(CpcOs *os, unsigned file) {
    Z80 *cpu = os->cpu;
    if (!tape_enters_state(os, file, FILE_CLOSED, FILE_OPEN)) {
        return false;
    }
    tape_set_buffer(os, file, cpu->de);
    os_fill(os, tape_field(os, file, 0), 0, TAPE_HEADER_SIZE);
    for (unsigned i = 0; i < MIN(cpu->b, CPC_TAPE_NAME_SIZE); i++) {
        os_write(os, tape_field(os, file, i), amsdos_capital(os_read_ram(os, cpu->hl + i)));
    }
    os_write(os, tape_field(os, file, TAPE_HEADER_BLOCK), 1);
    os_write(os, tape_field(os, file, TAPE_HEADER_TYPE), AMSDOS_ASCII);
    os_write(os, tape_field(os, file, TAPE_HEADER_IS_FIRST), UINT8_MAX);
    os_spend(os, OPEN_TIME);
    return true;
}

static unsigned keys_for(unsigned file) {
    return file == TAPE_IN ? PLAY_KEY : RECORD_KEYS;
}

void tape_abandon(CpcOs *os, unsigned file) {
    uint16_t keys = tape_cell(os, TAPE_KEYS_DOWN);
    if (tape_is_in_state(os, file, FILE_BY_CHARACTER) && os->model != CPC_464) {
        os_fill(os, tape_buffer(os, file), 0, BLOCK_SIZE);
        os_spend(os, BLOCK_SIZE * BYTE_COPY_TIME);
    }
    set_state(os, file, FILE_CLOSED);
    os_write(os, tape_cell(os, TAPE_LINE_IS_OPEN), 0);
    os_write(os, keys, os_read(os, keys) & ~keys_for(file));
    tape_succeed(os);
}

void tape_start(CpcOs *os, unsigned file, unsigned resume_step) {
    uint16_t keys = tape_cell(os, TAPE_KEYS_DOWN);
    if (os_read(os, keys) == keys_for(file)) {
        os_call_entry(os, CAS_START_MOTOR, resume_step);
        return;
    }
    os_write(os, keys, keys_for(file));
    os_push(os, os_step(resume_step));
    tape_prompt(os, file == TAPE_IN ? TAPE_SAY_PRESS_PLAY : TAPE_SAY_PRESS_RECORD, STEP_PROMPTED);
}

static void prompted(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        os_jump_to_entry(os, CAS_START_MOTOR);
    }
}

static void escaped(CpcOs *os) {
    tape_fail(os, TAPE_ESCAPE);
}

bool tape_has_failed(CpcOs *os, unsigned file, unsigned retry_step) {
    if (os_flag(os, Z80_CARRY)) {
        return false;
    }
    if (os_flag(os, Z80_ZERO)) {
        set_state(os, file, FILE_ESCAPED);
        os_call_entry(os, CAS_STOP_MOTOR, STEP_ESCAPED);
    } else {
        tape_say(os, file == TAPE_IN ? TAPE_SAY_READ_ERROR : TAPE_SAY_WRITE_ERROR, os->cpu->a,
                 retry_step);
    }
    return true;
}

void tape_move_record(CpcOs *os, uint16_t routine, uint8_t sync, uint16_t address, unsigned size,
                      unsigned resume_step) {
    os->cpu->a = sync;
    os->cpu->hl = address;
    os->cpu->de = (uint16_t)size;
    os_call(os, routine, os_step(resume_step));
}

void tape_end_block(CpcOs *os, unsigned file) {
    os_write(os, tape_field(os, file, TAPE_HEADER_BLOCK),
             os_read(os, tape_field(os, file, TAPE_HEADER_BLOCK)) + 1U);
    os_write(os, tape_field(os, file, TAPE_HEADER_IS_FIRST), 0);
    tape_set_buffer(os, file, tape_buffer(os, file));
    if (os_read(os, tape_field(os, file, TAPE_HEADER_IS_LAST))) {
        tape_say(os, TAPE_SAY_END_OF_LINE, 0, STEP_BLOCK_DONE);
    } else {
        os_jump(os, os_step(STEP_BLOCK_DONE));
    }
}

static void block_done(CpcOs *os) {
    os_call_entry(os, CAS_STOP_MOTOR, STEP_SUCCEED);
}

uint8_t tape_restore_registers(CpcOs *os) {
    uint16_t result = os->cpu->af;
    os_pop_registers(os);
    uint8_t callers_a = os->cpu->a;
    os->cpu->af = result;
    return callers_a;
}

void os_install_tape(CpcOs *os) {
    static const OsRow entries[] = {
        {CAS_INITIALISE, initialise},
        {CAS_SET_SPEED, set_speed},
        {CAS_NOISY, noisy},
    };
    static const OsRow steps[] = {
        {STEP_PROMPTED, prompted},
        {STEP_BLOCK_DONE, block_done},
        {STEP_SUCCEED, tape_succeed},
        {STEP_ESCAPED, escaped},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    tape_install_input(os);
    tape_install_output(os);
    tape_install_messages(os);
    tape_install_signals(os);
}
