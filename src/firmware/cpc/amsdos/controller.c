#include "firmware/cpc/amsdos/controller.h"

enum { PORT_MOTORS = 0xFA7E, PORT_STATUS = 0xFB7E, PORT_DATA = 0xFB7F };
enum { SEEKING = 0x0F, EXECUTING = 0x20, TO_HOST = 0x40, REQUEST = 0x80 };

/* A byte of a sector waits for 32 microseconds. */
enum { POLL_TIME = 20, POLLS_AT_A_TIME = 32, BYTE_TIME = 26 };
enum { LONGEST_RESULT = 7, MOST_INTERRUPTS = 8 };

void controller_switch_motors(CpcOs *os, bool on) {
    os_out(os, PORT_MOTORS, on);
}

static uint8_t await_request(CpcOs *os) {
    uint8_t status = 0;
    for (unsigned poll = 0; poll < POLLS_AT_A_TIME && !(status & REQUEST); poll++) {
        os_tick(os, BYTE_TIME);
        status = os_in(os, PORT_STATUS);
    }
    return status;
}

void controller_send(CpcOs *os, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!(await_request(os) & TO_HOST)) {
            os_out(os, PORT_DATA, bytes[i]);
        }
    }
}

uint8_t controller_take_result(CpcOs *os) {
    unsigned count = 0;
    while (count < LONGEST_RESULT && await_request(os) & TO_HOST) {
        os_write(os, DISC_RESULT + count++, os_in(os, PORT_DATA));
    }
    os_write(os, DISC_RESULT_COUNT, count);
    return count > 0 ? os_read(os, DISC_RESULT) : FDC_NOTHING_TO_TELL;
}

uint8_t controller_sense_interrupt(CpcOs *os) {
    controller_send(os, (uint8_t[]){FDC_SENSE_INTERRUPT}, 1);
    return controller_take_result(os);
}

void controller_clear_interrupts(CpcOs *os) {
    for (unsigned i = 0; i < MOST_INTERRUPTS; i++) {
        if (controller_sense_interrupt(os) == FDC_NOTHING_TO_TELL) {
            return;
        }
    }
}

bool controller_is_seeking(CpcOs *os) {
    return (os_in(os, PORT_STATUS) & SEEKING) != 0;
}

bool controller_is_ready(CpcOs *os) {
    return (os_in(os, PORT_STATUS) & REQUEST) != 0;
}

bool controller_transfer(CpcOs *os) {
    for (unsigned poll = 0; poll < POLLS_AT_A_TIME; poll++) {
        uint8_t status = os_in(os, PORT_STATUS);
        if (status & REQUEST) {
            if (!(status & EXECUTING)) {
                return false;
            }
            if (status & TO_HOST) {
                os_write(os, os->cpu->hl++, os_in(os, PORT_DATA));
            } else {
                os_out(os, PORT_DATA, os_read_ram(os, os->cpu->hl++));
            }
        }
        os_tick(os, POLL_TIME);
    }
    return true;
}
