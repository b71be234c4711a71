/* Writing files to tape. */
#include "firmware/cpc/tape_files.h"

enum {
    STEP_ANNOUNCE_BLOCK = TAPE_OUTPUT_STEPS,
    STEP_LEAD_IN,
    STEP_WRITE_HEADER,
    STEP_HEADER_WRITTEN,
    STEP_DATA_WRITTEN,
    STEP_BLOCK_WRITTEN,
    STEP_BUFFER_EMPTIED,
    STEP_PART_SAVED,
    STEP_LAST_BLOCK_WRITTEN,
};

enum { GAP_UNITS = 300 };

/* Writing a block. A file has a stretch of blank tape at either end. */

static void write_block(CpcOs *os, unsigned resume_step) {
    os_write16(os, tape_field(os, TAPE_OUT, TAPE_HEADER_ADDRESS), tape_buffer(os, TAPE_OUT));
    os_push(os, os_step(resume_step));
    tape_start(os, TAPE_OUT, STEP_ANNOUNCE_BLOCK);
}

static void announce_block(CpcOs *os) {
    if (!tape_has_failed(os, TAPE_OUT, STEP_LEAD_IN)) {
        tape_say(os, TAPE_SAY_SAVING, tape_field(os, TAPE_OUT, 0), STEP_LEAD_IN);
    }
}

static void leave_gap_if(CpcOs *os, unsigned flag_offset, unsigned resume_step) {
    os->cpu->de = os_read(os, tape_field(os, TAPE_OUT, flag_offset)) ? GAP_UNITS : 0;
    os_call(os, os_step(TAPE_DELAY), os_step(resume_step));
}

static void lead_in(CpcOs *os) {
    leave_gap_if(os, TAPE_HEADER_IS_FIRST, STEP_WRITE_HEADER);
}

static void write_header(CpcOs *os) {
    if (!tape_has_failed(os, TAPE_OUT, STEP_LEAD_IN)) {
        tape_move_record(os, os_address(os->model, CAS_WRITE), CPC_HEADER_SYNC,
                         tape_field(os, TAPE_OUT, 0), TAPE_HEADER_SIZE, STEP_HEADER_WRITTEN);
    }
}

static void header_written(CpcOs *os) {
    if (!tape_has_failed(os, TAPE_OUT, STEP_LEAD_IN)) {
        tape_move_record(os, os_address(os->model, CAS_WRITE), CPC_DATA_SYNC,
                         tape_buffer(os, TAPE_OUT), tape_buffered(os, TAPE_OUT), STEP_DATA_WRITTEN);
    }
}

static void data_written(CpcOs *os) {
    if (!tape_has_failed(os, TAPE_OUT, STEP_LEAD_IN)) {
        leave_gap_if(os, TAPE_HEADER_IS_LAST, STEP_BLOCK_WRITTEN);
    }
}

static void block_written(CpcOs *os) {
    if (!tape_has_failed(os, TAPE_OUT, STEP_LEAD_IN)) {
        os_write16(os, tape_field(os, TAPE_OUT, TAPE_HEADER_BLOCK_SIZE), 0);
        tape_end_block(os, TAPE_OUT);
    }
}

/* The entries for writing. The last block waits for the file to be closed. */

static void out_open(CpcOs *os) {
    if (tape_open(os, TAPE_OUT)) {
        os->cpu->hl = tape_field(os, TAPE_OUT, 0);
        tape_succeed(os);
    }
}

static void store_character(CpcOs *os, uint8_t character) {
    uint16_t pointer = tape_cell(os, TAPE_OUT + TAPE_FILE_POINTER);
    os_write(os, os_read16(os, pointer), character);
    tape_add_to_word(os, pointer, 1);
    tape_add_to_word(os, tape_field(os, TAPE_OUT, TAPE_HEADER_BLOCK_SIZE), 1);
    tape_succeed(os);
}

static void out_char(CpcOs *os) {
    os_spend(os, CHARACTER_TIME);
    if (!tape_enters_state(os, TAPE_OUT, FILE_OPEN, FILE_BY_CHARACTER)) {
        return;
    }
    if (tape_buffered(os, TAPE_OUT) < BLOCK_SIZE) {
        store_character(os, os->cpu->a);
    } else {
        os_push_registers(os);
        write_block(os, STEP_BUFFER_EMPTIED);
    }
}

static void buffer_emptied(CpcOs *os) {
    uint8_t character = tape_restore_registers(os);
    if (os_flag(os, Z80_CARRY)) {
        store_character(os, character);
    }
}

static void save_from(CpcOs *os, unsigned address, unsigned left) {
    tape_set_buffer(os, TAPE_OUT, address);
    os_write16(os, tape_field(os, TAPE_OUT, TAPE_HEADER_BLOCK_SIZE), MIN(left, BLOCK_SIZE));
    if (left > BLOCK_SIZE) {
        os_push(os, left - BLOCK_SIZE);
        write_block(os, STEP_PART_SAVED);
    } else {
        tape_succeed(os);
    }
}

static void out_direct(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (tape_enters_state(os, TAPE_OUT, FILE_OPEN, FILE_DIRECT)) {
        os_write(os, tape_field(os, TAPE_OUT, TAPE_HEADER_TYPE), cpu->a);
        os_write16(os, tape_field(os, TAPE_OUT, TAPE_HEADER_LENGTH), cpu->de);
        os_write16(os, tape_field(os, TAPE_OUT, TAPE_HEADER_ENTRY), cpu->bc);
        save_from(os, cpu->hl, cpu->de);
    }
}

static void part_saved(CpcOs *os) {
    unsigned left = os_pop(os);
    if (os_flag(os, Z80_CARRY)) {
        save_from(os, tape_buffer(os, TAPE_OUT) + (unsigned)BLOCK_SIZE, left);
    }
}

static void out_abandon(CpcOs *os) {
    tape_abandon(os, TAPE_OUT);
}

static void out_close(CpcOs *os) {
    if (tape_is_in_state(os, TAPE_OUT, FILE_CLOSED)) {
        tape_fail(os, WRONG_STATE);
        return;
    }
    os_write(os, tape_field(os, TAPE_OUT, TAPE_HEADER_IS_LAST), UINT8_MAX);
    if (tape_is_in_state(os, TAPE_OUT, FILE_ESCAPED) || tape_buffered(os, TAPE_OUT) == 0) {
        out_abandon(os);
    } else {
        write_block(os, STEP_LAST_BLOCK_WRITTEN);
    }
}

static void last_block_written(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        out_abandon(os);
    }
}

void tape_install_output(CpcOs *os) {
    static const OsRow entries[] = {
        {CAS_OUT_OPEN, out_open}, {CAS_OUT_CLOSE, out_close},   {CAS_OUT_ABANDON, out_abandon},
        {CAS_OUT_CHAR, out_char}, {CAS_OUT_DIRECT, out_direct},
    };
    static const OsRow steps[] = {
        {STEP_ANNOUNCE_BLOCK, announce_block},
        {STEP_LEAD_IN, lead_in},
        {STEP_WRITE_HEADER, write_header},
        {STEP_HEADER_WRITTEN, header_written},
        {STEP_DATA_WRITTEN, data_written},
        {STEP_BLOCK_WRITTEN, block_written},
        {STEP_BUFFER_EMPTIED, buffer_emptied},
        {STEP_PART_SAVED, part_saved},
        {STEP_LAST_BLOCK_WRITTEN, last_block_written},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
