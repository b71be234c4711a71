#include "firmware/cpc/amsdos/driver.h"

#include "firmware/cpc/amsdos/controller.h"
#include "firmware/cpc/amsdos/messages.h"

/* The driver's parts lie where the original has them, since loaders build commands of their own
 * from them. */
enum {
    /* Starts the motors, and keeps all registers. It leaves a frame on the stack, so the caller's
     * own return goes on to end the job, with the carry for its success. */
    BEGIN_JOB = 0xC976,
    /* Seeks track D on drive E and calls HL, until that sets the carry or clears the zero flag. */
    TRY = 0xC6FF,
    TRY_SEEK = 0xC766,
    CLEAR_INTERRUPTS = 0xC947,
    SEND_ZERO = 0xC959,
    SEND_BYTE = 0xC95C,
    /* Serves the command's bytes at HL. */
    TRANSFER = 0xC6E5,
    /* The carry is set if the command has ended normally. */
    TAKE_RESULT = 0xC91C,
    /* The same, and after a failure the zero flag is set if another try may help. */
    JUDGE_RESULT = 0xC907,
    WAIT_MILLISECONDS = 0xC7E0,
};

enum {
    STEP_TICKER_HELD = DISC_DRIVER_STEPS,
    STEP_SPIN_UP,
    STEP_END_JOB,
    STEP_JOB_ENDED,
    STEP_SEEK,
    STEP_AWAIT_SEEK,
    STEP_RECALIBRATED,
    STEP_ARRIVED,
    STEP_ON_TRACK,
    STEP_TRIED,
    STEP_NUDGED,
    STEP_ANSWERED,
    STEP_SUCCEED,
    STEP_TRY_COMMAND,
    STEP_COMMAND,
    STEP_TRANSFERRED,
    STEP_ID_READ,
    STEP_SENSE_DRIVE,
    STEP_DRIVE_SENSED,
};

/* An error is this bit with those of the controller's second status byte, or with FDC_NOT_READY. */
enum { CONTROLLER_ERROR = 0x40, STATUS_ERRORS = 0x37, WRITE_PROTECTED = 0x02 };
enum { LAST_TRACK = 39, SECTOR_IN_RESULT = 5 };
enum { MILLISECOND = 1030, RECHECK_TIME = 500, RESULT_POLL_TIME = 40, JOB_TIME = 200 };

/* The drive's own times, which turbo does not shorten. */
static void delay(CpcOs *os, uint32_t microseconds) {
    guest_spend(os->guest, microseconds * OS_CYCLES_PER_MICROSECOND);
}

