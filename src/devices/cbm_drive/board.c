/* A true drive's address space, and the time of its chips. */
#include "devices/cbm_drive/board.h"

typedef enum Chip {
    CHIP_BUS_VIA = BUS_VIA,
    CHIP_DISK_VIA = DISK_VIA,
    CHIP_CIA,
    CHIP_WD,
    CHIP_NONE
} Chip;

enum {
    BLOCK_SIZE = 0x2000, /* a 1541 decodes nothing above this but the ROM */
    VIAS_START = 0x1800,
    DISK_VIA_START = 0x1C00,
    CIA_START = 0x4000,
    WD_START_1581 = 0x6000,
    REGISTER_MASK = 0x0F,
    VIA_TIMER_DRIVES_PORT = 0x80,
    DISK_BUSY_TIME = 250 * TICKS_PER_MS, /* bridges the wait for a sector */
};

static Chip chip_at(const CbmDrive *drive, unsigned address) {
    if (address >= DRIVE_ROM_START) {
        return CHIP_NONE;
    }
    if (drive_has_cia(drive) && address >= BLOCK_SIZE) {
        bool is_1581 = drive->model == DRIVE_1581;
        return address < CIA_START                   ? (is_1581 ? CHIP_NONE : CHIP_WD)
               : is_1581 && address >= WD_START_1581 ? CHIP_WD
                                                     : CHIP_CIA;
    }
    address %= BLOCK_SIZE;
    return address >= DISK_VIA_START ? CHIP_DISK_VIA
           : address >= VIAS_START   ? CHIP_BUS_VIA
                                     : CHIP_NONE;
}

static void update_interrupt(CbmDrive *drive, Cycle cycle) {
    Cycle since = cia_interrupts(&drive->cia) ? drive->cia.interrupt_since : CYCLE_NEVER;
    for (const Via *via = drive->vias; via < drive->vias + DRIVE_VIAS; via++) {
        since = via_interrupts(via) ? MIN(since, via->interrupt_since) : since;
    }
    bool asserted = since != CYCLE_NEVER;
    if (asserted != (drive->cpu.irq_until == CYCLE_NEVER)) {
        m6502_set_irq(&drive->cpu, asserted, asserted ? since : cycle + 1);
        rest_disturb(drive);
    }
}

static void book_via(CbmDrive *drive, unsigned via) {
    clock_book(&drive->bus.clock, via, via_next_interrupt(&drive->vias[via]));
}

static void book_cia(CbmDrive *drive) {
    const Cia *cia = &drive->cia;
    clock_book(&drive->bus.clock, DUE_CIA,
               MIN(cia_next_interrupt(cia), cia_next_serial_change(cia)));
}

static void run_cia(CbmDrive *drive, Cycle cycle) {
    cia_run_to(&drive->cia, cycle);
    if (drive->fast_bytes_seen != drive->cia.serial.bytes_sent) {
        drive->fast_bytes_seen = drive->cia.serial.bytes_sent;
        drive->has_fast_byte = ports_send_fast(drive);
    }
}

void board_book_chips(CbmDrive *drive) {
    if (drive_has_vias(drive)) {
        book_via(drive, BUS_VIA);
        book_via(drive, DISK_VIA);
    }
    if (drive_has_cia(drive)) {
        book_cia(drive);
    }
    update_interrupt(drive, drive->bus.clock.now);
}

void board_run_chips(CbmDrive *drive, Cycle cycle) {
    ports_turn_disk(drive, cycle);
    if (drive_has_vias(drive)) {
        via_run_to(&drive->vias[BUS_VIA], cycle);
        via_run_to(&drive->vias[DISK_VIA], cycle);
    }
    if (drive_has_cia(drive)) {
        run_cia(drive, cycle);
    }
    board_book_chips(drive);
}

static NEVER_INLINE void run_due_chips(CbmDrive *drive) {
    const Clock *clock = &drive->bus.clock;
    Cycle now = clock->now;
    if (MIN(clock->due[DUE_BYTE], clock->due[DISK_VIA]) <= now) {
        ports_turn_disk(drive, now);
        via_run_to(&drive->vias[DISK_VIA], now);
        book_via(drive, DISK_VIA);
    }
    if (clock->due[BUS_VIA] <= now) {
        via_run_to(&drive->vias[BUS_VIA], now);
        book_via(drive, BUS_VIA);
    }
    if (clock->due[DUE_CIA] <= now) {
        run_cia(drive, now);
        book_cia(drive);
    }
    update_interrupt(drive, now);
}

static void catch_up(void *owner) {
    CbmDrive *drive = owner;
    if (drive->bus.clock.now >= drive_next_due(drive)) {
        run_due_chips(drive);
    }
}

static bool is_via_port(unsigned index) {
    return index <= VIA_PORT_A || index == VIA_PORT_A_QUIET;
}

/* Everything about a VIA that an access to its ports and control registers can change. */
static uint64_t via_settings(const Via *via) {
    uint64_t settings =
        (unsigned)via->auxiliary_control << 16 | (unsigned)via->line_control << 8 | via->flags;
    for (unsigned side = VIA_A; side <= VIA_B; side++) {
        const ViaPort *port = &via->ports[side];
        settings = settings << 20 | (unsigned)port->output << 12 | (unsigned)port->direction << 4 |
                   (unsigned)port->pulse_left << 1 | port->handshake;
    }
    return settings;
}

static bool is_wired_to_disk(const CbmDrive *drive, unsigned number, unsigned index) {
    return number == DISK_VIA || (drive->model == DRIVE_1571 && index != VIA_PORT_B);
}

