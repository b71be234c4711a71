#include "guest/guest.h"

#include <assert.h>

/* Owed time waits on the guest's stack in three bytes. */
enum { LARGEST_DEBT = 0xFFFFFF };

void guest_init(Guest *guest, Bus *bus, const GuestCpu *cpu_type, void *cpu, uint16_t *pc) {
    guest->bus = bus;
    guest->cpu_type = cpu_type;
    guest->cpu = cpu;
    guest->pc = pc;
}

void guest_add_rom(Guest *guest, uint16_t base, uint8_t *bytes, size_t size, bool builtin) {
    assert(guest->rom_count < GUEST_MAX_ROMS);
    guest->roms[guest->rom_count++] = (GuestRom){bytes, size, base, 0, builtin};
    for (size_t offset = 0; builtin && offset < size; offset++) {
        bytes[offset] = guest->cpu_type->trap_opcode((uint16_t)(base + offset));
    }
}

static const GuestRom *rom_at(const Guest *guest, uint16_t address) {
    for (size_t i = guest->rom_count; i > 0; i--) {
        const GuestRom *rom = &guest->roms[i - 1];
        if (address >= rom->base && (size_t)(address - rom->base) < rom->size) {
            return rom;
        }
    }
    return NULL;
}

static uint8_t *rom_byte(const Guest *guest, uint16_t address) {
    const GuestRom *rom = rom_at(guest, address);
    assert(rom);
    return &rom->bytes[address - rom->base];
}

unsigned guest_address_noise(uint16_t address) {
    uint32_t hash = address * 0x9E3779B1U;
    return (hash ^ hash >> 15) * 0x9E3779B1U >> 16;
}

static bool is_shown(const Guest *guest, const GuestRom *rom, uint16_t address) {
    const uint8_t *page = guest->bus->read_pages[address >> 8];
    size_t offset = (size_t)address - rom->base;
    return page && offset < rom->size && page + (address & 0xFF) == rom->bytes + offset;
}

bool guest_shows_traps_at(const Guest *guest, uint16_t address) {
    for (size_t i = 0; i < guest->rom_count; i++) {
        if (guest->roms[i].builtin && is_shown(guest, &guest->roms[i], address)) {
            return true;
        }
    }
    for (size_t i = 0; i < guest->watch_count; i++) {
        if (guest->watches[i].address == address) {
            return is_shown(guest, rom_at(guest, address), address);
        }
    }
    return false;
}

static inline const GuestEntry *entry_in(const Guest *guest, const GuestRom *rom,
                                         uint16_t address) {
    for (unsigned at = guest->entry_at[address]; at != 0; at = guest->entries[at - 1].other) {
        if (&guest->roms[guest->entries[at - 1].rom] == rom) {
            return &guest->entries[at - 1];
        }
    }
    return NULL;
}

/* The routine that the processor would find at `address`, if any. */
static const GuestEntry *shown_entry(const Guest *guest, uint16_t address) {
    for (unsigned at = guest->entry_at[address]; at != 0; at = guest->entries[at - 1].other) {
        const GuestEntry *entry = &guest->entries[at - 1];
        if (is_shown(guest, &guest->roms[entry->rom], address)) {
            return entry;
        }
    }
    return NULL;
}

void guest_place(Guest *guest, uint16_t address, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        uint16_t at = (uint16_t)(address + i);
        assert(!entry_in(guest, rom_at(guest, at), at));
        *rom_byte(guest, at) = ((const uint8_t *)bytes)[i];
    }
}

void guest_install(Guest *guest, uint16_t address, GuestRoutine *routine, void *context,
                   unsigned index) {
    const GuestRom *rom = rom_at(guest, address);
    assert(guest->entry_count < GUEST_MAX_ROUTINES && !entry_in(guest, rom, address));
    *rom_byte(guest, address) = guest->cpu_type->trap_opcode(address);
    guest->entries[guest->entry_count++] = (GuestEntry){
        routine, context, index, (uint16_t)(rom - guest->roms), guest->entry_at[address]};
    guest->entry_at[address] = (uint16_t)guest->entry_count;
}

static uint16_t shown_debt_address(const Guest *guest) {
    for (size_t i = 0; i < guest->rom_count; i++) {
        const GuestRom *rom = &guest->roms[i];
        if (rom->debt_address && is_shown(guest, rom, rom->debt_address)) {
            return rom->debt_address;
        }
    }
    return 0;
}

