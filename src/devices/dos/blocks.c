/* Direct access: buffers, the block commands, and the drive's memory. */
#include "devices/dos/dos.h"

#include <string.h>

#include "media/petscii.h"

/* The 1541's cells that programs look at. */
enum {
    JOB_CODES = 0x00,
    JOB_BLOCKS = 0x06,
    DISK_ID_CELL = 0x12,
    FREE_BLOCKS_LOW_CELL = 0x2FA,
    FREE_BLOCKS_HIGH_CELL = 0x2FC,
    BAM_BUFFER = DOS_BUFFERS,
};

enum { JOB_READ = 0x80, JOB_WRITE = 0x90, JOB_JUMP = 0xD0, JOB_KIND_MASK = 0xF0 };

enum { MEMORY_KIND = 2, MEMORY_ADDRESS = 3, MEMORY_COUNT = 5, MEMORY_DATA = 6 };

enum { MOST_NUMBERS = 4 };

static unsigned buffer_address(unsigned buffer) {
    return DOS_FIRST_BUFFER_ADDRESS + buffer * CBM_BLOCK_SIZE;
}

/* Anything but a digit separates them. Returns how many there are. */
static size_t parse_numbers(ab_bytes text, uint8_t numbers[MOST_NUMBERS]) {
    memset(numbers, 0, MOST_NUMBERS);
    size_t count = 0;
    bool in_number = false;
    for (size_t i = 0; i < text.size; i++) {
        bool is_digit = text.data[i] >= '0' && text.data[i] <= '9';
        count += is_digit && !in_number;
        in_number = is_digit;
        if (is_digit && count <= MOST_NUMBERS) {
            numbers[count - 1] = (uint8_t)(numbers[count - 1] * 10 + text.data[i] - '0');
        }
    }
    return count;
}

static bool is_buffer_free(const VirtualDrive *drive, unsigned buffer) {
    for (unsigned i = 0; i < DOS_COMMAND_CHANNEL; i++) {
        if (drive->channels[i].mode == CHANNEL_BUFFER && drive->channels[i].buffer == buffer) {
            return false;
        }
    }
    return true;
}

DosStatus dos_open_buffer(VirtualDrive *drive, Channel *channel, ab_bytes request) {
    uint8_t numbers[MOST_NUMBERS];
    bool is_chosen = parse_numbers(request, numbers) > 0;
    for (unsigned buffer = DOS_BUFFERS; buffer-- > 0;) {
        if ((!is_chosen || buffer == numbers[0]) && is_buffer_free(drive, buffer)) {
            *channel = (Channel){.mode = CHANNEL_BUFFER,
                                 .buffer = (uint8_t)buffer,
                                 .position = 1,
                                 .last_in_buffer = CBM_BLOCK_SIZE - 1,
                                 .buffer_untouched = true};
            return dos_status(DOS_OK);
        }
    }
    return dos_status(DOS_NO_CHANNEL);
}

static void point_at(Channel *channel, unsigned position) {
    channel->position = position % CBM_BLOCK_SIZE;
    channel->buffer_untouched = false;
}

void dos_write_buffer(VirtualDrive *drive, Channel *channel, uint8_t byte) {
    drive->ram[buffer_address(channel->buffer) + channel->position] = byte;
    point_at(channel, channel->position + 1);
}

DriveByte dos_peek_buffer(const VirtualDrive *drive, const Channel *channel, uint8_t *byte) {
    *byte = channel->buffer_untouched
                ? channel->buffer
                : drive->ram[buffer_address(channel->buffer) + channel->position];
    return channel->position == channel->last_in_buffer ? DRIVE_LAST_BYTE : DRIVE_BYTE;
}

void dos_advance_buffer(Channel *channel) {
    point_at(channel, channel->position == channel->last_in_buffer ? 1 : channel->position + 1);
}

static DosStatus check_block(const Store *store, CbmBlock block, bool writes) {
    if (store->kind != STORE_DISK) {
        return dos_status(DOS_NOT_READY);
    }
    if (!cbm_disk_has_block(&store->disk, block)) {
        return (DosStatus){DOS_ILLEGAL_BLOCK, block};
    }
    return (DosStatus){writes ? store_check_writable(store).code : DOS_OK, block};
}

