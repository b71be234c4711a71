/* What the parts of the KERNAL share.
 *
 * A part is a file of routines, each a function of the Kernal that ends as guest/guest.h says. It
 * lists them in a table of KernalEntry, by label. The machine's layout gives each label its
 * address, so that one routine serves every machine of the family. A routine that carries on after
 * guest code, or that waits, does so at a private label: an address that no program enters. */
#ifndef FIRMWARE_CBM_KERNAL_H
#define FIRMWARE_CBM_KERNAL_H

#include "firmware/cbm/cells.h"
#include "firmware/cbm/labels.h"
#include "guest/guest6502.h"

typedef struct Kernal Kernal;
typedef void KernalRoutine(Kernal *kernal);

typedef struct KernalSetup {
    Guest *guest;
    struct IecBus *serial_bus;
    struct TapeDeck *tape_deck;
    bool ntsc;
    bool turbo; /* charge the least time, instead of the original's */
} KernalSetup;

/* The addresses at which the tape (device 1) or RS-232 (device 2) takes over a call. Each is
 * jumped to with the caller's return address on top of the stack, and returns to that caller with
 * carry clear, or through kernal_fail. CELL_FILE, CELL_DEVICE and CELL_SECONDARY_ADDRESS describe
 * the file, except for `get`, `read` and `write`. In a file call the secondary address has $60
 * added. An address of 0 gives ILLEGAL DEVICE NUMBER. */
typedef struct KernalDevice {
    uint16_t open;          /* the file is already in the tables */
    uint16_t close;         /* the file has already left them */
    uint16_t select_input;  /* A is the device; sets CELL_INPUT_DEVICE */
    uint16_t select_output; /* A is the device; sets CELL_OUTPUT_DEVICE */
    uint16_t get;           /* GETIN: a byte in A; keeps X and Y */
    uint16_t read;          /* CHRIN: likewise */
    uint16_t write;         /* CHROUT: the byte in A; keeps A, X and Y */
    uint16_t load; /* CELL_VERIFYING and CELL_LOAD_ADDRESS are set; returns the end in X and Y */
    uint16_t save; /* from CELL_START_ADDRESS up to CELL_END_ADDRESS */
    /* RS-232 only: an NMI that is not RESTORE's. A holds the VIA's flags that are enabled, and X
     * the same; the registers are on the stack. Ends at LABEL_INTERRUPT_EXIT. */
    uint16_t nmi;
} KernalDevice;

enum { KERNAL_MAX_ROUTINES = 320 };

struct Kernal {
    Guest *guest;
    M6502 *cpu;
    const struct KernalLayout *layout;
    uint16_t addresses[LABEL_COUNT];
    struct IecBus *serial_bus;
    struct TapeDeck *tape_deck;
    bool ntsc;
    bool turbo;
    KernalDevice tape;
    KernalDevice rs232;
    KernalRoutine *routines[KERNAL_MAX_ROUTINES];
    unsigned routine_count;
};

typedef struct KernalEntry {
    KernalLabel label;
    KernalRoutine *routine;
} KernalEntry;

void kernal_install(Kernal *kernal, const KernalEntry *entries, size_t count);
/* For a part that keeps a table of addresses of its own. */
void kernal_install_at(Kernal *kernal, uint16_t address, KernalRoutine *routine);

/* The jump table, which is the same on every machine. */
enum {
    KERNAL_RESTOR = 0xFF8A,
    KERNAL_VECTOR = 0xFF8D,
    KERNAL_SETMSG = 0xFF90,
    KERNAL_SECOND = 0xFF93,
    KERNAL_TKSA = 0xFF96,
    KERNAL_MEMTOP = 0xFF99,
    KERNAL_MEMBOT = 0xFF9C,
    KERNAL_SCNKEY = 0xFF9F,
    KERNAL_SETTMO = 0xFFA2,
    KERNAL_ACPTR = 0xFFA5,
    KERNAL_CIOUT = 0xFFA8,
    KERNAL_UNTLK = 0xFFAB,
    KERNAL_UNLSN = 0xFFAE,
    KERNAL_LISTEN = 0xFFB1,
    KERNAL_TALK = 0xFFB4,
    KERNAL_READST = 0xFFB7,
    KERNAL_SETLFS = 0xFFBA,
    KERNAL_SETNAM = 0xFFBD,
    KERNAL_OPEN = 0xFFC0,
    KERNAL_CLOSE = 0xFFC3,
    KERNAL_CHKIN = 0xFFC6,
    KERNAL_CHKOUT = 0xFFC9,
    KERNAL_CLRCHN = 0xFFCC,
    KERNAL_CHRIN = 0xFFCF,
    KERNAL_CHROUT = 0xFFD2,
    KERNAL_LOAD = 0xFFD5,
    KERNAL_SAVE = 0xFFD8,
    KERNAL_SETTIM = 0xFFDB,
    KERNAL_RDTIM = 0xFFDE,
    KERNAL_STOP = 0xFFE1,
    KERNAL_GETIN = 0xFFE4,
    KERNAL_CLALL = 0xFFE7,
    KERNAL_UDTIM = 0xFFEA,
    KERNAL_SCREEN = 0xFFED,
    KERNAL_PLOT = 0xFFF0,
    KERNAL_IOBASE = 0xFFF3,
};

