/* A host folder as a store. Only names that the folder listed, or that folder_name_for_host made,
 * are ever handed to the host. */
#include "devices/dos/store.h"

#include <stdio.h>
#include <string.h>

#include "media/file_name.h"

enum { MOST_FILES = 2048 };

static void add_file(void *visitor, const char *name, size_t size) {
    StoreListing *listing = visitor;
    if (name[0] == '.' || name[0] == '\0' || strlen(name) >= HOST_NAME_CAPACITY ||
        listing->count == MOST_FILES) {
        return;
    }
    StoreFile file = {.entry = {.closed = true}, .host_size = size};
    memcpy(file.host_name, name, strlen(name) + 1);
    file.form = folder_name_for_guest(name, &file.entry);
    store_listing_add(listing, &file);
}

/* The content without its wrapping, which sets the name and record size. False if that is bad. */
static bool unwrap(StoreFile *file, ab_bytes *content) {
    if (file->form == HOST_WRAPPED) {
        P00File wrapped;
        if (!p00_parse(*content, &wrapped, NULL) || wrapped.name.length == 0) {
            return false;
        }
        file->entry.name = wrapped.name;
        file->entry.record_size = wrapped.record_size;
        *content = wrapped.content;
    } else if (file->entry.type == CBM_REL && content->size > 0) {
        file->entry.record_size = content->data[0];
        *content = (ab_bytes){content->data + 1, content->size - 1};
    }
    return true;
}

DosStatus store_folder_read(const ab_folder *folder, StoreFile *file, ab_buffer *content) {
    if (file->host_size > STORE_LARGEST_FILE) {
        return dos_status(DOS_FILE_TOO_LARGE);
    }
    ab_buffer whole = {0};
    bool is_read = folder->read(folder->host, file->host_name, &whole) && !whole.out_of_memory &&
                   whole.size <= STORE_LARGEST_FILE;
    ab_bytes inner = ab_buffer_bytes(&whole);
    is_read = is_read && unwrap(file, &inner);
    if (is_read) {
        ab_buffer_append(content, inner.data, inner.size);
    }
    ab_buffer_free(&whole);
    return dos_status(is_read ? DOS_OK : DOS_NO_DATA);
}

static void complete_entry(const ab_folder *folder, StoreFile *file) {
    size_t size = file->host_size;
    if (file->form == HOST_WRAPPED) {
        ab_buffer content = {0};
        if (store_folder_read(folder, file, &content).code == DOS_OK) {
            size = content.size;
        } else {
            file->form = HOST_FOREIGN;
            file->entry.type = CBM_SEQ;
        }
        ab_buffer_free(&content);
    }
    file->entry.locked = file->form == HOST_FOREIGN;
    file->entry.blocks = (uint16_t)MIN(cbm_blocks_for(size), (size_t)UINT16_MAX);
}

/* Of files that come out with one name, the second ends in #2, the third in #3. */
static void make_name_unique(StoreListing *listing, size_t index) {
    CbmName *name = &listing->files[index].entry.name;
    CbmName stem = cbm_name_proper(name);
    unsigned number = 1;
    for (size_t i = 0; i < index; i++) {
        if (cbm_name_equals(&listing->files[i].entry.name, name)) {
            char suffix[CBM_NAME_SIZE];
            size_t suffix_length = (size_t)snprintf(suffix, sizeof suffix, "#%u", ++number);
            size_t kept = MIN((size_t)stem.length, CBM_NAME_SIZE - suffix_length);
            memcpy(name->text + kept, suffix, suffix_length);
            name->length = (uint8_t)(kept + suffix_length);
        }
    }
}

bool store_folder_list(const ab_folder *folder, StoreListing *listing) {
    if (!folder->list(folder->host, add_file, listing)) {
        store_listing_free(listing);
        return false;
    }
    for (size_t i = 0; i < listing->count; i++) {
        complete_entry(folder, &listing->files[i]);
        make_name_unique(listing, i);
    }
    return true;
}

typedef struct NameSearch {
    const char *name;
    bool found;
} NameSearch;

static void compare_name(void *visitor, const char *name, size_t size) {
    (void)size;
    NameSearch *search = visitor;
    search->found = search->found || file_name_equals(name, search->name);
}

/* The guest may know the file of that name by another, or not at all: it must not be overwritten.
 */
static DosStatus choose_host_name(const ab_folder *folder, const CbmEntry *entry,
                                  char host_name[HOST_NAME_CAPACITY]) {
    folder_name_for_host(entry, host_name);
    NameSearch search = {.name = host_name};
    if (!folder->list(folder->host, compare_name, &search)) {
        return dos_status(DOS_NOT_READY);
    }
    return dos_status(search.found ? DOS_FILE_EXISTS : DOS_OK);
}

static DosStatus write_wrapped(const ab_folder *folder, const StoreFile *file, ab_bytes content) {
    ab_buffer whole = {0};
    if (file->form == HOST_WRAPPED) {
        p00_append(&whole, &(P00File){file->entry.name, file->entry.record_size, content});
    } else {
        ab_buffer_append(&whole, &file->entry.record_size, file->entry.type == CBM_REL);
        ab_buffer_append(&whole, content.data, content.size);
    }
    bool written = !whole.out_of_memory &&
                   folder->write(folder->host, file->host_name, ab_buffer_bytes(&whole));
    ab_buffer_free(&whole);
    return dos_status(written ? DOS_OK : DOS_WRITE_ERROR);
}

DosStatus store_folder_write(const ab_folder *folder, const StoreFile *old, const CbmEntry *wanted,
                             ab_bytes content) {
    if (old && old->form == HOST_FOREIGN) {
        return dos_status(DOS_WRITE_PROTECTED);
    }
    if (old && old->entry.type != wanted->type) {
        return dos_status(DOS_TYPE_MISMATCH);
    }
    StoreFile file = old ? *old : (StoreFile){.form = HOST_PLAIN};
    file.entry = *wanted;
    DosStatus status = old ? dos_status(DOS_OK) : choose_host_name(folder, wanted, file.host_name);
    return status.code == DOS_OK && wanted->closed ? write_wrapped(folder, &file, content) : status;
}

DosStatus store_folder_rename(const ab_folder *folder, StoreFile *file, const CbmName *name) {
    if (file->form == HOST_FOREIGN) {
        return dos_status(DOS_WRITE_PROTECTED);
    }
    if (file->form == HOST_WRAPPED) {
        ab_buffer content = {0};
        DosStatus status = store_folder_read(folder, file, &content);
        file->entry.name = *name;
        if (status.code == DOS_OK) {
            status = write_wrapped(folder, file, ab_buffer_bytes(&content));
        }
        ab_buffer_free(&content);
        return status;
    }
    file->entry.name = *name;
    char host_name[HOST_NAME_CAPACITY];
    DosStatus status = choose_host_name(folder, &file->entry, host_name);
    if (status.code == DOS_OK && !folder->rename(folder->host, file->host_name, host_name)) {
        status.code = DOS_WRITE_ERROR;
    }
    return status;
}
