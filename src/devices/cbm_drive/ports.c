/* What is wired to the ports of a true drive's chips. */
#include "devices/cbm_drive/board.h"

/* The serial bus, through inverters: port B of the first VIA, or of a 1581's CIA. */
enum {
    DATA_IN = 0x01,
    DATA_OUT = 0x02,
    CLOCK_IN = 0x04,
    CLOCK_OUT = 0x08,
    ATN_ACKNOWLEDGE = 0x10,
    UNIT_SHIFT = 5,
    FAST_OUT_1581 = 0x20,
    WRITABLE_1581 = 0x40,
    ATN_IN = 0x80,
};

/* Port A of a 1571's first VIA. */
enum {
    OFF_TRACK_1 = 0x01,
    FAST_OUT_1571 = 0x02,
    SECOND_SIDE = 0x04,
    TWO_MHZ = 0x20,
    NO_BYTE = 0x80
};

/* Port B of the second VIA. Its port A has the data; CA1 signals a byte, CA2 lets it, and CB2 is
 * low to write. */
enum {
    STEPPER = 0x03,
    MOTOR = 0x04,
    LAMP = 0x08,
    WRITABLE = 0x10,
    SPEED_SHIFT = 5,
    NO_SYNC = 0x80
};

/* The dips of CA2 in its handshake modes do not hold bytes back here. */
enum { CA2_MODE = 0x0E, CA2_HELD_LOW = 0x0C };

/* Port A of a 1581's CIA. */
enum {
    SIDE_1581 = 0x01,
    NOT_READY = 0x02,
    MOTOR_OFF = 0x04,
    UNIT_SHIFT_1581 = 3,
    LAMP_1581 = 0x40,
    SAME_DISK = 0x80
};

enum {
    FIRST_UNIT = 8,
    UNIT_MASK = 3,
    OVERFLOW_DELAY = 1, /* cycles from a byte until an instruction that starts sees V set */
    SPIN_UP_BUSY_TIME = 1000 * TICKS_PER_MS, /* the DOS waits nearly this long for its motor */
    STEP_BUSY_TIME = 100 * TICKS_PER_MS,
    BUS_BUSY_TIME = 100 * TICKS_PER_MS,
};

void ports_note_work(CbmDrive *drive, Tick duration) {
    drive->busy_until =
        MAX(drive->busy_until, drive_tick_at(drive, drive->bus.clock.now) + duration);
}

static Cycle first_cycle_from(const CbmDrive *drive, Tick tick) {
    return tick == CYCLE_NEVER ? CYCLE_NEVER : drive_cycle_at(drive, tick - 1) + 1;
}

void ports_book_byte(CbmDrive *drive) {
    bool is_signalled =
        drive_has_vias(drive) && (drive->vias[DISK_VIA].line_control & CA2_MODE) != CA2_HELD_LOW;
    drive->byte_due =
        is_signalled ? gcr_head_next_byte(&drive->head, &drive->mechanism) : CYCLE_NEVER;
    clock_book(&drive->bus.clock, DUE_BYTE, first_cycle_from(drive, drive->byte_due));
}

/* One pulse goes to the VIA and to the processor's SO pin. */
static void signal_byte(CbmDrive *drive, Cycle cycle) {
    Via *via = &drive->vias[DISK_VIA];
    Clock *clock = &drive->bus.clock;
    via_run_to(via, cycle);
    via_set_port_input(via, VIA_A, drive->head.byte_read);
    via_set_line1(via, VIA_A, false);
    via_set_line1(via, VIA_A, true);
    drive->byte_ready = true;
    clock_book(clock, DUE_OVERFLOW, MIN(clock->due[DUE_OVERFLOW], cycle + OVERFLOW_DELAY));
}

/* A 1571 has two kinds of logic on one head. True if the GCR logic has completed a byte. */
static bool turn_under_both(CbmDrive *drive, Tick time) {
    Mechanism *mechanism = &drive->mechanism;
    bool has_byte = false;
    for (Tick due;
         wd177x_is_busy(&drive->wd) && (due = wd177x_next_event(&drive->wd, mechanism)) <= time;) {
        has_byte |= gcr_head_run_to(&drive->head, mechanism, due);
        wd177x_serve_event(&drive->wd, mechanism);
    }
    return gcr_head_run_to(&drive->head, mechanism, time) || has_byte;
}

void ports_turn_disk(CbmDrive *drive, Cycle cycle) {
    Tick time = drive_tick_at(drive, cycle);
    if (!drive_has_vias(drive)) {
        wd177x_run_to(&drive->wd, &drive->mechanism, time);
        return;
    }
    while (drive->byte_due <= time) {
        if (turn_under_both(drive, drive->byte_due)) {
            signal_byte(drive, first_cycle_from(drive, drive->byte_due));
        }
        ports_book_byte(drive);
    }
    turn_under_both(drive, time);
}

static unsigned bus_inputs(const CbmDrive *drive) {
    unsigned lines = drive->outside_lines | drive->own_lines;
    return (lines & IEC_LINE_DATA ? DATA_IN : 0U) | (lines & IEC_LINE_CLK ? CLOCK_IN : 0U) |
           (lines & IEC_LINE_ATN ? ATN_IN : 0U) | DATA_OUT | CLOCK_OUT | ATN_ACKNOWLEDGE;
}

