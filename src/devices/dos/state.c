/* The virtual drive's saved state. */
#include "devices/dos/dos.h"

#include "media/g64.h"

static void name_state(CbmName *name, StateIo *io) {
    name->length = (uint8_t)state_choice(io, name->length, CBM_NAME_SIZE + 1);
    state_bytes(io, name->text, name->length);
}

static void channel_state(Channel *channel, StateIo *io) {
    state_begin(io, "CHAN");
    channel->mode = state_choice(io, channel->mode, CHANNEL_MODES);
    if (channel->mode != CHANNEL_CLOSED) {
        name_state(&channel->file.name, io);
        channel->file.type = state_choice(io, channel->file.type, CBM_TYPE_CODES);
        state_u8(io, &channel->file.record_size);
        state_require(io, channel->mode != CHANNEL_RELATIVE || channel->file.record_size > 0,
                      "record size");
        state_buffer(io, &channel->content, STORE_LARGEST_FILE);
        channel->position =
            state_choice(io, channel->position,
                         channel->mode == CHANNEL_BUFFER ? CBM_BLOCK_SIZE : STORE_LARGEST_FILE + 1);
        channel->fault.code = state_choice(io, channel->fault.code, DOS_NOT_READY + 1);
        state_u8(io, &channel->fault.block.track);
        state_u8(io, &channel->fault.block.sector);
        state_u32(io, &channel->held_blocks);
        channel->record = state_choice(io, channel->record, UINT16_MAX + 1);
        state_bool(io, &channel->record_written);
        channel->buffer = (uint8_t)state_choice(io, channel->buffer, DOS_BUFFERS);
        state_u8(io, &channel->last_in_buffer);
        state_bool(io, &channel->buffer_untouched);
    }
    state_end(io);
}

static void disk_state(Store *store, StateIo *io) {
    if (state_is_loading(io)) {
        ab_buffer image = {0};
        state_buffer(io, &image, CBM_LARGEST_IMAGE);
        if (!state_require(io, cbm_disk_load(&store->disk, ab_buffer_bytes(&image), NULL),
                           "disk image")) {
            store->kind = STORE_EMPTY;
        }
        ab_buffer_free(&image);
    } else {
        state_buffer(io, &store->disk.image, CBM_LARGEST_IMAGE);
    }
    state_bool(io, &store->disk.changed);
}

void virtual_drive_state(VirtualDrive *drive, StateIo *io) {
    if (state_is_loading(io)) {
        virtual_drive_eject(drive);
    }
    state_begin(io, "VDRV");
    drive->store.kind = state_choice(io, drive->store.kind, STORE_KINDS);
    state_bool(io, &drive->store.write_protected);
    if (drive->store.kind == STORE_DISK) {
        disk_state(&drive->store, io);
    }
    state_u32(io, &drive->revision);
    state_bool(io, &drive->receiving_name);
    drive->command_length =
        (uint8_t)state_choice(io, drive->command_length, sizeof drive->command + 1);
    state_bytes(io, drive->command, drive->command_length);
    drive->reply_length = (uint16_t)state_choice(io, drive->reply_length, sizeof drive->reply + 1);
    drive->reply_position = (uint16_t)state_choice(io, drive->reply_position, drive->reply_length);
    state_bytes(io, drive->reply, drive->reply_length);
    name_state(&drive->last_program, io);
    state_packed_bytes(io, drive->ram, sizeof drive->ram);
    for (unsigned i = 0; i < DOS_COMMAND_CHANNEL; i++) {
        channel_state(&drive->channels[i], io);
    }
    state_buffer(io, &drive->store.gcr_image, G64_LARGEST_IMAGE);
    state_end(io);
}
