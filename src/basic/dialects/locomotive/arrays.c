/* Arrays. Behind an entry's head come the size of the rest, the number of dimensions, their lengths
 * from the last to the first, and the elements. A token's offset leads to that number. */
#include "basic/dialects/locomotive/shortcuts.h"

enum { WORD_SIZE = 2, DEFAULT_LENGTH = 11, MOST_DIMENSIONS = 128, ARRAY_CHAINS = 3 };

/* What the subscripts are read for. Those read so far wait on the stack, under this, the address of
 * the name's token, and their count. */
typedef enum Purpose { FOR_VALUE, FOR_ADDRESS, FOR_DIM } Purpose;

typedef struct Subscripts {
    unsigned count;
    uint16_t values[MOST_DIMENSIONS]; /* the last first */
} Subscripts;

static uint16_t base_of_arrays(Basic *basic) {
    return (uint16_t)(loco_get16(basic, CELL_ARRAYS) - 1);
}

static uint16_t chain_of(Basic *basic, uint8_t kind) {
    unsigned number = kind == loco_kind_of(LOCO_REAL) ? 0 : kind % ARRAY_CHAINS;
    return (uint16_t)(loco_cell(basic, CELL_ARRAY_CHAINS) + number * LOCO_LINK_SIZE);
}

/* The address of the array's size, or 0. */
static uint16_t search(Basic *basic, LocoName name) {
    uint8_t kind = loco_kind_of(name.type);
    return loco_search_chain(basic, chain_of(basic, kind), base_of_arrays(basic), name, kind);
}

/* With no `highest` subscripts, each dimension has the default length. Returns like `search`. */
static uint16_t add(Basic *basic, LocoName name, unsigned count, const uint16_t *highest) {
    uint32_t size = name.type;
    for (unsigned i = 0; i < count && size <= UINT16_MAX; i++) {
        size *= highest ? highest[i] + 1U : DEFAULT_LENGTH;
    }
    if (size > UINT16_MAX) {
        basic_fail(basic, LOCO_SUBSCRIPT_OUT_OF_RANGE);
        return 0;
    }
    size += 1 + count * WORD_SIZE;
    uint16_t entry = loco_get16(basic, CELL_ARRAYS_END);
    if (!loco_shift_memory(basic, entry, (int)(loco_head_size(basic, name) + WORD_SIZE + size))) {
        return 0;
    }
    uint8_t kind = loco_kind_of(name.type);
    uint16_t body = loco_write_entry(basic, entry, name, kind, WORD_SIZE + size);
    basic_write16(basic, body, size);
    basic_write(basic, body + WORD_SIZE, count);
    for (unsigned i = 0; i < count; i++) {
        basic_write16(basic, body + WORD_SIZE + 1U + i * WORD_SIZE,
                      highest ? highest[i] + 1U : DEFAULT_LENGTH);
    }
    loco_link_entry(basic, chain_of(basic, kind), base_of_arrays(basic), entry);
    loco_spend(basic, 300 + 300 * count);
    return body;
}

/* The address of the number of dimensions. */
static inline uint16_t make_array(Basic *basic, LocoName name, unsigned count) {
    if (LIKELY(name.offset != 0)) {
        return (uint16_t)(base_of_arrays(basic) + name.offset);
    }
    uint16_t body = search(basic, name);
    uint16_t shape = (uint16_t)((body != 0 ? body : add(basic, name, count, NULL)) + WORD_SIZE);
    loco_note_offset(basic, name, (uint16_t)(shape - base_of_arrays(basic)));
    return shape;
}

static ALWAYS_INLINE LocoVariable find_element(Basic *basic, LocoName name, unsigned count,
                                               const uint16_t *subscripts) {
    unsigned at = make_array(basic, name, count);
    bool in_range = basic_read(basic, at++) == count;
    unsigned index = 0;
    for (unsigned i = 0; i < count; i++, at += WORD_SIZE) {
        uint16_t length = basic_read16(basic, at);
        in_range &= subscripts[i] < length;
        index = index * length + subscripts[i];
    }
    if (!in_range) {
        basic_fail(basic, LOCO_SUBSCRIPT_OUT_OF_RANGE);
    }
    loco_spend(basic, 100 + 240 * count);
    return (LocoVariable){(uint16_t)(at + index * name.type), name.type};
}

static void read_subscript(Basic *basic, Purpose purpose, uint16_t token, unsigned count) {
    basic_push8(basic, purpose);
    basic_push16(basic, token);
    basic_push8(basic, count);
    basic_advance(basic);
    basic_call(basic, basic_evaluate, STEP_SUBSCRIPT_READ);
}

