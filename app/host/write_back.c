#include "host/write_back.h"

#include "host/clock.h"
#include "host/message.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double write_interval = 0.5;

void write_back_watch(WriteBack *write_back, const ab_machine *machine, Inputs *inputs) {
    const ab_model *model = ab_machine_config(machine)->model;
    write_back->count = MIN(model->slot_count, (size_t)MAX_SLOTS);
    for (size_t i = 0; i < write_back->count; i++) {
        WatchedSlot *slot = &write_back->slots[i];
        slot->name = model->slots[i].name;
        slot->revision = ab_machine_media_revision(machine, slot->name);
        slot->input = NULL;
        slot->is_cartridge = model->slots[i].kind == AB_MEDIA_CARTRIDGE;
        bool is_recordable = model->slots[i].kind != AB_MEDIA_ROM;
        for (size_t j = 0; is_recordable && j < inputs->count; j++) {
            if (inputs->items[j].slot && strcmp(inputs->items[j].slot, slot->name) == 0) {
                slot->input = &inputs->items[j];
            }
        }
    }
}

static bool check_unchanged(const Input *input, ab_error *error) {
    if (!path_exists(input->path)) {
        return true;
    }
    ab_buffer now = {0};
    bool unchanged = (path_is_plain_file(input->path) || REFUSE(error, "it is no longer a file")) &&
                     file_read(input->path, MAX_FILE_SIZE, &now, error) &&
                     (same_bytes(ab_buffer_bytes(&now), ab_buffer_bytes(&input->content)) ||
                      REFUSE(error, "another program has changed the file"));
    ab_buffer_free(&now);
    return unchanged;
}

static bool back_up(WatchedSlot *slot, ab_error *error) {
    const Input *input = slot->input;
    if (!slot->has_backup && input->content.size > 0) {
        Path backup;
        if (!path_format(&backup, "%s.orig", input->path)) {
            return REFUSE(error, "its path is too long");
        }
        if (!path_exists(backup.text) &&
            !file_replace_entry(backup.text, ab_buffer_bytes(&input->content), error)) {
            return REFUSE(error, "no backup %s can be made: %s", backup.text, error->message);
        }
    }
    slot->has_backup = true;
    return true;
}

/* Each rescue gets a new folder, so that the file keeps its name and replaces no other. */
static bool rescue_into(WatchedSlot *slot, const char *parent, ab_bytes image) {
    Path folder;
    Path path;
    if (!path_make_folders(parent, NULL) || !path_format(&folder, "%s/achtbit-XXXXXX", parent) ||
        !mkdtemp(folder.text)) {
        return false;
    }
    if (!path_format(&path, "%s/%s", folder.text, path_name(slot->input->path)) ||
        !file_replace_entry(path.text, image, NULL)) {
        rmdir(folder.text);
        return false;
    }
    ab_buffer_free(&slot->rescue_path);
    append_text(&slot->rescue_path, path.text);
    say("%s: the changed image is kept as %s", slot->input->path, path.text);
    return true;
}

static bool rescue(WatchedSlot *slot, ab_bytes image) {
    Path data;
    const char *temporary = getenv("TMPDIR");
    return (slot->rescue_path.size > 0 &&
            file_replace_entry(ab_buffer_text(&slot->rescue_path), image, NULL)) ||
           (path_of_data(&data, "rescued", NULL) && rescue_into(slot, data.text, image)) ||
           rescue_into(slot, temporary && temporary[0] ? temporary : "/tmp", image);
}

static void save_image(WatchedSlot *slot, ab_buffer *image) {
    Input *input = slot->input;
    ab_error error;
    if (check_unchanged(input, &error) && back_up(slot, &error) &&
        file_replace(input->path, ab_buffer_bytes(image), &error)) {
        ab_buffer old = input->content;
        input->content = *image;
        *image = old;
        slot->unsaved = false;
        return;
    }
    if (!slot->unsaved) {
        say("%s: the changes cannot be written: %s", input->path, error.message);
    }
    slot->unsaved = true;
    if (!rescue(slot, ab_buffer_bytes(image))) {
        say("%s: no copy of the changed image can be written either", input->path);
    }
}

static void save_slot(WatchedSlot *slot, ab_machine *machine) {
    slot->revision = ab_machine_media_revision(machine, slot->name);
    if (slot->input && slot->input->is_folder) {
        return;
    }
    if (!slot->input || slot->input->write_protected) {
        if (!slot->warned) {
            say("the medium in %s has no file of its own: changes to it stay in memory, and "
                "--save-state keeps them",
                slot->name);
        }
        slot->warned = true;
        return;
    }
    slot->may_have_excess = true;
    ab_buffer image = {0};
    ab_error error;
    if (!ab_machine_export(machine, slot->name, &image, &error)) {
        say("%s: the changes cannot be written: %s", slot->input->path, error.message);
        slot->unsaved = true;
    } else if (same_bytes(ab_buffer_bytes(&image), ab_buffer_bytes(&slot->input->content))) {
        slot->unsaved = false;
    } else {
        save_image(slot, &image);
    }
    ab_buffer_free(&image);
}

