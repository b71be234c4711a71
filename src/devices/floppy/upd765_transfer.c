/* The uPD765's commands that work the disc: reading, writing, scanning and formatting. */
#include "devices/floppy/upd765_parts.h"

#include <string.h>

enum { SKIP = 0x20, DOUBLE_DENSITY = 0x40, BOTH_SIDES = 0x80 };

/* The bytes of a command. The chip counts in them as it goes. */
enum {
    CYLINDER = 2,
    HEAD,
    RECORD,
    SIZE_CODE,
    LAST_RECORD,
    GAP,
    DATA_LENGTH,
    SCAN_STEP = DATA_LENGTH
};
enum { FORMAT_SIZE_CODE = 2, FORMAT_COUNT, FORMAT_GAP, FORMAT_FILLER };

enum {
    STATUS1_PROTECTED = 0x02,
    STATUS1_NO_DATA = 0x04,
    STATUS1_OVERRUN = 0x10,
    STATUS1_END_OF_CYLINDER = 0x80,

    STATUS2_BAD_CYLINDER = 0x02,
    STATUS2_SCAN_FAILED = 0x04,
    STATUS2_SCAN_EQUAL = 0x08,
    STATUS2_WRONG_CYLINDER = 0x10,
    STATUS2_OTHER_MARK = 0x40,
};

enum { NO_SECTOR = FLOPPY_MAX_SECTORS };

/* Size code 0 is meant for single density. In double density the chip hands over no more than this.
 */
enum { SIZE_0_READ_LIMIT = 80 };

static FloppyDrive *drive_of(const Upd765 *fdc) {
    return upd765_drive(fdc, fdc->command[SELECTION]);
}

static unsigned head_of(const Upd765 *fdc) {
    return fdc->command[SELECTION] & HEAD_BIT ? 1 : 0;
}

static Cycle bytes_time(const Upd765 *fdc, size_t count) {
    return (Cycle)count * fdc->byte_time;
}

/* NULL if there is none, which a step of the head or a change of disc can bring about too. */
static const FloppySector *sector_of(const Upd765 *fdc) {
    const FloppyTrack *track = floppy_drive_track(drive_of(fdc), head_of(fdc));
    return fdc->sector < track->count ? &track->sectors[fdc->sector] : NULL;
}

static bool writes(const Upd765 *fdc) {
    return upd765_operation(fdc) == WRITE_DATA || upd765_operation(fdc) == WRITE_DELETED;
}

static bool scans(const Upd765 *fdc) {
    return upd765_operation(fdc) >= SCAN_EQUAL;
}

bool upd765_transfer_reads(const Upd765 *fdc) {
    return !writes(fdc) && !scans(fdc) && upd765_operation(fdc) != FORMAT;
}

static void finish(Upd765 *fdc, unsigned status0) {
    fdc->result[0] = (uint8_t)(status0 | (fdc->command[SELECTION] & (UNIT_BITS | HEAD_BIT)));
    fdc->result[1] = fdc->status1;
    fdc->result[2] = fdc->status2;
    memcpy(fdc->result + 3, fdc->command + CYLINDER, sizeof(SectorId));
    fdc->result_length = sizeof fdc->result;
    fdc->result_taken = 0;
    fdc->phase = UPD765_RESULT;
}

static void fail(Upd765 *fdc, unsigned status1, unsigned status2) {
    fdc->status1 |= (uint8_t)status1;
    fdc->status2 |= (uint8_t)status2;
    finish(fdc, STATUS0_ABNORMAL);
}

static void await_id(Upd765 *fdc, Cycle now) {
    bool single_density = !(fdc->command[0] & DOUBLE_DENSITY);
    fdc->phase = UPD765_SEARCH;
    fdc->due = floppy_drive_next_id(drive_of(fdc), head_of(fdc), now, &fdc->sector);
    if (fdc->due > fdc->give_up_at || (floppy_drive_track(drive_of(fdc), head_of(fdc))->recording ==
                                       RECORDING_FM) != single_density) {
        fdc->due = MAX(fdc->give_up_at, now);
        fdc->sector = NO_SECTOR;
    }
}

/* A search ends when the index hole has passed twice. */
static void start_search(Upd765 *fdc, Cycle now) {
    fdc->give_up_at = floppy_drive_next_index(drive_of(fdc), now) + drive_of(fdc)->turn;
    fdc->saw_id = false;
    fdc->cylinder_faults = 0;
    await_id(fdc, now);
}

