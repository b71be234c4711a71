#include "support/c128_rig.h"

#include "support/stand_in_roms.h"

#include <string.h>

enum { JMP = 0x4C, LONGEST_RUN = 1000000 };

C128 *create_bare_c128(const char *model, const char *options, bool plain) {
    ab_config config = test_config(model, AB_FIRMWARE_AUTO, options);
    ab_rom_set *roms = stand_in_roms(&config, CODE(0));
    config.roms = roms;
    config.plain_paths = plain;
    C128 *c128 = c128_of(create_machine(&config));
    ab_rom_set_destroy(roms);
    if (!c128_in_c64_mode(c128)) {
        mmu_write(&c128->mmu, MMU_MODE, MMU_RUNS_8502 | MMU_GAME | MMU_EXROM);
        run_c128_to(c128, 1);
    }
    return c128;
}

C128 *restore_bare_c128(const C128 *like, ab_bytes state) {
    ab_rom_set *roms = stand_in_roms(&like->machine.config, CODE(0));
    ab_machine *machine = ab_machine_restore(state, roms, NULL);
    ab_rom_set_destroy(roms);
    return c128_of(machine);
}

void start_c128_code(C128 *c128, ab_bytes code) {
    uint8_t *start = c128->memory.ram + RIG_CODE;
    memcpy(start, code.data, code.size);
    start[code.size] = JMP;
    write_le16(start + code.size + 1, (uint16_t)(RIG_CODE + code.size));
    c128->processors.cpu.pc = RIG_CODE;
}

Cycle run_c128_code(C128 *c128, ab_bytes code) {
    Cycle start = c128_now(c128);
    start_c128_code(c128, code);
    while (c128->processors.cpu.pc != RIG_CODE + code.size ||
           (c128->is_c128 && !mmu_in_mode(&c128->mmu, MMU_RUNS_8502))) {
        assert_true(c128_now(c128) - start < LONGEST_RUN);
        run_c128_to(c128, c128_now(c128) + 1);
    }
    return c128_now(c128) - start;
}

void run_c128_to(C128 *c128, Cycle time) {
    while (c128_now(c128) < time) {
        assert_int_not_equal(ab_machine_run(&c128->machine, (uint64_t)time), AB_STOP_JAMMED);
    }
}
