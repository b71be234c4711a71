/* The drive as the bus and the host see it. Its DOS is in dos/. */
#include "devices/virtual_drive.h"

#include <stdlib.h>

#include "devices/dos/dos.h"

VirtualDrive *virtual_drive_create(unsigned unit) {
    VirtualDrive *drive = calloc(1, sizeof *drive);
    if (drive) {
        drive->unit = unit;
        dos_restart(drive);
    }
    return drive;
}

void virtual_drive_destroy(VirtualDrive *drive) {
    if (drive) {
        virtual_drive_eject(drive);
        free(drive);
    }
}

void virtual_drive_reset(VirtualDrive *drive) {
    dos_restart(drive);
}

void virtual_drive_eject(VirtualDrive *drive) {
    dos_drop_channels(drive);
    cbm_disk_free(&drive->store.disk);
    ab_buffer_free(&drive->store.gcr_image);
    drive->store = (Store){.kind = STORE_EMPTY};
    drive->revision = 0;
    drive->last_program.length = 0;
}

bool virtual_drive_insert(VirtualDrive *drive, ab_bytes image, bool write_protected,
                          ab_error *error) {
    CbmDisk disk;
    if (!cbm_disk_load(&disk, image, error)) {
        return false;
    }
    ab_buffer gcr_image = {0};
    ab_buffer_append(&gcr_image, image.data, disk.decoded ? image.size : 0);
    if (!buffer_check(&gcr_image, error)) {
        cbm_disk_free(&disk);
        return false;
    }
    virtual_drive_eject(drive);
    drive->store = (Store){.kind = STORE_DISK,
                           .write_protected = write_protected || disk.decoded,
                           .disk = disk,
                           .gcr_image = gcr_image};
    return true;
}

void virtual_drive_attach_folder(VirtualDrive *drive, const ab_folder *folder) {
    bool is_resumed = drive->store.kind == STORE_FOLDER && !store_is_ready(&drive->store);
    if (!is_resumed) {
        virtual_drive_eject(drive);
    }
    drive->store = (Store){
        .kind = STORE_FOLDER,
        .write_protected = !folder->write || !folder->remove || !folder->rename,
        .folder = *folder,
    };
}

uint32_t virtual_drive_revision(const VirtualDrive *drive) {
    return drive->revision;
}

bool virtual_drive_export(const VirtualDrive *drive, ab_buffer *image, ab_error *error) {
    if (drive->store.kind != STORE_DISK) {
        return FAIL(error, "the drive holds no disk image");
    }
    const Store *store = &drive->store;
    const ab_buffer *content = store->gcr_image.size > 0 ? &store->gcr_image : &store->disk.image;
    ab_buffer_append(image, content->data, content->size);
    return buffer_check(image, error);
}

static void note_changes(VirtualDrive *drive) {
    drive->revision += drive->store.disk.changed;
    drive->store.disk.changed = false;
}

/* An error stays on the command channel until it is read, or the next command or open. */
static void report_if_error(VirtualDrive *drive, DosStatus status) {
    if (status.code != DOS_OK) {
        dos_report(drive, status);
    }
}

bool virtual_drive_answers_to(const VirtualDrive *drive, unsigned address) {
    bool talks = address >= DRIVE_TALK_ADDRESS;
    return drive->ram[talks ? DOS_TALK_ADDRESS_CELL : DOS_LISTEN_ADDRESS_CELL] == address;
}

void virtual_drive_open(VirtualDrive *drive, unsigned channel) {
    drive->receiving_name = channel != DOS_COMMAND_CHANNEL;
    drive->command_length = 0;
}

/* Closing the command channel closes every file. */
void virtual_drive_close(VirtualDrive *drive, unsigned channel) {
    for (unsigned i = 0; i < DOS_COMMAND_CHANNEL; i++) {
        if (i == channel || channel == DOS_COMMAND_CHANNEL) {
            report_if_error(drive, dos_close(drive, &drive->channels[i]));
        }
    }
    note_changes(drive);
}

void virtual_drive_write(VirtualDrive *drive, unsigned channel, uint8_t byte) {
    if (drive->receiving_name || channel == DOS_COMMAND_CHANNEL) {
        if (drive->command_length < sizeof drive->command) {
            drive->command[drive->command_length++] = byte;
        }
        return;
    }
    Channel *open = &drive->channels[channel];
    switch (open->mode) {
    case CHANNEL_WRITING: report_if_error(drive, dos_write_sequential(drive, open, byte)); break;
    case CHANNEL_RELATIVE: report_if_error(drive, dos_write_relative(drive, open, byte)); break;
    case CHANNEL_BUFFER: dos_write_buffer(drive, open, byte); break;
    default: break;
    }
}

void virtual_drive_unlisten(VirtualDrive *drive, unsigned channel) {
    ab_bytes text = {drive->command, drive->command_length};
    bool is_name = drive->receiving_name && channel != DOS_COMMAND_CHANNEL;
    drive->receiving_name = false;
    drive->command_length = 0;
    if (text.size > DOS_LONGEST_COMMAND) {
        dos_report(drive, dos_status(DOS_LONG_LINE));
    } else if (text.size > 0 && is_name) {
        dos_report(drive, dos_open(drive, channel, text));
    } else if (text.size > 0) {
        dos_execute(drive, text);
    }
    ChannelMode mode =
        channel < DOS_COMMAND_CHANNEL ? drive->channels[channel].mode : CHANNEL_CLOSED;
    if (mode == CHANNEL_RELATIVE) {
        report_if_error(drive, dos_finish_record(drive, &drive->channels[channel]));
    }
    /* A file that is being written counts when it is closed. */
    if (mode != CHANNEL_WRITING) {
        note_changes(drive);
    }
}

DriveByte virtual_drive_peek(const VirtualDrive *drive, unsigned channel, uint8_t *byte) {
    if (channel == DOS_COMMAND_CHANNEL) {
        *byte = drive->reply[drive->reply_position];
        return drive->reply_position + 1 >= drive->reply_length ? DRIVE_LAST_BYTE : DRIVE_BYTE;
    }
    const Channel *open = &drive->channels[channel];
    if (open->mode == CHANNEL_RELATIVE) {
        return dos_peek_relative(open, byte);
    }
    if (open->mode == CHANNEL_BUFFER) {
        return dos_peek_buffer(drive, open, byte);
    }
    if (open->mode != CHANNEL_READING || open->position >= open->content.size) {
        return DRIVE_NO_BYTE;
    }
    *byte = open->content.data[open->position];
    bool is_last = open->position + 1 == open->content.size && open->fault.code == DOS_OK;
    return is_last ? DRIVE_LAST_BYTE : DRIVE_BYTE;
}

void virtual_drive_advance(VirtualDrive *drive, unsigned channel) {
    if (channel == DOS_COMMAND_CHANNEL) {
        if (++drive->reply_position >= drive->reply_length) {
            dos_report(drive, dos_status(DOS_OK));
        }
        return;
    }
    Channel *open = &drive->channels[channel];
    if (open->mode == CHANNEL_RELATIVE) {
        report_if_error(drive, dos_advance_relative(open));
    } else if (open->mode == CHANNEL_BUFFER) {
        dos_advance_buffer(open);
    } else if (open->mode == CHANNEL_READING && ++open->position == open->content.size) {
        report_if_error(drive, open->fault);
    }
}
