/* The address decoding of the C64 and the C128, for the files that make or serve bus cycles. */
#ifndef MACHINES_C128_C128_MEMORY_H
#define MACHINES_C128_C128_MEMORY_H

#include "machines/c128/c128.h"

enum { IO_START = 0xD000, IO_END = 0xE000, MMU_PAGE = 0xD5, COLOUR_RAM = 0xD800 };
enum { FUNCTION_ROM_SIZE = 0x8000 };

typedef enum Device { DEVICE_RAM, DEVICE_ROM, DEVICE_IO, DEVICE_CARTRIDGE, DEVICE_NONE } Device;

/* What a page of the address space leads to. */
typedef struct Target {
    Device reads;
    Device writes;
    const uint8_t *rom;
    unsigned ram_page; /* counted from the start of bank 0 */
} Target;

/* c128_map.c */
Target c128_decode(const C128 *c128, unsigned page);
bool c128_shows_io(const C128 *c128);
/* Makes the page table of the present layout, and gives it to the 8502. */
void c128_build_map(C128 *c128, unsigned layout);
/* After a change of the configuration alone. */
void c128_select_present_map(C128 *c128);
/* After a write to the processor's port. */
void c128_follow_port(C128 *c128);
unsigned c128_processor_colour_bank(const C128 *c128);
/* Where the VIC's 16K begin in the RAM. */
size_t c128_video_base(const C128 *c128);

static inline bool c128_watches(const C128 *c128, unsigned ram_page) {
    return c128->memory.watched_pages[ram_page / 64] >> ram_page % 64 & 1;
}

static inline void c128_select_map(C128 *c128, unsigned layout) {
    if (UNLIKELY(!c128->memory.map_is_current[layout])) {
        c128_build_map(c128, layout);
    }
    c128->processors.cpu.map = &c128->memory.maps[layout];
}

static inline bool c128_is_high_mmu_register(const C128 *c128, uint16_t address) {
    return (unsigned)address - MMU_HIGH_REGISTERS < MMU_HIGH_REGISTER_COUNT &&
           !c128_in_c64_mode(c128);
}

/* c128_memory.c: accesses in the present cycle. */
uint8_t c128_read_target(C128 *c128, Target target, uint16_t address);
void c128_write_target(C128 *c128, Target target, uint16_t address, uint8_t value);
void c128_write_ram(C128 *c128, unsigned ram_page, uint16_t address, uint8_t value);

/* As the 8502 sees it, with its port. */
uint8_t c128_read(void *machine, uint16_t address);
void c128_write(void *machine, uint16_t address, uint8_t value);
uint8_t c128_peek(const void *machine, uint16_t address);

/* c128_io.c: $D000-$DFFF. */
uint8_t c128_read_io(C128 *c128, uint16_t address);
uint8_t c128_peek_io(const C128 *c128, uint16_t address);
void c128_write_io(C128 *c128, uint16_t address, uint8_t value);
/* What a read finds where nothing answers. */
uint8_t c128_floating_bus(C128 *c128);

/* c128_z80.c */
void c128_init_z80(C128 *c128);
void c128_map_z80(C128 *c128);
/* Gives it the bus in the present cycle. */
void c128_start_z80(C128 *c128);
void c128_run_z80(C128 *c128);
void c128_set_z80_irq(C128 *c128, bool asserted, Cycle time);
void c128_z80_state(C128 *c128, StateIo *io);

#endif
