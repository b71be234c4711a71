/* A 16-bit address space: a page table for plain memory, and the machine's functions for the rest.
 */
#ifndef CORE_BUS_H
#define CORE_BUS_H

#include "core/clock.h"

enum { BUS_PAGE_SIZE = 256, BUS_PAGES = 256 };

typedef struct Bus {
    Clock clock;
    const uint8_t *read_pages[BUS_PAGES]; /* NULL where the functions below decide */
    uint8_t *write_pages[BUS_PAGES];
    uint8_t last_data; /* left on the data lines by the previous cycle; valid in those functions */

    void *machine;
    /* An access in cycle `clock.now`. */
    uint8_t (*read)(void *machine, uint16_t address);
    void (*write)(void *machine, uint16_t address, uint8_t value);
    /* A read with no side effects. */
    uint8_t (*peek)(const void *machine, uint16_t address);
    /* The RAM in a page that has no write pointer. Only for machines with RAM under their ROMs. */
    uint8_t (*peek_ram)(const void *machine, uint16_t address);
    /* Serves every booking up to `clock.now`. */
    void (*catch_up)(void *machine);
} Bus;

/* A read from outside the processor, which finds the bus as an absolute load would leave it. */
static inline uint8_t bus_read(Bus *bus, uint16_t address) {
    const uint8_t *page = bus->read_pages[address >> 8];
    if (LIKELY(page)) {
        return page[address & 0xFF];
    }
    bus->last_data = (uint8_t)(address >> 8);
    return bus->read(bus->machine, address);
}

static inline uint8_t bus_peek(const Bus *bus, uint16_t address) {
    const uint8_t *page = bus->read_pages[address >> 8];
    return LIKELY(page) ? page[address & 0xFF] : bus->peek(bus->machine, address);
}

static inline void bus_write(Bus *bus, uint16_t address, uint8_t value) {
    uint8_t *page = bus->write_pages[address >> 8];
    if (LIKELY(page)) {
        page[address & 0xFF] = value;
    } else {
        bus->write(bus->machine, address, value);
    }
}

#endif
