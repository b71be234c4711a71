/* What lies above HIMEM: the file buffer and the user's symbols. MEMORY and SYMBOL.
 *
 * Each is taken from just below HIMEM, and can be given back only while it lies just above. That is
 * why OPENOUT, MEMORY HIMEM-1 and CLOSEOUT keep the buffer for good. */
#include "basic/dialects/locomotive/io/parts.h"

enum { HALF_BUFFER_SIZE = 0x800, BUFFER_SIZE = 2 * HALF_BUFFER_SIZE };
enum { BUFFER_EXISTS = 4 }; /* in its state, beside the LocoFiles that use it */
enum { SYMBOL_COUNT = 256, SYMBOL_SIZE = 8 };

static unsigned above_himem(Basic *basic) {
    return loco_get16(basic, CELL_HIMEM) + 1U;
}

static uint16_t reserve(Basic *basic, unsigned size) {
    unsigned end = above_himem(basic);
    if (size >= end) {
        basic_fail(basic, LOCO_MEMORY_FULL);
        return 0;
    }
    loco_move_himem(basic, (uint16_t)(end - size - 1));
    return (uint16_t)(end - size);
}

uint16_t loco_claim_buffer(Basic *basic, LocoFile file) {
    unsigned state = loco_get(basic, CELL_FILE_BUFFER_STATE);
    if (state == 0) {
        loco_set16(basic, CELL_HIMEM_ABOVE_BUFFER, above_himem(basic));
        loco_set16(basic, CELL_FILE_BUFFER, reserve(basic, BUFFER_SIZE));
        state = BUFFER_EXISTS;
    }
    loco_set(basic, CELL_FILE_BUFFER_STATE, state | file);
    uint16_t buffer = loco_get16(basic, CELL_FILE_BUFFER);
    return file == OUTPUT_FILE ? (uint16_t)(buffer + HALF_BUFFER_SIZE) : buffer;
}

void loco_release_buffer(Basic *basic, LocoFile files) {
    unsigned state = loco_get(basic, CELL_FILE_BUFFER_STATE) & ~(unsigned)files;
    if (state == BUFFER_EXISTS && loco_get16(basic, CELL_FILE_BUFFER) == above_himem(basic)) {
        loco_move_himem(basic, loco_get16(basic, CELL_HIMEM_ABOVE_BUFFER) - 1);
        state = 0;
    }
    loco_set(basic, CELL_FILE_BUFFER_STATE, state);
}

static bool is_in_buffer(Basic *basic, unsigned address) {
    return address - loco_get16(basic, CELL_FILE_BUFFER) < BUFFER_SIZE;
}

/* A file that starts or ends in the buffer keeps that memory: HIMEM does not go back above it. One
 * that covers it goes unnoticed, and loaders with no room for another buffer rely on that. */
void loco_make_way_for_binary(Basic *basic, uint16_t address, uint16_t size) {
    unsigned buffer = loco_get16(basic, CELL_FILE_BUFFER);
    if (address < above_himem(basic) || address + size > UINT16_MAX + 1) {
        basic_fail(basic, LOCO_MEMORY_FULL);
    } else if (!is_in_buffer(basic, address) && !is_in_buffer(basic, address + size - 1U)) {
        return;
    } else if (buffer == above_himem(basic)) {
        loco_set16(basic, CELL_HIMEM_ABOVE_BUFFER,
                   MIN(loco_get16(basic, CELL_HIMEM_ABOVE_BUFFER), address));
    } else {
        loco_set(basic, CELL_FILE_BUFFER_STATE,
                 loco_get(basic, CELL_FILE_BUFFER_STATE) & BOTH_FILES);
    }
}

void loco_set_memory(Basic *basic, uint16_t himem) {
    basic_push16(basic, himem);
    loco_call_entry(basic, TXT_GET_M_TABLE, STEP_MEMORY_TABLE_FOUND);
}

