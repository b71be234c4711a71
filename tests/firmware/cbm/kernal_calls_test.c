/* The contract of every entry in the jump table, on both firmwares. */
#include "support/kernal_rig.h"

#include <string.h>

enum { DRIVE = 8, ABSENT_DEVICE = 11, COMMAND_CHANNEL = 15, D64_SIZE = 174848 };
enum { PROGRAM_SIZE = 700, POINTER = 0xFB, COUNTER = 0xFD };

#define assert_cell(machine, address, value)                                                       \
    assert_int_equal(ab_machine_peek(machine, address), value)

static void assert_succeeds(Registers result) {
    assert_false(result.p & M6502_CARRY);
}

static void assert_fails(Registers result, KernalError error) {
    assert_true(result.p & M6502_CARRY);
    assert_int_equal(result.a, error);
}

static void assert_xy(Registers result, unsigned value) {
    assert_int_equal(result.x | result.y << 8, value);
}

static Registers open_file(ab_machine *machine, uint8_t file, uint8_t device, uint8_t channel,
                           const char *name) {
    rig_name_file(machine, file, device, channel, name);
    return rig_call(machine, KERNAL_OPEN, 0);
}

static ab_machine *start_with_disk(void **state) {
    static const uint8_t blank[D64_SIZE];
    ab_machine *machine = rig_start(firmware_of(state), "");
    assert_true(ab_machine_insert(machine, "drive8", "blank.d64", (ab_bytes){blank, sizeof blank},
                                  false, NULL));
    assert_succeeds(open_file(machine, 1, DRIVE, COMMAND_CHANNEL, "N:TEST,01"));
    assert_succeeds(rig_call(machine, KERNAL_CLOSE, .a = 1));
    return machine;
}

static void restor_and_vector(void **state) {
    static const uint16_t defaults[] = {0xEABF, 0xFED2, 0xFEAD, 0xF40A, 0xF34A, 0xF2C7,
                                        0xF309, 0xF3F3, 0xF20E, 0xF27A, 0xF770, 0xF1F5,
                                        0xF3EF, 0xFED2, 0xF549, 0xF685};
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_call(machine, KERNAL_VECTOR, .y = RIG_DATA >> 8, .p = M6502_CARRY);
    for (unsigned i = 0; i < COUNT_OF(defaults); i++) {
        assert_int_equal(rig_peek16(machine, (uint16_t)(RIG_DATA + 2 * i)), defaults[i]);
    }
    rig_poke16(machine, RIG_DATA + VECTOR_USER - VECTOR_IRQ, 0x1234);
    rig_call(machine, KERNAL_VECTOR, .y = RIG_DATA >> 8);
    assert_int_equal(rig_peek16(machine, VECTOR_USER), 0x1234);
    rig_call(machine, KERNAL_RESTOR, 0);
    assert_int_equal(rig_peek16(machine, VECTOR_USER), 0xFED2);
    ab_machine_destroy(machine);
}

static void every_vector_is_honoured(void **state) {
    static const uint16_t calls[][2] = {
        {KERNAL_OPEN, VECTOR_OPEN},         {KERNAL_CLOSE, VECTOR_CLOSE},
        {KERNAL_CHKIN, VECTOR_CHKIN},       {KERNAL_CHKOUT, VECTOR_CHKOUT},
        {KERNAL_CLRCHN, VECTOR_CLRCHN},     {KERNAL_CHRIN, VECTOR_CHRIN},
        {KERNAL_CHROUT, VECTOR_CHROUT},     {KERNAL_STOP, VECTOR_STOP},
        {KERNAL_GETIN, VECTOR_GETIN},       {KERNAL_CLALL, VECTOR_CLALL},
        {KERNAL_LOAD, VECTOR_LOAD},         {KERNAL_SAVE, VECTOR_SAVE},
        {KERNAL_SCNKEY, VECTOR_DECODE_KEY},
    };
    static const uint8_t hook[] = {0xE6, COUNTER, 0x60}; /* INC COUNTER, RTS */
    ab_machine *machine = rig_start(firmware_of(state), "");
    poke_bytes(machine, RIG_CODE, hook, sizeof hook);
    rig_hold_keys(machine, (const unsigned[]){RIG_KEY_A}, 1);
    for (unsigned i = 0; i < COUNT_OF(calls); i++) {
        rig_poke16(machine, calls[i][1], RIG_CODE);
        rig_call(machine, calls[i][0], 0);
        assert_cell(machine, COUNTER, i + 1);
        rig_call(machine, KERNAL_RESTOR, 0);
    }
    ab_machine_destroy(machine);
}

