/* The uPD765's registers, and the commands that need no disc. */
#include "devices/floppy/upd765_parts.h"

enum {
    STATUS3_TWO_SIDED = 0x08,
    STATUS3_CYLINDER_0 = 0x10,
    STATUS3_READY = 0x20,
    STATUS3_PROTECTED = 0x40,
};

enum { RECALIBRATE_STEPS = 77, LARGEST_FIELD = 0x8000 };
enum { POLL_MICROSECONDS = 2048, LATCH_MICROSECONDS = 8, SETUP_MICROSECONDS = 64 };

void upd765_init(Upd765 *fdc, Cycle cycles_per_second) {
    *fdc = (Upd765){.cycles_per_ms = cycles_per_second / 1000};
    upd765_reset(fdc);
}

void upd765_free(Upd765 *fdc) {
    ab_buffer_free(&fdc->field);
}

void upd765_reset(Upd765 *fdc) {
    fdc->phase = UPD765_COMMAND;
    fdc->command_length = 0;
    for (unsigned unit = 0; unit < UPD765_UNITS; unit++) {
        fdc->units[unit] = (Upd765Unit){.next_step = CYCLE_NEVER};
    }
}

static Cycle microseconds(const Upd765 *fdc, Cycle count) {
    return count * fdc->cycles_per_ms / 1000;
}

static bool is_seeking(const Upd765Unit *unit) {
    return unit->next_step != CYCLE_NEVER || unit->status & STATUS0_SEEK_END;
}

static bool is_at_cylinder_0(const Upd765 *fdc, unsigned unit) {
    return upd765_drive(fdc, unit) && upd765_drive(fdc, unit)->cylinder == 0;
}

static void end_seek(Upd765Unit *seek, unsigned status) {
    seek->status = (uint8_t)(STATUS0_SEEK_END | status);
    seek->next_step = CYCLE_NEVER;
}

static void step(Upd765 *fdc, unsigned unit) {
    Upd765Unit *seek = &fdc->units[unit];
    if (!upd765_is_ready(fdc, unit, seek->next_step)) {
        end_seek(seek, STATUS0_ABNORMAL | STATUS0_NOT_READY);
    } else if (seek->recalibrating && is_at_cylinder_0(fdc, unit)) {
        end_seek(seek, 0);
    } else if (seek->steps_left == 0) {
        end_seek(seek, seek->recalibrating ? STATUS0_ABNORMAL | STATUS0_EQUIPMENT_CHECK : 0);
    } else {
        floppy_drive_step(upd765_drive(fdc, unit), seek->inward);
        seek->steps_left--;
        seek->cylinder =
            seek->recalibrating ? 0 : (uint8_t)(seek->cylinder + (seek->inward ? 1 : -1));
        seek->next_step += (16 - fdc->step_rate) * 2 * fdc->cycles_per_ms;
    }
}

static void poll_ready_lines(Upd765 *fdc, Cycle time) {
    for (unsigned unit = 0; unit < UPD765_UNITS; unit++) {
        Upd765Unit *polled = &fdc->units[unit];
        bool ready = upd765_is_ready(fdc, unit, time);
        if (ready != polled->was_ready && !is_seeking(polled)) {
            polled->status = STATUS0_READY_CHANGED | (ready ? 0 : STATUS0_NOT_READY);
        }
        polled->was_ready = ready;
    }
}

static unsigned next_to_step(const Upd765 *fdc) {
    unsigned first = 0;
    for (unsigned unit = 1; unit < UPD765_UNITS; unit++) {
        first = fdc->units[unit].next_step < fdc->units[first].next_step ? unit : first;
    }
    return first;
}

void upd765_run_to(Upd765 *fdc, Cycle now) {
    for (unsigned unit; fdc->units[unit = next_to_step(fdc)].next_step <= now;) {
        upd765_run_transfer(fdc, fdc->units[unit].next_step);
        step(fdc, unit);
    }
    upd765_run_transfer(fdc, now);
    /* Between two calls a line can only rise, so the first and the last poll tell all. */
    if (fdc->next_poll <= now) {
        Cycle period = microseconds(fdc, POLL_MICROSECONDS);
        poll_ready_lines(fdc, fdc->next_poll);
        poll_ready_lines(fdc, now - now % period);
        fdc->next_poll = now - now % period + period;
    }
}

static bool asks_for_byte(const Upd765 *fdc, Cycle now) {
    return fdc->phase == UPD765_TRANSFER && now >= fdc->due && !fdc->uses_dma;
}

static bool is_latch_full(const Upd765 *fdc, Cycle now) {
    return fdc->command_length > 0 && now < fdc->latch_end;
}

