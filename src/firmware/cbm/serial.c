#include "firmware/cbm/serial.h"

#include "devices/iec_bus.h"

/* Far less than the wires would take, which is about a thousand cycles. */
enum { COST_BYTE = 12, COST_COMMAND = 100 };

enum { BYTE_PENDING = 0x80, DEVICE_BITS = 0x1F, CHANNEL_BITS = 0x0F };

/* The original lets interrupts in after every byte. */
static void finish_transfer(Kernal *kernal, uint8_t status, unsigned cycles) {
    kernal_change_bits(kernal, CELL_STATUS, status, true);
    kernal_enable_irq(kernal);
    kernal_spend(kernal, cycles);
}

static void flush(Kernal *kernal) {
    if (kernal_read(kernal, CELL_SERIAL_PENDING) & BYTE_PENDING) {
        kernal_write(kernal, CELL_SERIAL_PENDING, 0);
        finish_transfer(kernal, iec_send(kernal->serial_bus, kernal_read(kernal, CELL_SERIAL_BYTE)),
                        COST_BYTE);
    }
}

/* A byte is held back until it is known whether it is the last. */
void kernal_serial_send(Kernal *kernal, uint8_t byte) {
    flush(kernal);
    kernal_write(kernal, CELL_SERIAL_PENDING, BYTE_PENDING);
    kernal_write(kernal, CELL_SERIAL_BYTE, byte);
}

uint8_t kernal_serial_receive(Kernal *kernal) {
    uint8_t byte = 0;
    finish_transfer(kernal, iec_receive(kernal->serial_bus, &byte), COST_BYTE);
    kernal_write(kernal, CELL_SERIAL_RECEIVED, byte);
    return byte;
}

void kernal_serial_listen(Kernal *kernal, uint8_t device) {
    flush(kernal);
    finish_transfer(kernal, iec_listen(kernal->serial_bus, device & DEVICE_BITS), COST_COMMAND);
}

void kernal_serial_listen_alone(Kernal *kernal, uint8_t device) {
    flush(kernal);
    uint8_t status = iec_listen(kernal->serial_bus, device & DEVICE_BITS);
    finish_transfer(kernal, iec_has_devices(kernal->serial_bus) ? 0 : status, COST_COMMAND);
}

void kernal_serial_talk(Kernal *kernal, uint8_t device) {
    flush(kernal);
    finish_transfer(kernal, iec_talk(kernal->serial_bus, device & DEVICE_BITS), COST_COMMAND);
}

void kernal_serial_secondary(Kernal *kernal, uint8_t secondary_address) {
    finish_transfer(kernal, iec_secondary(kernal->serial_bus, secondary_address), COST_COMMAND);
}

void kernal_serial_unlisten(Kernal *kernal) {
    flush(kernal);
    finish_transfer(kernal, iec_unlisten(kernal->serial_bus), COST_COMMAND);
    kernal->layout->release_serial_lines(kernal);
}

void kernal_serial_untalk(Kernal *kernal) {
    flush(kernal);
    finish_transfer(kernal, iec_untalk(kernal->serial_bus), COST_COMMAND);
    kernal->layout->release_serial_lines(kernal);
}

static void address_file(Kernal *kernal, unsigned command) {
    unsigned channel = kernal_read(kernal, CELL_SECONDARY_ADDRESS) & CHANNEL_BITS;
    kernal_serial_listen(kernal, kernal_read(kernal, CELL_DEVICE));
    kernal_serial_secondary(kernal, (uint8_t)(command | channel));
}

bool kernal_serial_open(Kernal *kernal) {
    uint8_t length = kernal_read(kernal, CELL_NAME_LENGTH);
    if (length == 0 || kernal_read(kernal, CELL_SECONDARY_ADDRESS) & NO_SECONDARY_ADDRESS) {
        return true;
    }
    address_file(kernal, IEC_OPEN);
    if (kernal_has_status(kernal, STATUS_NOT_PRESENT)) {
        return false;
    }
    for (unsigned i = 0; i < length; i++) {
        kernal_serial_send(kernal, kernal_read(kernal, kernal_read16(kernal, CELL_NAME) + i));
    }
    kernal_serial_unlisten(kernal);
    return true;
}

void kernal_serial_close(Kernal *kernal) {
    if (!(kernal_read(kernal, CELL_SECONDARY_ADDRESS) & NO_SECONDARY_ADDRESS)) {
        address_file(kernal, IEC_CLOSE);
        kernal_serial_unlisten(kernal);
    }
}

static void talk(Kernal *kernal) {
    kernal_serial_talk(kernal, kernal->cpu->a);
    kernal_succeed(kernal, 0);
}

static void listen(Kernal *kernal) {
    kernal_serial_listen(kernal, kernal->cpu->a);
    kernal_succeed(kernal, 0);
}

static void secondary(Kernal *kernal) {
    kernal_serial_secondary(kernal, kernal->cpu->a);
    kernal_succeed(kernal, 0);
}

static void unlsn(Kernal *kernal) {
    kernal_serial_unlisten(kernal);
    kernal_succeed(kernal, 0);
}

static void untlk(Kernal *kernal) {
    kernal_serial_untalk(kernal);
    kernal_succeed(kernal, 0);
}

static void ciout(Kernal *kernal) {
    kernal_serial_send(kernal, kernal->cpu->a);
    kernal_load_a(kernal, kernal->cpu->a);
    kernal_succeed(kernal, 20);
}

static void acptr(Kernal *kernal) {
    kernal_load_a(kernal, kernal_serial_receive(kernal));
    kernal_succeed(kernal, 20);
}

static void open_entry(Kernal *kernal) {
    if (kernal_serial_open(kernal)) {
        kernal_succeed(kernal, 14);
    } else {
        guest_pop16(kernal->guest); /* the error goes to the caller's caller */
        kernal_fail(kernal, KERNAL_DEVICE_NOT_PRESENT);
    }
}

static void close_entry(Kernal *kernal) {
    kernal_serial_close(kernal);
    kernal_succeed(kernal, 14);
}

void kernal_install_serial(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_TALK, talk},
        {LABEL_LISTEN, listen},
        {LABEL_SECOND, secondary},
        {LABEL_TKSA, secondary},
        {LABEL_UNLSN, unlsn},
        {LABEL_UNTLK, untlk},
        {LABEL_CIOUT, ciout},
        {LABEL_ACPTR, acptr},
        {LABEL_SERIAL_OPEN, open_entry},
        {LABEL_SERIAL_CLOSE, close_entry},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
}
