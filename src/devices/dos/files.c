/* Opening and closing channels, and sequential files. A name is [@][0:]NAME[,TYPE][,MODE], or
 * NAME,L,<record size> for a relative file. */
#include "devices/dos/dos.h"

#include "media/petscii.h"

typedef enum OpenMode { OPEN_READ, OPEN_WRITE, OPEN_APPEND, OPEN_UNCLOSED } OpenMode;

typedef struct OpenRequest {
    CbmName name;
    CbmFileType type; /* CBM_DEL for any */
    OpenMode mode;
    bool replaces;
    uint8_t record_size;
} OpenRequest;

void dos_drop_channel(Channel *channel) {
    ab_buffer_free(&channel->content);
    *channel = (Channel){0};
}

void dos_drop_channels(VirtualDrive *drive) {
    for (unsigned i = 0; i < DOS_COMMAND_CHANNEL; i++) {
        dos_drop_channel(&drive->channels[i]);
    }
}

bool dos_is_being_written(const VirtualDrive *drive, const CbmName *name) {
    for (unsigned i = 0; i < DOS_COMMAND_CHANNEL; i++) {
        const Channel *channel = &drive->channels[i];
        if ((channel->mode == CHANNEL_WRITING || channel->mode == CHANNEL_RELATIVE) &&
            cbm_name_equals(&channel->file.name, name)) {
            return true;
        }
    }
    return false;
}

static void apply_option(OpenRequest *request, uint8_t letter) {
    switch (letter) {
    case 'R': request->mode = OPEN_READ; break;
    case 'W': request->mode = OPEN_WRITE; break;
    case 'A': request->mode = OPEN_APPEND; break;
    case 'M': request->mode = OPEN_UNCLOSED; break;
    default:
        if (dos_type_from_letter(letter) != CBM_FILE_TYPES) {
            request->type = dos_type_from_letter(letter);
        }
    }
}

static DosStatus parse_request(unsigned number, ab_bytes whole, OpenRequest *request) {
    *request = (OpenRequest){.replaces = whole.data[0] == '@'};
    ab_bytes text = dos_without_return(whole);
    /* The record size may be any byte, a colon or a return too. */
    for (size_t i = 0; i + 3 < whole.size; i++) {
        if (bytes_start_with(dos_skip(whole, i), ",L,")) {
            request->record_size = whole.data[i + 3];
            text.size = i + 2;
            break;
        }
    }
    if (!dos_take_drive(&text)) {
        return dos_status(DOS_NOT_READY);
    }
    request->name = cbm_name(dos_take_until(&text, ','));
    while (text.size > 0) {
        ab_bytes option = dos_take_until(&text, ',');
        if (option.size > 0) {
            apply_option(request, option.data[0]);
        }
    }
    if (number <= DOS_SAVE_CHANNEL) {
        bool appends = number == DOS_SAVE_CHANNEL && request->mode == OPEN_APPEND;
        request->mode = appends ? OPEN_APPEND : number == DOS_SAVE_CHANNEL ? OPEN_WRITE : OPEN_READ;
        request->type = request->type == CBM_DEL ? CBM_PRG : request->type;
    }
    return dos_status(DOS_OK);
}

static DosStatus open_new(VirtualDrive *drive, Channel *channel, const OpenRequest *request) {
    if (cbm_name_is_pattern(&request->name)) {
        return dos_status(DOS_BAD_NAME);
    }
    if (cbm_name_proper(&request->name).length == 0) {
        return dos_status(DOS_NO_NAME);
    }
    if (dos_is_being_written(drive, &request->name)) {
        return dos_status(DOS_FILE_EXISTS);
    }
    channel->file = (CbmEntry){.name = request->name,
                               .type = request->type == CBM_DEL ? CBM_SEQ : request->type,
                               .record_size = request->record_size};
    if (request->type == CBM_REL) {
        return dos_create_relative(drive, channel);
    }
    channel->mode = CHANNEL_WRITING;
    channel->held_blocks = 1;
    return store_write(&drive->store, &channel->file, (ab_bytes){0});
}

/* The old file stays as it is until the new one is closed. */
static DosStatus open_to_change(VirtualDrive *drive, Channel *channel, const StoreFile *file) {
    if (dos_is_being_written(drive, &file->entry.name)) {
        return dos_status(DOS_WRITE_FILE_OPEN);
    }
    channel->mode = CHANNEL_WRITING;
    channel->held_blocks = file->entry.blocks;
    return file->form == HOST_FOREIGN ? dos_status(DOS_WRITE_PROTECTED)
                                      : store_check_writable(&drive->store);
}

static DosStatus open_existing(VirtualDrive *drive, Channel *channel, const OpenRequest *request,
                               StoreFile *file) {
    if (request->mode == OPEN_WRITE && !request->replaces && request->type != CBM_REL) {
        return dos_status(DOS_FILE_EXISTS);
    }
    bool type_fits = request->type == CBM_DEL || request->type == file->entry.type ||
                     (file->form == HOST_FOREIGN && request->type != CBM_REL);
    bool is_relative = file->entry.type == CBM_REL;
    if (!type_fits || (is_relative && request->replaces && request->type != CBM_REL)) {
        return dos_status(DOS_TYPE_MISMATCH);
    }
    channel->file = file->entry;
    if (request->mode == OPEN_WRITE && !is_relative) {
        return open_to_change(drive, channel, file);
    }
    if (request->mode != OPEN_UNCLOSED && !file->entry.closed) {
        return dos_status(DOS_WRITE_FILE_OPEN);
    }
    DosStatus status = store_read(&drive->store, file, &channel->content);
    if (status.code != DOS_OK &&
        (channel->content.size == 0 || is_relative || request->mode == OPEN_APPEND)) {
        return status;
    }
    if (is_relative) {
        uint8_t record_size = channel->file.record_size = file->entry.record_size;
        if (dos_is_being_written(drive, &file->entry.name)) {
            return dos_status(DOS_NO_CHANNEL);
        }
        channel->mode = CHANNEL_RELATIVE;
        bool fits =
            record_size > 0 && (!request->record_size || request->record_size == record_size);
        return dos_status(fits ? DOS_OK : DOS_NO_RECORD);
    }
    if (request->mode == OPEN_APPEND) {
        return open_to_change(drive, channel, file);
    }
    channel->mode = CHANNEL_READING;
    channel->fault = status;
    return dos_status(DOS_OK);
}

