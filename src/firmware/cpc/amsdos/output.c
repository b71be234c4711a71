/* Writing a file. It has the extension $$$ until it is closed. Then it takes its name, and a file
 * of that name becomes the backup. */
#include "firmware/cpc/amsdos/streams.h"

enum {
    STEP_STORE_ENTRY = DISC_OUTPUT_STEPS,
    STEP_FREE_ENTRY_SOUGHT,
    STEP_ENTRY_STORED,
    STEP_WRITE_RECORD,
    STEP_START_EXTENT,
    STEP_RECORD_WRITTEN,
    STEP_WRITE_BYTES,
    STEP_PART_WRITTEN,
    STEP_SUCCEED,
    STEP_DRIVE_SELECTED,
    STEP_LEFTOVER_SOUGHT,
    STEP_LEFTOVER_ERASED,
    STEP_BUFFER_EMPTIED,
    STEP_STORE_LAST_ENTRY,
    STEP_UPDATE_HEADER,
    STEP_START_SOUGHT,
    STEP_SURVEY,
    STEP_NAMESAKE_SOUGHT,
    STEP_RENAME,
    STEP_RENAMED,
    STEP_ABANDONED,
};

enum { TYPE_BITS = 0x0F, CHARACTER_TIME = 340 };

static const Stream output = {WORK_OUT_FCB, WORK_OUT_STREAM};
static const char temporary[] = "$$$";
static const char backup[] = "BAK";

static uint16_t fcb(CpcOs *os, unsigned offset) {
    return work(os, WORK_OUT_FCB + offset);
}

static uint16_t variable(CpcOs *os, unsigned offset) {
    return work(os, WORK_OUT_STREAM + offset);
}

static unsigned file_type(CpcOs *os) {
    return os_read(os, variable(os, STREAM_TYPE)) & TYPE_BITS;
}

static bool has_header(CpcOs *os) {
    return file_type(os) != (AMSDOS_ASCII & TYPE_BITS);
}

/* Records. */

/* Puts the FCB's entry into the directory. Keeps BC, DE and HL. */
static void store_entry(CpcOs *os) {
    disc_push_pairs(os);
    directory_find_first(os, FREE_ENTRY, STEP_FREE_ENTRY_SOUGHT);
}

static void free_entry_sought(CpcOs *os) {
    if (!os_flag(os, Z80_CARRY)) {
        disc_fail_saying(os, MESSAGE_DIRECTORY_FULL, 0);
        return;
    }
    disc_copy(os, os->cpu->hl, fcb(os, FCB_ENTRY), AMSDOS_ENTRY_SIZE);
    directory_write_entry(os, STEP_ENTRY_STORED);
}

static unsigned next_record(CpcOs *os) {
    return os_read16(os, fcb(os, FCB_NEXT_RECORD));
}

/* Adds the record at HL to the file. Keeps BC, DE and HL. */
static void write_record(CpcOs *os) {
    unsigned entry = fcb(os, FCB_ENTRY);
    unsigned record = next_record(os);
    unsigned slot = directory_slot_of(os, record);
    if (!directory_entry_covers(os, entry, record)) {
        os_call(os, STEP_STORE_ENTRY, STEP_START_EXTENT);
        return;
    }
    bool starts_block = directory_block(os, entry, slot) == 0;
    if (starts_block && !directory_allocate(os, entry, slot)) {
        disc_fail_saying(os, MESSAGE_DISC_FULL, 0);
        return;
    }
    unsigned how = RECORD_WRITE | (starts_block ? RECORD_STARTS_BLOCK : 0);
    directory_move_record(os, entry, record, os->cpu->hl, how, STEP_RECORD_WRITTEN);
}

static void start_extent(CpcOs *os) {
    os_fill(os, fcb(os, NAME_EXTENT), 0, AMSDOS_ENTRY_SIZE - ENTRY_EXTENT);
    os_write(os, fcb(os, NAME_EXTENT), next_record(os) / RECORDS_IN_EXTENT);
    os_jump(os, STEP_WRITE_RECORD);
}

static void record_written(CpcOs *os) {
    unsigned record = next_record(os);
    os_write(os, fcb(os, NAME_EXTENT), record / RECORDS_IN_EXTENT);
    os_write(os, fcb(os, FCB_ENTRY + ENTRY_RECORDS), record % RECORDS_IN_EXTENT + 1);
    os_write16(os, fcb(os, FCB_NEXT_RECORD), record + 1);
}

