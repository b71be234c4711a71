/* A printer on a parallel port. It is never busy, and what it prints is collected for the host.
 *
 * As text, a line ends with a line feed, and Epson's escape sequences, bit images included, and all
 * other control codes are left out. */
#ifndef DEVICES_CENTRONICS_H
#define DEVICES_CENTRONICS_H

#include "core/state.h"

typedef enum CentronicsMode { CENTRONICS_NONE, CENTRONICS_TEXT, CENTRONICS_RAW } CentronicsMode;

typedef struct Centronics {
    CentronicsMode mode;
    bool strobe;
    ab_buffer output;

    uint8_t sequence[5]; /* the escape sequence under way */
    uint8_t sequence_length;
    uint16_t image_left;
    bool after_return;
} Centronics;

/* The byte is taken as the strobe becomes active. The printer holds 4 MB, and drops what follows.
 */
void centronics_write(Centronics *printer, uint8_t data, bool strobe);
/* Appends what was printed since the last call. */
void centronics_take_output(Centronics *printer, ab_buffer *output);
void centronics_free(Centronics *printer);
void centronics_state(Centronics *printer, StateIo *io);

#endif
