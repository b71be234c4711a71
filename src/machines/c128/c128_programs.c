/* What the original KERNAL and BASIC keep in memory, for typing and for loading a program. */
#include "firmware/cbm/cells.h"
#include "machines/c128/c128_memory.h"
#include "media/cbm_program.h"

enum { DIRECT_MODE = 0x80, LARGEST_KEY_BUFFER = 10 };
enum { C64_PROGRAM_START = 0x2B, C64_VARIABLES = 0x2D, C64_ARRAYS = 0x2F, C64_ARRAYS_END = 0x31 };
enum { C128_PROGRAM_START = 0x2D, C128_PROGRAM_END = 0x1210 };
enum { C128_KEY_COUNT = 0xD0, C128_KEY_STRING_COUNT = 0xD1, C128_KEY_BUFFER_SIZE = 0x0A20 };
enum { C128_WAIT_LOOP = 0xC25E, C128_WAIT_LOOP_SIZE = 6, DEEPEST_INTERRUPT = 32 };
enum { C64_BASIC_START = 0x0801, C128_BASIC_START = 0x1C01 };

static uint8_t cell(const C128 *c128, uint16_t address) {
    return c128_in_c64_mode(c128) ? c128_peek(c128, address) : c128->memory.ram[address];
}

static bool is_wait_loop(unsigned address) {
    return address - C128_WAIT_LOOP < C128_WAIT_LOOP_SIZE;
}

/* The 80-column editor has no flag for this. It is in its loop, or interrupted there. */
static bool c128_editor_waits(const C128 *c128) {
    const M6502 *cpu = &c128->processors.cpu;
    const uint8_t *stack = c128->memory.ram + M6502_STACK + cpu->s;
    bool waits = is_wait_loop(cpu->pc);
    for (unsigned depth = 2; cpu->p & M6502_NO_IRQ && depth < DEEPEST_INTERRUPT; depth++) {
        waits |= is_wait_loop(read_le16(stack + depth)) &&
                 (stack[depth - 1] & (M6502_ALWAYS | M6502_BREAK)) == M6502_ALWAYS;
    }
    return waits && cell(c128, C128_KEY_STRING_COUNT) == 0;
}

KeyDemand c128_key_demand(const ab_machine *machine) {
    const C128 *c128 = c128_of_const(machine);
    bool c64_mode = c128_in_c64_mode(c128);
    if (c128->processors.z80_runs) {
        return c128_shows_cpm_prompt(c128) ? KEYS_AT_PROMPT : KEYS_UNKNOWN;
    }
    if (c64_mode && !(c128->cias[CIA1].enabled & CIA_FLAG_TIMER_A)) {
        return KEYS_UNKNOWN;
    }
    unsigned waiting = cell(c128, c64_mode ? CELL_KEY_COUNT : C128_KEY_COUNT);
    if (waiting == 0 && (c64_mode ? cell(c128, CELL_CURSOR_OFF) == 0 : c128_editor_waits(c128))) {
        return cell(c128, CELL_MESSAGE_MODE) & DIRECT_MODE ? KEYS_AT_PROMPT : KEYS_AWAITED;
    }
    unsigned size = cell(c128, c64_mode ? CELL_KEY_BUFFER_SIZE : C128_KEY_BUFFER_SIZE);
    return waiting > 0 && waiting <= LARGEST_KEY_BUFFER && waiting == size ? KEYS_BUFFER_FULL
                                                                           : KEYS_UNKNOWN;
}

bool c128_check_program(const ab_machine *machine, ab_bytes file, ab_error *error) {
    (void)machine;
    CbmProgram program;
    return cbm_program_parse(file, &program, error);
}

/* Programs go to the RAM, also under ROMs and chips; in C128 mode to that of bank 0. */
static void put(C128 *c128, unsigned address, uint8_t value) {
    unsigned page = address / BUS_PAGE_SIZE;
    c128_write_ram(c128, c128_in_c64_mode(c128) ? c128_decode(c128, page).ram_page : page,
                   (uint16_t)address, value);
}

static void put_word(C128 *c128, unsigned address, unsigned value) {
    put(c128, address, (uint8_t)value);
    put(c128, address + 1, (uint8_t)(value >> 8));
}

/* Makes each line's link point at the next line, as BASIC does after loading. */
static void relink(C128 *c128, unsigned start, ab_bytes text) {
    enum { LINE_HEADER_SIZE = 4 };
    for (size_t line = 0; line + LINE_HEADER_SIZE < text.size && text.data[line + 1];) {
        size_t last = line + LINE_HEADER_SIZE + 1;
        while (last < text.size && text.data[last]) {
            last++;
        }
        if (last >= text.size) {
            return;
        }
        put_word(c128, start + (unsigned)line, start + (unsigned)last + 1);
        line = last + 1;
    }
}

void c128_load_program(ab_machine *machine, ab_bytes file) {
    C128 *c128 = c128_of(machine);
    bool c64_mode = c128_in_c64_mode(c128);
    CbmProgram program;
    cbm_program_parse(file, &program, NULL);
    uint16_t pointer = c64_mode ? C64_PROGRAM_START : C128_PROGRAM_START;
    unsigned basic = cell(c128, pointer) + 256U * cell(c128, pointer + 1);
    bool is_basic = program.address == (c64_mode ? C64_BASIC_START : C128_BASIC_START);
    unsigned start = is_basic ? basic : program.address;
    unsigned end = (unsigned)MIN(start + program.body.size, C128_BANK_SIZE);
    for (unsigned address = start; address < end; address++) {
        put(c128, address, program.body.data[address - start]);
    }
    put_word(c128, CELL_END_ADDRESS, end);
    put(c128, CELL_DEVICE, IEC_FIRST_DRIVE); /* programs load their further parts from there */
    if (basic < start || basic >= end) {
        return;
    }
    if (c64_mode) {
        put_word(c128, C64_VARIABLES, end);
        put_word(c128, C64_ARRAYS, end);
        put_word(c128, C64_ARRAYS_END, end);
    } else {
        put_word(c128, C128_PROGRAM_END, end);
    }
    relink(c128, basic, (ab_bytes){program.body.data + (basic - start), end - basic});
}
