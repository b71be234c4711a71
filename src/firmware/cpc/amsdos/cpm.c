/* Booting CP/M, entering the firmware from it, and its calls for the discs. */
#include "firmware/cpc/amsdos/cpm.h"

#include "firmware/cpc/amsdos/messages.h"
#include "firmware/cpc/amsdos/records.h"

enum {
    EXTENDED_JUMPS_IN_ROM = 0xC033,
    CPM_ONLY_JUMPS_IN_ROM = 0xC04E,
    FIRMWARE_JUMP_TARGET = 0xC0FA,
    INTERRUPT = 0xC163,
    BIOS_JUMPS = 0xC17F,
    COLD_BOOT = 0xC1DC,
    WARM_BOOT = 0xC2BE,
    HOME = 0xC2E9,
    SELECT_DISC = 0xC2F2,
    SET_TRACK = 0xC524,
    SET_SECTOR = 0xC529,
    SET_DMA = 0xC51A,
    READ = 0xC2F7,
    WRITE = 0xC2FC,
    TRANSLATE_SECTOR = 0xC55A,
};

enum {
    STEP_LEAVE_FIRMWARE = DISC_CPM_STEPS,
    STEP_ROM_KNOWN,
    STEP_READ_BOOT_SECTOR,
    STEP_BOOT_SECTOR_READ,
    STEP_LOAD_SYSTEM,
    STEP_SYSTEM_START_READ,
    STEP_SYSTEM_SECTOR_READ,
    STEP_FORMAT_DETECTED,
    STEP_MOVED,
};

static const uint16_t bios_calls[] = {
    BAR_CPM,
    WARM_BOOT,
    CPM_CONSOLE_STATUS,
    CPM_CONSOLE_IN,
    CPM_CONSOLE_OUT,
    CPM_LIST,
    CPM_PUNCH,
    CPM_READER,
    HOME,
    SELECT_DISC,
    SET_TRACK,
    SET_SECTOR,
    SET_DMA,
    READ,
    WRITE,
    CPM_LIST_STATUS,
    TRANSLATE_SECTOR,
};

/* They follow the hidden commands. */
static const uint16_t extended_calls[] = {
    CPM_ENTER_FIRMWARE,     CPM_SET_REGISTER_SAVE, CPM_SET_SERIAL,          CPM_SET_COMMAND_BUFFER,
    CPM_SERIAL_0_IN_STATUS, CPM_SERIAL_0_IN,       CPM_SERIAL_0_OUT_STATUS, CPM_SERIAL_0_OUT,
    CPM_SERIAL_1_IN_STATUS, CPM_SERIAL_1_IN,       CPM_SERIAL_1_OUT_STATUS, CPM_SERIAL_1_OUT,
};

enum { JP = 0xC3, SWITCH_TIME = 90 };
enum { WARM_BOOT_JUMP = 0, DEFAULT_DRIVE = 4, BDOS_JUMP = 5, DEFAULT_DMA = 0x80, PROGRAM = 0x100 };
enum { WORKSPACE = 0xAC48, FIRMWARE_STACK = 0xC000, INTERRUPT_TARGET = INTERRUPT_ENTRY + 1 };
enum { KEYBOARD_SCREEN_AND_PRINTER = 0x81 };

/* The system tracks. The command processor starts with a jump, which tells where it belongs. */
enum { BOOT_SECTOR = 0x41, FIRST_SYSTEM_SECTOR = 0x48, LAST_SECTOR = 0x49 };
enum { CCP_START = 0x35C, BDOS_START = 0x806, SYSTEM_SIZE = 0x1600 };

static void write_jump(CpcOs *os, unsigned address, unsigned target) {
    os_write(os, address, JP);
    os_write16(os, address + 1, target);
}

static void copy_from_rom(CpcOs *os, unsigned to, unsigned from, unsigned size) {
    for (unsigned i = 0; i < size; i++) {
        os_write(os, to + i, os_read(os, from + i));
    }
}

/* Entering the firmware. */

