#include "chips/ppi8255.h"

enum {
    LOWER_C_IS_INPUT = 0x01,
    B_IS_INPUT = 0x02,
    B_IS_STROBED = 0x04,
    UPPER_C_IS_INPUT = 0x08,
    A_IS_INPUT = 0x10,
    A_IS_STROBED = 0x20,
    A_IS_TWO_WAY = 0x40,
    MODE_WORD = 0x80,
};

/* The lines of port C that serve one direction of a strobed port; all 0 if it is not in use. */
typedef struct Handshake {
    uint8_t request; /* from outside; its bit in the latch is the interrupt enable */
    uint8_t ready;   /* input full, or output empty */
    uint8_t interrupt;
} Handshake;

static Handshake handshake(const Ppi *ppi, PpiPort port, bool input) {
    uint8_t control = ppi->control;
    if (port == PPI_B && control & B_IS_STROBED && input == !!(control & B_IS_INPUT)) {
        return (Handshake){0x04, 0x02, 0x01};
    }
    bool one_way = control & A_IS_STROBED && input == !!(control & A_IS_INPUT);
    if (port == PPI_A && (control & A_IS_TWO_WAY || one_way)) {
        return input ? (Handshake){0x10, 0x20, 0x08} : (Handshake){0x40, 0x80, 0x08};
    }
    return (Handshake){0};
}

/* All handshakes together, with only those interrupts that are raised. */
static Handshake all_handshakes(const Ppi *ppi, uint8_t *raised) {
    Handshake all = {0};
    *raised = 0;
    for (unsigned i = 0; i < 4; i++) {
        Handshake one = handshake(ppi, i / 2, i % 2);
        all.request |= one.request;
        all.ready |= one.ready;
        all.interrupt |= one.interrupt;
        if (ppi->outputs[PPI_C] & one.request && ppi->outputs[PPI_C] & one.ready) {
            *raised |= one.interrupt;
        }
    }
    return all;
}

static uint8_t status_of_c(const Ppi *ppi, Handshake *lines) {
    uint8_t raised;
    *lines = all_handshakes(ppi, &raised);
    return (uint8_t)((ppi->outputs[PPI_C] & ~lines->interrupt) | raised);
}

static void set_mode(Ppi *ppi, uint8_t control) {
    *ppi = (Ppi){.control = control};
    ppi->outputs[PPI_C] = handshake(ppi, PPI_A, false).ready | handshake(ppi, PPI_B, false).ready;
}

void ppi_reset(Ppi *ppi) {
    set_mode(ppi, MODE_WORD | A_IS_INPUT | B_IS_INPUT | UPPER_C_IS_INPUT | LOWER_C_IS_INPUT);
}

uint8_t ppi_driven_lines(const Ppi *ppi, PpiPort port) {
    uint8_t control = ppi->control;
    if (port != PPI_C) {
        return control & (port == PPI_A ? A_IS_INPUT | A_IS_TWO_WAY : B_IS_INPUT) ? 0x00 : 0xFF;
    }
    Handshake lines;
    status_of_c(ppi, &lines);
    unsigned plain =
        (control & UPPER_C_IS_INPUT ? 0 : 0xF0) | (control & LOWER_C_IS_INPUT ? 0 : 0x0F);
    return (uint8_t)((plain & ~(unsigned)lines.request) | lines.ready | lines.interrupt);
}

uint8_t ppi_output(const Ppi *ppi, PpiPort port) {
    Handshake lines;
    uint8_t levels = port == PPI_C ? status_of_c(ppi, &lines) : ppi->outputs[port];
    return (uint8_t)(levels | ~ppi_driven_lines(ppi, port));
}

uint8_t ppi_read(Ppi *ppi, PpiPort port, uint8_t pins) {
    if (port == PPI_CONTROL) {
        return 0xFF;
    }
    uint8_t own = ppi_driven_lines(ppi, port);
    if (port == PPI_C) {
        Handshake lines;
        uint8_t status = status_of_c(ppi, &lines);
        own |= lines.request;
        return (uint8_t)((status & own) | (pins & ~own));
    }
    Handshake input = handshake(ppi, port, true);
    ppi->outputs[PPI_C] &= (uint8_t)~input.ready;
    return input.ready ? ppi->strobed_inputs[port] : own ? ppi->outputs[port] : pins;
}

static void change_c(Ppi *ppi, unsigned bits, uint8_t value) {
    ppi->outputs[PPI_C] = (uint8_t)((ppi->outputs[PPI_C] & ~bits) | (value & bits));
}

/* A write to all of port C reaches only the groups in mode 0. C3 is group A's while that is
 * strobed. */
static unsigned writable_lines_of_c(const Ppi *ppi) {
    bool a_is_strobed = ppi->control & (A_IS_STROBED | A_IS_TWO_WAY);
    return (a_is_strobed ? 0 : 0xF0U) | (ppi->control & B_IS_STROBED ? 0
                                         : a_is_strobed              ? 0x07U
                                                                     : 0x0FU);
}

void ppi_write(Ppi *ppi, PpiPort port, uint8_t value) {
    if (port == PPI_C) {
        change_c(ppi, writable_lines_of_c(ppi), value);
    } else if (port != PPI_CONTROL) {
        ppi->outputs[port] = value;
        change_c(ppi, handshake(ppi, port, false).ready, 0x00);
    } else if (value & MODE_WORD) {
        set_mode(ppi, value);
    } else {
        change_c(ppi, 1U << (value >> 1 & 7), value & 1 ? 0xFF : 0x00);
    }
}

void ppi_strobe(Ppi *ppi, PpiPort port, uint8_t pins) {
    ppi->strobed_inputs[port] = pins;
    change_c(ppi, handshake(ppi, port, true).ready, 0xFF);
}

uint8_t ppi_acknowledge(Ppi *ppi, PpiPort port) {
    change_c(ppi, handshake(ppi, port, false).ready, 0xFF);
    return ppi->outputs[port];
}

void ppi_state(Ppi *ppi, StateIo *io) {
    state_begin(io, "8255");
    state_u8(io, &ppi->control);
    state_bytes(io, ppi->outputs, sizeof ppi->outputs);
    state_bytes(io, ppi->strobed_inputs, sizeof ppi->strobed_inputs);
    state_end(io);
}
