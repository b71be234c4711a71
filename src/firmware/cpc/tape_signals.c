/* The tape's motor, and its records as signals. A routine handles one bit at the most. */
#include "firmware/cpc/machine_pack.h"
#include "firmware/cpc/tape.h"
#include "media/cpc_records.h"

enum {
    STEP_DELAY_KEY_TESTED = TAPE_DELAY + 1,
    STEP_MOTOR_RUNS,
    STEP_SOUND_STOPPED,
    STEP_START,
    STEP_FIND_LEADER,
    STEP_READ_BIT,
    STEP_WRITE_SPAN,
    STEP_ENDED,
};

/* Port B, port C, and the 8255's commands. */
enum { TAPE_LEVEL = 0x80, MOTOR = 0x10, READ_SOUND_CHIP = 0x40, SELECT_SOUND_REGISTER = 0xC0 };
enum { PORT_A_OUT = 0x82, PORT_A_IN = 0x92, WRITE_LOW = 0x0A, WRITE_HIGH = 0x0B };
enum { KEYBOARD_REGISTER = 14, ESC_KEY = 66 };

/* TAPE_SIGNAL_FLAGS, with the level that was read last at TAPE_LEVEL. */
enum { DATA_IS_DONE = 0x01, LAST_BIT = 0x02 };

enum { SEGMENT_SIZE = 256, STORED_SEGMENT = SEGMENT_SIZE + 2, CRC_OF_SOUND_SEGMENT = 0x1D0F };
enum { LEADER_BYTES = 256, SHORTEST_LEADER_SPANS = 256, AT_SYNC = 0xFFFF };

/* Microseconds. */
enum {
    LONGEST_SPAN = 2040,
    SHORTEST_SPAN = 104,
    SPAN_OVERHEAD = 28,
    FINEST_POLL = 12,
    SILENCE_POLL = 24
};
enum { SPEED_UNIT = 4, DELAY_UNIT = 11820, RUN_UP_UNITS = 200, GAP_BEFORE_LEADER = 12000 };

/* TAPE_LEADER_SPAN holds so many times the running mean. */
enum { MEAN_WEIGHT = 16 };

/* What is done with a record. The last three are the stages of writing. */
typedef enum Work {
    STORING,
    COMPARING,
    SKIPPING,
    WRITING_LEADER,
    WRITING_DATA,
    WRITING_TRAILER
} Work;

/* The motor. */

static void delay(CpcOs *os) {
    os_push(os, os->cpu->bc);
    os_push(os, os->cpu->hl);
    os->cpu->a = ESC_KEY;
    os_call_entry(os, KM_TEST_KEY, STEP_DELAY_KEY_TESTED);
}

static void delay_key_tested(CpcOs *os) {
    os->cpu->hl = os_pop(os);
    os->cpu->bc = os_pop(os);
    if (!os_flag(os, Z80_ZERO)) {
        tape_fail(os, TAPE_ESCAPE);
    } else if (os->cpu->de-- == 0) {
        os_set_carry(os, true);
    } else {
        os_wait(os, DELAY_UNIT);
        os_jump(os, os_step(TAPE_DELAY));
    }
}

/* Leaves the former state in A. */
static void set_motor(CpcOs *os, bool on) {
    uint8_t before = os_in(os, PORT_PPI_C);
    os_out(os, PORT_PPI_C, on ? before | MOTOR : before & ~(unsigned)MOTOR);
    os->cpu->a = before;
    os_set_carry(os, true);
    if (on && !(before & MOTOR)) {
        os_push(os, os->cpu->de);
        os_push(os, before);
        os->cpu->de = RUN_UP_UNITS;
        os_call(os, os_step(TAPE_DELAY), os_step(STEP_MOTOR_RUNS));
    }
}

static void motor_runs(CpcOs *os) {
    os->cpu->a = (uint8_t)os_pop(os);
    os->cpu->de = os_pop(os);
}

static void start_motor(CpcOs *os) {
    set_motor(os, true);
}

static void stop_motor(CpcOs *os) {
    set_motor(os, false);
}

static void restore_motor(CpcOs *os) {
    set_motor(os, os->cpu->a & MOTOR);
}

/* A record. Interrupts are off, and the stack holds the motor's former state.
 *
 * A is the work. IX is the next address, and DE counts the bytes from there. HL is the place in the
 * leader, segment or trailer. B is the byte under the head, and C counts its bits or spans. */

