#include "firmware/cpc/amsdos/driver.h"

#include "firmware/cpc/amsdos/controller.h"
#include "firmware/cpc/amsdos/messages.h"
#include "firmware/cpc/events.h"

/* The ticker's event block shows this address. */
enum { MOTOR_EVENT = 0xC9D6 };

enum {
    STEP_ROM_KNOWN = DISC_DRIVER_STEPS,
    STEP_START_MOTORS,
    STEP_TICKER_HELD,
    STEP_SPIN_UP,
    STEP_SEEK,
    STEP_AWAIT_SEEK,
    STEP_RECALIBRATED,
    STEP_ARRIVED,
    STEP_FIRST_TRY,
    STEP_ON_TRACK,
    STEP_TRANSFER,
    STEP_NUDGED,
    STEP_ANSWERED,
    STEP_FINISHED,
    STEP_ID_READ,
    STEP_SENSE_DRIVE,
};

/* An error is this bit with those of the controller's second status byte, or with FDC_NOT_READY. */
enum { CONTROLLER_ERROR = 0x40, STATUS_ERRORS = 0x37, WRITE_PROTECTED = 0x02 };
enum { LAST_TRACK = 39, DEFAULT_TRIES = 16, SECTOR_IN_RESULT = 5, TIMINGS_KEPT = 7 };
enum { SYSTEM_SECTORS = 0x40, DATA_SECTORS = 0x80 };
enum { MILLISECOND = 1030, RECHECK_TIME = 500, SETUP_TIME = 1300, COMMAND_TIME = 200 };

/* The drive's own times, which turbo does not shorten. */
static void delay(CpcOs *os, uint32_t microseconds) {
    guest_spend(os->guest, microseconds * OS_CYCLES_PER_MICROSECOND);
}

static uint16_t parameter(CpcOs *os, unsigned offset) {
    return (uint16_t)(disc_parameters(os, os->cpu->e) + offset);
}

/* Settings. */

static void write_format(CpcOs *os, unsigned drive, uint8_t sector) {
    static const uint8_t formats[][XDPB_TRACK] = {
        {32, 0, 3, 7, 0, 155, 0, 63, 0, 0xC0, 0, 16, 0, 1, 0, 0x01, 8, 0x2A, 0x50, 0xE5, 2, 4},
        {36, 0, 3, 7, 0, 170, 0, 63, 0, 0xC0, 0, 16, 0, 2, 0, 0x41, 9, 0x2A, 0x52, 0xE5, 2, 4},
        {36, 0, 3, 7, 0, 179, 0, 63, 0, 0xC0, 0, 16, 0, 0, 0, 0xC1, 9, 0x2A, 0x52, 0xE5, 2, 4},
    };
    unsigned format = !(sector & SYSTEM_SECTORS) ? 0 : sector & DATA_SECTORS ? 2 : 1;
    os_write_bytes(os, disc_parameters(os, drive), formats[format], XDPB_TRACK);
}

static void select_format(CpcOs *os) {
    write_format(os, os->cpu->e, os->cpu->a);
    disc_answer(os, 0, Z80_ZERO | Z80_CARRY);
    os_spend(os, COMMAND_TIME);
}

/* The chip counts its step time down from 32 milliseconds, in twos. */
static void specify(CpcOs *os, uint8_t head_unload, uint8_t head_load) {
    unsigned rate = 16 - (os_read(os, DISC_STEP_TIME) + 1U) / 2;
    controller_send(os, (uint8_t[]){FDC_SPECIFY, (uint8_t)(rate << 4 | head_unload), head_load}, 3);
    os_spend(os, SETUP_TIME);
}

static void setup_disc(CpcOs *os) {
    unsigned block = os->cpu->hl;
    for (unsigned i = 0; i < TIMINGS_KEPT; i++) {
        os_write(os, DISC_MOTOR_ON_TICKS + i, os_read(os, block + i));
    }
    specify(os, os_read(os, block + TIMINGS_KEPT), os_read(os, block + TIMINGS_KEPT + 1));
}