static void use_subscripts(Basic *basic, Purpose purpose, LocoName name,
                           const Subscripts *subscripts) {
    if (purpose == FOR_DIM) {
        if (search(basic, name) != 0) {
            basic_fail(basic, LOCO_ARRAY_ALREADY_DIMENSIONED);
        } else {
            add(basic, name, subscripts->count, subscripts->values);
        }
        basic_return(basic);
        return;
    }
    LocoVariable element = find_element(basic, name, subscripts->count, subscripts->values);
    basic_return(basic);
    if (purpose == FOR_VALUE) {
        loco_load(basic, element);
    } else {
        loco_push_variable(basic, element);
    }
}

static void take_subscript(Basic *basic) {
    Subscripts subscripts;
    subscripts.count = basic_pop8(basic) % MOST_DIMENSIONS + 1U;
    uint16_t token = basic_pop16(basic);
    Purpose purpose = basic_pop8(basic);
    subscripts.values[0] = loco_integer_in(basic, 0, INT16_MAX);
    if (basic_current(basic) == ',') {
        basic_push16(basic, subscripts.values[0]);
        read_subscript(basic, purpose, token, subscripts.count);
        return;
    }
    if (!basic_accept(basic, ')')) {
        basic_expect(basic, ']');
    }
    for (unsigned i = 1; i < subscripts.count; i++) {
        subscripts.values[i] = basic_pop16(basic);
    }
    use_subscripts(basic, purpose, loco_name_at(basic, token), &subscripts);
}

bool loco_take_element_at_once(Basic *basic, LocoName name, LocoVariable *element) {
    uint16_t bracket = basic->text;
    uint32_t cycles = basic->work.cycles;
    basic_advance(basic);
    if (!loco_evaluate_at_once(basic) || !basic_accept(basic, ')')) {
        basic->text = bracket;
        basic->work.cycles = cycles;
        return false;
    }
    uint16_t subscript = loco_integer_in(basic, 0, INT16_MAX);
    *element = find_element(basic, name, 1, &subscript);
    return true;
}

void loco_read_element(Basic *basic, LocoName name) {
    LocoVariable element;
    if (loco_take_element_at_once(basic, name, &element)) {
        loco_load(basic, element);
        basic_return(basic);
    } else {
        read_subscript(basic, FOR_VALUE, name.token, 0);
    }
}

void loco_take_element(Basic *basic, LocoName name) {
    read_subscript(basic, FOR_ADDRESS, name.token, 0);
}

static void dim_statement(Basic *basic) {
    LocoName name = loco_take_name(basic);
    if (!loco_at_subscripts(basic)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
    basic_push_return(basic, STEP_DIMENSIONED);
    read_subscript(basic, FOR_DIM, name.token, 0);
}

static void dimension_next(Basic *basic) {
    if (basic_accept(basic, ',')) {
        dim_statement(basic);
    } else {
        basic_return(basic);
    }
}

static void link_all(Basic *basic) {
    for (unsigned chain = 0; chain < ARRAY_CHAINS; chain++) {
        basic_write16(basic, loco_cell(basic, CELL_ARRAY_CHAINS) + chain * LOCO_LINK_SIZE, 0);
    }
    unsigned end = loco_get16(basic, CELL_ARRAYS_END);
    for (unsigned entry = loco_get16(basic, CELL_ARRAYS); entry < end;) {
        uint16_t body = loco_skip_head(basic, (uint16_t)entry);
        loco_link_entry(basic, chain_of(basic, basic_read(basic, body - 1U)), base_of_arrays(basic),
                        (uint16_t)entry);
        entry += (uint16_t)(body - entry) + WORD_SIZE + (unsigned)basic_read16(basic, body);
        loco_spend(basic, 120);
    }
}

static void erase_statement(Basic *basic) {
    loco_forget_offsets(basic);
    do {
        LocoName name = loco_take_name(basic);
        uint16_t body = search(basic, name);
        if (body == 0) {
            basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
            return;
        }
        unsigned size = WORD_SIZE + (unsigned)basic_read16(basic, body);
        loco_shift_memory(basic, (uint16_t)(body + size),
                          -(int)(loco_head_size(basic, name) + size));
        link_all(basic);
    } while (!basic_failed(basic) && basic_accept(basic, ','));
    basic_return(basic);
}

void loco_install_arrays(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_DIM, NULL, dim_statement, 0},
        {LOCO_TOKEN_ERASE, NULL, erase_statement, 0},
    };
    static const BasicStep steps[] = {
        {STEP_SUBSCRIPT_READ, take_subscript, false},
        {STEP_DIMENSIONED, dimension_next, false},
    };
    loco_install_forms(basic, forms, COUNT_OF(forms));
    basic_install_private_steps(basic, steps, COUNT_OF(steps));
}
