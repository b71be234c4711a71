#include "firmware/cbm/rs232.h"

#include "devices/serial_line.h"

enum {
    CELL_BITS_RECEIVED = 0xA8,    /* BITCI */
    CELL_BYTE_RECEIVED = 0xAA,    /* RIDATA */
    CELL_BITS_SENT = 0xB4,        /* BITTS */
    CELL_NEXT_LEVEL = 0xB5,       /* NXTBIT */
    CELL_BYTE_SENT = 0xB6,        /* RODATA */
    CELL_INPUT_BUFFER = 0xF7,     /* RIBUF */
    CELL_OUTPUT_BUFFER = 0xF9,    /* ROBUF */
    CELL_OWN_RATE = 0x0295,       /* M51AJB */
    CELL_WORD_LENGTH = 0x0298,    /* BITNUM: the data bits, plus one */
    CELL_INPUT_WRITTEN = 0x029B,  /* RIDBE */
    CELL_INPUT_TAKEN = 0x029C,    /* RIDBS */
    CELL_OUTPUT_TAKEN = 0x029D,   /* RODBS */
    CELL_OUTPUT_WRITTEN = 0x029E, /* RODBE */
};

enum { SETTING_BYTES = 4, RATE_MASK = 0x0F, RATE_OFFSET = 100, MEMORY_TOP_MOVED = 0xF0 };

/* CELL_NEXT_LEVEL holds the bit that drives the line. */
enum { LEVEL_HIGH = 0x20 };

static const uint8_t buffer_cells[] = {CELL_INPUT_BUFFER, CELL_OUTPUT_BUFFER};

static SerialFormat current_format(Kernal *kernal) {
    return serial_format_of_6551(kernal_read(kernal, CELL_RS232_CONTROL),
                                 kernal_read(kernal, CELL_RS232_COMMAND), 0);
}

static void return_memory_top(Kernal *kernal, unsigned top) {
    kernal_load_xy(kernal, top);
    kernal_load_a(kernal, MEMORY_TOP_MOVED);
    kernal_set_carry(kernal, true);
    kernal_spend(kernal, 150);
    kernal_jump(kernal, LABEL_SET_MEMORY_TOP);
}

/* The rates past the table's end are beyond the processor, and get its last one. */
static void set_bit_time(Kernal *kernal, uint16_t rates) {
    unsigned rate = MIN(kernal_read(kernal, CELL_RS232_CONTROL) & RATE_MASK, RS232_RATE_COUNT);
    unsigned half = kernal_read16(kernal, rate > 0 ? rates + 2 * (rate - 1) : CELL_OWN_RATE);
    kernal_write16(kernal, CELL_RS232_BIT_TIME, 2 * (half + RATE_OFFSET));
}

void kernal_rs232_open(Kernal *kernal, uint16_t rates) {
    unsigned name = kernal_read16(kernal, CELL_NAME);
    unsigned length = kernal_read(kernal, CELL_NAME_LENGTH);
    for (unsigned i = 0; i < MIN(length, SETTING_BYTES); i++) {
        kernal_write(kernal, CELL_RS232_CONTROL + i, kernal_read(kernal, name + i));
    }
    kernal_write(kernal, CELL_RS232_STATUS, 0);
    kernal_write(kernal, CELL_WORD_LENGTH, current_format(kernal).data_bits + 1U);
    set_bit_time(kernal, rates);
    kernal_write(kernal, CELL_INPUT_TAKEN, kernal_read(kernal, CELL_INPUT_WRITTEN));
    kernal_write(kernal, CELL_OUTPUT_TAKEN, kernal_read(kernal, CELL_OUTPUT_WRITTEN));

    unsigned top = kernal_read16(kernal, CELL_MEMORY_TOP);
    for (size_t i = 0; i < COUNT_OF(buffer_cells); i++) {
        if (!kernal_read(kernal, buffer_cells[i] + 1U)) {
            top -= BUS_PAGE_SIZE;
            kernal_write16(kernal, buffer_cells[i], top);
        }
    }
    return_memory_top(kernal, top);
}

void kernal_rs232_close(Kernal *kernal) {
    unsigned top = kernal_read16(kernal, CELL_MEMORY_TOP);
    for (size_t i = 0; i < COUNT_OF(buffer_cells); i++) {
        top += kernal_read(kernal, buffer_cells[i] + 1U) ? BUS_PAGE_SIZE : 0;
        kernal_write(kernal, buffer_cells[i] + 1U, 0);
    }
    return_memory_top(kernal, top);
}

