#include "devices/cbm_drive/wd177x.h"

/* Commands, by their upper bits. */
enum {
    RESTORE = 0x00,
    SEEK = 0x10,
    STEP = 0x20,
    STEP_IN = 0x40,
    STEP_OUT = 0x60,
    READ_SECTOR = 0x80,
    WRITE_SECTOR = 0xA0,
    READ_ADDRESS = 0xC0,
    FORCE_INTERRUPT = 0xD0,
    READ_TRACK = 0xE0,
    WRITE_TRACK = 0xF0,
};

enum {
    STEP_RATE = 0x03,
    WRITES_DELETED_MARK = 0x01,
    VERIFIES = 0x04, /* in the other commands: lets the head settle first */
    SKIPS_SPIN_UP = 0x08,
    UPDATES_TRACK = 0x10,
    MANY_SECTORS = 0x10,
};

/* What these bytes stand for when a track is written. */
enum { WRITE_SYNC = 0xF5, WRITE_INDEX_SYNC = 0xF6, WRITE_CRC = 0xF7, INDEX_SYNC_BYTE = 0xC2 };

enum {
    BYTE_TIME = TICKS_PER_TURN / MFM_TRACK_BYTES,
    START_TIME = 24 * TICKS_PER_US,
    INDEX_TIME = 4 * TICKS_PER_MS,
    SPIN_UP_TURNS = 6,
    SEARCH_TURNS = 5,
    IDLE_TURNS = 9,
    MOST_RESTORE_STEPS = 255,
    SMALLEST_SECTOR = 128,
    DATA_PREAMBLE = MFM_ZEROS + MFM_SYNC_COUNT + 1,
};

void wd177x_init(Wd177x *wd, bool is_1772, bool moves_head) {
    *wd = (Wd177x){
        .is_1772 = is_1772, .moves_head = moves_head, .sector = 1, .shows_head_status = true};
}

/* The command without its flags. */
static unsigned operation(const Wd177x *wd) {
    bool has_flag_in_bit_4 = wd->command >= STEP && wd->command < READ_ADDRESS;
    return wd->command & (has_flag_in_bit_4 ? 0xE0U : 0xF0U);
}

static void enter(Wd177x *wd, WdPhase phase) {
    wd->phase = phase;
    wd->count = 0;
}

static void finish(Wd177x *wd, Mechanism *mechanism, uint8_t flags) {
    wd->status |= flags;
    wd->motor_off_at = mechanism->time + IDLE_TURNS * TICKS_PER_TURN;
    enter(wd, WD_IDLE);
    mechanism_end_write(mechanism);
}

static void start_search(Wd177x *wd) {
    wd->index_pulses = 0;
    enter(wd, WD_FINDING_ID);
}

static void settle(Wd177x *wd, const Mechanism *mechanism) {
    enter(wd, WD_SETTLING);
    wd->due =
        mechanism->time + (wd->command & VERIFIES ? (wd->is_1772 ? 15 : 30) * TICKS_PER_MS : 0);
}

static bool is_at_track_0(const Wd177x *wd, const Mechanism *mechanism) {
    return wd->moves_head && mechanism->position == 0;
}

static bool has_arrived(const Wd177x *wd, const Mechanism *mechanism) {
    switch (operation(wd)) {
    case RESTORE: return is_at_track_0(wd, mechanism) || wd->count >= MOST_RESTORE_STEPS;
    case SEEK: return wd->track == wd->data;
    default: return wd->count > 0;
    }
}

