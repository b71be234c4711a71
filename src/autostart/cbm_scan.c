#include "autostart/cbm_scan.h"

#include <string.h>

#include "basic/text/cbm_tokens.h"

enum {
    LINK_SIZE = 2,
    LINE_HEADER_SIZE = 4,
    LONGEST_LINE = 256,
    LOWEST_BASIC = 0x0400,
    LARGE_NUMBER = 1000000,
    SLACK_AFTER_BASIC = 3, /* some tools save a byte or two too many */
};

/* The bytes of a line that BASIC would execute. */
typedef struct Statements {
    ab_bytes rest;
} Statements;

static uint8_t peek_code(Statements *text) {
    while (text->rest.size > 0 && text->rest.data[0] == ' ') {
        text->rest = (ab_bytes){text->rest.data + 1, text->rest.size - 1};
    }
    return text->rest.size > 0 ? text->rest.data[0] : 0;
}

/* A string comes as its opening quote alone; 0 ends the line. */
static uint8_t take_code(Statements *text) {
    uint8_t code = peek_code(text);
    size_t length = code == CBM_TOKEN_REM ? text->rest.size : MIN(text->rest.size, 1U);
    if (code == '"') {
        const uint8_t *closing = memchr(text->rest.data + 1, '"', text->rest.size - 1);
        length = closing ? (size_t)(closing - text->rest.data) + 1 : text->rest.size;
    }
    text->rest = (ab_bytes){text->rest.data + length, text->rest.size - length};
    return code;
}

static bool is_digit(uint8_t code) {
    return code >= '0' && code <= '9';
}

static uint32_t take_number(Statements *text) {
    uint32_t number = 0;
    while (is_digit(peek_code(text))) {
        number = number * 10 + take_code(text) - '0';
        number = MIN(number, (uint32_t)LARGE_NUMBER);
    }
    return number;
}

static bool ends_statement(uint8_t code) {
    return code == 0 || code == ':';
}

static int32_t read_sys_target(Statements text) {
    if (peek_code(&text) == '(') {
        take_code(&text);
    }
    bool is_number = is_digit(peek_code(&text));
    uint32_t target = take_number(&text);
    if (peek_code(&text) == ')') {
        take_code(&text);
    }
    bool is_computed = peek_code(&text) >= CBM_TOKEN_PLUS && peek_code(&text) <= CBM_TOKEN_OR;
    return is_number && !is_computed && target <= UINT16_MAX ? (int32_t)target : -1;
}

static void measure_arrays(Statements text, CbmScan *scan) {
    enum { FLOAT_SIZE = 5, STRING_SIZE = 3, INTEGER_SIZE = 2 };
    for (uint8_t previous = 0, code; !ends_statement(code = take_code(&text)); previous = code) {
        if (code != '(') {
            continue;
        }
        uint64_t size = previous == '%' ? INTEGER_SIZE : previous == '$' ? STRING_SIZE : FLOAT_SIZE;
        do {
            size *= take_number(&text) + 1;
            size = MIN(size, (uint64_t)LARGE_NUMBER);
            code = take_code(&text);
        } while (code == ',');
        scan->has_open_arrays = scan->has_open_arrays || code != ')';
        scan->array_bytes += size;
    }
}

static void scan_line(ab_bytes line, CbmScan *scan) {
    Statements text = {line};
    for (uint8_t code; (code = take_code(&text)) != 0;) {
        if (code == CBM_TOKEN_SYS && !cbm_scan_uses(scan, code)) {
            scan->sys_target = read_sys_target(text);
        } else if (code == CBM_TOKEN_DIM) {
            measure_arrays(text, scan);
        }
        if (code >= CBM_TOKEN_END) {
            scan->keywords[code - CBM_TOKEN_END] = true;
        }
    }
}

static ab_bytes basic_text(const CbmScan *scan) {
    size_t skipped = (size_t)(scan->basic_start - scan->program.address);
    return (ab_bytes){scan->program.body.data + skipped, scan->program.body.size - skipped};
}

