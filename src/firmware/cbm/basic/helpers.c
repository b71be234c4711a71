/* Entries for machine code alone: each moves arguments and results between the registers and one of
 * the dialect's functions. A comment gives the original's name. */
#include "basic/expression.h"
#include "basic/strings.h"
#include "firmware/cbm/basic/parts.h"

static void return_with_character(Basic *basic) {
    cbm_chrgot(basic);
    basic_return(basic);
}

static void set_zero(Basic *basic, bool set) {
    guest6502_set_flag(basic->guest, M6502_ZERO, set);
}

/* Errors. */

static void out_of_memory(Basic *basic) {
    basic_fail(basic, CBM_OUT_OF_MEMORY);
}

static void undefined_statement(Basic *basic) {
    basic_fail(basic, CBM_UNDEFINED_STATEMENT);
}

static void type_mismatch(Basic *basic) {
    basic_fail(basic, CBM_TYPE_MISMATCH);
}

static void syntax_error(Basic *basic) {
    basic_fail(basic, CBM_SYNTAX);
}

static void bad_subscript(Basic *basic) {
    basic_fail(basic, CBM_BAD_SUBSCRIPT);
}

static void illegal_quantity(Basic *basic) {
    basic_fail(basic, CBM_ILLEGAL_QUANTITY);
}

/* The low byte of the text's address is in ZP_POINTER, and the high one in A. */
static void report_own_error(Basic *basic) {
    basic_write(basic, ZP_POINTER + 1, cbm_cpu(basic)->a);
    cbm_report_error_text(basic);
}

static void refuse_direct_mode(Basic *basic) {
    cbm_refuse_direct_mode(basic);
    basic_return(basic);
}

/* Stack and memory. */

/* Passes over its own return address and its caller's. */
static void seek_loop(Basic *basic) {
    basic_flush_stack(basic);
    M6502 *cpu = cbm_cpu(basic);
    cpu->x = (uint8_t)(cpu->s + 2 * BASIC_RETURN_SIZE);
    set_zero(basic, cbm_seek_loop(basic, &cpu->x));
    cpu->a = basic_read(basic, M6502_STACK + 1U + cpu->x);
    basic_return(basic);
}

static void check_stack(Basic *basic) {
    basic_spend(basic, 20);
    basic_return(basic);
    cbm_check_stack(basic, cbm_cpu(basic)->a);
}

static void require_memory(Basic *basic) {
    cbm_require_memory(basic, cbm_ay(basic));
    basic_return(basic);
}

/* From ZP_FOUND up to ZP_MOVE_END, so that it ends at ZP_MOVE_END_TO. The last byte goes first. */
static void move_block(Basic *basic) {
    unsigned from = basic_read16(basic, ZP_FOUND);
    uint16_t size = (uint16_t)(basic_read16(basic, ZP_MOVE_END) - from);
    unsigned to = (uint16_t)(basic_read16(basic, ZP_MOVE_END_TO) - size);
    for (unsigned offset = size; offset-- > 0;) {
        basic_write(basic, to + offset, basic_read(basic, from + offset));
    }
    basic_write16(basic, ZP_MOVE_END, from - 0x100);
    basic_write16(basic, ZP_MOVE_END_TO, to - 0x100);
    basic_spend(basic, 70 + 16U * size);
    basic_return(basic);
}

static void grow_and_move_block(Basic *basic) {
    cbm_require_memory(basic, cbm_ay(basic));
    basic_write16(basic, ZP_ARRAYS_END, cbm_ay(basic));
    move_block(basic);
}

/* The program's text. */

static void link_lines(Basic *basic) {
    cbm_link_lines(basic);
    basic_return(basic);
}

static void find_line(Basic *basic) {
    cbm_set_carry(basic, cbm_find_line(basic, basic_read16(basic, ZP_PROGRAM)));
    basic_return(basic);
}

static void find_line_from_ax(Basic *basic) {
    const M6502 *cpu = cbm_cpu(basic);
    cbm_set_carry(basic, cbm_find_line(basic, (uint16_t)(cpu->a | cpu->x << 8)));
    basic_return(basic);
}

static void rewind_cursor(Basic *basic) {
    basic_spend(basic, 24);
    cbm_rewind(basic);
    basic_return(basic);
}

static void go_to_line(Basic *basic) {
    cbm_go_to_line(basic);
    basic_return(basic);
}

static void advance_by_y(Basic *basic) {
    basic_spend(basic, 19);
    basic->text += cbm_cpu(basic)->y;
    basic_return(basic);
}

