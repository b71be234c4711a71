#include "cli/commands.h"
#include "cli/report.h"
#include "host/inputs.h"
#include "host/message.h"

static json_t *optional_number(int32_t number) {
    return number < 0 ? json_null() : json_integer(number);
}

static json_t *describe_entries(const ab_file_info *info) {
    json_t *entries = json_array();
    for (size_t i = 0; i < info->entry_count; i++) {
        const ab_file_entry *entry = &info->entries[i];
        json_array_append_new(
            entries, json_pack("{so so sI so so}", "name", report_string(entry->name), "type",
                               report_string(entry->type), "size", (json_int_t)entry->size,
                               "blocks", optional_number(entry->blocks), "load_address",
                               optional_number(entry->load_address)));
    }
    return entries;
}

/* How `run` would start the files; or why it would not. */
static json_t *describe_start(const ab_file *files, size_t count) {
    const ab_config wanted = {0};
    size_t culprit;
    ab_error error;
    ab_start *start = ab_start_plan(files, count, &wanted, true, &culprit, &error);
    if (!start) {
        return json_pack("{so}", "refused", report_string(error.message));
    }
    const ab_config *config = ab_start_config(start);
    json_t *options = json_object();
    for (size_t i = 0; i < config->option_count; i++) {
        json_object_set_new(options, config->options[i].key,
                            report_string(config->options[i].value));
    }
    json_t *reasons = json_array();
    const char *guess;
    for (size_t i = 0; (guess = ab_start_guess(start, i)); i++) {
        json_array_append_new(reasons, report_string(guess));
    }
    json_t *description = json_pack("{ss so so}", "machine", config->model->name, "options",
                                    options, "reasons", reasons);
    ab_start_destroy(start);
    return description;
}

/* NULL with an error. For people, numbers keep the form that suits them: "$1001". */
static json_t *describe_file(const ab_file *file, bool for_people, ab_error *error) {
    ab_file_info info;
    if (!ab_file_describe(file, &info, error)) {
        return NULL;
    }
    json_t *description =
        json_pack("{so ss ss ss? sI}", "file", report_string(file->name), "format", info.format,
                  "title", info.title, "machine", info.machine, "size", (json_int_t)info.size);
    json_t *details = json_object();
    for (size_t i = 0; i < info.field_count; i++) {
        const ab_file_field *field = &info.fields[i];
        json_object_set_new(details, field->key,
                            field->is_number && !for_people ? json_integer(field->number)
                                                            : report_string(field->text));
    }
    json_object_set_new(description, "details", details);
    json_object_set_new(description, "entries", describe_entries(&info));
    ab_file_info_free(&info);
    return description;
}

static bool describe_path(json_t *descriptions, const char *path, bool for_people) {
    Inputs inputs = {0};
    bool known = inputs_add(&inputs, path, true);
    ab_file files[MAX_INPUTS];
    for (size_t i = 0; i < inputs.count; i++) {
        files[i] = input_file(&inputs.items[i]);
    }
    for (size_t i = 0; known && i < inputs.count; i++) {
        ab_error error = {"this is a folder, and a file is needed"};
        json_t *description = files[i].folder ? NULL : describe_file(&files[i], for_people, &error);
        known = description || COMPLAIN("%s: %s", files[i].name, error.message);
        if (known && !ab_is_state(files[i].content)) {
            json_object_set_new(description, "start", describe_start(files, inputs.count));
        }
        json_array_append_new(descriptions, description);
    }
    inputs_free(&inputs);
    return known;
}

static void print_entry(const json_t *entry) {
    ab_buffer line = {0};
    append_format(&line, "  %7lld  %-5s \"%s\"", report_number(entry, "size"),
                  report_text(entry, "type"), report_text(entry, "name"));
    if (json_is_integer(json_object_get(entry, "load_address"))) {
        append_format(&line, " at $%04llX", report_number(entry, "load_address"));
    }
    print_line("%s", ab_buffer_text(&line));
    ab_buffer_free(&line);
}

static void print_description(const json_t *description) {
    const char *machine = report_text(description, "machine");
    print_line("%s: %s, %lld bytes%s%s", report_text(description, "file"),
               report_text(description, "title"), report_number(description, "size"),
               machine[0] ? ", for the " : "", machine);
    const char *key;
    const json_t *value;
    json_object_foreach(json_object_get(description, "details"), key, value) {
        print_line("  %s: %s", key, json_string_value(value));
    }
    size_t i;
    json_array_foreach(json_object_get(description, "entries"), i, value) {
        print_entry(value);
    }
    const json_t *start = json_object_get(description, "start");
    json_array_foreach(json_object_get(start, "reasons"), i, value) {
        print_line("  autostart: %s", json_string_value(value));
    }
    if (json_object_get(start, "refused")) {
        print_line("  no autostart: %s", report_text(start, "refused"));
    }
}

static void print_descriptions(const json_t *descriptions) {
    size_t i;
    const json_t *description;
    json_array_foreach(descriptions, i, description) {
        print_description(description);
    }
}

int command_info(const Settings *settings) {
    json_t *descriptions = json_array();
    bool all_known = true;
    for (size_t i = 0; i < settings->file_count; i++) {
        all_known &= describe_path(descriptions, settings->files[i], !settings->json);
    }
    report_print(descriptions, settings, print_descriptions);
    return all_known ? STATUS_DONE : STATUS_BAD_INPUT;
}
