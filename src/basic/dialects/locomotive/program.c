/* The program's lines: finding, scanning and changing them. */
#include "basic/dialects/locomotive/core.h"

#include <string.h>

enum { LINE_TOKEN_SIZE = 3 };

uint16_t loco_next_line(Basic *basic, uint16_t address) {
    unsigned length = basic_read16(basic, address);
    return length > 0 && address + length < LOCO_MEMORY_SIZE ? (uint16_t)(address + length) : 0;
}

static bool find_line_from(Basic *basic, uint16_t line, unsigned number, uint16_t *address) {
    for (uint16_t next = loco_next_line(basic, line);
         next != 0 && loco_number_of_line(basic, line) < number;
         next = loco_next_line(basic, line)) {
        line = next;
        loco_spend(basic, 45);
    }
    *address = line;
    return basic_read16(basic, line) != 0 && loco_number_of_line(basic, line) == number;
}

bool loco_find_line(Basic *basic, unsigned number, uint16_t *address) {
    return find_line_from(basic, loco_first_line(basic), number, address);
}

uint16_t loco_require_line(Basic *basic, unsigned number) {
    uint16_t address = 0;
    if (!loco_find_line(basic, number, &address)) {
        basic_fail(basic, LOCO_LINE_DOES_NOT_EXIST);
    }
    return address;
}

uint16_t loco_take_line(Basic *basic) {
    uint8_t token = basic_current(basic);
    uint16_t operand = basic_read16(basic, basic->text + 1U);
    if (token != LOCO_TOKEN_LINE_NUMBER && token != LOCO_TOKEN_LINE_ADDRESS) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
    basic->text += LINE_TOKEN_SIZE;
    loco_spend(basic, 45);
    return token == LOCO_TOKEN_LINE_ADDRESS ? loco_number_of_line(basic, (uint16_t)(operand + 1U))
                                            : operand;
}

/* By the tokens, since protected programs have false lengths. */
static uint16_t behind_running_line(Basic *basic) {
    uint16_t at = basic->text;
    for (uint8_t token = basic_current(basic); token != LOCO_TOKEN_LINE_END;) {
        token = loco_pass_token(basic, &at);
    }
    return (uint16_t)(at + 1);
}

/* A later line is first sought from the next one on, which finds it in a program out of order. */
static uint16_t find_target(Basic *basic, uint16_t number) {
    uint16_t line = loco_get16(basic, CELL_LINE);
    uint16_t address = 0;
    loco_spend(basic, 100);
    if (line != 0 && basic_read16(basic, line) < number &&
        find_line_from(basic, behind_running_line(basic), number, &address)) {
        return address;
    }
    return loco_require_line(basic, number);
}

uint16_t loco_take_target(Basic *basic) {
    bool is_known = basic_current(basic) == LOCO_TOKEN_LINE_ADDRESS;
    uint16_t token = basic->text;
    if (LIKELY(is_known)) {
        basic->text += LINE_TOKEN_SIZE;
        loco_spend(basic, 45);
        return basic_read16(basic, token + 1U);
    }
    uint16_t position = (uint16_t)(find_target(basic, loco_take_line(basic)) - 1);
    basic_write(basic, token, LOCO_TOKEN_LINE_ADDRESS);
    basic_write16(basic, token + 1U, position);
    loco_set(basic, CELL_HAS_LINE_ADDRESSES, LOCO_TOKEN_LINE_ADDRESS);
    return position;
}

/* Scanning. */

uint16_t loco_skip_token(Basic *basic, uint16_t at) {
    ab_bytes rest_of_page = {basic_plain_bytes(basic, at), BUS_PAGE_SIZE - (at & 0xFFU)};
    size_t size = loco_token_size(rest_of_page);
    if (UNLIKELY(size == rest_of_page.size)) {
        uint8_t copy[LOCO_MAX_LINE_TOKENS];
        basic_read_bytes(basic, at, copy, sizeof copy);
        size = loco_token_size((ab_bytes){copy, sizeof copy});
    }
    loco_spend(basic, 42 + 6 * (uint32_t)size);
    return (uint16_t)(at + size);
}

uint8_t loco_pass_token(Basic *basic, uint16_t *at) {
    uint16_t next = loco_skip_token(basic, *at);
    if (UNLIKELY(next < *at)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
        return LOCO_TOKEN_LINE_END;
    }
    *at = next;
    return basic_read(basic, next);
}

void loco_skip_statement(Basic *basic) {
    for (uint8_t token = basic_current(basic); token > LOCO_TOKEN_COLON;) {
        token = loco_pass_token(basic, &basic->text);
    }
}

typedef void TokenVisitor(Basic *basic, uint16_t at, uint8_t token);

static void visit_line(Basic *basic, unsigned at, unsigned end, TokenVisitor *visit) {
    while (at < end && basic_read(basic, at) != LOCO_TOKEN_LINE_END) {
        visit(basic, (uint16_t)at, basic_read(basic, at));
        at += (uint16_t)(loco_skip_token(basic, (uint16_t)at) - at);
    }
}

