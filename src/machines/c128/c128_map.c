/* What is where: the PLA, the MMU's choices, the page tables and the VIC's view. */
#include "machines/c128/c128_memory.h"

#include <string.h>

/* The low bits of the processor's port, in C64 mode and in C128 mode. */
enum { LORAM = 0x01, HIRAM = 0x02, CHAREN = 0x04, PORT_LAYOUT_BITS = 0x07 };
enum { PROCESSOR_COLOUR_BANK = 0x01, VIDEO_COLOUR_BANK = 0x02, VIDEO_SEES_NO_ROM = 0x04 };

enum { SYSTEM_ROM_START = 0x4000, FUNCTION_ROM_START = 0x8000, CHARACTER_SET_SIZE = 0x1000 };

/* In C64 mode the MMU's pins can pull the two lines as a cartridge does. */
static bool game_is_low(const C128 *c128) {
    return c128->expansion.game_low || (c128->is_c128 && !mmu_in_mode(&c128->mmu, MMU_GAME));
}

static bool exrom_is_low(const C128 *c128) {
    return c128->expansion.exrom_low || (c128->is_c128 && !mmu_in_mode(&c128->mmu, MMU_EXROM));
}

static bool is_ultimax(const C128 *c128) {
    return c128_in_c64_mode(c128) && game_is_low(c128) && !exrom_is_low(c128);
}

/* The national models choose the half of the ROM with the ASCII/DIN line, the others by mode. */
static const uint8_t *character_rom(const C128 *c128) {
    bool upper_half = !c128_in_c64_mode(c128);
    if (c128->memory.has_national_characters) {
        upper_half =
            m6510_port_levels(&c128->port) & ~c128_port_pulled_low(c128) & C128_PORT_CAPS_LOCK;
    }
    return c128->memory.roms.characters + (upper_half ? CHARACTER_SET_SIZE : 0);
}

/* A write to a ROM goes to the RAM under it. `size` is a power of two. */
static void show_rom(Target *target, const uint8_t *rom, unsigned size, unsigned address) {
    target->reads = rom ? DEVICE_ROM : DEVICE_NONE;
    target->rom = rom ? rom + address % size : NULL;
}

static void show_cartridge(Target *target, const uint8_t *rom, unsigned address) {
    show_rom(target, rom, 0x2000, address);
    target->reads = rom ? DEVICE_ROM : DEVICE_CARTRIDGE;
}

static bool is_io(unsigned address) {
    return address >= IO_START && address < IO_END;
}

bool c128_shows_io(const C128 *c128) {
    if (!c128_in_c64_mode(c128)) {
        return mmu_shows_io(&c128->mmu) && !c128->processors.z80_runs;
    }
    unsigned port = m6510_port_levels(&c128->port);
    return (port & CHAREN && port & (LORAM | HIRAM)) || is_ultimax(c128);
}

static void decode_ultimax(const C128 *c128, unsigned address, Target *target) {
    bool is_low_rom = address >= 0x8000 && address < 0xA000;
    if (is_low_rom || address >= 0xE000) {
        show_cartridge(target,
                       is_low_rom ? c128->expansion.roms[CARTRIDGE_LOW]
                                  : c128->expansion.roms[CARTRIDGE_HIGH],
                       address);
        target->writes = DEVICE_CARTRIDGE;
    } else if (address >= 0x1000) {
        target->reads = target->writes = DEVICE_NONE;
    }
}

static void decode_c64(const C128 *c128, unsigned address, Target *target) {
    const C128Roms *roms = &c128->memory.roms;
    unsigned port = m6510_port_levels(&c128->port);
    bool both_roms = port & LORAM && port & HIRAM;
    if (address >= 0xE000) {
        if (port & HIRAM) {
            show_rom(target, roms->kernal64, sizeof roms->kernal64, address);
        }
    } else if (is_io(address)) {
        if (port & HIRAM || (port & LORAM && !game_is_low(c128))) {
            show_rom(target, character_rom(c128), CHARACTER_SET_SIZE, address);
        }
    } else if (address >= 0xA000 && address < 0xC000) {
        if (game_is_low(c128) && port & HIRAM) {
            show_cartridge(target, c128->expansion.roms[CARTRIDGE_HIGH], address);
        } else if (both_roms) {
            show_rom(target, roms->basic64, sizeof roms->basic64, address);
        }
    } else if (address >= 0x8000 && address < 0xA000 && both_roms && exrom_is_low(c128)) {
        show_cartridge(target, c128->expansion.roms[CARTRIDGE_LOW], address);
    }
}

static void decode_c128(const C128 *c128, unsigned address, Target *target) {
    const C128Memory *memory = &c128->memory;
    switch (mmu_source(&c128->mmu, address / BUS_PAGE_SIZE)) {
    case MMU_SYSTEM_ROM:
        target->reads = DEVICE_ROM;
        target->rom = is_io(address) ? character_rom(c128) + (address - IO_START)
                                     : memory->roms.system + (address - SYSTEM_ROM_START);
        break;
    case MMU_INTERNAL_ROM:
        show_rom(target, memory->function_rom.size ? memory->function_rom.data : NULL,
                 FUNCTION_ROM_SIZE, address);
        break;
    case MMU_EXTERNAL_ROM:
        show_rom(
            target,
            c128->expansion.function_roms[address >= FUNCTION_ROM_START + FUNCTION_ROM_SIZE / 2],
            FUNCTION_ROM_SIZE / 2, address);
        break;
    default: break;
    }
}

