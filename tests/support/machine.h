/* Whole machines for tests. Each function fails the test if its step does not succeed. */
#ifndef TESTS_SUPPORT_MACHINE_H
#define TESTS_SUPPORT_MACHINE_H

#include "achtbit/input.h"
#include "achtbit/media.h"
#include "achtbit/roms.h"
#include "support/test.h"

/* The ROMs that lie directly in $ACHTBIT_ROMS; maybe none. */
const ab_rom_set *test_roms(void);
bool have_original_roms(const char *model);

/* `options` is like "ram=8k video=ntsc". Skips the test if it asks for ROMs that are absent. */
ab_config test_config(const char *model, ab_firmware firmware, const char *options);
ab_machine *create_machine(const ab_config *config);
/* A VIC-20 at BASIC's prompt. */
ab_machine *boot_vic20(ab_firmware firmware, const char *options);

/* These fail the test if the processor stops, and the waits after `seconds` of emulated time. */
void run_seconds(ab_machine *machine, double seconds);
void run_until_ready(ab_machine *machine, double seconds);
void run_until_text(ab_machine *machine, const char *text, double seconds);
/* Runs until all of the text has been typed. */
void type_text(ab_machine *machine, const char *text);

void poke_bytes(ab_machine *machine, uint16_t address, const uint8_t *bytes, size_t size);
/* Saves the machine, destroys it, and returns one restored from the state. */
ab_machine *save_and_restore(ab_machine *machine);

/* Fails with a copy of the screen unless it shows the text. */
void assert_screen_shows(const ab_machine *machine, const char *text);

/* For a test that takes its firmware from firmware_of(state): two entries of a cmocka list. */
#define ON_BOTH_FIRMWARES(test)                                                                    \
    {#test " (built-in)", test, NULL, NULL, (void *)&builtin_firmware}, {                          \
#test " (original)", test, NULL, NULL, (void *)&original_firmware                          \
    }

extern const ab_firmware builtin_firmware;
extern const ab_firmware original_firmware;

static inline ab_firmware firmware_of(void **state) {
    return *(const ab_firmware *)*state;
}

#endif
