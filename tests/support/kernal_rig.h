/* A VIC-20 whose KERNAL is called one routine at a time, with no BASIC and no timer interrupts. */
#ifndef TESTS_SUPPORT_KERNAL_RIG_H
#define TESTS_SUPPORT_KERNAL_RIG_H

#include "firmware/cbm/kernal.h"
#include "support/machine.h"

typedef struct Registers {
    uint8_t a, x, y, p;
    unsigned cycles; /* of a call, from its first instruction to the end of its return */
} Registers;

/* Free for a test's own code and data. */
enum { RIG_CODE = 0x0110, RIG_DATA = 0x1200 };

enum { RIG_SCREEN = 0x1E00, RIG_COLOURS = 0x9600, RIG_COLUMNS = 22, RIG_ROWS = 23 };

/* Key numbers. */
enum {
    RIG_KEY_CTRL = 16,
    RIG_KEY_A = 17,
    RIG_KEY_STOP = 24,
    RIG_KEY_SHIFT = 25,
    RIG_KEY_SPACE = 32,
    RIG_KEY_COMMODORE = 40,
    RIG_KEY_RESTORE = 64,
};

ab_machine *rig_start(ab_firmware firmware, const char *options);

/* Starts a call, and lets it run for a while: false if it has yet to return. */
void rig_begin(ab_machine *machine, uint16_t address, Registers registers);
bool rig_run(ab_machine *machine, unsigned cycles);
Registers rig_registers(const ab_machine *machine);
/* Fails the test unless the routine returns, with the stack as it was. */
Registers rig_call_with(ab_machine *machine, uint16_t address, Registers registers);
#define rig_call(machine, address, ...) rig_call_with(machine, address, (Registers){__VA_ARGS__})
/* Runs a handler as if the processor had taken an interrupt through `vector`. */
void rig_begin_interrupt(ab_machine *machine, uint16_t vector, Registers registers);
Registers rig_interrupt(ab_machine *machine, uint16_t vector, Registers registers);

/* Holds up to four keys, and no others. */
void rig_hold_keys(ab_machine *machine, const unsigned *keys, size_t count);
void rig_print(ab_machine *machine, const char *text);
/* SETLFS and SETNAM. */
void rig_name_file(ab_machine *machine, uint8_t file, uint8_t device, uint8_t secondary_address,
                   const char *name);

uint16_t rig_peek16(const ab_machine *machine, uint16_t address);
void rig_poke16(ab_machine *machine, uint16_t address, uint16_t value);

#endif
