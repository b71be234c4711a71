#include "devices/reu.h"

#include <stdlib.h>

enum {
    OPERATION_BITS = 0x03,
    CAUSES = REU_FAULT | REU_END_OF_BLOCK,
    COUNTED_BANK_BITS = 0x07,
    COUNTED_SIZE = 512 * 1024,
    BUS_KEPT_CYCLES = 3, /* from the fall of BA to the VIC's taking the bus */
};

bool reu_init(Reu *reu, uint32_t size) {
    *reu = (Reu){.memory = calloc(1, size), .size = size, .data_latch = 0xFF};
    reu_reset(reu);
    return reu->memory != NULL;
}

void reu_free(Reu *reu) {
    free(reu->memory);
    reu->memory = NULL;
}

void reu_reset(Reu *reu) {
    *reu = (Reu){.memory = reu->memory,
                 .size = reu->size,
                 .command = REU_AT_ONCE,
                 .counters.length = 0xFFFF,
                 .written.length = 0xFFFF,
                 .data_latch = reu->data_latch};
}

/* Registers. */

uint8_t reu_peek(const Reu *reu, unsigned address) {
    const ReuCounters *counters = &reu->counters;
    switch (address % REU_REGISTERS) {
    case REU_STATUS: return reu->size > REU_SMALLEST ? reu->status | REU_LARGE_CHIPS : reu->status;
    case REU_COMMAND: return reu->command;
    case REU_HOST_LOW: return (uint8_t)counters->host;
    case REU_HOST_HIGH: return (uint8_t)(counters->host >> 8);
    case REU_ADDRESS_LOW: return (uint8_t)counters->address;
    case REU_ADDRESS_HIGH: return (uint8_t)(counters->address >> 8);
    case REU_BANK: return (uint8_t)(counters->address >> 16 | ~(unsigned)COUNTED_BANK_BITS);
    case REU_LENGTH_LOW: return (uint8_t)counters->length;
    case REU_LENGTH_HIGH: return (uint8_t)(counters->length >> 8);
    case REU_INTERRUPT_MASK: return reu->interrupt_mask | (uint8_t) ~(REU_INTERRUPT | CAUSES);
    case REU_ADDRESS_CONTROL:
        return reu->address_control | (uint8_t) ~(REU_FIXED_HOST | REU_FIXED_ADDRESS);
    default: return 0xFF;
    }
}

uint8_t reu_read(Reu *reu, unsigned address) {
    uint8_t value = reu_peek(reu, address);
    if (address % REU_REGISTERS == REU_STATUS) {
        reu->status = 0;
    }
    return value;
}

static void update_interrupt(Reu *reu) {
    if ((reu->interrupt_mask & REU_INTERRUPT) && (reu->interrupt_mask & reu->status & CAUSES)) {
        reu->status |= REU_INTERRUPT;
    }
}

static uint32_t with_byte(uint32_t number, unsigned place, unsigned byte) {
    return (number & ~(0xFFU << 8 * place)) | byte << 8 * place;
}

static void start(Reu *reu) {
    reu->command = (uint8_t)((reu->command & ~REU_EXECUTE) | REU_AT_ONCE);
    reu->step = REU_NEXT_BYTE;
    reu->hold = REU_BEFORE_BUS;
}

/* Writing either half of a 16-bit counter loads both from what was last written to them. */
void reu_write(Reu *reu, unsigned address, uint8_t value) {
    ReuCounters *counters = &reu->counters;
    ReuCounters *written = &reu->written;
    unsigned index = address % REU_REGISTERS;
    switch (index) {
    case REU_COMMAND:
        reu->command = value;
        if ((value & REU_EXECUTE) && (value & REU_AT_ONCE)) {
            start(reu);
        }
        break;
    case REU_HOST_LOW:
    case REU_HOST_HIGH:
        written->host = (uint16_t)with_byte(written->host, index - REU_HOST_LOW, value);
        counters->host = written->host;
        break;
    case REU_ADDRESS_LOW:
    case REU_ADDRESS_HIGH:
        written->address = with_byte(written->address, index - REU_ADDRESS_LOW, value);
        counters->address = with_byte(written->address, 2, counters->address >> 16);
        break;
    case REU_BANK:
        written->address = with_byte(written->address, 2, value & COUNTED_BANK_BITS);
        counters->address = with_byte(counters->address, 2, value & COUNTED_BANK_BITS);
        reu->upper_bank = value & (uint8_t)~COUNTED_BANK_BITS;
        break;
    case REU_LENGTH_LOW:
    case REU_LENGTH_HIGH:
        written->length = (uint16_t)with_byte(written->length, index - REU_LENGTH_LOW, value);
        counters->length = written->length;
        break;
    case REU_INTERRUPT_MASK:
        reu->interrupt_mask = value;
        update_interrupt(reu);
        break;
    case REU_ADDRESS_CONTROL: reu->address_control = value; break;
    default: break;
    }
}

