/* What the dialect's files share with one another and with the firmware.
 *
 * A routine that machine code may call takes and leaves the registers as the original does; its
 * comment gives the original's name. Numbers given to basic_spend are the original's cycles. */
#ifndef BASIC_DIALECTS_CBM_ROUTINES_H
#define BASIC_DIALECTS_CBM_ROUTINES_H

#include "basic/dialects/cbm/cbm_basic.h"
#include "basic/dialects/cbm/memory_map.h"
#include "basic/dialects/cbm/steps.h"
#include "basic/text/cbm_tokens.h"
#include "guest/guest6502.h"

enum {
    CBM_FLAG_SET = 0x80,
    CBM_DIRECT_MODE = 0xFF,
    CBM_RETURN_KEY = 0x0D,
    CBM_CURSOR_RIGHT = 0x1D
};
enum { CBM_JIFFIES_PER_SECOND = 60, CBM_TIME_DIGITS = 6 };

static inline CbmBasic *cbm_of(Basic *basic) {
    return (CbmBasic *)basic;
}

static inline M6502 *cbm_cpu(const Basic *basic) {
    return guest6502_cpu(basic->guest);
}

static inline uint16_t cbm_rom(Basic *basic, unsigned vic20_address) {
    return (uint16_t)(vic20_address - ROM_START + cbm_of(basic)->layout->rom);
}

static inline bool cbm_flag(const Basic *basic, uint8_t flag) {
    return guest6502_flag(basic->guest, flag);
}

static inline void cbm_set_carry(Basic *basic, bool set) {
    guest6502_set_flag(basic->guest, M6502_CARRY, set);
}

/* Words in two registers, the low byte in the one named first. */
static inline uint16_t cbm_ay(const Basic *basic) {
    return (uint16_t)(cbm_cpu(basic)->a | cbm_cpu(basic)->y << 8);
}

static inline uint16_t cbm_xy(const Basic *basic) {
    return (uint16_t)(cbm_cpu(basic)->x | cbm_cpu(basic)->y << 8);
}

static inline void cbm_set_ay(Basic *basic, unsigned word) {
    cbm_cpu(basic)->a = (uint8_t)word;
    cbm_cpu(basic)->y = (uint8_t)(word >> 8);
}

static inline void cbm_set_xy(Basic *basic, unsigned word) {
    cbm_cpu(basic)->x = (uint8_t)word;
    cbm_cpu(basic)->y = (uint8_t)(word >> 8);
}

static inline uint16_t cbm_swap_bytes(unsigned word) {
    return (uint16_t)((word & 0xFF) << 8 | (word >> 8 & 0xFF));
}

static inline uint16_t cbm_read_high_first(Basic *basic, unsigned address) {
    return cbm_swap_bytes(basic_read16(basic, address));
}

static inline void cbm_copy_word(Basic *basic, unsigned to, unsigned from) {
    basic_write16(basic, to, basic_read16(basic, from));
}

static inline void cbm_jump_through(Basic *basic, unsigned vector) {
    basic_jump(basic, basic_read16(basic, vector));
}

static inline bool cbm_in_direct_mode(Basic *basic) {
    return basic_read(basic, ZP_LINE + 1) == CBM_DIRECT_MODE;
}

static inline bool cbm_cursor_in_buffer(const Basic *basic) {
    return basic->text >> 8 == RAM_BUFFER >> 8;
}

static inline bool cbm_names_string(uint16_t name) {
    return (name & (NAME_FIRST_MARK | NAME_SECOND_MARK)) == NAME_SECOND_MARK;
}

/* dialect.c */

enum { CBM_CHRGET_SIZE = ZP_CHRGET_END - ZP_CHRGET };
extern const uint8_t cbm_chrget_code[CBM_CHRGET_SIZE];
/* For NOT or a minus sign. */
const BasicOperator *cbm_prefix_operator(uint8_t token);
bool cbm_chrget_is_patched(Basic *basic);
/* Advances, and goes on at `resume` with A and the flags as CHRGET leaves them. True if that is
 * left to the caller, because CHRGET is not patched. */