static void exchange_with_a(CpcOs *os, unsigned address) {
    uint8_t before = os_read(os, address);
    os_write(os, address, os->cpu->a);
    os->cpu->a = before;
}

static void set_message(CpcOs *os) {
    exchange_with_a(os, DISC_QUIET);
}

static void set_retry_count(CpcOs *os) {
    exchange_with_a(os, DISC_TRIES);
}

static void start_drive(CpcOs *os, unsigned drive) {
    unsigned header = disc_header(os, drive);
    unsigned parameters = disc_parameters(os, drive);
    write_format(os, drive, SYSTEM_SECTORS);
    os_fill(os, parameters + XDPB_TRACK, 0, XDPB_CHECKSUMS - XDPB_TRACK);
    os_write16(os, header, 0);
    os_write16(os, header + DPH_DIRECTORY_RECORD, work(os, WORK_DIRECTORY_RECORD));
    os_write16(os, header + DPH_PARAMETERS, parameters);
    os_write16(os, header + DPH_CHECKSUMS, parameters + XDPB_CHECKSUMS);
    os_write16(os, header + DPH_ALLOCATION, parameters + XDPB_ALLOCATION);
}

static void start(CpcOs *os) {
    static const uint8_t timings[TIMINGS_KEPT] = {50, 0, 250, 0, 175, 15, 12};
    enum { HEAD_UNLOAD = 1, HEAD_LOAD_WITHOUT_DMA = 3 };
    os_fill(os, DISC_DRIVE_HEADERS, 0, DISC_WORKSPACE_ADDRESS - DISC_DRIVE_HEADERS);
    os_write16(os, DISC_DRIVE_HEADERS, work(os, WORK_HEADERS));
    os_write16(os, DISC_DRIVE_PARAMETERS, work(os, WORK_PARAMETERS));
    os_write_bytes(os, DISC_MOTOR_ON_TICKS, timings, sizeof timings);
    os_write(os, DISC_TRIES, DEFAULT_TRIES);
    for (unsigned drive = 0; drive < DISC_DRIVES; drive++) {
        start_drive(os, drive);
    }
    controller_switch_motors(os, false);
    specify(os, HEAD_UNLOAD, HEAD_LOAD_WITHOUT_DMA);
    os_call(os, KL_CURR_SELECTION, STEP_ROM_KNOWN);
}

static void rom_known(CpcOs *os) {
    os->cpu->b = OS_EVENT_ASYNCHRONOUS;
    os->cpu->c = os->cpu->a;
    os->cpu->de = MOTOR_EVENT;
    os->cpu->hl = DISC_TICKER_EVENT;
    os_jump(os, os_vector(os->model, KL_INIT_EVENT));
}

/* The motors. One ticker times both their run-up and how long they run on. */

static void add_ticker(CpcOs *os, unsigned ticks_address, uint16_t resume) {
    os->cpu->hl = DISC_TICKER;
    os->cpu->de = os_read16(os, ticks_address);
    os->cpu->bc = 0;
    disc_call_entry(os, KL_ADD_TICKER, resume);
}

static void delete_ticker(CpcOs *os) {
    os->cpu->hl = DISC_TICKER;
    os_jump(os, os_vector(os->model, KL_DEL_TICKER));
}

static void stop_motors(CpcOs *os) {
    os_write(os, DISC_MOTOR_RUNS, 0);
    controller_switch_motors(os, false);
    delete_ticker(os);
}

static void motor_event(CpcOs *os) {
    if (os_read(os, DISC_MOTOR_RUNS)) {
        stop_motors(os);
    } else {
        os_write(os, DISC_MOTOR_RUNS, DISC_TRUE);
        delete_ticker(os);
    }
}

static void start_motors(CpcOs *os) {
    os_push(os, os->cpu->bc);
    os_push(os, os->cpu->de);
    os_push(os, STEP_TICKER_HELD);
    delete_ticker(os);
}