static uint16_t parameter(CpcOs *os, unsigned offset) {
    return (uint16_t)(disc_parameters(os, os->cpu->e) + offset);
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

static void begin_job(CpcOs *os) {
    uint16_t resume = os_pop(os);
    os_write16(os, DISC_TRANSFER_ADDRESS, os->cpu->hl);
    disc_push_pairs(os);
    os_push(os, STEP_END_JOB);
    os_push(os, resume);
    os_push_registers(os);
    os_push(os, STEP_TICKER_HELD);
    os_spend(os, JOB_TIME);
    delete_ticker(os);
}

static void spin_up(CpcOs *os) {
    if (os_read(os, DISC_MOTOR_RUNS)) {
        os_pop_registers(os);
    } else {
        os_wait(os, RECHECK_TIME);
    }
}

static void ticker_held(CpcOs *os) {
    if (os_read(os, DISC_MOTOR_RUNS)) {
        spin_up(os);
        return;
    }
    controller_switch_motors(os, true);
    add_ticker(os, DISC_MOTOR_ON_TICKS, STEP_SPIN_UP);
}

static void end_job(CpcOs *os) {
    os_push(os, os->cpu->af);
    add_ticker(os, DISC_MOTOR_OFF_TICKS, STEP_JOB_ENDED);
}

/* By the last result. */
static uint8_t last_error(CpcOs *os) {
    return CONTROLLER_ERROR | (os_read(os, DISC_RESULT) & FDC_NOT_READY
                                   ? FDC_NOT_READY
                                   : os_read(os, DISC_RESULT + 1) & STATUS_ERRORS);
}

static void job_ended(CpcOs *os) {
    os->cpu->af = os_pop(os);
    disc_pop_pairs(os);
    if (os_flag(os, Z80_CARRY)) {
        os->cpu->a = 0;
    } else {
        disc_answer(os, last_error(os), 0);
        os->cpu->hl = DISC_RESULT_COUNT;
    }
}

/* The controller. */

static void send_byte(CpcOs *os) {
    controller_send(os, &os->cpu->a, 1);
}

static void send_zero(CpcOs *os) {
    os->cpu->a = 0;
    send_byte(os);
}

static void transfer(CpcOs *os) {
    if (controller_transfer(os)) {
        os_wait(os, 0);
    }
}

static void succeed(CpcOs *os) {
    disc_answer(os, 0, Z80_ZERO | Z80_PARITY | Z80_CARRY);
}

static void judge(CpcOs *os, uint8_t status) {
    unsigned hopeless =
        last_error(os) & (FDC_NOT_READY | (status & FDC_SEEK_END ? 0 : WRITE_PROTECTED));
    if (status & FDC_ABNORMAL) {
        disc_answer(os, hopeless, hopeless ? 0 : Z80_ZERO);
    } else {
        succeed(os);
    }
}

/* Has the routine run again if there is none yet. */
static bool has_result(CpcOs *os) {
    if (!controller_is_ready(os)) {
        os_wait(os, RESULT_POLL_TIME);
    }
    return !os->moved_on;
}

static void judge_result(CpcOs *os) {
    if (has_result(os)) {
        judge(os, controller_take_result(os));
    }
}

static void take_result(CpcOs *os) {
    if (has_result(os)) {
        unsigned fault = controller_take_result(os) & FDC_ABNORMAL;
        disc_answer(os, fault, fault ? 0 : Z80_ZERO | Z80_CARRY);
    }
}

static void wait_milliseconds(CpcOs *os) {
    delay(os, ((uint8_t)(os->cpu->a - 1) + 1U) * MILLISECOND);
    disc_answer(os, 0, Z80_ZERO);
}

/* Seeking. */

static void await_steps(CpcOs *os, unsigned count, uint16_t resume) {
    delay(os, (count * os_read(os, DISC_STEP_TIME) + os_read(os, DISC_SETTLE_TIME)) * MILLISECOND);
    os_call(os, STEP_AWAIT_SEEK, resume);
}

static void await_seek(CpcOs *os) {
    uint8_t status = controller_sense_interrupt(os);
    if (!(status & FDC_SEEK_END) && controller_is_seeking(os)) {
        os_wait(os, RECHECK_TIME);
    } else {
        judge(os, status);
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
        succeed(os);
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

/* Trying. The stack holds the caller's BC, and on top of that the routine to try. B counts the
 * failures. */

static void next_try(CpcOs *os) {
    os_call(os, STEP_SEEK, STEP_ON_TRACK);
}

static void try_routine(CpcOs *os) {
    os_push(os, os->cpu->bc);
    os_push(os, os->cpu->hl);
    os->cpu->b = 0;
    next_try(os);
}

static void try_seek(CpcOs *os) {
    os->cpu->hl = STEP_SUCCEED;
    try_routine(os);
}

static void stop_trying(CpcOs *os) {
    os_pop(os);
    os->cpu->bc = os_pop(os);
}

static bool is_writing(CpcOs *os) {
    return os_read(os, DISC_COMMAND) == FDC_WRITE || os_read(os, DISC_COMMAND) == FDC_FORMAT;
}

static DiscMessage failure_message(CpcOs *os) {
    return last_error(os) & FDC_NOT_READY            ? MESSAGE_DISC_MISSING
           : os_read(os, DISC_RESULT) & FDC_SEEK_END ? MESSAGE_SEEK_FAIL
           : last_error(os) & WRITE_PROTECTED        ? MESSAGE_WRITE_PROTECTED
           : is_writing(os)                          ? MESSAGE_WRITE_FAIL
                                                     : MESSAGE_READ_FAIL;
}

static void answered(CpcOs *os) {
    if (os->cpu->a == ANSWER_RETRY) {
        os->cpu->b = 0;
        next_try(os);
    } else {
        os_set_carry(os, os->cpu->a == ANSWER_IGNORE);
        stop_trying(os);
    }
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
    next_try(os);
}

static void end_try(CpcOs *os) {
    bool failed = !os_flag(os, Z80_CARRY);
    if (failed && os_flag(os, Z80_ZERO) && ++os->cpu->b != os_read(os, DISC_TRIES)) {
        nudge_head(os);
    } else if (failed && !os_read(os, DISC_QUIET)) {
        disc_ask(os, failure_message(os), os->cpu->e, STEP_ANSWERED);
    } else {
        stop_trying(os);
    }
}

static void on_track(CpcOs *os) {
    uint16_t routine = os_read16(os, os->cpu->sp);
    if (os_flag(os, Z80_CARRY)) {
        disc_push_pairs(os);
        os_call(os, routine, STEP_TRIED);
    } else {
        end_try(os);
    }
}

static void tried(CpcOs *os) {
    disc_pop_pairs(os);
    end_try(os);
}

/* The commands. */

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

static void command(CpcOs *os) {
    os_allow_interrupts(os, os_read(os, DISC_COMMAND) == FDC_READ_ID);
    send_command(os, os_read(os, DISC_COMMAND));
    os->cpu->hl = os_read16(os, DISC_TRANSFER_ADDRESS);
    os_call(os, TRANSFER, STEP_TRANSFERRED);
}

/* With no terminal count, even a good transfer ends abnormally, at the "end of the cylinder". */
static void transferred(CpcOs *os) {
    enum { END_OF_CYLINDER = 0x80 };
    judge(os, controller_take_result(os));
    os_allow_interrupts(os, true);
    if (is_writing(os)) {
        delay(os, os_read(os, DISC_WRITE_OFF_TIME) * 10U);
    }
    if (os_flag(os, Z80_ZERO) && os_read(os, DISC_RESULT + 1) & END_OF_CYLINDER) {
        succeed(os);
    }
}

static void try_command(CpcOs *os) {
    os->cpu->hl = STEP_COMMAND;
    try_routine(os);
}

static void begin(CpcOs *os, uint8_t code) {
    os_write(os, DISC_SECTOR, os->cpu->c);
    os_write(os, DISC_COMMAND, code);
    os_call(os, BEGIN_JOB, STEP_TRY_COMMAND);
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
    os_call(os, BEGIN_JOB, TRY_SEEK);
}

static void detect_format(CpcOs *os) {
    os->cpu->d = os_read(os, parameter(os, XDPB_TRACK));
    os_push(os, STEP_ID_READ);
    begin(os, FDC_READ_ID);
}

static void id_read(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        os->cpu->a = os_read(os, DISC_RESULT + SECTOR_IN_RESULT);
        os_jump(os, BIOS_SELECT_FORMAT);
    }
}

static void get_drive_status(CpcOs *os) {
    os_push(os, STEP_DRIVE_SENSED);
    os_call(os, BEGIN_JOB, STEP_SENSE_DRIVE);
}

/* The original judges the drive's status like any result, so write protection counts as failure. */
static void sense_drive(CpcOs *os) {
    controller_clear_interrupts(os);
    controller_send(os, (uint8_t[]){FDC_SENSE_DRIVE, os->cpu->a}, 2);
    os_jump(os, TAKE_RESULT);
}

static void drive_sensed(CpcOs *os) {
    if (os_flag(os, Z80_CARRY)) {
        os->cpu->a = os_read(os, DISC_RESULT);
    }
}

void disc_install_driver(CpcOs *os) {
    static const OsRow rows[] = {
        {BIOS_READ_SECTOR, read_sector},
        {BIOS_WRITE_SECTOR, write_sector},
        {BIOS_FORMAT_TRACK, format_track},
        {BIOS_MOVE_TRACK, move_track},
        {BIOS_GET_DRIVE_STATUS, get_drive_status},
        {DRIVER_DETECT_FORMAT, detect_format},
        {DRIVER_STOP_MOTORS, stop_motors},
        {DRIVER_MOTOR_EVENT, motor_event},
        {TRY, try_routine},
        {CLEAR_INTERRUPTS, controller_clear_interrupts},
        {BEGIN_JOB, begin_job},
        {TRY_SEEK, try_seek},
        {SEND_ZERO, send_zero},
        {SEND_BYTE, send_byte},
        {TRANSFER, transfer},
        {TAKE_RESULT, take_result},
        {JUDGE_RESULT, judge_result},
        {WAIT_MILLISECONDS, wait_milliseconds},
        {STEP_TICKER_HELD, ticker_held},
        {STEP_SPIN_UP, spin_up},
        {STEP_END_JOB, end_job},
        {STEP_JOB_ENDED, job_ended},
        {STEP_SEEK, seek},
        {STEP_AWAIT_SEEK, await_seek},
        {STEP_RECALIBRATED, recalibrated},
        {STEP_ARRIVED, arrived},
        {STEP_ON_TRACK, on_track},
        {STEP_TRIED, tried},
        {STEP_NUDGED, nudged},
        {STEP_ANSWERED, answered},
        {STEP_SUCCEED, succeed},
        {STEP_TRY_COMMAND, try_command},
        {STEP_COMMAND, command},
        {STEP_TRANSFERRED, transferred},
        {STEP_ID_READ, id_read},
        {STEP_SENSE_DRIVE, sense_drive},
        {STEP_DRIVE_SENSED, drive_sensed},
    };
    disc_install(os, rows, COUNT_OF(rows));
}
