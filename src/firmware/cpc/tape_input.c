/* Reading files from tape, and its catalogue. */
#include "firmware/cpc/tape_files.h"

enum {
    STEP_READ_BLOCK = TAPE_INPUT_STEPS,
    STEP_SEEK_HEADER,
    STEP_READ_HEADER,
    STEP_HEADER_READ,
    STEP_FOUND_LATER_BLOCK,
    STEP_READ_DATA,
    STEP_DATA_READ,
    STEP_OPENED,
    STEP_BUFFER_FILLED,
    STEP_PEEKED,
    STEP_BLOCK_LOADED,
    STEP_CHECK_DATA,
    STEP_DATA_CHECKED,
};

static uint16_t field_read(const CpcOs *os, unsigned offset) {
    return tape_cell(os, TAPE_HEADER_READ + offset);
}

/* The two may overlap. */
static void move_bytes(CpcOs *os, unsigned to, unsigned from, unsigned size) {
    for (unsigned done = 0; done < size; done++) {
        unsigned i = to > from ? size - 1 - done : done;
        os_write(os, to + i, os_read_ram(os, from + i));
    }
    os_spend(os, size * BYTE_COPY_TIME);
}

/* Reading a block. */

static void read_block(CpcOs *os) {
    if (os_read(os, tape_field(os, TAPE_IN, TAPE_HEADER_IS_LAST))) {
        tape_fail(os, END_OF_FILE);
    } else {
        tape_start(os, TAPE_IN, STEP_SEEK_HEADER);
    }
}

static void read_header(CpcOs *os) {
    tape_move_record(os, os_address(os->model, CAS_READ), CPC_HEADER_SYNC, field_read(os, 0),
                     TAPE_HEADER_SIZE, STEP_HEADER_READ);
}

static void seek_header(CpcOs *os) {
    if (!tape_has_failed(os, TAPE_IN, STEP_READ_HEADER)) {
        read_header(os);
    }
}

/* With no name, any file will do. */
static bool is_wanted_file(CpcOs *os) {
    for (unsigned i = 0; i < CPC_TAPE_NAME_SIZE; i++) {
        if (amsdos_capital(os_read(os, tape_field(os, TAPE_IN, i))) !=
            amsdos_capital(os_read(os, field_read(os, i)))) {
            return os_read(os, tape_field(os, TAPE_IN, 0)) == 0;
        }
    }
    return true;
}

static void header_read(CpcOs *os) {
    if (tape_has_failed(os, TAPE_IN, STEP_READ_HEADER)) {
        return;
    }
    bool wants_first = os_read(os, tape_field(os, TAPE_IN, TAPE_HEADER_IS_FIRST)) != 0;
    int lateness = os_read(os, field_read(os, TAPE_HEADER_BLOCK)) -
                   os_read(os, tape_field(os, TAPE_IN, TAPE_HEADER_BLOCK));
    bool is_wanted_block =
        wants_first ? os_read(os, field_read(os, TAPE_HEADER_IS_FIRST)) != 0 : lateness == 0;
    if (tape_is_in_state(os, TAPE_IN, FILE_CATALOGUING)) {
        tape_say(os, TAPE_SAY_BLOCK, field_read(os, 0), STEP_CHECK_DATA);
    } else if (is_wanted_file(os) && is_wanted_block) {
        tape_say(os, TAPE_SAY_LOADING, field_read(os, 0), STEP_READ_DATA);
    } else {
        bool has_missed_it = is_wanted_file(os) && !wants_first && lateness > 0;
        tape_say(os, TAPE_SAY_FOUND, field_read(os, 0),
                 has_missed_it ? STEP_FOUND_LATER_BLOCK : STEP_READ_HEADER);
    }
}

static void found_later_block(CpcOs *os) {
    tape_say(os, TAPE_SAY_REWIND, 0, STEP_READ_HEADER);
}

static void read_data(CpcOs *os) {
    bool is_direct = tape_is_in_state(os, TAPE_IN, FILE_DIRECT);
    unsigned size = os_read16(os, field_read(os, TAPE_HEADER_BLOCK_SIZE));
    if (size > BLOCK_SIZE && !is_direct) {
        tape_say(os, TAPE_SAY_READ_ERROR, TAPE_BLOCK_TOO_LONG, STEP_READ_HEADER);
        return;
    }
    uint16_t address = is_direct ? os_read16(os, tape_field(os, TAPE_IN, TAPE_HEADER_ADDRESS))
                                 : tape_buffer(os, TAPE_IN);
    tape_move_record(os, os_address(os->model, CAS_READ), CPC_DATA_SYNC, address, size,
                     STEP_DATA_READ);
}

static void data_read(CpcOs *os) {
    if (tape_has_failed(os, TAPE_IN, STEP_READ_HEADER)) {
        return;
    }
    if (os_read(os, tape_field(os, TAPE_IN, TAPE_HEADER_IS_FIRST))) {
        move_bytes(os, tape_field(os, TAPE_IN, 0), field_read(os, 0), TAPE_HEADER_SIZE);
    } else {
        os_write(os, tape_field(os, TAPE_IN, TAPE_HEADER_IS_LAST),
                 os_read(os, field_read(os, TAPE_HEADER_IS_LAST)));
        os_write16(os, tape_field(os, TAPE_IN, TAPE_HEADER_BLOCK_SIZE),
                   os_read16(os, field_read(os, TAPE_HEADER_BLOCK_SIZE)));
    }
    tape_end_block(os, TAPE_IN);
}

/* The entries for reading. */

static void in_open(CpcOs *os) {
    if (tape_open(os, TAPE_IN)) {
        os_call(os, os_step(STEP_READ_BLOCK), os_step(STEP_OPENED));
    }
}