bool cbm_chrget(Basic *basic, unsigned resume);
/* Sets A and the flags from the current character, as CHRGOT does. */
BasicAction cbm_chrgot;
BasicAction cbm_refuse_direct_mode; /* ERRDIR */

/* interpreter.c */

BasicAction cbm_install_interpreter;
BasicRoutine cbm_next_statement;         /* NEWSTT */
BasicRoutine cbm_pass_statement_end;     /* the same without the STOP key */
BasicRoutine cbm_statement_vector;       /* GONE */
BasicRoutine cbm_statement;              /* GONE1 */
BasicRoutine cbm_statement_started;      /* with its first character in A */
BasicRoutine cbm_run_statement_in_a;     /* GONE3 */
BasicRoutine cbm_run_token_in_a;         /* GONE2 */
BasicRoutine cbm_run_numbered_statement; /* A is its token less the first */
BasicRoutine cbm_run_statement;          /* the one at the cursor */
BasicRoutine cbm_check_stop_key;         /* ISCNTC */
BasicRoutine cbm_stop_statement, cbm_end_statement, cbm_cont_statement, cbm_run_command;
BasicRoutine cbm_run_from_line; /* a GOTO that does not return */
BasicRoutine cbm_new_statement, cbm_clr_statement;
BasicRoutine cbm_new;                    /* SCRTCH */
BasicRoutine cbm_rewind_and_clear;       /* RUNC */
BasicRoutine cbm_clear;                  /* CLEARC */
BasicRoutine cbm_clear_variables;        /* the same, but files stay open */
BasicRoutine cbm_restore_and_reset;      /* FLOAD */
BasicRoutine cbm_reset_stack;            /* STKINI */
BasicAction cbm_rewind;                  /* STXTPT */
BasicAction cbm_restore;                 /* RESTOR */
BasicRoutine cbm_raise;                  /* ERROR: the number is in X */
BasicRoutine cbm_report_error;           /* the same past its vector */
BasicRoutine cbm_report_error_text;      /* ZP_POINTER points to the text */
BasicRoutine cbm_finish_error;           /* resets the stack and prints ERROR */
BasicRoutine cbm_print_message_and_line; /* ERRFIN: A and Y point to the text */
BasicRoutine cbm_ready;                  /* READY */

/* lines.c */

/* The distance from the cursor to the end of its statement or line: DATAN and REMN. */
uint8_t cbm_statement_length(Basic *basic);
uint8_t cbm_line_length(Basic *basic);
BasicAction cbm_skip_statement, cbm_skip_line;
BasicAction cbm_take_line_number; /* LINGET: into ZP_INTEGER */
/* FNDLIN: puts line ZP_INTEGER, or the one that would follow it, into ZP_FOUND. */
bool cbm_find_line(Basic *basic, uint16_t first);
BasicAction cbm_go_to_line;
BasicAction cbm_link_lines; /* LNKPRG */

/* editing.c */

BasicAction cbm_install_editing;
BasicRoutine cbm_main_vector, cbm_main; /* MAIN, before and after its vector */
BasicRoutine cbm_typed_line_read;       /* X and Y point before the line */
BasicRoutine cbm_typed_line_started;    /* with its first character in A */
BasicRoutine cbm_obey_typed_line;       /* the same, if it is not empty */
BasicRoutine cbm_edit_line;             /* MAIN1 */
BasicRoutine cbm_store_line;            /* it is tokenised, and Y is its size */
BasicRoutine cbm_restart_editing;       /* clears, links, and waits for a line */
BasicRoutine cbm_read_line;             /* INLIN */
BasicRoutine cbm_crunch_vector;         /* CRUNCH */
BasicAction cbm_crunch;
/* Ends the tokens in the buffer, and leaves the cursor and Y as CRUNCH does. */
void cbm_finish_tokens(Basic *basic, size_t size);

/* listing.c */

