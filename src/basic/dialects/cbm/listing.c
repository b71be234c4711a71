/* LIST. Extensions take over in mid-line, so the place is kept as they expect it: the line in
 * ZP_FOUND, and the offset in Y, or in ZP_TARGET while a keyword is printed. */
#include "basic/dialects/cbm/routines.h"

enum { LAST_LETTER_MARK = 0x80 };

void cbm_list_statement(Basic *basic) {
    if (cbm_flag(basic, M6502_CARRY) && !cbm_flag(basic, M6502_ZERO) &&
        cbm_cpu(basic)->a != CBM_TOKEN_MINUS) {
        basic_return(basic);
        return;
    }
    cbm_take_line_number(basic);
    cbm_find_line(basic, basic_read16(basic, ZP_PROGRAM));
    if (basic_accept(basic, CBM_TOKEN_MINUS)) {
        cbm_take_line_number(basic);
    }
    if (basic_at_statement_end(basic)) {
        basic_drop_return(basic);
        cbm_list_range(basic);
    } else {
        basic_return(basic);
    }
}

void cbm_list_range(Basic *basic) {
    if (basic_read16(basic, ZP_INTEGER) == 0) {
        basic_write16(basic, ZP_INTEGER, UINT16_MAX);
    }
    cbm_list_line(basic);
}

static uint16_t listed_line(Basic *basic) {
    return basic_read16(basic, ZP_FOUND);
}

void cbm_list_line(Basic *basic) {
    basic_write(basic, ZP_VERBATIM, 1);
    if (basic_read(basic, listed_line(basic) + (unsigned)LINE_LINK_PAGE) == 0) {
        basic_goto(basic, STEP_READY);
    } else {
        basic_call(basic, cbm_check_stop_key, STEP_LIST_STOP_KEY_CHECKED);
    }
}

static void start_row(Basic *basic) {
    basic_call(basic, cbm_print_line_end, STEP_LIST_LINE_ENDED);
}

static void print_number(Basic *basic) {
    uint16_t number = basic_read16(basic, listed_line(basic) + (unsigned)LINE_NUMBER);
    basic_spend(basic, 90);
    if (number > basic_read16(basic, ZP_INTEGER)) {
        basic_goto(basic, STEP_READY);
        return;
    }
    basic_write(basic, ZP_TARGET, LINE_TEXT - 1);
    basic_push_return(basic, STEP_LIST_NUMBER_PRINTED);
    cbm_print_integer(basic, number);
}

static void print_space_after_number(Basic *basic) {
    cbm_cpu(basic)->a = ' ';
    cbm_list_keyword_end(basic);
}

void cbm_list_keyword_end(Basic *basic) {
    cbm_cpu(basic)->y = basic_read(basic, ZP_TARGET);
    cbm_cpu(basic)->a &= LAST_LETTER_MARK - 1;
    cbm_list_character(basic);
}

void cbm_list_character(Basic *basic) {
    basic_call(basic, cbm_print_a, STEP_LIST_CHARACTER_PRINTED);
}

static void note_quote(Basic *basic) {
    if (cbm_cpu(basic)->a == '"') {
        basic_write(basic, ZP_VERBATIM, basic_read(basic, ZP_VERBATIM) ^ 0xFFU);
    }
    cbm_list_next_character(basic);
}

void cbm_list_next_character(Basic *basic) {
    M6502 *cpu = cbm_cpu(basic);
    basic_spend(basic, 25);
    if (++cpu->y == 0) {
        basic_goto(basic, STEP_READY);
        return;
    }
    cpu->a = guest6502_test(basic->guest, basic_read(basic, (unsigned)listed_line(basic) + cpu->y));
    if (cpu->a != 0) {
        cbm_list_vector(basic);
    } else {
        cbm_copy_word(basic, ZP_FOUND, listed_line(basic));
        basic_goto(basic, STEP_LIST_LINE);
    }
}

void cbm_list_vector(Basic *basic) {
    cbm_jump_through(basic, RAM_LIST_VECTOR);
}

/* Y is the letter's offset in the table of keywords. */
static void print_keyword_letter(Basic *basic) {
    M6502 *cpu = cbm_cpu(basic);
    cpu->a = cbm_keyword_table[cpu->y];
    basic_spend(basic, 11);
    if (cpu->a & LAST_LETTER_MARK) {
        cbm_list_keyword_end(basic);
    } else {
        basic_call(basic, cbm_print_a, STEP_LIST_KEYWORD_LETTER_PRINTED);
    }
}

/* The code after the last token, a shifted L, has the table's closing zero for its keyword. That
 * ends LIST with a syntax error, which programs use to hide. */
static void continue_keyword(Basic *basic) {
    M6502 *cpu = cbm_cpu(basic);
    if (cbm_keyword_table[cpu->y++] == 0) {
        basic_fail(basic, CBM_SYNTAX);
    } else {
        print_keyword_letter(basic);
    }
}

/* Higher codes go round the table again. */
void cbm_list_token(Basic *basic) {
    M6502 *cpu = cbm_cpu(basic);
    if (!cbm_flag(basic, M6502_NEGATIVE) || cpu->a == CBM_TOKEN_PI ||
        basic_read(basic, ZP_VERBATIM) & CBM_FLAG_SET) {
        cbm_list_character(basic);
        return;
    }
    basic_write(basic, ZP_TARGET, cpu->y);
    cpu->y = 0;
    for (uint8_t token = CBM_TOKEN_END; token != cpu->a; cpu->y++) {
        if (cbm_keyword_table[cpu->y] & LAST_LETTER_MARK) {
            token++;
        }
        basic_spend(basic, 11);
    }
    print_keyword_letter(basic);
}

void cbm_install_listing(Basic *basic) {
    static const BasicStep steps[] = {
        {STEP_LIST_STOP_KEY_CHECKED, start_row, false},
        {STEP_LIST_LINE_ENDED, print_number, false},
        {STEP_LIST_NUMBER_PRINTED, print_space_after_number, false},
        {STEP_LIST_CHARACTER_PRINTED, note_quote, false},
        {STEP_LIST_KEYWORD_LETTER_PRINTED, continue_keyword, false},
    };
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
