/* Loads a BASIC program into a CPC. */
#include "console/loaders.h"

#include <string.h>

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

static bool append_line(ab_bytes text, ab_buffer *lines, ab_error *error) {
    uint32_t number;
    size_t taken = loco_take_line_number(text, &number);
    LocoTokens tokens;
    if (!loco_tokenize((ab_bytes){text.data + taken, text.size - taken}, false, &tokens)) {
        return FAIL(error, "line %lu is too long once it is tokenised", (unsigned long)number);
    }
    uint8_t header[LOCO_LINE_HEADER_SIZE];
    write_le16(header, (uint16_t)(sizeof header + tokens.size));
    write_le16(header + 2, (uint16_t)number);
    ab_buffer_append(lines, header, sizeof header);
    ab_buffer_append(lines, tokens.bytes, tokens.size);
    return buffer_check(lines, error);
}

/* The guest's own tokeniser would take minutes of its time over a long listing. */
static bool load_listing(Console *console, ab_bytes file, ab_error *error) {
    ab_buffer ascii = {0};
    ab_buffer lines = {0};
    bool loaded = cpc_listing_to_ascii(file, &ascii, error);
    const char *line = ab_buffer_text(&ascii);
    for (const char *end; loaded && (end = strstr(line, "\r\n")); line = end + 2) {
        loaded =
            append_line((ab_bytes){(const uint8_t *)line, (size_t)(end - line)}, &lines, error);
    }
    loaded = loaded && load_tokenized(console, ab_buffer_bytes(&lines), error);
    ab_buffer_free(&ascii);
    ab_buffer_free(&lines);
    return loaded;
}

static bool load_protected(Console *console, ab_bytes body, ab_error *error) {
    ab_buffer lines = {0};
    for (size_t i = 0; i < body.size; i++) {
        buffer_append_byte(&lines, body.data[i] ^ amsdos_protection_key(i));
    }
    bool loaded =
        buffer_check(&lines, error) && load_tokenized(console, ab_buffer_bytes(&lines), error);
    ab_buffer_free(&lines);
    return loaded;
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
    case AMSDOS_PROTECTED: return load_protected(console, body, error);
    case AMSDOS_ASCII: return load_listing(console, body, error);
    default: return FAIL(error, "this is no BASIC program: its header gives type %u", header.type);
    }
}
