/* Media slots by name. */
#include "machines/machine.h"

#include <stdio.h>
#include <string.h>

static bool find_slot(const ab_machine *machine, const char *name, size_t *slot, ab_error *error) {
    const ab_model *model = &machine->type->model;
    for (*slot = 0; *slot < model->slot_count; ++*slot) {
        if (strcmp(model->slots[*slot].name, name) == 0) {
            return true;
        }
    }
    return FAIL(error, "the %s has no slot '%s'", model->name, name);
}

/* An empty name marks an empty slot. */
static void name_medium(ab_machine *machine, size_t slot, const char *name) {
    snprintf(machine->media_names[slot], MACHINE_NAME_SIZE, "%s", name[0] ? name : "unnamed");
}

bool ab_machine_insert(ab_machine *machine, const char *slot, const char *name, ab_bytes image,
                       bool write_protected, ab_error *error) {
    size_t index;
    if (!find_slot(machine, slot, &index, error) ||
        !machine->type->media->insert(machine, index, name, image, write_protected, error)) {
        return false;
    }
    name_medium(machine, index, name);
    return true;
}

bool ab_machine_attach_folder(ab_machine *machine, const char *slot, const char *name,
                              const ab_folder *folder, ab_error *error) {
    size_t index;
    if (!find_slot(machine, slot, &index, error)) {
        return false;
    }
    if (machine->type->model.slots[index].kind != AB_MEDIA_DISK) {
        return FAIL(error, "only a disk drive can serve a folder");
    }
    if (!machine->type->media->attach_folder(machine, index, folder, error)) {
        return false;
    }
    name_medium(machine, index, name);
    return true;
}

void ab_machine_eject(ab_machine *machine, const char *slot) {
    size_t index;
    if (find_slot(machine, slot, &index, NULL)) {
        machine->type->media->eject(machine, index);
        machine->media_names[index][0] = '\0';
    }
}

const char *ab_machine_media_name(const ab_machine *machine, const char *slot) {
    size_t index;
    bool filled = find_slot(machine, slot, &index, NULL) && machine->media_names[index][0];
    return filled ? machine->media_names[index] : NULL;
}

uint32_t ab_machine_media_revision(const ab_machine *machine, const char *slot) {
    size_t index;
    return find_slot(machine, slot, &index, NULL) ? machine->type->media->revision(machine, index)
                                                  : 0;
}

bool ab_machine_export(ab_machine *machine, const char *slot, ab_buffer *image, ab_error *error) {
    size_t index;
    if (!find_slot(machine, slot, &index, error)) {
        return false;
    }
    if (!machine->media_names[index][0]) {
        return FAIL(error, "the slot %s is empty", slot);
    }
    return machine->type->media->export_image(machine, index, image, error);
}

bool ab_machine_export_excess(ab_machine *machine, const char *slot, ab_buffer *image,
                              ab_error *what) {
    const MachineMedia *media = machine->type->media;
    size_t index;
    return find_slot(machine, slot, &index, NULL) &&
           machine->type->model.slots[index].kind == AB_MEDIA_DISK && media->export_excess &&
           media->export_excess(machine, index, image, what);
}

void ab_machine_finish_writing(ab_machine *machine) {
    if (machine->type->media->finish_writing) {
        machine->type->media->finish_writing(machine);
    }
}

bool ab_machine_is_loading(const ab_machine *machine) {
    return machine->type->media->is_loading(machine);
}

void ab_machine_read_port(ab_machine *machine, ab_port port, ab_buffer *received) {
    machine->type->media->read_port(machine, port, received);
}

size_t ab_machine_write_port(ab_machine *machine, ab_port port, ab_bytes bytes) {
    return machine->type->media->write_port(machine, port, bytes);
}