void ports_feed_via(CbmDrive *drive, unsigned via) {
    Via *chip = &drive->vias[via];
    const Mechanism *mechanism = &drive->mechanism;
    unsigned low = 0;
    if (via == BUS_VIA) {
        if (drive->model == DRIVE_1571) {
            low =
                (mechanism->position == 0 ? OFF_TRACK_1 : 0U) | (drive->byte_ready ? NO_BYTE : 0U);
        }
        via_set_port_input(chip, VIA_A, (uint8_t)~low);
        via_set_port_input(chip, VIA_B,
                           (uint8_t)(bus_inputs(drive) | (drive->unit - FIRST_UNIT) << UNIT_SHIFT));
    } else {
        low = (mechanism_senses_protection(mechanism) ? WRITABLE : 0U) |
              (mechanism->motor && gcr_head_sees_sync(&drive->head) ? NO_SYNC : 0U);
        via_set_port_input(chip, VIA_A, drive->head.byte_read);
        via_set_port_input(chip, VIA_B, (uint8_t)~low);
    }
}

void ports_feed_cia(CbmDrive *drive) {
    const Mechanism *mechanism = &drive->mechanism;
    unsigned low = (mechanism->motor && mechanism_is_seated(mechanism) ? NOT_READY : 0U) |
                   (mechanism->disk_changed ? SAME_DISK : 0U) |
                   (~(drive->unit - FIRST_UNIT) & UNIT_MASK) << UNIT_SHIFT_1581;
    cia_set_port_input(&drive->cia, CIA_A, (uint8_t)~low);
    cia_set_port_input(&drive->cia, CIA_B,
                       (uint8_t)(bus_inputs(drive) | FAST_OUT_1581 |
                                 (mechanism_senses_protection(mechanism) ? 0U : WRITABLE_1581)));
}

static void set_motor(CbmDrive *drive, bool on) {
    if (on && !drive->mechanism.motor) {
        ports_note_work(drive, SPIN_UP_BUSY_TIME);
    }
    drive->mechanism.motor = on;
}

static void follow_1571_controls(CbmDrive *drive, Cycle cycle) {
    unsigned port = via_port_output(&drive->vias[BUS_VIA], VIA_A);
    mechanism_select_side(&drive->mechanism, port & SECOND_SIDE ? 1 : 0);
    unsigned shift = port & TWO_MHZ ? SHIFT_2_MHZ : SHIFT_1_MHZ;
    if (shift != drive->cycle_shift) {
        drive->base_tick = drive_tick_at(drive, cycle);
        drive->base_cycle = cycle;
        drive->cycle_shift = shift;
        clock_return_by(&drive->bus.clock, cycle);
    }
}

static void follow_disk_via(CbmDrive *drive) {
    const Via *via = &drive->vias[DISK_VIA];
    Mechanism *mechanism = &drive->mechanism;
    unsigned port = via_port_output(via, VIA_B);
    set_motor(drive, port & MOTOR);
    /* The stepper has its current from the motor's switch. */
    if (mechanism->motor && (port & STEPPER) != mechanism->phase) {
        mechanism_set_phase(mechanism, port & STEPPER);
        ports_note_work(drive, STEP_BUSY_TIME);
    }
    drive->head.speed = (uint8_t)((port >> SPEED_SHIFT) % GCR_SPEEDS);
    drive->head.byte_to_write = via_port_output(via, VIA_A);
    bool writes = !via_line2_output(via, VIA_B);
    if (drive->head.is_writing && (!writes || !mechanism->motor)) {
        mechanism_end_write(mechanism);
    }
    drive->head.is_writing = writes;
}

void ports_follow_disk_outputs(CbmDrive *drive, Cycle cycle) {
    if (drive->model == DRIVE_1581) {
        unsigned port = cia_port_output(&drive->cia, CIA_A);
        mechanism_select_side(&drive->mechanism, port & SIDE_1581);
        set_motor(drive, !(port & MOTOR_OFF));
        return;
    }
    if (drive->model == DRIVE_1571) {
        follow_1571_controls(drive, cycle);
    }
    follow_disk_via(drive);
    ports_book_byte(drive);
}

static bool is_active(const CbmDrive *drive) {
    return drive->mechanism.motor ||
           (drive_has_vias(drive) ? via_port_output(&drive->vias[DISK_VIA], VIA_B) & LAMP
                                  : cia_port_output(&drive->cia, CIA_A) & LAMP_1581);
}

/* A gate pulls DATA in answer to ATN at once, until the DOS has noticed and takes over. */
void ports_follow_bus(CbmDrive *drive) {
    bool has_vias = drive_has_vias(drive);
    unsigned port = has_vias ? via_port_output(&drive->vias[BUS_VIA], VIA_B)
                             : cia_port_output(&drive->cia, CIA_B);
    bool attention = drive->outside_lines & IEC_LINE_ATN;
    bool acknowledges = port & ATN_ACKNOWLEDGE;
    bool answers = has_vias ? attention != acknowledges : attention && acknowledges;
    unsigned lines =
        (port & CLOCK_OUT ? IEC_LINE_CLK : 0U) | (port & DATA_OUT || answers ? IEC_LINE_DATA : 0U);
    if (lines != drive->own_lines && is_active(drive)) {
        ports_note_work(drive, BUS_BUSY_TIME);
    }
    drive->own_lines = (uint8_t)lines;
}

bool ports_send_fast(const CbmDrive *drive) {
    return drive_has_vias(drive) ? via_port_output(&drive->vias[BUS_VIA], VIA_A) & FAST_OUT_1571
                                 : cia_port_output(&drive->cia, CIA_B) & FAST_OUT_1581;
}
