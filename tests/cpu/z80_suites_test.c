/* The Z80 against outside suites: SingleStepTests' bus vectors, the cases of FUSE, Frank Cringle's
 * zexall and Patrik Rak's z80test. The last two run only if ACHTBIT_LONG_TESTS is set. */
#include "cpu/z80_rig.h"
#include "support/vectors.h"

#include <stdio.h>
#include <stdlib.h>

#define CLK_TESTS "CLK/OSBindings/Mac/Clock SignalTests/"

static Rig rig;

/* SingleStepTests. */

static const struct {
    const char *key;
    uint8_t *field;
} vector_bytes[] = {
    {"a", &rig.cpu.a}, {"f", &rig.cpu.f}, {"b", &rig.cpu.b}, {"c", &rig.cpu.c},
    {"d", &rig.cpu.d}, {"e", &rig.cpu.e}, {"h", &rig.cpu.h}, {"l", &rig.cpu.l},
    {"i", &rig.cpu.i}, {"r", &rig.cpu.r}, {"q", &rig.cpu.q}, {"im", &rig.cpu.interrupt_mode},
};

/* In FUSE's order. The vectors give the first four as bytes. */
static const struct {
    const char *key;
    uint16_t *field;
} words[] = {
    {NULL, &rig.cpu.af},        {NULL, &rig.cpu.bc},        {NULL, &rig.cpu.de},
    {NULL, &rig.cpu.hl},        {"af_", &rig.cpu.other_af}, {"bc_", &rig.cpu.other_bc},
    {"de_", &rig.cpu.other_de}, {"hl_", &rig.cpu.other_hl}, {"ix", &rig.cpu.ix},
    {"iy", &rig.cpu.iy},        {"sp", &rig.cpu.sp},        {"pc", &rig.cpu.pc},
    {"wz", &rig.cpu.memptr},
};

static void load_initial(json_t *initial) {
    rig_start(&rig, 0);
    for (size_t i = 0; i < COUNT_OF(vector_bytes); i++) {
        *vector_bytes[i].field = (uint8_t)vector_member(initial, vector_bytes[i].key);
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (words[i].key) {
            *words[i].field = (uint16_t)vector_member(initial, words[i].key);
        }
    }
    rig.cpu.iff1 = vector_member(initial, "iff1");
    rig.cpu.iff2 = vector_member(initial, "iff2");
    rig.cpu.after = vector_member(initial, "ei") ? Z80_AFTER_EI : Z80_AFTER_OTHER;
    vector_load_ram(initial, rig.ram);
}

static bool final_matches(json_t *final) {
    const Z80 *cpu = &rig.cpu;
    bool same = cpu->iff1 == vector_member(final, "iff1") &&
                cpu->iff2 == vector_member(final, "iff2") &&
                (cpu->after == Z80_AFTER_EI) == vector_member(final, "ei") &&
                (cpu->after == Z80_AFTER_IFF2_READ) == vector_member(final, "p");
    for (size_t i = 0; i < COUNT_OF(vector_bytes); i++) {
        same &= *vector_bytes[i].field == vector_member(final, vector_bytes[i].key);
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        same &= !words[i].key || *words[i].field == vector_member(final, words[i].key);
    }
    return same && vector_ram_matches(final, rig.ram);
}

/* The vectors show each access as a pulse of one T-state: T2 for memory and TW for ports. A byte
 * that is read is on the bus in the next one. */
static bool access_matches(const Access *access, json_t *cycles) {
    static const struct {
        const char *pins;
        int pulse, data; /* T-states from the date of the access */
    } shapes[] = {[READ] = {"r-m-", 0, 1},
                  [WRITE] = {"-wm-", 0, 0},
                  [PORT_READ] = {"r--i", -1, 0},
                  [PORT_WRITE] = {"-w-i", 1, 1}};
    json_t *pulse = json_array_get(cycles, (size_t)(access->time + shapes[access->kind].pulse));
    json_t *data = json_array_get(cycles, (size_t)(access->time + shapes[access->kind].data));
    return pulse &&
           strcmp(json_string_value(json_array_get(pulse, 2)), shapes[access->kind].pins) == 0 &&
           vector_element(pulse, 0) == access->address && vector_element(data, 1) == access->value;
}

static bool cycles_match(json_t *cycles) {
    size_t pulses = 0;
    for (size_t i = 0; i < json_array_size(cycles); i++) {
        pulses +=
            strcmp(json_string_value(json_array_get(json_array_get(cycles, i), 2)), "----") != 0;
    }
    bool same = (size_t)rig.bus.clock.now == json_array_size(cycles) && pulses == rig.access_count;
    for (size_t i = 0; same && i < rig.access_count; i++) {
        same = access_matches(&rig.log[i], cycles);
    }
    return same;
}

