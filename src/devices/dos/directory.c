/* The directory as the guest reads it. A request is [0][:PATTERN[,PATTERN]...][=TYPE]. */
#include "devices/dos/dos.h"

#include <stdio.h>
#include <string.h>

#include "media/petscii.h"

enum {
    LOAD_ADDRESS = 0x0401,
    DUMMY_LINK = 0x0101,
    ENTRY_WIDTH = 27,
    FRAME_WIDTH = 25, /* of the first line and the last */
    QUOTED_NAME_WIDTH = CBM_NAME_SIZE + 2,
};

static const CbmName folder_title = {"FOLDER", 6};
static const uint8_t folder_label[CBM_DISK_LABEL_SIZE] = {'A', 'B', ' ', '2', 'A'};

static void append_word(ab_buffer *program, unsigned word) {
    uint8_t bytes[2];
    write_le16(bytes, (uint16_t)word);
    ab_buffer_append(program, bytes, sizeof bytes);
}

static void append_line(ab_buffer *program, unsigned number, const uint8_t *text, size_t size) {
    append_word(program, DUMMY_LINK);
    append_word(program, number);
    ab_buffer_append(program, text, size);
    buffer_append_byte(program, 0);
}

static void append_title(ab_buffer *program, const Store *store) {
    bool is_disk = store->kind == STORE_DISK;
    CbmName name = is_disk ? cbm_disk_name(&store->disk) : folder_title;
    uint8_t text[FRAME_WIDTH];
    memset(text, ' ', sizeof text);
    text[0] = PETSCII_REVERSE_ON;
    text[1] = text[QUOTED_NAME_WIDTH] = '"';
    memcpy(text + 2, name.text, name.length);
    memcpy(text + FRAME_WIDTH - CBM_DISK_LABEL_SIZE,
           is_disk ? cbm_disk_label(&store->disk) : folder_label, CBM_DISK_LABEL_SIZE);
    for (size_t i = 0; i < sizeof text; i++) {
        text[i] = text[i] == CBM_NAME_PADDING ? ' ' : text[i];
    }
    append_line(program, 0, text, sizeof text);
}

/* The closing quote takes the place of the first shifted space; what follows it still shows. */
static void quote_name(uint8_t *text, const CbmName *name) {
    text[0] = '"';
    memcpy(text + 1, name->text, name->length);
    unsigned end = 1;
    while (end <= name->length && text[end] != CBM_NAME_PADDING && text[end] != '"') {
        end++;
    }
    text[end] = '"';
    while (++end < QUOTED_NAME_WIDTH) {
        text[end] &= 0x7F;
    }
}

static void append_entry(ab_buffer *program, const CbmEntry *entry) {
    uint8_t text[ENTRY_WIDTH];
    memset(text, ' ', sizeof text);
    uint8_t *place = text + (entry->blocks < 10 ? 3 : entry->blocks < 100 ? 2 : 1);
    quote_name(place, &entry->name);
    place += QUOTED_NAME_WIDTH;
    *place++ = entry->closed ? ' ' : '*';
    for (const char *type = cbm_file_type_name(entry->type); *type; type++) {
        *place++ = (uint8_t)*type;
    }
    *place = entry->locked ? '<' : ' ';
    append_line(program, entry->blocks, text, sizeof text);
}

static bool is_requested(const CbmEntry *entry, ab_bytes request) {
    ab_bytes patterns = dos_take_until(&request, '=');
    if (request.size > 0 && dos_type_from_letter(request.data[0]) != entry->type) {
        return false;
    }
    bool matches = patterns.size == 0;
    while (!matches && patterns.size > 0) {
        ab_bytes text = dos_take_until(&patterns, ',');
        dos_take_drive(&text);
        CbmName pattern = cbm_name(text);
        matches = cbm_name_matches(&entry->name, &pattern);
    }
    return matches;
}

DosStatus dos_directory_listing(const Store *store, ab_bytes request, ab_buffer *program) {
    if (request.size == 1 && request.data[0] == '0') {
        request.size = 0;
    }
    if ((request.size == 1 && request.data[0] == '1') || !dos_take_drive(&request)) {
        return dos_status(DOS_NOT_READY);
    }
    StoreListing listing;
    DosStatus status = store_list(store, &listing);
    append_word(program, LOAD_ADDRESS);
    append_title(program, store);
    for (size_t i = 0; i < listing.count; i++) {
        if (is_requested(&listing.files[i].entry, request)) {
            append_entry(program, &listing.files[i].entry);
        }
    }
    char text[FRAME_WIDTH + 1];
    snprintf(text, sizeof text, "%-*s", FRAME_WIDTH, "BLOCKS FREE.");
    append_line(program,
                store->kind == STORE_DISK ? cbm_bam_listed_free(&store->disk) : store_room(store),
                (const uint8_t *)text, FRAME_WIDTH);
    append_word(program, 0);
    /* A directory that breaks off is listed as far as it goes. */
    status = listing.count > 0 ? dos_status(DOS_OK) : status;
    store_listing_free(&listing);
    return status;
}

/* A folder gets the directory of a disk with as many of its files as fit there. */
static DosStatus folder_directory_file(const Store *store, ab_buffer *content) {
    CbmDisk disk;
    if (!cbm_disk_create(&disk, &folder_title, folder_label, NULL)) {
        return dos_status(DOS_NOT_READY);
    }
    StoreListing listing;
    DosStatus status = store_list(store, &listing);
    for (size_t i = 0; i < listing.count; i++) {
        cbm_directory_store(&disk, &listing.files[i].entry);
    }
    cbm_file_read(&disk, disk.geometry->header, content);
    store_listing_free(&listing);
    cbm_disk_free(&disk);
    return status;
}

DosStatus dos_directory_file(const Store *store, ab_buffer *content) {
    if (store->kind == STORE_FOLDER) {
        return folder_directory_file(store, content);
    }
    DosStatus status = cbm_file_read(&store->disk, store->disk.geometry->header, content);
    return content->size > 0 ? dos_status(DOS_OK) : status;
}
