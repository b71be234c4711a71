/* A true drive's life, and how it keeps in step with the computer. */
#include "devices/cbm_drive/board.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_INSTRUCTION = 8,
    DIRECTORY_HALF_TRACK = 34,
    DIRECTORY_CYLINDER = 39,
    STATE_SLACK = 2 * LONGEST_INSTRUCTION, /* how far a drive's parts may be from the bus's time */
};

static void reset_chips(CbmDrive *drive, Cycle cycle) {
    for (unsigned via = 0; via < DRIVE_VIAS; via++) {
        via_reset(&drive->vias[via]);
    }
    cia_reset(&drive->cia);
    drive->fast_bytes_seen = drive->cia.serial.bytes_sent;
    mechanism_end_write(&drive->mechanism);
    wd177x_init(&drive->wd, drive->model == DRIVE_1581, drive->model == DRIVE_1581);
    Tick busy_until = drive->busy_until;
    ports_follow_disk_outputs(drive, cycle);
    ports_follow_bus(drive);
    drive->busy_until = busy_until;
    board_book_chips(drive);
    m6502_reset(&drive->cpu);
    rest_disturb(drive);
}

CbmDrive *cbm_drive_create(DriveModel model, unsigned unit, ab_bytes rom, bool plain, Tick time) {
    CbmDrive *drive = calloc(1, sizeof *drive);
    if (!drive) {
        return NULL;
    }
    drive->model = model;
    drive->unit = unit;
    drive->base_tick = time;
    drive->cycle_shift = model == DRIVE_1581 ? SHIFT_2_MHZ : SHIFT_1_MHZ;
    drive->byte_due = CYCLE_NEVER;
    for (size_t at = 0; at + rom.size <= DRIVE_ROM_SIZE; at += rom.size) {
        memcpy(drive->rom + at, rom.data, rom.size);
    }
    clock_init(&drive->bus.clock);
    board_map(drive);
    m6502_init(&drive->cpu, &drive->bus);
    drive->cpu.plain = plain;
    for (unsigned via = 0; via < DRIVE_VIAS; via++) {
        via_init(&drive->vias[via], plain);
    }
    drive->vias[BUS_VIA].ports[VIA_A].line1 = false;
    cia_init(&drive->cia, model == DRIVE_1581 ? CIA_8520 : CIA_6526, plain);
    mechanism_init(&drive->mechanism, time,
                   model == DRIVE_1581 ? DIRECTORY_CYLINDER : DIRECTORY_HALF_TRACK);
    reset_chips(drive, 0);
    return drive;
}

void cbm_drive_destroy(CbmDrive *drive) {
    if (drive) {
        surface_free(&drive->mechanism.surface);
        free(drive);
    }
}

DriveModel cbm_drive_model(const CbmDrive *drive) {
    return drive->model;
}

static bool crosses_page(unsigned low_byte, unsigned index) {
    return low_byte + index > 0xFF;
}

/* The length of the next instruction if its operand may be a chip, else 0. The opcode's low five
 * bits are its addressing mode. */
static unsigned cycles_to_reach_chip(const CbmDrive *drive) {
    const M6502 *cpu = &drive->cpu;
    unsigned opcode = bus_peek(&drive->bus, cpu->pc);
    unsigned operand = bus_peek(&drive->bus, (uint16_t)(cpu->pc + 1));
    bool only_moves = (opcode & 0xC0) == 0x80;
    bool modifies = opcode & 0x02 && !only_moves;
    bool writes = modifies || (opcode & 0xE0) == 0x80;
    unsigned extra = modifies ? 2 : 0;
    switch (opcode & 0x1D) {
    case 0x01: return 6 + extra;
    case 0x0C:
    case 0x0D: return opcode == 0x4C ? 0 : 4 + extra;
    case 0x11: return 5 + extra + (writes || crosses_page(drive->ram[operand], cpu->y));
    case 0x19: return 4 + extra + (writes || crosses_page(operand, cpu->y));
    case 0x1C:
    case 0x1D:
        return 4 + extra +
               (writes || crosses_page(operand, only_moves && opcode & 0x02 ? cpu->y : cpu->x));
    default: return 0;
    }
}

