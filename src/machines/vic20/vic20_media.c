/* The VIC-20's media slots and ports. */
#include "machines/vic20/vic20.h"

#include <string.h>

static bool insert(ab_machine *machine, size_t slot, const char *name, ab_bytes image,
                   bool write_protected, ab_error *error) {
    Vic20 *vic20 = vic20_of(machine);
    (void)write_protected;
    if (slot != SLOT_CARTRIDGE) {
        return FAIL(error, "no device is connected there");
    }
    if (!vic20_cartridge_add(&vic20->cartridge, name, image, error)) {
        return false;
    }
    vic20_map_memory(vic20);
    return true;
}

static bool attach_folder(ab_machine *machine, size_t slot, const ab_folder *folder,
                          ab_error *error) {
    (void)machine, (void)slot, (void)folder;
    return FAIL(error, "no device is connected there");
}

static void eject(ab_machine *machine, size_t slot) {
    Vic20 *vic20 = vic20_of(machine);
    if (slot == SLOT_CARTRIDGE) {
        memset(&vic20->cartridge, 0, sizeof vic20->cartridge);
        vic20_map_memory(vic20);
    }
}

static uint32_t revision(const ab_machine *machine, size_t slot) {
    (void)machine, (void)slot;
    return 0;
}

static bool export_image(ab_machine *machine, size_t slot, ab_buffer *image, ab_error *error) {
    (void)machine, (void)slot, (void)image;
    return FAIL(error, "a cartridge cannot be exported");
}

static bool is_loading(const ab_machine *machine) {
    (void)machine;
    return false;
}

static void read_port(ab_machine *machine, ab_port port, ab_buffer *received) {
    (void)machine, (void)port, (void)received;
}

static size_t write_port(ab_machine *machine, ab_port port, ab_bytes bytes) {
    (void)machine, (void)port, (void)bytes;
    return 0;
}

const MachineMedia vic20_media = {
    .insert = insert,
    .attach_folder = attach_folder,
    .eject = eject,
    .revision = revision,
    .export_image = export_image,
    .is_loading = is_loading,
    .read_port = read_port,
    .write_port = write_port,
};