static bool vector_matches(json_t *vector) {
    load_initial(json_object_get(vector, "initial"));
    rig.data = (uint8_t)vector_element(json_array_get(json_object_get(vector, "ports"), 0), 1);
    rig_step(&rig);
    return final_matches(json_object_get(vector, "final")) &&
           cycles_match(json_object_get(vector, "cycles"));
}

TEST(bus_vectors_match) {
    check_vectors("z80.jsonl.gz", vector_matches);
}

/* FUSE. */

static void read_suite_file(const char *path, ab_buffer *content) {
    if (!read_outside_file("ACHTBIT_SUITES", path, content)) {
        skip();
    }
}

typedef struct FuseState {
    long words[COUNT_OF(words)];
    long i, r, iff1, iff2, interrupt_mode, halted, t_states;
} FuseState;

static long next_hex(char **text) {
    return strtol(*text, text, 16);
}

static char *next_line(char **text) {
    char *line = *text + strspn(*text, "\n");
    *text = line + strcspn(line, "\n");
    return line;
}

static FuseState read_fuse_state(char **text) {
    FuseState fuse;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        fuse.words[i] = next_hex(text);
    }
    long *const others[] = {&fuse.i,     &fuse.r, &fuse.iff1, &fuse.iff2, &fuse.interrupt_mode,
                            &fuse.halted};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        *others[i] = next_hex(text);
    }
    fuse.t_states = strtol(*text, text, 10);
    return fuse;
}

/* Lines of an address, bytes and -1, up to an empty line or a lone -1. */
static void read_fuse_memory(char **text, uint8_t *ram) {
    while (**text && (*text)[1] && (*text)[1] != '\n') {
        long address = next_hex(text);
        if (address < 0) {
            return;
        }
        for (long byte = next_hex(text); byte >= 0; byte = next_hex(text)) {
            ram[(uint16_t)address++] = (uint8_t)byte;
        }
    }
}

static void run_fuse_case(char **input, uint8_t *ram_before) {
    FuseState fuse = read_fuse_state(input);
    rig_start(&rig, 0);
    rig.echo_ports = true;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        *words[i].field = (uint16_t)fuse.words[i];
    }
    rig.cpu.i = (uint8_t)fuse.i;
    rig.cpu.r = (uint8_t)fuse.r;
    rig.cpu.iff1 = fuse.iff1;
    rig.cpu.iff2 = fuse.iff2;
    rig.cpu.interrupt_mode = (uint8_t)fuse.interrupt_mode;
    memset(rig.ram, 0, sizeof rig.ram);
    read_fuse_memory(input, rig.ram);
    memcpy(ram_before, rig.ram, sizeof rig.ram);
    rig_run_to(&rig, fuse.t_states);
}

static bool fuse_state_matches(const FuseState *fuse) {
    Z80 *cpu = &rig.cpu;
    cpu->pc -= cpu->halted; /* FUSE stays on a HALT */
    bool same = cpu->i == fuse->i && cpu->r == fuse->r && cpu->iff1 == fuse->iff1 &&
                cpu->iff2 == fuse->iff2 && cpu->interrupt_mode == fuse->interrupt_mode &&
                cpu->halted == fuse->halted && rig.bus.clock.now == fuse->t_states;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        same &= *words[i].field == fuse->words[i];
    }
    return same;
}

/* Five cases stop between two rounds of a block instruction. They are older than the discovery of
 * what the repeat does to four flags and to MEMPTR, and the bus vectors contradict them there. */
static void correct_interrupted_block(const char *name, FuseState *expected) {
    static const struct {
        const char *name;
        long flags;
    } corrections[] = {
        {"edb2_1", 0x00}, {"edb3_1", 0x03}, {"edb9_2", 0xAF}, {"edba_1", 0x00}, {"edbb_1", 0x03},
    };
    enum { AF = 0, PC = 11, MEMPTR = 12 };
    for (size_t i = 0; i < COUNT_OF(corrections); i++) {
        if (strcmp(name, corrections[i].name) == 0) {
            expected->words[AF] = (expected->words[AF] & 0xFF00) | corrections[i].flags;
            expected->words[MEMPTR] = expected->words[PC] + 1;
        }
    }
}

TEST(fuse_cases_match) {
    static uint8_t ram[0x10000];
    ab_buffer inputs = {0};
    ab_buffer results = {0};
    read_suite_file(CLK_TESTS "FUSE/tests.in", &inputs);
    read_suite_file(CLK_TESTS "FUSE/tests.expected", &results);
    buffer_append_byte(&inputs, 0);
    buffer_append_byte(&results, 0);
    char *input = (char *)inputs.data;
    char *result = (char *)results.data;
    unsigned count = 0;
    unsigned failures = 0;
    for (const char *line = next_line(&input); *line; line = next_line(&input), count++) {
        char name[16];
        snprintf(name, sizeof name, "%.*s", (int)(input - line), line);
        run_fuse_case(&input, ram);
        do { /* the name, and the Spectrum's contention events */
            next_line(&result);
        } while (result[0] && result[1] == ' ');
        FuseState expected = read_fuse_state(&result);
        read_fuse_memory(&result, ram);
        correct_interrupted_block(name, &expected);
        if (!fuse_state_matches(&expected) || memcmp(ram, rig.ram, sizeof ram) != 0) {
            print_error("differs: %s\n", name);
            failures++;
        }
    }
    ab_buffer_free(&inputs);
    ab_buffer_free(&results);
    assert_int_equal(count, 1356);
    assert_int_equal(failures, 0);
}

