#include "support/vicii_bench.h"

#include <string.h>

Vicii *vicii_bench_set_up(ViciiBench *bench, ViciiModel model, bool plain) {
    memset(bench, 0, sizeof *bench);
    ViciiMemory memory = {.colours = bench->colours};
    for (size_t bank = 0; bank < VICII_BANKS; bank++) {
        memory.banks[bank] = bench->memory + bank * VICII_BANK_SIZE;
    }
    memory.character_rom = memory.banks[1];
    vicii_init(&bench->vic, model, plain);
    vicii_connect(&bench->vic, &memory, 0);
    return &bench->vic;
}

bool vicii_bench_steals(Vicii *vic, Cycle time) {
    return vicii_next_steal(vic, time).from <= time;
}
