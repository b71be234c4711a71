/* The expansion port's wiring. */
#include "machines/c128/c128.h"

uint8_t c128_peek_expansion(const C128 *c128, uint16_t address, uint8_t floating) {
    (void)c128, (void)address;
    return floating;
}

uint8_t c128_read_expansion(C128 *c128, uint16_t address, uint8_t floating) {
    return c128_peek_expansion(c128, address, floating);
}

void c128_write_expansion(C128 *c128, uint16_t address, uint8_t value) {
    (void)c128, (void)address, (void)value;
}

uint8_t c128_peek_cartridge(const C128 *c128, uint16_t address, uint8_t floating) {
    (void)c128, (void)address;
    return floating;
}

uint8_t c128_read_cartridge(C128 *c128, uint16_t address, uint8_t floating) {
    return c128_peek_cartridge(c128, address, floating);
}

void c128_write_cartridge(C128 *c128, uint16_t address, uint8_t value) {
    (void)c128, (void)address, (void)value;
}

void c128_note_ff00_write(C128 *c128) {
    (void)c128;
}

bool c128_run_dma(C128 *c128) {
    c128->machine.bus.clock.now++;
    return true;
}

const C128Part c128_expansion_part = {0};
