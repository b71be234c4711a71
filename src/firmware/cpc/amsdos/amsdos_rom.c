/* The ROM's header and command table, its start, and how it takes over the CAS entries. */
#include "firmware/cpc/amsdos/amsdos_rom.h"

#include "firmware/cpc/amsdos/cpm.h"
#include "firmware/cpc/amsdos/messages.h"

enum { STEP_PAY_DEBT = DISC_ROM_STEPS, STEP_ROM_KNOWN, STEP_STARTED };

enum {
    COMMAND_JUMPS = 0xC006,
    COMMAND_NAMES = 0xC072,
    TAKE_OVER = 0xCCA0, /* sets up the file system's variables, and redirects the entries */
    DISPATCH = 0xCD30,
    ENTRY_JUMPS = 0xCD4C,
};

enum { JP = 0xC3, RET = 0xC9, FAR_CALL_RESTART = 0xDF, LAST_LETTER = 0x80 };
enum { REDIRECTED = CAS_CATALOG - CAS_IN_OPEN + 1, START_TIME = 900, DISPATCH_TIME = 90 };

/* What a far call has put on the stack above the address after its restart. */
enum { FAR_CALL_FRAME = 6 };

static const struct {
    const char *name;
    uint16_t routine;
} commands[] = {
    {"CPM ROM", BAR_START},
    {"CPM", BAR_CPM},
    {"DISC", BAR_DISC},
    {"DISC.IN", BAR_DISC_IN},
    {"DISC.OUT", BAR_DISC_OUT},
    {"TAPE", BAR_TAPE},
    {"TAPE.IN", BAR_TAPE_IN},
    {"TAPE.OUT", BAR_TAPE_OUT},
    {"A", BAR_A},
    {"B", BAR_B},
    {"DRIVE", BAR_DRIVE},
    {"USER", BAR_USER},
    {"DIR", BAR_DIR},
    {"ERA", BAR_ERA},
    {"REN", BAR_REN},
    {"\1", BIOS_SET_MESSAGE},
    {"\2", BIOS_SETUP_DISC},
    {"\3", BIOS_SELECT_FORMAT},
    {"\4", BIOS_READ_SECTOR},
    {"\5", BIOS_WRITE_SECTOR},
    {"\6", BIOS_FORMAT_TRACK},
    {"\7", BIOS_MOVE_TRACK},
    {"\10", BIOS_GET_DRIVE_STATUS},
    {"\11", BIOS_SET_RETRY_COUNT},
};

static const uint16_t entry_routines[REDIRECTED] = {
    DISC_IN_OPEN,  DISC_IN_CLOSE,   DISC_IN_ABANDON, DISC_IN_CHAR,   DISC_IN_DIRECT,
    DISC_RETURN,   DISC_TEST_EOF,   DISC_OUT_OPEN,   DISC_OUT_CLOSE, DISC_OUT_ABANDON,
    DISC_OUT_CHAR, DISC_OUT_DIRECT, DISC_CATALOG,
};

/* Redirection. */

enum { INPUT = 1, OUTPUT = 2 };

static void redirect(CpcOs *os, unsigned directions, bool to_disc) {
    for (unsigned i = 0; i < REDIRECTED; i++) {
        OsEntry entry = CAS_IN_OPEN + i;
        unsigned vector = os_vector(os->model, entry);
        if (!(directions & (entry >= CAS_OUT_OPEN && entry != CAS_CATALOG ? OUTPUT : INPUT))) {
            continue;
        }
        if (to_disc) {
            os_write(os, vector, FAR_CALL_RESTART);
            os_write16(os, vector + 1, work(os, WORK_FAR_ADDRESS));
        } else {
            disc_copy(os, vector, work(os, WORK_TAPE_VECTORS + i * OS_VECTOR_SIZE), OS_VECTOR_SIZE);
        }
    }
}

static void choose_device(CpcOs *os, unsigned directions, bool to_disc) {
    disc_begin_command(os);
    if (os->cpu->a != 0) {
        disc_fail_saying(os, MESSAGE_BAD_COMMAND, 0);
        return;
    }
    redirect(os, directions, to_disc);
    disc_answer(os, 0, Z80_ZERO | Z80_CARRY);
}

static void use_disc(CpcOs *os) {
    choose_device(os, INPUT | OUTPUT, true);
}

static void use_disc_for_input(CpcOs *os) {
    choose_device(os, INPUT, true);
}

static void use_disc_for_output(CpcOs *os) {
    choose_device(os, OUTPUT, true);
}

static void use_tape(CpcOs *os) {
    choose_device(os, INPUT | OUTPUT, false);
}

static void use_tape_for_input(CpcOs *os) {
    choose_device(os, INPUT, false);
}

static void use_tape_for_output(CpcOs *os) {
    choose_device(os, OUTPUT, false);
}

/* All entries make the same far call. The address that it would return to tells them apart, and is
 * taken off the stack, so that the entry's own caller is returned to. */