static void switch_to_firmware(CpcOs *os, uint16_t routine) {
    Z80 *cpu = os->cpu;
    os_write16(os, CPM_PROGRAM_STACK, cpu->sp);
    cpu->sp = FIRMWARE_STACK;
    os_push(os, cpu->iy);
    os_push(os, cpu->other_af);
    os_push(os, cpu->other_bc);
    os_push(os, cpu->other_de);
    os_push(os, cpu->other_hl);
    if (!os_read(os, CPM_KEEPS_NO_REGISTERS)) {
        cpu->other_bc = os_read16(os, CPM_FIRMWARE_BC);
        cpu->other_af &= (uint16_t)~Z80_CARRY;
    }
    cpu->iy = WORKSPACE;
    os_write16(os, INTERRUPT_TARGET, os_read16(os, CPM_FIRMWARE_INTERRUPT));
    os_tick(os, SWITCH_TIME);
    os_call(os, routine, STEP_LEAVE_FIRMWARE);
}

void cpm_enter_firmware(CpcOs *os, uint16_t routine) {
    switch_to_firmware(os, routine);
    os_allow_interrupts(os, true);
}

static void take_over_interrupts(CpcOs *os) {
    os_write16(os, CPM_FIRMWARE_BC, os->cpu->other_bc);
    os_write16(os, CPM_FIRMWARE_INTERRUPT, os_read16(os, INTERRUPT_TARGET));
    os_write16(os, INTERRUPT_TARGET, INTERRUPT);
}

static void leave_firmware(CpcOs *os) {
    Z80 *cpu = os->cpu;
    take_over_interrupts(os);
    cpu->other_hl = os_pop(os);
    cpu->other_de = os_pop(os);
    uint16_t other_bc = os_pop(os);
    uint16_t other_af = os_pop(os);
    if (!os_read(os, CPM_KEEPS_NO_REGISTERS)) {
        cpu->other_bc = other_bc;
        cpu->other_af = other_af;
    }
    cpu->iy = os_pop(os);
    cpu->sp = os_read16(os, CPM_PROGRAM_STACK);
    os_tick(os, SWITCH_TIME);
    os_allow_interrupts(os, true);
}

static void interrupt(CpcOs *os) {
    switch_to_firmware(os, os_read16(os, CPM_FIRMWARE_INTERRUPT));
}

/* The routine's address follows the call. */
static void enter_firmware(CpcOs *os) {
    unsigned operand = os_pop(os);
    os_push(os, operand + 2);
    cpm_enter_firmware(os, os_read16(os, operand));
}

/* The same, in place of a return. */
static void jump_into_firmware(CpcOs *os) {
    cpm_enter_firmware(os, os_read16(os, os_pop(os)));
}

static void set_register_save(CpcOs *os) {
    uint8_t before = os_read(os, CPM_KEEPS_NO_REGISTERS);
    os_write(os, CPM_KEEPS_NO_REGISTERS, os->cpu->a);
    os->cpu->a = before;
}

/* Booting. */

static void start_cpm(CpcOs *os) {
    os_call(os, KL_CURR_SELECTION, STEP_ROM_KNOWN);
}

static void rom_known(CpcOs *os) {
    os->cpu->c = os->cpu->a;
    os->cpu->hl = COLD_BOOT;
    os_jump(os, os_vector(os->model, MC_START_PROGRAM));
}

static void cold_boot(CpcOs *os) {
    os->cpu->sp = FIRMWARE_STACK;
    os->cpu->iy = WORKSPACE;
    os_fill(os, CPM_FIRMWARE_JUMP, 0, CPM_VARIABLES_END - CPM_FIRMWARE_JUMP);
    write_jump(os, CPM_FIRMWARE_JUMP, FIRMWARE_JUMP_TARGET);
    os_write(os, CPM_CURSOR_IS_OFF, DISC_TRUE);
    os_write(os, CPM_IO_BYTE, KEYBOARD_SCREEN_AND_PRINTER);
    os_write(os, DEFAULT_DRIVE, 0);
    copy_from_rom(os, CPM_EXTENDED_JUMPS, EXTENDED_JUMPS_IN_ROM,
                  CPM_ONLY_JUMPS_IN_ROM - EXTENDED_JUMPS_IN_ROM +
                      COUNT_OF(extended_calls) * OS_VECTOR_SIZE);
    os_call(os, DRIVER_START, STEP_READ_BOOT_SECTOR);
}

