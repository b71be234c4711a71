#include "guest/guest_z80.h"

static void push(Guest *guest, uint8_t value) {
    guest_write(guest, --guest_z80_cpu(guest)->sp, value);
}

static uint8_t pop(Guest *guest) {
    return guest_read(guest, guest_z80_cpu(guest)->sp++);
}

static uint8_t trap_opcode(uint16_t address) {
    static const uint8_t self_loads[] = {0x40, 0x49, 0x52, 0x5B, 0x64, 0x6D, 0x7F};
    return self_loads[guest_address_noise(address) % COUNT_OF(self_loads)];
}

static bool poll_interrupt(Guest *guest) {
    return z80_poll(guest_z80_cpu(guest));
}

static bool is_trap_address(void *guest, uint16_t address) {
    return guest_shows_traps_at(guest, address);
}

/* The instruction under a watch may itself look like a trap. */
static void run_instruction(Guest *guest) {
    Z80 *cpu = guest_z80_cpu(guest);
    clock_return_by(&guest->bus->clock, guest_now(guest));
    cpu->is_trap = NULL;
    z80_run(cpu);
    cpu->is_trap = is_trap_address;
}

static const GuestCpu cpu_type = {
    .push = push,
    .pop = pop,
    .traps_are_instructions = true,
    .is_trap = z80_opcode_may_trap,
    .trap_opcode = trap_opcode,
    .poll_interrupt = poll_interrupt,
    .run_instruction = run_instruction,
};

void guest_z80_init(Guest *guest, Z80 *cpu) {
    guest_init(guest, cpu->bus, &cpu_type, cpu, &cpu->pc);
    guest->fetch_wait_mask = cpu->fetch_wait_period - 1;
    cpu->is_trap = is_trap_address;
    cpu->trap_context = guest;
}
