/* A 6502 on 64K of RAM, which can record its bus cycles. */
#ifndef TESTS_CPU_M6502_RIG_H
#define TESTS_CPU_M6502_RIG_H

#include "cpu/m6502.h"
#include "support/test.h"

#include <string.h>

typedef struct BusCycle {
    uint16_t address;
    uint8_t value;
    bool write;
} BusCycle;

enum { RIG_LOG_SIZE = 64 };

typedef struct Rig {
    Bus bus;
    M6502 cpu;
    uint8_t ram[0x10000];
    BusCycle log[RIG_LOG_SIZE]; /* by cycle, wrapping round */
    void (*after_write)(struct Rig *rig, uint16_t address);
} Rig;

static inline uint8_t rig_peek(const void *machine, uint16_t address) {
    return ((const Rig *)machine)->ram[address];
}

static inline uint8_t rig_read(void *machine, uint16_t address) {
    Rig *rig = machine;
    rig->log[rig->bus.clock.now % RIG_LOG_SIZE] = (BusCycle){address, rig->ram[address], false};
    return rig->ram[address];
}

static inline void rig_write(void *machine, uint16_t address, uint8_t value) {
    Rig *rig = machine;
    rig->log[rig->bus.clock.now % RIG_LOG_SIZE] = (BusCycle){address, value, true};
    rig->ram[address] = value;
    if (rig->after_write) {
        rig->after_write(rig, address);
    }
}

static inline void rig_catch_up(void *machine) {
    (void)machine;
}

/* Memory keeps its content. */
static inline void rig_start(Rig *rig, uint16_t pc) {
    rig->bus.machine = rig;
    rig->bus.read = rig_read;
    rig->bus.write = rig_write;
    rig->bus.peek = rig_peek;
    rig->bus.catch_up = rig_catch_up;
    clock_init(&rig->bus.clock);
    m6502_init(&rig->cpu, &rig->bus);
    rig->cpu.pc = pc;
    rig->cpu.s = 0xFF;
}

/* One instruction or one interrupt sequence. False in front of an opcode that jams. */
static inline bool rig_step(Rig *rig) {
    rig->bus.clock.deadline = rig->bus.clock.now;
    if (m6502_poll(&rig->cpu)) {
        m6502_take_interrupt(&rig->cpu);
        return true;
    }
    return m6502_run(&rig->cpu);
}

#endif
