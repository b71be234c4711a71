#include "support/cpc_calls.h"

const char *const cpc_models[CPC_MODELS] = {"cpc464", "cpc664", "cpc6128"};

void on_models_from(CpcModel first, void **state, const char *options, Check *check) {
    for (CpcModel model = first; model < CPC_MODELS; model++) {
        ab_machine *machine = cpc_rig_start(cpc_models[model], firmware_of(state), options);
        check(machine);
        ab_machine_destroy(machine);
    }
}

void cpc_output(ab_machine *machine, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        ENTRY(TXT_OUTPUT, .a = (uint8_t)text[i]);
    }
}
