#include "firmware/cpc/amsdos/directory.h"

#include "firmware/cpc/amsdos/driver.h"
#include "media/amsdos.h"

enum {
    STEP_FORMAT_DETECTED = DISC_DIRECTORY_STEPS,
    STEP_MOVED,
    STEP_SEARCH,
    STEP_RECORD_READ,
    STEP_CLOSE_FILES,
};

/* The values of WORK_LOGIN. */
enum { LOGGED_OUT = 0, SERVING_OPEN_FILE = 0xFE, LOGGED_IN = 0xFF };

enum { ENTRIES_IN_RECORD = 4, EXTENT_BITS = 0x1F, RECORDS_IN_KILOBYTE = 8, BLOCK_LIST_SIZE = 16 };
enum { LARGEST_BLOCK_SHIFT = 7, MOST_BLOCKS = 4096, DIRECTORY_BITS = 16 };
enum {
    SELECT_TIME = 3500,
    FILE_RECORD_TIME = 1000,
    CHECKSUM_TIME = 1300,
    ENTRY_TIME = 150,
    LOGIN_TIME = 1200
};

static unsigned drive(CpcOs *os) {
    return os_read(os, work(os, WORK_DRIVE));
}

static uint16_t header_field(CpcOs *os, unsigned offset) {
    return (uint16_t)(disc_header(os, drive(os)) + offset);
}

uint16_t directory_parameter(CpcOs *os, unsigned offset) {
    return (uint16_t)(os_read16(os, header_field(os, DPH_PARAMETERS)) + offset);
}

static unsigned word_parameter(CpcOs *os, unsigned offset) {
    return os_read16(os, directory_parameter(os, offset));
}

/* Blocks. */

static unsigned block_shift(CpcOs *os) {
    return MIN(os_read(os, directory_parameter(os, XDPB_BLOCK_SHIFT)), LARGEST_BLOCK_SHIFT);
}

static unsigned block_count(CpcOs *os) {
    return MIN(word_parameter(os, XDPB_LAST_BLOCK) + 1, MOST_BLOCKS);
}

static bool has_wide_blocks(CpcOs *os) {
    return block_count(os) > UINT8_MAX + 1;
}

unsigned directory_slots(CpcOs *os) {
    return has_wide_blocks(os) ? BLOCK_LIST_SIZE / 2 : BLOCK_LIST_SIZE;
}

unsigned directory_block(CpcOs *os, unsigned entry, unsigned slot) {
    return has_wide_blocks(os) ? os_read16(os, entry + ENTRY_BLOCKS + 2 * slot)
                               : os_read(os, entry + ENTRY_BLOCKS + slot);
}

static unsigned allocation_byte(CpcOs *os, unsigned block) {
    return os_read16(os, header_field(os, DPH_ALLOCATION)) + block / 8;
}

static bool is_in_use(CpcOs *os, unsigned block) {
    return (os_read(os, allocation_byte(os, block)) & 0x80 >> block % 8) != 0;
}

static void mark_block(CpcOs *os, unsigned block, bool in_use) {
    unsigned bit = 0x80U >> block % 8;
    unsigned byte = os_read(os, allocation_byte(os, block));
    os_write(os, allocation_byte(os, block), in_use ? byte | bit : byte & ~bit);
}

static void mark_blocks(CpcOs *os, unsigned entry, bool in_use) {
    for (unsigned slot = 0, slots = directory_slots(os); slot < slots; slot++) {
        unsigned block = directory_block(os, entry, slot);
        if (block > 0 && block < block_count(os)) {
            mark_block(os, block, in_use);
        }
    }
}

void directory_release_blocks(CpcOs *os, unsigned entry) {
    mark_blocks(os, entry, false);
}