static bool signal_flag(CpcOs *os, unsigned flag) {
    return (os_read(os, tape_cell(os, TAPE_SIGNAL_FLAGS)) & flag) != 0;
}

static void set_signal_flag(CpcOs *os, unsigned flag, bool set) {
    unsigned flags = os_read(os, tape_cell(os, TAPE_SIGNAL_FLAGS));
    os_write(os, tape_cell(os, TAPE_SIGNAL_FLAGS), set ? flags | flag : flags & ~flag);
}

static void begin(CpcOs *os, Work work) {
    os_write(os, tape_cell(os, TAPE_SYNC), os->cpu->a);
    os_push(os, work);
    os_push(os, os->cpu->de);
    os_push(os, os->cpu->hl);
    os_call_entry(os, SOUND_RESET, STEP_SOUND_STOPPED);
}

static void sound_stopped(CpcOs *os) {
    os_call_entry(os, CAS_START_MOTOR, STEP_START);
}

/* The result is in A and F. */
static void end(CpcOs *os) {
    Z80 *cpu = os->cpu;
    os_out(os, PORT_PPI_CONTROL, PORT_A_OUT);
    os_out(os, PORT_PPI_C, MOTOR);
    os_allow_interrupts(os, true);
    cpu->bc = PORT_PPI_C | MOTOR;
    cpu->de = cpu->af;
    cpu->hl = os_read16(os, tape_cell(os, TAPE_CRC));
    cpu->a = (uint8_t)os_pop(os);
    os_call_entry(os, CAS_RESTORE_MOTOR, STEP_ENDED);
}

static void ended(CpcOs *os) {
    os->cpu->af = os->cpu->de;
}

static void succeed(CpcOs *os) {
    os->cpu->a = 0;
    os->cpu->f = Z80_ZERO | Z80_PARITY | Z80_CARRY;
    end(os);
}

static void fail(CpcOs *os, uint8_t error) {
    tape_fail(os, error);
    end(os);
}

/* From now on port A shows the keyboard's line with ESC. */
static void watch_escape_key(CpcOs *os) {
    os_out(os, PORT_PPI_A, KEYBOARD_REGISTER);
    os_out(os, PORT_PPI_C, SELECT_SOUND_REGISTER | MOTOR);
    os_out(os, PORT_PPI_C, MOTOR);
    os_out(os, PORT_PPI_CONTROL, PORT_A_IN);
    os_out(os, PORT_PPI_C, READ_SOUND_CHIP | MOTOR | ESC_KEY / 8);
}

static bool has_escaped(CpcOs *os) {
    if (os_in(os, PORT_PPI_A) & 1 << ESC_KEY % 8) {
        return false;
    }
    fail(os, TAPE_ESCAPE);
    return true;
}

static void start(CpcOs *os) {
    Z80 *cpu = os->cpu;
    uint8_t motor_before = cpu->a;
    cpu->ix = os_pop(os);
    cpu->de = os_pop(os);
    cpu->a = (uint8_t)os_pop(os);
    os_push(os, motor_before);
    if (!os_flag(os, Z80_CARRY)) {
        fail(os, TAPE_ESCAPE);
        return;
    }
    os_allow_interrupts(os, false);
    watch_escape_key(os);
    os_write(os, tape_cell(os, TAPE_SIGNAL_FLAGS), LAST_BIT);
    cpu->bc = cpu->hl = 0;
    if (cpu->a == WRITING_LEADER) {
        os_wait(os, GAP_BEFORE_LEADER);
    }
    os_jump(os, os_step(cpu->a == WRITING_LEADER ? STEP_WRITE_SPAN : STEP_FIND_LEADER));
}

static void start_segment(CpcOs *os) {
    os->cpu->hl = 0;
    os_write16(os, tape_cell(os, TAPE_CRC), UINT16_MAX);
}

static void add_to_crc(CpcOs *os, uint8_t byte) {
    uint16_t address = tape_cell(os, TAPE_CRC);
    os_write16(os, address, crc16_add_byte(os_read16(os, address), byte));
}

static bool is_at_data(CpcOs *os) {
    return os->cpu->hl < SEGMENT_SIZE && !signal_flag(os, DATA_IS_DONE);
}