static void return_distance(Basic *basic, uint8_t distance) {
    cbm_cpu(basic)->y = distance;
    cbm_cpu(basic)->a = basic_read(basic, (unsigned)basic->text + distance);
    set_zero(basic, true);
    basic_return(basic);
}

static void measure_statement(Basic *basic) {
    return_distance(basic, cbm_statement_length(basic));
}

static void measure_line(Basic *basic) {
    return_distance(basic, cbm_line_length(basic));
}

static void take_line_number(Basic *basic) {
    cbm_take_line_number(basic);
    return_with_character(basic);
}

static void expect(Basic *basic, uint8_t character) {
    basic_expect(basic, character);
    cbm_cpu(basic)->y = 0;
    return_with_character(basic);
}

static void expect_closing_bracket(Basic *basic) {
    expect(basic, ')');
}

static void expect_opening_bracket(Basic *basic) {
    expect(basic, '(');
}

static void expect_comma(Basic *basic) {
    expect(basic, ',');
}

static void expect_a(Basic *basic) {
    expect(basic, cbm_cpu(basic)->a);
}

static void expect_more(Basic *basic) {
    if (basic_at_statement_end(basic)) {
        basic_fail(basic, CBM_SYNTAX);
    }
    return_with_character(basic);
}

static void expect_comma_and_more(Basic *basic) {
    basic_expect(basic, ',');
    expect_more(basic);
}

static void leave_caller_at_statement_end(Basic *basic) {
    if (basic_at_statement_end(basic)) {
        basic_drop_return(basic);
    }
    return_with_character(basic);
}

static void test_for_letter(Basic *basic) {
    basic_spend(basic, 16);
    cbm_set_carry(basic, basic_is_letter(cbm_cpu(basic)->a));
    basic_return(basic);
}

/* Numbers and variables. */

static void require(Basic *basic, BasicType type) {
    basic_spend(basic, 18);
    basic_require(basic, type);
    basic_return(basic);
}

static void require_number(Basic *basic) {
    require(basic, BASIC_NUMBER);
}

static void require_string(Basic *basic) {
    require(basic, BASIC_STRING);
}

static void require_string_if_carry(Basic *basic) {
    require(basic, cbm_flag(basic, M6502_CARRY) ? BASIC_STRING : BASIC_NUMBER);
}

static void evaluate_to_closing_bracket(Basic *basic) {
    basic_call(basic, basic_evaluate, STEP_BRACKET_READ);
}

static void apply_to_arg(Basic *basic, BasicApplication *application) {
    application(basic, &(BasicOperation){.left.number = cbm_arg_read(basic->guest)});
    basic_return(basic);
}

static void not_accumulator(Basic *basic) {
    apply_to_arg(basic, basic_not);
}

static void or_with_arg(Basic *basic) {
    apply_to_arg(basic, basic_or);
}

static void and_with_arg(Basic *basic) {
    apply_to_arg(basic, basic_and);
}

static void clock_to_mantissa(Basic *basic) {
    cbm_clock_to_mantissa(basic);
    basic_return(basic);
}

static void mantissa_to_time_text(Basic *basic) {
    cbm_mantissa_to_time_text(basic);
    basic_return(basic);
}

static void find_or_dimension_by_x(Basic *basic) {
    basic_write(basic, ZP_DIMENSIONING, cbm_cpu(basic)->x);
    cbm_find_or_dimension(basic);
}

static void find_named_variable(Basic *basic) {
    cbm_return_variable(basic, cbm_find_named_variable(basic, true));
}

static void to_index(Basic *basic) {
    cbm_to_index(basic);
    basic_return(basic);
}

static void evaluate_next_byte(Basic *basic) {
    basic_advance(basic);
    cbm_evaluate_byte(basic);
}

static void to_byte(Basic *basic) {
    cbm_cpu(basic)->x = cbm_to_byte(basic);
    return_with_character(basic);
}

/* Strings. A length is in A, and an address in X and Y unless the name says otherwise. */

static void return_string(Basic *basic, BasicString string) {
    cbm_cpu(basic)->a = guest6502_test(basic->guest, string.length);
    cbm_set_xy(basic, string.address);
    basic_return(basic);
}

static void allocate(Basic *basic) {
    return_string(basic, cbm_allocate_string(basic, cbm_cpu(basic)->a));
}

