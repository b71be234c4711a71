/* The restarts and the high jump block: the calls that switch ROMs.
 *
 * They must work with the lower ROM off, and traps exist only in ROM. So each has a gate in RAM,
 * where the original's routine begins: a call to a few instructions that turn the lower ROM on and
 * reach a trap, followed by the gate's number. */
#include "firmware/cpc/kernel.h"

#include <string.h>

enum { CALL = 0xCD, JP = 0xC3, RET = 0xC9, RST_0 = 0xC7 };
enum { LOW_ADDRESS_BITS = 0x3FFF, RESTARTS_SIZE = 0x40, SAVED_ROM_STATE = 0x002B };

/* RAM that holds no entry on any model. */
enum {
    TO_LOWER_ROM = 0xB948,
    LOW_JUMP_RETURN = 0xB958,
    FAR_CALL_RETURN = 0xB95C,
    FIRM_JUMP_RETURN = 0xB960,
    POLL_QUEUE = 0xB964,
    LDIR_IN_RAM = 0xB968,
    LDDR_IN_RAM = 0xB96B,
};

#define WORD(value) (uint8_t)(value), (uint8_t)((value) >> 8)

void kernel_set_rom_state(CpcOs *os, unsigned state) {
    Z80 *cpu = os->cpu;
    cpu->other_bc = (uint16_t)((cpu->other_bc & 0xFF00) | (state & 0xFF));
    os_out(os, cpu->other_bc, state);
}

void kernel_switch_roms(CpcOs *os, unsigned state) {
    kernel_set_rom_state(os, (kernel_rom_state(os) & ~(unsigned)ROM_BITS) | (state & ROM_BITS));
}

static uint8_t change_rom_number(CpcOs *os, unsigned number) {
    uint8_t former = kernel_read(os, KERNEL_UPPER_ROM);
    kernel_write(os, KERNEL_UPPER_ROM, number);
    os_out(os, PORT_ROM_SELECT | (number & 0xFF), number);
    return former;
}

uint16_t kernel_select_rom(CpcOs *os, unsigned number) {
    uint8_t state = kernel_rom_state(os);
    kernel_switch_roms(os, state & LOWER_ROM_OFF);
    return (uint16_t)(change_rom_number(os, number) << 8 | state);
}

void kernel_deselect_rom(CpcOs *os, uint16_t former) {
    kernel_switch_roms(os, former);
    change_rom_number(os, former >> 8);
}

/* Memory as the caller sees it, although the gate has turned the lower ROM on. */
static uint8_t read_for_caller(CpcOs *os, unsigned address) {
    bool hidden = (uint16_t)address <= LOW_ADDRESS_BITS && kernel_rom_state(os) & LOWER_ROM_OFF;
    return hidden ? os_read_ram(os, address) : os_read(os, address);
}

static uint16_t read16_for_caller(CpcOs *os, unsigned address) {
    return (uint16_t)(read_for_caller(os, address) | read_for_caller(os, address + 1) << 8);
}

static uint16_t pop_for_caller(CpcOs *os) {
    os->cpu->sp += 2;
    return read16_for_caller(os, os->cpu->sp - 2U);
}

/* The word behind the RST, which the return then passes over. */
static uint16_t take_operand(CpcOs *os) {
    uint16_t operand = pop_for_caller(os);
    os_push(os, operand + 2U);
    return read16_for_caller(os, operand);
}

/* A routine of ours returns with the lower ROM on, and so needs no gate. */
static bool runs_built_in(const CpcOs *os, uint16_t address) {
    return address >= RESTARTS_SIZE && address <= LOW_ADDRESS_BITS &&
           !(kernel_rom_state(os) & LOWER_ROM_OFF) && os->guest->entry_at[address];
}

static void jump_with_roms(CpcOs *os, uint16_t address, unsigned state) {
    os_push(os, os->cpu->other_bc);
    kernel_switch_roms(os, state);
    os_call(os, address,
            runs_built_in(os, address) ? os_step(STEP_LOW_JUMP_RETURN) : LOW_JUMP_RETURN);
}

static void jump_to_low_address(CpcOs *os, uint16_t address) {
    jump_with_roms(os, address & LOW_ADDRESS_BITS, address >> 12);
}

static void low_jump(CpcOs *os) {
    jump_to_low_address(os, read16_for_caller(os, pop_for_caller(os)));
}

static void low_pchl(CpcOs *os) {
    jump_to_low_address(os, os->cpu->hl);
}

static void end_low_jump(CpcOs *os) {
    kernel_switch_roms(os, pop_for_caller(os));
}

