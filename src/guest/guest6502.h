/* The guest interface on a 6502. */
#ifndef GUEST_GUEST6502_H
#define GUEST_GUEST6502_H

#include "cpu/m6502.h"
#include "guest/guest.h"

void guest6502_init(Guest *guest, M6502 *cpu);

static inline M6502 *guest6502_cpu(const Guest *guest) {
    return guest->cpu;
}

static inline bool guest6502_flag(const Guest *guest, uint8_t flag) {
    return (guest6502_cpu(guest)->p & flag) != 0;
}

static inline void guest6502_set_flag(Guest *guest, uint8_t flag, bool set) {
    M6502 *cpu = guest6502_cpu(guest);
    cpu->p = (uint8_t)(set ? cpu->p | flag : cpu->p & ~flag);
}

/* Sets N and Z as loading `value` would, and returns it. */
static inline uint8_t guest6502_test(Guest *guest, uint8_t value) {
    guest6502_set_flag(guest, M6502_ZERO, value == 0);
    guest6502_set_flag(guest, M6502_NEGATIVE, value >= 0x80);
    return value;
}

static inline void guest6502_return_from_interrupt(Guest *guest) {
    guest6502_cpu(guest)->p = (uint8_t)((guest_pop(guest) & ~M6502_BREAK) | M6502_ALWAYS);
    guest_jump(guest, guest_pop16(guest));
}

#endif
