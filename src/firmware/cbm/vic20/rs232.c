/* RS-232 on the VIC-20. VIA 1 sends on CB2 in step with timer 1. It receives on PB0 in step with
 * timer 2, which a start bit's edge on CB1 sets going. */
#include "firmware/cbm/rs232.h"

#include "firmware/cbm/vic20/registers.h"

enum {
    ENTRY_SELECT_OUTPUT = 0xF0BC,
    ENTRY_QUEUE = 0xF0ED,
    ENTRY_SELECT_INPUT = 0xF116,
    ENTRY_TAKE = 0xF14F,
    ENTRY_SILENCE = 0xF160,
    ENTRY_GET = 0xF205,
    ENTRY_READ = 0xF26F,
    ENTRY_WRITE = 0xF2BA,
    ENTRY_CLOSE = 0xF364,
    ENTRY_OPEN = 0xF4C7,
    ENTRY_NMI = 0xFEDE,
    RATE_TABLE = 0xFF5C,
};

/* Port B. */
enum { LINE_RECEIVE = 0x01, LINE_RTS = 0x02, LINE_DTR = 0x04, LINE_CTS = 0x40, LINE_DSR = 0x80 };

/* The line control register: at rest CB2 is high, and CB1 answers to a falling edge. */
enum { LINES_AT_REST = 0xEE, CB2_HIGH = 0x20 };

enum {
    SENDING = VIA_FLAG_TIMER1,
    RECEIVING = VIA_FLAG_TIMER2,
    LISTENING = VIA_FLAG_CB1,
};

/* Cycles: from an edge to its handler, from loading a timer to its first count, and a wait's turn.
 */
enum { NMI_LATENCY = 48, TIMER_DELAY = 2, WAIT_CYCLES = 12 };

static bool is_enabled(Kernal *kernal, unsigned sources) {
    return kernal_read(kernal, VIA1 + VIA_ENABLE) & sources;
}

static void enable(Kernal *kernal, unsigned sources, bool on) {
    kernal_write(kernal, VIA1 + VIA_ENABLE, on ? INTERRUPTS_ON | sources : sources);
}

static bool command_has(Kernal *kernal, unsigned bits) {
    return (kernal_read(kernal, CELL_RS232_COMMAND) & bits) == bits;
}

static void rest(Kernal *kernal) {
    enable(kernal, ALL_INTERRUPTS & ~VIA_FLAG_CA1, false);
    kernal_write(kernal, VIA1 + VIA_PORT_B, LINE_RTS | LINE_DTR);
    kernal_write(kernal, VIA1 + VIA_LINE_CONTROL, LINES_AT_REST);
}

static void open_file(Kernal *kernal) {
    rest(kernal);
    kernal_write(kernal, VIA1 + VIA_DIRECTION_B, LINE_RTS | LINE_DTR);
    kernal_rs232_open(kernal, RATE_TABLE);
}

/* What has not been sent yet is lost. */
static void close_file(Kernal *kernal) {
    rest(kernal);
    kernal_rs232_close(kernal);
}

/* Receiving. */

static void start_bit(Kernal *kernal) {
    unsigned half = kernal_read16(kernal, CELL_RS232_BIT_TIME) / 2U;
    enable(kernal, LISTENING, false);
    kernal_write(kernal, VIA1 + VIA_FLAGS, LISTENING);
    kernal_write16(kernal, VIA1 + VIA_TIMER2_LOW, MAX(half, 2 * NMI_LATENCY) - 2 * NMI_LATENCY);
    enable(kernal, RECEIVING, true);
    kernal_rs232_begin_receiving(kernal);
}

static void listen(Kernal *kernal) {
    kernal_write(kernal, VIA1 + VIA_FLAGS, LISTENING);
    enable(kernal, LISTENING, true);
}

/* The timer has counted on below zero, which tells how late this is. */
static void receive_bit(Kernal *kernal) {
    bool level = kernal_read(kernal, VIA1 + VIA_PORT_B) & LINE_RECEIVE;
    unsigned late = (uint16_t)~kernal_read16(kernal, VIA1 + VIA_TIMER2_LOW) + TIMER_DELAY;
    if (kernal_rs232_receive_bit(kernal, level)) {
        unsigned bit_time = kernal_read16(kernal, CELL_RS232_BIT_TIME);
        kernal_write16(kernal, VIA1 + VIA_TIMER2_LOW, MAX(bit_time, late) - late);
    } else {
        enable(kernal, RECEIVING, false);
        listen(kernal);
    }
}

/* Whether the other side asserts these lines, if it has to; the status tells what is missing. */
static bool is_ready(Kernal *kernal, unsigned lines) {
    if (!command_has(kernal, RS232_HANDSHAKE)) {
        return true;
    }
    /* Reading the port clears the flag of a start bit. */
    if (is_enabled(kernal, kernal_read(kernal, VIA1 + VIA_FLAGS) & LISTENING)) {
        start_bit(kernal);
    }
    unsigned missing = lines & ~(unsigned)kernal_read(kernal, VIA1 + VIA_PORT_B);
    if (missing) {
        unsigned status = missing & LINE_DSR ? RS232_NO_DSR : RS232_NO_CTS;
        kernal_change_bits(kernal, CELL_RS232_STATUS, status, true);
    }
    return !missing;
}

