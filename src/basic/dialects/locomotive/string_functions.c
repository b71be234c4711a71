/* The functions that take or give strings. */
#include "basic/dialects/locomotive/core.h"
#include "basic/numbers/locomotive_text.h"

#include <string.h>

enum { WORD_BITS = 16, CASE_BIT = 'a' - 'A' };

static void length_function(Basic *basic) {
    basic_len(basic);
    basic_return(basic);
}

static void asc_function(Basic *basic) {
    basic_asc(basic);
    basic_return(basic);
}

static void chr_function(Basic *basic) {
    basic_chr(basic);
    basic_return(basic);
}

static void left_function(Basic *basic) {
    basic_left(basic, loco_argument(basic, 0), (uint8_t)loco_argument(basic, 1));
    basic_return(basic);
}

static void right_function(Basic *basic) {
    basic_right(basic, loco_argument(basic, 0), (uint8_t)loco_argument(basic, 1));
    basic_return(basic);
}

static void mid_function(Basic *basic) {
    basic_mid(basic, loco_argument(basic, 0), (uint8_t)loco_argument(basic, 1),
              (uint8_t)loco_argument_or(basic, 2, UINT8_MAX));
    basic_return(basic);
}

static void repeat(Basic *basic, uint8_t character) {
    uint8_t text[UINT8_MAX];
    uint8_t length = (uint8_t)loco_argument(basic, 0);
    memset(text, character, length);
    basic_set_text(basic, text, length);
    basic_return(basic);
}

static void space_function(Basic *basic) {
    repeat(basic, ' ');
}

static void string_function(Basic *basic) {
    if (basic->value.type == BASIC_STRING) {
        basic_asc(basic);
    }
    repeat(basic, (uint8_t)loco_integer_in(basic, 0, UINT8_MAX));
}

/* The form's data is the first letter of the case that is changed. */
static void change_case(Basic *basic) {
    uint8_t text[UINT8_MAX];
    BasicString string = basic_take_string(basic);
    basic_read_bytes(basic, string.address, text, string.length);
    for (unsigned i = 0; i < string.length; i++) {
        if (text[i] - loco_form_data(basic) <= 'Z' - 'A') {
            text[i] ^= CASE_BIT;
        }
    }
    loco_spend(basic, 30U * string.length);
    basic_set_text(basic, text, string.length);
    basic_return(basic);
}

/* HEX$ and BIN$. The form's data is the bits of a digit. */
static void digits_function(Basic *basic) {
    char text[WORD_BITS];
    unsigned bits = loco_form_data(basic);
    unsigned value = loco_argument(basic, 0);
    unsigned width = MIN(loco_argument(basic, 1), WORD_BITS);
    uint8_t length = 0;
    do {
        text[WORD_BITS - ++length] = "0123456789ABCDEF"[value & ((1U << bits) - 1)];
        value >>= bits;
    } while (value != 0 || length < width);
    loco_spend(basic, 20 + (30 + 15 * bits) * length);
    basic_set_text(basic, text + WORD_BITS - length, length);
    basic_return(basic);
}

static void str_function(Basic *basic) {
    char text[NUMBER_TEXT_SIZE];
    size_t length = locomotive_print(loco_numeric(basic), text, &basic->work);
    basic_set_text(basic, text, (uint8_t)length);
    basic_return(basic);
}

bool loco_parse_number(Basic *basic, BasicString string, size_t *used) {
    uint8_t text[UINT8_MAX];
    basic_read_bytes(basic, string.address, text, string.length);
    LocomotiveParsed parsed = locomotive_parse((ab_bytes){text, string.length}, &basic->work);
    loco_spend(basic, 150);
    loco_soften_error(basic);
    loco_set_numeric(basic, parsed.number);
    *used = parsed.used;
    return parsed.valid;
}

