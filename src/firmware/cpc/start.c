/* Starting the machine, and handing it to a foreground program. */
#include "firmware/cpc/kernel.h"

#include <string.h>

enum { FIRMWARE_RAM = 0xB100, STACK_TOP = 0xC000, PERIPHERAL_RESET = 0xF8FF };
/* What a foreground program is told of the memory: the pool, and the end of its own variables. */
enum { FIRST_FREE = 0x0040, LAST_FREE = 0xABFF, LAST_STATIC = 0xB0FF };
enum { SIGN_ON_AT = 0x0680, LOAD_FAILED_AT = 0x0700 };

/* A greeting is a routine that runs between the packs' start and the program's. Loaders pass these
 * or their own. */
typedef enum Greeting { SIGN_ON, LOAD_FAILED, NO_GREETING } Greeting;

static uint16_t greeting_address(const CpcOs *os, Greeting greeting) {
    static const uint16_t addresses[][CPC_MODELS] = {
        [SIGN_ON] = {0x065C, 0x0657, 0x0677},
        [LOAD_FAILED] = {0x06E8, 0x06E9, 0x06F9},
        [NO_GREETING] = {0x0726, 0x0727, 0x0737},
    };
    return addresses[greeting][os->model];
}

static const OsEntry to_start[] = {JUMP_RESTORE,   KM_INITIALISE,   SOUND_RESET,
                                   SCR_INITIALISE, TXT_INITIALISE,  GRA_INITIALISE,
                                   CAS_INITIALISE, MC_RESET_PRINTER};
static const OsEntry to_reset[] = {SOUND_RESET, KM_RESET, TXT_RESET, SCR_RESET};

/* Calls the entries from the one whose index is on the stack. True once all have returned. */
static bool call_next(CpcOs *os, const OsEntry *entries, size_t count, unsigned resume) {
    unsigned next = os_pop(os);
    if (next < count) {
        os_push(os, next + 1);
        os_call_entry(os, entries[next], resume);
    }
    return next >= count;
}

static void print_message(CpcOs *os) {
    os->cpu->a = os_read(os, os->cpu->hl++);
    if (os->cpu->a != 0) {
        os_call_entry(os, TXT_OUTPUT, STEP_PRINT_MESSAGE);
    }
}

static void sign_on(CpcOs *os) {
    os->cpu->hl = SIGN_ON_AT;
    print_message(os);
}

static void tell_of_failure(CpcOs *os) {
    os->cpu->hl = LOAD_FAILED_AT;
    print_message(os);
}

static void say_nothing(CpcOs *os) {
    os_spend(os, 3);
}

/* An entry of 0 means ROM 0. If the program returns, the machine resets. */
static void enter_program(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint16_t entry = os_pop(os);
    uint8_t rom = (uint8_t)os_pop(os);
    if (entry == 0) {
        entry = ROM_FIRST_ENTRY;
        rom = 0;
    }
    kernel_write(os, KERNEL_UPPER_ROM, rom);
    kernel_write(os, KERNEL_FOREGROUND_ROM, rom);
    kernel_write16(os, KERNEL_FOREGROUND_ENTRY, entry);
    cpu->de = FIRST_FREE;
    cpu->hl = LAST_FREE;
    cpu->bc = LAST_STATIC;
    cpu->sp = STACK_TOP;
    os_push(os, RESET_ENTRY);
    kernel_far_jump(os, entry, rom);
}

static void start_packs(CpcOs *os) {
    if (call_next(os, to_start, COUNT_OF(to_start), STEP_START_PACKS)) {
        os->cpu->hl = os_pop(os);
        os_allow_interrupts(os, true);
        os_call(os, os->cpu->hl, os_step(STEP_ENTER_PROGRAM));
    }
}

