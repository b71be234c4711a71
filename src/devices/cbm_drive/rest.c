/* Skips the loops in which a drive waits, whatever program they belong to.
 *
 * A probe copies the registers and the RAM, and then goes one instruction at a time. If all come
 * round to the same, and no chip was changed or asked for anything that time alters, then the
 * processor must repeat itself until something disturbs it. Whole turns can be left out. */
#include "devices/cbm_drive/board.h"

#include <string.h>

enum {
    PROBE_DELAY = 400, /* time for the DOS to end an interrupt */
    LONGEST_PROBE = 3000,
    DELAY_AFTER_FAILURE = 30000,
    MOST_RETAKES = 2, /* a loop's first turn still changes its variables and the stack */
};

static void wait_for(CbmDrive *drive, Cycle delay) {
    drive->rest.phase = REST_AWAKE;
    drive->rest.until = drive->bus.clock.now + delay;
}

void rest_disturb(CbmDrive *drive) {
    wait_for(drive, PROBE_DELAY);
}

static void take_copies(CbmDrive *drive) {
    Rest *rest = &drive->rest;
    rest->start = drive->bus.clock.now;
    rest->cpu = drive->cpu;
    rest->last_data = drive->bus.last_data;
    rest->port_b_used_at = drive->cia.port_b_used_at;
    memcpy(rest->ram, drive->ram, drive_ram_size(drive));
}

static bool has_same_registers(const CbmDrive *drive) {
    const M6502 *now = &drive->cpu;
    const M6502 *then = &drive->rest.cpu;
    return now->pc == then->pc && now->a == then->a && now->x == then->x && now->y == then->y &&
           now->s == then->s && now->p == then->p && drive->bus.last_data == drive->rest.last_data;
}

/* After an interrupt the loop is mostly the one from before, so its period is tried first. */
static void probe(CbmDrive *drive) {
    Rest *rest = &drive->rest;
    Cycle now = drive->bus.clock.now;
    bool has_come_round = now > rest->start && drive->cpu.pc == rest->cpu.pc;
    if (has_come_round && has_same_registers(drive) &&
        memcmp(rest->ram, drive->ram, drive_ram_size(drive)) == 0) {
        rest->phase = REST_LOOPING;
        rest->period = now - rest->start;
    } else if (rest->period > 0) {
        if (now >= rest->start + rest->period) {
            rest->period = ++rest->retakes <= MOST_RETAKES ? rest->period : 0;
            rest->retakes = rest->period > 0 ? rest->retakes : 0;
            take_copies(drive);
        }
    } else if (now >= rest->start + LONGEST_PROBE) {
        wait_for(drive, DELAY_AFTER_FAILURE);
    } else if (has_come_round && rest->retakes < MOST_RETAKES) {
        rest->retakes++;
        take_copies(drive);
    }
}

/* A time that the loop has noted once, it notes in every turn. */
static void move_on(Cycle *noted, Cycle before_loop, Cycle skipped) {
    *noted += *noted != before_loop ? skipped : 0;
}

static void skip_turns(CbmDrive *drive, Cycle limit) {
    Clock *clock = &drive->bus.clock;
    Cycle period = drive->rest.period;
    Cycle room = MIN(limit, drive_next_due(drive)) - 1 - clock->now;
    if (room < period) {
        return;
    }
    Cycle skipped = room - room % period;
    M6502 *cpu = &drive->cpu;
    const Rest *rest = &drive->rest;
    move_on(&cpu->early_poll_at, rest->cpu.early_poll_at, skipped);
    move_on(&cpu->mask_flipped_at, rest->cpu.mask_flipped_at, skipped);
    move_on(&cpu->no_poll_at, rest->cpu.no_poll_at, skipped);
    move_on(&drive->cia.port_b_used_at, rest->port_b_used_at, skipped);
    clock->now += skipped;
}

Cycle rest_advance(CbmDrive *drive, Cycle limit) {
    Rest *rest = &drive->rest;
    Cycle now = drive->bus.clock.now;
    if (rest->phase == REST_AWAKE && now >= rest->until) {
        rest->phase = REST_PROBING;
        rest->retakes = 0;
        take_copies(drive);
    } else if (rest->phase == REST_PROBING) {
        probe(drive);
    }
    switch (rest->phase) {
    case REST_AWAKE: return rest->until;
    case REST_PROBING: return rest->start + rest->period;
    default: skip_turns(drive, limit); return CYCLE_NEVER;
    }
}
