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

static inline const char *cpc_model_name(CpcModel model) {
    static const char *const names[CPC_MODELS] = {"cpc464", "cpc664", "cpc6128"};
    return names[model];
}

static inline void on_models_from(CpcModel first, void **state, const char *options, Check *check) {
    for (CpcModel model = first; model < CPC_MODELS; model++) {
        ab_machine *machine = cpc_rig_start(cpc_model_name(model), firmware_of(state), options);
        check(machine);
        ab_machine_destroy(machine);
    }
}

/* Begins a test for ON_BOTH_FIRMWARES, whose body gets a rig of each model. */
#define ON_EACH_MODEL(name, options) ON_MODELS_FROM(CPC_464, name, options)
#define ON_MODELS_FROM(first, name, options)                                                       \
    static Check check_##name;                                                                     \
    static void name(void **state) {                                                               \
        on_models_from(first, state, options, check_##name);                                       \
    }                                                                                              \
    static void check_##name(ab_machine *machine)

static inline bool carry(CpcRegisters registers) {
    return registers.f & Z80_CARRY;
}

#endif