static void read_from_first_track(CpcOs *os, uint8_t sector, uint16_t address, uint16_t resume) {
    os_write16(os, DISC_BUFFER_ADDRESS, WORKSPACE + WORK_SECTOR);
    os->cpu->de = 0;
    os->cpu->c = sector;
    os->cpu->hl = address;
    os_call(os, BIOS_READ_SECTOR, resume);
}

/* Whether a sector has been read to HL that holds more than a filler. */
static bool has_read_content(CpcOs *os) {
    for (unsigned i = 1; os_flag(os, Z80_CARRY) && i < SECTOR_SIZE; i++) {
        if (os_read(os, os->cpu->hl + i) != os_read(os, os->cpu->hl)) {
            return true;
        }
    }
    return false;
}

static void read_boot_sector(CpcOs *os) {
    read_from_first_track(os, BOOT_SECTOR, PROGRAM, STEP_BOOT_SECTOR_READ);
}

static void boot_sector_read(CpcOs *os) {
    if (!has_read_content(os)) {
        disc_ask(os, MESSAGE_NO_BOOT_SECTOR, 0, STEP_READ_BOOT_SECTOR);
        return;
    }
    take_over_interrupts(os);
    os->cpu->sp = CPM_FIRMWARE_JUMP;
    os->cpu->bc = BIOS_JUMPS;
    os->cpu->de = INTERRUPT;
    os_jump(os, PROGRAM);
}

static void warm_boot(CpcOs *os) {
    cpm_enter_firmware(os, STEP_LOAD_SYSTEM);
}

static void load_system(CpcOs *os) {
    os_write(os, DISC_BUFFER_CHANGED, 0);
    records_forget_buffer(os);
    read_from_first_track(os, FIRST_SYSTEM_SECTOR, WORKSPACE + WORK_SECTOR, STEP_SYSTEM_START_READ);
}

static void start_command_processor(CpcOs *os, unsigned start) {
    unsigned bios = start + SYSTEM_SIZE;
    copy_from_rom(os, bios, BIOS_JUMPS, COUNT_OF(bios_calls) * OS_VECTOR_SIZE);
    write_jump(os, WARM_BOOT_JUMP, bios + OS_VECTOR_SIZE);
    write_jump(os, BDOS_JUMP, start + BDOS_START);
    os_write16(os, DISC_RECORD_ADDRESS, DEFAULT_DMA);
    os->cpu->c = os_read(os, DEFAULT_DRIVE);
    os->cpu->hl = (uint16_t)start;
    os_write16(os, CPM_PROGRAM_STACK, PROGRAM - 2);
    os_write16(os, PROGRAM - 2, start);
}

/* HL, D and C say which sector it was. */
static void system_sector_read(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (!os_flag(os, Z80_CARRY)) {
        disc_ask(os, MESSAGE_NO_CPM, 0, STEP_LOAD_SYSTEM);
        return;
    }
    cpu->hl += SECTOR_SIZE;
    if (cpu->c++ == LAST_SECTOR) {
        cpu->c = BOOT_SECTOR;
        cpu->d++;
    }
    if (cpu->d < 2) {
        os_call(os, BIOS_READ_SECTOR, STEP_SYSTEM_SECTOR_READ);
    } else {
        start_command_processor(os, cpu->hl - (unsigned)SYSTEM_SIZE);
    }
}

static void system_start_read(CpcOs *os) {
    unsigned sector = os->cpu->hl;
    os_set_carry(os, has_read_content(os));
    if (os_flag(os, Z80_CARRY)) {
        os->cpu->hl = (uint16_t)(os_read16(os, sector + 1) - CCP_START);
        disc_copy(os, os->cpu->hl, sector, SECTOR_SIZE);
    }
    system_sector_read(os);
}

