/* Background ROMs and resident system extensions, and the search for their commands. */
#include "firmware/cpc/kernel.h"

enum { CLASS_BITS = 0x03, FOREGROUND = 0, BACKGROUND = 1, ON_BOARD = 0x80 };
enum {
    NAME_SIZE = 16,
    LAST_LETTER = 0x80,
    LOG_SIZE = 4,
    LOG_TABLE = 2,
    LONGEST_NAME_TABLE = 0x4000
};

static unsigned last_background_rom(const CpcOs *os) {
    return os->model == CPC_464 ? 7 : 15;
}

bool kernel_has_workspace(const CpcOs *os, unsigned rom) {
    return rom <= last_background_rom(os) && (rom > 0 || os->model != CPC_464);
}

/* `table` is a command table in RAM, or the number of a ROM. */
static void log_commands(CpcOs *os, uint16_t log, uint16_t table) {
    os_write16(os, log, kernel_read16(os, KERNEL_COMMAND_CHAIN));
    os_write16(os, log + (unsigned)LOG_TABLE, table);
    kernel_write16(os, KERNEL_COMMAND_CHAIN, log);
}

static void kl_log_ext(CpcOs *os) {
    log_commands(os, os->cpu->hl, os->cpu->bc);
    os_spend(os, 35);
}

/* DE and HL are the first and last byte of free memory, from which the ROM takes what it needs. */
static void kl_init_back(CpcOs *os) {
    uint8_t rom = os->cpu->c;
    os_spend(os, 130);
    if (!kernel_has_workspace(os, rom) || rom == kernel_read(os, KERNEL_FOREGROUND_ROM)) {
        return;
    }
    uint16_t former = kernel_select_rom(os, rom);
    if ((os_read(os, ROM_CLASS) & CLASS_BITS) != BACKGROUND) {
        kernel_deselect_rom(os, former);
        return;
    }
    os_push(os, os->cpu->bc);
    os_push(os, former);
    os_set_carry(os, true);
    os_call(os, ROM_FIRST_ENTRY, os_step(STEP_BACKGROUND_ROM_STARTED));
}

/* A ROM refuses by clearing the carry. Those written for the 464 leave it at random. */
static void after_background_rom(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint16_t former = os_pop(os);
    cpu->bc = os_pop(os);
    if (os_flag(os, Z80_CARRY) || os->model == CPC_464) {
        os_write16(os, kernel_cell(os, KERNEL_ROM_WORKSPACES) + 2U * cpu->c, cpu->hl + 1U);
        cpu->hl -= LOG_SIZE;
        log_commands(os, (uint16_t)(cpu->hl + 1), cpu->c);
    }
    kernel_deselect_rom(os, former);
}

static void walk_from(CpcOs *os, unsigned rom) {
    os->cpu->c = (uint8_t)rom;
    if (kernel_has_workspace(os, rom)) {
        os_call_entry(os, KL_INIT_BACK, STEP_ROM_WALK);
    }
}

static void kl_rom_walk(CpcOs *os) {
    walk_from(os, last_background_rom(os));
}

static void walk_on(CpcOs *os) {
    walk_from(os, os->cpu->c - 1U);
}

/* A table is the address of its names, and then a jump for each. Leaves the jump in HL. */
static bool search_table(CpcOs *os, uint16_t table) {
    uint16_t wanted = kernel_cell(os, KERNEL_COMMAND_NAME);
    uint16_t names = os_read16(os, table);
    uint16_t jump = (uint16_t)(table + 2);
    unsigned length = 0;
    bool same = true;
    for (unsigned at = 0; at < LONGEST_NAME_TABLE; at++) {
        uint8_t letter = os_read(os, names + at);
        if (length == 0 && letter == 0) {
            break;
        }
        os_spend(os, 12);
        same = same && letter == os_read(os, wanted + length);
        length++;
        if (letter & LAST_LETTER) {
            if (same) {
                os->cpu->hl = jump;
                return true;
            }
            jump += OS_VECTOR_SIZE;
            length = 0;
            same = true;
        }
    }
    return false;
}

/* Leaves the far address in HL and C. */
static bool search(CpcOs *os, uint16_t table, uint8_t rom) {
    uint16_t former = kernel_select_rom(os, rom);
    bool found = search_table(os, table);
    kernel_deselect_rom(os, former);
    os->cpu->c = rom;
    os_spend(os, 130);
    return found;
}

static bool search_logged(CpcOs *os) {
    uint16_t log = kernel_read16(os, KERNEL_COMMAND_CHAIN);
    for (unsigned count = 0; count <= UINT8_MAX && kernel_is_link(log); count++) {
        uint16_t table = os_read16(os, log + (unsigned)LOG_TABLE);
        if (kernel_is_link(table) ? search(os, table, FAR_RAM)
                                  : search(os, ROM_COMMAND_TABLE, (uint8_t)table)) {
            return true;
        }
        log = os_read16(os, log);
    }
    return false;
}

/* Past the background ROMs' numbers, the first empty slot ends the search. It shows BASIC. */
static bool search_foreground(CpcOs *os) {
    for (unsigned rom = 0; rom < FIRST_FAR_ROM_STATE; rom++) {
        uint16_t former = kernel_select_rom(os, rom);
        uint8_t class = os_read(os, ROM_CLASS);
        kernel_deselect_rom(os, former);
        if ((class & CLASS_BITS) == FOREGROUND && search(os, ROM_COMMAND_TABLE, (uint8_t)rom)) {
            return true;
        }
        if (class == ON_BOARD && rom > last_background_rom(os)) {
            break;
        }
    }
    return false;
}

static void kl_find_command(CpcOs *os) {
    for (unsigned i = 0; i < NAME_SIZE; i++) {
        uint8_t letter = os_read_ram(os, os->cpu->hl + i);
        os_write(os, kernel_cell(os, KERNEL_COMMAND_NAME) + i,
                 i == NAME_SIZE - 1 ? letter | LAST_LETTER : letter);
    }
    os_spend(os, 180);
    os_set_carry(os, search_logged(os));
    if (!os_flag(os, Z80_CARRY) && search_foreground(os)) {
        os_jump_to_entry(os, MC_START_PROGRAM);
    }
}

void kernel_install_extensions(CpcOs *os) {
    static const OsRow entries[] = {
        {KL_ROM_WALK, kl_rom_walk},
        {KL_INIT_BACK, kl_init_back},
        {KL_LOG_EXT, kl_log_ext},
        {KL_FIND_COMMAND, kl_find_command},
    };
    static const OsRow steps[] = {{STEP_ROM_WALK, walk_on},
                                  {STEP_BACKGROUND_ROM_STARTED, after_background_rom}};
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
