/* The bus wire by wire: the handshake that turns line levels into the calls of iec_bus.c.
 *
 * The talker releases CLK when it has a byte, and the listener DATA when it can take one. The
 * talker then clocks out eight bits, lowest first, each valid while CLK is released, and the
 * listener pulls DATA to acknowledge them. A talker that hesitates instead announces its last byte
 * (EOI). While the computer pulls ATN, every device listens, and the bytes are commands. */
#include "devices/iec_bus.h"

/* In cycles, which on these computers are about microseconds. */
enum {
    EOI_SILENCE = 200,
    EOI_ACK_PULSE = 80,
    LEAVING_DELAY = 80,
    TAKE_OVER_DELAY = 20,
    TAKE_OVER_HOLD = 100,
    START_DELAY = 10,
    FIRST_BIT_EXTRA = 50, /* the KERNAL polls more slowly until a byte has begun */
    BETWEEN_BYTES = 150,  /* a KERNAL that is giving up has released DATA by then */
};

enum { BYTE_BITS = 8 };

static void enter(IecWire *wire, IecPhase phase, unsigned lines, Cycle due) {
    wire->phase = phase;
    wire->device_lines = (uint8_t)lines;
    wire->due = due;
}

static void wait_in(IecWire *wire, IecPhase phase, unsigned lines) {
    enter(wire, phase, lines, CYCLE_NEVER);
}

static void deliver_byte(IecBus *bus, Cycle now) {
    IecWire *wire = &bus->wire;
    bool is_command = wire->computer_lines & IEC_LINE_ATN;
    uint8_t status = is_command ? iec_command(bus, wire->byte) : iec_send(bus, wire->byte);
    if (status & IEC_NOT_PRESENT) {
        enter(wire, IEC_LISTEN_LEAVING, IEC_LINE_DATA, now + LEAVING_DELAY);
    } else {
        wait_in(wire, IEC_LISTEN_HOLD, IEC_LINE_DATA);
    }
}

static void await_bits(IecWire *wire) {
    wire->bit_count = 0;
    wait_in(wire, IEC_LISTEN_BIT_LOW, 0);
}

static void follow_talker(IecBus *bus, Cycle now) {
    IecWire *wire = &bus->wire;
    bool clock_low = wire->computer_lines & IEC_LINE_CLK;
    switch (wire->phase) {
    case IEC_ATTENTION:
        if (clock_low) {
            wait_in(wire, IEC_LISTEN_HOLD, IEC_LINE_DATA);
        }
        break;
    case IEC_LISTEN_HOLD:
        if (!clock_low) {
            enter(wire, IEC_LISTEN_READY, 0, now + EOI_SILENCE);
        }
        break;
    case IEC_LISTEN_READY:
        if (clock_low) {
            await_bits(wire);
        }
        break;
    case IEC_LISTEN_BIT_LOW:
        if (!clock_low) {
            bool one = !(wire->computer_lines & IEC_LINE_DATA);
            wire->byte = (uint8_t)(wire->byte >> 1 | one << 7);
            wire->bit_count = (uint8_t)MIN(wire->bit_count + 1, BYTE_BITS);
            wait_in(wire, IEC_LISTEN_BIT_HIGH, 0);
        }
        break;
    case IEC_LISTEN_BIT_HIGH:
        if (clock_low && wire->bit_count == BYTE_BITS) {
            deliver_byte(bus, now);
        } else if (clock_low) {
            wait_in(wire, IEC_LISTEN_BIT_LOW, 0);
        }
        break;
    case IEC_TURNAROUND:
        if (!clock_low) {
            enter(wire, IEC_TALK_TAKE_OVER, 0, now + TAKE_OVER_DELAY);
        }
        break;
    default: break;
    }
}

static void follow_listener(IecBus *bus, Cycle now) {
    IecWire *wire = &bus->wire;
    bool data_low = wire->computer_lines & IEC_LINE_DATA;
    if (wire->phase == IEC_TALK_READY && !data_low && wire->last_byte) {
        wait_in(wire, IEC_TALK_EOI, 0);
    } else if (wire->phase == IEC_TALK_EOI && data_low) {
        wait_in(wire, IEC_TALK_EOI_ACK, 0);
    } else if ((wire->phase == IEC_TALK_READY || wire->phase == IEC_TALK_EOI_ACK) && !data_low) {
        enter(wire, IEC_TALK_START, 0, now + START_DELAY);
    } else if (wire->phase == IEC_TALK_SENT && data_low) {
        iec_receive(bus, &wire->byte);
        enter(wire, IEC_TALK_HOLD, IEC_LINE_CLK, now + BETWEEN_BYTES);
    }
}

