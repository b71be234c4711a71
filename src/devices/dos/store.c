#include "devices/dos/store.h"

bool store_is_ready(const Store *store) {
    return store->kind == STORE_DISK || (store->kind == STORE_FOLDER && store->folder.list);
}

DosStatus store_check_writable(const Store *store) {
    if (!store_is_ready(store)) {
        return dos_status(DOS_NOT_READY);
    }
    if (store->write_protected) {
        return dos_status(DOS_WRITE_PROTECTED);
    }
    bool foreign = store->kind == STORE_DISK && cbm_disk_has_foreign_format(&store->disk);
    return dos_status(foreign ? DOS_VERSION : DOS_OK);
}

unsigned store_room(const Store *store) {
    return store->kind == STORE_DISK ? cbm_bam_room(&store->disk)
                                     : STORE_LARGEST_FILE / CBM_BLOCK_DATA;
}

static DosStatus list_disk(const CbmDisk *disk, StoreListing *listing) {
    CbmDirectory directory = cbm_directory(disk);
    for (StoreFile file = {.form = HOST_PLAIN}; cbm_directory_next(&directory, &file.entry);) {
        store_listing_add(listing, &file);
    }
    return directory.chain.status;
}

DosStatus store_list(const Store *store, StoreListing *listing) {
    *listing = (StoreListing){0};
    DosStatus status = dos_status(DOS_NOT_READY);
    if (store->kind == STORE_DISK) {
        status = list_disk(&store->disk, listing);
    } else if (store_is_ready(store) && store_folder_list(&store->folder, listing)) {
        status = dos_status(DOS_OK);
    }
    return listing->memory.out_of_memory ? dos_status(DOS_NOT_READY) : status;
}

void store_listing_free(StoreListing *listing) {
    ab_buffer_free(&listing->memory);
    *listing = (StoreListing){0};
}

static DosStatus find(const Store *store, const CbmName *name,
                      bool (*matches)(const CbmName *, const CbmName *), CbmFileType type,
                      StoreFile *file) {
    StoreListing listing;
    DosStatus status = store_list(store, &listing);
    if (status.code == DOS_OK) {
        status.code = DOS_FILE_NOT_FOUND;
    }
    for (size_t i = 0; i < listing.count; i++) {
        const CbmEntry *entry = &listing.files[i].entry;
        if (matches(&entry->name, name) && (type == CBM_DEL || entry->type == type)) {
            *file = listing.files[i];
            status = dos_status(DOS_OK);
            break;
        }
    }
    store_listing_free(&listing);
    return status;
}

DosStatus store_find(const Store *store, const CbmName *pattern, CbmFileType type,
                     StoreFile *file) {
    return find(store, pattern, cbm_name_matches, type, file);
}

DosStatus store_read(const Store *store, StoreFile *file, ab_buffer *content) {
    DosStatus status = store->kind == STORE_DISK
                           ? cbm_file_read(&store->disk, file->entry.first, content)
                           : store_folder_read(&store->folder, file, content);
    return content->out_of_memory ? dos_status(DOS_FILE_TOO_LARGE) : status;
}

static DosStatus write_to_disk(CbmDisk *disk, const StoreFile *old, const CbmEntry *wanted,
                               ab_bytes content) {
    if (old && (old->entry.type == CBM_REL) != (wanted->type == CBM_REL)) {
        return dos_status(DOS_TYPE_MISMATCH);
    }
    CbmEntry entry = old ? old->entry : (CbmEntry){.name = wanted->name};
    entry.type = wanted->type;
    entry.closed = wanted->closed;
    entry.record_size = wanted->record_size;
    return cbm_file_write(disk, &entry, content);
}

DosStatus store_write(Store *store, const CbmEntry *wanted, ab_bytes content) {
    DosStatus status = store_check_writable(store);
    if (status.code != DOS_OK) {
        return status;
    }
    StoreFile found = {0};
    status = find(store, &wanted->name, cbm_name_equals, CBM_DEL, &found);
    if (status.code != DOS_OK && status.code != DOS_FILE_NOT_FOUND) {
        return status;
    }
    const StoreFile *old = status.code == DOS_OK ? &found : NULL;
    return store->kind == STORE_DISK ? write_to_disk(&store->disk, old, wanted, content)
                                     : store_folder_write(&store->folder, old, wanted, content);
}

DosStatus store_remove(Store *store, const StoreFile *file) {
    if (store->kind == STORE_DISK) {
        cbm_file_remove(&store->disk, &file->entry);
        return dos_status(DOS_OK);
    }
    bool removed = store->folder.remove(store->folder.host, file->host_name);
    return dos_status(removed ? DOS_OK : DOS_WRITE_ERROR);
}

DosStatus store_rename(Store *store, StoreFile *file, const CbmName *name) {
    if (store->kind == STORE_FOLDER) {
        return store_folder_rename(&store->folder, file, name);
    }
    file->entry.name = *name;
    return cbm_directory_store(&store->disk, &file->entry);
}