/* Disc ROMs look through this frame for their caller, so it is the original's. */
void kernel_far_jump(CpcOs *os, uint16_t address, uint8_t rom) {
    if (rom >= FIRST_FAR_ROM_STATE) {
        jump_with_roms(os, address, rom * 4U);
        return;
    }
    os_push(os, (unsigned)change_rom_number(os, rom) << 8 | kernel_rom_state(os));
    os_push(os, os->cpu->iy);
    if (kernel_has_workspace(os, rom)) {
        os->cpu->iy = os_read16(os, kernel_cell(os, KERNEL_ROM_WORKSPACES) + 2U * rom);
    }
    kernel_switch_roms(os, LOWER_ROM_OFF);
    os_call(os, address, FAR_CALL_RETURN);
    os_tick(os, 46);
}

static void end_far_call(CpcOs *os) {
    os->cpu->iy = pop_for_caller(os);
    kernel_deselect_rom(os, pop_for_caller(os));
}

static void jump_by_far_address(CpcOs *os, uint16_t place) {
    kernel_far_jump(os, read16_for_caller(os, place), read_for_caller(os, place + 2U));
}

static void far_call(CpcOs *os) {
    jump_by_far_address(os, take_operand(os));
}

static void far_icall(CpcOs *os) {
    jump_by_far_address(os, os->cpu->hl);
}

static void far_pchl(CpcOs *os) {
    kernel_far_jump(os, os->cpu->hl, os->cpu->c);
}

static void jump_to_side_address(CpcOs *os, uint16_t address) {
    kernel_far_jump(os, address | OS_UPPER_ROM,
                    (uint8_t)(kernel_read(os, KERNEL_FOREGROUND_ROM) + (address >> 14)));
}

static void side_call(CpcOs *os) {
    jump_to_side_address(os, take_operand(os));
}

static void side_pchl(CpcOs *os) {
    jump_to_side_address(os, os->cpu->hl);
}

static void firm_jump(CpcOs *os) {
    uint16_t address = read16_for_caller(os, pop_for_caller(os));
    kernel_switch_roms(os, kernel_rom_state(os) & UPPER_ROM_OFF);
    os_call(os, address,
            runs_built_in(os, address) ? os_step(STEP_FIRM_JUMP_RETURN) : FIRM_JUMP_RETURN);
}

static void end_firm_jump(CpcOs *os) {
    kernel_switch_roms(os, kernel_rom_state(os) | LOWER_ROM_OFF);
}

static void keep_roms(CpcOs *os) {
    kernel_set_rom_state(os, kernel_rom_state(os));
}

static void ram_lam(CpcOs *os) {
    os->cpu->a = os_read_ram(os, os->cpu->hl);
    keep_roms(os);
}

static void ram_lam_by_ix(CpcOs *os) {
    os->cpu->a = os_read_ram(os, os->cpu->ix);
    keep_roms(os);
}

static void switch_rom(CpcOs *os, uint8_t off_bit, bool on) {
    uint8_t former = os->cpu->a = kernel_rom_state(os);
    kernel_set_rom_state(os, on ? former & ~(unsigned)off_bit : former | off_bit);
}

static void enable_upper(CpcOs *os) {
    switch_rom(os, UPPER_ROM_OFF, true);
}

static void disable_upper(CpcOs *os) {
    switch_rom(os, UPPER_ROM_OFF, false);
}

static void enable_lower(CpcOs *os) {
    switch_rom(os, LOWER_ROM_OFF, true);
}

static void disable_lower(CpcOs *os) {
    switch_rom(os, LOWER_ROM_OFF, false);
}

static void restore_roms(CpcOs *os) {
    kernel_switch_roms(os, os->cpu->a);
}

/* These two pass the number in C and the state in B. */
static void select_rom(CpcOs *os) {
    uint16_t former = kernel_select_rom(os, os->cpu->c);
    os->cpu->c = (uint8_t)(former >> 8);
    os->cpu->a = os->cpu->b = (uint8_t)former;
}

static void deselect_rom(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint8_t left = kernel_read(os, KERNEL_UPPER_ROM);
    kernel_deselect_rom(os, (uint16_t)(cpu->c << 8 | cpu->b));
    cpu->c = left;
}

static void probe_rom(CpcOs *os) {
    uint16_t former = kernel_select_rom(os, os->cpu->c);
    os->cpu->a = os_read(os, ROM_CLASS);
    os->cpu->hl = os_read16(os, ROM_VERSION);
    kernel_deselect_rom(os, former);
}

static void ldir(CpcOs *os) {
    jump_with_roms(os, LDIR_IN_RAM, ROM_BITS);
}

static void lddr(CpcOs *os) {
    jump_with_roms(os, LDDR_IN_RAM, ROM_BITS);
}

