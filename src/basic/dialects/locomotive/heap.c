/* Strings. A descriptor is a length and an address. The heap grows down from HIMEM, and each string
 * in it has its length in a word in front. Constants stay in the program's text. A string that an
 * expression has made has its descriptor among the temporaries. */
#include "basic/dialects/locomotive/core.h"

enum { HEADER_SIZE = 2, TEMPORARIES = 10, MARKS_A_WORD = 64 };

BasicString loco_look_at_string(Basic *basic, uint16_t handle) {
    return (BasicString){basic_read16(basic, handle + 1U), basic_read(basic, handle)};
}

void loco_write_descriptor(Basic *basic, uint16_t at, BasicString string) {
    basic_write(basic, at, string.length);
    basic_write16(basic, at + 1U, string.address);
}

static bool is_in_heap(Basic *basic, BasicString string) {
    return string.length > 0 && string.address > loco_get16(basic, CELL_FREE_END) &&
           string.address <= loco_get16(basic, CELL_STRINGS_END);
}

static bool is_in_program(Basic *basic, BasicString string) {
    return string.address > loco_get16(basic, CELL_PROGRAM_START) &&
           string.address < loco_get16(basic, CELL_PROGRAM_END);
}

/* Temporaries. */

void loco_reset_temporaries(Basic *basic) {
    loco_set16(basic, CELL_TEMPORARIES_TOP, loco_cell(basic, CELL_TEMPORARIES));
}

void loco_deliver_string(Basic *basic, BasicString string) {
    uint16_t top = loco_get16(basic, CELL_TEMPORARIES_TOP);
    if (top >= loco_cell(basic, CELL_TEMPORARIES) + TEMPORARIES * LOCO_DESCRIPTOR_SIZE) {
        basic_fail(basic, LOCO_STRING_EXPRESSION_TOO_COMPLEX);
    }
    loco_write_descriptor(basic, top, string);
    loco_set16(basic, CELL_TEMPORARIES_TOP, top + LOCO_DESCRIPTOR_SIZE);
    basic->value.type = BASIC_STRING;
    basic->value.string = top;
    loco_spend(basic, 60);
}

static bool drop_temporary(Basic *basic, uint16_t handle) {
    if (handle + LOCO_DESCRIPTOR_SIZE != loco_get16(basic, CELL_TEMPORARIES_TOP)) {
        return false;
    }
    loco_set16(basic, CELL_TEMPORARIES_TOP, handle);
    return true;
}

BasicString loco_release_string(Basic *basic, uint16_t handle) {
    BasicString string = loco_look_at_string(basic, handle);
    unsigned free_end = loco_get16(basic, CELL_FREE_END);
    if (drop_temporary(basic, handle) && string.length > 0 &&
        string.address == free_end + 1 + HEADER_SIZE) {
        loco_set16(basic, CELL_FREE_END, free_end + HEADER_SIZE + string.length);
    }
    loco_spend(basic, 80);
    return string;
}

/* Every descriptor. */

typedef void Visitor(Basic *basic, uint16_t descriptor, void *context);

static bool holds_strings(Basic *basic, uint16_t body) {
    return basic_read(basic, body - 1U) == loco_kind_of(LOCO_STRING);
}

static void visit_variables(Basic *basic, Visitor *visit, void *context) {
    unsigned end = loco_get16(basic, CELL_ARRAYS);
    for (unsigned entry = loco_get16(basic, CELL_VARIABLES); entry < end;) {
        uint16_t value = loco_skip_head(basic, (uint16_t)entry);
        uint8_t kind = basic_read(basic, value - 1U);
        if (holds_strings(basic, value)) {
            visit(basic, value, context);
        }
        entry += (uint16_t)(value - entry) + (kind & LOCO_FUNCTION_KIND ? 2U : kind + 1U);
        loco_spend(basic, 45);
    }
}