static void memory_bounds_and_constants(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    assert_xy(rig_call(machine, KERNAL_MEMTOP, .p = M6502_CARRY), 0x1E00);
    assert_xy(rig_call(machine, KERNAL_MEMBOT, .p = M6502_CARRY), 0x1000);
    rig_call(machine, KERNAL_MEMTOP, .x = 0x12, .y = 0x1C);
    rig_call(machine, KERNAL_MEMBOT, .x = 0x34, .y = 0x11);
    assert_int_equal(rig_peek16(machine, CELL_MEMORY_TOP), 0x1C12);
    assert_int_equal(rig_peek16(machine, CELL_MEMORY_BOTTOM), 0x1134);
    assert_xy(rig_call(machine, KERNAL_IOBASE, 0), 0x9110);
    assert_xy(rig_call(machine, KERNAL_SCREEN, 0), 23 << 8 | 22);
    rig_call(machine, KERNAL_SETTMO, .a = 0x81);
    assert_cell(machine, CELL_TIMEOUT, 0x81);
    ab_machine_destroy(machine);
}

static void clock_counts_and_wraps(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_call(machine, KERNAL_SETTIM, .a = 0xFF, .x = 0x19, .y = 0x4F);
    rig_call(machine, KERNAL_UDTIM, 0);
    Registers time = rig_call(machine, KERNAL_RDTIM, .p = M6502_NO_IRQ);
    assert_int_equal(time.y << 16 | time.x << 8 | time.a, 24 * 60 * 60 * 60);
    assert_false(time.p & M6502_NO_IRQ);
    rig_call(machine, KERNAL_UDTIM, 0);
    time = rig_call(machine, KERNAL_RDTIM, 0);
    assert_int_equal(time.y | time.x | time.a, 0);
    ab_machine_destroy(machine);
}

static void plot_and_chrout(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_call(machine, KERNAL_PLOT, .x = 3, .y = 21);
    Registers result = rig_call(machine, KERNAL_CHROUT, 'B', 7, 9, M6502_CARRY, 0);
    assert_succeeds(result);
    assert_int_equal(result.a, 'B');
    assert_xy(result, 9 << 8 | 7);
    assert_cell(machine, RIG_SCREEN + 3 * RIG_COLUMNS + 21, 2);
    assert_int_equal(ab_machine_peek(machine, RIG_COLOURS + 3 * RIG_COLUMNS + 21) & 0x0F, 6);
    assert_xy(rig_call(machine, KERNAL_PLOT, .p = M6502_CARRY), 22 << 8 | 4);
    ab_machine_destroy(machine);
}

static void scnkey_getin_and_stop(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_hold_keys(machine, (const unsigned[]){RIG_KEY_SHIFT, RIG_KEY_A}, 2);
    rig_call(machine, KERNAL_SCNKEY, 0);
    assert_int_equal(rig_call(machine, KERNAL_GETIN, 0).a, 0xC1);
    Registers nothing = rig_call(machine, KERNAL_GETIN, .a = 1, .p = M6502_CARRY);
    assert_int_equal(nothing.a, 0);
    assert_int_equal(nothing.p & (M6502_ZERO | M6502_CARRY), M6502_ZERO);

    rig_call(machine, KERNAL_UDTIM, 0);
    assert_false(rig_call(machine, KERNAL_STOP, 0).p & M6502_ZERO);
    rig_hold_keys(machine, (const unsigned[]){RIG_KEY_STOP}, 1);
    rig_call(machine, KERNAL_SCNKEY, 0);
    rig_call(machine, KERNAL_UDTIM, 0);
    assert_cell(machine, CELL_KEY_COUNT, 1);
    assert_true(rig_call(machine, KERNAL_STOP, 0).p & M6502_ZERO);
    assert_cell(machine, CELL_KEY_COUNT, 0);
    ab_machine_destroy(machine);
}