void guest_defer_debt(Guest *guest) {
    uint16_t address = guest->owed > 0 ? shown_debt_address(guest) : 0;
    if (address == 0) {
        return;
    }
    uint32_t debt = MIN(guest->owed, (uint32_t)LARGEST_DEBT);
    guest->owed = 0;
    guest_push_return(guest, *guest->pc);
    guest_push(guest, (uint8_t)(debt >> 16));
    guest_push16(guest, (uint16_t)debt);
    guest_jump(guest, address);
}

static void resume_debt(void *context, unsigned index) {
    (void)index;
    Guest *guest = context;
    guest_spend(guest, guest_pop16(guest));
    guest_spend(guest, (uint32_t)guest_pop(guest) << 16);
    guest_return(guest);
}

void guest_reserve_debt_address(Guest *guest, uint16_t address) {
    guest->roms[rom_at(guest, address) - guest->roms].debt_address = address;
    guest_install(guest, address, resume_debt, guest, 0);
}

void guest_pay(Guest *guest) {
    Clock *clock = &guest->bus->clock;
    Cycle paid = MIN((Cycle)guest->owed, MAX(clock->deadline - clock->now, 0));
    clock->now += paid;
    guest->owed -= (uint32_t)paid;
}

bool guest_watch(Guest *guest, uint16_t address, GuestWatcher *watcher, void *context) {
    if (guest->watch_count == GUEST_MAX_WATCHES || !rom_at(guest, address)) {
        return false;
    }
    uint8_t *opcode = rom_byte(guest, address);
    guest->watches[guest->watch_count++] = (GuestWatch){watcher, context, address, *opcode};
    *opcode = guest->cpu_type->trap_opcode(address);
    return true;
}

void guest_pause(Guest *guest) {
    guest->halt = GUEST_PAUSED;
}

static void run_replaced_instruction(Guest *guest, const GuestWatch *watch) {
    uint8_t *opcode = rom_byte(guest, watch->address);
    *opcode = watch->opcode;
    guest->cpu_type->run_instruction(guest);
    *opcode = guest->cpu_type->trap_opcode(watch->address);
}

static bool covers_instruction(const Guest *guest, const GuestWatch *watch) {
    return !guest->cpu_type->is_trap(watch->opcode) ||
           (guest->cpu_type->traps_are_instructions && !rom_at(guest, watch->address)->builtin);
}

/* True if a watcher, or the instruction under its trap, has dealt with the address. */
static bool serve_watches(Guest *guest, uint16_t address) {
    const GuestWatch *on_instruction = NULL;
    for (size_t i = 0; i < guest->watch_count; i++) {
        const GuestWatch *watch = &guest->watches[i];
        if (watch->address != address || !is_shown(guest, rom_at(guest, address), address)) {
            continue;
        }
        if (watch->watcher(watch->context, guest)) {
            return true;
        }
        if (!on_instruction && covers_instruction(guest, watch)) {
            on_instruction = watch;
        }
    }
    if (on_instruction) {
        run_replaced_instruction(guest, on_instruction);
    }
    return on_instruction != NULL;
}

static void serve_trap(Guest *guest) {
    uint16_t address = *guest->pc;
    if (UNLIKELY(guest->watch_count > 0) && serve_watches(guest, address)) {
        return;
    }
    const GuestEntry *entry = shown_entry(guest, address);
    if (LIKELY(entry)) {
        entry->routine(entry->context, entry->index);
        return;
    }
    const GuestRom *rom = rom_at(guest, address);
    guest->halt = rom && rom->builtin ? GUEST_UNSUPPORTED : GUEST_JAMMED;
}

static bool at_routine(const Guest *guest) {
    return shown_entry(guest, *guest->pc) != NULL;
}

void guest_serve_traps(Guest *guest) {
    Clock *clock = &guest->bus->clock;
    do {
        Cycle start = clock->now = (clock->now + guest->fetch_wait_mask) & ~guest->fetch_wait_mask;
        serve_trap(guest);
        if (guest->halt != GUEST_RUNNING) {
            return;
        }
        if (guest->owed == 0 && clock->now == start) {
            clock->now++;
        }
        if (clock->now >= clock->deadline || guest->cpu_type->poll_interrupt(guest)) {
            return;
        }
        guest_pay(guest);
    } while (clock->now < clock->deadline && at_routine(guest));
}

void guest_state(Guest *guest, StateIo *io) {
    state_begin(io, "GUES");
    state_u32(io, &guest->owed);
    state_end(io);
}