void upd765_start_transfer(Upd765 *fdc, Cycle now) {
    Upd765Operation operation = upd765_operation(fdc);
    fdc->status1 = fdc->status2 = 0;
    buffer_resize(&fdc->field, 0);
    fdc->counted = 0;
    if (!upd765_is_ready(fdc, fdc->command[SELECTION], now)) {
        finish(fdc, STATUS0_ABNORMAL | STATUS0_NOT_READY);
    } else if ((writes(fdc) || operation == FORMAT) && drive_of(fdc)->write_protected) {
        fail(fdc, STATUS1_PROTECTED, 0);
    } else if (operation == READ_TRACK || operation == FORMAT) {
        fdc->phase = UPD765_AWAIT_INDEX;
        fdc->byte_time = floppy_drive_byte_time(drive_of(fdc));
        fdc->due = floppy_drive_next_index(drive_of(fdc), now);
    } else {
        start_search(fdc, now);
    }
}

static void end_host_part(Upd765 *fdc) {
    fdc->phase = UPD765_FIELD_END;
    fdc->due = MAX(fdc->field_end, fdc->due);
}

/* `due` is the time of the first byte, and `rest` counts the bytes from there to the field's end.
 */
static void start_field(Upd765 *fdc, size_t length, size_t rest) {
    fdc->phase = UPD765_TRANSFER;
    fdc->position = 0;
    fdc->length = (uint32_t)length;
    fdc->field_end = fdc->due + bytes_time(fdc, rest);
    if (length == 0) {
        end_host_part(fdc);
    }
}

/* `due` is the start of the next sector. */
static void format_next_sector(Upd765 *fdc) {
    const uint8_t *command = fdc->command;
    if (fdc->counted == command[FORMAT_COUNT] || fdc->status1 & STATUS1_OVERRUN) {
        FloppyTrack shape = {.size_code = command[FORMAT_SIZE_CODE],
                             .gap = command[FORMAT_GAP],
                             .filler = command[FORMAT_FILLER],
                             .recording = command[0] & DOUBLE_DENSITY ? 0 : RECORDING_FM};
        floppy_drive_format(drive_of(fdc), head_of(fdc), shape, ab_buffer_bytes(&fdc->field));
        fdc->phase = UPD765_ENDING;
        fdc->due = floppy_drive_next_index(
            drive_of(fdc), fdc->due - bytes_time(fdc, fdc->counted ? shape.gap : 0));
        if (fdc->field.size >= sizeof(SectorId)) {
            memcpy(fdc->command + CYLINDER, fdc->field.data + fdc->field.size - sizeof(SectorId),
                   sizeof(SectorId));
            fdc->command[RECORD]++;
        }
        return;
    }
    fdc->counted++;
    fdc->due += bytes_time(fdc, SECTOR_ID);
    start_field(fdc, sizeof(SectorId),
                SECTOR_DATA - SECTOR_ID + floppy_sector_size(command[FORMAT_SIZE_CODE]) +
                    SECTOR_CRC_SIZE + command[FORMAT_GAP]);
}

/* The chip tells the first side from the second by the ID that it seeks, not by the head in use. */
static void next_sector(Upd765 *fdc) {
    uint8_t *command = fdc->command;
    if (command[RECORD] != command[LAST_RECORD]) {
        command[RECORD] =
            (uint8_t)(command[RECORD] + (scans(fdc) && command[SCAN_STEP] == 2 ? 2 : 1));
    } else if (command[0] & BOTH_SIDES && !(command[HEAD] & 1)) {
        command[SELECTION] ^= HEAD_BIT;
        command[HEAD] ^= 1;
        command[RECORD] = 1;
    } else if (scans(fdc)) {
        fdc->status2 |= STATUS2_SCAN_FAILED;
        finish(fdc, 0);
        return;
    } else {
        fail(fdc, STATUS1_END_OF_CYLINDER, 0);
        return;
    }
    start_search(fdc, fdc->due);
}

static bool has_other_mark(const Upd765 *fdc, const FloppySector *sector) {
    return !!(sector->status2 & STATUS2_DELETED) != (upd765_operation(fdc) == READ_DELETED);
}

