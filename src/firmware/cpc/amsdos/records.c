#include "firmware/cpc/amsdos/records.h"

#include "firmware/cpc/amsdos/driver.h"

enum { STEP_FLUSHED = RECORDS_FLUSH + 1, STEP_FILLED };
enum { IS_FRESH = 0x10, COPY_TIME = 1100 };

void records_forget_buffer(CpcOs *os) {
    if (!os_read(os, DISC_BUFFER_CHANGED)) {
        os_write(os, DISC_BUFFER_VALID, 0);
    }
}

static uint16_t parameter(CpcOs *os, unsigned offset) {
    return (uint16_t)(disc_parameters(os, os_read(os, DISC_WANTED + PLACE_DRIVE)) + offset);
}

static unsigned records_in_sector(CpcOs *os) {
    return MAX(os_read(os, parameter(os, XDPB_SECTOR_RECORDS)), 1);
}

static unsigned wanted_record(CpcOs *os) {
    return os_read(os, DISC_WANTED + PLACE_INDEX);
}

static bool is_on_wanted_track(CpcOs *os, unsigned place, unsigned index) {
    return os_read16(os, place) == os_read16(os, DISC_WANTED) &&
           os_read(os, place + PLACE_INDEX) == index;
}

static void aim_at_buffered_sector(CpcOs *os) {
    Z80 *cpu = os->cpu;
    cpu->e = os_read(os, DISC_BUFFERED + PLACE_DRIVE);
    cpu->d = os_read(os, DISC_BUFFERED + PLACE_TRACK);
    cpu->c = (uint8_t)(os_read(os, DISC_BUFFERED + PLACE_INDEX) +
                       os_read(os, disc_parameters(os, cpu->e) + XDPB_FIRST_SECTOR));
    cpu->hl = os_read16(os, DISC_BUFFER_ADDRESS);
}

static void flush(CpcOs *os) {
    os_set_carry(os, true);
    if (os_read(os, DISC_BUFFER_CHANGED)) {
        os_write(os, DISC_BUFFER_CHANGED, 0);
        aim_at_buffered_sector(os);
        os_jump(os, BIOS_WRITE_SECTOR);
    }
}

/* Whether the wanted record carries on the writing of a new block. */
static bool take_fresh_record(CpcOs *os, unsigned how) {
    if (how & RECORD_STARTS_BLOCK) {
        os_write(os, DISC_FRESH_COUNT, os_read(os, parameter(os, XDPB_BLOCK_MASK)) + 1U);
        disc_copy(os, DISC_FRESH, DISC_WANTED, PLACE_INDEX + 1);
    }
    unsigned count = os_read(os, DISC_FRESH_COUNT);
    bool fresh =
        how & RECORD_WRITE && count > 0 && is_on_wanted_track(os, DISC_FRESH, wanted_record(os));
    os_write(os, DISC_FRESH_COUNT, fresh ? count - 1 : 0);
    if (fresh) {
        bool ends_track = wanted_record(os) + 1 >= os_read(os, parameter(os, XDPB_TRACK_RECORDS));
        os_write(os, DISC_FRESH + PLACE_INDEX, ends_track ? 0 : wanted_record(os) + 1);
        os_write(os, DISC_FRESH + PLACE_TRACK, os_read(os, DISC_FRESH + PLACE_TRACK) + ends_track);
    }
    return fresh;
}

static void copy_record(CpcOs *os, unsigned how) {
    unsigned in_buffer = os_read16(os, DISC_BUFFER_ADDRESS) +
                         wanted_record(os) % records_in_sector(os) * RECORD_SIZE;
    unsigned outside = os_read16(os, DISC_RECORD_ADDRESS);
    disc_copy(os, how & RECORD_WRITE ? in_buffer : outside,
              how & RECORD_WRITE ? outside : in_buffer, RECORD_SIZE);
    os_spend(os, COPY_TIME);
    os_set_carry(os, true);
    if (how & RECORD_WRITE) {
        os_write(os, DISC_BUFFER_CHANGED, DISC_TRUE);
    }
    if (how & RECORD_AT_ONCE) {
        os_write(os, DISC_BUFFER_VALID, 0);
        flush(os);
    }
}

static void move(CpcOs *os) {
    unsigned how = os->cpu->c | (take_fresh_record(os, os->cpu->c) ? IS_FRESH : 0);
    if (os_read(os, DISC_BUFFER_VALID) &&
        is_on_wanted_track(os, DISC_BUFFERED, wanted_record(os) / records_in_sector(os))) {
        copy_record(os, how);
        return;
    }
    os->cpu->b = (uint8_t)how;
    os_call(os, RECORDS_FLUSH, STEP_FLUSHED);
}

/* B, which the driver keeps, says how the record is moved. */
static void filled(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        os_write(os, DISC_BUFFER_VALID, DISC_TRUE);
        copy_record(os, os->cpu->b);
    }
}

static void flushed(CpcOs *os) {
    os_write(os, DISC_BUFFER_VALID, 0);
    if (!os_flag(os, Z80_CARRY)) {
        return;
    }
    disc_copy(os, DISC_BUFFERED, DISC_WANTED, PLACE_INDEX);
    os_write(os, DISC_BUFFERED + PLACE_INDEX, wanted_record(os) / records_in_sector(os));
    if (os->cpu->b & IS_FRESH) {
        filled(os);
    } else {
        aim_at_buffered_sector(os);
        os_call(os, BIOS_READ_SECTOR, STEP_FILLED);
    }
}

void disc_install_records(CpcOs *os) {
    static const OsRow rows[] = {
        {RECORDS_MOVE, move},
        {RECORDS_FLUSH, flush},
        {STEP_FLUSHED, flushed},
        {STEP_FILLED, filled},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