static void poll_queue(CpcOs *os) {
    uint16_t first = kernel_read16(os, KERNEL_SYNCHRONOUS_QUEUE);
    os_set_carry(os, kernel_is_link(first) && os_read(os, first + (unsigned)OS_EVENT_CLASS) >
                                                  kernel_read(os, KERNEL_PRIORITY));
    keep_roms(os);
}

static void user_restart_in_rom(CpcOs *os) {
    os_write(os, SAVED_ROM_STATE, kernel_rom_state(os));
    end_firm_jump(os);
    os_allow_interrupts(os, true);
    os_jump(os, USER_RESTART);
}

typedef struct Gate {
    OsRoutine *routine;
    uint16_t on_464, later;
    uint16_t entry;       /* the jump that leads here; 0 for none */
    uint8_t microseconds; /* that the original takes longer */
} Gate;

/* A gate's row is its number, and so part of the state format. */
static const Gate gates[] = {
    {kernel_serve_interrupt, 0xB939, 0xB941, INTERRUPT_ENTRY, 0},
    {low_jump, 0xB982, 0xB98A, LOW_JUMP, 36},
    {low_pchl, 0xB97C, 0xB984, KL_LOW_PCHL, 39},
    {side_call, 0xBA16, 0xBA1D, SIDE_CALL, 56},
    {side_pchl, 0xBA10, 0xBA17, KL_SIDE_PCHL, 50},
    {far_call, 0xB9BF, 0xB9C7, FAR_CALL, 52},
    {far_pchl, 0xB9B1, 0xB9B9, KL_FAR_PCHL, 37},
    {far_icall, 0xB9B9, 0xB9C1, KL_FAR_ICALL, 46},
    {ram_lam, 0xBACB, 0xBAC6, RAM_LAM, 6},
    {ram_lam_by_ix, 0xBADC, 0xBAD7, 0, 6},
    {firm_jump, 0xBA2E, 0xBA35, FIRM_JUMP, 8},
    {enable_upper, 0xBA5E, 0xBA5F, KL_U_ROM_ENABLE, 0},
    {disable_upper, 0xBA68, 0xBA66, KL_U_ROM_DISABLE, 0},
    {enable_lower, 0xBA4A, 0xBA51, KL_L_ROM_ENABLE, 0},
    {disable_lower, 0xBA54, 0xBA58, KL_L_ROM_DISABLE, 0},
    {restore_roms, 0xBA72, 0xBA70, KL_ROM_RESTORE, 3},
    {select_rom, 0xBA7E, 0xBA79, KL_ROM_SELECT, 26},
    {probe_rom, 0xBA83, 0xBA7E, KL_PROBE_ROM, 108},
    {deselect_rom, 0xBA8C, 0xBA87, KL_ROM_DESELECT, 42},
    {ldir, 0xBAA6, 0xBAA1, KL_LDIR, 8},
    {lddr, 0xBAAC, 0xBAA7, KL_LDDR, 8},
    {poll_queue, POLL_QUEUE, POLL_QUEUE, 0, 14},
    {end_low_jump, LOW_JUMP_RETURN, LOW_JUMP_RETURN, 0, 7},
    {end_far_call, FAR_CALL_RETURN, FAR_CALL_RETURN, 0, 28},
    {end_firm_jump, FIRM_JUMP_RETURN, FIRM_JUMP_RETURN, 0, 0},
};

static uint16_t gate_address(const CpcOs *os, const Gate *gate) {
    return os_cell(os, gate->on_464, gate->later);
}

static void exchange(uint16_t *first, uint16_t *second) {
    uint16_t former = *first;
    *first = *second;
    *second = former;
}

/* Every gate's routine sets the ROMs, and like the original's it enables interrupts. */
static void pass_gate(CpcOs *os) {
    Z80 *cpu = os->cpu;
    exchange(&cpu->bc, &cpu->other_bc);
    exchange(&cpu->de, &cpu->other_de);
    exchange(&cpu->hl, &cpu->other_hl);
    const Gate *gate = &gates[os_read(os, pop_for_caller(os)) % COUNT_OF(gates)];
    os_tick(os, gate->microseconds);
    os_allow_interrupts(os, true);
    gate->routine(os);
}

static void return_from_low_jump(CpcOs *os) {
    os_tick(os, 24);
    os_allow_interrupts(os, true);
    end_low_jump(os);
}

static void return_from_firm_jump(CpcOs *os) {
    os_tick(os, 13);
    os_allow_interrupts(os, true);
    end_firm_jump(os);
}

