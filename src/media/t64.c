#include "media/t64.h"

#include "media/cbm_program.h"
#include "media/cbm_tape.h"

enum { CAPACITY_AT = 34, DIRECTORY_AT = 64 };
enum { KIND_AT = 0, START_AT = 2, END_AT = 4, OFFSET_AT = 8, NAME_AT = 16, ENTRY_SIZE = 32 };
enum { KIND_PROGRAM = 1, KIND_FREE = 0 };
enum { MEMORY_SIZE = 0x10000, SHIFTED_SPACE = 0xA0, MOST_ENTRIES = 4096 };

typedef struct Archive {
    ab_bytes image;
    size_t entry_count;
} Archive;

bool t64_has_signature(ab_bytes image) {
    return bytes_start_with(image, "C64 tape image file") ||
           bytes_start_with(image, "C64S tape file") ||
           bytes_start_with(image, "C64S tape image file");
}

static const uint8_t *entry_at(const Archive *archive, size_t index) {
    return archive->image.data + DIRECTORY_AT + index * ENTRY_SIZE;
}

/* The directory ends at its stated capacity, or where the first file starts. */
static bool measure_directory(Archive *archive, ab_error *error) {
    if (archive->image.size < DIRECTORY_AT) {
        return FAIL(error, "the .t64 image is cut off: %zu of its header's %d bytes are there",
                    archive->image.size, DIRECTORY_AT);
    }
    size_t capacity = read_le16(archive->image.data + CAPACITY_AT);
    size_t end = DIRECTORY_AT + MIN(MAX(capacity, 1), MOST_ENTRIES) * ENTRY_SIZE;
    for (size_t at = DIRECTORY_AT; at + ENTRY_SIZE <= end; at += ENTRY_SIZE) {
        if (at + ENTRY_SIZE > archive->image.size) {
            return FAIL(error, "the .t64 image is cut off in its directory");
        }
        const uint8_t *entry = entry_at(archive, archive->entry_count++);
        if (entry[KIND_AT] != KIND_FREE) {
            end = MIN(end, read_le32(entry + OFFSET_AT));
        }
    }
    return true;
}

/* Where the file after the one at `offset` starts, or SIZE_MAX. */
static size_t next_offset(const Archive *archive, size_t offset) {
    size_t next = SIZE_MAX;
    for (size_t i = 0; i < archive->entry_count; i++) {
        const uint8_t *entry = entry_at(archive, i);
        size_t other = read_le32(entry + OFFSET_AT);
        if (entry[KIND_AT] != KIND_FREE && other > offset) {
            next = MIN(next, other);
        }
    }
    return next;
}

/* BASIC starts one byte into a page on every machine. */
static bool starts_like_basic(uint16_t address) {
    return (address & 0xFF) == 1;
}

/* Tells a cut-off program from a wrong end address, where that is possible: by a BASIC line that
 * links to a place in the missing part. */
static bool lacks_basic_lines(const CbmProgram *program, size_t stated_size) {
    enum { LINK_SIZE = 2, LONGEST_LINE = 256 };
    if (!starts_like_basic(program->address)) {
        return false;
    }
    size_t line = 0;
    while (line + LINK_SIZE <= program->body.size) {
        size_t next = (uint16_t)(read_le16(program->body.data + line) - program->address);
        if (next <= line || next > line + LONGEST_LINE) {
            return false;
        }
        line = next;
    }
    return line > program->body.size && line < stated_size;
}

static bool find_program(const Archive *archive, size_t index, CbmProgram *program,
                         ab_error *error) {
    const uint8_t *entry = entry_at(archive, index);
    size_t offset = read_le32(entry + OFFSET_AT);
    if (offset < DIRECTORY_AT + ENTRY_SIZE) {
        return FAIL(error, "the .t64 image is damaged: file %zu starts inside the directory",
                    index + 1);
    }
    if (offset >= archive->image.size) {
        return FAIL(error, "the .t64 image is cut off: file %zu starts at byte %zu of %zu",
                    index + 1, offset, archive->image.size);
    }
    program->address = read_le16(entry + START_AT);
    size_t stated_size = (uint16_t)(read_le16(entry + END_AT) - program->address);
    size_t next = next_offset(archive, offset);
    size_t size = MIN(next, archive->image.size) - offset;
    if (next == SIZE_MAX && stated_size > 0) {
        size = MIN(size, stated_size); /* some images have unused bytes at the end */
    }
    size = MIN(size, (size_t)MEMORY_SIZE - MAX(program->address, 1));
    program->body = (ab_bytes){archive->image.data + offset, size};
    if (next == SIZE_MAX && lacks_basic_lines(program, stated_size)) {
        return FAIL(error, "the .t64 image is cut off: file %zu has %zu of its %zu bytes",
                    index + 1, size, stated_size);
    }
    return true;
}

static void write_program(Tape *tape, const uint8_t *padded_name, const CbmProgram *program) {
    ab_bytes name = {padded_name, CBM_NAME_SIZE};
    while (name.size > 0 &&
           (name.data[name.size - 1] == SHIFTED_SPACE || name.data[name.size - 1] == 0)) {
        name.size--;
    }
    CbmTapeType type =
        starts_like_basic(program->address) ? CBM_TAPE_MOVABLE_PROGRAM : CBM_TAPE_FIXED_PROGRAM;
    uint8_t header[CBM_TAPE_HEADER_SIZE];
    cbm_tape_make_header(header, type, program->address, (uint16_t)cbm_program_end(program), name);
    /* The long leader is there to pass the clear tape at the start of a cassette. */
    cbm_tape_write_block(tape, (ab_bytes){header, sizeof header}, CBM_TAPE_SHORT_LEADER);
    cbm_tape_write_block(tape, program->body, CBM_TAPE_SHORT_LEADER);
}

bool t64_read(ab_bytes image, Tape *tape, ab_error *error) {
    if (!t64_has_signature(image)) {
        return FAIL(error, "not a .t64 image: it does not start with C64 tape image file");
    }
    Archive archive = {.image = image};
    if (!measure_directory(&archive, error)) {
        return false;
    }
    for (size_t i = 0; i < archive.entry_count; i++) {
        const uint8_t *entry = entry_at(&archive, i);
        if (entry[KIND_AT] != KIND_PROGRAM) {
            continue;
        }
        CbmProgram program;
        if (!find_program(&archive, i, &program, error)) {
            return false;
        }
        write_program(tape, entry + NAME_AT, &program);
        if (!tape_check(tape, error)) {
            return false;
        }
    }
    return tape->words.size > 0 || FAIL(error, "the .t64 image holds no program");
}