typedef enum KernalError {
    KERNAL_TOO_MANY_FILES = 1,
    KERNAL_FILE_OPEN,
    KERNAL_FILE_NOT_OPEN,
    KERNAL_FILE_NOT_FOUND,
    KERNAL_DEVICE_NOT_PRESENT,
    KERNAL_NOT_INPUT_FILE,
    KERNAL_NOT_OUTPUT_FILE,
    KERNAL_MISSING_FILE_NAME,
    KERNAL_ILLEGAL_DEVICE,
} KernalError;

/* Values of Y for LABEL_MESSAGE: offsets into the messages. */
enum {
    MESSAGE_IO_ERROR = 0x00,
    MESSAGE_SEARCHING = 0x0C,
    MESSAGE_FOR = 0x17,
    MESSAGE_PRESS_PLAY = 0x1B,
    MESSAGE_PRESS_RECORD = 0x2E,
    MESSAGE_LOADING = 0x49,
    MESSAGE_SAVING = 0x51,
    MESSAGE_VERIFYING = 0x59,
    MESSAGE_FOUND = 0x63,
    MESSAGE_OK = 0x6A,
};

/* Ends a call with an error: resets the channels, reports it if error messages are on, and returns
 * to the caller with carry set and the number in A. */
void kernal_fail(Kernal *kernal, KernalError error);

static inline uint8_t kernal_read(Kernal *kernal, unsigned address) {
    return guest_read(kernal->guest, (uint16_t)address);
}

static inline void kernal_write(Kernal *kernal, unsigned address, unsigned value) {
    guest_write(kernal->guest, (uint16_t)address, (uint8_t)value);
}

static inline uint16_t kernal_read16(Kernal *kernal, unsigned address) {
    return guest_read16(kernal->guest, (uint16_t)address);
}

static inline void kernal_write16(Kernal *kernal, unsigned address, unsigned value) {
    guest_write16(kernal->guest, (uint16_t)address, (uint16_t)value);
}

/* Adds to a byte, and returns the result. */
static inline uint8_t kernal_add(Kernal *kernal, unsigned address, int amount) {
    uint8_t sum = (uint8_t)(kernal_read(kernal, address) + amount);
    kernal_write(kernal, address, sum);
    return sum;
}

static inline void kernal_change_bits(Kernal *kernal, unsigned address, unsigned mask, bool set) {
    unsigned value = kernal_read(kernal, address);
    kernal_write(kernal, address, set ? value | mask : value & ~mask);
}

static inline uint16_t kernal_address(const Kernal *kernal, KernalLabel label) {
    return kernal->addresses[label];
}

static inline void kernal_jump(Kernal *kernal, KernalLabel label) {
    guest_jump(kernal->guest, kernal_address(kernal, label));
}

/* Places one byte of data or machine code. */
static inline void kernal_place_byte(Kernal *kernal, unsigned address, unsigned value) {
    guest_place(kernal->guest, (uint16_t)address, &(uint8_t){(uint8_t)value}, 1);
}

static inline void kernal_place_word(Kernal *kernal, unsigned address, unsigned value) {
    kernal_place_byte(kernal, address, value);
    kernal_place_byte(kernal, address + 1, value >> 8);
}

static inline void kernal_call(Kernal *kernal, uint16_t address, KernalLabel resume) {
    guest_call(kernal->guest, address, kernal_address(kernal, resume));
}

/* Charges what the work cost the original. */
static inline void kernal_spend(Kernal *kernal, unsigned cycles) {
    guest_spend(kernal->guest, kernal->turbo ? 0 : cycles);
}

/* Returns to the caller; `cycles` include the RTS. */
static inline void kernal_return(Kernal *kernal, unsigned cycles) {
    kernal_spend(kernal, cycles);
    guest_return(kernal->guest);
}

static inline bool kernal_carry(const Kernal *kernal) {
    return guest6502_flag(kernal->guest, M6502_CARRY);
}

static inline void kernal_set_carry(Kernal *kernal, bool set) {
    guest6502_set_flag(kernal->guest, M6502_CARRY, set);
}

/* Loads A, with the flags that go with it. */
static inline void kernal_load_a(Kernal *kernal, unsigned value) {
    kernal->cpu->a = guest6502_test(kernal->guest, (uint8_t)value);
}

/* Sets the flags as comparing `left` with `right` would. */
static inline void kernal_compare(Kernal *kernal, unsigned left, unsigned right) {
    guest6502_test(kernal->guest, (uint8_t)(left - right));
    kernal_set_carry(kernal, left >= right);
}

static inline void kernal_enable_irq(Kernal *kernal) {
    guest6502_set_flag(kernal->guest, M6502_NO_IRQ, false);
}

/* Returns to the caller with carry clear. */
static inline void kernal_succeed(Kernal *kernal, unsigned cycles) {
    kernal_set_carry(kernal, false);
    kernal_return(kernal, cycles);
}

/* X holds the low byte of an address, and Y the high one. */
static inline uint16_t kernal_xy(const Kernal *kernal) {
    return (uint16_t)(kernal->cpu->x | kernal->cpu->y << 8);
}

static inline void kernal_load_xy(Kernal *kernal, unsigned value) {
    kernal->cpu->x = (uint8_t)value;
    kernal->cpu->y = guest6502_test(kernal->guest, (uint8_t)(value >> 8));
}

#endif