uint8_t upd765_read_status(Upd765 *fdc, Cycle now) {
    upd765_run_to(fdc, now);
    unsigned status = 0;
    for (unsigned unit = 0; unit < UPD765_UNITS; unit++) {
        status |= is_seeking(&fdc->units[unit]) ? 1U << unit : 0;
    }
    if (fdc->phase == UPD765_COMMAND) {
        status |= (is_latch_full(fdc, now) ? 0 : UPD765_REQUEST) |
                  (fdc->command_length > 0 || now < fdc->setup_end ? UPD765_BUSY : 0);
    } else if (fdc->phase == UPD765_RESULT) {
        status |= UPD765_REQUEST | UPD765_TO_HOST | UPD765_BUSY;
    } else if (now < fdc->setup_end) {
        status |= UPD765_BUSY;
    } else {
        status |= UPD765_BUSY | (fdc->uses_dma ? 0 : UPD765_EXECUTING) |
                  (upd765_transfer_reads(fdc) ? UPD765_TO_HOST : 0) |
                  (asks_for_byte(fdc, now) ? UPD765_REQUEST : 0);
    }
    return (uint8_t)status;
}

uint8_t upd765_read_data(Upd765 *fdc, Cycle now) {
    upd765_run_to(fdc, now);
    if (fdc->phase == UPD765_RESULT) {
        fdc->last_data = fdc->result[fdc->result_taken++];
        if (fdc->result_taken >= fdc->result_length) {
            fdc->phase = UPD765_COMMAND;
            fdc->result_taken = 0;
            fdc->setup_end = 0;
        }
    } else if (asks_for_byte(fdc, now) && upd765_transfer_reads(fdc)) {
        fdc->last_data = upd765_take_byte(fdc);
    }
    return fdc->last_data;
}

static void answer(Upd765 *fdc, unsigned length, unsigned first, uint8_t second) {
    fdc->result[0] = (uint8_t)first;
    fdc->result[1] = second;
    fdc->result_length = length;
    fdc->result_taken = 0;
    fdc->phase = UPD765_RESULT;
}

/* The end of a seek is told before a change of a ready line. */
static void sense_interrupt(Upd765 *fdc) {
    for (unsigned i = 0; i < 2 * UPD765_UNITS; i++) {
        Upd765Unit *unit = &fdc->units[i % UPD765_UNITS];
        if (unit->status & (i < UPD765_UNITS ? STATUS0_SEEK_END : 0xFF)) {
            answer(fdc, 2, unit->status | i % UPD765_UNITS, unit->cylinder);
            unit->status = 0;
            return;
        }
    }
    answer(fdc, 1, STATUS0_INVALID, 0);
}

static void sense_drive(Upd765 *fdc, unsigned unit, Cycle now) {
    const FloppyDrive *drive = upd765_drive(fdc, unit);
    answer(fdc, 1,
           (fdc->command[SELECTION] & (UNIT_BITS | HEAD_BIT)) |
               (drive && drive->disc.sides == 2 ? STATUS3_TWO_SIDED : 0) |
               (is_at_cylinder_0(fdc, unit) ? STATUS3_CYLINDER_0 : 0) |
               (upd765_is_ready(fdc, unit, now) ? STATUS3_READY : 0) |
               (drive && (!drive->loaded || drive->write_protected) ? STATUS3_PROTECTED : 0),
           0);
}

static void start_seek(Upd765Unit *seek, bool recalibrating, uint8_t target, Cycle now) {
    seek->recalibrating = recalibrating;
    seek->cylinder = recalibrating ? 0 : seek->cylinder;
    seek->inward = !recalibrating && target > seek->cylinder;
    seek->steps_left = (uint8_t)(recalibrating  ? RECALIBRATE_STEPS
                                 : seek->inward ? target - seek->cylinder
                                                : seek->cylinder - target);
    seek->status = 0;
    seek->next_step = now;
}

/* 0 for an invalid command. */
static unsigned command_size(Upd765Operation operation) {
    switch (operation) {
    case SENSE_INTERRUPT: return 1;
    case SENSE_DRIVE:
    case RECALIBRATE:
    case READ_ID: return 2;
    case SPECIFY:
    case SEEK: return 3;
    case FORMAT: return 6;
    case READ_TRACK:
    case READ_DATA:
    case READ_DELETED:
    case WRITE_DATA:
    case WRITE_DELETED:
    case SCAN_EQUAL:
    case SCAN_LOW_OR_EQUAL:
    case SCAN_HIGH_OR_EQUAL: return 9;
    default: return 0;
    }
}