BasicAction cbm_install_listing;
BasicRoutine cbm_list_statement;
BasicRoutine cbm_list_range;          /* from ZP_FOUND up to the number in ZP_INTEGER, 0 for all */
BasicRoutine cbm_list_line;           /* ZP_FOUND */
BasicRoutine cbm_list_keyword_end;    /* prints A without bit 7; the offset is in ZP_TARGET */
BasicRoutine cbm_list_character;      /* PLOOP: prints A; the offset is in Y */
BasicRoutine cbm_list_next_character; /* the one after offset Y */
BasicRoutine cbm_list_vector, cbm_list_token; /* QPLOP, before and after its vector */

/* frames.c */

/* GETSTK: fails unless there is room for so many words. */
void cbm_check_stack(Basic *basic, unsigned words);
/* FNDFOR: passes over loops from the stack pointer `at`, up to the one whose counter is ZP_TARGET
 * (any, if its high byte is 0). False at the first frame that is no loop. */
bool cbm_seek_loop(Basic *basic, uint8_t *at);
BasicRoutine cbm_assign_counter;
BasicAction cbm_make_room_for_loop, cbm_drop_loop, cbm_push_call;
void cbm_push_loop(Basic *basic, Number limit, Number step);
bool cbm_find_loop(Basic *basic, bool named, BasicLoop *loop);
bool cbm_pop_call(Basic *basic);

/* operands.c */

BasicAction cbm_install_operands;
BasicRoutine cbm_operand;         /* for the engine, with the cursor on its first character */
BasicRoutine cbm_operand_vector;  /* EVAL: the cursor is before it */
BasicRoutine cbm_next_operand;    /* the same past its vector */
BasicRoutine cbm_operand_started; /* with its first character in A */
BasicRoutine cbm_bracket;         /* PARCHK */
BasicRoutine cbm_variable_value;  /* ISVAR */
BasicAction cbm_take_number;      /* FIN */
/* Puts the KERNAL's time, as RDTIM returns it, into the accumulator's mantissa; and makes that
 * the six digits of TI$. */
BasicAction cbm_clock_to_mantissa, cbm_mantissa_to_time_text;
/* These convert the accumulator, and leave the integer in its mantissa. */
int16_t cbm_to_integer(Basic *basic);       /* AYINT */
uint16_t cbm_to_index(Basic *basic);        /* POSINT */
uint8_t cbm_to_byte(Basic *basic);          /* CONINT */
uint16_t cbm_to_address(Basic *basic);      /* GETADR */
BasicRoutine cbm_evaluate_byte;             /* GETBYT: into X */
BasicRoutine cbm_evaluate_comma_byte;       /* COMBYT */
BasicRoutine cbm_evaluate_address_and_byte; /* GETNUM: into ZP_INTEGER and X */
BasicRoutine cbm_evaluate_subscript;        /* INTIDX: the cursor is before it */

/* functions.c */

BasicAction cbm_install_functions;
BasicRoutine cbm_function;      /* ISFUN: the cursor is on its token */
BasicRoutine cbm_user_function; /* FNDOER */
BasicRoutine cbm_def_statement;
BasicRoutine cbm_peek, cbm_pos;
BasicAction cbm_fre;

/* variables.c */

BasicAction cbm_install_variables;
/* PTRGET: finds or creates the variable at the cursor. Its value's address is left in ZP_VARIABLE
 * and in A and Y, and its type in the accumulator and ZP_IS_INTEGER. */
BasicRoutine cbm_find_variable;
/* The same, but a simple variable that does not exist is ROM_ZERO, and no array is dimensioned. */
BasicRoutine cbm_look_up_variable;
BasicRoutine cbm_find_or_dimension; /* as ZP_DIMENSIONING says */
/* For a variable that may be no array; `mark` is added to its name. */
uint16_t cbm_take_simple_variable(Basic *basic, uint16_t mark);
/* ORDVAR: for the name in ZP_NAME. */
uint16_t cbm_find_named_variable(Basic *basic, bool create);
void cbm_return_variable(Basic *basic, uint16_t address);
BasicRoutine cbm_let_statement;
/* Assign the accumulator to ZP_TARGET, and return. */
BasicRoutine cbm_assign_float, cbm_assign_integer, cbm_assign_string;
enum {
    CBM_NAME_TI = 'T' | 'I' << 8,
    CBM_NAME_TI_STRING = CBM_NAME_TI | NAME_SECOND_MARK,
    CBM_NAME_ST = 'S' | 'T' << 8,
};

