/* Relative files: records of one size, read and written in any order.
 *
 * A record ends at its last byte that is not zero; an unused one holds 255. The file grows by whole
 * blocks when a record beyond its end is written. */
#include "devices/dos/dos.h"

#include <string.h>

#include "media/petscii.h"

enum { UNUSED_RECORD = 0xFF, LAST_RECORD = 0xFFFF };

enum { COMMAND_CHANNEL = 1, COMMAND_RECORD = 2, COMMAND_POSITION = 4 };

static size_t record_start(const Channel *channel) {
    return (size_t)channel->record * channel->file.record_size;
}

static bool record_exists(const Channel *channel) {
    return record_start(channel) + channel->file.record_size <= channel->content.size;
}

static void next_record(Channel *channel) {
    channel->record = MIN(channel->record + 1, (uint32_t)LAST_RECORD);
    channel->position = 0;
}

static DosStatus store_records(VirtualDrive *drive, Channel *channel) {
    channel->file.closed = true;
    return store_write(&drive->store, &channel->file, ab_buffer_bytes(&channel->content));
}

/* Adds unused records up to the current one, and to the end of its block. */
static DosStatus grow(VirtualDrive *drive, Channel *channel) {
    size_t record_size = channel->file.record_size;
    size_t old_size = channel->content.size;
    size_t size = cbm_blocks_for(record_start(channel) + record_size) * CBM_BLOCK_DATA;
    size -= size % record_size;
    if (size > STORE_LARGEST_FILE - P00_HEADER_SIZE || !buffer_resize(&channel->content, size)) {
        return dos_status(DOS_FILE_TOO_LARGE);
    }
    for (size_t start = size; start >= old_size + record_size;) {
        start -= record_size;
        channel->content.data[start] = UNUSED_RECORD;
    }
    DosStatus status = store_records(drive, channel);
    if (status.code != DOS_OK) {
        buffer_resize(&channel->content, old_size);
    }
    return status.code == DOS_DISK_FULL && old_size > 0 ? dos_status(DOS_FILE_TOO_LARGE) : status;
}

DosStatus dos_create_relative(VirtualDrive *drive, Channel *channel) {
    if (channel->file.record_size > CBM_BLOCK_DATA) {
        return dos_status(DOS_RECORD_OVERFLOW);
    }
    channel->mode = CHANNEL_RELATIVE;
    return grow(drive, channel);
}

DosStatus dos_position_record(VirtualDrive *drive, ab_bytes command) {
    uint8_t bytes[COMMAND_POSITION + 1] = {0};
    /* As on a 1541, the return after a command that lacks the position is taken for it. */
    memcpy(bytes, command.data, MIN(command.size, sizeof bytes));
    unsigned number = bytes[COMMAND_CHANNEL] & 0x0F;
    if (number == DOS_COMMAND_CHANNEL || drive->channels[number].mode == CHANNEL_CLOSED) {
        return dos_status(DOS_NO_CHANNEL);
    }
    Channel *channel = &drive->channels[number];
    if (channel->mode != CHANNEL_RELATIVE) {
        return dos_status(DOS_TYPE_MISMATCH);
    }
    unsigned position = MAX(bytes[COMMAND_POSITION], 1U) - 1U;
    bool in_record = position < channel->file.record_size;
    channel->record = MAX(read_le16(bytes + COMMAND_RECORD), 1U) - 1U;
    channel->position = in_record ? position : 0;
    channel->record_written = false;
    return dos_status(!record_exists(channel) ? DOS_NO_RECORD
                      : !in_record            ? DOS_RECORD_OVERFLOW
                                              : DOS_OK);
}

DosStatus dos_write_relative(VirtualDrive *drive, Channel *channel, uint8_t byte) {
    if (!channel->record_written) {
        channel->record_written = true;
        channel->fault = store_check_writable(&drive->store);
        if (channel->fault.code == DOS_OK && !record_exists(channel)) {
            channel->fault = grow(drive, channel);
        }
    }
    if (channel->fault.code != DOS_OK || !record_exists(channel)) {
        return channel->fault;
    }
    if (channel->position >= channel->file.record_size) {
        return dos_status(DOS_RECORD_OVERFLOW);
    }
    channel->content.data[record_start(channel) + channel->position++] = byte;
    return dos_status(DOS_OK);
}

DosStatus dos_finish_record(VirtualDrive *drive, Channel *channel) {
    bool was_written = channel->record_written;
    channel->record_written = false;
    if (!was_written || channel->fault.code != DOS_OK || !record_exists(channel)) {
        return dos_status(DOS_OK);
    }
    for (size_t i = channel->position; i < channel->file.record_size; i++) {
        channel->content.data[record_start(channel) + i] = 0;
    }
    next_record(channel);
    return store_records(drive, channel);
}

DriveByte dos_peek_relative(const Channel *channel, uint8_t *byte) {
    if (!record_exists(channel) || channel->position >= channel->file.record_size) {
        *byte = PETSCII_RETURN;
        return DRIVE_LAST_BYTE;
    }
    const uint8_t *record = channel->content.data + record_start(channel);
    *byte = record[channel->position];
    for (size_t i = channel->position + 1; i < channel->file.record_size; i++) {
        if (record[i] != 0) {
            return DRIVE_BYTE;
        }
    }
    return DRIVE_LAST_BYTE;
}

DosStatus dos_advance_relative(Channel *channel) {
    if (!record_exists(channel)) {
        return dos_status(DOS_NO_RECORD);
    }
    uint8_t byte;
    if (dos_peek_relative(channel, &byte) == DRIVE_LAST_BYTE) {
        next_record(channel);
    } else {
        channel->position++;
    }
    return dos_status(DOS_OK);
}