/* Adds DE bytes from HL to the file. The first also make room for its header. A short last record
 * has an end-of-text character, and then whatever the record's buffer held. */
static void write_bytes(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned record = work(os, WORK_RECORD);
    unsigned size = MIN(cpu->de, RECORD_SIZE);
    bool at_start = os_read(os, variable(os, STREAM_AT_START)) != 0;
    if (size == 0) {
        return;
    }
    os_write(os, variable(os, STREAM_AT_START), 0);
    if (at_start && has_header(os)) {
        os_push(os, cpu->hl);
        cpu->hl = variable(os, STREAM_HEADER);
        os_call(os, STEP_WRITE_RECORD, STEP_PART_WRITTEN);
        return;
    }
    os_push(os, cpu->hl + size);
    cpu->de = (uint16_t)(cpu->de - size);
    if (size < RECORD_SIZE || stream_is_protected(os, output)) {
        os_write(os, record + size % RECORD_SIZE, END_OF_TEXT);
        disc_copy(os, record, cpu->hl, size);
        stream_apply_protection(os, output, record);
        cpu->hl = (uint16_t)record;
    }
    os_call(os, STEP_WRITE_RECORD, STEP_PART_WRITTEN);
}

static void part_written(CpcOs *os) {
    os->cpu->hl = os_pop(os);
    write_bytes(os);
}

static void empty_buffer(CpcOs *os, uint16_t resume) {
    os->cpu->hl = os_read16(os, variable(os, STREAM_BUFFER));
    os->cpu->de = os_read16(os, variable(os, STREAM_BUFFERED));
    os_write16(os, variable(os, STREAM_POINTER), os->cpu->hl);
    os_write16(os, variable(os, STREAM_BUFFERED), 0);
    directory_select_for(os, fcb(os, 0));
    os_call(os, STEP_WRITE_BYTES, resume);
}

/* Opening. */

static void out_open(CpcOs *os) {
    stream_begin_opening(os, output, STEP_DRIVE_SELECTED);
}

static void drive_selected(CpcOs *os) {
    os_write_bytes(os, work(os, WORK_NAME + NAME_EXTENSION), temporary, EXTENSION_SIZE);
    directory_find_first(os, work(os, WORK_NAME), STEP_LEFTOVER_SOUGHT);
}

static void leftover_sought(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        directory_erase_entry(os, STEP_LEFTOVER_ERASED);
        return;
    }
    disc_copy(os, fcb(os, 0), work(os, WORK_NAME), NAME_EXTENT);
    os->cpu->hl = variable(os, STREAM_HEADER);
    disc_succeed(os);
}

static void leftover_erased(CpcOs *os) {
    directory_find_next(os, STEP_LEFTOVER_SOUGHT);
}

/* Writing. */

static void store_character(CpcOs *os, uint8_t character) {
    unsigned pointer = os_read16(os, variable(os, STREAM_POINTER));
    os_write(os, pointer, character);
    os_write16(os, variable(os, STREAM_POINTER), pointer + 1);
    os_write16(os, variable(os, STREAM_BUFFERED),
               os_read16(os, variable(os, STREAM_BUFFERED)) + 1U);
    disc_write24(os, variable(os, STREAM_FILE_LENGTH),
                 disc_read24(os, variable(os, STREAM_FILE_LENGTH)) + 1);
    disc_succeed(os);
}

static void out_char(CpcOs *os) {
    os_spend(os, CHARACTER_TIME);
    if (!stream_takes_mode(os, output, STREAM_BY_CHARACTER)) {
        disc_answer(os, ERROR_WRONG_STATE, 0);
    } else if (os_read16(os, variable(os, STREAM_BUFFERED)) < STREAM_BUFFER_SIZE) {
        store_character(os, os->cpu->a);
    } else {
        disc_push_pairs(os);
        os_push(os, os->cpu->a);
        os_push(os, STEP_BUFFER_EMPTIED);
        disc_begin_command(os);
        empty_buffer(os, STEP_SUCCEED);
    }
}