static void opened(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (os_flag(os, Z80_CARRY)) {
        cpu->a = os_read(os, tape_field(os, TAPE_IN, TAPE_HEADER_TYPE));
        cpu->bc = os_read16(os, tape_field(os, TAPE_IN, TAPE_HEADER_LENGTH));
        cpu->de = os_read16(os, tape_field(os, TAPE_IN, TAPE_HEADER_ADDRESS));
        cpu->hl = tape_field(os, TAPE_IN, 0);
    }
}

static void in_abandon(CpcOs *os) {
    tape_abandon(os, TAPE_IN);
}

static void in_close(CpcOs *os) {
    if (tape_is_in_state(os, TAPE_IN, FILE_CLOSED)) {
        tape_fail(os, WRONG_STATE);
        os_set_zero(os, true);
    } else {
        in_abandon(os);
    }
}

static void advance_input(CpcOs *os, int count) {
    tape_add_to_word(os, tape_cell(os, TAPE_IN + TAPE_FILE_POINTER), count);
    tape_add_to_word(os, tape_field(os, TAPE_IN, TAPE_HEADER_BLOCK_SIZE), -count);
}

static void take_character(CpcOs *os) {
    tape_succeed(os);
    os->cpu->a = os_read_ram(os, os_read16(os, tape_cell(os, TAPE_IN + TAPE_FILE_POINTER)));
    advance_input(os, 1);
}

static void in_char(CpcOs *os) {
    os_spend(os, CHARACTER_TIME);
    if (!tape_enters_state(os, TAPE_IN, FILE_OPEN, FILE_BY_CHARACTER)) {
        return;
    }
    if (tape_buffered(os, TAPE_IN) > 0) {
        take_character(os);
    } else {
        os_push_registers(os);
        os_call(os, os_step(STEP_READ_BLOCK), os_step(STEP_BUFFER_FILLED));
    }
}

static void buffer_filled(CpcOs *os) {
    tape_restore_registers(os);
    if (os_flag(os, Z80_CARRY)) {
        take_character(os);
    }
}

static void put_back(CpcOs *os) {
    advance_input(os, -1);
}

static void test_eof(CpcOs *os) {
    os_call_entry(os, CAS_IN_CHAR, STEP_PEEKED);
}

static void peeked(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        put_back(os);
    }
}

static void load_next_block(CpcOs *os) {
    tape_add_to_word(os, tape_field(os, TAPE_IN, TAPE_HEADER_ADDRESS),
                     (int)tape_buffered(os, TAPE_IN));
    os_call(os, os_step(STEP_READ_BLOCK), os_step(STEP_BLOCK_LOADED));
}

/* The first block is in the buffer already. The others go straight to their place. */
static void in_direct(CpcOs *os) {
    if (tape_enters_state(os, TAPE_IN, FILE_OPEN, FILE_DIRECT)) {
        os_write16(os, tape_field(os, TAPE_IN, TAPE_HEADER_ADDRESS), os->cpu->hl);
        move_bytes(os, os->cpu->hl, tape_buffer(os, TAPE_IN), tape_buffered(os, TAPE_IN));
        load_next_block(os);
    }
}

static void block_loaded(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        load_next_block(os);
    } else if (!os_flag(os, Z80_ZERO)) {
        os->cpu->hl = os_read16(os, tape_field(os, TAPE_IN, TAPE_HEADER_ENTRY));
        os_set_carry(os, true);
    }
}

/* The catalogue goes on until ESC. */

static void catalog(CpcOs *os) {
    if (tape_enters_state(os, TAPE_IN, FILE_CLOSED, FILE_CATALOGUING)) {
        tape_set_buffer(os, TAPE_IN, os->cpu->de);
        os_write(os, tape_cell(os, TAPE_QUIET), 0);
        os_push(os, os_address(os->model, CAS_IN_ABANDON));
        tape_start(os, TAPE_IN, STEP_SEEK_HEADER);
    }
}

static void check_data(CpcOs *os) {
    tape_move_record(os, os_step(TAPE_SKIP_RECORD), CPC_DATA_SYNC, tape_buffer(os, TAPE_IN),
                     os_read16(os, field_read(os, TAPE_HEADER_BLOCK_SIZE)), STEP_DATA_CHECKED);
}

static void data_checked(CpcOs *os) {
    if (!tape_has_failed(os, TAPE_IN, STEP_READ_HEADER)) {
        tape_say(os, TAPE_SAY_OK, 0, STEP_READ_HEADER);
    }
}

void tape_install_input(CpcOs *os) {
    static const OsRow entries[] = {
        {CAS_IN_OPEN, in_open},   {CAS_IN_CLOSE, in_close},   {CAS_IN_ABANDON, in_abandon},
        {CAS_IN_CHAR, in_char},   {CAS_IN_DIRECT, in_direct}, {CAS_RETURN, put_back},
        {CAS_TEST_EOF, test_eof}, {CAS_CATALOG, catalog},
    };
    static const OsRow steps[] = {
        {STEP_READ_BLOCK, read_block},
        {STEP_SEEK_HEADER, seek_header},
        {STEP_READ_HEADER, read_header},
        {STEP_HEADER_READ, header_read},
        {STEP_FOUND_LATER_BLOCK, found_later_block},
        {STEP_READ_DATA, read_data},
        {STEP_DATA_READ, data_read},
        {STEP_OPENED, opened},
        {STEP_BUFFER_FILLED, buffer_filled},
        {STEP_PEEKED, peeked},
        {STEP_BLOCK_LOADED, block_loaded},
        {STEP_CHECK_DATA, check_data},
        {STEP_DATA_CHECKED, data_checked},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
