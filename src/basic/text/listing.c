#include "basic/text/listing.h"

#include <stdlib.h>
#include <string.h>

#include "core/utf8.h"

enum { CTRL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF, NO_BREAK_SPACE = 0xA0 };

typedef enum Encoding { UTF8, UTF16_LITTLE, UTF16_BIG, WINDOWS_1252 } Encoding;

static Encoding detect_encoding(ab_bytes file) {
    if (file.size >= 4) {
        /* Without a mark, UTF-16 shows by the zero halves of its first characters. */
        const uint8_t *start = file.data;
        if (read_le16(start) == BYTE_ORDER_MARK || (start[0] && !start[1] && !start[3])) {
            return UTF16_LITTLE;
        }
        if (read_be16(start) == BYTE_ORDER_MARK || (start[1] && !start[0] && !start[2])) {
            return UTF16_BIG;
        }
    }
    if (bytes_start_with(file, "\xEF\xBB\xBF")) {
        return UTF8;
    }
    while (file.size > 0 && file.data[0] != CTRL_Z) {
        if (utf8_take(&file) == UTF8_INVALID) {
            return WINDOWS_1252;
        }
    }
    return UTF8;
}

static uint32_t take_unit(ab_bytes *file, Encoding encoding) {
    if (file->size < 2) {
        uint32_t last = file->size == 1 && file->data[0] == CTRL_Z ? CTRL_Z : UTF8_INVALID;
        file->size = 0;
        return last;
    }
    uint16_t unit = encoding == UTF16_BIG ? read_be16(file->data) : read_le16(file->data);
    *file = (ab_bytes){file->data + 2, file->size - 2};
    return unit;
}

static uint32_t take_utf16(ab_bytes *file, Encoding encoding) {
    enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATES = 0x400 };
    uint32_t first = take_unit(file, encoding);
    if (first - HIGH_SURROGATE >= 2 * SURROGATES) {
        return first;
    }
    uint32_t low = take_unit(file, encoding) - LOW_SURROGATE;
    return first < LOW_SURROGATE && low < SURROGATES
               ? 0x10000 + (first - HIGH_SURROGATE) * SURROGATES + low
               : UTF8_INVALID;
}

static uint32_t take_character(ab_bytes *file, Encoding encoding) {
    /* Bytes $80-$9F of Windows-1252; the others are Latin-1. */
    static const uint16_t extras[] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    if (encoding != WINDOWS_1252) {
        return encoding == UTF8 ? utf8_take(file) : take_utf16(file, encoding);
    }
    uint32_t byte = file->data[0];
    *file = (ab_bytes){file->data + 1, file->size - 1};
    return byte - 0x80 < COUNT_OF(extras) ? extras[byte - 0x80] : byte;
}

/* Makes the file UTF-8 with a newline after every line, and spaces for tabs and form feeds. */
static bool decode(ab_bytes file, ab_buffer *text, ab_error *error) {
    Encoding encoding = detect_encoding(file);
    size_t file_line = 1;
    for (uint32_t character = 0, previous = 0; file.size > 0; previous = character) {
        character = take_character(&file, encoding);
        if (character == CTRL_Z) {
            break;
        }
        if (character == UTF8_INVALID) {
            return FAIL(error, "line %zu of the file is not valid %s", file_line,
                        encoding == UTF8 ? "UTF-8" : "UTF-16");
        }
        if (character == '\r' || character == '\n') {
            if (character == '\r' || previous != '\r') {
                buffer_append_byte(text, '\n');
                file_line++;
            }
        } else if (character == '\t' || character == '\f') {
            buffer_append_byte(text, ' ');
        } else if (character != BYTE_ORDER_MARK) {
            utf8_append(text, character);
        }
    }
    buffer_append_byte(text, '\n');
    return buffer_check(text, error);
}

static ab_bytes trim(ab_bytes line) {
    ab_bytes trimmed = {line.data, 0};
    while (line.size > 0) {
        uint32_t character = utf8_take(&line);
        if (character != ' ' && character != NO_BREAK_SPACE) {
            trimmed.size = (size_t)(line.data - trimmed.data);
        } else if (trimmed.size == 0) {
            trimmed.data = line.data;
        }
    }
    return trimmed;
}

/* Takes the first line off decoded text. */
static ab_bytes take_line(ab_bytes *text) {
    size_t size = (size_t)((const uint8_t *)memchr(text->data, '\n', text->size) - text->data);
    ab_bytes line = {text->data, size};
    *text = (ab_bytes){text->data + size + 1, text->size - size - 1};
    return trim(line);
}

static bool starts_with_digit(ab_bytes line) {
    return line.size > 0 && line.data[0] >= '0' && line.data[0] <= '9';
}

static bool is_blank_or_comment(ab_bytes line) {
    return line.size == 0 || line.data[0] == '#' || line.data[0] == ';' || line.data[0] == '!';
}

