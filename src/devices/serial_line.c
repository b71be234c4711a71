#include "devices/serial_line.h"

#include <string.h>

enum { FEWEST_DATA_BITS = 5, MOST_DATA_BITS = 8, MOST_STOP_BITS = 2 };

SerialFormat serial_format_of_6551(uint8_t control, uint8_t command, uint32_t bit_cycles) {
    enum { TWO_STOP_BITS = 0x80, LENGTH_SHIFT = 5, PARITY_ON = 0x20, PARITY_SHIFT = 6 };
    return (SerialFormat){
        .data_bits = (uint8_t)(MOST_DATA_BITS - (control >> LENGTH_SHIFT & 3)),
        .stop_bits = control & TWO_STOP_BITS ? 2 : 1,
        .parity = command & PARITY_ON
                      ? (SerialParity)(SERIAL_PARITY_ODD + (command >> PARITY_SHIFT))
                      : SERIAL_PARITY_NONE,
        .bit_cycles = bit_cycles,
    };
}

static bool parity_bit(SerialParity parity, unsigned data) {
    switch (parity) {
    case SERIAL_PARITY_ODD: return !__builtin_parity(data);
    case SERIAL_PARITY_EVEN: return __builtin_parity(data);
    default: return parity != SERIAL_PARITY_SPACE;
    }
}

unsigned serial_first_stop_bit(const SerialFormat *format) {
    return 1U + format->data_bits + (format->parity != SERIAL_PARITY_NONE);
}

static uint8_t data_of(const SerialFormat *format, unsigned byte) {
    return (uint8_t)(byte & ((1U << format->data_bits) - 1));
}

/* Without parity, the stop bit takes the parity bit's place. */
uint16_t serial_frame_bits(const SerialFormat *format, uint8_t byte) {
    uint8_t data = data_of(format, byte);
    unsigned parity = parity_bit(format->parity, data);
    return (uint16_t)((unsigned)data << 1 | parity << (1 + format->data_bits) |
                      1U << serial_first_stop_bit(format));
}

void serial_line_init(SerialLine *line) {
    SerialFormat format = {.data_bits = MOST_DATA_BITS, .stop_bits = 1};
    SerialFrame idle = {.format = format, .start = CYCLE_NEVER, .level = true};
    *line = (SerialLine){.format = format, .from_guest = idle, .to_guest = idle};
}

void serial_line_free(SerialLine *line) {
    ab_buffer_free(&line->input);
    ab_buffer_free(&line->output);
}

void serial_line_set_format(SerialLine *line, SerialFormat format) {
    line->format = format;
}

static Cycle next_bit_at(const SerialFrame *frame) {
    return frame->start + (Cycle)frame->done * frame->format.bit_cycles;
}

/* From the guest. */

static Cycle next_sample_at(const SerialLine *line) {
    const SerialFrame *frame = &line->from_guest;
    return frame->start == CYCLE_NEVER ? CYCLE_NEVER
                                       : next_bit_at(frame) + frame->format.bit_cycles / 2;
}

static void sample(SerialLine *line) {
    SerialFrame *frame = &line->from_guest;
    frame->bits |= (uint16_t)(frame->level << frame->done++);
    bool false_start = frame->bits & 1;
    if (!false_start && frame->done <= serial_first_stop_bit(&frame->format)) {
        return;
    }
    frame->start = CYCLE_NEVER;
    uint8_t data = data_of(&frame->format, frame->bits >> 1);
    if (frame->bits == serial_frame_bits(&frame->format, data) &&
        line->output.size < SERIAL_OUTPUT_CAPACITY) {
        buffer_append_byte(&line->output, data);
    }
}

void serial_line_write(SerialLine *line, bool level, Cycle now) {
    SerialFrame *frame = &line->from_guest;
    if (level == frame->level) {
        return;
    }
    while (next_sample_at(line) <= now) {
        sample(line);
    }
    if (!level && frame->start == CYCLE_NEVER && line->format.bit_cycles > 0) {
        *frame = (SerialFrame){.format = line->format, .start = now};
    }
    frame->level = level;
}