/* How much of a sector passes between chip and host. */
static size_t host_length(const Upd765 *fdc) {
    const uint8_t *command = fdc->command;
    size_t size = floppy_sector_size(command[SIZE_CODE]);
    if (command[SIZE_CODE] > 0 || scans(fdc)) {
        return size;
    }
    size = command[0] & DOUBLE_DENSITY && !writes(fdc) ? SIZE_0_READ_LIMIT : size;
    return MIN(size, command[DATA_LENGTH]);
}

static void start_sector(Upd765 *fdc, const FloppySector *sector) {
    const uint8_t *command = fdc->command;
    size_t size = floppy_sector_size(command[SIZE_CODE]);
    buffer_resize(&fdc->field, 0);
    fdc->byte_time = floppy_drive_track_byte_time(drive_of(fdc), head_of(fdc));
    fdc->due += bytes_time(fdc, SECTOR_DATA - SECTOR_ID_END);
    if (!writes(fdc) && sector->status2 & STATUS2_NO_DATA_MARK) {
        fail(fdc, STATUS1_NO_ADDRESS_MARK, STATUS2_NO_DATA_MARK);
        return;
    }
    if (!writes(fdc) && has_other_mark(fdc, sector)) {
        fdc->status2 |= STATUS2_OTHER_MARK;
        if (command[0] & SKIP) {
            next_sector(fdc);
            return;
        }
    }
    if (!writes(fdc)) {
        floppy_drive_read(drive_of(fdc), head_of(fdc), fdc->sector, size, &fdc->field);
    }
    fdc->scan_differs = fdc->scan_fails = false;
    start_field(fdc, host_length(fdc), size + SECTOR_CRC_SIZE);
}

static void look_at_id(Upd765 *fdc, const FloppySector *sector) {
    bool wanted = memcmp(&sector->id, fdc->command + CYLINDER, sizeof sector->id) == 0;
    fdc->saw_id = true;
    if (upd765_operation(fdc) == READ_TRACK) {
        fdc->status1 |= (wanted ? 0 : STATUS1_NO_DATA) | (sector->status1 & STATUS1_CRC_ERROR);
        start_sector(fdc, sector);
    } else if (upd765_operation(fdc) == READ_ID && !floppy_id_is_bad(sector)) {
        memcpy(fdc->command + CYLINDER, &sector->id, sizeof sector->id);
        finish(fdc, 0);
    } else if (!wanted || upd765_operation(fdc) == READ_ID) {
        if (sector->id.cylinder != fdc->command[CYLINDER] && upd765_operation(fdc) != READ_ID) {
            fdc->cylinder_faults |=
                sector->id.cylinder == 0xFF ? STATUS2_BAD_CYLINDER : STATUS2_WRONG_CYLINDER;
        }
        await_id(fdc, fdc->due);
    } else if (floppy_id_is_bad(sector)) {
        fail(fdc, STATUS1_CRC_ERROR, 0);
    } else {
        start_sector(fdc, sector);
    }
}

static void end_reading(Upd765 *fdc, const FloppySector *sector) {
    bool bad =
        sector->status2 & STATUS2_DATA_CRC_ERROR || sector->id.size_code != fdc->command[SIZE_CODE];
    if (bad) {
        fdc->status1 |= STATUS1_CRC_ERROR;
        fdc->status2 |= STATUS2_DATA_CRC_ERROR;
    }
    bool may_stop = upd765_operation(fdc) != READ_TRACK;
    if ((bad && may_stop) || fdc->status1 & STATUS1_OVERRUN) {
        fail(fdc, 0, 0);
    } else if (has_other_mark(fdc, sector) && may_stop && !scans(fdc)) {
        finish(fdc, 0);
    } else if (scans(fdc) && !fdc->scan_fails) {
        fdc->status2 |= fdc->scan_differs ? 0 : STATUS2_SCAN_EQUAL;
        finish(fdc, 0);
    } else if (has_other_mark(fdc, sector) && may_stop) {
        fdc->status2 |= STATUS2_SCAN_FAILED;
        finish(fdc, 0);
    } else {
        next_sector(fdc);
    }
}

static void write_field(Upd765 *fdc, bool complete) {
    floppy_drive_write(drive_of(fdc), head_of(fdc), fdc->sector, ab_buffer_bytes(&fdc->field),
                       upd765_operation(fdc) == WRITE_DELETED, complete);
}

