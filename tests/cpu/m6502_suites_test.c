/* The 6502 against outside suites: SingleStepTests' bus vectors (the gzipped JSON lines in
 * $ACHTBIT_VECTORS/6502.jsonl.gz) and Klaus Dormann's programs. */
#include "cpu/m6502_rig.h"
#include "support/vectors.h"

static Rig rig;

static void load_initial(json_t *initial) {
    rig_start(&rig, (uint16_t)vector_member(initial, "pc"));
    rig.cpu.a = (uint8_t)vector_member(initial, "a");
    rig.cpu.x = (uint8_t)vector_member(initial, "x");
    rig.cpu.y = (uint8_t)vector_member(initial, "y");
    rig.cpu.s = (uint8_t)vector_member(initial, "s");
    rig.cpu.p = (uint8_t)vector_member(initial, "p");
    vector_load_ram(initial, rig.ram);
}

static bool final_matches(json_t *final) {
    return rig.cpu.pc == vector_member(final, "pc") && rig.cpu.a == vector_member(final, "a") &&
           rig.cpu.x == vector_member(final, "x") && rig.cpu.y == vector_member(final, "y") &&
           rig.cpu.s == vector_member(final, "s") &&
           (rig.cpu.p | M6502_BREAK) == (vector_member(final, "p") | M6502_BREAK) &&
           vector_ram_matches(final, rig.ram);
}

static bool cycles_match(json_t *cycles) {
    bool same = (size_t)rig.bus.clock.now == json_array_size(cycles);
    for (size_t i = 0; same && i < json_array_size(cycles); i++) {
        json_t *cycle = json_array_get(cycles, i);
        bool write = strcmp(json_string_value(json_array_get(cycle, 2)), "write") == 0;
        same = rig.log[i].address == vector_element(cycle, 0) &&
               rig.log[i].value == vector_element(cycle, 1) && rig.log[i].write == write;
    }
    return same;
}

static bool vector_matches(json_t *vector) {
    load_initial(json_object_get(vector, "initial"));
    rig_step(&rig);
    return final_matches(json_object_get(vector, "final")) &&
           cycles_match(json_object_get(vector, "cycles"));
}

TEST(bus_vectors_match) {
    check_vectors("6502.jsonl.gz", vector_matches);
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
