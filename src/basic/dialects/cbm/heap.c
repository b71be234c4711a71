/* Strings. They grow down from the top of memory towards the arrays, each owned by a descriptor in
 * a variable, in an array or among the three temporaries. A string's handle is the address of its
 * descriptor. */
#include "basic/dialects/cbm/routines.h"
#include "basic/strings.h"

#include <stdlib.h>

BasicString cbm_look_at_string(Basic *basic, uint16_t descriptor) {
    uint8_t length = basic_read(basic, descriptor);
    return (BasicString){basic_read16(basic, descriptor + (unsigned)DESCRIPTOR_ADDRESS), length};
}

bool cbm_release_descriptor(Basic *basic, uint16_t descriptor) {
    basic_spend(basic, 20);
    if (descriptor != basic_read16(basic, ZP_LAST_TEMPORARY)) {
        return false;
    }
    basic_write(basic, ZP_NEXT_TEMPORARY, descriptor);
    basic_write(basic, ZP_LAST_TEMPORARY, descriptor - (unsigned)DESCRIPTOR_SIZE);
    basic_spend(basic, 14);
    return true;
}

/* A temporary string at the bottom of the heap gives its room back at once. */
BasicString cbm_release_string(Basic *basic, uint16_t descriptor) {
    BasicString string = cbm_look_at_string(basic, descriptor);
    if (cbm_release_descriptor(basic, descriptor) &&
        string.address == basic_read16(basic, ZP_STRINGS)) {
        basic_write16(basic, ZP_STRINGS, (unsigned)string.address + string.length);
        basic_spend(basic, 25);
    }
    basic_write16(basic, ZP_POINTER, string.address);
    basic_spend(basic, 72);
    return string;
}

static int free_bytes(Basic *basic) {
    int strings = basic_read16(basic, ZP_STRINGS);
    return strings - basic_read16(basic, ZP_ARRAYS_END);
}

static void require_free_bytes(Basic *basic, int size) {
    if (free_bytes(basic) < size) {
        cbm_collect_garbage(basic);
        if (free_bytes(basic) < size) {
            basic_fail(basic, CBM_OUT_OF_MEMORY);
        }
    }
}

void cbm_require_memory(Basic *basic, unsigned end) {
    basic_spend(basic, 20);
    require_free_bytes(basic, (int)end - basic_read16(basic, ZP_ARRAYS_END) + 1);
}

BasicString cbm_allocate_string(Basic *basic, uint8_t length) {
    require_free_bytes(basic, length);
    uint16_t address = (uint16_t)(basic_read16(basic, ZP_STRINGS) - length);
    basic_write16(basic, ZP_STRINGS, address);
    basic_write16(basic, ZP_NEW_STRING, address);
    basic_spend(basic, 80);
    return (BasicString){address, length};
}

void cbm_set_descriptor(Basic *basic, uint16_t descriptor) {
    Number *number = &basic->value.number;
    number->mantissa = (number->mantissa & 0xFFFF0000U) | cbm_swap_bytes(descriptor);
    number->extension = 0;
    basic->value.type = BASIC_STRING;
    basic->value.string = descriptor;
}

void cbm_note_string(Basic *basic, BasicString string) {
    Number *number = &basic->value.number;
    number->exponent = string.length;
    number->mantissa = (uint32_t)cbm_swap_bytes(string.address) << 16 | (number->mantissa & 0xFFFF);
}

void cbm_deliver_string(Basic *basic, BasicString string) {
    unsigned descriptor = basic_read(basic, ZP_NEXT_TEMPORARY);
    if (descriptor == ZP_TEMPORARIES_END) {
        basic_fail(basic, CBM_FORMULA_TOO_COMPLEX);
    }
    basic_write(basic, descriptor, string.length);
    basic_write16(basic, descriptor + DESCRIPTOR_ADDRESS, string.address);
    basic_write(basic, ZP_LAST_TEMPORARY, descriptor);
    basic_write(basic, ZP_NEXT_TEMPORARY, descriptor + DESCRIPTOR_SIZE);
    cbm_note_string(basic, string);
    cbm_set_descriptor(basic, (uint16_t)descriptor);
    basic_spend(basic, 63);
}

/* Text in the zero page or in the input buffer will not last, so it is copied. */
uint16_t cbm_deliver_text(Basic *basic, uint16_t address, uint8_t end, uint8_t other_end) {
    BasicString text = {address, 0};
    uint8_t character = basic_read(basic, address);
    while (character != 0 && character != end && character != other_end &&
           text.length < UINT8_MAX) {
        character = basic_read(basic, (unsigned)address + ++text.length);
    }
    basic_spend(basic, 85 + 20U * text.length);
    if (address >> 8 == 0 || address >> 8 == RAM_BUFFER >> 8) {
        BasicString copy = cbm_allocate_string(basic, text.length);
        basic_copy_string(basic, copy.address, text);
        basic_spend(basic, 60);
        cbm_deliver_string(basic, copy);
    } else {
        cbm_deliver_string(basic, text);
    }
    return (uint16_t)(address + text.length + (character == '"'));
}