static DosStatus transfer(VirtualDrive *drive, unsigned buffer, CbmBlock block, bool writes) {
    DosStatus status = check_block(&drive->store, block, writes);
    if (status.code != DOS_OK) {
        return status;
    }
    CbmDisk *disk = &drive->store.disk;
    uint8_t *bytes = drive->ram + buffer_address(buffer);
    status = cbm_disk_check(disk, block);
    /* Bad data can be written over, and is read as it is; a block with no header cannot be found.
     */
    bool has_data =
        status.code == DOS_OK || status.code == DOS_BAD_CHECKSUM || status.code == DOS_BAD_BYTE;
    if (writes && (has_data || status.code == DOS_NO_DATA)) {
        memcpy(cbm_disk_block_for_writing(disk, block), bytes, CBM_BLOCK_SIZE);
        return dos_status(DOS_OK);
    }
    if (has_data) {
        memcpy(bytes, cbm_disk_block(disk, block), CBM_BLOCK_SIZE);
    }
    return status;
}

static Channel *buffer_channel(VirtualDrive *drive, unsigned number) {
    bool is_open = number < DOS_COMMAND_CHANNEL && drive->channels[number].mode == CHANNEL_BUFFER;
    return is_open ? &drive->channels[number] : NULL;
}

/* Channel, drive, track, sector. B-R and B-W keep a count in the block's first byte. */
static DosStatus transfer_for_channel(VirtualDrive *drive, ab_bytes arguments, bool writes,
                                      bool counted) {
    uint8_t numbers[MOST_NUMBERS];
    if (parse_numbers(arguments, numbers) < MOST_NUMBERS) {
        return dos_status(DOS_BAD_SYNTAX);
    }
    Channel *channel = buffer_channel(drive, numbers[0]);
    if (!channel) {
        return dos_status(DOS_NO_CHANNEL);
    }
    uint8_t *count = drive->ram + buffer_address(channel->buffer);
    if (writes && counted) {
        *count = (uint8_t)(MAX(channel->position, 2U) - 1);
    }
    DosStatus status = transfer(drive, channel->buffer, (CbmBlock){numbers[2], numbers[3]}, writes);
    if (!writes) {
        channel->last_in_buffer = counted ? *count : CBM_BLOCK_SIZE - 1;
    }
    if (!writes || counted) {
        point_at(channel, counted);
    }
    return status;
}

DosStatus dos_transfer_block(VirtualDrive *drive, ab_bytes command, bool writes) {
    return transfer_for_channel(drive, dos_skip(command, 2), writes, false);
}

/* The refusal names the next free block further in, or track 0. */
static DosStatus allocate_block(CbmDisk *disk, CbmBlock block) {
    if (cbm_bam_is_free(disk, block)) {
        cbm_bam_mark(disk, block, false);
        return dos_status(DOS_OK);
    }
    for (; block.track <= disk->tracks; block = (CbmBlock){(uint8_t)(block.track + 1), 0}) {
        for (; cbm_disk_has_block(disk, block); block.sector++) {
            if (cbm_bam_is_free(disk, block)) {
                return (DosStatus){DOS_NO_BLOCK, block};
            }
        }
    }
    return dos_status(DOS_NO_BLOCK);
}

/* Drive, track, sector. */
static DosStatus mark_block(Store *store, ab_bytes arguments, bool is_free) {
    uint8_t numbers[MOST_NUMBERS];
    if (parse_numbers(arguments, numbers) < 3) {
        return dos_status(DOS_BAD_SYNTAX);
    }
    CbmBlock block = {numbers[1], numbers[2]};
    DosStatus status = check_block(store, block, true);
    if (status.code != DOS_OK) {
        return status;
    }
    if (!is_free) {
        return allocate_block(&store->disk, block);
    }
    cbm_bam_mark(&store->disk, block, true);
    return dos_status(DOS_OK);
}

