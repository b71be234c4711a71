/* A Z80 on 64K of RAM, which can record its bus cycles. */
#ifndef TESTS_CPU_Z80_RIG_H
#define TESTS_CPU_Z80_RIG_H

#include "cpu/z80.h"
#include "support/test.h"

#include <string.h>

typedef enum AccessKind { READ, WRITE, PORT_READ, PORT_WRITE, ACKNOWLEDGE } AccessKind;

typedef struct Access {
    Cycle time;
    AccessKind kind;
    uint16_t address;
    uint8_t value;
} Access;

enum { RIG_LOG_SIZE = 256 };

typedef struct Rig {
    Bus bus;
    Z80 cpu;
    uint8_t ram[0x10000];
    uint8_t data;             /* what ports and the interrupting device give */
    bool echo_ports;          /* ports give the high byte of their address instead */
    Access log[RIG_LOG_SIZE]; /* wrapping round */
    size_t access_count;
} Rig;

static inline uint8_t rig_record(Rig *rig, AccessKind kind, uint16_t address, uint8_t value) {
    rig->log[rig->access_count++ % RIG_LOG_SIZE] =
        (Access){rig->bus.clock.now, kind, address, value};
    return value;
}

static inline uint8_t rig_read(void *machine, uint16_t address) {
    return rig_record(machine, READ, address, ((Rig *)machine)->ram[address]);
}

static inline void rig_write(void *machine, uint16_t address, uint8_t value) {
    ((Rig *)machine)->ram[address] = rig_record(machine, WRITE, address, value);
}

static inline uint8_t rig_in(void *machine, uint16_t port) {
    Rig *rig = machine;
    return rig_record(rig, PORT_READ, port, rig->echo_ports ? (uint8_t)(port >> 8) : rig->data);
}

static inline void rig_out(void *machine, uint16_t port, uint8_t value) {
    rig_record(machine, PORT_WRITE, port, value);
}

static inline uint8_t rig_acknowledge(void *machine) {
    Rig *rig = machine;
    z80_set_irq(&rig->cpu, false, rig->bus.clock.now);
    return rig_record(rig, ACKNOWLEDGE, 0, rig->data);
}

/* Memory keeps its content. */
static inline void rig_start(Rig *rig, uint16_t pc) {
    rig->bus = (Bus){.machine = rig, .read = rig_read, .write = rig_write};
    clock_init(&rig->bus.clock);
    z80_init(&rig->cpu, &rig->bus);
    rig->cpu.in = rig_in;
    rig->cpu.out = rig_out;
    rig->cpu.acknowledge = rig_acknowledge;
    rig->cpu.pc = pc;
    rig->access_count = 0;
    rig->echo_ports = false;
}

/* Puts the RAM into the page table, so that its accesses are no longer recorded. */
static inline void rig_map_ram(Rig *rig) {
    for (size_t page = 0; page < BUS_PAGES; page++) {
        rig->bus.read_pages[page] = rig->bus.write_pages[page] = rig->ram + page * BUS_PAGE_SIZE;
    }
}

/* Runs to the first instruction boundary from `end`. False in front of a trap. */
static inline bool rig_run_to(Rig *rig, Cycle end) {
    while (rig->bus.clock.now < end) {
        rig->bus.clock.deadline = end;
        if (z80_poll(&rig->cpu)) {
            z80_take_interrupt(&rig->cpu);
        } else if (!z80_run(&rig->cpu)) {
            return false;
        }
    }
    return true;
}

/* One instruction or one interrupt response. Returns its T-states. */
static inline Cycle rig_step(Rig *rig) {
    Cycle start = rig->bus.clock.now;
    assert_true(rig_run_to(rig, start + 1));
    return rig->bus.clock.now - start;
}

#endif
