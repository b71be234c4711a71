/* Programs that judge a CPC: Kevin Thacker's acid tests, Noel Llopis's Amstrad Diagnostics, and
 * the CPC builds of z80test, which run only if ACHTBIT_LONG_TESTS is set. The zexall on the
 * disc beside them is left out: it has moved its data from $0103 to $0173 but kept the checksums,
 * which cover that address.
 *
 * What they print is caught by an undefined opcode in their way, which stops the machine. */
#include "machines/cpc/cpc.h"
#include "support/machine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ACID_TESTS "yakc/files/cpcacid_"
#define Z80_TESTS "CPCCore/UnitTests/res/z80/"
#define STOP 0xED, 0xFE

enum { JP = 0xC3, RET = 0xC9 };
enum { AMSDOS_LOAD_ADDRESS = 21, AMSDOS_ENTRY_ADDRESS = 26, AMSDOS_HEADER_SIZE = 128 };
enum { WAIT_CHAR_VECTOR = 0xBB06, OUTPUT_VECTOR = 0xBB5A };
/* Free RAM, for a routine that stops and returns, and one in the place of TXT OUTPUT. */
enum { STOP_ROUTINE = 0xBE80, PRINT_ROUTINE = 0xBE90 };

static ab_machine *machine;
static ab_buffer file;
static ab_buffer printed;
static uint16_t lowest_stop; /* a program that tries every opcode lies below it */

static int clean_up(void **state) {
    (void)state;
    ab_machine_destroy(machine);
    machine = NULL;
    lowest_stop = 0;
    ab_buffer_free(&file);
    ab_buffer_free(&printed);
    return 0;
}

static Z80 *cpu(void) {
    return &cpc_of(machine)->cpu;
}

static void stop_machine(void *stopped, uint16_t address, uint8_t opcode) {
    if (opcode == 0xFE && address >= lowest_stop) {
        machine_stop(stopped, AB_STOP_WATCH);
    }
}

static void start(const char *model, const char *options, const char *path) {
    ab_config config = test_config(model, AB_FIRMWARE_ORIGINAL, options);
    if (!read_outside_file("ACHTBIT_SUITES", path, &file)) {
        skip();
    }
    machine = create_machine(&config);
    cpu()->undefined_opcode = stop_machine;
}

static void queue_text(const char *text) {
    ab_error error;
    assert_true(ab_machine_type(machine, text, &error));
}

static bool run_to_stop(unsigned seconds) {
    uint64_t end = ab_machine_cycle(machine) + (uint64_t)seconds * CPC_CYCLES_PER_SECOND;
    while (ab_machine_cycle(machine) < end) {
        if (ab_machine_run(machine, end) == AB_STOP_WATCH) {
            return true;
        }
    }
    return false;
}

/* Runs until the text has been printed that often. `offset` is then taken from A, for a stop that
 * stands in the place of a subtraction. */
static void expect_printed(const char *text, unsigned times, uint8_t offset) {
    enum { LONGEST_SILENCE = 120, LONGEST_OUTPUT = 50000 };
    size_t length = strlen(text);
    while (times > 0 && printed.size < LONGEST_OUTPUT && run_to_stop(LONGEST_SILENCE)) {
        uint8_t character = cpu()->a;
        cpu()->a -= offset;
        buffer_append_byte(&printed, character >= ' ' && character <= '~' ? character : '\n');
        times -= printed.size >= length &&
                 memcmp(printed.data + printed.size - length, text, length) == 0;
    }
    if (times > 0) {
        fwrite(printed.data, 1, printed.size, stderr);
        fail_msg("\"%s\" is missing %u times", text, times);
    }
}

/* Two acid tests fail, on any machine, if an interrupt or VSYNC comes just after they start. So the
 * dash that ends a test's title waits until both have gone by. */
static const uint8_t print_routine[] = {
    STOP, 0xF5,       /* PUSH AF */
    0xFE, '-',        /* CP '-' */
    0x20, 0x06,       /* JR NZ to the POP */
    0xCD, 0x19, 0xBD, /* CALL MC WAIT FLYBACK */
    0x76, 0x76, 0x76, /* HALT three times */
    0xF1,             /* POP AF */
    RET,
};

/* Starts the file as BASIC's CALL would. It finds a key pressed whenever it waits for one. */
static void call_binary(void) {
    run_until_ready(machine, 5);
    poke_bytes(machine, STOP_ROUTINE, (uint8_t[]){STOP, RET}, 3);
    lowest_stop = STOP_ROUTINE;
    queue_text("CALL &BE80\n");
    assert_true(run_to_stop(5));
    poke_bytes(machine, PRINT_ROUTINE, print_routine, sizeof print_routine);
    ab_machine_poke(machine, OUTPUT_VECTOR, JP);
    guest_write16(machine_guest(machine), OUTPUT_VECTOR + 1, PRINT_ROUTINE);
    ab_machine_poke(machine, WAIT_CHAR_VECTOR, RET);
    assert_true(file.size > AMSDOS_HEADER_SIZE);
    poke_bytes(machine, read_le16(file.data + AMSDOS_LOAD_ADDRESS), file.data + AMSDOS_HEADER_SIZE,
               file.size - AMSDOS_HEADER_SIZE);
    cpu()->pc = read_le16(file.data + AMSDOS_ENTRY_ADDRESS);
}

typedef struct AcidTest {
    const char *path;
    unsigned passes;
} AcidTest;

static void run_acid_test(void **state) {
    const AcidTest *test = *state;
    start("cpc6128", "crtc=0", test->path);
    call_binary();
    expect_printed("-PASS", test->passes, 0);
}