bool directory_allocate(CpcOs *os, unsigned entry, unsigned slot) {
    for (unsigned block = 1, count = block_count(os); block < count; block++) {
        if (is_in_use(os, block)) {
            continue;
        }
        mark_block(os, block, true);
        if (has_wide_blocks(os)) {
            os_write16(os, entry + ENTRY_BLOCKS + 2 * slot, block);
        } else {
            os_write(os, entry + ENTRY_BLOCKS + slot, block);
        }
        return true;
    }
    return false;
}

static unsigned kilobytes(CpcOs *os, unsigned blocks) {
    return (blocks << block_shift(os)) / RECORDS_IN_KILOBYTE;
}

unsigned directory_free_kilobytes(CpcOs *os) {
    unsigned unused = 0;
    for (unsigned block = 0, count = block_count(os); block < count; block++) {
        unused += !is_in_use(os, block);
    }
    return kilobytes(os, unused);
}

unsigned directory_entry_kilobytes(CpcOs *os, unsigned entry) {
    unsigned used = 0;
    for (unsigned slot = 0; slot < directory_slots(os); slot++) {
        used += directory_block(os, entry, slot) != 0;
    }
    return kilobytes(os, used);
}

/* Selecting a drive. */

static void log_out(CpcOs *os) {
    os_write(os, work(os, WORK_LOGIN), LOGGED_OUT);
    os_write16(os, header_field(os, DPH_ENTRIES_IN_USE), 0);
    os_fill(os, allocation_byte(os, 0), 0, (block_count(os) + 7) / 8);
    disc_copy(os, allocation_byte(os, 0), directory_parameter(os, XDPB_DIRECTORY_BLOCKS),
              DIRECTORY_BITS / 8);
    os_spend(os, SELECT_TIME);
}

bool directory_is_logged_in(CpcOs *os) {
    return os_read(os, work(os, WORK_LOGIN)) != LOGGED_OUT;
}

static void use_drive(CpcOs *os, unsigned number, unsigned login) {
    os_write(os, work(os, WORK_DRIVE), number);
    os_write16(os, work(os, WORK_DRIVE_HEADER), disc_header(os, number));
    os_write(os, work(os, WORK_LOGIN), login);
    os_write16(os, DISC_BUFFER_ADDRESS, work(os, WORK_SECTOR));
}

/* The FCB of a file that is open on the drive, or 0. */
static uint16_t open_file(CpcOs *os) {
    return os_read(os, work(os, WORK_IN_FCB)) == drive(os)    ? work(os, WORK_IN_FCB)
           : os_read(os, work(os, WORK_OUT_FCB)) == drive(os) ? work(os, WORK_OUT_FCB)
                                                              : 0;
}

void directory_select_for(CpcOs *os, unsigned fcb) {
    use_drive(os, os_read(os, fcb + FCB_DRIVE), SERVING_OPEN_FILE);
}

void directory_select(CpcOs *os, unsigned number, uint16_t resume) {
    if (number >= DISC_DRIVES) {
        disc_fail_saying(os, MESSAGE_BAD_COMMAND, 0);
        return;
    }
    use_drive(os, number, LOGGED_IN);
    if (open_file(os)) {
        os_jump(os, resume);
    } else if (os_read(os, directory_parameter(os, XDPB_FORMAT_FROZEN))) {
        log_out(os);
        os_jump(os, resume);
    } else {
        os->cpu->e = (uint8_t)number;
        os_push(os, resume);
        os_call(os, DRIVER_DETECT_FORMAT, STEP_FORMAT_DETECTED);
    }
}

static void format_detected(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        log_out(os);
    } else {
        disc_fail_saying(os, MESSAGE_BAD_COMMAND, 0);
    }
}

/* Records. */