static void step(Wd177x *wd, Mechanism *mechanism) {
    static const uint8_t step_ms[2][STEP_RATE + 1] = {{6, 12, 20, 30}, {6, 12, 2, 3}};
    unsigned kind = operation(wd);
    if (has_arrived(wd, mechanism)) {
        wd->track = kind == RESTORE ? 0 : wd->track;
        settle(wd, mechanism);
        return;
    }
    if (kind != STEP) {
        wd->steps_inwards = kind == STEP_IN || (kind == SEEK && wd->data > wd->track);
    }
    if (wd->command & UPDATES_TRACK) {
        wd->track = (uint8_t)(wd->track + (wd->steps_inwards ? 1 : -1));
    }
    if (wd->moves_head) {
        mechanism_step(mechanism, wd->steps_inwards);
    }
    wd->count++;
    wd->due = mechanism->time + step_ms[wd->is_1772][wd->command & STEP_RATE] * TICKS_PER_MS;
}

static void start_command(Wd177x *wd, Mechanism *mechanism) {
    if (wd->shows_head_status) {
        enter(wd, WD_STEPPING);
        step(wd, mechanism);
    } else {
        settle(wd, mechanism);
    }
}

static void start_on_disk(Wd177x *wd, Mechanism *mechanism) {
    unsigned kind = operation(wd);
    if (wd->shows_head_status && !(wd->command & VERIFIES)) {
        finish(wd, mechanism, 0);
    } else if ((kind == WRITE_SECTOR || kind == WRITE_TRACK) &&
               mechanism_senses_protection(mechanism)) {
        finish(wd, mechanism, WD_PROTECTED);
    } else if (kind >= READ_TRACK) {
        wd->status |= kind == WRITE_TRACK ? WD_DATA_REQUEST : 0;
        enter(wd, WD_AWAITING_INDEX);
    } else {
        start_search(wd);
    }
}

static void hand_over(Wd177x *wd, uint8_t byte) {
    wd->status |= wd->status & WD_DATA_REQUEST ? WD_LOST_DATA : WD_DATA_REQUEST;
    wd->data = byte;
}

/* A byte that comes late is written as zero. */
static uint8_t take_over(Wd177x *wd, bool wants_more) {
    bool is_late = wd->status & WD_DATA_REQUEST;
    wd->status |= (is_late ? WD_LOST_DATA : 0) | (wants_more ? WD_DATA_REQUEST : 0);
    return is_late ? 0 : wd->data;
}

static unsigned sector_size(const Wd177x *wd) {
    return (unsigned)SMALLEST_SECTOR << (wd->id[MFM_SIZE_CODE] & 3);
}

static void end_sector(Wd177x *wd, Mechanism *mechanism) {
    if (wd->command & MANY_SECTORS) {
        mechanism_end_write(mechanism);
        wd->sector++;
        start_search(wd);
    } else {
        finish(wd, mechanism, 0);
    }
}

static void judge_id(Wd177x *wd, Mechanism *mechanism) {
    unsigned kind = operation(wd);
    enter(wd, WD_FINDING_ID);
    if (kind == READ_ADDRESS) {
        wd->sector = wd->id[MFM_CYLINDER];
        finish(wd, mechanism, wd->crc != 0 ? WD_CRC_ERROR : 0);
        return;
    }
    if (wd->id[MFM_CYLINDER] != wd->track ||
        (!wd->shows_head_status && wd->id[MFM_SECTOR] != wd->sector)) {
        return;
    }
    if (wd->crc != 0) {
        wd->status |= WD_CRC_ERROR;
        return;
    }
    wd->status &= (uint8_t)~WD_CRC_ERROR;
    if (wd->shows_head_status) {
        finish(wd, mechanism, 0);
    } else if (kind == READ_SECTOR) {
        enter(wd, WD_FINDING_DATA);
    } else {
        wd->status |= WD_DATA_REQUEST;
        enter(wd, WD_PASSING_GAP);
    }
}

/* Read Address ends a byte after its last, which leaves time to fetch that. */
static void read_id(Wd177x *wd, Mechanism *mechanism, uint8_t byte) {
    bool hands_over = operation(wd) == READ_ADDRESS;
    unsigned at = wd->count++;
    if (at < MFM_ID_SIZE) {
        wd->id[at] = byte;
    }
    if (at < MFM_ID_SIZE + MFM_CRC_SIZE) {
        wd->crc = crc16_add_byte(wd->crc, byte);
        if (hands_over) {
            hand_over(wd, byte);
        }
    }
    if (wd->count >= MFM_ID_SIZE + MFM_CRC_SIZE + (unsigned)hands_over) {
        judge_id(wd, mechanism);
    }
}