static void execute(Upd765 *fdc, Cycle now) {
    unsigned unit = fdc->command[SELECTION] & UNIT_BITS;
    Upd765Operation operation = upd765_operation(fdc);
    fdc->setup_end = now + microseconds(fdc, SETUP_MICROSECONDS);
    if (command_size(operation) == 0) {
        answer(fdc, 1, STATUS0_INVALID, 0);
    } else if (operation == SPECIFY) {
        fdc->step_rate = fdc->command[1] >> 4;
        fdc->uses_dma = !(fdc->command[2] & 1);
        fdc->setup_end = now;
    } else if (operation == SENSE_INTERRUPT) {
        sense_interrupt(fdc);
    } else if (operation == SENSE_DRIVE) {
        sense_drive(fdc, unit, now);
    } else if (operation == SEEK || operation == RECALIBRATE) {
        start_seek(&fdc->units[unit], operation == RECALIBRATE, fdc->command[2], now);
    } else {
        upd765_start_transfer(fdc, now);
    }
}

void upd765_write_data(Upd765 *fdc, uint8_t value, Cycle now) {
    upd765_run_to(fdc, now);
    if (fdc->phase == UPD765_COMMAND) {
        fdc->command_length -= is_latch_full(fdc, now); /* that byte is overwritten */
        fdc->latch_end = now + microseconds(fdc, LATCH_MICROSECONDS);
        fdc->last_data = fdc->command[fdc->command_length++] = value;
        if (fdc->command_length >= command_size(upd765_operation(fdc))) {
            fdc->command_length = 0;
            execute(fdc, now);
        }
    } else if (asks_for_byte(fdc, now) && !upd765_transfer_reads(fdc)) {
        fdc->last_data = value;
        upd765_give_byte(fdc, value);
    }
}

static void unit_state(Upd765Unit *unit, StateIo *io, Cycle now) {
    state_begin(io, "UNIT");
    state_u8(io, &unit->cylinder);
    state_u8(io, &unit->steps_left);
    state_bool(io, &unit->inward);
    state_bool(io, &unit->recalibrating);
    state_cycle(io, &unit->next_step);
    state_require(io, unit->next_step >= now, "seek time");
    state_u8(io, &unit->status);
    state_bool(io, &unit->was_ready);
    state_end(io);
}

void upd765_state(Upd765 *fdc, StateIo *io, Cycle now) {
    state_begin(io, "U765");
    fdc->step_rate = (uint8_t)state_choice(io, fdc->step_rate, 16);
    state_bool(io, &fdc->uses_dma);
    for (unsigned unit = 0; unit < UPD765_UNITS; unit++) {
        unit_state(&fdc->units[unit], io, now);
    }
    state_cycle(io, &fdc->next_poll);
    state_cycle(io, &fdc->latch_end);
    state_cycle(io, &fdc->setup_end);
    fdc->phase = state_choice(io, fdc->phase, UPD765_PHASES);
    state_cycle(io, &fdc->due);
    state_bytes(io, fdc->command, sizeof fdc->command);
    fdc->command_length = state_choice(io, fdc->command_length, sizeof fdc->command);
    state_bytes(io, fdc->result, sizeof fdc->result);
    fdc->result_length = state_choice(io, fdc->result_length, sizeof fdc->result + 1);
    fdc->result_taken = state_choice(io, fdc->result_taken, sizeof fdc->result);
    state_u8(io, &fdc->last_data);
    state_u8(io, &fdc->status1);
    state_u8(io, &fdc->status2);
    state_u8(io, &fdc->cylinder_faults);
    state_cycle(io, &fdc->give_up_at);
    state_bool(io, &fdc->saw_id);
    fdc->sector = state_choice(io, fdc->sector, FLOPPY_MAX_SECTORS + 1);
    state_u8(io, &fdc->counted);
    fdc->byte_time = state_choice(io, (size_t)fdc->byte_time, (size_t)fdc->cycles_per_ms);
    state_buffer(io, &fdc->field, LARGEST_FIELD);
    fdc->length = state_choice(io, fdc->length, LARGEST_FIELD + 1);
    fdc->position = state_choice(io, fdc->position, fdc->length + 1);
    state_cycle(io, &fdc->field_end);
    state_bool(io, &fdc->scan_differs);
    state_bool(io, &fdc->scan_fails);
    state_require(io,
                  !upd765_is_executing(fdc) ||
                      (upd765_drive(fdc, fdc->command[SELECTION]) &&
                       fdc->due >= now - fdc->cycles_per_ms && fdc->due != CYCLE_NEVER &&
                       fdc->field_end >= 0 && fdc->field_end != CYCLE_NEVER &&
                       fdc->give_up_at != CYCLE_NEVER),
                  "disc command");
    state_end(io);
}