static void serve_dues(CbmDrive *drive) {
    Clock *clock = &drive->bus.clock;
    clock->deadline = drive_next_due(drive);
    if (clock->now < clock->deadline) {
        return;
    }
    drive->bus.catch_up(drive);
    if (clock->due[DUE_OVERFLOW] <= clock->now) {
        clock->due[DUE_OVERFLOW] = CYCLE_NEVER;
        drive->cpu.p |= M6502_OVERFLOW;
        rest_disturb(drive);
    }
    clock->deadline = drive_next_due(drive);
}

/* False if the next instruction has to wait, as it might reach a chip at `limit` or later. */
static bool step_up_to(CbmDrive *drive, Cycle limit) {
    const Clock *clock = &drive->bus.clock;
    do {
        if (clock->now + cycles_to_reach_chip(drive) > limit) {
            return false;
        }
        if (!m6502_step(&drive->cpu)) {
            m6502_jam(&drive->cpu);
            break;
        }
    } while (clock->now < MIN(limit, clock->deadline));
    return true;
}

static bool run_some(CbmDrive *drive, Cycle limit) {
    Clock *clock = &drive->bus.clock;
    M6502 *cpu = &drive->cpu;
    if (cpu->irq_until >= clock->now - LONGEST_INSTRUCTION && m6502_poll(cpu)) {
        m6502_take_interrupt(cpu);
        rest_disturb(drive);
        return true;
    }
    if (!cpu->plain) {
        bool is_awake = drive->rest.phase == REST_AWAKE && clock->now < drive->rest.until;
        clock_return_by(clock, is_awake ? drive->rest.until : rest_advance(drive, limit));
    }
    if (clock->now + LONGEST_INSTRUCTION > limit) {
        return step_up_to(drive, limit);
    }
    clock_return_by(clock, limit - LONGEST_INSTRUCTION + 1);
    if (!m6502_run(cpu)) {
        m6502_jam(cpu);
    }
    return true;
}

static void run_to(CbmDrive *drive, Tick time) {
    Clock *clock = &drive->bus.clock;
    for (Cycle limit; clock->now < (limit = drive_cycle_at(drive, time));) {
        if (drive->cpu.jammed) {
            clock->now = limit;
            return;
        }
        serve_dues(drive);
        if (!run_some(drive, limit)) {
            return;
        }
    }
}

/* For something from outside to act on the chips. Returns the cycle in which it does. */
static Cycle bring_to(CbmDrive *drive, Tick time) {
    run_to(drive, time);
    Cycle cycle = drive_cycle_at(drive, time);
    board_run_chips(drive, cycle);
    return cycle;
}

void cbm_drive_reset(CbmDrive *drive, Tick time) {
    reset_chips(drive, bring_to(drive, time));
}

Tick cbm_drive_quiet_until(const CbmDrive *drive) {
    if (drive->rest.phase != REST_LOOPING) {
        return 0;
    }
    Cycle due = drive_next_due(drive);
    return due == CYCLE_NEVER ? CYCLE_NEVER : drive_tick_at(drive, due);
}

static void run_unless_quiet(CbmDrive *drive, Tick time) {
    if (time >= cbm_drive_quiet_until(drive)) {
        run_to(drive, time);
    }
}

unsigned cbm_drive_lines(CbmDrive *drive, Tick time) {
    run_unless_quiet(drive, time);
    return drive->own_lines;
}

void cbm_drive_set_lines(CbmDrive *drive, Tick time, unsigned lines) {
    unsigned changed = lines ^ drive->outside_lines;
    if (changed == 0) {
        return;
    }
    run_to(drive, time);
    drive->outside_lines = (uint8_t)lines;
    rest_disturb(drive);
    if (changed & IEC_LINE_ATN) {
        board_run_chips(drive, drive_cycle_at(drive, time));
        if (drive_has_vias(drive)) {
            via_set_line1(&drive->vias[BUS_VIA], VIA_A, lines & IEC_LINE_ATN);
        } else {
            cia_set_flag_pin(&drive->cia, !(lines & IEC_LINE_ATN));
        }
        board_book_chips(drive);
        ports_follow_bus(drive);
    }
}