static void read_data(Wd177x *wd, Mechanism *mechanism, uint8_t byte) {
    wd->crc = crc16_add_byte(wd->crc, byte);
    if (wd->count++ < sector_size(wd)) {
        hand_over(wd, byte);
    } else if (wd->count >= sector_size(wd) + MFM_CRC_SIZE && wd->crc != 0) {
        finish(wd, mechanism, WD_CRC_ERROR);
    } else if (wd->count >= sector_size(wd) + MFM_CRC_SIZE) {
        end_sector(wd, mechanism);
    }
}

static void find_field(Wd177x *wd, Mechanism *mechanism, uint8_t byte, bool follows_syncs) {
    wd->crc = crc16_add_byte(MFM_SYNC_CRC, byte);
    if (wd->phase == WD_FINDING_ID) {
        if (wd->index_pulses >= SEARCH_TURNS) {
            finish(wd, mechanism, WD_NOT_FOUND);
        } else if (follows_syncs && byte > MFM_DATA_MARK) {
            enter(wd, WD_READING_ID);
        }
    } else if (follows_syncs && byte >= MFM_DELETED_MARK && byte <= MFM_DATA_MARK) {
        wd->status |= byte <= MFM_DELETED_MARK + 1 ? WD_DELETED : 0;
        enter(wd, WD_READING_DATA);
    } else if (++wd->count >= MFM_DATA_WINDOW) {
        enter(wd, WD_FINDING_ID);
    }
}

/* The byte that has just passed the head. */
static size_t place_of(const Mechanism *mechanism) {
    return (mechanism->angle / BYTE_TIME + MFM_TRACK_BYTES - 1) % MFM_TRACK_BYTES;
}

static void put(Wd177x *wd, Mechanism *mechanism, uint8_t byte, bool is_mark) {
    wd->crc = is_mark ? MFM_SYNC_CRC : crc16_add_byte(wd->crc, byte);
    SurfaceTrack *track = mechanism_track_for_writing(mechanism);
    if (track && !track->is_mfm) {
        track->cells.size = 0;
        track->is_mfm = buffer_resize(&track->cells, sizeof(MfmTrack));
    }
    if (track && track->is_mfm) {
        MfmTrack *mfm = (MfmTrack *)track->cells.data;
        mfm->bytes[place_of(mechanism)] = byte;
        mfm->is_mark[place_of(mechanism)] = is_mark;
    }
}

/* Each half moves the other to the top of the register. */
static void put_half_of_crc(Wd177x *wd, Mechanism *mechanism) {
    put(wd, mechanism, (uint8_t)(wd->crc >> 8), false);
}

static void write_data(Wd177x *wd, Mechanism *mechanism) {
    unsigned at = wd->count++;
    unsigned end = DATA_PREAMBLE + sector_size(wd);
    if (at < DATA_PREAMBLE - 1) {
        put(wd, mechanism, at < MFM_ZEROS ? 0 : MFM_SYNC_BYTE, at >= MFM_ZEROS);
    } else if (at < DATA_PREAMBLE) {
        put(wd, mechanism, wd->command & WRITES_DELETED_MARK ? MFM_DELETED_MARK : MFM_DATA_MARK,
            false);
    } else if (at < end) {
        put(wd, mechanism, take_over(wd, at + 1 < end), false);
    } else if (at < end + MFM_CRC_SIZE) {
        put_half_of_crc(wd, mechanism);
    } else {
        put(wd, mechanism, 0xFF, false);
        end_sector(wd, mechanism);
    }
}

