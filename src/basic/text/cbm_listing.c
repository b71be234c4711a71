#include "basic/text/cbm_listing.h"

#include <string.h>

#include "basic/text/cbm_tokens.h"
#include "core/utf8.h"
#include "media/petscii.h"

enum {
    LINE_HEADER_SIZE = 4, /* the link and the number */
    MAX_TOKENS = 250,     /* BASIC indexes a whole line, with header and closing zero, by a byte */
    MAX_KEYS = 8 * MAX_TOKENS,
    MEMORY_SIZE = 0x10000,
};

typedef enum Part { PART_CODE, PART_STRING, PART_DATA, PART_REMARK } Part;
typedef enum Spelling { OTHER, SMALL_LETTER, CAPITAL_LETTER, IN_BRACES } Spelling;

/* A line as keystrokes. Letters are unshifted until the listing's use of case is known. */
typedef struct Keys {
    CbmDialect dialect;
    uint8_t codes[MAX_KEYS];
    uint8_t spellings[MAX_KEYS];
    uint8_t parts[MAX_KEYS];
    bool abbreviates[MAX_KEYS]; /* a capital after small letters, like the O of pO */
    size_t count;
} Keys;

/* What a whole listing shows of its author's use of letter case. */
typedef struct CaseSurvey {
    size_t small_in_code;
    size_t capitals_in_code;
    size_t small_in_text; /* in strings and DATA */
    size_t capitalised_words;
    size_t other_runs_of_capitals;
    bool uses_braces;
    bool selects_lower_case;
    bool from_prg_studio;
} CaseSurvey;

static bool add_keys(Keys *keys, int code, Spelling spelling, size_t count, ab_error *error) {
    if (count > MAX_KEYS - keys->count) {
        return FAIL(error, "it is too long for BASIC");
    }
    memset(keys->codes + keys->count, code, count);
    memset(keys->spellings + keys->count, (int)spelling, count);
    keys->count += count;
    return true;
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static size_t read_count(const char *digits, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count = MIN(count * 10 + (size_t)(digits[i] - '0'), MAX_KEYS + 1);
    }
    return count;
}

/* The code for "down", "3 down" or "down*3", and how often it is meant. */
static int read_repeated_name(const char *name, size_t length, size_t *count) {
    size_t leading = 0;
    while (leading < length && is_digit(name[leading])) {
        leading++;
    }
    if (leading > 0 && leading < length) {
        *count = read_count(name, leading);
        return petscii_from_name(name + leading, length - leading);
    }
    size_t end = length;
    while (end > 0 && is_digit(name[end - 1])) {
        end--;
    }
    if (end > 1 && end < length && (name[end - 1] == '*' || name[end - 1] == ':')) {
        *count = read_count(name + end, length - end);
        return petscii_from_name(name, end - 1);
    }
    *count = 1;
    return petscii_from_name(name, length);
}

static bool is_printable_ascii(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (text[i] < ' ' || text[i] > '~') {
            return false;
        }
    }
    return true;
}

/* `text` follows an opening brace. */
static bool read_braces(ab_bytes *text, Keys *keys, ab_error *error) {
    enum { MAX_QUOTED = 40 };
    const uint8_t *end = memchr(text->data, '}', text->size);
    if (!end) {
        return FAIL(error, "a { has no closing }");
    }
    const char *name = (const char *)text->data;
    size_t length = (size_t)(end - text->data);
    *text = (ab_bytes){end + 1, text->size - length - 1};
    size_t count = 0;
    int code = read_repeated_name(name, length, &count);
    if (code == 0) {
        return FAIL(error, "code 0 would end the line; use CHR$(0)");
    }
    if (code != PETSCII_NONE) {
        return add_keys(keys, code, IN_BRACES, count, error);
    }
    if (length > MAX_QUOTED || !is_printable_ascii(name, length)) {
        return FAIL(error, "the text between { and } names no key or control code");
    }
    return FAIL(error, "{%.*s} names no key or control code", (int)length, name);
}

static bool read_character(uint32_t character, Keys *keys, ab_error *error) {
    /* Listings from teletype days ring the bell with the bare character. */
    int code = character == '\a' ? '\a' : petscii_from_unicode(character, PETSCII_UPPER_GRAPHICS);
    if (code == PETSCII_NONE) {
        return listing_fail_for_character(character, error);
    }
    Spelling letter = character == (uint32_t)code ? CAPITAL_LETTER : SMALL_LETTER;
    return add_keys(keys, code, code >= 'A' && code <= 'Z' ? letter : OTHER, 1, error);
}

