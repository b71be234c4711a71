/* $DE00-$DFFF: a cartridge's registers, and the GEO-RAM. An REU comes before both. */
#include "machines/c128/c128.h"

enum { GEORAM_WINDOW_END = 0xDF00, GEORAM_REGISTERS = 0xDF80 };

uint8_t c128_peek_expansion(const C128 *c128, uint16_t address, uint8_t floating) {
    if (c128->georam.memory && address < GEORAM_WINDOW_END) {
        return georam_window(&c128->georam)[address % BUS_PAGE_SIZE];
    }
    return c64_cartridge_read_io(&c128->cartridge, address, floating);
}

uint8_t c128_read_expansion(C128 *c128, uint16_t address, uint8_t floating) {
    return c128_peek_expansion(c128, address, floating);
}

void c128_write_expansion(C128 *c128, uint16_t address, uint8_t value) {
    if (c128->georam.memory && address < GEORAM_WINDOW_END) {
        georam_window(&c128->georam)[address % BUS_PAGE_SIZE] = value;
    } else if (address >= GEORAM_REGISTERS) {
        georam_write_register(&c128->georam, address, value);
    }
    c128_write_cartridge_io(c128, address, value);
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    return c128_option(c128, C128_OPTION_GEORAM) == 0 || georam_init(&c128->georam) ||
           FAIL(error, "out of memory for the GEO-RAM");
}

static void destroy(C128 *c128) {
    georam_free(&c128->georam);
}

static void state(C128 *c128, StateIo *io) {
    georam_state(&c128->georam, io);
}

const C128Part c128_expansion_part = {.init = init, .destroy = destroy, .state = state};
