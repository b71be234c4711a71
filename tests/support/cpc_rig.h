/* A CPC on either firmware whose entries a test calls one at a time. */
#ifndef TESTS_SUPPORT_CPC_RIG_H
#define TESTS_SUPPORT_CPC_RIG_H

#include "machines/cpc/cpc.h"
#include "support/machine.h"

/* The rig keeps its own code from here to &B0FF. */
enum { CPC_RIG_CODE = 0xB0F0 };

typedef struct CpcRegisters {
    Z80_PAIR(a, f);
    Z80_PAIR(b, c);
    Z80_PAIR(d, e);
    Z80_PAIR(h, l);
    uint16_t ix, iy;
    unsigned microseconds; /* that the call took, interrupts included */
} CpcRegisters;

/* The lower ROM has started, and ROM 0 is an empty loop. So there is no BASIC, and no AMSDOS before
 * KL ROM WALK. Calls are made with both ROMs off and interrupts on. */
ab_machine *cpc_rig_start(const char *model, ab_firmware firmware, const char *options);

/* Fails the test if the call has not returned after ten emulated minutes. */
CpcRegisters cpc_rig_call_address(ab_machine *machine, uint16_t address, CpcRegisters registers);
/* Through the jump block, or with the lower ROM on for an indirection. */
CpcRegisters cpc_rig_call(ab_machine *machine, OsEntry entry, CpcRegisters registers);

/* The halves of a call, for a test that presses keys or saves the state meanwhile. */
void cpc_rig_begin_call(ab_machine *machine, uint16_t address, CpcRegisters registers);
CpcRegisters cpc_rig_finish_call(ab_machine *machine);

/* The first 64K. Change the screen's part only through ab_machine_poke. */
static inline uint8_t *cpc_rig_ram(ab_machine *machine) {
    return cpc_of(machine)->memory.ram;
}

/* At BASIC's prompt. */
ab_machine *boot_cpc(const char *model, ab_firmware firmware, const char *options);

#endif
