/* Locomotive BASIC 1.1 on the engine: what its parts share. Read basic/engine.h first.
 *
 * A statement starts with the cursor behind its keyword, and ends with basic_return or with
 * anything that returns for it, such as loco_jump_to_entry. The interpreter then checks that the
 * cursor is at the statement's end. A function does the same, with its result in the accumulator.
 * The cursor and the accumulator outlast any call; other locals wait on the stack. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_LOCOMOTIVE_H
#define BASIC_DIALECTS_LOCOMOTIVE_LOCOMOTIVE_H

/* On a CPC every page has a read pointer, which cpc_map_memory sees to. BASIC's reads and its
 * system block rely on that, so nothing may unmap a page while this ROM is on. */
#define BASIC_READS_ONLY_PLAIN_MEMORY

#include "basic/dialects/locomotive/memory_map.h"
#include "basic/dialects/locomotive/steps.h"
#include "basic/expression.h"
#include "basic/numbers/locomotive_float.h"
#include "basic/strings.h"
#include "basic/text/locomotive_tokens.h"
#include "firmware/cpc/entries.h"
#include "guest/guest_z80.h"

/* A form is a statement, a function or a part of one: a list of arguments, and the routine that
 * runs once they have been read. The list has a character for each thing that it takes:
 *
 *   i  an integer            u  an address, from -32768 to 65535    p  from 0 to 32767
 *   b  from 0 to 255         n  from 1 to 255                       16 from 0 to 15, and so on
 *   s  a string's handle     l  a line number
 *   v  any value, or  r  a real; it stays in the accumulator, so it has to be the last
 *   #  "#stream" and then a comma or the statement's end; 0 and not given if there is no "#"
 *   ?  the next argument may be left out in front of its comma
 *   [  a comma; if there is none, the list goes on behind the next "]", or ends
 *   {  like "[", but takes nothing, and asks whether the statement goes on
 *   .  the statement's end
 *   , ( ) and any other byte stand for themselves
 *
 * So LOCATE has "#n,n", PLOT has "i,i[?16[4" and LEFT$ has "(s,b)". Each argument has its number,
 * from 0, whether given or not. A value outside its range is an "Improper argument". */
typedef struct LocoForm {
    unsigned key;          /* a LocoToken, a LocoFunction, or one from LOCO_FIRST_..._FORM */
    const char *arguments; /* NULL if the routine reads them itself */
    BasicRoutine *routine;
    unsigned data; /* for a routine that serves several forms */
} LocoForm;

/* Like the steps' numbers, the keys are part of the state format. */
enum { LOCO_FIRST_CORE_FORM = 0x100, LOCO_FIRST_IO_FORM = 0x120, LOCO_MAX_FORMS = 0x180 };
enum { LOCO_MAX_ARGUMENTS = 12, LOCO_CYCLES_PER_MICROSECOND = 4 };

/* The maths routines that BASIC calls if a program has patched their vectors. */
typedef enum LocoMaths {
    LOCO_SQR,
    LOCO_EXP,
    LOCO_LOG,
    LOCO_LOG10,
    LOCO_SIN,
    LOCO_COS,
    LOCO_TAN,
    LOCO_ATN,
    LOCO_ADD,
    LOCO_SUBTRACT,
    LOCO_MULTIPLY,
    LOCO_DIVIDE,
    LOCO_POWER,
    LOCO_MATHS_COUNT,
} LocoMaths;

typedef struct LocoVector {
    uint16_t vector;
    uint32_t unpatched; /* its three bytes, the first lowest */
} LocoVector;

/* Where the original has the routines that machine code jumps to, or that a host watches. */
typedef struct LocoPlaces {
    uint16_t ready, unhandled_error, break_message;
    uint16_t raise_error; /* with its number in A, or on the 464 in E */
    uint16_t run;         /* with HL on the text behind the keyword */
    /* 0 where the model has none. */
    uint16_t run_from;    /* the position in DE */
    uint16_t take_line;   /* the text at HL, as if it had been typed */
    uint16_t take_memory; /* from DE to HL; returns with carry if that is too little */
} LocoPlaces;

/* What the machine's firmware gives BASIC. */
typedef struct LocoLayout {
    bool is_464;
    uint16_t entries[OS_ENTRY_COUNT]; /* where to call each with BASIC's ROM on */
    uint16_t private_steps;
    uint16_t start;
    LocoPlaces places;
    uint16_t random_seed, degrees, pending_events; /* the firmware's variables */
    uint16_t far_call; /* RST 3 to CELL_FAR_ADDRESS; a step follows its three bytes */
    LocoVector maths[LOCO_MATHS_COUNT];
} LocoLayout;

