/* Which drive serves a unit, and the disk in it. */
#include "devices/iec_bus.h"

static const char *const kind_names[CBM_DISK_KINDS] = {".d64 or .g64", ".d71 or .g71", ".d81"};

static bool has_rom(const IecBus *bus, DriveModel model) {
    return bus->chain->roms[model].size > 0;
}

static bool is_model(DriveChoice choice) {
    return choice >= CHOICE_1541 && choice <= CHOICE_1581;
}

static DriveModel model_of(DriveChoice choice) {
    return (DriveModel)(choice - CHOICE_1541);
}

/* DRIVE_MODELS for the virtual drive. */
static DriveModel model_for(const IecBus *bus, CbmDiskKind kind) {
    DriveModel least = kind == CBM_D81 ? DRIVE_1581 : kind == CBM_D71 ? DRIVE_1571 : DRIVE_1541;
    if (least == DRIVE_1541 && has_rom(bus, bus->usual_model)) {
        return bus->usual_model;
    }
    return has_rom(bus, least) ? least : DRIVE_MODELS;
}

static bool connect(IecBus *bus, unsigned index, DriveModel model, ab_error *error) {
    const CbmDrive *drive = bus->chain->drives[index];
    if (model == DRIVE_MODELS) {
        drive_chain_disconnect(bus->chain, index, bus->clock->now);
    } else if (!drive || cbm_drive_model(drive) != model) {
        if (!drive_chain_connect(bus->chain, index, model, bus->clock->now)) {
            return FAIL(error, "out of memory");
        }
        virtual_drive_eject(bus->drives[index]);
        bus->role = bus->device == index ? IEC_NOBODY : bus->role;
    }
    return true;
}

bool iec_connect_drives(IecBus *bus, ab_error *error) {
    for (unsigned i = 0; i < IEC_DRIVES; i++) {
        DriveChoice choice = bus->choices[i];
        if (is_model(choice) && !has_rom(bus, model_of(choice))) {
            const char *name = drive_model_name(model_of(choice));
            return FAIL(error,
                        "drive%u=%s needs the %s's ROM, which is missing; add it with `achtbit "
                        "roms import PATH`, or set drive%u=virtual",
                        IEC_FIRST_DRIVE + i, name, name, IEC_FIRST_DRIVE + i);
        }
        DriveModel model = is_model(choice)        ? model_of(choice)
                           : choice == CHOICE_AUTO ? model_for(bus, CBM_D64)
                                                   : DRIVE_MODELS;
        if (!connect(bus, i, model, error)) {
            return false;
        }
    }
    return true;
}

static bool is_connected(const IecBus *bus, unsigned index, ab_error *error) {
    return bus->drives[index] ||
           FAIL(error, "drive%u is not connected; set the option drive%u=auto",
                IEC_FIRST_DRIVE + index, IEC_FIRST_DRIVE + index);
}

static Mechanism *mechanism_of(const IecBus *bus, unsigned index) {
    return drive_chain_settle(bus->chain, index, bus->clock->now);
}

/* A drive that can read all of the disk stays, since it may be running a loader. */
static bool choose_model(const IecBus *bus, unsigned index, CbmDiskKind kind, DriveModel *model,
                         ab_error *error) {
    DriveChoice choice = bus->choices[index];
    const CbmDrive *drive = bus->chain->drives[index];
    if (is_model(choice)) {
        *model = model_of(choice);
        return (*model == DRIVE_1581) == (kind == CBM_D81) ||
               FAIL(error, "a %s does not fit drive%u=%s; set drive%u=auto", kind_names[kind],
                    IEC_FIRST_DRIVE + index, drive_model_name(*model), IEC_FIRST_DRIVE + index);
    }
    bool stays = drive && cbm_drive_model(drive) == DRIVE_1571 && kind == CBM_D64;
    *model = choice == CHOICE_VIRTUAL ? DRIVE_MODELS : stays ? DRIVE_1571 : model_for(bus, kind);
    return true;
}

bool iec_insert(IecBus *bus, unsigned index, ab_bytes image, bool write_protected,
                ab_error *error) {
    Surface surface;
    DriveModel model;
    if (!is_connected(bus, index, error) || !surface_load(&surface, image, error)) {
        return false;
    }
    const CbmDrive *before = bus->chain->drives[index];
    bool chosen = choose_model(bus, index, surface.kind, &model, error);
    if (chosen && model == DRIVE_MODELS) {
        surface_free(&surface);
        return virtual_drive_insert(bus->drives[index], image, write_protected, error) &&
               connect(bus, index, model, error);
    }
    bool is_new = chosen && (!before || cbm_drive_model(before) != model);
    if (!chosen || !connect(bus, index, model, error)) {
        surface_free(&surface);
        return false;
    }
    mechanism_insert(mechanism_of(bus, index), &surface, write_protected,
                     is_new || bus->clock->now == 0);
    cbm_drive_notice_disk(bus->chain->drives[index]);
    return true;
}

bool iec_attach_folder(IecBus *bus, unsigned index, const ab_folder *folder, ab_error *error) {
    if (!is_connected(bus, index, error)) {
        return false;
    }
    if (is_model(bus->choices[index])) {
        return FAIL(error, "a true drive cannot serve a folder; set drive%u=auto or virtual",
                    IEC_FIRST_DRIVE + index);
    }
    virtual_drive_attach_folder(bus->drives[index], folder);
    return connect(bus, index, DRIVE_MODELS, error);
}

void iec_eject(IecBus *bus, unsigned index) {
    Mechanism *mechanism = mechanism_of(bus, index);
    if (mechanism) {
        mechanism_eject(mechanism);
        cbm_drive_notice_disk(bus->chain->drives[index]);
    } else if (bus->drives[index]) {
        virtual_drive_eject(bus->drives[index]);
    }
}

uint32_t iec_revision(const IecBus *bus, unsigned index) {
    const Mechanism *mechanism = mechanism_of(bus, index);
    return mechanism            ? mechanism->surface.revision
           : bus->drives[index] ? virtual_drive_revision(bus->drives[index])
                                : 0;
}

bool iec_export(const IecBus *bus, unsigned index, ab_buffer *image, ab_error *error) {
    const Mechanism *mechanism = mechanism_of(bus, index);
    if (!mechanism) {
        return is_connected(bus, index, error) &&
               virtual_drive_export(bus->drives[index], image, error);
    }
    if (!mechanism->has_disk) {
        return FAIL(error, "the drive holds no disk image");
    }
    surface_export(&mechanism->surface, image);
    return buffer_check(image, error);
}

bool iec_export_excess(const IecBus *bus, unsigned index, ab_buffer *image, ab_error *what) {
    Mechanism *mechanism = mechanism_of(bus, index);
    return mechanism && surface_export_excess(&mechanism->surface, image, what);
}
