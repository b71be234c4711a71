/* The VIC-20's address decoding. */
#include "machines/vic20/vic20.h"

enum {
    EXPANSION_3K = 0x0400,
    MAIN_RAM = 0x1000,
    BLOCK_1 = 0x2000,
    CHIPS = 0x9000,
    EXPANSION_IO = 0x9800,
    SECOND_EXPANSION_IO = 0x9C00,
    BLOCK_5 = 0xA000,
    DEBUG_REGISTER = 0x910F,
};

/* Within $9000-$93FF each VIA is selected by one address line, so both can answer at once. */
enum { SELECTS_VIA1 = 0x10, REGISTER_BITS = 0x0F };

/* The VIC's highest address line is the processor's A15, inverted. */
enum { VIC_SEES_RAM = 0x2000 };

bool vic20_has_ram_at(const Vic20 *vic20, unsigned address) {
    if (address < BLOCK_1) {
        bool in_gap = address >= EXPANSION_3K && address < MAIN_RAM;
        return !in_gap || vic20->ram == RAM_3K || vic20->ram == RAM_ALL;
    }
    if (address < VIC20_CHARACTER_ROM) {
        return vic20->ram >= RAM_3K + address / VIC20_BLOCK_SIZE;
    }
    return vic20->ram == RAM_ALL && address >= BLOCK_5 && address < VIC20_BASIC_ROM;
}

/* Expansion RAM is on the far side of the bus drivers. */
static bool is_shared_with_vic(unsigned address) {
    return address < EXPANSION_3K || (address >= MAIN_RAM && address < BLOCK_1);
}

/* Writes to the pages that the VIC may fetch take the slow path, which lets it catch up first. */
static void watch_video_pages(Vic20 *vic20, uint64_t pages) {
    vic20->watched_pages = pages;
    for (unsigned address = 0; address < BLOCK_1; address += BUS_PAGE_SIZE) {
        if (is_shared_with_vic(address)) {
            bool watched = pages >> (VIC_SEES_RAM + address) / BUS_PAGE_SIZE & 1;
            vic20->machine.bus.write_pages[address / BUS_PAGE_SIZE] =
                watched ? NULL : vic20->memory + address;
        }
    }
}

static uint64_t video_pages(const Vic20 *vic20) {
    return vic20->machine.config.plain_paths ? UINT64_MAX : vic_pages_in_use(&vic20->vic);
}

static void map_georam(Vic20 *vic20) {
    Bus *bus = &vic20->machine.bus;
    for (unsigned address = EXPANSION_IO; address < SECOND_EXPANSION_IO; address += BUS_PAGE_SIZE) {
        unsigned page = address / BUS_PAGE_SIZE;
        bus->read_pages[page] = bus->write_pages[page] = georam_window(&vic20->georam);
    }
}

void vic20_map_memory(Vic20 *vic20) {
    Bus *bus = &vic20->machine.bus;
    for (unsigned page = 0; page < BUS_PAGES; page++) {
        unsigned address = page * BUS_PAGE_SIZE;
        bool is_ram = vic20_has_ram_at(vic20, address);
        bool is_rom =
            address >= VIC20_BASIC_ROM || (address >= VIC20_CHARACTER_ROM && address < CHIPS);
        bus->read_pages[page] = is_ram || is_rom ? vic20->memory + address : NULL;
        bus->write_pages[page] = is_ram ? vic20->memory + address : NULL;
    }
    for (unsigned block = 0; block < VIC20_CARTRIDGE_BLOCKS; block++) {
        for (unsigned offset = 0; vic20->cartridge.filled[block] && offset < VIC20_BLOCK_SIZE;
             offset += BUS_PAGE_SIZE) {
            unsigned page = (vic20_cartridge_block_address(block) + offset) / BUS_PAGE_SIZE;
            bus->read_pages[page] = vic20->cartridge.rom[block] + offset;
            bus->write_pages[page] = NULL;
        }
    }
    if (vic20->georam.memory) {
        map_georam(vic20);
    }
    watch_video_pages(vic20, video_pages(vic20));
}

static bool is_chip(unsigned address) {
    return address >= CHIPS && address < VIC20_COLOUR_RAM;
}

static bool is_colour_ram(unsigned address) {
    return address >= VIC20_COLOUR_RAM && address < EXPANSION_IO;
}

static bool selects_vic(unsigned address) {
    return address / BUS_PAGE_SIZE == CHIPS / BUS_PAGE_SIZE;
}

static bool selects_via(unsigned address, unsigned via) {
    return address >> via & SELECTS_VIA1;
}

static uint8_t read_chips(Vic20 *vic20, uint16_t address, uint8_t floating) {
    Cycle now = machine_now(&vic20->machine);
    unsigned index = address & REGISTER_BITS;
    if (!selects_vic(address) && !selects_via(address, VIA1) && !selects_via(address, VIA2)) {
        return vic_floating_bus(&vic20->vic, now, floating);
    }
    uint8_t value = selects_vic(address) ? vic_read(&vic20->vic, index, now) : 0xFF;
    for (unsigned via = VIA1; via <= VIA2; via++) {
        value &= selects_via(address, via) ? vic20_read_via(vic20, via, index) : 0xFF;
    }
    return value;
}