typedef struct LocoBasic {
    Basic engine;
    LocoLayout layout;
    uint16_t cells[LOCO_CELL_COUNT];
    const LocoForm *forms[LOCO_MAX_FORMS];

    /* Valid during a run: the block of RAM with the system variables. Writes go over the bus while
     * the picture comes from there. */
    const uint8_t *system_block;
    uint8_t *writable_system_block;

    /* Valid in a form's routine. */
    unsigned form_data;
    unsigned given; /* a bit for each argument */
    uint16_t arguments[LOCO_MAX_ARGUMENTS];
} LocoBasic;

void loco_basic_init(LocoBasic *loco, Guest *guest, const LocoLayout *layout, bool turbo);

static inline LocoBasic *loco_of(Basic *basic) {
    return (LocoBasic *)basic;
}

static inline Z80 *loco_cpu(const Basic *basic) {
    return guest_z80_cpu(basic->guest);
}

static inline bool loco_carry(const Basic *basic) {
    return (loco_cpu(basic)->f & Z80_CARRY) != 0;
}

static inline bool loco_zero(const Basic *basic) {
    return (loco_cpu(basic)->f & Z80_ZERO) != 0;
}

/* Charges the original's time. */
static inline void loco_spend(Basic *basic, uint32_t microseconds) {
    basic_spend(basic, microseconds * LOCO_CYCLES_PER_MICROSECOND);
}

/* System variables. */

static inline uint16_t loco_cell(Basic *basic, LocoCell cell) {
    return loco_of(basic)->cells[cell];
}

static inline uint8_t loco_get(Basic *basic, LocoCell cell) {
    return loco_of(basic)->system_block[loco_cell(basic, cell) - LOCO_SYSTEM_BLOCK];
}

static inline uint16_t loco_get16(Basic *basic, LocoCell cell) {
    return read_le16(&loco_of(basic)->system_block[loco_cell(basic, cell) - LOCO_SYSTEM_BLOCK]);
}

static inline void loco_set(Basic *basic, LocoCell cell, unsigned value) {
    basic_write(basic, loco_cell(basic, cell), value);
}

void loco_set16_slowly(Basic *basic, LocoCell cell, unsigned value);

static inline void loco_set16(Basic *basic, LocoCell cell, unsigned value) {
    uint8_t *block = loco_of(basic)->writable_system_block;
    if (LIKELY(block && !basic_failed(basic))) {
        write_le16(&block[loco_cell(basic, cell) - LOCO_SYSTEM_BLOCK], (uint16_t)value);
    } else {
        loco_set16_slowly(basic, cell, value);
    }
}

/* The cursor. Use these in place of the engine's test for a statement's end. */

static inline bool loco_at_end(Basic *basic) {
    return basic_current(basic) <= LOCO_TOKEN_COLON;
}

