/* The media slots and ports of the C64 and the C128. */
#include "devices/cartridge/c64_cartridge_image.h"
#include "machines/c128/c128.h"

static unsigned drive_index(size_t slot) {
    return (unsigned)slot - C128_SLOT_DRIVE8;
}

static bool insert(ab_machine *machine, size_t slot, const char *name, ab_bytes image,
                   bool write_protected, ab_error *error) {
    (void)name;
    C128 *c128 = c128_of(machine);
    switch (slot) {
    case C128_SLOT_CARTRIDGE: return c128_insert_cartridge(c128, image, error);
    case C128_SLOT_FUNCTION_ROM: return c128_insert_function_rom(c128, image, error);
    case C128_SLOT_TAPE: {
        bool inserted = tape_deck_insert(&c128->tape_deck, image, write_protected, error);
        c128_follow_tape_lines(c128);
        return inserted;
    }
    default: return iec_insert(&c128->serial_bus, drive_index(slot), image, write_protected, error);
    }
}

static bool attach_folder(ab_machine *machine, size_t slot, const ab_folder *folder,
                          ab_error *error) {
    return iec_attach_folder(&c128_of(machine)->serial_bus, drive_index(slot), folder, error);
}

static void eject(ab_machine *machine, size_t slot) {
    C128 *c128 = c128_of(machine);
    if (slot == C128_SLOT_CARTRIDGE) {
        c128_eject_cartridge(c128);
    } else if (slot == C128_SLOT_FUNCTION_ROM) {
        c128_eject_function_rom(c128);
    } else if (slot == C128_SLOT_TAPE) {
        tape_deck_eject(&c128->tape_deck);
        c128_follow_tape_lines(c128);
    } else {
        iec_eject(&c128->serial_bus, drive_index(slot));
    }
}

static uint32_t revision(const ab_machine *machine, size_t slot) {
    if (slot == C128_SLOT_CARTRIDGE) {
        return c128_of_const(machine)->cartridge.revision;
    }
    if (slot == C128_SLOT_TAPE) {
        return c128_of_const(machine)->tape_deck.revision;
    }
    bool is_drive = machine->type->model.slots[slot].kind == AB_MEDIA_DISK;
    return is_drive ? iec_revision(&c128_of_const(machine)->serial_bus, drive_index(slot)) : 0;
}

static bool export_image(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *error) {
    if (slot == C128_SLOT_CARTRIDGE) {
        return c64_cartridge_export(&c128_of(machine)->cartridge, image, error);
    }
    if (slot == C128_SLOT_TAPE) {
        return tape_deck_export(&c128_of(machine)->tape_deck, image, error);
    }
    if (slot > C128_SLOT_DRIVE9) {
        return FAIL(error, "a ROM cannot be exported");
    }
    return iec_export(&c128_of(machine)->serial_bus, drive_index(slot), image, error);
}

static bool export_excess(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *what) {
    return iec_export_excess(&c128_of(machine)->serial_bus, drive_index(slot), image, what);
}

static void finish_writing(ab_machine *machine) {
    drive_chain_finish_writing(c128_of(machine)->serial_bus.chain, machine_now(machine));
}

static bool is_loading(const ab_machine *machine) {
    const C128 *c128 = c128_of_const(machine);
    return iec_is_busy(&c128->serial_bus) || tape_deck_is_busy(&c128->tape_deck);
}

static void read_port(ab_machine *machine, ab_port port, ab_buffer *received) {
    if (port == AB_PORT_PRINTER) {
        printer_take_output(&c128_of(machine)->serial_bus.printer, received);
    }
}

static size_t write_port(ab_machine *machine, ab_port port, ab_bytes bytes) {
    (void)machine, (void)port, (void)bytes;
    return 0;
}

const MachineMedia c128_media = {
    .insert = insert,
    .attach_folder = attach_folder,
    .eject = eject,
    .revision = revision,
    .export_image = export_image,
    .export_excess = export_excess,
    .finish_writing = finish_writing,
    .is_loading = is_loading,
    .read_port = read_port,
    .write_port = write_port,
};