static void spin_up(CpcOs *os) {
    if (!os_read(os, DISC_MOTOR_RUNS)) {
        os_wait(os, RECHECK_TIME);
        return;
    }
    os->cpu->de = os_pop(os);
    os->cpu->bc = os_pop(os);
}

static void ticker_held(CpcOs *os) {
    if (os_read(os, DISC_MOTOR_RUNS)) {
        spin_up(os);
        return;
    }
    controller_switch_motors(os, true);
    add_ticker(os, DISC_MOTOR_ON_TICKS, STEP_SPIN_UP);
}

/* Seeking. */

static void answer_status(CpcOs *os, bool succeeded) {
    if (succeeded) {
        disc_answer(os, 0, Z80_ZERO | Z80_PARITY | Z80_CARRY);
    } else if (os_read(os, DISC_RESULT) & FDC_NOT_READY) {
        disc_answer(os, CONTROLLER_ERROR | FDC_NOT_READY, 0);
    } else {
        disc_answer(os, CONTROLLER_ERROR | (os_read(os, DISC_RESULT + 1) & STATUS_ERRORS), 0);
    }
}

static void await_steps(CpcOs *os, unsigned count, uint16_t resume) {
    delay(os, (count * os_read(os, DISC_STEP_TIME) + os_read(os, DISC_SETTLE_TIME)) * MILLISECOND);
    os_call(os, STEP_AWAIT_SEEK, resume);
}

static void await_seek(CpcOs *os) {
    uint8_t status = controller_sense_interrupt(os);
    if (!(status & FDC_SEEK_END) && controller_is_seeking(os)) {
        os_wait(os, RECHECK_TIME);
    } else {
        answer_status(os, !(status & FDC_ABNORMAL));
    }
}

static void seek(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint8_t track = os_read(os, parameter(os, XDPB_TRACK));
    if (!os_read(os, parameter(os, XDPB_TRACK_KNOWN))) {
        controller_send(os, (uint8_t[]){FDC_RECALIBRATE, cpu->e}, 2);
        await_steps(os, LAST_TRACK + 1, STEP_RECALIBRATED);
    } else if (track != cpu->d) {
        controller_send(os, (uint8_t[]){FDC_SEEK, cpu->e, cpu->d}, 3);
        await_steps(os, (unsigned)(MAX(track, cpu->d) - MIN(track, cpu->d)), STEP_ARRIVED);
    } else {
        answer_status(os, true);
    }
}

static void recalibrated(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        os_write(os, parameter(os, XDPB_TRACK), 0);
        os_write(os, parameter(os, XDPB_TRACK_KNOWN), DISC_TRUE);
        os_jump(os, STEP_SEEK);
    }
}

static void arrived(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        os_write(os, parameter(os, XDPB_TRACK), os->cpu->d);
    }
}

/* A command with its retries. Meanwhile the caller's BC and DE are on the stack, and B counts the
 * failures. */

static void begin(CpcOs *os, uint8_t command) {
    os_write(os, DISC_SECTOR, os->cpu->c);
    os_write(os, DISC_COMMAND, command);
    os_write16(os, DISC_TRANSFER_ADDRESS, os->cpu->hl);
    os_push(os, os->cpu->bc);
    os_push(os, os->cpu->de);
    os_spend(os, COMMAND_TIME);
    os_call(os, STEP_START_MOTORS, STEP_FIRST_TRY);
}

static void finish(CpcOs *os) {
    os_push(os, os->cpu->af);
    add_ticker(os, DISC_MOTOR_OFF_TICKS, STEP_FINISHED);
}

static void finished(CpcOs *os) {
    Z80 *cpu = os->cpu;
    cpu->af = os_pop(os);
    cpu->de = os_pop(os);
    cpu->bc = os_pop(os);
    cpu->hl = os_flag(os, Z80_CARRY) ? os_read16(os, DISC_TRANSFER_ADDRESS) : DISC_RESULT_COUNT;
}

static void try_command(CpcOs *os) {
    os_call(os, STEP_SEEK, STEP_ON_TRACK);
}