/* The same in ROM and RAM, but for the user's restart. */
static void build_restarts(const CpcOs *os, uint8_t code[RESTARTS_SIZE]) {
    enum { LD_BC = 0x01, PUSH_BC = 0xC5, PUSH_DE = 0xD5, JP_HL = 0xE9 };
    const uint8_t reset[] = {LD_BC, WORD(START_ROM_STATE),      0xED, 0x49, /* OUT (C),C */
                             JP,    WORD(kernel_cold_start(os))};
    memset(code, 0, RESTARTS_SIZE);
    memcpy(code, reset, sizeof reset);
    for (const Gate *gate = gates; gate < gates + COUNT_OF(gates); gate++) {
        if (gate->entry != 0 && gate->entry < RESTARTS_SIZE) {
            code[gate->entry] = JP;
            write_le16(code + gate->entry + 1, gate_address(os, gate));
        }
    }
    code[PCBC_INSTRUCTION] = PUSH_BC;
    code[PCDE_INSTRUCTION] = PUSH_DE;
    code[PCBC_INSTRUCTION + 1] = code[PCDE_INSTRUCTION + 1] = code[EXT_INTERRUPT] = RET;
    code[PCHL_INSTRUCTION] = JP_HL;
    code[USER_RESTART] = RST_0;
}

#define WRITE_CODE(os, address, ...)                                                               \
    os_write_bytes(os, address, (const uint8_t[]){__VA_ARGS__},                                    \
                   sizeof((const uint8_t[]){__VA_ARGS__}))

/* These need no ROM, and leave interrupts as they are. */
static void write_plain_routines(CpcOs *os) {
    enum { LD_A_FROM = 0x3A, LD_HL = 0x21, LD_AT_HL = 0x36, OR_A = 0xB7, RET_Z = 0xC8 };
    uint16_t selection = os_cell(os, 0xBAA2, 0xBA9D);
    WRITE_CODE(os, KL_CURR_SELECTION, JP, WORD(selection));
    WRITE_CODE(os, selection, LD_A_FROM, WORD(kernel_cell(os, KERNEL_UPPER_ROM)), RET);
    WRITE_CODE(os, KL_POLL_SYNCHRONOUS, LD_A_FROM,
               WORD(kernel_cell(os, KERNEL_SYNCHRONOUS_QUEUE) + 1), OR_A, RET_Z, JP,
               WORD(POLL_QUEUE));
    WRITE_CODE(os, KL_SCAN_NEEDED, LD_HL, WORD(kernel_cell(os, KERNEL_TICKER_DIVIDER)), LD_AT_HL, 1,
               RET);
    WRITE_CODE(os, LDIR_IN_RAM, 0xED, 0xB0, RET);
    WRITE_CODE(os, LDDR_IN_RAM, 0xED, 0xB8, RET);
}

void kernel_write_gates(CpcOs *os) {
    uint8_t restarts[RESTARTS_SIZE];
    build_restarts(os, restarts);
    os_write_bytes(os, 0, restarts, sizeof restarts);
    /* Programs tell the models apart by where the original's code ends. */
    for (uint16_t address = KL_U_ROM_ENABLE; address < os_cell(os, 0xBAE9, 0xBAE4); address++) {
        os_write(os, address, os->guest->cpu_type->trap_opcode(address));
    }
    /* DI: EXX: LD B,&7F: LD E,C: RES 2,E: OUT (C),E. Some programs get away with a wrong B'. */
    WRITE_CODE(os, TO_LOWER_ROM, 0xF3, 0xD9, 0x06, 0x7F, 0x59, 0xCB, 0x93, 0xED, 0x59, JP,
               WORD(os_step(STEP_GATE)));
    for (size_t number = 0; number < COUNT_OF(gates); number++) {
        uint16_t address = gate_address(os, &gates[number]);
        WRITE_CODE(os, address, CALL, WORD(TO_LOWER_ROM), (uint8_t)number);
        if (gates[number].entry >= RESTARTS_SIZE) {
            WRITE_CODE(os, gates[number].entry, JP, WORD(address));
        }
    }
    write_plain_routines(os);
}

void kernel_install_restarts(CpcOs *os) {
    enum { WRITE_GATES = 0x0044 }; /* games that have overwritten the firmware's RAM call this */
    static const OsRow steps[] = {
        {STEP_GATE, pass_gate},
        {STEP_LOW_JUMP_RETURN, return_from_low_jump},
        {STEP_FIRM_JUMP_RETURN, return_from_firm_jump},
    };
    uint8_t restarts[RESTARTS_SIZE];
    build_restarts(os, restarts);
    guest_place(os->guest, 0, restarts, sizeof restarts);
    os_install_at(os, USER_RESTART, user_restart_in_rom);
    os_install_at(os, WRITE_GATES, kernel_write_gates);
    os_install_steps(os, steps, COUNT_OF(steps));
}
