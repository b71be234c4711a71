#include "support/cpc_twins.h"

#include <stdio.h>

#include "firmware/cpc/kernel.h"

/* Without HSYNC the Gate Array has nothing to count. */
static void stop_interrupts(ab_machine *machine) {
    enum { HSYNC_POSITION = 2, NEVER = 255 };
    cpc_out(machine, PORT_CRTC_SELECT, HSYNC_POSITION);
    cpc_out(machine, PORT_CRTC_DATA, NEVER);
    run_seconds(machine, 0.01);
    const CpcOs os = {.model = cpc_of(machine)->model};
    cpc_rig_ram(machine)[kernel_cell(&os, KERNEL_TICKER_DIVIDER)] = 1;
}

CpcTwins twins_start(const char *model, uint32_t seed) {
    CpcTwins twins = {.seed = seed};
    twins.machines[1] = cpc_rig_start(model, AB_FIRMWARE_ORIGINAL, "");
    twins.machines[0] = cpc_rig_start(model, AB_FIRMWARE_BUILTIN, "");
    for (unsigned i = 0; i < TWINS; i++) {
        stop_interrupts(twins.machines[i]);
    }
    return twins;
}

void twins_finish(CpcTwins *twins) {
    assert_in_range(100 * twins->microseconds[0] / twins->microseconds[1], 85, 115);
    for (unsigned i = 0; i < TWINS; i++) {
        ab_machine_destroy(twins->machines[i]);
    }
}

void twins_poke(CpcTwins *twins, uint16_t address, const uint8_t *bytes, size_t size) {
    for (unsigned i = 0; i < TWINS; i++) {
        poke_bytes(twins->machines[i], address, bytes, size);
    }
}

static void note_call(CpcTwins *twins, int entry) {
    for (unsigned i = 0; i < TWINS; i++) {
        twins->microseconds[i] += twins->results[i].microseconds;
    }
    twins->calls++;
    twins->last_entry = entry;
}

void twins_call(CpcTwins *twins, OsEntry entry, CpcRegisters registers) {
    for (unsigned i = 0; i < TWINS; i++) {
        twins->results[i] = cpc_rig_call(twins->machines[i], entry, registers);
    }
    note_call(twins, (int)entry);
}

void twins_interrupt(CpcTwins *twins) {
    for (unsigned i = 0; i < TWINS; i++) {
        twins->results[i] =
            cpc_rig_call_address(twins->machines[i], INTERRUPT_ENTRY, (CpcRegisters){0});
    }
    note_call(twins, -1);
}

void twins_compare(const CpcTwins *twins, const char *what, unsigned builtin, unsigned original) {
#define ENTRY_NAME(name, on_464, on_664, on_6128) #name,
    static const char *const names[] = {"the interrupt", OS_ENTRIES(ENTRY_NAME)};
    if (builtin != original) {
        fail_msg("after call %u, to %s: %s is &%X, but &%X on the original", twins->calls,
                 names[twins->last_entry + 1], what, builtin, original);
    }
}

void twins_compare_ram(const CpcTwins *twins, unsigned address, unsigned size) {
    const uint8_t *builtin = cpc_rig_ram(twins->machines[0]);
    const uint8_t *original = cpc_rig_ram(twins->machines[1]);
    for (unsigned at = address; at < address + size; at++) {
        if (builtin[at] != original[at]) {
            char what[16];
            (void)snprintf(what, sizeof what, "&%04X", at);
            twins_compare(twins, what, builtin[at], original[at]);
        }
    }
}

void twins_compare_registers(const CpcTwins *twins, CpcRegisters mask) {
    const CpcRegisters *results = twins->results;
    twins_compare(twins, "AF", results[0].af & mask.af, results[1].af & mask.af);
    twins_compare(twins, "BC", results[0].bc & mask.bc, results[1].bc & mask.bc);
    twins_compare(twins, "DE", results[0].de & mask.de, results[1].de & mask.de);
    twins_compare(twins, "HL", results[0].hl & mask.hl, results[1].hl & mask.hl);
    twins_compare(twins, "IX", results[0].ix & mask.ix, results[1].ix & mask.ix);
    twins_compare(twins, "IY", results[0].iy, results[1].iy);
}