/* In half duplex, RTS drops once everything has been sent. */
static void select_input(Kernal *kernal) {
    kernal_write(kernal, CELL_INPUT_DEVICE, DEVICE_RS232);
    if (command_has(kernal, RS232_HANDSHAKE | RS232_HALF_DUPLEX)) {
        if (is_enabled(kernal, SENDING)) {
            guest_spend(kernal->guest, WAIT_CYCLES);
            return;
        }
        if (!is_ready(kernal, LINE_DSR)) {
            kernal_succeed(kernal, 40);
            return;
        }
        kernal_write(kernal, VIA1 + VIA_PORT_B, LINE_DTR);
    }
    if (!is_enabled(kernal, LISTENING | RECEIVING)) {
        listen(kernal);
    }
    kernal_succeed(kernal, 30);
}

static void get_byte(Kernal *kernal) {
    kernal_load_a(kernal, kernal_rs232_take(kernal));
    kernal_succeed(kernal, 45);
}

/* It waits for a byte that is not zero. */
static void read_byte(Kernal *kernal) {
    uint8_t byte = kernal_rs232_take(kernal);
    guest_spend(kernal->guest, 50);
    if (byte) {
        kernal_load_a(kernal, byte);
        kernal_succeed(kernal, 12);
    }
}

/* Sending. */

static void select_output(Kernal *kernal) {
    kernal_write(kernal, CELL_OUTPUT_DEVICE, DEVICE_RS232);
    if (command_has(kernal, RS232_HANDSHAKE) && is_ready(kernal, LINE_DSR)) {
        kernal_write(kernal, VIA1 + VIA_PORT_B, LINE_RTS | LINE_DTR);
    }
    kernal_succeed(kernal, 20);
}

static bool begin_frame(Kernal *kernal) {
    return is_ready(kernal, LINE_DSR | LINE_CTS) && kernal_rs232_begin_sending(kernal);
}

/* It waits for room in the buffer. The first tick comes a whole bit later, which completes the
 * stop bit of the frame before. */
static void write_byte(Kernal *kernal) {
    bool queued = kernal_rs232_queue(kernal, kernal->cpu->a);
    if (!is_enabled(kernal, SENDING) && begin_frame(kernal)) {
        kernal_write16(kernal, VIA1 + VIA_TIMER1_LOW, kernal_read16(kernal, CELL_RS232_BIT_TIME));
        enable(kernal, SENDING, true);
    }
    if (queued) {
        kernal_succeed(kernal, 60);
    } else {
        guest_spend(kernal->guest, WAIT_CYCLES);
    }
}

static void send_bit(Kernal *kernal) {
    kernal_change_bits(kernal, VIA1 + VIA_LINE_CONTROL, CB2_HIGH, kernal_rs232_next_level(kernal));
    kernal_read(kernal, VIA1 + VIA_TIMER1_LOW);
    if (!kernal_rs232_advance_sending(kernal) && !begin_frame(kernal)) {
        enable(kernal, SENDING, false);
    }
}

/* Every source is served in one cycle, so the NMI line is sure to rise before the next. */
static void nmi(Kernal *kernal) {
    unsigned due = kernal_read(kernal, VIA1 + VIA_FLAGS) & kernal_read(kernal, VIA1 + VIA_ENABLE);
    if (due & LISTENING) {
        start_bit(kernal);
    } else if (due & RECEIVING) {
        receive_bit(kernal);
    }
    if (due & SENDING) {
        send_bit(kernal);
    }
    kernal_spend(kernal, 40);
    kernal_jump(kernal, LABEL_INTERRUPT_EXIT);
}

/* For those who need exact timing: waits for the frames under way, and stops listening. */
static void silence(Kernal *kernal) {
    if (is_enabled(kernal, SENDING | RECEIVING)) {
        guest_spend(kernal->guest, WAIT_CYCLES);
    } else {
        enable(kernal, LISTENING, false);
        kernal_return(kernal, 20);
    }
}

void kernal_install_vic20_rs232(Kernal *kernal) {
    /* 50, 75, 110, 134.5, 150, 300, 600, 1200, 1800, 2400 and 3600 baud. */
    static const uint16_t pal[RS232_RATE_COUNT] = {10982, 7288, 4937, 4017, 3594, 1747,
                                                   824,   362,  208,  131,  54};
    static const uint16_t ntsc[RS232_RATE_COUNT] = {10130, 6720, 4550, 3700, 3310, 1605,
                                                    753,   326,  184,  113,  42};
    for (unsigned i = 0; i < RS232_RATE_COUNT; i++) {
        kernal_place_word(kernal, RATE_TABLE + 2 * i, kernal->ntsc ? ntsc[i] : pal[i]);
    }
    static const struct {
        uint16_t address;
        KernalRoutine *routine;
    } entries[] = {
        {ENTRY_OPEN, open_file},
        {ENTRY_CLOSE, close_file},
        {ENTRY_SELECT_INPUT, select_input},
        {ENTRY_SELECT_OUTPUT, select_output},
        {ENTRY_GET, get_byte},
        {ENTRY_TAKE, get_byte},
        {ENTRY_READ, read_byte},
        {ENTRY_WRITE, write_byte},
        {ENTRY_QUEUE, write_byte},
        {ENTRY_NMI, nmi},
        {ENTRY_SILENCE, silence},
    };
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        kernal_install_at(kernal, entries[i].address, entries[i].routine);
    }
    kernal->rs232 = (KernalDevice){
        .open = ENTRY_OPEN,
        .close = ENTRY_CLOSE,
        .select_input = ENTRY_SELECT_INPUT,
        .select_output = ENTRY_SELECT_OUTPUT,
        .get = ENTRY_GET,
        .read = ENTRY_READ,
        .write = ENTRY_WRITE,
        .nmi = ENTRY_NMI,
    };
}
