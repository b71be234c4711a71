/* Nothing in guest memory harms the host, and nothing the host does changes the guest's bytes. */
#include "basic/dialects/cbm/memory_map.h"
#include "basic/text/cbm_tokens.h"
#include "machines/vic20/vic20.h"
#include "support/machine.h"

enum { PROGRAM = 0x1001, STUB = 0x033C, SLICE = 20000 };

typedef struct Bench {
    Vic20 *vic20;
    ab_machine *machine;
    uint32_t seed;
} Bench;

static Bench open_bench(bool turbo) {
    ab_config config = test_config("vic20", AB_FIRMWARE_BUILTIN, "");
    config.turbo_basic = turbo;
    ab_machine *machine = create_machine(&config);
    run_until_ready(machine, 10);
    return (Bench){(Vic20 *)machine, machine, 1};
}

static uint8_t random_byte(Bench *bench) {
    return (uint8_t)(next_random(&bench->seed) >> 8);
}

/* Whatever becomes of the guest, the run has to come back on time. */
static void run_from(Bench *bench, uint16_t address) {
    Vic20 *vic20 = bench->vic20;
    vic20->cpu.pc = address;
    vic20->cpu.jammed = false;
    bench->machine->guest.halt = GUEST_RUNNING;
    bench->machine->guest.owed = 0;
    uint64_t end = ab_machine_cycle(bench->machine) + SLICE;
    while (ab_machine_run(bench->machine, end) == AB_STOP_FRAME) {
    }
    assert_true(ab_machine_cycle(bench->machine) < end + SLICE);
}

static void copy_low_memory(const Bench *bench, uint8_t memory[0x400]) {
    for (uint32_t address = 0; address < 0x400; address++) {
        memory[address] = ab_machine_peek(bench->machine, address);
    }
}

/* Mostly tokens and the characters of expressions, so that statements get some way. */
static uint8_t random_program_byte(Bench *bench) {
    static const char common[] = "AB$%(),,:;\"#0129. ";
    uint8_t choice = random_byte(bench);
    if (choice < 150) {
        return (uint8_t)common[choice % (sizeof common - 1)];
    }
    return choice < 250 ? (uint8_t)(CBM_TOKEN_END + random_byte(bench) % 76) : random_byte(bench);
}

static void poke_random_text(Bench *bench, uint16_t start, unsigned size) {
    for (unsigned i = 0; i < size; i++) {
        ab_machine_poke(bench->machine, start + i, random_program_byte(bench));
    }
}

/* The error handler skips to the next statement, so one program meets many errors. */
TEST(random_programs_run_on_without_harm) {
    static const uint8_t resume[] = {
        0xE6, 0xFB,       /* INC: count the error */
        0x20, 0x7A, 0xC6, /* JSR: reset the stack */
        0x20, 0x73, 0x00, /* JSR CHRGET */
        0x4C, 0xE1, 0xC7, /* JMP: a statement */
    };
    Bench bench = open_bench(true);
    uint8_t fresh[0x400];
    copy_low_memory(&bench, fresh);
    unsigned errors = 0;
    for (unsigned round = 0; round < 60; round++) {
        poke_bytes(bench.machine, 0, fresh, sizeof fresh);
        poke_bytes(bench.machine, STUB, resume, sizeof resume);
        poke_bytes(bench.machine, RAM_ERROR_VECTOR, (const uint8_t[]){STUB & 0xFF, STUB >> 8}, 2);
        poke_bytes(bench.machine, ZP_TEXT, (const uint8_t[]){PROGRAM & 0xFF, PROGRAM >> 8}, 2);
        for (uint32_t cell = ZP_VARIABLES; cell <= ZP_ARRAYS_END; cell += 2) {
            ab_machine_poke(bench.machine, cell + 1U, 0x1A);
        }
        ab_machine_poke(bench.machine, ZP_LINE + 1, 0);
        poke_random_text(&bench, PROGRAM, 0x900);
        run_from(&bench, STUB);
        errors += ab_machine_peek(bench.machine, 0xFB);
    }
    assert_true(errors > 1000);
    ab_machine_destroy(bench.machine);
}