/* What the host has not given is filled with zeros. */
static void end_writing(Upd765 *fdc) {
    write_field(fdc, buffer_resize(&fdc->field, floppy_sector_size(fdc->command[SIZE_CODE])));
    if (fdc->status1 & STATUS1_OVERRUN) {
        fail(fdc, 0, 0);
    } else {
        next_sector(fdc);
    }
}

static void pass_byte(Upd765 *fdc) {
    fdc->due += bytes_time(fdc, 1);
    if (fdc->position < fdc->length && ++fdc->position < fdc->length) {
        return;
    }
    end_host_part(fdc);
}

/* The byte is lost, or written as 0, and the command goes on to the sector's end. The uPD765A does
 * not notice if it is the sector's last byte. */
static void overrun(Upd765 *fdc) {
    bool formats = upd765_operation(fdc) == FORMAT;
    if (fdc->position + 1 < fdc->length || scans(fdc) || formats) {
        fdc->status1 |= STATUS1_OVERRUN;
    }
    if (writes(fdc) || formats) {
        buffer_append_byte(&fdc->field, 0);
    }
    pass_byte(fdc);
}

/* Stopping the motor in mid-write is how a sector longer than the track is made. */
static void lose_disc(Upd765 *fdc) {
    bool in_field = fdc->phase == UPD765_TRANSFER || fdc->phase == UPD765_FIELD_END;
    if (writes(fdc) && in_field && sector_of(fdc) && !floppy_drive_motor_is_on(drive_of(fdc))) {
        write_field(fdc, false);
    }
    finish(fdc, STATUS0_READY_CHANGED);
}

static void advance(Upd765 *fdc) {
    const FloppySector *sector = sector_of(fdc);
    if (fdc->phase == UPD765_TRANSFER) {
        overrun(fdc);
    } else if (fdc->phase == UPD765_ENDING) {
        finish(fdc, fdc->status1 ? STATUS0_ABNORMAL : 0);
    } else if (upd765_operation(fdc) == FORMAT) {
        fdc->due += fdc->phase == UPD765_AWAIT_INDEX ? bytes_time(fdc, TRACK_PREAMBLE) : 0;
        format_next_sector(fdc);
    } else if (fdc->phase == UPD765_AWAIT_INDEX) {
        fdc->command[RECORD] = 1; /* Read Track counts its sectors there */
        start_search(fdc, fdc->due);
    } else if (!sector) {
        fail(fdc, fdc->saw_id ? STATUS1_NO_DATA : STATUS1_NO_ADDRESS_MARK, fdc->cylinder_faults);
    } else if (fdc->phase == UPD765_SEARCH) {
        look_at_id(fdc, sector);
    } else if (writes(fdc)) {
        end_writing(fdc);
    } else {
        end_reading(fdc, sector);
    }
}

void upd765_run_transfer(Upd765 *fdc, Cycle now) {
    while (upd765_is_executing(fdc)) {
        if (!floppy_drive_is_ready(drive_of(fdc), now)) {
            lose_disc(fdc);
        } else if (fdc->due + (fdc->phase == UPD765_TRANSFER ? bytes_time(fdc, 1) : 0) <= now) {
            advance(fdc);
        } else {
            return;
        }
    }
}

static uint8_t byte_on_disc(const Upd765 *fdc) {
    return fdc->position < fdc->field.size ? fdc->field.data[fdc->position] : 0;
}

uint8_t upd765_take_byte(Upd765 *fdc) {
    uint8_t byte = byte_on_disc(fdc);
    pass_byte(fdc);
    return byte;
}

/* $FF on either side matches anything. */
static void compare(Upd765 *fdc, uint8_t on_disc, uint8_t given) {
    if (on_disc != given && on_disc != 0xFF && given != 0xFF) {
        fdc->scan_differs = true;
        fdc->scan_fails |=
            upd765_operation(fdc) != (on_disc < given ? SCAN_LOW_OR_EQUAL : SCAN_HIGH_OR_EQUAL);
    }
}

void upd765_give_byte(Upd765 *fdc, uint8_t value) {
    if (scans(fdc)) {
        compare(fdc, byte_on_disc(fdc), value);
    } else {
        buffer_append_byte(&fdc->field, value);
    }
    pass_byte(fdc);
}