static void first_try(CpcOs *os) {
    os->cpu->b = 0;
    try_command(os);
}

static bool is_writing(CpcOs *os) {
    return os_read(os, DISC_COMMAND) == FDC_WRITE || os_read(os, DISC_COMMAND) == FDC_FORMAT;
}

static DiscMessage message_for(CpcOs *os, uint8_t error) {
    return error & FDC_NOT_READY                   ? MESSAGE_DISC_MISSING
           : os_read(os, DISC_COMMAND) == FDC_SEEK ? MESSAGE_SEEK_FAIL
           : error & WRITE_PROTECTED               ? MESSAGE_WRITE_PROTECTED
           : is_writing(os)                        ? MESSAGE_WRITE_FAIL
                                                   : MESSAGE_READ_FAIL;
}

static void give_up(CpcOs *os) {
    if (os_read(os, DISC_QUIET)) {
        finish(os);
        return;
    }
    os->cpu->c = os->cpu->a;
    disc_ask(os, message_for(os, os->cpu->a), os->cpu->e, STEP_ANSWERED);
}

static void answered(CpcOs *os) {
    if (os->cpu->a == ANSWER_RETRY) {
        first_try(os);
        return;
    }
    if (os->cpu->a == ANSWER_IGNORE) {
        answer_status(os, true);
    } else {
        disc_answer(os, os->cpu->c, 0);
    }
    finish(os);
}

/* Between tries the head comes to the track from either side, and from either end of the disc. */
static void nudge_head(CpcOs *os) {
    Z80 *cpu = os->cpu;
    os_push(os, cpu->de);
    switch (cpu->b % 8) {
    case 0: os_write(os, parameter(os, XDPB_TRACK_KNOWN), 0); break;
    case 2:
    case 6: cpu->d = (uint8_t)(cpu->d + (cpu->d < LAST_TRACK)); break;
    case 3:
    case 7: cpu->d = (uint8_t)(cpu->d - (cpu->d > 0)); break;
    case 4: cpu->d = LAST_TRACK; break;
    default: controller_clear_interrupts(os); break;
    }
    os_call(os, STEP_SEEK, STEP_NUDGED);
}

static void nudged(CpcOs *os) {
    os->cpu->de = os_pop(os);
    try_command(os);
}

static void end_try(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (os_flag(os, Z80_CARRY)) {
        finish(os);
    } else if (cpu->a & (FDC_NOT_READY | WRITE_PROTECTED) || ++cpu->b == os_read(os, DISC_TRIES)) {
        give_up(os);
    } else {
        nudge_head(os);
    }
}

static void send_command(CpcOs *os, uint8_t command) {
    enum { NO_DATA_LENGTH = 0xFF };
    uint8_t sector = os_read(os, DISC_SECTOR);
    uint8_t size_code = os_read(os, parameter(os, XDPB_SIZE_CODE));
    controller_send(os, (uint8_t[]){command, os->cpu->e}, 2);
    if (command == FDC_FORMAT) {
        const uint8_t shape[] = {size_code, os_read(os, parameter(os, XDPB_SECTORS)),
                                 os_read(os, parameter(os, XDPB_FORMAT_GAP)),
                                 os_read(os, parameter(os, XDPB_FILLER))};
        controller_send(os, shape, sizeof shape);
    } else if (command != FDC_READ_ID) {
        uint8_t gap = os_read(os, parameter(os, XDPB_GAP));
        const uint8_t place[] = {os->cpu->d, 0, sector, size_code, sector, gap, NO_DATA_LENGTH};
        controller_send(os, place, sizeof place);
    }
}

static void on_track(CpcOs *os) {
    if (!os_flag(os, Z80_CARRY) || os_read(os, DISC_COMMAND) == FDC_SEEK) {
        end_try(os);
        return;
    }
    os_allow_interrupts(os, os_read(os, DISC_COMMAND) == FDC_READ_ID);
    send_command(os, os_read(os, DISC_COMMAND));
    os->cpu->hl = os_read16(os, DISC_TRANSFER_ADDRESS);
    os_jump(os, STEP_TRANSFER);
}