/* A length of 0 stands for 64K. */
static void pass_data_byte(CpcOs *os) {
    os->cpu->ix++;
    set_signal_flag(os, DATA_IS_DONE, --os->cpu->de == 0);
}

/* Reading. */

static unsigned leader_span(CpcOs *os) {
    return os_read16(os, tape_cell(os, TAPE_LEADER_SPAN)) / MEAN_WEIGHT;
}

/* The time to the next edge, or 0 if none comes. To tell a span from one of twice its length, a
 * dozen looks are plenty. */
static unsigned await_edge(CpcOs *os) {
    unsigned poll = leader_span(os) == 0 ? SILENCE_POLL : MAX(leader_span(os) / 12, FINEST_POLL);
    bool level = signal_flag(os, TAPE_LEVEL);
    for (unsigned time = poll; time <= LONGEST_SPAN; time += poll) {
        os_tick(os, poll);
        if (((os_in(os, PORT_PPI_B) & TAPE_LEVEL) != 0) != level) {
            set_signal_flag(os, TAPE_LEVEL, !level);
            return time;
        }
    }
    return 0;
}

static void find_leader(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (has_escaped(os)) {
        return;
    }
    unsigned span = await_edge(os);
    unsigned mean = leader_span(os);
    unsigned sum = os_read16(os, tape_cell(os, TAPE_LEADER_SPAN));
    bool is_short = span < mean * 3 / 4;
    os_wait(os, 0);
    if (span > 0 && is_short && cpu->hl >= SHORTEST_LEADER_SPANS) {
        await_edge(os); /* the other half of the 0 */
        cpu->hl = AT_SYNC;
        cpu->c = 0;
        os_jump(os, os_step(STEP_READ_BIT));
    } else if (span == 0 || is_short || span > mean * 3 / 2) {
        cpu->hl = 0;
        os_write16(os, tape_cell(os, TAPE_LEADER_SPAN), span * MEAN_WEIGHT);
    } else {
        cpu->hl = (uint16_t)MIN(cpu->hl + 1, SHORTEST_LEADER_SPANS);
        os_write16(os, tape_cell(os, TAPE_LEADER_SPAN), sum - mean + span);
    }
}

static void find_another_leader(CpcOs *os) {
    os->cpu->hl = 0;
    os_jump(os, os_step(STEP_FIND_LEADER));
}

static void take_byte(CpcOs *os, uint8_t byte) {
    Z80 *cpu = os->cpu;
    add_to_crc(os, byte);
    if (is_at_data(os)) {
        if (cpu->a == STORING) {
            os_write(os, cpu->ix, byte);
        } else if (cpu->a == COMPARING && os_read_ram(os, cpu->ix) != byte) {
            fail(os, TAPE_DIFFERS);
            return;
        }
        pass_data_byte(os);
    }
    if (++cpu->hl < STORED_SEGMENT) {
        return;
    }
    if (os_read16(os, tape_cell(os, TAPE_CRC)) != CRC_OF_SOUND_SEGMENT) {
        fail(os, TAPE_BAD_CRC);
    } else if (signal_flag(os, DATA_IS_DONE)) {
        succeed(os);
    } else {
        start_segment(os);
    }
}

static void read_bit(CpcOs *os) {
    Z80 *cpu = os->cpu;
    if (has_escaped(os)) {
        return;
    }
    unsigned first = await_edge(os);
    unsigned second = first > 0 ? await_edge(os) : 0;
    cpu->b = (uint8_t)(cpu->b << 1 | (first + second > leader_span(os) * 3 / 2));
    cpu->c = (uint8_t)((cpu->c + 1) % 8);
    os_wait(os, 0);
    if (cpu->hl != AT_SYNC) {
        if (second == 0) {
            fail(os, TAPE_BAD_TIMING);
        } else if (cpu->c == 0) {
            take_byte(os, cpu->b);
        }
    } else if (second == 0 || (cpu->c == 0 && cpu->b != os_read(os, tape_cell(os, TAPE_SYNC)))) {
        find_another_leader(os);
    } else if (cpu->c == 0) {
        start_segment(os);
    }
}

/* Writing. */

enum { SPANS_IN_BYTE = 16 };

