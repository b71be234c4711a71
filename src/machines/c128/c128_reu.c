/* The RAM expansion unit's wiring. Its registers fill $DF00-$DFFF. */
#include "machines/c128/c128_memory.h"

enum { REU_PAGE = 0xDF };

/* The controller does not answer its own accesses. */
bool c128_reu_answers(const C128 *c128, uint16_t address) {
    return c128->reu.memory && address / BUS_PAGE_SIZE == REU_PAGE && !reu_is_busy(&c128->reu);
}

static void follow_outputs(C128 *c128) {
    c128_set_irq(c128, C128_FROM_REU, reu_interrupts(&c128->reu), c128_now(c128) + 1);
    if (reu_is_busy(&c128->reu) && !c128->processors.dma_runs) {
        c128_start_dma(c128);
    }
}

uint8_t c128_read_reu(C128 *c128, uint16_t address) {
    uint8_t value = reu_read(&c128->reu, address);
    follow_outputs(c128);
    return value;
}

void c128_write_reu(C128 *c128, uint16_t address, uint8_t value) {
    reu_write(&c128->reu, address, value);
    follow_outputs(c128);
}

void c128_note_ff00_write(C128 *c128) {
    if (c128->reu.memory) {
        reu_trigger(&c128->reu);
        follow_outputs(c128);
    }
}

/* While BA is low, the C64C's board selects the RAM in place of the chips for a read. */
static uint8_t read_host(void *machine, uint16_t address, bool ba_is_low) {
    C128 *c128 = machine;
    if (ba_is_low && !c128->is_c128 && c128->vic.model >= VICII_8565 && address >= IO_START &&
        address < IO_END && c128_decode(c128, address / BUS_PAGE_SIZE).reads == DEVICE_IO) {
        return c128->memory.ram[address];
    }
    return c128_dma_read(c128, address);
}

static void write_host(void *machine, uint16_t address, uint8_t value) {
    c128_dma_write(machine, address, value);
}

static ReuWait next_wait(void *machine) {
    C128 *c128 = machine;
    c128_bus_free_at(c128);
    ViciiSteal steal = c128->processors.steal;
    Cycle now = c128_now(c128);
    bool falls_late = now >= steal.from && vicii_steal_falls_late(&c128->vic, steal.from, now);
    return (ReuWait){steal.from, steal.until, falls_late};
}

bool c128_run_dma(C128 *c128) {
    const ReuHost host = {.machine = c128,
                          .clock = &c128->machine.bus.clock,
                          .read = read_host,
                          .write = write_host,
                          .next_wait = next_wait};
    if (reu_is_busy(&c128->reu)) {
        reu_run(&c128->reu, &host);
        follow_outputs(c128);
    }
    return !reu_is_busy(&c128->reu);
}

static bool init(C128 *c128, const ab_rom_set *roms, ab_error *error) {
    (void)roms;
    unsigned choice = c128_option(c128, C128_OPTION_REU);
    return choice == 0 || reu_init(&c128->reu, (uint32_t)REU_SMALLEST << (choice - 1)) ||
           FAIL(error, "out of memory for the REU");
}

static void destroy(C128 *c128) {
    reu_free(&c128->reu);
}

static void reset(C128 *c128) {
    reu_reset(&c128->reu);
    follow_outputs(c128);
}

static void state(C128 *c128, StateIo *io) {
    reu_state(&c128->reu, io);
}

const C128Part c128_reu_part = {.init = init, .destroy = destroy, .reset = reset, .state = state};