/* Lines are found as LOAD relinks them, by their closing zeros: many files have wrong links. */
static bool take_line(ab_bytes *rest, ab_bytes *line) {
    if (rest->size <= LINE_HEADER_SIZE || rest->data[1] == 0) {
        return false;
    }
    const uint8_t *start = rest->data + LINE_HEADER_SIZE;
    const uint8_t *end = memchr(start, 0, MIN(rest->size - LINE_HEADER_SIZE, (size_t)LONGEST_LINE));
    if (!end) {
        return false;
    }
    *line = (ab_bytes){start, (size_t)(end - start)};
    *rest = (ab_bytes){end + 1, rest->size - LINE_HEADER_SIZE - line->size - 1};
    return true;
}

static bool links_nearby(const CbmScan *scan, ab_bytes line_onwards) {
    size_t address = cbm_program_end(&scan->program) - line_onwards.size;
    return line_onwards.size < LINK_SIZE ||
           read_le16(line_onwards.data) - address - LINE_HEADER_SIZE - 1 <= LONGEST_LINE;
}

static bool is_usual_start(uint16_t address) {
    static const uint16_t starts[] = {0x0401, 0x0801, 0x1001, 0x1201, 0x1C01};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (address == starts[i]) {
            return true;
        }
    }
    return false;
}

static void scan_basic(CbmScan *scan) {
    const CbmProgram *program = &scan->program;
    bool has_leading_zero = program->address % 0x100 == 0 && program->body.data[0] == 0;
    scan->basic_start = (uint16_t)(program->address + has_leading_zero);
    ab_bytes whole = basic_text(scan);
    ab_bytes rest = whole;
    ab_bytes line;
    bool has_right_link = links_nearby(scan, whole);
    bool has_line = take_line(&(ab_bytes){whole.data, whole.size}, &line);
    bool is_empty = whole.size <= LINK_SIZE + SLACK_AFTER_BASIC && !has_leading_zero;
    scan->is_basic = is_usual_start(scan->basic_start)
                         ? has_right_link || has_line || is_empty
                         : has_right_link && has_line && scan->basic_start % 0x100 == 1 &&
                               scan->basic_start > LOWEST_BASIC;
    if (!scan->is_basic) {
        return;
    }
    do {
        if (rest.size >= LINE_HEADER_SIZE && rest.data[1] != 0) {
            scan->last_line = read_le16(rest.data + LINK_SIZE);
        }
        has_line = take_line(&rest, &line);
        if (has_line) {
            scan->line_count++;
            scan_line(line, scan);
        }
    } while (has_line);
    bool has_end_mark = rest.size >= LINK_SIZE && rest.data[LINK_SIZE - 1] == 0;
    scan->basic_size = whole.size - rest.size + MIN(rest.size, (size_t)LINK_SIZE);
    /* Machine code may follow a SYS line with no end mark between them. */
    scan->cut_off = !has_end_mark && rest.size < LINE_HEADER_SIZE + LONGEST_LINE &&
                    (!cbm_scan_uses(scan, CBM_TOKEN_SYS) || links_nearby(scan, rest));
    if (!has_right_link && !has_end_mark && !scan->cut_off && !cbm_scan_uses(scan, CBM_TOKEN_SYS)) {
        *scan = (CbmScan){.program = *program, .sys_target = -1};
    }
}

/* The length of each documented instruction, BRK and RTI aside. */
static const char instruction_lengths[] = ".2...22.121..33.22...22.13...33."
                                          "32..222.121.333.22...22.13...33."
                                          ".2...22.121.333.22...22.13...33."
                                          "12...22.121.333.22...22.13...33."
                                          ".2..222.1.1.333.22..222.131..3.."
                                          "222.222.121.333.22..222.131.333."
                                          "22..222.121.333.22...22.13...33."
                                          "22..222.121.333.22...22.13...33.";