static inline void loco_expect_end(Basic *basic) {
    if (!loco_at_end(basic)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
}

/* Forms (forms.c). The rows have to be static. */

void loco_install_forms(Basic *basic, const LocoForm *forms, size_t count);
/* Reads the form's arguments and runs its routine, which finds the stack as it is now. */
void loco_begin_form(Basic *basic, unsigned key);

/* 0 if it was not given. */
static inline uint16_t loco_argument(Basic *basic, unsigned number) {
    return loco_of(basic)->arguments[number];
}

static inline bool loco_given(Basic *basic, unsigned number) {
    return (loco_of(basic)->given >> number & 1) != 0;
}

static inline uint16_t loco_argument_or(Basic *basic, unsigned number, uint16_t otherwise) {
    return loco_given(basic, number) ? loco_argument(basic, number) : otherwise;
}

static inline unsigned loco_form_data(Basic *basic) {
    return loco_of(basic)->form_data;
}

/* The firmware (calls.c). Arguments and results are in loco_cpu's registers. */

static inline void loco_jump_to_entry(Basic *basic, OsEntry entry) {
    basic_jump(basic, loco_of(basic)->layout.entries[entry]);
}

static inline void loco_call_entry(Basic *basic, OsEntry entry, unsigned resume) {
    basic_push_return(basic, resume);
    loco_jump_to_entry(basic, entry);
}

typedef struct LocoCall {
    OsEntry entry;
    uint8_t a;
    uint16_t bc, de, hl;
} LocoCall;

/* Has the next return make this call first. So calls are made in the reverse order of pushing.
 * Each takes 10 bytes of the Z80's stack. */
void loco_push_call(Basic *basic, LocoCall call);
/* Writes a short text on the output stream, and returns. It waits on the Z80's stack. */
void loco_write_text(Basic *basic, const char *text);

/* The accumulator (values.c), which basic_evaluate fills. */

static inline void loco_set_integer(Basic *basic, int integer) {
    basic->value.type = BASIC_INTEGER;
    basic->value.integer = (int16_t)integer;
}

/* From 0 to 65535; a real if need be. */
void loco_set_unsigned(Basic *basic, unsigned value);
void loco_set_numeric(Basic *basic, LocomotiveNumber number);
/* These fail with "Type mismatch", "Overflow" or "Improper argument". */
LocomotiveNumber loco_numeric(Basic *basic);
Number loco_real(Basic *basic);
int16_t loco_integer(Basic *basic);
uint16_t loco_address(Basic *basic);
uint16_t loco_integer_in(Basic *basic, int lowest, int highest);

/* Strings (heap.c); see also basic/strings.h. A handle is the address of a descriptor. Each that
 * an expression gives has to be released or assigned once, the latest first. */

BasicString loco_look_at_string(Basic *basic, uint16_t handle);
BasicString loco_release_string(Basic *basic, uint16_t handle);
BasicString loco_allocate_string(Basic *basic, uint8_t length);
void loco_deliver_string(Basic *basic, BasicString string);
void loco_collect_garbage(Basic *basic);
/* Between the arrays and the strings, without collecting. */
uint16_t loco_free_size(Basic *basic);
/* Collects if need be. Fails with "Memory full". */
bool loco_ensure_room(Basic *basic, unsigned size);
/* Moves the strings along. Fails with "Memory full". */
void loco_move_himem(Basic *basic, uint16_t himem);
/* Copies the variables' strings that lie in the program to the heap, before the program changes. */
void loco_detach_strings(Basic *basic);

/* Variables (variables.c). */

typedef struct LocoVariable {
    uint16_t address; /* of its value; valid until another variable is made */
    LocoType type;
} LocoVariable;

/* Takes the variable or array element at the cursor, which it makes if need be, and goes to the
 * step with it on the stack. */
void loco_take_variable(Basic *basic, unsigned resume);
void loco_push_variable(Basic *basic, LocoVariable variable);
LocoVariable loco_pop_variable(Basic *basic);
/* Uses up the accumulator. */
void loco_assign(Basic *basic, LocoVariable variable);
/* Passes over the name at the cursor without making a variable, and not over subscripts. */
LocoType loco_skip_variable_name(Basic *basic);
/* Reads the item of DATA or INPUT at `*at` into the accumulator, and moves on to the first byte
 * behind it that is no blank. False if a number is wanted and there is none. */
bool loco_read_item(Basic *basic, uint16_t *at, bool as_string);

/* The program (program.c). A line's address is that of its length, which is 0 behind the last. */

static inline uint16_t loco_first_line(Basic *basic) {
    return (uint16_t)(loco_get16(basic, CELL_PROGRAM_START) + 1);
}

static inline uint16_t loco_number_of_line(Basic *basic, uint16_t line) {
    return basic_read16(basic, line + LOCO_LINE_NUMBER_OFFSET);
}

/* The first line whose number is at least this; true if it is this. */
bool loco_find_line(Basic *basic, unsigned number, uint16_t *address);
/* Fails with "Line does not exist". */
uint16_t loco_require_line(Basic *basic, unsigned number);
/* The line behind this one; 0 if this is the end, or if its length leads out of memory. */
uint16_t loco_next_line(Basic *basic, uint16_t address);
/* The address behind the token at `at` and all that belongs to it. */
uint16_t loco_skip_token(Basic *basic, uint16_t at);
/* Takes a line number, or the line address that has replaced it. */
uint16_t loco_take_line(Basic *basic);
/* Turns line addresses back into numbers, and forgets the variables' offsets in the text. */
void loco_forget_addresses(Basic *basic);
/* Replaces the bytes from `address` on by a gap of another size. Variables are kept. It first does
 * loco_forget_addresses and loco_detach_strings. Fails with "Memory full". */
void loco_resize_program(Basic *basic, uint16_t address, uint16_t old_size, uint16_t new_size);
/* Adds or replaces a line; `tokens` has its closing zero. With nothing else, it deletes the line.
 */
void loco_store_line(Basic *basic, uint16_t number, ab_bytes tokens);
/* Takes the input buffer as a program line, and says whether it has a number. */
bool loco_store_typed_line(Basic *basic);

/* Starting afresh (resets.c). */

/* Forgets what is on the Z80's stack. */
BasicAction loco_unwind;
/* Leaves no program and no variables. */
void loco_erase_program(Basic *basic);
/* Also after CELL_PROGRAM_END has been set for a loaded program. Resets DEFINT and DEFSTR. */
void loco_clear_variables(Basic *basic);
void loco_forget_functions(Basic *basic);
/* Forgets loops, calls, ON ERROR, CONT, the DATA pointer, events and sounds, as any change of the
 * program does. Returns. */
BasicRoutine loco_reset_control;
/* That and loco_clear_variables, RAD and so on: what RUN does first. Leaves files open. Returns. */
BasicRoutine loco_reset_run;

/* Breaks (events.c). */

/* Looks for ESC, as LIST and the printer's wait do. Pauses, and returns or goes to STEP_BREAK. */
BasicRoutine loco_poll_break;

#endif
