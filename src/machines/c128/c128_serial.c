/* The serial bus's wiring. */
#include "machines/c128/c128.h"

/* CIA 2's port A. The outputs go through inverters. */
enum { ATN_OUT = 0x08, CLK_OUT = 0x10, DATA_OUT = 0x20, CLK_IN = 0x40, DATA_IN = 0x80 };

/* Long enough for the KERNAL to miss no bit in a bad line. */
enum { HALF_BIT_CYCLES = 70 };

void c128_drive_serial_bus(C128 *c128) {
    unsigned port = cia_port_output(&c128->cias[CIA2], CIA_A);
    iec_wire_pull(&c128->serial_bus, c128_now(c128),
                  (port & ATN_OUT ? IEC_LINE_ATN : 0U) | (port & CLK_OUT ? IEC_LINE_CLK : 0U) |
                      (port & DATA_OUT ? IEC_LINE_DATA : 0U));
}

uint8_t c128_serial_inputs(C128 *c128) {
    unsigned lines = iec_wire_lines(&c128->serial_bus, c128_now(c128));
    return (uint8_t) ~((lines & IEC_LINE_CLK ? CLK_IN : 0) | (lines & IEC_LINE_DATA ? DATA_IN : 0));
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    IecSetup setup = {.clock = &c128->machine.bus.clock,
                      .drives = {c128_option(c128, C128_OPTION_DRIVE8) == 0,
                                 c128_option(c128, C128_OPTION_DRIVE9) != 0},
                      .printer = c128_option(c128, C128_OPTION_PRINTER),
                      .half_bit_cycles = HALF_BIT_CYCLES};
    return iec_init(&c128->serial_bus, &setup) || FAIL(error, "out of memory");
}

static void destroy(C128 *c128) {
    iec_free(&c128->serial_bus);
}

static void reset(C128 *c128) {
    iec_reset(&c128->serial_bus);
}

static void state(C128 *c128, StateIo *io) {
    iec_state(&c128->serial_bus, io);
}

const C128Part c128_serial_part = {
    .init = init, .destroy = destroy, .reset = reset, .state = state};