/* `record` counts from the first of the directory. */
static void move_record(CpcOs *os, unsigned record, unsigned address, unsigned how,
                        uint16_t resume) {
    unsigned in_track = MAX(word_parameter(os, XDPB_TRACK_RECORDS), 1);
    os_write(os, DISC_WANTED + PLACE_DRIVE, drive(os));
    os_write(os, DISC_WANTED + PLACE_TRACK,
             word_parameter(os, XDPB_RESERVED_TRACKS) + record / in_track);
    os_write(os, DISC_WANTED + PLACE_INDEX, record % in_track);
    os_write16(os, DISC_RECORD_ADDRESS, address);
    os_push(os, resume);
    disc_push_pairs(os);
    os->cpu->c = (uint8_t)how;
    os_call(os, RECORDS_MOVE, STEP_MOVED);
}

static void moved(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        disc_pop_pairs(os);
    } else {
        disc_fail(os, os->cpu->a | ERROR_REPORTED);
    }
}

static bool is_same_extent(CpcOs *os, unsigned one, unsigned other) {
    unsigned in_one_entry = os_read(os, directory_parameter(os, XDPB_EXTENT_MASK));
    return ((one ^ other) & EXTENT_BITS & ~in_one_entry) == 0;
}

bool directory_entry_covers(CpcOs *os, unsigned entry, unsigned record) {
    return is_same_extent(os, os_read(os, entry + ENTRY_EXTENT), record / RECORDS_IN_EXTENT);
}

unsigned directory_slot_of(CpcOs *os, unsigned record) {
    unsigned extents = os_read(os, directory_parameter(os, XDPB_EXTENT_MASK)) + 1U;
    return (record % (extents * RECORDS_IN_EXTENT) >> block_shift(os)) % directory_slots(os);
}

void directory_move_record(CpcOs *os, unsigned entry, unsigned record, unsigned address,
                           unsigned how, uint16_t resume) {
    unsigned block = directory_block(os, entry, directory_slot_of(os, record));
    unsigned in_block = record % (1U << block_shift(os));
    os_spend(os, FILE_RECORD_TIME);
    move_record(os, (block << block_shift(os)) + in_block, address, how, resume);
}

/* Searching. BC is the name, and DE the number of an entry. */

static uint16_t record_buffer(CpcOs *os) {
    return os_read16(os, header_field(os, DPH_DIRECTORY_RECORD));
}

static void point_at_entry(CpcOs *os) {
    os->cpu->hl =
        (uint16_t)(record_buffer(os) + os->cpu->de % ENTRIES_IN_RECORD * AMSDOS_ENTRY_SIZE);
}

static bool matches(CpcOs *os, unsigned name, unsigned entry) {
    if (name == FREE_ENTRY) {
        return os_read(os, entry + ENTRY_USER) == ENTRY_UNUSED;
    }
    for (unsigned i = 0; i < AMSDOS_NAME_SIZE; i++) {
        uint8_t letter = os_read(os, name + NAME_LETTERS + i);
        if (letter != '?' && (letter ^ os_read(os, entry + ENTRY_NAME + i)) & ~ENTRY_FLAG) {
            return false;
        }
    }
    unsigned extent = os_read(os, name + NAME_EXTENT);
    return os_read(os, name + FCB_ENTRY + ENTRY_USER) == os_read(os, entry + ENTRY_USER) &&
           (extent == ANY_EXTENT || is_same_extent(os, extent, os_read(os, entry + ENTRY_EXTENT)));
}

static void note_entry_in_use(CpcOs *os) {
    unsigned count = header_field(os, DPH_ENTRIES_IN_USE);
    os_write16(os, count, MAX(os_read16(os, count), os->cpu->de + 1U));
}

static void look_at_entry(CpcOs *os) {
    point_at_entry(os);
    if (!directory_is_logged_in(os) && os_read(os, os->cpu->hl + ENTRY_USER) != ENTRY_UNUSED) {
        mark_blocks(os, os->cpu->hl, true);
        note_entry_in_use(os);
        os_spend(os, LOGIN_TIME);
    }
    os_spend(os, ENTRY_TIME);
    os_set_carry(os, true);
    if (!matches(os, os->cpu->bc, os->cpu->hl)) {
        os_jump(os, STEP_SEARCH);
    }
}