static void chrin_reads_what_follows_the_prompt(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    rig_print(machine, "? ");
    poke_bytes(machine, CELL_KEY_BUFFER,
               (const uint8_t *)"AX\x14"
                                "B\r",
               5);
    ab_machine_poke(machine, CELL_KEY_COUNT, 5);
    for (const char *expected = "AB\r"; *expected; expected++) {
        Registers result = rig_call(machine, KERNAL_CHRIN, .x = 1, .y = 2, .p = M6502_CARRY);
        assert_succeeds(result);
        assert_int_equal(result.a, *expected);
        assert_xy(result, 0x0201);
    }
    ab_machine_destroy(machine);
}

static void the_file_table(void **state) {
    ab_machine *machine = rig_start(firmware_of(state), "");
    assert_fails(open_file(machine, 0, DEVICE_SCREEN, 0, ""), KERNAL_NOT_INPUT_FILE);
    for (uint8_t file = 1; file <= 10; file++) {
        assert_succeeds(
            open_file(machine, file, file % 2 ? DEVICE_SCREEN : DEVICE_KEYBOARD, file, ""));
    }
    assert_fails(open_file(machine, 4, DEVICE_SCREEN, 0, ""), KERNAL_FILE_OPEN);
    assert_fails(open_file(machine, 11, DEVICE_SCREEN, 0, ""), KERNAL_TOO_MANY_FILES);

    assert_succeeds(rig_call(machine, KERNAL_CLOSE, .a = 3));
    assert_succeeds(rig_call(machine, KERNAL_CLOSE, .a = 3, .p = M6502_CARRY));
    assert_cell(machine, CELL_FILE_COUNT, 9);
    assert_cell(machine, CELL_FILE_TABLE + 2, 10);
    assert_cell(machine, CELL_DEVICE_TABLE + 2, DEVICE_KEYBOARD);
    assert_cell(machine, CELL_SECONDARY_TABLE + 2, 0x6A);

    assert_fails(rig_call(machine, KERNAL_CHKIN, .x = 3), KERNAL_FILE_NOT_OPEN);
    assert_fails(rig_call(machine, KERNAL_CHKOUT, .x = 2), KERNAL_NOT_OUTPUT_FILE);
    assert_succeeds(rig_call(machine, KERNAL_CHKIN, .x = 1));
    assert_cell(machine, CELL_INPUT_DEVICE, DEVICE_SCREEN);
    rig_call(machine, KERNAL_CLALL, 0);
    assert_cell(machine, CELL_INPUT_DEVICE, DEVICE_KEYBOARD);
    assert_cell(machine, CELL_FILE_COUNT, 0);
    ab_machine_destroy(machine);
}

