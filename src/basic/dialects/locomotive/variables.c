/* Names, the chains in which they are found, and simple variables.
 *
 * An offset counts from the byte in front of the variables or the arrays. Once a variable has been
 * found, its token in the text keeps the offset of its value, and its type. */
#include "basic/dialects/locomotive/core.h"

enum { LETTER_BITS = 0x1F, LETTERS = 26 };
/* No chain in 64K is longer, unless it is a circle. */
enum { LONGEST_CHAIN = 0x4000 };

static uint8_t name_character(Basic *basic, LocoName name, unsigned index) {
    return basic_read(basic, name.token + LOCO_NAME_IN_TOKEN + index) & LOCO_UPPER_CASE;
}

static unsigned letter_of(Basic *basic, LocoName name) {
    return ((name_character(basic, name, 0) & LETTER_BITS) + LETTERS - 1U) % LETTERS;
}

/* Too long a name counts as one character longer than the limit. */
static inline unsigned name_length(Basic *basic, unsigned address) {
    unsigned length = 1;
    while (basic_read(basic, address++) < LOCO_LAST_CHARACTER && length <= LOCO_MAX_NAME_LENGTH) {
        length++;
    }
    return length;
}

static NEVER_INLINE LocoType take_letter_type(Basic *basic, LocoName name) {
    uint8_t type = basic_read(basic, loco_cell(basic, CELL_LETTER_TYPES) + letter_of(basic, name));
    if (type != LOCO_INTEGER && type != LOCO_STRING) {
        basic_write(basic, name.token, LOCO_TOKEN_VARIABLE);
        return LOCO_REAL;
    }
    basic_write(basic, name.token,
                type == LOCO_INTEGER ? LOCO_TOKEN_INTEGER_VARIABLE : LOCO_TOKEN_STRING_VARIABLE);
    return type;
}

LocoName loco_name_at(Basic *basic, uint16_t token) {
    uint8_t kind = basic_read(basic, token);
    LocoName name = {token, basic_read16(basic, token + 1U), loco_type_of_token(kind)};
    if (name.type == 0) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
        name.type = LOCO_REAL;
    } else if (name.offset == 0 && kind >= LOCO_TOKEN_INTEGER_VARIABLE) {
        name.type = take_letter_type(basic, name);
    }
    return name;
}

LocoName loco_take_name(Basic *basic) {
    basic_current(basic);
    LocoName name = loco_name_at(basic, basic->text);
    unsigned length = name_length(basic, name.token + LOCO_NAME_IN_TOKEN);
    if (UNLIKELY(length > LOCO_MAX_NAME_LENGTH)) {
        basic_fail(basic, LOCO_SYNTAX_ERROR);
    }
    basic->text = (uint16_t)(name.token + LOCO_NAME_IN_TOKEN + length);
    loco_spend(basic, name.offset != 0 ? loco_known_name_time(length) : 340 + 25 * length);
    return name;
}

LocoType loco_skip_variable_name(Basic *basic) {
    return loco_take_name(basic).type;
}

void loco_note_offset(Basic *basic, LocoName name, uint16_t offset) {
    basic_write16(basic, name.token + 1U, offset);
    loco_set(basic, CELL_HAS_OFFSETS, LOCO_FLAG_SET);
}

uint16_t loco_match_entry(Basic *basic, uint16_t entry, LocoName name, uint8_t kind) {
    unsigned at = entry + LOCO_LINK_SIZE;
    loco_spend(basic, 35);
    for (unsigned index = 0; index < LOCO_MAX_NAME_LENGTH; index++) {
        uint8_t character = name_character(basic, name, index);
        if (basic_read(basic, at++) != character) {
            break;
        }
        if (character >= LOCO_LAST_CHARACTER) {
            return basic_read(basic, at) == kind ? (uint16_t)(at + 1) : 0;
        }
    }
    return 0;
}

uint16_t loco_search_chain(Basic *basic, uint16_t chain, uint16_t base, LocoName name,
                           uint8_t kind) {
    uint16_t offset = basic_read16(basic, chain);
    for (unsigned count = 0; offset != 0 && count < LONGEST_CHAIN; count++) {
        uint16_t entry = (uint16_t)(base + offset);
        uint16_t body = loco_match_entry(basic, entry, name, kind);
        if (body != 0) {
            return body;
        }
        offset = basic_read16(basic, entry);
    }
    return 0;
}

unsigned loco_head_size(Basic *basic, LocoName name) {
    return LOCO_LINK_SIZE + name_length(basic, name.token + LOCO_NAME_IN_TOKEN) + 1;
}

uint16_t loco_skip_head(Basic *basic, uint16_t entry) {
    unsigned name = entry + LOCO_LINK_SIZE;
    return (uint16_t)(name + name_length(basic, name) + 1);
}