/* Acts on the computer's lines, if they are what the phase waits for. */
static void follow_computer(IecBus *bus, Cycle now) {
    follow_talker(bus, now);
    follow_listener(bus, now);
}

/* With nothing to send, a drive lets go of the bus, and the computer's wait times out. */
static void offer_byte(IecBus *bus) {
    IecWire *wire = &bus->wire;
    uint8_t status = iec_peek(bus, &wire->byte);
    /* After a fault, such as a mismatch in VERIFY, the KERNAL releases DATA between bytes, though
     * it is not ready. A 1541 answers that with an EOI, which waits for it and ends the transfer.
     */
    wire->last_byte = status & IEC_END_OF_FILE || !(wire->computer_lines & IEC_LINE_DATA);
    wire->bit_count = 0;
    wait_in(wire, status & IEC_READ_TIMEOUT ? IEC_IDLE : IEC_TALK_READY, 0);
}

static void put_bit(IecWire *wire, Cycle due) {
    if (wire->bit_count == BYTE_BITS) {
        wait_in(wire, IEC_TALK_SENT, IEC_LINE_CLK);
        return;
    }
    bool one = wire->byte >> wire->bit_count++ & 1;
    enter(wire, IEC_TALK_BIT_LOW, IEC_LINE_CLK | (one ? 0 : IEC_LINE_DATA), due);
}

static void end_timed_phase(IecBus *bus, Cycle now) {
    IecWire *wire = &bus->wire;
    Cycle after_half_bit = now + bus->half_bit_cycles;
    switch (wire->phase) {
    case IEC_LISTEN_READY:
        enter(wire, IEC_LISTEN_EOI_ACK, IEC_LINE_DATA, now + EOI_ACK_PULSE);
        break;
    case IEC_LISTEN_EOI_ACK: wait_in(wire, IEC_LISTEN_READY, 0); break;
    case IEC_LISTEN_LEAVING: wait_in(wire, IEC_IDLE, 0); break;
    case IEC_TALK_TAKE_OVER: enter(wire, IEC_TALK_HOLD, IEC_LINE_CLK, now + TAKE_OVER_HOLD); break;
    case IEC_TALK_HOLD: offer_byte(bus); break;
    case IEC_TALK_START: put_bit(wire, after_half_bit + FIRST_BIT_EXTRA); break;
    case IEC_TALK_BIT_LOW:
        enter(wire, IEC_TALK_BIT_HIGH, wire->device_lines & IEC_LINE_DATA, after_half_bit);
        break;
    case IEC_TALK_BIT_HIGH: put_bit(wire, after_half_bit); break;
    default: wire->due = CYCLE_NEVER;
    }
}

/* With the computer's lines standing still, the handshake comes to rest within two bytes. */
static void catch_up(IecBus *bus, Cycle now) {
    while (bus->wire.due <= now) {
        Cycle time = bus->wire.due;
        end_timed_phase(bus, time);
        follow_computer(bus, time);
    }
}

static void take_up_role(IecBus *bus) {
    switch (bus->role) {
    case IEC_LISTENER: wait_in(&bus->wire, IEC_LISTEN_HOLD, IEC_LINE_DATA); break;
    case IEC_TALKER: wait_in(&bus->wire, IEC_TURNAROUND, 0); break;
    default: wait_in(&bus->wire, IEC_IDLE, 0);
    }
}

void iec_wire_pull(IecBus *bus, Cycle now, unsigned lines) {
    IecWire *wire = &bus->wire;
    unsigned changed = wire->computer_lines ^ lines;
    if (changed == 0) {
        return;
    }
    drive_chain_pull(bus->chain, now, lines);
    catch_up(bus, now);
    wire->computer_lines = (uint8_t)lines;
    if (changed & lines & IEC_LINE_ATN && iec_has_devices(bus)) {
        wait_in(wire, IEC_ATTENTION, IEC_LINE_DATA);
    } else if (changed & IEC_LINE_ATN) {
        take_up_role(bus);
    }
    follow_computer(bus, now);
}

unsigned iec_wire_lines(IecBus *bus, Cycle now) {
    catch_up(bus, now);
    return bus->wire.computer_lines | bus->wire.device_lines | drive_chain_lines(bus->chain, now);
}
