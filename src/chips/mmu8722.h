/* MOS 8722, the memory management unit of the Commodore 128.
 *
 *   0 configuration   1-4 presets   5 mode   6 common area and the VIC's bank
 *   7, 8 page and bank of the zero page   9, 10 those of the stack   11 version
 *
 * The configuration also shows at $FF00, and a write to $FF01-$FF04 loads it from a preset. Of the
 * four banks that the registers can name, the chip has lines for two. */
#ifndef CHIPS_MMU8722_H
#define CHIPS_MMU8722_H

#include "core/state.h"

enum {
    MMU_CONFIGURATION,
    MMU_PRESETS,
    MMU_MODE = 5,
    MMU_RAM,
    MMU_ZERO_PAGE,
    MMU_ZERO_BANK,
    MMU_STACK_PAGE,
    MMU_STACK_BANK,
    MMU_VERSION,
};

enum { MMU_HIGH_REGISTERS = 0xFF00, MMU_HIGH_REGISTER_COUNT = 5, MMU_BANKS = 2 };

/* The configuration. */
enum { MMU_NO_IO = 0x01, MMU_BANK_SHIFT = 6 };

/* The mode. The pins of the fast serial direction, GAME, EXROM and the key can be pulled low from
 * either side. */
enum {
    MMU_RUNS_8502 = 0x01,
    MMU_FAST_SERIAL_OUT = 0x08,
    MMU_GAME = 0x10,
    MMU_EXROM = 0x20,
    MMU_C64_MODE = 0x40,
    MMU_40_COLUMNS = 0x80,
};

typedef enum MmuSource {
    MMU_SYSTEM_ROM,
    MMU_INTERNAL_ROM,
    MMU_EXTERNAL_ROM,
    MMU_PLAIN_RAM
} MmuSource;

typedef struct Mmu {
    uint8_t registers[MMU_VERSION];
    uint8_t
        waiting_banks[2]; /* of the zero page and the stack; each counts once its page is written */
} Mmu;

void mmu_reset(Mmu *mmu);
/* `pulled_low` has the mode's bits whose pins the board holds low. */
uint8_t mmu_read(const Mmu *mmu, unsigned index, uint8_t pulled_low);
void mmu_write(Mmu *mmu, unsigned index, uint8_t value);

static inline void mmu_write_high(Mmu *mmu, unsigned index, uint8_t value) {
    mmu->registers[MMU_CONFIGURATION] = index == MMU_CONFIGURATION ? value : mmu->registers[index];
}

static inline bool mmu_in_mode(const Mmu *mmu, uint8_t bit) {
    return mmu->registers[MMU_MODE] & bit;
}

static inline bool mmu_shows_io(const Mmu *mmu) {
    return !(mmu->registers[MMU_CONFIGURATION] & MMU_NO_IO);
}

static inline unsigned mmu_processor_bank(const Mmu *mmu) {
    return (mmu->registers[MMU_CONFIGURATION] >> MMU_BANK_SHIFT) % MMU_BANKS;
}

/* Also that of a DMA. */
static inline unsigned mmu_video_bank(const Mmu *mmu) {
    return (mmu->registers[MMU_RAM] >> MMU_BANK_SHIFT) % MMU_BANKS;
}

/* What a read in the processor's `page` finds in C128 mode, I/O aside. */
MmuSource mmu_source(const Mmu *mmu, unsigned page);
/* The RAM behind the processor's `page`, counted in pages from the start of bank 0. */
unsigned mmu_ram_page(const Mmu *mmu, unsigned page);

void mmu_state(Mmu *mmu, StateIo *io);

#endif
