/* The command channel: the commands on files and on the whole disk. Only a command's first letter
 * counts, so "S:X" and "SCRATCH0:X" are the same. */
#include "devices/dos/dos.h"

static DosStatus take_arguments(const VirtualDrive *drive, ab_bytes *text) {
    if (!dos_contains(*text, ':')) {
        return dos_status(DOS_NO_NAME);
    }
    return dos_take_drive(text) ? store_check_writable(&drive->store) : dos_status(DOS_NOT_READY);
}

static CbmName take_name(ab_bytes *text, uint8_t separator) {
    ab_bytes name = dos_take_until(text, separator);
    dos_take_drive(&name);
    return cbm_name(name);
}

static bool matches_any(const CbmName *name, ab_bytes patterns) {
    while (patterns.size > 0) {
        CbmName pattern = take_name(&patterns, ',');
        if (cbm_name_matches(name, &pattern)) {
            return true;
        }
    }
    return false;
}

static DosStatus scratch(VirtualDrive *drive, ab_bytes patterns) {
    StoreListing listing;
    DosStatus status = store_list(&drive->store, &listing);
    uint8_t count = 0;
    for (size_t i = 0; i < listing.count && status.code == DOS_OK; i++) {
        const CbmEntry *entry = &listing.files[i].entry;
        if (!entry->locked && matches_any(&entry->name, patterns) &&
            !dos_is_being_written(drive, &entry->name)) {
            status = store_remove(&drive->store, &listing.files[i]);
            count++;
        }
    }
    store_listing_free(&listing);
    return status.code == DOS_OK ? (DosStatus){DOS_FILES_SCRATCHED, {count, 0}} : status;
}

/* Takes "NEW=" off the front. */
static DosStatus take_new_name(const VirtualDrive *drive, ab_bytes *text, CbmName *name) {
    *name = cbm_name(dos_take_until(text, '='));
    if (cbm_name_proper(name).length == 0 || text->size == 0 || cbm_name_is_pattern(name)) {
        return dos_status(DOS_BAD_SYNTAX);
    }
    StoreFile file;
    DosStatus status = store_find(&drive->store, name, CBM_DEL, &file);
    if (status.code == DOS_OK || dos_is_being_written(drive, name)) {
        return dos_status(DOS_FILE_EXISTS);
    }
    return status.code == DOS_FILE_NOT_FOUND ? dos_status(DOS_OK) : status;
}

static DosStatus take_source(const VirtualDrive *drive, ab_bytes *text, StoreFile *file) {
    CbmName name = take_name(text, ',');
    DosStatus status = store_find(&drive->store, &name, CBM_DEL, file);
    return status.code == DOS_OK && dos_is_being_written(drive, &file->entry.name)
               ? dos_status(DOS_WRITE_FILE_OPEN)
               : status;
}

static DosStatus rename_file(VirtualDrive *drive, ab_bytes arguments) {
    CbmName name;
    StoreFile file;
    if (dos_contains(arguments, '*') || dos_contains(arguments, '?')) {
        return dos_status(DOS_BAD_SYNTAX);
    }
    DosStatus status = take_new_name(drive, &arguments, &name);
    if (status.code == DOS_OK) {
        status = take_source(drive, &arguments, &file);
    }
    return status.code == DOS_OK ? store_rename(&drive->store, &file, &name) : status;
}

/* The copy has the type of the first source, and the content of all. */
static DosStatus join_sources(const VirtualDrive *drive, ab_bytes sources, CbmEntry *copy,
                              ab_buffer *content) {
    for (bool is_first = true; sources.size > 0; is_first = false) {
        StoreFile file;
        DosStatus status = take_source(drive, &sources, &file);
        if (status.code == DOS_OK) {
            status = store_read(&drive->store, &file, content);
        }
        if (status.code != DOS_OK) {
            return status;
        }
        if (is_first) {
            copy->type = file.entry.type;
            copy->record_size = file.entry.record_size;
        } else if ((file.entry.type == CBM_REL) != (copy->type == CBM_REL) ||
                   file.entry.record_size != copy->record_size) {
            return dos_status(DOS_TYPE_MISMATCH);
        }
    }
    return dos_status(content->size > STORE_LARGEST_FILE ? DOS_DISK_FULL : DOS_OK);
}

