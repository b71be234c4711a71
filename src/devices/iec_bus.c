/* The bus byte by byte: who is addressed, and where the bytes go. */
#include "devices/iec_bus.h"

#include "media/petscii.h"

enum {
    PRINTER_DEVICE = IEC_DRIVES,
    UNIT_MASK = 0x1F,
    CHANNEL_MASK = 0x0F,
    UNLISTEN = DRIVE_LISTEN_ADDRESS | UNIT_MASK,
    UNTALK = DRIVE_TALK_ADDRESS | UNIT_MASK,
    BUSY_CYCLES = 100000, /* after a byte; long enough to bridge a BASIC loop around GET# */
};

bool iec_init(IecBus *bus, const IecSetup *setup) {
    *bus = (IecBus){
        .clock = setup->clock,
        .half_bit_cycles = setup->half_bit_cycles,
        .chain = drive_chain_create(setup->roms, setup->cycles_per_second, setup->plain),
        .usual_model = setup->usual_model,
        .wire = {.due = CYCLE_NEVER},
    };
    printer_init(&bus->printer, setup->printer);
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        bus->choices[i] = setup->drives[i];
        bool is_connected = setup->drives[i] != CHOICE_NONE;
        bus->drives[i] = is_connected ? virtual_drive_create(IEC_FIRST_DRIVE + i) : NULL;
        if (is_connected && !bus->drives[i]) {
            return false;
        }
    }
    return bus->chain != NULL;
}

void iec_free(IecBus *bus) {
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        virtual_drive_destroy(bus->drives[i]);
        bus->drives[i] = NULL;
    }
    drive_chain_destroy(bus->chain);
    bus->chain = NULL;
    printer_free(&bus->printer);
}

void iec_reset(IecBus *bus) {
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        if (bus->drives[i]) {
            virtual_drive_reset(bus->drives[i]);
        }
    }
    bus->printer = (Printer){.mode = bus->printer.mode, .output = bus->printer.output};
    bus->role = IEC_NOBODY;
    bus->wire = (IecWire){.due = CYCLE_NEVER};
    drive_chain_pull(bus->chain, bus->clock->now, 0);
    /* The computer's own start does not undo the drives' head start. */
    if (bus->clock->now > 0) {
        drive_chain_reset(bus->chain, bus->clock->now);
    }
}

bool iec_is_busy(const IecBus *bus) {
    return bus->clock->now < bus->busy_until || drive_chain_is_busy(bus->chain, bus->clock->now);
}

static bool is_virtual(const IecBus *bus, unsigned index) {
    return bus->drives[index] && !bus->chain->drives[index];
}

bool iec_has_devices(const IecBus *bus) {
    bool any = bus->printer.mode != PRINTER_NONE;
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        any = any || is_virtual(bus, i);
    }
    return any;
}

static VirtualDrive *drive_in_role(const IecBus *bus, IecRole role) {
    return bus->role == role && bus->device < IEC_DRIVES ? bus->drives[bus->device] : NULL;
}

static void dismiss(IecBus *bus) {
    VirtualDrive *listener = drive_in_role(bus, IEC_LISTENER);
    if (listener) {
        virtual_drive_unlisten(listener, bus->channel);
    }
    bus->role = IEC_NOBODY;
}

static uint8_t address_device(IecBus *bus, uint8_t address, IecRole role) {
    dismiss(bus);
    bus->channel = 0;
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        if (is_virtual(bus, i) && virtual_drive_answers_to(bus->drives[i], address)) {
            bus->device = i;
            bus->role = role;
            return 0;
        }
    }
    if (bus->printer.mode == PRINTER_NONE || address != DRIVE_LISTEN_ADDRESS + PRINTER_UNIT) {
        return IEC_NOT_PRESENT;
    }
    bus->device = PRINTER_DEVICE;
    bus->role = role;
    return 0;
}

uint8_t iec_secondary(IecBus *bus, uint8_t secondary_address) {
    if (bus->role == IEC_NOBODY) {
        return IEC_NOT_PRESENT;
    }
    bus->channel = secondary_address & CHANNEL_MASK;
    VirtualDrive *drive = drive_in_role(bus, IEC_LISTENER);
    if (drive && secondary_address >= IEC_OPEN) {
        virtual_drive_open(drive, bus->channel);
    } else if (drive && secondary_address >= IEC_CLOSE) {
        virtual_drive_close(drive, bus->channel);
    }
    return 0;
}