/* The timers, the shift register and the flags are not steady, nor are a moving disk's sensors. */
static bool is_steady_via_register(const CbmDrive *drive, unsigned number, unsigned index) {
    return (index <= VIA_DIRECTION_A || index == VIA_LINE_CONTROL || index == VIA_PORT_A_QUIET) &&
           !(drive->vias[number].ports[VIA_A].pulse_left |
             drive->vias[number].ports[VIA_B].pulse_left) &&
           !(drive->vias[number].auxiliary_control & VIA_TIMER_DRIVES_PORT) &&
           !(is_wired_to_disk(drive, number, index) && mechanism_is_moving(&drive->mechanism));
}

/* Reads if `value` is NULL. */
static uint8_t access_via(CbmDrive *drive, unsigned number, unsigned index, const uint8_t *value) {
    Via *via = &drive->vias[number];
    Cycle now = drive->bus.clock.now;
    bool concerns_disk = is_wired_to_disk(drive, number, index);
    if (concerns_disk) {
        ports_turn_disk(drive, now);
    }
    via_run_to(via, now);
    uint64_t before = via_settings(via);
    uint8_t result = 0;
    if (value) {
        via_write(via, index, *value);
        if (number == BUS_VIA) {
            ports_follow_bus(drive);
        }
        if (concerns_disk) {
            ports_follow_disk_outputs(drive, now);
        }
    } else {
        if (is_via_port(index)) {
            ports_feed_via(drive, number);
        }
        result = via_read(via, index);
    }
    bool has_changed = via_settings(via) != before;
    if (number == DISK_VIA && is_via_port(index)) {
        has_changed |= drive->byte_ready;
        drive->byte_ready = false;
        if (index != VIA_PORT_B && drive->mechanism.motor) {
            ports_note_work(drive, DISK_BUSY_TIME);
        }
    }
    if (has_changed || !is_steady_via_register(drive, number, index)) {
        rest_disturb(drive);
        book_via(drive, number);
        update_interrupt(drive, now);
    }
    return result;
}

static bool is_steady_cia_access(const CbmDrive *drive, unsigned index, const uint8_t *value) {
    const Cia *cia = &drive->cia;
    bool timers_drive_port =
        (cia->timers[CIA_A].control | cia->timers[CIA_B].control) & CIA_TIMER_DRIVES_PORT;
    return index <= CIA_PORT_B && !timers_drive_port && !mechanism_is_moving(&drive->mechanism) &&
           !wd177x_is_busy(&drive->wd) && (!value || *value == cia->ports[index].output);
}

static uint8_t access_cia(CbmDrive *drive, unsigned index, const uint8_t *value) {
    Cycle now = drive->bus.clock.now;
    bool is_wired = drive->model == DRIVE_1581 && index <= CIA_DIRECTION_B;
    run_cia(drive, now);
    if (is_wired) {
        ports_turn_disk(drive, now);
        ports_feed_cia(drive);
    }
    bool is_steady = is_steady_cia_access(drive, index, value);
    uint8_t result = 0;
    if (value) {
        cia_write(&drive->cia, index, *value);
    } else {
        result = cia_read(&drive->cia, index);
    }
    if (value && is_wired) {
        ports_follow_bus(drive);
        ports_follow_disk_outputs(drive, now);
    }
    if (!is_steady) {
        rest_disturb(drive);
    }
    book_cia(drive);
    update_interrupt(drive, now);
    return result;
}

static uint8_t access_wd(CbmDrive *drive, unsigned index, const uint8_t *value) {
    ports_turn_disk(drive, drive->bus.clock.now);
    rest_disturb(drive);
    if (wd177x_is_busy(&drive->wd) && drive->mechanism.motor) {
        ports_note_work(drive, DISK_BUSY_TIME);
    }
    if (!value) {
        return wd177x_read(&drive->wd, &drive->mechanism, index);
    }
    wd177x_write(&drive->wd, &drive->mechanism, index, *value);
    return 0;
}

static ALWAYS_INLINE uint8_t access_chip(CbmDrive *drive, uint16_t address, const uint8_t *value) {
    Chip chip = chip_at(drive, address);
    catch_up(drive);
    switch (chip) {
    case CHIP_BUS_VIA:
    case CHIP_DISK_VIA: return access_via(drive, chip, address & REGISTER_MASK, value);
    case CHIP_CIA: return access_cia(drive, address & REGISTER_MASK, value);
    case CHIP_WD: return access_wd(drive, address % WD_REGISTERS, value);
    default: return drive->bus.last_data;
    }
}

static uint8_t read_chip(void *owner, uint16_t address) {
    return access_chip(owner, address, NULL);
}

static void write_chip(void *owner, uint16_t address, uint8_t value) {
    access_chip(owner, address, &value);
}

static uint8_t peek_chip(const void *owner, uint16_t address) {
    (void)owner;
    return (uint8_t)(address >> 8);
}

/* NULL where there is none. A 1571's appears twice, and a 1541's in every block. */
static uint8_t *ram_at(CbmDrive *drive, unsigned address) {
    size_t size = drive_ram_size(drive);
    bool is_ram = drive->model == DRIVE_1541
                      ? address % BLOCK_SIZE < size
                      : address < (drive->model == DRIVE_1571 ? 2 * size : size);
    return is_ram ? drive->ram + address % size : NULL;
}

void board_map(CbmDrive *drive) {
    Bus *bus = &drive->bus;
    for (unsigned page = 0; page < BUS_PAGES; page++) {
        unsigned address = page * BUS_PAGE_SIZE;
        if (address >= DRIVE_ROM_START) {
            bus->read_pages[page] = drive->rom + (address - DRIVE_ROM_START);
        } else {
            bus->read_pages[page] = bus->write_pages[page] = ram_at(drive, address);
        }
    }
    bus->machine = drive;
    bus->read = read_chip;
    bus->write = write_chip;
    bus->peek = peek_chip;
    bus->catch_up = catch_up;
}
