/* MOS 6526 complex interface adapter and its successors: two ports, two timers, a time-of-day
 * clock and a serial port.
 *
 *   0 port A      1 port B      2 A direction   3 B direction
 *   4 timer A low 5 high        6 timer B low   7 high
 *   8 tenths      9 seconds     A minutes       B hours
 *   C serial data D interrupts  E control A     F control B
 *
 * The chip is lazy. Its owner calls cia_run_to with the cycle of an access before anything else,
 * and again no later than cia_next_interrupt. An owner that listens to CNT and SP also comes back
 * by cia_next_serial_change. Stretches in which the timers only count are skipped.
 *
 * Not emulated: the rise times of the pins, and the drift of the mains frequency. */
#ifndef CHIPS_CIA_CIA_H
#define CHIPS_CIA_CIA_H

#include "chips/cia/cia_serial.h"
#include "chips/cia/cia_timer.h"
#include "chips/cia/cia_tod.h"

enum {
    CIA_PORT_A,
    CIA_PORT_B,
    CIA_DIRECTION_A,
    CIA_DIRECTION_B,
    CIA_TIMER_A_LOW,
    CIA_TIMER_A_HIGH,
    CIA_TIMER_B_LOW,
    CIA_TIMER_B_HIGH,
    CIA_TENTHS,
    CIA_SECONDS,
    CIA_MINUTES,
    CIA_HOURS,
    CIA_SERIAL_DATA,
    CIA_INTERRUPTS,
    CIA_CONTROL_A,
    CIA_CONTROL_B,
    CIA_REGISTERS,
};

enum {
    CIA_FLAG_TIMER_A = 0x01,
    CIA_FLAG_TIMER_B = 0x02,
    CIA_FLAG_ALARM = 0x04,
    CIA_FLAG_SERIAL = 0x08,
    CIA_FLAG_PIN = 0x10,
    CIA_FLAG_ANY = 0x80,
};

/* The control registers' upper bits; cia_timer.h has the rest. */
enum {
    CIA_A_COUNTS_CNT = 0x20,
    CIA_A_SERIAL_OUTPUT = 0x40,
    CIA_A_50_HZ = 0x80,
    CIA_B_COUNTS_CNT = 0x20, /* together with the next: underflows of A while CNT is high */
    CIA_B_COUNTS_A = 0x40,
    CIA_B_SETS_ALARM = 0x80,
};

typedef enum CiaModel {
    CIA_6526, /* "old": interrupts a cycle late, and can lose timer B's flag */
    CIA_8521, /* "new", also sold as 6526A */
    CIA_8520, /* in the 1581: a binary counter in place of the time of day */
} CiaModel;

typedef enum CiaSide { CIA_A, CIA_B } CiaSide;

typedef struct CiaPort {
    uint8_t output;
    uint8_t direction;
    uint8_t input; /* what the outside lets the pins be: 0 bits are pulled low */
} CiaPort;

typedef struct Cia {
    Cycle time; /* the cycle that the fields below describe */
    CiaModel model;
    bool plain; /* tick every cycle */
    CiaPort ports[2];
    CiaTimer timers[2];
    CiaTod tod;
    CiaSerial serial;
    bool flag_pin;
    bool cnt_pin; /* as driven from outside */
    bool sp_pin;
    Cycle port_b_used_at; /* PC is low in the cycle after */

    uint8_t flags;
    uint8_t enabled;
    uint8_t arriving_flags; /* from the pins, for the next cycle */
    uint8_t fading_flags;   /* acknowledged, but still seen by a read in the next cycle */
    bool requested;         /* an enabled flag was set in the previous cycle */
    bool interrupting;
    Cycle interrupt_since;
    Cycle acknowledged_at;
} Cia;

void cia_init(Cia *cia, CiaModel model, bool plain);
/* Gives the TOD pin `hertz` pulses in `cycles_per_second` cycles. Without this it gets none. */
void cia_connect_mains(Cia *cia, uint32_t cycles_per_second, unsigned hertz);
void cia_reset(Cia *cia);
void cia_run_to(Cia *cia, Cycle time);
/* No later than the cycle in which the chip next asks for an interrupt by itself. */
Cycle cia_next_interrupt(const Cia *cia);

/* Whether IRQ is low. It fell in cycle `interrupt_since`, and only a read raises it. */
static inline bool cia_interrupts(const Cia *cia) {
    return cia->interrupting;
}

uint8_t cia_peek(const Cia *cia, unsigned index);
uint8_t cia_read(Cia *cia, unsigned index);
void cia_write(Cia *cia, unsigned index, uint8_t value);

/* What the chip puts on its pins, the timers' PB6 and PB7 included; an input counts as high. */
uint8_t cia_port_output(const Cia *cia, CiaSide side);

static inline void cia_set_port_input(Cia *cia, CiaSide side, uint8_t levels) {
    cia->ports[side].input = levels;
}

static inline bool cia_pc_output(const Cia *cia) {
    return cia->time != cia->port_b_used_at + 1;
}

/* A falling edge sets CIA_FLAG_PIN. */
void cia_set_flag_pin(Cia *cia, bool level);

/* The serial port. A sender changes SP as CNT falls; a receiver takes SP as CNT rises. Both pins
 * are open collectors, and high while the port is an input. `serial.bytes_sent` and
 * `serial.last_sent` serve an owner that passes whole bytes on with cia_receive_byte. */
bool cia_cnt_output(const Cia *cia);
bool cia_sp_output(const Cia *cia);
/* No later than the next cycle in which either changes; CYCLE_NEVER if nothing is being sent. */
Cycle cia_next_serial_change(const Cia *cia);
void cia_set_cnt(Cia *cia, bool level);
void cia_set_sp(Cia *cia, bool level);
/* Eight pulses on CNT at once. */
void cia_receive_byte(Cia *cia, uint8_t byte);

void cia_state(Cia *cia, StateIo *io);

#endif
