/* Reading a file. */
#include "firmware/cpc/amsdos/driver.h"
#include "firmware/cpc/amsdos/streams.h"

enum {
    STEP_READ_RECORD = DISC_INPUT_STEPS,
    STEP_EXTENT_SOUGHT,
    STEP_RECORD_READ,
    STEP_DRIVE_SELECTED,
    STEP_FILE_SOUGHT,
    STEP_FIRST_RECORD_READ,
    STEP_BUFFER_RECORD_READ,
    STEP_BUFFER_FILLED,
    STEP_PEEKED,
    STEP_RECORD_LOADED,
    STEP_REST_LOADED,
};

/* Where a text file ends is not known beforehand. */
enum { ENDLESS = 0x800000, CHARACTER_TIME = 370, RETURN_TIME = 200 };

static const Stream input = {WORK_IN_FCB, WORK_IN_STREAM};

static uint16_t fcb(CpcOs *os, unsigned offset) {
    return work(os, WORK_IN_FCB + offset);
}

static uint16_t variable(CpcOs *os, unsigned offset) {
    return work(os, WORK_IN_STREAM + offset);
}

/* Records. */

static void take_entry(CpcOs *os) {
    disc_copy(os, fcb(os, FCB_ENTRY), os->cpu->hl, AMSDOS_ENTRY_SIZE);
}

static unsigned next_record(CpcOs *os) {
    return os_read16(os, fcb(os, FCB_NEXT_RECORD));
}

static void read_from_entry(CpcOs *os) {
    unsigned entry = fcb(os, FCB_ENTRY);
    unsigned record = next_record(os);
    unsigned end = os_read(os, entry + ENTRY_EXTENT) * (unsigned)RECORDS_IN_EXTENT +
                   os_read(os, entry + ENTRY_RECORDS);
    if (record >= end || directory_block(os, entry, directory_slot_of(os, record)) == 0) {
        os_set_carry(os, false);
        return;
    }
    directory_move_record(os, entry, record, os->cpu->hl, RECORD_READ, STEP_RECORD_READ);
}

/* Reads the file's next record to HL; the carry is clear if there is none. Keeps DE and HL. */
static void read_record(CpcOs *os) {
    if (directory_entry_covers(os, fcb(os, FCB_ENTRY), next_record(os))) {
        read_from_entry(os);
        return;
    }
    os_write(os, fcb(os, NAME_EXTENT), next_record(os) / RECORDS_IN_EXTENT);
    os_write(os, fcb(os, FCB_ENTRY + ENTRY_RECORDS), 0);
    disc_push_pairs(os);
    directory_find_first(os, fcb(os, 0), STEP_EXTENT_SOUGHT);
}

static void extent_sought(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        take_entry(os);
    }
    disc_pop_pairs(os);
    read_from_entry(os);
}

static void record_read(CpcOs *os) {
    os_write16(os, fcb(os, FCB_NEXT_RECORD), next_record(os) + 1);
    stream_apply_protection(os, input, os->cpu->hl);
    os_set_carry(os, true);
}

/* Opening. A name without a dot is tried with each of these extensions. */

static const char *const extensions[] = {"   ", "BAS", "BIN"};

/* The stack holds how many extensions have been tried, and above that whether a file was found. */
enum { FOUND = 0x100 };

static void try_name(CpcOs *os, unsigned tried) {
    unsigned name = work(os, WORK_NAME);
    if (tried < COUNT_OF(extensions)) {
        os_write_bytes(os, name + NAME_EXTENSION, extensions[tried], EXTENSION_SIZE);
    }
    os_write(os, name + NAME_EXTENT, 0);
    os_push(os, tried + 1);
    directory_find_first(os, (uint16_t)name, STEP_FILE_SOUGHT);
}

static void in_open(CpcOs *os) {
    stream_begin_opening(os, input, STEP_DRIVE_SELECTED);
}

static bool extension_is_open(CpcOs *os) {
    return os_read(os, variable(os, STREAM_HEADER + ENTRY_EXTENSION)) == NO_EXTENSION;
}

static void drive_selected(CpcOs *os) {
    try_name(os, extension_is_open(os) ? 0 : COUNT_OF(extensions));
}