static bool is_basic_step(const Bench *bench, uint16_t address) {
    const Guest *guest = &bench->machine->guest;
    unsigned entry = guest->entry_at[address];
    return entry != 0 && guest->entries[entry - 1].context == &bench->vic20->firmware.basic.basic;
}

/* As a damaged state or a wild jump would have it. */
TEST(every_step_survives_random_cells_stack_and_registers) {
    Bench bench = open_bench(false);
    uint8_t fresh[0x400];
    copy_low_memory(&bench, fresh);
    unsigned steps = 0;
    for (uint16_t address = 0xC000; address < 0xE500; address++) {
        if (!is_basic_step(&bench, address)) {
            continue;
        }
        steps++;
        poke_bytes(bench.machine, 0, fresh, sizeof fresh);
        for (uint32_t cell = 0; cell < RAM_BUFFER; cell++) {
            if (cell < ZP_CHRGET || cell == ZP_TEXT || cell >= RAM_NUMBER_TEXT) {
                ab_machine_poke(bench.machine, cell, random_byte(&bench));
            }
        }
        poke_random_text(&bench, RAM_BUFFER, RAM_BUFFER_SIZE);
        ab_machine_poke(bench.machine, ZP_TEXT + 1, RAM_BUFFER >> 8);
        M6502 *cpu = &bench.vic20->cpu;
        cpu->a = random_byte(&bench);
        cpu->x = random_byte(&bench);
        cpu->y = random_byte(&bench);
        cpu->s = random_byte(&bench);
        cpu->p = random_byte(&bench) | M6502_ALWAYS;
        run_from(&bench, address);
    }
    assert_true(steps > 250);
    ab_machine_destroy(bench.machine);
}

TEST(what_crashes_or_hangs_the_original_is_an_error) {
    ab_machine *machine = boot_vic20(AB_FIRMWARE_BUILTIN, "");
    type_text(machine, "?\"\"+-0\n");
    run_until_text(machine, "?TYPE MISMATCH", 1);
    type_text(machine, "1 rem\npoke 4097,1:goto 2\n");
    run_until_text(machine, "?UNDEF'D STATEMENT", 2);
    ab_machine_destroy(machine);
}

static void run_in_slices(bool turbo, uint64_t slice, bool restoring, ab_buffer *state) {
    Bench bench = open_bench(turbo);
    ab_machine *machine = bench.machine;
    type_text(machine, "1 def fnf(x)=x*(x+1):dim s$(9)\n"
                       "2 for i=0 to 9:s$(i)=mid$(str$(fnf(i+ti))+s$(9-i),2,9):?s$(i):next:goto 2\n"
                       "run\n");
    uint64_t end = ab_machine_cycle(machine) + 300000;
    while (ab_machine_cycle(machine) < end) {
        ab_machine_run(machine, MIN(ab_machine_cycle(machine) + slice, end));
        machine = restoring ? save_and_restore(machine) : machine;
    }
    assert_false(ab_machine_is_ready(machine));
    for (uint32_t address = 0; address < 0x2000; address += address == 0x3FF ? 0xC01 : 1) {
        buffer_append_byte(state, ab_machine_peek(machine, address));
    }
    ab_machine_destroy(machine);
}

TEST(slices_and_restores_leave_the_same_memory) {
    for (int turbo = 0; turbo <= 1; turbo++) {
        ab_buffer whole = {0};
        ab_buffer sliced = {0};
        ab_buffer restored = {0};
        run_in_slices(turbo, 1000000, false, &whole);
        run_in_slices(turbo, 37, false, &sliced);
        run_in_slices(turbo, 4999, true, &restored);
        assert_memory_equal(sliced.data, whole.data, whole.size);
        assert_memory_equal(restored.data, whole.data, whole.size);
        ab_buffer_free(&whole);
        ab_buffer_free(&sliced);
        ab_buffer_free(&restored);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_run_on_without_harm),
        cmocka_unit_test(every_step_survives_random_cells_stack_and_registers),
        cmocka_unit_test(what_crashes_or_hangs_the_original_is_an_error),
        cmocka_unit_test(slices_and_restores_leave_the_same_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
