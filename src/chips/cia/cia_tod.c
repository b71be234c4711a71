#include "chips/cia/cia_tod.h"

#include <string.h>

enum { TENTHS, SECONDS, MINUTES, HOURS };
enum { AFTERNOON = 0x80, HOUR_DIGITS = 0x1F, DIVIDER_STATES = 6, BINARY_BYTES = 3 };

static unsigned top_register(const CiaTod *tod) {
    return tod->binary ? BINARY_BYTES - 1 : HOURS;
}

/* The mains run on whether or not the clock does. */
static void await_pulse_after(CiaTod *tod, Cycle time) {
    if (!tod->running || !tod->hertz) {
        tod->next_pulse = CYCLE_NEVER;
        return;
    }
    Cycle within_second = time % tod->cycles_per_second;
    Cycle pulse = within_second * tod->hertz / tod->cycles_per_second + 1;
    tod->next_pulse =
        time - within_second + (pulse * tod->cycles_per_second + tod->hertz - 1) / tod->hertz;
}

void cia_tod_reset(CiaTod *tod) {
    *tod = (CiaTod){.binary = tod->binary,
                    .cycles_per_second = tod->cycles_per_second,
                    .hertz = tod->hertz,
                    .clock[HOURS] = tod->binary ? 0 : 1,
                    .next_pulse = CYCLE_NEVER};
}

/* Each digit is a binary counter that is cleared, with a carry, when it passes its last proper
 * value. One that was set beyond that wraps round without a carry. */
static bool count_digit(uint8_t *digits, unsigned shift, unsigned mask, unsigned last) {
    unsigned digit = (unsigned)*digits >> shift & mask;
    unsigned next = digit == last ? 0 : (digit + 1) & mask;
    *digits = (uint8_t)((*digits & ~(mask << shift)) | next << shift);
    return digit == last;
}

static bool count_to_sixty(uint8_t *digits) {
    return count_digit(digits, 0, 0x0F, 9) && count_digit(digits, 4, 0x07, 5);
}

static uint8_t next_hour(uint8_t hours) {
    unsigned half = hours & AFTERNOON;
    switch (hours & HOUR_DIGITS) {
    case 0x09: return (uint8_t)(half | 0x10);
    case 0x11: return (uint8_t)((half ^ AFTERNOON) | 0x12);
    case 0x12: return (uint8_t)(half | 0x01);
    default: return (uint8_t)((hours & 0xF0) | ((hours + 1) & 0x0F));
    }
}

static void count_tenth(uint8_t *clock) {
    if (count_digit(&clock[TENTHS], 0, 0x0F, 9) && count_to_sixty(&clock[SECONDS]) &&
        count_to_sixty(&clock[MINUTES])) {
        clock[HOURS] = next_hour(clock[HOURS]);
    }
}

static void count_binary(uint8_t *clock) {
    for (unsigned index = 0; index < BINARY_BYTES; index++) {
        if (++clock[index]) {
            return;
        }
    }
}

static bool is_alarm_time(const CiaTod *tod) {
    return memcmp(tod->clock, tod->alarm, sizeof tod->clock) == 0;
}

bool cia_tod_pulse(CiaTod *tod, bool is_50_hz) {
    await_pulse_after(tod, tod->next_pulse);
    if (tod->binary) {
        count_binary(tod->clock);
    } else if (tod->divider == (is_50_hz ? 4 : 5)) {
        tod->divider = 0;
        count_tenth(tod->clock);
    } else {
        tod->divider = (uint8_t)((tod->divider + 1) % DIVIDER_STATES);
        return false;
    }
    return is_alarm_time(tod);
}

static uint8_t stored_value(const CiaTod *tod, unsigned index, uint8_t value, bool sets_alarm) {
    static const uint8_t bits[CIA_TOD_REGISTERS] = {0x0F, 0x7F, 0x7F, AFTERNOON | HOUR_DIGITS};
    if (tod->binary) {
        return index < BINARY_BYTES ? value : 0;
    }
    /* The logic that flips AM and PM at twelve cannot tell a write from counting. */
    bool flips = index == HOURS && !sets_alarm && (value & HOUR_DIGITS) == 0x12;
    return (uint8_t)((value & bits[index]) ^ (flips ? AFTERNOON : 0));
}

bool cia_tod_write(CiaTod *tod, unsigned index, uint8_t value, bool sets_alarm, Cycle time) {
    bool was_alarm_time = is_alarm_time(tod);
    (sets_alarm ? tod->alarm : tod->clock)[index] = stored_value(tod, index, value, sets_alarm);
    if (!sets_alarm && index == (tod->running ? top_register(tod) : TENTHS)) {
        tod->running = !tod->running;
        tod->divider = 0;
        await_pulse_after(tod, time);
    }
    return !was_alarm_time && is_alarm_time(tod);
}

uint8_t cia_tod_peek(const CiaTod *tod, unsigned index) {
    return (tod->is_frozen ? tod->frozen : tod->clock)[index];
}

void cia_tod_note_read(CiaTod *tod, unsigned index) {
    if (index == TENTHS) {
        tod->is_frozen = false;
    } else if (index == top_register(tod) && !tod->is_frozen) {
        memcpy(tod->frozen, tod->clock, sizeof tod->frozen);
        tod->is_frozen = true;
    }
}

void cia_tod_state(CiaTod *tod, Cycle time, StateIo *io) {
    state_begin(io, "TOD ");
    state_bytes(io, tod->clock, sizeof tod->clock);
    state_bytes(io, tod->alarm, sizeof tod->alarm);
    state_bytes(io, tod->frozen, sizeof tod->frozen);
    state_bool(io, &tod->is_frozen);
    state_bool(io, &tod->running);
    state_u8(io, &tod->divider);
    state_end(io);
    await_pulse_after(tod, time);
}
