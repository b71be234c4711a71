/* The VIC-20's original BASIC on a bare 6502, for calling single routines. */
#ifndef TESTS_BASIC_ORIGINAL_BASIC_H
#define TESTS_BASIC_ORIGINAL_BASIC_H

#include "cpu/m6502_rig.h"
#include "support/machine.h"

/* Skips the test without the ROMs. */
static inline void load_original_rom(Rig *rig, const char *name, uint16_t address) {
    size_t index = 0;
    while (strcmp(ab_rom_at(index)->name, name) != 0) {
        index++;
    }
    ab_bytes rom = ab_rom_set_get(test_roms(), ab_rom_at(index));
    if (rom.size == 0) {
        skip();
        return;
    }
    memcpy(rig->ram + address, rom.data, rom.size);
}

/* Runs the routine up to its return or an opcode that jams, and gives the cycles. */
static inline uint32_t call_original(Rig *rig, uint16_t address, uint16_t stop) {
    enum { JAM = 0x02, LONGEST_CALL = 10000000 };
    rig->ram[stop] = JAM;
    write_le16(rig->ram + M6502_STACK + 0xFE, (uint16_t)(stop - 1));
    rig->cpu.s = 0xFD;
    rig->cpu.pc = address;
    Cycle start = rig->bus.clock.now;
    rig->bus.clock.deadline = start + LONGEST_CALL;
    assert_false(m6502_run(&rig->cpu));
    return (uint32_t)(rig->bus.clock.now - start);
}

#endif