void serial_line_take_output(SerialLine *line, ab_buffer *output) {
    ab_buffer_append(output, line->output.data, line->output.size);
    ab_buffer_free(&line->output);
}

/* To the guest. */

static Cycle next_send_at(const SerialLine *line) {
    if (line->to_guest.start != CYCLE_NEVER) {
        return next_bit_at(&line->to_guest);
    }
    bool may_start = line->guest_ready && line->input.size > 0 && line->format.bit_cycles > 0;
    return may_start ? line->free_at : CYCLE_NEVER;
}

static void send_bit(SerialLine *line) {
    SerialFrame *frame = &line->to_guest;
    if (frame->start == CYCLE_NEVER) {
        const SerialFormat *format = &line->format;
        uint16_t bits = serial_frame_bits(format, line->input.data[0]);
        *frame = (SerialFrame){.format = *format, .start = line->free_at, .bits = bits};
        line->free_at +=
            (Cycle)(serial_first_stop_bit(format) + format->stop_bits) * format->bit_cycles;
        memmove(line->input.data, line->input.data + 1, line->input.size - 1);
        buffer_resize(&line->input, line->input.size - 1);
    }
    frame->level = frame->bits >> frame->done++ & 1;
    if (frame->done > serial_first_stop_bit(&frame->format)) {
        frame->start = CYCLE_NEVER;
    }
}

size_t serial_line_offer(SerialLine *line, ab_bytes bytes, Cycle now) {
    size_t before = line->input.size;
    if (before == 0) {
        line->free_at = MAX(line->free_at, now);
    }
    ab_buffer_append(&line->input, bytes.data, MIN(bytes.size, SERIAL_INPUT_CAPACITY - before));
    return line->input.size - before;
}

void serial_line_set_guest_ready(SerialLine *line, bool ready, Cycle now) {
    /* A guest that receives in software needs a moment to leave its interrupt handler. */
    if (ready && (!line->guest_ready || line->free_at < now)) {
        line->free_at = MAX(line->free_at, now + line->format.bit_cycles);
    }
    line->guest_ready = ready;
}

Cycle serial_line_next_event(const SerialLine *line) {
    return MIN(next_sample_at(line), next_send_at(line));
}

bool serial_line_advance(SerialLine *line, Cycle now) {
    while (next_sample_at(line) <= now) {
        sample(line);
    }
    while (next_send_at(line) <= now) {
        send_bit(line);
    }
    return line->to_guest.level;
}

static void format_state(SerialFormat *format, StateIo *io) {
    format->data_bits = (uint8_t)state_choice(io, format->data_bits, MOST_DATA_BITS + 1);
    format->stop_bits = (uint8_t)state_choice(io, format->stop_bits, MOST_STOP_BITS + 1);
    format->parity = (SerialParity)state_choice(io, format->parity, SERIAL_PARITY_COUNT);
    state_u32(io, &format->bit_cycles);
    state_require(io, format->data_bits >= FEWEST_DATA_BITS, "serial format");
}

static void frame_state(SerialFrame *frame, StateIo *io) {
    format_state(&frame->format, io);
    state_cycle(io, &frame->start);
    state_u16(io, &frame->bits);
    frame->done = (uint8_t)state_choice(io, frame->done, serial_first_stop_bit(&frame->format) + 2);
    state_bool(io, &frame->level);
}

void serial_line_state(SerialLine *line, StateIo *io) {
    state_begin(io, "SERL");
    format_state(&line->format, io);
    state_bool(io, &line->guest_ready);
    state_cycle(io, &line->free_at);
    frame_state(&line->from_guest, io);
    frame_state(&line->to_guest, io);
    state_buffer(io, &line->input, SERIAL_INPUT_CAPACITY);
    state_buffer(io, &line->output, SERIAL_OUTPUT_CAPACITY);
    state_end(io);
}
