/* The cartridge's wiring. */
#include "devices/cartridge/c64_cartridge_image.h"
#include "machines/c128/c128.h"

static void show(C128 *c128, CartridgeView view) {
    c128->expansion = view;
    c128_map_memory(c128);
}

static void follow_cartridge(C128 *c128) {
    show(c128, c64_cartridge_view(&c128->cartridge));
}

uint8_t c128_peek_cartridge(const C128 *c128, uint16_t address, uint8_t floating) {
    return c64_cartridge_peek_rom(&c128->cartridge, address, floating);
}

uint8_t c128_read_cartridge(C128 *c128, uint16_t address, uint8_t floating) {
    return c64_cartridge_read_rom(&c128->cartridge, address, floating);
}

void c128_write_cartridge(C128 *c128, uint16_t address, uint8_t value) {
    if (c64_cartridge_write_rom(&c128->cartridge, address, value)) {
        follow_cartridge(c128);
    }
}

void c128_write_cartridge_io(C128 *c128, uint16_t address, uint8_t value) {
    if (c64_cartridge_write_io(&c128->cartridge, address, value)) {
        follow_cartridge(c128);
    }
}

/* The VIC may still have to fetch from the old ROM, so that is hidden before it is freed. */
bool c128_insert_cartridge(C128 *c128, ab_bytes image, ab_error *error) {
    show(c128, (CartridgeView){0});
    bool inserted = c64_cartridge_insert(&c128->cartridge, image, c128->is_c128, error);
    follow_cartridge(c128);
    return inserted;
}

void c128_eject_cartridge(C128 *c128) {
    show(c128, (CartridgeView){0});
    c64_cartridge_eject(&c128->cartridge);
}

static void destroy(C128 *c128) {
    c64_cartridge_eject(&c128->cartridge);
}

static void reset(C128 *c128) {
    c64_cartridge_reset(&c128->cartridge);
    c128->expansion = c64_cartridge_view(&c128->cartridge);
}

static void state(C128 *c128, StateIo *io) {
    c64_cartridge_state(&c128->cartridge, io);
    c128->expansion = c64_cartridge_view(&c128->cartridge);
}

/* It comes before the memory's part, which makes the maps after a reset and for a state. */
const C128Part c128_cartridge_part = {.destroy = destroy, .reset = reset, .state = state};
