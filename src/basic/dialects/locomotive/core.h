/* What the files of Locomotive BASIC's core share among themselves. */
#ifndef BASIC_DIALECTS_LOCOMOTIVE_CORE_H
#define BASIC_DIALECTS_LOCOMOTIVE_CORE_H

#include "basic/dialects/locomotive/io.h"

enum {
    FORM_MID_FUNCTION = LOCO_FIRST_CORE_FORM,
    FORM_MID_ASSIGNMENT,
    FORM_RANDOM_WITH_ARGUMENT,
    FORM_ROUND_PLACES,
    FORM_INSTR_STRINGS,
    FORM_INSTR_SECOND_STRING,
    FORM_ON_SELECTOR,
};

enum {
    LOCO_MEMORY_SIZE = 0x10000,
    LOCO_Z80_STACK_TOP = 0xC000,
    LOCO_FLAG_SET = 0xFF,
    LOCO_LAST_CHARACTER = 0x80
};
enum { LOCO_UPPER_CASE = 0xDF }; /* the bits of a character that count in a name */

BasicAction loco_install_prompt, loco_install_interpreter, loco_install_arguments;
BasicAction loco_install_calls, loco_install_resets, loco_install_operands;
BasicAction loco_install_assignments, loco_install_arrays, loco_install_user_functions;
BasicAction loco_install_number_functions, loco_install_string_functions, loco_install_branches;
BasicAction loco_install_loops, loco_install_data, loco_install_errors, loco_install_events;
BasicAction loco_install_breaks, loco_install_rom_entries, loco_install_system,
    loco_install_patched_maths;

/* Values (values.c). */

static inline Number loco_load_real(Basic *basic, uint16_t address) {
    uint8_t bytes[LOCOMOTIVE_FLOAT_SIZE];
    if (basic_within_page(address, sizeof bytes)) {
        return locomotive_float_unpack(basic_plain_bytes(basic, address));
    }
    basic_read_bytes(basic, address, bytes, sizeof bytes);
    return locomotive_float_unpack(bytes);
}

void loco_store_real(Basic *basic, uint16_t address, Number value);
/* Between the accumulator and a value of that type; a string's is its descriptor. */
static inline void loco_load(Basic *basic, LocoVariable variable) {
    if (variable.type == LOCO_REAL) {
        loco_spend(basic, 60);
        basic_set_number(basic, loco_load_real(basic, variable.address));
    } else if (variable.type == LOCO_INTEGER) {
        loco_spend(basic, 42);
        loco_set_integer(basic, (int16_t)basic_read16(basic, variable.address));
    } else {
        loco_spend(basic, 20);
        basic->value.type = BASIC_STRING;
        basic->value.string = variable.address;
    }
}

void loco_store_number(Basic *basic, LocoVariable variable);
/* Gives the accumulator the type. */
void loco_convert(Basic *basic, LocoType type);
Number loco_real_of(Basic *basic, const BasicValue *value);
int16_t loco_integer_of(Basic *basic, const BasicValue *value);
int loco_sign(Basic *basic);
/* A value on the Z80's stack, in one byte more than its size. That byte keeps a tag of 4 bits. */
void loco_push_value(Basic *basic, unsigned tag);
unsigned loco_pop_value(Basic *basic, BasicValue *value);

/* Turns an overflow or a division by zero into a warning, unless there is an ON ERROR GOTO. */
void loco_soften_error(Basic *basic);

static inline void loco_set_result(Basic *basic, Number result) {
    basic_set_number(basic, result);
    if (UNLIKELY(basic->work.error != NUMBER_OK)) {
        loco_soften_error(basic);
    }
}

void loco_set_seed(Basic *basic, uint32_t seed);

/* Maths routines of a program's own (patched_maths.c). */

static inline bool loco_is_patched(Basic *basic, LocoMaths routine) {
    LocoVector maths = loco_of(basic)->layout.maths[routine];
    return (read_le32(basic_plain_bytes(basic, maths.vector)) & 0xFFFFFF) != maths.unpatched;
}

/* Works on the accumulator, and returns. */
void loco_call_patched_function(Basic *basic, LocoMaths function);
/* Ends an operator's application. */
void loco_call_patched_operator(Basic *basic, LocoMaths routine, Number left, Number right);

/* Typed text (prompt.c, data.c). */

#define LOCO_BLANKS " \t\n"

/* Gives BASIC the memory from the address in DE to that in HL. */
BasicAction loco_take_memory;
uint16_t loco_skip_blanks(Basic *basic, uint16_t at);
/* Calls the firmware's editor, which returns with carry clear after ESC. */
void loco_edit_buffer(Basic *basic, unsigned resume);
/* Reads the number that the characters begin with into the accumulator. False if there is none. */
bool loco_parse_number(Basic *basic, BasicString string, size_t *used);

/* Operators (operators.c) and operands (operands.c). */

