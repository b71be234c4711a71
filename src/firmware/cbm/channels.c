/* Logical files, and the channels that take bytes to and from their devices. */
#include "firmware/cbm/serial.h"

enum { MAX_FILES = 10, NO_FILE = 0xFF, SECONDARY_BASE = 0x60 };

/* NULL unless it is the tape or RS-232. */
static const KernalDevice *port_of(const Kernal *kernal, uint8_t device) {
    switch (device) {
    case DEVICE_TAPE: return &kernal->tape;
    case DEVICE_RS232: return &kernal->rs232;
    default: return NULL;
    }
}

static void setnam(Kernal *kernal) {
    kernal_write(kernal, CELL_NAME_LENGTH, kernal->cpu->a);
    kernal_write16(kernal, CELL_NAME, kernal_xy(kernal));
    kernal_return(kernal, 15);
}

static void describe_file(Kernal *kernal, uint8_t file, uint8_t device, uint8_t secondary_address) {
    kernal_write(kernal, CELL_FILE, file);
    kernal_write(kernal, CELL_DEVICE, device);
    kernal_write(kernal, CELL_SECONDARY_ADDRESS, secondary_address);
}

static void setlfs(Kernal *kernal) {
    describe_file(kernal, kernal->cpu->a, kernal->cpu->x, kernal->cpu->y);
    kernal_return(kernal, 15);
}

static void settmo(Kernal *kernal) {
    kernal_write(kernal, CELL_TIMEOUT, kernal->cpu->a);
    kernal_return(kernal, 10);
}

/* For RS-232 the original clears the status, but loses it on the way and reports 0. */
static void readst(Kernal *kernal) {
    uint8_t device = kernal_read(kernal, CELL_DEVICE);
    kernal_compare(kernal, device, DEVICE_RS232);
    if (device == DEVICE_RS232) {
        kernal_write(kernal, CELL_RS232_STATUS, 0);
    }
    kernal_load_a(kernal, device == DEVICE_RS232 ? 0 : kernal_read(kernal, CELL_STATUS));
    kernal_return(kernal, 23);
}

static void add_status(Kernal *kernal) {
    kernal_change_bits(kernal, CELL_STATUS, kernal->cpu->a, true);
    kernal_load_a(kernal, kernal_read(kernal, CELL_STATUS));
    kernal_return(kernal, 12);
}

/* Leaves the file's index in X, or NO_FILE. */
static bool find_file(Kernal *kernal, uint8_t file) {
    uint8_t index = kernal_read(kernal, CELL_FILE_COUNT);
    kernal->cpu->a = file;
    while (--index <= INT8_MAX) {
        kernal_spend(kernal, 11);
        if (kernal_read(kernal, CELL_FILE_TABLE + index) == file) {
            kernal->cpu->x = index;
            return true;
        }
    }
    kernal->cpu->x = NO_FILE;
    return false;
}

static bool clear_status_and_find_file(Kernal *kernal, uint8_t file) {
    kernal_write(kernal, CELL_STATUS, 0);
    kernal_spend(kernal, 22);
    return find_file(kernal, file);
}

/* Returns the device of the file whose index is in X. */
static uint8_t select_file(Kernal *kernal) {
    unsigned index = kernal->cpu->x;
    describe_file(kernal, kernal_read(kernal, CELL_FILE_TABLE + index),
                  kernal_read(kernal, CELL_DEVICE_TABLE + index),
                  kernal_read(kernal, CELL_SECONDARY_TABLE + index));
    kernal_spend(kernal, 27);
    return kernal_read(kernal, CELL_DEVICE);
}

static void return_found(Kernal *kernal, bool found) {
    guest6502_test(kernal->guest, found ? 0 : NO_FILE);
    guest_return(kernal->guest);
}

static void find_file_entry(Kernal *kernal) {
    return_found(kernal, clear_status_and_find_file(kernal, kernal->cpu->x));
}

static void find_file_in_a_entry(Kernal *kernal) {
    return_found(kernal, find_file(kernal, kernal->cpu->a));
}

static void select_file_entry(Kernal *kernal) {
    select_file(kernal);
    kernal_load_a(kernal, kernal_read(kernal, CELL_SECONDARY_ADDRESS));
    guest_return(kernal->guest);
}

