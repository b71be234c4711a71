/* The expansion port's wiring. */
#include "machines/c128/c128.h"

uint8_t c128_peek_expansion(const C128 *c128, uint16_t address, uint8_t floating) {
    return c64_cartridge_read_io(&c128->cartridge, address, floating);
}

uint8_t c128_read_expansion(C128 *c128, uint16_t address, uint8_t floating) {
    return c128_peek_expansion(c128, address, floating);
}

void c128_write_expansion(C128 *c128, uint16_t address, uint8_t value) {
    c128_write_cartridge_io(c128, address, value);
}

const C128Part c128_expansion_part = {0};
