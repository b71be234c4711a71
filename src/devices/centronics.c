#include "devices/centronics.h"

#include <string.h>

enum { ESCAPE = 0x1B, LARGEST_OUTPUT = 4 << 20 };

static bool is_one_of(uint8_t command, const char *commands) {
    return command != 0 && strchr(commands, command);
}

static bool starts_image(uint8_t command) {
    return is_one_of(command, "KLYZ*");
}

/* With the escape and the command. An image's last two bytes give its length. */
static unsigned sequence_size(uint8_t command) {
    return command == '*'                             ? 5
           : is_one_of(command, "KLYZ$\\")            ? 4
           : is_one_of(command, "!-3ACJNQRSUWjlpstx") ? 3
                                                      : 2;
}

static void continue_sequence(Centronics *printer, uint8_t byte) {
    printer->sequence[printer->sequence_length++] = byte;
    uint8_t command = printer->sequence[1];
    if (printer->sequence_length < 2 || printer->sequence_length < sequence_size(command)) {
        return;
    }
    if (starts_image(command)) {
        printer->image_left = read_le16(printer->sequence + sequence_size(command) - 2);
    }
    printer->sequence_length = 0;
}

static void print_text(Centronics *printer, uint8_t byte) {
    if (printer->image_left > 0) {
        printer->image_left--;
    } else if (printer->sequence_length > 0 || byte == ESCAPE) {
        continue_sequence(printer, byte);
    } else {
        if (byte == '\r' || (byte == '\n' && !printer->after_return)) {
            buffer_append_byte(&printer->output, '\n');
        } else if (byte == '\t' || (byte >= ' ' && byte <= '~')) {
            buffer_append_byte(&printer->output, byte);
        }
        printer->after_return = byte == '\r';
    }
}

void centronics_write(Centronics *printer, uint8_t data, bool strobe) {
    bool takes = strobe && !printer->strobe && printer->output.size < LARGEST_OUTPUT;
    printer->strobe = strobe;
    if (takes && printer->mode == CENTRONICS_RAW) {
        buffer_append_byte(&printer->output, data);
    } else if (takes && printer->mode == CENTRONICS_TEXT) {
        print_text(printer, data);
    }
}

void centronics_take_output(Centronics *printer, ab_buffer *output) {
    ab_buffer_append(output, printer->output.data, printer->output.size);
    buffer_resize(&printer->output, 0);
}

void centronics_free(Centronics *printer) {
    ab_buffer_free(&printer->output);
}

/* Output that the host has not taken stays with the host's side of the run. */
void centronics_state(Centronics *printer, StateIo *io) {
    state_begin(io, "CENT");
    state_bool(io, &printer->strobe);
    state_bytes(io, printer->sequence, sizeof printer->sequence);
    printer->sequence_length =
        (uint8_t)state_choice(io, printer->sequence_length, sizeof printer->sequence);
    state_u16(io, &printer->image_left);
    state_bool(io, &printer->after_return);
    state_end(io);
}