static void buffer_emptied(CpcOs *os) {
    uint8_t character = (uint8_t)os_pop(os);
    disc_pop_pairs(os);
    if (os_flag(os, Z80_CARRY)) {
        store_character(os, character);
    }
}

static void out_direct(CpcOs *os) {
    Z80 *cpu = os->cpu;
    disc_begin_command(os);
    if (!stream_takes_mode(os, output, STREAM_DIRECT)) {
        disc_fail(os, ERROR_WRONG_STATE);
        return;
    }
    os_write(os, variable(os, STREAM_TYPE), cpu->a);
    os_write16(os, variable(os, STREAM_BUFFER), cpu->hl);
    os_write16(os, variable(os, STREAM_ADDRESS), cpu->hl);
    os_write16(os, variable(os, STREAM_LENGTH), cpu->de);
    os_write16(os, variable(os, STREAM_ENTRY), cpu->bc);
    os_write16(os, variable(os, STREAM_FILE_LENGTH), cpu->de);
    os_write16(os, variable(os, STREAM_BUFFERED), cpu->de);
    empty_buffer(os, STEP_SUCCEED);
}

/* Closing. */

static void out_abandon(CpcOs *os) {
    disc_begin_command(os);
    if (!stream_is_open(os, output)) {
        disc_fail(os, ERROR_WRONG_STATE);
        return;
    }
    directory_select_for(os, fcb(os, 0));
    directory_release_blocks(os, fcb(os, FCB_ENTRY));
    os_write(os, fcb(os, FCB_DRIVE), FCB_CLOSED);
    os_call(os, RECORDS_FLUSH, STEP_ABANDONED);
}

static void abandoned(CpcOs *os) {
    records_forget_buffer(os);
    disc_succeed(os);
}

static void out_close(CpcOs *os) {
    if (!stream_is_open(os, output) || disc_read24(os, variable(os, STREAM_FILE_LENGTH)) == 0) {
        out_abandon(os);
        return;
    }
    disc_begin_command(os);
    empty_buffer(os, STEP_STORE_LAST_ENTRY);
}

static void store_last_entry(CpcOs *os) {
    os_call(os, STEP_STORE_ENTRY, STEP_UPDATE_HEADER);
}

static uint16_t final_extension(CpcOs *os) {
    return variable(os, STREAM_HEADER + ENTRY_EXTENSION);
}

static void choose_extension(CpcOs *os) {
    unsigned kind = file_type(os) & ~(unsigned)AMSDOS_PROTECTED;
    if (os_read(os, final_extension(os)) == NO_EXTENSION) {
        os_write_bytes(os, final_extension(os),
                       kind == AMSDOS_BASIC    ? "BAS"
                       : kind == AMSDOS_BINARY ? "BIN"
                                               : "   ",
                       EXTENSION_SIZE);
    }
}

static void write_header(CpcOs *os, unsigned first_entry) {
    unsigned header = variable(os, STREAM_HEADER);
    os_write16(os, variable(os, STREAM_CHECKSUM), disc_sum(os, header, HEADER_SUMMED));
    directory_move_record(os, first_entry, 0, header, RECORD_WRITE, STEP_SURVEY);
}

static void update_header(CpcOs *os) {
    choose_extension(os);
    if (!has_header(os)) {
        os_jump(os, STEP_SURVEY);
    } else if (directory_entry_covers(os, fcb(os, FCB_ENTRY), 0)) {
        write_header(os, fcb(os, FCB_ENTRY));
    } else {
        os_write(os, fcb(os, NAME_EXTENT), 0);
        directory_find_first(os, fcb(os, 0), STEP_START_SOUGHT);
    }
}

static void start_sought(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        write_header(os, os->cpu->hl);
    } else {
        disc_fail_saying(os, MESSAGE_NOT_FOUND, fcb(os, NAME_LETTERS));
    }
}

/* Two searches go through the files of the same stem: one to see what is there, and one to rename.
 * What the first has seen is on the stack. */
enum { OLD_FILE = 0x01, OLD_FILE_READ_ONLY = 0x02, BACKUP_READ_ONLY = 0x04 };

static bool is_old_file(CpcOs *os, unsigned entry) {
    char extension[EXTENSION_SIZE];
    for (unsigned i = 0; i < EXTENSION_SIZE; i++) {
        extension[i] = (char)(os_read(os, final_extension(os) + i) & ~ENTRY_FLAG);
    }
    return name_has_extension(os, entry + ENTRY_EXTENSION, extension) &&
           !name_has_extension(os, entry + ENTRY_EXTENSION, temporary);
}

