/* The accesses that the page tables do not serve, and the memory's start and state. */
#include "machines/c128/c128_memory.h"

#include <string.h>

/* The port's pins. The C64 has none for bits 6 and 7, the C128 none for bit 7. */
enum { PULLED_UP = 0x17, C64_FLOATING = 0xC8, C128_FLOATING = 0x80 };
enum { FADE_CYCLES_6510 = 350000, FADE_CYCLES_8502 = 53000 };
enum { TAPE_OUTPUTS = C128_PORT_TAPE_WRITE | C128_PORT_TAPE_MOTOR_OFF };

static uint8_t read_port(const C128 *c128, uint16_t address) {
    unsigned pulled_up = c128->is_c128 ? PULLED_UP | C128_PORT_CAPS_LOCK : PULLED_UP;
    M6510Pins pins = {.high = (uint8_t)(pulled_up & ~(unsigned)c128_port_pulled_low(c128)),
                      .floating = c128->is_c128 ? C128_FLOATING : C64_FLOATING};
    return m6510_port_read(&c128->port, address, pins, c128_now(c128));
}

/* The processor does not drive the data lines then, so the RAM takes what the VIC left there. */
static void write_port(C128 *c128, uint16_t address, uint8_t value) {
    c128_write_ram(c128, c128_decode(c128, 0).ram_page, address, c128_floating_bus(c128));
    unsigned before = m6510_port_levels(&c128->port);
    m6510_port_write(&c128->port, address, value,
                     c128_now(c128) + (c128->is_c128 ? FADE_CYCLES_8502 : FADE_CYCLES_6510));
    unsigned changed = before ^ m6510_port_levels(&c128->port);
    if (changed & TAPE_OUTPUTS) {
        c128_follow_tape_lines(c128);
    }
    if (changed) {
        c128_follow_port(c128);
    }
}

void c128_write_ram(C128 *c128, unsigned ram_page, uint16_t address, uint8_t value) {
    size_t position = (size_t)ram_page * BUS_PAGE_SIZE + address % BUS_PAGE_SIZE;
    uint8_t *byte = c128->memory.ram + position;
    if (*byte == value || !c128_watches(c128, ram_page) ||
        position - c128_video_base(c128) >= C128_VIDEO_BANK_SIZE) {
        *byte = value;
        return;
    }
    unsigned seen_at = position % C128_VIDEO_BANK_SIZE;
    machine_catch_up(&c128->machine);
    vicii_before_write(&c128->vic, seen_at, c128_now(c128));
    *byte = value;
    if (vicii_moves_sprite(&c128->vic, seen_at)) {
        c128_watch_video_pages(c128);
    }
}

static uint8_t peek_target(const C128 *c128, Target target, uint16_t address) {
    switch (target.reads) {
    case DEVICE_RAM:
        return c128->memory.ram[target.ram_page * BUS_PAGE_SIZE + address % BUS_PAGE_SIZE];
    case DEVICE_ROM: return target.rom[address % BUS_PAGE_SIZE];
    case DEVICE_IO: return c128_peek_io(c128, address);
    case DEVICE_CARTRIDGE: return c128_peek_cartridge(c128, address, 0xFF);
    default: return 0xFF;
    }
}

uint8_t c128_read_target(C128 *c128, Target target, uint16_t address) {
    switch (target.reads) {
    case DEVICE_IO: return c128_read_io(c128, address);
    case DEVICE_CARTRIDGE: return c128_read_cartridge(c128, address, c128_floating_bus(c128));
    case DEVICE_NONE: return c128_floating_bus(c128);
    default:
        return c128_is_high_mmu_register(c128, address)
                   ? c128->mmu.registers[address - MMU_HIGH_REGISTERS]
                   : peek_target(c128, target, address);
    }
}

void c128_write_target(C128 *c128, Target target, uint16_t address, uint8_t value) {
    if (target.writes == DEVICE_RAM) {
        c128_write_ram(c128, target.ram_page, address, value);
    } else if (target.writes == DEVICE_IO) {
        c128_write_io(c128, address, value);
    } else if (target.writes == DEVICE_CARTRIDGE) {
        machine_catch_up(&c128->machine);
        c128_write_cartridge(c128, address, value);
    }
}

uint8_t c128_read(void *machine, uint16_t address) {
    C128 *c128 = machine;
    if (address < M6510_PORT_SIZE) {
        machine_catch_up(machine);
        c128_sense_tape(c128);
        return read_port(c128, address);
    }
    if (c128_is_high_mmu_register(c128, address)) {
        return c128->mmu.registers[address - MMU_HIGH_REGISTERS];
    }
    return c128_read_target(c128, c128_decode(c128, address / BUS_PAGE_SIZE), address);
}