/* How many keys from `at` on agree with a keyword. */
static size_t common_length(const Keys *keys, size_t at, ab_bytes keyword) {
    size_t same = 0;
    while (same < keyword.size && at + same < keys->count &&
           keys->codes[at + same] == (keyword.data[same] & 0x7F)) {
        same++;
    }
    return same;
}

/* The same search in BASIC 7.0. `small` counts the letters before a capital that may abbreviate. */
static size_t find_keyword_of_7(Keys *keys, size_t at, size_t small, uint8_t *found) {
    enum { LONGEST_KEYWORD = 9 };
    uint8_t typed[LONGEST_KEYWORD];
    ab_bytes text = {typed, MIN(keys->count - at, sizeof typed)};
    memcpy(typed, keys->codes + at, text.size);
    size_t length = 0;
    uint16_t token = cbm7_match_keyword(text, &length);
    if ((!token || token == CBM_TOKEN_GO) && small > 0 && small < text.size) {
        typed[small] += PETSCII_SHIFT;
        token = cbm7_match_keyword(text, &length);
        keys->abbreviates[at + small] = token && length == small + 1;
    }
    *found = (uint8_t)token;
    return length;
}

/* The length of the keyword at `at`, in full or else abbreviated, or 0. */
static size_t find_keyword(Keys *keys, size_t at, uint8_t *found) {
    size_t small = 0;
    while (at + small < keys->count && keys->spellings[at + small] == SMALL_LETTER) {
        small++;
    }
    bool may_abbreviate =
        small > 0 && at + small < keys->count && keys->spellings[at + small] == CAPITAL_LETTER;
    if (keys->dialect == CBM_BASIC_7) {
        return find_keyword_of_7(keys, at, may_abbreviate ? small : 0, found);
    }
    uint8_t abbreviated = 0;
    ab_bytes keyword = cbm_keyword(CBM_TOKEN_END);
    for (uint8_t token = CBM_TOKEN_END; keyword.size > 0; token++) {
        size_t same = common_length(keys, at, keyword);
        if (same == keyword.size && !(token == CBM_TOKEN_GO && abbreviated)) {
            *found = token;
            return same;
        }
        if (may_abbreviate && same > small && !abbreviated) {
            abbreviated = token;
        }
        keyword = cbm_keyword_after(keyword);
    }
    if (!abbreviated) {
        return 0;
    }
    keys->abbreviates[at + small] = true;
    *found = abbreviated;
    return small + 1;
}

static void find_parts(Keys *keys) {
    memset(keys->abbreviates, 0, keys->count);
    Part part = PART_CODE;
    bool in_quotes = false;
    for (size_t at = 0, length = 1; at < keys->count; at += length) {
        uint8_t code = keys->codes[at];
        in_quotes ^= code == '"' && part != PART_REMARK;
        if (part == PART_DATA && !in_quotes && code == ':') {
            part = PART_CODE;
        }
        uint8_t token = 0;
        length = part == PART_CODE && !in_quotes ? find_keyword(keys, at, &token) : 1;
        length = MAX(length, 1);
        memset(keys->parts + at, (int)(in_quotes ? PART_STRING : part), length);
        if (token == CBM_TOKEN_DATA || token == CBM_TOKEN_REM) {
            part = token == CBM_TOKEN_DATA ? PART_DATA : PART_REMARK;
        }
    }
}

static bool read_keys(ab_bytes text, Keys *keys, ab_error *error) {
    keys->count = 0;
    while (text.size > 0) {
        uint32_t character = utf8_take(&text);
        if (!(character == '{' ? read_braces(&text, keys, error)
                               : read_character(character, keys, error))) {
            return false;
        }
    }
    find_parts(keys);
    return true;
}

/* Whether the line's code has these characters, spaces aside. */
static bool code_contains(const Keys *keys, const char *wanted) {
    for (size_t start = 0; start < keys->count; start++) {
        const char *next = wanted;
        for (size_t at = start; *next && at < keys->count && keys->parts[at] == PART_CODE; at++) {
            if (keys->codes[at] == (uint8_t)*next) {
                next++;
            } else if (keys->codes[at] != ' ') {
                break;
            }
        }
        if (!*next) {
            return true;
        }
    }
    return false;
}