static void add_file(Kernal *kernal, uint8_t index) {
    kernal_change_bits(kernal, CELL_SECONDARY_ADDRESS, SECONDARY_BASE, true);
    kernal_write(kernal, CELL_FILE_TABLE + index, kernal_read(kernal, CELL_FILE));
    kernal_write(kernal, CELL_DEVICE_TABLE + index, kernal_read(kernal, CELL_DEVICE));
    kernal_write(kernal, CELL_SECONDARY_TABLE + index, kernal_read(kernal, CELL_SECONDARY_ADDRESS));
    kernal_write(kernal, CELL_FILE_COUNT, index + 1U);
    kernal->cpu->x = index;
}

static void open_file(Kernal *kernal) {
    uint8_t file = kernal_read(kernal, CELL_FILE);
    uint8_t count = kernal_read(kernal, CELL_FILE_COUNT);
    if (file == 0) {
        kernal_fail(kernal, KERNAL_NOT_INPUT_FILE);
        return;
    }
    if (clear_status_and_find_file(kernal, file)) {
        kernal_fail(kernal, KERNAL_FILE_OPEN);
        return;
    }
    if (count >= MAX_FILES) {
        kernal_fail(kernal, KERNAL_TOO_MANY_FILES);
        return;
    }
    add_file(kernal, count);

    uint8_t device = kernal_read(kernal, CELL_DEVICE);
    const KernalDevice *port = port_of(kernal, device);
    kernal_load_a(kernal, device);
    if (port) {
        kernal_hand_over(kernal, port->open);
    } else if (device < DEVICE_FIRST_SERIAL || kernal_serial_open(kernal)) {
        kernal_succeed(kernal, 66);
    } else {
        kernal_fail(kernal, KERNAL_DEVICE_NOT_PRESENT);
    }
}

/* The last file takes its place. */
static void remove_file(Kernal *kernal, unsigned index) {
    static const uint16_t tables[] = {CELL_FILE_TABLE, CELL_DEVICE_TABLE, CELL_SECONDARY_TABLE};
    unsigned last = kernal_add(kernal, CELL_FILE_COUNT, -1);
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        kernal_write(kernal, tables[i] + index, kernal_read(kernal, tables[i] + last));
    }
    kernal_spend(kernal, 55);
}

static void close_file(Kernal *kernal) {
    if (!find_file(kernal, kernal->cpu->a)) {
        kernal_succeed(kernal, 30);
        return;
    }
    uint8_t device = select_file(kernal);
    const KernalDevice *port = port_of(kernal, device);
    remove_file(kernal, kernal->cpu->x);
    if (port) {
        kernal_hand_over(kernal, port->close);
        return;
    }
    if (device >= DEVICE_FIRST_SERIAL) {
        kernal_serial_close(kernal);
    }
    kernal_succeed(kernal, 20);
}

/* Has a serial device talk or listen. False if it is not there. */
static bool address_device(Kernal *kernal, uint8_t device, bool for_input) {
    uint8_t secondary_address = kernal_read(kernal, CELL_SECONDARY_ADDRESS);
    bool has_secondary = !(secondary_address & NO_SECONDARY_ADDRESS);
    if (for_input) {
        kernal_serial_talk(kernal, device);
    } else if (has_secondary) {
        kernal_serial_listen(kernal, device);
    } else {
        kernal_serial_listen_alone(kernal, device);
    }
    if (has_secondary) {
        kernal_serial_secondary(kernal, secondary_address);
    }
    kernal->cpu->x = device;
    return !kernal_has_status(kernal, STATUS_NOT_PRESENT);
}

static void select_channel(Kernal *kernal, bool for_input) {
    if (!clear_status_and_find_file(kernal, kernal->cpu->x)) {
        kernal_fail(kernal, KERNAL_FILE_NOT_OPEN);
        return;
    }
    uint8_t device = select_file(kernal);
    const KernalDevice *port = port_of(kernal, device);
    kernal_load_a(kernal, device);
    if (port) {
        kernal_hand_over(kernal, for_input ? port->select_input : port->select_output);
    } else if (device == DEVICE_KEYBOARD && !for_input) {
        kernal_fail(kernal, KERNAL_NOT_OUTPUT_FILE);
    } else if (device >= DEVICE_FIRST_SERIAL && !address_device(kernal, device, for_input)) {
        kernal_fail(kernal, KERNAL_DEVICE_NOT_PRESENT);
    } else {
        kernal_write(kernal, for_input ? CELL_INPUT_DEVICE : CELL_OUTPUT_DEVICE, device);
        kernal_succeed(kernal, 24);
    }
}

static void chkin(Kernal *kernal) {
    select_channel(kernal, true);
}

static void chkout(Kernal *kernal) {
    select_channel(kernal, false);
}