/* Its last test calls the address in BC, which it never sets: on any machine that ends in a reset.
 * It is given the address of a RET. */
TEST(run_cpctest) {
    start("cpc6128", "crtc=0", ACID_TESTS "cpctest.bin");
    call_binary();
    expect_printed("-PASS", 4, 0);
    expect_printed("GA I/O decode test-", 1, 0);
    cpu()->bc = WAIT_CHAR_VECTOR;
    expect_printed("-PASS", 1, 0);
}

/* These builds have a print routine of their own, whose address they load at PRINT_VECTOR. */
static void run_z80test(void **path) {
    enum { PRINT_VECTOR = 0x0136 };
    if (!getenv("ACHTBIT_LONG_TESTS")) {
        skip();
    }
    start("cpc6128", "", *path);
    call_binary();
    guest_write16(machine_guest(machine), PRINT_VECTOR, STOP_ROUTINE);
    expect_printed("all tests passed", 1, 0);
}

typedef struct Diagnosis {
    const char *model, *options;
    const char *title, *ram, *crtc, *firmware, *basic; /* as the program prints them */
} Diagnosis;

/* Its print routine finds a glyph with SUB ' '; LD L,A; LD H,0; ADD HL,HL three times. */
static void insert_diagnostics(void) {
    static const uint8_t find_glyph[] = {0xD6, ' ', 0x6F, 0x26, 0x00, 0x29, 0x29, 0x29};
    for (size_t at = 0; at + sizeof find_glyph <= file.size; at++) {
        if (memcmp(file.data + at, find_glyph, sizeof find_glyph) == 0) {
            memcpy(file.data + at, (uint8_t[]){STOP}, 2);
        }
    }
    ab_error error;
    assert_true(ab_machine_insert(machine, "rom6", "diagnostics", (ab_bytes){file.data, file.size},
                                  true, &error));
}

static void expect_diagnosis(const char *label, const char *value) {
    char text[80];
    snprintf(text, sizeof text, "%s%s", label, value);
    expect_printed(text, 1, ' ');
}

static void run_diagnostics(void **state) {
    const Diagnosis *diagnosis = *state;
    start(diagnosis->model, diagnosis->options, "amstrad_cpc/bin/AmstradDiagUpper.rom");
    insert_diagnostics();
    run_until_ready(machine, 5);
    queue_text("|DIAG\n");
    expect_diagnosis("MODEL     : ", diagnosis->title);
    expect_diagnosis("VENDOR    : ", "AMSTRAD");
    expect_diagnosis("REFRESH   : ", "50Hz");
    expect_diagnosis("RAM       : ", diagnosis->ram);
    expect_diagnosis("CRTC      : ", diagnosis->crtc);
    expect_diagnosis("LOWER RAM:", "PASSED");
    expect_diagnosis("SOAK TEST", "");
    queue_text("r");
    expect_diagnosis("LOWER ROM: ", diagnosis->firmware);
    expect_diagnosis("ROM 00: ", diagnosis->basic);
    expect_diagnosis("ROM 07: ", "AMSDOS");
    expect_diagnosis("MAIN MENU", "");
    queue_text(" ");
    expect_diagnosis("LOWER ROM:", "PASSED");
    expect_diagnosis("UPPER ROM:", "PASSED");
    expect_diagnosis("SOAK TEST", "");
    if (strcmp(diagnosis->ram, "64KB") != 0) {
        queue_text("u");
        expect_diagnosis("C3 CONFIG: ", "SUPPORTED");
        expect_diagnosis("UPPER RAM TESTS ", "PASSED");
    }
}

#define CASE(name, function, state)                                                                \
    { name, function, NULL, clean_up, state }
#define ACID_TEST(name, folder, passes)                                                            \
    CASE(name, run_acid_test, (&(AcidTest){folder name ".bin", passes}))
#define Z80TEST(name) CASE(name, run_z80test, Z80_TESTS name ".bin")
#define DIAGNOSIS(model, options, ...)                                                             \
    CASE("diagnostics " model " " options, run_diagnostics,                                        \
         (&(Diagnosis){model, options, __VA_ARGS__}))

/* The argument is a pattern for the names of the tests to run. */
int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        CASE("cpctest", run_cpctest, NULL),
        ACID_TEST("cpu", ACID_TESTS, 8),
        ACID_TEST("inout", ACID_TESTS, 8),
        ACID_TEST("ppi", ACID_TESTS, 23),
        /* All but LD R,A, which a real 6128 fails in the same way. */
        ACID_TEST("rtestopcodes", Z80_TESTS, 1150),
        DIAGNOSIS("cpc464", "crtc=0 drives=1", "CPC 464", "64KB", "00", "OS 464 EN",
                  "464 BASIC EN"),
        DIAGNOSIS("cpc664", "crtc=2", "CPC 664", "64KB", "02", "OS 664", "664 BASIC"),
        DIAGNOSIS("cpc6128", "crtc=1", "CPC 6128", "128KB", "01", "OS 6128 EN", "6128 BASIC EN"),
        DIAGNOSIS("cpc6128", "crtc=3 ram=320k", "CPC 6128", "320KB", "03", "OS 6128 EN",
                  "6128 BASIC EN"),
        DIAGNOSIS("cpc6128", "crtc=4 ram=576k", "CPC 6128", "576KB", "04", "OS 6128 EN",
                  "6128 BASIC EN"),
        Z80TEST("z80full"),
        Z80TEST("z80doc"),
        Z80TEST("z80flags"),
        Z80TEST("z80docflags"),
        Z80TEST("z80ccf"),
        Z80TEST("z80memptr"),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