static void visit_arrays(Basic *basic, Visitor *visit, void *context) {
    unsigned end = loco_get16(basic, CELL_ARRAYS_END);
    for (unsigned entry = loco_get16(basic, CELL_ARRAYS); entry < end;) {
        uint16_t body = loco_skip_head(basic, (uint16_t)entry);
        unsigned shape = entry + (uint16_t)(body - entry) + 2;
        entry = shape + basic_read16(basic, body);
        unsigned at = shape + 1 + 2U * basic_read(basic, shape);
        for (; holds_strings(basic, body) && at < MIN(entry, end); at += LOCO_DESCRIPTOR_SIZE) {
            visit(basic, (uint16_t)at, context);
            loco_spend(basic, 25);
        }
    }
}

static void visit_descriptors(Basic *basic, Visitor *visit, void *context) {
    unsigned at = loco_cell(basic, CELL_TEMPORARIES);
    unsigned top = loco_get16(basic, CELL_TEMPORARIES_TOP);
    for (unsigned i = 0; i < TEMPORARIES && at < top; i++, at += LOCO_DESCRIPTOR_SIZE) {
        visit(basic, (uint16_t)at, context);
    }
    uint16_t entry = loco_get16(basic, CELL_LAST_PARAMETER);
    for (unsigned count = 0; count < LOCO_STACK_SIZE && entry != 0; count++) {
        uint16_t value = loco_skip_head(basic, entry);
        if (holds_strings(basic, value)) {
            visit(basic, value, context);
        }
        entry = basic_read16(basic, entry);
    }
    visit_variables(basic, visit, context);
    visit_arrays(basic, visit, context);
    loco_spend(basic, 1900);
}

/* The collector marks the bytes in use and closes the gaps, which keeps the strings in their order.
 * So it needs no faith in the headers, and bears descriptors that a program has bent. */

typedef struct Marks {
    uint64_t used[LOCO_MEMORY_SIZE / MARKS_A_WORD];
    uint16_t new_start[LOCO_MEMORY_SIZE / MARKS_A_WORD]; /* of the first byte in use of each word */
} Marks;

static void mark(Basic *basic, uint16_t descriptor, void *context) {
    Marks *marks = context;
    BasicString string = loco_look_at_string(basic, descriptor);
    if (!is_in_heap(basic, string)) {
        return;
    }
    for (unsigned i = 0; i < string.length + (unsigned)HEADER_SIZE; i++) {
        uint16_t at = (uint16_t)(string.address - HEADER_SIZE + i);
        marks->used[at / MARKS_A_WORD] |= UINT64_C(1) << at % MARKS_A_WORD;
    }
    loco_spend(basic, 170 + 12U * string.length);
}

static void follow_move(Basic *basic, uint16_t descriptor, void *context) {
    const Marks *marks = context;
    BasicString string = loco_look_at_string(basic, descriptor);
    if (is_in_heap(basic, string)) {
        unsigned word = string.address / MARKS_A_WORD;
        uint64_t below = marks->used[word] & ((UINT64_C(1) << string.address % MARKS_A_WORD) - 1);
        basic_write16(basic, descriptor + 1U,
                      marks->new_start[word] + (unsigned)__builtin_popcountll(below));
    }
}

void loco_collect_garbage(Basic *basic) {
    Marks marks = {0};
    visit_descriptors(basic, mark, &marks);
    unsigned free_end = loco_get16(basic, CELL_FREE_END);
    unsigned to = loco_get16(basic, CELL_STRINGS_END);
    for (unsigned from = to; from > free_end; from--) {
        if (marks.used[from / MARKS_A_WORD] >> from % MARKS_A_WORD & 1) {
            marks.new_start[from / MARKS_A_WORD] = (uint16_t)to;
            basic_write(basic, to--, basic_read(basic, from));
        }
    }
    uint32_t cycles = basic->work.cycles; /* the original passes over the descriptors once */
    visit_descriptors(basic, follow_move, &marks);
    basic->work.cycles = cycles;
    loco_set16(basic, CELL_FREE_END, to);
}

/* Room. */

uint16_t loco_free_size(Basic *basic) {
    int size = loco_get16(basic, CELL_FREE_END) - loco_get16(basic, CELL_ARRAYS_END);
    return (uint16_t)MAX(size, 0);
}