/* Programs that print their verdict. The system calls that they make are HALTs. */

enum { HALT = 0x76, RET = 0xC9, EXIT_ADDRESS = 0x0000 };

static void load_program(ab_bytes code, uint16_t address) {
    memset(&rig, 0, sizeof rig);
    for (size_t i = 0; i < code.size; i++) {
        rig.ram[(uint16_t)(address + i)] = code.data[i];
    }
    rig_start(&rig, address);
    rig_map_ram(&rig);
    rig.cpu.sp = (uint16_t)(address - 2);
    rig.ram[EXIT_ADDRESS] = HALT;
}

static void place_system_call(uint16_t address) {
    rig.ram[address] = HALT;
    rig.ram[address + 1] = RET;
}

/* False once the program has ended. */
static bool run_to_system_call(void) {
    rig.cpu.halted = false;
    rig.bus.clock.deadline = INT64_C(50000000000);
    z80_run(&rig.cpu);
    assert_true(rig.cpu.halted);
    return rig.cpu.pc != EXIT_ADDRESS + 1;
}

static void read_long_program(const char *path, ab_buffer *content) {
    if (!getenv("ACHTBIT_LONG_TESTS")) {
        skip();
    }
    read_suite_file(path, content);
}

static void expect_printed(ab_buffer *printed, const char *verdict, unsigned times) {
    buffer_append_byte(printed, 0);
    unsigned found = 0;
    for (const char *at = (char *)printed->data; (at = strstr(at, verdict)); at++) {
        found++;
    }
    if (found != times) {
        fputs((char *)printed->data, stderr);
    }
    ab_buffer_free(printed);
    assert_int_equal(found, times);
}

TEST(zexall_passes) {
    enum { BDOS = 0x0005, BDOS_BODY = 0xF000, PRINT_CHARACTER = 2, JP = 0xC3 };
    ab_buffer file = {0};
    read_long_program(CLK_TESTS "Zexall/zexall.com", &file);
    load_program((ab_bytes){file.data, file.size}, 0x0100);
    ab_buffer_free(&file);
    rig.ram[BDOS] = JP;
    write_le16(rig.ram + BDOS + 1, BDOS_BODY);
    place_system_call(BDOS_BODY);
    ab_buffer printed = {0};
    while (run_to_system_call()) {
        for (size_t at = rig.cpu.de;
             rig.cpu.c != PRINT_CHARACTER && at < sizeof rig.ram && rig.ram[at] != '$'; at++) {
            buffer_append_byte(&printed, rig.ram[at]);
        }
    }
    print_message("%lld T-states\n", (long long)rig.bus.clock.now);
    expect_printed(&printed, "  OK", 67);
}

/* A Spectrum tape is blocks of a length, a flag, data and a checksum. The code is the last. */
static ab_bytes last_tape_block(const ab_buffer *tape) {
    ab_bytes block = {0};
    for (size_t at = 0; at + 4 <= tape->size; at += block.size + 4) {
        block = (ab_bytes){tape->data + at + 3, read_le16(tape->data + at) - 2U};
        assert_true(block.size <= tape->size - at - 4);
    }
    return block;
}

static void run_z80test(void **path) {
    enum { PRINT_CHARACTER = 0x0010, OPEN_CHANNEL = 0x1601, IDLE_KEYBOARD_PORT = 0xBF };
    ab_buffer file = {0};
    read_long_program(*path, &file);
    load_program(last_tape_block(&file), 0x8000);
    ab_buffer_free(&file);
    rig.data = IDLE_KEYBOARD_PORT;
    rig.ram[OPEN_CHANNEL] = RET;
    place_system_call(PRINT_CHARACTER);
    ab_buffer printed = {0};
    while (run_to_system_call()) {
        buffer_append_byte(&printed, rig.cpu.a >= ' ' ? rig.cpu.a : rig.cpu.a == '\r' ? '\n' : ' ');
    }
    expect_printed(&printed, "all tests passed", 1);
}

#define Z80TEST(variant)                                                                           \
    { variant "_passes", run_z80test, NULL, NULL, CLK_TESTS "Patrik Rak Z80 Tests/" variant ".tap" }

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bus_vectors_match),
        cmocka_unit_test(fuse_cases_match),
        cmocka_unit_test(zexall_passes),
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
