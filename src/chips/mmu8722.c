#include "chips/mmu8722.h"

enum { PAGES_A_BANK = 256, PAGES_A_QUARTER = 64 };
enum { LOW_RAM = 0x02, SOURCE_BITS = 0x03 };
enum { COMMON_SIZE_BITS = 0x03, COMMON_AT_BOTTOM = 0x04, COMMON_AT_TOP = 0x08 };
enum { UNUSED_MODE_BITS = 0x06, UNUSED_BANK_BITS = 0xF0, TWO_BANKS_VERSION_0 = 0x20 };

void mmu_reset(Mmu *mmu) {
    *mmu = (Mmu){.registers[MMU_STACK_PAGE] = 1};
}

uint8_t mmu_read(const Mmu *mmu, unsigned index, uint8_t pulled_low) {
    switch (index) {
    case MMU_MODE: return (uint8_t)((mmu->registers[index] | UNUSED_MODE_BITS) & ~pulled_low);
    case MMU_ZERO_BANK:
    case MMU_STACK_BANK: return mmu->registers[index] | UNUSED_BANK_BITS;
    case MMU_VERSION: return TWO_BANKS_VERSION_0;
    default: return index < MMU_VERSION ? mmu->registers[index] : 0xFF;
    }
}

void mmu_write(Mmu *mmu, unsigned index, uint8_t value) {
    if (index == MMU_ZERO_BANK || index == MMU_STACK_BANK) {
        mmu->waiting_banks[index == MMU_STACK_BANK] = value;
    } else if (index < MMU_VERSION) {
        mmu->registers[index] = value;
    }
    if (index == MMU_ZERO_PAGE || index == MMU_STACK_PAGE) {
        mmu->registers[index + 1] = mmu->waiting_banks[index == MMU_STACK_PAGE];
    }
}

MmuSource mmu_source(const Mmu *mmu, unsigned page) {
    unsigned configuration = mmu->registers[MMU_CONFIGURATION];
    switch (page / PAGES_A_QUARTER) {
    case 0: return MMU_PLAIN_RAM;
    case 1: return configuration & LOW_RAM ? MMU_PLAIN_RAM : MMU_SYSTEM_ROM;
    case 2: return configuration >> 2 & SOURCE_BITS;
    default: return configuration >> 4 & SOURCE_BITS;
    }
}

static bool is_common(const Mmu *mmu, unsigned page) {
    static const uint8_t sizes_in_pages[] = {4, 16, 32, 64};
    unsigned setting = mmu->registers[MMU_RAM];
    unsigned size = sizes_in_pages[setting & COMMON_SIZE_BITS];
    return (setting & COMMON_AT_BOTTOM && page < size) ||
           (setting & COMMON_AT_TOP && page >= PAGES_A_BANK - size);
}

static bool points_at(const Mmu *mmu, unsigned pointer, unsigned page, unsigned bank) {
    return mmu->registers[pointer] == page && mmu->registers[pointer + 1] % MMU_BANKS == bank;
}

/* The common area goes by the processor's address, not by where that is moved to. A moved page
 * trades places with its target; in C64 mode only the way back remains. */
unsigned mmu_ram_page(const Mmu *mmu, unsigned page) {
    bool common = is_common(mmu, page);
    unsigned bank = common ? 0 : mmu_processor_bank(mmu);
    if (page <= 1 && !mmu_in_mode(mmu, MMU_C64_MODE)) {
        unsigned pointer = page == 0 ? MMU_ZERO_PAGE : MMU_STACK_PAGE;
        bank = common ? 0 : mmu->registers[pointer + 1] % MMU_BANKS;
        page = mmu->registers[pointer];
    } else if (points_at(mmu, MMU_STACK_PAGE, page, bank)) {
        page = 1;
    } else if (points_at(mmu, MMU_ZERO_PAGE, page, bank)) {
        page = 0;
    }
    return bank * PAGES_A_BANK + page;
}

void mmu_state(Mmu *mmu, StateIo *io) {
    state_begin(io, "MMU ");
    state_bytes(io, mmu->registers, sizeof mmu->registers);
    state_bytes(io, mmu->waiting_banks, sizeof mmu->waiting_banks);
    state_end(io);
}