static void start_program(CpcOs *os, uint16_t entry, uint8_t rom, uint16_t greeting) {
    Z80 *cpu = os->cpu;
    os_allow_interrupts(os, false);
    cpu->interrupt_mode = 1;
    kernel_mark_interrupt(os, false);
    os_out(os, PORT_ROM_SELECT, 0);
    os_out(os, PERIPHERAL_RESET, 0xFF);
    cpu->other_bc = START_ROM_STATE;
    kernel_set_rom_state(os, START_ROM_STATE);
    if (os->model == CPC_6128) {
        os_out(os, PORT_GATE_ARRAY, RAM_BANK_COMMAND);
    }
    os_fill(os, FIRMWARE_RAM, 0, KL_U_ROM_ENABLE - FIRMWARE_RAM);
    kernel_write_gates(os);
    cpu->sp = STACK_TOP;
    os_push(os, rom);
    os_push(os, entry);
    os_push(os, greeting);
    os_push(os, 0);
    os_jump(os, os_step(STEP_START_PACKS));
    os_spend(os, 16000);
}

static void mc_start_program(CpcOs *os) {
    start_program(os, os->cpu->hl, os->cpu->c, greeting_address(os, NO_GREETING));
}

static void start_with_greeting(CpcOs *os) {
    start_program(os, os->cpu->hl, os->cpu->c, os->cpu->de);
}

static void set_up_crtc(CpcOs *os) {
    enum { FIFTY_HERTZ = 0x10 };
    static const uint8_t registers[][16] = {
        {63, 40, 46, 0x8E, 31, 6, 25, 27, 0, 7, 0, 0, 0x30, 0, 0xC0, 0},
        {63, 40, 46, 0x8E, 38, 0, 25, 30, 0, 7, 0, 0, 0x30, 0, 0xC0, 0},
    };
    const uint8_t *values = registers[(os_in(os, PORT_PPI_B) & FIFTY_HERTZ) != 0];
    for (unsigned number = COUNT_OF(registers[0]); number-- > 0;) {
        os_out(os, PORT_CRTC_SELECT, number);
        os_out(os, PORT_CRTC_DATA, values[number]);
        os_tick(os, 20);
    }
}

uint16_t kernel_cold_start(const CpcOs *os) {
    /* Programs tell the models apart by the low byte. */
    static const uint16_t addresses[CPC_MODELS] = {0x0580, 0x057B, 0x0591};
    return addresses[os->model];
}

static void cold_start(CpcOs *os) {
    enum { ONLY_B_IS_INPUT = 0x82, PRINTER_IDLE = 0x7F };
    os_out(os, PORT_PPI_CONTROL, ONLY_B_IS_INPUT);
    os_out(os, PORT_PPI_A, 0);
    os_out(os, PORT_PPI_C, 0);
    os_out(os, PORT_PRINTER, PRINTER_IDLE);
    set_up_crtc(os);
    start_program(os, 0, 0, greeting_address(os, SIGN_ON));
}

/* Forgets all events and extensions, and tells the foreground program's ROM and entry. */
static void kl_choke_off(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint16_t first = kernel_cell(os, KERNEL_FIRST_PENDING);
    cpu->b = kernel_read(os, KERNEL_FOREGROUND_ROM);
    cpu->de = kernel_read16(os, KERNEL_FOREGROUND_ENTRY);
    cpu->c = FAR_RAM;
    if (cpu->b == FAR_RAM) {
        cpu->b = 0;
        cpu->de = 0;
    }
    os_allow_interrupts(os, false);
    os_fill(os, first, 0,
            (size_t)(os_cell(os, KERNEL_END_ON_464, kernel_cell(os, KERNEL_END)) - first));
    os_spend(os, 1900);
}

static void mc_boot_program(CpcOs *os) {
    uint16_t loader = os->cpu->hl;
    os->cpu->sp = STACK_TOP;
    os_out(os, PERIPHERAL_RESET, 0xFF);
    kl_choke_off(os);
    os_push(os, os->cpu->de);
    os_push(os, os->cpu->bc);
    os_push(os, loader);
    os_push(os, 0);
    os_jump(os, os_step(STEP_RESET_PACKS));
}

static void reset_packs(CpcOs *os) {
    if (call_next(os, to_reset, COUNT_OF(to_reset), STEP_RESET_PACKS)) {
        kernel_switch_roms(os, 0);
        os_allow_interrupts(os, true);
        os->cpu->hl = os_pop(os);
        os_call(os, os->cpu->hl, os_step(STEP_PROGRAM_LOADED));
    }
}

