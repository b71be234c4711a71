#include "guest/guest6502.h"

static void push(Guest *guest, uint8_t value) {
    guest_write(guest, M6502_STACK | guest6502_cpu(guest)->s--, value);
}

static uint8_t pop(Guest *guest) {
    return guest_read(guest, M6502_STACK | ++guest6502_cpu(guest)->s);
}

static uint8_t trap_opcode(uint16_t address) {
    static const uint8_t jams[] = {0x02, 0x12, 0x22, 0x32, 0x42, 0x52,
                                   0x62, 0x72, 0x92, 0xB2, 0xD2, 0xF2};
    return jams[guest_address_noise(address) % COUNT_OF(jams)];
}

static bool poll_interrupt(Guest *guest) {
    return m6502_poll(guest6502_cpu(guest));
}

static void run_instruction(Guest *guest) {
    clock_return_by(&guest->bus->clock, guest_now(guest));
    m6502_run(guest6502_cpu(guest));
}

static const GuestCpu cpu_type = {
    .push = push,
    .pop = pop,
    .return_offset = 1,
    .is_trap = m6502_opcode_jams,
    .trap_opcode = trap_opcode,
    .poll_interrupt = poll_interrupt,
    .run_instruction = run_instruction,
};

void guest6502_init(Guest *guest, M6502 *cpu) {
    guest_init(guest, cpu->bus, &cpu_type, cpu, &cpu->pc);
}