typedef enum LocoOperator {
    /* The first rows follow the tokens from LOCO_TOKEN_PLUS to LOCO_TOKEN_NOT. */
    LOCO_NOT = LOCO_TOKEN_NOT - LOCO_TOKEN_PLUS,
    LOCO_NEGATION,
    LOCO_NUMBER_COMPARISON,
    LOCO_STRING_COMPARISON,
    LOCO_OPERATOR_COUNT,
} LocoOperator;

extern const BasicOperator loco_operators[LOCO_OPERATOR_COUNT];
const BasicOperator *loco_take_operator(Basic *basic, uint8_t *relations);
/* -1, 0 or 1 as `left` is below, equal to or above the accumulator. */
int loco_compare(Basic *basic, const BasicValue *left);
BasicAction loco_negate;
BasicRoutine loco_operand;
bool loco_plain_operand(Basic *basic);

/* Strings (heap.c). */

enum { LOCO_DESCRIPTOR_SIZE = 3 };

BasicAction loco_reset_temporaries;
void loco_write_descriptor(Basic *basic, uint16_t at, BasicString string);
/* Uses up the accumulator, and gives characters that a variable may keep. */
BasicString loco_keep_string(Basic *basic);
/* Gives the descriptor's characters a place in the heap, unless they are there. */
void loco_move_to_heap(Basic *basic, uint16_t descriptor);

/* Names (variables.c). An entry in a chain is the offset of the next, the name, and a byte of its
 * kind. A variable's value, an array's size or the address of a function's definition follows. */

enum { LOCO_MAX_NAME_LENGTH = 40, LOCO_LINK_SIZE = 2, LOCO_FUNCTION_KIND = 0x40 };
enum {
    LOCO_NAME_IN_TOKEN = 3,
    LOCO_VARIABLE_TIME = 42 /* to read one, beyond its name and value */
};

typedef struct LocoName {
    uint16_t token;  /* its address */
    uint16_t offset; /* that the token has kept, or 0 */
    LocoType type;
} LocoName;

/* 0 for the token of no variable. */
static inline LocoType loco_type_of_token(uint8_t token) {
    static const uint8_t types[UINT8_MAX + 1] = {
        [LOCO_TOKEN_INTEGER_SUFFIX] = LOCO_INTEGER, [LOCO_TOKEN_INTEGER_VARIABLE] = LOCO_INTEGER,
        [LOCO_TOKEN_STRING_SUFFIX] = LOCO_STRING,   [LOCO_TOKEN_STRING_VARIABLE] = LOCO_STRING,
        [LOCO_TOKEN_REAL_SUFFIX] = LOCO_REAL,       [LOCO_TOKEN_VARIABLE] = LOCO_REAL,
    };
    return types[token];
}

static inline bool loco_is_variable_token(uint8_t token) {
    return loco_type_of_token(token) != 0;
}

static inline unsigned loco_known_name_time(unsigned length) {
    return 90 + 8 * length;
}

static inline bool loco_at_subscripts(Basic *basic) {
    uint8_t token = basic_current(basic);
    return token == '(' || token == '[';
}

static inline uint8_t loco_kind_of(LocoType type) {
    return (uint8_t)(type - 1);
}

LocoName loco_take_name(Basic *basic);
/* The name whose token is at this address. */
LocoName loco_name_at(Basic *basic, uint16_t token);
/* Has the token keep the offset. */
void loco_note_offset(Basic *basic, LocoName name, uint16_t offset);
/* The address behind the head of an entry with this name and kind; 0 if it has others. */
uint16_t loco_match_entry(Basic *basic, uint16_t entry, LocoName name, uint8_t kind);
/* The same for the first such entry in the chain, whose offsets count from `base`. */
uint16_t loco_search_chain(Basic *basic, uint16_t chain, uint16_t base, LocoName name,
                           uint8_t kind);
unsigned loco_head_size(Basic *basic, LocoName name);
/* Writes the head and clears `size` bytes behind it, whose address it returns. */
uint16_t loco_write_entry(Basic *basic, uint16_t entry, LocoName name, uint8_t kind, unsigned size);
void loco_link_entry(Basic *basic, uint16_t chain, uint16_t base, uint16_t entry);
/* The address behind the head of any entry. */
uint16_t loco_skip_head(Basic *basic, uint16_t entry);
/* The address of a simple variable's value; 0 if there is none. */
uint16_t loco_find_variable(Basic *basic, LocoName name);
LocoVariable loco_make_variable(Basic *basic, LocoName name);
/* Where the function's entry keeps the address of its definition. */
uint16_t loco_make_function(Basic *basic, LocoName name);
/* Moves everything from `address` up to the end of the arrays, and that end. */
bool loco_shift_memory(Basic *basic, uint16_t address, int distance);

/* Arrays (arrays.c). These start with the cursor on the subscripts. */

/* Reads the element into the accumulator, and returns. */
void loco_read_element(Basic *basic, LocoName name);
/* The element, if its one subscript can be evaluated at once. If not, it has taken nothing. */
bool loco_take_element_at_once(Basic *basic, LocoName name, LocoVariable *element);
/* Returns with the element on the stack. */
void loco_take_element(Basic *basic, LocoName name);