static void allocate_and_note(Basic *basic) {
    BasicString string = cbm_allocate_string(basic, cbm_cpu(basic)->a);
    cbm_note_string(basic, string);
    return_string(basic, string);
}

static void deliver_noted_string(Basic *basic) {
    Number noted = basic->value.number;
    cbm_deliver_string(basic, (BasicString){cbm_swap_bytes(noted.mantissa >> 16), noted.exponent});
    basic_return(basic);
}

static void deliver_text_at_ay(Basic *basic) {
    basic_write16(basic, ZP_BUFFER_INDEX, cbm_deliver_text(basic, cbm_ay(basic), '"', '"'));
    basic_return(basic);
}

static void append_from_pointer(Basic *basic) {
    BasicString part = {basic_read16(basic, ZP_POINTER), cbm_cpu(basic)->a};
    uint16_t to = basic_read16(basic, ZP_NEW_STRING);
    basic_copy_string(basic, to, part);
    basic_write16(basic, ZP_NEW_STRING, (unsigned)to + part.length);
    basic_return(basic);
}

static void append_from_xy(Basic *basic) {
    basic_write16(basic, ZP_POINTER, cbm_xy(basic));
    append_from_pointer(basic);
}

static void take_string(Basic *basic) {
    return_string(basic, basic_take_string(basic));
}

static void release_accumulator(Basic *basic) {
    return_string(basic, cbm_release_string(basic, basic->value.string));
}

static void release_string_at_ay(Basic *basic) {
    return_string(basic, cbm_release_string(basic, cbm_ay(basic)));
}

static void release_descriptor_at_ay(Basic *basic) {
    set_zero(basic, cbm_release_descriptor(basic, cbm_ay(basic)));
    basic_return(basic);
}

static void take_length(Basic *basic) {
    M6502 *cpu = cbm_cpu(basic);
    cpu->a = cpu->y = guest6502_test(basic->guest, basic_take_string(basic).length);
    cpu->x = 0;
    basic->value.type = BASIC_NUMBER;
    basic_return(basic);
}

static void value_at_pointer(Basic *basic) {
    basic_parse_string(basic, (BasicString){basic_read16(basic, ZP_POINTER), cbm_cpu(basic)->a});
    basic_return(basic);
}

static void collect_garbage(Basic *basic) {
    cbm_collect_garbage(basic);
    basic_return(basic);
}

/* Functions. One that gives a string skips its caller's check for a number. */

static void fre(Basic *basic) {
    cbm_fre(basic);
    basic_return(basic);
}

static void len(Basic *basic) {
    basic_len(basic);
    basic_return(basic);
}

static void asc(Basic *basic) {
    basic_asc(basic);
    basic_return(basic);
}

static void val(Basic *basic) {
    basic_val(basic);
    basic_return(basic);
}

static void str(Basic *basic) {
    basic_str(basic);
    basic_drop_return(basic);
    basic_return(basic);
}

static void chr(Basic *basic) {
    basic_chr(basic);
    basic_drop_return(basic);
    basic_return(basic);
}

/* Input and output. */

static void print(Basic *basic, uint8_t character) {
    cbm_cpu(basic)->a = character;
    cbm_print_a(basic);
}

static void print_space(Basic *basic) {
    print(basic, ' ');
}

static void print_cursor_right(Basic *basic) {
    print(basic, CBM_CURSOR_RIGHT);
}

static void print_question_mark(Basic *basic) {
    print(basic, '?');
}

static void print_integer_in_xa(Basic *basic) {
    cbm_print_integer(basic, (uint16_t)(cbm_cpu(basic)->x | cbm_cpu(basic)->a << 8));
}

static void checked_chrin(Basic *basic) {
    cbm_call_kernal(basic, CALL_CHRIN);
}

static void checked_chkout(Basic *basic) {
    cbm_call_kernal(basic, CALL_CHKOUT);
}

static void checked_chkin(Basic *basic) {
    cbm_call_kernal(basic, CALL_CHKIN);
}

static void checked_getin(Basic *basic) {
    cbm_call_kernal(basic, CALL_GETIN);
}

static void read_comma_and_file_name(Basic *basic) {
    basic_expect(basic, ',');
    cbm_read_file_name(basic);
}

