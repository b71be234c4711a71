/* The CPC's media slots and ports. */
#include "machines/cpc/cpc.h"

#include "media/dsk.h"

static bool insert_disc(Cpc *cpc, size_t drive, ab_bytes image, bool write_protected,
                        ab_error *error) {
    if (drive >= cpc->drive_count) {
        return FAIL(error, "drive %c is not connected; set the option drives=%zu",
                    (int)('A' + drive), drive + 1);
    }
    Cycle now = machine_now(&cpc->machine);
    upd765_run_to(&cpc->fdc, now);
    bool inserted = floppy_drive_insert(&cpc->drives[drive], image, write_protected, now, error);
    upd765_run_to(&cpc->fdc, now);
    return inserted;
}

static bool insert(ab_machine *machine, size_t slot, const char *name, ab_bytes image,
                   bool write_protected, ab_error *error) {
    Cpc *cpc = cpc_of(machine);
    if (slot <= CPC_SLOT_DRIVE_B) {
        return insert_disc(cpc, slot, image, write_protected, error);
    }
    if (slot == CPC_SLOT_TAPE) {
        return cpc_insert_tape(cpc, name, image, write_protected, error);
    }
    return cpc_add_rom(cpc, (unsigned)slot - CPC_SLOT_FIRST_ROM, image, error);
}

static bool attach_folder(ab_machine *machine, size_t slot, const ab_folder *folder,
                          ab_error *error) {
    (void)machine;
    (void)slot;
    (void)folder;
    return FAIL(error, "a CPC's drive cannot serve a folder");
}

static void eject(ab_machine *machine, size_t slot) {
    Cpc *cpc = cpc_of(machine);
    if (slot <= CPC_SLOT_DRIVE_B) {
        upd765_run_to(&cpc->fdc, machine_now(machine));
        floppy_drive_eject(&cpc->drives[slot]);
        upd765_run_to(&cpc->fdc, machine_now(machine));
    } else if (slot == CPC_SLOT_TAPE) {
        tape_deck_eject(&cpc->tape.deck);
    } else {
        cpc_remove_rom(cpc, (unsigned)slot - CPC_SLOT_FIRST_ROM);
    }
}

static uint32_t revision(const ab_machine *machine, size_t slot) {
    const Cpc *cpc = cpc_of_const(machine);
    return slot <= CPC_SLOT_DRIVE_B ? cpc->drives[slot].revision
           : slot == CPC_SLOT_TAPE  ? cpc->tape.deck.revision
                                    : 0;
}

static bool export_image(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *error) {
    if (slot <= CPC_SLOT_DRIVE_B) {
        dsk_write(&cpc_of(machine)->drives[slot].disc, image);
        return buffer_check(image, error);
    }
    if (slot == CPC_SLOT_TAPE) {
        return tape_deck_export(&cpc_of(machine)->tape.deck, image, error);
    }
    return FAIL(error, "a ROM cannot be exported");
}

/* Discs do not count: demos play on while they load. */
static bool is_loading(const ab_machine *machine) {
    return cpc_tape_is_loading(cpc_of_const(machine));
}

static void read_port(ab_machine *machine, ab_port port, ab_buffer *received) {
    if (port == AB_PORT_PRINTER) {
        centronics_take_output(&cpc_of(machine)->printer, received);
    }
}

/* There is no serial port. */
static size_t write_port(ab_machine *machine, ab_port port, ab_bytes bytes) {
    (void)machine;
    (void)port;
    (void)bytes;
    return 0;
}

const MachineMedia cpc_media = {
    .insert = insert,
    .attach_folder = attach_folder,
    .eject = eject,
    .revision = revision,
    .export_image = export_image,
    .is_loading = is_loading,
    .read_port = read_port,
    .write_port = write_port,
};