static void survey(CpcOs *os) {
    os_write(os, fcb(os, FCB_DRIVE), FCB_CLOSED);
    os_write_bytes(os, fcb(os, NAME_EXTENSION), "???", EXTENSION_SIZE);
    os_write(os, fcb(os, NAME_EXTENT), ANY_EXTENT);
    os_push(os, 0);
    directory_find_first(os, fcb(os, 0), STEP_NAMESAKE_SOUGHT);
}

static void namesake_sought(CpcOs *os) {
    unsigned entry = os->cpu->hl;
    unsigned seen = os_pop(os);
    if (os_flag(os, Z80_CARRY)) {
        bool read_only = directory_entry_is(os, entry, ENTRY_READ_ONLY);
        if (is_old_file(os, entry)) {
            seen |= read_only ? OLD_FILE_READ_ONLY : OLD_FILE;
        } else if (read_only && name_has_extension(os, entry + ENTRY_EXTENSION, backup)) {
            seen |= BACKUP_READ_ONLY;
        }
        os_push(os, seen);
        directory_find_next(os, STEP_NAMESAKE_SOUGHT);
    } else if (seen & OLD_FILE_READ_ONLY) {
        disc_fail_saying(os, MESSAGE_READ_ONLY, variable(os, STREAM_HEADER + ENTRY_NAME));
    } else {
        os_push(os, seen);
        directory_find_first(os, fcb(os, 0), STEP_RENAME);
    }
}

static void renamed(CpcOs *os) {
    directory_find_next(os, STEP_RENAME);
}

static void rename_entry(CpcOs *os) {
    unsigned entry = os->cpu->hl;
    unsigned extension = entry + ENTRY_EXTENSION;
    unsigned seen = os_read16(os, os->cpu->sp);
    if (!os_flag(os, Z80_CARRY)) {
        os_pop(os);
        disc_succeed(os);
    } else if (name_has_extension(os, extension, temporary)) {
        disc_copy(os, extension, final_extension(os), EXTENSION_SIZE);
        directory_write_entry(os, STEP_RENAMED);
    } else if (seen & BACKUP_READ_ONLY
                   ? is_old_file(os, entry)
                   : seen & OLD_FILE && name_has_extension(os, extension, backup)) {
        directory_erase_entry(os, STEP_RENAMED);
    } else if (is_old_file(os, entry)) {
        os_write_bytes(os, extension, backup, EXTENSION_SIZE);
        directory_write_entry(os, STEP_RENAMED);
    } else {
        renamed(os);
    }
}

void disc_install_output(CpcOs *os) {
    static const OsRow rows[] = {
        {DISC_OUT_OPEN, out_open},
        {DISC_OUT_CLOSE, out_close},
        {DISC_OUT_ABANDON, out_abandon},
        {DISC_OUT_CHAR, out_char},
        {DISC_OUT_DIRECT, out_direct},
        {STEP_STORE_ENTRY, store_entry},
        {STEP_FREE_ENTRY_SOUGHT, free_entry_sought},
        {STEP_ENTRY_STORED, disc_pop_pairs},
        {STEP_WRITE_RECORD, write_record},
        {STEP_START_EXTENT, start_extent},
        {STEP_RECORD_WRITTEN, record_written},
        {STEP_WRITE_BYTES, write_bytes},
        {STEP_PART_WRITTEN, part_written},
        {STEP_SUCCEED, disc_succeed},
        {STEP_DRIVE_SELECTED, drive_selected},
        {STEP_LEFTOVER_SOUGHT, leftover_sought},
        {STEP_LEFTOVER_ERASED, leftover_erased},
        {STEP_BUFFER_EMPTIED, buffer_emptied},
        {STEP_STORE_LAST_ENTRY, store_last_entry},
        {STEP_UPDATE_HEADER, update_header},
        {STEP_START_SOUGHT, start_sought},
        {STEP_SURVEY, survey},
        {STEP_NAMESAKE_SOUGHT, namesake_sought},
        {STEP_RENAME, rename_entry},
        {STEP_RENAMED, renamed},
        {STEP_ABANDONED, abandoned},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