/* Functions of the user's (user_functions.c). */

BasicRoutine loco_call_function;
/* Like loco_find_variable. */
uint16_t loco_find_parameter(Basic *basic, LocoName name);

/* The program (program.c). */

static inline bool loco_in_direct_mode(Basic *basic) {
    return loco_get16(basic, CELL_LINE) == 0;
}

/* Takes a line number, and gives that line's position, which the text then keeps. */
uint16_t loco_take_target(Basic *basic);
BasicAction loco_skip_statement, loco_forget_offsets;
/* Moves on by a token, and gives the next. At the end of memory it fails, and gives a line's end.
 */
uint8_t loco_pass_token(Basic *basic, uint16_t *at);
/* From the end of one line to the position of the next one's first statement, and that line. False
 * at the end of the program. */
static inline bool loco_enter_next_line(Basic *basic, BasicPosition *position) {
    unsigned line = position->text + 1U;
    if (basic_read16(basic, line) == 0 || line + LOCO_LINE_HEADER_SIZE >= LOCO_MEMORY_SIZE) {
        return false;
    }
    position->line = (uint16_t)(line + LOCO_LINE_NUMBER_OFFSET);
    position->text = (uint16_t)(line + LOCO_LINE_HEADER_SIZE - 1);
    return true;
}

/* Tokenises the input buffer from `start` on. Fails with "Line too long". */
bool loco_tokenize_buffer(Basic *basic, size_t start, LocoTokens *tokens);

/* BASIC's stack (frames.c). The last byte of a frame is its size, which tells its kind. */

enum { LOCO_CALL_KIND = 0, LOCO_CALL_RESUME = 1, LOCO_CALL_LINE = 3, LOCO_CALL_FRAME_SIZE = 6 };

typedef enum LocoCallKind { LOCO_GOSUB, LOCO_EVENT_CALL, LOCO_BREAK_CALL } LocoCallKind;

BasicAction loco_reset_stack;
/* Whether so many more bytes would fit. Fails with "Memory full". */
bool loco_check_stack(Basic *basic, unsigned size);
/* Room that an error gives back. */
uint16_t loco_reserve_stack(Basic *basic, unsigned size);
uint16_t loco_push_frame(Basic *basic, unsigned size);
void loco_cut_stack(Basic *basic, unsigned top);

/* `address` has to lie within the stack. */
static inline const uint8_t *loco_stack_bytes(Basic *basic, uint16_t address) {
    return &loco_of(basic)->system_block[address - LOCO_SYSTEM_BLOCK];
}

/* Moves `*top` down to the start of the frame below it, and gives its size; 0 if there is none. */
static inline unsigned loco_frame_below(Basic *basic, uint16_t *top) {
    unsigned used = (uint16_t)(*top - loco_cell(basic, CELL_STACK));
    unsigned size = used <= LOCO_STACK_SIZE ? loco_stack_bytes(basic, *top)[-1] : 0;
    if (size >= used) {
        return 0;
    }
    *top = (uint16_t)(*top - size);
    loco_spend(basic, 30);
    return size;
}

/* `resume` is a position, or for an event the address of its handler. */
void loco_push_call_frame(Basic *basic, LocoCallKind kind, uint16_t resume);

/* The interpreter (interpreter.c), and what breaks into it. */

/* Runs the statement at the cursor, which then returns. */
BasicRoutine loco_dispatch, loco_let_statement, loco_rsx_statement, loco_run_statement;
/* Forgets what the running statement has on both stacks, and its streams. */
BasicAction loco_abandon_statement;
/* With the cursor behind ON ERROR. */
BasicRoutine loco_on_error_statement;
void loco_raise_error(Basic *basic, uint8_t code);
void loco_push_warning(Basic *basic, uint8_t code);
/* Has CONT go on from this position in the current line. */
void loco_note_continuation(Basic *basic, uint16_t position);

/* Events (events.c) and breaks (breaks.c). A handler is the priority that it has interrupted, the
 * position of the interrupted statement, and its own position. */

enum { LOCO_HANDLER_PRIORITY = 0, LOCO_HANDLER_RESUME = 1, LOCO_HANDLER_TARGET = 3 };
enum { LOCO_UPPER_ROM_ON = 0xFD }; /* as the ROM selection of a far address */

BasicRoutine loco_poll_events;
/* Stops all timers and sounds, lets ESC break in, and returns. */
BasicRoutine loco_reset_events;
/* Takes "GOSUB line". */
void loco_take_handler(Basic *basic, unsigned handler);
/* GOSUB to the handler, from the start of the running statement. */
void loco_enter_handler(Basic *basic, LocoCallKind kind, uint16_t handler);
void loco_leave_handler(Basic *basic, LocoCallKind kind, uint16_t handler);
/* Serves the event of ESC, which KL NEXT SYNC has given. */
void loco_serve_break(Basic *basic, uint16_t block, uint8_t priority);
/* Pushes the call that has ESC break in, or not. */
void loco_push_break_switch(Basic *basic, bool allowed);

#endif