static void a_file_is_written_and_read(void **state) {
    ab_machine *machine = start_with_disk(state);
    assert_succeeds(open_file(machine, 2, DRIVE, 2, "NOTE,S,W"));
    assert_succeeds(rig_call(machine, KERNAL_CHKOUT, .x = 2));
    rig_print(machine, "HI");
    rig_call(machine, KERNAL_CLRCHN, 0);
    assert_cell(machine, CELL_OUTPUT_DEVICE, DEVICE_SCREEN);
    assert_succeeds(rig_call(machine, KERNAL_CLOSE, .a = 2));

    assert_succeeds(open_file(machine, 2, DRIVE, 2, "NOTE,S,R"));
    assert_succeeds(rig_call(machine, KERNAL_CHKIN, .x = 2));
    Registers first = rig_call(machine, KERNAL_CHRIN, .x = 5, .y = 6);
    assert_int_equal(first.a, 'H');
    assert_xy(first, 0x0605);
    assert_int_equal(rig_call(machine, KERNAL_READST, 0).a, 0);
    assert_int_equal(rig_call(machine, KERNAL_GETIN, 0).a, 'I');
    assert_int_equal(rig_call(machine, KERNAL_READST, 0).a, STATUS_END_OF_FILE);
    assert_int_equal(rig_call(machine, KERNAL_CHRIN, 0).a, '\r');
    rig_call(machine, KERNAL_CLRCHN, 0);
    assert_cell(machine, 0x912C, 0xDC); /* the bus's lines are let go */
    ab_machine_destroy(machine);
}

static void the_bus_is_driven_directly(void **state) {
    ab_machine *machine = start_with_disk(state);
    rig_call(machine, KERNAL_LISTEN, .a = DRIVE);
    rig_call(machine, KERNAL_SECOND, .a = 0x60 | COMMAND_CHANNEL);
    Registers sent = rig_call(machine, KERNAL_CIOUT, 'X', 3, 4, M6502_CARRY, 0);
    assert_succeeds(sent);
    assert_int_equal(sent.a, 'X');
    assert_xy(sent, 0x0403);
    rig_call(machine, KERNAL_UNLSN, 0);

    rig_call(machine, KERNAL_TALK, .a = DRIVE);
    rig_call(machine, KERNAL_TKSA, .a = 0x60 | COMMAND_CHANNEL);
    for (const char *expected = "31,SYNTAX"; *expected; expected++) {
        assert_int_equal(rig_call(machine, KERNAL_ACPTR, 0).a, *expected);
    }
    rig_call(machine, KERNAL_UNTLK, 0);
    assert_int_equal(rig_call(machine, KERNAL_READST, 0).a, 0);
    ab_machine_destroy(machine);
}

static void save_memory(ab_machine *machine, const char *name, uint16_t start, unsigned size) {
    unsigned end = start + size;
    rig_poke16(machine, POINTER, start);
    rig_name_file(machine, 1, DRIVE, 0, name);
    assert_succeeds(
        rig_call(machine, KERNAL_SAVE, .a = POINTER, .x = (uint8_t)end, .y = (uint8_t)(end >> 8)));
}

static Registers load(ab_machine *machine, const char *name, uint8_t channel, bool verify) {
    rig_name_file(machine, 1, DRIVE, channel, name);
    return rig_call(machine, KERNAL_LOAD, .a = verify, .y = 0x18);
}

static void save_load_and_verify(void **state) {
    ab_machine *machine = start_with_disk(state);
    for (unsigned i = 0; i < PROGRAM_SIZE; i++) {
        ab_machine_poke(machine, RIG_DATA + i, (uint8_t)(i * 7));
    }
    rig_call(machine, KERNAL_SETMSG, .a = MESSAGES_PROGRESS);
    save_memory(machine, "P", RIG_DATA, PROGRAM_SIZE);
    assert_screen_shows(machine, "SAVING P");

    Registers result = load(machine, "P", 0, false);
    assert_succeeds(result);
    assert_xy(result, 0x1800 + PROGRAM_SIZE);
    assert_screen_shows(machine, "SEARCHING FOR P");
    assert_screen_shows(machine, "LOADING");
    for (unsigned i = 0; i < PROGRAM_SIZE; i++) {
        assert_cell(machine, 0x1800 + i, (uint8_t)(i * 7));
    }

    assert_xy(load(machine, "P", 1, true), RIG_DATA + PROGRAM_SIZE);
    assert_screen_shows(machine, "VERIFYING");
    assert_cell(machine, CELL_STATUS, STATUS_END_OF_FILE);
    ab_machine_poke(machine, RIG_DATA + 1, 0);
    assert_succeeds(load(machine, "P", 1, true));
    assert_cell(machine, CELL_STATUS, STATUS_END_OF_FILE | STATUS_MISMATCH);
    assert_cell(machine, RIG_DATA + 1, 0);
    ab_machine_destroy(machine);
}

