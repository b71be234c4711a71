/* What is in the virtual drive, seen as whole files: a disk image or a host folder. */
#ifndef DEVICES_DOS_STORE_H
#define DEVICES_DOS_STORE_H

#include "achtbit/media.h"
#include "devices/dos/folder_names.h"

enum { STORE_LARGEST_FILE = 4 << 20 };

typedef enum StoreKind { STORE_EMPTY, STORE_DISK, STORE_FOLDER, STORE_KINDS } StoreKind;

typedef struct Store {
    StoreKind kind;
    bool write_protected;
    CbmDisk disk;
    ab_buffer gcr_image; /* what `disk` was decoded from, if it was */
    ab_folder folder;    /* all zeros after a state was loaded, until it is attached again */
} Store;

typedef struct StoreFile {
    CbmEntry entry;
    HostForm form; /* HOST_PLAIN on a disk */
    size_t host_size;
    char host_name[HOST_NAME_CAPACITY];
} StoreFile;

typedef struct StoreListing {
    StoreFile *files;
    size_t count;
    ab_buffer memory;
} StoreListing;

static inline void store_listing_add(StoreListing *listing, const StoreFile *file) {
    ab_buffer_append(&listing->memory, file, sizeof *file);
    listing->files = (StoreFile *)listing->memory.data;
    listing->count = listing->memory.size / sizeof *file;
}

bool store_is_ready(const Store *store);
DosStatus store_check_writable(const Store *store);
/* Blocks that files can still take. */
unsigned store_room(const Store *store);

/* In directory order. A broken directory gives the files before the break. Free it either way. */
DosStatus store_list(const Store *store, StoreListing *listing);
void store_listing_free(StoreListing *listing);
/* The first file that matches; CBM_DEL as `type` takes any type. */
DosStatus store_find(const Store *store, const CbmName *pattern, CbmFileType type, StoreFile *file);

/* Appends the content; after a fault, the part before it. Completes the entry's record size. */
DosStatus store_read(const Store *store, StoreFile *file, ab_buffer *content);
/* Replaces the file that has the name in `wanted`, or makes one; it gets the type, record size and
 * closed mark given there. A folder is not told of an unclosed file. */
DosStatus store_write(Store *store, const CbmEntry *wanted, ab_bytes content);
DosStatus store_remove(Store *store, const StoreFile *file);
DosStatus store_rename(Store *store, StoreFile *file, const CbmName *name);

/* The folder's side of these, for store.c. */
bool store_folder_list(const ab_folder *folder, StoreListing *listing);
DosStatus store_folder_read(const ab_folder *folder, StoreFile *file, ab_buffer *content);
/* `old` is NULL for a new file. */
DosStatus store_folder_write(const ab_folder *folder, const StoreFile *old, const CbmEntry *wanted,
                             ab_bytes content);
DosStatus store_folder_rename(const ab_folder *folder, StoreFile *file, const CbmName *name);

#endif
