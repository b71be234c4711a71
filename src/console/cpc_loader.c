/* Loads a BASIC program into a CPC. A listing is left to the machine's own tokeniser, as the 464's
 * original has fewer keywords than the others. */
#include "console/loaders.h"

#include "autostart/cpc_inspect.h"
#include "basic/text/listing.h"
#include "basic/text/locomotive_tokens.h"
#include "machines/cpc/cpc.h"

/* Programs, variables and arrays follow each other, so four pointers mark the program's end. */
enum { END_POINTERS = 4, END_MARK_SIZE = 2 };

static const struct {
    uint16_t himem;
    uint16_t before_program;
    uint16_t first_end_pointer;
} cells[CPC_MODELS] = {
    {0xAE7B, 0xAE81, 0xAE83},
    {0xAE5E, 0xAE64, 0xAE66},
    {0xAE5E, 0xAE64, 0xAE66},
};

/* Cuts `file` down to its lines. False if they do not lead to the end mark or the file's end. */
static bool find_lines(ab_bytes *file) {
    size_t at = 0;
    while (at + END_MARK_SIZE <= file->size && read_le16(file->data + at) != 0) {
        size_t size = read_le16(file->data + at);
        if (size <= LOCO_LINE_HEADER_SIZE || size > file->size - at ||
            file->data[at + size - 1] != LOCO_TOKEN_LINE_END) {
            return false;
        }
        at += size;
    }
    file->size = at;
    return at > 0;
}

static bool is_tokenized(ab_bytes file) {
    return find_lines(&file);
}

bool cpc_console_recognises(ab_bytes file) {
    return amsdos_parse_header(file, &(AmsdosHeader){0}) || is_tokenized(file) ||
           cpc_listing_keyword(file);
}

static bool load_tokenized(Console *console, ab_bytes lines, ab_error *error) {
    if (!find_lines(&lines)) {
        return FAIL(error, "the BASIC program is empty, damaged or cut off");
    }
    Guest *guest = console->guest;
    CpcModel model = cpc_of(console->machine)->model;
    size_t start = guest_read16(guest, cells[model].before_program) + 1U;
    size_t himem = guest_read16(guest, cells[model].himem);
    size_t size = lines.size + END_MARK_SIZE;
    if (start + size > himem) {
        return FAIL(error, "the program takes %zu bytes and does not fit in BASIC's %zu", size,
                    himem - MIN(start, himem));
    }
    for (size_t i = 0; i < size; i++) {
        guest_write(guest, (uint16_t)(start + i), i < lines.size ? lines.data[i] : 0);
    }
    for (unsigned i = 0; i < END_POINTERS; i++) {
        guest_write16(guest, (uint16_t)(cells[model].first_end_pointer + 2 * i),
                      (uint16_t)(start + size));
    }
    return true;
}

static bool load_listing(Console *console, ab_bytes file, ab_error *error) {
    console->phase = CONSOLE_LOADING;
    return cpc_listing_to_ascii(file, &console->listing, error);
}

bool cpc_console_load(Console *console, ab_bytes file, ab_error *error) {
    AmsdosHeader header;
    if (!amsdos_parse_header(file, &header)) {
        /* A line's length is below 512, and text starts with no such number but in UTF-16. */
        bool starts_as_line = file.size > 1 && file.data[1] <= 1 && !listing_detect(file);
        return starts_as_line || is_tokenized(file) ? load_tokenized(console, file, error)
                                                    : load_listing(console, file, error);
    }
    ab_bytes body = {file.data + AMSDOS_HEADER_SIZE,
                     MIN(file.size - AMSDOS_HEADER_SIZE, (size_t)header.size)};
    switch (header.type) {
    case AMSDOS_BASIC: return load_tokenized(console, body, error);
    case AMSDOS_ASCII: return load_listing(console, body, error);
    default: return FAIL(error, "this is no BASIC program: its header gives type %u", header.type);
    }
}
