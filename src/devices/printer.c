#include "devices/printer.h"

#include "core/utf8.h"
#include "media/petscii.h"

enum {
    LARGEST_OUTPUT = 4 << 20,
    LONGEST_CHARACTER = 4,
    LINE_WIDTH = 80,
    LOWER_CASE_CHANNEL = 7,
};

enum {
    CODE_DOT_GRAPHICS = 8,
    CODE_LINE_FEED = 10,
    CODE_DOUBLE_WIDTH = 14,
    CODE_STANDARD = 15,
    CODE_POSITION = 16, /* two decimal digits follow; after an escape, two bytes of dot position */
    CODE_REPEAT = 26,   /* a count follows, then a column of dots */
    CODE_ESCAPE = 27,
};

void printer_init(Printer *printer, PrinterMode mode) {
    *printer = (Printer){.mode = mode};
}

void printer_free(Printer *printer) {
    ab_buffer_free(&printer->output);
}

void printer_take_output(Printer *printer, ab_buffer *output) {
    ab_buffer_append(output, printer->output.data, printer->output.size);
    ab_buffer_free(&printer->output);
}

static void put_character(Printer *printer, uint32_t character) {
    if (printer->output.size <= LARGEST_OUTPUT - LONGEST_CHARACTER) {
        utf8_append(&printer->output, character);
    }
    printer->column = character == '\n' ? 0 : (uint8_t)MIN(printer->column + 1, UINT8_MAX);
}

static void expect_arguments(Printer *printer, uint8_t command, uint8_t count) {
    printer->command = command;
    printer->arguments_left = count;
    printer->wanted_column = 0;
}

static void take_argument(Printer *printer, uint8_t byte) {
    printer->arguments_left--;
    if (printer->command == CODE_ESCAPE && byte == CODE_POSITION) {
        expect_arguments(printer, CODE_DOT_GRAPHICS, 2);
    } else if (printer->command == CODE_POSITION) {
        printer->wanted_column = (uint8_t)(printer->wanted_column * 10 + (byte & 0x0F));
        while (printer->arguments_left == 0 && printer->wanted_column < LINE_WIDTH &&
               printer->column < printer->wanted_column) {
            put_character(printer, ' ');
        }
    }
}

static void write_text(Printer *printer, uint8_t byte) {
    bool follows_return = printer->after_return;
    printer->after_return = byte == PETSCII_RETURN;
    if (printer->dot_graphics && byte >= 0x80) {
        return;
    }
    switch (byte) {
    case CODE_LINE_FEED:
        /* BASIC sends one after each return to a file numbered 128 or more. */
        if (!follows_return) {
            put_character(printer, '\n');
        }
        break;
    case PETSCII_RETURN:
    case PETSCII_SHIFT_RETURN:
        put_character(printer, '\n');
        printer->lower_case = printer->channel == LOWER_CASE_CHANNEL;
        break;
    case PETSCII_DOWN: printer->lower_case = true; break;
    case PETSCII_UP: printer->lower_case = false; break;
    case CODE_DOT_GRAPHICS: printer->dot_graphics = true; break;
    case CODE_DOUBLE_WIDTH:
    case CODE_STANDARD: printer->dot_graphics = false; break;
    case CODE_POSITION: expect_arguments(printer, byte, 2); break;
    case CODE_ESCAPE: expect_arguments(printer, byte, 1); break;
    case CODE_REPEAT: expect_arguments(printer, byte, printer->dot_graphics ? 2 : 0); break;
    default:
        if (!petscii_is_control(byte)) {
            PetsciiSet set = printer->lower_case ? PETSCII_LOWER_UPPER : PETSCII_UPPER_GRAPHICS;
            put_character(printer, petscii_to_unicode(byte, set));
        }
    }
}

void printer_write(Printer *printer, unsigned secondary_address, uint8_t byte) {
    if (secondary_address != printer->channel) {
        printer->channel = (uint8_t)secondary_address;
        printer->lower_case = secondary_address == LOWER_CASE_CHANNEL;
    }
    if (printer->mode == PRINTER_RAW) {
        ab_buffer_append(&printer->output, &byte, printer->output.size < LARGEST_OUTPUT);
    } else if (printer->arguments_left > 0) {
        take_argument(printer, byte);
    } else {
        write_text(printer, byte);
    }
}

void printer_state(Printer *printer, StateIo *io) {
    state_begin(io, "PRNT");
    state_u8(io, &printer->channel);
    state_bool(io, &printer->lower_case);
    state_bool(io, &printer->dot_graphics);
    state_bool(io, &printer->after_return);
    state_u8(io, &printer->column);
    state_u8(io, &printer->command);
    state_u8(io, &printer->arguments_left);
    state_u8(io, &printer->wanted_column);
    state_end(io);
}
