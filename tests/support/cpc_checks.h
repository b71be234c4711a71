/* Shorthand for the contract tests of the CPC's firmware. The macros work on `machine`. */
#ifndef TESTS_SUPPORT_CPC_CHECKS_H
#define TESTS_SUPPORT_CPC_CHECKS_H

#include "support/cpc_rig.h"

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)
#define POKE(address, ...)                                                                         \
    poke_bytes(machine, address, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))
#define ENTRY(entry, ...) cpc_rig_call(machine, entry, (CpcRegisters){__VA_ARGS__})
#define ADDRESS(address, ...) cpc_rig_call_address(machine, address, (CpcRegisters){__VA_ARGS__})

typedef void Check(ab_machine *machine);

static inline void on_each_model(void **state, const char *options, Check *check) {
    static const char *const models[] = {"cpc464", "cpc664", "cpc6128"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        ab_machine *machine = cpc_rig_start(models[i], firmware_of(state), options);
        check(machine);
        ab_machine_destroy(machine);
    }
}

/* Begins a test for ON_BOTH_FIRMWARES, whose body gets a rig of each model. */
#define ON_EACH_MODEL(name, options)                                                               \
    static Check check_##name;                                                                     \
    static void name(void **state) {                                                               \
        on_each_model(state, options, check_##name);                                               \
    }                                                                                              \
    static void check_##name(ab_machine *machine)

static inline bool carry(CpcRegisters registers) {
    return registers.f & Z80_CARRY;
}

#endif