static void clrchn(Kernal *kernal) {
    bool serial_input = kernal_read(kernal, CELL_INPUT_DEVICE) >= DEVICE_FIRST_SERIAL;
    if (kernal_read(kernal, CELL_OUTPUT_DEVICE) >= DEVICE_FIRST_SERIAL) {
        kernal_serial_unlisten(kernal);
    }
    if (serial_input) {
        kernal_serial_untalk(kernal);
    }
    kernal_write(kernal, CELL_OUTPUT_DEVICE, DEVICE_SCREEN);
    kernal_write(kernal, CELL_INPUT_DEVICE, DEVICE_KEYBOARD);
    kernal->cpu->x = DEVICE_SCREEN;
    kernal_load_a(kernal, DEVICE_KEYBOARD);
    kernal_set_carry(kernal, !serial_input);
    kernal_return(kernal, 28);
}

/* Forgets the files without closing them. */
static void clall(Kernal *kernal) {
    kernal_write(kernal, CELL_FILE_COUNT, 0);
    kernal_spend(kernal, 5);
    clrchn(kernal);
}

static void chrin(Kernal *kernal) {
    uint8_t device = kernal_read(kernal, CELL_INPUT_DEVICE);
    const KernalDevice *port = port_of(kernal, device);
    kernal_spend(kernal, 20);
    if (port) {
        kernal_hand_over(kernal, port->read);
    } else if (device == DEVICE_KEYBOARD) {
        kernal_write(kernal, CELL_INPUT_COLUMN, kernal_read(kernal, CELL_COLUMN));
        kernal_write(kernal, CELL_INPUT_ROW, kernal_read(kernal, CELL_ROW));
        kernal_jump(kernal, LABEL_SCREEN_INPUT);
    } else if (device == DEVICE_SCREEN) {
        kernal_write(kernal, CELL_READING_SCREEN, device);
        kernal_write(kernal, CELL_INPUT_END, kernal_read(kernal, CELL_LAST_COLUMN));
        kernal_jump(kernal, LABEL_SCREEN_INPUT);
    } else if (kernal_read(kernal, CELL_STATUS)) {
        kernal_load_a(kernal, CHARACTER_RETURN);
        kernal_succeed(kernal, 10);
    } else {
        kernal_jump(kernal, LABEL_ACPTR);
    }
}

static void get_key(Kernal *kernal) {
    if (kernal_read(kernal, CELL_KEY_COUNT)) {
        kernal_spend(kernal, 10);
        kernal_return_key(kernal);
    } else {
        kernal_load_a(kernal, 0);
        kernal_succeed(kernal, 14);
    }
}

static void getin(Kernal *kernal) {
    uint8_t device = kernal_read(kernal, CELL_INPUT_DEVICE);
    const KernalDevice *port = port_of(kernal, device);
    if (port) {
        kernal_hand_over(kernal, port->get);
    } else if (device != DEVICE_KEYBOARD) {
        chrin(kernal);
    } else {
        kernal_spend(kernal, 5);
        get_key(kernal);
    }
}

/* Output to the keyboard, which only a POKE can select, goes to the tape. */
static void chrout(Kernal *kernal) {
    uint8_t device = kernal_read(kernal, CELL_OUTPUT_DEVICE);
    kernal_spend(kernal, 17);
    if (device == DEVICE_SCREEN) {
        kernal_print_a(kernal);
    } else if (device >= DEVICE_FIRST_SERIAL) {
        kernal_jump(kernal, LABEL_CIOUT);
    } else {
        kernal_hand_over(kernal, (device == DEVICE_RS232 ? kernal->rs232 : kernal->tape).write);
    }
}

void kernal_install_channels(Kernal *kernal) {
    static const KernalEntry entries[] = {
        {LABEL_SETNAM, setnam},
        {LABEL_SETLFS, setlfs},
        {LABEL_SETTMO, settmo},
        {LABEL_READST, readst},
        {LABEL_ADD_STATUS, add_status},
        {LABEL_FIND_FILE, find_file_entry},
        {LABEL_FIND_FILE_IN_A, find_file_in_a_entry},
        {LABEL_SELECT_FILE, select_file_entry},
        {LABEL_OPEN, open_file},
        {LABEL_CLOSE, close_file},
        {LABEL_CHKIN, chkin},
        {LABEL_CHKOUT, chkout},
        {LABEL_CLRCHN, clrchn},
        {LABEL_CLALL, clall},
        {LABEL_CHRIN, chrin},
        {LABEL_GETIN, getin},
        {LABEL_GET_KEY, get_key},
        {LABEL_CHROUT, chrout},
    };
    kernal_install(kernal, entries, COUNT_OF(entries));
}
