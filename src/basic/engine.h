/* The BASIC engine: a resumable machine that interprets a program where it lies in guest memory.
 *
 * It is made of steps. A step is a C function with an address in the ROM. It does a bounded piece
 * of work and ends by saying what comes next: basic_goto, basic_jump, basic_call or basic_return.
 * What is still to be done waits on the guest's stack, as return addresses of steps with their
 * locals beneath. So machine code can call BASIC, be called by it and unwind it, and the engine
 * adds nothing to a saved state.
 *
 * Steps that lead to one another run in one go. Meanwhile the engine holds the text cursor, the
 * accumulator and the top of the stack, and it writes them back before anything else can look.
 * Where a run ends depends on the program alone, never on how the host divides time.
 *
 * After basic_fail, or an error in `work`, a step may run on to its end: its writes to guest memory
 * and its choice of the next step are ignored, and the first error is raised. */
#ifndef BASIC_ENGINE_H
#define BASIC_ENGINE_H

#include "basic/dialect.h"
#include "guest/guest.h"

/* The engine's steps, which a dialect's follow. A private step's number gives its address, and so
 * is part of the state format. */
enum {
    BASIC_STEP_GUEST, /* stands for any code that is no step */
    BASIC_STEP_DELAY,
    BASIC_STEP_OPERAND,
    BASIC_STEP_OPERAND_READ,
    BASIC_STEP_JOIN,
    BASIC_STEP_CHECK_NUMBER,
    BASIC_STEP_FOR_ASSIGNED,
    BASIC_STEP_FOR_LIMIT_READ,
    BASIC_STEP_FOR_STEP_READ,
    BASIC_STEP_NEXT_COUNTER_READ,
    BASIC_STEP_IF_CONDITION_READ,
    BASIC_STEP_ON_SELECTOR_READ,
    BASIC_FIRST_DIALECT_STEP = 32,
    BASIC_MAX_STEPS = 448,
};

typedef struct BasicStep {
    size_t number;
    BasicRoutine *routine;
    /* It starts a run of its own: earlier time has passed, guest memory is up to date, and the
     * processor is seen at its address. For steps that touch chips or that are watched. */
    bool synchronized;
} BasicStep;

enum { BASIC_STACK_CACHE_SIZE = 128, BASIC_RETURN_SIZE = 2, BASIC_SAVED_NUMBER_SIZE = 7 };
enum { BASIC_MAX_WARNINGS = 8 };

struct Basic {
    Guest *guest;
    Bus *bus;
    const BasicDialect *dialect;
    bool turbo;
    uint16_t first_private_address;
    uint16_t return_offset;
    BasicRoutine *routines[BASIC_MAX_STEPS];
    uint16_t addresses[BASIC_MAX_STEPS];
    bool synchronized[BASIC_MAX_STEPS];

    /* Valid during a run. */
    uint16_t text; /* the cursor */
    BasicValue value;
    NumberWork work; /* also counts the cycles of everything else */
    uint8_t error;
    uint16_t error_text;
    bool operator_has_called; /* see basic_call_for_operator */
    uint8_t warning_count;
    uint8_t warnings[BASIC_MAX_WARNINGS];
    unsigned next;
    uint16_t guest_address; /* if `next` is BASIC_STEP_GUEST */
    size_t stack_top;       /* from here to the end, `stack` lies on top of the guest's */
    uint8_t stack[BASIC_STACK_CACHE_SIZE];
};

/* Setting up. Private steps are those that only BASIC itself goes to; they lie one after another
 * from `first_private_address`. With `turbo`, next to no time is charged. */

void basic_init(Basic *basic, Guest *guest, const BasicDialect *dialect,
                uint16_t first_private_address, bool turbo);
void basic_install_step(Basic *basic, BasicStep step, uint16_t address);
void basic_install_private_steps(Basic *basic, const BasicStep *steps, size_t count);

/* Time and errors. */

static inline void basic_spend(Basic *basic, uint32_t cycles) {
    basic->work.cycles += cycles;
}

static inline bool basic_failed(const Basic *basic) {
    return (basic->error | basic->work.error) != 0;
}

