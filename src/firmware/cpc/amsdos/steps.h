/* Where AMSDOS's routines lie, and how they call each other.
 *
 * The layers, from the bottom: controller.h, driver.h, records.h, directory.h, and the commands. */
#ifndef FIRMWARE_CPC_AMSDOS_STEPS_H
#define FIRMWARE_CPC_AMSDOS_STEPS_H

#include "firmware/cpc/amsdos/workspace.h"

/* Each file has its steps from one of these addresses on. The original has no code up here, so a
 * program that calls its insides never meets a step. The addresses are part of the state format. */
enum {
    DISC_ROM_STEPS = 0xFE00,
    DISC_SETTINGS_STEPS = 0xFE08,
    DISC_DRIVER_STEPS = 0xFE10,
    DISC_RECORD_STEPS = 0xFE30,
    DISC_MESSAGE_STEPS = 0xFE40,
    DISC_DIRECTORY_STEPS = 0xFE60,
    DISC_INPUT_STEPS = 0xFE80,
    DISC_OUTPUT_STEPS = 0xFEA0,
    DISC_CATALOGUE_STEPS = 0xFEC0,
    DISC_COMMAND_STEPS = 0xFEE0,
    DISC_CPM_STEPS = 0xFF00,
    DISC_DEVICE_STEPS = 0xFF20,
};

/* The rows' numbers are addresses. */
static inline void disc_install(CpcOs *os, const OsRow *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        os_install_at(os, (uint16_t)rows[i].number, rows[i].routine);
    }
}

static inline void disc_call_entry(CpcOs *os, OsEntry entry, uint16_t resume) {
    os_call(os, os_vector(os->model, entry), resume);
}

static inline void disc_push_pairs(CpcOs *os) {
    os_push(os, os->cpu->bc);
    os_push(os, os->cpu->de);
    os_push(os, os->cpu->hl);
}

static inline void disc_pop_pairs(CpcOs *os) {
    os->cpu->hl = os_pop(os);
    os->cpu->de = os_pop(os);
    os->cpu->bc = os_pop(os);
}

/* From the RAM, also under a ROM. */
static inline void disc_copy(CpcOs *os, unsigned to, unsigned from, unsigned size) {
    for (unsigned i = 0; i < size; i++) {
        os_write(os, to + i, os_read_ram(os, from + i));
    }
}

static inline uint16_t disc_sum(CpcOs *os, unsigned address, unsigned size) {
    unsigned sum = 0;
    for (unsigned i = 0; i < size; i++) {
        sum += os_read(os, address + i);
    }
    return (uint16_t)sum;
}

/* Sets A, and the flags to just these. */
static inline void disc_answer(CpcOs *os, unsigned value, unsigned flags) {
    os->cpu->a = (uint8_t)value;
    os->cpu->f = (uint8_t)flags;
}

/* Puts a table of JP instructions into the ROM. */
void disc_place_jumps(CpcOs *os, unsigned address, const uint16_t *targets, size_t count);

void disc_install_settings(CpcOs *os);
void disc_install_driver(CpcOs *os);
void disc_install_records(CpcOs *os);
void disc_install_messages(CpcOs *os);
void disc_install_directory(CpcOs *os);
void disc_install_input(CpcOs *os);
void disc_install_output(CpcOs *os);
void disc_install_catalogue(CpcOs *os);
void disc_install_commands(CpcOs *os);
void disc_install_cpm(CpcOs *os);
void disc_install_devices(CpcOs *os);

#endif
