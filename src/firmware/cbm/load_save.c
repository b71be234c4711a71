/* LOAD, VERIFY and SAVE, and their work on the serial bus.
 *
 * Bytes move in batches while the STOP vector has its default. Once a program hooks it, or a file
 * loads over it to start itself, it is called for every byte, as in the original. */
#include "firmware/cbm/serial.h"

enum { LOAD_CHANNEL = 0x60, SAVE_CHANNEL = 0x61, BATCH_BYTES = 64 };

/* True if the call goes on to a named file on the serial bus. If not, it has been passed on. */
static bool is_for_serial_bus(Kernal *kernal, uint16_t tape_routine) {
    uint8_t device = kernal_read(kernal, CELL_DEVICE);
    if (device == DEVICE_TAPE) {
        kernal_hand_over(kernal, tape_routine);
    } else if (device < DEVICE_FIRST_SERIAL) {
        kernal_fail(kernal, KERNAL_ILLEGAL_DEVICE);
    } else if (kernal_read(kernal, CELL_NAME_LENGTH) == 0) {
        kernal_fail(kernal, KERNAL_MISSING_FILE_NAME);
    } else {
        return true;
    }
    return false;
}

/* Fails the call if the device is not there. */
static bool open_channel(Kernal *kernal, uint8_t channel) {
    kernal_write(kernal, CELL_SECONDARY_ADDRESS, channel);
    if (!kernal_serial_open(kernal)) {
        kernal_fail(kernal, KERNAL_DEVICE_NOT_PRESENT);
        return false;
    }
    return true;
}

static bool must_call_stop(Kernal *kernal) {
    return kernal_read16(kernal, VECTOR_STOP) != kernal_address(kernal, LABEL_STOP) ||
           kernal_stop_is_down(kernal);
}

/* After a call of STOP: true if the transfer has been broken off. */
static bool was_stopped(Kernal *kernal) {
    if (!guest6502_flag(kernal->guest, M6502_ZERO)) {
        return false;
    }
    kernal_serial_close(kernal);
    kernal_load_a(kernal, 0);
    kernal_set_carry(kernal, true);
    guest_return(kernal->guest);
    return true;
}

/* Returns the pointer as it was. */
static uint16_t advance(Kernal *kernal, unsigned cell) {
    uint16_t address = kernal_read16(kernal, cell);
    kernal_write16(kernal, cell, address + 1U);
    return address;
}

static void load(Kernal *kernal) {
    kernal_write16(kernal, CELL_LOAD_ADDRESS, kernal_xy(kernal));
    kernal_spend(kernal, 11);
    kernal_jump_through(kernal, VECTOR_LOAD);
}

static void load_default(Kernal *kernal) {
    kernal_write(kernal, CELL_VERIFYING, kernal->cpu->a);
    kernal_write(kernal, CELL_STATUS, 0);
    if (is_for_serial_bus(kernal, kernal->tape.load)) {
        kernal_call_label(kernal, LABEL_PRINT_SEARCHING, LABEL_LOAD_OPEN);
    }
}

/* A secondary address of 0 loads to the caller's address instead of the file's own. */
static void load_open(Kernal *kernal) {
    bool relocate = kernal_read(kernal, CELL_SECONDARY_ADDRESS) == 0;
    if (!open_channel(kernal, LOAD_CHANNEL)) {
        return;
    }
    kernal_serial_talk(kernal, kernal_read(kernal, CELL_DEVICE));
    kernal_serial_secondary(kernal, LOAD_CHANNEL);
    kernal_write(kernal, CELL_END_ADDRESS, kernal_serial_receive(kernal));
    if (kernal_has_status(kernal, STATUS_READ_TIMEOUT)) {
        kernal_fail(kernal, KERNAL_FILE_NOT_FOUND);
        return;
    }
    kernal_write(kernal, CELL_END_ADDRESS + 1, kernal_serial_receive(kernal));
    if (relocate) {
        kernal_write16(kernal, CELL_END_ADDRESS, kernal_read16(kernal, CELL_LOAD_ADDRESS));
    }
    kernal_call_label(kernal, LABEL_PRINT_LOADING, LABEL_LOAD_BYTES);
}

static void load_done(Kernal *kernal) {
    kernal_load_xy(kernal, kernal_read16(kernal, CELL_END_ADDRESS));
    kernal_succeed(kernal, 14);
}

/* False once the file has ended, and the call with it. */
static bool load_byte(Kernal *kernal) {
    kernal_change_bits(kernal, CELL_STATUS, STATUS_READ_TIMEOUT, false);
    uint8_t byte = kernal_serial_receive(kernal);
    if (!kernal_has_status(kernal, STATUS_READ_TIMEOUT)) {
        uint16_t address = advance(kernal, CELL_END_ADDRESS);
        if (!kernal_read(kernal, CELL_VERIFYING)) {
            kernal_write(kernal, address, byte);
        } else if (kernal_read(kernal, address) != byte) {
            kernal_change_bits(kernal, CELL_STATUS, STATUS_MISMATCH, true);
        }
    }
    if (!kernal_has_status(kernal, STATUS_END_OF_FILE)) {
        return true;
    }
    kernal_serial_untalk(kernal);
    kernal_serial_close(kernal);
    load_done(kernal);
    return false;
}

