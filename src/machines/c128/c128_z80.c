/* The C128's Z80. Its clock ticks twice in the first half of each system cycle.
 *
 * It finds the chips with IN and OUT only; any other port is the memory at that address. In bank 0
 * its first 4K are the ROM and the RAM behind the chips. The colour RAM shows at $1000 too. */
#include "machines/c128/c128_memory.h"

#include <string.h>

enum { START_UP_ROM_SIZE = 0x1000, START_UP_ROM = IO_START - 0x4000 };
enum { COLOUR_WINDOW = 0x1000 };

static Cycle own_time(const C128Processors *processors, Cycle time) {
    return 2 * time - processors->z80_offset;
}

static Cycle system_time(const C128Processors *processors) {
    return (processors->z80_bus.clock.now + processors->z80_offset) / 2;
}

/* The Z80 gives the bus up at the end of a machine cycle. Only the chips can tell when exactly, so
 * the stolen time is added at the next access to one, or at the end of the instruction. */
static void publish_time(C128 *c128) {
    C128Processors *processors = &c128->processors;
    Clock *clock = &c128->machine.bus.clock;
    for (;;) {
        c128_bus_free_at(c128);
        ViciiSteal steal = processors->steal;
        if (system_time(processors) < steal.from) {
            break;
        }
        processors->z80_offset += 2 * (steal.until - MAX(steal.from, clock->now));
        clock->now = steal.until;
    }
    clock->now = system_time(processors);
}

static void follow_deadline(C128 *c128) {
    C128Processors *processors = &c128->processors;
    Cycle deadline = MIN(c128->machine.bus.clock.deadline, processors->steal.from);
    clock_return_by(&processors->z80_bus.clock, own_time(processors, deadline));
}

/* The bank number counts in full here: bank 2 is the RAM of bank 0 without the ROM. */
static bool is_start_up_rom(const C128 *c128, unsigned address) {
    return address < START_UP_ROM_SIZE &&
           c128->mmu.registers[MMU_CONFIGURATION] >> MMU_BANK_SHIFT == 0 && !c128_in_c64_mode(c128);
}

static bool is_colour_window(const C128 *c128, unsigned address) {
    return address - COLOUR_WINDOW < VICII_COLOUR_SIZE &&
           (c128_in_c64_mode(c128) || mmu_shows_io(&c128->mmu));
}

static uint16_t colour_address(uint16_t address) {
    return (uint16_t)(address - COLOUR_WINDOW + COLOUR_RAM);
}

static Target decode(const C128 *c128, uint16_t address) {
    if (is_start_up_rom(c128, address)) {
        return (Target){.ram_page = (IO_START + (unsigned)address) / BUS_PAGE_SIZE};
    }
    return c128_decode(c128, address / BUS_PAGE_SIZE);
}

void c128_map_z80(C128 *c128) {
    Bus *bus = &c128->processors.z80_bus;
    const PageMap *map = c128->processors.cpu.map;
    memcpy((void *)bus->read_pages, (const void *)map->read_pages, sizeof bus->read_pages);
    memcpy((void *)bus->write_pages, (const void *)map->write_pages, sizeof bus->write_pages);
    for (unsigned address = 0; address < COLOUR_WINDOW + VICII_COLOUR_SIZE;
         address += BUS_PAGE_SIZE) {
        bool is_rom = is_start_up_rom(c128, address);
        if (is_rom || is_colour_window(c128, address)) {
            bus->read_pages[address / BUS_PAGE_SIZE] =
                is_rom ? c128->memory.roms.system + START_UP_ROM + address : NULL;
            bus->write_pages[address / BUS_PAGE_SIZE] = NULL;
        }
    }
}

static uint8_t read_memory(void *machine, uint16_t address) {
    C128 *c128 = machine;
    publish_time(c128);
    uint8_t value = is_colour_window(c128, address) ? c128_read_io(c128, colour_address(address))
                    : c128_is_high_mmu_register(c128, address)
                        ? c128_read(c128, address)
                        : c128_read_target(c128, decode(c128, address), address);
    follow_deadline(c128);
    return value;
}

/* CP/M keeps its key tables in the RAM under the colours. */
static void write_memory(void *machine, uint16_t address, uint8_t value) {
    C128 *c128 = machine;
    publish_time(c128);
    if (is_colour_window(c128, address)) {
        c128_write_io(c128, colour_address(address), value);
    } else if (address >= MMU_HIGH_REGISTERS) {
        c128_write(c128, address, value);
    } else {
        c128_write_target(c128, decode(c128, address), address, value);
    }
    follow_deadline(c128);
}

static bool is_chip(uint16_t port) {
    return port >= IO_START && port < IO_END;
}

/* The MMU takes an OUT at any time, but answers an IN only while its I/O bit allows. */
static uint8_t read_port(void *machine, uint16_t port) {
    C128 *c128 = machine;
    if (!is_chip(port) || (port / BUS_PAGE_SIZE == MMU_PAGE && !mmu_shows_io(&c128->mmu))) {
        return read_memory(machine, port);
    }
    publish_time(c128);
    uint8_t value = c128_read_io(c128, port);
    follow_deadline(c128);
    return value;
}

static void write_port(void *machine, uint16_t port, uint8_t value) {
    C128 *c128 = machine;
    if (!is_chip(port)) {
        write_memory(machine, port, value);
        return;
    }
    publish_time(c128);
    c128_write_io(c128, port, value);
    follow_deadline(c128);
}

static uint8_t acknowledge(void *machine) {
    publish_time(machine);
    return c128_floating_bus(machine);
}

void c128_init_z80(C128 *c128) {
    Z80 *z80 = &c128->processors.z80;
    Bus *bus = &c128->processors.z80_bus;
    *bus = (Bus){.machine = c128, .read = read_memory, .write = write_memory};
    z80_init(z80, bus);
    z80->in = read_port;
    z80->out = write_port;
    z80->acknowledge = acknowledge;
    z80->plain = c128->machine.config.plain_paths;
}

void c128_start_z80(C128 *c128) {
    c128->processors.z80_offset = 2 * c128_now(c128) - c128->processors.z80_bus.clock.now;
}

void c128_set_z80_irq(C128 *c128, bool asserted, Cycle time) {
    C128Processors *processors = &c128->processors;
    Cycle now = processors->z80_bus.clock.now;
    z80_set_irq(&processors->z80, asserted,
                processors->z80_runs && !processors->dma_runs ? own_time(processors, time) : now);
}

void c128_run_z80(C128 *c128) {
    C128Processors *processors = &c128->processors;
    publish_time(c128);
    machine_catch_up(&c128->machine);
    processors->z80_bus.clock.deadline = CYCLE_NEVER;
    follow_deadline(c128);
    if (z80_poll(&processors->z80)) {
        z80_take_interrupt(&processors->z80);
    } else {
        z80_run(&processors->z80);
    }
    publish_time(c128);
}

void c128_z80_state(C128 *c128, StateIo *io) {
    C128Processors *processors = &c128->processors;
    state_cycle(io, &processors->z80_bus.clock.now);
    state_cycle(io, &processors->z80_offset);
    state_require(io,
                  processors->z80_bus.clock.now < CYCLE_LIMIT &&
                      processors->z80_offset < CYCLE_LIMIT &&
                      (!processors->z80_runs || system_time(processors) == c128_now(c128)),
                  "Z80's time");
    z80_state(&processors->z80, io);
}
