#include "media/cbm_files.h"

#include <string.h>

enum {
    ENTRY_SIZE = 32,
    ENTRIES_IN_BLOCK = CBM_BLOCK_SIZE / ENTRY_SIZE,
    ENTRY_TYPE = 2,
    ENTRY_FIRST = 3,
    ENTRY_NAME = 5,
    ENTRY_SIDE_SECTORS = 21,
    ENTRY_RECORD_SIZE = 23,
    ENTRY_BLOCKS = 30,
    TYPE_MASK = CBM_TYPE_CODES - 1,
    TYPE_LOCKED = 0x40,
    TYPE_CLOSED = 0x80,
};

/* A side sector lists all the file's side sectors, then its own share of the data blocks. */
enum {
    SIDE_NUMBER = 2,
    SIDE_RECORD_SIZE = 3,
    SIDE_SIBLINGS = 4,
    SIDE_DATA_BLOCKS = 16,
    MOST_SIDE_SECTORS = (SIDE_DATA_BLOCKS - SIDE_SIBLINGS) / CBM_LINK_SIZE,
    BLOCKS_IN_SIDE_SECTOR = (CBM_BLOCK_SIZE - SIDE_DATA_BLOCKS) / CBM_LINK_SIZE,
};

/* A 1581 has many such groups of side sectors, and lists their first blocks in one before them. */
enum { SUPER_SIDE_MARK = 0xFE, SUPER_SIDE_GROUPS = 3 };

/* A 1581's partition: consecutive blocks, without links. */
enum { TYPE_PARTITION = 5 };

static bool is_partition(const CbmDisk *disk, const CbmEntry *entry) {
    return disk->geometry->kind == CBM_D81 && (int)entry->type == TYPE_PARTITION;
}

const char *cbm_file_type_name(CbmFileType type) {
    static const char *const names[CBM_FILE_TYPES] = {"DEL", "SEQ", "PRG", "USR", "REL"};
    return type < CBM_FILE_TYPES ? names[type] : "???";
}

static CbmBlock read_link(const uint8_t *bytes) {
    return (CbmBlock){bytes[0], bytes[1]};
}

static void write_link(uint8_t *bytes, CbmBlock block) {
    bytes[0] = block.track;
    bytes[1] = block.sector;
}

CbmDirectory cbm_directory(const CbmDisk *disk) {
    return (CbmDirectory){.chain = cbm_chain(disk, disk->geometry->directory),
                          .slot = ENTRIES_IN_BLOCK - 1};
}

static const uint8_t *next_slot(CbmDirectory *directory) {
    if (++directory->slot == ENTRIES_IN_BLOCK) {
        directory->slot = 0;
        directory->block = cbm_chain_next(&directory->chain);
    }
    return directory->block ? directory->block + directory->slot * ENTRY_SIZE : NULL;
}

bool cbm_directory_next(CbmDirectory *directory, CbmEntry *entry) {
    for (const uint8_t *bytes; (bytes = next_slot(directory));) {
        uint8_t type = bytes[ENTRY_TYPE];
        if (type != 0) {
            *entry = (CbmEntry){
                .name = cbm_name_unpadded(bytes + ENTRY_NAME, CBM_NAME_PADDING),
                .type = (CbmFileType)(type & TYPE_MASK),
                .closed = type & TYPE_CLOSED,
                .locked = type & TYPE_LOCKED,
                .record_size = bytes[ENTRY_RECORD_SIZE],
                .blocks = read_le16(bytes + ENTRY_BLOCKS),
                .first = read_link(bytes + ENTRY_FIRST),
                .side_sectors = read_link(bytes + ENTRY_SIDE_SECTORS),
                .home = directory->chain.block,
                .slot = (uint8_t)directory->slot,
            };
            return true;
        }
    }
    return false;
}

static uint8_t *entry_for_writing(CbmDisk *disk, const CbmEntry *entry) {
    return cbm_disk_block_for_writing(disk, entry->home) + entry->slot * ENTRY_SIZE;
}