/* With no terminal count, even a good transfer ends abnormally, at the "end of the cylinder". */
static void transfer(CpcOs *os) {
    enum { END_OF_CYLINDER = 0x80 };
    if (controller_transfer(os)) {
        os_wait(os, 0);
        return;
    }
    uint8_t status = controller_take_result(os);
    os_allow_interrupts(os, true);
    if (is_writing(os)) {
        delay(os, os_read(os, DISC_WRITE_OFF_TIME) * 10U);
    }
    answer_status(
        os, !(status & FDC_ABNORMAL) ||
                (!(status & FDC_NOT_READY) && os_read(os, DISC_RESULT + 1) == END_OF_CYLINDER));
    end_try(os);
}

static void read_sector(CpcOs *os) {
    begin(os, FDC_READ);
}

static void write_sector(CpcOs *os) {
    begin(os, FDC_WRITE);
}

static void format_track(CpcOs *os) {
    begin(os, FDC_FORMAT);
}

static void move_track(CpcOs *os) {
    begin(os, FDC_SEEK);
}

static void detect_format(CpcOs *os) {
    os->cpu->d = os_read(os, parameter(os, XDPB_TRACK));
    os_push(os, STEP_ID_READ);
    begin(os, FDC_READ_ID);
}

static void id_read(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        os->cpu->a = os_read(os, DISC_RESULT + SECTOR_IN_RESULT);
        select_format(os);
    }
}

static void get_drive_status(CpcOs *os) {
    os_push(os, os->cpu->bc);
    os_push(os, os->cpu->de);
    os_write16(os, DISC_TRANSFER_ADDRESS, os->cpu->hl);
    os->cpu->e = os->cpu->a;
    os_call(os, STEP_START_MOTORS, STEP_SENSE_DRIVE);
}

/* The original judges the drive's status like any result, so write protection counts as failure. */
static void sense_drive(CpcOs *os) {
    controller_clear_interrupts(os);
    controller_send(os, (uint8_t[]){FDC_SENSE_DRIVE, os->cpu->e}, 2);
    uint8_t status = controller_take_result(os);
    answer_status(os, !(status & FDC_ABNORMAL));
    if (os_flag(os, Z80_CARRY)) {
        os->cpu->a = status;
    }
    finish(os);
}

void disc_install_driver(CpcOs *os) {
    static const OsRow rows[] = {
        {BIOS_SET_MESSAGE, set_message},
        {BIOS_SETUP_DISC, setup_disc},
        {BIOS_SELECT_FORMAT, select_format},
        {BIOS_READ_SECTOR, read_sector},
        {BIOS_WRITE_SECTOR, write_sector},
        {BIOS_FORMAT_TRACK, format_track},
        {BIOS_MOVE_TRACK, move_track},
        {BIOS_GET_DRIVE_STATUS, get_drive_status},
        {BIOS_SET_RETRY_COUNT, set_retry_count},
        {DRIVER_START, start},
        {DRIVER_DETECT_FORMAT, detect_format},
        {DRIVER_STOP_MOTORS, stop_motors},
        {STEP_START_MOTORS, start_motors},
        {MOTOR_EVENT, motor_event},
        {STEP_ROM_KNOWN, rom_known},
        {STEP_TICKER_HELD, ticker_held},
        {STEP_SPIN_UP, spin_up},
        {STEP_SEEK, seek},
        {STEP_AWAIT_SEEK, await_seek},
        {STEP_RECALIBRATED, recalibrated},
        {STEP_ARRIVED, arrived},
        {STEP_FIRST_TRY, first_try},
        {STEP_ON_TRACK, on_track},
        {STEP_TRANSFER, transfer},
        {STEP_NUDGED, nudged},
        {STEP_ANSWERED, answered},
        {STEP_FINISHED, finished},
        {STEP_ID_READ, id_read},
        {STEP_SENSE_DRIVE, sense_drive},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