void basic_fail(Basic *basic, uint8_t code);
/* Has an error reported between this step and the next, which then goes on as if nothing had been.
 */
void basic_warn(Basic *basic, uint8_t code);

/* Guest memory. Addresses wrap round. */

/* The byte, with the rest of its page behind it; NULL unless that is plain memory. A dialect whose
 * machines have no other kind says so before it includes this file, which saves the tests. */
static inline const uint8_t *basic_plain_bytes(Basic *basic, uint16_t address) {
    const uint8_t *page = basic->bus->read_pages[address >> 8];
#ifdef BASIC_READS_ONLY_PLAIN_MEMORY
    if (!page) {
        __builtin_unreachable();
    }
#endif
    return LIKELY(page) ? page + (address & 0xFF) : NULL;
}

static inline bool basic_within_page(unsigned address, size_t size) {
    return LIKELY((address & 0xFF) <= BUS_PAGE_SIZE - size);
}

static inline uint8_t basic_read(Basic *basic, unsigned address) {
    const uint8_t *bytes = basic_plain_bytes(basic, (uint16_t)address);
    return LIKELY(bytes) ? *bytes : bus_read(basic->bus, (uint16_t)address);
}

static inline uint16_t basic_read16(Basic *basic, unsigned address) {
    const uint8_t *bytes = basic_plain_bytes(basic, (uint16_t)address);
    if (LIKELY(bytes) && basic_within_page(address, 2)) {
        return read_le16(bytes);
    }
    uint8_t low = basic_read(basic, address);
    return (uint16_t)(low | basic_read(basic, address + 1) << 8);
}

static inline void basic_write(Basic *basic, unsigned address, unsigned value) {
    if (LIKELY(!basic_failed(basic))) {
        bus_write(basic->bus, (uint16_t)address, (uint8_t)value);
    }
}

static inline void basic_write16(Basic *basic, unsigned address, unsigned value) {
    if (LIKELY(!basic_failed(basic))) {
        guest_write16(basic->guest, (uint16_t)address, (uint16_t)value);
    }
}

void basic_read_bytes(Basic *basic, unsigned address, uint8_t *bytes, size_t size);
void basic_write_bytes(Basic *basic, unsigned address, const void *bytes, size_t size);
/* The two ranges may overlap. */
void basic_move(Basic *basic, uint16_t to, uint16_t from, uint16_t size);

/* A number in the format of a variable. Storing gives the value as it was rounded. */
Number basic_load_number(Basic *basic, unsigned address);
Number basic_store_number(Basic *basic, unsigned address, Number value);

/* The stack. A pointer into it is valid until the next of these calls. */

/* Puts what the engine holds on the guest's stack, for code that works on that directly. */
void basic_flush_stack(Basic *basic);
void basic_fetch_stack(Basic *basic, size_t size);

static inline size_t basic_unflushed_size(const Basic *basic) {
    return BASIC_STACK_CACHE_SIZE - basic->stack_top;
}

static inline uint8_t *basic_push(Basic *basic, size_t size) {
    if (UNLIKELY(basic->stack_top < size)) {
        basic_flush_stack(basic);
    }
    basic->stack_top -= size;
    return &basic->stack[basic->stack_top];
}

static inline uint8_t *basic_top(Basic *basic, size_t size) {
    if (UNLIKELY(basic_unflushed_size(basic) < size)) {
        basic_fetch_stack(basic, size);
    }
    return &basic->stack[basic->stack_top];
}

static inline const uint8_t *basic_pop(Basic *basic, size_t size) {
    const uint8_t *bytes = basic_top(basic, size);
    basic->stack_top += size;
    return bytes;
}

static inline void basic_push8(Basic *basic, unsigned value) {
    *basic_push(basic, 1) = (uint8_t)value;
}

static inline void basic_push16(Basic *basic, unsigned value) {
    write_le16(basic_push(basic, 2), (uint16_t)value);
}

static inline uint8_t basic_pop8(Basic *basic) {
    return *basic_pop(basic, 1);
}

