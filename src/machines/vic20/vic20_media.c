/* The VIC-20's media slots and ports. */
#include "machines/vic20/vic20.h"

#include <string.h>

static unsigned drive_index(size_t slot) {
    return (unsigned)slot - SLOT_DRIVE8;
}

static bool insert_into_slot(Vic20 *vic20, size_t slot, const char *name, ab_bytes image,
                             bool write_protected, ab_error *error) {
    switch (slot) {
    case SLOT_CARTRIDGE: return vic20_cartridge_add(&vic20->cartridge, name, image, error);
    case SLOT_TAPE: return tape_deck_insert(&vic20->tape_deck, image, write_protected, error);
    default:
        return iec_insert(&vic20->serial_bus, drive_index(slot), image, write_protected, error);
    }
}

static bool insert(ab_machine *machine, size_t slot, const char *name, ab_bytes image,
                   bool write_protected, ab_error *error) {
    Vic20 *vic20 = vic20_of(machine);
    bool inserted = insert_into_slot(vic20, slot, name, image, write_protected, error);
    vic20_map_memory(vic20);
    vic20_update_ports(vic20);
    return inserted;
}

static bool attach_folder(ab_machine *machine, size_t slot, const ab_folder *folder,
                          ab_error *error) {
    return iec_attach_folder(&vic20_of(machine)->serial_bus, drive_index(slot), folder, error);
}

static void eject(ab_machine *machine, size_t slot) {
    Vic20 *vic20 = vic20_of(machine);
    if (slot == SLOT_CARTRIDGE) {
        memset(&vic20->cartridge, 0, sizeof vic20->cartridge);
    } else if (slot == SLOT_TAPE) {
        tape_deck_eject(&vic20->tape_deck);
    } else {
        iec_eject(&vic20->serial_bus, drive_index(slot));
    }
    vic20_map_memory(vic20);
    vic20_update_ports(vic20);
}

static uint32_t revision(const ab_machine *machine, size_t slot) {
    const Vic20 *vic20 = vic20_of_const(machine);
    if (slot == SLOT_TAPE) {
        return vic20->tape_deck.revision;
    }
    bool is_drive = machine->type->model.slots[slot].kind == AB_MEDIA_DISK;
    return is_drive ? iec_revision(&vic20->serial_bus, drive_index(slot)) : 0;
}

static bool export_image(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *error) {
    Vic20 *vic20 = vic20_of(machine);
    switch (slot) {
    case SLOT_CARTRIDGE: return FAIL(error, "a cartridge cannot be exported");
    case SLOT_TAPE: return tape_deck_export(&vic20->tape_deck, image, error);
    default: return iec_export(&vic20->serial_bus, drive_index(slot), image, error);
    }
}

static bool export_excess(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *what) {
    return iec_export_excess(&vic20_of(machine)->serial_bus, drive_index(slot), image, what);
}

static void finish_writing(ab_machine *machine) {
    drive_chain_finish_writing(vic20_of(machine)->serial_bus.chain, machine_now(machine));
}

static bool is_loading(const ab_machine *machine) {
    const Vic20 *vic20 = vic20_of_const(machine);
    return iec_is_busy(&vic20->serial_bus) || tape_deck_is_busy(&vic20->tape_deck);
}

static void read_port(ab_machine *machine, ab_port port, ab_buffer *received) {
    Vic20 *vic20 = vic20_of(machine);
    if (port == AB_PORT_PRINTER) {
        printer_take_output(&vic20->serial_bus.printer, received);
    } else {
        serial_line_take_output(&vic20->serial_line, received);
    }
}

static size_t write_port(ab_machine *machine, ab_port port, ab_bytes bytes) {
    Vic20 *vic20 = vic20_of(machine);
    if (port != AB_PORT_SERIAL || vic20->user_port != USER_PORT_RS232) {
        return 0;
    }
    size_t taken = serial_line_offer(&vic20->serial_line, bytes, machine_now(machine));
    vic20_update_ports(vic20);
    return taken;
}

const MachineMedia vic20_media = {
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