/* A file of that name that this run has not made is left alone. */
static bool write_beside(WatchedSlot *slot, ab_bytes image, ab_error *error) {
    enum { MOST_NAMES = 100 };
    if (slot->excess_path.size > 0) {
        return file_replace_entry(ab_buffer_text(&slot->excess_path), image, error);
    }
    for (unsigned number = 1; number <= MOST_NAMES; number++) {
        Path path;
        if (!(number == 1 ? path_format(&path, "%s.g64", slot->input->path)
                          : path_format(&path, "%s.%u.g64", slot->input->path, number))) {
            return REFUSE(error, "its path is too long");
        }
        if (!path_exists(path.text)) {
            append_text(&slot->excess_path, path.text);
            return file_replace_entry(path.text, image, error);
        }
    }
    return REFUSE(error, "there are %d such copies already", MOST_NAMES);
}

static void keep_excess(WatchedSlot *slot, ab_machine *machine) {
    ab_buffer image = {0};
    ab_error what;
    ab_error error;
    slot->may_have_excess = slot->has_lost_excess = false;
    if (!slot->input || !ab_machine_export_excess(machine, slot->name, &image, &what)) {
        return;
    }
    bool has_copy = (image.size > 0 || REFUSE(&error, "no format here can hold them")) &&
                    (!image.out_of_memory || REFUSE(&error, "out of memory")) &&
                    write_beside(slot, ab_buffer_bytes(&image), &error);
    slot->has_lost_excess = !has_copy;
    if (!slot->has_told_of_excess && has_copy) {
        say("%s: %s; the whole disk is kept as %s", slot->input->path, what.message,
            ab_buffer_text(&slot->excess_path));
    } else if (!slot->has_told_of_excess) {
        say("%s: %s, and only --save-state keeps them: %s", slot->input->path, what.message,
            error.message);
    }
    slot->has_told_of_excess = true;
    ab_buffer_free(&image);
}

static bool has_changed(const WatchedSlot *slot, const ab_machine *machine) {
    return ab_machine_media_revision(machine, slot->name) != slot->revision;
}

/* A disk that is being formatted has strange tracks for a while, so those wait for its end. */
static bool flush(WriteBack *write_back, ab_machine *machine, bool with_excess) {
    bool all_saved = true;
    for (size_t i = 0; i < write_back->count; i++) {
        WatchedSlot *slot = &write_back->slots[i];
        if (slot->unsaved || has_changed(slot, machine)) {
            save_slot(slot, machine);
        }
        if (with_excess && slot->may_have_excess) {
            keep_excess(slot, machine);
        }
        all_saved &= !slot->unsaved && !slot->has_lost_excess;
    }
    return all_saved;
}

void write_back_poll(WriteBack *write_back, ab_machine *machine) {
    bool changed = false;
    for (size_t i = 0; i < write_back->count; i++) {
        const WatchedSlot *slot = &write_back->slots[i];
        changed |= has_changed(slot, machine) ||
                   (slot->may_have_excess && !ab_machine_is_loading(machine));
    }
    if (changed && host_seconds() >= write_back->next_write) {
        flush(write_back, machine, !ab_machine_is_loading(machine));
        write_back->next_write = host_seconds() + write_interval;
    }
}

bool write_back_flush(WriteBack *write_back, ab_machine *machine) {
    return flush(write_back, machine, true);
}

bool write_back_finish(WriteBack *write_back, ab_machine *machine) {
    ab_machine_finish_writing(machine);
    return write_back_flush(write_back, machine);
}

bool write_back_match_state(WriteBack *write_back, ab_machine *machine) {
    for (size_t i = 0; i < write_back->count; i++) {
        WatchedSlot *slot = &write_back->slots[i];
        /* Flash memory is never half written, and other cartridges cannot be exported. */
        if (slot->input && !slot->input->write_protected && !slot->is_cartridge) {
            slot->revision = ~ab_machine_media_revision(machine, slot->name);
        }
    }
    return write_back_flush(write_back, machine);
}

void write_back_free(WriteBack *write_back) {
    for (size_t i = 0; i < write_back->count; i++) {
        ab_buffer_free(&write_back->slots[i].rescue_path);
        ab_buffer_free(&write_back->slots[i].excess_path);
    }
}
