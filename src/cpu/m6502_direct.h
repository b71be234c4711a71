/* The fast loop. Private to m6502.c and m6510.c, which each get a copy made for their processor. */
#ifndef CPU_M6502_DIRECT_H
#define CPU_M6502_DIRECT_H

#include "cpu/m6502_operations.h"

enum { LONGEST_INSTRUCTION = 3 };

/* Defined by the file that includes this one. */
static ALWAYS_INLINE Core load_direct_core(M6502 *cpu);

/* Points `code` at the next instruction, if that lies wholly in a page of plain memory. */
static ALWAYS_INLINE bool find_code(Core *core) {
    if (LIKELY(core->code_left >= 0)) {
        return true;
    }
    const uint8_t *page = readable_page(core, core->pc);
    core->code_left = BUS_PAGE_SIZE - LONGEST_INSTRUCTION - (core->pc & 0xFF);
    if (UNLIKELY(!page || core->code_left < 0)) {
        return false;
    }
    core->code = page + (core->pc & 0xFF);
    return true;
}

/* Runs to the deadline, or to an instruction that needs the plain path. Each opcode has its own
 * jump to the next, which the host predicts much better than the one jump of a switch. */
// NOLINTNEXTLINE(readability-function-size): one short expansion for each opcode
static NEVER_INLINE void run_directly(M6502 *cpu) {
#define TARGET(opcode, mnemonic, mode) &&do_##opcode,
    static const void *const targets[] = {M6502_OPCODES(TARGET)};
    Core core = load_direct_core(cpu);
    core.direct = true;
    core.code_left = -1;
    find_first_pages(&core);
#define NEXT                                                                                       \
    if (UNLIKELY(core.now >= core.bus->clock.deadline || !find_code(&core))) {                     \
        goto done;                                                                                 \
    }                                                                                              \
    goto *targets[*core.code];
#define HANDLER(opcode, mnemonic, mode)                                                            \
    do_##opcode : if (m6502_opcode_jams(opcode)) {                                                 \
        goto done;                                                                                 \
    }                                                                                              \
    fetch(&core);                                                                                  \
    execute_##mnemonic(&core, MODE_##mode);                                                        \
    NEXT
    NEXT M6502_OPCODES(HANDLER) done : store_core(&core);
}

#endif
