/* Intel 8255 programmable peripheral interface: three ports, in all three modes.
 *
 *   0 port A   1 port B   2 port C   3 control: a mode word, or one bit of port C to set or clear
 *
 * In mode 0 each port, and each half of C, is a plain input or output. In mode 1 a port is strobed,
 * and in mode 2 port A is strobed both ways; lines of port C then carry the handshake:
 *
 *   port A   C3 interrupt   C4 strobe in, C5 input full   C6 acknowledge, C7 output empty
 *   port B   C0 interrupt   C2 strobe or acknowledge      C1 input full or output empty
 *
 * The chip has no clock. Strobes and acknowledgements are whole pulses. */
#ifndef CHIPS_PPI8255_H
#define CHIPS_PPI8255_H

#include "core/state.h"

typedef enum PpiPort { PPI_A, PPI_B, PPI_C, PPI_CONTROL } PpiPort;

typedef struct Ppi {
    uint8_t control;
    /* In a strobed mode, C holds the handshake's flags, and the interrupt enables in the places of
     * the strobe and acknowledge lines. */
    uint8_t outputs[3];
    uint8_t strobed_inputs[2];
} Ppi;

/* All ports become inputs. */
void ppi_reset(Ppi *ppi);

/* `pins` is what the outside puts on that port. The control register reads as $FF. */
uint8_t ppi_read(Ppi *ppi, PpiPort port, uint8_t pins);
void ppi_write(Ppi *ppi, PpiPort port, uint8_t value);

/* The lines of a port that the chip drives, and their levels; the others count as high. */
uint8_t ppi_driven_lines(const Ppi *ppi, PpiPort port);
uint8_t ppi_output(const Ppi *ppi, PpiPort port);

/* The outside's half of the handshake on port A or B. Each does nothing in other modes. */
void ppi_strobe(Ppi *ppi, PpiPort port, uint8_t pins);
/* Returns the byte taken. */
uint8_t ppi_acknowledge(Ppi *ppi, PpiPort port);

void ppi_state(Ppi *ppi, StateIo *io);

#endif