void cbm_take_quoted_text(Basic *basic) {
    basic_spend(basic, 35);
    basic->text = cbm_deliver_text(basic, (uint16_t)(basic->text + 1), '"', '"');
}

/* The original searches all descriptors once for each string that it moves, highest string first.
 * Sorting gives the same heap, and the time of those searches is worked out. */
typedef struct Collection {
    Basic *basic;
    uint32_t *strings; /* a string's address above its descriptor's */
    size_t count;
    uint16_t bottom, top;
    uint16_t highest;
    uint32_t search_cycles;
    uint32_t new_highest_count;
} Collection;

static void consider_descriptor(Collection *collection, unsigned descriptor) {
    BasicString string = cbm_look_at_string(collection->basic, (uint16_t)descriptor);
    collection->search_cycles += string.length == 0 ? 50 : 78;
    if (string.length == 0 || string.address < collection->bottom ||
        string.address >= collection->top || collection->count == CBM_MAX_STRINGS) {
        return;
    }
    collection->strings[collection->count++] =
        (uint32_t)string.address << 16 | (uint16_t)descriptor;
    if (string.address >= collection->highest) {
        collection->highest = string.address;
        collection->new_highest_count++;
    }
}

static bool holds_strings(Basic *basic, unsigned variable) {
    return cbm_names_string(basic_read16(basic, variable));
}

static void find_strings(Collection *collection) {
    Basic *basic = collection->basic;
    unsigned temporaries_end = basic_read(basic, ZP_NEXT_TEMPORARY);
    for (unsigned at = ZP_TEMPORARIES; at < temporaries_end; at += DESCRIPTOR_SIZE) {
        consider_descriptor(collection, at);
    }
    unsigned array = basic_read16(basic, ZP_ARRAYS);
    for (unsigned at = basic_read16(basic, ZP_VARIABLES); at < array; at += VARIABLE_SIZE) {
        if (holds_strings(basic, at)) {
            consider_descriptor(collection, at + NAME_SIZE);
            collection->search_cycles += 40;
        } else {
            collection->search_cycles += 66;
        }
    }
    while (array < collection->bottom) {
        unsigned end = array + MAX(basic_read16(basic, array + ARRAY_SIZE), ARRAY_LENGTHS);
        unsigned at = array + ARRAY_LENGTHS + 2U * basic_read(basic, array + ARRAY_DIMENSIONS);
        for (bool strings = holds_strings(basic, array); strings && at < end;
             at += DESCRIPTOR_SIZE) {
            consider_descriptor(collection, at);
        }
        collection->search_cycles += 100;
        array = end;
    }
}

static int highest_first(const void *left, const void *right) {
    uint32_t first = *(const uint32_t *)left;
    uint32_t second = *(const uint32_t *)right;
    return (first < second) - (first > second);
}

void cbm_collect_garbage(Basic *basic) {
    enum { MOST_CYCLES = INT32_MAX };
    if (basic_failed(basic)) {
        return;
    }
    Collection collection = {
        .basic = basic,
        .strings = cbm_of(basic)->strings_by_address,
        .bottom = basic_read16(basic, ZP_ARRAYS_END),
        .top = basic_read16(basic, ZP_MEMORY_TOP),
        .search_cycles = 110,
    };
    find_strings(&collection);
    qsort(collection.strings, collection.count, sizeof *collection.strings, highest_first);

    uint64_t cycles = (collection.count + 1) *
                      (uint64_t)(collection.search_cycles + 15 * collection.new_highest_count);
    uint16_t bottom = collection.top;
    for (size_t i = 0; i < collection.count; i++) {
        uint16_t descriptor = (uint16_t)collection.strings[i];
        BasicString string = cbm_look_at_string(basic, descriptor);
        if (string.address < bottom) {
            bottom -= string.length;
            basic_move(basic, bottom, string.address, string.length);
            basic_write16(basic, descriptor + (unsigned)DESCRIPTOR_ADDRESS, bottom);
            cycles += 170U + 16U * string.length;
        }
    }
    basic_write16(basic, ZP_STRINGS, bottom);
    basic_spend(basic, (uint32_t)MIN(cycles, (uint64_t)MOST_CYCLES));
}