void reu_trigger(Reu *reu) {
    if ((reu->command & REU_EXECUTE) && !(reu->command & REU_AT_ONCE)) {
        start(reu);
    }
}

/* Memory. */

/* The 1764 is a 1750 with half of its sockets empty: those places are not below `size`. */
static uint32_t place_in_memory(const Reu *reu) {
    uint32_t decoded = reu->size == REU_SMALLEST ? reu->size : MAX(reu->size, COUNTED_SIZE);
    return ((uint32_t)reu->upper_bank << 16 | reu->counters.address) & (decoded - 1);
}

/* As in a dump of a real 1764: runs of two, turned over every page and every 128K. */
static uint8_t power_on_byte(uint32_t place) {
    return ((place + 1) >> 1 ^ place >> 8 ^ place >> 17) & 1 ? 0x00 : 0xFF;
}

static uint8_t load(Reu *reu) {
    uint32_t place = place_in_memory(reu);
    if (place < reu->size) {
        reu->data_latch = reu->memory[place] ^ power_on_byte(place);
    }
    return reu->data_latch;
}

static void store(Reu *reu, uint8_t value) {
    uint32_t place = place_in_memory(reu);
    if (place < reu->size) {
        reu->memory[place] = value ^ power_on_byte(place);
    }
    reu->data_latch = value;
}

/* Transfers. */

static unsigned operation(const Reu *reu) {
    return reu->command & OPERATION_BITS;
}

static bool is_last_byte(const Reu *reu) {
    return reu->counters.length == 1;
}

/* The length stops at 1. The 1700's address wraps at 128K as well as at 512K. */
static void count_byte(Reu *reu) {
    ReuCounters *counters = &reu->counters;
    if (!(reu->address_control & REU_FIXED_HOST)) {
        counters->host++;
    }
    if (!(reu->address_control & REU_FIXED_ADDRESS)) {
        uint32_t next = (counters->address + 1) % COUNTED_SIZE;
        counters->address = reu->size == REU_SMALLEST && next == REU_SMALLEST ? 0 : next;
    }
    if (is_last_byte(reu)) {
        reu->status |= REU_END_OF_BLOCK;
        reu->step = REU_RELEASE;
    } else {
        counters->length--;
        reu->step = REU_NEXT_BYTE;
    }
}

static void finish(Reu *reu) {
    if (operation(reu) == REU_FETCH) {
        load(reu); /* the controller reads a byte ahead */
    }
    if (reu->command & REU_AUTOLOAD) {
        reu->counters = reu->written;
    }
    update_interrupt(reu);
    reu->step = REU_IDLE;
}

static uint8_t read_host(const Reu *reu, const ReuHost *host, bool ba_is_low) {
    return host->read(host->machine, reu->counters.host, ba_is_low);
}

static void verify_byte(Reu *reu, uint8_t value) {
    bool differs = value != load(reu);
    count_byte(reu);
    if (differs) {
        reu->status |= REU_FAULT;
        reu->step = reu->step == REU_RELEASE ? REU_RELEASE : REU_AFTER_FAULT;
    }
}

static void begin_byte(Reu *reu, const ReuHost *host, bool ba_is_low) {
    switch (operation(reu)) {
    case REU_STASH:
        store(reu, read_host(reu, host, ba_is_low));
        count_byte(reu);
        break;
    case REU_FETCH:
        host->write(host->machine, reu->counters.host, load(reu));
        count_byte(reu);
        break;
    case REU_SWAP:
        reu->swapped = read_host(reu, host, ba_is_low);
        reu->step = REU_SWAP_BACK;
        break;
    default: verify_byte(reu, read_host(reu, host, ba_is_low)); break;
    }
}