/* Without a carry, the former foreground program starts again. */
static void after_loader(CpcOs *os) {
    uint8_t former_rom = (uint8_t)(os_pop(os) >> 8);
    uint16_t former_entry = os_pop(os);
    if (os_flag(os, Z80_CARRY)) {
        start_program(os, os->cpu->hl, FAR_RAM, greeting_address(os, NO_GREETING));
    } else {
        start_program(os, former_entry, former_rom, greeting_address(os, LOAD_FAILED));
    }
}

/* The maths routines, which follow the editor, leave the upper ROM as it is. */
static void jump_restore(CpcOs *os) {
    enum { RST_1 = 0xCF, RST_5 = 0xEF, UPPER_ROM_OFF_IN_ADDRESS = 0x8000 };
    for (unsigned i = 0; i < OS_VECTORS; i++) {
        unsigned vector = OS_JUMP_BLOCK + i * OS_VECTOR_SIZE;
        bool firm = vector > os_vector(os->model, EDIT);
        if (os->vector_targets[i] != 0) {
            os_write(os, vector, firm ? RST_5 : RST_1);
            os_write16(os, vector + 1,
                       os->vector_targets[i] | (firm ? 0U : UPPER_ROM_OFF_IN_ADDRESS));
        }
    }
    os_spend(os, 6000);
}

static void place_text(CpcOs *os, uint16_t address, const char *text) {
    guest_place(os->guest, address, text, strlen(text) + 1);
}

/* Copy protections search the ROM for these instructions, to find routines on any model. */
static void place_landmarks(CpcOs *os) {
    enum { CALL = 0xCD, WRITE_GATES = 0x44, IM_1_AFTER_START = 4 };
    static const uint16_t calls_address[CPC_MODELS] = {0x0637, 0x0632, 0x0652};
    static const uint8_t im_1[] = {0xED, 0x56};
    uint16_t restore = os_address(os->model, JUMP_RESTORE);
    const uint8_t calls[] = {CALL, WRITE_GATES, 0, CALL, (uint8_t)restore, (uint8_t)(restore >> 8)};
    guest_place(os->guest, calls_address[os->model], calls, sizeof calls);
    guest_place(os->guest, os_address(os->model, MC_START_PROGRAM) + IM_1_AFTER_START, im_1,
                sizeof im_1);
}

void kernel_install_start(CpcOs *os) {
    /* As many lines as the original's, so that what follows is in the same place. */
#define SIGN_ON_TEXT(model)                                                                        \
    "\r\n achtbit CPC " model "\r\n\n Built-in firmware, free under the\r\n MIT licence\r\n\n"
    static const char *const banners[CPC_MODELS] = {SIGN_ON_TEXT("464"), SIGN_ON_TEXT("664"),
                                                    SIGN_ON_TEXT("6128")};
    static const OsRow entries[] = {
        {KL_CHOKE_OFF, kl_choke_off},
        {MC_BOOT_PROGRAM, mc_boot_program},
        {MC_START_PROGRAM, mc_start_program},
        {JUMP_RESTORE, jump_restore},
    };
    static const OsRow steps[] = {
        {STEP_START_PACKS, start_packs},     {STEP_RESET_PACKS, reset_packs},
        {STEP_PRINT_MESSAGE, print_message}, {STEP_PROGRAM_LOADED, after_loader},
        {STEP_ENTER_PROGRAM, enter_program},
    };
    os_install_at(os, kernel_cold_start(os), cold_start);
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
    /* Loaders go in here with a greeting in DE. */
    os_install_at(os, os_address(os->model, MC_START_PROGRAM) + 3, start_with_greeting);
    os_install_at(os, greeting_address(os, SIGN_ON), sign_on);
    os_install_at(os, greeting_address(os, LOAD_FAILED), tell_of_failure);
    os_install_at(os, greeting_address(os, NO_GREETING), say_nothing);
    place_landmarks(os);
    place_text(os, SIGN_ON_AT, banners[os->model]);
    place_text(os, LOAD_FAILED_AT, "*** PROGRAM LOAD FAILED ***\r\n");
}
