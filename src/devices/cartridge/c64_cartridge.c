#include "devices/cartridge/c64_cartridge.h"

enum { HIGH_SIDE_START = 0xA000, SECOND_IO_PAGE = 0xDF00, MAGIC_DESK_HIDDEN = 0x80 };

enum {
    EASYFLASH_CONTROL_LINE = 2, /* of the address */
    EASYFLASH_GAME = 1,
    EASYFLASH_EXROM = 2,
    EASYFLASH_IGNORE_SWITCH = 4,
    EASYFLASH_LINES = EASYFLASH_GAME | EASYFLASH_EXROM | EASYFLASH_IGNORE_SWITCH,
};

void c64_cartridge_eject(C64Cartridge *cartridge) {
    for (unsigned side = 0; side < CARTRIDGE_SIDES; side++) {
        ab_buffer_free(&cartridge->sides[side]);
    }
    *cartridge = (C64Cartridge){0};
}

/* The flash chips have no reset pin. */
void c64_cartridge_reset(C64Cartridge *cartridge) {
    cartridge->bank = cartridge->control = 0;
}

static unsigned side_at(uint16_t address) {
    return address < HIGH_SIDE_START ? CARTRIDGE_LOW : CARTRIDGE_HIGH;
}

/* A ROM ignores the address lines that it lacks. The side is not empty. */
static uint32_t offset_of(const C64Cartridge *cartridge, unsigned side, uint16_t address) {
    size_t offset = (size_t)cartridge->bank * CARTRIDGE_BANK_SIZE + address % CARTRIDGE_BANK_SIZE;
    return (uint32_t)(offset & (cartridge->sides[side].size - 1));
}

static const uint8_t *present_bank(const C64Cartridge *cartridge, unsigned side) {
    const ab_buffer *rom = &cartridge->sides[side];
    bool is_readable = rom->size && flash_shows_memory(&cartridge->flash[side]);
    return is_readable ? rom->data + offset_of(cartridge, side, 0) : NULL;
}

CartridgeView c64_cartridge_view(const C64Cartridge *cartridge) {
    CartridgeView view = {.game_low = cartridge->game_low, .exrom_low = cartridge->exrom_low};
    for (unsigned side = 0; side < CARTRIDGE_SIDES; side++) {
        if (cartridge->kind != CARTRIDGE_C128) {
            view.roms[side] = present_bank(cartridge, side);
        } else if (cartridge->sides[side].size) {
            view.function_roms[side] = cartridge->sides[side].data;
        }
    }
    if (cartridge->kind == CARTRIDGE_OCEAN) {
        view.roms[CARTRIDGE_HIGH] = view.roms[CARTRIDGE_LOW];
    } else if (cartridge->kind == CARTRIDGE_MAGIC_DESK) {
        view.game_low = false;
        view.exrom_low = !(cartridge->bank & MAGIC_DESK_HIDDEN);
    } else if (cartridge->kind == CARTRIDGE_EASYFLASH) {
        view.game_low =
            cartridge->control & EASYFLASH_GAME || !(cartridge->control & EASYFLASH_IGNORE_SWITCH);
        view.exrom_low = cartridge->control & EASYFLASH_EXROM;
    }
    return view;
}

uint8_t c64_cartridge_peek_rom(const C64Cartridge *cartridge, uint16_t address, uint8_t floating) {
    unsigned side = side_at(address);
    if (cartridge->kind == CARTRIDGE_EASYFLASH) {
        return flash_peek(&cartridge->flash[side], cartridge->sides[side].data,
                          offset_of(cartridge, side, address));
    }
    const uint8_t *bank = c64_cartridge_view(cartridge).roms[side];
    return bank ? bank[address % CARTRIDGE_BANK_SIZE] : floating;
}

uint8_t c64_cartridge_read_rom(C64Cartridge *cartridge, uint16_t address, uint8_t floating) {
    if (cartridge->kind != CARTRIDGE_EASYFLASH) {
        return c64_cartridge_peek_rom(cartridge, address, floating);
    }
    unsigned side = side_at(address);
    return flash_read(&cartridge->flash[side], cartridge->sides[side].data,
                      offset_of(cartridge, side, address));
}

bool c64_cartridge_write_rom(C64Cartridge *cartridge, uint16_t address, uint8_t value) {
    if (cartridge->kind != CARTRIDGE_EASYFLASH) {
        return false;
    }
    unsigned side = side_at(address);
    Flash *flash = &cartridge->flash[side];
    bool showed_memory = flash_shows_memory(flash);
    cartridge->revision +=
        flash_write(flash, cartridge->sides[side].data, offset_of(cartridge, side, address), value);
    return flash_shows_memory(flash) != showed_memory;
}

uint8_t c64_cartridge_read_io(const C64Cartridge *cartridge, uint16_t address, uint8_t floating) {
    bool is_ram = cartridge->kind == CARTRIDGE_EASYFLASH && address >= SECOND_IO_PAGE;
    return is_ram ? cartridge->ram[address % sizeof cartridge->ram] : floating;
}

static bool change(uint8_t *latch, uint8_t value) {
    bool changes = *latch != value;
    *latch = value;
    return changes;
}

bool c64_cartridge_write_io(C64Cartridge *cartridge, uint16_t address, uint8_t value) {
    switch (cartridge->kind) {
    case CARTRIDGE_OCEAN:
    case CARTRIDGE_MAGIC_DESK: return address < SECOND_IO_PAGE && change(&cartridge->bank, value);
    case CARTRIDGE_EASYFLASH:
        if (address >= SECOND_IO_PAGE) {
            cartridge->ram[address % sizeof cartridge->ram] = value;
            return false;
        }
        return address & EASYFLASH_CONTROL_LINE
                   ? change(&cartridge->control, value & EASYFLASH_LINES)
                   : change(&cartridge->bank, value);
    default: return false;
    }
}

static bool suits_kind(CartridgeKind kind, size_t size) {
    switch (kind) {
    case CARTRIDGE_NONE: return size == 0;
    case CARTRIDGE_EASYFLASH: return size == FLASH_SIZE;
    case CARTRIDGE_C128: return size == 0 || size == CARTRIDGE_FUNCTION_ROM_SIZE;
    default: return size % CARTRIDGE_BANK_SIZE == 0 && (size & (size - 1)) == 0;
    }
}

void c64_cartridge_state(C64Cartridge *cartridge, StateIo *io) {
    state_begin(io, "CART");
    cartridge->kind = state_choice(io, cartridge->kind, CARTRIDGE_KIND_COUNT);
    state_bytes(io, cartridge->title, sizeof cartridge->title);
    state_bool(io, &cartridge->game_low);
    state_bool(io, &cartridge->exrom_low);
    state_u32(io, &cartridge->revision);
    state_u8(io, &cartridge->bank);
    state_u8(io, &cartridge->control);
    state_packed_bytes(io, cartridge->ram, sizeof cartridge->ram);
    for (unsigned side = 0; side < CARTRIDGE_SIDES; side++) {
        flash_state(&cartridge->flash[side], io);
        state_buffer(io, &cartridge->sides[side],
                     (size_t)CARTRIDGE_MOST_BANKS * CARTRIDGE_BANK_SIZE);
        state_require(io, suits_kind(cartridge->kind, cartridge->sides[side].size),
                      "the cartridge's size");
    }
    state_end(io);
    if (io->failed && state_is_loading(io)) {
        c64_cartridge_eject(cartridge);
    }
}