static void dispatch(CpcOs *os) {
    uint16_t frame[FAR_CALL_FRAME / 2];
    for (size_t i = 0; i < COUNT_OF(frame); i++) {
        frame[i] = os_pop(os);
    }
    unsigned offset = os_pop(os) - OS_VECTOR_SIZE - (unsigned)os_vector(os->model, CAS_IN_OPEN);
    for (size_t i = COUNT_OF(frame); i > 0; i--) {
        os_push(os, frame[i - 1]);
    }
    /* MC BOOT PROGRAM has the kernel forget the workspace while a file is still being loaded. */
    os->cpu->iy = os_read16(os, DISC_WORKSPACE_ADDRESS);
    os_spend(os, DISPATCH_TIME);
    os_call(os, DISC_HOOK, (uint16_t)(ENTRY_JUMPS + offset));
}

/* Starting. */

/* The carry is clear if this is the only ROM, and so has to start CP/M. */
static void start(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (!os_flag(os, Z80_CARRY)) {
        os_jump(os, BAR_CPM);
        return;
    }
    os_push(os, cpu->iy);
    os_push(os, cpu->de);
    cpu->iy = (uint16_t)(cpu->hl - WORK_SIZE + 1);
    os_spend(os, START_TIME);
    os_push(os, STEP_STARTED);
    os_call(os, DRIVER_START, TAKE_OVER);
}

static void take_over(CpcOs *os) {
    os_write(os, work(os, WORK_DEFAULT_DRIVE), 0);
    os_write(os, work(os, WORK_DEFAULT_USER), 0);
    os_write(os, work(os, WORK_IN_FCB + FCB_DRIVE), FCB_CLOSED);
    os_write(os, work(os, WORK_OUT_FCB + FCB_DRIVE), FCB_CLOSED);
    os_write16(os, DISC_WORKSPACE_ADDRESS, os->cpu->iy);
    os_write(os, DISC_HOOK, RET);
    disc_copy(os, work(os, WORK_TAPE_VECTORS), os_vector(os->model, CAS_IN_OPEN),
              REDIRECTED * OS_VECTOR_SIZE);
    os_call(os, KL_CURR_SELECTION, STEP_ROM_KNOWN);
}

static void rom_known(CpcOs *os) {
    os_write16(os, work(os, WORK_FAR_ADDRESS), DISPATCH);
    os_write(os, work(os, WORK_FAR_ADDRESS + 2), os->cpu->a);
    redirect(os, INPUT | OUTPUT, true);
    disc_answer(os, 0, Z80_ZERO | Z80_CARRY);
}

static void started(CpcOs *os) {
    Z80 *cpu = os->cpu;
    cpu->hl = (uint16_t)(cpu->iy - 1);
    cpu->de = os_pop(os);
    cpu->iy = os_pop(os);
}

/* Laying out. */

void disc_place_jumps(CpcOs *os, unsigned address, const uint16_t *targets, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint8_t jump[] = {JP, (uint8_t)targets[i], (uint8_t)(targets[i] >> 8)};
        guest_place(os->guest, (uint16_t)(address + i * sizeof jump), jump, sizeof jump);
    }
}

static void place_commands(CpcOs *os) {
    enum { BACKGROUND_ROM = 1, VERSION = 5 };
    static const uint8_t header[] = {BACKGROUND_ROM,    0, VERSION, 0, COMMAND_NAMES & 0xFF,
                                     COMMAND_NAMES >> 8};
    guest_place(os->guest, OS_UPPER_ROM, header, sizeof header);
    uint16_t next = COMMAND_NAMES;
    for (unsigned i = 0; i < COUNT_OF(commands); i++) {
        disc_place_jumps(os, COMMAND_JUMPS + i * OS_VECTOR_SIZE, &commands[i].routine, 1);
        for (const char *letter = commands[i].name; *letter; letter++) {
            uint8_t byte = (uint8_t)(*letter | (letter[1] ? 0 : LAST_LETTER));
            guest_place(os->guest, next++, &byte, 1);
        }
    }
    guest_place(os->guest, next, "", 1);
}

void amsdos_rom_install(CpcOs *os) {
    static const OsRow rows[] = {
        {BAR_START, start},
        {BAR_DISC, use_disc},
        {BAR_DISC_IN, use_disc_for_input},
        {BAR_DISC_OUT, use_disc_for_output},
        {BAR_TAPE, use_tape},
        {BAR_TAPE_IN, use_tape_for_input},
        {BAR_TAPE_OUT, use_tape_for_output},
        {TAKE_OVER, take_over},
        {DISPATCH, dispatch},
        {STEP_ROM_KNOWN, rom_known},
        {STEP_STARTED, started},
    };
    place_commands(os);
    disc_place_jumps(os, ENTRY_JUMPS, entry_routines, REDIRECTED);
    guest_reserve_debt_address(os->guest, STEP_PAY_DEBT);
    disc_install(os, rows, COUNT_OF(rows));
    disc_install_settings(os);
    disc_install_driver(os);
    disc_install_records(os);
    disc_install_messages(os);
    disc_install_directory(os);
    disc_install_input(os);
    disc_install_output(os);
    disc_install_catalogue(os);
    disc_install_commands(os);
    disc_install_cpm(os);
    disc_install_devices(os);
}
