/* Listings in Locomotive BASIC. */
#include "autostart/cpc_inspect.h"

#include <stdio.h>
#include <string.h>

#include "basic/text/listing.h"
#include "core/utf8.h"
#include "media/cpc_charset.h"
#include "media/file_name.h"

enum { LAST_LINE = 65535, LONGEST_LINE = 255, END_OF_TEXT = 0x1A, LONGEST_WORD = 15 };

/* Commodore's BASIC and its Super Expander have none of these. There they could only be variables,
 * which a statement follows with = or an index. */
static const char *const statements[] = {
    "AFTER", "BORDER", "CALL",   "CLG",     "CLS",    "DEFINT", "DEFREAL", "DEFSTR",
    "DRAWR", "ENT",    "ENV",    "EVERY",   "INK",    "LOCATE", "MEMORY",  "MODE",
    "MOVE",  "MOVER",  "OPENIN", "OPENOUT", "ORIGIN", "PAPER",  "PEN",     "PLOT",
    "PLOTR", "SYMBOL", "WEND",   "WHILE",   "WINDOW",
};
static const char *const functions[] = {"BIN$", "HEX$", "INKEY$", "LOWER$", "SPACE$", "UPPER$"};

static bool is_letter(uint8_t character) {
    return file_name_lower((char)character) >= 'a' && file_name_lower((char)character) <= 'z';
}

static const char *find_in(const char *const *words, size_t count, const char *word) {
    for (size_t i = 0; i < count; i++) {
        if (file_name_equals(words[i], word)) {
            return words[i];
        }
    }
    return NULL;
}

/* Passes the word at `*at` and the spaces after it. */
static void take_word(ab_bytes line, size_t *at, char word[LONGEST_WORD + 1]) {
    size_t length = 0;
    for (; *at < line.size && (is_letter(line.data[*at]) || line.data[*at] == '$'); ++*at) {
        if (length < LONGEST_WORD) {
            word[length++] = (char)line.data[*at];
        }
    }
    word[length] = '\0';
    while (*at < line.size && line.data[*at] == ' ') {
        ++*at;
    }
}

static bool is_assigned_to(ab_bytes line, size_t at) {
    while (at < line.size && line.data[at] >= '0' && line.data[at] <= '9') {
        at++;
    }
    return at < line.size && strchr("=(%", line.data[at]);
}

static bool starts_with_word(const char *word, const char *start) {
    char head[LONGEST_WORD + 1];
    snprintf(head, sizeof head, "%.*s", (int)strlen(start), word);
    return file_name_equals(head, start);
}

static const char *keyword_in_line(ab_bytes line) {
    bool quoted = false;
    bool in_data = false;
    bool starts_statement = true;
    for (size_t at = 0; at < line.size;) {
        uint8_t character = line.data[at];
        if (quoted || in_data || !is_letter(character)) {
            quoted ^= character == '"';
            starts_statement =
                !quoted && (character == ':' || (character == ' ' && starts_statement));
            in_data &= quoted || character != ':';
            at++;
            continue;
        }
        char word[LONGEST_WORD + 1];
        take_word(line, &at, word);
        const char *keyword = starts_statement && !is_assigned_to(line, at)
                                  ? find_in(statements, COUNT_OF(statements), word)
                                  : find_in(functions, COUNT_OF(functions), word);
        if (keyword || (starts_statement && starts_with_word(word, "rem"))) {
            return keyword;
        }
        in_data = starts_statement && starts_with_word(word, "data");
        starts_statement = file_name_equals(word, "then");
    }
    return NULL;
}

const char *cpc_listing_keyword(ab_bytes file) {
    Listing listing;
    const char *keyword = NULL;
    if (listing_read(&listing, file, LAST_LINE, NULL)) {
        for (size_t i = 0; i < listing.line_count && !keyword; i++) {
            keyword = keyword_in_line(listing.lines[i].text);
        }
        listing_free(&listing);
    }
    return keyword;
}

/* Control codes stay as they are, since programs print them. */
static bool append_line(const ListingLine *line, ab_buffer *ascii, ab_error *error) {
    size_t start = ascii->size;
    buffer_append_format(ascii, "%lu ", (unsigned long)line->number);
    for (ab_bytes rest = line->text; rest.size > 0;) {
        uint32_t character = utf8_take(&rest);
        int code = character < ' ' ? (int)character : cpc_from_unicode(character);
        if (code <= 0) {
            return listing_fail_for_character(character, error);
        }
        buffer_append_byte(ascii, (uint8_t)code);
    }
    size_t length = ascii->size - start;
    buffer_append_text(ascii, "\r\n");
    return (line->number > 0 || FAIL(error, "the CPC's lines are numbered from 1")) &&
           (length <= LONGEST_LINE ||
            FAIL(error, "it has %zu characters, and the CPC takes %d", length, LONGEST_LINE));
}

bool cpc_listing_to_ascii(ab_bytes file, ab_buffer *ascii, ab_error *error) {
    Listing listing;
    if (!listing_read(&listing, file, LAST_LINE, error)) {
        return false;
    }
    bool converted = true;
    for (size_t i = 0; converted && i < listing.line_count; i++) {
        const ListingLine *line = &listing.lines[i];
        ab_error cause;
        converted = append_line(line, ascii, &cause) ||
                    FAIL(error, "line %lu (line %zu of the file): %s", (unsigned long)line->number,
                         line->file_line, cause.message);
    }
    buffer_append_byte(ascii, END_OF_TEXT);
    listing_free(&listing);
    return converted && buffer_check(ascii, error);
}
