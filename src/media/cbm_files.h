/* The CBM DOS file system: the directory, and files as chains of blocks.
 *
 * A relative file is handled as its records laid end to end; its side sectors are kept up to date
 * but not needed for reading. Every walk ends, whatever the links on the disk say. */
#ifndef MEDIA_CBM_FILES_H
#define MEDIA_CBM_FILES_H

#include "media/cbm_disk.h"

typedef enum CbmFileType {
    CBM_DEL,
    CBM_SEQ,
    CBM_PRG,
    CBM_USR,
    CBM_REL,
    CBM_FILE_TYPES
} CbmFileType;

/* An entry has room for more types than there are. */
enum { CBM_TYPE_CODES = 8 };

/* "PRG"; "???" for a type that the DOS does not know. */
const char *cbm_file_type_name(CbmFileType type);

typedef struct CbmEntry {
    CbmName name;
    CbmFileType type;
    bool closed;
    bool locked;
    uint8_t record_size;
    uint16_t blocks;
    CbmBlock first;
    CbmBlock side_sectors;
    CbmBlock home; /* the directory block that holds the entry; track 0 for a new one */
    uint8_t slot;
} CbmEntry;

typedef struct CbmDirectory {
    CbmChain chain;
    const uint8_t *block;
    unsigned slot;
} CbmDirectory;

CbmDirectory cbm_directory(const CbmDisk *disk);
/* Skips scratched entries. False at the end, and then the chain's status tells why. */
bool cbm_directory_next(CbmDirectory *directory, CbmEntry *entry);
/* Writes an entry to its home; a new one gets the first free slot. Its blocks are not touched. */
DosStatus cbm_directory_store(CbmDisk *disk, CbmEntry *entry);

/* Appends the file's bytes; after a fault, those before it. */
DosStatus cbm_file_read(const CbmDisk *disk, CbmBlock first, ab_buffer *content);
/* Makes a new file, or replaces the content of the one that `entry` was read from, in the blocks
 * that it has. A file that does not fit changes nothing. */
DosStatus cbm_file_write(CbmDisk *disk, CbmEntry *entry, ab_bytes content);
void cbm_file_remove(CbmDisk *disk, const CbmEntry *entry);

/* The blocks that `size` bytes of data take. Even an empty file has one. */
static inline size_t cbm_blocks_for(size_t size) {
    return size == 0 ? 1 : (size + CBM_BLOCK_DATA - 1) / CBM_BLOCK_DATA;
}

/* Rebuilds the BAM from the directory and removes unclosed files. A broken chain stops it, and then
 * nothing has changed. */
DosStatus cbm_disk_validate(CbmDisk *disk);

#endif