static void file_sought(CpcOs *os) {
    unsigned name = work(os, WORK_NAME);
    unsigned progress = os_pop(os);
    if (os_flag(os, Z80_CARRY) && !(progress & FOUND)) {
        take_entry(os);
        progress |= FOUND;
    }
    if (!directory_is_logged_in(os)) {
        os_push(os, progress);
        directory_find_next(os, STEP_FILE_SOUGHT);
    } else if (progress & FOUND) {
        disc_copy(os, variable(os, STREAM_HEADER), name + FCB_ENTRY, ENTRY_EXTENT);
        os->cpu->hl = work(os, WORK_RECORD);
        os_call(os, STEP_READ_RECORD, STEP_FIRST_RECORD_READ);
    } else if (progress < COUNT_OF(extensions)) {
        try_name(os, progress);
    } else {
        if (extension_is_open(os)) {
            os_write_bytes(os, name + NAME_EXTENSION, extensions[0], EXTENSION_SIZE);
        }
        disc_fail_saying(os, MESSAGE_NOT_FOUND, name + NAME_LETTERS);
    }
}

static void first_record_read(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned record = work(os, WORK_RECORD);
    if (os_flag(os, Z80_CARRY) &&
        disc_sum(os, record, HEADER_SUMMED) == os_read16(os, record + HEADER_SUMMED)) {
        disc_copy(os, variable(os, STREAM_HEADER), record, STREAM_SIZE - STREAM_HEADER);
    } else {
        os_write16(os, fcb(os, FCB_NEXT_RECORD), 0);
        disc_write24(os, variable(os, STREAM_FILE_LENGTH), ENDLESS);
    }
    os_write(os, fcb(os, FCB_DRIVE), os_read(os, work(os, WORK_DRIVE)));
    disc_succeed(os);
    cpu->a = os_read(os, variable(os, STREAM_TYPE));
    cpu->bc = os_read16(os, variable(os, STREAM_LENGTH));
    cpu->de = os_read16(os, variable(os, STREAM_ADDRESS));
    cpu->hl = variable(os, STREAM_HEADER);
}

/* Characters. */

static void advance(CpcOs *os, int count) {
    unsigned step = (unsigned)count;
    os_write16(os, variable(os, STREAM_POINTER),
               os_read16(os, variable(os, STREAM_POINTER)) + step);
    os_write16(os, variable(os, STREAM_BUFFERED),
               os_read16(os, variable(os, STREAM_BUFFERED)) - step);
    disc_write24(os, variable(os, STREAM_FILE_LENGTH),
                 disc_read24(os, variable(os, STREAM_FILE_LENGTH)) - step);
}

/* Even in a binary file the end-of-text character counts as an end, though more can be read. */
static void take_character(CpcOs *os) {
    if (os_read16(os, variable(os, STREAM_BUFFERED)) == 0) {
        disc_answer(os, ERROR_END_OF_FILE, 0);
        return;
    }
    uint8_t character = os_read_ram(os, os_read16(os, variable(os, STREAM_POINTER)));
    advance(os, 1);
    disc_answer(os, character, character == END_OF_TEXT ? 0 : Z80_CARRY);
}

static void in_char(CpcOs *os) {
    bool is_first = os_read(os, variable(os, STREAM_MODE)) == STREAM_UNUSED;
    os_spend(os, CHARACTER_TIME);
    if (!stream_takes_mode(os, input, STREAM_BY_CHARACTER)) {
        disc_answer(os, ERROR_WRONG_STATE, 0);
    } else if (disc_read24(os, variable(os, STREAM_FILE_LENGTH)) == 0) {
        disc_answer(os, ERROR_END_OF_FILE, 0);
    } else if (!is_first && os_read16(os, variable(os, STREAM_BUFFERED)) > 0) {
        take_character(os);
    } else {
        disc_push_pairs(os);
        os_push(os, STEP_BUFFER_FILLED);
        disc_begin_command(os);
        directory_select_for(os, fcb(os, 0));
        os->cpu->hl = os_read16(os, variable(os, STREAM_BUFFER));
        os_write16(os, variable(os, STREAM_POINTER), os->cpu->hl);
        os_write16(os, variable(os, STREAM_BUFFERED), 0);
        os_call(os, STEP_READ_RECORD, STEP_BUFFER_RECORD_READ);
    }
}

