/* The guest interface on a Z80.
 *
 * No opcode jams a Z80, so the traps are the seven loads of a register with itself. One is a trap
 * only where the page table shows a built-in ROM, or a watched address of another ROM that
 * guest_add_rom has made known. Anywhere else, in the RAM under a ROM too, it is an instruction. */
#ifndef GUEST_GUEST_Z80_H
#define GUEST_GUEST_Z80_H

#include "cpu/z80.h"
#include "guest/guest.h"

void guest_z80_init(Guest *guest, Z80 *cpu);

static inline Z80 *guest_z80_cpu(const Guest *guest) {
    return guest->cpu;
}

#endif