static inline uint16_t basic_pop16(Basic *basic) {
    return read_le16(basic_pop(basic, 2));
}

/* A number as it is, unrounded, in BASIC_SAVED_NUMBER_SIZE bytes. */
static inline void basic_save_number(uint8_t *bytes, Number value) {
    write_le32(bytes, value.mantissa);
    bytes[4] = value.extension;
    bytes[5] = value.exponent;
    bytes[6] = value.negative;
}

static inline Number basic_saved_number(const uint8_t *bytes) {
    return (Number){read_le32(bytes), bytes[4], bytes[5], bytes[6] != 0};
}

/* What comes next. */

static inline void basic_goto(Basic *basic, unsigned step) {
    basic->next = step;
}

/* To a step or to any other code. */
static inline void basic_jump(Basic *basic, uint16_t address) {
    unsigned entry = basic->guest->entry_at[address];
    if (LIKELY(entry != 0 && basic->guest->entries[entry - 1].context == basic)) {
        basic->next = basic->guest->entries[entry - 1].index;
    } else {
        basic->next = BASIC_STEP_GUEST;
        basic->guest_address = address;
    }
}

static inline void basic_push_return(Basic *basic, unsigned step) {
    basic_push16(basic, (uint16_t)(basic->addresses[step] - basic->return_offset));
}

static inline void basic_drop_return(Basic *basic) {
    basic_pop(basic, BASIC_RETURN_SIZE);
}

static inline void basic_return(Basic *basic) {
    basic_jump(basic, (uint16_t)(basic_pop16(basic) + basic->return_offset));
}

static inline void basic_call(Basic *basic, BasicRoutine *routine, unsigned resume) {
    basic_push_return(basic, resume);
    routine(basic);
}

static inline void basic_call_address(Basic *basic, uint16_t address, unsigned resume) {
    basic_push_return(basic, resume);
    basic_jump(basic, address);
}

/* The text cursor, which passes over spaces. */

uint8_t basic_skip_spaces(Basic *basic);

static inline uint8_t basic_current(Basic *basic) {
    uint8_t character = basic_read(basic, basic->text);
    return UNLIKELY(character == ' ') ? basic_skip_spaces(basic) : character;
}

/* Returns the new current character. */
static inline uint8_t basic_advance(Basic *basic) {
    basic->text++;
    basic_spend(basic, basic->dialect->costs.character);
    return basic_current(basic);
}

static inline bool basic_ends_statement(uint8_t character) {
    return character == 0 || character == ':';
}

static inline bool basic_at_statement_end(Basic *basic) {
    return basic_ends_statement(basic_current(basic));
}

static inline bool basic_is_digit(uint8_t character) {
    return character >= '0' && character <= '9';
}

static inline bool basic_is_letter(uint8_t character) {
    return character >= 'A' && character <= 'Z';
}

/* Passes over the character if it is the current one, and says so. */
static inline bool basic_accept(Basic *basic, uint8_t character) {
    if (basic_current(basic) != character) {
        return false;
    }
    basic_advance(basic);
    return true;
}

/* The same, or a syntax error. */
static inline void basic_expect(Basic *basic, uint8_t character) {
    basic_spend(basic, basic->dialect->costs.expected_character);
    if (UNLIKELY(!basic_accept(basic, character))) {
        basic_fail(basic, basic->dialect->errors.syntax);
    }
}

/* The accumulator. */

static inline void basic_set_number(Basic *basic, Number number) {
    basic->value.type = BASIC_NUMBER;
    basic->value.number = number;
}

static inline void basic_set_integer(Basic *basic, int32_t integer) {
    if (basic->dialect->has_integers) {
        basic->value.type = BASIC_INTEGER;
        basic->value.integer = (int16_t)integer;
    } else {
        basic_set_number(basic, basic->dialect->numbers->from_integer(integer, &basic->work));
    }
}

static inline void basic_require(Basic *basic, BasicType type) {
    if (UNLIKELY((basic->value.type == BASIC_STRING) != (type == BASIC_STRING))) {
        basic_fail(basic, basic->dialect->errors.type_mismatch);
    }
}

#endif
