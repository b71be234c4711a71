#include "chips/cia/cia_serial.h"

enum { EDGES_IN_BYTE = 16 };

/* In cycles. */
enum { WRITE_DELAY = 2, SENT_DELAY = 4, RECEIVED_DELAY = 2 };

static void delay(uint8_t *line, unsigned cycles) {
    *line |= (uint8_t)(1U << (cycles - 1));
}

static bool arrives(uint8_t *line) {
    bool arrived = *line & 1;
    *line >>= 1;
    return arrived;
}

static void extend(uint8_t *history) {
    *history = (uint8_t)(*history << 1 | (*history & 1));
}

static bool clock_was_high(const CiaSerial *serial, unsigned cycles_ago) {
    return serial->clock_history >> cycles_ago & 1;
}

static bool clock_fell(const CiaSerial *serial, unsigned cycles_ago) {
    return !clock_was_high(serial, cycles_ago) && clock_was_high(serial, cycles_ago + 1);
}

void cia_serial_reset(CiaSerial *serial) {
    *serial =
        (CiaSerial){.clock_history = 0xFF, .bit_history = 0xFF, .bytes_sent = serial->bytes_sent};
}

static bool is_in_last_bit(const CiaSerial *serial) {
    return serial->edges_left % EDGES_IN_BYTE == 1;
}

static void send_edge(CiaSerial *serial) {
    serial->bytes_sent += is_in_last_bit(serial);
    serial->edges_left--;
    serial->clock_history ^= 1;
    if (!clock_was_high(serial, 0)) {
        unsigned bit = serial->shifter >> 7;
        serial->bit_history = (uint8_t)((serial->bit_history & 0xFEU) | bit);
        serial->shifter = (uint8_t)((unsigned)serial->shifter << 1 | bit);
    }
    if (is_in_last_bit(serial)) {
        serial->last_sent = serial->shifter;
        delay(&serial->completions, SENT_DELAY);
    }
}

/* The shifter is free for the next byte as soon as its last bit is on the pin. A timer that
 * underflows in every cycle gives no pulses: a byte starts, and then sticks. */
bool cia_serial_tick(CiaSerial *serial, CiaUnderflow underflow) {
    bool completed = arrives(&serial->completions);
    serial->has_byte |= arrives(&serial->writes);
    extend(&serial->clock_history);
    extend(&serial->bit_history);
    if (serial->has_byte && serial->edges_left <= 1) {
        serial->has_byte = false;
        serial->shifter = serial->data;
        serial->edges_left += EDGES_IN_BYTE;
    }
    if ((underflow == CIA_UNDERFLOW && serial->edges_left) ||
        (underflow == CIA_REPEATED_UNDERFLOW && serial->edges_left == EDGES_IN_BYTE)) {
        send_edge(serial);
    }
    return completed;
}

void cia_serial_write(CiaSerial *serial, uint8_t value, bool is_output) {
    serial->data = value;
    if (is_output) {
        delay(&serial->writes, WRITE_DELAY);
    }
}

/* As measured on real chips by the test programs cia-sdr-icr. */
static bool is_within_bit(const CiaSerial *serial, bool is_old_chip) {
    return !clock_was_high(serial, 3) || !clock_was_high(serial, 4) ||
           (clock_fell(serial, 1) && !is_in_last_bit(serial)) ||
           (clock_fell(serial, 2) && is_old_chip);
}

void cia_serial_become_input(CiaSerial *serial, bool is_old_chip) {
    serial->unfinished = is_within_bit(serial, is_old_chip);
    serial->bytes_sent += is_in_last_bit(serial); /* letting CNT go is the last edge */
    serial->edges_left = 0;
    serial->has_byte = false;
    serial->writes = 0;
    serial->clock_history = 0xFF;
    serial->bit_history = 0xFF;
}

void cia_serial_become_output(CiaSerial *serial) {
    if (serial->unfinished) {
        delay(&serial->completions, RECEIVED_DELAY);
    }
    serial->bits_received = 0;
}

void cia_serial_receive_bit(CiaSerial *serial, bool bit) {
    serial->shifter = (uint8_t)(serial->shifter << 1 | bit);
    serial->bits_received = (serial->bits_received + 1) & 7;
    if (!serial->bits_received) {
        serial->data = serial->shifter;
        delay(&serial->completions, RECEIVED_DELAY);
    }
}

void cia_serial_state(CiaSerial *serial, StateIo *io) {
    state_begin(io, "SERL");
    state_u8(io, &serial->data);
    state_u8(io, &serial->shifter);
    state_u8(io, &serial->edges_left);
    state_u8(io, &serial->bits_received);
    state_bool(io, &serial->has_byte);
    state_bool(io, &serial->unfinished);
    state_u8(io, &serial->writes);
    state_u8(io, &serial->completions);
    state_u8(io, &serial->clock_history);
    state_u8(io, &serial->bit_history);
    state_u8(io, &serial->last_sent);
    state_u32(io, &serial->bytes_sent);
    state_end(io);
}