static void load_and_save_report_errors(void **state) {
    ab_machine *machine = start_with_disk(state);
    assert_fails(load(machine, "", 0, false), KERNAL_MISSING_FILE_NAME);
    assert_false(ab_machine_screen_shows(machine, "ERROR"));
    rig_call(machine, KERNAL_SETMSG, .a = MESSAGES_ERRORS);
    assert_fails(load(machine, "ABSENT", 0, false), KERNAL_FILE_NOT_FOUND);
    assert_screen_shows(machine, "I/O ERROR #4");
    assert_false(ab_machine_screen_shows(machine, "SEARCHING"));

    for (unsigned device = DEVICE_KEYBOARD; device <= DEVICE_SCREEN; device++) {
        if (device != DEVICE_TAPE) {
            rig_name_file(machine, 1, (uint8_t)device, 0, "P");
            assert_fails(rig_call(machine, KERNAL_LOAD, 0), KERNAL_ILLEGAL_DEVICE);
            assert_fails(rig_call(machine, KERNAL_SAVE, 0), KERNAL_ILLEGAL_DEVICE);
        }
    }
    rig_name_file(machine, 1, ABSENT_DEVICE, 0, "P");
    assert_fails(rig_call(machine, KERNAL_LOAD, 0), KERNAL_DEVICE_NOT_PRESENT);
    assert_true(rig_call(machine, KERNAL_READST, 0).a & STATUS_NOT_PRESENT);
    ab_machine_destroy(machine);
}

static void stop_breaks_a_load_off(void **state) {
    ab_machine *machine = start_with_disk(state);
    save_memory(machine, "P", RIG_DATA, 100);
    ab_machine_poke(machine, CELL_STOP_ROW, 0xFE);
    assert_fails(load(machine, "P", 0, false), 0);
    ab_machine_destroy(machine);
}

/* The way that many programs start themselves. */
static void a_file_that_loads_over_the_stop_vector_is_called(void **state) {
    static const uint8_t hook[] = {0xE6, COUNTER, 0x60}; /* INC COUNTER, RTS */
    ab_machine *machine = start_with_disk(state);
    poke_bytes(machine, RIG_CODE + 0x60, hook, sizeof hook); /* the default's low byte */
    rig_poke16(machine, VECTOR_STOP, RIG_CODE + 0x60);
    save_memory(machine, "P", VECTOR_STOP, 5);
    assert_cell(machine, COUNTER, 5);
    rig_call(machine, KERNAL_RESTOR, 0);
    assert_succeeds(load(machine, "P", 1, false));
    assert_cell(machine, COUNTER, 5 + 3);
    ab_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH_FIRMWARES(restor_and_vector),
        ON_BOTH_FIRMWARES(every_vector_is_honoured),
        ON_BOTH_FIRMWARES(memory_bounds_and_constants),
        ON_BOTH_FIRMWARES(clock_counts_and_wraps),
        ON_BOTH_FIRMWARES(plot_and_chrout),
        ON_BOTH_FIRMWARES(scnkey_getin_and_stop),
        ON_BOTH_FIRMWARES(chrin_reads_what_follows_the_prompt),
        ON_BOTH_FIRMWARES(the_file_table),
        ON_BOTH_FIRMWARES(a_file_is_written_and_read),
        ON_BOTH_FIRMWARES(the_bus_is_driven_directly),
        ON_BOTH_FIRMWARES(save_load_and_verify),
        ON_BOTH_FIRMWARES(load_and_save_report_errors),
        ON_BOTH_FIRMWARES(stop_breaks_a_load_off),
        ON_BOTH_FIRMWARES(a_file_that_loads_over_the_stop_vector_is_called),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