static DosStatus grow_directory(CbmDisk *disk, CbmBlock last, CbmEntry *entry) {
    /* A BAM that calls directory blocks free must not get them overwritten. */
    cbm_bam_mark_own_blocks(disk);
    for (CbmChain chain = cbm_chain(disk, disk->geometry->directory); cbm_chain_next(&chain);) {
        cbm_bam_mark(disk, chain.block, false);
    }
    CbmBlock added = cbm_bam_allocate(disk, (CbmBlock){disk->geometry->header.track, last.sector});
    if (added.track == 0) {
        return dos_status(DOS_DISK_FULL);
    }
    uint8_t *bytes = memset(cbm_disk_block_for_writing(disk, added), 0, CBM_BLOCK_SIZE);
    bytes[1] = CBM_BLOCK_SIZE - 1;
    write_link(cbm_disk_block_for_writing(disk, last), added);
    entry->home = added;
    entry->slot = 0;
    return dos_status(DOS_OK);
}

static DosStatus find_home(CbmDisk *disk, CbmEntry *entry) {
    if (entry->home.track != 0) {
        return dos_status(DOS_OK);
    }
    CbmDirectory directory = cbm_directory(disk);
    for (const uint8_t *bytes; (bytes = next_slot(&directory));) {
        if (bytes[ENTRY_TYPE] == 0) {
            entry->home = directory.chain.block;
            entry->slot = (uint8_t)directory.slot;
            memset(entry_for_writing(disk, entry) + ENTRY_TYPE, 0, ENTRY_SIZE - ENTRY_TYPE);
            return dos_status(DOS_OK);
        }
    }
    return directory.chain.status.code != DOS_OK
               ? directory.chain.status
               : grow_directory(disk, directory.chain.block, entry);
}

DosStatus cbm_directory_store(CbmDisk *disk, CbmEntry *entry) {
    DosStatus status = find_home(disk, entry);
    if (status.code != DOS_OK) {
        return status;
    }
    uint8_t *bytes = entry_for_writing(disk, entry);
    bytes[ENTRY_TYPE] = (uint8_t)(entry->type | (entry->closed ? TYPE_CLOSED : 0) |
                                  (entry->locked ? TYPE_LOCKED : 0));
    write_link(bytes + ENTRY_FIRST, entry->first);
    memset(bytes + ENTRY_NAME, CBM_NAME_PADDING, CBM_NAME_SIZE);
    memcpy(bytes + ENTRY_NAME, entry->name.text, entry->name.length);
    write_link(bytes + ENTRY_SIDE_SECTORS, entry->side_sectors);
    bytes[ENTRY_RECORD_SIZE] = entry->record_size;
    write_le16(bytes + ENTRY_BLOCKS, entry->blocks);
    return status;
}

DosStatus cbm_file_read(const CbmDisk *disk, CbmBlock first, ab_buffer *content) {
    if (first.track == 0) {
        return (DosStatus){DOS_ILLEGAL_BLOCK, first};
    }
    CbmChain chain = cbm_chain(disk, first);
    for (const uint8_t *bytes; (bytes = cbm_chain_next(&chain));) {
        /* In the last block, the link's second byte is the index of the last byte in use. */
        size_t size = bytes[0] != 0 ? CBM_BLOCK_DATA : MAX(bytes[1], 1U) - 1U;
        ab_buffer_append(content, bytes + CBM_LINK_SIZE, size);
    }
    return chain.status;
}

typedef struct BlockList {
    CbmBlock blocks[CBM_MOST_BLOCKS];
    size_t count;
} BlockList;

/* Decorative entries often point into the directory, whose blocks are not theirs to give away. */
static void list_own_blocks(const CbmDisk *disk, CbmBlock first, BlockList *list) {
    *list = (BlockList){0};
    CbmChain chain = cbm_chain(disk, first);
    while (chain.next.track != disk->geometry->header.track && cbm_chain_next(&chain)) {
        list->blocks[list->count++] = chain.block;
    }
}

static void mark_blocks(CbmDisk *disk, const BlockList *list, size_t from, bool is_free) {
    for (size_t i = from; i < list->count; i++) {
        cbm_bam_mark(disk, list->blocks[i], is_free);
    }
}

static size_t missing_from(const BlockList *list, size_t wanted) {
    return wanted > list->count ? wanted - list->count : 0;
}