static DosStatus open_file(VirtualDrive *drive, unsigned number, ab_bytes name) {
    OpenRequest request;
    DosStatus status = parse_request(number, name, &request);
    if (status.code != DOS_OK) {
        return status;
    }
    if (request.mode == OPEN_WRITE && !request.replaces && cbm_name_is_pattern(&request.name)) {
        return dos_status(DOS_BAD_NAME);
    }
    /* LOAD"*" means the program used last, and before any the first on the disk. */
    bool wants_program = number == DOS_LOAD_CHANNEL && request.name.text[0] == '*';
    StoreFile file;
    status = dos_status(DOS_FILE_NOT_FOUND);
    if (wants_program && name.data[0] == '*' && drive->last_program.length > 0) {
        status = store_find(&drive->store, &drive->last_program, request.type, &file);
    }
    if (status.code != DOS_OK) {
        CbmFileType type = wants_program ? request.type : CBM_DEL;
        status = store_find(&drive->store, &request.name, type, &file);
    }
    Channel *channel = &drive->channels[number];
    if (status.code == DOS_OK) {
        return open_existing(drive, channel, &request, &file);
    }
    bool creates = request.type == CBM_REL ? request.record_size > 0 : request.mode == OPEN_WRITE;
    return status.code == DOS_FILE_NOT_FOUND && creates ? open_new(drive, channel, &request)
                                                        : status;
}

static DosStatus open_directory(VirtualDrive *drive, unsigned number, ab_bytes request) {
    Channel *channel = &drive->channels[number];
    if (!store_is_ready(&drive->store)) {
        return dos_status(DOS_NOT_READY);
    }
    channel->mode = CHANNEL_READING;
    return number == DOS_LOAD_CHANNEL
               ? dos_directory_listing(&drive->store, request, &channel->content)
               : dos_directory_file(&drive->store, &channel->content);
}

DosStatus dos_open(VirtualDrive *drive, unsigned number, ab_bytes name) {
    Channel *channel = &drive->channels[number];
    dos_close(drive, channel);
    ab_bytes request = dos_skip(dos_without_return(name), 1);
    DosStatus status = name.data[0] == '$'   ? open_directory(drive, number, request)
                       : name.data[0] == '#' ? dos_open_buffer(drive, channel, request)
                                             : open_file(drive, number, name);
    if (status.code != DOS_OK) {
        dos_drop_channel(channel);
    } else if (number <= DOS_SAVE_CHANNEL && channel->file.type == CBM_PRG) {
        drive->last_program = channel->file.name;
    }
    return status;
}

/* What all files being written would take from the store if they were closed now. */
static size_t blocks_promised(const VirtualDrive *drive) {
    size_t promised = 0;
    for (unsigned i = 0; i < DOS_COMMAND_CHANNEL; i++) {
        const Channel *channel = &drive->channels[i];
        size_t blocks = cbm_blocks_for(channel->content.size);
        if (channel->mode == CHANNEL_WRITING && blocks > channel->held_blocks) {
            promised += blocks - channel->held_blocks;
        }
    }
    return promised;
}

DosStatus dos_write_sequential(VirtualDrive *drive, Channel *channel, uint8_t byte) {
    size_t size = channel->content.size;
    bool needs_block = size % CBM_BLOCK_DATA == 0 && size / CBM_BLOCK_DATA >= channel->held_blocks;
    if (size >= STORE_LARGEST_FILE - P00_HEADER_SIZE ||
        (needs_block && blocks_promised(drive) >= store_room(&drive->store))) {
        channel->fault = dos_status(DOS_DISK_FULL);
    }
    if (channel->fault.code == DOS_OK) {
        buffer_append_byte(&channel->content, byte);
    }
    return channel->fault;
}

/* A file that did not fit stays unclosed, and one that it was to replace stays as it was. */
static DosStatus store_sequential(VirtualDrive *drive, Channel *channel) {
    if (channel->content.size == 0) {
        buffer_append_byte(&channel->content, PETSCII_RETURN); /* the DOS has no empty files */
    }
    if (channel->fault.code != DOS_OK || channel->content.out_of_memory) {
        return dos_status(DOS_DISK_FULL);
    }
    channel->file.closed = true;
    return store_write(&drive->store, &channel->file, ab_buffer_bytes(&channel->content));
}

DosStatus dos_close(VirtualDrive *drive, Channel *channel) {
    DosStatus status = channel->mode == CHANNEL_WRITING    ? store_sequential(drive, channel)
                       : channel->mode == CHANNEL_RELATIVE ? dos_finish_record(drive, channel)
                                                           : dos_status(DOS_OK);
    dos_drop_channel(channel);
    return status;
}