static bool is_word(ab_bytes line, const char *capitals) {
    bool same = line.size == strlen(capitals);
    for (size_t i = 0; same && i < line.size; i++) {
        uint8_t character = line.data[i];
        same = (character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character) ==
               capitals[i];
    }
    return same;
}

/* What surrounds a program that was printed, copied from a screen, or written to be pasted. After
 * the first line, NEW would have an effect. */
static bool is_prompt_or_command(ab_bytes line, bool has_lines) {
    return is_word(line, "READY.") || is_word(line, "READY") || is_word(line, "LIST") ||
           is_word(line, "RUN") || (!has_lines && is_word(line, "NEW"));
}

bool listing_detect(ab_bytes file) {
    ab_buffer text = {0};
    bool is_text = decode(file, &text, NULL);
    for (size_t i = 0; is_text && i < text.size; i++) {
        is_text = text.data[i] != 0;
    }
    bool numbered = false;
    for (ab_bytes rest = ab_buffer_bytes(&text); is_text && !numbered && rest.size > 0;) {
        ab_bytes line = take_line(&rest);
        numbered = starts_with_digit(line);
        is_text = line.size == 0 || line.data[0] >= ' ';
    }
    ab_buffer_free(&text);
    return numbered;
}

static bool split_number(ListingLine *line, uint32_t max_line_number, ab_error *error) {
    if (!starts_with_digit(line->text)) {
        return FAIL(error, "line %zu of the file does not start with a line number",
                    line->file_line);
    }
    uint64_t number = 0;
    for (; starts_with_digit(line->text); line->text.data++, line->text.size--) {
        number = number * 10 + (line->text.data[0] & 0x0F);
        if (number > max_line_number) {
            return FAIL(error, "line %zu of the file has a line number above %u", line->file_line,
                        (unsigned)max_line_number);
        }
    }
    line->number = (uint32_t)number;
    line->text = trim(line->text);
    return true;
}

static int compare_lines(const void *left, const void *right) {
    const ListingLine *a = left;
    const ListingLine *b = right;
    if (a->number != b->number) {
        return a->number < b->number ? -1 : 1;
    }
    return (a->file_line > b->file_line) - (a->file_line < b->file_line);
}

/* Leaves what typing the lines in the file's order would leave. */
static void enter_lines(Listing *listing) {
    ListingLine *lines = listing->lines;
    qsort(lines, listing->line_count, sizeof *lines, compare_lines);
    size_t kept = 0;
    for (size_t i = 0; i < listing->line_count; i++) {
        bool replaced = i + 1 < listing->line_count && lines[i + 1].number == lines[i].number;
        if (!replaced && lines[i].text.size > 0) {
            lines[kept++] = lines[i];
        }
    }
    listing->line_count = kept;
}

static bool split_lines(Listing *listing, uint32_t max_line_number, ab_error *error) {
    ab_buffer lines = {0};
    ab_bytes rest = ab_buffer_bytes(&listing->text);
    bool valid = true;
    for (size_t file_line = 1; valid && rest.size > 0; file_line++) {
        ListingLine line = {.file_line = file_line, .text = take_line(&rest)};
        if (!is_blank_or_comment(line.text) && !is_prompt_or_command(line.text, lines.size > 0)) {
            valid = split_number(&line, max_line_number, error);
            ab_buffer_append(&lines, &line, sizeof line);
        }
    }
    listing->lines = (void *)lines.data;
    listing->line_count = lines.size / sizeof(ListingLine);
    if (!valid || !buffer_check(&lines, error)) {
        return false;
    }
    return listing->lines || FAIL(error, "there is no line of BASIC in the file");
}

bool listing_read(Listing *listing, ab_bytes file, uint32_t max_line_number, ab_error *error) {
    *listing = (Listing){0};
    if (!decode(file, &listing->text, error) || !split_lines(listing, max_line_number, error)) {
        listing_free(listing);
        return false;
    }
    enter_lines(listing);
    return true;
}

void listing_free(Listing *listing) {
    free(listing->lines);
    ab_buffer_free(&listing->text);
    *listing = (Listing){0};
}

bool listing_fail_for_character(uint32_t character, ab_error *error) {
    /* Control codes, and the marks that turn text around, must not reach a terminal. */
    bool visible = (character > ' ' && character <= '~') ||
                   (character > NO_BREAK_SPACE && character < 0x600) ||
                   (character >= 0x2010 && character <= 0x2027) ||
                   (character >= 0x20A0 && character < 0xD800);
    ab_buffer shown = {0};
    if (visible) {
        utf8_append(&shown, character);
        buffer_append_byte(&shown, ' ');
    }
    error_set(error, "the machine has no character %s(U+%04X)", ab_buffer_text(&shown),
              (unsigned)character);
    ab_buffer_free(&shown);
    return false;
}