static bool find_room(Basic *basic, unsigned size, LocoError error) {
    if (loco_free_size(basic) < size && !basic_failed(basic)) {
        loco_collect_garbage(basic);
    }
    if (loco_free_size(basic) < size) {
        basic_fail(basic, (uint8_t)error);
    }
    return !basic_failed(basic);
}

bool loco_ensure_room(Basic *basic, unsigned size) {
    return find_room(basic, size, LOCO_MEMORY_FULL);
}

BasicString loco_allocate_string(Basic *basic, uint8_t length) {
    if (length == 0 || !find_room(basic, length + (unsigned)HEADER_SIZE, LOCO_STRING_SPACE_FULL)) {
        return (BasicString){0};
    }
    uint16_t free_end = (uint16_t)(loco_get16(basic, CELL_FREE_END) - length - HEADER_SIZE);
    loco_set16(basic, CELL_FREE_END, free_end);
    basic_write16(basic, free_end + 1U, length);
    loco_spend(basic, 80);
    return (BasicString){(uint16_t)(free_end + 1 + HEADER_SIZE), length};
}

static BasicString copy_to_heap(Basic *basic, uint16_t descriptor) {
    BasicString copy = loco_allocate_string(basic, loco_look_at_string(basic, descriptor).length);
    basic_copy_string(basic, copy.address, loco_look_at_string(basic, descriptor));
    return copy;
}

BasicString loco_keep_string(Basic *basic) {
    basic_require(basic, BASIC_STRING);
    uint16_t handle = basic->value.string;
    BasicString string = loco_look_at_string(basic, handle);
    bool is_temporary = handle + LOCO_DESCRIPTOR_SIZE == loco_get16(basic, CELL_TEMPORARIES_TOP);
    /* The original takes a single character in the heap's last byte for one outside it. */
    bool is_adopted = is_temporary && is_in_heap(basic, string) &&
                      string.address != loco_get16(basic, CELL_STRINGS_END);
    if (string.length > 0 && !is_in_program(basic, string) && !is_adopted) {
        string = copy_to_heap(basic, handle);
    }
    drop_temporary(basic, handle);
    loco_spend(basic, 170);
    return string;
}

void loco_move_to_heap(Basic *basic, uint16_t descriptor) {
    BasicString string = loco_look_at_string(basic, descriptor);
    if (string.length > 0 && !is_in_heap(basic, string)) {
        loco_write_descriptor(basic, descriptor, copy_to_heap(basic, descriptor));
    }
}

static void detach(Basic *basic, uint16_t descriptor, void *context) {
    (void)context;
    if (!basic_failed(basic) && is_in_program(basic, loco_look_at_string(basic, descriptor))) {
        loco_move_to_heap(basic, descriptor);
    }
}

void loco_detach_strings(Basic *basic) {
    visit_descriptors(basic, detach, NULL);
}

static void follow_himem(Basic *basic, uint16_t descriptor, void *context) {
    const int *distance = context;
    BasicString string = loco_look_at_string(basic, descriptor);
    if (is_in_heap(basic, string)) {
        basic_write16(basic, descriptor + 1U, (uint16_t)(string.address + *distance));
    }
}

void loco_move_himem(Basic *basic, uint16_t himem) {
    loco_collect_garbage(basic);
    uint16_t free_end = loco_get16(basic, CELL_FREE_END);
    uint16_t end = loco_get16(basic, CELL_STRINGS_END);
    int distance = himem - end;
    if (-distance > loco_free_size(basic)) {
        basic_fail(basic, LOCO_MEMORY_FULL);
        return;
    }
    visit_descriptors(basic, follow_himem, &distance);
    basic_move(basic, (uint16_t)(free_end + 1 + distance), (uint16_t)(free_end + 1),
               (uint16_t)(end - free_end));
    loco_set16(basic, CELL_FREE_END, (uint16_t)(free_end + distance));
    loco_set16(basic, CELL_STRINGS_END, himem);
    loco_set16(basic, CELL_HIMEM, himem);
}