static void work_cycle(Reu *reu, const ReuHost *host, bool ba_is_low) {
    if (reu->step == REU_NEXT_BYTE) {
        begin_byte(reu, host, ba_is_low);
    } else if (reu->step == REU_SWAP_BACK) {
        host->write(host->machine, reu->counters.host, load(reu));
        store(reu, reu->swapped);
        count_byte(reu);
    } else { /* it stops a byte late, and that byte may end the block */
        if (is_last_byte(reu) && read_host(reu, host, ba_is_low) == load(reu)) {
            reu->status |= REU_END_OF_BLOCK;
        }
        reu->step = REU_RELEASE;
    }
    reu->hold = REU_HAS_BUS;
    host->clock->now++;
}

/* A swap goes on changing between its two halves while it waits. */
static void wait_until(Reu *reu, Clock *clock, Cycle time) {
    if (operation(reu) == REU_SWAP && reu->hold != REU_BEFORE_BUS && (time - clock->now) % 2) {
        reu->step = reu->step == REU_NEXT_BYTE ? REU_SWAP_BACK : REU_NEXT_BYTE;
    }
    clock->now = time;
}

/* The controller has noticed that BA is low. What it still does before the VIC takes the bus is as
 * measured on real machines by the test programs reutiming2. */
static void use_last_cycles(Reu *reu, const ReuHost *host, ReuWait wait) {
    Clock *clock = host->clock;
    if (operation(reu) == REU_FETCH && !is_last_byte(reu)) {
        work_cycle(reu, host, true);
    } else if (operation(reu) == REU_SWAP && is_last_byte(reu)) {
        while (reu->step != REU_RELEASE) {
            work_cycle(reu, host, true);
        }
    } else if (operation(reu) == REU_SWAP) {
        while (clock->now < MIN(wait.from + BUS_KEPT_CYCLES, wait.until)) {
            if (reu->step == REU_NEXT_BYTE) {
                reu->swapped = read_host(reu, host, true);
            }
            wait_until(reu, clock, clock->now + 1);
        }
    }
}

static void sit_out(Reu *reu, const ReuHost *host, ReuWait wait) {
    if (reu->hold == REU_HAS_BUS) {
        use_last_cycles(reu, host, wait);
        reu->hold = REU_LOST_BUS;
    }
    if (reu->step != REU_RELEASE && host->clock->now < wait.until) {
        wait_until(reu, host->clock, wait.until);
    }
}

void reu_run(Reu *reu, const ReuHost *host) {
    Clock *clock = host->clock;
    do {
        ReuWait wait = host->next_wait(host->machine);
        if (clock->now < wait.from + (wait.falls_late && reu->hold != REU_LOST_BUS)) {
            work_cycle(reu, host, clock->now >= wait.from);
        } else {
            sit_out(reu, host, wait);
        }
        if (reu->step == REU_RELEASE) {
            finish(reu);
        }
    } while (reu_is_busy(reu) && clock->now < clock->deadline);
}

static void counters_state(ReuCounters *counters, StateIo *io) {
    state_u16(io, &counters->host);
    counters->address = state_choice(io, counters->address, COUNTED_SIZE);
    state_u16(io, &counters->length);
}

void reu_state(Reu *reu, StateIo *io) {
    state_begin(io, "REU ");
    if (reu->memory) {
        state_u8(io, &reu->status);
        state_u8(io, &reu->command);
        state_u8(io, &reu->interrupt_mask);
        state_u8(io, &reu->address_control);
        state_u8(io, &reu->upper_bank);
        counters_state(&reu->counters, io);
        counters_state(&reu->written, io);
        state_u8(io, &reu->data_latch);
        reu->step = state_choice(io, reu->step, REU_RELEASE);
        state_u8(io, &reu->swapped);
        reu->hold = state_choice(io, reu->hold, REU_HOLDS);
        state_packed_bytes(io, reu->memory, reu->size);
    }
    state_end(io);
}