uint16_t loco_write_entry(Basic *basic, uint16_t entry, LocoName name, uint8_t kind,
                          unsigned size) {
    unsigned length = name_length(basic, name.token + LOCO_NAME_IN_TOKEN);
    unsigned at = entry + LOCO_LINK_SIZE;
    for (unsigned index = 0; index < length; index++) {
        basic_write(basic, at++, name_character(basic, name, index));
    }
    basic_write(basic, at++, kind);
    for (unsigned index = 0; index < size; index++) {
        basic_write(basic, at + index, 0);
    }
    loco_spend(basic, 60 + 6 * size);
    return (uint16_t)at;
}

void loco_link_entry(Basic *basic, uint16_t chain, uint16_t base, uint16_t entry) {
    basic_write16(basic, entry, basic_read16(basic, chain));
    basic_write16(basic, chain, (uint16_t)(entry - base));
}

bool loco_shift_memory(Basic *basic, uint16_t address, int distance) {
    if (distance > 0 && !loco_ensure_room(basic, (unsigned)distance)) {
        return false;
    }
    uint16_t end = loco_get16(basic, CELL_ARRAYS_END);
    uint16_t size = end > address ? (uint16_t)(end - address) : 0;
    basic_move(basic, (uint16_t)(address + distance), address, size);
    loco_set16(basic, CELL_ARRAYS_END, (uint16_t)(end + distance));
    loco_spend(basic, 150 + 6U * size);
    return true;
}

static uint16_t base_of_variables(Basic *basic) {
    return (uint16_t)(loco_get16(basic, CELL_VARIABLES) - 1);
}

static uint16_t chain_of(Basic *basic, LocoName name, uint8_t kind) {
    unsigned number = kind & LOCO_FUNCTION_KIND ? LETTERS : letter_of(basic, name);
    return (uint16_t)(loco_cell(basic, CELL_VARIABLE_CHAINS) + number * LOCO_LINK_SIZE);
}

static NEVER_INLINE uint16_t search(Basic *basic, LocoName name, uint8_t kind) {
    uint16_t parameter = kind & LOCO_FUNCTION_KIND ? 0 : loco_find_parameter(basic, name);
    if (parameter != 0) {
        return parameter;
    }
    uint16_t base = base_of_variables(basic);
    uint16_t value = loco_search_chain(basic, chain_of(basic, name, kind), base, name, kind);
    if (value != 0) {
        loco_note_offset(basic, name, (uint16_t)(value - base));
    }
    return value;
}

static inline uint16_t find(Basic *basic, LocoName name, uint8_t kind) {
    return LIKELY(name.offset != 0) ? (uint16_t)(base_of_variables(basic) + name.offset)
                                    : search(basic, name, kind);
}

static NEVER_INLINE uint16_t add(Basic *basic, LocoName name, uint8_t kind, unsigned size) {
    uint16_t entry = loco_get16(basic, CELL_ARRAYS);
    unsigned total = loco_head_size(basic, name) + size;
    if (!loco_shift_memory(basic, entry, (int)total)) {
        return 0;
    }
    uint16_t base = base_of_variables(basic);
    uint16_t value = loco_write_entry(basic, entry, name, kind, size);
    loco_set16(basic, CELL_ARRAYS, entry + total);
    loco_link_entry(basic, chain_of(basic, name, kind), base, entry);
    loco_note_offset(basic, name, (uint16_t)(value - base));
    return value;
}

uint16_t loco_find_variable(Basic *basic, LocoName name) {
    return find(basic, name, loco_kind_of(name.type));
}

LocoVariable loco_make_variable(Basic *basic, LocoName name) {
    uint8_t kind = loco_kind_of(name.type);
    uint16_t value = find(basic, name, kind);
    return (LocoVariable){value != 0 ? value : add(basic, name, kind, name.type), name.type};
}

uint16_t loco_make_function(Basic *basic, LocoName name) {
    uint8_t kind = LOCO_FUNCTION_KIND | loco_kind_of(name.type);
    uint16_t value = find(basic, name, kind);
    return value != 0 ? value : add(basic, name, kind, sizeof(uint16_t));
}

void loco_push_variable(Basic *basic, LocoVariable variable) {
    basic_push16(basic, variable.address);
    basic_push8(basic, variable.type);
}

LocoVariable loco_pop_variable(Basic *basic) {
    uint8_t type = basic_pop8(basic);
    return (LocoVariable){basic_pop16(basic),
                          type == LOCO_INTEGER || type == LOCO_STRING ? type : LOCO_REAL};
}

void loco_take_variable(Basic *basic, unsigned resume) {
    LocoName name = loco_take_name(basic);
    if (loco_at_subscripts(basic)) {
        basic_push_return(basic, resume);
        loco_take_element(basic, name);
    } else {
        loco_push_variable(basic, loco_make_variable(basic, name));
        basic_goto(basic, resume);
    }
}
