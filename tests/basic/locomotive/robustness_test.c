/* Nothing in guest memory harms the host, and nothing the host does changes the guest's bytes. */
#include "support/cpc_rig.h"

#include <string.h>

enum { PROGRAM = 0x170, SYSTEM_VARIABLES = 0xAC00, SYSTEM_VARIABLES_END = 0xB0A5 };
enum { STACK = 0xBFC0, STACK_END = 0xC000, SLICE = 20000, UPPER_ROM_ONLY = 0x05 };

typedef struct Bench {
    ab_machine *machine;
    Cpc *cpc;
    uint32_t seed;
    Z80 cpu;
    uint8_t ram[STACK_END];
} Bench;

static Bench bench;

static void open_bench(bool turbo) {
    ab_config config = test_config("cpc6128", AB_FIRMWARE_BUILTIN, "");
    config.turbo_basic = turbo;
    bench.machine = create_machine(&config);
    bench.cpc = cpc_of(bench.machine);
    bench.seed = 1;
    run_until_ready(bench.machine, 10);
    type_text(bench.machine, "a=1:a$=\"x\"+\"y\":dim b(3),b$(2)\n");
    run_until_ready(bench.machine, 10);
    bench.cpu = bench.cpc->cpu;
    memcpy(bench.ram, bench.cpc->memory.ram, sizeof bench.ram);
}

static unsigned random_below(unsigned limit) {
    return (next_random(&bench.seed) >> 8) % limit;
}

static uint8_t *fresh_ram(void) {
    return memcpy(bench.cpc->memory.ram, bench.ram, sizeof bench.ram);
}

static void set_word(LocoCell cell, size_t value) {
    write_le16(bench.cpc->memory.ram + bench.cpc->firmware.basic.basic.cells[cell],
               (uint16_t)value);
}

/* Whatever becomes of the guest, the run has to come back on time. */
static void run_step(unsigned step, uint16_t stack_pointer) {
    Cpc *cpc = bench.cpc;
    cpc->cpu = bench.cpu;
    cpc->cpu.pc = cpc->firmware.basic.basic.engine.addresses[step];
    cpc->cpu.sp = stack_pointer;
    cpc->memory.rom_control = UPPER_ROM_ONLY;
    cpc->memory.ram_control = cpc->memory.upper_rom = 0;
    cpc_map_memory(cpc);
    bench.machine->guest.halt = GUEST_RUNNING;
    bench.machine->guest.owed = 0;
    uint64_t end = ab_machine_cycle(bench.machine) + SLICE;
    while (ab_machine_run(bench.machine, end) == AB_STOP_FRAME) {
    }
    assert_true(ab_machine_cycle(bench.machine) < end + CPC_CYCLES_PER_SECOND);
}

/* Mostly whole tokens, so that statements get some way. */
static uint8_t *add_random_token(uint8_t *at) {
    static const char common[] = "(),,\x01\x01\"#@|; \xEF\xF4\x0E\x0F\x10";
    unsigned choice = random_below(16);
    if (choice < 7) {
        *at++ = (uint8_t)common[random_below(sizeof common - 1)];
    } else if (choice < 10) {
        *at++ = (uint8_t) "\x02\x03\x0D"[random_below(3)];
        write_le16(at, (uint16_t)(random_below(8) == 0 ? random_below(0x10000) : 0));
        at[2] = (uint8_t)(0x80 | ('A' + random_below(2)));
        at += 3;
    } else if (choice < 11) {
        *at++ = LOCO_TOKEN_FUNCTION;
        *at++ = (uint8_t)random_below(0x80);
    } else {
        *at++ = (uint8_t)(choice < 15 ? 0x80 + random_below(0x80) : random_below(0x100));
    }
    return at;
}

/* Errors lead on to the next statement, so that all of them are tried. */
static void write_random_program(uint8_t *ram) {
    static const uint8_t handler[] = {7, 0, 99, 0, LOCO_TOKEN_RESUME, LOCO_TOKEN_NEXT, 0, 0, 0};
    uint8_t *line = ram + PROGRAM;
    for (uint16_t number = 1; number < 20; number++) {
        uint8_t *at = line + LOCO_LINE_HEADER_SIZE;
        *at++ = (uint8_t)(0x80 + random_below(LOCO_TOKEN_CURSOR - 0x7F));
        for (unsigned count = random_below(10); count > 0; count--) {
            at = add_random_token(at);
        }
        *at++ = 0;
        write_le16(line, (uint16_t)(at - line));
        write_le16(line + LOCO_LINE_NUMBER_OFFSET, number);
        line = at;
    }
    memcpy(line, handler, sizeof handler);
    set_word(CELL_ERROR_HANDLER, (size_t)(line - ram));
    for (LocoCell cell = CELL_PROGRAM_END; cell <= CELL_ARRAYS_END; cell++) {
        set_word(cell, (size_t)(line - ram) + sizeof handler);
    }
    set_word(CELL_CURSOR, PROGRAM - 1);
}

