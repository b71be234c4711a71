/* The inside of the virtual drive, shared by the parts of its DOS.
 *
 * A channel holds its file's whole content. One that is written reaches the store when it is
 * closed; a relative file after every record. */
#ifndef DEVICES_DOS_DOS_H
#define DEVICES_DOS_DOS_H

#include "devices/dos/store.h"
#include "devices/virtual_drive.h"

enum {
    DOS_LOAD_CHANNEL = 0,
    DOS_SAVE_CHANNEL = 1,
    DOS_COMMAND_CHANNEL = 15,
    DOS_LONGEST_COMMAND = 58,
    DOS_RAM_SIZE = 0x800,
    DOS_LISTEN_ADDRESS_CELL = 119,
    DOS_TALK_ADDRESS_CELL = 120,
    DOS_BUFFERS = 4, /* the fifth holds the BAM */
    DOS_FIRST_BUFFER_ADDRESS = 0x300,
};

typedef enum ChannelMode {
    CHANNEL_CLOSED,
    CHANNEL_READING,
    CHANNEL_WRITING,
    CHANNEL_RELATIVE,
    CHANNEL_BUFFER, /* opened as "#", for the block commands */
    CHANNEL_MODES,
} ChannelMode;

typedef struct Channel {
    ChannelMode mode;
    CbmEntry file; /* only its name, type and record size */
    ab_buffer content;
    uint32_t position;    /* in the content, the record or the buffer */
    DosStatus fault;      /* why the content stops short, or the record was not written */
    uint32_t held_blocks; /* writing: those that the file already has in the store */
    uint32_t record;      /* from 0 */
    bool record_written;
    uint8_t buffer;
    uint8_t last_in_buffer;
    bool buffer_untouched; /* then reading gives the buffer's number */
} Channel;

struct VirtualDrive {
    unsigned unit; /* at power-on; the address in use is in `ram` */
    Store store;
    uint32_t revision;
    Channel channels[DOS_COMMAND_CHANNEL];
    bool receiving_name;
    uint8_t command[DOS_LONGEST_COMMAND + 1];
    uint8_t command_length;
    uint8_t reply[CBM_BLOCK_SIZE + 1]; /* what the command channel gives next */
    uint16_t reply_length;
    uint16_t reply_position;
    CbmName last_program;
    uint8_t ram[DOS_RAM_SIZE];
};

/* syntax.c: pieces of a name or command. */

/* Takes the text before the first `separator`, or all of it, and drops the separator. */
ab_bytes dos_take_until(ab_bytes *text, uint8_t separator);
bool dos_contains(ab_bytes text, uint8_t character);
ab_bytes dos_skip(ab_bytes text, size_t count);
/* Without the return that PRINT# adds. */
ab_bytes dos_without_return(ab_bytes text);
/* Drops what comes up to the colon, if there is one. False if that names drive 1. */
bool dos_take_drive(ab_bytes *text);
/* From a type's first letter; CBM_FILE_TYPES if it is none. */
CbmFileType dos_type_from_letter(uint8_t letter);

/* files.c: opening, closing and sequential files. */
DosStatus dos_open(VirtualDrive *drive, unsigned number, ab_bytes name);
DosStatus dos_close(VirtualDrive *drive, Channel *channel);
DosStatus dos_write_sequential(VirtualDrive *drive, Channel *channel, uint8_t byte);
bool dos_is_being_written(const VirtualDrive *drive, const CbmName *name);
/* Forgets the channel's file without storing it. */
void dos_drop_channel(Channel *channel);
void dos_drop_channels(VirtualDrive *drive);

/* directory.c. The listing is the BASIC program that LOAD"$" gives; `request` follows the $. */
DosStatus dos_directory_listing(const Store *store, ab_bytes request, ab_buffer *program);
/* The header and the entries as the blocks hold them. */
DosStatus dos_directory_file(const Store *store, ab_buffer *content);

/* relative.c */
DosStatus dos_create_relative(VirtualDrive *drive, Channel *channel);
DosStatus dos_position_record(VirtualDrive *drive, ab_bytes command);
DosStatus dos_write_relative(VirtualDrive *drive, Channel *channel, uint8_t byte);
DosStatus dos_finish_record(VirtualDrive *drive, Channel *channel);
DriveByte dos_peek_relative(const Channel *channel, uint8_t *byte);
DosStatus dos_advance_relative(Channel *channel);

/* blocks.c: buffers, and the block and memory commands. */
DosStatus dos_open_buffer(VirtualDrive *drive, Channel *channel, ab_bytes request);
void dos_write_buffer(VirtualDrive *drive, Channel *channel, uint8_t byte);
DriveByte dos_peek_buffer(const VirtualDrive *drive, const Channel *channel, uint8_t *byte);
void dos_advance_buffer(Channel *channel);
DosStatus dos_block_command(VirtualDrive *drive, ab_bytes command);
/* U1 and U2. */
DosStatus dos_transfer_block(VirtualDrive *drive, ab_bytes command, bool writes);
/* Sets the reply itself. */
void dos_memory_command(VirtualDrive *drive, ab_bytes command);

/* commands.c */
void dos_execute(VirtualDrive *drive, ab_bytes command);

/* status.c */
void dos_report(VirtualDrive *drive, DosStatus status);
/* What switching on does: the files are forgotten, the address and the RAM are as new. */
void dos_restart(VirtualDrive *drive);

#endif