static bool selects_lower_case(const Keys *keys) {
    /* Besides the control code: the VIC-20's font register, for either place of the screen. */
    return memchr(keys->codes, PETSCII_LOWER_CASE, keys->count) || code_contains(keys, "(14)") ||
           code_contains(keys, "36869,242") || code_contains(keys, "36869,194");
}

static void survey_line(const Keys *keys, CaseSurvey *survey) {
    survey->selects_lower_case |= selects_lower_case(keys);
    for (size_t at = 0; at < keys->count; at++) {
        bool small = keys->spellings[at] == SMALL_LETTER;
        bool capital = keys->spellings[at] == CAPITAL_LETTER;
        survey->uses_braces |= keys->spellings[at] == IN_BRACES;
        if (keys->parts[at] == PART_CODE) {
            survey->small_in_code += small;
            survey->capitals_in_code += capital;
        } else if (keys->parts[at] != PART_REMARK) {
            survey->small_in_text += small;
            if (capital && at > 0 && keys->spellings[at - 1] != CAPITAL_LETTER) {
                bool word = at + 1 < keys->count && keys->spellings[at + 1] == SMALL_LETTER;
                survey->capitalised_words += word;
                survey->other_runs_of_capitals += !word;
            }
        }
    }
}

/* CBM prg Studio opens with a rule, and writes the names in braces in lower case. */
static bool has_studio_header(const Listing *listing) {
    const char *text = ab_buffer_text(&listing->text);
    const char *brace = strchr(text, '{');
    return strncmp(text, "!--", 3) == 0 && brace && brace[1] >= 'a';
}

static bool has_small_code(const CaseSurvey *survey) {
    return survey->small_in_code >= survey->capitals_in_code;
}

/* Tools that know PETSCII write shifted letters as capitals. They give themselves away by their
 * braces, whereas people capitalise words. With lower case on the screen, both mean the same. */
static bool capitals_are_shifted(const CaseSurvey *survey) {
    if (!has_small_code(survey) && survey->small_in_text == 0) {
        return survey->from_prg_studio;
    }
    return survey->selects_lower_case ||
           (survey->uses_braces && survey->other_runs_of_capitals > 2 * survey->capitalised_words);
}

static void apply_case(Keys *keys, const CaseSurvey *survey) {
    for (size_t at = 0; at < keys->count; at++) {
        Part part = keys->parts[at];
        bool shifted = part == PART_CODE ? keys->abbreviates[at] && has_small_code(survey)
                                         : part == PART_STRING && capitals_are_shifted(survey);
        if (shifted && keys->spellings[at] == CAPITAL_LETTER) {
            keys->codes[at] += PETSCII_SHIFT;
        }
        if (part == PART_CODE && keys->codes[at] == PETSCII_SHIFT_SPACE) {
            keys->codes[at] = ' ';
        }
    }
}

static void append_word(ab_buffer *program, size_t word) {
    uint8_t bytes[2];
    write_le16(bytes, (uint16_t)word);
    ab_buffer_append(program, bytes, sizeof bytes);
}

static bool append_line(Keys *keys, uint32_t number, size_t *address, ab_buffer *program,
                        ab_error *error) {
    ab_bytes line = {keys->codes, keys->count};
    size_t size = keys->dialect == CBM_BASIC_7 ? cbm7_tokenize(line, keys->codes)
                                               : cbm_tokenize(line, keys->codes, NULL);
    if (size > MAX_TOKENS) {
        return FAIL(error, "it takes %zu bytes, and BASIC allows %d", size, MAX_TOKENS);
    }
    if (size == 0) {
        return true;
    }
    *address += LINE_HEADER_SIZE + size + 1;
    if (*address + 2 > MEMORY_SIZE) {
        return FAIL(error, "the program does not fit in 64 KB of memory");
    }
    append_word(program, *address);
    append_word(program, number);
    ab_buffer_append(program, keys->codes, size);
    buffer_append_byte(program, 0);
    return true;
}

static bool fail_in_line(const ListingLine *line, ab_error *error) {
    return FAIL(error, "line %u (line %zu of the file): %s", (unsigned)line->number,
                line->file_line, error ? error->message : "");
}

