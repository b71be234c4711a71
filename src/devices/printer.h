/* A Commodore printer, device 4 on the serial bus. What it prints is collected for the host.
 *
 * As text it is UTF-8. Secondary address 7 selects lower case; codes 17 and 145 select lower case
 * or graphics for the rest of the line; code 16 moves to a column. Dot graphics and all other
 * control codes are left out. */
#ifndef DEVICES_PRINTER_H
#define DEVICES_PRINTER_H

#include "core/state.h"

enum { PRINTER_UNIT = 4 };

typedef enum PrinterMode { PRINTER_NONE, PRINTER_TEXT, PRINTER_RAW } PrinterMode;

typedef struct Printer {
    PrinterMode mode;
    ab_buffer output;
    uint8_t channel;
    bool lower_case;
    bool dot_graphics;
    bool after_return;
    uint8_t column;
    uint8_t command; /* the control code whose arguments are arriving */
    uint8_t arguments_left;
    uint8_t wanted_column;
} Printer;

void printer_init(Printer *printer, PrinterMode mode);
void printer_free(Printer *printer);
/* Appends what was printed since the last call. The printer holds 4 MB, and drops what follows. */
void printer_take_output(Printer *printer, ab_buffer *output);
/* What is already printed is no part of a state. */
void printer_state(Printer *printer, StateIo *io);

/* For the bus. */
void printer_write(Printer *printer, unsigned secondary_address, uint8_t byte);

#endif