static void write_track(Wd177x *wd, Mechanism *mechanism) {
    uint8_t byte = wd->owes_crc_byte ? WRITE_CRC : take_over(wd, true);
    switch (byte) {
    case WRITE_SYNC: put(wd, mechanism, MFM_SYNC_BYTE, true); break;
    case WRITE_INDEX_SYNC: put(wd, mechanism, INDEX_SYNC_BYTE, false); break;
    case WRITE_CRC:
        put_half_of_crc(wd, mechanism);
        wd->owes_crc_byte = !wd->owes_crc_byte;
        break;
    default: put(wd, mechanism, byte, false); break;
    }
}

/* Writing starts only if its first byte is there. */
static void start_writing(Wd177x *wd, Mechanism *mechanism, WdPhase phase) {
    wd->owes_crc_byte = false;
    if (wd->status & WD_DATA_REQUEST) {
        finish(wd, mechanism, WD_LOST_DATA);
    } else {
        enter(wd, phase);
    }
}

static void pass_index(Wd177x *wd, Mechanism *mechanism) {
    wd->index_pulses++;
    if (wd->phase == WD_SPINNING_UP && wd->index_pulses >= SPIN_UP_TURNS) {
        start_command(wd, mechanism);
    } else if (wd->phase == WD_AWAITING_INDEX && operation(wd) == WRITE_TRACK) {
        start_writing(wd, mechanism, WD_WRITING_TRACK);
    } else if (wd->phase == WD_AWAITING_INDEX) {
        enter(wd, WD_READING_TRACK);
    } else if (wd->phase >= WD_READING_TRACK) {
        finish(wd, mechanism, 0);
    }
}

static void pass_byte(Wd177x *wd, Mechanism *mechanism) {
    const SurfaceTrack *track = mechanism_track(mechanism);
    const MfmTrack *mfm = track && track->is_mfm ? (const MfmTrack *)track->cells.data : NULL;
    uint8_t byte = mfm ? mfm->bytes[place_of(mechanism)] : 0;
    bool is_mark = mfm && mfm->is_mark[place_of(mechanism)];
    bool follows_syncs = !is_mark && wd->syncs >= MFM_SYNC_COUNT;
    wd->syncs = is_mark ? (uint8_t)MIN(wd->syncs + 1, MFM_SYNC_COUNT) : 0;
    switch (wd->phase) {
    case WD_FINDING_ID:
    case WD_FINDING_DATA: find_field(wd, mechanism, byte, follows_syncs); break;
    case WD_READING_ID: read_id(wd, mechanism, byte); break;
    case WD_READING_DATA: read_data(wd, mechanism, byte); break;
    case WD_PASSING_GAP:
        if (++wd->count >= MFM_ID_GAP) {
            start_writing(wd, mechanism, WD_WRITING_DATA);
        }
        break;
    case WD_WRITING_DATA: write_data(wd, mechanism); break;
    case WD_READING_TRACK: hand_over(wd, byte); break;
    case WD_WRITING_TRACK: write_track(wd, mechanism); break;
    default: break;
    }
    if (track && mechanism->angle == 0) {
        pass_index(wd, mechanism);
    }
}

static bool is_timed(const Wd177x *wd) {
    return wd->phase >= WD_STARTING && wd->phase <= WD_SETTLING;
}

Tick wd177x_next_event(const Wd177x *wd, const Mechanism *mechanism) {
    if (is_timed(wd)) {
        return wd->due;
    }
    return wd177x_is_busy(wd) && mechanism->motor
               ? mechanism->time + BYTE_TIME - mechanism->angle % BYTE_TIME
               : CYCLE_NEVER;
}

void wd177x_serve_event(Wd177x *wd, Mechanism *mechanism) {
    switch (wd->phase) {
    case WD_STARTING: start_command(wd, mechanism); break;
    case WD_STEPPING: step(wd, mechanism); break;
    case WD_SETTLING: start_on_disk(wd, mechanism); break;
    default: pass_byte(wd, mechanism); break;
    }
}

