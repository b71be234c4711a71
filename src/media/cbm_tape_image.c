#include "media/cbm_tape_image.h"

#include <stdlib.h>
#include <string.h>

static bool is_flawed(const CbmTapeBlock *block) {
    return block->unreadable || block->bad_checksum;
}

static bool is_header(const CbmTapeBlock *block) {
    return block->data.size >= CBM_TAPE_HEADER_SIZE &&
           cbm_tape_is_header(block->data.data[CBM_TAPE_TYPE]);
}

/* Whether the signal ends as a recording does: in a pause, or just after a block's second copy. */
static bool ends_cleanly(const Tape *tape) {
    enum { SHORTEST_PAUSE = 20000, LONGEST_TRAILER = 200 };
    TapeCursor cursor = {0};
    TapeCursor after_block = {0};
    CbmTapeBlock block = {0};
    bool whole = false;
    while (cbm_tape_read_block(tape, &cursor, &block)) {
        whole = block.repeated && !is_flawed(&block);
        after_block = cursor;
    }
    ab_buffer_free(&block.data);
    size_t trailer = 0;
    Cycle last = 0;
    for (Cycle wave; (wave = tape_next_wave(tape, &after_block)) > 0; trailer++) {
        last = wave;
    }
    return last >= SHORTEST_PAUSE || (whole && trailer <= LONGEST_TRAILER);
}

/* The stated size alone is too often wrong to refuse an image by; some count the header in. */
static bool read_whole_tap(ab_bytes image, Tape *tape, ab_error *error) {
    TapHeader header;
    if (!tap_parse_header(image, &header, error) || !tap_read(image, tape, error)) {
        return false;
    }
    return header.stated_size <= image.size || ends_cleanly(tape) ||
           FAIL(error, "the .tap image is cut off: %zu of its %lu bytes of pulses are there",
                header.pulses.size, (unsigned long)header.stated_size);
}

static bool read_image(ab_bytes image, Tape *tape, bool *read_only, ab_error *error) {
    *read_only = t64_has_signature(image);
    if (*read_only) {
        return t64_read(image, tape, error);
    }
    if (tap_has_signature(image)) {
        return read_whole_tap(image, tape, error);
    }
    return FAIL(error, "not a Commodore tape image: it has neither a .tap nor a .t64 signature");
}

TapeFormat cbm_tape_format(TapMachine machine, bool ntsc) {
    return (TapeFormat){
        .read = read_image, .write = tap_write, .machine = (uint8_t)machine, .video = ntsc};
}

static CbmTapeFile file_of_header(const CbmTapeBlock *block) {
    const uint8_t *header = block->data.data;
    ab_bytes name = {header + CBM_TAPE_NAME, CBM_NAME_SIZE};
    while (name.size > 0 && name.data[name.size - 1] == ' ') {
        name.size--;
    }
    return (CbmTapeFile){
        .type = (CbmTapeType)header[CBM_TAPE_TYPE],
        .name = cbm_name(name),
        .start = read_le16(header + CBM_TAPE_START),
        .end = read_le16(header + CBM_TAPE_END),
        .damaged = is_flawed(block),
    };
}

static void read_program(const Tape *tape, TapeCursor *cursor, CbmTapeBlock *block,
                         CbmTapeFile *file) {
    size_t size = (uint16_t)(file->end - file->start);
    ab_buffer_append(&file->content, block->data.data + CBM_TAPE_START, CBM_ADDRESS_SIZE);
    TapeCursor ahead = *cursor;
    if (!cbm_tape_read_block(tape, &ahead, block) ||
        (block->data.size != size && block->data.size == CBM_TAPE_HEADER_SIZE &&
         is_header(block))) {
        file->damaged = true;
        return;
    }
    *cursor = ahead;
    ab_buffer_append(&file->content, block->data.data, MIN(size, block->data.size));
    /* A loader may state more than it has, to take over before the KERNAL notices. */
    file->damaged |= is_flawed(block) || (block->data.size < size && !block->repeated);
}

/* A zero byte ends the data. */
static void read_data(const Tape *tape, TapeCursor *cursor, CbmTapeBlock *block,
                      CbmTapeFile *file) {
    TapeCursor ahead = *cursor;
    while (cbm_tape_read_block(tape, &ahead, block) && block->data.size == CBM_TAPE_HEADER_SIZE &&
           block->data.data[CBM_TAPE_TYPE] == CBM_TAPE_DATA_BLOCK) {
        *cursor = ahead;
        file->damaged |= is_flawed(block);
        const uint8_t *data = block->data.data + 1;
        const uint8_t *end = memchr(data, 0, CBM_TAPE_HEADER_SIZE - 1);
        ab_buffer_append(&file->content, data,
                         end ? (size_t)(end - data) : CBM_TAPE_HEADER_SIZE - 1);
        if (end) {
            return;
        }
    }
    file->damaged = true;
}

static bool list_files(const Tape *tape, CbmTapeBlock *block, CbmTapeListing *listing) {
    for (TapeCursor cursor = {0}; cbm_tape_read_block(tape, &cursor, block);) {
        if (!is_header(block)) {
            continue;
        }
        CbmTapeFile *files = realloc(listing->files, (listing->count + 1) * sizeof *files);
        if (!files) {
            return false;
        }
        listing->files = files;
        CbmTapeFile *file = &files[listing->count++];
        *file = file_of_header(block);
        if (cbm_tape_is_program(file->type)) {
            read_program(tape, &cursor, block, file);
        } else if (file->type == CBM_TAPE_DATA_FILE) {
            read_data(tape, &cursor, block, file);
        }
        if (file->content.out_of_memory) {
            return false;
        }
    }
    return !block->data.out_of_memory;
}

bool cbm_tape_list(ab_bytes image, CbmTapeListing *listing, ab_error *error) {
    *listing = (CbmTapeListing){0};
    Tape tape = {0};
    CbmTapeBlock block = {0};
    bool read_only = false;
    bool listed = (image.size == 0 || read_image(image, &tape, &read_only, error)) &&
                  (list_files(&tape, &block, listing) || FAIL(error, "out of memory"));
    ab_buffer_free(&block.data);
    tape_free(&tape);
    if (!listed) {
        cbm_tape_listing_free(listing);
    }
    return listed;
}

void cbm_tape_listing_free(CbmTapeListing *listing) {
    for (size_t i = 0; i < listing->count; i++) {
        ab_buffer_free(&listing->files[i].content);
    }
    free(listing->files);
    *listing = (CbmTapeListing){0};
}
