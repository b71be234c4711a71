/* The guest machine as built-in firmware sees it, whatever its processor.
 *
 * A firmware ROM is filled with trap opcodes. When the processor reaches one, the routine installed
 * at that address runs. It does a bounded piece of work and ends by saying where the processor goes
 * next: guest_return, guest_jump or guest_call. If it says nothing it runs again, which is how to
 * wait. A trap with no routine stops the machine with a message that names the address.
 *
 * No C stack lives across guest code. To carry on after a call, a routine names the address of
 * another routine, which goes on the guest's stack as an ordinary return address, with any locals
 * below it. So interrupts, programs that unwind the stack and saved states need no further help.
 * It also makes these addresses part of the state format: add new ones, never renumber. */
#ifndef GUEST_GUEST_H
#define GUEST_GUEST_H

#include "core/bus.h"
#include "core/state.h"

typedef struct Guest Guest;

/* `index` tells apart the addresses that share a function, such as the rows of a module's table. */
typedef void GuestRoutine(void *context, unsigned index);

/* Sees the processor arrive at an address, in either firmware. Returns true if it has stood in for
 * the code there and moved the processor on, or has called guest_pause to be asked again. */
typedef bool GuestWatcher(void *context, Guest *guest);

/* What differs between processors. */
typedef struct GuestCpu {
    void (*push)(Guest *guest, uint8_t value);
    uint8_t (*pop)(Guest *guest);
    uint16_t return_offset;      /* a return goes this far past the address that it pops */
    bool traps_are_instructions; /* so they trap only where guest_shows_traps_at says */
    bool (*is_trap)(uint8_t opcode);
    uint8_t (*trap_opcode)(uint16_t address);
    bool (*poll_interrupt)(Guest *guest);
    void (*run_instruction)(Guest *guest);
} GuestCpu;

enum { GUEST_MAX_ROUTINES = 2048, GUEST_MAX_ROMS = 8, GUEST_MAX_WATCHES = 16 };

typedef enum GuestHalt {
    GUEST_RUNNING,
    GUEST_PAUSED,      /* a watcher wants the host's attention */
    GUEST_UNSUPPORTED, /* at a trap of the built-in firmware that has no routine */
    GUEST_JAMMED,      /* at a trap opcode outside the built-in firmware */
} GuestHalt;

typedef struct GuestEntry {
    GuestRoutine *routine;
    void *context;
    unsigned index;
    uint16_t rom;   /* an index into `roms` */
    uint16_t other; /* like `entry_at`: the entry at this address in an earlier ROM */
} GuestEntry;

typedef struct GuestRom {
    uint8_t *bytes;
    size_t size;
    uint16_t base;
    uint16_t debt_address; /* 0 for none */
    bool builtin;
} GuestRom;

typedef struct GuestWatch {
    GuestWatcher *watcher;
    void *context;
    uint16_t address;
    uint8_t opcode; /* the one that the trap replaces */
} GuestWatch;

struct Guest {
    Bus *bus;
    const GuestCpu *cpu_type;
    void *cpu;
    uint16_t *pc;
    Cycle fetch_wait_mask; /* an opcode fetch, and so a routine, starts when these bits of the time
                              are 0 */

    uint32_t owed; /* cycles spent by routines that have yet to pass */
    GuestHalt halt;

    GuestRom roms[GUEST_MAX_ROMS];
    size_t rom_count;
    GuestWatch watches[GUEST_MAX_WATCHES];
    size_t watch_count;
    GuestEntry entries[GUEST_MAX_ROUTINES];
    size_t entry_count;
    uint16_t entry_at[0x10000]; /* 0 for none, else 1 + index into `entries` */
};

/* For routines. */

static inline uint8_t guest_read(Guest *guest, uint16_t address) {
    return bus_read(guest->bus, address);
}

static inline void guest_write(Guest *guest, uint16_t address, uint8_t value) {
    bus_write(guest->bus, address, value);
}

static inline uint16_t guest_read16(Guest *guest, uint16_t address) {
    uint8_t low = guest_read(guest, address);
    return (uint16_t)(low | guest_read(guest, (uint16_t)(address + 1)) << 8);
}

static inline void guest_write16(Guest *guest, uint16_t address, uint16_t value) {
    guest_write(guest, address, (uint8_t)value);
    guest_write(guest, (uint16_t)(address + 1), (uint8_t)(value >> 8));
}

