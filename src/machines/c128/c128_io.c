/* The chips at $D000-$DFFF. */
#include "machines/c128/c128_memory.h"

#include <string.h>

typedef enum Chip {
    VICII,
    SID,
    MMU,
    VDC,
    COLOURS,
    FIRST_CIA,
    SECOND_CIA,
    EXPANSION,
    REU,
    NOTHING
} Chip;

enum { DEBUG_REGISTER = 0xD7FF, COLOUR_BITS = 0x0F };

/* On a C64 the SID repeats up to $D7FF. The C128's MMU hides in C64 mode. */
static Chip chip_at(const C128 *c128, uint16_t address) {
    static const uint8_t chips[] = {VICII,     VICII,      VICII,     VICII,    SID,     MMU,
                                    VDC,       NOTHING,    COLOURS,   COLOURS,  COLOURS, COLOURS,
                                    FIRST_CIA, SECOND_CIA, EXPANSION, EXPANSION};
    Chip chip = chips[address / BUS_PAGE_SIZE % COUNT_OF(chips)];
    if (!c128->is_c128 && (chip == MMU || chip == VDC || chip == NOTHING)) {
        return SID;
    }
    if (chip == EXPANSION && c128_reu_answers(c128, address)) {
        return REU;
    }
    return chip == MMU && c128_in_c64_mode(c128) ? NOTHING : chip;
}

uint8_t c128_floating_bus(C128 *c128) {
    machine_catch_up(&c128->machine);
    return vicii_floating_bus(&c128->vic, c128_now(c128));
}

static uint8_t read_mmu(const C128 *c128, uint16_t address) {
    unsigned pulled_low = (c128->expansion.game_low ? MMU_GAME : 0U) |
                          (c128->expansion.exrom_low ? MMU_EXROM : 0U) |
                          (c128_80_column_key_is_down(c128) ? MMU_40_COLUMNS : 0U);
    return mmu_read(&c128->mmu, address % BUS_PAGE_SIZE, (uint8_t)pulled_low);
}

static void write_mmu(C128 *c128, uint16_t address, uint8_t value) {
    unsigned index = address % BUS_PAGE_SIZE;
    Mmu before = c128->mmu;
    mmu_write(&c128->mmu, index, value);
    if (index == MMU_CONFIGURATION) {
        c128_select_present_map(c128);
    } else if (index >= MMU_MODE && index < MMU_VERSION &&
               memcmp(before.registers, c128->mmu.registers, sizeof before.registers) != 0) {
        c128_map_memory(c128);
    }
    if (index == MMU_MODE) {
        c128_drive_serial_bus(c128);
        clock_return_by(&c128->machine.bus.clock, c128_now(c128)); /* for the other processor */
    }
}

static uint8_t colour_at(const C128 *c128, uint16_t address) {
    return c128->memory.colours[c128_processor_colour_bank(c128)][address % VICII_COLOUR_SIZE] &
           COLOUR_BITS;
}

static void write_colour(C128 *c128, uint16_t address, uint8_t value) {
    if (colour_at(c128, address) != (value & COLOUR_BITS)) {
        vicii_before_colour_write(&c128->vic, c128_now(c128));
        c128->memory.colours[c128_processor_colour_bank(c128)][address % VICII_COLOUR_SIZE] =
            value & COLOUR_BITS;
    }
}

uint8_t c128_read_io(C128 *c128, uint16_t address) {
    machine_catch_up(&c128->machine);
    switch (chip_at(c128, address)) {
    case VICII: return c128_read_vicii(c128, address);
    case SID: return c128_read_sid(c128, address);
    case MMU: return read_mmu(c128, address);
    case VDC: return c128_read_vdc(c128, address);
    case COLOURS:
        return (uint8_t)((c128_floating_bus(c128) & ~COLOUR_BITS) | colour_at(c128, address));
    case FIRST_CIA: return c128_read_cia(c128, CIA1, address % CIA_REGISTERS);
    case SECOND_CIA: return c128_read_cia(c128, CIA2, address % CIA_REGISTERS);
    case REU: return c128_read_reu(c128, address);
    case EXPANSION: return c128_read_expansion(c128, address, c128_floating_bus(c128));
    default: return c128_floating_bus(c128);
    }
}

uint8_t c128_peek_io(const C128 *c128, uint16_t address) {
    switch (chip_at(c128, address)) {
    case VICII: return vicii_peek(&c128->vic, address % VICII_REGISTERS, c128_now(c128));
    case SID: return sid_peek(&c128->sid, address, c128_now(c128));
    case MMU: return read_mmu(c128, address);
    case VDC: return c128_peek_vdc(c128, address);
    case COLOURS: return colour_at(c128, address);
    case FIRST_CIA: return c128_peek_cia(c128, CIA1, address % CIA_REGISTERS);
    case SECOND_CIA: return c128_peek_cia(c128, CIA2, address % CIA_REGISTERS);
    case REU: return reu_peek(&c128->reu, address);
    case EXPANSION: return c128_peek_expansion(c128, address, 0xFF);
    default: return 0xFF;
    }
}

void c128_write_io(C128 *c128, uint16_t address, uint8_t value) {
    ab_machine *machine = &c128->machine;
    machine_catch_up(machine);
    switch (chip_at(c128, address)) {
    case VICII: c128_write_vicii(c128, address, value); break;
    case SID: sid_write(&c128->sid, address, value, c128_now(c128)); break;
    case MMU: write_mmu(c128, address, value); break;
    case VDC: c128_write_vdc(c128, address, value); break;
    case COLOURS: write_colour(c128, address, value); break;
    case FIRST_CIA: c128_write_cia(c128, CIA1, address % CIA_REGISTERS, value); break;
    case SECOND_CIA: c128_write_cia(c128, CIA2, address % CIA_REGISTERS, value); break;
    case REU: c128_write_reu(c128, address, value); break;
    case EXPANSION: c128_write_expansion(c128, address, value); break;
    default: break;
    }
    if (address == DEBUG_REGISTER && machine->config.debug_cart) {
        machine->debug_code = value;
        machine_stop(machine, AB_STOP_DEBUG_CART);
    }
}