/* The BAM must have room for what is missing. */
static void resize_list(CbmDisk *disk, BlockList *list, size_t wanted, CbmBlock before) {
    while (list->count < wanted) {
        CbmBlock previous = list->count > 0 ? list->blocks[list->count - 1] : before;
        list->blocks[list->count++] = cbm_bam_allocate(disk, previous);
    }
    mark_blocks(disk, list, wanted, true);
    list->count = wanted;
}

/* Clears a block of the list and links it on; the last one says that it has `size` bytes. */
static uint8_t *start_block(CbmDisk *disk, const BlockList *list, size_t index, size_t size) {
    uint8_t *bytes = cbm_disk_block_for_writing(disk, list->blocks[index]);
    memset(bytes, 0, CBM_BLOCK_SIZE);
    write_link(bytes, index + 1 < list->count ? list->blocks[index + 1]
                                              : (CbmBlock){0, (uint8_t)(size - 1)});
    return bytes;
}

static void write_data(CbmDisk *disk, const BlockList *data, ab_bytes content) {
    for (size_t i = 0; i < data->count; i++) {
        size_t size = MIN(content.size - i * CBM_BLOCK_DATA, (size_t)CBM_BLOCK_DATA);
        uint8_t *bytes = start_block(disk, data, i, CBM_LINK_SIZE + size);
        if (size > 0) {
            memcpy(bytes + CBM_LINK_SIZE, content.data + i * CBM_BLOCK_DATA, size);
        }
    }
}

static size_t super_side_sectors(const CbmDisk *disk) {
    return disk->geometry->kind == CBM_D81;
}

static void write_super_side_sector(CbmDisk *disk, const BlockList *sides) {
    uint8_t *bytes = start_block(disk, sides, 0, CBM_BLOCK_SIZE);
    bytes[SIDE_NUMBER] = SUPER_SIDE_MARK;
    bytes += SUPER_SIDE_GROUPS;
    for (size_t side = 1; side < sides->count; side += MOST_SIDE_SECTORS, bytes += CBM_LINK_SIZE) {
        write_link(bytes, sides->blocks[side]);
    }
}

static void write_side_sectors(CbmDisk *disk, const BlockList *sides, const BlockList *data,
                               uint8_t record_size) {
    size_t supers = super_side_sectors(disk);
    if (supers > 0 && sides->count > 0) {
        write_super_side_sector(disk, sides);
    }
    for (size_t side = supers; side < sides->count; side++) {
        size_t first = (side - supers) * BLOCKS_IN_SIDE_SECTOR;
        size_t number = (side - supers) % MOST_SIDE_SECTORS;
        size_t group = side - number;
        size_t count = MIN(data->count - first, (size_t)BLOCKS_IN_SIDE_SECTOR);
        uint8_t *bytes = start_block(disk, sides, side, SIDE_DATA_BLOCKS + count * CBM_LINK_SIZE);
        bytes[SIDE_NUMBER] = (uint8_t)number;
        bytes[SIDE_RECORD_SIZE] = record_size;
        for (size_t i = 0; i < MOST_SIDE_SECTORS && group + i < sides->count; i++) {
            write_link(bytes + SIDE_SIBLINGS + i * CBM_LINK_SIZE, sides->blocks[group + i]);
        }
        for (size_t i = 0; i < count; i++) {
            write_link(bytes + SIDE_DATA_BLOCKS + i * CBM_LINK_SIZE, data->blocks[first + i]);
        }
    }
}

static void list_partition(const CbmDisk *disk, const CbmEntry *entry, BlockList *list) {
    *list = (BlockList){0};
    for (CbmBlock block = entry->first;
         list->count < entry->blocks && cbm_disk_has_block(disk, block);) {
        list->blocks[list->count++] = block;
        if (++block.sector == cbm_disk_sectors(disk, block.track)) {
            block = (CbmBlock){(uint8_t)(block.track + 1), 0};
        }
    }
}