static const BasicRomEntry entries[] = {
    {0xC38A, .routine = seek_loop},           /* FNDFOR */
    {0xC3B8, .routine = grow_and_move_block}, /* BLTU */
    {0xC3BF, .routine = move_block},          /* BLTUC */
    {0xC3FB, .routine = check_stack},         /* GETSTK */
    {0xC408, .routine = require_memory},      /* REASON */
    {0xC435, .routine = out_of_memory},
    {0xC445, .routine = report_own_error},
    {0xC533, .routine = link_lines},        /* LNKPRG */
    {0xC613, .routine = find_line},         /* FNDLIN */
    {0xC617, .routine = find_line_from_ax}, /* FNDLNC */
    {0xC68E, .routine = rewind_cursor},     /* STXTPT */
    {0xC8A3, .routine = go_to_line},
    {0xC8E3, .routine = undefined_statement},
    {0xC8FB, .routine = advance_by_y},      /* ADDON */
    {0xC906, .routine = measure_statement}, /* DATAN */
    {0xC909, .routine = measure_line},      /* REMN */
    {0xC96B, .routine = take_line_number},  /* LINGET */
    {0xCB3F, .routine = print_space},
    {0xCB42, .routine = print_cursor_right},
    {0xCB45, .routine = print_question_mark},
    {0xCD8D, .routine = require_number},          /* CHKNUM */
    {0xCD8F, .routine = require_string},          /* CHKSTR */
    {0xCD90, .routine = require_string_if_carry}, /* CHKVAL */
    {0xCD99, .routine = type_mismatch},
    {0xCED4, .routine = not_accumulator},
    {0xCEF4, .routine = evaluate_to_closing_bracket},
    {0xCEF7, .routine = expect_closing_bracket}, /* CHKCLS */
    {0xCEFA, .routine = expect_opening_bracket}, /* CHKOPN */
    {0xCEFD, .routine = expect_comma},           /* CHKCOM */
    {0xCEFF, .routine = expect_a},               /* SYNCHR */
    {0xCF08, .routine = syntax_error},
    {0xCF4B, .routine = mantissa_to_time_text},
    {0xCF87, .routine = clock_to_mantissa},
    {0xCFE6, .routine = or_with_arg},
    {0xCFE9, .routine = and_with_arg},
    {0xD090, .routine = find_or_dimension_by_x},
    {0xD0E7, .routine = find_named_variable}, /* ORDVAR */
    {0xD113, .routine = test_for_letter},     /* ISLETC */
    {0xD1B8, .routine = to_index},            /* POSINT */
    {0xD245, .routine = bad_subscript},
    {ROM_ILLEGAL_QUANTITY, .routine = illegal_quantity},
    {0xD37D, .routine = fre},
    {0xD3A6, .routine = refuse_direct_mode}, /* ERRDIR */
    {0xD465, .routine = str},
    {0xD47D, .routine = allocate_and_note},        /* STRSPA */
    {0xD487, .routine = deliver_text_at_ay},       /* STRLIT */
    {0xD4CA, .routine = deliver_noted_string},     /* PUTNEW */
    {0xD4F4, .routine = allocate},                 /* GETSPA */
    {0xD526, .routine = collect_garbage},          /* GARBAG */
    {0xD688, .routine = append_from_xy},           /* MOVSTR */
    {0xD68C, .routine = append_from_pointer},      /* MOVDO */
    {0xD6A3, .routine = take_string},              /* FRESTR */
    {0xD6A6, .routine = release_accumulator},      /* FREFAC */
    {0xD6AA, .routine = release_string_at_ay},     /* FRETMP */
    {0xD6DB, .routine = release_descriptor_at_ay}, /* FRETMS */
    {0xD6EC, .routine = chr},
    {0xD77C, .routine = len},
    {0xD782, .routine = take_length}, /* LEN1 */
    {0xD78B, .routine = asc},
    {0xD79B, .routine = evaluate_next_byte}, /* GTBYTC */
    {0xD7A1, .routine = to_byte},            /* CONINT */
    {0xD7AD, .routine = val},
    {0xD7B5, .routine = value_at_pointer},
    {0xDDCD, .routine = print_integer_in_xa}, /* LINPRT */
    {0xE10F, .routine = checked_chrin},
    {0xE115, .routine = checked_chkout},
    {0xE11B, .routine = checked_chkin},
    {0xE121, .routine = checked_getin},
    {0xE203, .routine = leave_caller_at_statement_end},
    {0xE20B, .routine = expect_comma_and_more},
    {0xE20E, .routine = expect_more},
    {0xE251, .routine = read_comma_and_file_name},
};

void basic_rom_install_helpers(BasicRom *rom) {
    basic_rom_install(rom, entries, COUNT_OF(entries));
}