/* Two opcodes in five are undocumented, so data rarely gets far before it meets one. */
static bool has_code_at(const CbmProgram *program, size_t place) {
    enum { JMP = 0x4C, RTS = 0x60, JMP_INDIRECT = 0x6C, CONVINCING = 20, LONG_ROUTINE = 6 };
    enum { SHORT_PROGRAM = 64, JSR = 0x20, PRINT_INLINE_TEXT = 0xFF7D /* on the C128 */ };
    for (unsigned count = 1; count < CONVINCING; count++) {
        uint8_t opcode = program->body.data[place];
        size_t next = place + (size_t)(instruction_lengths[opcode] - '0');
        if (instruction_lengths[opcode] == '.' || next > program->body.size) {
            return false;
        }
        if (opcode == JMP) {
            next = (size_t)read_le16(program->body.data + place + 1) - program->address;
        }
        bool text_follows =
            opcode == JSR && read_le16(program->body.data + place + 1) == PRINT_INLINE_TEXT;
        if (text_follows || opcode == RTS || opcode == JMP_INDIRECT || next >= program->body.size) {
            return count >= LONG_ROUTINE || program->body.size <= SHORT_PROGRAM;
        }
        place = next;
    }
    return true;
}

/* Whether the program covers the word at `cell`, and that leads to its own code. On a tape, that
 * code may have come in the header, which stays in the tape buffer. A protected
 * loader may begin with undocumented opcodes. */
static bool points_at_own_code(const CbmProgram *program, size_t cell, unsigned added) {
    enum { HEADER_SPARE = 0x0351, HEADER_SPARE_SIZE = 171 };
    size_t offset = cell - program->address;
    if (offset >= program->body.size - 1) {
        return false;
    }
    size_t address = (size_t)read_le16(program->body.data + offset) + added;
    size_t target = address - program->address;
    return target < program->body.size ? target == 0 || has_code_at(program, target)
                                       : address - HEADER_SPARE < HEADER_SPARE_SIZE;
}

static bool takes_over(const CbmProgram *program) {
    enum { RETURN_ADDRESS = 0x01F8, FIRST_VECTOR = 0x0300, LAST_VECTOR = 0x0332 };
    for (size_t cell = FIRST_VECTOR; cell <= LAST_VECTOR; cell += CBM_ADDRESS_SIZE) {
        if (points_at_own_code(program, cell, 0)) {
            return true;
        }
    }
    return points_at_own_code(program, RETURN_ADDRESS, 1);
}

bool cbm_scan(ab_bytes file, CbmScan *scan, ab_error *error) {
    *scan = (CbmScan){.sys_target = -1};
    if (!cbm_program_parse(file, &scan->program, error)) {
        return false;
    }
    scan_basic(scan);
    scan->starts_with_code = !scan->is_basic && has_code_at(&scan->program, 0);
    scan->takes_over = takes_over(&scan->program);
    return true;
}

bool cbm_scan_is_pure_basic(const CbmScan *scan) {
    return scan->is_basic && basic_text(scan).size <= scan->basic_size + SLACK_AFTER_BASIC;
}

static bool precedes_line_numbers(uint8_t code) {
    return code == CBM_TOKEN_GOTO || code == CBM_TOKEN_GOSUB || code == CBM_TOKEN_THEN ||
           code == CBM_TOKEN_RUN;
}

static bool line_has_number(ab_bytes line, uint32_t lowest, uint32_t highest) {
    Statements text = {line};
    bool is_line_number = false;
    for (uint8_t code, previous = 0; (code = peek_code(&text)) != 0; previous = code) {
        if (!is_digit(code)) {
            take_code(&text);
            is_line_number = precedes_line_numbers(code) || (is_line_number && code == ',');
            continue;
        }
        uint32_t number = take_number(&text);
        if (!is_line_number && previous != '.' && number >= lowest && number <= highest) {
            return true;
        }
    }
    return false;
}

bool cbm_scan_has_number(const CbmScan *scan, uint32_t lowest, uint32_t highest) {
    ab_bytes line;
    for (ab_bytes rest = scan->is_basic ? basic_text(scan) : (ab_bytes){0};
         take_line(&rest, &line);) {
        if (line_has_number(line, lowest, highest)) {
            return true;
        }
    }
    return false;
}

