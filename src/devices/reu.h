/* Commodore's RAM expansion units 1700 (128K), 1764 (256K) and 1750 (512K) with their 8726 DMA
 * controller, and the larger ones that latch more bank bits beside it.
 *
 *   0 status      1 command      2, 3 the computer's address      4, 5, 6 the unit's address
 *   7, 8 length   9 interrupt mask      A which addresses stand still
 *
 * The controller takes one cycle to copy or compare a byte and two to swap one, and waits while BA
 * is low. Its owner halts the processor while reu_is_busy, and calls reu_run in its place. */
#ifndef DEVICES_REU_H
#define DEVICES_REU_H

#include "core/state.h"

enum {
    REU_STATUS,
    REU_COMMAND,
    REU_HOST_LOW,
    REU_HOST_HIGH,
    REU_ADDRESS_LOW,
    REU_ADDRESS_HIGH,
    REU_BANK,
    REU_LENGTH_LOW,
    REU_LENGTH_HIGH,
    REU_INTERRUPT_MASK,
    REU_ADDRESS_CONTROL,
    REU_REGISTERS = 32,
};

enum { REU_STASH, REU_FETCH, REU_SWAP, REU_VERIFY };
enum { REU_AT_ONCE = 0x10, REU_AUTOLOAD = 0x20, REU_EXECUTE = 0x80 };
enum { REU_LARGE_CHIPS = 0x10, REU_FAULT = 0x20, REU_END_OF_BLOCK = 0x40, REU_INTERRUPT = 0x80 };
enum { REU_FIXED_ADDRESS = 0x40, REU_FIXED_HOST = 0x80 };
enum { REU_SMALLEST = 128 * 1024 };

/* BA is low in the cycles from `from` to before `until`; if they are equal, it is high until then.
 */
typedef struct ReuWait {
    Cycle from;
    Cycle until;
    bool falls_late; /* too late for the controller to notice in the first of them */
} ReuWait;

/* The computer. Everything happens in cycle `clock->now`, which the controller moves on. */
typedef struct ReuHost {
    void *machine;
    Clock *clock;
    uint8_t (*read)(void *machine, uint16_t address, bool ba_is_low);
    void (*write)(void *machine, uint16_t address, uint8_t value);
    /* The wait under way, or the next. */
    ReuWait (*next_wait)(void *machine);
} ReuHost;

typedef struct ReuCounters {
    uint16_t host;
    uint32_t address; /* 19 bits */
    uint16_t length;
} ReuCounters;

/* What the controller does in its next cycle. */
typedef enum ReuStep {
    REU_IDLE,
    REU_NEXT_BYTE,
    REU_SWAP_BACK,
    REU_AFTER_FAULT,
    REU_RELEASE,
} ReuStep;

typedef enum ReuHold { REU_BEFORE_BUS, REU_HAS_BUS, REU_LOST_BUS, REU_HOLDS } ReuHold;

/* All zeros is no expansion. */
typedef struct Reu {
    uint8_t *memory; /* as it differs from its pattern at power-on */
    uint32_t size;

    uint8_t status;
    uint8_t command;
    uint8_t interrupt_mask;
    uint8_t address_control;
    uint8_t upper_bank; /* bits 3 to 7 */
    ReuCounters counters;
    ReuCounters written;
    uint8_t data_latch; /* what a read finds where the 1764 has no chips */
    ReuStep step;
    ReuHold hold;
    uint8_t swapped; /* on its way from the computer */
} Reu;

/* `size` is a power of two from 128K to 16M. False if memory ran out. */
bool reu_init(Reu *reu, uint32_t size);
void reu_free(Reu *reu);
void reu_reset(Reu *reu);

/* `address` counts modulo REU_REGISTERS. */
uint8_t reu_peek(const Reu *reu, unsigned address);
uint8_t reu_read(Reu *reu, unsigned address);
void reu_write(Reu *reu, unsigned address, uint8_t value);
/* Starts a command that waits for a write to $FF00. */
void reu_trigger(Reu *reu);

static inline bool reu_is_busy(const Reu *reu) {
    return reu->step != REU_IDLE;
}

static inline bool reu_interrupts(const Reu *reu) {
    return reu->status & REU_INTERRUPT;
}

/* Works until the command is done or the clock's deadline has come. */
void reu_run(Reu *reu, const ReuHost *host);
void reu_state(Reu *reu, StateIo *io);

#endif