TEST(random_programs_do_no_harm) {
    open_bench(true);
    for (unsigned round = 0; round < 1000; round++) {
        write_random_program(fresh_ram());
        run_step(STEP_RUN_ON, STACK_END);
    }
    ab_machine_destroy(bench.machine);
}

static void scramble(uint8_t *ram, unsigned start, unsigned end, unsigned one_in) {
    for (unsigned at = start; at < end; at++) {
        ram[at] = random_below(one_in) == 0 ? (uint8_t)random_below(0x100) : ram[at];
    }
}

TEST(every_step_bears_random_variables_and_stacks) {
    open_bench(false);
    for (unsigned round = 0; round < 4 * BASIC_MAX_STEPS; round++) {
        unsigned step = round % BASIC_MAX_STEPS;
        if (bench.cpc->firmware.basic.basic.engine.routines[step]) {
            uint8_t *ram = fresh_ram();
            write_random_program(ram);
            scramble(ram, SYSTEM_VARIABLES, SYSTEM_VARIABLES_END, 1 + 3 * random_below(4));
            scramble(ram, STACK, STACK_END, 1);
            run_step(step, STACK);
        }
    }
    ab_machine_destroy(bench.machine);
}

/* Text without an end: each statement meets memory that is full of one token, or of two by turns.
 */
TEST(endless_text_does_no_harm) {
    static const uint8_t fillers[][2] = {{' ', ' '},   {',', ','}, {'(', '('},  {0x0F, 0xF4},
                                         {0xF5, 0xF5}, {'a', ','}, {0x0D, 0xC1}};
    open_bench(true);
    for (size_t filler = 0; filler < COUNT_OF(fillers); filler++) {
        for (unsigned token = LOCO_TOKEN_AFTER; token <= LOCO_TOKEN_CURSOR; token++) {
            uint8_t *ram = fresh_ram();
            for (unsigned at = PROGRAM; at < 0xA000; at++) {
                ram[at] = fillers[filler][at & 1];
            }
            ram[PROGRAM + LOCO_LINE_HEADER_SIZE + 1] = (uint8_t)token;
            set_word(CELL_CURSOR, PROGRAM + LOCO_LINE_HEADER_SIZE);
            run_step(STEP_STATEMENT, STACK_END);
        }
    }
    ab_machine_destroy(bench.machine);
}

/* The original overruns its stack here, and ruins the jump block. */
TEST(endless_recursion_is_memory_full) {
    ab_machine *machine = boot_cpc("cpc6128", AB_FIRMWARE_BUILTIN, "");
    type_text(machine, "10 def fna=fna+1:?fna\nrun\n?6*7\n");
    run_until_text(machine, "Memory full in 10\nReady\n?6*7\n 42", 2);
    ab_machine_destroy(machine);
}

static ab_machine *start_busy_program(void) {
    ab_machine *machine = boot_cpc("cpc6128", AB_FIRMWARE_BUILTIN, "");
    type_text(machine,
              "1 def fna$(x)=str$(x/0)+hex$(time):every 1 gosub 3\n"
              "2 a$(i)=mid$(fna$(i),2):?a$(i);:i=(i+1)mod 9:goto 2\n3 n=n+1:return\nrun\n");
    return machine;
}

TEST(states_saved_within_statements_change_nothing) {
    enum { CYCLES = 400000, PIECE = 7919 };
    ab_machine *whole = start_busy_program();
    ab_machine *cut = start_busy_program();
    uint64_t end = ab_machine_cycle(whole) + CYCLES;
    while (ab_machine_cycle(whole) < end) {
        ab_machine_run(whole, end);
    }
    while (ab_machine_cycle(cut) < end) {
        ab_machine_run(cut, MIN(end, ab_machine_cycle(cut) + PIECE));
        cut = save_and_restore(cut);
    }
    assert_screen_shows(whole, "Division by zero");
    assert_memory_equal(cpc_rig_ram(whole), cpc_rig_ram(cut), CPC_BANK_SIZE);
    ab_machine_destroy(whole);
    ab_machine_destroy(cut);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_do_no_harm),
        cmocka_unit_test(every_step_bears_random_variables_and_stacks),
        cmocka_unit_test(endless_text_does_no_harm),
        cmocka_unit_test(endless_recursion_is_memory_full),
        cmocka_unit_test(states_saved_within_statements_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