uint8_t iec_command(IecBus *bus, uint8_t command) {
    if (command == UNLISTEN || command == UNTALK) {
        if (bus->role == (command == UNLISTEN ? IEC_LISTENER : IEC_TALKER)) {
            dismiss(bus);
        }
        return iec_has_devices(bus) ? 0 : IEC_NOT_PRESENT;
    }
    switch (command & ~UNIT_MASK) {
    case DRIVE_LISTEN_ADDRESS: return address_device(bus, command, IEC_LISTENER);
    case DRIVE_TALK_ADDRESS: return address_device(bus, command, IEC_TALKER);
    case IEC_DATA:
    case IEC_CLOSE: return iec_secondary(bus, command);
    default: dismiss(bus); return IEC_NOT_PRESENT;
    }
}

uint8_t iec_listen(IecBus *bus, unsigned unit) {
    return iec_command(bus, (uint8_t)(DRIVE_LISTEN_ADDRESS | unit));
}

uint8_t iec_talk(IecBus *bus, unsigned unit) {
    return iec_command(bus, (uint8_t)(DRIVE_TALK_ADDRESS | unit));
}

uint8_t iec_unlisten(IecBus *bus) {
    return iec_command(bus, UNLISTEN);
}

uint8_t iec_untalk(IecBus *bus) {
    return iec_command(bus, UNTALK);
}

uint8_t iec_send(IecBus *bus, uint8_t byte) {
    if (bus->role != IEC_LISTENER) {
        return IEC_NOT_PRESENT;
    }
    if (bus->device == PRINTER_DEVICE) {
        printer_write(&bus->printer, bus->channel, byte);
    } else {
        virtual_drive_write(bus->drives[bus->device], bus->channel, byte);
        bus->busy_until = bus->clock->now + BUSY_CYCLES;
    }
    return 0;
}

uint8_t iec_peek(const IecBus *bus, uint8_t *byte) {
    const VirtualDrive *drive = drive_in_role(bus, IEC_TALKER);
    switch (drive ? virtual_drive_peek(drive, bus->channel, byte) : DRIVE_NO_BYTE) {
    case DRIVE_BYTE: return 0;
    case DRIVE_LAST_BYTE: return IEC_END_OF_FILE;
    default: *byte = PETSCII_RETURN; return IEC_END_OF_FILE | IEC_READ_TIMEOUT;
    }
}

uint8_t iec_receive(IecBus *bus, uint8_t *byte) {
    uint8_t status = iec_peek(bus, byte);
    if (!(status & IEC_READ_TIMEOUT)) {
        virtual_drive_advance(bus->drives[bus->device], bus->channel);
        bus->busy_until = bus->clock->now + BUSY_CYCLES;
    }
    return status;
}

void iec_state(IecBus *bus, StateIo *io) {
    state_begin(io, "IECB");
    bus->role = state_choice(io, bus->role, IEC_ROLES);
    bus->device = state_choice(io, bus->device, PRINTER_DEVICE + 1);
    state_require(
        io, bus->role == IEC_NOBODY || bus->device == PRINTER_DEVICE || bus->drives[bus->device],
        "device on the serial bus");
    bus->channel = (uint8_t)state_choice(io, bus->channel, CHANNEL_MASK + 1);
    state_cycle(io, &bus->busy_until);
    IecWire *wire = &bus->wire;
    state_u8(io, &wire->computer_lines);
    state_u8(io, &wire->device_lines);
    wire->phase = state_choice(io, wire->phase, IEC_PHASES);
    state_cycle(io, &wire->due);
    state_u8(io, &wire->byte);
    wire->bit_count = (uint8_t)state_choice(io, wire->bit_count, 8 + 1);
    state_bool(io, &wire->last_byte);
    printer_state(&bus->printer, io);
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        if (bus->drives[i]) {
            virtual_drive_state(bus->drives[i], io);
        }
    }
    bus->chain->computer_lines = wire->computer_lines;
    drive_chain_state(bus->chain, bus->clock->now, io);
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        state_require(io, bus->drives[i] || !bus->chain->drives[i], "true drive");
    }
    state_end(io);
}
