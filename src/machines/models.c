/* The table of machines, and their options. */
#include "machines/c128/c128_type.h"
#include "machines/cpc/cpc_type.h"
#include "machines/vic20/vic20_type.h"

#include <ctype.h>
#include <string.h>

static const MachineType *const types[] = {&vic20_type,  &c64_type,    &c128_type,
                                           &cpc464_type, &cpc664_type, &cpc6128_type};

const ab_model *ab_model_at(size_t index) {
    return index < COUNT_OF(types) ? &types[index]->model : NULL;
}

static void append_item(ab_buffer *list, const char *item) {
    buffer_append_format(list, "%s%s", list->size ? ", " : "", item);
}

const ab_model *ab_model_find(const char *name, ab_error *error) {
    const ab_model *found = NULL;
    ab_buffer names = {0};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        found = strcmp(types[i]->model.name, name) == 0 ? &types[i]->model : found;
        append_item(&names, types[i]->model.name);
    }
    if (!found) {
        error_set(error, "unknown machine '%s'; the machines are: %s", name,
                  ab_buffer_text(&names));
    }
    ab_buffer_free(&names);
    return found;
}

static size_t option_index(const ab_config *config, const char *key) {
    size_t index = 0;
    while (index < config->option_count && strcmp(config->options[index].key, key) != 0) {
        index++;
    }
    return index;
}

static bool copy_in_lower_case(char *target, size_t capacity, const char *text) {
    size_t length = strlen(text);
    for (size_t i = 0; length < capacity && i <= length; i++) {
        target[i] = (char)tolower((unsigned char)text[i]);
    }
    return length < capacity;
}

bool ab_config_set(ab_config *config, const char *key, const char *value, ab_error *error) {
    ab_option option = {0};
    if (!copy_in_lower_case(option.key, sizeof option.key, key) ||
        !copy_in_lower_case(option.value, sizeof option.value, value)) {
        return FAIL(error, "the option %s=%s is too long", key, value);
    }
    size_t index = option_index(config, option.key);
    if (index == AB_MAX_OPTIONS) {
        return FAIL(error, "more than %d options", AB_MAX_OPTIONS);
    }
    config->options[index] = option;
    config->option_count = MAX(config->option_count, index + 1);
    return true;
}

const char *ab_config_get(const ab_config *config, const char *key) {
    size_t index = option_index(config, key);
    return index < config->option_count ? config->options[index].value : NULL;
}

/* -1 if the value is not in the list. */
static int position_in(const char *values, const char *value) {
    for (int position = 0;; position++) {
        size_t length = strcspn(values, "|");
        if (strlen(value) == length && strncmp(values, value, length) == 0) {
            return position;
        }
        if (values[length] == '\0') {
            return -1;
        }
        values += length + 1;
    }
}

unsigned config_choice(const ab_config *config, size_t option) {
    const ab_option_info *info = &config->model->options[option];
    const char *value = ab_config_get(config, info->key);
    return value ? (unsigned)MAX(position_in(info->values, value), 0) : 0;
}

static bool check_option(const ab_model *model, const ab_option *option, ab_error *error) {
    for (size_t i = 0; i < model->option_count; i++) {
        const ab_option_info *info = &model->options[i];
        if (strcmp(info->key, option->key) == 0) {
            return position_in(info->values, option->value) >= 0 ||
                   FAIL(error, "unknown value '%s' for the option %s; it takes %s", option->value,
                        info->key, info->values);
        }
    }
    ab_buffer keys = {0};
    for (size_t i = 0; i < model->option_count; i++) {
        append_item(&keys, model->options[i].key);
    }
    error_set(error, "unknown option '%s'; the %s has: %s", option->key, model->name,
              ab_buffer_text(&keys));
    ab_buffer_free(&keys);
    return false;
}

bool ab_config_check(const ab_config *config, ab_error *error) {
    if (!config->model) {
        return FAIL(error, "no machine is chosen");
    }
    if (config->sample_rate != 0 &&
        (config->sample_rate < AUDIO_LOWEST_RATE || config->sample_rate > AUDIO_HIGHEST_RATE)) {
        return FAIL(error, "the sample rate must be from %d to %d", AUDIO_LOWEST_RATE,
                    AUDIO_HIGHEST_RATE);
    }
    for (size_t i = 0; i < config->option_count; i++) {
        if (!check_option(config->model, &config->options[i], error)) {
            return false;
        }
    }
    return true;
}
