#include "support/cpc_rig.h"

/* The rig's code: a firm jump to an indirection, the call, a signal to the host, and a loop. */
enum { THUNK = CPC_RIG_CODE, CALLER = THUNK + 8, SIGNAL = CALLER + 3, LOOP = SIGNAL + 2 };
enum { CALL = 0xCD, JP = 0xC3, JR = 0x18 };

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)

static void stop_at_signal(void *machine, uint16_t address, uint8_t opcode) {
    (void)opcode;
    if (address == SIGNAL) {
        machine_stop(machine, AB_STOP_WATCH);
    }
}

static void run_to_loop(ab_machine *machine) {
    Z80 *cpu = &cpc_of(machine)->cpu;
    for (unsigned tries = 0; cpu->pc != LOOP || machine->guest.owed > 0; tries++) {
        assert_true(tries < 100000);
        ab_machine_run(machine, ab_machine_cycle(machine) + 200);
    }
}

ab_machine *cpc_rig_start(const char *model, ab_firmware firmware, const char *options) {
    static const uint8_t rom[] = {
        0x80,
        0,
        0,
        0,
        WORD(0xC003), /* a foreground ROM with no names */
        0x21,
        JR,
        0xFE, /* LD HL,the loop */
        0x22,
        WORD(LOOP), /* LD (LOOP),HL */
        0x21,
        WORD(LOOP),
        0xE5, /* LD HL,LOOP: PUSH HL */
        JP,
        WORD(KL_U_ROM_DISABLE),
    };
    ab_config config = test_config(model, firmware, options);
    ab_machine *machine = create_machine(&config);
    assert_true(cpc_add_rom(cpc_of(machine), 0, (ab_bytes){rom, sizeof rom}, NULL));
    run_to_loop(machine);
    return machine;
}

void cpc_rig_begin_call(ab_machine *machine, uint16_t address, CpcRegisters registers) {
    Z80 *cpu = &cpc_of(machine)->cpu;
    run_to_loop(machine);
    poke_bytes(machine, CALLER, (uint8_t[]){CALL, WORD(address), 0xED, 0x00}, 5);
    cpu->af = registers.af;
    cpu->bc = registers.bc;
    cpu->de = registers.de;
    cpu->hl = registers.hl;
    cpu->ix = registers.ix;
    cpu->iy = registers.iy;
    cpu->pc = CALLER;
}

CpcRegisters cpc_rig_finish_call(ab_machine *machine) {
    Z80 *cpu = &cpc_of(machine)->cpu;
    uint64_t start = ab_machine_cycle(machine);
    uint64_t end = start + UINT64_C(600) * CPC_CYCLES_PER_SECOND;
    cpu->undefined_opcode = stop_at_signal;
    while (cpu->pc != LOOP) {
        if (ab_machine_run(machine, end) == AB_STOP_UNSUPPORTED) {
            fail_msg("%s", ab_machine_stop_message(machine));
        }
        assert_true(ab_machine_cycle(machine) < end);
    }
    return (CpcRegisters){.af = cpu->af,
                          .bc = cpu->bc,
                          .de = cpu->de,
                          .hl = cpu->hl,
                          .ix = cpu->ix,
                          .iy = cpu->iy,
                          .microseconds = (unsigned)((ab_machine_cycle(machine) - start) /
                                                     OS_CYCLES_PER_MICROSECOND)};
}

CpcRegisters cpc_rig_call_address(ab_machine *machine, uint16_t address, CpcRegisters registers) {
    cpc_rig_begin_call(machine, address, registers);
    return cpc_rig_finish_call(machine);
}

CpcRegisters cpc_rig_call(ab_machine *machine, OsEntry entry, CpcRegisters registers) {
    enum { FIRM_JUMP_RESTART = 0xEF };
    uint16_t vector = os_vector(cpc_of(machine)->model, entry);
    assert_int_not_equal(vector, 0);
    if (entry < OS_FIRST_INDIRECTION) {
        return cpc_rig_call_address(machine, vector, registers);
    }
    poke_bytes(machine, THUNK, (uint8_t[]){FIRM_JUMP_RESTART, WORD(vector)}, 3);
    return cpc_rig_call_address(machine, THUNK, registers);
}

ab_machine *boot_cpc(const char *model, ab_firmware firmware, const char *options) {
    ab_config config = test_config(model, firmware, options);
    ab_machine *machine = create_machine(&config);
    run_until_ready(machine, 10);
    return machine;
}
