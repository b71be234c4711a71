/* Finding one's way in the program text. */
#include "basic/dialects/cbm/routines.h"

/* Links that lead through more lines than fit into memory go round in a circle. */
enum { MAX_LINES = 0x10000 / (LINE_TEXT + 1) };

static uint8_t distance_to_end(Basic *basic, bool colon_ends) {
    bool in_quotes = false;
    unsigned distance = 0;
    for (; distance < UINT8_MAX; distance++) {
        uint8_t character = basic_read(basic, basic->text + distance);
        if (character == 0 || (character == ':' && colon_ends && !in_quotes)) {
            break;
        }
        in_quotes ^= character == '"';
    }
    basic_spend(basic, 44 + 19 * distance);
    return (uint8_t)distance;
}

uint8_t cbm_statement_length(Basic *basic) {
    return distance_to_end(basic, true);
}

uint8_t cbm_line_length(Basic *basic) {
    return distance_to_end(basic, false);
}

void cbm_skip_statement(Basic *basic) {
    basic->text += cbm_statement_length(basic);
    basic_spend(basic, 13);
}

void cbm_skip_line(Basic *basic) {
    basic->text += cbm_line_length(basic);
    basic_spend(basic, 16);
}

void cbm_take_line_number(Basic *basic) {
    unsigned number = 0;
    uint8_t character = basic_current(basic);
    for (unsigned count = 0; basic_is_digit(character); count++) {
        number = 10 * number + character - '0';
        if (number > CBM_MAX_LINE_NUMBER || count == UINT8_MAX) {
            basic_fail(basic, CBM_SYNTAX);
            return;
        }
        basic_spend(basic, 82);
        character = basic_advance(basic);
    }
    basic_spend(basic, 23);
    basic_write16(basic, ZP_INTEGER, number);
}

bool cbm_find_line(Basic *basic, uint16_t first) {
    uint16_t wanted = basic_read16(basic, ZP_INTEGER);
    uint16_t line = first;
    bool found = false;
    for (unsigned count = 0; count < MAX_LINES; count++) {
        uint16_t link = basic_read16(basic, line);
        uint16_t number = basic_read16(basic, line + (unsigned)LINE_NUMBER);
        basic_spend(basic, number >> 8 == wanted >> 8 ? 65 : 55);
        if (link >> 8 == 0 || number >= wanted) {
            found = link >> 8 != 0 && number == wanted;
            break;
        }
        line = link;
    }
    basic_write16(basic, ZP_FOUND, line);
    return found;
}

/* A jump forward searches from the next line on, which also counts if lines are out of order. */
void cbm_go_to_line(Basic *basic) {
    uint16_t next_line = (uint16_t)(basic->text + cbm_line_length(basic) + 1);
    bool forward = basic_read16(basic, ZP_INTEGER) > basic_read16(basic, ZP_LINE);
    basic_spend(basic, 50);
    if (cbm_find_line(basic, forward ? next_line : basic_read16(basic, ZP_PROGRAM))) {
        basic->text = (uint16_t)(basic_read16(basic, ZP_FOUND) - 1);
    } else {
        basic_fail(basic, CBM_UNDEFINED_STATEMENT);
    }
}

/* A line's first byte of text is never taken for its end. The search for the end is limited to a
 * page, where the original would go on for ever. */
void cbm_link_lines(Basic *basic) {
    unsigned line = basic_read16(basic, ZP_PROGRAM);
    while (line <= UINT16_MAX && basic_read(basic, line + LINE_LINK_PAGE) != 0) {
        unsigned end = LINE_TEXT + 1;
        while (end <= UINT8_MAX && basic_read(basic, line + end) != 0) {
            end++;
        }
        if (end > UINT8_MAX) {
            break;
        }
        basic_spend(basic, 10 + 10 * end);
        basic_write16(basic, line, line + end + 1);
        line += end + 1;
    }
    basic_write16(basic, ZP_POINTER, line);
    cbm_set_carry(basic, false);
}