static bool append_lines(CbmDialect dialect, const Listing *listing, size_t address,
                         ab_buffer *program, ab_error *error) {
    Keys keys = {.dialect = dialect};
    CaseSurvey survey = {.from_prg_studio = has_studio_header(listing)};
    for (size_t i = 0; i < listing->line_count; i++) {
        if (!read_keys(listing->lines[i].text, &keys, error)) {
            return fail_in_line(&listing->lines[i], error);
        }
        survey_line(&keys, &survey);
    }
    for (size_t i = 0; i < listing->line_count; i++) {
        read_keys(listing->lines[i].text, &keys, NULL);
        apply_case(&keys, &survey);
        if (!append_line(&keys, listing->lines[i].number, &address, program, error)) {
            return fail_in_line(&listing->lines[i], error);
        }
    }
    return true;
}

static bool to_program(CbmDialect dialect, ab_bytes listing, uint16_t load_address,
                       ab_buffer *program, ab_error *error) {
    Listing lines;
    if (!listing_read(&lines, listing, CBM_MAX_LINE_NUMBER, error)) {
        return false;
    }
    append_word(program, load_address);
    bool done = append_lines(dialect, &lines, load_address, program, error);
    append_word(program, 0);
    listing_free(&lines);
    return done && buffer_check(program, error);
}

bool cbm_listing_to_program(ab_bytes listing, uint16_t load_address, ab_buffer *program,
                            ab_error *error) {
    return to_program(CBM_BASIC_2, listing, load_address, program, error);
}

bool cbm7_listing_to_program(ab_bytes listing, uint16_t load_address, ab_buffer *program,
                             ab_error *error) {
    return to_program(CBM_BASIC_7, listing, load_address, program, error);
}

static void list_character(uint8_t code, ab_buffer *listing) {
    uint32_t character = petscii_to_unicode(code, PETSCII_LOWER_UPPER);
    const char *name = petscii_control_name(code);
    if (name) {
        buffer_append_format(listing, "{%s}", name);
    } else if (character >= 'A' && character <= 'Z') {
        /* As a capital it would depend on how the rest of the listing uses case. */
        buffer_append_format(listing, "{shift-%c}", (char)(character - 'A' + 'a'));
    } else if (code >= ' ' && code <= '_') {
        buffer_append_byte(listing, character <= 'z' ? (uint8_t)character : code);
    } else {
        buffer_append_format(listing, code == PETSCII_PI ? "{pi}" : "{$%02x}", code);
    }
}

static void list_line(ab_bytes tokens, ab_buffer *listing) {
    bool in_quotes = false;
    bool in_remark = false;
    for (size_t at = 0; at < tokens.size; at++) {
        uint8_t byte = tokens.data[at];
        in_quotes ^= byte == '"';
        ab_bytes keyword = in_quotes || in_remark ? (ab_bytes){0} : cbm_keyword(byte);
        for (size_t i = 0; i < keyword.size; i++) {
            list_character(keyword.data[i] & 0x7F, listing);
        }
        if (byte == ' ' && (at == 0 || at + 1 == tokens.size)) {
            buffer_append_text(listing, "{space}");
        } else if (keyword.size == 0) {
            list_character(byte, listing);
        }
        in_remark |= !in_quotes && byte == CBM_TOKEN_REM;
    }
}

/* Takes the first line off a program's lines, with its header but not its closing zero. It is
 * empty at the end, and where the bytes run out. As after LOAD, a link only says that a line
 * follows. */
static ab_bytes take_line(ab_bytes *lines) {
    if (lines->size <= LINE_HEADER_SIZE || lines->data[1] == 0) {
        return (ab_bytes){0};
    }
    const uint8_t *end = memchr(lines->data + LINE_HEADER_SIZE, 0, lines->size - LINE_HEADER_SIZE);
    if (!end) {
        return (ab_bytes){0};
    }
    ab_bytes line = {lines->data, (size_t)(end - lines->data)};
    *lines = (ab_bytes){end + 1, lines->size - line.size - 1};
    return line;
}

bool cbm_lines_are_whole(ab_bytes lines) {
    while (take_line(&lines).size > 0) {
    }
    return lines.size >= 2 && lines.data[1] == 0;
}

void cbm_listing_from_lines(ab_bytes lines, ab_buffer *listing) {
    for (ab_bytes line = take_line(&lines); line.size > 0; line = take_line(&lines)) {
        buffer_append_format(listing, "%u ", read_le16(line.data + 2));
        list_line((ab_bytes){line.data + LINE_HEADER_SIZE, line.size - LINE_HEADER_SIZE}, listing);
        buffer_append_byte(listing, '\n');
    }
}