static void list_file(const CbmDisk *disk, const CbmEntry *entry, BlockList *data,
                      BlockList *sides) {
    if (is_partition(disk, entry)) {
        list_partition(disk, entry, data);
    } else {
        list_own_blocks(disk, entry->first, data);
    }
    /* Other types use the bytes of the side sectors' link for their own ends. */
    list_own_blocks(disk, entry->type == CBM_REL ? entry->side_sectors : (CbmBlock){0}, sides);
}

DosStatus cbm_file_write(CbmDisk *disk, CbmEntry *entry, ab_bytes content) {
    BlockList data;
    BlockList sides;
    list_file(disk, entry, &data, &sides);
    /* A damaged BAM may call the file's own blocks free. */
    mark_blocks(disk, &data, 0, false);
    mark_blocks(disk, &sides, 0, false);
    size_t data_count = cbm_blocks_for(content.size);
    size_t side_count = entry->type == CBM_REL ? (data_count - 1) / BLOCKS_IN_SIDE_SECTOR + 1 +
                                                     super_side_sectors(disk)
                                               : 0;
    if ((side_count > MOST_SIDE_SECTORS && super_side_sectors(disk) == 0) ||
        data_count > disk->blocks ||
        missing_from(&data, data_count) + missing_from(&sides, side_count) > cbm_bam_room(disk)) {
        return dos_status(DOS_DISK_FULL);
    }
    DosStatus status = find_home(disk, entry);
    if (status.code != DOS_OK) {
        return status;
    }
    resize_list(disk, &data, data_count, (CbmBlock){0});
    resize_list(disk, &sides, side_count, data.blocks[data_count - 1]);
    write_data(disk, &data, content);
    write_side_sectors(disk, &sides, &data, entry->record_size);
    entry->first = data.blocks[0];
    entry->side_sectors = side_count > 0 ? sides.blocks[0] : (CbmBlock){0};
    entry->blocks = (uint16_t)(entry->closed ? data_count + side_count : 0);
    return cbm_directory_store(disk, entry);
}

void cbm_file_remove(CbmDisk *disk, const CbmEntry *entry) {
    /* An unclosed file's last link may lead into another file: validating frees its blocks. */
    if (entry->closed) {
        BlockList data;
        BlockList sides;
        list_file(disk, entry, &data, &sides);
        mark_blocks(disk, &data, 0, true);
        mark_blocks(disk, &sides, 0, true);
    }
    entry_for_writing(disk, entry)[ENTRY_TYPE] = 0;
}

static DosStatus note_chain(const CbmDisk *disk, CbmBlock first, bool used[CBM_MOST_BLOCKS]) {
    CbmChain chain = cbm_chain(disk, first);
    while (cbm_chain_next(&chain)) {
        used[cbm_disk_block_number(disk, chain.block)] = true;
    }
    return chain.status;
}

DosStatus cbm_disk_validate(CbmDisk *disk) {
    bool used[CBM_MOST_BLOCKS] = {0};
    DosStatus status = note_chain(disk, disk->geometry->directory, used);
    CbmDirectory directory = cbm_directory(disk);
    CbmEntry entry;
    while (status.code == DOS_OK && cbm_directory_next(&directory, &entry)) {
        if (is_partition(disk, &entry)) {
            BlockList list;
            list_partition(disk, &entry, &list);
            for (size_t i = 0; i < list.count; i++) {
                used[cbm_disk_block_number(disk, list.blocks[i])] = true;
            }
        } else if (entry.closed) {
            status = note_chain(disk, entry.first, used);
        }
        if (entry.closed && entry.type == CBM_REL && status.code == DOS_OK) {
            status = note_chain(disk, entry.side_sectors, used);
        }
    }
    if (status.code != DOS_OK) {
        return status;
    }
    for (directory = cbm_directory(disk); cbm_directory_next(&directory, &entry);) {
        if (!entry.closed) {
            cbm_file_remove(disk, &entry);
        }
    }
    cbm_bam_free_all(disk);
    for (CbmBlock block = {1, 0}; block.track <= disk->tracks; block.track++) {
        for (block.sector = 0; cbm_disk_has_block(disk, block); block.sector++) {
            if (used[cbm_disk_block_number(disk, block)]) {
                cbm_bam_mark(disk, block, false);
            }
        }
    }
    return status;
}
