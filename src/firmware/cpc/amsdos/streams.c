#include "firmware/cpc/amsdos/streams.h"

void stream_begin_opening(CpcOs *os, Stream stream, uint16_t resume) {
    Z80 *cpu = os->cpu;
    unsigned name = work(os, WORK_NAME);
    unsigned variables = work(os, stream.variables);
    disc_begin_command(os);
    if (stream_is_open(os, stream)) {
        disc_fail(os, ERROR_WRONG_STATE);
        return;
    }
    if (!name_parse(os, (GuestString){cpu->hl, cpu->b}, NAME_TO_OPEN, (uint16_t)name)) {
        disc_fail_saying(os, MESSAGE_BAD_COMMAND, 0);
        return;
    }
    os_fill(os, work(os, stream.fcb + FCB_ENTRY), 0, FCB_SIZE - FCB_ENTRY);
    os_fill(os, variables, 0, STREAM_SIZE);
    os_write16(os, variables + STREAM_BUFFER, cpu->de);
    os_write16(os, variables + STREAM_POINTER, cpu->de);
    disc_copy(os, variables + STREAM_HEADER, name + FCB_ENTRY, ENTRY_EXTENT);
    os_write(os, variables + STREAM_TYPE, AMSDOS_ASCII);
    os_write16(os, variables + STREAM_ADDRESS, cpu->de);
    os_write(os, variables + STREAM_AT_START, DISC_TRUE);
    directory_select(os, os_read(os, name + FCB_DRIVE), resume);
}

bool stream_takes_mode(CpcOs *os, Stream stream, StreamMode mode) {
    unsigned address = work(os, stream.variables + STREAM_MODE);
    unsigned before = os_read(os, address);
    if (!stream_is_open(os, stream) || (before != STREAM_UNUSED && before != mode)) {
        return false;
    }
    os_write(os, address, mode);
    return true;
}

bool stream_is_protected(CpcOs *os, Stream stream) {
    return (os_read(os, work(os, stream.variables + STREAM_TYPE)) & AMSDOS_PROTECTED) != 0;
}

void stream_apply_protection(CpcOs *os, Stream stream, unsigned address) {
    enum { PROTECTION_TIME = 5500 };
    if (!stream_is_protected(os, stream)) {
        return;
    }
    for (unsigned i = 0; i < RECORD_SIZE; i++) {
        os_write(os, address + i, os_read_ram(os, address + i) ^ amsdos_protection_key(i));
    }
    os_spend(os, PROTECTION_TIME);
}