bool cbm_drive_take_fast_byte(CbmDrive *drive, Tick time, uint8_t *byte) {
    if (!drive_has_cia(drive)) {
        return false;
    }
    run_unless_quiet(drive, time);
    if (drive->bus.clock.due[DUE_CIA] <= drive_cycle_at(drive, time)) {
        board_run_chips(drive, drive_cycle_at(drive, time));
    }
    bool has_byte = drive->has_fast_byte;
    if (has_byte) {
        drive->has_fast_byte = false;
        *byte = drive->cia.serial.last_sent;
    }
    return has_byte;
}

void cbm_drive_give_fast_byte(CbmDrive *drive, Tick time, uint8_t byte) {
    bring_to(drive, time);
    if (drive_has_cia(drive) && !ports_send_fast(drive)) {
        cia_receive_byte(&drive->cia, byte);
        board_book_chips(drive);
        rest_disturb(drive);
    }
}

bool cbm_drive_is_busy(CbmDrive *drive, Tick time) {
    run_unless_quiet(drive, time);
    return time < drive->busy_until;
}

Mechanism *cbm_drive_settle(CbmDrive *drive, Tick time) {
    run_to(drive, time);
    board_run_chips(drive, MIN(drive->bus.clock.now, drive_cycle_at(drive, time)));
    return &drive->mechanism;
}

void cbm_drive_notice_disk(CbmDrive *drive) {
    ports_book_byte(drive);
    rest_disturb(drive);
}

static bool is_near(Cycle time, Cycle wanted, Cycle slack) {
    return time >= wanted - slack && time <= wanted + slack;
}

static bool is_in_step(const CbmDrive *drive, Tick time) {
    if (drive->base_tick < 0 || drive->base_tick > time + STATE_SLACK * TICKS_PER_US ||
        drive->base_cycle < 0 || drive->base_cycle >= CYCLE_LIMIT) {
        return false;
    }
    Cycle cycle = drive_cycle_at(drive, time);
    bool in_step = is_near(drive->bus.clock.now, cycle, STATE_SLACK) &&
                   is_near(drive->mechanism.time, time, STATE_SLACK * TICKS_PER_US) &&
                   (!drive_has_cia(drive) || is_near(drive->cia.time, cycle, STATE_SLACK));
    for (unsigned via = 0; drive_has_vias(drive) && via < DRIVE_VIAS; via++) {
        in_step = in_step && is_near(drive->vias[via].time, cycle, STATE_SLACK);
    }
    return in_step;
}

void cbm_drive_state(CbmDrive *drive, Tick time, StateIo *io) {
    if (!state_is_loading(io)) {
        cbm_drive_settle(drive, time);
    }
    state_begin(io, "TDRV");
    state_cycle(io, &drive->bus.clock.now);
    state_cycle(io, &drive->bus.clock.due[DUE_OVERFLOW]);
    state_cycle(io, &drive->base_cycle);
    state_cycle(io, &drive->base_tick);
    drive->cycle_shift = SHIFT_2_MHZ + state_choice(io, drive->cycle_shift - SHIFT_2_MHZ, 2);
    m6502_state(&drive->cpu, io);
    state_packed_bytes(io, drive->ram, drive_ram_size(drive));
    mechanism_state(&drive->mechanism, io);
    if (drive_has_vias(drive)) {
        via_state(&drive->vias[BUS_VIA], io);
        via_state(&drive->vias[DISK_VIA], io);
        gcr_head_state(&drive->head, io);
    }
    if (drive_has_cia(drive)) {
        cia_state(&drive->cia, io);
        wd177x_state(&drive->wd, &drive->mechanism, io);
    }
    state_bool(io, &drive->byte_ready);
    state_u8(io, &drive->outside_lines);
    state_u8(io, &drive->own_lines);
    state_bool(io, &drive->has_fast_byte);
    state_cycle(io, &drive->busy_until);
    state_end(io);
    if (state_is_loading(io) && state_require(io, is_in_step(drive, time), "time of a drive")) {
        drive->fast_bytes_seen = drive->cia.serial.bytes_sent;
        board_book_chips(drive);
        cbm_drive_notice_disk(drive);
    }
}