Target c128_decode(const C128 *c128, unsigned page) {
    Target target = {.ram_page = c128->is_c128 ? mmu_ram_page(&c128->mmu, page) : page};
    unsigned address = page * BUS_PAGE_SIZE;
    if (is_io(address) && c128_shows_io(c128)) {
        target.reads = target.writes = DEVICE_IO;
    } else if (!c128_in_c64_mode(c128)) {
        decode_c128(c128, address, &target);
    } else if (is_ultimax(c128)) {
        decode_ultimax(c128, address, &target);
    } else {
        decode_c64(c128, address, &target);
    }
    return target;
}

/* The last page has the MMU's registers, and an REU listens there for a write. */
void c128_build_map(C128 *c128, unsigned layout) {
    PageMap *map = &c128->memory.maps[layout];
    for (unsigned page = 0; page < BUS_PAGES; page++) {
        Target target = c128_decode(c128, page);
        uint8_t *ram = c128->memory.ram + (size_t)target.ram_page * BUS_PAGE_SIZE;
        map->read_pages[page] = target.reads == DEVICE_RAM ? ram : target.rom;
        map->write_pages[page] =
            target.writes == DEVICE_RAM && !c128_watches(c128, target.ram_page) ? ram : NULL;
    }
    map->write_pages[BUS_PAGES - 1] = NULL;
    if (!c128_in_c64_mode(c128)) {
        map->read_pages[BUS_PAGES - 1] = NULL;
    }
    c128->memory.map_is_current[layout] = true;
}

void c128_select_present_map(C128 *c128) {
    c128_select_map(c128, c128_in_c64_mode(c128) ? m6510_port_levels(&c128->port) & PORT_LAYOUT_BITS
                                                 : c128->mmu.registers[MMU_CONFIGURATION]);
    if (c128->processors.z80_runs) {
        c128_map_z80(c128);
    }
}

static void renew_maps(C128 *c128) {
    memset(c128->memory.map_is_current, 0, sizeof c128->memory.map_is_current);
    c128_select_present_map(c128);
}

size_t c128_video_base(const C128 *c128) {
    return (size_t)mmu_video_bank(&c128->mmu) * C128_BANK_SIZE +
           (size_t)c128->memory.video_bank * C128_VIDEO_BANK_SIZE;
}

/* The set only grows within a frame, so that flipping between screens keeps the page tables. */
void c128_watch_video_pages(C128 *c128) {
    C128Memory *memory = &c128->memory;
    size_t bank = c128_video_base(c128) / C128_VIDEO_BANK_SIZE;
    uint64_t pages = c128->machine.config.plain_paths ? UINT64_MAX : vicii_pages_in_use(&c128->vic);
    memory->pages_of_frame[bank] |= pages;
    if (pages & ~memory->watched_pages[bank]) {
        memory->watched_pages[bank] |= pages;
        renew_maps(c128);
    }
}

void c128_trim_watched_pages(C128 *c128) {
    C128Memory *memory = &c128->memory;
    if (memcmp(memory->watched_pages, memory->pages_of_frame, sizeof memory->watched_pages) != 0) {
        memcpy(memory->watched_pages, memory->pages_of_frame, sizeof memory->watched_pages);
        renew_maps(c128);
    }
    memset(memory->pages_of_frame, 0, sizeof memory->pages_of_frame);
    c128_watch_video_pages(c128);
}

static unsigned colour_bank(const C128 *c128, unsigned port_bit) {
    return c128_in_c64_mode(c128) || m6510_port_levels(&c128->port) & port_bit;
}

unsigned c128_processor_colour_bank(const C128 *c128) {
    return colour_bank(c128, PROCESSOR_COLOUR_BANK);
}

static void connect_video(C128 *c128) {
    C128Memory *memory = &c128->memory;
    ViciiMemory view = {.colours = memory->colours[colour_bank(c128, VIDEO_COLOUR_BANK)]};
    for (size_t part = 0; part < VICII_BANKS; part++) {
        view.banks[part] = memory->ram + c128_video_base(c128) + part * VICII_BANK_SIZE;
    }
    if (is_ultimax(c128)) {
        const uint8_t *rom = c128->expansion.roms[CARTRIDGE_HIGH];
        view.banks[3] = rom ? rom + VICII_BANK_SIZE : memory->open_bus;
    } else if (c128_in_c64_mode(c128) ? memory->video_bank % 2 == 0
                                      : !(m6510_port_levels(&c128->port) & VIDEO_SEES_NO_ROM)) {
        view.banks[1] = view.character_rom = character_rom(c128);
    }
    if (memcmp(&view, &memory->video_view, sizeof view) != 0) {
        memory->video_view = view;
        /* A saved VIC stands before the present cycle, and must not run it with the old view. */
        vicii_connect(&c128->vic, &view, c128_now(c128) - c128->loads_state);
        c128_watch_video_pages(c128);
    }
}

void c128_map_memory(C128 *c128) {
    renew_maps(c128);
    connect_video(c128);
}

void c128_follow_port(C128 *c128) {
    if (c128->memory.has_national_characters) {
        c128_map_memory(c128);
    } else if (c128_in_c64_mode(c128)) {
        c128_select_present_map(c128);
    } else {
        connect_video(c128);
    }
}

void c128_set_video_bank(C128 *c128, unsigned bank) {
    if (bank != c128->memory.video_bank) {
        c128->memory.video_bank = bank;
        connect_video(c128);
    }
}
