/* The 6502 against outside suites: SingleStepTests' bus vectors (the gzipped JSON lines in
 * $ACHTBIT_VECTORS/6502.jsonl.gz) and Klaus Dormann's programs. */
#include "cpu/m6502_rig.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

static Rig rig;

static unsigned member(json_t *object, const char *key) {
    return (unsigned)json_integer_value(json_object_get(object, key));
}

static unsigned element(json_t *array, size_t index) {
    return (unsigned)json_integer_value(json_array_get(array, index));
}

static void load_initial(json_t *initial) {
    rig_start(&rig, (uint16_t)member(initial, "pc"));
    rig.cpu.a = (uint8_t)member(initial, "a");
    rig.cpu.x = (uint8_t)member(initial, "x");
    rig.cpu.y = (uint8_t)member(initial, "y");
    rig.cpu.s = (uint8_t)member(initial, "s");
    rig.cpu.p = (uint8_t)member(initial, "p");
    json_t *ram = json_object_get(initial, "ram");
    for (size_t i = 0; i < json_array_size(ram); i++) {
        rig.ram[element(json_array_get(ram, i), 0)] = (uint8_t)element(json_array_get(ram, i), 1);
    }
}

static bool final_matches(json_t *final) {
    bool same = rig.cpu.pc == member(final, "pc") && rig.cpu.a == member(final, "a") &&
                rig.cpu.x == member(final, "x") && rig.cpu.y == member(final, "y") &&
                rig.cpu.s == member(final, "s") &&
                (rig.cpu.p | M6502_BREAK) == (member(final, "p") | M6502_BREAK);
    json_t *ram = json_object_get(final, "ram");
    for (size_t i = 0; i < json_array_size(ram); i++) {
        same &= rig.ram[element(json_array_get(ram, i), 0)] == element(json_array_get(ram, i), 1);
    }
    return same;
}

static bool cycles_match(json_t *cycles) {
    bool same = (size_t)rig.bus.clock.now == json_array_size(cycles);
    for (size_t i = 0; same && i < json_array_size(cycles); i++) {
        json_t *cycle = json_array_get(cycles, i);
        bool write = strcmp(json_string_value(json_array_get(cycle, 2)), "write") == 0;
        same = rig.log[i].address == element(cycle, 0) && rig.log[i].value == element(cycle, 1) &&
               rig.log[i].write == write;
    }
    return same;
}

TEST(bus_vectors_match) {
    const char *folder = getenv("ACHTBIT_VECTORS");
    char line[4096];
    snprintf(line, sizeof line, "%s/6502.jsonl.gz", folder ? folder : "");
    gzFile file = folder ? gzopen(line, "rb") : NULL;
    if (!file) {
        skip();
    }
    unsigned count = 0;
    unsigned failures = 0;
    for (; gzgets(file, line, sizeof line); count++) {
        json_t *vector = json_loads(line, 0, NULL);
        assert_non_null(vector);
        load_initial(json_object_get(vector, "initial"));
        rig_step(&rig);
        if (!final_matches(json_object_get(vector, "final")) ||
            !cycles_match(json_object_get(vector, "cycles"))) {
            print_error("differs: %s\n", json_string_value(json_object_get(vector, "name")));
            failures++;
        }
        json_decref(vector);
    }
    gzclose(file);
    print_message("%u of %u vectors match\n", count - failures, count);
    assert_true(count > 0);
    assert_int_equal(failures, 0);
}

static void load_program(const char *path, uint16_t address, uint16_t start) {
    ab_buffer program = {0};
    if (!read_outside_file("ACHTBIT_SUITES", path, &program)) {
        skip();
    }
    memset(&rig, 0, sizeof rig);
    memcpy(rig.ram + address, program.data, MIN(program.size, sizeof rig.ram - address));
    ab_buffer_free(&program);
    rig_start(&rig, start);
}

/* Returns where the program ends: at `stop`, or in a jump to itself. */
static uint16_t run_program(uint16_t stop) {
    uint16_t before = 0;
    do {
        before = rig.cpu.pc;
        assert_true(rig_step(&rig));
    } while (rig.cpu.pc != before && rig.cpu.pc != stop && rig.bus.clock.now < 200000000);
    return rig.cpu.pc;
}

TEST(dormann_functional_test_passes) {
    load_program("6502_65C02_functional_tests/bin_files/6502_functional_test.bin", 0, 0x0400);
    assert_int_equal(run_program(0x3469), 0x3469);
}

TEST(dormann_decimal_test_passes) {
    load_program("Gopher2600/hardware/cpu/tests/klaus2m5/decimal_mode/6502_decimal_test.bin",
                 0x0200, 0x0200);
    assert_int_equal(run_program(0x024B), 0x024B);
    assert_int_equal(rig.ram[0x000B], 0);
}

/* This build of the test pulls IRQ by clearing a bit, and leaves NMI out. */
enum { FEEDBACK_PORT = 0xBFFC, FEEDBACK_IRQ = 1 };

static void drive_interrupt_line(Rig *written, uint16_t address) {
    if (address == FEEDBACK_PORT) {
        m6502_set_irq(&written->cpu, !(written->ram[address] & FEEDBACK_IRQ),
                      written->bus.clock.now + 1);
    }
}

TEST(dormann_interrupt_test_passes) {
    load_program("65hell/tests/6502_interrupt_test.bin", 0x000A, 0x0400);
    rig.after_write = drive_interrupt_line;
    assert_int_equal(run_program(0x0600), 0x0600);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bus_vectors_match),
        cmocka_unit_test(dormann_functional_test_passes),
        cmocka_unit_test(dormann_decimal_test_passes),
        cmocka_unit_test(dormann_interrupt_test_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
