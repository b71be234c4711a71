#include "chips/cia/cia_serial.h"

enum { EDGES_IN_BYTE = 16 };

/* In cycles. */
enum { WRITE_DELAY = 2, CLOCK_DELAY = 2, SENT_DELAY = 2, RECEIVED_DELAY = 2 };

static void delay(uint8_t *line, unsigned cycles) {
    *line |= (uint8_t)(1U << (cycles - 1));
}

static bool arrives(uint8_t *line) {
    bool arrived = *line & 1;
    *line >>= 1;
    return arrived;
}

void cia_serial_reset(CiaSerial *serial) {
    *serial = (CiaSerial){.cnt = true, .sp = true, .bytes_sent = serial->bytes_sent};
}

static void send_edge(CiaSerial *serial) {
    if (!serial->edges_left) {
        if (!serial->has_byte) {
            return;
        }
        serial->has_byte = false;
        serial->shifter = serial->data;
        serial->edges_left = EDGES_IN_BYTE;
    }
    serial->edges_left--;
    serial->cnt = !serial->cnt;
    if (!serial->cnt) {
        serial->sp = serial->shifter >> 7;
        serial->shifter = (uint8_t)(serial->shifter << 1 | serial->sp);
    }
    if (serial->edges_left == 1) {
        delay(&serial->completions, SENT_DELAY);
    } else if (serial->edges_left == 0) {
        serial->last_sent = serial->shifter;
        serial->bytes_sent++;
    }
}

bool cia_serial_tick(CiaSerial *serial, bool timer_underflowed) {
    bool completed = arrives(&serial->completions);
    if (arrives(&serial->underflows)) {
        send_edge(serial);
    }
    serial->has_byte |= arrives(&serial->writes);
    if (timer_underflowed && (serial->edges_left || serial->has_byte)) {
        delay(&serial->underflows, CLOCK_DELAY);
    }
    return completed;
}

void cia_serial_write(CiaSerial *serial, uint8_t value, bool is_output) {
    serial->data = value;
    if (is_output) {
        delay(&serial->writes, WRITE_DELAY);
    }
}

void cia_serial_turn_round(CiaSerial *serial) {
    serial->edges_left = 0;
    serial->bits_received = 0;
    serial->has_byte = false;
    serial->writes = 0;
    serial->underflows = 0;
    serial->cnt = true;
    serial->sp = true;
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
    state_u8(io, &serial->writes);
    state_u8(io, &serial->underflows);
    state_u8(io, &serial->completions);
    state_bool(io, &serial->cnt);
    state_bool(io, &serial->sp);
    state_u8(io, &serial->last_sent);
    state_u32(io, &serial->bytes_sent);
    state_end(io);
}