static void load_bytes(Kernal *kernal) {
    for (unsigned count = 0; count < BATCH_BYTES; count++) {
        if (must_call_stop(kernal)) {
            kernal_call(kernal, KERNAL_STOP, LABEL_LOAD_STOP_CHECKED);
            return;
        }
        if (!load_byte(kernal)) {
            return;
        }
    }
}

static void load_stop_checked(Kernal *kernal) {
    if (!was_stopped(kernal) && load_byte(kernal)) {
        kernal_jump(kernal, LABEL_LOAD_BYTES);
    }
}

/* A is the zero-page cell that holds the start address. */
static void save(Kernal *kernal) {
    M6502 *cpu = kernal->cpu;
    kernal_write16(kernal, CELL_END_ADDRESS, kernal_xy(kernal));
    cpu->x = cpu->a;
    kernal_write(kernal, CELL_START_ADDRESS, kernal_read(kernal, cpu->x));
    kernal_load_a(kernal, kernal_read(kernal, (uint8_t)(cpu->x + 1)));
    kernal_write(kernal, CELL_START_ADDRESS + 1, cpu->a);
    kernal_spend(kernal, 27);
    kernal_jump_through(kernal, VECTOR_SAVE);
}

static void save_default(Kernal *kernal) {
    if (is_for_serial_bus(kernal, kernal->tape.save) && open_channel(kernal, SAVE_CHANNEL)) {
        kernal_call_label(kernal, LABEL_PRINT_SAVING, LABEL_SAVE_BEGIN);
    }
}

static uint16_t rewind_pointer(Kernal *kernal) {
    uint16_t start = kernal_read16(kernal, CELL_START_ADDRESS);
    kernal_write16(kernal, CELL_TRANSFER_POINTER, start);
    return start;
}

static bool pointer_is_at_end(Kernal *kernal) {
    return kernal_read16(kernal, CELL_TRANSFER_POINTER) >= kernal_read16(kernal, CELL_END_ADDRESS);
}

static void save_begin(Kernal *kernal) {
    uint16_t start = rewind_pointer(kernal);
    kernal_serial_listen(kernal, kernal_read(kernal, CELL_DEVICE));
    kernal_serial_secondary(kernal, SAVE_CHANNEL);
    kernal_serial_send(kernal, (uint8_t)start);
    kernal_serial_send(kernal, (uint8_t)(start >> 8));
    kernal_jump(kernal, LABEL_SAVE_BYTES);
}

static void save_bytes(Kernal *kernal) {
    for (unsigned count = 0; count < BATCH_BYTES; count++) {
        if (pointer_is_at_end(kernal)) {
            kernal_serial_unlisten(kernal);
            kernal_serial_close(kernal);
            kernal_succeed(kernal, 8);
            return;
        }
        kernal_serial_send(kernal, kernal_read(kernal, advance(kernal, CELL_TRANSFER_POINTER)));
        if (must_call_stop(kernal)) {
            kernal_call(kernal, KERNAL_STOP, LABEL_SAVE_STOP_CHECKED);
            return;
        }
    }
}

static void save_stop_checked(Kernal *kernal) {
    if (!was_stopped(kernal)) {
        kernal_jump(kernal, LABEL_SAVE_BYTES);
    }
}

static void rewind_pointer_entry(Kernal *kernal) {
    kernal_load_a(kernal, rewind_pointer(kernal) & 0xFFU);
    kernal_return(kernal, 18);
}

static void compare_pointer_entry(Kernal *kernal) {
    kernal_set_carry(kernal, pointer_is_at_end(kernal));
    kernal_return(kernal, 20);
}

static void advance_pointer_entry(Kernal *kernal) {
    guest6502_set_flag(kernal->guest, M6502_ZERO,
                       advance(kernal, CELL_TRANSFER_POINTER) == UINT16_MAX);
    kernal_return(kernal, 14);
}

void kernal_install_load_save(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_LOAD, load},
        {LABEL_LOAD_DEFAULT, load_default},
        {LABEL_LOAD_OPEN, load_open},
        {LABEL_LOAD_BYTES, load_bytes},
        {LABEL_LOAD_STOP_CHECKED, load_stop_checked},
        {LABEL_LOAD_DONE, load_done},
        {LABEL_SAVE, save},
        {LABEL_SAVE_DEFAULT, save_default},
        {LABEL_SAVE_BEGIN, save_begin},
        {LABEL_SAVE_BYTES, save_bytes},
        {LABEL_SAVE_STOP_CHECKED, save_stop_checked},
        {LABEL_REWIND_POINTER, rewind_pointer_entry},
        {LABEL_COMPARE_POINTER, compare_pointer_entry},
        {LABEL_ADVANCE_POINTER, advance_pointer_entry},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
}