/* What a write to `address` would replace, even if a ROM is shown there. */
static inline uint8_t guest_read_ram(Guest *guest, uint16_t address) {
    const uint8_t *page = guest->bus->write_pages[address >> 8];
    return page ? page[address & 0xFF] : guest->bus->peek_ram(guest->bus->machine, address);
}

static inline void guest_push(Guest *guest, uint8_t value) {
    guest->cpu_type->push(guest, value);
}

static inline uint8_t guest_pop(Guest *guest) {
    return guest->cpu_type->pop(guest);
}

static inline void guest_push16(Guest *guest, uint16_t value) {
    guest_push(guest, (uint8_t)(value >> 8));
    guest_push(guest, (uint8_t)value);
}

static inline uint16_t guest_pop16(Guest *guest) {
    uint8_t low = guest_pop(guest);
    return (uint16_t)(low | guest_pop(guest) << 8);
}

static inline void guest_jump(Guest *guest, uint16_t address) {
    *guest->pc = address;
}

/* Has the next return go to `address`. */
static inline void guest_push_return(Guest *guest, uint16_t address) {
    guest_push16(guest, (uint16_t)(address - guest->cpu_type->return_offset));
}

static inline void guest_return(Guest *guest) {
    guest_jump(guest, (uint16_t)(guest_pop16(guest) + guest->cpu_type->return_offset));
}

/* Calls guest code or another routine, whose return goes to `resume`. */
static inline void guest_call(Guest *guest, uint16_t address, uint16_t resume) {
    guest_push_return(guest, resume);
    guest_jump(guest, address);
}

/* Charges time that passes once the routine has ended, with interrupts served meanwhile. A routine
 * that charges nothing at all takes one cycle. */
static inline void guest_spend(Guest *guest, uint32_t cycles) {
    guest->owed += cycles;
}

/* Lets time pass at once, with no interrupt: to date the next chip access exactly, and inside
 * interrupt handlers. Keep it to a few thousand cycles a routine. */
static inline void guest_tick(Guest *guest, uint32_t cycles) {
    guest->bus->clock.now += cycles;
}

static inline Cycle guest_now(const Guest *guest) {
    return guest->bus->clock.now;
}

/* For laying out a firmware. */

/* Makes a ROM known. A built-in one is filled with traps. Where ROMs share addresses, the calls
 * below and guest_watch mean the one that was added last. */
void guest_add_rom(Guest *guest, uint16_t base, uint8_t *bytes, size_t size, bool builtin);
/* Puts data or machine code into the ROM at `address`. */
void guest_place(Guest *guest, uint16_t address, const void *bytes, size_t size);
void guest_install(Guest *guest, uint16_t address, GuestRoutine *routine, void *context,
                   unsigned index);
/* Gives the guest an address of its own, where owed time is paid after an interrupt. Each ROM that
 * can be on by itself needs one. */
void guest_reserve_debt_address(Guest *guest, uint16_t address);

/* For watching either firmware. Watches are the host's, and no part of a state. */

/* `address` is the start of an instruction or routine in ROM. False if there is no room. */
bool guest_watch(Guest *guest, uint16_t address, GuestWatcher *watcher, void *context);
/* Ends the machine's run with AB_STOP_WATCH. */
void guest_pause(Guest *guest);

/* For a GuestCpu. */

/* Games read the ROM as a source of noise, so the trap opcodes vary by this hash. */
unsigned guest_address_noise(uint16_t address);
/* Whether the page table shows a built-in ROM at `address`, or a ROM that is watched there. */
bool guest_shows_traps_at(const Guest *guest, uint16_t address);

/* For the machine. */

void guest_init(Guest *guest, Bus *bus, const GuestCpu *cpu_type, void *cpu, uint16_t *pc);
/* Serves the trap at the program counter, and those that follow it up to the clock's deadline. */
void guest_serve_traps(Guest *guest);
/* Lets owed time pass, up to the clock's deadline. */
void guest_pay(Guest *guest);
/* Call before the processor takes an interrupt: what is still owed waits on the guest's stack. */
void guest_defer_debt(Guest *guest);
void guest_state(Guest *guest, StateIo *io);

#endif
