#include "support/kernal_rig.h"

#include <string.h>

#include "machines/machine.h"

/* A call returns to a store to the test register, which stops the run. */
enum { RETURN_STUB = 0x0100, STUB_CYCLES = 4, STACK_TOP = 0xF0, LONGEST_CALL = 20000000 };
enum { NAME_BUFFER = 0x0200, VIA2_INTERRUPT_ENABLE = 0x912E };
enum { RAMTAS = 0xFD8D, IOINIT = 0xFDF9, CINT = 0xE518 };

static void set_registers(ab_machine *machine, uint16_t address, Registers registers) {
    M6502 *cpu = guest6502_cpu(&machine->guest);
    cpu->pc = address;
    cpu->a = registers.a;
    cpu->x = registers.x;
    cpu->y = registers.y;
    cpu->p = registers.p | M6502_ALWAYS;
    cpu->s = STACK_TOP;
}

void rig_begin(ab_machine *machine, uint16_t address, Registers registers) {
    set_registers(machine, address, registers);
    guest_push_return(&machine->guest, RETURN_STUB);
}

bool rig_run(ab_machine *machine, unsigned cycles) {
    uint64_t end = ab_machine_cycle(machine) + cycles;
    ab_stop stop;
    while ((stop = ab_machine_run(machine, end)) == AB_STOP_FRAME) {
    }
    if (stop != AB_STOP_CYCLE && stop != AB_STOP_DEBUG_CART) {
        fail_msg("%s", ab_machine_stop_message(machine));
    }
    return stop == AB_STOP_DEBUG_CART;
}

Registers rig_registers(const ab_machine *machine) {
    const M6502 *cpu = guest6502_cpu(&machine->guest);
    return (Registers){cpu->a, cpu->x, cpu->y, cpu->p, 0};
}

static Registers finish(ab_machine *machine) {
    uint64_t start = ab_machine_cycle(machine);
    const M6502 *cpu = guest6502_cpu(&machine->guest);
    uint16_t address = cpu->pc;
    if (!rig_run(machine, LONGEST_CALL)) {
        fail_msg("the call of $%04X is still at $%04X, with status $%02X", address, cpu->pc,
                 ab_machine_peek(machine, CELL_STATUS));
    }
    assert_int_equal(cpu->s, STACK_TOP);
    Registers result = rig_registers(machine);
    result.cycles = (unsigned)(ab_machine_cycle(machine) - start - STUB_CYCLES);
    return result;
}

Registers rig_call_with(ab_machine *machine, uint16_t address, Registers registers) {
    rig_begin(machine, address, registers);
    return finish(machine);
}

void rig_begin_interrupt(ab_machine *machine, uint16_t vector, Registers registers) {
    uint8_t flags = registers.p | M6502_ALWAYS;
    registers.p = (registers.p & (uint8_t)~M6502_BREAK) | M6502_NO_IRQ;
    set_registers(machine, rig_peek16(machine, vector), registers);
    guest_push16(&machine->guest, RETURN_STUB);
    guest_push(&machine->guest, flags);
}

Registers rig_interrupt(ab_machine *machine, uint16_t vector, Registers registers) {
    rig_begin_interrupt(machine, vector, registers);
    return finish(machine);
}

ab_machine *rig_start(ab_firmware firmware, const char *options) {
    static const uint8_t stub[] = {0x8D, 0x0F, 0x91}; /* STA $910F */
    ab_config config = test_config("vic20", firmware, options);
    config.debug_cart = true;
    if (!ab_config_get(&config, "drive8")) {
        assert_true(ab_config_set(&config, "drive8", "virtual", NULL)); /* for both firmwares */
    }
    ab_machine *machine = create_machine(&config);
    poke_bytes(machine, RETURN_STUB, stub, sizeof stub);
    rig_call(machine, RAMTAS, .p = M6502_NO_IRQ);
    rig_call(machine, KERNAL_RESTOR, .p = M6502_NO_IRQ);
    rig_call(machine, IOINIT, .p = M6502_NO_IRQ);
    ab_machine_poke(machine, VIA2_INTERRUPT_ENABLE, 0x7F);
    rig_call(machine, CINT, .p = M6502_NO_IRQ);
    return machine;
}

void rig_hold_keys(ab_machine *machine, const unsigned *keys, size_t count) {
    machine->keyboard.typed = 0;
    for (size_t i = 0; i < count; i++) {
        machine->keyboard.typed = chord_with(machine->keyboard.typed, keys[i]);
    }
    machine->type->input->keys_changed(machine);
}

void rig_print(ab_machine *machine, const char *text) {
    for (; *text; text++) {
        rig_call(machine, KERNAL_CHROUT, .a = (uint8_t)*text);
    }
}

void rig_name_file(ab_machine *machine, uint8_t file, uint8_t device, uint8_t secondary_address,
                   const char *name) {
    poke_bytes(machine, NAME_BUFFER, (const uint8_t *)name, strlen(name));
    rig_call(machine, KERNAL_SETLFS, .a = file, .x = device, .y = secondary_address);
    rig_call(machine, KERNAL_SETNAM, .a = (uint8_t)strlen(name), .y = NAME_BUFFER >> 8);
}

uint16_t rig_peek16(const ab_machine *machine, uint16_t address) {
    return (uint16_t)(ab_machine_peek(machine, address) | ab_machine_peek(machine, address + 1U)
                                                              << 8);
}

void rig_poke16(ab_machine *machine, uint16_t address, uint16_t value) {
    poke_bytes(machine, address, (const uint8_t[]){(uint8_t)value, (uint8_t)(value >> 8)}, 2);
}
