#include "cli/commands.h"
#include "cli/report.h"
#include "host/launch.h"
#include "host/message.h"

#include <string.h>

static json_t *describe_option(const ab_option_info *option) {
    json_t *values = json_array();
    for (const char *value = option->values; *value;) {
        size_t length = strcspn(value, "|");
        json_array_append_new(values, json_stringn(value, length));
        value += length + (value[length] == '|');
    }
    return json_pack("{ss sO so ss}", "key", option->key, "default", json_array_get(values, 0),
                     "values", values, "help", option->help);
}

static json_t *describe_model(const ab_model *model, bool is_default) {
    static const char *const kinds[] = {[AB_MEDIA_DISK] = "disk",
                                        [AB_MEDIA_TAPE] = "tape",
                                        [AB_MEDIA_CARTRIDGE] = "cartridge",
                                        [AB_MEDIA_ROM] = "rom"};
    json_t *options = json_array();
    for (size_t i = 0; i < model->option_count; i++) {
        json_array_append_new(options, describe_option(&model->options[i]));
    }
    json_t *slots = json_array();
    for (size_t i = 0; i < model->slot_count; i++) {
        json_array_append_new(slots, json_pack("{ss ss}", "name", model->slots[i].name, "kind",
                                               kinds[model->slots[i].kind]));
    }
    json_t *keys = json_array();
    for (size_t i = 0; i < model->key_count; i++) {
        json_array_append_new(keys, json_string(model->keys[i].name));
    }
    return json_pack("{ss ss sb sb so so so si si}", "name", model->name, "title", model->title,
                     "default", is_default, "builtin_firmware", model->has_builtin_firmware,
                     "options", options, "slots", slots, "keys", keys, "joysticks",
                     (int)model->joystick_count, "paddles", (int)model->paddle_count);
}

static void print_option(const json_t *option) {
    ab_buffer setting = {0};
    append_text(&setting, report_text(option, "key"));
    size_t i;
    const json_t *value;
    json_array_foreach(json_object_get(option, "values"), i, value) {
        append_format(&setting, "%c%s", i ? '|' : '=', json_string_value(value));
    }
    print_line("  -o %-32s %s", ab_buffer_text(&setting), report_text(option, "help"));
    ab_buffer_free(&setting);
}

static void print_models(const json_t *models) {
    size_t i;
    const json_t *model;
    json_array_foreach(models, i, model) {
        print_line("%-8s %s%s", report_text(model, "name"), report_text(model, "title"),
                   json_is_true(json_object_get(model, "default")) ? " (the default)" : "");
        size_t j;
        const json_t *option;
        json_array_foreach(json_object_get(model, "options"), j, option) {
            print_option(option);
        }
    }
}

int command_machines(const Settings *settings) {
    const ab_model *default_model = launch_default_model(settings);
    json_t *models = json_array();
    const ab_model *model;
    for (size_t i = 0; (model = ab_model_at(i)); i++) {
        json_array_append_new(models, describe_model(model, model == default_model));
    }
    report_print(models, settings, print_models);
    return STATUS_DONE;
}