static void buffer_record_read(CpcOs *os) {
    unsigned buffered = os_read16(os, variable(os, STREAM_BUFFERED)) + RECORD_SIZE;
    if (os_flag(os, Z80_CARRY)) {
        os_write16(os, variable(os, STREAM_BUFFERED), buffered);
        os->cpu->hl += RECORD_SIZE;
        if (buffered < STREAM_BUFFER_SIZE) {
            os_call(os, STEP_READ_RECORD, STEP_BUFFER_RECORD_READ);
        }
    }
    os_set_carry(os, true);
}

static void buffer_filled(CpcOs *os) {
    disc_pop_pairs(os);
    if (os_flag(os, Z80_CARRY)) {
        take_character(os);
    }
}

static void put_back(CpcOs *os) {
    advance(os, -1);
    os_spend(os, RETURN_TIME);
}

static void test_eof(CpcOs *os) {
    os_call(os, DISC_IN_CHAR, STEP_PEEKED);
}

static void peeked(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        put_back(os);
    }
}

/* The whole file. DE counts what is left to load at HL. */

static void end_loading(CpcOs *os) {
    disc_succeed(os);
    os->cpu->bc = 0;
    os->cpu->de = os_read16(os, variable(os, STREAM_LENGTH));
    os->cpu->hl = os_read16(os, variable(os, STREAM_ENTRY));
}

static void load(CpcOs *os) {
    if (os->cpu->de >= RECORD_SIZE) {
        os_call(os, STEP_READ_RECORD, STEP_RECORD_LOADED);
    } else if (os->cpu->de > 0) {
        os_push(os, os->cpu->hl);
        os->cpu->hl = work(os, WORK_RECORD);
        os_call(os, STEP_READ_RECORD, STEP_REST_LOADED);
    } else {
        end_loading(os);
    }
}

static void in_direct(CpcOs *os) {
    disc_begin_command(os);
    if (!stream_takes_mode(os, input, STREAM_DIRECT)) {
        disc_fail(os, ERROR_WRONG_STATE);
        return;
    }
    directory_select_for(os, fcb(os, 0));
    os->cpu->de = os_read16(os, variable(os, STREAM_LENGTH));
    load(os);
}

static void record_loaded(CpcOs *os) {
    if (!os_flag(os, Z80_CARRY)) {
        end_loading(os);
        return;
    }
    os->cpu->hl += RECORD_SIZE;
    os->cpu->de -= RECORD_SIZE;
    load(os);
}

static void rest_loaded(CpcOs *os) {
    unsigned target = os_pop(os);
    if (os_flag(os, Z80_CARRY)) {
        disc_copy(os, target, work(os, WORK_RECORD), os->cpu->de % RECORD_SIZE);
    }
    end_loading(os);
}

/* Closing. */

static void in_abandon(CpcOs *os) {
    os_write(os, fcb(os, FCB_DRIVE), FCB_CLOSED);
    disc_succeed(os);
}

/* A game that has been loaded may never let the ticker stop the motors. */
static void in_close(CpcOs *os) {
    disc_begin_command(os);
    if (stream_is_open(os, input)) {
        os_call(os, DRIVER_STOP_MOTORS, DISC_IN_ABANDON);
    } else {
        disc_fail(os, ERROR_WRONG_STATE);
    }
}

void disc_install_input(CpcOs *os) {
    static const OsRow rows[] = {
        {DISC_IN_OPEN, in_open},
        {DISC_IN_CLOSE, in_close},
        {DISC_IN_ABANDON, in_abandon},
        {DISC_IN_CHAR, in_char},
        {DISC_IN_DIRECT, in_direct},
        {DISC_RETURN, put_back},
        {DISC_TEST_EOF, test_eof},
        {STEP_READ_RECORD, read_record},
        {STEP_EXTENT_SOUGHT, extent_sought},
        {STEP_RECORD_READ, record_read},
        {STEP_DRIVE_SELECTED, drive_selected},
        {STEP_FILE_SOUGHT, file_sought},
        {STEP_FIRST_RECORD_READ, first_record_read},
        {STEP_BUFFER_RECORD_READ, buffer_record_read},
        {STEP_BUFFER_FILLED, buffer_filled},
        {STEP_PEEKED, peeked},
        {STEP_RECORD_LOADED, record_loaded},
        {STEP_REST_LOADED, rest_loaded},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