/* The buffers. */

typedef struct Ring {
    uint16_t page;
    uint16_t written;
    uint16_t taken;
} Ring;

static const Ring input = {CELL_INPUT_BUFFER, CELL_INPUT_WRITTEN, CELL_INPUT_TAKEN};
static const Ring output = {CELL_OUTPUT_BUFFER, CELL_OUTPUT_WRITTEN, CELL_OUTPUT_TAKEN};

static bool put(Kernal *kernal, const Ring *ring, uint8_t byte) {
    unsigned index = kernal_read(kernal, ring->written);
    if ((uint8_t)(index + 1) == kernal_read(kernal, ring->taken)) {
        return false;
    }
    kernal_write(kernal, kernal_read16(kernal, ring->page) + index, byte);
    kernal_add(kernal, ring->written, 1);
    return true;
}

static bool take(Kernal *kernal, const Ring *ring, uint8_t *byte) {
    unsigned index = kernal_read(kernal, ring->taken);
    if (index == kernal_read(kernal, ring->written)) {
        return false;
    }
    *byte = kernal_read(kernal, kernal_read16(kernal, ring->page) + index);
    kernal_add(kernal, ring->taken, 1);
    return true;
}

bool kernal_rs232_queue(Kernal *kernal, uint8_t byte) {
    return put(kernal, &output, byte);
}

uint8_t kernal_rs232_take(Kernal *kernal) {
    uint8_t byte = 0;
    take(kernal, &input, &byte);
    return byte;
}

/* Frames. Bits count from 0, the start bit. */

bool kernal_rs232_begin_sending(Kernal *kernal) {
    uint8_t byte = 0;
    if (!take(kernal, &output, &byte)) {
        return false;
    }
    kernal_write(kernal, CELL_BYTE_SENT, byte);
    kernal_write(kernal, CELL_BITS_SENT, 0);
    kernal_write(kernal, CELL_NEXT_LEVEL, 0);
    return true;
}

bool kernal_rs232_next_level(Kernal *kernal) {
    return kernal_read(kernal, CELL_NEXT_LEVEL) & LEVEL_HIGH;
}

bool kernal_rs232_advance_sending(Kernal *kernal) {
    SerialFormat format = current_format(kernal);
    unsigned bit = kernal_add(kernal, CELL_BITS_SENT, 1);
    unsigned first_stop_bit = serial_first_stop_bit(&format);
    bool high = bit >= first_stop_bit ||
                serial_frame_bits(&format, kernal_read(kernal, CELL_BYTE_SENT)) >> bit & 1;
    kernal_write(kernal, CELL_NEXT_LEVEL, high ? LEVEL_HIGH : 0);
    return bit < first_stop_bit + format.stop_bits;
}

void kernal_rs232_begin_receiving(Kernal *kernal) {
    kernal_write(kernal, CELL_BITS_RECEIVED, 0);
    kernal_write(kernal, CELL_BYTE_RECEIVED, 0);
}

static void report_if(Kernal *kernal, bool condition, unsigned status) {
    kernal_change_bits(kernal, CELL_RS232_STATUS, condition ? status : 0, true);
}

bool kernal_rs232_receive_bit(Kernal *kernal, bool level) {
    SerialFormat format = current_format(kernal);
    unsigned bit = (uint8_t)(kernal_add(kernal, CELL_BITS_RECEIVED, 1) - 1);
    uint8_t byte = kernal_read(kernal, CELL_BYTE_RECEIVED);
    if (bit == 0) {
        return !level;
    }
    if (bit <= format.data_bits) {
        kernal_change_bits(kernal, CELL_BYTE_RECEIVED, 1U << (bit - 1), level);
        return true;
    }
    if (bit < serial_first_stop_bit(&format)) {
        bool checked = format.parity == SERIAL_PARITY_ODD || format.parity == SERIAL_PARITY_EVEN;
        bool wanted = serial_frame_bits(&format, byte) >> bit & 1;
        report_if(kernal, checked && level != wanted, RS232_PARITY_ERROR);
        return true;
    }
    report_if(kernal, !level, byte ? RS232_FRAMING_ERROR : RS232_BREAK);
    report_if(kernal, !put(kernal, &input, byte), RS232_OVERRUN);
    return false;
}