/* HIMEM may not rise over the symbols, or up to a buffer that is in use. An idle one is dropped. */
static void memory_table_found(Basic *basic) {
    unsigned himem = basic_pop16(basic);
    unsigned old = loco_get16(basic, CELL_HIMEM);
    unsigned symbols = loco_cpu(basic)->hl;
    unsigned buffer = loco_get16(basic, CELL_FILE_BUFFER);
    bool over_symbols = loco_carry(basic) && old < symbols && symbols <= himem;
    bool over_buffer = old < himem && old < buffer && buffer <= himem + 1;
    if (himem > loco_get16(basic, CELL_MEMORY_TOP) || over_symbols ||
        (over_buffer && loco_get(basic, CELL_FILE_BUFFER_STATE) & BOTH_FILES)) {
        basic_fail(basic, LOCO_MEMORY_FULL);
        return;
    }
    if (over_buffer) {
        loco_set(basic, CELL_FILE_BUFFER_STATE, 0);
    }
    loco_move_himem(basic, (uint16_t)himem);
    loco_set16(basic, CELL_HIMEM_ABOVE_BUFFER, buffer);
    basic_return(basic);
}

static void symbol_or_after(Basic *basic) {
    loco_begin_form(basic, basic_accept(basic, LOCO_TOKEN_AFTER) ? FORM_SYMBOL_AFTER : FORM_SYMBOL);
}

static void define_symbol(Basic *basic) {
    for (unsigned row = SYMBOL_SIZE; row > 0; row--) {
        basic_push8(basic, loco_argument(basic, row));
    }
    basic_push_return(basic, STEP_MATRIX_FOUND);
    loco_call_with_byte(basic);
}

static void matrix_found(Basic *basic) {
    if (!loco_carry(basic)) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    }
    basic_write_bytes(basic, loco_cpu(basic)->hl, basic_pop(basic, SYMBOL_SIZE), SYMBOL_SIZE);
    basic_return(basic);
}

static void symbol_after(Basic *basic) {
    basic_push16(basic, loco_argument(basic, 0));
    loco_call_entry(basic, TXT_GET_M_TABLE, STEP_SYMBOL_TABLE_FOUND);
}

static void symbol_table_found(Basic *basic) {
    Z80 *cpu = loco_cpu(basic);
    if (!loco_carry(basic)) {
        basic_goto(basic, STEP_SYMBOLS_DROPPED);
    } else if (cpu->hl != above_himem(basic)) {
        basic_fail(basic, LOCO_IMPROPER_ARGUMENT);
    } else {
        loco_move_himem(basic, (uint16_t)(cpu->hl - 1 + (SYMBOL_COUNT - cpu->a) * SYMBOL_SIZE));
        loco_release_buffer(basic, NO_FILE);
        cpu->de = SYMBOL_COUNT;
        loco_call_entry(basic, TXT_SET_M_TABLE, STEP_SYMBOLS_DROPPED);
    }
}

static void symbols_dropped(Basic *basic) {
    loco_reserve_symbols(basic, basic_pop16(basic));
}

void loco_reserve_symbols(Basic *basic, unsigned first) {
    if (first >= SYMBOL_COUNT) {
        basic_return(basic);
        return;
    }
    loco_cpu(basic)->hl = reserve(basic, (SYMBOL_COUNT - first) * SYMBOL_SIZE);
    loco_cpu(basic)->de = (uint16_t)first;
    loco_jump_to_entry(basic, TXT_SET_M_TABLE);
}

void loco_install_reserved_memory(Basic *basic) {
    static const LocoForm forms[] = {
        {LOCO_TOKEN_SYMBOL, NULL, symbol_or_after, 0},
        {FORM_SYMBOL, "b,b[b[b[b[b[b[b[b", define_symbol, TXT_GET_MATRIX},
        {FORM_SYMBOL_AFTER, "257", symbol_after, 0},
    };
    static const BasicStep steps[] = {
        {STEP_MEMORY_TABLE_FOUND, memory_table_found, false},
        {STEP_MATRIX_FOUND, matrix_found, false},
        {STEP_SYMBOL_TABLE_FOUND, symbol_table_found, false},
        {STEP_SYMBOLS_DROPPED, symbols_dropped, false},
    };
    INSTALL_PART(basic, forms, steps);
}
