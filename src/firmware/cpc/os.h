/* What the routines of the CPC's built-in firmware share. See guest/guest.h first.
 *
 * A routine takes its arguments from the Z80's registers and leaves its results there. It returns
 * to its caller unless it has used os_jump, os_call or os_wait. It keeps its variables in guest
 * memory, where the model's original has them, so the firmware adds nothing to a saved state.
 *
 * A routine of the lower ROM runs with that ROM on and, if it came through the jump block, with the
 * upper ROM off. So it reads the screen as it is, and RAM below &4000 only through os_read_ram. */
#ifndef FIRMWARE_CPC_OS_H
#define FIRMWARE_CPC_OS_H

#include "firmware/cpc/entries.h"
#include "guest/guest_z80.h"

typedef enum CpcModel { CPC_464, CPC_664, CPC_6128, CPC_MODELS } CpcModel;

typedef struct CpcOs CpcOs;
typedef void OsRoutine(CpcOs *os);

/* A step is a routine that only the firmware goes to, as a rule to carry on after a call. Each part
 * numbers its own from here. The number gives the address, and so is part of the state format. */
enum {
    OS_KERNEL_STEPS = 0,
    OS_MACHINE_STEPS = 48,
    OS_KEY_STEPS = 64,
    OS_SOUND_STEPS = 96,
    OS_SCREEN_STEPS = 128,
    OS_TEXT_STEPS = 160,
    OS_GRAPHICS_STEPS = 256,
    OS_TAPE_STEPS = 304,
    OS_EDITOR_STEPS = 400,
    OS_MATHS_STEPS = 464,
    OS_SPARE_STEPS = 496, /* the entries that the 464's original lacks */
    OS_FIRST_STEP_ADDRESS = 0x2C10,
};

enum {
    OS_CYCLES_PER_MICROSECOND = 4,
    OS_UPPER_ROM = 0xC000,
    OS_FONT = 0x3800,
    OS_MAX_ROUTINES = 1024,
    OS_VECTORS = (OS_INDIRECTIONS - OS_JUMP_BLOCK) / OS_VECTOR_SIZE,
};

struct CpcOs {
    Guest *guest;
    Z80 *cpu;
    CpcModel model;
    bool turbo;
    bool moved_on;                       /* the running routine has said where the processor goes */
    uint16_t vector_targets[OS_VECTORS]; /* what JUMP RESTORE puts into the jump block */
    OsRoutine *routines[OS_MAX_ROUTINES];
    size_t routine_count;
};

/* Addresses. */

/* Where the entry's routine is in the built-in lower ROM. */
uint16_t os_address(CpcModel model, OsEntry entry);
/* Its place in the jump block or among the indirections; 0 if the model has none for it. */
uint16_t os_vector(CpcModel model, OsEntry entry);

static inline uint16_t os_step(unsigned step) {
    return (uint16_t)(OS_FIRST_STEP_ADDRESS + step);
}

/* For a variable that the 464 keeps elsewhere than the later models. */
static inline uint16_t os_cell(const CpcOs *os, uint16_t on_464, uint16_t later) {
    return os->model == CPC_464 ? on_464 : later;
}

/* Laying out a ROM. */

typedef struct OsRow {
    size_t number; /* an OsEntry or a step */
    OsRoutine *routine;
} OsRow;

void os_install_at(CpcOs *os, uint16_t address, OsRoutine *routine);
void os_install_entries(CpcOs *os, const OsRow *rows, size_t count);
void os_install_steps(CpcOs *os, const OsRow *rows, size_t count);
/* For the jump block's places that are no OsEntry: the maths routines. */
void os_set_vector_target(CpcOs *os, uint16_t vector, uint16_t address);

/* Memory and ports. Addresses wrap round, and values are cut to size. */

static inline uint8_t os_read(CpcOs *os, unsigned address) {
    return guest_read(os->guest, (uint16_t)address);
}

static inline uint16_t os_read16(CpcOs *os, unsigned address) {
    return guest_read16(os->guest, (uint16_t)address);
}

static inline void os_write(CpcOs *os, unsigned address, unsigned value) {
    guest_write(os->guest, (uint16_t)address, (uint8_t)value);
}