/* Those of the direct command too. */
static void visit_tokens(Basic *basic, TokenVisitor *visit) {
    uint16_t line = loco_first_line(basic);
    visit_line(basic, loco_get16(basic, CELL_TOKEN_BUFFER), line, visit);
    for (uint16_t next = loco_next_line(basic, line); next != 0;
         line = next, next = loco_next_line(basic, line)) {
        visit_line(basic, line + LOCO_LINE_HEADER_SIZE, next, visit);
    }
}

static void forget_offset(Basic *basic, uint16_t at, uint8_t token) {
    if (loco_is_variable_token(token)) {
        basic_write16(basic, at + 1U, 0);
    }
}

static void forget_line_address(Basic *basic, uint16_t at, uint8_t token) {
    if (token == LOCO_TOKEN_LINE_ADDRESS) {
        basic_write(basic, at, LOCO_TOKEN_LINE_NUMBER);
        basic_write16(basic, at + 1U,
                      loco_number_of_line(basic, (uint16_t)(basic_read16(basic, at + 1U) + 1U)));
    }
}

void loco_forget_offsets(Basic *basic) {
    visit_tokens(basic, forget_offset);
    loco_set(basic, CELL_HAS_OFFSETS, 0);
}

void loco_forget_addresses(Basic *basic) {
    if (loco_get(basic, CELL_HAS_LINE_ADDRESSES)) {
        visit_tokens(basic, forget_line_address);
        loco_set(basic, CELL_HAS_LINE_ADDRESSES, 0);
    }
    if (loco_get(basic, CELL_HAS_OFFSETS)) {
        loco_forget_offsets(basic);
    }
}

/* Changing. */

void loco_resize_program(Basic *basic, uint16_t address, uint16_t old_size, uint16_t new_size) {
    static const LocoCell moved[] = {CELL_PROGRAM_END, CELL_VARIABLES, CELL_ARRAYS};
    int distance = new_size - old_size;
    loco_forget_addresses(basic);
    loco_detach_strings(basic);
    loco_shift_memory(basic, (uint16_t)(address + old_size), distance);
    for (size_t i = 0; i < COUNT_OF(moved); i++) {
        loco_set16(basic, moved[i], (uint16_t)(loco_get16(basic, moved[i]) + distance));
    }
}

void loco_store_line(Basic *basic, uint16_t number, ab_bytes tokens) {
    uint16_t line = 0;
    bool exists = loco_find_line(basic, number, &line);
    uint16_t size = tokens.size > 1 ? (uint16_t)(LOCO_LINE_HEADER_SIZE + tokens.size) : 0;
    if (size == 0 && !exists) {
        if (!loco_get(basic, CELL_AUTO_ON)) {
            basic_fail(basic, LOCO_LINE_DOES_NOT_EXIST);
        }
        return;
    }
    loco_resize_program(basic, line, exists ? basic_read16(basic, line) : 0, size);
    if (size > 0) {
        basic_write16(basic, line, size);
        basic_write16(basic, line + LOCO_LINE_NUMBER_OFFSET, number);
        basic_write_bytes(basic, line + LOCO_LINE_HEADER_SIZE, tokens.data, tokens.size);
    }
}

static ab_bytes read_buffer(Basic *basic, uint8_t text[LOCO_INPUT_BUFFER_SIZE]) {
    basic_read_bytes(basic, loco_cell(basic, CELL_INPUT_BUFFER), text, LOCO_INPUT_BUFFER_SIZE);
    text[LOCO_INPUT_BUFFER_SIZE - 1] = 0;
    return (ab_bytes){text, strlen((const char *)text)};
}

bool loco_tokenize_buffer(Basic *basic, size_t start, LocoTokens *tokens) {
    uint8_t buffer[LOCO_INPUT_BUFFER_SIZE];
    ab_bytes text = read_buffer(basic, buffer);
    text = (ab_bytes){text.data + start, text.size - start};
    if (!loco_tokenize(text, loco_get(basic, CELL_DROP_SPACES) != 0, tokens)) {
        basic_fail(basic, LOCO_LINE_TOO_LONG);
        return false;
    }
    loco_spend(basic, tokens->microseconds);
    return true;
}

bool loco_store_typed_line(Basic *basic) {
    uint8_t buffer[LOCO_INPUT_BUFFER_SIZE];
    ab_bytes text = read_buffer(basic, buffer);
    uint32_t number = 0;
    size_t start = loco_take_line_number(text, &number);
    if (start == 0 || number == 0 || number > LOCO_MAX_LINE_NUMBER) {
        return false;
    }
    LocoTokens tokens;
    if (start + strspn((const char *)buffer + start, LOCO_BLANKS) == text.size) {
        loco_store_line(basic, (uint16_t)number, (ab_bytes){0});
    } else if (loco_tokenize_buffer(basic, start, &tokens)) {
        loco_store_line(basic, (uint16_t)number, (ab_bytes){tokens.bytes, tokens.size});
    }
    return true;
}