/* The discs. */

static void home(CpcOs *os) {
    records_forget_buffer(os);
    os_write(os, DISC_WANTED + PLACE_TRACK, 0);
}

static void format_detected(CpcOs *os) {
    os->cpu->hl = 0;
    if (os_flag(os, Z80_CARRY)) {
        os_write(os, DISC_WANTED + PLACE_DRIVE, os->cpu->e);
        os->cpu->hl = disc_header(os, os->cpu->e);
    }
}

/* Bit 0 of E is clear if CP/M has not seen the disc before. */
static void select_disc(CpcOs *os) {
    Z80 *cpu = os->cpu;
    bool is_known = cpu->e & 1 || os_read(os, disc_parameters(os, cpu->c) + XDPB_FORMAT_FROZEN);
    cpu->e = cpu->c;
    os_set_carry(os, cpu->c < DISC_DRIVES);
    if (cpu->c >= DISC_DRIVES || is_known) {
        format_detected(os);
    } else {
        cpm_enter_firmware(os, DRIVER_DETECT_FORMAT);
        os_push(os, STEP_FORMAT_DETECTED);
    }
}

static void set_track(CpcOs *os) {
    os_write(os, DISC_WANTED + PLACE_TRACK, os->cpu->c);
}

static void set_sector(CpcOs *os) {
    os_write(os, DISC_WANTED + PLACE_INDEX, os->cpu->c);
}

static void set_dma(CpcOs *os) {
    os_write16(os, DISC_RECORD_ADDRESS, os->cpu->bc);
}

static void translate_sector(CpcOs *os) {
    os->cpu->hl = os->cpu->bc;
}

static void move_record(CpcOs *os, unsigned how) {
    os->cpu->c = (uint8_t)how;
    cpm_enter_firmware(os, RECORDS_MOVE);
    os_push(os, STEP_MOVED);
}

static void read_record(CpcOs *os) {
    move_record(os, RECORD_READ);
}

static void write_record(CpcOs *os) {
    move_record(os, RECORD_WRITE | (os->cpu->c & (RECORD_AT_ONCE | RECORD_STARTS_BLOCK)));
}

static void moved(CpcOs *os) {
    os->cpu->a = !os_flag(os, Z80_CARRY);
    os_set_zero(os, os->cpu->a == 0);
}

void disc_install_cpm(CpcOs *os) {
    static const OsRow rows[] = {
        {BAR_CPM, start_cpm},
        {CPM_ENTER_FIRMWARE, enter_firmware},
        {CPM_SET_REGISTER_SAVE, set_register_save},
        {FIRMWARE_JUMP_TARGET, jump_into_firmware},
        {INTERRUPT, interrupt},
        {COLD_BOOT, cold_boot},
        {WARM_BOOT, warm_boot},
        {HOME, home},
        {SELECT_DISC, select_disc},
        {SET_TRACK, set_track},
        {SET_SECTOR, set_sector},
        {SET_DMA, set_dma},
        {READ, read_record},
        {WRITE, write_record},
        {TRANSLATE_SECTOR, translate_sector},
        {STEP_LEAVE_FIRMWARE, leave_firmware},
        {STEP_ROM_KNOWN, rom_known},
        {STEP_READ_BOOT_SECTOR, read_boot_sector},
        {STEP_BOOT_SECTOR_READ, boot_sector_read},
        {STEP_LOAD_SYSTEM, load_system},
        {STEP_SYSTEM_START_READ, system_start_read},
        {STEP_SYSTEM_SECTOR_READ, system_sector_read},
        {STEP_FORMAT_DETECTED, format_detected},
        {STEP_MOVED, moved},
    };
    disc_place_jumps(os, BIOS_JUMPS, bios_calls, COUNT_OF(bios_calls));
    disc_place_jumps(os, CPM_ONLY_JUMPS_IN_ROM, extended_calls, COUNT_OF(extended_calls));
    disc_install(os, rows, COUNT_OF(rows));
}