/* Channel, position. */
static DosStatus set_pointer(VirtualDrive *drive, ab_bytes arguments) {
    uint8_t numbers[MOST_NUMBERS];
    if (parse_numbers(arguments, numbers) < 2) {
        return dos_status(DOS_BAD_SYNTAX);
    }
    Channel *channel = buffer_channel(drive, numbers[0]);
    if (channel) {
        point_at(channel, numbers[1]);
    }
    return dos_status(channel ? DOS_OK : DOS_NO_CHANNEL);
}

DosStatus dos_block_command(VirtualDrive *drive, ab_bytes command) {
    dos_take_until(&command, '-');
    switch (command.size > 0 ? command.data[0] : 0) {
    case 'R': return transfer_for_channel(drive, command, false, true);
    case 'W': return transfer_for_channel(drive, command, true, true);
    case 'A': return mark_block(&drive->store, command, false);
    case 'F': return mark_block(&drive->store, command, true);
    case 'P': return set_pointer(drive, command);
    default: return dos_status(DOS_BAD_COMMAND);
    }
}

static void show_disk_in_ram(VirtualDrive *drive) {
    const CbmDisk *disk = &drive->store.disk;
    if (drive->store.kind != STORE_DISK) {
        return;
    }
    memcpy(drive->ram + DISK_ID_CELL, cbm_disk_label(disk), CBM_DISK_ID_SIZE);
    drive->ram[FREE_BLOCKS_LOW_CELL] = (uint8_t)cbm_bam_listed_free(disk);
    drive->ram[FREE_BLOCKS_HIGH_CELL] = (uint8_t)(cbm_bam_listed_free(disk) >> 8);
    transfer(drive, BAM_BUFFER, disk->geometry->bam, false);
}

static void read_memory(VirtualDrive *drive, ab_bytes command) {
    unsigned address = read_le16(command.data + MEMORY_ADDRESS);
    unsigned count = dos_without_return(command).size > MEMORY_COUNT
                         ? (uint8_t)(command.data[MEMORY_COUNT] - 1) + 1U
                         : 1;
    show_disk_in_ram(drive);
    for (unsigned i = 0; i < count; i++) {
        drive->reply[i] = address + i < DOS_RAM_SIZE ? drive->ram[address + i] : 0;
    }
    drive->reply[count] = PETSCII_RETURN;
    drive->reply_length = (uint16_t)(count + 1);
    drive->reply_position = 0;
}

/* A job is a code in a buffer's cell, which the disk controller replaces with its result. Those
 * that would run the buffer's code are refused. */
static void run_jobs(VirtualDrive *drive) {
    for (unsigned buffer = 0; buffer <= BAM_BUFFER; buffer++) {
        unsigned job = drive->ram[JOB_CODES + buffer] & JOB_KIND_MASK;
        if (job < JOB_READ) {
            continue;
        }
        const uint8_t *place = drive->ram + JOB_BLOCKS + 2 * buffer;
        DosCode code = job >= JOB_JUMP || drive->store.kind != STORE_DISK ? DOS_NOT_READY : DOS_OK;
        if (job <= JOB_WRITE) {
            code = transfer(drive, buffer, (CbmBlock){place[0], place[1]}, job == JOB_WRITE).code;
        }
        drive->ram[JOB_CODES + buffer] = dos_error_byte(code);
    }
}

static void write_memory(VirtualDrive *drive, ab_bytes command) {
    size_t address = read_le16(command.data + MEMORY_ADDRESS);
    ab_bytes data = dos_skip(command, MEMORY_DATA);
    for (size_t i = 0; i < data.size && i < command.data[MEMORY_COUNT]; i++) {
        if (address + i < DOS_RAM_SIZE) {
            drive->ram[address + i] = data.data[i];
        }
    }
    run_jobs(drive);
}

void dos_memory_command(VirtualDrive *drive, ab_bytes command) {
    uint8_t kind =
        command.size >= MEMORY_COUNT && command.data[1] == '-' ? command.data[MEMORY_KIND] : 0;
    if (kind == 'R') {
        read_memory(drive, command);
        return;
    }
    if (kind == 'W') {
        write_memory(drive, command);
    }
    dos_report(drive, dos_status(kind == 'W' ? DOS_OK : DOS_BAD_COMMAND));
}
