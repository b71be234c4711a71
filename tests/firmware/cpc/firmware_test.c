/* The CPC's built-in firmware as a whole: it is complete, and no guest can harm the host by it. */
#include "support/cpc_files.h"

#include <stdlib.h>
#include <string.h>

enum { FIRMWARE_RAM = 0xA500, FIRMWARE_RAM_SIZE = 0x1400, LOWER_ROM_ON = 0x7F81, STACK = 0xBF00 };

TEST(every_vector_leads_to_a_routine) {
    static const unsigned ends[CPC_MODELS] = {0xBDCD, 0xBDBE, 0xBDC1};
    for (CpcModel model = CPC_464; model < CPC_MODELS; model++) {
        ab_machine *machine = cpc_rig_start(cpc_model_name(model), AB_FIRMWARE_BUILTIN, "");
        unsigned indirections_end =
            os_vector(model, MC_WAIT_PRINTER) + (model == CPC_464 ? 3U : 6U);
        for (unsigned vector = OS_JUMP_BLOCK; vector < indirections_end; vector += OS_VECTOR_SIZE) {
            unsigned target = read_le16(cpc_rig_ram(machine) + vector + 1) % CPC_BLOCK_SIZE;
            bool in_use = vector < ends[model] || vector >= OS_INDIRECTIONS;
            assert_int_equal(machine->guest.entry_at[target] != 0, in_use);
        }
        ab_machine_destroy(machine);
    }
}

static uint16_t random_word(uint32_t *seed) {
    static const uint16_t masks[] = {0xFFFF, 0xFFFF, 0x00FF, 0x0003};
    uint16_t word = (uint16_t)next_random(seed) & masks[next_random(seed) % COUNT_OF(masks)];
    return next_random(seed) % 8 == 0 ? (uint16_t)~word : word;
}

/* Goes to a routine or step with wild registers and stack, and more or less wild variables. */
static void run_wildly(ab_machine *machine, uint16_t address, unsigned rom, uint32_t *seed) {
    Z80 *cpu = &cpc_of(machine)->cpu;
    for (unsigned count = 1U << next_random(seed) % 13; count > 0; count--) {
        ab_machine_poke(machine, FIRMWARE_RAM + next_random(seed) % FIRMWARE_RAM_SIZE,
                        (uint8_t)random_word(seed));
    }
    for (unsigned i = 0; i < 64; i++) {
        ab_machine_poke(machine, STACK + i, (uint8_t)random_word(seed));
    }
    uint16_t *const pairs[] = {&cpu->af, &cpu->bc, &cpu->de, &cpu->hl, &cpu->ix};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        *pairs[i] = random_word(seed);
    }
    cpu->iy = next_random(seed) % 4 == 0 ? random_word(seed) : 0xA700;
    cpu->sp = STACK;
    cpu->pc = address;
    cpu->halted = false;
    cpu->other_bc = LOWER_ROM_ON;
    machine->guest.owed = 0;
    cpc_out(machine, LOWER_ROM_ON, (uint8_t)LOWER_ROM_ON);
    cpc_out(machine, 0xDF00, (uint8_t)rom);
    uint64_t end = ab_machine_cycle(machine) + 12000;
    while (ab_machine_cycle(machine) < end && ab_machine_run(machine, end) != AB_STOP_UNSUPPORTED) {
    }
    assert_true(ab_machine_cycle(machine) < end + UINT64_C(10) * CPC_CYCLES_PER_SECOND);
}

/* CPC_WILD_ROUNDS=N makes N times as many calls. */
TEST(no_routine_is_harmed_by_what_it_finds) {
    const char *wanted = getenv("CPC_WILD_ROUNDS");
    unsigned long rounds = CPC_MODELS * (wanted ? strtoul(wanted, NULL, 10) : 1);
    static uint8_t ram[CPC_BANK_SIZE];
    for (uint32_t round = 0; round < rounds; round++) {
        ab_machine *machine =
            boot_cpc(cpc_model_name(round % CPC_MODELS), AB_FIRMWARE_BUILTIN, "drives=1");
        files_insert_blank_disc(machine, "drivea", AMSDOS_DATA);
        memcpy(ram, cpc_rig_ram(machine), sizeof ram);
        const Guest *guest = &machine->guest;
        uint32_t seed = round + 1;
        for (unsigned address = 0; address <= UINT16_MAX; address++) {
            for (unsigned at = guest->entry_at[address]; at != 0;
                 at = guest->entries[at - 1].other) {
                bool in_amsdos = guest->roms[guest->entries[at - 1].rom].bytes ==
                                 cpc_of(machine)->memory.amsdos_rom;
                memcpy(cpc_rig_ram(machine), ram, sizeof ram);
                run_wildly(machine, (uint16_t)address, in_amsdos ? CPC_AMSDOS_ROM : 0, &seed);
            }
        }
        ab_machine_destroy(machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_vector_leads_to_a_routine),
        cmocka_unit_test(no_routine_is_harmed_by_what_it_finds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