static DosStatus copy_files(VirtualDrive *drive, ab_bytes arguments) {
    CbmEntry copy = {.closed = true};
    ab_buffer content = {0};
    DosStatus status = take_new_name(drive, &arguments, &copy.name);
    if (status.code == DOS_OK) {
        status = join_sources(drive, arguments, &copy, &content);
    }
    if (status.code == DOS_OK) {
        status = store_write(&drive->store, &copy, ab_buffer_bytes(&content));
    }
    ab_buffer_free(&content);
    return status;
}

static DosStatus run_on_files(VirtualDrive *drive, ab_bytes command,
                              DosStatus (*run)(VirtualDrive *, ab_bytes)) {
    DosStatus status = take_arguments(drive, &command);
    return status.code == DOS_OK ? run(drive, command) : status;
}

static DosStatus format(VirtualDrive *drive, ab_bytes command) {
    DosStatus status = take_arguments(drive, &command);
    if (status.code != DOS_OK && status.code != DOS_VERSION) {
        return status;
    }
    if (drive->store.kind == STORE_FOLDER) {
        return dos_status(DOS_WRITE_PROTECTED); /* a guest does not get to empty a folder */
    }
    CbmName name = cbm_name(dos_take_until(&command, ','));
    if (command.size == 0 && status.code != DOS_OK) {
        return status;
    }
    uint8_t id[CBM_DISK_ID_SIZE] = {command.size > 0 ? command.data[0] : ' ',
                                    command.size > 1 ? command.data[1] : ' '};
    dos_drop_channels(drive);
    cbm_disk_format(&drive->store.disk, &name, command.size > 0 ? id : NULL);
    return dos_status(DOS_OK);
}

/* Files are forgotten as if the disk had been changed; buffers stay open. */
static DosStatus initialize(VirtualDrive *drive) {
    for (unsigned i = 0; i < DOS_COMMAND_CHANNEL; i++) {
        if (drive->channels[i].mode != CHANNEL_BUFFER) {
            dos_drop_channel(&drive->channels[i]);
        }
    }
    return dos_status(store_is_ready(&drive->store) ? DOS_OK : DOS_NO_SYNC);
}

static DosStatus validate(VirtualDrive *drive) {
    initialize(drive);
    DosStatus status = store_check_writable(&drive->store);
    return status.code == DOS_OK && drive->store.kind == STORE_DISK
               ? cbm_disk_validate(&drive->store.disk)
               : status;
}

/* U1 to U: are also UA to UJ. */
static DosStatus user_command(VirtualDrive *drive, ab_bytes command) {
    enum { RESTORE_TABLE = 0, READ_BLOCK = 1, WRITE_BLOCK = 2, WARM_START = 9, COLD_START = 10 };
    switch (command.size > 1 ? command.data[1] & 0x0F : -1) {
    case RESTORE_TABLE: return dos_status(DOS_OK);
    case READ_BLOCK: return dos_transfer_block(drive, command, false);
    case WRITE_BLOCK: return dos_transfer_block(drive, command, true);
    case WARM_START:
        if (command.size > 2 && (command.data[2] == '+' || command.data[2] == '-')) {
            return dos_status(DOS_OK); /* the bus's speed for a C64 or a VIC-20 */
        }
        dos_restart(drive);
        return dos_status(DOS_VERSION);
    case COLD_START: dos_restart(drive); return dos_status(DOS_VERSION);
    default: return dos_status(DOS_BAD_COMMAND);
    }
}

static DosStatus run_command(VirtualDrive *drive, ab_bytes whole) {
    ab_bytes command = dos_without_return(whole);
    switch (command.data[0]) {
    case 'B': return dos_block_command(drive, command);
    case 'C': return run_on_files(drive, command, copy_files);
    case 'I': return initialize(drive);
    case 'N': return format(drive, command);
    case 'P': return dos_position_record(drive, whole);
    case 'R': return run_on_files(drive, command, rename_file);
    case 'S': return run_on_files(drive, command, scratch);
    case 'U': return user_command(drive, command);
    case 'V': return validate(drive);
    default: return dos_status(DOS_BAD_COMMAND);
    }
}

void dos_execute(VirtualDrive *drive, ab_bytes command) {
    if (command.data[0] == 'M') {
        dos_memory_command(drive, command);
    } else {
        dos_report(drive, run_command(drive, command));
    }
}
