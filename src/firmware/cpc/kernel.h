/* What the kernel's files share: its variables, its steps and the switching of ROMs. */
#ifndef FIRMWARE_CPC_KERNEL_H
#define FIRMWARE_CPC_KERNEL_H

#include "firmware/cpc/events.h"
#include "firmware/cpc/machine_pack.h"

/* The variables, where the 6128 has them. The other models keep them in the same order. */
typedef enum KernelCell {
    KERNEL_FIRST_PENDING =
        0xB82D, /* of the asynchronous events that wait for the interrupt's end */
    KERNEL_LAST_PENDING = 0xB82F,
    KERNEL_WORK = 0xB831, /* what is left to do there */
    KERNEL_SAVED_SP = 0xB832,
    KERNEL_TIME = 0xB8B4, /* the stack of asynchronous events lies below */
    KERNEL_FRAME_FLY_CHAIN = 0xB8B9,
    KERNEL_FAST_TICKER_CHAIN = 0xB8BB,
    KERNEL_TICKER_CHAIN = 0xB8BD,
    KERNEL_TICKER_DIVIDER = 0xB8BF,
    KERNEL_SYNCHRONOUS_QUEUE = 0xB8C0,
    KERNEL_PRIORITY = 0xB8C2, /* the class of the synchronous event that is running */
    KERNEL_COMMAND_NAME = 0xB8C3,
    KERNEL_COMMAND_CHAIN = 0xB8D3,
    KERNEL_RAM_BANK = 0xB8D5, /* only on the 6128 */
    KERNEL_UPPER_ROM = 0xB8D6,
    KERNEL_FOREGROUND_ENTRY = 0xB8D7,
    KERNEL_FOREGROUND_ROM = 0xB8D9,
    KERNEL_ROM_WORKSPACES = 0xB8DA,
    KERNEL_END = 0xB8FA,
} KernelCell;

enum { KERNEL_END_ON_464 = 0xB1C0 }; /* it has fewer background ROMs */

enum { KERNEL_TICKERS_DUE = 0x01, KERNEL_EVENTS_PENDING = 0x40, KERNEL_WORKING = 0x80 };

static inline uint16_t kernel_cell(const CpcOs *os, KernelCell cell) {
    enum { LOWER_ON_464 = 0x72D };
    unsigned gap = os->model != CPC_6128 && cell > KERNEL_RAM_BANK;
    return (uint16_t)(cell - gap - (os->model == CPC_464 ? LOWER_ON_464 : 0));
}

static inline uint8_t kernel_read(CpcOs *os, KernelCell cell) {
    return os_read(os, kernel_cell(os, cell));
}

static inline uint16_t kernel_read16(CpcOs *os, KernelCell cell) {
    return os_read16(os, kernel_cell(os, cell));
}

static inline void kernel_write(CpcOs *os, KernelCell cell, unsigned value) {
    os_write(os, kernel_cell(os, cell), value);
}

static inline void kernel_write16(CpcOs *os, KernelCell cell, unsigned value) {
    os_write16(os, kernel_cell(os, cell), value);
}

enum {
    STEP_DEBT = OS_KERNEL_STEPS,
    STEP_GATE,
    STEP_LOW_JUMP_RETURN,
    STEP_FIRM_JUMP_RETURN,
    STEP_RUN_EVENT,
    STEP_EVENT_RAN,
    STEP_FRAME_FLIES,
    STEP_FAST_TICKERS,
    STEP_KEYS_SCANNED,
    STEP_PENDING_WORK,
    STEP_TICKERS,
    STEP_ROM_WALK,
    STEP_BACKGROUND_ROM_STARTED,
    STEP_PRINT_MESSAGE,
    STEP_PROGRAM_LOADED,
    STEP_ENTER_PROGRAM,
    STEP_START_PACKS,
    STEP_RESET_PACKS,
    STEP_URGENT_PART_DONE,
    STEP_LEAVE_INTERRUPT,
};

/* A chain ends at a link whose high byte is 0. One that is longer than this is a circle. */
enum { KERNEL_LONGEST_CHAIN = 4096 };

static inline bool kernel_is_link(uint16_t link) {
    return link > UINT8_MAX;
}

/* An upper ROM's header. */
enum {
    ROM_CLASS = 0xC000,
    ROM_VERSION = 0xC001,
    ROM_COMMAND_TABLE = 0xC004,
    ROM_FIRST_ENTRY = 0xC006
};

/* The ROM state is the Gate Array's register for mode and ROMs. It cannot be read back, so the
 * firmware keeps it in C', and the port's high byte in B'. */
enum { MODE_BITS = 0x03, LOWER_ROM_OFF = 0x04, UPPER_ROM_OFF = 0x08, ROM_BITS = 0x0C };
enum { START_ROM_STATE = 0x7F89, RAM_BANK_COMMAND = 0xC0 };

/* From here on, the third byte of a far address is no ROM number, but gives the ROM bits. */
enum { FIRST_FAR_ROM_STATE = 0xFC, FAR_RAM = 0xFF };

static inline uint8_t kernel_rom_state(const CpcOs *os) {
    return (uint8_t)os->cpu->other_bc;
}

/* The carry in F' marks the part of the interrupt that runs with interrupts off. */
static inline bool kernel_in_interrupt(const CpcOs *os) {
    return os->cpu->other_af & Z80_CARRY;
}

static inline void kernel_mark_interrupt(CpcOs *os, bool inside) {
    os->cpu->other_af = (uint16_t)((os->cpu->other_af & ~Z80_CARRY) | (inside ? Z80_CARRY : 0));
}

/* restarts.c */
void kernel_install_restarts(CpcOs *os);
/* Puts the restarts and the high jump block into RAM. */
void kernel_write_gates(CpcOs *os);
void kernel_set_rom_state(CpcOs *os, unsigned state);
/* Takes the ROM bits from `state`, and keeps the mode. */
void kernel_switch_roms(CpcOs *os, unsigned state);
/* Turns that upper ROM on. Returns the former number in the high byte and state in the low. */
uint16_t kernel_select_rom(CpcOs *os, unsigned number);
void kernel_deselect_rom(CpcOs *os, uint16_t former);
/* Goes to a far address, whose return goes to the address on top of the stack. */
void kernel_far_jump(CpcOs *os, uint16_t address, uint8_t rom);

/* events.c, interrupt.c, extensions.c and start.c */
void kernel_install_events(CpcOs *os);
void kernel_install_interrupt(CpcOs *os);
OsRoutine kernel_serve_interrupt;
void kernel_install_extensions(CpcOs *os);
/* Whether a ROM of this number may be a background ROM. */
bool kernel_has_workspace(const CpcOs *os, unsigned rom);
void kernel_install_start(CpcOs *os);
uint16_t kernel_cold_start(const CpcOs *os);

#endif
