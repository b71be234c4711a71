/* RENUM. References become addresses before the numbers change, and so stay right. */
#include "basic/dialects/locomotive/io/parts.h"

#include <stdio.h>

enum { LINE_TIME = 150, TOKEN_TIME = 70 };

/* A token in a line. */
typedef struct Place {
    uint16_t line, token;
} Place;

static Place start_of(uint16_t line) {
    return (Place){line, line + LOCO_LINE_HEADER_SIZE};
}

/* Moves on to the first line number from here on. False if there is none. */
static bool find_reference(Basic *basic, Place *place) {
    for (uint16_t next; (next = loco_next_line(basic, place->line)) != 0; *place = start_of(next)) {
        while (place->token < next && basic_read(basic, place->token) != LOCO_TOKEN_LINE_END) {
            if (basic_read(basic, place->token) == LOCO_TOKEN_LINE_NUMBER) {
                return true;
            }
            uint16_t behind = loco_skip_token(basic, place->token);
            place->token = behind > place->token ? behind : next;
            loco_spend(basic, TOKEN_TIME);
        }
    }
    return false;
}

/* Returns the number that it refers to. */
static uint16_t pass_reference(Basic *basic, Place *place) {
    uint16_t number = basic_read16(basic, place->token + 1U);
    place->token = (uint16_t)MIN(place->token + 3U, UINT16_MAX);
    return number;
}

static void resolve_references(Basic *basic) {
    for (Place place = start_of(loco_first_line(basic)); find_reference(basic, &place);) {
        uint16_t token = place.token;
        uint16_t line = 0;
        if (loco_find_line(basic, pass_reference(basic, &place), &line)) {
            basic_write(basic, token, LOCO_TOKEN_LINE_ADDRESS);
            basic_write16(basic, token + 1U, line - 1U);
            loco_set(basic, CELL_HAS_LINE_ADDRESSES, UINT8_MAX);
        }
    }
}

/* False if the numbers run out. */
static bool number_lines(Basic *basic, uint16_t line, unsigned number, unsigned step, bool write) {
    for (uint16_t next; (next = loco_next_line(basic, line)) != 0; line = next, number += step) {
        if (number > LOCO_MAX_LINE_NUMBER) {
            return false;
        }
        if (write) {
            basic_write16(basic, line + LOCO_LINE_NUMBER_OFFSET, number);
        }
        loco_spend(basic, LINE_TIME);
    }
    return true;
}

static void push_place(Basic *basic, Place place) {
    basic_push16(basic, place.line);
    basic_push16(basic, place.token);
}

static Place pop_place(Basic *basic) {
    uint16_t token = basic_pop16(basic);
    return (Place){basic_pop16(basic), token};
}

/* The lines have to stay in their order. */
static void renumber(Basic *basic) {
    uint16_t number = loco_argument_or(basic, 0, USUAL_LINE_STEP);
    uint16_t step = loco_argument_or(basic, 2, USUAL_LINE_STEP);
    uint16_t first = 0;
    uint16_t new_place = 0;
    loco_find_line(basic, loco_argument(basic, 1), &first);
    loco_find_line(basic, number, &new_place);
    if (new_place < first || !number_lines(basic, first, number, step, false)) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
        return;
    }
    resolve_references(basic);
    number_lines(basic, first, number, step, true);
    push_place(basic, start_of(loco_first_line(basic)));
    basic_goto(basic, STEP_RENUM_NEXT);
}

/* What is still a number refers to no line. */
static void find_undefined(Basic *basic) {
    Place place = pop_place(basic);
    if (find_reference(basic, &place)) {
        push_place(basic, place);
        basic_call(basic, loco_reset_console, STEP_RENUM_REPORT);
    } else {
        basic_goto(basic, STEP_READY);
    }
}

static void report_undefined(Basic *basic) {
    Place place = pop_place(basic);
    unsigned number = pass_reference(basic, &place);
    char message[sizeof "Undefined line 65535 in 65535\n"];
    snprintf(message, sizeof message, "Undefined line %u in %u\n", number,
             loco_number_of_line(basic, place.line));
    push_place(basic, place);
    basic_push_return(basic, STEP_RENUM_NEXT);
    loco_write_text(basic, message);
}

void loco_install_renumbering(Basic *basic) {
    static const LocoForm forms[] = {{LOCO_TOKEN_RENUM, "{?l[?l[l].", renumber, 0}};
    static const BasicStep steps[] = {
        {STEP_RENUM_NEXT, find_undefined, false},
        {STEP_RENUM_REPORT, report_undefined, false},
    };
    INSTALL_PART(basic, forms, steps);
}
