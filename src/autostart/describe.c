/* A file's facts, for people and for scripts. */
#include "autostart/describe.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

ab_file_field *describe_text(ab_file_info *info, const char *key, const char *format, ...) {
    ab_file_field *field = &info->fields[info->field_count++];
    field->key = key;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(field->text, sizeof field->text, format, arguments);
    va_end(arguments);
    return field;
}

static void make_number(ab_file_field *field, size_t number) {
    field->is_number = true;
    field->number = (uint32_t)number;
}

void describe_number(ab_file_info *info, const char *key, size_t number) {
    make_number(describe_text(info, key, "%zu", number), number);
}

void describe_address(ab_file_info *info, const char *key, size_t address) {
    make_number(describe_text(info, key, "$%04zX", address), address);
}

void describe_flag(ab_file_info *info, const char *key, bool flag) {
    describe_text(info, key, "%s", flag ? "yes" : "no");
}

void describe_entry(ab_buffer *entries, const char *name, const char *type, size_t size,
                    int32_t blocks, int32_t address) {
    ab_file_entry entry = {.size = (uint32_t)size, .blocks = blocks, .load_address = address};
    snprintf(entry.name, sizeof entry.name, "%s", name);
    snprintf(entry.type, sizeof entry.type, "%s", type);
    ab_buffer_append(entries, &entry, sizeof entry);
}

void describe_file_count(ab_file_info *info, size_t count, size_t damaged) {
    describe_number(info, "files", count);
    if (damaged > 0) {
        describe_number(info, "damaged_files", damaged);
    }
}

static void describe_state(ab_bytes state, ab_file_info *info) {
    ab_config config;
    if (!ab_state_config(state, &config, NULL)) {
        return;
    }
    describe_text(info, "firmware", "%s",
                  config.firmware == AB_FIRMWARE_ORIGINAL ? "original" : "builtin");
    for (size_t i = 0; i < config.model->option_count && info->field_count < AB_MAX_FILE_FIELDS;
         i++) {
        const char *key = config.model->options[i].key;
        if (ab_config_get(&config, key)) {
            describe_text(info, key, "%s", ab_config_get(&config, key));
        }
    }
}

static bool describe(const Inspection *inspection, ab_file_info *info, ab_buffer *entries,
                     ab_error *error) {
    info->format = format_facts[inspection->format].name;
    info->title = format_facts[inspection->format].title;
    switch (format_facts[inspection->format].family) {
    case FAMILY_CBM: return cbm_describe(inspection, info, entries, error);
    case FAMILY_CPC: cpc_describe(inspection, info, entries); return true;
    default: describe_state(inspection->file->content, info); return true;
    }
}

bool ab_file_describe(const ab_file *file, ab_file_info *info, ab_error *error) {
    Inspection inspection;
    ab_buffer entries = {0};
    *info = (ab_file_info){.size = file->content.size};
    bool is_known = inspect_file(file, FAMILY_NONE, &inspection, error) &&
                    describe(&inspection, info, &entries, error) && buffer_check(&entries, error);
    if (is_known) {
        info->machine = inspection.machine;
        info->entries = (ab_file_entry *)entries.data;
        info->entry_count = entries.size / sizeof(ab_file_entry);
    } else {
        ab_buffer_free(&entries);
    }
    inspection_free(&inspection);
    return is_known;
}

void ab_file_info_free(ab_file_info *info) {
    free(info->entries);
    *info = (ab_file_info){0};
}
