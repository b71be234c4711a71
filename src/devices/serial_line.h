/* The far end of an asynchronous serial line (RS-232), at the level of its two data wires.
 *
 * A wire is high while idle. A frame is a low start bit, the data from the lowest bit, perhaps a
 * parity bit, and high stop bits. The guest's frames are sampled in the middle of each bit; one
 * with a wrong parity or stop bit is dropped. The host's bytes wait until the guest is ready.
 *
 * Nothing ticks. After any call that takes `now`, book serial_line_next_event; when that is due,
 * call serial_line_advance with the booked time. Times never go backwards.
 *
 * Not emulated: handshake wires, and breaks. */
#ifndef DEVICES_SERIAL_LINE_H
#define DEVICES_SERIAL_LINE_H

#include "core/state.h"

typedef enum SerialParity {
    SERIAL_PARITY_NONE,
    SERIAL_PARITY_ODD,
    SERIAL_PARITY_EVEN,
    SERIAL_PARITY_MARK,
    SERIAL_PARITY_SPACE,
    SERIAL_PARITY_COUNT
} SerialParity;

typedef struct SerialFormat {
    uint8_t data_bits; /* 5 to 8 */
    uint8_t stop_bits; /* 1 or 2 */
    SerialParity parity;
    uint32_t bit_cycles; /* 0 while no rate is set: nothing passes */
} SerialFormat;

/* The format that a 6551's control and command registers select. Commodore's KERNAL keeps the same
 * two bytes at $0293 and $0294. */
SerialFormat serial_format_of_6551(uint8_t control, uint8_t command, uint32_t bit_cycles);
/* A frame's bits count from 0, the start bit. */
unsigned serial_first_stop_bit(const SerialFormat *format);
/* The frame for a byte, from the start bit, which is lowest, to the first stop bit. */
uint16_t serial_frame_bits(const SerialFormat *format, uint8_t byte);

/* A frame on its way. It keeps the format that it started with. */
typedef struct SerialFrame {
    SerialFormat format;
    Cycle start;   /* CYCLE_NEVER if there is none */
    uint16_t bits; /* the start bit lowest */
    uint8_t done;  /* how many of them have been sampled or sent */
    bool level;
} SerialFrame;

enum { SERIAL_INPUT_CAPACITY = 4096, SERIAL_OUTPUT_CAPACITY = 1 << 20 };

typedef struct SerialLine {
    SerialFormat format;
    bool guest_ready;
    Cycle free_at; /* no frame to the guest starts before this */
    SerialFrame from_guest;
    SerialFrame to_guest;
    ab_buffer input;  /* for the guest */
    ab_buffer output; /* for the host; what exceeds the capacity is dropped */
} SerialLine;

void serial_line_init(SerialLine *line);
void serial_line_free(SerialLine *line);
void serial_line_state(SerialLine *line, StateIo *io);

/* For the host. */

/* Returns how many bytes were taken. */
size_t serial_line_offer(SerialLine *line, ab_bytes bytes, Cycle now);
/* Appends what the guest has sent since the last call. */
void serial_line_take_output(SerialLine *line, ab_buffer *output);

/* For the machine. */

/* Holds for the frames that start from here on: set it before each of the next two calls. */
void serial_line_set_format(SerialLine *line, SerialFormat format);
/* The level of the guest's output; repeating it does nothing. */
void serial_line_write(SerialLine *line, bool level, Cycle now);
/* Whether the guest would notice a start bit. A frame under way is always finished. */
void serial_line_set_guest_ready(SerialLine *line, bool ready, Cycle now);

Cycle serial_line_next_event(const SerialLine *line);
/* Serves every event up to `now`, and returns the level of the guest's input. */
bool serial_line_advance(SerialLine *line, Cycle now);

#endif