/* arrays.c */

BasicAction cbm_install_arrays;
BasicRoutine cbm_read_subscripts; /* ISARY */
BasicRoutine cbm_find_element;    /* ZP_COUNT subscripts are on the stack */
BasicRoutine cbm_dim_statement;

/* heap.c */

BasicString cbm_look_at_string(Basic *basic, uint16_t descriptor);
BasicString cbm_release_string(Basic *basic, uint16_t descriptor); /* FRETMP */
bool cbm_release_descriptor(Basic *basic, uint16_t descriptor);    /* FRETMS */
BasicString cbm_allocate_string(Basic *basic, uint8_t length);     /* GETSPA */
void cbm_deliver_string(Basic *basic, BasicString string);         /* PUTNEW */
void cbm_set_descriptor(Basic *basic, uint16_t descriptor);
/* The accumulator's first three bytes serve as a descriptor for a string being made. */
void cbm_note_string(Basic *basic, BasicString string);
/* STRLT2: delivers the text up to a zero or either terminator, and returns the address at which to
 * read on: past a closing quote, but not past anything else. */
uint16_t cbm_deliver_text(Basic *basic, uint16_t address, uint8_t end, uint8_t other_end);
/* STRTXT: the cursor is on the opening quote. */
BasicAction cbm_take_quoted_text;
BasicAction cbm_collect_garbage; /* GARBAG */
/* REASON: fails unless arrays may grow up to `end`. */
void cbm_require_memory(Basic *basic, unsigned end);

/* printing.c */

BasicAction cbm_install_printing;
BasicRoutine cbm_print_a; /* OUTDO */
void cbm_print_character(Basic *basic, uint8_t character, unsigned resume);
BasicRoutine cbm_print_line_end;   /* CRDO */
BasicRoutine cbm_print_gap;        /* OUTSPC: a cursor right, or a space into a file */
BasicRoutine cbm_print_string;     /* STRPRT: the accumulator */
BasicRoutine cbm_print_text_at_ay; /* STROUT */
BasicRoutine cbm_print_characters; /* as many as A says, from ZP_POINTER */
void cbm_print_text(Basic *basic, uint16_t address, unsigned resume);
void cbm_print_integer(Basic *basic, uint16_t integer); /* LINPRT; returns */
BasicRoutine cbm_print_in_line;                         /* INPRT */
BasicRoutine cbm_print_statement, cbm_print_file_statement, cbm_cmd_statement;

/* input.c */

BasicAction cbm_install_input;
BasicRoutine cbm_get_statement, cbm_input_statement, cbm_input_file_statement, cbm_read_statement;
BasicRoutine cbm_ask; /* QINLIN */

/* files.c */

BasicAction cbm_install_files;
/* Calls the KERNAL, raises its error if it has one, and returns. */
void cbm_call_kernal(Basic *basic, uint16_t address);
BasicRoutine cbm_raise_kernal_error; /* the number is in A */
BasicRoutine cbm_close_channel;      /* back to keyboard and screen */
BasicRoutine cbm_set_file_name;      /* from the accumulator */
BasicRoutine cbm_read_file_name, cbm_read_load_parameters, cbm_read_open_parameters;
BasicRoutine cbm_open_statement, cbm_close_statement;
BasicRoutine cbm_load_statement, cbm_verify_statement, cbm_save_statement;

/* system.c */

BasicAction cbm_install_system;
BasicRoutine cbm_sys_statement, cbm_sys_returned, cbm_poke_statement, cbm_wait_statement;
BasicRoutine cbm_poll_memory; /* WAIT's loop */
BasicRoutine cbm_cold_start, cbm_warm_start, cbm_set_up_memory, cbm_print_banner;
BasicRoutine cbm_start_with_vectors; /* a cold start that leaves the vectors as they are */
BasicRoutine cbm_finish_cold_start;
BasicAction cbm_reset_vectors;

#endif