static bool is_letter(uint8_t code) {
    return code >= 'A' && code <= 'Z';
}

static bool starts_with_statement(Statements text, ab_bytes tokens) {
    for (size_t i = 0; i < tokens.size; i++) {
        if (take_code(&text) != tokens.data[i]) {
            return false;
        }
    }
    if (text.rest.size > 0 && is_letter(text.rest.data[0])) {
        return false;
    }
    uint8_t code;
    do {
        code = take_code(&text);
    } while (!ends_statement(code) && code != CBM_TOKEN_EQUAL);
    return code != CBM_TOKEN_EQUAL;
}

static bool line_has_statement(ab_bytes line, ab_bytes tokens) {
    Statements text = {line};
    for (uint8_t code = ':'; code != 0; code = take_code(&text)) {
        if ((code == ':' || code == CBM_TOKEN_THEN) && starts_with_statement(text, tokens)) {
            return true;
        }
    }
    return false;
}

bool cbm_scan_has_statement(const CbmScan *scan, const char *statement) {
    uint8_t tokens[LONGEST_LINE];
    ab_bytes text = {(const uint8_t *)statement, MIN(strlen(statement), sizeof tokens)};
    ab_bytes wanted = {tokens, cbm7_tokenize(text, tokens)};
    ab_bytes line;
    for (ab_bytes rest = scan->is_basic ? basic_text(scan) : (ab_bytes){0};
         take_line(&rest, &line);) {
        if (line_has_statement(line, wanted)) {
            return true;
        }
    }
    return false;
}

static int32_t read_sys_line(ab_bytes line) {
    Statements text = {line};
    return take_code(&text) == CBM_TOKEN_SYS ? read_sys_target(text) : -1;
}

bool cbm_scan_has_sys_line_at(const CbmScan *scan, uint16_t basic_start) {
    size_t offset = (size_t)basic_start - scan->program.address;
    ab_bytes body = scan->program.body;
    ab_bytes line;
    return !scan->takes_over && offset < body.size &&
           take_line(&(ab_bytes){body.data + offset, body.size - offset}, &line) &&
           read_sys_line(line) >= scan->program.address;
}

bool cbm_scan_mentions(const CbmScan *scan, const CbmName *name) {
    enum { DISTINCTIVE = 4 }; /* a shorter name turns up by chance, unless it is in quotes */
    CbmName proper = cbm_name_proper(name);
    ab_bytes body = scan->program.body;
    for (size_t i = 1; proper.length > 0 && i + proper.length <= body.size; i++) {
        uint8_t before = body.data[i - 1];
        uint8_t behind = i + proper.length < body.size ? body.data[i + proper.length] : 0;
        bool is_quoted = (before == '"' || before == ':') && (behind == '"' || behind == 0);
        bool stands_alone =
            proper.length >= DISTINCTIVE && !is_letter(before) && !is_letter(behind);
        if ((is_quoted || (stands_alone && !cbm_scan_is_pure_basic(scan))) &&
            memcmp(body.data + i, proper.text, proper.length) == 0) {
            return true;
        }
    }
    return false;
}

const char *cbm_scan_machine(const CbmScan *scan) {
    enum { VIC20_INNER_RAM_END = 0x2000 };
    /* On a VIC-20, BASIC starts below $1201 only if there is no RAM from $2000 on. */
    bool outgrows_vic20 =
        !cbm_scan_is_pure_basic(scan) && cbm_program_end(&scan->program) > VIC20_INNER_RAM_END;
    switch (scan->is_basic ? scan->basic_start : 0) {
    case 0x0401: return outgrows_vic20 ? "pet" : "vic20";
    case 0x0801: return "c64";
    case 0x1001: return outgrows_vic20 ? "plus4" : "vic20";
    case 0x1201: return "vic20";
    case 0x1C01:
    case 0x4001: return "c128"; /* the second once GRAPHIC has taken its room */
    default: return NULL;
    }
}