uint8_t c128_peek(const void *machine, uint16_t address) {
    const C128 *c128 = machine;
    if (address < M6510_PORT_SIZE) {
        return read_port(c128, address);
    }
    if (c128_is_high_mmu_register(c128, address)) {
        return c128->mmu.registers[address - MMU_HIGH_REGISTERS];
    }
    return peek_target(c128, c128_decode(c128, address / BUS_PAGE_SIZE), address);
}

static uint8_t peek_ram(const void *machine, uint16_t address) {
    Target target = c128_decode(machine, address / BUS_PAGE_SIZE);
    target.reads = DEVICE_RAM;
    return peek_target(machine, target, address);
}

void c128_write(void *machine, uint16_t address, uint8_t value) {
    C128 *c128 = machine;
    if (c128->processors.dma_runs) { /* it has cut off the second write of an INC or the like */
        return;
    }
    if (address < M6510_PORT_SIZE) {
        write_port(c128, address, value);
    } else if (c128_is_high_mmu_register(c128, address)) {
        mmu_write_high(&c128->mmu, address - MMU_HIGH_REGISTERS, value);
        c128_select_present_map(c128);
    } else {
        c128_write_target(c128, c128_decode(c128, address / BUS_PAGE_SIZE), address, value);
    }
    if (address == MMU_HIGH_REGISTERS) {
        c128_note_ff00_write(c128);
    }
}

/* The port is inside the processor, and the MMU gives a DMA the VIC's bank. */
static Target decode_for_dma(const C128 *c128, uint16_t address) {
    Target target = c128_decode(c128, address / BUS_PAGE_SIZE);
    target.ram_page = mmu_video_bank(&c128->mmu) * BUS_PAGES + address / BUS_PAGE_SIZE;
    return target;
}

uint8_t c128_dma_read(C128 *c128, uint16_t address) {
    return c128_read_target(c128, decode_for_dma(c128, address), address);
}

void c128_dma_write(C128 *c128, uint16_t address, uint8_t value) {
    c128_write_target(c128, decode_for_dma(c128, address), address, value);
}

/* A pattern of real chips: runs of four, turned over every 16K. Some loaders take even memory for
 * the work of a freezer. */
static uint8_t power_on_byte(size_t address) {
    return ((address + 2) / 4 ^ address / 0x4000) & 1 ? 0xFF : 0x00;
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)error;
    C128Memory *memory = &c128->memory;
    for (size_t address = 0; address < sizeof memory->ram; address++) {
        memory->ram[address] = power_on_byte(address);
    }
    memset(memory->open_bus, 0xFF, sizeof memory->open_bus);
    memory->has_national_characters = c128->is_c128 && c128_option(c128, C128_OPTION_LANGUAGE) != 0;
    c128_install_roms(c128, roms);
    Bus *bus = &c128->machine.bus;
    bus->read = c128_read;
    bus->write = c128_write;
    bus->peek = c128_peek;
    bus->peek_ram = peek_ram;
    c128_map_memory(c128);
    return true;
}

static void destroy(C128 *c128) {
    ab_buffer_free(&c128->memory.function_rom);
}

/* With mode=64 the MMU starts as the Z80 leaves it when it finds the Commodore key down. */
static void reset(C128 *c128) {
    c128->port.direction = c128->port.data = 0;
    mmu_reset(&c128->mmu);
    if (c128->is_c128 && c128_option(c128, C128_OPTION_MODE) != 0) {
        mmu_write(&c128->mmu, MMU_MODE, (uint8_t)~MMU_FAST_SERIAL_OUT);
    }
    c128_map_memory(c128);
}

/* The machine's own ROMs stay out: they are not ours to pass on. */
static void state(C128 *c128, StateIo *io) {
    C128Memory *memory = &c128->memory;
    state_begin(io, "RAM ");
    state_packed_bytes(io, memory->ram, c128->is_c128 ? sizeof memory->ram : C128_BANK_SIZE);
    state_packed_bytes(io, memory->colours[0], sizeof memory->colours[0]);
    state_packed_bytes(io, memory->colours[1], sizeof memory->colours[1]);
    memory->video_bank = state_choice(io, memory->video_bank, VICII_BANKS);
    state_buffer(io, &memory->function_rom, FUNCTION_ROM_SIZE);
    state_require(io, memory->function_rom.size % FUNCTION_ROM_SIZE == 0, "function ROM");
    state_end(io);
    m6510_port_state(&c128->port, io);
    if (c128->is_c128) {
        mmu_state(&c128->mmu, io);
    }
}

const C128Part c128_memory_part = {
    .init = init, .destroy = destroy, .reset = reset, .state = state};
