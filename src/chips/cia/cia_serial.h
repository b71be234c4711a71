/* The CIA's serial port. As an output it is clocked by timer A, two underflows to a bit, and holds
 * a second byte in its data register. As an input it is clocked by CNT. The high bit goes first. */
#ifndef CHIPS_CIA_CIA_SERIAL_H
#define CHIPS_CIA_CIA_SERIAL_H

#include "core/state.h"

typedef struct CiaSerial {
    uint8_t data;
    uint8_t shifter;
    uint8_t edges_left; /* of CNT, in the byte being sent */
    uint8_t bits_received;
    bool has_byte;       /* to send, in `data` */
    uint8_t writes;      /* on their way to `has_byte`, a bit for each cycle */
    uint8_t underflows;  /* on their way to CNT, likewise */
    uint8_t completions; /* on their way to the interrupt flag, likewise */
    bool cnt;
    bool sp;
    uint8_t last_sent;
    uint32_t bytes_sent;
} CiaSerial;

void cia_serial_reset(CiaSerial *serial);
/* One cycle. True if it sets the interrupt flag. */
bool cia_serial_tick(CiaSerial *serial, bool timer_underflowed);
void cia_serial_write(CiaSerial *serial, uint8_t value, bool is_output);
void cia_serial_turn_round(CiaSerial *serial);
void cia_serial_receive_bit(CiaSerial *serial, bool bit);

/* Whether ticks without an underflow change nothing. */
static inline bool cia_serial_is_steady(const CiaSerial *serial) {
    return !(serial->writes | serial->underflows | serial->completions);
}

static inline bool cia_serial_is_sending(const CiaSerial *serial) {
    return serial->edges_left || serial->has_byte || serial->writes;
}

void cia_serial_state(CiaSerial *serial, StateIo *io);

#endif