static void search(CpcOs *os) {
    Z80 *cpu = os->cpu;
    bool logged_in = directory_is_logged_in(os);
    unsigned end = logged_in && cpu->bc != FREE_ENTRY
                       ? os_read16(os, header_field(os, DPH_ENTRIES_IN_USE))
                       : MIN(word_parameter(os, XDPB_LAST_ENTRY) + 1, UINT16_MAX);
    if (++cpu->de >= end) {
        if (!logged_in) {
            os_write(os, work(os, WORK_LOGIN), LOGGED_IN);
        }
        os_set_carry(os, false);
    } else if (cpu->de % ENTRIES_IN_RECORD == 0) {
        move_record(os, cpu->de / ENTRIES_IN_RECORD, record_buffer(os), RECORD_READ,
                    STEP_RECORD_READ);
    } else {
        look_at_entry(os);
    }
}

/* Keeps the checksum of the record in the buffer. False if it differs from the last. */
static bool renew_checksum(CpcOs *os) {
    unsigned record = os->cpu->de / ENTRIES_IN_RECORD;
    if (record >= word_parameter(os, XDPB_CHECKSUM_COUNT)) {
        return true;
    }
    unsigned address = os_read16(os, header_field(os, DPH_CHECKSUMS)) + record;
    uint8_t before = os_read(os, address);
    os_write(os, address, disc_sum(os, record_buffer(os), RECORD_SIZE));
    os_spend(os, CHECKSUM_TIME);
    return os_read(os, address) == before;
}

static void rewind_search(CpcOs *os) {
    records_forget_buffer(os);
    os->cpu->de = UINT16_MAX;
    os_jump(os, STEP_SEARCH);
}

/* A command that needs none of the files goes on with the new disc. */
static void close_files(CpcOs *os) {
    uint16_t fcb = open_file(os);
    if (fcb) {
        os_write(os, fcb + FCB_DRIVE, FCB_CLOSED);
        disc_say(os, MESSAGE_DISC_CHANGED, drive(os), fcb + NAME_LETTERS, STEP_CLOSE_FILES);
    } else if (os_read(os, work(os, WORK_LOGIN)) == SERVING_OPEN_FILE) {
        disc_fail(os, ERROR_REPORTED + ERROR_OF_FIRST_MESSAGE + MESSAGE_DISC_CHANGED);
    } else {
        log_out(os);
        rewind_search(os);
    }
}

static void record_read(CpcOs *os) {
    if (!renew_checksum(os) && open_file(os)) {
        close_files(os);
    } else {
        look_at_entry(os);
    }
}

void directory_find_first(CpcOs *os, uint16_t name, uint16_t resume) {
    os->cpu->bc = name;
    os_push(os, resume);
    rewind_search(os);
}

void directory_find_next(CpcOs *os, uint16_t resume) {
    os_call(os, STEP_SEARCH, resume);
}

void directory_write_entry(CpcOs *os, uint16_t resume) {
    renew_checksum(os);
    note_entry_in_use(os);
    move_record(os, os->cpu->de / ENTRIES_IN_RECORD, record_buffer(os),
                RECORD_WRITE | RECORD_AT_ONCE, resume);
}

void directory_erase_entry(CpcOs *os, uint16_t resume) {
    directory_release_blocks(os, os->cpu->hl);
    os_write(os, os->cpu->hl + ENTRY_USER, ENTRY_UNUSED);
    directory_write_entry(os, resume);
}

bool directory_entry_is(CpcOs *os, unsigned entry, unsigned flag_offset) {
    return (os_read(os, entry + flag_offset) & ENTRY_FLAG) != 0;
}

void disc_install_directory(CpcOs *os) {
    static const OsRow rows[] = {
        {STEP_FORMAT_DETECTED, format_detected},
        {STEP_MOVED, moved},
        {STEP_SEARCH, search},
        {STEP_RECORD_READ, record_read},
        {STEP_CLOSE_FILES, close_files},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
