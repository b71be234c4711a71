/* The serial bus's wiring. */
#include "machines/c128/c128.h"

#include "machines/cbm_drives.h"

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

/* The MMU turns the buffers between CIA 1's serial port and the bus, in C64 mode too. */
void c128_exchange_fast_bytes(C128 *c128) {
    if (!c128->is_c128) {
        return;
    }
    Cia *cia = &c128->cias[CIA1];
    DriveChain *chain = c128->serial_bus.chain;
    bool sends = mmu_in_mode(&c128->mmu, MMU_FAST_SERIAL_OUT);
    if (c128->fast_bytes_seen != cia->serial.bytes_sent && sends) {
        drive_chain_give_fast_byte(chain, c128_now(c128), cia->serial.last_sent);
    }
    c128->fast_bytes_seen = cia->serial.bytes_sent;
    uint8_t byte;
    if (drive_chain_take_fast_byte(chain, c128_now(c128), &byte) && !sends) {
        cia_receive_byte(cia, byte);
    }
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    IecSetup setup = {.usual_model = c128->is_c128 ? DRIVE_1571 : DRIVE_1541,
                      .printer = c128_option(c128, C128_OPTION_PRINTER),
                      .half_bit_cycles = HALF_BIT_CYCLES};
    return cbm_drives_init(&c128->serial_bus, setup, &c128->machine, roms, error);
}

static void settle(C128 *c128) {
    drive_chain_lines(c128->serial_bus.chain, c128_now(c128));
}

static void destroy(C128 *c128) {
    iec_free(&c128->serial_bus);
}

static void reset(C128 *c128) {
    iec_reset(&c128->serial_bus);
}

static void state(C128 *c128, StateIo *io) {
    iec_state(&c128->serial_bus, io);
    state_u32(io, &c128->fast_bytes_seen);
}

const C128Part c128_serial_part = {
    .init = init, .destroy = destroy, .reset = reset, .settle = settle, .state = state};
