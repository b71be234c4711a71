/* The CPC's RAM banks and ROMs. Writes always reach the RAM, also under a ROM. */
#include "machines/cpc/cpc.h"

#include <string.h>

enum { LOWER_ROM_OFF = 0x04, UPPER_ROM_OFF = 0x08, QUARTERS = 4, AMSDOS_HEADER_SIZE = 128 };
enum { PAGES_PER_BLOCK = CPC_BLOCK_SIZE / BUS_PAGE_SIZE };

/* Blocks 4 to 7 are those of the further bank that bits 3 to 5 of the register choose. */
static const uint8_t configurations[8][QUARTERS] = {
    {0, 1, 2, 3}, {0, 1, 2, 7}, {4, 5, 6, 7}, {0, 3, 2, 7},
    {0, 4, 2, 3}, {0, 5, 2, 3}, {0, 6, 2, 3}, {0, 7, 2, 3},
};

static unsigned block_in(const CpcMemory *memory, unsigned quarter) {
    if (memory->bank_count == 1) {
        return quarter;
    }
    unsigned block = configurations[memory->ram_control & 7][quarter];
    /* There are 1, 4 or 8 further banks, and the spare bits are not decoded. */
    unsigned bank = memory->ram_control >> 3 & (memory->bank_count - 2);
    return block < QUARTERS ? block : block + bank * QUARTERS;
}

const uint8_t *cpc_rom(const Cpc *cpc, unsigned number) {
    const CpcMemory *memory = &cpc->memory;
    if (memory->added_roms[number].size > 0) {
        return memory->added_roms[number].data;
    }
    if (number == CPC_LOWER_ROM) {
        return memory->lower_rom;
    }
    if (number == CPC_AMSDOS_ROM && cpc->drive_count > 0) {
        return memory->amsdos_rom;
    }
    return memory->added_roms[0].size > 0 ? memory->added_roms[0].data : memory->basic_rom;
}

/* No page is left without a read pointer: the built-in BASIC does not check for one. */
static void map_quarter(Cpc *cpc, unsigned quarter, const uint8_t *rom) {
    CpcMemory *memory = &cpc->memory;
    unsigned block = block_in(memory, quarter);
    uint8_t *ram = memory->ram + block * CPC_BLOCK_SIZE;
    const uint8_t *read = rom ? rom : ram;
    if (read != memory->read_blocks[quarter]) {
        memory->read_blocks[quarter] = read;
        const uint8_t **pages = cpc->machine.bus.read_pages + quarter * PAGES_PER_BLOCK;
        for (size_t page = 0; page < PAGES_PER_BLOCK; page++) {
            pages[page] = read + page * BUS_PAGE_SIZE;
        }
    }
    uint8_t *write = block < QUARTERS && memory->watched_blocks >> block & 1 ? NULL : ram;
    if (write != memory->write_blocks[quarter]) {
        memory->write_blocks[quarter] = write;
        uint8_t **pages = cpc->machine.bus.write_pages + quarter * PAGES_PER_BLOCK;
        for (size_t page = 0; page < PAGES_PER_BLOCK; page++) {
            pages[page] = write ? write + page * BUS_PAGE_SIZE : NULL;
        }
    }
}

void cpc_map_memory(Cpc *cpc) {
    const CpcMemory *memory = &cpc->memory;
    unsigned upper = memory->upper_rom < CPC_UPPER_ROMS ? memory->upper_rom : 0;
    map_quarter(cpc, 0, memory->rom_control & LOWER_ROM_OFF ? NULL : cpc_rom(cpc, CPC_LOWER_ROM));
    map_quarter(cpc, 1, NULL);
    map_quarter(cpc, 2, NULL);
    map_quarter(cpc, 3, memory->rom_control & UPPER_ROM_OFF ? NULL : cpc_rom(cpc, upper));
}

/* The picture catches up before the memory that it shows is changed. */
static void write_watched(void *machine, uint16_t address, uint8_t value) {
    Cpc *cpc = machine;
    unsigned block = block_in(&cpc->memory, address / CPC_BLOCK_SIZE);
    uint8_t *byte = cpc->memory.ram + block * CPC_BLOCK_SIZE + address % CPC_BLOCK_SIZE;
    if (*byte != value) {
        machine_catch_up(machine);
        cpc_video_before_write(&cpc->video, (uint16_t)(byte - cpc->memory.ram),
                               machine_now(machine));
        *byte = value;
    }
}

static uint8_t peek_ram(const void *machine, uint16_t address) {
    const CpcMemory *memory = &((const Cpc *)machine)->memory;
    return memory->ram[block_in(memory, address / CPC_BLOCK_SIZE) * CPC_BLOCK_SIZE +
                       address % CPC_BLOCK_SIZE];
}

/* Every page can be read, so the bus needs no function for that. */
void cpc_init_memory(Cpc *cpc) {
    cpc->machine.bus.write = write_watched;
    cpc->machine.bus.peek_ram = peek_ram;
    cpc_map_memory(cpc);
}

/* A ROM that was copied from a disc still has its AMSDOS header. A short one is padded. */
bool cpc_add_rom(Cpc *cpc, unsigned number, ab_bytes image, ab_error *error) {
    if (image.size == CPC_BLOCK_SIZE + AMSDOS_HEADER_SIZE) {
        image = (ab_bytes){image.data + AMSDOS_HEADER_SIZE, CPC_BLOCK_SIZE};
    }
    if (image.size == 0 || image.size > CPC_BLOCK_SIZE) {
        return FAIL(error, "a CPC ROM has up to 16384 bytes, but this has %zu", image.size);
    }
    ab_buffer rom = {0};
    if (!buffer_resize(&rom, CPC_BLOCK_SIZE)) {
        return FAIL(error, "out of memory");
    }
    memset(rom.data, 0xFF, CPC_BLOCK_SIZE);
    memcpy(rom.data, image.data, image.size);
    cpc_remove_rom(cpc, number);
    cpc->memory.added_roms[number] = rom;
    cpc_map_memory(cpc);
    return true;
}

void cpc_remove_rom(Cpc *cpc, unsigned number) {
    ab_buffer rom = cpc->memory.added_roms[number];
    cpc->memory.added_roms[number] = (ab_buffer){0};
    cpc_map_memory(cpc);
    ab_buffer_free(&rom);
}

void cpc_memory_state(Cpc *cpc, StateIo *io) {
    CpcMemory *memory = &cpc->memory;
    state_begin(io, "RAM ");
    state_u8(io, &memory->rom_control);
    state_u8(io, &memory->ram_control);
    state_u8(io, &memory->upper_rom);
    state_packed_bytes(io, memory->ram, memory->bank_count * CPC_BANK_SIZE);
    for (size_t number = 0; number < COUNT_OF(memory->added_roms); number++) {
        ab_buffer *rom = &memory->added_roms[number];
        state_buffer(io, rom, CPC_BLOCK_SIZE);
        state_require(io, rom->size % CPC_BLOCK_SIZE == 0, "ROM size");
    }
    state_end(io);
}