void wd177x_run_to(Wd177x *wd, Mechanism *mechanism, Tick time) {
    for (Tick due; (due = wd177x_next_event(wd, mechanism)) <= time;) {
        mechanism_turn_to(mechanism, due);
        wd177x_serve_event(wd, mechanism);
    }
    mechanism_turn_to(mechanism, time);
}

static bool motor_is_on(const Wd177x *wd, const Mechanism *mechanism) {
    return wd177x_is_busy(wd) || mechanism->time < wd->motor_off_at;
}

static uint8_t status(const Wd177x *wd, const Mechanism *mechanism) {
    bool motor = motor_is_on(wd, mechanism);
    unsigned bits = wd->status | (wd177x_is_busy(wd) ? WD_BUSY : 0U) | (motor ? WD_MOTOR_ON : 0U);
    if (wd->shows_head_status) {
        bits |= (mechanism_is_seated(mechanism) && mechanism->angle < INDEX_TIME ? WD_INDEX : 0U) |
                (is_at_track_0(wd, mechanism) ? WD_TRACK_0 : 0U) |
                (motor && wd->phase != WD_SPINNING_UP ? WD_SPUN_UP : 0U) |
                (mechanism_senses_protection(mechanism) ? WD_PROTECTED : 0U);
    }
    return (uint8_t)bits;
}

uint8_t wd177x_read(Wd177x *wd, const Mechanism *mechanism, unsigned index) {
    switch (index) {
    case WD_COMMAND: return status(wd, mechanism);
    case WD_TRACK: return wd->track;
    case WD_SECTOR: return wd->sector;
    default: wd->status &= (uint8_t)~WD_DATA_REQUEST; return wd->data;
    }
}

static void take_command(Wd177x *wd, Mechanism *mechanism, uint8_t command) {
    bool interrupts = (command & 0xF0) == FORCE_INTERRUPT;
    if (wd177x_is_busy(wd)) {
        if (interrupts) {
            finish(wd, mechanism, 0);
        }
        return;
    }
    wd->command = command;
    wd->status = wd->index_pulses = wd->syncs = 0;
    wd->shows_head_status = command < READ_SECTOR || interrupts;
    if (!interrupts) {
        enter(wd,
              command & SKIPS_SPIN_UP || motor_is_on(wd, mechanism) ? WD_STARTING : WD_SPINNING_UP);
        wd->due = mechanism->time + START_TIME;
    }
}

void wd177x_write(Wd177x *wd, Mechanism *mechanism, unsigned index, uint8_t value) {
    switch (index) {
    case WD_COMMAND: take_command(wd, mechanism, value); break;
    case WD_TRACK: wd->track = value; break;
    case WD_SECTOR: wd->sector = value; break;
    default:
        wd->status &= (uint8_t)~WD_DATA_REQUEST;
        wd->data = value;
        break;
    }
}

void wd177x_state(Wd177x *wd, const Mechanism *mechanism, StateIo *io) {
    state_begin(io, "1770");
    state_u8(io, &wd->command);
    state_u8(io, &wd->status);
    state_u8(io, &wd->track);
    state_u8(io, &wd->sector);
    state_u8(io, &wd->data);
    state_bool(io, &wd->shows_head_status);
    state_bool(io, &wd->steps_inwards);
    state_cycle(io, &wd->motor_off_at);
    wd->phase = state_choice(io, wd->phase, WD_PHASES);
    state_cycle(io, &wd->due);
    state_require(io, !is_timed(wd) || wd->due >= mechanism->time, "time of the disk controller");
    state_u16(io, &wd->count);
    state_u8(io, &wd->index_pulses);
    state_u8(io, &wd->syncs);
    state_u16(io, &wd->crc);
    state_bool(io, &wd->owes_crc_byte);
    state_bytes(io, wd->id, sizeof wd->id);
    state_end(io);
}
