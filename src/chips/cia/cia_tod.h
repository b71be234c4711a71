/* The CIA's time of day: tenths, seconds, minutes and hours in BCD, with an alarm. Reading the
 * hours freezes what is read until the tenths are read; writing them stops the clock until the
 * tenths are written. The 8520 has a 24-bit binary counter of the pin's pulses instead, whose top
 * byte takes the part of the hours. */
#ifndef CHIPS_CIA_CIA_TOD_H
#define CHIPS_CIA_CIA_TOD_H

#include "core/state.h"

enum { CIA_TOD_REGISTERS = 4 };

typedef struct CiaTod {
    bool binary;
    uint32_t cycles_per_second;
    unsigned hertz; /* of the pin; 0 if it is not connected */

    uint8_t clock[CIA_TOD_REGISTERS];
    uint8_t alarm[CIA_TOD_REGISTERS];
    uint8_t frozen[CIA_TOD_REGISTERS];
    bool is_frozen;
    bool running;
    uint8_t divider;  /* the pin's pulses since the last tenth */
    Cycle next_pulse; /* CYCLE_NEVER while the clock stands */
} CiaTod;

void cia_tod_reset(CiaTod *tod);
/* Call in the cycle `next_pulse`. This and the write are true if they set off the alarm. */
bool cia_tod_pulse(CiaTod *tod, bool is_50_hz);
bool cia_tod_write(CiaTod *tod, unsigned index, uint8_t value, bool sets_alarm, Cycle time);
uint8_t cia_tod_peek(const CiaTod *tod, unsigned index);
/* The side effects of a read. */
void cia_tod_note_read(CiaTod *tod, unsigned index);
/* `time` is the chip's. */
void cia_tod_state(CiaTod *tod, Cycle time, StateIo *io);

#endif