/* Where nothing answers, the data lines keep their last value. */
static uint8_t read_slowly(void *machine, uint16_t address) {
    Vic20 *vic20 = machine;
    uint8_t floating = vic20->machine.bus.last_data;
    if (is_chip(address)) {
        machine_catch_up(machine);
        return read_chips(vic20, address, floating);
    }
    if (is_colour_ram(address)) {
        machine_catch_up(machine);
        floating = vic_floating_bus(&vic20->vic, machine_now(machine), floating);
        return (floating & 0xF0) | vic20->memory[address];
    }
    return floating;
}

static uint8_t peek_slowly(const void *machine, uint16_t address) {
    const Vic20 *vic20 = machine;
    unsigned index = address & REGISTER_BITS;
    if (is_chip(address) && (selects_via(address, VIA1) || selects_via(address, VIA2))) {
        return vic20_peek_via(vic20, selects_via(address, VIA1) ? VIA1 : VIA2, index);
    }
    if (selects_vic(address)) {
        return vic_peek(&vic20->vic, index, machine_now(machine));
    }
    return is_colour_ram(address) ? vic20->memory[address] : (uint8_t)(address >> 8);
}

static void write_chips(Vic20 *vic20, uint16_t address, uint8_t value) {
    ab_machine *machine = &vic20->machine;
    unsigned index = address & REGISTER_BITS;
    if (selects_vic(address)) {
        vic_write(&vic20->vic, index, value, machine_now(machine));
        if (index <= VIC_ADDRESSES && video_pages(vic20) != vic20->watched_pages) {
            watch_video_pages(vic20, video_pages(vic20));
        }
    }
    for (unsigned via = VIA1; via <= VIA2; via++) {
        if (selects_via(address, via)) {
            vic20_write_via(vic20, via, index, value);
        }
    }
    if (address == DEBUG_REGISTER && machine->config.debug_cart) {
        machine->debug_code = value;
        machine_stop(machine, AB_STOP_DEBUG_CART);
    }
}

static void write_slowly(void *machine, uint16_t address, uint8_t value) {
    Vic20 *vic20 = machine;
    machine_catch_up(machine);
    if (is_chip(address)) {
        write_chips(vic20, address, value);
    } else if (is_shared_with_vic(address) || is_colour_ram(address)) {
        value &= is_colour_ram(address) ? 0x0F : 0xFF;
        if (vic20->memory[address] != value) {
            vic_run_through(&vic20->vic, machine_now(machine));
            vic20->memory[address] = value;
        }
    } else if (vic20->georam.memory && address >= SECOND_EXPANSION_IO && address < BLOCK_5) {
        georam_write_register(&vic20->georam, address, value);
        map_georam(vic20);
    }
}

void vic20_init_memory(Vic20 *vic20) {
    /* A common power-on pattern. Jelly Monsters and AE count on $FF at even addresses. */
    for (unsigned address = 0; address < VIC20_BASIC_ROM; address += 2) {
        vic20->memory[address] = is_colour_ram(address) ? 0x0F : 0xFF;
    }
    for (unsigned bank = 0; bank < VIC_BANKS; bank++) {
        unsigned seen = bank * VIC_BANK_SIZE;
        unsigned address = seen & VIC_SEES_RAM ? seen - VIC_SEES_RAM : seen + VIC20_CHARACTER_ROM;
        bool connected = seen & VIC_SEES_RAM ? is_shared_with_vic(address) : address < CHIPS;
        vic_connect(&vic20->vic, bank, connected ? vic20->memory + address : NULL);
    }
    vic20->vic.colour_ram = vic20->memory + VIC20_COLOUR_RAM;
    vic20->machine.bus.read = read_slowly;
    vic20->machine.bus.write = write_slowly;
    vic20->machine.bus.peek = peek_slowly;
    vic20_map_memory(vic20);
}

/* The ROMs stay out: they are not ours to pass on. */
void vic20_memory_state(Vic20 *vic20, StateIo *io) {
    state_begin(io, "RAM ");
    for (unsigned address = 0; address < VIC20_BASIC_ROM; address += VIC_BANK_SIZE) {
        if (vic20_has_ram_at(vic20, address) || is_colour_ram(address)) {
            state_packed_bytes(io, vic20->memory + address, VIC_BANK_SIZE);
        }
    }
    for (unsigned address = VIC20_COLOUR_RAM; address < EXPANSION_IO; address++) {
        vic20->memory[address] &= 0x0F;
    }
    state_end(io);
    vic20_cartridge_state(&vic20->cartridge, io);
    georam_state(&vic20->georam, io);
}
