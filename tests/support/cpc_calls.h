/* Shorthand for tests that call a CPC's firmware. The macros act on a variable `machine`. */
#ifndef TESTS_SUPPORT_CPC_CALLS_H
#define TESTS_SUPPORT_CPC_CALLS_H

#include "support/cpc_rig.h"

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)
#define POKE(address, ...)                                                                         \
    poke_bytes(machine, address, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))
#define ENTRY(entry, ...) cpc_rig_call(machine, entry, (CpcRegisters){__VA_ARGS__})
#define ADDRESS(address, ...) cpc_rig_call_address(machine, address, (CpcRegisters){__VA_ARGS__})

extern const char *const cpc_models[CPC_MODELS];

typedef void Check(ab_machine *machine);

/* On a fresh rig of each model from `first` on, with the firmware that the test's state names. */
void on_models_from(CpcModel first, void **state, const char *options, Check *check);

/* These define a test for ON_BOTH_FIRMWARES. */
#define ON_MODELS_FROM(first, name, options)                                                       \
    static Check check_##name;                                                                     \
    static void name(void **state) {                                                               \
        on_models_from(first, state, options, check_##name);                                       \
    }                                                                                              \
    static void check_##name(ab_machine *machine)
#define ON_EACH_MODEL(name, options) ON_MODELS_FROM(CPC_464, name, options)

static inline bool carry(CpcRegisters registers) {
    return registers.f & Z80_CARRY;
}

/* Sends each byte of a string literal, NUL too, to TXT OUTPUT. */
#define OUTPUT(literal) cpc_output(machine, literal, sizeof(literal) - 1)
void cpc_output(ab_machine *machine, const char *text, size_t length);

#endif