static void val_function(Basic *basic) {
    size_t used = 0;
    if (!loco_parse_number(basic, basic_take_string(basic), &used)) {
        basic_fail(basic, LOCO_TYPE_MISMATCH);
    }
    basic_return(basic);
}

static void instr_function(Basic *basic) {
    basic_expect(basic, '(');
    basic_call(basic, basic_evaluate, STEP_INSTR_FIRST_READ);
}

/* The first argument may be where to start. That, or else the first string, waits on the stack. */
static void read_instr_strings(Basic *basic) {
    if (basic->value.type == BASIC_STRING) {
        basic_push16(basic, basic->value.string);
        loco_begin_form(basic, FORM_INSTR_SECOND_STRING);
    } else {
        basic_push16(basic, loco_integer_in(basic, 1, UINT8_MAX));
        loco_begin_form(basic, FORM_INSTR_STRINGS);
    }
}

static bool occurs_at(Basic *basic, BasicString wanted, unsigned address) {
    for (unsigned i = 0; i < wanted.length; i++) {
        loco_spend(basic, 25);
        if (basic_read(basic, wanted.address + i) != basic_read(basic, address + i)) {
            return false;
        }
    }
    return true;
}

static void search(Basic *basic, unsigned start, uint16_t text_handle, uint16_t wanted_handle) {
    BasicString wanted = loco_release_string(basic, wanted_handle);
    BasicString text = loco_release_string(basic, text_handle);
    loco_set_integer(basic, 0);
    loco_spend(basic, 220);
    for (unsigned at = start; at < text.length && at + wanted.length <= text.length; at++) {
        if (occurs_at(basic, wanted, text.address + at)) {
            loco_set_integer(basic, (int)at + 1);
            break;
        }
    }
    basic_return(basic);
}

static void search_from_start(Basic *basic) {
    search(basic, 0, basic_pop16(basic), loco_argument(basic, 0));
}

static void search_from_place(Basic *basic) {
    search(basic, basic_pop16(basic) - 1U, loco_argument(basic, 0), loco_argument(basic, 1));
}

static void fre_function(Basic *basic) {
    if (basic->value.type == BASIC_STRING) {
        basic_take_string(basic);
        loco_collect_garbage(basic);
    }
    loco_set_unsigned(basic, loco_free_size(basic));
    basic_return(basic);
}

void loco_install_string_functions(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_FUNCTION_LEN, "(v)", length_function, 0},
        {LOCO_FUNCTION_ASC, "(v)", asc_function, 0},
        {LOCO_FUNCTION_CHR, "(v)", chr_function, 0},
        {LOCO_FUNCTION_LEFT, "(s,b)", left_function, 0},
        {LOCO_FUNCTION_RIGHT, "(s,b)", right_function, 0},
        {FORM_MID_FUNCTION, "(s,n[b])", mid_function, 0},
        {LOCO_FUNCTION_SPACE, "(b)", space_function, 0},
        {LOCO_FUNCTION_STRING, "(b,v)", string_function, 0},
        {LOCO_FUNCTION_LOWER, "(v)", change_case, 'A'},
        {LOCO_FUNCTION_UPPER, "(v)", change_case, 'a'},
        {LOCO_FUNCTION_HEX, "(u[17])", digits_function, 4},
        {LOCO_FUNCTION_BIN, "(u[17])", digits_function, 1},
        {LOCO_FUNCTION_STR, "(v)", str_function, 0},
        {LOCO_FUNCTION_VAL, "(v)", val_function, 0},
        {LOCO_FUNCTION_INSTR, NULL, instr_function, 0},
        {FORM_INSTR_SECOND_STRING, ",s)", search_from_start, 0},
        {FORM_INSTR_STRINGS, ",s,s)", search_from_place, 0},
        {LOCO_FUNCTION_FRE, "(v)", fre_function, 0},
    };
    static const BasicStep first_read = {STEP_INSTR_FIRST_READ, read_instr_strings, false};
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, &first_read, 1);
}