static inline void os_write16(CpcOs *os, unsigned address, unsigned value) {
    guest_write16(os->guest, (uint16_t)address, (uint16_t)value);
}

/* Reads the RAM, also under a ROM. */
static inline uint8_t os_read_ram(CpcOs *os, unsigned address) {
    return guest_read_ram(os->guest, (uint16_t)address);
}

static inline uint16_t os_read_ram16(CpcOs *os, unsigned address) {
    return (uint16_t)(os_read_ram(os, address) | os_read_ram(os, address + 1) << 8);
}

void os_fill(CpcOs *os, unsigned address, uint8_t value, size_t size);
void os_write_bytes(CpcOs *os, unsigned address, const void *bytes, size_t size);

static inline uint8_t os_in(CpcOs *os, unsigned port) {
    return os->cpu->in(os->guest->bus->machine, (uint16_t)port);
}

static inline void os_out(CpcOs *os, unsigned port, unsigned value) {
    os->cpu->out(os->guest->bus->machine, (uint16_t)port, (uint8_t)value);
}

/* The processor. */

static inline bool os_flag(const CpcOs *os, uint8_t flag) {
    return (os->cpu->f & flag) != 0;
}

static inline void os_set_flag(CpcOs *os, uint8_t flag, bool set) {
    os->cpu->f = (uint8_t)(set ? os->cpu->f | flag : os->cpu->f & ~flag);
}

static inline void os_set_carry(CpcOs *os, bool set) {
    os_set_flag(os, Z80_CARRY, set);
}

static inline void os_set_zero(CpcOs *os, bool set) {
    os_set_flag(os, Z80_ZERO, set);
}

static inline void os_allow_interrupts(CpcOs *os, bool allowed) {
    os->cpu->iff1 = os->cpu->iff2 = allowed;
}

static inline void os_push(CpcOs *os, unsigned value) {
    os->cpu->sp -= 2;
    os_write16(os, os->cpu->sp, value);
}

static inline uint16_t os_pop(CpcOs *os) {
    os->cpu->sp += 2;
    return os_read16(os, os->cpu->sp - 2U);
}

/* AF, BC, DE and HL, for a routine that must keep them across a call. */
void os_push_registers(CpcOs *os);
void os_pop_registers(CpcOs *os);

/* Time, in the microseconds in which the CPC's instructions are counted. */

/* What the original takes for the work. It passes after the routine, with interrupts served, so the
 * routine must leave a built-in ROM on. Turbo charges a small part. */
static inline void os_spend(CpcOs *os, uint32_t microseconds) {
    guest_spend(os->guest,
                (os->turbo ? microseconds / 64 : microseconds) * OS_CYCLES_PER_MICROSECOND);
}

/* Passes at once, with no interrupt: to date the next access to a chip. */
static inline void os_tick(CpcOs *os, uint32_t microseconds) {
    guest_tick(os->guest, microseconds * OS_CYCLES_PER_MICROSECOND);
}

/* Where the processor goes next, if not back to the caller. */

static inline void os_jump(CpcOs *os, uint16_t address) {
    os->moved_on = true;
    guest_jump(os->guest, address);
}

static inline void os_call(CpcOs *os, uint16_t address, uint16_t resume) {
    os_push(os, resume);
    os_jump(os, address);
}

/* Runs the routine again after that time, turbo or not. */
static inline void os_wait(CpcOs *os, uint32_t microseconds) {
    os->moved_on = true;
    guest_spend(os->guest, microseconds * OS_CYCLES_PER_MICROSECOND);
}

/* How the lower ROM reaches another of its entries: an indirection by its place in RAM, and any
 * other directly. */
uint16_t os_inner_address(const CpcOs *os, OsEntry entry);

static inline void os_call_entry(CpcOs *os, OsEntry entry, unsigned resume_step) {
    os_call(os, os_inner_address(os, entry), os_step(resume_step));
}

static inline void os_jump_to_entry(CpcOs *os, OsEntry entry) {
    os_jump(os, os_inner_address(os, entry));
}

/* Points the indirections from `first` to `last` at the firmware's own routines. */
void os_reset_indirections(CpcOs *os, OsEntry first, OsEntry last);
/* If not, the caller may as well do the indirection's work itself. */
bool os_is_patched(CpcOs *os, OsEntry indirection);

#endif
