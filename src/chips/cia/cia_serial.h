/* The CIA's serial port. As an output it is clocked by timer A, two underflows to a bit, and holds
 * a second byte in its data register. As an input it is clocked by CNT. The high bit goes first. */
#ifndef CHIPS_CIA_CIA_SERIAL_H
#define CHIPS_CIA_CIA_SERIAL_H

#include "core/state.h"

enum { CIA_SERIAL_PIN_DELAY = 2 };

typedef struct CiaSerial {
    uint8_t data;
    uint8_t shifter;
    uint8_t edges_left; /* of the clock, up to the end of the byte in `shifter` */
    uint8_t bits_received;
    bool has_byte;   /* to send, in `data` */
    bool unfinished; /* the port became an input in the middle of a bit */

    /* A bit for each cycle. */
    uint8_t writes;      /* on their way to `has_byte` */
    uint8_t completions; /* on their way to the interrupt flag */
    uint8_t clock_history;
    uint8_t bit_history;

    uint8_t last_sent;
    uint32_t bytes_sent;
} CiaSerial;

typedef enum CiaUnderflow {
    CIA_NO_UNDERFLOW,
    CIA_UNDERFLOW,
    CIA_REPEATED_UNDERFLOW, /* there was one in the previous cycle too */
} CiaUnderflow;

void cia_serial_reset(CiaSerial *serial);
/* One cycle. True if it sets the interrupt flag. */
bool cia_serial_tick(CiaSerial *serial, CiaUnderflow underflow);
void cia_serial_write(CiaSerial *serial, uint8_t value, bool is_output);
void cia_serial_become_input(CiaSerial *serial, bool is_old_chip);
void cia_serial_become_output(CiaSerial *serial);
void cia_serial_receive_bit(CiaSerial *serial, bool bit);

static inline bool cia_serial_cnt(const CiaSerial *serial) {
    return serial->clock_history >> CIA_SERIAL_PIN_DELAY & 1;
}

static inline bool cia_serial_sp(const CiaSerial *serial) {
    return serial->bit_history >> CIA_SERIAL_PIN_DELAY & 1;
}

/* Whether ticks without an underflow change nothing. The bit changes only with the clock. */
static inline bool cia_serial_is_steady(const CiaSerial *serial) {
    return !(serial->writes | serial->completions) &&
           (serial->clock_history == 0x00 || serial->clock_history == 0xFF);
}

static inline bool cia_serial_is_sending(const CiaSerial *serial) {
    return serial->edges_left || serial->has_byte || serial->writes;
}

void cia_serial_state(CiaSerial *serial, StateIo *io);

#endif
