#include "host/inputs.h"

#include "host/message.h"

#include <stdlib.h>
#include <string.h>

static Input *next_input(Inputs *inputs, const char *path) {
    if (inputs->count == MAX_INPUTS) {
        say("%s: too many files: the limit is %d", path, MAX_INPUTS);
        return NULL;
    }
    Input *input = &inputs->items[inputs->count++];
    *input = (Input){.path = path};
    return input;
}

static bool check_writable(const Input *input, ab_error *error) {
    if (input->is_folder) {
        return host_folder_check_writable(&input->folder, error);
    }
    if (input->from_archive) {
        return REFUSE(error, "it is inside an archive");
    }
    if (strcmp(input->path, "-") == 0 || (!input->is_new && !path_is_plain_file(input->path))) {
        return REFUSE(error, "it does not come from a plain file");
    }
    return file_check_writable(input->path, error);
}

size_t inputs_choose_members(const Archive *archive, size_t chosen[AB_MAX_CHOSEN_FILES],
                             ab_error *error) {
    if (archive->count == 0) {
        describe_error(error, "the archive is empty");
        return 0;
    }
    if (archive->count == 1) {
        chosen[0] = 0; /* whatever is wrong with it is best said of the member itself */
        return 1;
    }
    ab_file *files = calloc(archive->count, sizeof *files);
    if (!files) {
        describe_error(error, "out of memory");
        return 0;
    }
    for (size_t i = 0; i < archive->count; i++) {
        files[i].name = ab_buffer_text(&archive->members[i].name);
        files[i].content = ab_buffer_bytes(&archive->members[i].content);
    }
    size_t count = ab_choose_files(files, archive->count, chosen, error);
    free(files);
    return count;
}

static bool add_members(Inputs *inputs, const char *path, ab_bytes content) {
    Archive archive;
    ab_error error;
    if (!archive_unpack(&archive, path, content, &error)) {
        return COMPLAIN("%s: %s", path, error.message);
    }
    size_t chosen[AB_MAX_CHOSEN_FILES];
    size_t count = inputs_choose_members(&archive, chosen, &error);
    bool added = count > 0 || COMPLAIN("%s: %s", path, error.message);
    for (size_t i = 0; added && i < count; i++) {
        Input *input = next_input(inputs, path);
        added = input != NULL;
        if (added) {
            ArchiveMember *member = &archive.members[chosen[i]];
            input->name = member->name;
            input->content = member->content;
            *member = (ArchiveMember){0};
            input->from_archive = input->write_protected = true;
            if (archive.count > count) {
                say("chose %s among %zu files", ab_buffer_text(&input->name), archive.count);
            }
        }
    }
    archive_release(&archive);
    return added;
}

static bool add_folder(Inputs *inputs, const char *path, bool read_only) {
    Input *input = next_input(inputs, path);
    if (!input) {
        return false;
    }
    ab_error error;
    if (!host_folder_open(&input->folder, path, &error)) {
        return COMPLAIN("%s: %s", path, error.message);
    }
    append_text(&input->name, path);
    input->is_folder = true;
    input->write_protected = read_only || !check_writable(input, NULL);
    if (!input->write_protected) {
        host_folder_allow_writing(&input->folder);
    }
    return true;
}

bool inputs_add(Inputs *inputs, const char *path, bool read_only) {
    if (path_is_folder(path)) {
        return add_folder(inputs, path, read_only);
    }
    ab_buffer content = {0};
    ab_error error;
    bool added =
        file_read(path, MAX_FILE_SIZE, &content, &error) || COMPLAIN("%s: %s", path, error.message);
    if (added && is_archive(ab_buffer_bytes(&content))) {
        added = add_members(inputs, path, ab_buffer_bytes(&content));
    } else if (added) {
        Input *input = next_input(inputs, path);
        if (input) {
            append_text(&input->name, path);
            input->content = content;
            input->write_protected = read_only || !check_writable(input, NULL);
            return true;
        }
        added = false;
    }
    ab_buffer_free(&content);
    return added;
}

bool inputs_add_or_blank(Inputs *inputs, const char *path, bool read_only) {
    if (read_only || path_exists(path)) {
        return inputs_add(inputs, path, read_only);
    }
    Input *input = next_input(inputs, path);
    if (!input) {
        return false;
    }
    append_text(&input->name, path);
    input->is_new = true;
    ab_error error;
    return check_writable(input, &error) ||
           COMPLAIN("%s: cannot be written: %s", path, error.message);
}

void inputs_free(Inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++) {
        ab_buffer_free(&inputs->items[i].name);
        ab_buffer_free(&inputs->items[i].content);
    }
    inputs->count = 0;
}

ab_file input_file(const Input *input) {
    return (ab_file){.name = ab_buffer_text(&input->name),
                     .content = ab_buffer_bytes(&input->content),
                     .folder = input->is_folder ? &input->folder.served : NULL,
                     .write_protected = input->write_protected};
}

void input_explain_protection(const Input *input) {
    ab_error error;
    if (input->write_protected && !check_writable(input, &error)) {
        say("%s: write-protected, because %s", ab_buffer_text(&input->name), error.message);
    }
}