static uint8_t next_data_byte(CpcOs *os) {
    uint16_t crc = (uint16_t)~os_read16(os, tape_cell(os, TAPE_CRC));
    if (os->cpu->hl >= SEGMENT_SIZE) {
        return (uint8_t)(os->cpu->hl == SEGMENT_SIZE ? crc >> 8 : crc);
    }
    uint8_t byte = 0;
    if (is_at_data(os)) {
        byte = os_read_ram(os, os->cpu->ix);
        pass_data_byte(os);
    }
    add_to_crc(os, byte);
    return byte;
}

/* False at the record's end. The sync byte has the 0 in front of it as a ninth bit. */
static bool fetch_byte(CpcOs *os) {
    Z80 *cpu = os->cpu;
    cpu->c = SPANS_IN_BYTE;
    if (cpu->a == WRITING_LEADER && cpu->hl >= LEADER_BYTES) {
        cpu->a = WRITING_DATA;
        cpu->b = os_read(os, tape_cell(os, TAPE_SYNC));
        cpu->c += 2;
        start_segment(os);
        return true;
    }
    if (cpu->a == WRITING_DATA && cpu->hl >= STORED_SEGMENT) {
        cpu->a = signal_flag(os, DATA_IS_DONE) ? WRITING_TRAILER : WRITING_DATA;
        start_segment(os);
    }
    cpu->b = cpu->a == WRITING_DATA ? next_data_byte(os) : UINT8_MAX;
    return ++cpu->hl <= CPC_TRAILER_SIZE || cpu->a != WRITING_TRAILER;
}

/* A recorder evens out neighbouring bits of different lengths, so they are written further apart.
 */
static void write_span(CpcOs *os) {
    Z80 *cpu = os->cpu;
    unsigned zero = os_read(os, tape_cell(os, TAPE_ZERO_SPAN)) * (unsigned)SPEED_UNIT;
    unsigned extra = os_read(os, tape_cell(os, TAPE_PRECOMPENSATION)) * (unsigned)SPEED_UNIT;
    if (zero + SPAN_OVERHEAD < SHORTEST_SPAN + extra) {
        fail(os, TAPE_BAD_TIMING);
        return;
    }
    if (cpu->c == 0 && has_escaped(os)) {
        return;
    }
    bool goes_on = cpu->c > 0 || fetch_byte(os);
    os_out(os, PORT_PPI_CONTROL, cpu->c % 2 == 0 ? WRITE_HIGH : WRITE_LOW);
    if (!goes_on) {
        os_tick(os, SHORTEST_SPAN);
        succeed(os);
        return;
    }
    cpu->c--;
    bool bit = cpu->c < SPANS_IN_BYTE && cpu->b >> cpu->c / 2 & 1;
    unsigned span = (zero << bit) + SPAN_OVERHEAD;
    os_wait(os, bit == signal_flag(os, LAST_BIT) ? span : bit ? span + extra : span - extra);
    if (cpu->c % 2 == 0) {
        set_signal_flag(os, LAST_BIT, bit);
    }
}

static void read_record(CpcOs *os) {
    begin(os, STORING);
}

static void check_record(CpcOs *os) {
    begin(os, COMPARING);
}

static void skip_record(CpcOs *os) {
    begin(os, SKIPPING);
}

static void write_record(CpcOs *os) {
    begin(os, WRITING_LEADER);
}

void tape_install_signals(CpcOs *os) {
    static const OsRow entries[] = {
        {CAS_START_MOTOR, start_motor},     {CAS_STOP_MOTOR, stop_motor},
        {CAS_RESTORE_MOTOR, restore_motor}, {CAS_READ, read_record},
        {CAS_WRITE, write_record},          {CAS_CHECK, check_record},
    };
    static const OsRow steps[] = {
        {TAPE_SKIP_RECORD, skip_record},
        {TAPE_DELAY, delay},
        {STEP_DELAY_KEY_TESTED, delay_key_tested},
        {STEP_MOTOR_RUNS, motor_runs},
        {STEP_SOUND_STOPPED, sound_stopped},
        {STEP_START, start},
        {STEP_FIND_LEADER, find_leader},
        {STEP_READ_BIT, read_bit},
        {STEP_WRITE_SPAN, write_span},
        {STEP_ENDED, ended},
    };
    os_install_entries(os, entries, COUNT_OF(entries));
    os_install_steps(os, steps, COUNT_OF(steps));
}
